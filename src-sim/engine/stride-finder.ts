/** Cuts a batch of events into strides, so that all that looks at it later works by the stride and not by the event. */
import { loop, memoryAt, variable, when, type Expression } from '../codegen/staging.ts';
import { allHold, copiesOf, VECTOR_BYTES, vectorAt, VectorVariable, type Vector } from '../codegen/vectors.ts';
import type { EventBatch, StrideEnds } from '../trace/trace-layout.ts';
import type { Ring, State } from './state.ts';

/** Events that are looked at together: one vector of causes. */
const GROUP = 8;

export interface PassBatch extends EventBatch {
  stall: Float64Array;
  cause: Uint16Array;
}

type Search = (length: number, time: number, stall: number, cause: number, value: number) => void;

export class StrideFinder {
  /** Zeros, for batches that have none of their own. */
  readonly noStalls: Ring<'f64'>;
  readonly noCauses: Ring<'u16'>;
  readonly #state: State;
  readonly #ends: Ring<'i32'>;

  constructor(state: State, mostEvents: number) {
    this.#state = state;
    this.noStalls = state.ring('f64', mostEvents);
    this.noCauses = state.ring('u16', mostEvents);
    this.#ends = state.ring('i32', mostEvents);
    for (const name of ['strides', 'taggedStrides']) {
      state.routine(
        ['i32', 'i32', 'i32', 'i32', 'i32'],
        null,
        (length, time, stall, cause, value) =>
          this.#writeSearch(length, name === 'strides' ? [time] : [time, value], stall, cause),
        name,
      );
    }
  }

  /** For columns in the engine's memory. The answer lasts until the next call. */
  endsOf({ time, stall, cause, value }: PassBatch): StrideEnds {
    const { strides, taggedStrides } = this.#state.exports;
    const search = (value ? taggedStrides : strides) as Search;
    search(time.length, time.byteOffset, stall.byteOffset, cause.byteOffset, value?.byteOffset ?? 0);
    return this.#ends.view;
  }

  /** `rising` are the columns that change by the same amount throughout a stride. */
  #writeSearch(length: Expression, rising: Expression[], stalls: Expression, causes: Expression): void {
    const found = variable(0);
    const endAt = (index: Expression | number): void => {
      this.#ends.at(found).set(index);
      found.add(1);
    };
    const index = variable(2);
    const place = (column: Expression, back: number, shift = 3): Expression =>
      column.plus(index.minus(back).shiftLeft(shift));
    const number = (column: Expression, back: number): Expression => memoryAt('f64', place(column, back));
    const cause = (back: number): Expression => memoryAt('u16', place(causes, back, 1));
    const rise = (column: Expression, back: number): Expression => number(column, back).minus(number(column, back + 1));

    const skipEvenGroups = (): void => {
      const rises = rising.map((column) => new VectorVariable(copiesOf(rise(column, 1))));
      const stall = new VectorVariable(copiesOf(number(stalls, 1)));
      const causeCopies = new VectorVariable(copiesOf(cause(1).times(0x1_0001)));
      loop((uneven) => {
        when(index.plus(GROUP).above(length), uneven);
        const before = rising.map((column) => variable(place(column, 1)));
        const stallsAt = variable(place(stalls, 0));
        const comparisons: Vector[] = [vectorAt(place(causes, 0, 1)).is(causeCopies)];
        for (let offset = 0; offset < 8 * GROUP; offset += VECTOR_BYTES) {
          comparisons.push(vectorAt(stallsAt, offset).is(stall));
          for (const [column, address] of before.entries())
            comparisons.push(
              vectorAt(address, offset + 8)
                .minus(vectorAt(address, offset))
                .is(rises[column]),
            );
        }
        when(allHold(comparisons).not(), uneven);
        index.add(GROUP);
      });
    };

    endAt(1);
    loop((done) => {
      when(index.atLeast(length), done);
      skipEvenGroups();
      const groupEnd = variable(index.plus(GROUP));
      groupEnd.lowerTo(length);
      loop((looked) => {
        when(index.atLeast(groupEnd), looked);
        const differs = rising.reduce(
          (any, column) => any.or(rise(column, 0).isNot(rise(column, 1))),
          number(stalls, 0)
            .isNot(number(stalls, 1))
            .or(cause(0).isNot(cause(1))),
        );
        // Written either way, since a branch would be guessed wrong in just the streams that come here most.
        this.#ends.at(found).set(index);
        found.add(differs);
        index.add(1);
      });
    });
    when(length.above(1), () => endAt(length));
  }
}
