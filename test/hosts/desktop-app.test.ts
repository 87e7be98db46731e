/** The real Electron, where `npm start` has downloaded it. This test never does. */
import { resolve } from 'node:path';
import { _electron } from 'playwright-core';
import { expect, test } from 'vitest';
import { hasDisplay } from '../../src-main/cli/display.ts';
import { findElectronBinary } from '../../src-main/cli/electron-binary.ts';
import { ROOT } from '../support/executable.ts';
import { folderWith, SCALE, until } from './workspace.ts';

/** The executable of a build by electron-builder, to test in place of the checkout. */
const packaged = process.env.STALLSCOPE_PACKAGED_APP;

function whyItCannotRun() {
  if (!packaged && findElectronBinary() === null) return "Electron's binary is not installed";
  if (!hasDisplay()) return 'there is no display';
  return process.getuid?.() === 0 ? "Electron's sandbox does not run as root" : null;
}

test('the real desktop app opens a folder from its menu and profiles it', async ({ skip }) => {
  const obstacle = whyItCannotRun();
  if (process.env.STALLSCOPE_REQUIRE_ELECTRON === '1') expect(obstacle).toBeNull();
  if (obstacle) {
    process.stderr.write(`The test of the real Electron app is skipped: ${obstacle}.\n`);
    skip(obstacle);
  }
  const project = folderWith(SCALE);
  const { ELECTRON_RUN_AS_NODE, ...env } = process.env;
  const app = await _electron.launch({
    executablePath: packaged ? resolve(packaged) : findElectronBinary(),
    args: packaged ? [] : [ROOT],
    chromiumSandbox: true,
    env: { ...env, STALLSCOPE_HOME: folderWith() },
  });
  try {
    const page = await app.firstWindow();
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    await page.getByRole('button').first().waitFor();
    expect(page.url()).toMatch(/^app:\/\/stallscope\//);
    expect(await page.evaluate(() => [typeof require, typeof process])).toEqual(['undefined', 'undefined']);

    await app.evaluate(({ dialog, Menu }, folder) => {
      dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [folder] });
      const items = Menu.getApplicationMenu().items.flatMap((menu) => menu.submenu.items);
      items.find(({ label }) => label === 'Open Folder…').click();
    }, project);
    await page.getByRole('button', { name: 'Profile' }).first().click();
    await until(async () => {
      const reply = await page.evaluate((project) => window.stallscope.call('listRuns', { project }), project);
      return reply.value[0]?.status === 'completed';
    });
    await page.getByRole('tab', { name: 'Timeline' }).click();
    await page.locator('canvas').first().waitFor();
    expect(errors).toEqual([]);
  } finally {
    await app.close();
  }
});
