import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, statfsSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { cliJson, folderWith } from '../hosts/workspace.ts';
import { findOnPath } from '../support/system-tools.ts';
import { appOn, databaseOf, expectSound, FOR_HOURS, NOISY, resultsOf } from './support.ts';

const isRoot = process.getuid?.() === 0;
const profiled = folderWith(NOISY);
beforeAll(() => cliJson(['profile', profiled]));

function withOneRun(project = folderWith()) {
  cpSync(profiled, project, { recursive: true });
  return project;
}

function onSmallDisk(skip, megabytes = 1) {
  const folder = folderWith();
  const isMounted =
    isRoot && spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${megabytes}m`, 'tmpfs', folder]).status === 0;
  if (!isMounted) skip('only root can mount a small disk');
  onTestFinished(() => void spawnSync('umount', ['--lazy', folder]));
  return withOneRun(folder);
}

/** Gives the file that takes up the rest. */
function fillDisk(project) {
  const filler = join(project, 'filler');
  expect(() => writeFileSync(filler, Buffer.alloc(freeBytes(project) + 65_536))).toThrow(/ENOSPC/);
  return filler;
}

function freeBytes(folder) {
  const { bavail, bsize } = statfsSync(folder);
  return bavail * bsize;
}

const refusal = (message) => ({ status: 2, json: { error: { message: expect.stringMatching(message) } } });

async function expectOnlyTheFirstRunComplete(project) {
  const [second, first] = (await cliJson(['runs', project])).json.runs;
  expect(first.status).toBe('completed');
  expect(second).toMatchObject({ status: expect.stringMatching(/^(error|interrupted)$/), traceMode: null });
  expect(resultsOf(project, 1)).toEqual(resultsOf(profiled, 1));
  expectSound(project);
}

describe.skipIf(process.platform === 'win32')('a full disk', () => {
  // The larger disk fills while SQLite moves its log into the file.
  test.for([1, 19])('of %i MB that fills during a run is named, and the space comes back', async (size, { skip }) => {
    const project = onSmallDisk(skip, size);
    const before = freeBytes(project);
    expect(await cliJson(['profile', project, ...FOR_HOURS])).toMatchObject(refusal(/disk that holds .* is full/));
    expect(freeBytes(project)).toBeGreaterThan(before - 65_536);
    await expectOnlyTheFirstRunComplete(project);
    expect((await cliJson(['profile', project])).json.status).toBe('completed');
  });

  test('with no byte left still shows its runs, and the app stores again once there is room', async ({ skip }) => {
    const project = onSmallDisk(skip);
    const filler = fillDisk(project);
    const app = await appOn(project);
    expect(await app.runs()).toMatchObject([{ status: 'completed' }]);
    expect((await app.ended(await app.start())).failure.message).toMatch(/free space|is full/);
    const exported = await cliJson(['export', project, '1', '--format', 'json', '--out', join(project, 'run.json')]);
    expect(exported).toMatchObject(refusal(/run\.json/));
    expect(readdirSync(project).filter((name) => name.includes('run.json'))).toEqual([]);

    rmSync(filler);
    expect(await app.ended(await app.start())).toMatchObject({ status: 'completed', run: 2 });
  });

  test.for(['before', 'after'])('that filled %s the app opened is freed by deleting a run', async (when, { skip }) => {
    const project = onSmallDisk(skip, 32);
    await cliJson(['profile', project, '--param', 'n=2000000']);
    // Its pages lie behind the large run's, so they have to move.
    await cliJson(['profile', project]);
    if (when === 'before') fillDisk(project);
    const app = await appOn(project);
    const [, { traceBytes }] = await app.runs();
    expect(traceBytes).toBeGreaterThan(2 << 20);
    if (when === 'after') fillDisk(project);

    expect(await app.call('deleteRun', { project, run: 2 })).toEqual({ ok: true, value: null });
    expect(freeBytes(project)).toBeGreaterThan(traceBytes - 65_536);
    expect((await app.runs()).map(({ id }) => id)).toEqual([3, 1]);
    for (const run of [1, 3]) expect(resultsOf(project, run)).toEqual(resultsOf(profiled, 1));
    expectSound(project);
  });

  test('without even the spare room refuses to delete, says what to do, and loses nothing', async ({ skip }) => {
    const project = onSmallDisk(skip);
    rmSync(`${databaseOf(project)}-spare`);
    const app = await appOn(project);
    await app.runs();
    const filler = fillDisk(project);
    const { failure } = await app.call('deleteRun', { project, run: 1 });
    expect(failure.message).toMatch(/too full even to delete run 1.*Free a few megabytes/);
    expect(resultsOf(project, 1)).toEqual(resultsOf(profiled, 1));

    rmSync(filler);
    expect((await app.call('deleteRun', { project, run: 1 })).ok).toBe(true);
  });

  test('is not provided for through a link in the place of the spare room', async () => {
    const project = withOneRun();
    const spare = `${databaseOf(project)}-spare`;
    rmSync(spare);
    symlinkSync(join(project, 'noisy.cl'), spare);
    expect((await cliJson(['profile', project])).json.status).toBe('completed');
    expect(readFileSync(join(project, 'noisy.cl'), 'utf8')).toBe(NOISY['noisy.cl']);
  });

  test("is not provided for with a file of the user's that has the spare room's name", async () => {
    const project = withOneRun();
    const spare = `${databaseOf(project)}-spare`;
    writeFileSync(spare, 'mine');
    expect((await cliJson(['profile', project])).json.status).toBe('completed');
    expect(readFileSync(spare, 'utf8')).toBe('mine');
  });

  test('or a limit on the size of files loses no finished run', async () => {
    const project = withOneRun();
    const under = ['sh', '-c', 'ulimit -f 1024 && exec "$@"', 'sh'];
    expect(await cliJson(['profile', project, ...FOR_HOURS], { under })).toMatchObject(refusal(/runs\.db cannot be/));
    await expectOnlyTheFirstRunComplete(project);
  });
});

describe.skipIf(process.platform === 'win32' || (isRoot && findOnPath('setpriv').length === 0))(
  'a read-only project folder',
  () => {
    // Root would write there regardless.
    const options = { under: isRoot ? ['setpriv', '--bounding-set=-dac_override', '--inh-caps=-dac_override'] : [] };

    function makeReadOnly(...paths) {
      for (const path of paths) chmodSync(path, 0o555);
      onTestFinished(() => paths.forEach((path) => chmodSync(path, 0o755)));
    }

    test('is profiled with --db, as the refusal suggests', async () => {
      const project = folderWith(NOISY);
      makeReadOnly(project);
      expect(await cliJson(['profile', project], options)).toMatchObject(refusal(/cannot be written.*--db/));
      const elsewhere = join(folderWith(), 'runs.db');
      expect((await cliJson(['profile', project, '--db', elsewhere], options)).json.status).toBe('completed');
    });

    test('still gives the runs that it holds, and is not changed', async () => {
      const project = withOneRun();
      const database = databaseOf(project);
      const before = readFileSync(database);
      makeReadOnly(project, dirname(database), database);
      const out = join(folderWith(), 'run.vcd');
      expect((await cliJson(['export', project, '1', '--format', 'vcd', '--out', out], options)).status).toBe(0);
      expect(readFileSync(out, 'utf8')).toContain('$enddefinitions');
      expect(await cliJson(['profile', project], options)).toMatchObject(refusal(/cannot be written.*--db/));
      expect(readFileSync(database).equals(before)).toBe(true);
    });
  },
);
