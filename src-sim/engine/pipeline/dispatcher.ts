import { FRAME } from '../../codegen/frame.ts';
import type { UnitMap } from '../../codegen/memory-map.ts';
import { literal, memoryAt, repeat, variable, when } from '../../codegen/staging.ts';
import type { Expression, Jump, Place } from '../../codegen/staging.ts';
import type { Trails } from '../path/trails.ts';
import type { Scheduler } from '../scheduler.ts';
import type { Cell, Ring, State } from '../state.ts';
import type { BlockRecords } from '../values/block-records.ts';
import type { KernelStart, Launch } from './launch.ts';
import type { Offer, Pass, Point } from './point.ts';
import { tokenAt, type Flow, type Stretch } from './stretch.ts';
import { FRAME_SHIFT } from './token.ts';

export interface DispatcherParts {
  state: State;
  scheduler: Scheduler;
  trails: Trails;
  launch: Launch;
  unit: UnitMap;
  /** Of the first block. */
  records: BlockRecords;
  tailCycles: number;
  countsBarriers: boolean;
  /** For waiting until a group in flight has finished. */
  slotCause: number;
  slotGate: number;
  /** For the cycles from a work-item's last point until its slot is free. */
  tailSite: number;
}

/** Steps an id through a range, x first. */
function countUp(id: Place[], size: Expression[], step: number): void {
  id[0].add(step);
  if (id.length === 1) return;
  when(id[0].atLeast(size[0]), () => {
    id[0].set(0);
    countUp(id.slice(1), size.slice(1), 1);
  });
}

/** Issues an NDRange kernel's work-items to one compute unit: one a cycle, group by group. */
export class Dispatcher implements KernelStart {
  readonly launch: Launch;
  readonly #parts: DispatcherParts;
  /** A stack. Frames that were used last are used first, which keeps the memory touched small. */
  readonly #freeFrames: Ring<'i32'>;
  readonly #framesInUse: Cell;
  /** A queue of the copies of local memory that are free, and since when. Null where groups are not limited. */
  readonly #slots: {
    free: Ring<'i32'>;
    since: Ring<'f64'>;
    trail: Ring<'i32'>;
    freed: Cell;
    taken: Cell;
    tokens: Ring<'i32'>;
  } | null;
  /** Of the group being issued. */
  readonly #toIssue: Cell;
  readonly #slot: Cell;
  readonly #slotFreeSince: Cell;
  readonly #slotTrail: Cell;
  readonly #itemNumber: Cell;
  readonly #localId: Cell[];
  readonly #groupId: Cell[];

  constructor(parts: DispatcherParts) {
    const { state, trails, unit } = parts;
    this.#slotTrail = trails.cell();
    const slots = unit.schedule.groupsInFlight;
    this.launch = parts.launch;
    this.#parts = parts;
    this.#freeFrames = state.ring('i32', unit.frameCount + 1);
    this.#slots =
      slots === null
        ? null
        : {
            free: state.ring('i32', slots),
            since: state.ring('f64', slots),
            trail: trails.ring(slots),
            freed: state.int(slots),
            taken: state.int(),
            tokens: state.ring('i32', slots),
          };
    [this.#framesInUse, this.#toIssue, this.#slot] = [state.int(), state.int(), state.int()];
    [this.#slotFreeSince, this.#itemNumber] = [state.float(), state.float()];
    [this.#localId, this.#groupId] = [0, 1].map(() => [state.int(), state.int(), state.int()]);
    state.onOpen(() => {
      for (const { view } of this.#slots ? [this.#freeFrames, this.#slots.free] : [this.#freeFrames])
        view.forEach((_, index) => (view[index] = index));
    });
  }

  begin(): void {}

  frameOf(token: Expression): Expression {
    const { frames, frame } = this.#parts.unit;
    return token.shiftRight(FRAME_SHIFT).times(frame.bytes).plus(frames);
  }

  offer(stop: Jump, point: Point): Offer {
    const arrival = variable(this.launch.start.max(point.last.plus(1)));
    when(this.#toIssue.not(), () => this.#claimGroup(arrival, stop, point));
    const { slotCause: cause, tailSite: site } = this.#parts;
    const held = this.#slots
      ? { until: this.#slotFreeSince, cause, step: { trail: this.#slotTrail, site } }
      : undefined;
    const trail = variable(point.afterLast.trail);
    when(arrival.is(this.launch.start), () => trail.set(this.launch.startTrail));
    return {
      token: this.#tokenAt(literal(0)),
      label: this.#itemNumber,
      arrival,
      step: { trail, site: point.afterLast.site },
      held,
    };
  }

  take({ token }: Pass): void {
    this.#issue(token, this.#counters);
    this.#framesInUse.add(1);
  }

  flow(): Flow {
    const take = ({ count, tokens }: Stretch): void => {
      const cells = this.#counters;
      const copies = cells.map((cell) => variable(cell));
      repeat(count, (index) => this.#issue(tokenAt(tokens, index), copies));
      for (const [position, cell] of cells.entries()) cell.set(copies[position]);
      this.#framesInUse.add(count);
    };
    return {
      count: this.#toIssue,
      step: literal(1, 'f64'),
      labels: { first: this.#itemNumber, step: literal(this.#parts.unit.schedule.simd, 'f64') },
      tokens: { at: (index) => this.#tokenAt(index) },
      take,
    };
  }

  depart({ token, time, trail }: Pass): void {
    const end = variable(time.plus(this.#parts.tailCycles));
    this.#free(token, this.#framesInUse, end, trail);
    this.launch.retire(end, trail);
  }

  departStretch({ count, times, last, trail, tokens }: Stretch): void {
    const { tailCycles } = this.#parts;
    const framesInUse = variable(this.#framesInUse);
    repeat(count, (index) =>
      this.#free(
        variable(tokenAt(tokens, index)),
        framesInUse,
        times.first.plus(times.step.times(index)).plus(tailCycles),
        trail,
      ),
    );
    this.#framesInUse.set(framesInUse);
    this.launch.retire(last.plus(tailCycles), trail, count);
  }

  #tokenAt(index: Expression): Expression {
    return this.#freeFrames.at(this.#framesInUse.plus(index)).shiftLeft(FRAME_SHIFT);
  }

  /** What issuing a work-item changes. A stretch works on copies of them. */
  get #counters(): Cell[] {
    return [this.#parts.records.limit, this.#toIssue, this.#itemNumber, ...this.#localId];
  }

  #issue(token: Expression, [entered, toIssue, itemNumber, ...localId]: Place[]): void {
    const { localMemory, localBytes, schedule, frame: layout } = this.#parts.unit;
    const frame = variable(this.frameOf(token));
    const write = (offset: number, value: Expression): void => memoryAt(value.type, frame, offset).set(value);
    for (const dimension of layout.dimensionsUsed) {
      write(FRAME.localId + 4 * dimension, localId[dimension]);
      write(FRAME.groupId + 4 * dimension, this.#groupId[dimension]);
    }
    if (this.#parts.countsBarriers) write(FRAME.barriersPassed, literal(0));
    write(FRAME.itemNumber, itemNumber);
    if (this.#slots) {
      write(FRAME.slot, this.#slot);
      write(FRAME.place, this.launch.groupTokens.minus(toIssue));
      write(FRAME.localMemory, this.#slot.times(localBytes).plus(localMemory));
    }
    this.#parts.records.enter(frame, entered);
    toIssue.add(-1);
    itemNumber.add(schedule.simd);
    countUp(localId, this.launch.localSize, schedule.simd);
  }

  #free(token: Expression, framesInUse: Place, end: Expression, trail: Expression): void {
    framesInUse.add(-1);
    this.#freeFrames.at(framesInUse).set(token.shiftRight(FRAME_SHIFT));
    const slots = this.#slots;
    if (!slots) return;
    const slot = variable(memoryAt('i32', this.frameOf(token), FRAME.slot));
    slots.tokens.at(slot).add(-1);
    when(slots.tokens.at(slot).not(), () => {
      slots.free.at(slots.freed).set(slot);
      slots.since.at(slots.freed).set(end);
      slots.trail.at(slots.freed).set(this.#parts.trails.through(trail, this.#parts.slotGate));
      slots.freed.add(1);
    });
  }

  #claimGroup(arrival: Expression, stop: Jump, point: Point): void {
    const { launch, scheduler, unit } = this.#parts;
    const slots = this.#slots;
    when(launch.groupsLeft.is(0), stop);
    if (slots) when(slots.taken.is(slots.freed), stop);
    // The next group goes to whichever compute unit is first to have room for it.
    if (unit.schedule.computeUnits > 1) {
      const asksAt = variable(slots ? arrival.max(slots.since.at(slots.taken)) : arrival);
      when(asksAt.above(scheduler.now), () => {
        scheduler.setAlarm(point.task, asksAt);
        stop();
      });
    }
    if (slots) {
      this.#slot.set(slots.free.at(slots.taken));
      this.#slotFreeSince.set(slots.since.at(slots.taken));
      this.#slotTrail.set(slots.trail.at(slots.taken));
      slots.tokens.at(this.#slot).set(launch.groupTokens);
      slots.taken.add(1);
    }
    for (const [dimension, id] of this.#groupId.entries()) id.set(launch.nextGroup[dimension]);
    this.#localId[2].set(0);
    this.#toIssue.set(launch.groupTokens);
    this.#itemNumber.set(launch.nextItem);
    countUp(launch.nextGroup, launch.groupCount, 1);
    launch.nextItem.add(launch.groupTokens.times(unit.schedule.simd));
    launch.groupsLeft.add(-1);
  }
}
