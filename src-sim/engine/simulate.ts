/** Runs a design. docs/architecture.md explains how values and times are computed side by side. */
import { FatalFinding, type Finding } from '../diagnostics/finding.ts';
import { AccessChecks } from '../hazards/access-checks.ts';
import { probeHang } from '../hazards/probe-hang.ts';
import { uninitialisedReads } from '../hazards/uninitialised-reads.ts';
import { analysisOf, failedProfile } from '../report/analysis.ts';
import { profileOf } from '../report/profile.ts';
import type { Analysis, Profile, RunStatus } from '../report/report.ts';
import { runFindings } from '../report/run-findings.ts';
import type { Design } from '../schedule/schedule.ts';
import type { TraceSink } from '../trace/trace-layout.ts';
import { HangWatch } from './hang-watch.ts';
import { CUT_OFF, IoTail } from './io-tail.ts';
import type { LaunchPlan } from './launch-plan.ts';
import { buildMachine, type Machine, type MachineOptions } from './machine.ts';
import type { Timekeeper } from './scheduler.ts';
import type { AccessObserver } from './values/access-observer.ts';
import { lastActivity, lastMovement, windUp } from './wind-up.ts';

export interface Progress {
  cycle: number;
  launchesDone: number;
  launchesKnown: number;
  /** Null where it cannot be told, as within a lone task. */
  fraction: number | null;
}

export interface SimulationOptions extends MachineOptions {
  maxCycles: number;
  sink: TraceSink | null;
  onProgress?: (progress: Progress) => 'continue' | 'cancel';
  /** Adds the costly hazard checks, which change no cycle count. */
  check?: boolean;
  /** After a deadlock that deeper channels might cure, finds out by further runs. */
  probeHangs?: boolean;
  /** Replaces the board's memory by one that answers every load in this many cycles and has no limit of bandwidth. */
  fixedMemoryLatency?: number;
}

export interface Simulation {
  profile: Profile;
  buffers: Uint8Array[];
  ioOutputs: Map<string, Uint8Array>;
}

export type Rerun = (variant: Design, maxCycles: number, observer?: AccessObserver | null) => Simulation;

const PROGRESS_INTERVAL_MS = 50;

function progressOf({ host, kernels }: Machine, cycle: number): Progress {
  const launchesKnown = Math.max(host.plannedLaunches, host.launches.length);
  const running = kernels.filter(({ launch }) => launch.awaited && launch.tokensLeft.value > 0);
  const partial = running.map(({ launch }) => 1 - launch.tokensLeft.value / launch.tokens);
  const done = partial.reduce((total, share) => total + share, host.launchesDone);
  return { cycle, launchesDone: host.launchesDone, launchesKnown, fraction: done > 0 ? done / launchesKnown : null };
}

interface Ending {
  status: RunStatus;
  end: number;
  findings?: Finding[];
}

function run(machine: Machine, { maxCycles, onProgress }: SimulationOptions): Ending {
  const watch = new HangWatch(machine);
  let reportAt = Date.now() + PROGRESS_INTERVAL_MS;
  let reached = 0;
  for (const kernel of machine.kernels) if (kernel.demand.schedule.autorun) kernel.keepRunning({ time: 0, trail: 0 });
  const runUntil = (keeper: Timekeeper, verdict: (cycle: number) => RunStatus | null): RunStatus | 'stuck' =>
    machine.board.scheduler.run(keeper, maxCycles, (cycle) => {
      reached = cycle;
      machine.board.trails.makeRoom(cycle);
      const status = verdict(cycle);
      if (status || !onProgress || Date.now() < reportAt) return status;
      reportAt = Date.now() + PROGRESS_INTERVAL_MS;
      return onProgress(progressOf(machine, cycle)) === 'cancel' ? 'cancelled' : null;
    });
  let outcome = runUntil(machine.host, (cycle) => (watch.isHung(cycle) ? 'deadlock' : null));
  if (outcome === 'completed') {
    const tail = IoTail.of(machine);
    if (!tail) return { status: outcome, end: machine.host.end };
    outcome = runUntil(tail, (cycle) => (tail.isQuiet(cycle) ? 'completed' : null));
    if (outcome === 'completed') return { status: outcome, end: reached, findings: [CUT_OFF] };
    if (outcome === 'stuck') return { status: 'completed', end: Math.max(machine.host.end, lastMovement(machine) + 1) };
  }
  if (outcome === 'limit') return { status: outcome, end: maxCycles };
  if (outcome === 'stuck') return { status: 'deadlock', end: lastActivity(machine) + 1 };
  return { status: outcome, end: reached };
}

/** Values are computed ahead of their cycles, so what had not left by the end of the run is dropped. */
function ioOutputsOf({ board, ioOutputs }: Machine): Map<string, Uint8Array> {
  return new Map(
    board.channels.flatMap(({ schedule: { channel }, writer }): [string, Uint8Array][] => {
      const contents = ioOutputs.get(channel.name)?.contents;
      return contents ? [[channel.name, contents.subarray(0, writer.transfers.total * channel.elementBytes)]] : [];
    }),
  );
}

function simulateOnce(
  design: Design,
  plan: LaunchPlan,
  options: SimulationOptions,
  analysis: Analysis,
  observer: AccessObserver | null,
): Simulation {
  let machine: Machine;
  try {
    machine = buildMachine(design, plan, options.sink, options.fixedMemoryLatency ?? null, observer, options);
  } catch (error) {
    if (!(error instanceof FatalFinding)) throw error;
    return {
      profile: failedProfile({ ...analysis, findings: [...analysis.findings, error.finding] }),
      buffers: [],
      ioOutputs: new Map(),
    };
  }
  options.sink?.begin(machine.board.tracer.layout);
  const { status, end, findings: ofEnding = [] } = run(machine, options);
  windUp(machine, end);
  const findings = [...runFindings(machine, status, end), ...ofEnding, ...analysis.findings];
  return {
    profile: profileOf(machine, { ...analysis, findings }, status, end),
    buffers: machine.board.runtime.buffers,
    ioOutputs: ioOutputsOf(machine),
  };
}

/** For the same launches on variants of a design, without a trace. */
export function rerunner(design: Design, plan: LaunchPlan, options: SimulationOptions): Rerun {
  let analysis: Analysis | undefined;
  return (variant, maxCycles, observer = null) => {
    const own = variant.kernels === design.kernels ? (analysis ??= analysisOf(design, [])) : analysisOf(variant, []);
    const channels = own.channels.map((row, id) => ({ ...row, depth: variant.channels[id].depth }));
    const limited = {
      ...options,
      sink: null,
      sharedMemory: false,
      maxCycles: Math.min(Math.ceil(maxCycles), options.maxCycles),
    };
    return simulateOnce(variant, plan, limited, { ...own, channels, findings: [] }, observer);
  };
}

export function simulate(
  design: Design,
  plan: LaunchPlan,
  options: SimulationOptions,
  earlierFindings: Finding[],
): Simulation {
  const checks = options.check ? new AccessChecks(design, plan) : null;
  const result = simulateOnce(design, plan, options, analysisOf(design, earlierFindings), checks);
  const { profile } = result;
  if (profile.status === 'error') return result;
  const rerun = rerunner(design, plan, options);
  if (options.probeHangs && profile.status === 'deadlock') probeHang(design, profile, rerun);
  if (checks) {
    profile.findings = [...checks.findings(), ...profile.findings];
    const unset = uninitialisedReads(design, plan, result, checks.unsetReads, rerun);
    profile.findings = [...unset, ...profile.findings];
    profile.loops = profile.loops.map((row) => checks.withObservedDependence(row));
    profile.checked = true;
  }
  return result;
}
