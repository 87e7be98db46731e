/**
 * The engine's state lies in the WebAssembly memory, beside the kernels' own. It is declared while the design is put
 * together, used by the generated code, and can be read and written from here once `open` has been called.
 */
import { PAGE_BYTES, type Allocator } from '../codegen/memory-map.ts';
import {
  define,
  literal,
  memoryAccess,
  memoryAt,
  Place,
  type Expression,
  type NumberType,
} from '../codegen/staging.ts';
import type { Callee } from '../codegen/wasm-code.ts';
import { WasmModule } from '../codegen/wasm-module.ts';
import { storageBytes } from '../ir/storage.ts';
import { nextPowerOfTwo } from '../powers-of-two.ts';

const WHAT = 'the pipelines';

export class Cell extends Place {
  readonly address: number;
  readonly #state: State;

  constructor(state: State, type: NumberType, address: number) {
    super(...memoryAccess(type, 0, address));
    this.address = address;
    this.#state = state;
  }

  /** Now, from outside the generated code. */
  get value(): number {
    return this.type === 'f64' ? this.#state.floats[this.address / 8] : this.#state.words[this.address / 4];
  }

  set value(value: number) {
    if (this.type === 'f64') this.#state.floats[this.address / 8] = value;
    else this.#state.words[this.address / 4] = value;
  }
}

const VIEWS = { f64: Float64Array, i32: Int32Array, u16: Uint16Array };

/** An array whose index wraps, so that it can be indexed by a count. Its length is a power of two. */
export class Ring<Storage extends keyof typeof VIEWS> {
  readonly length: number;
  readonly address: number;
  /** An item has 2^shift bytes. */
  readonly shift: number;
  readonly #state: State;
  readonly #storage: Storage;
  #view: InstanceType<(typeof VIEWS)[Storage]> | null = null;

  constructor(state: State, storage: Storage, length: number, address: number) {
    this.length = length;
    this.#state = state;
    this.#storage = storage;
    this.shift = Math.log2(storageBytes(storage));
    this.address = address;
  }

  /** Now, from outside the generated code. */
  get view(): InstanceType<(typeof VIEWS)[Storage]> {
    return (this.#view ??= new VIEWS[this.#storage](
      this.#state.bytes.buffer,
      this.address,
      this.length,
    ) as InstanceType<(typeof VIEWS)[Storage]>);
  }

  at(index: Expression): Place {
    return memoryAt(this.#storage, this.#offsetOf(index), this.address);
  }

  /** The items from `index` to where it wraps. */
  roomFrom(index: Expression): Expression {
    return literal(this.length).minus(index.and(this.length - 1));
  }

  /** The addresses at which a range begins and ends. */
  range(from: Expression, count: Expression): [Expression, Expression] {
    const start = this.#offsetOf(from).plus(this.address);
    return [start, start.plus(count.shiftLeft(this.shift))];
  }

  #offsetOf(index: Expression): Expression {
    return this.length === 1 ? literal(0) : index.and(this.length - 1).shiftLeft(this.shift);
  }
}

export class State {
  readonly module = new WasmModule();
  bytes = new Uint8Array();
  words = new Int32Array();
  floats = new Float64Array();
  exports: WebAssembly.Exports = {};
  readonly #allocator: Allocator;
  readonly #definitions: (() => void)[] = [];
  readonly #initialisers: (() => void)[] = [];

  constructor(allocator: Allocator) {
    this.#allocator = allocator;
  }

  reserve(bytes: number): number {
    return this.#allocator.take(bytes, WHAT);
  }

  int(initial = 0): Cell {
    return this.cellAt('i32', this.#allocator.take(4, WHAT, 4), initial);
  }

  float(initial = 0): Cell {
    return this.cellAt('f64', this.reserve(8), initial);
  }

  cellAt(type: NumberType, address: number, initial = 0): Cell {
    const cell = new Cell(this, type, address);
    if (initial !== 0) this.onOpen(() => (cell.value = initial));
    return cell;
  }

  /** Starts as zeros. */
  ring<Storage extends keyof typeof VIEWS>(storage: Storage, leastLength: number): Ring<Storage> {
    const length = nextPowerOfTwo(leastLength);
    return new Ring(this, storage, length, this.reserve(length * storageBytes(storage)));
  }

  /** Declares a function. Its body is written by `open`, when the whole design is known. */
  routine(
    parameters: NumberType[],
    result: NumberType | null,
    body: Parameters<typeof define>[2],
    exportedAs: string | null = null,
  ): Callee {
    const routine = this.module.add(parameters, result, exportedAs);
    this.#definitions.push(() => define(routine, parameters, body));
    return routine;
  }

  onOpen(initialise: () => unknown): void {
    this.#initialisers.push(initialise);
  }

  open(shared = false): void {
    for (const definition of this.#definitions) definition();
    const pages = Math.ceil(this.#allocator.used / PAGE_BYTES) + 1;
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
    this.bytes = new Uint8Array(memory.buffer);
    this.words = new Int32Array(memory.buffer);
    this.floats = new Float64Array(memory.buffer);
    this.exports = this.module.instantiate(memory, shared);
    for (const initialise of this.#initialisers) initialise();
  }
}
