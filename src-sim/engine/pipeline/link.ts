/** The pipeline between two points: a queue that takes `latency` cycles to cross and holds `capacity` tokens. */
import { literal, repeat, variable, when, type Expression, type Jump, type Place } from '../../codegen/staging.ts';
import type { Step } from '../path/trails.ts';
import { BATCH } from '../recorder.ts';
import type { Progression, RingRanges } from '../ring-ranges.ts';
import type { Cell, Ring } from '../state.ts';
import type { Board } from '../unit.ts';
import type { Offer, Pass, Point, TokenSource } from './point.ts';
import type { Flow, Stretch } from './stretch.ts';
import { BUBBLE_BITS } from './token.ts';

const LONG_LINK = 16;

interface Columns {
  pushed: Cell;
  popped: Cell;
  /** When each token came in, when it left, and what it had waited for: the cause of any back-pressure. */
  pushedAt: Ring<'f64'>;
  poppedAt: Ring<'f64'>;
  cause: Ring<'u16'>;
  pushedTrail: Ring<'i32'>;
  poppedTrail: Ring<'i32'>;
}

export class Link implements TokenSource {
  readonly latency: number;
  readonly capacity: number;
  readonly reader: Point;
  readonly #columns: Columns;
  readonly #tokens: Ring<'i32'>;
  readonly #ownsColumns: boolean;
  readonly #site: number;
  readonly #ranges: RingRanges;

  /** Within a block every token crosses it, so the two points' own records serve. */
  constructor(
    { state, trails, ranges }: Board,
    writer: Point,
    reader: Point,
    latency: number,
    capacity: number,
    withinBlock: boolean,
  ) {
    this.#site = trails.site('latency', writer.region);
    this.#ranges = ranges;
    this.latency = latency;
    this.capacity = capacity;
    this.reader = reader;
    // Ending with the recorders' batches, a long one's ring cuts no stretch short.
    this.#tokens = state.ring('i32', withinBlock && capacity >= LONG_LINK ? Math.max(capacity, BATCH) : capacity);
    this.#ownsColumns = !withinBlock;
    const { count: popped, time: poppedAt, cause, trail: poppedTrail } = reader.recorder;
    if (withinBlock) {
      const { count: pushed, time: pushedAt, trail: pushedTrail } = writer.recorder;
      this.#columns = { pushed, pushedAt, pushedTrail, popped, poppedAt, poppedTrail, cause };
    } else {
      const time = state.ring('f64', capacity);
      const trail = trails.ring(capacity);
      this.#columns = {
        pushedTrail: trail,
        poppedTrail: trail,
        pushed: state.int(),
        popped: state.int(),
        pushedAt: time,
        poppedAt: time,
        cause: state.ring('u16', capacity),
      };
    }
  }

  get isEmpty(): Expression {
    return this.#columns.popped.is(this.#columns.pushed);
  }

  /** Whether the cycle in which there is room for another token is still unknown. */
  get isFull(): Expression {
    return this.#columns.pushed.minus(this.#columns.popped).atLeast(this.capacity);
  }

  get headTime(): Expression {
    return this.#columns.pushedAt.at(this.#columns.popped).plus(this.latency);
  }

  get headStep(): Step {
    return { trail: this.#columns.pushedTrail.at(this.#columns.popped), site: this.#site };
  }

  get headToken(): Expression {
    return this.#tokens.at(this.#columns.popped);
  }

  /** When the token left whose room the next one takes, and why no earlier. Until the link has filled it is cycle 0. */
  get room(): { time: Expression; cause: Expression; trail: Expression } {
    const { pushed, poppedAt, cause, poppedTrail } = this.#columns;
    const left = pushed.minus(this.capacity);
    return { time: poppedAt.at(left), cause: cause.at(left), trail: poppedTrail.at(left) };
  }

  /** From outside the generated code: when the first token arrives, or null if there is none. */
  get waitingSince(): number | null {
    const { pushed, popped, pushedAt } = this.#columns;
    return pushed.value === popped.value ? null : pushedAt.view[popped.value & (pushedAt.length - 1)] + this.latency;
  }

  offer(stop: Jump): Offer {
    when(this.isEmpty, stop);
    return { token: this.headToken, arrival: this.headTime, step: this.headStep };
  }

  /** Comes before the writer records its pass. */
  push({ token, time, trail }: Pass): void {
    const { pushed, pushedAt, pushedTrail } = this.#columns;
    const count = variable(pushed);
    this.#tokens.at(count).set(token);
    if (!this.#ownsColumns) return;
    pushedAt.at(count).set(time);
    pushedTrail.at(count).set(trail);
    pushed.set(count.plus(1));
  }

  flow({ records }: Point): Flow | null {
    if (this.#ownsColumns) return null;
    const { pushed, popped, pushedAt, pushedTrail } = this.#columns;
    const at = (index: Expression): Expression => this.#tokens.at(popped.plus(index));
    return {
      count: pushed.minus(popped),
      step: pushedAt.at(popped).minus(pushedAt.at(popped.minus(1))),
      tokens: records.values.isTask ? { same: this.headToken } : { at },
      narrow: (count, { first, step }) => {
        this.#ranges.keepWhile(pushedAt, popped, count, 'is', { first: first.minus(this.latency), step });
        this.#ranges.keepEqual(pushedTrail, popped, count, pushedTrail.at(popped.minus(1)));
        if (records.values.isTask) {
          this.#ranges.keepEqual(this.#tokens, popped, count, this.headToken);
          when(this.headToken.and(BUBBLE_BITS), () => count.set(0));
        } else if (records.inLoop) {
          repeat(count, (index) => when(at(index).and(BUBBLE_BITS), () => count.set(index)));
        }
      },
    };
  }

  /** Lowers `count` to the tokens that fit in without wrapping its rings. */
  keepWhileSpace(count: Place): void {
    const { pushed, popped } = this.#columns;
    count.lowerTo(literal(this.capacity).minus(pushed.minus(popped)));
    count.lowerTo(this.#tokens.roomFrom(pushed));
  }

  /** Lowers it further to those that find their room if they come at these times. */
  keepWhileRoom(count: Place, times: Progression): void {
    const { pushed, poppedAt } = this.#columns;
    this.#ranges.keepWhile(poppedAt, pushed.minus(this.capacity), count, 'atMost', times);
  }

  pushStretch({ count, tokens, times, trail }: Stretch): void {
    const { pushed, pushedAt, pushedTrail } = this.#columns;
    const from = variable(pushed);
    if ('same' in tokens) this.#ranges.fill(this.#tokens, from, count, tokens.same);
    else repeat(count, (index) => this.#tokens.at(from.plus(index)).set(tokens.at(index)));
    if (!this.#ownsColumns) return;
    this.#ranges.fillEvenly(pushedAt, from, count, times);
    this.#ranges.fill(pushedTrail, from, count, trail);
    pushed.set(from.plus(count));
  }

  take({ time, cause, trail }: Omit<Pass, 'token'>): void {
    if (!this.#ownsColumns) return;
    const count = variable(this.#columns.popped);
    this.#columns.poppedAt.at(count).set(time);
    this.#columns.cause.at(count).set(cause);
    this.#columns.poppedTrail.at(count).set(trail);
    this.#columns.popped.set(count.plus(1));
  }
}
