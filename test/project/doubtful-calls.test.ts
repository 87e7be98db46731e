import { expect, test } from 'vitest';
import { analyzeTask } from '../../src-main/worker/design-tasks.ts';
import { folderOf } from './folders.ts';
import { run } from './run-project.ts';

const projectOf = (source, project = {}, files = {}) =>
  folderOf({ 'k.cl': source, 'stallscope.json': { sources: ['k.cl'], ...project }, ...files });
const analyze = (target, overrides = {}) => analyzeTask({ target, design: null, overrides }).analysis;

test("aoc's -D, -I and -board work among the flags, and the project's own keys win", () => {
  const target = projectOf(
    '#include "base.h"\nkernel void k(global int *out) { out[0] = BASE + A + B + C; }',
    {
      flags: ['-DA=20', '-D', 'B', '-DC=5', '-I', 'inc', '-board=de1soc', '-board-package=x'],
      defines: { C: 300 },
      buffers: { out: { count: 1 } },
      steps: [{ kernel: 'k', args: ['out'] }],
    },
    { 'inc/base.h': '#define BASE 4000' },
  );
  const result = run(target);
  expect(result).toMatchObject({ board: 'de1soc', problems: [] });
  expect(result.ints('out')).toEqual([4321]);
});

test('analyze refuses a misspelt param, and takes one that would be guessed', () => {
  const target = projectOf('kernel void k(global int *out, int size) { for (int i = 0; i < size; i++) out[i] = i; }');
  expect(() => analyze(target, { params: { sise: '8' } })).toThrow("did you mean 'size'");
  expect(analyze(target, { params: { size: '8' } }).status).toBe('ok');
});

const GROUPED = `kernel void k(global int *out, local int *m) {
  m[0] = 1; barrier(CLK_LOCAL_MEM_FENCE); out[get_global_id(0)] = m[0];
}`;

test.each([
  ['kernel void k(global int *out, local int *m) { out[0] = 1; }', { global: [8] }, /one after another/],
  [GROUPED, { global: [512] }, /each group has one work-item/],
  [GROUPED, { global: [512], local: [512] }, /max_work_group_size\(512\)/],
  [GROUPED, { global: [512], local: [64], args: ['out', { local: 16388 }] }, /built with 16384 bytes/],
  [GROUPED, { global: [512], local: [128] }, /^$/],
  [`__attribute__((max_work_group_size(512))) ${GROUPED}`, { global: [512], local: [512] }, /^$/],
])('a launch that a board would not run as meant warns: case %#', (source, step, message) => {
  const steps = [{ kernel: 'k', args: ['out', { local: 16384 }], ...step }];
  const { status, problems } = run(projectOf(source, { buffers: { out: { count: 512 } }, steps }));
  expect(status).toBe('completed');
  expect(problems.map((problem) => problem.message).join()).toMatch(message);
});

test('guessed sizes balance a channel with more than one element', () => {
  const { status, channels } = run(
    projectOf(`channel float4 c;
      kernel void a(global float4 *restrict x, int words) { for (int i = 0; i < words; i++) write_channel_intel(c, x[i]); }
      kernel void b(global float *restrict y, int w, int h) {
        for (int i = 0; i < w * h; i += 4) vstore4(read_channel_intel(c), 0, y + i);
      }`),
  );
  expect(status).toBe('completed');
  expect(channels[0].reads).toBe(channels[0].writes);
  expect(channels[0].reads).toBeGreaterThanOrEqual(16);
});

test("an autorun kernel's guessed input outlasts its first pass", () => {
  const { channels } = run(
    projectOf(`channel int in __attribute__((io("in"))); channel int out __attribute__((io("out")));
      __attribute__((max_global_work_dim(0), autorun)) kernel void k() { write_channel_intel(out, read_channel_intel(in)); }`),
  );
  expect(channels[1].writes).toBeGreaterThan(100);
});

const messagesOf = ({ problems }) => problems.map(({ message }) => message);

test.each([
  ['global int *restrict a, global int *restrict b', 'a[i] = b[7 - i]', ['x', 'x'], 1],
  ['global int *restrict a, global int *restrict b', 'atomic_add(b, a[i])', ['x', 'x'], 1],
  ['global int *restrict a, global int *restrict b', '(i & 1 ? a : b)[i] = i', ['x', 'x'], 1],
  ['global int *restrict a, global int *restrict b', 'a[i] = b[7 - i]', ['x', 'y'], 0],
  ['global int *a, global int *b', 'a[i] = b[7 - i]', ['x', 'x'], 0],
  ['global int *restrict a, global int *restrict b', 'a[i] = i', ['x', 'x'], 0],
  ['global int *restrict a, global int *restrict b, global int *restrict c', 'c[i] = a[i] * b[i]', ['x', 'x', 'y'], 0],
])('one buffer for two restrict parameters warns only if it is written: %s; %s; %j', (head, body, args, warnings) => {
  const source = `kernel void k(${head}) { for (int i = 0; i < 8; i++) ${body}; }`;
  const buffers = { x: { type: 'int', count: 8 }, y: { type: 'int', count: 8 } };
  const warning = expect.stringMatching(/^steps\[0\]\.args: 'k' writes to buffer 'x'.*restrict parameters 'a'.*'b'/);
  const result = run(projectOf(source, { buffers, steps: [{ kernel: 'k', args }] }));
  expect(messagesOf(result)).toEqual(Array(warnings).fill(warning));
});

test.each([
  [{ board: 'p385a' }, 1],
  [{ board: 'p385a', flags: ['-no-interleaving=default'] }, 0],
  [{ board: 'de1soc' }, 0],
])('a bank warns, once, where interleaving leaves it without effect: %j', (settings, warnings) => {
  const project = {
    buffers: { x: { count: 1, bank: 1 }, y: { count: 1, bank: 1 } },
    steps: [{ kernel: 'k', args: ['x', 'y'] }],
  };
  const result = run(
    projectOf('kernel void k(global int *a, global int *b) { *a = *b; }', { ...project, ...settings }),
  );
  const warning = expect.stringMatching(/^buffers\.x\.bank: .*add -no-interleaving/);
  expect(messagesOf(result)).toEqual(Array(warnings).fill(warning));
});

test.each([
  [{}, /; the size of 'a' and the value of 'n' were guessed/],
  [{ buffers: { a: { count: 8 } }, steps: [{ kernel: 'k', args: { a: 'a' } }] }, /; the value of 'n' was guessed/],
  [{ steps: [{ kernel: 'k', args: { n: 8 } }] }, /; the size of 'a' was guessed/],
  [{ buffers: { a: { count: 8 } }, steps: [{ kernel: 'k', args: ['a', 8] }] }, /on a board$/],
])('an access out of bounds names what was guessed: %j', (project, ending) => {
  // No size keeps the first store inside the buffer.
  const source = 'kernel void k(global int *a, int n) { for (int i = 0; i < n; i++) a[i - 1] = i; }';
  const strays = run(projectOf(source, project)).problems.filter(({ code }) => code === 'out-of-bounds');
  expect(strays.map(({ message }) => message)).toEqual([expect.stringMatching(ending)]);
});
