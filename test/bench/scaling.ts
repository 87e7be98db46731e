/** How time, memory and the stored trace grow with the iterations of one loop. */
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inScratchFolder, rounded, runStallscope } from './tools.ts';

const SOURCE = join(import.meta.dirname, 'kernels', 'scaling.cl');
const NOTE_PEAK = pathToFileURL(join(import.meta.dirname, 'note-peak-memory.js'));
const WORDS = 2 ** 22;
const BUFFER_BYTES = 2 * 4 * WORDS;

function measure(kernel, iterations, folder) {
  const buffers = { from: ['int', WORDS, 1], to: ['int', WORDS, 0] };
  const steps = [{ kernel, args: ['from', 'to', WORDS - 1, iterations] }];
  const env = { NODE_OPTIONS: `--import ${NOTE_PEAK}`, PEAK_MEMORY_FILE: join(folder, 'peaks') };
  const seconds = runStallscope(SOURCE, { buffers, steps }, folder, { env });
  // The launcher may have handed over to a second process.
  const peaks = readFileSync(env.PEAK_MEMORY_FILE, 'utf8').trim().split('\n').map(Number);
  const memory = peaks.reduce((total, peak) => total + peak) - BUFFER_BYTES;
  return { seconds, memory, stored: statSync(join(folder, 'runs.db')).size };
}

export function benchScaling() {
  const rows = {};
  for (const kernel of ['regular', 'irregular']) {
    let secondsBefore = null;
    for (const iterations of [1e7, 1e8, 1e9]) {
      const { seconds, memory, stored } = inScratchFolder((folder) => measure(kernel, iterations, folder));
      rows[`${kernel}, ${iterations / 1e6} million`] = {
        seconds: rounded(seconds),
        growth: secondsBefore && rounded(seconds / secondsBefore),
        'MB beyond the buffers': rounded(memory / 1e6),
        'bytes stored an iteration': rounded(stored / iterations),
      };
      secondsBefore = seconds;
    }
  }
  console.table(rows);
}
