/**
 * The hardware that a design becomes, as the engine and the reports see it.
 *
 * A kernel is a tree of regions: its body and its loops. A region is a chain of blocks, with an inner loop or a
 * barrier between each two. A block is a pipeline without branches, in which tokens (iterations or work-items) keep
 * their order and can be held up only at its points.
 */
import type { Target } from '../device/target.ts';
import type { Finding, SourceLocation } from '../diagnostics/finding.ts';
// prettier-ignore
import type {
  Channel, ChannelRead, ChannelWrite, Instruction, Kernel, Loop, MemoryObject, Print, Program, Synchronisation,
} from '../ir/ir.ts';
import type { MemoryAccess } from '../ir/walk.ts';
import type { Area } from '../report/report.ts';
import type { Addresses } from './addresses.ts';
import type { KernelKind } from './kernel-kind.ts';
import type { OperatorContext } from './operators.ts';
import type { Polynomial } from './polynomial.ts';

export type AccessInstruction = MemoryAccess;
export type ChannelCall = ChannelRead | ChannelWrite;

/** Neighbouring scalar accesses that one port serves at once. */
export interface AccessGroup {
  op: AccessInstruction['op'];
  /** In program order, each with its distance from the group's first byte. */
  members: { access: AccessInstruction; byteOffset: number }[];
  /** What it may touch: one object, unless a pointer is chosen at run time. */
  objects: MemoryObject[];
  /** Of the first byte. */
  address: Polynomial;
  bytes: number;
  at: SourceLocation;
  /** The loops around it, outermost first. */
  loops: Loop[];
  global: boolean;
}

export type LsuKind =
  | 'burst-coalesced'
  | 'prefetching'
  | 'streaming'
  | 'semi-streaming'
  | 'simple'
  | 'pipelined'
  | 'constant-pipelined'
  | 'atomic-pipelined';

export type LsuModifier = 'cached' | 'write-ack' | 'non-aligned' | 'partial-write' | 'never-stall';

/** A load-store unit. */
export interface Lsu {
  group: AccessGroup;
  kind: LsuKind;
  modifiers: LsuModifier[];
  widthBits: number;
  /** Scheduled cycles until the data, or until a store can be seen by a later access. */
  latency: number;
  /** For an on-chip access. */
  ram: Ram | null;
  stallFree: boolean;
}

/** On-chip memory for one variable, or for several that pointers tie together. */
export interface Ram {
  objects: MemoryObject[];
  banks: number;
  bankBytes: number;
  /** The bits of the word address that choose the bank, lowest first. */
  bankBits: number[];
  replicates: number;
  /** Copies for work-groups or loop iterations in flight. */
  privateCopies: number;
  /** Where an attribute limits them. */
  mostPrivateCopies: number | null;
  pump: 1 | 2;
  /** What a bank can serve in a cycle, if it does nothing else. */
  readPorts: number;
  writePorts: number;
  /** Built from logic rather than from block RAM. */
  mlab: boolean;
  /** After padding. */
  elementBytes: number;
  /** Of one copy, as built. */
  bytes: number;
  stallFree: boolean;
}

/** `lead`: cycles from passing the point until the operation itself. */
export type TimedOperation =
  | { kind: 'channel'; call: ChannelCall }
  /** The data is needed here. It was asked for `issueDelay` cycles after the earlier point `issuedAt`. */
  | { kind: 'load'; lsu: Lsu; lead: number; issuedAt: PointSchedule; issueDelay: number }
  | { kind: 'store'; lsu: Lsu; lead: number }
  | { kind: 'print'; print: Print; lead: number };

/** Holds a token until the one `distance` before it has passed `on`, `lag` cycles earlier. */
export interface Dependence {
  on: PointSchedule;
  distance: number;
  lag: number;
  /** Whether it also holds an invocation's first iteration. */
  acrossInvocations: boolean;
  waitingFor: string;
  at: SourceLocation;
}

export interface PointSchedule {
  /** The stretch of pipeline before it takes `latency` cycles and holds `capacity` tokens. Both are 0 at an entry. */
  latency: number;
  capacity: number;
  operations: TimedOperation[];
  dependences: Dependence[];
}

export interface BlockSchedule {
  instructions: Instruction[];
  /** The first is the entry, which has no operations. */
  points: PointSchedule[];
  /** Cycles, and tokens, from the last point to the block's end. At least 1. */
  tail: number;
  latency: number;
}

export interface RecurrenceStep {
  at: SourceLocation;
  operation: string;
  cycles: number;
}

/** Why a loop starts iterations less often than every cycle. */
export interface LoopLimit {
  cause: string;
  variable: string | null;
  /** Completes "because …". */
  reason: string;
  at: SourceLocation;
  path: RecurrenceStep[];
}

export interface HeldValue {
  at: SourceLocation;
  bits: number;
  cycles: number;
}

export interface AreaItem extends Area {
  at: SourceLocation;
}

export interface RegionSchedule {
  /** Null for the kernel's body. */
  loop: Loop | null;
  blocks: BlockSchedule[];
  /** `between[i]` follows `blocks[i]`. */
  between: (RegionSchedule | Synchronisation)[];
  pipelined: boolean;
  ii: number;
  /** Iterations without effect that follow each invocation's last. */
  speculated: number;
  /** Invocations that share the loop, each starting an iteration every `ii` cycles. */
  interleaving: number;
  limit: LoopLimit | null;
  /** Stretches that admit one iteration at a time. */
  serialRegions: LoopLimit[];
  held: HeldValue[];
}

export interface KernelSchedule {
  kernel: Kernel;
  kind: KernelKind;
  reason: string;
  autorun: boolean;
  /** Copies that share an NDRange launch. */
  computeUnits: number;
  /** Work-items in one token. */
  simd: number;
  /** Null where nothing limits it. */
  groupsInFlight: number | null;
  body: RegionSchedule;
  lsus: Lsu[];
  rams: Ram[];
  /** What scheduling found out about its values. `addresses` knows the unknowns of every group's `address`. */
  analyses: OperatorContext & { addresses: Addresses };
  /** Of all its compute units, by source line. */
  area: AreaItem[];
}

export interface ChannelSchedule {
  channel: Channel;
  /** As declared, or as the user's settings replace it. */
  declaredDepth: number;
  depth: number;
  writer: KernelSchedule | null;
  reader: KernelSchedule | null;
}

export interface Design {
  target: Target;
  program: Program;
  kernels: KernelSchedule[];
  /** By channel id. */
  channels: ChannelSchedule[];
  findings: Finding[];
}

export function isRegion(item: RegionSchedule | Synchronisation): item is RegionSchedule {
  return 'blocks' in item;
}

/** The region and all inside it, parents first. */
export function regionsOf(region: RegionSchedule): RegionSchedule[] {
  return [region, ...region.between.filter(isRegion).flatMap(regionsOf)];
}

/** The least cycles between two iterations, of whichever invocations. */
export function issueInterval({ ii, interleaving }: RegionSchedule): number {
  return Math.ceil(ii / interleaving);
}

/** The cycles to cross it, without its inner loops. */
export function latencyOf({ blocks }: RegionSchedule): number {
  return blocks.reduce((total, { latency }) => total + latency, 0);
}

export function blocksOf(region: RegionSchedule): BlockSchedule[] {
  return regionsOf(region).flatMap(({ blocks }) => blocks);
}

/** The tokens that it holds when full. */
export function blockCapacity({ points, tail }: BlockSchedule): number {
  return points.reduce((total, { capacity }) => total + capacity, tail);
}

export function channelCallsOf(region: RegionSchedule): ChannelCall[] {
  return blocksOf(region).flatMap(({ instructions }) => instructions.filter(isChannelCall));
}

export function isChannelCall(instruction: { op: string }): instruction is ChannelCall {
  return instruction.op === 'channel-read' || instruction.op === 'channel-write';
}

/** Whether what follows it in program order cannot be computed until the channel has answered. */
export function awaitsChannel(instruction: { op: string }): instruction is ChannelCall {
  return isChannelCall(instruction) && (instruction.op === 'channel-read' || !instruction.blocking);
}

export function hasBarrier(region: RegionSchedule): boolean {
  return regionsOf(region).some(({ between }) => !between.every(isRegion));
}

export function unitName(kernel: Kernel): string {
  if (!kernel.computeId) return kernel.name;
  const dimensions = kernel.attributes.num_compute_units?.length ?? 3;
  return `${kernel.name}[${kernel.computeId.slice(0, dimensions).join(',')}]`;
}
