/** What the checks of accesses share: the access being made, and who makes it. */
import type { AccessSite } from '../codegen/accesses.ts';
import { FRAME } from '../codegen/frame.ts';
import type { UnitMap } from '../codegen/memory-map.ts';
import type { PlannedLaunch } from '../engine/launch-plan.ts';
import type { Machine } from '../engine/machine.ts';
import type { LaunchShape } from '../engine/pipeline/launch.ts';
import type { RunningKernel } from '../engine/running-kernel.ts';
import type { AccessObserver } from '../engine/values/access-observer.ts';
import type { Occasion } from '../engine/values/occasions.ts';
import { storageBytes } from '../ir/storage.ts';
import { isAccess, objectsOf } from '../ir/walk.ts';
import type { LaunchRow } from '../report/report.ts';
import { blocksOf, type AccessInstruction, type Design, type KernelSchedule } from '../schedule/schedule.ts';

export interface WatchedLaunch {
  schedule: KernelSchedule;
  planned: PlannedLaunch;
  shape: LaunchShape;
  /** Null for an autorun kernel. */
  row: LaunchRow | null;
  /** All work-items of a run are numbered from 1, launch by launch. */
  firstItem: number;
}

export interface WatchedSite extends AccessSite {
  number: number;
  bytes: number;
  checks: Check[];
  /** Its unit's present launch. */
  running: { launch: WatchedLaunch | null };
}

/** Filled in anew for each access. */
export interface WatchedAccess {
  site: WatchedSite;
  launch: WatchedLaunch;
  address: number;
  offset: number;
  frame: number;
  changed: boolean;
  /** The run-wide numbers of the work-item, and of the first in its group. */
  item: number;
  group: number;
  barriersPassed: number;
  /** The cells that it covers. No access is smaller than a cell. */
  firstCell: number;
  endCell: number;
}

export type Check = (access: WatchedAccess) => void;

export function accessesOf({ kernels }: Design): AccessInstruction[] {
  return kernels.flatMap(({ body }) => blocksOf(body).flatMap(({ instructions }) => instructions.filter(isAccess)));
}

export { objectsOf };

export function elementName({ site: { access }, offset }: Pick<WatchedAccess, 'site' | 'offset'>): string {
  const { object, candidates } = access;
  if (!object) return `'${candidates.map(({ name }) => name).join("' or '")}'`;
  if (object.bytes === object.elementBytes) return `'${object.name}'`;
  return `element ${Math.floor(offset / object.elementBytes)} of '${object.name}'`;
}

/** Hands each access to the checks that `checksFor` gives its site. */
export abstract class AccessWatch implements AccessObserver {
  readonly sites: WatchedSite[] = [];
  readonly launches: WatchedLaunch[] = [];
  readonly #running = new Map<UnitMap, WatchedSite['running']>();
  /** By whether the memory is global. */
  readonly #cellShifts = [3, 3];
  readonly #access = {} as WatchedAccess;
  #machine: Machine | null = null;
  #nextItem = 1;

  protected abstract checksFor(site: AccessSite): Check[];

  get machine(): Machine {
    if (!this.#machine) throw new Error('an access is checked before the run');
    return this.#machine;
  }

  observes(site: AccessSite, number: number): boolean {
    const checks = this.checksFor(site);
    if (checks.length === 0) return false;
    const bytes = storageBytes(site.access.storage);
    const running = this.#running.get(site.unit) ?? { launch: null };
    this.#running.set(site.unit, running);
    this.sites[number] = { ...site, number, bytes, checks, running };
    const kind = Number(site.access.space === 'global');
    this.#cellShifts[kind] = Math.min(this.#cellShifts[kind], Math.log2(bytes));
    return true;
  }

  attach(machine: Machine): void {
    this.#machine = machine;
  }

  launched({ demand: { schedule }, units }: RunningKernel, planned: PlannedLaunch, shape: LaunchShape): void {
    const row = schedule.autorun ? null : (this.machine.host.launches.at(-1) ?? null);
    const launch = { schedule, planned, shape, row, firstItem: this.#nextItem };
    this.#nextItem += shape.groups * shape.groupTokens * schedule.simd;
    if (row) this.launches.push(launch);
    for (const running of units.flatMap(({ map }) => this.#running.get(map) ?? [])) running.launch = launch;
  }

  see(number: number, address: number, offset: number, frame: number, changed: boolean): void {
    const site = this.sites[number];
    const launch = site.running.launch as WatchedLaunch;
    const { words, floats } = this.machine.board.state;
    const { kind, simd } = launch.schedule;
    const item = kind === 'ndrange' ? floats[(frame + FRAME.itemNumber) / 8] : 0;
    const shift = this.#cellShifts[site.access.space === 'global' ? 1 : 0];
    const access = this.#access;
    access.site = site;
    access.launch = launch;
    access.address = address;
    access.offset = offset;
    access.frame = frame;
    access.changed = changed;
    access.item = (launch.firstItem + item) | 0;
    access.group = (access.item - (item % (launch.shape.groupTokens * simd))) | 0;
    access.barriersPassed = words[(frame + FRAME.barriersPassed) / 4];
    access.firstCell = address >>> shift;
    access.endCell = access.firstCell + (site.bytes >> shift);
    for (const check of site.checks) check(access);
  }

  occasionOf({ site, frame }: WatchedAccess): Occasion {
    return this.machine.board.runtime.occasions.now(site, frame);
  }
}
