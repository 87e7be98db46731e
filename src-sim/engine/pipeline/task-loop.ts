import { RECORD } from '../../codegen/segments.ts';
import { literal, memoryAt, variable, when, type Jump } from '../../codegen/staging.ts';
import { issueInterval, type RegionSchedule } from '../../schedule/schedule.ts';
import { BUBBLE_LABEL } from '../recorder.ts';
import type { Cell, State } from '../state.ts';
import type { BlockRecords } from '../values/block-records.ts';
import type { Admission } from './admission.ts';
import type { InterleavedExit } from './interleaved-exit.ts';
import type { Offer, Pass, Point, TokenSource } from './point.ts';
import type { Flow } from './stretch.ts';
import { BUBBLE_BITS, firstIterationBit } from './token.ts';

/** Starts the iterations of a single work-item loop, one invocation after another. */
export class TaskLoop implements TokenSource {
  readonly #admission: Admission;
  /** Of the block that ends the loop's body. */
  readonly #closing: BlockRecords;
  readonly #schedule: RegionSchedule;
  readonly #exit: InterleavedExit | null;
  readonly #firstBit: number;
  /** For the cycles between two starts. */
  readonly #site: number;
  /** Whether the last iteration started may be followed by another of its invocation. */
  readonly #open: Cell;
  readonly #token: Cell;
  readonly #iteration: Cell;
  readonly #lastStart: Cell;

  constructor(
    state: State,
    admission: Admission,
    closing: BlockRecords,
    schedule: RegionSchedule,
    depth: number,
    exit: InterleavedExit | null,
    site: number,
  ) {
    this.#site = site;
    this.#exit = exit;
    this.#admission = admission;
    this.#closing = closing;
    this.#schedule = schedule;
    this.#firstBit = firstIterationBit(depth);
    this.#open = state.int();
    this.#token = state.int();
    this.#iteration = state.float();
    this.#lastStart = state.float(-Infinity);
  }

  offer(stop: Jump, point: Point): Offer {
    const { speculated } = this.#schedule;
    const ii = issueInterval(this.#schedule);
    const { link } = this.#admission;
    const offer = {
      token: variable(this.#token),
      label: variable(this.#iteration),
      arrival: variable(this.#lastStart.plus(ii)),
      step: { trail: variable(point.afterLast.trail), site: variable(this.#site) },
    };
    when(this.#open, () => {
      const previous = variable(point.recordNumber.minus(1));
      this.#closing.require(this.#closing.lastSegment, previous, point, stop);
      this.#open.set(memoryAt('i32', this.#closing.addressOf(previous), 4 * RECORD.branch));
    });
    when(this.#open.not(), () => {
      when(link.isEmpty, stop);
      offer.token.set(link.headToken.or(this.#firstBit));
      offer.arrival.add(ii * speculated);
      when(link.headTime.above(offer.arrival), () => {
        offer.arrival.set(link.headTime);
        offer.step.trail.set(link.headStep.trail);
        offer.step.site.set(link.headStep.site);
      });
      offer.label.set(0);
      when(offer.token.and(BUBBLE_BITS), () => offer.label.set(BUBBLE_LABEL));
    });
    return offer;
  }

  /** Of the iterations whose forerunners are known to have gone round again. */
  flow({ recordNumber }: Point): Flow | null {
    if (this.#exit) return null;
    const closing = this.#closing;
    const previous = recordNumber.minus(1);
    return {
      count: closing.values.done[closing.lastSegment].minus(previous).times(this.#open),
      step: literal(issueInterval(this.#schedule), 'f64'),
      labels: { first: this.#iteration, step: literal(1, 'f64') },
      tokens: { same: this.#token },
      narrow: (count) => closing.keepWhileRepeating(previous, count),
      take: ({ count, last }) => {
        this.#iteration.add(count);
        this.#lastStart.set(last);
      },
    };
  }

  take(pass: Pass): void {
    const { time, token } = pass;
    when(this.#open.not(), () => {
      this.#admission.admit(pass);
      this.#exit?.beginInvocation(time);
      this.#token.set(token.and(~this.#firstBit));
      this.#iteration.set(0);
      this.#open.set(token.and(BUBBLE_BITS).not());
    });
    this.#exit?.countIteration();
    this.#iteration.add(1);
    this.#lastStart.set(time);
  }
}
