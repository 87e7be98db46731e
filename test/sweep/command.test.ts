import { appendFileSync, copyFileSync, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { planSweepTask } from '../../src-main/sweep/plan-sweep.ts';
import { runPoints } from '../../src-main/sweep/run-points.ts';
import { mergeResults } from '../../src-main/sweep/slurm-sweep.ts';
import { writeOrder } from '../../src-main/sweep/slurm-task.ts';
import { SweepState } from '../../src-main/sweep/sweep-state.ts';
import { profiledPath } from '../compare/profiled.ts';
import { openStore } from '../db/support.ts';
import { cli, cliJson, folderWith, startCli, until } from '../hosts/workspace.ts';
import { LANES, withStore } from './designs.ts';

const databaseIn = (folder: string) => join(folder, '.stallscope', 'runs.db');
const runsIn = (folder: string) =>
  existsSync(databaseIn(folder))
    ? withStore(databaseIn(folder), (store) => store.listRuns().map(({ label, status }) => `${label} ${status}`)).sort()
    : [];
const planOf = (target: string, ...vary: string[]) =>
  planSweepTask({ target, design: null, overrides: {}, vary, trace: 'full' });

test('each point equals a profile of its own, one that fails stops no other, and stored ones are reused', async () => {
  const folder = folderWith(LANES);
  const first = await cliJson(['sweep', folder, '--vary', 'LANES=3,1,8']);
  expect(first.status).toBe(0);
  const alone = [1, 8].map((lanes) => {
    const { cycles, area } = profiledPath(folder, { defines: { LANES: String(lanes) } }).profile;
    return { values: { LANES: lanes }, status: 'completed', cycles, area, fits: true, pareto: true };
  });
  const failed = {
    values: { LANES: 3 },
    status: 'error',
    cycles: null,
    pareto: false,
    problem: expect.stringMatching(/^sum.cl:9: /),
  };
  expect(first.json.points).toMatchObject([failed, ...alone]);

  const wider = await cli(['sweep', folder, '--vary', 'LANES=1..3']);
  expect(wider.stderr).toContain('1 of the 3 points are stored already');
  expect(wider.stdout).toContain('3 points: 2 on the Pareto front, 1 failed.');
  expect(runsIn(folder)).toEqual(['LANES=1 completed', 'LANES=2 completed', 'LANES=3 error', 'LANES=8 completed']);
});

test('a point is reused however large its source is, until that changes', async () => {
  const folder = folderWith({ ...LANES, 'sum.cl': `${LANES['sum.cl']}/*${' '.repeat(5 << 20)}*/\n` });
  const reused = async () => (await cliJson(['sweep', folder, '--vary', 'LANES=1'])).json.reused;
  expect([await reused(), await reused()]).toEqual([0, 1]);
  appendFileSync(join(folder, 'sum.cl'), '// changed\n');
  expect(await reused()).toBe(0);
});

test('after a kill it resumes, and after Ctrl-C it keeps no half-run point', async () => {
  const folder = folderWith(LANES);
  const args = ['sweep', folder, '--vary', 'SPIN=0,1', '--json'];
  const killed = startCli(args);
  await until(() => runsIn(folder).join() === 'SPIN=0 completed,SPIN=1 running');
  killed.child.kill('SIGKILL');
  await killed.ended;

  const resumed = startCli(args);
  await until(() => runsIn(folder).includes('SPIN=1 running'));
  resumed.child.kill('SIGINT');
  const { status, stdout } = await resumed.ended;
  expect(status).toBe(130);
  expect(JSON.parse(stdout)).toMatchObject({ status: 'cancelled', state: 'unfinished', reused: 1 });
  expect(runsIn(folder).filter((run) => !run.endsWith('interrupted'))).toEqual(['SPIN=0 completed']);
});

test('where no point completes the design is at fault, and without Slurm the call is', async () => {
  const [none, noSlurm] = await Promise.all([
    cliJson(['sweep', folderWith(LANES), '--vary', 'n=-1', '--vary', 'total=1']),
    cliJson(['sweep', folderWith(LANES), '--vary', 'LANES=1', '--slurm'], { env: { PATH: folderWith() } }),
  ]);
  expect(none).toMatchObject({
    status: 1,
    json: { points: [{ status: 'error', problem: expect.stringContaining('count') }] },
  });
  expect(noSlurm).toMatchObject({
    status: 2,
    json: { error: { message: expect.stringContaining('not on the PATH') } },
  });
});

test('an edit during the sweep stops it, so that no point of other sources is stored', async () => {
  const folder = folderWith(LANES);
  const plan = planOf(folder, 'LANES=1,2');
  const state = SweepState.toResume(openStore(), plan, false);
  appendFileSync(join(folder, 'sum.cl'), '// edited\n');
  const control = { jobs: 1, signal: new AbortController().signal };
  await expect(runPoints(plan, state, control)).rejects.toThrow(/sum.cl changed during the sweep/);
  expect(state.store.listRuns()).toEqual([]);
});

test("a task's database merges once however often it is handed in, and a damaged one fails its point alone", async () => {
  const folder = folderWith(LANES);
  const plan = planOf(folder, 'LANES=1,2');
  const results = join(folder, 'results');
  mkdirSync(results);
  writeOrder(results, { plan, shares: [[1]] });
  expect(await cli(['sweep-task', results, '0'])).toMatchObject({ status: 0 });
  copyFileSync(join(results, 'point-1.db'), join(folder, 'spare'));
  writeFileSync(join(results, 'point-0.db'), 'cut short by a full disk');

  const store = openStore();
  for (const fresh of [false, false, true]) {
    mergeResults(plan, SweepState.toResume(store, plan, fresh), results);
    expect(readdirSync(results)).toEqual(['order.json']);
    copyFileSync(join(folder, 'spare'), join(results, 'point-1.db'));
  }
  expect(store.listRuns().map(({ label, status }) => `${label} ${status}`)).toEqual([
    'LANES=2 completed',
    'LANES=1 error',
  ]);
});
