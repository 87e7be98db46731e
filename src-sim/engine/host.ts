/** Plays the host program: queues that each run in order, and the points at which it waits for them all. */
import { DMA_ALIGNMENT } from '../device/boards.ts';
import type { Target } from '../device/target.ts';
import type { LaunchRow, TransferRow } from '../report/report.ts';
import type { LaunchPlan, PlannedStep } from './launch-plan.ts';
import type { HostTrails } from './path/host-trails.ts';
import type { Moment } from './pipeline/launch.ts';
import type { RunningKernel } from './running-kernel.ts';
import type { Timekeeper } from './scheduler.ts';
import type { Cell } from './state.ts';

type Command = Extract<PlannedStep, { queue: number }>;

interface Queue {
  commands: Command[];
  next: number;
  /** When its next command may start; Infinity while one is running. */
  freeAt: number;
}

/** Without DMA the runtime copies through the CPU. The factor is assumed. */
const UNALIGNED_SLOWDOWN = 4;
/** More commands than this are not queued ahead, so a long `repeat` takes bounded memory. */
const MOST_QUEUED = 65_536;

function launchCount(steps: PlannedStep[]): number {
  return steps.reduce((count, step) => {
    if (step.kind === 'repeat') return count + step.times * launchCount(step.steps);
    return (
      count + (step.kind === 'while' ? launchCount(step.steps) : Number(step.kind === 'launch' && !step.background))
    );
  }, 0);
}

export class Host implements Timekeeper {
  readonly launches: LaunchRow[] = [];
  readonly transfers: TransferRow[] = [];
  /** A `while` counts as one round. */
  readonly plannedLaunches: number;
  launchesDone = 0;
  readonly nextTime: Cell;
  done = false;
  /** When the last command that has finished did. */
  end = 0;
  readonly trails: HostTrails;
  readonly #plan: LaunchPlan;
  readonly #target: Target;
  readonly #kernels: Map<string, RunningKernel>;
  readonly #buffers: Uint8Array[];
  readonly #program: Generator<Command | 'wait'>;
  readonly #queues = new Map<number, Queue>();
  readonly #overheadCycles: number;
  /** When each kernel, and the link to the host, is next free. */
  readonly #freeAt = new Map<string, number>();
  /** No command starts before this: the end of the last wait. */
  #resumedAt = 0;
  #running = 0;
  #waiting = false;

  constructor(
    plan: LaunchPlan,
    target: Target,
    kernels: Map<string, RunningKernel>,
    buffers: Uint8Array[],
    nextTime: Cell,
    trails: HostTrails,
  ) {
    this.trails = trails;
    this.nextTime = nextTime;
    this.#plan = plan;
    this.#target = target;
    this.#kernels = kernels;
    this.#buffers = buffers;
    this.#program = this.#play([...plan.steps, { kind: 'finish' }]);
    this.#overheadCycles = Math.round(target.board.launchOverheadUs * target.fmaxMHz);
    this.plannedLaunches = launchCount(plan.steps);
  }

  /** The commands that have not started, first in each queue first. */
  get pending(): Command[] {
    return [...this.#queues.values()].flatMap(({ commands, next }) => commands.slice(next));
  }

  act(time: number): void {
    if (this.#waiting && this.#isIdle() && time >= this.end) {
      this.#waiting = false;
      this.trails.resume();
      if (this.launches.length + this.transfers.length > 0) this.#resumedAt = this.end + this.#overheadCycles;
    }
    if (!this.#waiting) this.#enqueue();
    for (const queue of this.#queues.values()) if (this.#startTime(queue) <= time) this.#start(queue, time);
    this.#plot();
  }

  *#play(steps: PlannedStep[]): Generator<Command | 'wait'> {
    for (const step of steps) {
      if (step.kind === 'finish') {
        yield 'wait';
      } else if (step.kind === 'repeat') {
        for (let round = 0; round < step.times && step.steps.length > 0; round++) yield* this.#play(step.steps);
      } else if (step.kind === 'while') {
        do yield* this.#play([...step.steps, { kind: 'finish' }]);
        while (step.holds(this.#buffers[step.buffer]) && launchCount(step.steps) > 0);
      } else {
        yield step;
      }
    }
  }

  #enqueue(): void {
    let queued = 0;
    for (const { commands, next } of this.#queues.values()) queued += commands.length - next;
    for (; queued < MOST_QUEUED && !this.#waiting && !this.done; queued++) {
      const { value, done } = this.#program.next();
      if (done) this.done = true;
      else if (value === 'wait') this.#waiting = true;
      else this.#queueOf(value).commands.push(value);
    }
  }

  #queueOf({ queue: number }: Command): Queue {
    const queue = this.#queues.get(number) ?? { commands: [], next: 0, freeAt: 0 };
    this.#queues.set(number, queue);
    if (queue.next >= MOST_QUEUED) [queue.commands, queue.next] = [queue.commands.slice(queue.next), 0];
    return queue;
  }

  #isIdle(): boolean {
    return this.#running === 0 && [...this.#queues.values()].every(({ commands, next }) => next === commands.length);
  }

  #startTime({ commands, next, freeAt }: Queue): number {
    const command = commands.at(next);
    if (!command) return Infinity;
    return Math.max(freeAt, this.#resumedAt, this.#freeAt.get(command.kind === 'launch' ? command.kernel : '') ?? 0);
  }

  #plot(): void {
    const starts = [...this.#queues.values()].map((queue) => this.#startTime(queue));
    this.nextTime.value = Math.min(this.#isIdle() ? this.end : Infinity, ...starts);
  }

  #start(queue: Queue, start: number): void {
    const command = queue.commands[queue.next++];
    const resource = command.kind === 'launch' ? command.kernel : '';
    const waitedFor = start === queue.freeAt ? queue : start === this.#freeAt.get(resource) ? resource : null;
    const trail = this.trails.start(waitedFor, start);
    const finish = ({ time: end, trail: endTrail }: Moment): void => {
      this.trails.finish(endTrail, [queue, resource], end >= this.end);
      queue.freeAt = end + this.#overheadCycles;
      this.#freeAt.set(resource, queue.freeAt);
      this.end = Math.max(this.end, end);
    };
    if (command.kind !== 'launch')
      return finish(this.trails.transfer(trail, command.buffer, this.#transfer(command, start)));

    const row: LaunchRow = { kernel: command.kernel, queue: command.queue, start, end: start, finished: false };
    this.launches.push(row);
    const awaited = command.background ? 0 : 1;
    this.#running += awaited;
    queue.freeAt = Infinity;
    this.#freeAt.set(resource, Infinity);
    this.#kernels.get(command.kernel)?.start(command, { time: start, trail }, (end) => {
      Object.assign(row, { end: end.time, finished: true });
      this.#running -= awaited;
      this.launchesDone += awaited;
      finish(end);
      this.#plot();
    });
  }

  #transfer(command: Exclude<Command, { kind: 'launch' }>, start: number): number {
    const { name, bytes } = this.#plan.buffers[command.buffer];
    if (command.kind === 'write' && command.fill) command.fill(this.#buffers[command.buffer].fill(0));
    const slowdown = command.hostAlignment % DMA_ALIGNMENT === 0 ? 1 : UNALIGNED_SLOWDOWN;
    const end = start + Math.ceil((bytes * slowdown * this.#target.fmaxMHz) / (this.#target.board.hostGbPerS * 1000));
    this.transfers.push({ buffer: name, direction: command.kind, queue: command.queue, start, end });
    return end;
  }
}
