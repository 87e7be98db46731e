/** Compiles and runs a source text in this process. */
import { compileProgram } from '../../src-sim/compile.ts';
import { resolveTarget } from '../../src-sim/device/target.ts';
import { simulate } from '../../src-sim/engine/simulate.ts';
import { analysisOf } from '../../src-sim/report/analysis.ts';
import { scheduleDesign } from '../../src-sim/schedule/design.ts';
import { requiredGroupSize } from '../../src-sim/schedule/kernel-kind.ts';
import { transformOptionsOf } from '../../src-sim/transform/options.ts';

// prettier-ignore
const SCALAR_ARRAYS = {
  bool: Uint8Array, char: Int8Array, uchar: Uint8Array, short: Int16Array, ushort: Uint16Array, int: Int32Array,
  uint: Uint32Array, long: BigInt64Array, ulong: BigUint64Array, half: Float16Array, float: Float32Array,
  double: Float64Array,
};

/** Options: board, sdk, flags, fmaxMHz, defines, depths, padChannels, functionModels, and files (name → text). */
export function buildDesign(source, options = {}) {
  const texts = { 'test.cl': source, ...options.files };
  const { target } = resolveTarget({ flags: [], ...options });
  const { program, findings } = compileProgram(
    { read: (path) => texts[path] ?? null, list: () => Object.keys(texts) },
    {
      sources: ['test.cl'],
      defines: options.defines ?? {},
      includeDirs: [],
      predefined: target.predefined,
      functionModels: options.functionModels ?? {},
      transforms: transformOptionsOf(target),
    },
  );
  if (!program) throw new Error(findings.map(({ line, message }) => `${line}: ${message}`).join('\n'));
  const design = scheduleDesign(program, target, { depths: {}, padChannels: false, ...options });
  return { design, findings, analysis: analysisOf(design, findings) };
}

function bytesOf(view) {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

function valueBytes(layout, value) {
  const bytes = new Uint8Array(layout.bytes);
  for (const [position, number] of [value].flat().entries()) {
    const { type, byteOffset } = layout.scalars[position];
    bytes.set(bytesOf(SCALAR_ARRAYS[type].of(type.endsWith('long') ? BigInt(number) : Number(number))), byteOffset);
  }
  return bytes;
}

function planOf(design, steps, arrays) {
  const triple = (sizes, rest) => [0, 1, 2].map((dimension) => sizes?.[dimension] ?? rest);
  return steps.map((step) => {
    if (!step.kernel) return step.steps ? { ...step, steps: planOf(design, step.steps, arrays) } : step;
    const kernel = design.program.kernels.find(({ name }) => name === step.kernel);
    const given = [...(step.args ?? [])];
    const args = kernel.parameters.map(({ kind, layout }) => {
      const argument = kind === 'pipe' ? null : given.shift();
      if (argument === null) return { kind: 'none' };
      if (kind === 'local') return { kind: 'local', bytes: argument.local };
      if (kind === 'value')
        return { kind, bytes: ArrayBuffer.isView(argument) ? bytesOf(argument) : valueBytes(layout, argument) };
      if (!arrays.includes(argument)) arrays.push(argument);
      return { kind: 'buffer', buffer: arrays.indexOf(argument) };
    });
    return {
      kind: 'launch',
      kernel: step.kernel,
      queue: step.queue ?? 0,
      args,
      dimensions: step.global?.length ?? 1,
      global: triple(step.global, 1),
      local: step.local ? triple(step.local, 1) : requiredGroupSize(kernel),
      offset: triple(step.offset, 0),
      background: step.background,
    };
  });
}

/**
 * A step is `{ kernel, args, global, local, offset, queue }` or a planned step such as `{ kind: 'finish' }`. A typed
 * array among the args is a buffer, and gets its final contents back. Options: sink, maxCycles, fixedMemoryLatency,
 * tokenByToken, onProgress, ioInputs, and banks (array → bank).
 */
export function runDesign({ design, findings = [] }, steps, options = {}) {
  const arrays = [];
  const planned = planOf(design, steps, arrays);
  const buffers = arrays.map((array, index) => ({
    name: `b${index}`,
    bytes: array.byteLength,
    bank: options.banks?.get(array) ?? null,
    fill: (target) => target.set(bytesOf(array)),
  }));
  const plan = { buffers, steps: planned, ioInputs: options.ioInputs ?? new Map() };
  const result = simulate(design, plan, { maxCycles: 1e9, sink: null, ...options }, findings);
  for (const [index, contents] of result.buffers.entries()) bytesOf(arrays[index]).set(contents);
  return { ...result.profile, ioOutputs: result.ioOutputs };
}

/** Gives the profile. Takes the options of both `buildDesign` and `runDesign`. */
export function runKernels(source, steps, options = {}) {
  return runDesign(buildDesign(source, options), steps, options);
}

/** A sink that keeps every event. */
export class KeptTrace {
  begin(layout) {
    this.layout = layout;
    this.streams = layout.streams.map(() => ({ time: [], value: [], stall: [], cause: [] }));
  }

  append(stream, events) {
    for (const [column, values] of Object.entries(events)) if (values) this.streams[stream][column].push(...values);
  }

  end(cycles, openStalls) {
    this.cycles = cycles;
    this.openStalls = openStalls;
  }

  /** The events at the entry of the loop at a line, or of a kernel's body. */
  entry(lineOrKernel) {
    const { regions, units } = this.layout;
    const region = regions.find(({ kind, line, unit }) => (kind === 'loop' ? line : units[unit].name) === lineOrKernel);
    return this.streams[region.marks[0].stream];
  }
}
