/**
 * A place in a pipeline where tokens can be held up. A token passes at the latest of: its arrival, a cycle after the
 * token before it, its dependences, the completion of its channel calls and accesses, and room in the next link.
 * Whichever is latest is the cause of its stall.
 */
import { RECORD } from '../../codegen/segments.ts';
import { loop, memoryAt, variable, when } from '../../codegen/staging.ts';
import type { Expression, Jump, Operand, Place } from '../../codegen/staging.ts';
import type { ChannelPort } from '../channels/channel-port.ts';
import type { Step, Trails } from '../path/trails.ts';
import type { Recorder } from '../recorder.ts';
import type { Scheduler, Task } from '../scheduler.ts';
import type { Cell, Ring } from '../state.ts';
import type { Board } from '../unit.ts';
import type { BlockRecords } from '../values/block-records.ts';
import type { Link } from './link.ts';
import { Passage } from './passage.ts';
import type { SteadyStretch } from './steady-stretch.ts';
import type { Flow, Stretch } from './stretch.ts';
import { BUBBLE_BITS, FRAME_SHIFT } from './token.ts';

export interface Offer {
  token: Expression;
  /** From when it could pass. */
  arrival: Expression;
  /** What leads to that. */
  step: Step;
  label?: Expression;
  /** Where its source keeps it waiting beyond that. */
  held?: { until: Expression; cause: number; step: Step };
  /** What it waits for if it is only queueing; else it shares the cause of the token before. */
  queueCause?: number;
}

/** A token's passing of a point. */
export interface Pass {
  token: Expression;
  time: Expression;
  cause: Expression;
  trail: Expression;
}

export interface TokenSource {
  /** Describes the next token, or stops while that is not known. It may be asked for the same token again. */
  offer(stop: Jump, point: Point): Offer;
  take(pass: Pass): void;
  /** Where it can tell that its tokens come evenly. */
  flow?(point: Point): Flow | null;
}

/** Told of each token that leaves a kernel, or an NDRange loop. */
export interface Departures {
  depart(pass: Pass): void;
  /** Needed at a kernel's end, if a stretch can reach it. */
  departStretch?(stretch: Stretch): void;
}

/** An operation whose time follows from the past alone. `record` is the address of the token's record. */
export interface Port {
  /** `event` is the token's number at the point. */
  ask?(record: Expression, event: Expression): void;
  admit?(record: Expression, ready: Expression, passage: Passage): void;
  commit?(record: Expression, time: Expression): void;
}

export interface PointDependence {
  on: Recorder;
  distance: number;
  lag: number;
  /** Tokens with this bit are not held. */
  exemptBit: number;
  cause: number;
  site: number;
  gate: number;
}

/** Why a point last stopped, where that is not a cause's number. */
export const STOPPED = { forNothing: 0, atChannel: -1, byBackPressure: -2 } as const;

export class Point {
  readonly recorder: Recorder;
  readonly records: BlockRecords;
  /** Its group's, once all points are known. */
  task!: Task;
  /** When its last token passed. */
  readonly last: Cell;
  /** Its region's index in the trace. */
  readonly region: number;
  /** From the token before. */
  readonly afterLast: Step;
  /** The first point of its region. */
  entry: Point = this;
  source: TokenSource | null = null;
  readonly dependences: PointDependence[] = [];
  readonly channelPorts: ChannelPort[] = [];
  readonly ports: Port[] = [];
  /** The segment that must have run for a token to pass, or -1. */
  neededSegment = -1;
  output: Link | null = null;
  /** Takes an NDRange loop's work-items back to its entry. */
  backEdge: Link | null = null;
  departures: Departures | null = null;
  steady: SteadyStretch | null = null;
  /** At a block's last point: the depth of the loop that follows, or of the one that ends here; else 0. */
  entersDepth = 0;
  closesDepth = 0;
  /** At an NDRange block's entry, where work-items can overtake: each frame's ordinal in the region. */
  ordinals: Ring<'f64'> | null = null;
  /** Those that may be able to go on when this one has. */
  readonly neighbours = new Set<Point>();
  /** Tokens passed that were no bubbles: the number of the next record. */
  recordNumber: Cell;
  readonly stopped: { reason: Cell; since: Cell };
  readonly #lastCause: Cell;
  readonly #passes: Cell;
  readonly #scheduler: Scheduler;
  readonly #trails: Trails;

  constructor({ state, scheduler, trails }: Board, recorder: Recorder, records: BlockRecords, region: number) {
    this.region = region;
    this.afterLast = { trail: recorder.lastTrail, site: trails.site('throughput', region) };
    this.#trails = trails;
    this.recorder = recorder;
    this.records = records;
    this.last = state.float(-1);
    this.recordNumber = state.int();
    this.stopped = { reason: state.int(), since: state.float() };
    this.#lastCause = state.int();
    this.#passes = state.float();
    this.#scheduler = scheduler;
  }

  /** Passes tokens until the next one cannot yet. */
  passAll(): void {
    const loadsAsked = this.steady && variable(0);
    this.stopped.reason.set(STOPPED.forNothing);
    loop((stop) => this.#passNext(stop, loadsAsked));
  }

  passOne(stop: Jump): void {
    // Most tries in a group find what the last one did, so that is looked at first.
    const waiting = this.channelPorts.length === 1 && this.channelPorts[0].end.isOnlyWaiting;
    if (waiting) when(waiting, stop);
    if (this.output) when(this.stopped.reason.is(STOPPED.byBackPressure).and(this.output.isFull), stop);
    this.stopped.reason.set(STOPPED.forNothing);
    this.#passNext(stop, null);
  }

  /** Where a stretch's tokens go. At a loop's end they are those that go round again. */
  get stretchOutput(): Link | null {
    return this.closesDepth > 0 ? this.backEdge : this.output;
  }

  /** Their accesses have been made. */
  passStretch(stretch: Stretch, flow: Flow): void {
    const labels = flow.labels && { first: variable(flow.labels.first), step: flow.labels.step };
    this.stretchOutput?.pushStretch(stretch);
    flow.take?.(stretch);
    if (this.closesDepth === 0) this.departures?.departStretch?.(stretch);
    this.recordNumber.add(stretch.count);
    this.recorder.addStretch(stretch, labels);
    this.last.set(stretch.last);
  }

  #passNext(stop: Jump, loadsAsked: Place | null): void {
    const { source, records, task } = this;
    if (!source) throw new Error('a point has no source of tokens');
    const offer = source.offer(stop, this);
    const last = variable(this.last);
    when(last.atLeast(this.#scheduler.horizon), () => {
      this.#scheduler.park(task, last);
      stop();
    });
    const token = variable(offer.token);
    const label = offer.label && variable(offer.label, 'f64');
    const passage = new Passage(this.#trails, offer.arrival, offer.step);
    const arrival = variable(passage.time);
    passage.waitUntil(last.plus(1), offer.queueCause ?? this.#lastCause, this.afterLast);
    const ready = variable(passage.time);
    const halt = (reason: Operand): void => {
      this.stopped.reason.set(reason);
      this.stopped.since.set(ready);
      stop();
    };
    if (offer.held) passage.waitUntil(offer.held.until, offer.held.cause, offer.held.step);
    for (const dependence of this.dependences) this.#awaitDependence(dependence, token, passage, halt);

    const real = token.and(BUBBLE_BITS).not();
    const record = variable(records.addressOf(this.recordNumber));
    const operationsStart = variable(passage.time);
    const branches = variable(0);
    when(real, () => {
      this.#awaitChannels(record, operationsStart, passage, halt);
      if (this.neededSegment >= 0) records.require(this.neededSegment, this.recordNumber, this, stop);
      if (this.closesDepth > 0 || this.entersDepth > 0) branches.set(memoryAt('i32', record, 4 * RECORD.branch));
    });
    // The back edge has room for every work-item, so only a token that goes on can meet back-pressure.
    const unlessRepeating = (then: () => void, otherwise?: () => void): void =>
      this.closesDepth > 0 ? when(branches.not(), then, otherwise) : then();
    unlessRepeating(() => this.#awaitRoom(passage, halt));
    when(real, () => {
      const ask = (): void => this.ports.forEach((port) => port.ask?.(record, this.recorder.count));
      if (loadsAsked) when(loadsAsked, () => loadsAsked.set(0), ask);
      else ask();
      for (const port of this.ports) port.admit?.(record, operationsStart, passage);
      for (const port of this.ports) port.commit?.(record, passage.time);
      this.recordNumber.add(1);
    });

    const { time, cause } = passage;
    const trail = passage.settle();
    const pass = { token, time, cause, trail };
    source.take(pass);
    unlessRepeating(
      () => this.#handOn(pass, branches),
      () => this.backEdge?.push(pass),
    );
    this.recorder.add(time, time.minus(ready), cause, trail, this.#tag(token, label));
    this.last.set(time);
    this.#lastCause.set(cause);
    if (loadsAsked) when(time.is(arrival), () => this.steady?.follow(trail, loadsAsked));
  }

  #awaitDependence(
    { on, distance, lag, exemptBit, cause, site, gate }: PointDependence,
    token: Expression,
    passage: Passage,
    halt: (reason: number) => void,
  ): void {
    when(token.and(exemptBit).not(), () => {
      const earlier = variable(this.recorder.count.minus(distance));
      when(on.count.isAheadOf(earlier).not(), () => halt(cause));
      const trail = this.#trails.through(on.trail.at(earlier), gate);
      passage.waitUntil(on.time.at(earlier).plus(lag), cause, { trail, site });
    });
  }

  /** Each call goes ahead on its own, whether or not the others can. */
  #awaitChannels(record: Expression, ready: Expression, passage: Passage, halt: (reason: number) => void): void {
    if (this.channelPorts.length === 0) return;
    const trail = passage.settle();
    for (const port of this.channelPorts) port.attempt(record, ready, trail);
    for (const port of this.channelPorts) {
      when(port.isComplete.not(), () => halt(STOPPED.atChannel));
      passage.waitUntil(port.completedAt, port.cause, port.step);
    }
    for (const port of this.channelPorts) if (!port.blocking) port.endPolling(passage);
  }

  #awaitRoom(passage: Passage, halt: (reason: number) => void): void {
    if (!this.output) return;
    when(this.output.isFull, () => halt(STOPPED.byBackPressure));
    const { time, cause, trail } = this.output.room;
    passage.waitUntil(time, cause, { trail, site: this.afterLast.site });
  }

  #handOn(pass: Pass, branches: Expression): void {
    const token = variable(pass.token);
    const bubbleDepth = pass.token.and(BUBBLE_BITS);
    if (this.entersDepth > 0) when(bubbleDepth.or(branches).not(), () => token.set(token.or(this.entersDepth)));
    if (this.closesDepth > 0) when(bubbleDepth.is(this.closesDepth), () => token.set(token.and(~BUBBLE_BITS)));
    this.output?.push({ ...pass, token });
    this.departures?.depart({ ...pass, token });
  }

  #tag(token: Expression, label: Expression | undefined): Operand {
    const ordinal = this.ordinals?.at(token.shiftRight(FRAME_SHIFT));
    if (ordinal && label) {
      ordinal.set(this.#passes);
      this.#passes.add(1);
    }
    return label ?? ordinal ?? 0;
  }
}
