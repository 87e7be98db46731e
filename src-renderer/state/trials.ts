import { SvelteMap } from 'svelte/reactivity';
import type { DesignRef, Trial, TrialOutcome } from '../../src-main/api/types.ts';
import { call } from '../api/client.ts';

/** The trials that were started from findings, by keys of the caller's choosing. */
export class Trials {
  private readonly outcomes = new SvelteMap<string, Promise<TrialOutcome>>();
  /** Of those still under way. */
  private readonly tickets = new Map<string, string>();

  start(key: string, design: DesignRef, trial: Trial): void {
    const ticket = crypto.randomUUID();
    this.tickets.set(key, ticket);
    const outcome = call('tryChanges', { ...design, trials: [trial], ticket })
      .then(([first]) => first)
      .finally(() => this.tickets.get(key) === ticket && this.tickets.delete(key));
    this.outcomes.set(key, outcome);
  }

  outcomeOf(key: string): Promise<TrialOutcome> | undefined {
    return this.outcomes.get(key);
  }

  cancel(key: string): void {
    const ticket = this.tickets.get(key);
    if (ticket === undefined) return;
    this.tickets.delete(key);
    this.outcomes.delete(key);
    // A host that does not answer runs no trial either.
    call('cancelTrials', { ticket }).catch(() => undefined);
  }

  cancelAll(): void {
    for (const key of [...this.tickets.keys()]) this.cancel(key);
  }
}
