import { extname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { ZEROS, type LaunchPlan } from '../../src-sim/engine/launch-plan.ts';
import type { Simulation } from '../../src-sim/engine/simulate.ts';
import { changeableBuffers } from '../../src-sim/hazards/written-objects.ts';
import type { DataDigest } from '../../src-sim/report/report.ts';
import type { Design } from '../../src-sim/schedule/schedule.ts';
import type { BufferChores } from './buffer-worker.ts';
import { digestJob, open, resultOf, workOn, type DigestJob } from './digest-jobs.ts';
import { sha256 } from './sha256.ts';

/** `.ts` when run from the sources, `.js` when built. */
const BUFFER_WORKER = join(import.meta.dirname, `buffer-worker${extname(import.meta.filename)}`);
/** Less is hashed before a thread has started. */
const BYTES_FOR_A_THREAD = 32 * 2 ** 20;

export interface Digester {
  plan: LaunchPlan;
  /** For the simulation: a second thread can then read the buffers. */
  sharedMemory: boolean;
  digestsOf(result: Simulation): DataDigest[];
}

/** Should it fail, the jobs are still open when their results are wanted. */
function startBufferThread(chores: BufferChores): void {
  new Worker(BUFFER_WORKER, { workerData: chores }).on('error', () => {}).unref();
}

/** Simulate the plan that this gives: it notes what each buffer is filled with, so that none is held twice. */
export function withDigests(design: Design, plan: LaunchPlan): Digester {
  const changeable = changeableBuffers(design, plan);
  const sharedMemory = plan.buffers.reduce((total, { bytes }) => total + bytes, 0) >= BYTES_FOR_A_THREAD;
  const isZeros = (id: number): boolean => plan.buffers[id].fill === ZEROS;
  /** Of the first run; the plan may be run again. */
  let before: DigestJob[] = [];
  // Kept, since a job that the other thread never finishes would be done again on what the run has changed.
  const known: string[] = [];
  const digestAtStart = (id: number): string => (known[id] ??= resultOf(before[id]));

  function onPlaced(memory: Uint8Array[]): void {
    if (before.length > 0) return;
    before = memory.map((bytes, id) => digestJob(isZeros(id) ? bytes.length : bytes));
    if (!(memory.at(0)?.buffer instanceof SharedArrayBuffer)) return;
    const filled = memory.filter((_, id) => !isZeros(id)).reverse();
    const outputs = memory.filter((_, id) => isZeros(id) && changeable.has(id));
    startBufferThread({ unmapped: [...filled, ...outputs], digests: before });
  }

  const buffers = plan.buffers.map((buffer, id) => ({
    ...buffer,
    fill(target: Uint8Array): void {
      buffer.fill(target);
      open(before[id]);
      // The run is about to change it.
      if (!isZeros(id) && changeable.has(id)) digestAtStart(id);
    },
  }));

  function digestsOf(result: Simulation): DataDigest[] {
    // First what only this thread can do, and then from the far end of the other one's list.
    const after = result.buffers.map((contents, id) => (changeable.has(id) ? sha256(contents) : null));
    before.toReversed().forEach(workOn);
    return [
      ...buffers.map(({ name, bytes }, id): DataDigest => {
        const atStart = digestAtStart(id);
        return { kind: 'buffer', name, bytes, before: atStart, after: after[id] ?? atStart };
      }),
      ...[...result.ioOutputs].map(([name, contents]): DataDigest => {
        return { kind: 'io', name, bytes: contents.length, before: null, after: sha256(contents) };
      }),
    ];
  }
  return { plan: { ...plan, buffers, onPlaced }, sharedMemory, digestsOf };
}
