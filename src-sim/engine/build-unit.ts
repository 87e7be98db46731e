/** Turns a kernel's schedule into a network of points and links, and describes it in the trace's layout. */
import { tokensInside, type UnitMap } from '../codegen/memory-map.ts';
import type { SegmentedBlock } from '../codegen/segments.ts';
import type { Loop, Synchronisation } from '../ir/ir.ts';
// prettier-ignore
import {
  blocksOf, hasBarrier, isRegion, issueInterval, type BlockSchedule, type PointSchedule, type RegionSchedule,
} from '../schedule/schedule.ts';
import type { RegionLayout } from '../trace/trace-layout.ts';
import { OperationAttacher } from './attach-operations.ts';
import { UnitTime } from './path/unit-time.ts';
import { Admission } from './pipeline/admission.ts';
import { Barrier } from './pipeline/barrier.ts';
import { barrierCapacity, regionCapacity, runsInLockstep, type GroupSizes } from './pipeline/capacities.ts';
import { Dispatcher } from './pipeline/dispatcher.ts';
import { InterleavedExit } from './pipeline/interleaved-exit.ts';
import type { Launch } from './pipeline/launch.ts';
import { Link } from './pipeline/link.ts';
import { LoopExit } from './pipeline/loop-exit.ts';
import { Point } from './pipeline/point.ts';
import { TaskLoop } from './pipeline/task-loop.ts';
import { TaskStart } from './pipeline/task-start.ts';
import { firstIterationBit } from './pipeline/token.ts';
import { WorkItemLoop } from './pipeline/work-item-loop.ts';
import { Recorder } from './recorder.ts';
import type { Board, RunningBarrier, Unit } from './unit.ts';
import type { BlockRecords } from './values/block-records.ts';
import { UnitValues } from './values/unit-values.ts';

/** A dependence that reaches further back than this cannot hold anything up. */
const FURTHEST_DEPENDENCE = 65_536;

function required<Key, Item>(map: Map<Key, Item>, key: Key): Item {
  const item = map.get(key);
  if (item === undefined) throw new Error('the schedule and the generated code disagree');
  return item;
}

class UnitBuilder {
  readonly unit: Unit;
  readonly #board: Board;
  readonly #sizes: GroupSizes;
  readonly #points = new Map<PointSchedule, Point>();
  readonly #dispatcher: Dispatcher | null;
  readonly #attacher: OperationAttacher;
  /** How far back dependences look at each point. */
  readonly #history = new Map<PointSchedule, number>();

  constructor(board: Board, map: UnitMap, name: string, launch: Launch, sizes: GroupSizes) {
    const { state, scheduler, runtime, trails, tracer } = board;
    const region = tracer.layout.regions.length;
    const { body, kernel, kind, autorun } = map.schedule;
    const values = new UnitValues(state, scheduler, map, required(runtime.code.segments, map));
    const { tail } = body.blocks[body.blocks.length - 1];
    const firstRecords = required(values.blocks, required(map.segments.blocks, body.blocks[0]));
    const slotKind = hasBarrier(body) ? 'barrier' : 'dependency';
    const waitingFor = 'an earlier work-group to finish';
    this.#board = board;
    this.#sizes = sizes;
    this.#dispatcher =
      kind === 'ndrange'
        ? new Dispatcher({
            state,
            scheduler,
            launch,
            unit: map,
            records: firstRecords,
            tailCycles: tail,
            countsBarriers: runtime.observer !== null,
            trails,
            slotCause: tracer.cause(slotKind, waitingFor, name, kernel.at),
            slotGate: trails.site(slotKind, region, { waitingFor }),
            tailSite: trails.site('latency', region),
          })
        : null;
    const start = this.#dispatcher ?? new TaskStart(board, launch, values, tail, region);
    this.unit = {
      name,
      map,
      values,
      launch,
      start,
      time: new UnitTime(launch.clock, tracer.layout.causes),
      regions: [],
      admissions: [],
      barriers: [],
      channelPorts: [],
      accessPorts: [],
    };
    this.#attacher = new OperationAttacher(board, this.unit, (point) => required(this.#points, point));
    for (const { on, distance } of blocksOf(body).flatMap(({ points }) =>
      points.flatMap(({ dependences }) => dependences),
    )) {
      if (distance <= FURTHEST_DEPENDENCE) this.#history.set(on, Math.max(distance, this.#history.get(on) ?? 0));
    }

    board.tracer.layout.units.push({ kernel: kernel.name, name, kind, autorun });
    const { entry, last } = this.#addRegion(body, null, 0, null, () => null);
    entry.source = last.departures = start;
    last.neighbours.add(entry);
  }

  /** `withinBlock`: every token of the writer crosses it. */
  #connect(writer: Point, reader: Point, latency: number, capacity: number, withinBlock = false): Link {
    writer.neighbours.add(reader);
    reader.neighbours.add(writer);
    return new Link(this.#board, writer, reader, latency, capacity, withinBlock);
  }

  #segmented(block: BlockSchedule): SegmentedBlock {
    return required(this.unit.map.segments.blocks, block);
  }

  #recordsOf(block: BlockSchedule): BlockRecords {
    return required(this.unit.values.blocks, this.#segmented(block));
  }

  #addBlock(block: BlockSchedule, tags: 'label' | 'ordinal' | null): Point[] {
    const records = this.#recordsOf(block);
    const { state, tracer } = this.#board;
    const points: Point[] = [];
    for (const schedule of block.points) {
      const previous = points.at(-1);
      const history = Math.max(tokensInside(block), this.#history.get(schedule) ?? 0);
      const recorder = new Recorder(this.#board, tracer, previous ? null : tags, history);
      const point = new Point(this.#board, recorder, records, tracer.layout.regions.length);
      // Before there is an earlier token, a dependence finds one that passed long ago.
      if (this.#history.has(schedule)) state.onOpen(() => point.recorder.time.view.fill(-Infinity));
      if (previous)
        point.source = previous.output = this.#connect(previous, point, schedule.latency, schedule.capacity, true);
      this.#points.set(schedule, point);
      for (const operation of schedule.operations)
        this.#attacher.attach(operation, required(this.#segmented(block).slots, operation), point);
      points.push(point);
    }
    records.lastPoint = points[points.length - 1];
    records.lastPoint.neededSegment = records.lastSegment;
    if (!this.#dispatcher) records.lastPoint.recordNumber = records.limit;
    return points;
  }

  /** `open` is called when the region's own points exist, and gives the lockstep loop that inner ones lie in. */
  #addRegion(
    schedule: RegionSchedule,
    parent: number | null,
    depth: number,
    outer: WorkItemLoop | null,
    open: (entry: Point, last: Point) => WorkItemLoop | null,
  ): { entry: Point; last: Point } {
    const { layout } = this.#board.tracer;
    const overtaking = this.#dispatcher !== null && schedule.blocks.length > 1;
    const ordinals = overtaking ? this.#board.state.ring('f64', this.unit.map.frameCount) : null;
    const blocks = schedule.blocks.map((block, position) =>
      this.#addBlock(block, position === 0 ? 'label' : overtaking ? 'ordinal' : null),
    );
    const points = blocks.flat();
    const [entry, last] = [points[0], points[points.length - 1]];
    const { file, line } = (schedule.loop ?? this.unit.map.schedule.kernel).at;
    const region: RegionLayout = {
      id: layout.regions.length,
      unit: layout.units.length - 1,
      parent,
      kind: schedule.loop ? 'loop' : 'body',
      file,
      line,
      ii: issueInterval(schedule),
      marks: [],
      tailCycles: schedule.blocks[schedule.blocks.length - 1].tail,
    };
    layout.regions.push(region);
    this.unit.regions.push({ id: region.id, schedule, points });
    for (const point of points) point.entry = entry;
    this.#watchTime(schedule, blocks);
    this.#addDependences(schedule, depth);
    const lockstep = open(entry, last) ?? outer;

    let latencyBefore: number | null = 0;
    for (const [position, block] of schedule.blocks.entries()) {
      const [first, ...rest] = blocks[position];
      const ordinalsIn = overtaking && position > 0 ? first.recorder.stream : null;
      first.ordinals = ordinals;
      const barrier = position > 0 && !isRegion(schedule.between[position - 1]) ? { barrier: true as const } : {};
      region.marks.push({ stream: first.recorder.stream, latency: latencyBefore, ordinalsIn, ...barrier });
      for (const [index, { recorder }] of rest.entries())
        region.marks.push({ stream: recorder.stream, latency: block.points[index + 1].latency, ordinalsIn });

      const following = schedule.between.at(position);
      const [from, to] = [rest.at(-1) ?? first, blocks[position + 1]?.[0]];
      if (following && isRegion(following)) {
        const admissions = this.#addLoop(following, from, block.tail, to, region.id, depth + 1, lockstep);
        region.marks.push({ stream: admissions.stream, latency: block.tail, ordinalsIn });
      } else if (following) {
        this.#addBarrier(following, from, block.tail, to, depth);
      }
      latencyBefore = following && isRegion(following) ? null : block.tail;
    }
    return { entry, last };
  }

  #watchTime(region: RegionSchedule, blocks: Point[][]): void {
    const circulates = this.#dispatcher !== null && region.loop !== null;
    const latency = blocksOf(region).reduce((total, block) => total + block.latency, 0);
    for (const point of blocks.flat()) {
      const isEntry = point === point.entry;
      point.recorder.watcher = this.unit.time.watcher({
        startsWork: blocks.some(([first]) => first === point),
        interval: isEntry ? issueInterval(region) : 1,
        roundTrip: isEntry && circulates ? latency : 0,
      });
    }
  }

  #addDependences(region: RegionSchedule, depth: number): void {
    for (const schedule of region.blocks.flatMap(({ points }) => points)) {
      const point = required(this.#points, schedule);
      for (const { on, distance, lag, acrossInvocations, waitingFor, at } of schedule.dependences) {
        if (distance > FURTHEST_DEPENDENCE) continue;
        const cause = this.#board.tracer.cause('dependency', waitingFor, this.unit.name, at);
        const exemptBit = acrossInvocations ? 0 : firstIterationBit(depth);
        const subject = / '(.*)'/.exec(waitingFor)?.[1] ?? null;
        const [site, gate] = [0, 1].map(() =>
          this.#board.trails.site('dependency', point.region, { subject, waitingFor }),
        );
        point.dependences.push({
          on: required(this.#points, on).recorder,
          distance,
          lag,
          exemptBit,
          cause,
          site,
          gate,
        });
        required(this.#points, on).neighbours.add(point);
      }
    }
  }

  #addLoop(
    schedule: RegionSchedule,
    from: Point,
    latency: number,
    to: Point,
    parent: number,
    depth: number,
    outer: WorkItemLoop | null,
  ): Recorder {
    const { state, scheduler, tracer, trails } = this.#board;
    const { at } = schedule.loop as Loop;
    const closing = schedule.blocks[schedule.blocks.length - 1];
    const recorder = new Recorder(this.#board, tracer, null, 0);
    const cause = tracer.cause('inner-loop', `the loop at line ${at.line}`, this.unit.name, at);
    this.#addRegion(schedule, parent, depth, outer, (entry, last) => {
      from.output = this.#connect(from, entry, latency, latency);
      from.entersDepth = depth;
      last.output = this.#connect(last, to, closing.tail, closing.tail);
      last.closesDepth = depth;
      const admission = new Admission(state, from.output, recorder, cause);
      this.unit.admissions.push(admission);
      const dispatcher = this.#dispatcher;
      if (!dispatcher) {
        const site = (limited: boolean): number =>
          trails.site(limited ? 'dependency' : 'throughput', entry.region, {
            subject: limited ? (schedule.limit?.variable ?? null) : null,
          });
        const exit =
          schedule.interleaving > 1 ? new InterleavedExit(state, last.output, schedule, cause, site(true)) : null;
        entry.source = new TaskLoop(
          state,
          admission,
          this.#recordsOf(closing),
          schedule,
          depth,
          exit,
          site(issueInterval(schedule) > 1),
        );
        to.source = exit ?? last.output;
        return null;
      }
      const capacity = regionCapacity(schedule, this.#sizes);
      const lockstep = runsInLockstep(schedule) ? { outer } : null;
      const backEdge = (last.backEdge = this.#connect(last, entry, closing.tail, capacity));
      const loop = new WorkItemLoop({
        state,
        scheduler,
        trails,
        admission,
        backEdge,
        records: entry.records,
        dispatcher,
        capacity,
        lockstep,
      });
      entry.source = last.departures = loop;
      to.source = new LoopExit(last.output, to.records, dispatcher);
      // A work-item that leaves an outer loop is one less for this one to wait for.
      if (lockstep) for (const { points } of this.unit.regions) points[points.length - 1].neighbours.add(entry);
      return lockstep && loop;
    });
    return recorder;
  }

  #addBarrier({ at, predicate }: Synchronisation, from: Point, latency: number, point: Point, depth: number): void {
    const { state, tracer, trails, runtime } = this.#board;
    const { map, launch } = this.unit;
    const waitingFor = 'the rest of its work-group';
    const cause = tracer.cause('barrier', waitingFor, this.unit.name, at);
    const link = (from.output = this.#connect(from, point, latency, barrierCapacity(this.#sizes)));
    const onDivergence = (item: number, callers: number): void => {
      const { simd } = map.schedule;
      running.divergence ??= {
        first: runtime.occasions.ofItem(map, item),
        callers: callers * simd,
        size: launch.groupTokens.value * simd,
        times: 0,
      };
      running.divergence.times++;
    };
    const barrier = new Barrier({
      conditional: predicate ? 'own' : depth > 0 ? 'loop' : null,
      countsBarriers: runtime.observer !== null,
      onDivergence,
      state,
      link,
      records: point.records,
      dispatcher: this.#dispatcher as Dispatcher,
      sizes: this.#sizes,
      cause,
      trails,
      gate: trails.site('barrier', point.region, { at, waitingFor }),
    });
    point.source = barrier;
    const running: RunningBarrier = { barrier, point, divergence: null };
    this.unit.barriers.push(running);
  }
}

export function buildUnit(board: Board, map: UnitMap, name: string, launch: Launch, sizes: GroupSizes): Unit {
  return new UnitBuilder(board, map, name, launch, sizes).unit;
}
