import { loop, variable, when, type Expression } from '../../codegen/staging.ts';
import type { Cell, State } from '../state.ts';
import { IN_BURST, NEW_BURST, NEW_ROW, type GlobalMemory } from './global-memory.ts';

/** A DRAM row holds 8 KiB. */
const ROW_SHIFT = 13;
/** Neither it nor the one after it exists. */
const NO_WORD = -2;

/** The words that one LSU moves, in order. Consecutive ones that are asked for without a pause form bursts. */
export class WordStream {
  readonly words: Cell;
  readonly bursts: Cell;
  /** The last word, and when it had crossed the bus. */
  readonly word: Cell;
  readonly crossedAt: Cell;
  readonly #memory: GlobalMemory;
  readonly #direction: number;

  constructor(state: State, memory: GlobalMemory, direction: number) {
    [this.words, this.bursts, this.crossedAt] = [state.float(), state.float(), state.float()];
    this.word = state.int(NO_WORD);
    this.#memory = memory;
    this.#direction = direction;
  }

  /** From outside the generated code. */
  reset(): void {
    this.word.value = NO_WORD;
  }

  /** Visits the words of an access, but for one that is still held from the access before. */
  forEachNewWord(address: Expression, bytes: number, holdsWord: Expression, visit: (word: Expression) => void): void {
    const { wordShift } = this.#memory;
    const word = variable(address.shiftRight(wordShift));
    const last = variable(address.plus(bytes - 1).shiftRight(wordShift));
    loop((done) => {
      when(word.above(last), done);
      when(word.is(this.word).and(holdsWord).not(), () => visit(word));
      word.add(1);
    });
  }

  move(word: Expression, time: Expression, unbroken: Expression): void {
    const memory = this.#memory;
    const rowShift = ROW_SHIFT - memory.wordShift;
    const follows = variable(NEW_BURST);
    when(
      word.isNot(this.word.plus(1)),
      () => when(word.shiftRight(rowShift).isNot(this.word.shiftRight(rowShift)), () => follows.set(NEW_ROW)),
      () => when(unbroken.and(word.modulo(memory.maxBurstWords).isNot(0)), () => follows.set(IN_BURST)),
    );
    when(follows.isNot(IN_BURST), () => this.bursts.add(1));
    this.words.add(1);
    this.word.set(word);
    // The next may start on another bank while this one is still crossing, but none finishes out of order.
    this.crossedAt.raiseTo(memory.transfer(word, time, this.#direction, follows));
  }
}
