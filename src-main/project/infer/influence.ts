/** What each input of a design steers: loop bounds, addresses, conditions. Values are followed through channels. */
import { isComparison } from '../../../src-sim/ir/fold.ts';
import type { Instruction, Kernel, MemoryObject, Statement, Value } from '../../../src-sim/ir/ir.ts';
import { forEachStatement, objectsOf } from '../../../src-sim/ir/walk.ts';
import { greatestCommonDivisor } from '../../../src-sim/schedule/polynomial.ts';

export type Use = 'bound' | 'index-limit' | 'multiplier' | 'divisor' | 'address' | 'condition';

/** A set of inputs, one bit each. */
type Inputs = bigint;

/** Differs between iterations or work-items. */
const VARYING: Inputs = 1n;
/** Came out of global memory. */
const LOADED: Inputs = 2n;
const PASSES_LIMIT = 8;

const GRANULE_LIMIT = 8192;

/** The least common multiple, unless that would force too large a size. */
export function commonGranule(a: number, b: number): number {
  const multiple = (a * b) / greatestCommonDivisor(a, b);
  return multiple <= GRANULE_LIMIT ? multiple : a;
}

export { objectsOf };

export class Influence {
  readonly #bits = new Map<string, Inputs>();
  readonly #uses: Record<Use, Inputs> = {
    bound: 0n,
    'index-limit': 0n,
    multiplier: 0n,
    divisor: 0n,
    address: 0n,
    condition: 0n,
  };
  /** What has reached each on-chip memory and each field of a channel. */
  readonly #held = new Map<MemoryObject | string, Inputs>();
  /** The inputs that are divided by each constant. */
  readonly #divided = new Map<number, Inputs>();
  #changed = true;

  constructor(kernels: Kernel[]) {
    const flows = kernels.map((kernel) => ({ kernel, inputs: new Array<Inputs>(kernel.nextId).fill(0n) }));
    for (let pass = 0; pass < PASSES_LIMIT && this.#changed; pass++) {
      this.#changed = false;
      for (const { kernel, inputs } of flows)
        forEachStatement(kernel.nestedBody ?? kernel.body, (statement) => this.#follow(kernel, inputs, statement));
    }
    for (const { kernel, inputs } of flows)
      forEachStatement(kernel.nestedBody ?? kernel.body, (statement) => this.#noteUses(inputs, statement));
  }

  /** The uses of a scalar at `byteOffset` of a value parameter or, without one, of a buffer's contents. */
  usesOf(kernel: Kernel, parameter: number, byteOffset?: number): Set<Use> {
    const bit = this.#bitOf(kernel, parameter, byteOffset);
    return new Set((Object.keys(this.#uses) as Use[]).filter((use) => this.#uses[use] & bit));
  }

  granuleOf(kernel: Kernel, parameter: number, byteOffset: number): number {
    const bit = this.#bitOf(kernel, parameter, byteOffset);
    return [...this.#divided].reduce(
      (common, [divisor, inputs]) => (inputs & bit ? commonGranule(common, divisor) : common),
      1,
    );
  }

  #bitOf(kernel: Kernel, parameter: number, byteOffset?: number): Inputs {
    const key = `${kernel.name} ${parameter} ${byteOffset}`;
    if (!this.#bits.has(key)) this.#bits.set(key, 4n << BigInt(this.#bits.size));
    return this.#bits.get(key) ?? 0n;
  }

  #hold(place: MemoryObject | string, added: Inputs): void {
    const before = this.#held.get(place) ?? 0n;
    if ((before | added) === before) return;
    this.#held.set(place, before | added);
    this.#changed = true;
  }

  #follow(kernel: Kernel, inputs: Inputs[], statement: Statement): void {
    const of = (value: Value): Inputs => inputs[value.id] ?? 0n;
    if (statement.op === 'loop') {
      for (const phi of statement.phis) {
        // A phi's next value is visited after it, so there must be a pass that finds nothing new.
        const reached = VARYING | of(phi.args[0]) | of(phi.args[1]);
        this.#changed ||= reached !== inputs[phi.id];
        inputs[phi.id] = reached;
      }
    } else if (statement.op === 'store') {
      for (const object of objectsOf(statement))
        if (object.parameter === null) this.#hold(object, of(statement.args[1]));
    } else if (statement.op === 'channel-write') {
      statement.args.forEach((value, field) => this.#hold(`${statement.channel.id} ${field}`, of(value)));
    } else {
      inputs[statement.id] = this.#inputsOf(kernel, statement, of);
    }
  }

  #inputsOf(kernel: Kernel, instruction: Instruction, of: (value: Value) => Inputs): Inputs {
    switch (instruction.op) {
      case 'argument':
        return this.#bitOf(kernel, instruction.parameter, instruction.byteOffset);
      case 'work-item':
        return instruction.query.endsWith('id') ? VARYING : 0n;
      case 'load':
      case 'atomic':
        return objectsOf(instruction).reduce(
          (all, object) =>
            all |
            (object.parameter === null
              ? (this.#held.get(object) ?? 0n)
              : LOADED | this.#bitOf(kernel, object.parameter)),
          0n,
        );
      case 'channel-field': {
        const [read] = instruction.args;
        return read.op === 'channel-read' ? (this.#held.get(`${read.channel.id} ${instruction.field}`) ?? LOADED) : 0n;
      }
      default:
        return instruction.args.reduce((all, value) => all | of(value), 0n);
    }
  }

  #noteUses(inputs: Inputs[], statement: Statement): void {
    const of = (value: Value | null): Inputs => (value && inputs[value.id]) ?? 0n;
    const uses = this.#uses;
    if (statement.op === 'loop') {
      uses.bound |= of(statement.repeat);
      uses.condition |= of(statement.guard);
      return;
    }
    const [first, second] = [of(statement.args[0] ?? null), of(statement.args[1] ?? null)];
    const both = first | second;
    const amount = statement.args[1];
    if (/^[su](div|shr)$/.test(statement.op) && amount.op === 'const' && !(first & (VARYING | LOADED))) {
      const divisor = statement.op.endsWith('div') ? Number(amount.value) : 2 ** Number(amount.value);
      if (divisor > 1 && divisor <= GRANULE_LIMIT)
        this.#divided.set(divisor, first | (this.#divided.get(divisor) ?? 0n));
    }
    if ('predicate' in statement) uses.condition |= of(statement.predicate);
    if ('candidates' in statement) uses.address |= first;
    else if (statement.op === 'select') uses.condition |= first;
    else if (/^[su](div|rem)$/.test(statement.op)) uses.divisor |= second;
    else if (statement.op === 'mul' && first && second) uses.multiplier |= both;
    else if (isComparison(statement.op) && first && second && both & VARYING && !(both & LOADED))
      uses['index-limit'] |= both;
  }
}
