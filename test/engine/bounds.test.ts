import { expect, test } from 'vitest';
import { runKernels } from '../support/run-kernel.ts';

/** `index` takes every value from 0 to 15 in 64 work-items. Gives the accesses that fell outside the array. */
function strays(index, length, local = 16) {
  const source = `__attribute__((reqd_work_group_size(16, 1, 1)))
    kernel void k(global const int *restrict in, global int *restrict out) {
      local int table[${length}];
      int id = get_global_id(0);
      table[${index}] = id;
      barrier(CLK_LOCAL_MEM_FENCE);
      out[id] = table[in[id] & 7]; }`;
  const args = [Int32Array.from({ length: 64 }, (_, id) => id), new Int32Array(64)];
  const { findings } = runKernels(source, [{ kernel: 'k', global: [64], local: [local], args }]);
  return findings.filter(({ code }) => code === 'out-of-bounds' || code === 'limit');
}

test.each(['get_local_id(0)', '15 - get_local_id(0)', 'in[id] & 15', '(uint)in[id] % 16', '(uchar)(16 * in[id]) >> 4'])(
  'an index %s is checked if its range leaves the array by one element',
  (index) => {
    expect(strays(index, 16)).toEqual([]);
    expect(strays(index, 15)).toMatchObject([{ count: 4, lowestByte: 60, endByte: 64 }]);
    expect(strays(`(int)(${index}) - 1`, 16)).toMatchObject([{ count: 4, lowestByte: -4, endByte: 0 }]);
  },
);

test('a launch with larger groups than the kernel requires is refused', () => {
  expect(strays('get_local_id(0)', 16, 32)).toMatchObject([
    { severity: 'error', message: expect.stringContaining('reqd_work_group_size') },
  ]);
});

// Each has 64 or 2 iterations unless its counter wraps, which with this `n` it does.
test.each([
  ['uint i = n + 63; i >= n; i--', 0],
  ['uint i = n; i < n + 4; i += 3', 2 ** 32 - 5],
])('the counter of for (%s) is checked as an index', (head, n) => {
  const source = `kernel void k(global int *restrict out, uint n, int m) {
    int table[64], k = 0;
    #pragma unroll 1
    for (${head}) table[k++] = i;
    out[0] = table[m]; }`;
  const { status, findings } = runKernels(source, [{ kernel: 'k', args: [new Int32Array(1), n, 1] }], {
    maxCycles: 5000,
  });
  expect(status).toBe('limit');
  expect(findings).toContainEqual(expect.objectContaining({ code: 'out-of-bounds', lowestByte: 256 }));
});
