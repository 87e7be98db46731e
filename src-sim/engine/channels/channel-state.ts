/**
 * The timing of one channel. With a depth, an element can be read a cycle after it was written, and its place can be
 * written again in the cycle in which it is read. At depth 0 a write and its read are one event.
 */
import { call, variable, when, type Expression } from '../../codegen/staging.ts';
import type { ChannelSchedule } from '../../schedule/schedule.ts';
import type { Trails } from '../path/trails.ts';
import { QUANTUM, type Scheduler } from '../scheduler.ts';
import type { Cell, State } from '../state.ts';
import { ChannelEnd, type ChannelParts } from './channel-end.ts';
import type { ChannelPort } from './channel-port.ts';
import { Occupancy } from './occupancy.ts';

/** What lies at the far end of an `io` channel: elements that are there from the start, or something that takes any. */
export type Outside = { supply: number } | { accept: (position: number) => void };

export class ChannelState {
  readonly schedule: ChannelSchedule;
  readonly writer: ChannelEnd;
  readonly reader: ChannelEnd;
  readonly occupancy: Occupancy;
  /** Non-blocking calls that failed, though the other end later turned out to have been in time. */
  readonly misjudged: Cell;
  readonly #outside: Outside | null;
  readonly #state: State;
  readonly #scheduler: Scheduler;
  readonly #trails: Trails;
  /** Marks the trail of a write that had to wait for room. */
  readonly #roomGate: number;

  constructor(schedule: ChannelSchedule, outside: Outside | null, parts: ChannelParts) {
    const { state, scheduler, tracer, trails } = parts;
    this.#trails = trails;
    this.#roomGate = trails.site('channel', null, { at: schedule.channel.at, subject: schedule.channel.name });
    this.schedule = schedule;
    this.writer = new ChannelEnd(parts, schedule.depth);
    this.reader = new ChannelEnd(parts, schedule.depth);
    this.occupancy = new Occupancy(this.writer.transfers, this.reader.transfers, tracer);
    this.misjudged = state.float();
    this.#outside = outside;
    this.#state = state;
    this.#scheduler = scheduler;
    if (this.#holdsElements)
      this.writer.transfers.onBatch = () => this.occupancy.mergeUntil(scheduler.horizon.value - QUANTUM);
  }

  /** Completes the call that `asker` has just posted, if it can be, and then any that waited for it. */
  settle(asker: ChannelPort): void {
    const { end, otherEnd } = asker;
    if (this.#outside) return this.#settleWithOutside(this.#outside, asker);
    if (this.schedule.depth === 0) return this.#meet(asker);
    this.#tryEnd(end, asker, () => {
      if (otherEnd.ports.length > 0) when(otherEnd.hasCall, () => this.#tryEnd(otherEnd, asker, () => {}));
    });
  }

  /** For a non-blocking call that nothing has met so far. */
  refuseIfCertain(asker: ChannelPort): void {
    const { end, point } = asker;
    const refuse = (): void => {
      end.assumedIdleAt.set(end.offeredAt);
      end.refuse(asker);
    };
    when(end.offeredAt.above(this.#scheduler.now), () => this.#scheduler.setAlarm(point.task, end.offeredAt), refuse);
  }

  /** From outside the generated code. */
  finish(end: number): void {
    if (this.#holdsElements) this.occupancy.finish(end);
    for (const { transfers, waitingPort, readyAt } of [this.writer, this.reader]) {
      const waitingSince = waitingPort?.blocking ? readyAt.value : end;
      transfers.addStall(0, end - (transfers.finish(end)?.since ?? waitingSince));
    }
  }

  get #holdsElements(): boolean {
    return this.schedule.depth > 0 && this.#outside === null;
  }

  #checkJudgement(poller: ChannelEnd, availableAt: Expression): void {
    if (poller.polls) when(availableAt.atMost(poller.assumedIdleAt), () => this.misjudged.add(1));
  }

  #follow(end: ChannelEnd, trail: Expression): void {
    end.offeredTrail.set(end === this.writer ? this.#trails.through(trail, this.#roomGate) : trail);
  }

  #meet(asker: ChannelPort): void {
    const { end, otherEnd } = asker;
    if (otherEnd.ports.length === 0) return;
    this.#checkJudgement(otherEnd, end.offeredAt);
    when(otherEnd.hasCall, () => {
      const time = variable(end.offeredAt.max(otherEnd.offeredAt));
      const { writer, reader } = this;
      const transfer = (): void => {
        when(
          reader.wasKept(time),
          () => this.#follow(reader, writer.offeredTrail),
          () => when(writer.wasKept(time), () => this.#follow(writer, reader.offeredTrail)),
        );
        for (const each of [writer, reader]) each.transfer(time, asker);
      };
      const askOther = (): void => otherEnd.unlessTooEarly(time, transfer, () => otherEnd.refuse(asker));
      end.unlessTooEarly(time, askOther, () => end.refuse(asker));
    });
  }

  /** A read needs its element's write; a write needs the read that makes room for it. */
  #tryEnd(end: ChannelEnd, asker: ChannelPort, afterwards: () => void): void {
    const reading = end === this.reader;
    const other = reading ? this.writer : this.reader;
    const needed = variable(end.transfers.count.minus(reading ? 0 : this.schedule.depth));
    when(other.transfers.count.isAheadOf(needed), () => {
      const availableAt = variable(other.transfers.time.at(needed).plus(reading ? 1 : 0));
      const transfer = (): void => {
        const time = variable(end.offeredAt.max(availableAt));
        when(end.wasKept(availableAt), () => this.#follow(end, other.transfers.trail.at(needed)));
        end.transfer(time, asker);
        this.#checkJudgement(other, time.plus(reading ? 0 : 1));
        afterwards();
      };
      end.unlessTooEarly(availableAt, transfer, () => end.refuse(asker));
    });
  }

  #settleWithOutside(outside: Outside, port: ChannelPort): void {
    const { end } = port;
    const position = variable(end.transfers.count);
    const transfer = (): void => end.transfer(variable(end.offeredAt), port);
    if ('supply' in outside)
      return when(position.below(outside.supply), transfer, () => port.blocking || end.refuse(port));
    transfer();
    call(this.#state.module.import(outside.accept, ['i32'], null), position);
  }
}
