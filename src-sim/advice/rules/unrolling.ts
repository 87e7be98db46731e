/** `unroll-candidate`, `nested-loops`, and what a failed unroll costs. */
import type { Finding, Setting, Trial } from '../../diagnostics/finding.ts';
import { isFloat } from '../../schedule/operators.ts';
import { asConstant } from '../../schedule/polynomial.ts';
import { channelCallsOf, hasBarrier, isRegion, issueInterval, type Lsu } from '../../schedule/schedule.ts';
import type { Advice, Weight } from '../advice.ts';
import { nestLatencyOf, type KernelFacts, type LoopRegion } from '../kernel-facts.ts';
import { byPlace, samePlace } from '../places.ts';
import type { RunFacts } from '../run-facts.ts';
import { counted, listed, names } from '../words.ts';
import { reductionOf } from './recurrences.ts';

const MOST_TRIPS_UNROLLED_FULLY = 32;
/** Operations in all copies of the body, beyond which the chip is better spent by design than by a pragma. */
const LARGEST_UNROLLED_SIZE = 2000;
const MOST_ADDED_LSUS = 16;
const USUAL_FACTOR = 8;

function sizeOf({ blocks }: LoopRegion): number {
  return blocks.reduce((total, { instructions }) => total + instructions.length, 0);
}

function strideOf(facts: KernelFacts, { loop }: LoopRegion, { group }: Lsu): number | null {
  const stride = facts.addresses.strideIn(group.address, loop);
  return stride && asConstant(stride);
}

/** The accesses whose copies would neither merge into a wide one nor be served by more replicas. */
function unmergedAccesses(facts: KernelFacts, region: LoopRegion): Lsu[] {
  return facts.lsusIn(region.loop).filter((lsu) => {
    const { global, op, bytes } = lsu.group;
    if (!global && op === 'load') return !lsu.stallFree;
    const stride = strideOf(facts, region, lsu);
    return op === 'atomic' || (stride !== 0 && stride !== bytes);
  });
}

/** Carried values other than counters, which the copies of the body would hand on one after another. */
function carriedBy(facts: KernelFacts, { loop }: LoopRegion): 'nothing' | 'float-sum' | 'chain' {
  const carried = loop.phis.filter((phi) => isFloat(phi) || !facts.addresses.strideIn(facts.addresses.of(phi), loop));
  if (!carried.every((phi) => reductionOf(facts, loop, phi)?.kind === 'sum')) return 'chain';
  return carried.some(isFloat) ? 'float-sum' : 'nothing';
}

function partialFactor(facts: KernelFacts, region: LoopRegion): number {
  const widest = facts
    .lsusIn(region.loop)
    .reduce((most, { group }) => Math.max(most, group.global ? group.bytes : 0), 1);
  const most = Math.min(
    USUAL_FACTOR,
    facts.target.board.memory.wordBytes / widest,
    LARGEST_UNROLLED_SIZE / sizeOf(region),
  );
  return 2 ** Math.floor(Math.log2(most));
}

/** Loops of one nest, and all those of an NDRange kernel, can run at the same time. */
function rivalEvidence(facts: KernelFacts, { loop }: LoopRegion, busy: number, run: RunFacts): string[] {
  const [outermost] = facts.index.loopsAround(loop);
  const rivals = facts.loops.filter(
    (other) =>
      !samePlace(other.loop.at, loop.at) &&
      other.between.length === 0 &&
      (facts.ndrange || (outermost && facts.index.loopsAround(other.loop)[0] === outermost)) &&
      run.perCopy(facts, run.loop(facts, other.loop).iterations) * issueInterval(other) >= busy / 2,
  );
  const lines = listed(rivals.map((other) => String(other.loop.at.line)));
  return rivals.length > 0 && busy > 0
    ? [`the loop at line ${lines} is about as busy, so the gain may need both changed`]
    : [];
}

function weighUnrolling(facts: KernelFacts, region: LoopRegion, factor: number, run: RunFacts): Weight {
  const { iterations } = run.loop(facts, region.loop);
  const busy = run.perCopy(facts, iterations) * issueInterval(region);
  const floor = Math.max(busy / factor, run.busCycles(facts.lsusIn(region.loop)));
  const evidence = [`${counted(iterations, 'iteration')} ran, which kept the loop busy for ${counted(busy, 'cycle')}`];
  return {
    cycles: run.limiting(facts, busy - floor, region.loop, 'working'),
    evidence: [...evidence, ...rivalEvidence(facts, region, busy, run)],
  };
}

function unrollTrial(facts: KernelFacts, region: LoopRegion, factor: number | 'full'): Trial {
  const { at } = region.loop;
  const settings: Setting[] = [{ kind: 'unroll', loop: at, factor }];
  const regroups = factor !== 'full' && !facts.ndrange && carriedBy(facts, region) === 'float-sum';
  if (regroups) settings.push({ kind: 'flag', flag: '-fp-relaxed' });
  const pragma = `#pragma unroll${factor === 'full' ? '' : ` ${factor}`} at line ${at.line}`;
  return { label: regroups ? `${pragma} and -fp-relaxed` : pragma, settings };
}

function candidate(facts: KernelFacts, region: LoopRegion): Advice[] {
  const { loop, between, limit } = region;
  if (between.length > 0 || loop.nest || channelCallsOf(region).length > 0) return [];
  if (facts.notes.unrollPragmas.some((at) => samePlace(at, loop.at))) return [];
  if (region.blocks[0].instructions.some(({ op }) => op === 'printf')) return [];
  const unmerged = unmergedAccesses(facts, region);
  if (unmerged.some(({ group }) => !group.global || group.op !== 'load')) return [];
  const { tripCount, at } = loop;
  const repeated = facts.ndrange || facts.index.loopsAround(loop).length > 0;
  const short =
    tripCount !== null && tripCount <= MOST_TRIPS_UNROLLED_FULLY && tripCount * unmerged.length <= MOST_ADDED_LSUS;
  if (short && tripCount * sizeOf(region) <= LARGEST_UNROLLED_SIZE && limit?.cause !== 'memory-dependency') {
    return [
      {
        code: 'unroll-candidate',
        at,
        message: `this loop always has ${tripCount} iterations, which could be built side by side`,
        suggestion: "put '#pragma unroll' before it",
        evidence: unmerged.map(
          ({ group }) => `the loads of ${names(group.objects)} would not merge, and take ${tripCount} units`,
        ),
        trial: unrollTrial(facts, region, 'full'),
        slows: repeated,
        weigh: (run) => weighUnrolling(facts, region, tripCount, run),
      },
    ];
  }
  // A loop with unrolled loops inside has had its width chosen.
  const lines = region.blocks[0].instructions.filter((item) => item.at.file === at.file).map((item) => item.at.line);
  const last = lines.reduce((most, line) => Math.max(most, line), at.line);
  const widened = facts.kernel.unrolled.some(
    (inner) => inner.at.file === at.file && inner.at.line >= at.line && inner.at.line <= last,
  );
  const factor = partialFactor(facts, region);
  const carried = carriedBy(facts, region);
  if (widened || unmerged.length > 0 || factor < 2 || limit || facts.lsusIn(loop).length === 0) return [];
  if (carried === 'chain' && !facts.ndrange) return [];
  const regroup = carried === 'float-sum' && !facts.ndrange && !facts.target.flags.reassociate;
  return [
    {
      code: 'unroll-candidate',
      at,
      message: `this loop does one iteration a cycle at most, and nothing keeps it from doing ${factor}`,
      suggestion: `put '#pragma unroll ${factor}' before it${regroup ? ', and compile with -fp-relaxed so that its sum becomes a tree' : ''}`,
      trial: unrollTrial(facts, region, factor),
      slows: true,
      headroom: true,
      weigh: (run) => weighUnrolling(facts, region, factor, run),
    },
  ];
}

/** Gives the compiler's warning what it lacks. */
function failure(facts: KernelFacts, region: LoopRegion, warnings: Finding[]): Advice[] {
  const { at } = region.loop;
  const warning = warnings.find(({ file, line }) => file === at.file && line === at.line);
  if (!warning) return [];
  const factor = Math.max(2, partialFactor(facts, region));
  return [
    {
      code: 'unroll-failed',
      at,
      message: warning.message,
      suggestion: `give it a constant bound and test the real one inside, or a factor as in '#pragma unroll ${factor}'`,
      trial: unrollTrial(facts, region, factor),
      slows: true,
      weigh: (run) => weighUnrolling(facts, region, factor, run),
    },
  ];
}

function nest(facts: KernelFacts, region: LoopRegion): Advice[] {
  const inner = region.between.filter(isRegion) as LoopRegion[];
  if (inner.length === 0 || hasBarrier(region)) return [];
  const { loop, limit, pipelined } = region;
  const outOfOrder = limit?.cause === 'out-of-order-inner-loop';
  const restart = facts.ndrange ? 0 : inner.reduce((most, { speculated, ii }) => Math.max(most, speculated * ii), 0);
  const lines = inner.map((one) => one.loop.at.line).join(', ');
  const cost = outOfOrder
    ? `is not pipelined, because ${limit.reason}`
    : restart > 0
      ? `loses ${counted(restart, 'cycle')} each time that it restarts the loop inside it`
      : `holds ${inner.length > 1 ? 'other loops' : 'another loop'} (line ${lines}), and each level has control logic and buffers of its own`;
  const mergeable = inner.length === 1 && !facts.ndrange && loop.pragmas.coalesce === undefined;
  const weigh = (run: RunFacts): Weight => {
    const { iterations } = run.loop(facts, loop);
    const innerIterations = inner.reduce((total, one) => total + run.loop(facts, one.loop).iterations, 0);
    const drain = nestLatencyOf(region);
    const lost = run.perCopy(facts, iterations) * (outOfOrder && !pipelined ? drain : restart);
    const trips =
      iterations > 0 ? `, with ${Number((innerIterations / iterations).toPrecision(3))} inner ones each` : '';
    const cycles = run.limiting(facts, Math.min(lost, run.idleCycles(facts, region)), loop);
    return { cycles, evidence: [`${counted(iterations, 'iteration')} ran${trips}`] };
  };
  return [
    {
      code: 'nested-loops',
      at: loop.at,
      message: `this loop ${cost}`,
      suggestion: `merge the nest into one loop${mergeable ? ", by hand or with '#pragma loop_coalesce'" : ''}, or unroll the inner loop fully`,
      trial: mergeable
        ? { label: `#pragma loop_coalesce at line ${loop.at.line}`, settings: [{ kind: 'coalesce', loop: loop.at }] }
        : undefined,
      slows: outOfOrder || restart > 0,
      weigh,
    },
  ];
}

export function unrollingAdvice(facts: KernelFacts, findings: Finding[]): Advice[] {
  const warnings = findings.filter(({ code }) => code === 'unroll-failed');
  return byPlace(facts.loops, ({ loop }) => loop.at).flatMap(([region]) => [
    ...candidate(facts, region),
    ...failure(facts, region, warnings),
    ...nest(facts, region),
  ]);
}
