/** Databases that this version did not write, as the command line and the app meet them. */
import Database from 'better-sqlite3';
import { cpSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startApp } from '../browser/app.ts';
import { cli, cliJson, folderWith, SCALE } from '../hosts/workspace.ts';
import { appOn, databaseOf } from './support.ts';

const profiled = folderWith({
  ...SCALE,
  'scale.cl': SCALE['scale.cl'].replace('void produce(int n) {', '$& printf("hello\\n"); printf("%d\\n", n);'),
});
beforeAll(() => cliJson(['profile', profiled]));

function withOneRun() {
  const project = folderWith();
  cpSync(profiled, project, { recursive: true });
  return project;
}

test.each([
  ['newer', (path) => new Database(path).exec('PRAGMA user_version = 2000').close(), /from a newer Stallscope/],
  ['damaged', (path) => truncateSync(path, 20_000), /is damaged/],
])('a %s database is refused by the command line and the app, and left untouched', async (_, spoil, cause) => {
  const project = withOneRun();
  spoil(databaseOf(project));
  const before = readFileSync(databaseOf(project));
  const failure = { kind: 'database', message: expect.stringMatching(cause) };
  for (const command of ['runs', 'profile']) {
    expect(await cliJson([command, project])).toMatchObject({ status: 2, json: { error: failure } });
  }
  const app = await appOn(project);
  expect(await app.call('listRuns', { project })).toMatchObject({ failure });
  expect(await app.call('deleteRun', { project, run: 1 })).toMatchObject({ failure });
  expect(await app.ended(await app.start())).toMatchObject({ failure });
  expect(readFileSync(databaseOf(project)).equals(before)).toBe(true);
});

describe("the texts in somebody else's database", () => {
  function withTexts(text) {
    const project = withOneRun();
    const db = new Database(databaseOf(project));
    db.exec("INSERT INTO findings VALUES (1, 99, 'x', 'warning', NULL, NULL, '', NULL)");
    for (const [table, columns] of Object.entries({
      runs: 'design label note board',
      sources: 'text',
      kernels: 'name',
      loops: 'kernel',
      channels: 'name',
      findings: 'message',
      printed: 'text',
    })) {
      for (const column of columns.split(' ')) {
        db.prepare(`UPDATE ${table} SET ${column} = ? || ifnull(${column}, '')`).run(text);
      }
    }
    db.close();
    return project;
  }

  test('send no escape sequence to the terminal', async () => {
    const project = withTexts('\x1b[31mred');
    await cli(['profile', project]);
    for (const args of [
      ['runs', project],
      ['compare', project, '1', '2'],
    ]) {
      const { stdout, stderr } = await cli(args);
      expect(stdout).toContain('[31mred');
      expect(stdout + stderr).not.toContain('\x1b');
    }
  });

  test('stay text in the app, also after an export and import as a run file', async () => {
    const markup = '<img id=planted src=x>';
    const [file, project] = [join(folderWith(), 'given.stallscope-run'), folderWith(SCALE)];
    await cli(['export', withTexts(markup), '1', '--format', 'run', '--out', file]);
    expect((await cli(['import', project, file])).status).toBe(0);
    const app = await startApp();
    onTestFinished(app.stop);
    await app.openPath(project);
    for (const tab of ['Overview', 'Timeline', 'Source', 'Design', 'Results']) {
      await app.showTab(tab);
      await app.page.getByRole('main').getByText(markup).first().waitFor();
      expect(await app.page.locator('#planted').count(), tab).toBe(0);
    }
    expect(app.consoleErrors).toEqual([]);
  });
});
