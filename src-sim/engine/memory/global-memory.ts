/**
 * The board's DDR banks and the interconnect that leads to them. An address here is a buffer's place in the
 * simulation's own memory. docs/simulation.md describes the model, and docs/accuracy.md what it was set against.
 */
import { literal, memoryAt, resultOf, variable, when, type Expression } from '../../codegen/staging.ts';
import type { Callee } from '../../codegen/wasm-code.ts';
import type { Target } from '../../device/target.ts';
import type { PlannedBuffer } from '../launch-plan.ts';
import type { Ring, State } from '../state.ts';
import { Samples, type Tracer } from '../tracer.ts';
import { BUCKET_CYCLES, type BucketListener, type Calendars } from './calendar.ts';

const PLACEMENT_SHIFT = 12;
const REFRESH_INTERVAL_NS = 7800;
/** A bank counts as being read for this many cycles around a read. */
const SHARING_CYCLES = 512;
/** Where buffers stay in one bank, its controller gets long runs of bursts, and turns round once for this many. */
const BURSTS_PER_TURNAROUND = 6;

/** A coalescer stops waiting for further accesses after this many cycles. */
export const COALESCING_CYCLES = 16;

export const READ = 0;
export const WRITE = 1;

/** How a word follows the one that its LSU moved before. */
export const IN_BURST = 0;
export const NEW_BURST = 1;
export const NEW_ROW = 2;

/** Buffers start on a multiple of this, so that each starts in the first bank, as the runtime places them. */
export function bufferAlignment({ board }: Target): number {
  return Math.max(2 ** PLACEMENT_SHIFT, board.memory.interleaveBytes * 2 ** Math.ceil(Math.log2(board.memory.banks)));
}

interface MemoryParts {
  state: State;
  calendars: Calendars;
  tracer: Tracer;
}

export class GlobalMemory {
  readonly wordBytes: number;
  readonly wordShift: number;
  readonly maxBurstWords: number;
  /** In kernel cycles, as all times here. */
  readonly latency: number;
  bytesRead = 0;
  bytesWritten = 0;
  readonly #calendars: Calendars;
  readonly #bankCount: number;
  readonly #busOf: (bank: Expression) => Expression;
  /** By direction: a bank's way to the kernels, which carries a word in each kernel cycle. */
  readonly #pathOf: ((bank: Expression) => Expression)[];
  /** By bank. */
  readonly #lastRead: Ring<'f64'>;
  /** By direction. */
  readonly #transfer: Callee[];
  readonly #samples: Samples[] = [];
  /** By how a word follows the one before. */
  readonly #busCycles: Ring<'f64'>;
  /** Each written word's share of a turnaround. */
  readonly #turnaroundCycles: number;
  readonly #writeRecoveryCycles: number;
  readonly #ringBurstCycles: number;
  readonly #interleaveShift: number;
  /** Without interleaving: the address of a byte for each 4 KiB, which holds its bank. */
  readonly #placement: number | null;

  constructor(
    target: Target,
    buffers: PlannedBuffer[],
    addresses: number[],
    { state, calendars, tracer }: MemoryParts,
  ) {
    const { flags, board, family } = target;
    const { memory } = board;
    const cycles = (ns: number): number => (ns * target.fmaxMHz) / 1000;
    const interleaved = flags.interleaving && memory.banks > 1;
    this.wordBytes = memory.wordBytes;
    this.wordShift = Math.log2(memory.wordBytes);
    this.maxBurstWords = memory.maxBurstWords;
    this.latency = Math.round(cycles(memory.latencyNs));
    const wordNs = (memory.wordBytes * memory.banks) / memory.peakGbPerS;
    const gap = cycles(memory.burstGapNs) + memory.burstGapCycles;
    const busCycles = [0, gap, gap + cycles(memory.rowMissNs)].map((lost) => cycles(wordNs) + lost);
    this.#busCycles = state.ring('f64', busCycles.length);
    const burstsInARow = interleaved
      ? Math.max(1, memory.interleaveBytes / (memory.wordBytes * memory.maxBurstWords))
      : BURSTS_PER_TURNAROUND;
    this.#turnaroundCycles = cycles(memory.turnaroundNs) / (burstsInARow * memory.maxBurstWords);
    this.#writeRecoveryCycles = cycles(memory.writeRecoveryNs);
    this.#interleaveShift = Math.log2(memory.interleaveBytes) - this.wordShift;

    // A ring brings interleaved reads back in order on one path, and takes all writes out on another. Stratix 10
    // has a ring only on request, and then one for each bank that buffers are placed in.
    const ring = family.name !== 'Stratix 10' || (flags.globalRing && interleaved);
    this.#pathOf = [ring && interleaved, ring].map((isShared) => calendars.add(isShared ? 1 : memory.banks));
    this.#ringBurstCycles = ring ? memory.ringBurstCycles : 0;
    const refreshes = { period: Math.round(cycles(REFRESH_INTERVAL_NS)), cycles: Math.round(cycles(memory.refreshNs)) };
    const listeners = Array.from({ length: memory.banks }, () => this.#traceBank(tracer));
    this.#busOf = calendars.addBuses(listeners, refreshes);
    this.#calendars = calendars;
    this.#bankCount = memory.banks;
    this.#lastRead = state.ring('f64', memory.banks);
    this.#transfer = [READ, WRITE].map((direction) =>
      state.routine(['i32', 'f64', 'i32'], 'f64', (...args) => this.#writeTransfer(direction, args)),
    );

    const placement = (this.#placement = flags.interleaving ? null : state.reserve(2 ** (32 - PLACEMENT_SHIFT)));
    state.onOpen(() => {
      this.#busCycles.view.set(busCycles);
      this.#lastRead.view.fill(-Infinity);
      if (placement === null) return;
      for (const [index, { bank, bytes }] of buffers.entries()) {
        const first = placement + (addresses[index] >>> PLACEMENT_SHIFT);
        state.bytes.fill(((bank ?? 1) - 1) % memory.banks, first, first + Math.ceil(bytes / 2 ** PLACEMENT_SHIFT));
      }
    });
  }

  /** Moves one word, and gives the time at which it has crossed. */
  transfer(word: Expression, time: Expression, direction: number, follows: Expression): Expression {
    return resultOf('f64', this.#transfer[direction], word, time, follows);
  }

  finish(end: number): void {
    this.#calendars.finish(end);
    for (const samples of this.#samples) samples.flush();
  }

  #writeTransfer(direction: number, [word, time, follows]: Expression[]): Expression {
    const bank = variable(
      this.#placement === null
        ? word.shiftRight(this.#interleaveShift).modulo(this.#bankCount)
        : memoryAt('u8', word.shiftRight(PLACEMENT_SHIFT - this.wordShift), this.#placement),
    );
    const lastRead = this.#lastRead.at(bank);
    const busCycles = variable(this.#busCycles.at(follows));
    const pathCycles = variable(literal(1, 'f64'));
    if (direction === READ) {
      lastRead.set(time);
    } else {
      when(follows.isNot(IN_BURST), () => pathCycles.add(this.#ringBurstCycles));
      when(follows.is(NEW_ROW), () => busCycles.add(this.#writeRecoveryCycles));
      when(time.minus(lastRead).abs().below(SHARING_CYCLES), () => busCycles.add(this.#turnaroundCycles));
    }
    const crossed = this.#calendars.carry(this.#busOf(bank), time, busCycles, this.wordBytes, direction);
    return crossed.max(this.#calendars.book(this.#pathOf[direction](bank), time, pathCycles));
  }

  #traceBank(tracer: Tracer): BucketListener {
    const [read, written] = [READ, WRITE].map(
      () => new Samples(tracer, { kind: 'amount', bucketCycles: BUCKET_CYCLES }),
    );
    this.#samples.push(read, written);
    tracer.layout.banks.push({ readStream: read.stream, writeStream: written.stream });
    return (time, bytesRead, bytesWritten) => {
      if (bytesRead > 0) read.add(time, bytesRead);
      if (bytesWritten > 0) written.add(time, bytesWritten);
      this.bytesRead += bytesRead;
      this.bytesWritten += bytesWritten;
    };
  }
}
