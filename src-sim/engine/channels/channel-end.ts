import { branch, call, literal, when, type Expression } from '../../codegen/staging.ts';
import type { Callee } from '../../codegen/wasm-code.ts';
import type { Trails } from '../path/trails.ts';
import { Recorder, type RecorderParts } from '../recorder.ts';
import { QUANTUM, type Scheduler } from '../scheduler.ts';
import type { Cell, State } from '../state.ts';
import type { Board } from '../unit.ts';
import type { ChannelPort } from './channel-port.ts';

export type ChannelParts = RecorderParts & Pick<Board, 'scheduler' | 'tracer'>;

const NO_CALL = -1;

/** The writing or the reading end of a channel. Its call sites take turns, and it moves at most one element a cycle. */
export class ChannelEnd {
  readonly ports: ChannelPort[] = [];
  readonly transfers: Recorder;
  readonly last: Cell;
  /** Of the call that is waiting: when its token was ready, and when the end was free for it too. */
  readonly readyAt: Cell;
  readonly offeredAt: Cell;
  readonly offeredTrail: Cell;
  /** When a call last failed because nothing was known of the other end. */
  readonly assumedIdleAt: Cell;
  /** The index of the port whose call is waiting. */
  readonly #caller: Cell;
  readonly #blocking: Cell;
  readonly #refusedAt: Cell;
  readonly #state: State;
  readonly #scheduler: Scheduler;
  readonly #trails: Trails;
  #sharedAnswer: Callee | null = null;

  constructor(parts: ChannelParts, depth: number) {
    const { state, scheduler, trails } = parts;
    this.offeredTrail = trails.cell();
    // Besides the channel's contents it must remember what `Occupancy` has not yet merged.
    this.transfers = new Recorder(parts, null, null, depth + 3 * QUANTUM, depth);
    [this.last, this.assumedIdleAt, this.readyAt, this.offeredAt] = [
      state.float(-1),
      state.float(-1),
      state.float(),
      state.float(),
    ];
    [this.#caller, this.#blocking] = [state.int(NO_CALL), state.int()];
    this.#refusedAt = state.float(-1);
    this.#trails = trails;
    this.#state = state;
    this.#scheduler = scheduler;
  }

  /** From outside the generated code. */
  get waitingPort(): ChannelPort | undefined {
    return this.#caller.value === NO_CALL ? undefined : this.ports[this.#caller.value];
  }

  get polls(): boolean {
    return this.ports.some(({ blocking }) => !blocking);
  }

  /** Whether the waiting call has been kept by the other end: until `availableAt`, or by failing before. */
  wasKept(availableAt: Expression): Expression {
    const later = availableAt.above(this.offeredAt);
    return this.polls ? later.or(this.#refusedAt.above(this.last)) : later;
  }

  get hasCall(): Expression {
    return this.#caller.isNot(NO_CALL);
  }

  /** Whether only the other end can help its one call site on. */
  get isOnlyWaiting(): Expression | null {
    return this.ports.length === 1 && !this.polls ? this.hasCall : null;
  }

  hasCallFrom(port: ChannelPort): Expression {
    return this.#caller.is(this.ports.indexOf(port));
  }

  post(port: ChannelPort, ready: Expression, trail: Expression): void {
    this.#caller.set(this.ports.indexOf(port));
    if (this.polls) this.#blocking.set(Number(port.blocking));
    this.readyAt.set(ready);
    this.offeredAt.set(ready);
    this.offeredTrail.set(trail);
    when(this.last.atLeast(ready), () => {
      this.offeredAt.set(this.last.plus(1));
      const { lastTrail } = this.transfers;
      this.offeredTrail.set(this.ports.length > 1 ? this.#trails.through(lastTrail, port.turnGate) : lastTrail);
    });
  }

  /** Runs `missed` instead of `met` if the waiting call does not block and was made before `availableAt`. */
  unlessTooEarly(availableAt: Expression, met: () => void, missed: () => void): void {
    if (this.polls) when(this.#blocking.or(availableAt.atMost(this.offeredAt)), met, missed);
    else met();
  }

  /** With the trail in `offeredTrail`. `asker` is the port whose point is at work, and so needs no waking. */
  transfer(time: Expression, asker: ChannelPort): void {
    this.transfers.add(time, time.minus(this.readyAt), 0, this.offeredTrail);
    this.last.set(time);
    this.#answer(time, 1, asker);
  }

  refuse(asker: ChannelPort): void {
    this.#refusedAt.set(this.offeredAt);
    this.#answer(this.offeredAt, 0, asker);
  }

  #answer(time: Expression, succeeded: number, asker: ChannelPort): void {
    if (this.ports.length > 1) {
      this.#sharedAnswer ??= this.#state.routine(['f64', 'i32'], null, (at, outcome) => this.#answerAny(at, outcome));
      return call(this.#sharedAnswer, time, literal(succeeded));
    }
    const [port] = this.ports;
    this.#caller.set(NO_CALL);
    port.complete(time, literal(succeeded));
    if (port !== asker) this.#scheduler.wake(port.point.task);
  }

  #answerAny(time: Expression, succeeded: Expression): void {
    branch(
      this.#caller,
      this.ports.map((port) => () => port.complete(time, succeeded)),
    );
    this.#caller.set(NO_CALL);
    for (const { point } of this.ports) this.#scheduler.wake(point.task);
  }
}
