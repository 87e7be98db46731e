/** What the rules ask about one scheduled kernel. */
import type { Target } from '../device/target.ts';
import type { Instruction, Kernel, Loop, Phi, Value } from '../ir/ir.ts';
import type { SourceNotes } from '../ir/source-notes.ts';
import { forEachStatement } from '../ir/walk.ts';
import type { Area } from '../report/report.ts';
import type { Addresses } from '../schedule/addresses.ts';
import { inputsOf, type KernelIndex, type User } from '../schedule/kernel-index.ts';
import type { OperatorContext } from '../schedule/operators.ts';
import { unknownsOf, type Polynomial } from '../schedule/polynomial.ts';
import { areaOf, NOTHING, plus, times, type Resources } from '../schedule/resources.ts';
import { latencyOf, regionsOf, type KernelSchedule, type Lsu, type RegionSchedule } from '../schedule/schedule.ts';

export type LoopRegion = RegionSchedule & { loop: Loop };

export class KernelFacts {
  readonly schedule: KernelSchedule;
  readonly kernel: Kernel;
  readonly name: string;
  readonly target: Target;
  readonly ndrange: boolean;
  readonly notes: SourceNotes;
  /** Parents first. */
  readonly loops: LoopRegion[];
  readonly instructions: Instruction[] = [];
  readonly globalLsus: Lsu[];
  /** Of the kernel on the chip: compute units, or the copies of an autorun kernel. */
  readonly copies: number;
  readonly index: KernelIndex;
  readonly addresses: Addresses;
  readonly operators: OperatorContext;

  constructor(copies: KernelSchedule[]) {
    const [schedule] = copies;
    this.schedule = schedule;
    this.kernel = schedule.kernel;
    this.name = schedule.kernel.name;
    this.target = schedule.analyses.target;
    this.index = schedule.analyses.index;
    this.addresses = schedule.analyses.addresses;
    this.operators = schedule.analyses;
    this.ndrange = schedule.kind === 'ndrange';
    this.notes = this.kernel.notes ?? { structs: [], storedPointers: [], localPointers: [], unrollPragmas: [] };
    this.loops = regionsOf(schedule.body).filter((region): region is LoopRegion => region.loop !== null);
    this.globalLsus = schedule.lsus.filter(({ group }) => group.global);
    this.copies = copies.length * schedule.computeUnits;
    forEachStatement(this.kernel.body, (statement) => {
      if (statement.op !== 'loop') this.instructions.push(statement);
    });
  }

  /** A share of some resources, over all copies. */
  areaOf(parts: Resources[], share = 1): Area {
    const total = parts.reduce((sum, part) => plus(sum, part), NOTHING);
    return areaOf(times(share * this.copies, total));
  }

  /** Its own and those of the loops inside it. */
  lsusIn(loop: Loop): Lsu[] {
    return this.schedule.lsus.filter(({ group }) => group.loops.includes(loop));
  }

  /** Whether an address differs between a loop's iterations, the counters of the loops inside it being equal. */
  movesWith(address: Polynomial, loop: Loop): boolean {
    return [...address.keys()].flatMap(unknownsOf).some((name) => {
      const counted = this.addresses.countedLoop(name);
      return counted ? counted === loop : this.addresses.variesIn(name, loop);
    });
  }

  /** The sources, and everything that is computed from one, through later iterations too. */
  computedFrom(sources: Iterable<Value>): Set<Value | User> {
    const reached = new Set<Value | User>(sources);
    for (const item of reached) {
      if ('type' in item) for (const user of this.index.usersOf(item)) reached.add(user);
    }
    return reached;
  }
}

/** The values, and everything that they are computed from. `stopsAt` values are included but not looked into. */
export function coneOf(values: Value[], stopsAt: (value: Value) => boolean = () => false): Set<Value> {
  const cone = new Set(values);
  for (const value of cone) {
    if (value.op !== 'const' && !stopsAt(value))
      for (const input of inputsOf(value as Instruction | Phi)) cone.add(input);
  }
  return cone;
}

export function comesFromData({ op }: Value): boolean {
  return op === 'load' || op === 'atomic' || op === 'channel-field';
}

export function innerLoopsOf(region: RegionSchedule): LoopRegion[] {
  return regionsOf(region).slice(1) as LoopRegion[];
}

/** The cycles to cross a region and, once each, the loops inside it. */
export function nestLatencyOf(region: RegionSchedule): number {
  return regionsOf(region).reduce((total, one) => total + latencyOf(one), 0);
}

export { latencyOf };
