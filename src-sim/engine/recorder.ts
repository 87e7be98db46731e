/**
 * The recent passes of one point, or transfers at one end of a channel. Events leave for the trace and the totals
 * only when their room is needed, so those that turn out to lie past the run's end can still be left out.
 */
import { call, literal, variable, when, type Expression, type Operand, type Place } from '../codegen/staging.ts';
import type { OpenStall, StrideEnds, TraceSink } from '../trace/trace-layout.ts';
import type { PassWatcher } from './path/unit-time.ts';
import type { Stretch } from './pipeline/stretch.ts';
import type { Progression, RingRanges } from './ring-ranges.ts';
import { QUANTUM } from './scheduler.ts';
import type { Cell, Ring, State } from './state.ts';
import type { PassBatch, StrideFinder } from './stride-finder.ts';
import type { Tracer } from './tracer.ts';
import type { Board } from './unit.ts';

/** Events leave this many at a time. At least as many stay, which is more than can lie past a run's end. */
export const BATCH = 2 * QUANTUM;

/** A longer pipeline's stretches would be cut short where a short ring wraps. */
const SHORT_HISTORY = 62;

export const BUBBLE_LABEL = -1;

export type RecorderParts = Pick<Board, 'state' | 'trails' | 'strides' | 'ranges'>;

export class Recorder {
  readonly stream: number;
  /** Wraps at 2^32. */
  readonly count: Cell;
  readonly time: Ring<'f64'>;
  readonly cause: Ring<'u16'>;
  readonly trail: Ring<'i32'>;
  /** Totals of the events that have left. */
  total = 0;
  bubbles = 0;
  readonly stallsByCause = new Map<number, number>();
  /** Kept where tokens start: how often each number of cycles lay between two starts. */
  readonly gaps: Map<number, number> | null;
  /** Called after every batch of events. */
  onBatch: (() => void) | null = null;
  /** Sees the events as they leave. */
  watcher: PassWatcher | null = null;
  readonly #stall: Ring<'f64'>;
  /** By batch: whether it has any stall or cause. Those columns are otherwise left as zeros, and out of the cache. */
  readonly #disturbed: Ring<'i32'>;
  readonly #value: Ring<'f64'> | null;
  readonly #state: State;
  readonly #sink: TraceSink | null;
  readonly #strides: StrideFinder;
  readonly #ranges: RingRanges;
  /** Views of the ring's batches. Making them anew would cost more than a steady batch does. */
  readonly #batches: { plain: PassBatch; whole: PassBatch }[] = [];
  #lastTime = 0;

  /** `history`: how many events back somebody may look, and `trailHistory` at their trails. A null tracer keeps it out of the trace. */
  constructor(
    { state, trails, strides, ranges }: RecorderParts,
    tracer: Tracer | null,
    tags: 'label' | 'ordinal' | null,
    history: number,
    trailHistory = history,
  ) {
    const length = Math.max(2 * BATCH, history + 2 + BATCH);
    this.stream = tracer?.addStream({ kind: 'passes', tags }) ?? -1;
    this.count = state.int();
    this.time = state.ring('f64', length);
    this.cause = state.ring('u16', length);
    // Trails never leave, so a short ring will do, and stays in the processor's cache.
    this.trail = trails.ring(trailHistory < SHORT_HISTORY ? trailHistory + 2 : length);
    this.gaps = tags === 'label' ? new Map() : null;
    this.#stall = state.ring('f64', length);
    this.#disturbed = state.ring('i32', this.time.length / BATCH);
    this.#value = tags ? state.ring('f64', length) : null;
    this.#state = state;
    this.#strides = strides;
    this.#ranges = ranges;
    this.#sink = tracer?.sink ?? null;
  }

  /** All events so far, whether or not they have left. */
  get recorded(): number {
    return this.total + ((this.count.value - this.total) | 0);
  }

  get lastTrail(): Place {
    return this.trail.at(this.count.minus(1));
  }

  /** From outside the generated code. */
  get lastTrailNow(): number {
    return this.trail.view[(this.count.value - 1) & (this.trail.length - 1)];
  }

  add(time: Expression, stall: Expression, cause: Operand, trail: Expression | null, value: Operand = 0): void {
    const count = variable(this.count);
    this.time.at(count).set(time);
    const stalled = variable(stall);
    when(stalled.isNot(0).or(cause), () => {
      this.#stall.at(count).set(stalled);
      this.cause.at(count).set(cause);
      this.#disturbed.at(count.shiftRight(Math.log2(BATCH))).set(1);
    });
    if (trail) this.trail.at(count).set(trail);
    this.#value?.at(count).set(value);
    this.#countUpTo(count.plus(1));
  }

  get roomForStretch(): Expression {
    const length = Math.min(BATCH, this.trail.length);
    return literal(length).minus(this.count.and(length - 1));
  }

  /** No more than `roomForStretch`. */
  addStretch({ count, times, trail }: Stretch, labels: Progression | undefined): void {
    const from = variable(this.count);
    this.#ranges.fillEvenly(this.time, from, count, times);
    this.#ranges.fill(this.trail, from, count, trail);
    if (this.#value && labels) this.#ranges.fillEvenly(this.#value, from, count, labels);
    this.#countUpTo(from.plus(count));
  }

  /** Releases the events up to `end`. Gives the stall of the first one after it, if that had begun. */
  finish(end: number): OpenStall | null {
    const time = this.time.view;
    while (this.total < this.recorded) {
      const from = this.total % time.length;
      const most = Math.min(time.length, from + BATCH, from + this.recorded - this.total);
      let to = from;
      while (to < most && time[to] <= end) to++;
      if (to > from) this.#release(this.#batchOf(from, to));
      if (to === most) continue;
      const since = time[to] - this.#stall.view[to];
      return since < end ? { stream: this.stream, since, cause: this.cause.view[to] } : null;
    }
    return null;
  }

  addStall(cause: number, cycles: number): void {
    if (cycles > 0) this.stallsByCause.set(cause, (this.stallsByCause.get(cause) ?? 0) + cycles);
  }

  #countUpTo(events: Expression): void {
    const count = variable(events);
    this.count.set(count);
    when(count.and(BATCH - 1).not(), () => call(this.#state.module.import(this.#makeRoom, [], null)));
  }

  readonly #makeRoom = (): void => {
    this.onBatch?.();
    if (this.recorded - this.total < this.time.length) return;
    const from = this.total & (this.time.length - 1);
    const batch = from / BATCH;
    const { plain, whole } = (this.#batches[batch] ??= this.#viewsOf(this.#batchOf(from, from + BATCH)));
    const disturbed = this.#disturbed.view;
    if (disturbed[batch] === 0) return this.#release(plain);
    this.#release(whole);
    whole.stall.fill(0);
    whole.cause.fill(0);
    disturbed[batch] = 0;
  };

  #viewsOf(whole: PassBatch): { plain: PassBatch; whole: PassBatch } {
    return { whole, plain: { ...whole, stall: this.#strides.noStalls.view, cause: this.#strides.noCauses.view } };
  }

  #batchOf(from: number, to: number): PassBatch {
    return {
      time: this.time.view.subarray(from, to),
      value: this.#value?.view.subarray(from, to) ?? null,
      stall: this.#stall.view.subarray(from, to),
      cause: this.cause.view.subarray(from, to),
    };
  }

  #release(batch: PassBatch): void {
    const { time, value, stall, cause } = batch;
    const ends = this.#strides.endsOf(batch);
    this.#sumStalls(batch, ends);
    this.watcher?.passed(time, stall, cause);
    if (this.gaps && value) this.#countGaps(this.gaps, time, value, ends);
    this.total += time.length;
    this.#lastTime = time[time.length - 1];
    this.#sink?.append(this.stream, batch, ends);
  }

  #sumStalls({ stall, cause }: PassBatch, ends: StrideEnds): void {
    let current = 0;
    let cycles = 0;
    for (let event = 0, stride = 0; event < stall.length; event = ends[stride++]) {
      if (stall[event] === 0) continue;
      if (cause[event] !== current) {
        this.addStall(current, cycles);
        current = cause[event];
        cycles = 0;
      }
      cycles += (ends[stride] - event) * stall[event];
    }
    this.addStall(current, cycles);
  }

  #countGaps(gaps: Map<number, number>, time: Float64Array, labels: Float64Array, ends: StrideEnds): void {
    let gap = 0;
    let repeats = 0;
    for (let event = 0, stride = 0; event < time.length; event = ends[stride++]) {
      const count = ends[stride] - event;
      const since = event > 0 ? time[event] - time[event - 1] : this.total > 0 ? time[0] - this.#lastTime : 0;
      // No label is lower, so a stride has bubbles at one end or throughout.
      const atEnds = Number(labels[event] === BUBBLE_LABEL) + Number(labels[event + count - 1] === BUBBLE_LABEL);
      const bubbles = atEnds === 2 ? count : atEnds;
      this.bubbles += bubbles;
      if (bubbles === count) continue;
      if (since !== gap) {
        if (gap > 0) gaps.set(gap, (gaps.get(gap) ?? 0) + repeats);
        gap = since;
        repeats = 0;
      }
      repeats += count - bubbles;
    }
    if (gap > 0) gaps.set(gap, (gaps.get(gap) ?? 0) + repeats);
  }
}
