/** Reads the critical path off the trail of the run's last event. */
import type { Machine } from '../engine/machine.ts';
import { sliceAt, sliceStart } from '../engine/path/slices.ts';
import type { Site } from '../engine/path/trails.ts';
import { pointsOf, type RunningRegion, type Unit } from '../engine/unit.ts';
import { issueInterval } from '../schedule/schedule.ts';
import type { CriticalPath, PathCost, PathRange, RunStatus } from './report.ts';

const MOST_RANGES = 512;

/** Cycles of the path at one site, or with `isGate` a wait that it went through. */
interface Stretch {
  site: Site;
  isGate: boolean;
  start: number;
  end: number;
  /** It was a wait, and has been given to the loop that was busy meanwhile. */
  discounted?: boolean;
}

/** A cost, with what the public one leaves out. */
export interface PlacedCost {
  cost: PathCost;
  /** Of the first copy of the kernel that has it; null for the host. */
  place: { unit: Unit; region: RunningRegion } | null;
  waitingFor: string | null;
  /** The part of it that the path spent waiting beside this loop, and not in it. */
  discountedCycles: number;
}

export interface FollowedPath {
  path: CriticalPath;
  /** In the order of `path.costs`. */
  costs: PlacedCost[];
  /** By channel name: about what its lack of room adds to the run. */
  roomCycles: Map<string, number>;
}

function lengthOf(spans: { start: number; end: number }[]): number {
  return spans.reduce((total, { start, end }) => total + end - start, 0);
}

/**
 * A run that was cut short has no last event, so the path leads to the launched kernel that had got furthest. One that
 * outlasts the host's commands ends in an autorun kernel.
 */
function lastTrail({ host, units }: Machine, status: RunStatus, runEnd: number): number {
  const cutShort =
    status === 'completed' ? [] : units.filter(({ launch }) => launch.awaited && launch.tokensLeft.value);
  const running = host.done && runEnd > host.end ? units : cutShort;
  let [latest, trail] = [host.end - 1, host.trails.end];
  for (const { last, recorder } of running.flatMap(pointsOf))
    if (last.value > latest) [latest, trail] = [last.value, recorder.lastTrailNow];
  return trail;
}

function stretchesOf(machine: Machine, status: RunStatus, runEnd: number): Stretch[] {
  let reached = 0;
  const stretches = machine.board.trails
    .nodesOf(lastTrail(machine, status, runEnd))
    .map(({ site, isGate, nextProbe }) => {
      const start = reached;
      reached = Math.min(runEnd, sliceStart(sliceAt(nextProbe)));
      return { site, isGate, start, end: reached };
    });
  const timed = stretches.filter(({ isGate, start, end }) => isGate || end > start);
  const last = timed.findLast(({ isGate }) => !isGate);
  if (last) last.end = runEnd;
  return timed;
}

/** Cuts the path where it leaves the device. */
function phasesOf(stretches: Stretch[]): Stretch[][] {
  const phases: Stretch[][] = [[]];
  for (const stretch of stretches) {
    if (stretch.site.cause === 'launch' || stretch.site.cause === 'transfer') phases.push([]);
    else phases[phases.length - 1].push(stretch);
  }
  return phases;
}

/** Between two passages through one wait the path goes round in a circle, so that wait is what exposes the latency. */
function blameLatency(phase: Stretch[], unitOf: (site: Site) => number | null): void {
  const lastPassage = new Map(phase.flatMap(({ site, isGate }, index) => (isGate ? [[site, index]] : [])));
  const blamed = new Map<Site, Map<number | null, Site>>();
  let gate: Site | null = null;
  for (const [index, stretch] of phase.entries()) {
    const { site } = stretch;
    if (stretch.isGate) gate = lastPassage.get(site) === index ? null : site;
    else if (gate && site.cause === 'latency' && (gate.region === null || unitOf(gate) === unitOf(site))) {
      const region = gate.region ?? site.region;
      const byRegion = blamed.get(gate) ?? new Map<number | null, Site>();
      stretch.site = byRegion.get(region) ?? { ...gate, region };
      blamed.set(gate, byRegion.set(region, stretch.site));
    }
  }
}

/** Where the path waits for room, the kernels on it take turns. With room they could overlap, but for the busiest. */
function addRoomCycles(phase: Stretch[], unitOf: (site: Site) => number | null, totals: Map<string, number>): void {
  const gates = new Set(phase.flatMap(({ site, isGate }) => (isGate && site.cause === 'channel' ? [site] : [])));
  const runFrom = (index: number, step: number): number => {
    let unit: number | null = null;
    for (let next = phase[index + step]; next; next = phase[(index += step) + step]) {
      if (!next.isGate && (unit ??= unitOf(next.site)) !== unitOf(next.site)) break;
    }
    return index;
  };
  for (const gate of gates) {
    const isPassage = ({ site, isGate }: Stretch): boolean => isGate && site === gate;
    const span = phase.slice(runFrom(phase.findIndex(isPassage), -1), runFrom(phase.findLastIndex(isPassage), 1) + 1);
    const own = new Map<number | null, number>();
    let cycles = 0;
    for (const { site, isGate, start, end } of span) {
      if (isGate) continue;
      cycles += end - start;
      if (site.cause !== 'channel') own.set(unitOf(site), (own.get(unitOf(site)) ?? 0) + end - start);
    }
    const name = gate.subject ?? '';
    totals.set(name, (totals.get(name) ?? 0) + cycles - Math.max(0, ...own.values()));
  }
}

/**
 * A path of waits can run beside a loop that is busy all the while, and is then hardly longer than that loop alone.
 * So a unit's waits keep only the cycles in which its busiest loop was idle, and not for its own stalls at memory; the
 * rest go to that loop.
 */
function discountWaits(stretches: Stretch[], unit: Unit, runningCycles: number): void {
  const busyCycles = ({ points, schedule }: RunningRegion): number =>
    points[0].recorder.total * issueInterval(schedule);
  const busiest = unit.regions.reduce((most, region) => (busyCycles(region) > busyCycles(most) ? region : most));
  const waits = stretches.filter(({ site, isGate }) => !isGate && isExposed(site));
  const stalls = stretches.filter(({ site }) => site.cause === 'memory' && site.region === busiest.id);
  const share = 1 - Math.max(0, runningCycles - busyCycles(busiest) - lengthOf(stalls)) / lengthOf(waits);
  if (!(share > 0)) return;
  const limited = issueInterval(busiest.schedule) > 1;
  const subject = limited ? (busiest.schedule.limit?.variable ?? null) : null;
  const site: Site = {
    cause: limited ? 'dependency' : 'throughput',
    region: busiest.id,
    at: null,
    subject,
    waitingFor: null,
  };
  let owed = 0;
  for (const stretch of waits) {
    const length = stretch.end - stretch.start;
    owed += share * length;
    if (owed < length / 2) continue;
    owed -= length;
    Object.assign(stretch, { site, discounted: true });
  }
}

export function isExposed({ cause, waitingFor }: Pick<Site, 'cause' | 'waitingFor'>): boolean {
  return cause === 'latency' || cause === 'barrier' || (cause === 'dependency' && waitingFor !== null);
}

function placedCost({ cause, at, subject, waitingFor }: Site, place: PlacedCost['place']): PlacedCost {
  const kernel = place?.unit.map.schedule.kernel;
  const loopAt = place?.region.schedule.loop?.at;
  const { file = null, line = null } = at ?? loopAt ?? kernel?.at ?? {};
  const loop = loopAt ? { file: loopAt.file, line: loopAt.line } : null;
  return {
    cost: { kernel: kernel?.name ?? null, file, line, loop, cause, subject, cycles: 0 },
    place,
    waitingFor,
    discountedCycles: 0,
  };
}

/** Each of at most `MOST_RANGES` equal parts of the run goes to what takes most of it, unless fewer ranges tell all. */
function thinned(ranges: PathRange[], runEnd: number): PathRange[] {
  const keyOf = ({ region, cost }: PathRange): string => `${region} ${cost}`;
  const joined = (all: PathRange[]): PathRange[] =>
    all.reduce<PathRange[]>((kept, range) => {
      const last = kept.at(-1);
      if (last && keyOf(last) === keyOf(range)) last.end = range.end;
      else kept.push({ ...range });
      return kept;
    }, []);
  const whole = joined(ranges);
  if (whole.length <= MOST_RANGES) return whole;
  const parts = Map.groupBy(whole, ({ start, end }) => Math.floor((((start + end) / 2) * MOST_RANGES) / runEnd));
  return joined(
    [...parts.values()].map((part) => {
      const [longest] = [...Map.groupBy(part, keyOf).values()].sort((a, b) => lengthOf(b) - lengthOf(a));
      return { ...longest[0], start: part[0].start, end: part[part.length - 1].end };
    }),
  );
}

export function followCriticalPath(
  machine: Machine,
  status: RunStatus,
  runEnd: number,
  runningCycles: (unit: Unit) => number,
): FollowedPath {
  const { regions } = machine.board.tracer.layout;
  const places = new Map(machine.units.flatMap((unit) => unit.regions.map((region) => [region.id, { unit, region }])));
  const unitOf = ({ region }: Site): number | null => (region === null ? null : regions[region].unit);
  const stretches = stretchesOf(machine, status, runEnd);
  const roomCycles = new Map<string, number>();
  for (const phase of phasesOf(stretches)) {
    blameLatency(phase, unitOf);
    addRoomCycles(phase, unitOf, roomCycles);
  }
  for (const [unit, own] of Map.groupBy(stretches, ({ site }) => places.get(site.region ?? -1)?.unit))
    if (unit) discountWaits(own, unit, runningCycles(unit));

  const byKey = new Map<string, PlacedCost>();
  const bySite = new Map<Site, PlacedCost>();
  const costAt = (site: Site): PlacedCost => {
    const placed = placedCost(site, places.get(site.region ?? -1) ?? null);
    const key = JSON.stringify(placed.cost);
    if (!byKey.has(key)) byKey.set(key, placed);
    return byKey.get(key) ?? placed;
  };
  const timed = stretches.flatMap(({ site, isGate, start, end, discounted }) => {
    if (isGate) return [];
    const placed = bySite.get(site) ?? costAt(site);
    bySite.set(site, placed);
    placed.cost.cycles += end - start;
    if (discounted) placed.discountedCycles += end - start;
    return [{ start, end, site, placed }];
  });
  const costs = [...byKey.values()].sort((a, b) => b.cost.cycles - a.cost.cycles);
  const indexOf = new Map(costs.map((placed, index) => [placed, index]));
  const ranges = timed.map(({ start, end, site, placed }) => {
    return { start, end, unit: unitOf(site), region: site.region, cost: indexOf.get(placed) ?? 0 };
  });
  return { path: { costs: costs.map(({ cost }) => cost), ranges: thinned(ranges, runEnd) }, costs, roomCycles };
}
