/** The host's side of a worker: the one way in which every host compiles and simulates. */
import { extname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { Failed } from '../api/failure.ts';
import { FLAG, type TaskEvent, type TaskName, type TaskRequest, type TaskResult } from './protocol.ts';
import type { WorkerData, WorkerMessage } from './protocol.ts';

/** `.ts` when run from the sources, `.js` when built. */
const WORKER_FILE = join(import.meta.dirname, `worker${extname(import.meta.filename)}`);
/** The compiler recurses over the source's nesting. */
const STACK_MB = 256;
const HEAP_MB = 4096;
const MS_TO_SEE_CANCEL = 600;
const MS_TO_WIND_UP = 10_000;

/** The task was stopped by force, and gave no result. */
export class TaskKilled extends Error {}

export interface TaskOptions {
  signal: AbortSignal;
  /** If it throws, the task is stopped and fails with that error. */
  onEvent?: (event: TaskEvent) => void;
  workerFile?: string;
}

/** On abort, a simulation is first asked to stop and hand in what it has; anything else is killed at once. */
export async function runTask<Name extends TaskName>(
  name: Name,
  request: TaskRequest<Name>,
  { signal, onEvent, workerFile = WORKER_FILE }: TaskOptions,
): Promise<TaskResult<Name>> {
  if (signal.aborted) throw new TaskKilled();
  const flags = new Int32Array(new SharedArrayBuffer(Object.keys(FLAG).length * Int32Array.BYTES_PER_ELEMENT));
  const worker = new Worker(workerFile, {
    workerData: { name, request, flags } satisfies WorkerData<Name>,
    resourceLimits: { stackSizeMb: STACK_MB, maxOldGenerationSizeMb: HEAP_MB },
  });
  const { promise, resolve, reject } = Promise.withResolvers<TaskResult<Name>>();
  let simulating = false;
  let deadline: NodeJS.Timeout | undefined;

  function fail(error: unknown): void {
    // Messages come in batches, so more could follow before the promise's continuation runs.
    worker.off('message', receive);
    reject(error);
  }

  function receive(message: WorkerMessage): void {
    if (message.kind === 'done') return resolve(message.result as TaskResult<Name>);
    if (message.kind === 'failed') return fail(new Failed(message.failure));
    if (message.kind === 'run-begun') simulating = true;
    try {
      onEvent?.(message);
    } catch (error) {
      return fail(error);
    }
    // Not at once: a worker that refilled the queue as fast as we drain it would starve the host's other work.
    if (message.kind === 'chunk') setImmediate(acknowledgeChunk);
  }

  function acknowledgeChunk(): void {
    Atomics.sub(flags, FLAG.unwrittenChunks, 1);
    Atomics.notify(flags, FLAG.unwrittenChunks);
  }

  function cancel(): void {
    const kill = (): void => fail(new TaskKilled());
    if (!simulating) return kill();
    Atomics.store(flags, FLAG.cancelAsked, 1);
    deadline = setTimeout(() => {
      if (Atomics.load(flags, FLAG.cancelSeen) === 0) kill();
      else deadline = setTimeout(kill, MS_TO_WIND_UP);
    }, MS_TO_SEE_CANCEL);
  }

  worker.on('message', receive);
  worker.on('error', (error: NodeJS.ErrnoException) => fail(crash(describeCrash(error))));
  worker.on('exit', (code) => fail(crash(`stopped without a result (exit status ${code})`)));
  signal.addEventListener('abort', cancel);
  try {
    return await promise;
  } finally {
    signal.removeEventListener('abort', cancel);
    clearTimeout(deadline);
    void worker.terminate();
  }
}

function describeCrash(error: NodeJS.ErrnoException): string {
  return error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? `ran out of memory (${HEAP_MB} MB)` : `crashed: ${error.message}`;
}

function crash(how: string): Failed {
  const message = `The thread that compiles and simulates ${how}. Runs that had finished are safe.`;
  return new Failed({ kind: 'internal', message, finding: null });
}
