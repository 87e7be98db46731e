/** Fills and searches ranges of rings, a vector at a time. No range may wrap; `Ring.roomFrom` gives the longest. */
// prettier-ignore
import {
  call, loop, memoryAt, resultOf, variable, when, type Expression, type Jump, type Place,
} from '../codegen/staging.ts';
import { allHold, copiesOf, pairOf, storeVector, VECTOR_BYTES, vectorAt, VectorVariable } from '../codegen/vectors.ts';
import type { Vector } from '../codegen/vectors.ts';
import type { Callee } from '../codegen/wasm-code.ts';
import type { Ring, State } from './state.ts';

/** `first`, `first + step`, … */
export interface Progression {
  first: Expression;
  step: Expression;
}

const OFFSETS = [0, 1, 2, 3].map((vector) => vector * VECTOR_BYTES);
const ROUND_BYTES = OFFSETS.length * VECTOR_BYTES;

/** Takes `address` towards `end`, `bytes` at a time. `visit` may stop it. */
function walk(address: Place, end: Expression, bytes: number, visit: (stop: Jump) => void): void {
  loop((stop) => {
    when(end.minus(address).below(bytes), stop);
    visit(stop);
    address.add(bytes);
  });
}

function walkProgression(
  [address, end, first, step]: Place[],
  visitRound: (terms: Vector[], stop: Jump) => void,
  visitOne: (term: Expression, stop: Jump) => void,
): void {
  const terms = OFFSETS.map(
    (offset) => new VectorVariable(pairOf(first.plus(step.times(offset / 8)), first.plus(step.times(offset / 8 + 1)))),
  );
  const roundStep = variable(step.times(ROUND_BYTES / 8));
  const roundSteps = new VectorVariable(copiesOf(roundStep));
  walk(address, end, ROUND_BYTES, (stop) => {
    visitRound(terms, stop);
    for (const term of terms) term.set(term.plus(roundSteps));
    first.add(roundStep);
  });
  walk(address, end, 8, (stop) => {
    visitOne(first, stop);
    first.add(step);
  });
}

function writeFill(address: Place, end: Expression, word: Expression): void {
  const words = new VectorVariable(copiesOf(word));
  walk(address, end, ROUND_BYTES, () => OFFSETS.forEach((offset) => storeVector(address, offset, words)));
  walk(address, end, VECTOR_BYTES, () => storeVector(address, 0, words));
  walk(address, end, 4, () => memoryAt('i32', address).set(word));
}

function writeProgression(...args: Place[]): void {
  const [address] = args;
  walkProgression(
    args,
    (terms) => OFFSETS.forEach((offset, vector) => storeVector(address, offset, terms[vector])),
    (term) => memoryAt('f64', address).set(term),
  );
}

/** Searches give the address at which they stopped. */
function writeProgressionSearch(test: 'is' | 'atMost', args: Place[]): Expression {
  const [address] = args;
  walkProgression(
    args,
    (terms, stop) =>
      when(allHold(OFFSETS.map((offset, vector) => vectorAt(address, offset)[test](terms[vector]))).not(), stop),
    (term, stop) => when(memoryAt('f64', address)[test](term).not(), stop),
  );
  return address;
}

function writeWordSearch(address: Place, end: Expression, word: Expression): Expression {
  const words = new VectorVariable(copiesOf(word));
  const differs = allHold(OFFSETS.map((offset) => vectorAt(address, offset).is(words))).not();
  walk(address, end, ROUND_BYTES, (stop) => when(differs, stop));
  walk(address, end, 4, (stop) => when(memoryAt('i32', address).isNot(word), stop));
  return address;
}

type AnyRing = Ring<'f64'> | Ring<'i32'>;

export class RingRanges {
  readonly #fill: Callee;
  readonly #progression: Callee;
  readonly #searches: Record<'is' | 'atMost' | 'word', Callee>;

  constructor(state: State) {
    const search = (test: 'is' | 'atMost'): Callee =>
      state.routine(['i32', 'i32', 'f64', 'f64'], 'i32', (...args) => writeProgressionSearch(test, args));
    this.#fill = state.routine(['i32', 'i32', 'i32'], null, writeFill);
    this.#progression = state.routine(['i32', 'i32', 'f64', 'f64'], null, writeProgression);
    this.#searches = {
      is: search('is'),
      atMost: search('atMost'),
      word: state.routine(['i32', 'i32', 'i32'], 'i32', writeWordSearch),
    };
  }

  fill(ring: Ring<'i32'>, from: Expression, count: Expression, value: Expression): void {
    call(this.#fill, ...ring.range(from, count), value);
  }

  fillEvenly(ring: Ring<'f64'>, from: Expression, count: Expression, { first, step }: Progression): void {
    call(this.#progression, ...ring.range(from, count), first, step);
  }

  /** Lowers `count` to the items in a row that are, or are at most, the progression's terms. */
  keepWhile(
    ring: Ring<'f64'>,
    from: Expression,
    count: Place,
    test: 'is' | 'atMost',
    { first, step }: Progression,
  ): void {
    this.#keep(ring, from, count, this.#searches[test], first, step);
  }

  /** Lowers `count` to the items in a row that are `value`. */
  keepEqual(ring: Ring<'i32'>, from: Expression, count: Place, value: Expression): void {
    this.#keep(ring, from, count, this.#searches.word, value);
  }

  #keep(ring: AnyRing, from: Expression, count: Place, search: Callee, ...args: Expression[]): void {
    count.lowerTo(ring.roomFrom(from));
    const [start, end] = ring.range(from, count);
    count.set(
      resultOf('i32', search, start, end, ...args)
        .minus(start)
        .shiftRight(ring.shift),
    );
  }
}
