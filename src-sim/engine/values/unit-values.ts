/** Runs one compute unit's value code, as far as the timing needs and the channels allow. */
import type { UnitMap } from '../../codegen/memory-map.ts';
import { FINISHED } from '../../codegen/segment-code.ts';
import type { SegmentedBlock } from '../../codegen/segments.ts';
import { branch, call, loop, resultOf, variable, when, type Place } from '../../codegen/staging.ts';
import type { Callee } from '../../codegen/wasm-code.ts';
import type { Point } from '../pipeline/point.ts';
import type { Scheduler } from '../scheduler.ts';
import type { Cell, Ring, State } from '../state.ts';
import { BlockRecords } from './block-records.ts';

export class UnitValues {
  readonly unit: UnitMap;
  readonly isTask: boolean;
  /** By segment id: its count of tokens done. */
  readonly done: Cell[];
  readonly blocks = new Map<SegmentedBlock, BlockRecords>();
  /** The units that read what this one writes. */
  readonly readers = new Set<UnitValues>();
  /** Where a task has got to. */
  readonly segment: Cell;
  readonly #state: State;
  readonly #functions: Callee[];
  /** The points that wait for a record. */
  readonly #starved: Ring<'i32'>;
  readonly #starvedCount: Cell;
  /** By point: the number of wake-ups at which it last joined them. */
  readonly #starvedIn = new Map<Point, Cell>();
  readonly #wakeUps: Cell;
  readonly #wakeStarved: Callee;

  constructor(state: State, scheduler: Scheduler, unit: UnitMap, functions: Callee[]) {
    this.unit = unit;
    this.isTask = unit.schedule.kind !== 'ndrange';
    this.#state = state;
    this.#functions = functions;
    this.done = unit.done.map((address) => state.cellAt('i32', address));
    this.segment = state.int(FINISHED);
    this.#starved = state.ring(
      'i32',
      [...unit.blocks.keys()].reduce((count, { schedule }) => count + schedule.points.length, 0),
    );
    this.#starvedCount = state.int();
    this.#wakeUps = state.int(1);
    this.#wakeStarved = state.routine([], null, () => {
      this.#wakeUps.add(1);
      loop((done) => {
        when(this.#starvedCount.not(), done);
        this.#starvedCount.add(-1);
        scheduler.wakeAt(variable(this.#starved.at(this.#starvedCount)));
      });
    });

    // A task runs on in program order, whichever block is needed.
    const runTask = this.isTask ? this.#runner((progressed) => this.#runTask(progressed)) : null;
    for (const [block, placed] of unit.blocks) {
      const run =
        runTask ?? this.#runner((progressed) => block.segments.forEach(({ id }) => this.#runSegment(id, progressed)));
      this.blocks.set(block, new BlockRecords(this, block, placed, state.cellAt('i32', placed.limit), run));
    }
  }

  starve(point: Point): void {
    const joinedAt = this.#starvedIn.get(point) ?? this.#state.int();
    this.#starvedIn.set(point, joinedAt);
    when(joinedAt.isNot(this.#wakeUps), () => {
      joinedAt.set(this.#wakeUps);
      this.#starved.at(this.#starvedCount).set(point.task.address);
      this.#starvedCount.add(1);
    });
  }

  wakeStarved(): void {
    when(this.#starvedCount, () => call(this.#wakeStarved));
  }

  #runner(run: (progressed: Place) => void): Callee {
    return this.#state.routine([], null, () => {
      const progressed = variable(0);
      run(progressed);
      when(progressed, () => [this, ...this.readers].forEach((unit) => unit.wakeStarved()));
    });
  }

  #runTask(progressed: Place): void {
    const cases = this.#functions.map((_, id) => () => this.#runSegment(id, progressed));
    when(this.segment.isNot(FINISHED), () => branch(variable(this.segment), cases));
  }

  #runSegment(id: number, progressed: Place): void {
    const before = variable(this.done[id]);
    this.segment.set(resultOf('i32', this.#functions[id]));
    progressed.set(progressed.or(this.done[id].isNot(before)));
  }
}
