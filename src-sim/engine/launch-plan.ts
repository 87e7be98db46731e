/** What the host program does, with every name resolved and every expression evaluated. */

export type Triple = [number, number, number];

/** Writes contents into zeroed memory, so that a large buffer is never held twice. */
export type Contents = (target: Uint8Array) => void;

export const ZEROS: Contents = () => {};

export interface PlannedBuffer {
  name: string;
  bytes: number;
  /** Counts from 1; null leaves the choice to the runtime. */
  bank: number | null;
  fill: Contents;
}

export type PlannedArgument =
  | { kind: 'buffer'; buffer: number }
  | { kind: 'value'; bytes: Uint8Array }
  | { kind: 'local'; bytes: number }
  /** A null pointer, or a pipe, which is linked by name. */
  | { kind: 'none' };

export interface PlannedLaunch {
  kind: 'launch';
  kernel: string;
  queue: number;
  /** One for each of the kernel's parameters. */
  args: PlannedArgument[];
  dimensions: 1 | 2 | 3;
  /** Unused dimensions are 1, and each is a multiple of `local`. */
  global: Triple;
  /** The required size where the kernel has one; null where neither it nor the host gives any. */
  local: Triple | null;
  offset: Triple;
  /** The host never waits for it, as for a kernel that serves a channel for ever. */
  background?: boolean;
}

export type PlannedStep =
  | PlannedLaunch
  | { kind: 'finish' }
  | { kind: 'repeat'; times: number; steps: PlannedStep[] }
  /** After each round the host waits for all queues, then goes round again if `holds`. */
  | { kind: 'while'; buffer: number; holds: (contents: Uint8Array) => boolean; steps: PlannedStep[] }
  /** A null `fill` moves the buffer's bytes without changing them. */
  | { kind: 'write'; queue: number; buffer: number; fill: Contents | null; hostAlignment: number }
  | { kind: 'read'; queue: number; buffer: number; hostAlignment: number };

export interface LaunchPlan {
  buffers: PlannedBuffer[];
  steps: PlannedStep[];
  /** Elements that arrive on each `io` channel, by channel name. One that is not listed never delivers. */
  ioInputs: Map<string, Uint8Array>;
  /** Shown the buffers' memory before any is filled. */
  onPlaced?: (buffers: Uint8Array[]) => void;
}
