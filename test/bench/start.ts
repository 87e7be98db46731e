/** From the command to the stored result, for each example. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/executable.ts';
import { inScratchFolder, median, rounded, timeProfile } from './tools.ts';

const ROUNDS = 5;

export function benchStart() {
  console.log(`Seconds, of ${ROUNDS} runs, each into a new database`);
  const rows = {};
  for (const name of readdirSync(join(ROOT, 'examples'))) {
    // The example of a deadlock ends with status 1.
    const run = (folder) => timeProfile(join(ROOT, 'examples', name), join(folder, 'runs.db'), { statuses: [0, 1] });
    const seconds = Array.from({ length: ROUNDS }, () => inScratchFolder(run));
    rows[name] = { median: rounded(median(seconds)), slowest: rounded(Math.max(...seconds)) };
  }
  console.table(rows);
}
