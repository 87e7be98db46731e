import type { Atomic, Kernel, Load, Loop, MemoryObject, Operation, Statement, Store, Value } from './ir.ts';

export type MemoryAccess = Load | Store | Atomic;

// prettier-ignore
const OTHER_THAN_OPERATIONS: ReadonlySet<string> = new Set([
  'const', 'math', 'delay', 'argument', 'address', 'work-item', 'phi', 'load', 'store', 'atomic', 'shift', 'fill',
  'channel-read', 'channel-write', 'channel-field', 'barrier', 'fence', 'printf', 'loop',
]);

export function isOperation(node: Value | Statement): node is Operation {
  return !OTHER_THAN_OPERATIONS.has(node.op);
}

export function isAccess(statement: Statement): statement is MemoryAccess {
  return statement.op === 'load' || statement.op === 'store' || statement.op === 'atomic';
}

/** What an access may touch: its object, or the candidates where that is not known. */
export function objectsOf({ object, candidates }: MemoryAccess): MemoryObject[] {
  return object ? [object] : candidates;
}

/** Visits every statement in program order, a loop before its body. */
export function forEachStatement(
  body: Statement[],
  visit: (statement: Statement, enclosing: Loop | null) => void,
  enclosing: Loop | null = null,
): void {
  for (const statement of body) {
    visit(statement, enclosing);
    if (statement.op === 'loop') forEachStatement(statement.body, visit, statement);
  }
}

/** Whether work-items share the kernel's local memory. */
export function hasManyWorkItems({ ndrangeCall, attributes }: Kernel): boolean {
  return ndrangeCall !== null || (attributes.reqd_work_group_size ?? []).some((size) => size !== 1);
}
