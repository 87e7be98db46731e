/** What the value code needs around it: buffers, tables, printf, and the arguments of each launch. */
import { formatPrintf } from '../../builtins/printf.ts';
import { alignUp } from '../../codegen/frame.ts';
import { generateValueCode, type GeneratedCode } from '../../codegen/generate.ts';
// prettier-ignore
import {
  LAUNCH, OBJECT_ENTRY, POINTER_ARGUMENT, TAG_SHIFT, type MemoryMap, type UnitMap,
} from '../../codegen/memory-map.ts';
import type { Print } from '../../ir/ir.ts';
import type { LaunchPlan, PlannedArgument, PlannedLaunch } from '../launch-plan.ts';
import type { LaunchShape } from '../pipeline/launch.ts';
import type { State } from '../state.ts';
import type { AccessObserver } from './access-observer.ts';
import { Occasions } from './occasions.ts';
import { StrayAccesses } from './stray-accesses.ts';

export const LOCAL_ARGUMENT_ALIGNMENT = 16;

interface Placement {
  tag: number;
  base: number;
  bytes: number;
}

const NOWHERE: Placement = { tag: 0, base: 0, bytes: 0 };

export class Runtime {
  readonly map: MemoryMap;
  readonly code: GeneratedCode;
  readonly strays: StrayAccesses;
  readonly occasions: Occasions;
  readonly observer: AccessObserver | null;
  /** Once the state is open. */
  buffers: Uint8Array[] = [];
  /** For each unit and printf, the texts that the engine has not yet given a cycle. */
  readonly #unprinted = new Map<UnitMap, Map<Print, string[]>>();
  readonly #state: State;
  #view = new DataView(new ArrayBuffer(0));

  constructor(state: State, map: MemoryMap, plan: LaunchPlan, observer: AccessObserver | null) {
    this.observer = observer;
    this.occasions = new Occasions(state);
    let printArguments: (number | bigint)[] = [];
    this.map = map;
    this.#state = state;
    this.code = generateValueCode(state.module, map, {
      stray: (site, place, frame) => this.strays.note(site, place, frame),
      observes: (site, number) => observer?.observes(site, number) ?? false,
      access: (site, address, offset, frame, changed) =>
        observer?.see(site, address >>> 0, offset, frame >>> 0, changed !== 0),
      printArgument: (value) => void printArguments.push(value),
      print: (site) => {
        const { unit, print } = this.code.printSites[site];
        this.unprinted(unit, print).push(formatPrintf(print.format, printArguments));
        printArguments = [];
      },
    });
    this.strays = new StrayAccesses(this.code.accessSites, map, plan, this.occasions);
    state.onOpen(() => {
      this.#view = new DataView(state.bytes.buffer);
      this.buffers = plan.buffers.map(({ bytes }, id) =>
        state.bytes.subarray(map.buffers[id], map.buffers[id] + bytes),
      );
      plan.onPlaced?.(this.buffers);
      for (const [id, { bytes, fill }] of plan.buffers.entries()) {
        fill(this.buffers[id]);
        this.#describe({ tag: id + 1, base: map.buffers[id], bytes }, null);
      }
      for (const unit of map.units) this.#placeVariables(unit);
    });
  }

  unprinted(unit: UnitMap, print: Print): string[] {
    const byPrint = this.#unprinted.get(unit) ?? new Map<Print, string[]>();
    const texts = byPrint.get(print) ?? [];
    this.#unprinted.set(unit, byPrint.set(print, texts));
    return texts;
  }

  prepare(unit: UnitMap, launch: PlannedLaunch, shape: LaunchShape): void {
    const sizes = {
      'global-size': launch.global,
      'local-size': shape.localSize,
      'group-count': shape.groupCount,
      'global-offset': launch.offset,
    };
    for (const [name, triple] of Object.entries(sizes))
      this.#state.words.set(triple, (unit.launch + LAUNCH[name as keyof typeof sizes]) / 4);
    this.#state.words[(unit.launch + LAUNCH.dimensions) / 4] = launch.dimensions;
    this.strays.bind(unit, launch.args);
    this.occasions.bind(unit, launch, shape);

    let localOffset = unit.frame.localBytes;
    for (const [position, argument] of launch.args.entries()) {
      const { kind, layout } = unit.schedule.kernel.parameters[position];
      if (argument.kind === 'value')
        this.#state.bytes.set(argument.bytes.subarray(0, layout.bytes), unit.arguments[position]);
      else if (kind !== 'value')
        this.#passPointer(unit.arguments[position], this.#placeArgument(unit, position, argument, localOffset));
      if (argument.kind === 'local') localOffset += alignUp(argument.bytes, LOCAL_ARGUMENT_ALIGNMENT);
    }
  }

  #placeArgument(unit: UnitMap, position: number, argument: PlannedArgument, localOffset: number): Placement {
    if (argument.kind === 'buffer') {
      return {
        tag: argument.buffer + 1,
        base: this.map.buffers[argument.buffer],
        bytes: this.buffers[argument.buffer].length,
      };
    }
    const object = unit.schedule.kernel.objects.find(({ parameter }) => parameter === position);
    if (argument.kind !== 'local' || !object) return NOWHERE;
    const placement = { tag: unit.tags.get(object) ?? 0, base: localOffset, bytes: argument.bytes };
    this.#describe(placement, 'localMask');
    return placement;
  }

  #passPointer(address: number, { tag, base, bytes }: Placement): void {
    this.#view.setBigUint64(address + POINTER_ARGUMENT.address, BigInt(tag) << BigInt(TAG_SHIFT), true);
    this.#view.setUint32(address + POINTER_ARGUMENT.base, base, true);
    for (const [position, width] of [1, 2, 4, 8].entries()) {
      this.#view.setBigUint64(
        address + POINTER_ARGUMENT.limits + 8 * position,
        BigInt(Math.max(0, bytes - width + 1)),
        true,
      );
    }
  }

  #placeVariables(unit: UnitMap): void {
    for (const [object, tag] of unit.tags) {
      const table = unit.tables.get(object);
      const base = table ?? unit.frame.objects.get(object);
      if (base === undefined) continue;
      if (object.initial) this.#state.bytes.set(object.initial, base);
      const within = object.space === 'local' ? 'localMask' : 'frameMask';
      this.#describe({ tag, base, bytes: object.bytes ?? 0 }, table === undefined ? within : null);
    }
  }

  #describe({ tag, base, bytes }: Placement, relativeTo: 'frameMask' | 'localMask' | null): void {
    const entry = this.map.objectTable + tag * OBJECT_ENTRY.end;
    this.#view.setUint32(entry + OBJECT_ENTRY.base, base, true);
    this.#view.setUint32(entry + OBJECT_ENTRY.bytes, bytes, true);
    if (relativeTo) this.#view.setInt32(entry + OBJECT_ENTRY[relativeTo], -1, true);
  }
}
