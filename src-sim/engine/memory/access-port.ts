/** Where an LSU meets the pipeline. Accesses that stay within the word it holds never reach its model. */
import { SKIPPED, type RecordSlot } from '../../codegen/segments.ts';
import { call, literal, memoryAt, variable, when, type Expression, type Place } from '../../codegen/staging.ts';
import type { Callee } from '../../codegen/wasm-code.ts';
import type { Lsu } from '../../schedule/schedule.ts';
import type { Passage } from '../pipeline/passage.ts';
import type { Point, Port } from '../pipeline/point.ts';
import type { RingRanges } from '../ring-ranges.ts';
import type { Cell, State } from '../state.ts';
import { bytesOf, type Tally, type TrafficMeter } from './traffic-meter.ts';

/** What lies behind the port. */
export interface LsuModel {
  /** An access joins the one before if it is to the same word, within this many cycles. Null: never. */
  readonly coalescing: { wordShift: number; cycles: number } | null;
  /** What it has moved to or from global memory. */
  readonly stream: { words: Cell; bursts: Cell } | null;
  /** Words found in its cache; null or absent without one. */
  readonly cacheHits?: number | null;
  /** When its last store is in memory. */
  readonly writtenAt: number;
  /**
   * For a load, gives the cycle in which the data is there; for a store, that from which another can be taken.
   * `holdsWord`: the last word of the access before is still at hand.
   */
  request(address: Expression, time: Expression, holdsWord: Expression): Expression;
  /** From outside the generated code, at each launch. */
  reset(): void;
}

export interface AccessTiming {
  /** Cycles from passing the point until the store, or until the load's data is needed. */
  lead: number;
  /** For a load: it was asked for `delay` cycles after its token passed this earlier point. */
  issue: { point: Point; delay: number } | null;
}

export class AccessPort implements Port {
  readonly lsu: Lsu;
  readonly model: LsuModel;
  readonly point: Point;
  /** For its stalls on a trail. */
  readonly site: number;
  readonly accesses: Cell;
  readonly stallCycles: Cell;
  /** Null where nothing is traced, or nothing goes to global memory. */
  meter: TrafficMeter | null = null;
  readonly #partialBytes: Cell;
  readonly #slot: RecordSlot;
  readonly #cause: number;
  readonly #timing: AccessTiming;
  readonly #word: Cell;
  readonly #lastIssue: Cell;
  readonly #freeAt: Cell;
  /** The model's last answer. */
  readonly #answer: Cell;
  readonly #askModel: Callee;

  constructor(
    state: State,
    lsu: Lsu,
    model: LsuModel,
    place: { slot: RecordSlot; point: Point; cause: number; site: number },
    timing: AccessTiming,
  ) {
    this.lsu = lsu;
    this.model = model;
    [this.accesses, this.stallCycles, this.#partialBytes, this.#lastIssue, this.#answer] = Array.from(
      { length: 5 },
      () => state.float(),
    );
    this.#word = state.int();
    this.#freeAt = state.float();
    this.#slot = place.slot;
    this.point = place.point;
    this.site = place.site;
    this.#cause = place.cause;
    this.#timing = timing;
    this.#askModel = state.routine(['i32', 'f64', 'i32'], null, (address, time, holdsWord) =>
      this.#answer.set(model.request(address, time, holdsWord).ceil()),
    );
  }

  /** What the kernel has read or written. */
  get useful(): Tally {
    if (this.#slot.countsBytes) return { count: this.#partialBytes, bytesEach: 1 };
    return { count: this.accesses, bytesEach: this.lsu.group.bytes };
  }

  /** From outside the generated code. */
  get usefulBytes(): number {
    return bytesOf(this.useful);
  }

  reset(): void {
    this.#word.value = -1;
    this.model.reset();
  }

  ask(record: Expression, event: Expression): void {
    const { issue } = this.#timing;
    if (!issue) return;
    this.#unlessSkipped(record, (address) =>
      this.#request(record, address, issue.point.recorder.time.at(event).plus(issue.delay)),
    );
  }

  admit(record: Expression, ready: Expression, passage: Passage): void {
    this.ifLate(record, ready, (time) => {
      this.stallCycles.add(time.minus(ready));
      passage.delayUntil(time, this.#cause, this.site);
    });
  }

  /** `then` is given the cycle in which the token can pass. */
  ifLate(record: Expression, ready: Expression, then: (time: Expression) => void): void {
    const time = variable(this.#answer.minus(this.#timing.lead));
    when(time.above(ready), () => this.#unlessSkipped(record, () => then(time)));
  }

  commit(record: Expression, time: Expression): void {
    const { issue, lead } = this.#timing;
    if (!issue) this.#unlessSkipped(record, (address) => this.#request(record, address, time.plus(lead)));
  }

  /** For the point's last token: the cycles from its pass to its access. */
  get timeOffset(): Expression {
    const { issue, lead } = this.#timing;
    if (!issue) return literal(lead, 'f64');
    return this.#lastIssuedFrom(issue.point).plus(issue.delay).minus(this.point.last);
  }

  /** Lowers `count` to the point's next tokens that keep that offset, if they pass `step` cycles apart. */
  keepWhileIssuedEvenly(count: Place, step: Expression, ranges: RingRanges): void {
    const from = this.#timing.issue?.point;
    // Those that come straight from there are known to.
    if (!from || from.output?.reader === this.point) return;
    const times = { first: this.#lastIssuedFrom(from).plus(step), step };
    ranges.keepWhile(from.recorder.time, this.point.recorder.count, count, 'is', times);
  }

  /** Whether several accesses fit in a word, and such an access does nothing but count. */
  get oftenCoalesces(): boolean {
    const { coalescing } = this.model;
    const plain = !this.#slot.countsBytes && !this.lsu.modifiers.includes('non-aligned');
    return plain && coalescing !== null && 4 * this.lsu.group.bytes <= 2 ** coalescing.wordShift;
  }

  /**
   * For tokens that pass from `time` on, `step` apart. Lowers `until` to the cycle from which one might stall or must
   * be metered, and gives the test for whether an earlier one's access lies in the word at hand.
   */
  beginCoalesced(
    time: Expression,
    step: Expression,
    offset: Expression,
    until: Place,
  ): (record: Expression) => Expression {
    const { wordShift = 0, cycles = 0 } = this.model.coalescing ?? {};
    const holdsWord = time.plus(offset).minus(this.#lastIssue).atMost(cycles).and(step.atMost(cycles));
    when(holdsWord.and(this.#answer.minus(this.#timing.lead).atMost(time)).not(), () => until.set(-Infinity));
    if (this.meter) until.lowerTo(this.meter.edge.minus(offset));
    const wordStart = variable(this.#word.shiftLeft(wordShift));
    // Addresses are even, and SKIPPED is odd.
    const lastStart = (2 ** wordShift - this.lsu.group.bytes) & -2;
    return (record) => this.#addressIn(record).minus(wordStart).isWithin(lastStart);
  }

  countCoalesced(accesses: Expression, lastTime: Expression): void {
    this.accesses.add(accesses);
    this.#lastIssue.set(lastTime);
  }

  #lastIssuedFrom({ recorder }: Point): Expression {
    return recorder.time.at(this.point.recorder.count.minus(1));
  }

  #addressIn(record: Expression): Expression {
    return memoryAt('i32', record, 4 * this.#slot.word);
  }

  #unlessSkipped(record: Expression, then: (address: Expression) => void): void {
    const address = variable(this.#addressIn(record));
    when(address.isNot(SKIPPED), () => then(address));
  }

  /** A non-aligned LSU takes two cycles over an access that lies across two of its words. */
  #splitIfStraddling(address: Expression, time: Place, wordShift: number): void {
    const { widthBits, group } = this.lsu;
    const wordBytes = Math.max(2 ** wordShift, widthBits / 8);
    time.set(time.max(this.#freeAt));
    this.#freeAt.set(time.plus(1).plus(address.and(wordBytes - 1).above(wordBytes - group.bytes)));
  }

  #request(record: Expression, address: Expression, at: Expression): void {
    const { model } = this;
    const time = variable(at);
    const holdsWord = variable(0);
    const ask = (): void => call(this.#askModel, address, time, holdsWord);
    this.meter?.reach(time);
    this.accesses.add(1);
    if (this.#slot.countsBytes) this.#partialBytes.add(memoryAt('i32', record, 4 * this.#slot.word + 4));
    if (!model.coalescing) return ask();

    const { wordShift, cycles } = model.coalescing;
    const lastWord = variable(address.plus(this.lsu.group.bytes - 1).shiftRight(wordShift));
    if (this.lsu.modifiers.includes('non-aligned')) this.#splitIfStraddling(address, time, wordShift);
    holdsWord.set(time.minus(this.#lastIssue).atMost(cycles));
    this.#lastIssue.set(time);
    when(holdsWord.and(lastWord.is(this.#word)).and(address.shiftRight(wordShift).is(lastWord)).not(), () => {
      this.#word.set(lastWord);
      ask();
    });
  }
}
