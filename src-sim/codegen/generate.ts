/** Generates the functions that compute a design's values. */
import type { Print } from '../ir/ir.ts';
import { rangesIn } from '../ir/kernel-ranges.ts';
import { provenTripCount } from '../ir/trip-count.ts';
import { requiredGroupSize } from '../schedule/kernel-kind.ts';
import { addPointerResolver, type AccessSite } from './accesses.ts';
import type { MemoryMap, UnitMap } from './memory-map.ts';
import { SegmentCode, type Hooks, type UnitSupport } from './segment-code.ts';
import type { Callee } from './wasm-code.ts';
import type { WasmModule } from './wasm-module.ts';

export interface GeneratedCode {
  /** Each unit's functions, by segment id. */
  segments: Map<UnitMap, Callee[]>;
  accessSites: AccessSite[];
  printSites: { unit: UnitMap; print: Print }[];
}

export function generateValueCode(module: WasmModule, map: MemoryMap, hooks: Hooks): GeneratedCode {
  const resolvePointer = addPointerResolver(module, map);
  const reportStray = module.import(hooks.stray, ['i32', 'f64', 'i32'], null);
  const observeAccess = module.import(hooks.access, ['i32', 'i32', 'i32', 'i32', 'i32'], null);
  const generated: GeneratedCode = { segments: new Map(), accessSites: [], printSites: [] };
  for (const unit of map.units) {
    const { segments } = unit.segments;
    const { kernel } = unit.schedule;
    const support: UnitSupport = {
      module,
      map,
      unit,
      hooks,
      resolvePointer,
      reportStray,
      observeAccess,
      rangeOf: rangesIn(kernel, requiredGroupSize(kernel), provenTripCount),
      functions: segments.map(() => module.add([], 'i32')),
      siteOf: (site) => {
        const number = generated.accessSites.push(site) - 1;
        return { number, observed: hooks.observes(site, number) };
      },
      printSiteOf: (print) => generated.printSites.push({ unit, print }) - 1,
    };
    for (const segment of segments) new SegmentCode(segment, support).write();
    generated.segments.set(unit, support.functions);
  }
  return generated;
}
