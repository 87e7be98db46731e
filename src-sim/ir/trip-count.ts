/** How often `do … while (repeat)` runs, from its phis alone. */
import { foldBinary, foldUnary, normalise, type Scalar } from './fold.ts';
import type { BinaryOperator, Loop, Phi, UnaryOperator, Value } from './ir.ts';
import { splitConstant } from './simplify.ts';
import { bitsOf, isFloatType } from './storage.ts';
import { isOperation } from './walk.ts';

/** A value that is `start + step * k` in iteration k, for the first `length` iterations; after those it wraps. */
export interface Progression {
  start: bigint;
  step: bigint;
  length: number;
}

const DEEPEST_EXPRESSION = 8;
const EVALUATED_ITERATIONS = 1024;

/** Null unless the count is a constant. */
export function tripCountOf(phis: readonly Phi[], repeat: Value): number | null {
  if (repeat.op === 'const') return repeat.value ? null : 1;
  const own = new Set(phis);
  return solveComparison(own, repeat) ?? solveRelative(own, repeat) ?? countByEvaluation(own, repeat);
}

/** The same, but null too where the count holds only unless a sum with a run-time value wraps. */
export function provenTripCount({ phis, repeat }: Loop): number | null {
  const own = new Set(phis);
  return solveComparison(own, repeat) ?? countByEvaluation(own, repeat);
}

/** A constant that the count cannot exceed, as for `i < 8 && i < n`. */
export function tripBoundOf(phis: readonly Phi[], repeat: Value, depth = DEEPEST_EXPRESSION): number | null {
  const exact = tripCountOf(phis, repeat);
  if (exact !== null || repeat.op !== 'and' || depth === 0) return exact;
  const bound = Math.min(...repeat.args.map((part) => tripBoundOf(phis, part, depth - 1) ?? Infinity));
  return bound === Infinity ? null : bound;
}

export function progressionOf(phis: ReadonlySet<Phi>, value: Value): Progression | null {
  return follow(value, DEEPEST_EXPRESSION, (phi) => {
    const [first, next] = phi.args;
    if (!phis.has(phi) || first.op !== 'const') return null;
    const start = BigInt(first.value);
    const probe = follow(next, DEEPEST_EXPRESSION, (other) => (other === phi ? { start, step: 1n, length: 1 } : null));
    if (probe?.step !== 1n) return null;
    const guess = { start, step: probe.start - start, length: Infinity };
    return { ...guess, length: follow(next, DEEPEST_EXPRESSION, () => guess)!.length + 1 };
  });
}

function follow(value: Value, depth: number, ofPhi: (phi: Phi) => Progression | null): Progression | null {
  if (isFloatType(value.type) || depth === 0) return null;
  if (value.op === 'const') return { start: BigInt(value.value), step: 0n, length: Infinity };
  if (value.op === 'phi') return ofPhi(value);
  const operand = (node: Value): Progression | null => follow(node, depth - 1, ofPhi);
  const signed = (progression: Progression | null, bits = bitsOf(value.type)): Progression | null =>
    within(progression, -(1n << BigInt(bits - 1)), (1n << BigInt(bits - 1)) - 1n);
  const [x, y] = value.args;
  const constant = y?.op === 'const' && !isFloatType(y.type) ? BigInt(y.value) : null;
  switch (value.op) {
    case 'sext':
    case 'wrap':
      return signed(operand(x));
    case 'zext':
      return within(operand(x), 0n, 1n << 31n);
    case 'and':
      return constant !== null && (constant & (constant + 1n)) === 0n ? within(operand(x), 0n, constant) : null;
    case 'sshr':
      if (constant === null || x.op !== 'shl' || x.args[1] !== y) return null;
      return signed(operand(x.args[0]), bitsOf(value.type) - Number(constant));
    case 'shl':
    case 'mul': {
      const a = operand(x);
      if (!a || constant === null) return null;
      const factor = value.op === 'shl' ? 1n << constant : constant;
      return signed({ start: a.start * factor, step: a.step * factor, length: a.length });
    }
    case 'add':
    case 'sub': {
      const [a, b] = [operand(x), operand(y)];
      if (!a || !b) return null;
      const sign = value.op === 'add' ? 1n : -1n;
      return signed({
        start: a.start + sign * b.start,
        step: a.step + sign * b.step,
        length: Math.min(a.length, b.length),
      });
    }
    default:
      return null;
  }
}

function within(progression: Progression | null, least: bigint, greatest: bigint): Progression | null {
  if (!progression) return null;
  const { start, step, length } = progression;
  if (start < least || start > greatest) return { start, step, length: 0 };
  if (step === 0n) return progression;
  return { start, step, length: Math.min(length, Number(((step > 0n ? greatest : least) - start) / step) + 1) };
}

/** The count of a loop that repeats while `left op right`, where `left - right` is `gap + step * k`. */
function tripsUntilFailure(op: string, gap: bigint, step: bigint): number | null {
  if (op === 'ne')
    return gap === 0n ? 1 : step !== 0n && gap % step === 0n && gap / step < 0n ? Number(-gap / step) + 1 : null;
  const room = op === 'slt' || op === 'ult' ? -gap : 1n - gap;
  return room <= 0n ? 1 : step > 0n ? Number((room + step - 1n) / step) + 1 : null;
}

function isOrdering(repeat: Value): repeat is Exclude<Value, { op: 'const' }> {
  return ['slt', 'sle', 'ult', 'ule', 'ne'].includes(repeat.op);
}

function solveComparison(phis: ReadonlySet<Phi>, repeat: Value): number | null {
  if (!isOrdering(repeat)) return null;
  const [left, right] = repeat.args
    .map((side) => progressionOf(phis, side))
    .map((side) => (repeat.op[0] === 'u' ? within(side, 0n, 1n << 63n) : side));
  if (!left || !right) return null;
  const trips = tripsUntilFailure(repeat.op, left.start - right.start, left.step - right.step);
  return trips !== null && trips <= Math.min(left.length, right.length, Number.MAX_SAFE_INTEGER) ? trips : null;
}

/** `for (i = base; i < base + 4; i++)`. */
function solveRelative(phis: ReadonlySet<Phi>, repeat: Value): number | null {
  if (!isOrdering(repeat) || isFloatType(repeat.args[0].type)) return null;
  const parts = (value: Value): [Value, bigint] => {
    const split = splitConstant(value);
    return split ? [split[0], BigInt(split[1].value)] : [value, 0n];
  };
  const [left, right] = repeat.args.map((side) => {
    const [base, offset] = parts(side);
    if (base.op !== 'phi' || !phis.has(base)) return { base, offset, step: 0n };
    const [[origin, lead], [previous, step]] = base.args.map(parts);
    return previous === base ? { base: origin, offset: offset + lead, step } : null;
  });
  if (!left || !right || left.base !== right.base) return null;
  return tripsUntilFailure(repeat.op, left.offset - right.offset, left.step - right.step);
}

/** For counters that double, halve or are floats. */
function countByEvaluation(phis: ReadonlySet<Phi>, repeat: Value): number | null {
  let state = new Map<Phi, Scalar>();
  let budget = 64;
  const isClosed = (value: Value): boolean => {
    if (value.op === 'const' || (value.op === 'phi' && state.has(value))) return true;
    if (budget-- <= 0) return false;
    if (value.op !== 'phi') return isOperation(value) && value.args.every(isClosed);
    const [first, next] = value.args;
    if (!phis.has(value) || first.op !== 'const') return false;
    state.set(value, first.value);
    return isClosed(next);
  };
  if (!isClosed(repeat)) return null;
  const evaluate = (value: Value): Scalar => {
    if (value.op === 'const') return value.value;
    if (value.op === 'phi') return state.get(value)!;
    const [a, b, c] = value.args.map(evaluate);
    if (value.op === 'select') return a ? b : c;
    const from = value.args[0].type;
    const result =
      value.args.length === 1
        ? foldUnary(value.op as UnaryOperator, from, value.type, a)
        : foldBinary(value.op as BinaryOperator, from, a, b);
    return normalise(value.type, result ?? NaN);
  };
  for (let trips = 1; trips <= EVALUATED_ITERATIONS; trips++) {
    if (!evaluate(repeat)) return trips;
    state = new Map([...state.keys()].map((phi) => [phi, evaluate(phi.args[1])]));
  }
  return null;
}
