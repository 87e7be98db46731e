/**
 * Notices a hang while some kernels are still busy, as a free-running counter or a polling loop always is. It never
 * guesses: a run that it cannot prove hung goes on to its cycle limit.
 */
import type { ChannelEnd } from './channels/channel-end.ts';
import { idleRanges } from './deciding-state.ts';
import type { Machine } from './machine.ts';
import type { Point } from './pipeline/point.ts';
import { pointsOf, type Unit } from './unit.ts';
import type { UnitValues } from './values/unit-values.ts';

const FIRST_INTERVAL_CYCLES = 8192;
/** Looks in a row, a horizon apart, so that a state with a period is caught in the same phase. */
const LOOKS = 24;
const LARGEST_STATE_BYTES = 1 << 20;

interface Snapshot {
  activity: number;
  refusals: number;
  segment: number;
  state: Uint8Array;
  /** It has come back to this very state, having done nothing but fail to use channels. */
  repeated: boolean;
}

export class HangWatch {
  readonly #machine: Machine;
  readonly #unitOf: Map<UnitValues, Unit>;
  readonly #idleRanges = new Map<Unit, ReturnType<typeof idleRanges>>();
  #snapshots = new Map<Unit, Snapshot>();
  #nextCycle = FIRST_INTERVAL_CYCLES;
  #looks = 0;

  constructor(machine: Machine) {
    this.#machine = machine;
    this.#unitOf = new Map(machine.units.map((unit) => [unit.values, unit]));
  }

  isHung(cycle: number): boolean {
    if (cycle < this.#nextCycle) return false;
    const busy = this.#machine.units.filter((unit) => pointsOf(unit).some((point) => this.#waitsForTime(point)));
    const polling = busy.filter((unit) => unit.channelPorts.some(({ refusals }) => refusals.value > 0));
    if (this.#looks++ === 0) this.#snapshots = new Map(polling.flatMap((unit) => this.#snapshotOf(unit)));
    const live = new Set(busy.filter((unit) => !this.#spins(unit)));
    const hung = this.#machine.host.nextTime.value === Infinity && !this.#reachesHost(live);
    if (this.#looks === LOOKS || this.#snapshots.size === 0) {
      this.#looks = 0;
      this.#nextCycle = cycle + Math.max(FIRST_INTERVAL_CYCLES, cycle / 2);
    }
    return hung;
  }

  /** A parked task may hold points of another unit, which have stopped for good. */
  #waitsForTime({ task, last }: Point): boolean {
    const parked = task.parkedAt.value < Infinity && last.value >= this.#machine.board.scheduler.horizon.value;
    return parked || task.alarm.value < Infinity;
  }

  /** A copy of all that decides what a task does next. Its local memory follows its frame. */
  #stateOf(unit: Unit): Uint8Array {
    const { map } = unit;
    const state = this.#machine.board.state.bytes.slice(map.frames, map.localMemory + map.localBytes);
    const idle = this.#idleRanges.get(unit) ?? idleRanges(map);
    this.#idleRanges.set(unit, idle);
    for (const { start, end } of idle) state.fill(0, start, end);
    return state;
  }

  /** Grows whenever the unit changes or sees anything beyond itself. */
  #activityOf({ channelPorts, accessPorts }: Unit): number {
    const transfers = channelPorts.reduce(
      (total, { channel }) => total + channel.writer.transfers.recorded + channel.reader.transfers.recorded,
      0,
    );
    return accessPorts.reduce((total, { accesses }) => total + accesses.value, transfers);
  }

  #refusalsOf(unit: Unit): number {
    return unit.channelPorts.reduce((total, { refusals }) => total + refusals.value, 0);
  }

  #snapshotOf(unit: Unit): [Unit, Snapshot][] {
    const { schedule, frame, localBytes } = unit.map;
    if (schedule.kind === 'ndrange' || frame.bytes + localBytes > LARGEST_STATE_BYTES) return [];
    const snapshot = {
      activity: this.#activityOf(unit),
      refusals: this.#refusalsOf(unit),
      segment: unit.values.segment.value,
      state: this.#stateOf(unit),
      repeated: false,
    };
    return [[unit, snapshot]];
  }

  #spins(unit: Unit): boolean {
    const snapshot = this.#snapshots.get(unit);
    if (!snapshot) return false;
    if (snapshot.activity !== this.#activityOf(unit)) {
      this.#snapshots.delete(unit);
      return false;
    }
    const state = this.#stateOf(unit);
    snapshot.repeated ||=
      this.#refusalsOf(unit) > snapshot.refusals &&
      snapshot.segment === unit.values.segment.value &&
      snapshot.state.every((byte, index) => byte === state[index]);
    // An element that is on its way will end the spinning.
    return snapshot.repeated && !unit.channelPorts.some(({ otherEnd }) => this.#isAhead(otherEnd));
  }

  #isAhead({ last, waitingPort, offeredAt }: ChannelEnd): boolean {
    const recent = this.#machine.board.scheduler.now.value - 1;
    return last.value >= recent || (waitingPort?.blocking === true && offeredAt.value >= recent);
  }

  /** Whether a launched kernel is busy, or waits on a chain of channels that ends at a busy kernel. */
  #reachesHost(live: Set<Unit>): boolean {
    for (const unit of live) {
      if (unit.launch.awaited) return true;
      for (const { otherEnd } of unit.channelPorts) {
        for (const port of otherEnd.ports) {
          const peer = this.#unitOf.get(port.point.records.values);
          const waits = otherEnd.waitingPort === port || (port.refusals.value > 0 && this.#snapshots.has(peer as Unit));
          if (peer && waits) live.add(peer);
        }
      }
    }
    return false;
  }
}
