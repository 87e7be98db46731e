/** What a finding can do where there is a host. An offline report has none of it. */
import { getContext, setContext } from 'svelte';
import type { Trial, TrialOutcome } from '../../src-main/api/types.ts';

export interface FindingActions {
  readPage(page: string): Promise<string>;
  /** Whether the design is still there to be simulated. */
  readonly canTry: boolean;
  editInputs(): void;
  startTrial(trial: Trial): void;
  cancelTrial(trial: Trial): void;
  /** Undefined until the trial is started, and after it is cancelled. */
  outcomeOf(trial: Trial): Promise<TrialOutcome> | undefined;
}

const KEY = Symbol('finding actions');

export function setFindingActions(actions: FindingActions): void {
  setContext(KEY, actions);
}

export function getFindingActions(): FindingActions | undefined {
  return getContext(KEY);
}
