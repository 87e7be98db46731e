import type { Expression } from '../../codegen/staging.ts';
import type { Lsu } from '../../schedule/schedule.ts';
import type { Ring, State } from '../state.ts';
import type { LsuModel } from './access-port.ts';
import { COALESCING_CYCLES, WRITE, type GlobalMemory } from './global-memory.ts';
import { WordStream } from './word-stream.ts';

/** Words that may be waiting for the bus before the pipeline stalls. A power of two. */
const QUEUED_WORDS = 128;

/** A store to global memory. Neighbouring stores share a word, which then waits its turn in a queue. */
export class StoreUnit implements LsuModel {
  readonly coalescing: LsuModel['coalescing'];
  readonly stream: WordStream;
  readonly #bytes: number;
  readonly #crossedAt: Ring<'f64'>;

  constructor(state: State, { group }: Lsu, memory: GlobalMemory) {
    this.coalescing = { wordShift: memory.wordShift, cycles: COALESCING_CYCLES };
    this.stream = new WordStream(state, memory, WRITE);
    this.#bytes = group.bytes;
    this.#crossedAt = state.ring('f64', QUEUED_WORDS);
  }

  get writtenAt(): number {
    return this.stream.crossedAt.value;
  }

  reset(): void {
    this.stream.reset();
  }

  request(address: Expression, time: Expression, holdsWord: Expression): Expression {
    const { stream } = this;
    stream.forEachNewWord(address, this.#bytes, holdsWord, (word) => {
      stream.move(word, time, holdsWord);
      this.#crossedAt.at(stream.words.lowBits()).set(stream.crossedAt);
    });
    return this.#crossedAt.at(stream.words.lowBits().plus(1));
  }
}
