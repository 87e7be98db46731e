/** Loaded into each Node process that is measured: adds a line with its peak resident bytes to a file. */
import { appendFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

if (isMainThread)
  process.on('exit', () => appendFileSync(process.env.PEAK_MEMORY_FILE, `${1024 * process.resourceUsage().maxRSS}\n`));
