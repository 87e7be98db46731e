import { literal, repeat, variable, type Expression } from '../../codegen/staging.ts';
import type { Lsu, Ram } from '../../schedule/schedule.ts';
import type { Cell, State } from '../state.ts';
import type { LsuModel } from './access-port.ts';
import type { Calendars } from './calendar.ts';

/** Through the arbiter and the RAM, when nothing collides. */
const UNCONTENDED_CYCLES = 4;

/** An access to an on-chip RAM that has fewer ports than accesses, which therefore take turns at each bank. */
export class RamArbiter implements LsuModel {
  readonly coalescing = null;
  readonly stream = null;
  readonly writtenAt = 0;
  readonly #calendars: Calendars;
  readonly #bankOf: (number: Expression) => Expression;
  readonly #ram: Ram;
  readonly #bytes: number;
  readonly #cyclesEach: number;
  readonly #delay: number;
  readonly #servedAt: Cell;

  constructor(
    state: State,
    { group, latency }: Lsu,
    ram: Ram,
    calendars: Calendars,
    bankOf: (number: Expression) => Expression,
  ) {
    this.#servedAt = state.float();
    this.#calendars = calendars;
    this.#bankOf = bankOf;
    this.#ram = ram;
    this.#bytes = group.bytes;
    // An atomic keeps its bank to itself while it reads and writes.
    this.#cyclesEach = group.op === 'atomic' ? 1 : 1 / (group.op === 'load' ? ram.readPorts : ram.writePorts);
    // A store's own queue hides as much waiting as its scheduled latency.
    this.#delay = group.op === 'store' ? -latency : UNCONTENDED_CYCLES;
  }

  reset(): void {}

  request(address: Expression, time: Expression): Expression {
    const { bankBytes, bankBits, elementBytes, objects } = this.#ram;
    const declaredBytes = objects[0].elementBytes;
    const offset = variable(address.unsigned());
    if (elementBytes !== declaredBytes)
      offset.add(
        offset
          .dividedBy(declaredBytes)
          .floor()
          .times(elementBytes - declaredBytes),
      );
    const first = variable(offset.dividedBy(bankBytes).floor().lowBits());
    const start = variable(time.max(this.#servedAt));
    repeat(Math.ceil(this.#bytes / bankBytes), (word) => {
      const number = bankBits.reduce(
        (lower, bit, place) => lower.or(first.plus(word).shiftRight(bit).and(1).shiftLeft(place)),
        literal(0),
      );
      this.#servedAt.raiseTo(this.#calendars.book(this.#bankOf(number), start, literal(this.#cyclesEach, 'f64')));
    });
    return this.#servedAt.plus(this.#delay);
  }
}
