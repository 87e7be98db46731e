/** Puts the largest part of the critical path into one sentence. */
import type { Machine } from '../engine/machine.ts';
import type { RunningRegion, Unit } from '../engine/unit.ts';
import type { Synchronisation } from '../ir/ir.ts';
import { isRegion, issueInterval, latencyOf } from '../schedule/schedule.ts';
import { isExposed, type FollowedPath, type PlacedCost } from './critical-path.ts';
import type { Bottleneck, LaunchRow, Profile } from './report.ts';
import { counted, grouped, place, quotedList } from '../wording.ts';

/**
 * Memory is named in place of a loop that starts an iteration whenever it may, once its stalls are this share of the
 * loop's cycles. With the bus saturated a faster loop would gain nothing, so less will do.
 */
const NOTABLE_STALL = { named: 0.25, whenSaturated: 0.05, mentioned: 0.05 };
const REPEATED_STARTS = 1.5;
/** Waits that leave a kernel idle for this share of its time are named, however busy it is otherwise. */
const NOTABLE_IDLING = 0.2;
const SATURATED_BUS = 0.8;
/** A kernel this busy, as a share of the one that is named, would be the limit next. */
const AS_BUSY = 0.95;
/** A lack of room is named once it takes this share of the run. */
const NOTABLE_ROOM = 0.2;

type Verdict = Pick<Bottleneck, 'cause' | 'cycles'> & { at: { file: string; line: number }; detail: string };
type Run = Omit<Profile, 'bottleneck'>;

function cyclesOf(costs: PlacedCost[]): number {
  return costs.reduce((total, { cost }) => total + cost.cycles, 0);
}

function largestGroup(costs: PlacedCost[], keyOf: (placed: PlacedCost) => unknown): PlacedCost[] {
  return [...Map.groupBy(costs, keyOf).values()].sort((a, b) => cyclesOf(b) - cyclesOf(a))[0] ?? [];
}

function startsOf(region: RunningRegion, { map }: Unit, { units }: Machine): number {
  const position = units.find(({ regions }) => regions.includes(region))?.regions.indexOf(region) ?? 0;
  const entries = units.filter((unit) => unit.map.schedule === map.schedule).map(({ regions }) => regions[position]);
  return entries.reduce((total, { points: [{ recorder }] }) => total + recorder.total - recorder.bubbles, 0);
}

function throughputDetail(region: RunningRegion, unit: Unit, machine: Machine): string {
  const { loop } = region.schedule;
  const { simd, computeUnits } = unit.map.schedule;
  const starts = startsOf(region, unit, machine);
  const each = computeUnits > 1 ? ` in each of ${computeUnits} compute units` : '';
  if (loop) return `the loop at ${place(loop.at)} starts an iteration every cycle${each}, ${grouped(starts)} in all`;
  return `it starts ${simd > 1 ? `${simd} work-items` : 'a work-item'} every cycle${each}, ${grouped(starts * simd)} in all`;
}

function latencyDetail({ schedule }: RunningRegion, unit: Unit, cycles: number, run: Run): string {
  const latency = latencyOf(schedule);
  const { loop } = schedule;
  const subject = loop ? `the loop at ${place(loop.at)}` : 'its pipeline';
  const crossing = `${subject} takes ${counted(latency, 'cycle')} to cross`;
  if (loop && unit.map.schedule.kind === 'ndrange') return `${crossing}, and has too few work-items in it to fill them`;
  const { autorun, body } = unit.map.schedule;
  if (autorun && !body.between.some(isRegion) && cycles > 2 * latency)
    return `${crossing}, and is assumed to drain before each restart; a 'while (1)' around the body would keep it full`;
  // With no wait of its own to blame, a path that crosses a pipeline again and again comes back through channels.
  const launches = Math.max(1, run.launches.filter(({ kernel }) => kernel === unit.map.schedule.kernel.name).length);
  const repeated = cycles > 2 * launches * latency && unit.channelPorts.length > 0;
  return repeated ? `${crossing}, once for each round trip through its channels` : crossing;
}

function dependencyVerdict(
  { cost, waitingFor }: PlacedCost,
  region: RunningRegion,
  at: Verdict['at'],
): Omit<Verdict, 'cycles'> {
  const { loop, limit, serialRegions, pipelined, ii, interleaving } = region.schedule;
  if (!loop) return { cause: 'concurrency', at, detail: `it waits for ${waitingFor}` };
  const subject = `the loop at ${place(at)}`;
  if (limit && !pipelined)
    return { cause: limit.cause, at, detail: `${subject} is not pipelined, because ${limit.reason}` };
  const serial = waitingFor === null ? undefined : serialRegions.find(({ variable }) => variable === cost.subject);
  if (serial)
    return { cause: serial.cause, at, detail: `iterations of ${subject} cannot overlap, because ${serial.reason}` };
  if (!limit || (waitingFor !== null && cost.subject !== limit.variable))
    return { cause: 'concurrency', at, detail: `each iteration of ${subject} waits for ${waitingFor}` };
  const shared = interleaving > 1 ? ` in each of ${interleaving} interleaved invocations` : '';
  const every = interleaving > 1 ? ii : issueInterval(region.schedule);
  return {
    cause: limit.cause,
    at,
    detail: `${subject} starts an iteration every ${every} cycles${shared}, because ${limit.reason}`,
  };
}

function memoryDetail({ cost, waitingFor }: PlacedCost, stalls: number, { memory, lsus }: Run): string {
  const access = lsus.find(({ kernel, file, line, target }) => {
    return kernel === cost.kernel && file === cost.file && line === cost.line && target === cost.subject;
  });
  const others = stalls > 1.1 * cost.cycles ? 'memory, most of all for ' : '';
  const waits = `it waits ${counted(stalls, 'cycle')} for ${others}${waitingFor}, at ${place(cost)}`;
  if (access?.space === 'local') return waits;
  const share = memory.gbPerS / memory.peakGbPerS;
  const efficiency = access?.efficiencyPercent ?? 100;
  const wasteful = efficiency <= 50 ? `, which uses ${Math.round(efficiency)}% of the bytes that it moves` : '';
  const busy =
    share >= SATURATED_BUS ? `, with global memory at ${Math.round(100 * share)}% of its peak bandwidth` : '';
  // The access that stalls may be the victim of another's traffic.
  const hog = lsus.find(
    (other) => other !== access && (other.gbPerS ?? 0) > memory.gbPerS / 2 && other.kernel === cost.kernel,
  );
  const hogEfficiency = Math.round(hog?.efficiencyPercent ?? 100);
  const crowded =
    hog && !wasteful && hogEfficiency <= 50
      ? `, behind the ${hog.op} of ${hog.target} at ${place(hog)}, which uses ${hogEfficiency}% of the bytes that it moves`
      : '';
  return waits + wasteful + crowded + busy;
}

/** `costs` are those of one loop, or of a kernel outside its loops. */
function regionVerdict(costs: PlacedCost[], machine: Machine, run: Run): Verdict {
  const stalls = costs.filter(({ cost }) => cost.cause === 'memory');
  const largest = largestGroup(costs, ({ cost }) => cost.cause);
  const stallShare = cyclesOf(stalls) / cyclesOf(costs);
  const saturated = run.memory.gbPerS >= SATURATED_BUS * run.memory.peakGbPerS;
  const heldBack =
    largest[0].cost.cause === 'throughput' && stallShare >= NOTABLE_STALL[saturated ? 'whenSaturated' : 'named'];
  const blamed = heldBack ? stalls : largest;
  const [first] = blamed;
  const { unit, region } = first.place as NonNullable<PlacedCost['place']>;
  const { cause, file, line, subject } = first.cost;
  const at = { file: file ?? '', line: line ?? 0 };
  const cycles = cyclesOf(blamed);
  switch (cause) {
    case 'memory':
      return { cause, at, cycles, detail: memoryDetail(first, cycles, run) };
    case 'dependency':
      return { ...dependencyVerdict(first, region, at), cycles };
    case 'barrier':
      return {
        cause,
        at,
        cycles,
        detail: `its pipeline runs empty while work-items wait for ${first.waitingFor}, at ${place(at)}`,
      };
    case 'channel':
      return { cause, at, cycles, detail: `its elements take turns in '${subject}', at ${place(at)}` };
    case 'latency':
      return { cause, at, cycles, detail: latencyDetail(region, unit, cycles, run) };
    default: {
      // Each work-item is counted once in each stretch that does not overlap with the others.
      const barrier = region.schedule.between.find((item) => !isRegion(item)) as Synchronisation | undefined;
      if (barrier && cycles > REPEATED_STARTS * region.points[0].recorder.total) {
        const detail = `too few work-groups are in flight for the stretches between its barriers to overlap, as at ${place(barrier.at)}`;
        return { cause: 'barrier', at: barrier.at, cycles, detail };
      }
      const besides =
        stallShare >= NOTABLE_STALL.mentioned ? `, and ${memoryDetail(stalls[0], cyclesOf(stalls), run)}` : '';
      return { cause, at, cycles, detail: throughputDetail(region, unit, machine) + besides };
    }
  }
}

/** The cycles in which two kernels both ran. */
function overlap(ours: LaunchRow[], theirs: LaunchRow[]): number {
  let cycles = 0;
  for (let [one, other] = [0, 0]; one < ours.length && other < theirs.length;) {
    cycles += Math.max(0, Math.min(ours[one].end, theirs[other].end) - Math.max(ours[one].start, theirs[other].start));
    if (ours[one].end < theirs[other].end) one++;
    else other++;
  }
  return cycles;
}

/** Those that run beside `kernel` and have as much to do, so that speeding up `kernel` alone gains little. */
function rivalsOf(kernel: string, { kernels, launches, channelCalls }: Run): string[] {
  const own = kernels.find(({ name }) => name === kernel)?.criticalCycles ?? 0;
  const polling = new Set(channelCalls.flatMap((call) => (call.blocking ? [] : [call.kernel])));
  const linked = new Set(channelCalls.map((call) => call.kernel));
  const launchesOf = Map.groupBy(launches, (launch) => launch.kernel);
  return kernels
    .filter(({ name, autorun, time, criticalCycles }) => {
      if (name === kernel || polling.has(name) || (autorun && !linked.has(name))) return false;
      const [ours, theirs] = [launchesOf.get(kernel), launchesOf.get(name)];
      const beside = autorun || (theirs !== undefined && (!ours || overlap(ours, theirs) >= AS_BUSY * own));
      return beside && time.working + time.dependence - criticalCycles >= AS_BUSY * own;
    })
    .map(({ name }) => name);
}

function hostBottleneck(costs: PlacedCost[], busiest: Unit, run: Run): Bottleneck {
  const { name, at } = busiest.map.schedule.kernel;
  const { cause } = costs[0].cost;
  const cycles = cyclesOf(costs);
  const share = `${Math.round((100 * cycles) / run.cycles)}% of it`;
  const detail =
    cause === 'launch'
      ? `the overhead between its ${counted(run.launches.length + run.transfers.length, 'command')} takes ${share}`
      : `copying ${quotedList(costs.map(({ cost }) => cost.subject ?? ''))} takes ${share}`;
  return { kernel: name, file: at.file, line: at.line, cause, cycles, message: `The host limits the run: ${detail}.` };
}

function roomBottleneck({ design }: Machine, run: Run): Bottleneck | null {
  const [row] = run.channels.toSorted((a, b) => b.criticalCycles - a.criticalCycles);
  if (!row || row.criticalCycles < NOTABLE_ROOM * run.cycles) return null;
  const [{ kernel, file, line }] = run.channelCalls
    .filter(({ channel, op }) => channel === row.name && op === 'write')
    .sort((a, b) => b.stallCycles - a.stallCycles);
  const reader = design.channels[run.channels.indexOf(row)].reader?.kernel.name;
  const message = `Channel '${row.name}' limits the run: at depth ${row.depth}, '${kernel}' (${place({ file, line })}) and '${reader}' take turns instead of overlapping.`;
  return { kernel, file, line, cause: 'channel-depth', cycles: row.criticalCycles, message };
}

/** A loop that only runs beside a path of long waits is not what holds the kernel back. */
function ownCosts(costs: PlacedCost[]): PlacedCost[] {
  const waits = costs.filter(({ cost: { cause }, waitingFor }) => isExposed({ cause, waitingFor }));
  if (cyclesOf(waits) < NOTABLE_IDLING * cyclesOf(costs)) return costs;
  const own = costs.map((placed) => ({
    ...placed,
    cost: { ...placed.cost, cycles: placed.cost.cycles - placed.discountedCycles },
  }));
  return own.sort((a, b) => b.cost.cycles - a.cost.cycles);
}

export function bottleneckOf(machine: Machine, followed: FollowedPath, run: Run): Bottleneck | null {
  const { costs } = followed;
  const inKernel = largestGroup(
    costs.filter((placed) => placed.place),
    ({ cost }) => cost.kernel,
  );
  const onHost = largestGroup(
    costs.filter((placed) => !placed.place),
    ({ cost }) => cost.cause,
  );
  const busiest = inKernel.at(0)?.place?.unit ?? machine.units.at(0);
  if (!busiest || costs.length === 0) return null;
  if (cyclesOf(onHost) > cyclesOf(inKernel)) return hostBottleneck(onHost, busiest, run);
  const room = roomBottleneck(machine, run);
  if (room) return room;

  const kernel = busiest.map.schedule.kernel.name;
  const inRegion = largestGroup(ownCosts(inKernel), ({ cost }) => cost.loop && place(cost.loop));
  const { cause, at, cycles, detail } = regionVerdict(inRegion, machine, run);
  const share = cyclesOf(inKernel) / run.cycles;
  const most = share < 0.5 ? ` most, for ${Math.round(100 * share)}% of it` : '';
  const rivals = cause === 'memory' ? [] : rivalsOf(kernel, run);
  const next = rivals.length > 0 ? `; ${quotedList(rivals)} ${rivals.length > 1 ? 'are' : 'is'} as busy` : '';
  return {
    kernel,
    file: at.file,
    line: at.line,
    cause,
    cycles,
    message: `'${kernel}' limits the run${most}: ${detail}${next}.`,
  };
}
