import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { cliJson, folderWith } from './workspace.ts';

const sha256 = (array) => createHash('sha256').update(array).digest('hex');

// Together the larger buffers are enough for a second thread.
test.each([1000, 3_000_001])('buffers of %i elements are stored with the SHA-256 of their contents', async (count) => {
  const folder = folderWith({
    'k.cl': `kernel void k(global const int *restrict in, global int *restrict both, global int *restrict out, int n) {
      for (int i = 0; i < n; i++) out[i] = both[i] += in[i]; }`,
    'stallscope.json': {
      sources: ['k.cl'],
      buffers: {
        in: { type: 'int', count, fill: 'iota' },
        both: { type: 'int', count, fill: 7 },
        out: { type: 'int', count },
      },
      steps: [{ kernel: 'k', args: ['in', 'both', 'out', count] }],
    },
  });
  const contents = (valueAt) => sha256(new Int32Array(count).map((_, index) => valueAt(index)));
  const [iota, sums] = [contents((index) => index), contents((index) => index + 7)];
  expect((await cliJson(['profile', folder])).json.digests).toMatchObject([
    { name: 'in', before: iota, after: iota },
    { name: 'both', before: contents(() => 7), after: sums },
    { name: 'out', before: contents(() => 0), after: sums },
  ]);
});
