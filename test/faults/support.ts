import Database from 'better-sqlite3';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { RunStore } from '../../db/run-store.ts';
import { everything } from '../db/support.ts';
import { folderWith, until } from '../hosts/workspace.ts';
import { startServer } from '../support/serve.ts';

/** Its stalls are random, so its trace compresses badly and is written all through the run. */
export const NOISY = {
  'noisy.cl': `#pragma OPENCL EXTENSION cl_intel_channels : enable
channel uint numbers __attribute__((depth(2)));
kernel void produce(long n) {
  uint x = 1;
  for (long i = 0; i < n; i++) {
    x ^= x << 13; x ^= x >> 17; x ^= x << 5;
    write_channel_intel(numbers, x);
  }
}
kernel void consume(global uint *restrict out, long n) {
  uint sum = 0;
  for (long i = 0; i < n; i++) {
    uint x = read_channel_intel(numbers);
    for (uint j = 0; j <= (x & 7); j++) sum += j;
  }
  *out = sum;
}
`,
  'stallscope.json': {
    sources: ['noisy.cl'],
    maxCycles: 1e14,
    params: { n: 2000 },
    buffers: { out: { type: 'uint', count: 1 } },
    steps: [
      { kernel: 'produce', queue: 0, args: ['n'] },
      { kernel: 'consume', queue: 1, args: ['out', 'n'] },
    ],
  },
};

export const FOR_HOURS = ['--param', 'n=1000000000000'];

export const databaseOf = (project: string) => join(project, '.stallscope', 'runs.db');

export function inStore(project: string, look: (store: RunStore) => unknown) {
  const store = RunStore.open(databaseOf(project));
  try {
    return look(store);
  } finally {
    store.close();
  }
}

/** What a run measured, and its whole timeline. The same design always gives the same. */
export function resultsOf(project: string, run: number) {
  return inStore(project, (store) => {
    const { profile, layout } = store.loadRun(run);
    return { profile, timeline: store.timeline(run, everything(layout, 0, profile.cycles, 50)) };
  });
}

export function expectSound(project: string) {
  const db = new Database(databaseOf(project));
  expect(db.pragma('integrity_check', { simple: true })).toBe('ok');
  expect(db.pragma('foreign_key_check')).toEqual([]);
  db.close();
}

/** The served app, with the project open, until the test ends. */
export async function appOn(project: string, args = [], env = {}) {
  const server = await startServer(folderWith(), [project, ...args], env);
  onTestFinished(server.stop);
  await server.call('startup');
  const value = async (method, params) => (await server.call(method, params)).value;
  const jobWhen = (job, condition) =>
    until(async () => {
      const state = await value('watchJob', { job });
      return (state.state !== 'running' || condition(state)) && state;
    });
  return {
    call: server.call,
    start: async (label) => (await value('startProfile', { project, design: 'stallscope.json', label })).id,
    underWay: (job) => jobWhen(job, ({ progress }) => progress.cycle > 0),
    ended: (job) => jobWhen(job, () => false),
    cancel: (job) => value('cancelJob', { job }),
    runs: () => value('listRuns', { project }),
  };
}
