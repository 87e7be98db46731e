import Database from 'better-sqlite3';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { RunStore } from '../../db/run-store.ts';
import { TraceEncoder } from '../../db/trace-encoder.ts';
import { madeUpTrace, play } from './made-up-trace.ts';
import { PROFILE, START } from './sample-run.ts';
import { encoderFor, eventsOf, everything, openStore, storeTrace, temporaryPath } from './support.ts';

function startWriter(...args) {
  const child = spawn(process.execPath, [join(import.meta.dirname, 'writer-process.ts'), ...args], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  return child;
}

test('a run comes back whole after reopening, and leaves only the one file', () => {
  const path = join(dirname(temporaryPath()), 'new folder', 'runs.db');
  const trace = madeUpTrace(1, 10);
  const writer = RunStore.open(path);
  const run = storeTrace(writer, trace);
  writer.close();
  expect(readdirSync(dirname(path))).toEqual(['runs.db']);

  const { summary, ...rest } = openStore(path).loadRun(run);
  expect(rest).toStrictEqual({
    profile: PROFILE,
    layout: trace.layout,
    settings: START.settings,
    sources: START.sources,
  });
  expect(summary).toMatchObject({ id: run, status: 'completed', cycles: PROFILE.cycles, traceMode: 'full' });
});

test('keys that format 1 never heard of come back', () => {
  const store = openStore();
  const profile = {
    ...PROFILE,
    criticalPath: [{ line: 3, cycles: null }],
    loops: PROFILE.loops.map((loop) => ({ ...loop, recurrence: ['a', 'b'], position: 7, extra: false })),
  };
  const run = store.beginRun(START);
  store.finishRun(run, profile);
  expect(store.loadRun(run)).toMatchObject({ layout: null, summary: { traceMode: null } });
  expect(store.loadRun(run).profile).toStrictEqual(profile);
});

test.each([127, 128, 129, 1000])('%i printed lines come back in their order', (count) => {
  const store = openStore();
  const printed = Array.from({ length: count }, (_, line) => ({ cycle: line * 3, kernel: 'k', text: `${line}\n` }));
  const run = store.beginRun(START);
  store.finishRun(run, { ...PROFILE, printed });
  expect(store.loadRun(run).profile.printed).toEqual(printed);
});

test('the tables answer plain SQL', () => {
  const path = temporaryPath();
  storeTrace(openStore(path), madeUpTrace(1, 10));
  const db = new Database(path, { readonly: true });
  const query = `SELECT status, ii, stall_cycles ->> 'memory' FROM runs JOIN loops ON run = id WHERE unroll = 4`;
  expect(db.prepare(query).raw().all()).toEqual([['completed', 4, 7]]);
  db.close();
});

test('runs are found by id, then by their newest label, and can be relabelled', () => {
  const store = openStore();
  for (const label of ['base', 'base', '1', '2024']) store.finishRun(store.beginRun({ ...START, label }), PROFILE);
  const found = (key) => store.findRun(key)?.id;
  expect(['base', '1', 3, '2024', 2024, 'x', "' OR 1 --"].map(found)).toEqual([
    2,
    1,
    3,
    4,
    undefined,
    undefined,
    undefined,
  ]);
  store.annotateRun(2, { note: 'slow' });
  expect(store.findRun(2)).toMatchObject({ label: 'base', note: 'slow' });
  store.annotateRun(2, { label: null });
  expect(found('base')).toBe(1);
  expect(store.listRuns().map(({ id }) => id)).toEqual([4, 3, 2, 1]);
  expect(() => store.loadRun(9)).toThrow('There is no run 9');
});

test('deleting gives the space back, spares other runs and never reuses an id', () => {
  const path = temporaryPath();
  const store = openStore(path);
  const small = madeUpTrace(1, 10);
  const kept = storeTrace(store, small);
  const run = storeTrace(store, madeUpTrace(2, 30_000));
  const query = everything(small.layout, 0, 100, 10);
  store.timeline(run, query);
  const { traceBytes } = store.findRun(run);
  const onDisk = () => statSync(path).size + statSync(`${path}-wal`).size;
  const before = onDisk();
  openStore(path).deleteRun(run);
  expect(onDisk()).toBeLessThan(Math.min(before - traceBytes, 128 * 1024));
  expect(() => store.timeline(run, query)).toThrow(`There is no run ${run}`);
  expect(eventsOf(store, kept, 0)).toEqual(small.streams[0]);
  expect(store.beginRun(START)).toBe(run + 1);
});

test('an abandoned run keeps its reason and sources, but no trace', () => {
  const store = openStore();
  const run = store.beginRun({ ...START, sources: [] });
  store.addSources(run, START.sources);
  play(madeUpTrace(1, 10), encoderFor(store, run));
  store.abandonRun(run, 'error', 'The worker crashed.');
  expect(store.loadRun(run)).toMatchObject({
    summary: { status: 'error', failure: 'The worker crashed.', traceMode: null, traceBytes: 0 },
    profile: null,
    layout: null,
    sources: START.sources,
  });
  expect(() => store.finishRun(run, PROFILE)).toThrow('not being written');
});

test('chunks are handed out while the run proceeds; a trace that lacks one is not kept', () => {
  const chunks = [];
  const streams = Array.from({ length: 2500 }, () => [{ time: 1, value: 1 }]);
  const layout = { ...madeUpTrace(1, 1).layout, streams: streams.map(() => ({ kind: 'level' })), regions: [] };
  play({ layout, streams, cycles: 2, openStalls: [] }, new TraceEncoder('full', (chunk) => chunks.push(chunk)));
  const store = openStore();
  const run = store.beginRun(START);
  store.addChunk(run, chunks[0]);
  expect(() => store.addChunk(run, chunks[2])).toThrow('awaits chunk 1');
  store.finishRun(run, PROFILE);
  expect(store.findRun(run)).toMatchObject({ status: 'completed', traceMode: null, traceBytes: 0 });
});

test('a run in progress shows as running elsewhere, and as interrupted once its process is killed', async () => {
  const path = temporaryPath();
  const store = openStore(path);
  const trace = madeUpTrace(1, 10);
  const finished = storeTrace(store, trace);
  const child = startWriter(path, 'hang');
  await once(child.stdout, 'data');
  const run = finished + 1;
  expect(store.findRun(run).status).toBe('running');
  expect(() => store.deleteRun(run)).toThrow('still in progress');

  child.kill('SIGKILL');
  await once(child, 'exit');
  expect(store.listRuns().map(({ status }) => status)).toEqual(['interrupted', 'completed']);
  expect(store.loadRun(run)).toMatchObject({ summary: { status: 'interrupted' }, profile: null, layout: null });
  expect(() => store.timeline(run, everything(trace.layout, 0, 9, 9))).toThrow('no finished trace');
  store.deleteRun(run);
  expect(readdirSync(dirname(path)).filter((name) => name.endsWith('.lock'))).toEqual([]);
});

test("two stores in one process see each other's runs", () => {
  const path = temporaryPath();
  const [writer, reader] = [RunStore.open(path), openStore(path)];
  const run = writer.beginRun(START);
  expect([reader.findRun(run).status, reader.findRun(run).status]).toEqual(['running', 'running']);
  writer.close();
  expect(reader.findRun(run).status).toBe('interrupted');
});

test('three processes create one file and write to it at once', async () => {
  const path = temporaryPath();
  const exits = await Promise.all([0, 1, 2].map(() => once(startWriter(path, 'write', '15'), 'exit')));
  expect(exits.map(([code]) => code)).toEqual([0, 0, 0]);
  const store = openStore(path);
  const runs = store.listRuns();
  expect(runs.map(({ status }) => status)).toEqual(new Array(45).fill('completed'));
  for (const { id, label } of runs) expect(eventsOf(store, id, 3)).toEqual(madeUpTrace(Number(label), 100).streams[3]);
});
