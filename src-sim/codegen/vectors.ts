/** Adds WebAssembly's 128-bit vectors to the language of staging.ts. */
import { currentCode, Expression } from './staging.ts';
import type { Code } from './wasm-code.ts';
import type { VectorOperator } from './wasm-opcodes.ts';

export const VECTOR_BYTES = 16;

/** Two f64s, or plain bits. A comparison gives ones where it holds. */
export class Vector {
  readonly emit: (code: Code) => unknown;

  constructor(emit: (code: Code) => unknown) {
    this.emit = emit;
  }

  plus(other: Vector): Vector {
    return this.#apply('f64x2.add', other);
  }

  minus(other: Vector): Vector {
    return this.#apply('f64x2.sub', other);
  }

  /** Bit for bit. */
  is(other: Vector): Vector {
    return this.#apply('i32x4.eq', other);
  }

  atMost(other: Vector): Vector {
    return this.#apply('f64x2.le', other);
  }

  and(other: Vector): Vector {
    return this.#apply('v128.and', other);
  }

  #apply(operator: VectorOperator, other: Vector): Vector {
    return new Vector((code) => {
      this.emit(code);
      other.emit(code);
      code.vector(operator);
    });
  }
}

export class VectorVariable extends Vector {
  readonly #local: number;

  /** Evaluates `initial` here and now. */
  constructor(initial: Vector) {
    const local = currentCode().newLocal('v128');
    super((code) => code.get(local));
    this.#local = local;
    this.set(initial);
  }

  set(value: Vector): void {
    value.emit(currentCode());
    currentCode().set(this.#local);
  }
}

/** Two of an f64, or four of an i32. */
export function copiesOf(value: Expression): Vector {
  return new Vector((code) => {
    value.emit(code);
    code.vector(value.type === 'f64' ? 'f64x2.splat' : 'i32x4.splat');
  });
}

export function pairOf(first: Expression, second: Expression): Vector {
  return new Vector((code) => {
    copiesOf(first).emit(code);
    second.emit(code);
    code.vector('f64x2.replace_lane', 1);
  });
}

export function vectorAt(address: Expression, offset = 0): Vector {
  return new Vector((code) => {
    address.emit(code);
    code.vector('v128.load', 0, offset);
  });
}

export function storeVector(address: Expression, offset: number, value: Vector): void {
  const code = currentCode();
  address.emit(code);
  value.emit(code);
  code.vector('v128.store', 0, offset);
}

export function allHold(comparisons: Vector[]): Expression {
  return new Expression('i32', (code) => {
    comparisons.reduce((all, comparison) => all.and(comparison)).emit(code);
    code.vector('i32x4.all_true');
  });
}
