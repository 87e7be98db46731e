import type { TrialOutcome } from '../api/types.ts';
import type { TryRequest } from '../worker/protocol.ts';
import { runTask, TaskKilled } from '../worker/run-task.ts';

/** Trials under way, by the tickets that their callers chose. */
export class RunningTrials {
  readonly #running = new Set<{ ticket: string | undefined; controller: AbortController }>();

  /** Gives no outcomes after a cancel. */
  async run(request: TryRequest, ticket: string | undefined, closing: AbortSignal): Promise<TrialOutcome[]> {
    const entry = { ticket, controller: new AbortController() };
    this.#running.add(entry);
    try {
      return await runTask('try', request, { signal: AbortSignal.any([entry.controller.signal, closing]) });
    } catch (error) {
      if (error instanceof TaskKilled && entry.controller.signal.aborted) return [];
      throw error;
    } finally {
      this.#running.delete(entry);
    }
  }

  cancel(ticket: string): void {
    for (const entry of this.#running) if (entry.ticket === ticket) entry.controller.abort();
  }
}
