import { call, when, type Expression } from '../../codegen/staging.ts';
import type { Cell, State } from '../state.ts';
import { Samples, type Tracer } from '../tracer.ts';

/** Wide enough that closing a bucket costs little beside the accesses in it. */
const BUCKET_CYCLES = 256;

/** Bytes so far. */
export interface Tally {
  count: Cell;
  bytesEach: number;
}

export interface Traffic {
  useful: Tally;
  moved: Tally;
}

export function bytesOf({ count, bytesEach }: Tally): number {
  return count.value * bytesEach;
}

/** Traces one LSU's bytes, at the cycles in which it asks for them. */
export class TrafficMeter {
  readonly useful: Samples;
  readonly moved: Samples;
  readonly #state: State;
  readonly #traffic: Traffic;
  /** Where the open bucket ends. */
  readonly edge: Cell;
  #usefulBefore = 0;
  #movedBefore = 0;

  constructor(state: State, tracer: Tracer, traffic: Traffic) {
    this.useful = new Samples(tracer, { kind: 'amount', bucketCycles: BUCKET_CYCLES });
    this.moved = new Samples(tracer, { kind: 'amount', bucketCycles: BUCKET_CYCLES });
    this.#state = state;
    this.#traffic = traffic;
    this.edge = state.float();
  }

  /** Before an access at `time` is counted. */
  reach(time: Expression): void {
    when(time.atLeast(this.edge), () => call(this.#state.module.import(this.#openBucket, ['f64'], null), time));
  }

  finish(end: number): void {
    if (this.edge.value - BUCKET_CYCLES <= end) this.#closeBucket();
    this.useful.flush();
    this.moved.flush();
  }

  readonly #openBucket = (time: number): void => {
    this.#closeBucket();
    this.edge.value = (Math.floor(time / BUCKET_CYCLES) + 1) * BUCKET_CYCLES;
  };

  #closeBucket(): void {
    const usefulBytes = bytesOf(this.#traffic.useful);
    const movedBytes = bytesOf(this.#traffic.moved);
    const start = this.edge.value - BUCKET_CYCLES;
    if (usefulBytes > this.#usefulBefore) this.useful.add(start, usefulBytes - this.#usefulBefore);
    if (movedBytes > this.#movedBefore) this.moved.add(start, movedBytes - this.#movedBefore);
    this.#usefulBefore = usefulBytes;
    this.#movedBefore = movedBytes;
  }
}
