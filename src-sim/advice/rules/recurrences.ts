/** `loop-carried-dependency`: a value that each iteration needs from the one before. */
import type { Loop, Phi, Value } from '../../ir/ir.ts';
import { isFloat } from '../../schedule/operators.ts';
import { issueInterval, type LoopLimit } from '../../schedule/schedule.ts';
import type { Advice, Weight } from '../advice.ts';
import { innerLoopsOf, latencyOf, nestLatencyOf, type KernelFacts, type LoopRegion } from '../kernel-facts.ts';
import { byPlace } from '../places.ts';
import type { RunFacts } from '../run-facts.ts';
import { counted, grouped } from '../words.ts';

export interface Reduction {
  phi: Phi;
  kind: 'sum' | 'product';
  /** The operations from one iteration's value to the next one's. */
  links: Value[];
}

/** Whether a phi only gathers terms, so that nothing in the loop needs its running value. */
export function reductionOf(facts: KernelFacts, loop: Loop, phi: Phi): Reduction | null {
  const reached = new Set<Value>([phi]);
  const links: Value[] = [];
  for (const value of reached) {
    for (const user of facts.index.usersOf(value)) {
      if (user === phi || (user !== loop && !facts.index.loopsAround(user).includes(loop))) continue;
      const gathers = user.op === 'add' || user.op === 'mul' || (user.op === 'sub' && user.args[0] === value);
      const fused = user.op === 'math' && user.name.startsWith('fma') && user.args[2] === value;
      if (!gathers && !fused && !(user.op === 'select' && user.args[0] !== value)) return null;
      if (user.op !== 'select' && !reached.has(user)) links.push(user);
      reached.add(user);
    }
  }
  const products = links.filter(({ op }) => op === 'mul').length;
  if (links.length === 0 || (products > 0 && products < links.length)) return null;
  return { phi, kind: products > 0 ? 'product' : 'sum', links };
}

export function limitingReduction(facts: KernelFacts, { loop, limit }: LoopRegion): Reduction | null {
  if (limit?.cause !== 'data-dependency') return null;
  const phis = loop.phis.filter(({ variable }) => variable === limit.variable);
  const reductions = phis.map((phi) => reductionOf(facts, loop, phi));
  return reductions.includes(null) ? null : (reductions.sort((a, b) => b!.links.length - a!.links.length)[0] ?? null);
}

/** What starting an iteration every `ideal` cycles would save. */
export function weighInterval(facts: KernelFacts, copies: LoopRegion[], run: RunFacts, ideal = 1): Weight {
  const [region] = copies;
  const { iterations, dynamicII } = run.loop(facts, region.loop);
  const interval = region.pipelined ? issueInterval(region) : latencyOf(region);
  const lost = run.perCopy(facts, iterations) * Math.max(0, interval - ideal);
  const apart = dynamicII === null ? '' : `, typically ${counted(dynamicII, 'cycle')} apart`;
  return {
    cycles: run.limiting(facts, lost, region.loop),
    evidence: [`${counted(iterations, 'iteration')} ran${apart}`],
  };
}

/** What letting iterations overlap in a stretch that admits one at a time would save. */
export function weighSerialRegion(facts: KernelFacts, region: LoopRegion, run: RunFacts): Weight {
  const { iterations } = run.loop(facts, region.loop);
  const drained = nestLatencyOf(region);
  const lost = Math.min(run.perCopy(facts, iterations) * drained, run.idleCycles(facts, region));
  const evidence = [`${counted(iterations, 'iteration')} ran, and each waited for the one before to drain`];
  return { cycles: run.limiting(facts, lost, region.loop), evidence };
}

export function pathEvidence({ path }: LoopLimit): string[] {
  const steps = [...Map.groupBy(path, ({ operation, at }) => `${operation} at line ${at.line}`)];
  const parts = steps.slice(0, 6).map(([step, same]) => {
    const cycles = same.reduce((total, item) => total + item.cycles, 0);
    return `${same.length > 1 && cycles > 0 ? `${same.length} × ` : ''}${step}${cycles > 0 ? ` (${counted(cycles, 'cycle')})` : ''}`;
  });
  return parts.length > 0 ? [`the way round: ${parts.join(', ')}${steps.length > parts.length ? ', …' : ''}`] : [];
}

function unsplittableChange({ ii }: LoopRegion, { path }: LoopLimit, subject: string): string {
  if (path.some(({ operation }) => operation === 'global load'))
    return `copy what the load at line ${path.find(({ operation }) => operation === 'global load')!.at.line} reads to local memory, where it takes a few cycles; or let independent problems take turns in the loop`;
  if (path.length === 1 && /add|subtract/.test(path[0].operation))
    return `move the other uses of ${subject} out of the loop; then keep ${ii} partial sums in a shift register of ${ii + 1} elements`;
  return `move what does not need ${subject} off this path, or let ${ii} independent problems take turns in the loop`;
}

function changeFor(facts: KernelFacts, region: LoopRegion, limit: LoopLimit): string {
  if (limit.cause === 'channel-calls')
    return 'make one call on each channel in an iteration: send a vector or a struct, or use an array of channels';
  if (limit.cause === 'exit-condition')
    return region.loop.pragmas.speculatedIterations === undefined
      ? 'count to a bound that is known before the loop, and skip the work once the test has failed'
      : 'raise speculated_iterations, or count to a bound that is known before the loop';
  const subject = limit.variable ? `'${limit.variable}'` : 'the value';
  const reduction = limitingReduction(facts, region);
  if (!reduction) return unsplittableChange(region, limit, subject);
  const { kind, links, phi } = reduction;
  const depth = Math.ceil(region.ii / links.length);
  const first = links.length > 1 ? `gather an iteration's ${links.length} terms in a temporary first; then ` : '';
  const rounding = isFloat(phi) ? ' (the rounding changes)' : '';
  return `${first}keep ${depth} partial ${kind}s of ${subject} in a shift register of ${depth + 1} elements, and combine them after the loop${rounding}`;
}

function intervalAdvice(facts: KernelFacts, copies: LoopRegion[]): Advice[] {
  const [region] = copies;
  const { loop, limit, ii, pipelined, interleaving } = region;
  if (!limit || !['data-dependency', 'exit-condition', 'channel-calls'].includes(limit.cause)) return [];
  const effect = pipelined ? `starts an iteration every ${ii} cycles` : 'is not pipelined';
  const shared = interleaving > 1 ? [`${grouped(interleaving)} invocations of the loop share those cycles`] : [];
  return [
    {
      code: 'loop-carried-dependency',
      at: loop.at,
      message: `this loop ${effect}, because ${limit.reason}`,
      suggestion: changeFor(facts, region, limit),
      evidence: [...pathEvidence(limit), ...shared],
      slows: !pipelined || issueInterval(region) > 1,
      weigh: (run) =>
        innerLoopsOf(region).length > 0 && !pipelined
          ? weighSerialRegion(facts, region, run)
          : weighInterval(facts, copies, run),
    },
  ];
}

function serialAdvice(facts: KernelFacts, [region]: LoopRegion[]): Advice[] {
  const limit = region.serialRegions.find(({ cause }) => cause === 'data-dependency');
  if (!limit) return [];
  const subject = limit.variable ? `'${limit.variable}'` : 'a value';
  const counts = innerLoopsOf(region).some(({ loop }) =>
    loop.phis.some(
      (phi) =>
        phi.variable === limit.variable && !isFloat(phi) && facts.addresses.strideIn(facts.addresses.of(phi), loop),
    ),
  );
  const change = counts
    ? `work out ${subject} from the loops' counters, or advance it once after the inner loop`
    : `let the inner loop work on a variable of its own, and combine that with ${subject} after it`;
  return [
    {
      code: 'loop-carried-dependency',
      at: region.loop.at,
      message: `this loop's iterations cannot overlap, because ${subject} is carried through an inner loop into the next`,
      suggestion: `${change}; or merge the loops into one`,
      evidence: pathEvidence(limit),
      slows: true,
      weigh: (run) => weighSerialRegion(facts, region, run),
    },
  ];
}

export function recurrenceAdvice(facts: KernelFacts): Advice[] {
  if (facts.ndrange) return [];
  return byPlace(facts.loops, ({ loop }) => loop.at).flatMap((copies) => [
    ...intervalAdvice(facts, copies),
    ...serialAdvice(facts, copies),
  ]);
}
