import type { Finding } from '../../src-sim/diagnostics/finding.ts';
import type { LaunchPlan } from '../../src-sim/engine/launch-plan.ts';
import type { Assumption, Profile } from '../../src-sim/report/report.ts';
import type { BuiltDesign } from './build-design.ts';
import { adviseOnGuesses, withGuessesNamed } from './infer/advice.ts';
import { completeProject } from './infer/complete-project.ts';

import type { Compiled, TypedBuffer } from './plan/buffers.ts';
import { checkExpectations } from './plan/expectations.ts';
import { drainIo } from './plan/io-streams.ts';
import { planDocument } from './plan/plan-document.ts';
import { ProjectContext } from './project-context.ts';
import type { ProjectSettings } from './settings.ts';
import { unknownName } from './suggest.ts';

/** Over half a minute on the board. */
const DEFAULT_MAX_CYCLES = 10_000_000_000;

export interface PlannedRun {
  plan: LaunchPlan;
  /** The plan's, with their types. */
  buffers: TypedBuffer[];
  assumed: Assumption[];
  maxCycles: number;
  /** Findings to add: `expect-mismatch` errors, and what to set where guessed inputs did not complete. */
  review(result: { profile: Profile; buffers: Uint8Array[] }): Finding[];
  /** The run's own findings, where each `out-of-bounds` names the guesses that may be behind it. */
  nameGuesses(findings: Finding[]): Finding[];
  /** Writes what left on `io` channels to the files that the project names. Gives their paths. */
  drain(ioOutputs: Map<string, Uint8Array>): string[];
}

export function compiledOf({ design, program, macros, target }: BuiltDesign): Compiled {
  if (design === null || program === null) throw new Error('a design that does not compile cannot be launched');
  return { design, program, macros, banks: target.board.memory.banks };
}

/** `built.design` must not be null. May run short trial simulations, so it belongs in the worker. */
export function planRun(settings: ProjectSettings, built: BuiltDesign): PlannedRun {
  const compiled = compiledOf(built);
  const completed = completeProject(new ProjectContext(settings, built.macros), compiled);
  const { document, assumed } = completed;
  const context = new ProjectContext({ ...settings, document }, built.macros);
  const { plan, buffers, drains } = planDocument(context, compiled);

  const maxCycles = context.integer(document.maxCycles ?? completed.maxCycles ?? DEFAULT_MAX_CYCLES, ['maxCycles'], 1);
  refuseStrayParams(context);

  return {
    plan,
    buffers,
    assumed: [...settings.assumed, ...assumed],
    maxCycles,
    review: ({ profile, buffers: contents }) => [
      ...context.warnings,
      ...(profile.status === 'completed' ? checkExpectations(context, buffers, contents) : []),
      ...adviseOnGuesses(context, profile, completed),
    ],
    nameGuesses: (findings) => findings.map((finding) => withGuessesNamed(finding, completed)),
    drain: (ioOutputs) => drainIo(context, drains, ioOutputs),
  };
}

/** A misspelt `--param` would otherwise change nothing, silently. */
function refuseStrayParams(context: ProjectContext): void {
  const { document, overrides } = context.settings;
  const used = Object.keys(document.params ?? {}).filter((name) => context.names.wasUsed(name));
  for (const quantity of Object.values(document.depths ?? {})) context.names.tryEvaluate(quantity);
  const stray = Object.keys(overrides.params ?? {}).find((name) => !context.names.wasUsed(name));
  if (stray !== undefined)
    throw context.error(['params', stray], `nothing uses it: ${unknownName('param', stray, used)}`);
}
