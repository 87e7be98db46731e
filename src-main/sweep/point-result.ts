import type { StoredRun } from '../../db/run-records.ts';
import { RESOURCES, type Profile, type RunStatus } from '../../src-sim/report/report.ts';
import { ENDINGS } from '../compare/words.ts';
import type { SweepPoint } from './sweep.ts';

export { RESOURCES };

export type PointFigures = Omit<SweepPoint, 'values' | 'pareto'>;

/** What a sweep keeps in memory of one run. */
export interface PointResult {
  figures: PointFigures & { status: RunStatus; run: number };
  /** Stand-ins that are equal where the data are; null where they are unknown. */
  inputs: string | null;
  outputs: string | null;
  assumed: boolean;
}

export const NO_FIGURES = { cycles: null, seconds: null, board: null, area: null, boardArea: null, fits: null };

export function problemOf({ status, findings }: Profile): string | null {
  const error = findings.find(({ severity }) => severity === 'error');
  if (error) return `${error.file === null ? '' : `${error.file}:${error.line}: `}${error.message}`;
  return status === 'completed' ? null : `It ${ENDINGS[status]}.`;
}

/** Null for a run that was cut short from outside, which says nothing about its point. */
export function resultOf({ summary: { id: run, status, failure }, profile }: StoredRun): PointResult | null {
  if (status === 'running' || status === 'interrupted' || status === 'cancelled') return null;
  if (!profile) {
    return { figures: { status, run, ...NO_FIGURES, problem: failure }, inputs: null, outputs: null, assumed: false };
  }
  const { board, area, boardArea, digests } = profile;
  const [cycles, seconds] = status === 'completed' ? [profile.cycles, profile.seconds] : [null, null];
  const fits = RESOURCES.every((key) => area[key] <= boardArea[key]);
  return {
    figures: { status, run, cycles, seconds, board, area, boardArea, fits, problem: problemOf(profile) },
    inputs: digests?.map(({ before }) => before).join() ?? null,
    outputs: digests?.map(({ after }) => after).join() ?? null,
    assumed: profile.assumed.some(({ key }) => /^(steps|buffers|params)\b/.test(key)),
  };
}
