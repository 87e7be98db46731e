/** Code for loads, stores and atomics. Each is checked against its own object's bounds, unless it cannot leave them. */
import type { Atomic, MemoryObject, Value } from '../ir/ir.ts';
import type { Range } from '../ir/ranges.ts';
import { integerStorage, storageBytes } from '../ir/storage.ts';
import type { AccessGroup, AccessInstruction } from '../schedule/schedule.ts';
import { OBJECT_ENTRY, POINTER_ARGUMENT, TAG_SHIFT, type MemoryMap, type UnitMap } from './memory-map.ts';
import { SKIPPED, type RecordSlot, type Segment } from './segments.ts';
import type { ValueWriter } from './value-writer.ts';
import type { Callee, Code } from './wasm-code.ts';
import type { WasmModule } from './wasm-module.ts';

export interface AccessSite {
  unit: UnitMap;
  segment: Segment;
  access: AccessInstruction;
}

export interface AccessSupport {
  /** (pointer, bytes, frame, local memory) → the address, or 0 where it is out of bounds. */
  resolvePointer: Callee;
  /** These call `Hooks.stray` and `Hooks.access`. */
  reportStray: Callee;
  observeAccess: Callee;
  /** Certain, unlike the schedule's ranges: an access that is let go unchecked could reach the engine's own state. */
  rangeOf(value: Value): Range;
  siteOf(site: AccessSite): { number: number; observed: boolean };
}

export function addPointerResolver(module: WasmModule, map: MemoryMap): Callee {
  const resolver = module.add(['i64', 'i32', 'i32', 'i32'], 'i32');
  const { code } = resolver;
  const [pointer, bytes, frame, localMemory] = [0, 1, 2, 3];
  const [tag, offset, entry] = [code.newLocal('i64'), code.newLocal('i64'), code.newLocal('i32')];
  const field = (name: keyof typeof OBJECT_ENTRY): Code =>
    code.get(entry).load('i32', map.objectTable + OBJECT_ENTRY[name]);
  const refuse = (): Code => code.int(0).return();
  code.get(pointer).long(TAG_SHIFT).op('ushr', 'i64').tee(tag).long(map.tagCount).op('uge', 'i64').when(refuse);
  code
    .get(pointer)
    .long(2 ** TAG_SHIFT - 1)
    .op('and', 'i64')
    .set(offset);
  code.get(tag).convert('wrap', 'i64', 'i32').int(OBJECT_ENTRY.end).op('mul').set(entry);
  code.get(offset).get(bytes).convert('zext', 'i32', 'i64').op('add', 'i64');
  field('bytes').convert('zext', 'i32', 'i64').op('ugt', 'i64').when(refuse);
  field('base').get(offset).convert('wrap', 'i64', 'i32').op('add');
  field('frameMask').get(frame).op('and').op('add');
  field('localMask').get(localMemory).op('and').op('add');
  return resolver;
}

export function pushBase(object: MemoryObject, values: ValueWriter): Code {
  const { code, unit } = values;
  if (object.parameter !== null) {
    code.loadAt('i32', unit.arguments[object.parameter] + POINTER_ARGUMENT.base);
    return object.space === 'local' ? values.pushLocalMemory().op('add') : code;
  }
  const table = unit.tables.get(object);
  if (table !== undefined) return code.int(table);
  const slide = unit.frame.slides.get(object);
  if (object.space === 'local' && slide === undefined) values.pushLocalMemory();
  else values.pushFrame();
  code.int(unit.frame.objects.get(object) ?? 0).op('add');
  return slide === undefined ? code : values.pushFrame().load('i32', slide).op('add');
}

function pushAddress(access: AccessInstruction, values: ValueWriter, support: AccessSupport): Code {
  if (access.object) {
    pushBase(access.object, values);
    return values.push(access.args[0]).convert('wrap', 'i64', 'i32').op('add');
  }
  values.push(access.args[0]).int(storageBytes(access.storage));
  values.pushFrame();
  return values.pushLocalMemory().call(support.resolvePointer);
}

const ATOMIC_COMPARISONS = { smin: 'slt', smax: 'sgt', umin: 'ult', umax: 'ugt' } as const;

/** Takes the address, and leaves the old value. */
function updateAtomically(atomic: Atomic, values: ValueWriter): void {
  const { code } = values;
  const { operator, type, args } = atomic;
  const address = values.hold('i32');
  code.get(address).load(atomic.storage);
  const old = values.hold(type);
  code.get(address);
  if (operator === 'xchg') {
    values.push(args[1]);
  } else if (operator === 'cmpxchg') {
    values.push(args[2]).get(old).get(old);
    values.push(args[1]).op('eq', type).select();
  } else if (operator === 'smin' || operator === 'smax' || operator === 'umin' || operator === 'umax') {
    values.push(args[1]).get(old);
    values.push(args[1]).get(old).op(ATOMIC_COMPARISONS[operator], type).select();
  } else {
    code.get(old);
    values.push(args[1]).op(operator, type);
  }
  code.store(atomic.storage).get(old);
}

/** Takes the address. A load is seen before it happens, and a store afterwards, with whether it changed anything. */
function observed(access: AccessInstruction, site: number, values: ValueWriter, support: AccessSupport): void {
  const { code } = values;
  const address = values.hold('i32');
  const observe = (pushChanged: () => unknown): void => {
    code.int(site).get(address);
    values.push(access.args[0]).convert('wrap', 'i64', 'i32');
    values.pushFrame();
    pushChanged();
    code.call(support.observeAccess);
  };
  if (access.op !== 'store') {
    observe(() => code.int(1));
    code.get(address);
    return carryOut(access, values);
  }
  const bits = integerStorage(storageBytes(access.storage));
  const type = bits === 'i64' ? 'i64' : 'i32';
  code.get(address).load(bits);
  const old = values.hold(type);
  code.get(address);
  carryOut(access, values);
  observe(() => code.get(address).load(bits).get(old).op('ne', type));
}

/** Takes the address. */
function carryOut(access: AccessInstruction, values: ValueWriter): void {
  if (access.op === 'load') values.code.load(access.storage);
  else if (access.op === 'store') values.push(access.args[1]).store(access.storage);
  else updateAtomically(access, values);
}

export function emitAccess(
  access: AccessInstruction,
  segment: Segment,
  values: ValueWriter,
  support: AccessSupport,
): void {
  const { code, unit } = values;
  const { object, args } = access;
  const bytes = storageBytes(access.storage);
  const type = access.op === 'store' ? undefined : access.type;
  const resolved = object ? null : code.newLocal('i32');
  const site = support.siteOf({ unit, segment, access });
  const perform = (): void => {
    if (resolved === null) pushAddress(access, values, support);
    else code.get(resolved);
    if (site.observed) observed(access, site.number, values, support);
    else carryOut(access, values);
  };
  const stray = (): void => {
    code.int(site.number);
    values.push(args[0]).convert('stof', 'i64', 'f64');
    values.pushFrame().call(support.reportStray);
    if (type) code.constant(type, 0);
  };
  const checked = (): void => {
    const limit = Math.max(0, (object?.bytes ?? 0) - bytes + 1);
    const offsets = support.rangeOf(args[0]);
    if (!object) pushAddress(access, values, support).tee(resolved ?? 0);
    else if (offsets.min >= 0 && offsets.max < limit) return perform();
    else if (object.parameter === null) values.push(args[0]).long(limit).op('ult', 'i64');
    else
      values
        .push(args[0])
        .loadAt('i64', unit.arguments[object.parameter] + POINTER_ARGUMENT.limits + 8 * Math.log2(bytes))
        .op('ult', 'i64');
    code.when(perform, stray, type);
  };
  values.predicated(access.predicate, checked, type && { type, otherwise: 0 });
  if (access.op !== 'store') values.define(access);
}

/** Records where the group's first byte lies: its address in global memory, or its offset in a RAM. */
export function logAccess(group: AccessGroup, slot: RecordSlot, values: ValueWriter, support: AccessSupport): void {
  const { code } = values;
  const { access, byteOffset } = group.members[group.members.length - 1];
  const pushPlace = (): void => {
    if (group.global) pushAddress(access, values, support);
    else values.push(access.args[0]).convert('wrap', 'i64', 'i32');
    // The lowest bit is dropped, so that no stray address can look like SKIPPED.
    code.int(byteOffset).op('sub').int(-2).op('and');
  };
  if (slot.countsBytes) {
    code.get(values.record).int(0);
    for (const member of group.members) {
      if (member.access.predicate) values.push(member.access.predicate);
      else code.int(1);
      code.int(storageBytes(member.access.storage)).op('mul').op('add');
    }
    code.store('i32', 4 * slot.word + 4).get(values.record);
    code
      .get(values.record)
      .load('i32', 4 * slot.word + 4)
      .when(pushPlace, () => code.int(SKIPPED), 'i32');
  } else {
    code.get(values.record);
    values.predicated(access.predicate, pushPlace, { type: 'i32', otherwise: SKIPPED });
  }
  code.store('i32', 4 * slot.word);
}
