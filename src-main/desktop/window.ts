import { join } from 'node:path';
import { BrowserWindow, type IpcMainInvokeEvent, type Session, type WebContents } from 'electron';
import { PACKAGE_ROOT } from '../launcher/package-root.js';
import { APP_URL } from './app-protocol.ts';

export function createWindow(): BrowserWindow {
  return new BrowserWindow({
    title: 'Stallscope',
    width: 1440,
    height: 900,
    minWidth: 900,
    minHeight: 600,
    webPreferences: {
      preload: join(PACKAGE_ROOT, 'out', 'preload', 'preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      webviewTag: false,
      spellcheck: false,
    },
  });
}

export function blockNavigation(contents: WebContents): void {
  contents.on('will-navigate', (event) => event.preventDefault());
  contents.on('will-frame-navigate', (event) => event.preventDefault());
  contents.on('will-attach-webview', (event) => event.preventDefault());
  contents.setWindowOpenHandler(() => ({ action: 'deny' }));
}

export function denyPermissions(session: Session): void {
  session.setPermissionRequestHandler((_contents, _permission, decide) => decide(false));
  session.setPermissionCheckHandler(() => false);
}

/** The window's `spellcheck: false` does not keep its session from downloading dictionaries. */
export function stopSpellChecker(session: Session): void {
  session.setSpellCheckerEnabled(false);
  session.setSpellCheckerLanguages([]);
}

/** Only the top frame of our window may call, and only while it shows our page. */
export function isOwnPage({ sender, senderFrame }: IpcMainInvokeEvent, window: BrowserWindow): boolean {
  // A closing page still calls, and a destroyed window throws when it is asked for its contents.
  if (window.isDestroyed()) return false;
  return sender === window.webContents && senderFrame?.parent === null && senderFrame.url.startsWith(APP_URL);
}
