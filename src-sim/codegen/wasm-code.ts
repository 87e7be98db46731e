/** Writes the body of one WebAssembly function. */
import type { StorageType, ValueType } from '../ir/ir.ts';
import { CONVERSIONS, LOAD, OPERATORS, STORE, TYPE_CODE, VECTOR_OPERATORS } from './wasm-opcodes.ts';
import type { Conversion, LocalType, Operator, VectorOperator } from './wasm-opcodes.ts';

/** A function whose index is settled only when all imports are known. */
export interface Callee {
  index: number;
}

const NO_RESULT = 0x40;
/** An index is written at full width, so that it can be filled in later. */
const INDEX_BYTES = 5;

export function unsignedLeb(value: number): number[] {
  const bytes: number[] = [];
  appendLeb(bytes, value);
  return bytes;
}

function appendLeb(bytes: number[], value: number): void {
  let rest = value;
  for (; rest >= 128; rest = Math.floor(rest / 128)) bytes.push((rest % 128) + 128);
  bytes.push(rest);
}

const scratch = new DataView(new ArrayBuffer(8));

export class Code {
  readonly #bytes: number[] = [];
  readonly #locals: LocalType[] = [];
  readonly #calls: { position: number; callee: Callee }[] = [];
  readonly #parameterCount: number;

  constructor(parameterCount: number) {
    this.#parameterCount = parameterCount;
  }

  newLocal(type: LocalType): number {
    return this.#parameterCount + this.#locals.push(type) - 1;
  }

  get(local: number): this {
    return this.#emit(0x20).#unsigned(local);
  }

  set(local: number): this {
    return this.#emit(0x21).#unsigned(local);
  }

  tee(local: number): this {
    return this.#emit(0x22).#unsigned(local);
  }

  /** Addresses from 2^31 up are written as the negative numbers with the same bits. */
  int(value: number): this {
    this.#emit(0x41);
    for (let rest = value | 0; ; rest >>= 7) {
      if (rest >= -64 && rest < 64) return this.#emit(rest & 127);
      this.#emit((rest & 127) | 128);
    }
  }

  long(value: bigint | number): this {
    this.#emit(0x42);
    for (let rest = BigInt.asIntN(64, BigInt(value)); ; rest >>= 7n) {
      if (rest >= -64n && rest < 64n) return this.#emit(Number(rest & 127n));
      this.#emit(Number(rest & 127n) | 128);
    }
  }

  constant(type: ValueType, value: number | bigint): this {
    if (type === 'i32') return this.int(Number(value));
    if (type === 'i64') return this.long(value);
    if (type === 'f32') scratch.setFloat32(0, Number(value), true);
    else scratch.setFloat64(0, Number(value), true);
    this.#bytes.push(type === 'f32' ? 0x43 : 0x44, ...new Uint8Array(scratch.buffer, 0, type === 'f32' ? 4 : 8));
    return this;
  }

  /** `type` is that of the operands. */
  op(operator: Operator, type: ValueType = 'i32'): this {
    const opcode = OPERATORS[type].get(operator);
    if (opcode === undefined) throw new Error(`there is no ${operator} of ${type}`);
    return this.#emit(opcode);
  }

  convert(conversion: Conversion, from: ValueType, to: ValueType): this {
    const opcode = CONVERSIONS[`${conversion} ${from} ${to}`];
    if (!opcode) throw new Error(`there is no ${conversion} from ${from} to ${to}`);
    this.#bytes.push(...opcode);
    return this;
  }

  load(storage: StorageType, offset = 0): this {
    return this.#emit(LOAD[storage]).#emit(0).#unsigned(offset);
  }

  loadAt(storage: StorageType, address: number): this {
    return this.int(0).load(storage, address);
  }

  store(storage: StorageType, offset = 0): this {
    return this.#emit(STORE[storage]).#emit(0).#unsigned(offset);
  }

  /** `immediates`: a lane, or an alignment and an offset. */
  vector(operator: VectorOperator, ...immediates: number[]): this {
    this.#emit(0xfd).#unsigned(VECTOR_OPERATORS[operator]);
    for (const immediate of immediates) this.#unsigned(immediate);
    return this;
  }

  /** Takes destination, source and length. */
  copyMemory(): this {
    this.#bytes.push(0xfc, 10, 0, 0);
    return this;
  }

  select(): this {
    return this.#emit(0x1b);
  }

  when(then: () => unknown, otherwise?: () => unknown, result?: ValueType): this {
    this.#emit(0x04).#emit(result ? TYPE_CODE[result] : NO_RESULT);
    then();
    if (otherwise) {
      this.#emit(0x05);
      otherwise();
    }
    return this.#emit(0x0b);
  }

  loop(body: () => unknown): this {
    this.#emit(0x03).#emit(NO_RESULT);
    body();
    return this.#emit(0x0b);
  }

  block(body: () => unknown): this {
    this.#emit(0x02).#emit(NO_RESULT);
    body();
    return this.#emit(0x0b);
  }

  /** Goes to the start of a loop or the end of a block. `depth` counts the constructs between here and it. */
  jump(depth: number): this {
    return this.#emit(0x0c).#unsigned(depth);
  }

  /** Jumps by the depth on the stack, which must be below `count`. */
  jumpBy(count: number): this {
    this.#emit(0x0e).#unsigned(count - 1);
    for (let depth = 0; depth < count; depth++) this.#unsigned(depth);
    return this;
  }

  return(): this {
    return this.#emit(0x0f);
  }

  unreachable(): this {
    return this.#emit(0x00);
  }

  call(callee: Callee): this {
    return this.#emit(0x10).#index(callee);
  }

  tailCall(callee: Callee): this {
    return this.#emit(0x12).#index(callee);
  }

  /** Its entry in the code section, in parts, since copying a large body is slow. */
  finish(): number[][] {
    for (const { position, callee } of this.#calls) {
      for (let byte = 0; byte < INDEX_BYTES; byte++) {
        this.#bytes[position + byte] = ((callee.index >>> (7 * byte)) & 127) | (byte < INDEX_BYTES - 1 ? 128 : 0);
      }
    }
    const locals = unsignedLeb(this.#locals.length);
    for (const type of this.#locals) locals.push(1, TYPE_CODE[type]);
    return [unsignedLeb(locals.length + this.#bytes.length + 1), locals, this.#bytes, [0x0b]];
  }

  #emit(byte: number): this {
    this.#bytes.push(byte);
    return this;
  }

  #unsigned(value: number): this {
    appendLeb(this.#bytes, value);
    return this;
  }

  #index(callee: Callee): this {
    this.#calls.push({ position: this.#bytes.length, callee });
    this.#bytes.push(...new Array<number>(INDEX_BYTES).fill(0));
    return this;
  }
}
