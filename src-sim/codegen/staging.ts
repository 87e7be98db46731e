/**
 * A small language for writing WebAssembly in TypeScript. An `Expression` describes a computation; the statements
 * here (`when`, `loop`, `place.set`, …) append to the routine being defined. Plain TypeScript around them runs once,
 * while the code is generated, so whatever is known of a design by then costs nothing in the run.
 */
import type { StorageType } from '../ir/ir.ts';
import type { Callee, Code } from './wasm-code.ts';
import type { WasmFunction } from './wasm-module.ts';
import type { Operator } from './wasm-opcodes.ts';

/** Counts and tokens are i32 and wrap; times are f64, which is exact far beyond any run. */
export type NumberType = 'i32' | 'f64';
export type Operand = Expression | number;
/** Appends a jump out of the enclosing construct. */
export type Jump = () => void;

let defining: { code: Code; depth: number } | null = null;

function current(): NonNullable<typeof defining> {
  if (!defining) throw new Error('a staged statement stands outside any routine');
  return defining;
}

export function currentCode(): Code {
  return current().code;
}

function push(operand: Operand, type: NumberType): Code {
  const { code } = current();
  if (typeof operand === 'number') return code.constant(type, operand);
  operand.emit(code);
  return operand.type === type ? code : code.convert(type === 'f64' ? 'stof' : 'ftos', operand.type, type);
}

export class Expression {
  readonly type: NumberType;
  readonly emit: (code: Code) => unknown;

  constructor(type: NumberType, emit: (code: Code) => unknown) {
    this.type = type;
    this.emit = emit;
  }

  plus(other: Operand): Expression {
    return other === 0 ? this : this.#apply('add', other, this.type);
  }

  minus(other: Operand): Expression {
    return other === 0 ? this : this.#apply('sub', other, this.type);
  }

  times(other: Operand): Expression {
    return this.#apply('mul', other, this.type);
  }

  dividedBy(other: Operand): Expression {
    return this.#apply('fdiv', other, 'f64');
  }

  /** Of an i32 without a sign. */
  modulo(divisor: number): Expression {
    return this.#apply('urem', divisor, 'i32');
  }

  floor(): Expression {
    return this.#then('f64', (code) => code.op('floor', 'f64'));
  }

  ceil(): Expression {
    return this.#then('f64', (code) => code.op('ceil', 'f64'));
  }

  abs(): Expression {
    return this.#then('f64', (code) => code.op('fabs', 'f64'));
  }

  /** An i32, taken to have no sign, as an f64. */
  unsigned(): Expression {
    return this.#then('f64', (code) => code.convert('utof', 'i32', 'f64'));
  }

  /** A whole f64 from 0 on, modulo 2^32. Adding 2^52 moves it into the lowest bits, far quicker than a conversion. */
  lowBits(): Expression {
    return this.plus(2 ** 52).#then('i32', (code) =>
      code.convert('bitcast', 'f64', 'i64').convert('wrap', 'i64', 'i32'),
    );
  }

  /** Bit by bit, which for conditions is also logical. Both sides are always evaluated. */
  and(other: Operand): Expression {
    return this.#apply('and', other, 'i32');
  }

  or(other: Operand): Expression {
    return this.#apply('or', other, 'i32');
  }

  shiftLeft(bits: number): Expression {
    return this.#apply('shl', bits, 'i32');
  }

  shiftRight(bits: number): Expression {
    return this.#apply('ushr', bits, 'i32');
  }

  not(): Expression {
    return this.is(0);
  }

  is(other: Operand): Expression {
    return this.#apply('eq', other, 'i32');
  }

  isNot(other: Operand): Expression {
    return this.#apply('ne', other, 'i32');
  }

  below(other: Operand): Expression {
    return this.#apply(this.type === 'i32' ? 'slt' : 'flt', other, 'i32');
  }

  atMost(other: Operand): Expression {
    return this.#apply(this.type === 'i32' ? 'sle' : 'fle', other, 'i32');
  }

  above(other: Operand): Expression {
    return this.#apply(this.type === 'i32' ? 'sgt' : 'fgt', other, 'i32');
  }

  atLeast(other: Operand): Expression {
    return this.#apply(this.type === 'i32' ? 'sge' : 'fge', other, 'i32');
  }

  /** Whether an i32 lies from 0 to `limit`. */
  isWithin(limit: Operand): Expression {
    return this.#apply('ule', limit, 'i32');
  }

  /** For counts, which may have wrapped. */
  isAheadOf(other: Operand): Expression {
    return this.minus(other).above(0);
  }

  max(other: Operand): Expression {
    return new Expression(this.type, (code) => {
      const larger = variable(this);
      larger.raiseTo(other);
      larger.emit(code);
    });
  }

  #then(result: NumberType, operate: (code: Code) => unknown): Expression {
    return new Expression(result, (code) => {
      this.emit(code);
      operate(code);
    });
  }

  #apply(operator: Operator, other: Operand, result: NumberType): Expression {
    return new Expression(result, (code) => {
      this.emit(code);
      push(other, this.type).op(operator, this.type);
    });
  }
}

/** A variable, or a place in memory. */
export class Place extends Expression {
  readonly set: (value: Operand) => void;

  constructor(type: NumberType, emit: (code: Code) => unknown, set: (value: Operand) => void) {
    super(type, emit);
    this.set = set;
  }

  add(amount: Operand): void {
    this.set(this.plus(amount));
  }

  raiseTo(least: Operand): void {
    const rival = variable(least, this.type);
    when(rival.above(this), () => this.set(rival));
  }

  lowerTo(most: Operand): void {
    const rival = variable(most, this.type);
    when(rival.below(this), () => this.set(rival));
  }
}

export function literal(value: number, type: NumberType = 'i32'): Expression {
  return new Expression(type, (code) => code.constant(type, value));
}

function local(index: number, type: NumberType): Place {
  return new Place(
    type,
    (code) => code.get(index),
    (value) => push(value, type).set(index),
  );
}

/** Evaluates `initial` here and now. */
export function variable(initial: Operand, type = typeof initial === 'number' ? 'i32' : initial.type): Place {
  const place = local(current().code.newLocal(type), type);
  place.set(initial);
  return place;
}

/** How to read and write memory at `base` + `offset`: the arguments of a `Place`. */
export function memoryAccess(storage: StorageType, base: Operand, offset: number): ConstructorParameters<typeof Place> {
  const type = storage === 'f64' ? 'f64' : 'i32';
  const set = (value: Operand): void => {
    push(base, 'i32');
    push(value, type).store(storage, offset);
  };
  return [type, () => push(base, 'i32').load(storage, offset), set];
}

export function memoryAt(storage: StorageType, base: Operand, offset = 0): Place {
  return new Place(...memoryAccess(storage, base, offset));
}

function nested(body: () => unknown): () => void {
  return () => {
    current().depth++;
    body();
    current().depth--;
  };
}

function jumpToHere(): Jump {
  const { depth } = current();
  return () => void current().code.jump(current().depth - depth);
}

export function when(condition: Expression, then: () => unknown, otherwise?: () => unknown): void {
  push(condition, 'i32').when(nested(then), otherwise && nested(otherwise));
}

/** Runs `body` once; it may leave early. */
export function block(body: (leave: Jump) => unknown): void {
  current().code.block(nested(() => body(jumpToHere())));
}

/** Runs `body` until it leaves. */
export function loop(body: (leave: Jump) => unknown): void {
  block((leave) => {
    const round = (): void => {
      body(leave);
      current().code.jump(0);
    };
    current().code.loop(nested(round));
  });
}

/** Runs `body` with 0, 1, … up to but not including `count`. */
export function repeat(count: Operand, body: (index: Expression) => unknown): void {
  const index = variable(0);
  loop((leave) => {
    when(index.atLeast(count), leave);
    body(index);
    index.add(1);
  });
}

/** Runs one of the cases. `index` must name one. */
export function branch(index: Expression, cases: (() => unknown)[]): void {
  // Halving keeps the nesting shallow however many cases there are.
  const MOST_IN_A_TABLE = 128;
  if (cases.length > MOST_IN_A_TABLE) {
    const half = cases.length >> 1;
    const upper = (): void => branch(variable(index.minus(half)), cases.slice(half));
    return when(index.below(half), () => branch(index, cases.slice(0, half)), upper);
  }
  const open = (count: number, done: Jump): void => {
    if (count === 0) return void push(index, 'i32').jumpBy(cases.length);
    block(() => open(count - 1, done));
    cases[count - 1]();
    done();
  };
  if (cases.length > 0) block((done) => open(cases.length, done));
}

export function call(callee: Callee, ...args: Expression[]): void {
  for (const argument of args) push(argument, argument.type);
  current().code.call(callee);
}

export function resultOf(type: NumberType, callee: Callee, ...args: Expression[]): Expression {
  return new Expression(type, () => call(callee, ...args));
}

/** Writes a function's body. What `body` returns is the function's result. */
export function define(
  target: WasmFunction,
  parameters: NumberType[],
  body: (...args: Place[]) => Expression | void,
): void {
  defining = { code: target.code, depth: 0 };
  try {
    const result = body(...parameters.map((type, index) => local(index, type)));
    if (result) result.emit(target.code);
  } finally {
    defining = null;
  }
}
