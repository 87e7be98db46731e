/** Which accesses and synchronisations may touch which objects. */
import type { MemoryObject, Statement, Value } from '../ir/ir.ts';
import { splitConstant } from '../ir/simplify.ts';
import { isAccess, objectsOf } from '../ir/walk.ts';

/** The host may pass one buffer for two parameters, unless either is `restrict`. */
export function mayBeShared(object: MemoryObject): boolean {
  return object.space === 'global' && !object.restrict;
}

/** An offset as a variable part, or null, and a constant. */
export function splitOffset(offset: Value): [Value | null, number] {
  const [base, constant] = offset.op === 'const' ? [null, offset] : (splitConstant(offset) ?? [offset, null]);
  return [base, Number(constant?.value ?? 0)];
}

/** A set of objects. */
export class Footprint {
  readonly objects = new Set<MemoryObject>();
  /** All that `mayBeShared`. */
  shared = false;
  global = false;
  local = false;

  add(object: MemoryObject): void {
    this.objects.add(object);
    this.shared ||= mayBeShared(object);
  }

  has(object: MemoryObject): boolean {
    if (this.objects.has(object) || (this.shared && mayBeShared(object))) return true;
    return (this.global && object.space === 'global') || (this.local && object.space === 'local');
  }
}

/** Adds what a statement may read and write. Where it lets other work-items or kernels in, what they may. */
export function addFootprints(statement: Statement, reads: Footprint, writes: Footprint): void {
  if (isAccess(statement)) {
    // A pointer from outside the kernel may lead to any buffer.
    if (!statement.object && statement.space === 'global') reads.shared = writes.shared = true;
    for (const object of objectsOf(statement)) {
      if (statement.op !== 'store') reads.add(object);
      if (statement.op !== 'load') writes.add(object);
    }
  }
  switch (statement.op) {
    case 'shift':
    case 'fill':
      reads.add(statement.object);
      writes.add(statement.object);
      return;
    case 'atomic':
    case 'barrier':
    case 'fence':
      reads.global = reads.local = writes.global = writes.local = true;
      return;
    case 'channel-read':
    case 'channel-write':
      reads.global = writes.shared = true;
  }
}
