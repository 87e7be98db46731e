/** The entry of the thread that hashes buffers. */
import { workerData } from 'node:worker_threads';
import { workOn, type DigestJob } from './digest-jobs.ts';

for (const job of workerData as DigestJob[]) workOn(job);
