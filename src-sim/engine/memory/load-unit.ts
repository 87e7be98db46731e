import { literal, variable, when, type Expression } from '../../codegen/staging.ts';
import type { Lsu } from '../../schedule/schedule.ts';
import type { Cell, Ring, State } from '../state.ts';
import type { LsuModel } from './access-port.ts';
import { COALESCING_CYCLES, READ, WRITE, type GlobalMemory } from './global-memory.ts';
import { WordStream } from './word-stream.ts';

/** Words that a prefetching LSU reads ahead. A power of two. */
const PREFETCH_WORDS = 256;

interface Prefetcher {
  /** The time at which each of the last words was first wanted. */
  wantedAt: Ring<'f64'>;
  /** Of the words since the last jump. */
  runLength: Cell;
  runStart: Cell;
}

/** A load from global memory. Neighbouring accesses share words, and a cache may save asking at all. */
export class LoadUnit implements LsuModel {
  readonly coalescing: LsuModel['coalescing'];
  readonly stream: WordStream;
  readonly writtenAt = 0;
  readonly #memory: GlobalMemory;
  readonly #bytes: number;
  /** An atomic writes each word back. */
  readonly #writeBack: WordStream | null;
  /** Direct-mapped: `lines` has the word in each, plus 1. */
  readonly #cache: { lines: Ring<'i32'>; hits: Cell } | null;
  readonly #prefetcher: Prefetcher | null;

  constructor(state: State, { kind, group }: Lsu, memory: GlobalMemory, cacheBytes: number) {
    const prefetches = kind === 'prefetching' || kind === 'streaming' || kind === 'semi-streaming';
    const lines = cacheBytes / memory.wordBytes;
    this.stream = new WordStream(state, memory, READ);
    this.#memory = memory;
    this.#bytes = group.bytes;
    this.#writeBack = group.op === 'atomic' ? new WordStream(state, memory, WRITE) : null;
    this.#cache =
      lines >= 1 ? { lines: state.ring('i32', 2 ** Math.floor(Math.log2(lines))), hits: state.float() } : null;
    this.#prefetcher = prefetches
      ? { wantedAt: state.ring('f64', PREFETCH_WORDS), runLength: state.int(), runStart: state.float() }
      : null;
    this.coalescing = this.#writeBack
      ? null
      : { wordShift: memory.wordShift, cycles: prefetches || kind === 'simple' ? Infinity : COALESCING_CYCLES };
  }

  get cacheHits(): number | null {
    return this.#cache?.hits.value ?? null;
  }

  reset(): void {
    this.#cache?.lines.view.fill(0);
    this.stream.reset();
  }

  request(address: Expression, time: Expression, holdsWord: Expression): Expression {
    const { stream } = this;
    stream.forEachNewWord(address, this.#bytes, holdsWord, (word) =>
      this.#unlessCached(word, () => {
        stream.move(word, this.#prefetcher ? this.#askedAt(this.#prefetcher, word, time) : time, holdsWord);
        this.#writeBack?.move(word, stream.crossedAt, literal(0));
      }),
    );
    return stream.crossedAt.plus(this.#memory.latency);
  }

  #unlessCached(word: Expression, fetch: () => void): void {
    if (!this.#cache) return fetch();
    const { lines, hits } = this.#cache;
    const miss = (): void => {
      lines.at(word).set(word.plus(1));
      fetch();
    };
    when(lines.at(word).is(word.plus(1)), () => hits.add(1), miss);
  }

  /** A prefetcher asks for a word as soon as its buffer has room; a jump empties the buffer. */
  #askedAt({ wantedAt, runLength, runStart }: Prefetcher, word: Expression, time: Expression): Expression {
    when(word.isNot(this.stream.word.plus(1)), () => {
      runLength.set(0);
      runStart.set(time);
    });
    const asked = variable(runStart);
    when(runLength.atLeast(PREFETCH_WORDS), () => asked.set(wantedAt.at(runLength)));
    wantedAt.at(runLength).set(time.max(this.stream.crossedAt.plus(this.#memory.latency)));
    runLength.add(1);
    return asked;
  }
}
