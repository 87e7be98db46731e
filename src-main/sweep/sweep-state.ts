import { resolve } from 'node:path';
import type { StoredRun } from '../../db/run-records.ts';
import type { RunStore } from '../../db/run-store.ts';
import { tryReadText } from '../project/paths.ts';
import { pointCount } from './axes.ts';
import { describeSweep } from './describe-sweep.ts';
import { resultOf, type PointResult } from './point-result.ts';
import { pointKey, taggedRuns, type SweepIdentity } from './sweep-tag.ts';
import type { Sweep } from './sweep.ts';

/** Which points of a sweep have a result in one database. */
export class SweepState {
  readonly store: RunStore;
  readonly running = new Set<number>();
  readonly #identity: SweepIdentity;
  readonly #results: (PointResult | null)[];
  /** By point: runs without figures, which go once it has been run again. */
  readonly #superseded = new Map<number, number[]>();

  private constructor(store: RunStore, identity: SweepIdentity) {
    this.store = store;
    this.#identity = identity;
    this.#results = Array<null>(pointCount(identity.axes)).fill(null);
  }

  /** Each point with its newest result. */
  static asStored(store: RunStore, identity: SweepIdentity): SweepState {
    const state = new SweepState(store, identity);
    for (const { index, stored } of state.#storedRuns())
      state.#results[index] = resultOf(stored) ?? state.#results[index];
    return state;
  }

  /** Keeps what need not be run again. An error may have been the machine's, so its point gets another try. */
  static toResume(store: RunStore, plan: SweepIdentity & { folder: string }, fresh: boolean): SweepState {
    const state = new SweepState(store, plan);
    for (const { index, stored } of state.#storedRuns()) {
      const { id, status } = stored.summary;
      // The plan knows nothing of a header that only some points include.
      const isCurrent = (): boolean =>
        stored.sources.every(({ path, text }) => tryReadText(resolve(plan.folder, path)) === text);
      if (status === 'error' || status === 'interrupted') {
        state.#superseded.set(index, [...(state.#superseded.get(index) ?? []), id]);
      } else if (!fresh && isCurrent()) {
        state.#results[index] = resultOf(stored) ?? state.#results[index];
      }
    }
    return state;
  }

  get total(): number {
    return this.#results.length;
  }

  /** The points without a result. */
  get pending(): number[] {
    return this.#results.flatMap((result, index) => (result ? [] : [index]));
  }

  has(index: number): boolean {
    return this.#results[index] !== null;
  }

  record(index: number, run: number): void {
    this.#results[index] = resultOf(this.store.loadRun(run));
    for (const old of this.#superseded.get(index) ?? []) {
      if (old !== run && this.store.findRun(old)) this.store.deleteRun(old);
    }
    this.#superseded.delete(index);
  }

  describe(): Sweep {
    return describeSweep(this.#identity, this.#results, this.running);
  }

  *#storedRuns(): Generator<{ index: number; stored: StoredRun }> {
    const indices = new Map(this.#results.map((_, index) => [pointKey(this.#identity, index), index]));
    for (const { run, tag } of taggedRuns(this.store)) {
      const index = indices.get(tag.point);
      if (index !== undefined) yield { index, stored: this.store.loadRun(run) };
    }
  }
}
