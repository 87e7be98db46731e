/** Adds advice to a report, ranks all its findings, and folds away the advice that would gain next to nothing. */
import type { Finding, Severity } from '../diagnostics/finding.ts';
import { copiesOfKernels } from '../report/analysis.ts';
import { RESOURCES, type Analysis, type Area, type Profile } from '../report/report.ts';
import type { Design } from '../schedule/schedule.ts';
import type { Advice, Weight } from './advice.ts';
import { ADVICE_CODES, PAGES } from './codes.ts';
import { KernelFacts } from './kernel-facts.ts';
import { bufferAdvice, likelyHandOvers } from './rules/buffers.ts';
import { channelDepthAdvice, type DepthProbe } from './rules/channel-depth.ts';
import { aggregationAdvice, manyChannelsAdvice } from './rules/channel-shapes.ts';
import { operatorAdvice } from './rules/expensive-operations.ts';
import { floatFlagAdvice } from './rules/float-flags.ts';
import { globalAccessAdvice } from './rules/global-accesses.ts';
import { memoryDependenceAdvice } from './rules/memory-dependences.ts';
import { onChipAdvice } from './rules/on-chip-memory.ts';
import { pollingAdvice } from './rules/polling.ts';
import { recurrenceAdvice } from './rules/recurrences.ts';
import { structAdvice } from './rules/structs.ts';
import { unrollingAdvice } from './rules/unrolling.ts';
import { measuredWorkItemAdvice, workItemAdvice } from './rules/work-items.ts';
import { RunFacts, type FinishedRun } from './run-facts.ts';

/** Advice is folded unless it is worth this share of the run, and more than a pipeline's start-up. */
const NOTABLE_TIME = { ofRun: 0.05, cycles: 100 };
/** Or unless it frees both these shares of one kind of resource. */
const NOTABLE_AREA = { ofDesign: 0.05, ofChip: 0.002 };
const SEVERITIES: Severity[] = ['error', 'warning', 'advice'];

function factsOf(design: Design): KernelFacts[] {
  return copiesOfKernels(design).map((copies) => new KernelFacts(copies));
}

function ofKernel({ name }: KernelFacts, advice: Advice[]): Advice[] {
  return advice.map((one) => ({ kernel: name, ...one }));
}

function sourceAdvice(design: Design, kernels: KernelFacts[], findings: Finding[]): Advice[] {
  const own = kernels.flatMap((facts) =>
    ofKernel(facts, [
      ...recurrenceAdvice(facts),
      ...memoryDependenceAdvice(facts),
      ...unrollingAdvice(facts, findings),
      ...workItemAdvice(facts),
      ...pollingAdvice(facts),
      ...aggregationAdvice(facts, design),
      ...globalAccessAdvice(facts),
      ...onChipAdvice(facts),
      ...structAdvice(facts),
      ...operatorAdvice(facts),
      ...floatFlagAdvice(facts),
    ]),
  );
  return [...own, ...manyChannelsAdvice(design), ...likelyHandOvers(kernels)];
}

function wholeArea(area: Area | undefined): Area | undefined {
  const [alms, rams, dsps] = RESOURCES.map((key) => Math.max(0, Math.round(area?.[key] ?? 0)));
  return alms + rams + dsps > 0 ? { alms, rams, dsps } : undefined;
}

function isNotable(saved: Area | undefined, { area, boardArea }: Pick<Analysis, 'area' | 'boardArea'>): boolean {
  return RESOURCES.some(
    (key) => saved && saved[key] > Math.max(NOTABLE_AREA.ofDesign * area[key], NOTABLE_AREA.ofChip * boardArea[key]),
  );
}

function findingOf({ code, at, kernel, message, suggestion, evidence = [], notes, trial, area }: Advice): Finding {
  const severity = code === 'unroll-failed' ? 'warning' : 'advice';
  const place = { file: at?.file ?? null, line: at?.line ?? null, column: at?.column };
  return {
    code,
    severity,
    ...place,
    kernel,
    message,
    evidence,
    suggestion,
    notes,
    trial,
    areaAtStake: wholeArea(area),
  };
}

function weighed(advice: Advice, { cycles, evidence = [], ...changes }: Weight, profile: Profile): Finding {
  const finding = findingOf({ ...advice, ...changes, evidence: [...(advice.evidence ?? []), ...evidence] });
  const cyclesAtStake = Math.round(Math.max(0, Math.min(cycles, profile.cycles)));
  const slows = cyclesAtStake >= Math.max(NOTABLE_TIME.ofRun * profile.cycles, NOTABLE_TIME.cycles);
  if (advice.headroom) return { ...finding, cyclesAtStake, folded: true, headroom: slows };
  // Area is no concern while the design does not even run.
  const large = profile.status !== 'deadlock' && isNotable(finding.areaAtStake, profile);
  return { ...finding, cyclesAtStake, folded: finding.severity === 'advice' && !slows && !large };
}

/** The advice takes the place of a compiler's warning that it adds to. */
function merged(findings: Finding[], advice: Finding[], { boardArea }: Pick<Analysis, 'boardArea'>): Finding[] {
  const keyOf = ({ code, file, line, message }: Finding): string => [code, file, line, message].join('\n');
  const earlier = new Map(findings.map((finding) => [keyOf(finding), finding]));
  const fuller = advice.map((one) => ({ ...earlier.get(keyOf(one)), ...one }));
  const replaced = new Set(fuller.map(keyOf));
  const chipShare = ({ areaAtStake: area }: Finding): number =>
    Math.max(...RESOURCES.map((key) => (area?.[key] ?? 0) / boardArea[key]));
  const usualRank = ({ code }: Finding): number => (ADVICE_CODES as readonly string[]).indexOf(code);
  const ranked = [...findings.filter((one) => !replaced.has(keyOf(one))), ...fuller].sort(
    (a, b) =>
      SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
      Number(a.folded ?? false) - Number(b.folded ?? false) ||
      (b.cyclesAtStake ?? 0) - (a.cyclesAtStake ?? 0) ||
      usualRank(a) - usualRank(b) ||
      chipShare(b) - chipShare(a),
  );
  // Kernels that share a function or a struct would each say the same of it.
  return [...Map.groupBy(ranked, (one) => (replaced.has(keyOf(one)) ? keyOf(one) : one)).values()].map(([first]) =>
    PAGES.includes(first.code) ? { ...first, page: first.code } : first,
  );
}

export function adviseOnAnalysis(design: Design, analysis: Analysis): Analysis {
  const given = analysis.status === 'ok' ? sourceAdvice(design, factsOf(design), analysis.findings) : [];
  const advice = given
    .filter(({ needsRun }) => !needsRun)
    .map((one) => {
      const finding = findingOf(one);
      return { ...finding, folded: one.headroom ?? (!one.slows && !isNotable(finding.areaAtStake, analysis)) };
    });
  return { ...analysis, findings: merged(analysis.findings, advice, analysis) };
}

/** Without a `probe`, advice on depths rests on the run's counters alone. */
export function adviseOnProfile(design: Design, finished: FinishedRun, probe: DepthProbe | null): Profile {
  const { profile } = finished;
  if (profile.status === 'error') return profile;
  const kernels = factsOf(design);
  const run = new RunFacts(design, kernels, finished);
  const advice = [
    ...sourceAdvice(design, kernels, profile.findings),
    ...kernels.flatMap((facts) => ofKernel(facts, measuredWorkItemAdvice(facts, run))),
    ...bufferAdvice(kernels, run),
    ...channelDepthAdvice(design, run, probe),
  ].flatMap((one) => {
    const weight = one.weigh ? one.weigh(run) : { cycles: 0 };
    return weight ? [weighed(one, weight, profile)] : [];
  });
  return { ...profile, findings: merged(profile.findings, advice, profile) };
}
