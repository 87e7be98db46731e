/** Builds everything that a run needs: memory, code, channels, compute units and the host. */
import { Allocator, mapMemory, type ChannelMap } from '../codegen/memory-map.ts';
import { unitName, type ChannelSchedule, type Design } from '../schedule/schedule.ts';
import type { TraceSink } from '../trace/trace-layout.ts';
import { buildUnit } from './build-unit.ts';
import { ChannelState, type Outside } from './channels/channel-state.ts';
import { groupPoints } from './group-points.ts';
import { Host } from './host.ts';
import { demandOn, launchesIn } from './kernel-launches.ts';
import type { LaunchPlan } from './launch-plan.ts';
import { Calendars } from './memory/calendar.ts';
import { bufferAlignment, GlobalMemory } from './memory/global-memory.ts';
import { HostTrails } from './path/host-trails.ts';
import { Trails } from './path/trails.ts';
import { Launch } from './pipeline/launch.ts';
import { addTask } from './pipeline/point-task.ts';
import { PrintLog } from './pipeline/print-port.ts';
import { SteadyStretch } from './pipeline/steady-stretch.ts';
import { BATCH } from './recorder.ts';
import { RingRanges } from './ring-ranges.ts';
import { RunningKernel } from './running-kernel.ts';
import { Scheduler } from './scheduler.ts';
import { State } from './state.ts';
import { StrideFinder } from './stride-finder.ts';
import { Tracer } from './tracer.ts';
import type { Board, Unit } from './unit.ts';
import type { AccessObserver } from './values/access-observer.ts';
import { Runtime } from './values/runtime.ts';

export interface Machine {
  design: Design;
  plan: LaunchPlan;
  board: Board;
  kernels: RunningKernel[];
  units: Unit[];
  host: Host;
  /** What was written to each `io` channel, by its name. */
  ioOutputs: Map<string, GrowingBytes>;
}

export interface MachineOptions {
  /** Passes no steady stretch at once. That is slower, and changes no result. */
  tokenByToken?: boolean;
  /** Lets other threads read the buffers. */
  sharedMemory?: boolean;
}

export class GrowingBytes {
  #bytes = new Uint8Array(1024);
  #length = 0;

  get contents(): Uint8Array {
    return this.#bytes.subarray(0, this.#length);
  }

  append(more: Uint8Array): void {
    if (this.#length + more.length > this.#bytes.length) {
      const larger = new Uint8Array(2 * (this.#length + more.length));
      larger.set(this.contents);
      this.#bytes = larger;
    }
    this.#bytes.set(more, this.#length);
    this.#length += more.length;
  }
}

function isFedFromOutside({ channel, writer }: ChannelSchedule): boolean {
  return channel.io !== null && writer === null;
}

function suppliedElements({ channel }: ChannelSchedule, plan: LaunchPlan): number {
  return Math.floor((plan.ioInputs.get(channel.name)?.length ?? 0) / channel.elementBytes);
}

function outsideOf(
  schedule: ChannelSchedule,
  plan: LaunchPlan,
  state: State,
  ring: ChannelMap,
  outputs: Machine['ioOutputs'],
): Outside | null {
  const { name, elementBytes, io } = schedule.channel;
  const { elements, elementCount, written } = ring;
  if (isFedFromOutside(schedule)) {
    const supply = suppliedElements(schedule, plan);
    state.onOpen(() => state.bytes.set(plan.ioInputs.get(name)?.subarray(0, supply * elementBytes) ?? [], elements));
    state.cellAt('i32', written, supply);
    return { supply };
  }
  if (io === null || schedule.reader !== null) return null;
  const output = new GrowingBytes();
  outputs.set(name, output);
  const accept = (position: number): void => {
    const address = elements + (position & (elementCount - 1)) * elementBytes;
    output.append(state.bytes.subarray(address, address + elementBytes));
  };
  return { accept };
}

function introduceReaders(units: Unit[]): void {
  for (const { channelPorts, values } of units) {
    const readers = channelPorts.flatMap(({ call, otherEnd }) => (call.op === 'channel-write' ? otherEnd.ports : []));
    for (const { point } of readers) values.readers.add(point.records.values);
  }
}

function addTasks(board: Board, units: Unit[], { tokenByToken }: MachineOptions): void {
  const groups = groupPoints(board, units);
  for (const points of groups) addTask(points, board.scheduler);
  if (tokenByToken) return;
  for (const [point, ...others] of groups) {
    const { inLoop, values } = point.records;
    if (others.length === 0 && (inLoop || !values.isTask)) point.steady = SteadyStretch.at(board, point);
  }
}

export function buildMachine(
  design: Design,
  plan: LaunchPlan,
  sink: TraceSink | null,
  fixedMemoryLatency: number | null,
  observer: AccessObserver | null,
  options: MachineOptions = {},
): Machine {
  const { target } = design;
  const planned = launchesIn(plan.steps);
  const demands = design.kernels.flatMap((schedule) => demandOn(schedule, planned) ?? []);
  const allocator = new Allocator();
  const needs = {
    bufferBytes: plan.buffers.map(({ bytes }) => bytes),
    bufferAlignment: bufferAlignment(target),
    units: demands.flatMap((demand) => Array<typeof demand>(demand.schedule.computeUnits).fill(demand)),
    inputElements: new Map(
      design.channels.filter(isFedFromOutside).map((schedule) => [schedule.channel, suppliedElements(schedule, plan)]),
    ),
  };
  const map = mapMemory(design, needs, allocator);

  const state = new State(allocator);
  const scheduler = new Scheduler(state);
  const tracer = new Tracer(sink, target.fmaxMHz, target.board.memory.peakGbPerS);
  const trails = new Trails(state);
  const strides = new StrideFinder(state, BATCH);
  const ranges = new RingRanges(state);
  const runtime = new Runtime(state, map, plan, observer);
  const ioOutputs: Machine['ioOutputs'] = new Map();
  const channels = design.channels.map((schedule) => {
    const outside = outsideOf(schedule, plan, state, map.channels[schedule.channel.id], ioOutputs);
    const channel = new ChannelState(schedule, outside, { state, scheduler, tracer, trails, strides, ranges });
    tracer.layout.channels.push({
      name: schedule.channel.name,
      depth: schedule.depth,
      stream: channel.occupancy.samples.stream,
    });
    return channel;
  });
  const calendars = new Calendars(state);
  const memory = new GlobalMemory(target, plan.buffers, map.buffers, { state, calendars, tracer });
  const cacheBytes = { lsu: target.family.cacheBytes, constant: target.flags.constantCacheBytes };
  const board: Board = {
    state,
    scheduler,
    tracer,
    trails,
    strides,
    ranges,
    runtime,
    calendars,
    memory,
    channels,
    printLog: new PrintLog(),
    cacheBytes,
    fixedMemoryLatency,
  };

  const mapsOf = Map.groupBy(map.units, ({ schedule }) => schedule);
  const kernels = demands.map((demand) => {
    const { kernel, computeUnits } = demand.schedule;
    const launch = new Launch(state, trails);
    const units = (mapsOf.get(demand.schedule) ?? []).map((unit, copy) => {
      return buildUnit(
        board,
        unit,
        computeUnits > 1 ? `${kernel.name}[${copy}]` : unitName(kernel),
        launch,
        demand.sizes,
      );
    });
    return new RunningKernel(demand, launch, units, board);
  });
  const units = kernels.flatMap((kernel) => kernel.units);
  introduceReaders(units);
  addTasks(board, units, options);
  const hostTrails = new HostTrails(trails, plan.buffers);
  state.open(options.sharedMemory);
  const host = new Host(
    plan,
    target,
    new Map(kernels.map((kernel) => [kernel.demand.schedule.kernel.name, kernel])),
    runtime.buffers,
    scheduler.hostTime,
    hostTrails,
  );
  const machine = { design, plan, board, kernels, units, host, ioOutputs };
  observer?.attach(machine);
  return machine;
}
