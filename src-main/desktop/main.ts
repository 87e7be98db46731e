/** The desktop host: one window, its menu, its dialogs and one IPC channel to the service. */
import { dirname } from 'node:path';
import { app, dialog, ipcMain, session, type BrowserWindow } from 'electron';
import { badRequest } from '../api/failure.ts';
import type { Reply } from '../api/types.ts';
import type { LaunchOptions } from '../service/open-projects.ts';
import { listRecent } from '../service/recent-projects.ts';
import { createService, type Service } from '../service/service.ts';
import { APP_URL, declareAppScheme, serveAppScheme } from './app-protocol.ts';
import { CALL_CHANNEL, MENU_CHANNEL } from './channels.ts';
import { LAUNCH_VARIABLE, READY_LINE } from './handshake.ts';
import { installMenu } from './menu.ts';
import { blockNavigation, createWindow, denyPermissions, isOwnPage, stopSpellChecker } from './window.ts';

function launchOptions(): LaunchOptions {
  const given = process.env[LAUNCH_VARIABLE];
  return given ? (JSON.parse(given) as LaunchOptions) : { target: null, database: null, overrides: {} };
}

async function chooseFolder(window: BrowserWindow): Promise<string | null> {
  const latest = listRecent().at(0);
  const { canceled, filePaths } = await dialog.showOpenDialog(window, {
    title: 'Open Folder',
    // Without one, the dialog starts in Downloads.
    defaultPath: latest ? dirname(latest.path) : app.getPath('home'),
    properties: ['openDirectory'],
  });
  return canceled ? null : filePaths[0];
}

async function chooseSavePath(window: BrowserWindow, name: string): Promise<string | null> {
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    title: 'Export',
    defaultPath: name,
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  });
  return canceled ? null : filePath;
}

/** Otherwise the window would stay blank. Runs go on meanwhile, since they are not in the page's process. */
function offerReloadAfterCrash(window: BrowserWindow): void {
  window.webContents.on('render-process-gone', (_event, { reason }) => {
    if (reason === 'clean-exit' || window.isDestroyed()) return;
    const question = { message: `Stallscope's window stopped (${reason}).`, detail: 'Your runs are safe.' };
    void dialog
      .showMessageBox(window, { ...question, type: 'error', buttons: ['Reload', 'Quit'], cancelId: 1 })
      .then(({ response }) => (response === 0 ? window.webContents.reload() : app.quit()));
  });
}

/** Holds the first attempt to quit until a run under way has been cancelled and stored. */
function closeBeforeQuitting(service: Service): void {
  app.once('will-quit', (event) => {
    event.preventDefault();
    void service.close().finally(() => app.exit(0));
  });
}

async function start(): Promise<void> {
  denyPermissions(session.defaultSession);
  serveAppScheme();
  const window = createWindow();
  offerReloadAfterCrash(window);
  // On macOS the menu outlives the window while a run is being stored.
  const refreshMenu = (): void =>
    installMenu((event) => window.isDestroyed() || window.webContents.send(MENU_CHANNEL, event));
  const service = createService(launchOptions(), {
    chooseFolder: () => chooseFolder(window),
    chooseSavePath: (name) => chooseSavePath(window, name),
    onRecentChanged: refreshMenu,
  });
  ipcMain.handle(CALL_CHANNEL, async (event, method: unknown, params: unknown): Promise<Reply<unknown>> => {
    if (isOwnPage(event, window)) return service.call(method, params);
    return { ok: false, failure: badRequest("The call did not come from Stallscope's own page.").failure };
  });
  closeBeforeQuitting(service);
  refreshMenu();
  await window.loadURL(APP_URL).catch((error: unknown) => {
    // Closing or reloading the window early fails the load, but is no failure to start.
    if (!window.isDestroyed() && (error as NodeJS.ErrnoException).code !== 'ERR_ABORTED') throw error;
  });
  console.log(READY_LINE);
}

// An AppImage's menu entry passes this switch, and overriding it half way leaves the window blank.
if (!app.commandLine.hasSwitch('no-sandbox')) app.enableSandbox();
declareAppScheme();
app.on('session-created', stopSpellChecker);
app.on('web-contents-created', (_event, contents) => blockNavigation(contents));
app.on('window-all-closed', () => app.quit());
// No top-level await: Electron becomes ready only after this module has been evaluated.
app
  .whenReady()
  .then(start)
  .catch((error: unknown) => {
    console.error(String(error));
    // Started from an icon, the app has no terminal to say it in.
    if (app.isPackaged) dialog.showErrorBox('Stallscope cannot start', String(error));
    app.exit(1);
  });
