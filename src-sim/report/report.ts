/** The JSON that `analyze` and `profile` give. Keys are public: add freely, never rename or drop. */
import type { Finding } from '../diagnostics/finding.ts';
import type { StallKind } from '../trace/trace-layout.ts';

export interface KernelRow {
  name: string;
  file: string;
  line: number;
  kind: 'single-work-item' | 'ndrange';
  /** Why it is of that kind. */
  reason: string;
  autorun: boolean;
  computeUnits: number;
  /** Work-items that go through the pipeline side by side. */
  simd: number;
  /** Work-groups that a compute unit holds at once; null where nothing limits them. */
  groupsInFlight: number | null;
  /** An estimate, for all compute units. */
  area: Area;
}

/** One operation on the way round a recurrence. */
export interface RecurrenceRow {
  file: string;
  line: number;
  operation: string;
  cycles: number;
}

/** A stretch of a loop, across an inner loop, that admits one iteration at a time. */
export interface SerialRegionRow {
  file: string;
  line: number;
  variable: string | null;
  reason: string;
}

/** An access that can stall, a channel call, or the place of an inner loop or a barrier. */
export interface ScheduleStep {
  file: string;
  line: number;
  kind: 'load' | 'store' | 'channel-read' | 'channel-write' | 'loop' | 'barrier';
  /** The buffer, variable or channel; empty for a loop or a barrier. */
  subject: string;
  /** Scheduled cycles from the iteration's start. */
  start: number;
  cycles: number;
}

export interface LoopRow {
  kernel: string;
  file: string;
  line: number;
  pipelined: boolean;
  ii: number | null;
  /** Scheduled cycles through one iteration, inner loops left out. Null when fully unrolled. */
  latency: number | null;
  unroll: 'full' | number | null;
  cause: string | null;
  variable: string | null;
  /** The cause in words that complete "because …". */
  reason: string | null;
  /** The cycle of operations that sets the II, in order. */
  recurrence: RecurrenceRow[];
  serialRegions: SerialRegionRow[];
  /** In order of their start; at most 64. Absent when fully unrolled. */
  steps?: ScheduleStep[];
  /** Iterations without effect that follow each invocation's last. */
  speculatedIterations: number;
  /** Invocations that share the loop's cycles; 1 where they run one after another. */
  interleaving: number;
  /** Unrolled without a pragma. */
  automatic: boolean;
}

export interface LsuRow {
  kernel: string;
  file: string;
  line: number;
  op: 'load' | 'store';
  space: 'global' | 'local';
  /** The parameter or variable accessed. */
  target: string;
  kind: string;
  modifiers: string[];
  widthBits: number;
  /** Scheduled cycles. */
  latency: number;
  stallFree: boolean;
}

export interface MemoryRow {
  kernel: string;
  name: string;
  banks: number;
  replicates: number;
  pump: 1 | 2;
  elementBytes: number;
  bytes: number;
  stallFree: boolean;
  file: string;
  line: number;
  declaredBytes: number;
  bankBytes: number;
  /** The bits of the word address that choose the bank, lowest first. */
  bankBits: number[];
  /** Its accesses, after merging. An atomic is both. */
  loads: number;
  stores: number;
  /** Of one bank, over all its replicas. */
  ports: number;
  /** For work-groups or iterations in flight. */
  privateCopies: number;
  /** The other variables in the same RAM. */
  sharedWith: string[];
}

export interface ChannelRow {
  name: string;
  declaredDepth: number;
  depth: number;
  elementBytes: number;
  writer: string | null;
  reader: string | null;
}

export interface Area {
  alms: number;
  rams: number;
  dsps: number;
}

export const RESOURCES: (keyof Area)[] = ['alms', 'rams', 'dsps'];

export interface LineAreaRow extends Area {
  /** Null for the declaration of a channel. */
  kernel: string | null;
  file: string;
  line: number;
}

export interface Analysis {
  status: 'ok' | 'error';
  board: string;
  sdk: string;
  kernels: KernelRow[];
  loops: LoopRow[];
  lsus: LsuRow[];
  memories: MemoryRow[];
  channels: ChannelRow[];
  /** An estimate. */
  area: Area;
  areaByLine: LineAreaRow[];
  /** All that the board's FPGA has, of which its own interface takes a part. */
  boardArea: Area;
  findings: Finding[];
}

export type RunStatus = 'completed' | 'deadlock' | 'limit' | 'fault' | 'cancelled' | 'error';

export interface LaunchRow {
  kernel: string;
  queue: number;
  start: number;
  /** The run's last cycle where it did not finish. */
  end: number;
  finished: boolean;
}

export interface TransferRow {
  buffer: string;
  direction: 'write' | 'read';
  queue: number;
  start: number;
  end: number;
}

export interface ProfiledLoopRow extends LoopRow {
  iterations: number;
  dynamicII: number | null;
  /** Cycles in which the loop was kept from starting an iteration. */
  stallCycles: Partial<Record<StallKind, number>>;
  /** Cycles of the critical path in this loop, those in its inner loops left out. */
  criticalCycles: number;
  /**
   * With the hazard checks, where the schedule assumes a dependence through memory: the fewest iterations between two
   * accesses that really depended on each other, or null if none did. One input is no proof.
   */
  observedDistance?: number | null;
}

export interface ProfiledLsuRow extends LsuRow {
  /** Null for on-chip accesses that the schedule proves stall-free, which are not counted. */
  stallPercent: number | null;
  /** Cycles in which an iteration or work-item passed it, even with its condition false. */
  occupancyPercent: number | null;
  /** Cycles in which it was carried out. */
  activityPercent: number | null;
  efficiencyPercent: number | null;
  gbPerS: number | null;
  accesses: number | null;
  stallCycles: number | null;
  /** The mean, in memory words. `memory.maxBurstWords` is the most. */
  burstSize: number | null;
  /** Null without a cache. */
  cacheHitPercent: number | null;
  /** Cycles of the critical path spent waiting for it. The rest of its stalls are harmless. */
  criticalCycles: number;
}

/** One call site of a channel, with the counters of Intel's profiler. */
export interface ChannelCallRow {
  kernel: string;
  file: string;
  line: number;
  channel: string;
  op: 'read' | 'write';
  blocking: boolean;
  transfers: number;
  /** Non-blocking calls that failed. */
  failures: number;
  stallCycles: number;
  stallPercent: number;
  occupancyPercent: number;
  activityPercent: number;
  gbPerS: number;
}

export interface ProfiledChannelRow extends ChannelRow {
  writes: number;
  reads: number;
  maxFill: number;
  writeStallCycles: number;
  readStallCycles: number;
  /** About what its lack of room adds to the run. At 0 its stalls are harmless: no depth would shorten the run. */
  criticalCycles: number;
}

/** Where a kernel's cycles went. Each cycle is in exactly one. */
export interface TimeSplit {
  working: number;
  input: number;
  output: number;
  memory: number;
  barrier: number;
  dependence: number;
}

export interface ProfiledKernelRow extends KernelRow {
  /** Over all its launches; the whole run for an autorun kernel. */
  runningCycles: number;
  /** Adds up to `runningCycles`. With several compute units or copies, their mean. */
  time: TimeSplit;
  /** Cycles of the critical path in this kernel. At 0, making it faster gains nothing. */
  criticalCycles: number;
}

/**
 * - `throughput`: a loop or kernel starts one iteration or work-item after another, as fast as any can.
 * - `latency`: one of them crosses a pipeline.
 * - `dependency`: an II above 1, or a wait for an earlier iteration together with the latency that it exposes.
 * - `memory`: a stall at an access.
 * - `barrier`: latency exposed by a barrier, or by waiting for an earlier work-group.
 * - `channel`: an element crosses a channel, or latency is exposed by its lack of room.
 * - `launch`, `transfer`: the host's overhead between commands, and its copying of a buffer.
 */
export type PathCause =
  'throughput' | 'latency' | 'dependency' | 'memory' | 'barrier' | 'channel' | 'launch' | 'transfer';

/** Cycles of the critical path that have one place and one cause. */
export interface PathCost {
  /** Null, like the place, for the host's own time. */
  kernel: string | null;
  /** The access, channel call or barrier; for the other causes the loop, or the kernel outside its loops. */
  file: string | null;
  line: number | null;
  /** The innermost loop around it. */
  loop: { file: string; line: number } | null;
  cause: PathCause;
  /** The variable, buffer or channel concerned. */
  subject: string | null;
  cycles: number;
}

export interface PathRange {
  start: number;
  end: number;
  /** Indices in the trace's `units` and `regions`; null for the host's own time. */
  unit: number | null;
  region: number | null;
  /** The index in `costs` of what takes most of the range, which gives its line and cause. */
  cost: number;
}

/** The chain of events that leads to the run's last cycle. Its cycles are sampled, to about 2% of the run. */
export interface CriticalPath {
  /** Largest first. They add up to the run's cycles. */
  costs: PathCost[];
  /** In order and without gaps; at most 512. */
  ranges: PathRange[];
}

export interface Bottleneck {
  kernel: string;
  file: string;
  line: number;
  cause: string;
  /** One sentence for people. */
  message: string;
  /** Of the critical path, that the sentence accounts for. */
  cycles: number;
}

/** An input that was guessed. */
export interface Assumption {
  /** The project-file key that would set it, such as `buffers.src.count`. */
  key: string;
  value: string;
  reason: string;
}

/** The SHA-256, in hexadecimal, of a buffer's bytes or of all that left on an `io` channel. */
export interface DataDigest {
  kind: 'buffer' | 'io';
  name: string;
  bytes: number;
  /** Null for a channel. */
  before: string | null;
  after: string;
}

export interface Accuracy {
  clock: { given: boolean; message: string };
  /** The sets of measurements on real boards that are like this run; none where there are no such. */
  comparisons: { name: string; medianErrorPercent: number; worstTenthPercent: number }[];
  /** One sentence for people. */
  message: string;
}

export interface Profile extends Omit<Analysis, 'status'> {
  status: RunStatus;
  cycles: number;
  fmaxMHz: number;
  seconds: number;
  kernels: ProfiledKernelRow[];
  launches: LaunchRow[];
  transfers: TransferRow[];
  loops: ProfiledLoopRow[];
  lsus: ProfiledLsuRow[];
  channels: ProfiledChannelRow[];
  channelCalls: ChannelCallRow[];
  memory: { bytesRead: number; bytesWritten: number; gbPerS: number; peakGbPerS: number; maxBurstWords: number };
  bottleneck: Bottleneck | null;
  /** Null after a deadlock. */
  criticalPath: CriticalPath | null;
  /** Whether the costly hazard checks were made. */
  checked: boolean;
  assumed: Assumption[];
  printed: { cycle: number; kernel: string; text: string }[];
  /** False where a function without a body gave zeros. */
  valuesReliable: boolean;
  /** Missing where nothing ran. */
  accuracy?: Accuracy;
  /** Of a stored run that completed. */
  digests?: DataDigest[];
}
