/** How many bits each integer really has. aoc builds an operator no wider than its operands and its users need. */
import type { Instruction, Kernel, Loop, Phi, Value } from '../ir/ir.ts';
import { computeRange, type Range } from '../ir/ranges.ts';
import { bitsOf } from '../ir/storage.ts';
import { forEachStatement } from '../ir/walk.ts';
import type { KernelIndex } from './kernel-index.ts';
import { requiredGroupSize } from './kernel-kind.ts';

/** Operations whose low bits depend only on the low bits of their operands. */
const LOW_BITS_SUFFICE = new Set(['add', 'sub', 'mul', 'and', 'or', 'xor', 'sext', 'zext', 'wrap']);

function bitsFor({ min, max }: Range): number {
  return min < 0 ? Math.ceil(Math.log2(Math.max(-min, max + 1))) + 1 : Math.max(1, Math.ceil(Math.log2(max + 1)));
}

function counterRange(phi: Phi, { tripCount }: Loop): Range | null {
  const [start, next] = phi.args;
  if (!tripCount || !phi.type.startsWith('i') || start.op !== 'const') return null;
  if (next.op !== 'add' || next.args[0] !== phi || next.args[1].op !== 'const') return null;
  const ends = [Number(start.value), Number(start.value) + Number(next.args[1].value) * (tripCount - 1)];
  const wraps = ends.some((end) => Math.abs(end) >= (phi.type === 'i32' ? 2 ** 31 : 2 ** 53));
  return wraps ? null : { min: Math.min(...ends), max: Math.max(...ends) };
}

export class ValueWidths {
  readonly #ranges = new Map<Value, Range>();
  readonly #wanted = new Map<Value, number>();

  constructor(kernel: Kernel, index: KernelIndex) {
    const groupSize = requiredGroupSize(kernel);
    const values: (Value & Instruction)[] = [];
    forEachStatement(kernel.body, (statement) => {
      if (statement.op === 'loop') {
        for (const phi of statement.phis) this.#ranges.set(phi, counterRange(phi, statement) ?? this.rangeOf(phi));
      } else if (statement.op === 'work-item' && statement.query === 'local-id' && groupSize) {
        this.#ranges.set(statement, { min: 0, max: groupSize[statement.dimension] - 1 });
      } else if ('type' in statement && statement.type.startsWith('i')) {
        this.#ranges.set(statement, this.rangeOf(statement));
        values.push(statement);
      }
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

  rangeOf(value: Value): Range {
    return this.#ranges.get(value) ?? computeRange(value, (operand) => this.rangeOf(operand));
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
