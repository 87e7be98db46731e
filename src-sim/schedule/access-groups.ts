/** Static coalescing: merges the provably adjacent accesses of one block into wide ones. */
import type { Compiler } from '../device/compilers.ts';
import type { Instruction, Loop, MemoryObject } from '../ir/ir.ts';
import { storageBytes } from '../ir/storage.ts';
import { isAccess, objectsOf } from '../ir/walk.ts';
import type { Addresses } from './addresses.ts';
import { footprintOf, inSameObject, overlapInOneIteration, type Footprint } from './aliasing.ts';
import { paddedAddress } from './element-padding.ts';
import type { KernelIndex } from './kernel-index.ts';
import { constantPart, granularity, isMultipleOf } from './polynomial.ts';
import { awaitsChannel, type AccessGroup, type AccessInstruction } from './schedule.ts';

const WIDEST_GLOBAL_BYTES = 256;
const WIDEST_ON_CHIP_BYTES = 512;
/** Padding, or members that are not needed, which one access to a struct or vector spans. */
const WIDEST_HOLE_BYTES = 15;

export interface Coalescing {
  compiler: Compiler;
  index: KernelIndex;
  addresses: Addresses;
  padded: Set<MemoryObject>;
  simd: number;
}

interface Scalar extends Footprint {
  access: AccessInstruction;
  position: number;
}

/** Accesses of one kind whose addresses differ by constants, and that may still be moved together. */
interface Bucket {
  scalars: Scalar[];
  /** Byte offsets stored to since it was opened, by itself or by others. */
  stored: Set<number>;
}

function offsetsOf(scalar: Scalar): number[] {
  return Array.from({ length: scalar.high - scalar.low }, (_, byte) => scalar.low + byte);
}

function isComparable(first: Scalar, second: Scalar): boolean {
  if (first.base !== second.base) return false;
  return inSameObject(first.extent, second.extent) || (!first.access.object && !second.access.object);
}

function inOneExpression({ access: { at: one } }: Scalar, { access: { at: other } }: Scalar): boolean {
  return one.line === other.line && one.column === other.column;
}

function mayJoin(first: Scalar, next: Scalar, { index, compiler }: Coalescing): boolean {
  const [one, other] = [first.access, next.access];
  if (one.op !== other.op || one.op === 'atomic' || one.requestedLsu !== other.requestedLsu) return false;
  if (!isComparable(first, next)) return false;
  // A load that always happens can fetch its neighbour on speculation, and SIMD lanes are one instruction.
  const oneBranch =
    one.predicate === other.predicate || (one.op === 'load' && one.predicate === null) || inOneExpression(first, next);
  if (!oneBranch && !compiler.mergesAcrossBranches) return false;
  // A load cannot be made together with one whose data decides whether to make it.
  if (one.op === 'load' && other.predicate && index.mayDependOn(other.predicate, one)) return false;
  return inOneExpression(first, next) || (!one.volatile && !other.volatile);
}

/** A merged load happens at its first member, a merged store at its last. This says whether `next` forbids that. */
function closes(bucket: Bucket, next: Scalar): boolean {
  const [first] = bucket.scalars;
  if (!isComparable(first, next)) {
    return (first.access.op !== 'load' || next.access.op !== 'load') && overlapInOneIteration(first, next);
  }
  if (first.access.op === 'load' && next.access.op !== 'load') {
    for (const offset of offsetsOf(next)) bucket.stored.add(offset);
    return false;
  }
  return offsetsOf(next).some((offset) => bucket.stored.has(offset));
}

function bucketsOf(instructions: Instruction[], coalescing: Coalescing): Bucket[] {
  const { addresses, padded } = coalescing;
  const all: Bucket[] = [];
  let open: Bucket[] = [];
  for (const [position, access] of instructions.entries()) {
    if (awaitsChannel(access)) open = open.filter(({ scalars }) => scalars[0].access.op !== 'load');
    if (!isAccess(access) || access.object?.shiftRegister) continue;
    const objects = objectsOf(access);
    const offset = addresses.of(access.args[0]);
    const address = access.object && padded.has(access.object) ? paddedAddress(offset, access.object) : offset;
    const extent = { objects, address, bytes: storageBytes(access.storage) };
    const scalar: Scalar = { ...footprintOf(extent, null, [], addresses), access, position };
    // The bound keeps a block of thousands of unrelated accesses from taking quadratic time.
    open = open.filter((bucket) => !closes(bucket, scalar)).slice(-256);
    let bucket = open.find(({ scalars }) => mayJoin(scalars[0], scalar, coalescing));
    if (!bucket) {
      bucket = { scalars: [], stored: new Set() };
      all.push(bucket);
      if (access.op !== 'atomic') open.push(bucket);
    }
    bucket.scalars.push(scalar);
    if (access.op === 'store') for (const offset of offsetsOf(scalar)) bucket.stored.add(offset);
  }
  return all;
}

function isGlobal(scalar: Scalar): boolean {
  return (
    scalar.access.space === 'global' ||
    scalar.extent.objects.some(
      (object) => object.space === 'global' || (object.space === 'constant' && object.parameter !== null),
    )
  );
}

/** Global memory has LSUs for any alignment; an on-chip word must be aligned to its width. */
function widestFrom(first: Scalar, inLoop: boolean, { compiler, addresses, simd }: Coalescing): number {
  const { address, bytes: ownBytes } = first.extent;
  if (isGlobal(first)) {
    const isStream = !inLoop && addresses.strideAcrossWorkItems(address) === ownBytes * simd;
    const staysNarrow = simd > 1 && !compiler.widensNonAlignedLanes && granularity(address) % (ownBytes * simd) !== 0;
    return staysNarrow || (isStream && compiler.separatesShiftedStreams) ? ownBytes * simd : WIDEST_GLOBAL_BYTES;
  }
  let bytes = ownBytes;
  while (bytes < WIDEST_ON_CHIP_BYTES && isMultipleOf(address, bytes * 2)) bytes *= 2;
  return bytes;
}

function spansHole(before: Scalar, after: Scalar): boolean {
  const { object, op } = after.access;
  if (!object || after.low - before.high > WIDEST_HOLE_BYTES) return false;
  const elementOf = ({ low }: Scalar): number => Math.floor(low / object.elementBytes);
  return elementOf(before) === elementOf(after) && (op === 'load' || inOneExpression(before, after));
}

function adjacentRuns(bucket: Bucket, inLoop: boolean, coalescing: Coalescing): Scalar[][] {
  const runs: Scalar[][] = [];
  let end = -Infinity;
  let limit = -Infinity;
  for (const scalar of bucket.scalars.toSorted((a, b) => a.low - b.low)) {
    const previous = runs.at(-1)?.at(-1);
    if (!previous || scalar.high > limit || (scalar.low > end && !spansHole(previous, scalar))) {
      runs.push([]);
      limit = scalar.low + widestFrom(scalar, inLoop, coalescing);
    }
    runs[runs.length - 1].push(scalar);
    end = Math.max(end, scalar.high);
  }
  return runs;
}

export function groupAccesses(instructions: Instruction[], loops: Loop[], coalescing: Coalescing): AccessGroup[] {
  const placed = bucketsOf(instructions, coalescing)
    .flatMap((bucket) => adjacentRuns(bucket, loops.length > 0, coalescing))
    .map((run) => {
      const [lowest] = run;
      const inOrder = run.toSorted((a, b) => a.position - b.position);
      const group: AccessGroup = {
        op: lowest.access.op,
        members: inOrder.map(({ access, low }) => ({ access, byteOffset: low - lowest.low })),
        objects: lowest.extent.objects,
        address: lowest.extent.address,
        bytes: Math.max(...run.map(({ high }) => high)) - constantPart(lowest.extent.address),
        at: inOrder[0].access.at,
        loops,
        global: isGlobal(lowest),
      };
      return { group, position: inOrder[group.op === 'load' ? 0 : inOrder.length - 1].position };
    });
  return placed.sort((a, b) => a.position - b.position).map(({ group }) => group);
}

/** The member at which the whole group happens. */
export function anchorOf(group: AccessGroup): AccessInstruction {
  return group.members[group.op === 'load' ? 0 : group.members.length - 1].access;
}
