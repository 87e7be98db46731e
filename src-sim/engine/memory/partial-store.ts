import { variable, type Expression } from '../../codegen/staging.ts';
import type { Lsu } from '../../schedule/schedule.ts';
import type { State } from '../state.ts';
import type { LsuModel } from './access-port.ts';
import type { GlobalMemory } from './global-memory.ts';
import { LoadUnit } from './load-unit.ts';
import { StoreUnit } from './store-unit.ts';

/** A store of part of a vector. The rest of each word must survive, so the word is read before it is written. */
export class PartialStore extends StoreUnit implements LsuModel {
  readonly #reader: LoadUnit;

  constructor(state: State, lsu: Lsu, memory: GlobalMemory) {
    super(state, lsu, memory);
    this.#reader = new LoadUnit(state, lsu, memory, 0);
  }

  override reset(): void {
    super.reset();
    this.#reader.reset();
  }

  override request(address: Expression, time: Expression, holdsWord: Expression): Expression {
    return super.request(address, variable(this.#reader.request(address, time, holdsWord)), holdsWord);
  }
}
