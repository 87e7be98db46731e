/** As much of Electron as the desktop host uses. It enforces the rules of order that Electron's documentation gives. */
import { EventEmitter } from 'node:events';

export function createElectronStandIn({ switches = [], loadError = null } = {}) {
  const ready = Promise.withResolvers();
  const state = { isReady: false, windows: [], handlers: new Map(), protocols: new Map(), chosenFolder: null };
  const exited = Promise.withResolvers();
  const loaded = Promise.withResolvers();

  function onlyWhenReady(isReady, action) {
    return (...args) => {
      if (state.isReady !== isReady) throw new Error(`Called ${isReady ? 'before' : 'after'} the app was ready`);
      return action(...args);
    };
  }

  const app = Object.assign(new EventEmitter(), {
    whenReady: () => ready.promise,
    enableSandbox: onlyWhenReady(false, () => (state.sandboxed = true)),
    quit: () => emitPreventable(app, 'will-quit') || app.exit(0),
    exit: (status) => exited.resolve((state.exitStatus = status)),
    commandLine: { hasSwitch: (name) => switches.includes(name) },
    getPath: (name) => `/${name}`,
  });

  const ipcRenderer = Object.assign(new EventEmitter(), {
    async invoke(channel, ...args) {
      const { webContents } = state.windows[0];
      const event = { sender: webContents, senderFrame: webContents.mainFrame };
      return structuredClone(await state.handlers.get(channel)(event, ...structuredClone(args)));
    },
  });

  class BrowserWindow {
    constructor(options) {
      onlyWhenReady(true, () => state.windows.push(this))();
      this.options = options;
      this.webContents = Object.assign(new EventEmitter(), {
        mainFrame: { url: 'about:blank', parent: null },
        reload: () => (state.reloaded = true),
        setWindowOpenHandler: (handler) => (state.windowOpenHandler = handler),
        send: (channel, ...args) => ipcRenderer.emit(channel, { sender: ipcRenderer }, ...structuredClone(args)),
      });
      app.emit('web-contents-created', {}, this.webContents);
    }

    isDestroyed() {
      return false;
    }

    async loadURL(url) {
      const response = await state.protocols.get(new URL(url).protocol)(new Request(url));
      this.webContents.mainFrame.url = url;
      loaded.resolve(response);
      if (loadError) throw Object.assign(new Error(loadError), { code: loadError });
    }
  }

  const defaultSession = {
    setSpellCheckerEnabled: (isEnabled) => (state.checksSpelling = isEnabled),
    setSpellCheckerLanguages: (languages) => (state.dictionaries = languages),
    setPermissionRequestHandler: onlyWhenReady(true, (handler) => (state.requestPermission = handler)),
    setPermissionCheckHandler: onlyWhenReady(true, (handler) => (state.checkPermission = handler)),
  };

  const main = {
    app,
    BrowserWindow,
    session: { defaultSession },
    ipcMain: { handle: (channel, handler) => state.handlers.set(channel, handler) },
    protocol: {
      registerSchemesAsPrivileged: onlyWhenReady(false, (schemes) => (state.schemes = schemes)),
      handle: onlyWhenReady(true, (scheme, handler) => state.protocols.set(`${scheme}:`, handler)),
    },
    Menu: {
      buildFromTemplate: (template) => template,
      setApplicationMenu: onlyWhenReady(true, (menu) => (state.menu = menu)),
    },
    dialog: {
      async showMessageBox(_window, options) {
        state.dialogOptions = options;
        return { response: 0 };
      },
      async showSaveDialog(_window, options) {
        state.dialogOptions = options;
        return { canceled: !state.savePath, filePath: state.savePath ?? '' };
      },
      async showOpenDialog(_window, options) {
        state.dialogOptions = options;
        return { canceled: state.chosenFolder === null, filePaths: state.chosenFolder ? [state.chosenFolder] : [] };
      },
    },
  };

  const page = {};
  const preload = { ipcRenderer, contextBridge: { exposeInMainWorld: (name, api) => (page[name] = api) } };

  /** Gives the response that the window's page was loaded from. */
  function becomeReady() {
    state.isReady = true;
    app.emit('session-created', defaultSession);
    ready.resolve();
    return Promise.race([loaded.promise, exited.promise.then(() => Promise.reject(new Error('The app exited')))]);
  }

  return { main, preload, page, state, becomeReady, exited: exited.promise };
}

/** Gives whether a listener prevented it. */
export function emitPreventable(emitter, name) {
  let prevented = false;
  emitter.emit(name, { preventDefault: () => (prevented = true) });
  return prevented;
}
