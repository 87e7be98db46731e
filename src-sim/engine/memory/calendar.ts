/**
 * Books time on a shared bus. Requests come somewhat out of time order, so it keeps how much of each short stretch
 * is taken, and a request gets the first room at or after its own time.
 */
import { call, literal, loop, memoryAt, resultOf, variable, when, type Expression } from '../../codegen/staging.ts';
import type { Callee } from '../../codegen/wasm-code.ts';
import type { State } from '../state.ts';

export const BUCKET_CYCLES = 32;
/** A request older than this many buckets finds the bus free. A power of two. */
const WINDOW = 2048;
const RELEASED_AT_ONCE = 64;

/**
 * Indices of a calendar's f64s. Buckets from `fullFrom` up to `fullUntil` are known to be full. `taken` has one for each
 * bucket; `bytes` has two, read and then written.
 */
const FIELD = { oldest: 0, fullFrom: 1, fullUntil: 2, taken: 3, bytes: 3 + WINDOW, end: 3 + 3 * WINDOW } as const;

/** Told the bytes read and written in each bucket, in time order, once they can no longer change. */
export type BucketListener = (time: number, bytesRead: number, bytesWritten: number) => void;

/** The bus is out of use for the last `cycles` of each `period`. Both are whole numbers. */
export interface Pauses {
  period: number;
  cycles: number;
}

interface Bus {
  listener: BucketListener;
  pauses: Pauses;
}

/** All the calendars of a design. Each is known by its address. */
export class Calendars {
  readonly #state: State;
  readonly #buses = new Map<number, Bus>();
  readonly #book: Callee;
  readonly #carry: Callee;

  constructor(state: State) {
    this.#state = state;
    this.#book = state.routine(['i32', 'f64', 'f64'], 'f64', (calendar, time, cycles) =>
      this.#writeBooking(calendar, time, cycles, null),
    );
    this.#carry = state.routine(
      ['i32', 'f64', 'f64', 'f64', 'i32'],
      'f64',
      (calendar, time, cycles, bytes, direction) => this.#writeBooking(calendar, time, cycles, { bytes, direction }),
    );
  }

  /** Calendars that count no bytes and never pause. Gives the one with an index. */
  add(count: number): (index: Expression) => Expression {
    const bytes = 8 * FIELD.bytes;
    const first = this.#state.reserve(count * bytes);
    return (index) => (count === 1 ? literal(first) : index.times(bytes).plus(first));
  }

  /** The same for calendars that do both. */
  addBuses(listeners: BucketListener[], pauses: Pauses): (index: Expression) => Expression {
    const bytes = 8 * FIELD.end;
    const first = this.#state.reserve(listeners.length * bytes);
    for (const [index, listener] of listeners.entries()) {
      this.#buses.set(first + index * bytes, { listener, pauses });
      this.#state.onOpen(() => this.#clear(first + index * bytes, 0, WINDOW));
    }
    return (index) => index.times(bytes).plus(first);
  }

  /** Gives the time at which the use is over. */
  book(calendar: Expression, time: Expression, cycles: Expression): Expression {
    return resultOf('f64', this.#book, calendar, time, cycles);
  }

  /** The same on a bus. `direction` is 0 to read and 1 to write. */
  carry(bus: Expression, time: Expression, cycles: Expression, bytes: number, direction: number): Expression {
    return resultOf('f64', this.#carry, bus, time, cycles, literal(bytes, 'f64'), literal(direction));
  }

  finish(end: number): void {
    for (const address of this.#buses.keys()) this.#releaseBefore(address, Math.floor(end / BUCKET_CYCLES) + 1);
  }

  #writeBooking(
    calendar: Expression,
    time: Expression,
    cycles: Expression,
    load: { bytes: Expression; direction: Expression } | null,
  ): Expression {
    const [oldest, fullFrom, fullUntil] = [FIELD.oldest, FIELD.fullFrom, FIELD.fullUntil].map((field) =>
      memoryAt('f64', calendar, 8 * field),
    );
    const bucket = variable(time.times(1 / BUCKET_CYCLES).floor());
    const forgotten = variable(bucket.below(oldest));
    when(forgotten, () => bucket.set(oldest));
    // A busy bus is booked far ahead, and each request would otherwise walk the same full buckets.
    const first = variable(bucket);
    when(bucket.atLeast(fullFrom).and(bucket.atMost(fullUntil)), () => {
      first.set(fullFrom);
      bucket.set(fullUntil);
    });
    const over = variable(time.plus(cycles));
    const cyclesLeft = variable(cycles);
    const bytesLeft = variable(load?.bytes ?? 0);
    loop((booked) => {
      when(bucket.minus(oldest).atLeast(WINDOW), () => {
        const release = this.#state.module.import(this.#releaseBefore, ['i32', 'f64'], null);
        call(release, calendar, bucket.minus(WINDOW - RELEASED_AT_ONCE));
      });
      const slot = variable(bucket.lowBits().and(WINDOW - 1));
      const taken = memoryAt('f64', calendar.plus(slot.shiftLeft(3)), 8 * FIELD.taken);
      const moved =
        load && memoryAt('f64', calendar.plus(slot.shiftLeft(1).plus(load.direction).shiftLeft(3)), 8 * FIELD.bytes);
      const room = variable(literal(BUCKET_CYCLES, 'f64').minus(taken));
      when(room.atLeast(cyclesLeft), () => {
        taken.add(cyclesLeft);
        when(forgotten.not(), () => over.raiseTo(bucket.times(BUCKET_CYCLES).plus(taken)));
        moved?.add(bytesLeft);
        booked();
      });
      when(room.isNot(0), () => {
        if (moved) {
          const share = variable(bytesLeft.times(room).dividedBy(cyclesLeft).floor());
          moved.add(share);
          bytesLeft.set(bytesLeft.minus(share));
        }
        taken.set(BUCKET_CYCLES);
        cyclesLeft.set(cyclesLeft.minus(room));
      });
      bucket.add(1);
    });
    when(bucket.above(first), () => {
      fullFrom.set(first);
      fullUntil.set(bucket);
    });
    return over;
  }

  readonly #releaseBefore = (signedAddress: number, limit: number): void => {
    const address = signedAddress >>> 0;
    const { floats } = this.#state;
    const first = address / 8;
    const oldest = floats[first + FIELD.oldest];
    if (limit <= oldest) return;
    const listener = this.#buses.get(address)?.listener;
    const end = Math.min(limit, oldest + WINDOW);
    for (let bucket = oldest; listener && bucket < end; bucket++) {
      const at = first + FIELD.bytes + 2 * (bucket & (WINDOW - 1));
      if (floats[at] + floats[at + 1] > 0) listener(bucket * BUCKET_CYCLES, floats[at], floats[at + 1]);
      floats[at] = floats[at + 1] = 0;
    }
    this.#clear(address, Math.max(limit, oldest + WINDOW), limit + WINDOW);
    floats[first + FIELD.oldest] = limit;
  };

  #clear(address: number, from: number, to: number): void {
    const { floats } = this.#state;
    const first = address / 8;
    const taken = (bucket: number): number => first + FIELD.taken + (bucket & (WINDOW - 1));
    const beforeWrap = Math.min(to - from, WINDOW - (from & (WINDOW - 1)));
    floats.fill(0, taken(from), taken(from) + beforeWrap).fill(0, taken(0), taken(0) + to - from - beforeWrap);
    const pauses = this.#buses.get(address)?.pauses;
    if (!pauses) return;
    const { period, cycles } = pauses;
    const [start, end] = [from * BUCKET_CYCLES, to * BUCKET_CYCLES];
    for (let over = (Math.floor(start / period) + 1) * period; over - cycles < end; over += period) {
      for (let cycle = Math.max(start, over - cycles); cycle < Math.min(end, over);) {
        const bucket = Math.floor(cycle / BUCKET_CYCLES);
        const next = Math.min(over, (bucket + 1) * BUCKET_CYCLES);
        floats[taken(bucket)] += next - cycle;
        cycle = next;
      }
    }
  }
}
