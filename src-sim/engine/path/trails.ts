/**
 * Every event carries a trail: the chain of events that made it as late as it is. It takes over the trail of the one
 * that it waited for last, and adds a node only if the step between the two covers a probe (see slices.ts). The last
 * event's trail is thus the run's exact critical path, seen at the probes.
 */
import { literal, memoryAt, resultOf, variable, when, type Expression, type Place } from '../../codegen/staging.ts';
import type { Callee } from '../../codegen/wasm-code.ts';
import type { PathCause } from '../../report/report.ts';
import type { Cell, Ring, State } from '../state.ts';
import { GOLDEN_STEP, SLICE_BITS, SLICES_OF_A_WIDTH } from './slices.ts';
import { GATE_BIT, NODE, TrailPool } from './trail-pool.ts';

/** What a step spends its cycles on. */
export interface Site {
  cause: PathCause;
  /** An index in the trace's regions; null for the host. */
  region: number | null;
  /** Null: the region's own place. */
  at: { file: string; line: number } | null;
  subject: string | null;
  /** Completes "waits for …". */
  waitingFor: string | null;
}

/** How an event follows from an earlier one. `site` is a number from `Trails.site`. */
export interface Step {
  trail: Expression;
  site: Expression | number;
}

export interface TrailNode {
  site: Site;
  /** A wait that the path went through, and that takes no cycles itself. */
  isGate: boolean;
  /** The first probe after it. */
  nextProbe: number;
}

/** Byte offsets in a site's entry. It remembers the node made last, which the tokens that follow can share. */
const MEMO = { parent: 0, node: 4, time: 8, end: 16 } as const;
/** Bits of a double's upper word below those that number the slice. */
const WITHIN_SLICE_BITS = 20 - SLICE_BITS;
const OTHER_STEP = 0x85eb_ca6b;

export class Trails {
  /** Trails that are held outside the generated code. */
  readonly kept: Map<unknown, number>;
  readonly #state: State;
  readonly #pool: TrailPool;
  readonly #sites = new Map<number, Site>();
  readonly #extend: Callee;
  readonly #cross: Callee;

  constructor(state: State) {
    this.#state = state;
    this.#pool = new TrailPool(state);
    this.kept = this.#pool.kept;
    this.#extend = state.routine(['i32', 'i32', 'f64'], 'i32', (...args) => this.#writeExtend(args), 'extend');
    this.#cross = state.routine(['i32', 'i32'], 'i32', (trail, site) => this.#writeCross(trail, site));
  }

  site(cause: PathCause, region: number | null, details: Partial<Site> = {}): number {
    const address = this.#state.reserve(MEMO.end);
    this.#sites.set(address, { cause, region, at: null, subject: null, waitingFor: null, ...details });
    return address;
  }

  cell(): Cell {
    const cell = this.#state.int();
    this.#pool.addRoots(cell.address, 1);
    return cell;
  }

  ring(leastLength: number): Ring<'i32'> {
    const ring = this.#state.ring('i32', leastLength);
    this.#pool.addRoots(ring.address, ring.length);
    return ring;
  }

  /** Brings `trail` up to `time`, with the cycles since its last event spent at `site`. */
  extend(trail: Place, site: Expression | number, time: Expression): void {
    const number = typeof site === 'number' ? literal(site) : site;
    when(time.above(this.nextProbeOf(trail)), () => trail.set(resultOf('i32', this.#extend, trail, number, time)));
  }

  /** Up to that cycle, extending the trail leaves it as it is. */
  nextProbeOf(trail: Expression): Expression {
    return this.#field(trail, 'nextProbe');
  }

  /** The trail with a note that it went through a wait. Between two probes only the last such note is kept. */
  through(trail: Expression, gate: number): Expression {
    return resultOf('i32', this.#cross, trail, literal(gate));
  }

  /** From outside the generated code. */
  extendNow(trail: number, site: number, time: number): number {
    if (time <= this.#pool.nextProbeOf(trail)) return trail;
    return (this.#state.exports.extend as (...args: number[]) => number)(trail, site, time);
  }

  /** Only while no generated code is running. */
  makeRoom(now: number): void {
    if (!this.#pool.compactIfFull(now)) return;
    for (const address of this.#sites.keys()) this.#state.words[(address + MEMO.node) / 4] = 0;
  }

  /** Earliest first. */
  nodesOf(trail: number): TrailNode[] {
    return this.#pool.chainTo(trail).map(({ site, nextProbe }) => ({
      site: this.#sites.get((site & ~GATE_BIT) >>> 0) as Site,
      isGate: (site & GATE_BIT) !== 0,
      nextProbe,
    }));
  }

  #field(node: Expression, name: 'parent' | 'site' | 'nextProbe'): Place {
    return memoryAt(name === 'nextProbe' ? 'f64' : 'i32', node, this.#pool.address + NODE[name]);
  }

  /** With the pool full the trail stays as it is, and its cycles go to the next step that finds room. */
  #append(trail: Place, site: Expression, flags: number, nextProbe: Expression): void {
    const { used, bytes } = this.#pool;
    when(used.below(bytes), () => {
      const node = variable(used);
      used.add(NODE.end);
      this.#field(node, 'parent').set(trail);
      this.#field(node, 'site').set(site.or(flags));
      this.#field(node, 'nextProbe').set(nextProbe);
      memoryAt('i32', site, MEMO.parent).set(trail);
      memoryAt('i32', site, MEMO.node).set(node);
      trail.set(node);
    });
  }

  #writeExtend([trail, site, time]: Place[]): Expression {
    const last = variable(memoryAt('i32', site, MEMO.node));
    const madeAt = memoryAt('f64', site, MEMO.time);
    const sameProbes = time.atLeast(madeAt).and(time.atMost(this.#field(last, 'nextProbe')));
    when(
      sameProbes.and(memoryAt('i32', site, MEMO.parent).is(trail)),
      () => trail.set(last),
      () => {
        this.#append(trail, site, 0, this.#firstProbeFrom(time));
        madeAt.set(time);
      },
    );
    return trail;
  }

  #writeCross(trail: Place, site: Place): Expression {
    when(this.#field(trail, 'site').and(GATE_BIT), () => trail.set(this.#field(trail, 'parent')));
    const last = variable(memoryAt('i32', site, MEMO.node));
    when(
      last.isNot(0).and(memoryAt('i32', site, MEMO.parent).is(trail)),
      () => trail.set(last),
      () => this.#append(trail, site, GATE_BIT, this.#field(trail, 'nextProbe')),
    );
    return trail;
  }

  /** A double's exponent and leading bits number its slice; the bits below them place the probe. */
  #firstProbeFrom(time: Expression): Expression {
    const double = this.#state.float();
    const [lower, upper] = [0, 4].map((offset) => this.#state.cellAt('i32', double.address + offset));
    double.set(time.plus(SLICES_OF_A_WIDTH));
    const slice = variable(upper.shiftRight(WITHIN_SLICE_BITS));
    const probe = variable(0, 'f64');
    const place = (): void => {
      const within = slice.times(GOLDEN_STEP | 0).shiftRight(32 - WITHIN_SLICE_BITS);
      upper.set(slice.shiftLeft(WITHIN_SLICE_BITS).or(within));
      lower.set(slice.times(OTHER_STEP | 0));
      probe.set(double.minus(SLICES_OF_A_WIDTH));
    };
    place();
    when(probe.below(time), () => {
      slice.add(1);
      place();
    });
    return probe;
  }
}
