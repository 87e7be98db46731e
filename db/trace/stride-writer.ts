import type { EventBatch, StrideEnds } from '../../src-sim/trace/trace-layout.ts';
import { ByteWriter } from './bytes.ts';
import { columnsOf, leastPeriod, repeatAt, strideEndsOf, type Columns } from './patterns.ts';
import {
  CAUSED,
  HAS_COUNT,
  MAX_PERIOD,
  NEW_CAUSE,
  NEW_UNSTALLED,
  REPEAT,
  RISE_DOWN,
  RISE_GIVEN,
  RISE_MASK,
  RISE_UP,
  STALLED,
} from './stride-format.ts';

/** A leaf's strides, and what they come to. */
export interface Leaf {
  /** Valid only during the call that is given them. */
  bytes: Uint8Array;
  strides: number;
  events: number;
  lastTime: number;
  lastValue: number;
  minValue: number;
  maxValue: number;
}

export interface LeafRules {
  maxStrides: number;
  maxBytes: number;
  /** Whether the value may differ from one round of a repeat to the next. */
  repeatsMayRise: boolean;
}

/** Gathers a stream's events into strides and repeats, and hands them over a leaf at a time. */
export class StrideWriter {
  readonly #rules: LeafRules;
  readonly #onLeaf: (leaf: Leaf) => void;
  readonly #out = new ByteWriter();
  // The open leaf, as far as it is written.
  #strides = 0;
  #events = 0;
  #time = 0;
  #value = 0;
  #minValue = Infinity;
  #maxValue = -Infinity;
  #writtenUnstalled = 0;
  #writtenCause = 0;
  // The stride after that, which the next batch may lengthen.
  #count = 0;
  #step = 0;
  #rise = 0;
  #stall = 0;
  #cause = 0;

  constructor(rules: LeafRules, onLeaf: (leaf: Leaf) => void) {
    this.#rules = rules;
    this.#onLeaf = onLeaf;
  }

  append(events: EventBatch, ends: StrideEnds = strideEndsOf(events)): void {
    const { length } = events.time;
    if (length === 0) return;
    const columns = columnsOf(events);
    const { times, values, stalls, causes } = columns;
    const lastTime = this.#time + this.#count * this.#step;
    const lastValue = this.#value + this.#count * this.#rise;
    this.#add(1, times[0] - lastTime, values[0] - lastValue, stalls[0], causes[0]);
    // The search for a repeat grows rarer each time that it fails.
    let nextSearch = 0;
    let searchGap = 1;
    for (let index = 1, stride = 1; index < length;) {
      while (ends[stride] <= index) stride++;
      const end = ends[stride];
      if (index >= nextSearch && end - index < MAX_PERIOD) {
        const repeat = repeatAt(columns, index, this.#rules.repeatsMayRise, leastPeriod(ends, stride, length));
        if (repeat) {
          this.#writeRepeat(columns, index, repeat.period, repeat.rounds);
          index += repeat.period * repeat.rounds;
          searchGap = 1;
          continue;
        }
        searchGap *= 4;
        nextSearch = end + searchGap;
      }
      const step = times[index] - times[index - 1];
      this.#add(end - index, step, values[index] - values[index - 1], stalls[index], causes[index]);
      index = end;
    }
  }

  end(): void {
    this.#flush();
    if (this.#strides > 0) this.#closeLeaf();
  }

  #add(count: number, step: number, rise: number, stall: number, cause: number): void {
    if (step === this.#step && rise === this.#rise && stall === this.#stall && cause === this.#cause) {
      this.#count += count;
      return;
    }
    this.#flush();
    this.#count = count;
    this.#step = step;
    this.#rise = rise;
    this.#stall = stall;
    this.#cause = cause;
  }

  #flush(): void {
    if (this.#count === 0) return;
    this.#write(this.#count, this.#step, this.#rise, this.#stall, this.#cause);
    this.#count = 0;
    this.#closeLeafIfFull();
  }

  #writeRepeat({ times, values, stalls, causes }: Columns, start: number, period: number, rounds: number): void {
    this.#flush();
    this.#out.unsigned(REPEAT);
    this.#out.unsigned(period);
    this.#out.unsigned(rounds);
    const later = period * (rounds - 1);
    for (let index = start; index < start + period; index++) {
      this.#write(1, times[index] - times[index - 1], values[index] - values[index - 1], stalls[index], causes[index]);
      this.#noteValue(values[index + later]);
    }
    this.#events += later;
    this.#time = times[start + period + later - 1];
    this.#value = values[start + period + later - 1];
    this.#closeLeafIfFull();
  }

  #write(count: number, step: number, rise: number, stall: number, cause: number): void {
    let flags = count > 1 ? HAS_COUNT : 0;
    if (rise !== 0) flags |= rise === 1 ? RISE_UP : rise === -1 ? RISE_DOWN : RISE_GIVEN;
    if (stall !== 0) flags |= step - stall === this.#writtenUnstalled ? STALLED : STALLED | NEW_UNSTALLED;
    if (cause !== 0) flags |= cause === this.#writtenCause ? CAUSED : CAUSED | NEW_CAUSE;
    const out = this.#out;
    out.unsigned(flags);
    out.unsigned(step);
    if (flags & HAS_COUNT) out.unsigned(count);
    if ((flags & RISE_MASK) === RISE_GIVEN) out.signed(rise);
    if (flags & NEW_UNSTALLED) out.signed((this.#writtenUnstalled = step - stall));
    if (flags & NEW_CAUSE) out.unsigned((this.#writtenCause = cause));

    if (count > 1) this.#noteValue(this.#value + rise);
    this.#noteValue((this.#value += count * rise));
    this.#time += count * step;
    this.#events += count;
    this.#strides++;
  }

  #noteValue(value: number): void {
    if (value < this.#minValue) this.#minValue = value;
    if (value > this.#maxValue) this.#maxValue = value;
  }

  #closeLeafIfFull(): void {
    if (this.#strides >= this.#rules.maxStrides || this.#out.length >= this.#rules.maxBytes) this.#closeLeaf();
  }

  #closeLeaf(): void {
    this.#onLeaf({
      bytes: this.#out.written(),
      strides: this.#strides,
      events: this.#events,
      lastTime: this.#time,
      lastValue: this.#value,
      minValue: this.#minValue,
      maxValue: this.#maxValue,
    });
    this.#out.length = 0;
    this.#strides = 0;
    this.#events = 0;
    this.#minValue = Infinity;
    this.#maxValue = -Infinity;
    this.#writtenUnstalled = 0;
    this.#writtenCause = 0;
  }
}
