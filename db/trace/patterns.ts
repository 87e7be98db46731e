/** The encoder's inner loops. V8 runs them much faster one column at a time than as a single loop. */
import type { EventBatch, StrideEnds } from '../../src-sim/trace/trace-layout.ts';
import { MAX_PERIOD } from './stride-format.ts';

/** Fewer rounds are quicker to write out. */
const MIN_ROUNDS = 16;

export interface Columns {
  times: Float64Array;
  values: Float64Array;
  stalls: Float64Array;
  causes: Uint16Array;
}

let zeroNumbers = new Float64Array(0);
let zeroCauses = new Uint16Array(0);

export function columnsOf({ time, value, stall, cause }: EventBatch): Columns {
  if (zeroNumbers.length < time.length) {
    zeroNumbers = new Float64Array(time.length);
    zeroCauses = new Uint16Array(time.length);
  }
  return { times: time, values: value ?? zeroNumbers, stalls: stall ?? zeroNumbers, causes: cause ?? zeroCauses };
}

export function strideEndsOf(events: EventBatch): StrideEnds {
  const { length } = events.time;
  const columns = columnsOf(events);
  const ends = new Int32Array(length + 1).fill(1, 0, 1);
  // How far each column is known to go on as it does at `index`.
  let timesEnd = 0;
  let valuesEnd = events.value ? 0 : length;
  let stallsEnd = events.stall || events.cause ? 0 : length;
  for (let index = 1, stride = 1; index < length; stride++) {
    if (timesEnd <= index) timesEnd = evenUntil(columns.times, 1, index + 1, length);
    if (valuesEnd <= index) valuesEnd = evenUntil(columns.values, 1, index + 1, length);
    if (stallsEnd <= index) stallsEnd = sameUntil(columns, 1, index + 1, length);
    index = ends[stride] = Math.min(timesEnd, valuesEnd, stallsEnd);
  }
  return ends;
}

/** The first index from `start` on at which the rise over `period` items is not what it was just before `start`. */
export function evenUntil(column: Float64Array, period: number, start: number, end: number): number {
  const rise = column[start - 1] - column[start - 1 - period];
  for (let index = start; index < end; index++) if (column[index] - column[index - period] !== rise) return index;
  return end;
}

/** The first index from `start` on whose stall or cause is not that of `period` events before. */
export function sameUntil({ stalls, causes }: Columns, period: number, start: number, end: number): number {
  for (let index = start; index < end; index++) {
    if (stalls[index] !== stalls[index - period] || causes[index] !== causes[index - period]) return index;
  }
  return end;
}

/** A pattern that begins in a short stride ends a stride in every round, so it is as long as those to come. */
export function leastPeriod(ends: StrideEnds, stride: number, length: number): number {
  const last = stride + MIN_ROUNDS - 2;
  for (let next = stride; next <= last; next++) if (ends[next] === length) return Infinity;
  return Math.max(2, Math.floor((ends[last] - ends[stride]) / MIN_ROUNDS));
}

/** The shortest pattern that goes on for many rounds from `start`, which is above 0. */
export function repeatAt(
  columns: Columns,
  start: number,
  mayRise: boolean,
  shortest = 2,
): { period: number; rounds: number } | null {
  const { times, values } = columns;
  for (let period = shortest; period <= MAX_PERIOD && start + period * MIN_ROUNDS <= times.length; period++) {
    const second = start + period;
    const least = start + period * MIN_ROUNDS;
    if (!mayRise && values[second - 1] !== values[start - 1]) continue;
    // A short look first, so that one even column is not read to its end for every period.
    if (repeatsUntil(columns, period, second, least) < least) continue;
    return { period, rounds: Math.floor((repeatsUntil(columns, period, least, times.length) - start) / period) };
  }
  return null;
}

function repeatsUntil(columns: Columns, period: number, start: number, end: number): number {
  const timesEnd = evenUntil(columns.times, period, start, end);
  return sameUntil(columns, period, start, evenUntil(columns.values, period, start, timesEnd));
}
