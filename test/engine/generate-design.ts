/** Seeded designs for comparing the engine with the stepper: kernels of many shapes, joined by channels. */

export function randomSource(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  const below = (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 3) % bound;
  };
  return { below, pick: (choices) => choices[below(choices.length)] };
}

/** Statements that turn `x` into another `x`, taking a time that may depend on it. */
function work({ below, pick }, ndrange, name = 'j', nesting = 2) {
  const inner = () => (nesting > 1 && below(3) === 0 ? work({ below, pick }, ndrange, `${name}j`, nesting - 1) : '');
  return pick([
    () => '',
    () => `x = x * (x + ${1 + below(9)});`,
    () => 'x += in[x & 63];',
    () => 'if (x & 2) x ^= in[(x >> 2) & 63];',
    () => `x = x / ((x & 7) + 1);`,
    () =>
      `\nfor (int ${name} = 0, m = x & ${pick([1, 3, 7])}; ${name} < m; ${name}++) { x += ${name} + 1; ${inner()} }`,
    () =>
      `\n#pragma unroll 1\nfor (int ${name} = 0; ${name} < ${2 + below(3)}; ${name}++) { x = x * x + 1; ${inner()} }`,
    () =>
      `if (x & 1) {\n#pragma unroll 1\nfor (int ${name} = 0; ${name} < 3; ${name}++) x += in[(x + ${name}) & 63]; }`,
    () => (ndrange ? 'x += 3;' : 'carried = carried * carried + x; x ^= carried;'),
    () =>
      ndrange ? '' : `\nfor (int ${name} = 0, m = x & 3; ${name} < m; ${name}++) carried += ${name};\nx += carried;`,
  ])();
}

function kernelText(random, name, inputs, outputs, items) {
  const { below, pick } = random;
  const ends = inputs.length === 0 || outputs.length === 0;
  const shape = pick([
    'flat',
    'flat',
    'nested',
    'ndrange',
    'lockstep',
    'retrying',
    inputs.length === 1 ? 'polling' : 'flat',
    ends ? 'flat' : 'autorun',
    ends ? 'nested' : 'restarting',
  ]);
  const ndrange = shape === 'ndrange' || shape === 'lockstep';
  const autorun = shape === 'autorun' || shape === 'restarting';
  const read = `int x = ${inputs.map((channel) => `read_channel_intel(${channel})`).join(' + ') || 'in[i & 63] + i'};`;
  const send = (channel) =>
    shape === 'retrying' ? `\nwhile (!write_channel_nb_intel(${channel}, x));` : `write_channel_intel(${channel}, x);`;
  const write = outputs.map(send).join(' ') || 'out[i] = x;';
  const steps = [work(random, ndrange), work(random, ndrange, 'k')].map((text) =>
    autorun ? text.replaceAll('in[', '(').replaceAll('& 63]', '& 63)') : text,
  );
  const barrier = ndrange && below(2) ? 'barrier(CLK_LOCAL_MEM_FENCE);' : '';
  const body = `${read} ${steps[0]} ${barrier} ${steps[1]} ${write}`;
  const pragma = pick([
    '',
    '',
    '',
    '#pragma ii 40',
    '#pragma max_concurrency 2',
    '#pragma disable_loop_pipelining',
    '#pragma speculated_iterations 2',
  ]);
  const loops = {
    flat: `\n${pragma}\nfor (int i = 0; i < n; i++) { ${body} }`,
    retrying: `\nfor (int i = 0; i < n; i++) { ${body} }`,
    nested: `\nfor (int row = 0; row < n; row += 4)\n${pragma}\n#pragma unroll 1\nfor (int i = row; i < row + 4; i++) { ${body} }`,
    polling: `\nfor (int i = 0; i < n;) { bool got; int x = read_channel_nb_intel(${inputs[0]}, &got); if (got) { ${steps[0]} ${write} i++; } }`,
    autorun: `\nwhile (1) { ${body} }`,
    restarting: body,
    ndrange: `int i = get_global_id(0); ${body}`,
    lockstep: `\n#pragma unroll 1\nfor (int round = 0; round < 2; round++) { int i = 2 * get_global_id(0) + round; ${read} x += in[i & 63]; ${barrier} ${write} }`,
  };
  const head = autorun
    ? `__attribute__((max_global_work_dim(0), autorun)) kernel void ${name}()`
    : `kernel void ${name}(global const int *restrict in, global int *restrict out, int n)`;
  const range = ndrange ? { global: [shape === 'lockstep' ? items / 2 : items], local: [pick([1, 2, 4])] } : {};
  return { text: `${head} { int carried = 1; ${loops[shape]} }`, launch: autorun ? null : { kernel: name, ...range } };
}

/** A kernel that gets back what it sent `lead` elements earlier. It hangs where the ring cannot hold that many. */
function ringHead({ below }, from, to) {
  const lead = 1 + below(4);
  const text = `kernel void head(global const int *restrict in, global int *restrict out, int n) {
    for (int i = 0; i < n + ${lead}; i++) {
      int x = i >= ${lead} ? read_channel_intel(${from}) : 0;
      if (i < n) { out[i] = x; write_channel_intel(${to}, x + i); } } }`;
  return { text, launch: { kernel: 'head' } };
}

export function generateDesign(seed) {
  const random = randomSource(seed);
  const items = 8 * (1 + random.below(5));
  // prettier-ignore
  const wiring = random.pick([
    [[[], []]],
    [[[], ['a']], [['a'], []]],
    [[[], ['a']], [['a'], ['b']], [['b'], []]],
    [[[], ['a', 'b']], [['a'], ['c']], [['b', 'c'], []]],
    [[[], ['a']], [[], ['b']], [['a', 'b'], ['c']], [['c'], []]],
    ['ring', [['a'], ['b']], [['b'], ['c']]],
  ]);
  const kernels = wiring.map((ends, number) =>
    ends === 'ring' ? ringHead(random, 'c', 'a') : kernelText(random, `k${number}`, ...ends, items),
  );
  const channels = ['a', 'b', 'c'].map(
    (name) => `channel int ${name} __attribute__((depth(${random.pick([0, 0, 1, 2, 5, 16])})));`,
  );
  const input = Int32Array.from({ length: 64 }, () => random.below(1000));
  const launches = kernels.flatMap(({ launch }, queue) =>
    launch ? [{ ...launch, queue, args: [input, new Int32Array(items), items] }] : [],
  );
  const source = [...channels, ...kernels.map(({ text }) => text)].join('\n');
  return { source, launches, memoryLatency: random.pick([20, 150, 260]) };
}
