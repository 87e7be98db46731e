/** How many bits each integer really has. aoc builds an operator no wider than its operands and its users need. */
import type { Instruction, Kernel, Value } from '../ir/ir.ts';
import { rangesIn } from '../ir/kernel-ranges.ts';
import type { Range } from '../ir/ranges.ts';
import { bitsOf } from '../ir/storage.ts';
import { forEachStatement } from '../ir/walk.ts';
import type { KernelIndex } from './kernel-index.ts';
import { requiredGroupSize } from './kernel-kind.ts';

/** Operations whose low bits depend only on the low bits of their operands. */
const LOW_BITS_SUFFICE = new Set(['add', 'sub', 'mul', 'and', 'or', 'xor', 'sext', 'zext', 'wrap']);

function bitsFor({ min, max }: Range): number {
  return min < 0 ? Math.ceil(Math.log2(Math.max(-min, max + 1))) + 1 : Math.max(1, Math.ceil(Math.log2(max + 1)));
}

export class ValueWidths {
  readonly rangeOf: (value: Value) => Range;
  readonly #wanted = new Map<Value, number>();

  constructor(kernel: Kernel, index: KernelIndex) {
    this.rangeOf = rangesIn(kernel, requiredGroupSize(kernel), ({ tripCount }) => tripCount);
    const values: (Value & Instruction)[] = [];
    forEachStatement(kernel.body, (statement) => {
      if ('type' in statement && statement.type.startsWith('i')) values.push(statement);
    });
    for (const value of values.reverse()) {
      const wanted = index.usersOf(value).reduce((most, user) => {
        if (user.op === 'loop' || !LOW_BITS_SUFFICE.has(user.op)) return Infinity;
        const result = user as Value;
        const mask = user.op === 'and' && user.args[1].op === 'const' ? this.bitsOf(user.args[1]) : Infinity;
        const kept = mask < Infinity && this.rangeOf(user.args[1]).min >= 0 ? mask : bitsOf(result.type);
        return Math.max(most, Math.min(kept, this.#wanted.get(result) ?? Infinity));
      }, 1);
      this.#wanted.set(value, wanted);
    }
  }

  /** Those that can be set, and that some user looks at. */
  bitsOf(value: Value): number {
    return Math.min(bitsOf(value.type), bitsFor(this.rangeOf(value)), this.#wanted.get(value) ?? Infinity);
  }

  /** The widths of an operator's two inputs, the wider first. */
  operandBits(operation: Value & Instruction): [number, number] {
    const most = LOW_BITS_SUFFICE.has(operation.op) ? (this.#wanted.get(operation) ?? Infinity) : Infinity;
    const [left, right = left] = operation.args.map((operand) => Math.min(most, this.bitsOf(operand)));
    return [Math.max(left, right), Math.min(left, right)];
  }
}
