/** The entry of the thread that takes two chores with large buffers off a simulation's hands. */
import { workerData } from 'node:worker_threads';
import { awaitContents, workOn, type DigestJob } from './digest-jobs.ts';

export interface BufferChores {
  /** Memory that is about to be written. Getting its pages from the system takes longer than filling them. */
  unmapped: Uint8Array[];
  digests: DigestJob[];
}

const PAGE_BYTES = 4096;

const { unmapped, digests } = workerData as BufferChores;
// From the end, since the other thread writes from the start. Atomic, so that none of its writes is lost.
for (const bytes of unmapped)
  for (let at = bytes.length - 1; at >= 0; at -= PAGE_BYTES) Atomics.compareExchange(bytes, at, 0, 0);
for (const job of digests) {
  awaitContents(job);
  workOn(job);
}
