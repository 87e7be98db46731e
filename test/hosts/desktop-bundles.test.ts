/** The built main and preload bundles against a stand-in for Electron. The real one is in desktop-app.test.ts. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { launchChromium } from '../support/browser.ts';
import { ROOT } from '../support/executable.ts';
import { createElectronStandIn, emitPreventable } from './electron-stand-in.ts';
import { cliJson, ENDLESS, folderWith, SCALE, until } from './workspace.ts';

const MAIN = join(ROOT, JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).main);
const electron = createElectronStandIn();
const { state, page } = electron;
const project = folderWith(SCALE);
const design = 'stallscope.json';
let pageResponse;

beforeAll(async () => {
  vi.stubEnv('STALLSCOPE_HOME', folderWith());
  vi.stubEnv('STALLSCOPE_LAUNCH', JSON.stringify({ target: project, database: null, overrides: {} }));
  // Should the real package ever be loaded, this keeps it from downloading.
  vi.stubEnv('ELECTRON_OVERRIDE_DIST_PATH', folderWith());
  vi.doMock('electron', () => electron.main);
  await import(MAIN);
  pageResponse = await electron.becomeReady();

  // As in the sandbox: a plain script, which can require next to nothing.
  const require = (name) => (name === 'electron' ? electron.preload : expect.unreachable(`required ${name}`));
  runInNewContext(readFileSync(state.windows[0].options.webPreferences.preload, 'utf8'), { require });
});

const value = async (method, params = {}) => (await page.stallscope.call(method, params)).value;
const loadFromApp = (address) => state.protocols.get('app:')(new Request(new URL(address, 'app://stallscope/')));
const menuItem = (...labels) =>
  labels.reduce((item, label) => item.submenu.find((child) => child.label === label), { submenu: state.menu });

test('the window is sandboxed and isolated, and the page gets three functions', () => {
  expect(state.sandboxed).toBe(true);
  const { webPreferences } = state.windows[0].options;
  expect(webPreferences).toMatchObject({ sandbox: true, contextIsolation: true, nodeIntegration: false });
  expect(Object.keys(page)).toEqual(['stallscope']);
  expect(Object.keys(page.stallscope)).toEqual(['call', 'pathOf', 'onMenu']);
});

test('no dictionary is asked for', () => {
  expect(state).toMatchObject({ checksSpelling: false, dictionaries: [] });
});

test('the page and all that it names come from a standard scheme, under a strict policy', async () => {
  expect(state.schemes).toEqual([{ scheme: 'app', privileges: { standard: true, secure: true } }]);
  expect(pageResponse.headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self';/);
  const addresses = [...(await pageResponse.text()).matchAll(/(?:src|href)="(?!data:)([^"]+)"/g)].map(([, url]) => url);
  expect(addresses.map((address) => loadFromApp(address).headers.get('content-type'))).toContain(
    'text/javascript; charset=utf-8',
  );
  for (const address of addresses) expect(loadFromApp(address).status).toBe(200);
  expect(loadFromApp('../../package.json').status).toBe(404);
  expect(loadFromApp('app://elsewhere/').status).toBe(404);
});

test('navigation, new windows, webviews and permissions are refused', () => {
  for (const event of ['will-navigate', 'will-frame-navigate', 'will-attach-webview']) {
    expect(emitPreventable(state.windows[0].webContents, event), event).toBe(true);
  }
  expect(state.windowOpenHandler({ url: 'https://example.invalid/' })).toEqual({ action: 'deny' });
  const decide = vi.fn();
  state.requestPermission(null, 'media', decide);
  expect(decide).toHaveBeenCalledWith(false);
  expect(state.checkPermission(null, 'media')).toBe(false);
});

test('the one IPC channel checks the sender and the payload', async () => {
  const [handler, ...others] = state.handlers.values();
  expect(others).toEqual([]);
  const sender = state.windows[0].webContents;
  const own = sender.mainFrame;
  for (const event of [
    { sender: {}, senderFrame: own },
    { sender, senderFrame: null },
    { sender, senderFrame: { ...own, parent: own } },
    { sender, senderFrame: { ...own, url: 'app://stallscope.example.invalid/' } },
  ]) {
    expect((await handler(event, 'listRecent', {})).failure.message).toMatch(/own page/);
  }
  expect((await page.stallscope.call('openProject', { path: 7 })).failure.kind).toBe('request');
  expect((await page.stallscope.call({}, {})).failure.kind).toBe('request');
});

test('the project that it was started on is profiled through the bridge', async () => {
  expect(await value('startup')).toMatchObject({ host: 'desktop', project: { path: project } });
  const { id } = await value('startProfile', { project, design });
  await until(async () => (await value('watchJob', { job: id })).state !== 'running');
  const { profile } = await value('loadRun', { project, run: 1 });
  expect(profile).toMatchObject({ status: 'completed', channels: [{ writes: 100 }] });
});

test('Open Folder asks the native dialog, and the folder joins the recent projects in the menu', async () => {
  const listener = vi.fn();
  const stopListening = page.stallscope.onMenu(listener);
  menuItem('&File', 'Open Folder…').click();
  expect(await value('chooseProject')).toBeNull();

  const path = join(folderWith({ 'R&D/scale.cl': SCALE['scale.cl'] }), 'R&D');
  state.chosenFolder = path;
  expect(await value('chooseProject')).toMatchObject({ path });
  expect(state.dialogOptions.properties).toEqual(['openDirectory']);
  menuItem('&File', 'Open Recent', path.replace('&', '&&')).click();

  stopListening();
  menuItem('&Run', 'Profile').click();
  expect(listener.mock.calls).toEqual([[{ command: 'choose-project' }], [{ command: 'open-project', path }]]);
});

test('an export goes where the Save dialog says', async () => {
  const other = folderWith(SCALE);
  await cliJson(['profile', other]);
  await value('openProject', { path: other });
  const request = { project: other, run: 1, format: 'vcd' };
  expect(await value('startExport', request)).toBeNull();
  state.savePath = join(other, 'chosen.vcd');
  const id = await value('startExport', request);
  await until(async () => (await value('watchExport', { id })).state === 'done');
  expect(state.dialogOptions.defaultPath).toMatch(/run-1\.vcd$/);
  expect(readFileSync(state.savePath, 'utf8')).toContain('$enddefinitions');
});

test('in Chromium, the views work through the bridge and obey the menu', async () => {
  const browser = await launchChromium();
  try {
    const tab = await browser.newPage();
    // Chromium knows no `app:`, so the scheme's handler answers for an address that is never connected to.
    await tab.route('**/*', async (route) => {
      const response = loadFromApp(new URL(route.request().url()).pathname);
      const body = Buffer.from(await response.arrayBuffer());
      await route.fulfill({ status: response.status, headers: Object.fromEntries(response.headers), body });
    });
    await tab.exposeFunction('callHost', page.stallscope.call);
    await tab.addInitScript(() => {
      window.stallscope = { call: window.callHost, onMenu: (listener) => ((window.obey = listener), () => {}) };
    });
    await tab.goto('http://localhost/');
    await tab.getByRole('tab', { name: 'Timeline' }).click();
    await tab.locator('canvas').first().waitFor();

    const forwarded = [];
    const stopListening = page.stallscope.onMenu((event) => forwarded.push(tab.evaluate((e) => window.obey(e), event)));
    menuItem('&Run', 'Profile').click();
    await Promise.all(forwarded).finally(stopListening);
    await until(async () => (await value('listRuns', { project })).length === 2);
    await tab.getByText('Run 2').first().waitFor();
    await until(async () => (await value('listJobs', { project })).length === 0);
    expect(await value('listRuns', { project })).toMatchObject([{ status: 'completed' }, { status: 'completed' }]);
  } finally {
    await browser.close();
  }
});

test("after the page's process has crashed, a dialog says so and offers to reload", async () => {
  state.windows[0].webContents.emit('render-process-gone', {}, { reason: 'oom' });
  await until(() => state.reloaded);
  expect(state.dialogOptions.message).toContain('oom');
});

test('closing the window stores the run under way before the app exits', async () => {
  const { path } = await value('openProject', { path: folderWith(ENDLESS) });
  const { id } = await value('startProfile', { project: path, design });
  await until(async () => (await value('watchJob', { job: id })).progress.cycle > 0);
  electron.main.app.emit('window-all-closed');
  expect(await electron.exited).toBe(0);
  expect((await cliJson(['runs', path])).json.runs).toMatchObject([{ status: 'cancelled' }]);
});

/** Another start of the app. Gives the stand-in's state once the app has said that it is up, or has exited. */
async function startedWith(options) {
  const other = createElectronStandIn(options);
  vi.resetModules();
  vi.doMock('electron', () => other.main);
  const log = vi.spyOn(console, 'log').mockReturnValue();
  const error = vi.spyOn(console, 'error').mockReturnValue();
  onTestFinished(() => [log, error].forEach((spy) => spy.mockRestore()));
  await import(MAIN);
  await other.becomeReady();
  await until(() => log.mock.calls.length > 0 || 'exitStatus' in other.state);
  return other.state;
}

test("--no-sandbox, as an AppImage's menu entry gives it, is not overridden", async () => {
  const { sandboxed, windows } = await startedWith({ switches: ['no-sandbox'] });
  expect(sandboxed).toBeUndefined();
  expect(windows[0].options.webPreferences).toMatchObject({ contextIsolation: true, nodeIntegration: false });
});

test.each([
  ['ERR_ABORTED', undefined],
  ['ERR_FAILED', 1],
])('a first load that ends with %s gives the exit status %s', async (loadError, status) => {
  expect((await startedWith({ loadError })).exitStatus).toBe(status);
});
