/**
 * Decides which point works next. Points compute times instead of ticking, so most work needs no order at all: a
 * point goes on for as long as what it depends on is known. Two things need one.
 *
 * - A choice that depends on something *not* having happened by cycle t (a non-blocking call, a merge of two
 *   streams) sets an alarm. When no point can go on, nothing can still happen before the earliest alarm, so `now`
 *   moves there and the choice is safe.
 * - Users of global memory must stay close in time to compete fairly, so no point runs far past `horizon`.
 */
// prettier-ignore
import {
  branch, call, literal, loop, memoryAt, repeat, variable, when, type Expression, type Place,
} from '../codegen/staging.ts';
import type { Callee } from '../codegen/wasm-code.ts';
import type { Cell, Ring, State } from './state.ts';

/** Cycles by which the horizon moves. */
export const QUANTUM = 256;

/** Byte offsets in a task's entry. The lists hold the entries' addresses. */
const ENTRY = { parkedAt: 0, alarm: 8, number: 16, queued: 20, listed: 24, parked: 28, end: 32 } as const;

/** What the scheduler knows of one group of points. */
export interface Task {
  address: number;
  alarm: Cell;
  /** Set while it is ready. */
  queued: Cell;
  /** The earliest cycle that one of its points has reached beyond the horizon; else Infinity. */
  parkedAt: Cell;
}

export interface Timekeeper {
  /** When it next acts; Infinity while it waits. */
  readonly nextTime: Cell;
  act(time: number): void;
  readonly done: boolean;
}

interface Lists {
  ready: Ring<'i32'>;
  parked: Ring<'i32'>;
  alarmed: Ring<'i32'>;
}

export class Scheduler {
  /** Everything up to this cycle is known. */
  readonly now: Cell;
  readonly horizon: Cell;
  readonly hostTime: Cell;
  readonly #state: State;
  readonly #routines: Callee[] = [];
  readonly #woken: Cell;
  readonly #served: Cell;
  readonly #parkedCount: Cell;
  readonly #alarmedCount: Cell;
  #allocatedLists: Lists | null = null;

  constructor(state: State) {
    this.#state = state;
    this.now = state.float(-1);
    this.horizon = state.float();
    this.hostTime = state.float();
    [this.#woken, this.#served, this.#parkedCount, this.#alarmedCount] = Array.from({ length: 4 }, () => state.int());
    state.routine([], 'f64', () => this.#workUntilStuck(), 'work');
    state.routine(['i32'], null, (address) => this.wakeAt(address), 'wake');
    state.routine([], null, () => this.#unpark(), 'unpark');
  }

  /** `advance` writes the code that takes its points as far as they can go. */
  add(advance: () => void): Task {
    const state = this.#state;
    const address = state.reserve(ENTRY.end);
    const task = {
      address,
      parkedAt: state.cellAt('f64', address + ENTRY.parkedAt, Infinity),
      alarm: state.cellAt('f64', address + ENTRY.alarm, Infinity),
      queued: state.cellAt('i32', address + ENTRY.queued),
    };
    state.cellAt('i32', address + ENTRY.number, this.#routines.length);
    const work = (): void => {
      task.queued.set(0);
      task.alarm.set(Infinity);
      advance();
    };
    this.#routines.push(state.routine([], null, work));
    return task;
  }

  wake(task: Task): void {
    this.wakeAt(literal(task.address));
  }

  wakeAt(address: Expression): void {
    this.#enlist(address, ENTRY.queued, this.#lists.ready, this.#woken);
  }

  /** It is woken when the horizon moves. */
  park(task: Task, reached: Expression): void {
    task.parkedAt.lowerTo(reached);
    this.#enlist(literal(task.address), ENTRY.parked, this.#lists.parked, this.#parkedCount);
  }

  /** The alarm lasts until the task next works. */
  setAlarm(task: Task, time: Expression): void {
    task.alarm.lowerTo(time);
    this.#enlist(literal(task.address), ENTRY.listed, this.#lists.alarmed, this.#alarmedCount);
  }

  /** From outside the generated code. */
  wakeNow(task: Task): void {
    (this.#state.exports.wake as (address: number) => void)(task.address);
  }

  /** `checkpoint` is called whenever the horizon moves, with the cycle reached, and may end the run. */
  run<Stop>(
    host: Timekeeper,
    maxCycles: number,
    checkpoint: (cycle: number) => Stop | null,
  ): 'completed' | 'stuck' | 'limit' | Stop {
    const work = this.#state.exports.work as () => number;
    const unpark = this.#state.exports.unpark as () => void;
    const { floats } = this.#state;
    const parked = this.#lists.parked.view;
    while (!host.done) {
      const next = Math.min(work(), host.nextTime.value);
      if (next <= this.horizon.value) {
        this.now.value = Math.max(this.now.value, next);
        host.act(next);
        continue;
      }
      const parkedCount = this.#parkedCount.value;
      let reached = next;
      for (let index = 0; index < parkedCount; index++)
        reached = Math.min(reached, floats[((parked[index] >>> 0) + ENTRY.parkedAt) / 8]);
      if (reached === Infinity) return 'stuck';
      if (reached >= maxCycles && this.horizon.value === maxCycles) return 'limit';
      const stop = checkpoint(Math.min(reached, maxCycles));
      if (stop !== null) return stop;
      this.horizon.value = Math.min(reached + QUANTUM, maxCycles);
      unpark();
    }
    return 'completed';
  }

  /** Sized when code is first written, by which time all points have been added. */
  get #lists(): Lists {
    const list = (): Ring<'i32'> => this.#state.ring('i32', this.#routines.length + 1);
    return (this.#allocatedLists ??= { ready: list(), parked: list(), alarmed: list() });
  }

  #enlist(address: Expression, flagOffset: number, list: Ring<'i32'>, count: Place): void {
    const flag = memoryAt('i32', address, flagOffset);
    when(flag.not(), () => {
      flag.set(1);
      list.at(count).set(address);
      count.add(1);
    });
  }

  #unpark(): void {
    repeat(this.#parkedCount, (index) => {
      const address = variable(this.#lists.parked.at(index));
      memoryAt('i32', address, ENTRY.parked).set(0);
      memoryAt('f64', address, ENTRY.parkedAt).set(Infinity);
      this.wakeAt(address);
    });
    this.#parkedCount.set(0);
  }

  /** Gives the earliest alarm that lies past the horizon or the host's next act. */
  #workUntilStuck(): Expression {
    const earliest = variable(Infinity, 'f64');
    loop((stuck) => {
      loop((drained) => {
        when(this.#served.is(this.#woken), drained);
        const number = variable(memoryAt('i32', this.#lists.ready.at(this.#served), ENTRY.number));
        this.#served.add(1);
        branch(
          number,
          this.#routines.map((routine) => () => call(routine)),
        );
      });
      earliest.set(Infinity);
      const kept = variable(0);
      this.#forEachAlarm((address, alarm) => {
        when(alarm.below(earliest), () => earliest.set(alarm));
        const keep = (): void => {
          this.#lists.alarmed.at(kept).set(address);
          kept.add(1);
        };
        when(alarm.is(Infinity), () => memoryAt('i32', address, ENTRY.listed).set(0), keep);
      });
      this.#alarmedCount.set(kept);
      when(earliest.above(this.horizon).or(earliest.atLeast(this.hostTime)), stuck);
      this.now.set(this.now.max(earliest));
      this.#forEachAlarm((address, alarm) => when(alarm.is(earliest), () => this.wakeAt(address)));
    });
    return earliest;
  }

  #forEachAlarm(visit: (address: Expression, alarm: Expression) => void): void {
    repeat(this.#alarmedCount, (index) => {
      const address = variable(this.#lists.alarmed.at(index));
      visit(address, variable(memoryAt('f64', address, ENTRY.alarm)));
    });
  }
}
