import { call, when, type Expression, type Operand } from '../../codegen/staging.ts';
import type { PlannedLaunch, Triple } from '../launch-plan.ts';
import type { Trails } from '../path/trails.ts';
import { KernelClock } from '../path/unit-time.ts';
import type { Cell, State } from '../state.ts';
import type { Departures, TokenSource } from './point.ts';

export interface LaunchShape {
  localSize: Triple;
  groupCount: Triple;
  /** In a group; a token is one work-item, or one SIMD bundle. */
  groupTokens: number;
  groups: number;
}

/** A cycle, and what led to it. */
export interface Moment {
  time: number;
  trail: number;
}

/** Lets the tokens of a launch into a compute unit, and counts them out again. */
export interface KernelStart extends TokenSource, Departures {
  /** From outside the generated code, once the launch is set up. */
  begin(): void;
}

/** `ignoresGroups`: the kernel cannot tell how its range is divided, so without a local size it runs as one group. */
export function shapeOf(
  { global, local }: Pick<PlannedLaunch, 'global' | 'local'>,
  simd: number,
  ignoresGroups: boolean,
): LaunchShape {
  const localSize: Triple = local ?? (ignoresGroups ? global : [1, 1, 1]);
  const groupCount = global.map((size, dimension) => size / localSize[dimension]) as Triple;
  const groupTokens = (localSize[0] * localSize[1] * localSize[2]) / simd;
  return { localSize, groupCount, groupTokens, groups: groupCount[0] * groupCount[1] * groupCount[2] };
}

/** A kernel's present launch, shared by its compute units. */
export class Launch {
  readonly start: Cell;
  readonly startTrail: Cell;
  readonly clock = new KernelClock();
  readonly localSize: Cell[];
  readonly groupCount: Cell[];
  readonly groupTokens: Cell;
  readonly groupsLeft: Cell;
  /** Of the next group to be issued: its id, and its first work-item's linear number. */
  readonly nextGroup: Cell[];
  readonly nextItem: Cell;
  readonly tokensLeft: Cell;
  tokens = 0;
  /** Whether the run cannot end before it has. */
  awaited = false;
  readonly #end: Cell;
  readonly #endTrail: Cell;
  readonly #state: State;
  #onFinish: (end: Moment) => void = () => {};

  constructor(state: State, trails: Trails) {
    [this.startTrail, this.#endTrail] = [trails.cell(), trails.cell()];
    const triple = (): Cell[] => [state.int(), state.int(), state.int()];
    [this.localSize, this.groupCount, this.nextGroup] = [triple(), triple(), triple()];
    [this.start, this.groupsLeft, this.nextItem, this.tokensLeft, this.#end] = Array.from({ length: 5 }, () =>
      state.float(),
    );
    this.groupTokens = state.int();
    this.#state = state;
  }

  /** From outside the generated code. */
  begin(shape: LaunchShape, start: Moment, onFinish: (end: Moment) => void): void {
    for (const dimension of [0, 1, 2]) {
      this.localSize[dimension].value = shape.localSize[dimension];
      this.groupCount[dimension].value = shape.groupCount[dimension];
      this.nextGroup[dimension].value = 0;
    }
    this.start.value = this.#end.value = start.time;
    this.startTrail.value = this.#endTrail.value = start.trail;
    this.groupTokens.value = shape.groupTokens;
    this.groupsLeft.value = shape.groups;
    this.nextItem.value = 0;
    this.tokensLeft.value = this.tokens = shape.groups * shape.groupTokens;
    this.#onFinish = onFinish;
  }

  /** `time` is that of the last of them. */
  retire(time: Expression, trail: Expression, tokens: Operand = 1): void {
    when(time.above(this.#end), () => {
      this.#end.set(time);
      this.#endTrail.set(trail);
    });
    this.tokensLeft.set(this.tokensLeft.minus(tokens));
    when(this.tokensLeft.is(0), () => call(this.#state.module.import(this.#finish, [], null)));
  }

  readonly #finish = (): void => this.#onFinish({ time: this.#end.value, trail: this.#endTrail.value });
}
