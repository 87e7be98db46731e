/** One compute unit of a running design. */
import type { UnitMap } from '../codegen/memory-map.ts';
import type { RegionSchedule } from '../schedule/schedule.ts';
import type { ChannelPort } from './channels/channel-port.ts';
import type { ChannelState } from './channels/channel-state.ts';
import type { AccessPort } from './memory/access-port.ts';
import type { Calendars } from './memory/calendar.ts';
import type { GlobalMemory } from './memory/global-memory.ts';
import type { Trails } from './path/trails.ts';
import type { UnitTime } from './path/unit-time.ts';
import type { Admission } from './pipeline/admission.ts';
import type { Barrier } from './pipeline/barrier.ts';
import type { KernelStart, Launch } from './pipeline/launch.ts';
import type { Point } from './pipeline/point.ts';
import type { PrintLog } from './pipeline/print-port.ts';
import type { RingRanges } from './ring-ranges.ts';
import type { Scheduler } from './scheduler.ts';
import type { State } from './state.ts';
import type { StrideFinder } from './stride-finder.ts';
import type { Tracer } from './tracer.ts';
import type { Occasion } from './values/occasions.ts';
import type { Runtime } from './values/runtime.ts';
import type { UnitValues } from './values/unit-values.ts';

/** What all units share. */
export interface Board {
  state: State;
  scheduler: Scheduler;
  tracer: Tracer;
  trails: Trails;
  strides: StrideFinder;
  ranges: RingRanges;
  runtime: Runtime;
  calendars: Calendars;
  memory: GlobalMemory;
  /** By channel id. */
  channels: ChannelState[];
  printLog: PrintLog;
  cacheBytes: { lsu: number; constant: number };
  /** See `SimulationOptions`. */
  fixedMemoryLatency: number | null;
}

export interface RunningRegion {
  /** Its index in the trace's regions. */
  id: number;
  schedule: RegionSchedule;
  /** Its own, in order; those of inner loops are theirs. */
  points: Point[];
}

export interface RunningBarrier {
  barrier: Barrier;
  point: Point;
  /** Where groups came past it of which only some work-items called it: the first of them, and how many there were. */
  divergence: { first: Occasion; callers: number; size: number; times: number } | null;
}

export interface Unit {
  name: string;
  map: UnitMap;
  values: UnitValues;
  launch: Launch;
  start: KernelStart;
  time: UnitTime;
  /** The body first. */
  regions: RunningRegion[];
  admissions: Admission[];
  barriers: RunningBarrier[];
  channelPorts: ChannelPort[];
  accessPorts: AccessPort[];
}

export function pointsOf(unit: Unit): Point[] {
  return unit.regions.flatMap(({ points }) => points);
}
