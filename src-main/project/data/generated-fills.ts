/** Contents that are computed rather than read: a constant, a count, random numbers. */
import { ZEROS, type Contents } from '../../../src-sim/engine/launch-plan.ts';
import type { DataLayout, ScalarName } from '../../../src-sim/ir/data-layout.ts';
import { ValueError, type Numeric } from '../expression.ts';
import { checkFits, denseScalar, packScalars, SCALARS, writeScalars } from './scalars.ts';

const ARRAYS = {
  bool: Uint8Array,
  char: Int8Array,
  uchar: Uint8Array,
  short: Int16Array,
  ushort: Uint16Array,
  int: Int32Array,
  uint: Uint32Array,
  half: Float16Array,
  float: Float32Array,
  double: Float64Array,
};

const CHUNK_LENGTH = 4096;
const CACHED_BYTES = 16_384;

/**
 * Data rather than a closure, so that one fast loop serves every fill. A value depends on its index alone, so a
 * buffer's start does not change with its length.
 */
interface Sequence {
  kind: 'iota' | 'floats' | 'integers';
  key: number;
  low: number;
  /** What one unit of 32 random bits is worth. */
  step: number;
  /** The random bits that are used. */
  mask: number;
  /** A range of integers beyond what a double holds exactly. */
  wide: { low: bigint; span: bigint } | null;
}

export function constantFill(value: Numeric, layout: DataLayout): Contents {
  const element = packScalars(new Array<Numeric>(layout.scalars.length).fill(value), layout);
  if (element.every((byte) => byte === 0)) return ZEROS;
  return (target) => {
    target.set(element.subarray(0, target.length));
    // It doubles up to a block that stays in the processor's cache.
    for (let done = element.length, block = done; done < target.length; done += block) {
      if (done <= CACHED_BYTES) block = done;
      target.copyWithin(done, 0, block);
    }
  };
}

export function iotaFill(layout: DataLayout): Contents {
  return sequenceFill(layout, () => ({ kind: 'iota', key: 0, low: 0, step: 0, mask: 0, wide: null }));
}

export function randomFill(low: Numeric, high: Numeric, seed: number, layout: DataLayout): Contents {
  if (!Number.isFinite(Number(low)) || !Number.isFinite(Number(high)) || low > high) {
    throw new ValueError(`[${low}, ${high}] is not a range from low to high`);
  }
  const key = mix(mix(seed) + 0x9e3779b9);
  return sequenceFill(layout, (type) =>
    SCALARS[type].kind === 'float'
      ? randomFloats(Number(low), Number(high), key, type)
      : randomIntegers(BigInt(checkFits(low, type)), BigInt(checkFits(high, type)), key),
  );
}

/** MurmurHash3's finaliser. */
function mix(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

function randomBits(index: number, key: number): number {
  return mix(Math.imul(index, 0x9e3779b9) ^ key);
}

function randomUnits(index: number, key: number, mask: number): number {
  return (randomBits(index, key) & mask) >>> 0;
}

function randomFloats(low: number, high: number, key: number, type: ScalarName): Sequence {
  // No more steps than the type can tell apart, or some values would round up to `high`.
  const mask = -1 << (type === 'half' ? 22 : type === 'float' ? 10 : 0);
  return { kind: 'floats', key, low, step: (high - low) / 2 ** 32, mask, wide: null };
}

function randomIntegers(low: bigint, high: bigint, key: number): Sequence {
  const span = high - low + 1n;
  const wide = span > 2 ** 32 || Math.abs(Number(low)) > 2 ** 52 ? { low, span } : null;
  return { kind: 'integers', key, low: Number(low), step: Number(span) / 2 ** 32, mask: -1, wide };
}

function numberAt({ kind, key, low, step, mask }: Sequence, index: number): number {
  if (kind === 'iota') return index;
  const above = randomUnits(index, key, mask) * step;
  return low + (kind === 'integers' ? Math.floor(above) : above);
}

function valueAt(sequence: Sequence, index: number): Numeric {
  const { wide, key } = sequence;
  if (wide === null) return numberAt(sequence, index);
  const bits = (BigInt(randomBits(index, key) >>> 0) << 32n) | BigInt(randomBits(index, mix(key + 1)) >>> 0);
  return wide.low + ((bits * wide.span) >> 64n);
}

/** As `numberAt`, with the choice made outside the loop. */
function fillChunk(chunk: Int32Array | Float32Array | Float64Array, sequence: Sequence, start: number): void {
  const { kind, key, low, step, mask } = sequence;
  const { length } = chunk;
  // Where the range's size is a power of two, scaling the random bits is a shift.
  const shift = Math.round(-Math.log2(step));
  if (kind === 'iota') for (let at = 0; at < length; at++) chunk[at] = start + at;
  else if (kind === 'floats')
    for (let at = 0; at < length; at++) chunk[at] = low + randomUnits(start + at, key, mask) * step;
  else if (shift < 32 && 2 ** -shift === step)
    for (let at = 0; at < length; at++) chunk[at] = low + (randomBits(start + at, key) >>> shift);
  else for (let at = 0; at < length; at++) chunk[at] = low + Math.floor(randomUnits(start + at, key, mask) * step);
}

/** Of few kinds, which keeps `fillChunk` fast, and copied without conversion into the commonest buffers. */
function chunkFor(type: ScalarName, length: number): Parameters<typeof fillChunk>[0] {
  if (type === 'float') return new Float32Array(length);
  return SCALARS[type].kind === 'float' ? new Float64Array(length) : new Int32Array(length);
}

function sequenceFill(layout: DataLayout, sequenceOf: (type: ScalarName) => Sequence): Contents {
  const sequences = layout.scalars.map((scalar) => sequenceOf(scalar.type));
  const dense = denseScalar(layout);
  return (target) => {
    const count = Math.floor(target.length / layout.bytes) * sequences.length;
    const slow = dense === null || dense === 'long' || dense === 'ulong' || sequences[0].wide !== null;
    if (slow || target.byteOffset % SCALARS[dense].bytes !== 0) {
      return writeScalars(target, layout, count, (index, member) => valueAt(sequences[member], index));
    }
    const array = new ARRAYS[dense](target.buffer as ArrayBuffer, target.byteOffset, count);
    const chunk = chunkFor(dense, Math.min(CHUNK_LENGTH, count));
    for (let start = 0; start < count; start += CHUNK_LENGTH) {
      fillChunk(chunk, sequences[0], start);
      array.set(chunk.subarray(0, count - start), start);
    }
  };
}
