/**
 * What the benchmark runs. `at(size)` describes one run: its work, its buffers as [type, count, fill], and its
 * launches. Each tool gets the size that keeps it busy for some seconds; the others know no channels.
 */
import { join } from 'node:path';
import { ROOT } from '../support/executable.ts';

const RANDOM = { random: [0, 1], seed: 1 };

function chain(depth) {
  return {
    name: `chain of five, depth ${depth}`,
    unit: 'transfers',
    source: join(ROOT, 'test/bench/kernels/chain.cl'),
    sizes: { stallscope: 2 ** 24 },
    at: (n) => ({
      work: 4 * n,
      depths: { link: depth },
      buffers: { in: ['float', n, RANDOM], out: ['float', n, 0] },
      steps: [
        { kernel: 'feed', queue: 0, args: ['in', n] },
        ...['scale', 'offset', 'square'].map((kernel, stage) => ({ kernel, queue: stage + 1, args: [n] })),
        { kernel: 'drain', queue: 4, args: ['out', n] },
      ],
    }),
  };
}

function fir(taps, sizes) {
  return {
    name: `FIR of ${taps} taps`,
    unit: 'samples',
    source: join(ROOT, 'examples/fir-filter/fir.cl'),
    edit: (text) => text.replace('#define TAPS 16', `#define TAPS ${taps}`),
    sizes,
    at: (n) => ({
      work: n,
      buffers: { samples: ['float', n, 1], coefficients: ['float', taps, RANDOM], filtered: ['float', n, 0] },
      steps: [{ kernel: 'fir', args: ['samples', 'coefficients', 'filtered', n] }],
    }),
  };
}

export const WORKLOADS = [
  {
    name: 'vector add',
    unit: 'work-items',
    source: join(ROOT, 'test/bench/kernels/vector-add.cl'),
    sizes: { stallscope: 2 ** 27, oclgrind: 2 ** 21, pocl: 2 ** 27 },
    at: (n) => ({
      work: n,
      buffers: { a: ['float', n, 1], b: ['float', n, 2], c: ['float', n, 0] },
      steps: [{ kernel: 'add', global: [n], local: [256], args: ['a', 'b', 'c'] }],
    }),
  },
  {
    name: 'matrix multiply',
    unit: 'multiply-adds',
    source: join(ROOT, 'examples/matrix-multiply/multiply.cl'),
    sizes: { stallscope: 1024, oclgrind: 160, pocl: 1536 },
    at: (n) => ({
      work: n ** 3,
      buffers: { a: ['float', n * n, RANDOM], b: ['float', n * n, RANDOM], c: ['float', n * n, 0] },
      steps: [{ kernel: 'multiply', global: [n, n], local: [16, 16], args: ['a', 'b', 'c', n] }],
    }),
  },
  fir(16, { stallscope: 2 ** 27, oclgrind: 2 ** 19, pocl: 2 ** 27 }),
  fir(256, { stallscope: 2 ** 24, oclgrind: 2 ** 15, pocl: 2 ** 24 }),
  {
    name: 'histogram',
    unit: 'values',
    source: join(ROOT, 'test/bench/kernels/histogram.cl'),
    sizes: { stallscope: 2 ** 28, oclgrind: 2 ** 22, pocl: 2 ** 28 },
    at: (n) => ({
      work: n,
      buffers: { data: ['uint', n, { random: [0, 255], seed: 1 }], counts: ['uint', 256, 0] },
      steps: [{ kernel: 'histogram', args: ['data', 'counts', n] }],
    }),
  },
  chain(0),
  chain(64),
  {
    name: 'systolic array of 64',
    unit: 'transfers',
    source: join(ROOT, 'test/bench/kernels/systolic-array.cl'),
    sizes: { stallscope: 2 ** 19 },
    at: (n) => ({
      work: 2 * 64 * n,
      buffers: { in: ['float', 8 * n, RANDOM], out: ['float', 8 * n, 0] },
      steps: [
        { kernel: 'feed', queue: 0, args: ['in', n] },
        { kernel: 'drain', queue: 1, args: ['out', n] },
      ],
    }),
  },
];
