/** Digests that a second thread works out during a simulation. Each goes to whichever thread claims it first. */
import { sha256, type Hashed } from './sha256.ts';

const [UNFILLED, OPEN, CLAIMED, DONE] = [0, 1, 2, 3];
const DIGEST_BYTES = 32;
/** Long enough for the largest buffer. After it the other thread is taken to have died. */
const MOST_WAIT_MS = 20_000;

/** Survives structured cloning with its memory still shared. */
export interface DigestJob {
  data: Hashed;
  state: Int32Array;
  digest: Uint8Array;
}

export function digestJob(data: Hashed): DigestJob {
  const shared = new SharedArrayBuffer(DIGEST_BYTES + Int32Array.BYTES_PER_ELEMENT);
  return { data, digest: new Uint8Array(shared, 0, DIGEST_BYTES), state: new Int32Array(shared, DIGEST_BYTES) };
}

/** Its data is there now, and stays as it is until the job is done. */
export function open({ state }: DigestJob): void {
  Atomics.compareExchange(state, 0, UNFILLED, OPEN);
  Atomics.notify(state, 0);
}

export function awaitContents({ state }: DigestJob): void {
  Atomics.wait(state, 0, UNFILLED);
}

export function workOn({ data, state, digest }: DigestJob): void {
  if (Atomics.compareExchange(state, 0, OPEN, CLAIMED) !== OPEN) return;
  digest.set(Buffer.from(sha256(data), 'hex'));
  Atomics.store(state, 0, DONE);
  Atomics.notify(state, 0);
}

export function resultOf(job: DigestJob): string {
  workOn(job);
  Atomics.wait(job.state, 0, CLAIMED, MOST_WAIT_MS);
  return Atomics.load(job.state, 0) === DONE ? Buffer.from(job.digest).toString('hex') : sha256(job.data);
}
