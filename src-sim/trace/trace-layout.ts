/**
 * What a run's trace holds. A trace is a set of streams, each a list of events in time order; the layout says how
 * they combine into tracks. Times are whole cycles from 0 and may pass 2^32.
 */

export const STALL_KINDS = ['channel-read', 'channel-write', 'memory', 'barrier', 'dependency', 'inner-loop'] as const;
export type StallKind = (typeof STALL_KINDS)[number];

/** The root of a stall. Back-pressure and queueing hand it on, so a stall far upstream still names its origin. */
export interface StallCause {
  kind: StallKind;
  /** Completes "waiting for …", such as "data on channel samples". */
  waitingFor: string;
  kernel: string;
  file: string;
  line: number;
}

export type StreamLayout =
  /**
   * Tokens (iterations or work-items) that pass one point of a pipeline, at most one a cycle. `tags` says what the
   * `value` column holds: a `label` (the iteration's number within its invocation of the loop, the work-item's linear
   * number, or -1 for a bubble that crosses a skipped loop and is not shown), an `ordinal`, or nothing.
   */
  | { kind: 'passes'; tags: 'label' | 'ordinal' | null }
  /** From `time` on the level is `value`. It starts at 0. */
  | { kind: 'level' }
  /** `value` was moved in the `bucketCycles` from `time`, a multiple of them. Empty buckets are left out. */
  | { kind: 'amount'; bucketCycles: number };

/** A point on the way through a region. */
export interface Mark {
  stream: number;
  /**
   * Scheduled cycles from the mark before; whatever a token took beyond them, it stalled for its event's `cause`.
   * Null: the token spent the time inside an inner loop, but for its event's own `stall`. 0 on the first mark.
   */
  latency: number | null;
  /**
   * Null: this stream's nth event is the region's nth token. Else work-items may have overtaken one another, and the
   * nth `value` of that stream (this one, or an earlier one in the same order) is the token's ordinal in the region.
   */
  ordinalsIn: number | null;
  /** Tokens pass it as a barrier lets them go. */
  barrier?: true;
}

/** A kernel's body (a token for each launch or work-item) or a loop (a token for each iteration). */
export interface RegionLayout {
  /** Index in `TraceLayout.regions`. */
  id: number;
  unit: number;
  parent: number | null;
  kind: 'body' | 'loop';
  file: string;
  line: number;
  /** The least cycles between tokens. */
  ii: number;
  /** The first one's stream is tagged with labels. */
  marks: Mark[];
  /** Cycles from the last mark to the token's end. */
  tailCycles: number;
}

/** Of the work-groups that start from cycle `from` on. With SIMD, a token is several work-items. */
export interface GroupSize {
  from: number;
  tokens: number;
  items: number;
}

/** One copy of a kernel's hardware. */
export interface UnitLayout {
  kernel: string;
  /** The kernel's name, with the copy's index if there are several. */
  name: string;
  kind: 'single-work-item' | 'ndrange';
  autorun: boolean;
  /** An entry for each change of size, in time order. */
  groupSizes?: GroupSize[];
}

/** A call that reads or writes a channel. */
export interface ChannelEndLayout {
  op: 'read' | 'write';
  region: number;
  /** The index in `causes` of a wait at this call, which has its place. */
  cause: number;
}

/** An LSU of global memory. Both streams are amounts: bytes, at the cycles in which it asked for them. */
export interface AccessLayout {
  region: number;
  op: 'load' | 'store' | 'atomic';
  target: string;
  file: string;
  line: number;
  /** What the kernel read or wrote. With a cache it may be more than was moved. */
  usefulStream: number;
  /** Whole memory words. */
  movedStream: number;
}

export interface TraceLayout {
  streams: StreamLayout[];
  /** An event's `cause` is an index here plus 1, and 0 where the token did not wait. */
  causes: StallCause[];
  units: UnitLayout[];
  /** Parents first, in source order. */
  regions: RegionLayout[];
  /** `stream` is a level: the elements held. */
  channels: { name: string; depth: number; stream: number; ends?: ChannelEndLayout[] }[];
  /** Amounts: bytes on each bank's bus. */
  banks: { readStream: number; writeStream: number }[];
  accesses?: AccessLayout[];
  fmaxMHz: number;
  peakGbPerS: number;
}

/** Columns of consecutive events. They are valid only during the call that is given them. */
export interface EventBatch {
  time: Float64Array;
  /** Null for passes without tags. */
  value: Float64Array | null;
  /**
   * Passes only: the cycles just before `time` in which this token stood first in line and was refused. A stream's
   * stalls never overlap. A token that only queued behind another has a `cause` but no `stall`.
   */
  stall: Float64Array | null;
  cause: Uint16Array | null;
}

/**
 * Where a batch's strides end. A stride's events each come the same cycles after the one before, add the same to the
 * value, and have the same stall and cause. The first end is 1; whatever follows the batch's length means nothing.
 */
export type StrideEnds = Int32Array;

/** A token that was still refused when the run ended, as in a deadlock. It has no event in `stream`. */
export interface OpenStall {
  stream: number;
  since: number;
  cause: number;
}

/** Streams advance apart from one another, about a thousand events a batch. */
export interface TraceSink {
  begin(layout: TraceLayout): void;
  /** `strideEnds` saves the sink a search. */
  append(stream: number, events: EventBatch, strideEnds?: StrideEnds): void;
  end(cycles: number, openStalls: OpenStall[]): void;
}
