/** Assembles functions into a WebAssembly binary that imports its memory. */
import type { ValueType } from '../ir/ir.ts';
import { Code, unsignedLeb, type Callee } from './wasm-code.ts';
import { TYPE_CODE } from './wasm-opcodes.ts';

export interface WasmFunction extends Callee {
  code: Code;
}

export type HostFunction = (...args: never[]) => unknown;

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
/** Of the imported memory: any size. A shared one must name the most pages. */
const LIMITS = [0, 0];
const SHARED_LIMITS = [3, 0, ...unsignedLeb(2 ** 16)];
const SECTION = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 };

function name(text: string): number[] {
  return [text.length, ...Array.from(text, (character) => character.charCodeAt(0))];
}

function section(id: number, entries: number[][], entryCount = entries.length): number[][] {
  const count = unsignedLeb(entryCount);
  const size = entries.reduce((total, entry) => total + entry.length, count.length);
  return [[id], unsignedLeb(size), count, ...entries];
}

export class WasmModule {
  readonly #types = new Map<string, { index: number; bytes: number[] }>();
  readonly #hostFunctions = new Map<HostFunction, number>();
  readonly #imports = new Map<string, Callee & { entry: number[] }>();
  readonly #functions: (WasmFunction & { type: number; exportedAs: string | null })[] = [];

  /** One function may be imported with several signatures. */
  import(hostFunction: HostFunction, parameters: ValueType[], result: ValueType | null): Callee {
    const number = this.#hostFunctions.get(hostFunction) ?? this.#hostFunctions.size;
    const type = this.#type(parameters, result);
    const key = `${number} ${type}`;
    const entry = [...name('host'), ...name(String(number)), 0, ...unsignedLeb(type)];
    const callee = this.#imports.get(key) ?? { index: this.#imports.size, entry };
    this.#hostFunctions.set(hostFunction, number);
    this.#imports.set(key, callee);
    return callee;
  }

  add(parameters: ValueType[], result: ValueType | null, exportedAs: string | null = null): WasmFunction {
    const added = { index: -1, code: new Code(parameters.length), type: this.#type(parameters, result), exportedAs };
    this.#functions.push(added);
    return added;
  }

  instantiate(memory: WebAssembly.Memory, shared = false): WebAssembly.Exports {
    const host = { ...Object.fromEntries([...this.#hostFunctions.keys()].entries()), memory };
    return new WebAssembly.Instance(new WebAssembly.Module(this.#assemble(shared)), { host }).exports;
  }

  #assemble(shared: boolean): Uint8Array<ArrayBuffer> {
    for (const [position, added] of this.#functions.entries()) added.index = this.#imports.size + position;
    const memory = [...name('host'), ...name('memory'), 2, ...(shared ? SHARED_LIMITS : LIMITS)];
    const exported = this.#functions.flatMap(({ exportedAs, index }) => {
      return exportedAs === null ? [] : [[...name(exportedAs), 0, ...unsignedLeb(index)]];
    });
    const bodies = this.#functions.flatMap(({ code }) => code.finish());
    const parts = [HEADER].concat(
      section(
        SECTION.types,
        [...this.#types.values()].map(({ bytes }) => bytes),
      ),
      section(SECTION.imports, [...[...this.#imports.values()].map(({ entry }) => entry), memory]),
      section(
        SECTION.functions,
        this.#functions.map(({ type }) => unsignedLeb(type)),
      ),
      section(SECTION.exports, exported),
      section(SECTION.code, bodies, this.#functions.length),
    );
    const binary = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
    let position = 0;
    for (const part of parts) {
      binary.set(part, position);
      position += part.length;
    }
    return binary;
  }

  #type(parameters: ValueType[], result: ValueType | null): number {
    const results = result ? [1, TYPE_CODE[result]] : [0];
    const bytes = [0x60, parameters.length, ...parameters.map((type) => TYPE_CODE[type]), ...results];
    const type = this.#types.get(String(bytes)) ?? { index: this.#types.size, bytes };
    this.#types.set(String(bytes), type);
    return type.index;
  }
}
