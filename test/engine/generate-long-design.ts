/** Seeded designs that run long enough, and often evenly enough, for steady stretches to begin and be cut short. */
import { randomSource } from './generate-design.ts';

const WORDS = 2 ** 14;

function placeIn({ pick }, index) {
  // prettier-ignore
  const place = pick([index, index, index, `${index} + 3`, `${index} * 2`, `${index} * 16`, `${index} * 523`, `${index} / 5`]);
  return `(${place}) & ${WORDS - 1}`;
}

/** Statements that use `index` and change `x`. */
function work(random, index, ndrange) {
  const { below, pick } = random;
  const place = () => placeIn(random, index);
  const statement = () =>
    pick([
      () => `x += a[${place()}];`,
      () => `x += b[${place()}] + a[${place()}];`,
      () => `x += ((global const char *)a)[${place()}];`,
      () => `x += vload4((${place()}) / 4, b).s2 + vload4((${place()}) / 4, b).s1;`,
      () => `x += a[b[${place()}] & 63];`,
      () => `if (${index} & ${pick([1, 64, 512])}) x ^= b[${place()}];`,
      () => `x = x / ((x & 7) + 1);`,
      () => `x += a[b[${place()}] & 1] + a[(${index} / 3 / ((${index} >> 20) + 1)) & 4095];`,
      () => `out[${place()}] = x;`,
      () => `if (${index} % ${pick([3, 200])} > 1) more[${place()}] = x;`,
      () => (ndrange ? `x += a[${index} + ${WORDS - 100}];` : `carried = carried * carried + ${index};`),
    ])();
  return Array.from({ length: 1 + below(3) }, statement).join(' ');
}

function kernelOf(random, name) {
  const { below, pick } = random;
  const ndrange = below(2) === 0;
  const [items, trips] = [256 * (4 + below(12)), pick([9, 40, 300])];
  const pragma = `\n${pick(['', '', '#pragma ii 2', '#pragma ii 5', '#pragma ii 20'])}\n`;
  const inner = (count) =>
    `\n#pragma unroll 1\nfor (int j = 0; j < ${count}; j++) { ${work(random, '(i + j)', ndrange)} }`;
  const body = work(random, 'i', ndrange);
  const tasks = [
    `${pragma} for (int i = 0; i < n; i++) { ${body} }`,
    `${pragma} for (int i = 0; i < n; i++) { ${body} }`,
    `\nfor (int i = 0; i < n; i += ${trips}) { ${inner(`(a[i] & 3 ? ${trips} : 0)`)} }`,
  ];
  const workItems = [
    body,
    body,
    `${body} barrier(CLK_LOCAL_MEM_FENCE); ${work(random, 'i', true)}`,
    inner(pick(['3', '(i >> 7 & 3)', '(i & 3)'])),
  ];
  const attribute = pick(['', '', 'num_compute_units(2),', 'num_simd_work_items(2), reqd_work_group_size(256, 1, 1),']);
  const text = `${ndrange ? `__attribute__((${attribute} max_work_group_size(256)))` : ''}
    kernel void ${name}(global const int *restrict a, global const int *restrict b, global int *restrict out,
        global int *restrict more, global int *restrict last, int n) {
      int x = 1, carried = 1;
      ${ndrange ? `int i = get_global_id(0); ${pick(workItems)} last[i] = x;` : `${pick(tasks)} last[0] = x + carried;`}
    }`;
  const range = ndrange && { global: [items], local: [attribute.includes('reqd') ? 256 : pick([32, 256])] };
  return { text, launch: { kernel: name, ...range }, items };
}

export function generateLongDesign(seed) {
  const random = randomSource(seed);
  const kernels = ['first', 'second'].slice(0, 1 + random.below(2)).map((name) => kernelOf(random, name));
  const input = () => Int32Array.from({ length: WORDS }, () => random.below(1000));
  const launches = kernels.map(({ launch, items }, queue) => ({
    ...launch,
    queue,
    args: [input(), input(), new Int32Array(WORDS), new Int32Array(WORDS), new Int32Array(WORDS), items],
  }));
  // Early in a run the critical path is sampled so densely that no stretch fits between two samples.
  const delay = { kind: 'repeat', times: 12, steps: [{ kind: 'read', queue: 0, buffer: 0, hostAlignment: 64 }] };
  return {
    source: kernels.map(({ text }) => text).join('\n'),
    steps: [delay, { kind: 'finish' }, ...launches, ...launches],
    options: { board: random.pick(['a10gx', 'de1soc', 'p520_max_sg280l']) },
  };
}
