/** The entry of a loop in an NDRange kernel, where new work-items meet those that come round again. */
import { FRAME } from '../../codegen/frame.ts';
import { memoryAt, variable, when, type Expression, type Jump } from '../../codegen/staging.ts';
import type { Step, Trails } from '../path/trails.ts';
import { BUBBLE_LABEL } from '../recorder.ts';
import type { Scheduler } from '../scheduler.ts';
import type { Cell, Ring, State } from '../state.ts';
import type { BlockRecords } from '../values/block-records.ts';
import type { Admission } from './admission.ts';
import type { Dispatcher } from './dispatcher.ts';
import type { Link } from './link.ts';
import type { Departures, Offer, Pass, Point, TokenSource } from './point.ts';
import { BUBBLE_BITS } from './token.ts';

export interface WorkItemLoopParts {
  state: State;
  scheduler: Scheduler;
  trails: Trails;
  admission: Admission;
  backEdge: Link;
  records: BlockRecords;
  dispatcher: Dispatcher;
  /** The most work-items inside. The back edge has room for them all, so the loop cannot jam. */
  capacity: number;
  /**
   * Set in a loop that uses channels, which one group at a time crosses with every work-item doing iteration i before
   * any does i + 1. `outer` is such a loop around this one.
   */
  lockstep: { outer: WorkItemLoop | null } | null;
}

export class WorkItemLoop implements TokenSource, Departures {
  readonly #parts: WorkItemLoopParts;
  /** When each of the last `capacity` work-items left. */
  readonly #exits: Ring<'f64'>;
  readonly #exitTrails: Ring<'i32'>;
  readonly #admitted: Cell;
  readonly #departed: Cell;
  /** Whether the token on offer is one that comes round again. */
  readonly #circulating: Cell;
  /** In lockstep: how many had been admitted, and when the loop was empty, before the present group. */
  readonly #admittedBefore: Cell;
  readonly #emptySince: Cell;
  readonly #emptyTrail: Cell;

  constructor(parts: WorkItemLoopParts) {
    const { state } = parts;
    this.#parts = parts;
    this.#exits = state.ring('f64', parts.capacity);
    [this.#admitted, this.#departed, this.#circulating, this.#admittedBefore] = Array.from({ length: 4 }, () =>
      state.int(),
    );
    this.#emptySince = state.float();
    this.#exitTrails = parts.trails.ring(parts.capacity);
    this.#emptyTrail = parts.trails.cell();
  }

  offer(stop: Jump, point: Point): Offer {
    const { admission, backEdge, dispatcher, lockstep } = this.#parts;
    if (lockstep) this.#chooseInLockstep(stop);
    else this.#chooseFirstToArrive(stop, point);
    const [token, arrival, label] = [variable(0), variable(0, 'f64'), variable(BUBBLE_LABEL, 'f64')];
    const step = { trail: variable(0), site: variable(0) };
    const arrive = (time: Expression, { trail, site }: Step): void => {
      arrival.set(time);
      step.trail.set(trail);
      step.site.set(site);
    };
    const from = (link: Link): void => {
      token.set(link.headToken);
      arrive(link.headTime, link.headStep);
    };
    const admit = (): void => {
      const { time, trail } = this.#room;
      from(admission.link);
      when(time.above(arrival), () => arrive(time, { trail, site: backEdge.headStep.site }));
    };
    when(this.#circulating, () => from(backEdge), admit);
    when(point.last.plus(1).atLeast(arrival), () => arrive(point.last.plus(1), point.afterLast));
    when(token.and(BUBBLE_BITS).not(), () => label.set(memoryAt('f64', dispatcher.frameOf(token), FRAME.itemNumber)));
    return { token, label, arrival, step };
  }

  take(pass: Pass): void {
    const { token } = pass;
    const { admission, backEdge, records, dispatcher } = this.#parts;
    when(token.and(BUBBLE_BITS).not(), () => records.enter(dispatcher.frameOf(token)));
    const admit = (): void => {
      admission.admit(pass);
      this.#admitted.add(1);
    };
    when(this.#circulating, () => backEdge.take(pass), admit);
  }

  depart({ time, trail }: Pass): void {
    this.#exitTrails.at(this.#departed).set(trail);
    this.#exits.at(this.#departed).set(time.plus(this.#parts.backEdge.latency));
    this.#departed.add(1);
  }

  /** From when there is room for another work-item. */
  get #room(): { time: Expression; trail: Expression } {
    if (this.#parts.lockstep) return { time: this.#emptySince, trail: this.#emptyTrail };
    const left = this.#admitted.minus(this.#parts.capacity);
    return { time: this.#exits.at(left), trail: this.#exitTrails.at(left) };
  }

  /** A work-item that is already inside wins a tie. */
  #chooseFirstToArrive(stop: Jump, { output, task, last }: Point): void {
    const { admission, backEdge, capacity, scheduler } = this.#parts;
    if (!output) throw new Error("an NDRange loop's entry leads nowhere");
    when(output.isFull, stop);
    const open = variable(output.room.time.max(last.plus(1)));
    const inside = variable(this.#admitted.minus(this.#departed));
    const [again, fresh] = [variable(Infinity, 'f64'), variable(Infinity, 'f64')];
    when(backEdge.isEmpty.not(), () => again.set(open.max(backEdge.headTime)));
    when(admission.link.isEmpty.not().and(inside.below(capacity)), () =>
      fresh.set(open.max(admission.link.headTime).max(this.#room.time)),
    );

    // Where only one of the two is known, the other may yet turn out to be earlier.
    const awaitRival = (time: Expression): void => {
      when(time.above(scheduler.now), () => {
        when(time.below(Infinity), () => scheduler.setAlarm(task, time));
        stop();
      });
    };
    when(
      again.is(Infinity),
      () => when(inside.above(0).or(fresh.is(Infinity)), () => awaitRival(fresh)),
      () => when(fresh.is(Infinity).and(again.above(open)).and(inside.below(capacity)), () => awaitRival(again)),
    );
    this.#circulating.set(again.atMost(fresh));
  }

  #chooseInLockstep(stop: Jump): void {
    const { admission, backEdge } = this.#parts;
    when(this.#circulating.and(this.#departed.is(this.#admitted)), () => {
      this.#circulating.set(0);
      this.#admittedBefore.set(this.#admitted);
      this.#emptySince.set(this.#exits.at(this.#departed.minus(1)));
      this.#emptyTrail.set(this.#exitTrails.at(this.#departed.minus(1)));
    });
    const gathered = this.#admitted.minus(this.#admittedBefore);
    when(gathered.above(0).and(gathered.atLeast(this.#expected)), () => this.#circulating.set(1));
    when(
      this.#circulating,
      () => when(backEdge.isEmpty, stop),
      () => when(admission.link.isEmpty, stop),
    );
  }

  /** How many work-items of the group will come to this loop. */
  get #expected(): Expression {
    const outer = this.#parts.lockstep?.outer;
    return outer
      ? outer.#expected.minus(outer.#departed.minus(outer.#admittedBefore))
      : this.#parts.dispatcher.launch.groupTokens;
  }
}
