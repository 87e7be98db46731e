/**
 * Passes many tokens at once. Where they arrive evenly and nothing holds them up, each passes as it arrives and has
 * the trail of the one before, so their events are written in closed form. A stretch ends before the first token for
 * which that is not certain, and asks memory for the same words in the same order: no result depends on it.
 */
import { block, literal, loop, resultOf, variable, when } from '../../codegen/staging.ts';
import type { Expression, Jump, Place } from '../../codegen/staging.ts';
import type { Callee } from '../../codegen/wasm-code.ts';
import { AccessPort } from '../memory/access-port.ts';
import type { Progression } from '../ring-ranges.ts';
import type { Cell } from '../state.ts';
import type { Board } from '../unit.ts';
import type { Point } from './point.ts';
import type { Flow } from './stretch.ts';

/** Fewer tokens are quicker one by one. */
const SHORTEST_STRETCH = 8;
/** After a stretch that was cut short, this many chances are let go. */
const CHANCES_LET_GO = 16;
/** Beyond this, the code for a second way through the accesses costs more than it saves. */
const MOST_PORTS = 32;

/** The token whose accesses come next. */
interface Cursor {
  index: Place;
  time: Place;
  step: Expression;
  /** Visits the tokens that are left. `before` runs ahead of each look for one. */
  forEach(visit: (record: Expression, leave: Jump) => void, before?: () => void): void;
}

export class SteadyStretch {
  readonly #board: Board;
  readonly #point: Point;
  readonly #flow: Flow;
  readonly #ports: AccessPort[];
  readonly #chancesToLetGo: Cell;
  readonly #pass: Callee;

  /** Null where tokens must pass the point one by one. */
  static at(board: Board, point: Point): SteadyStretch | null {
    const { source, ports, channelPorts, dependences, entersDepth, ordinals } = point;
    const accesses = ports.filter((port) => port instanceof AccessPort);
    const plain = channelPorts.length === 0 && dependences.length === 0 && entersDepth === 0 && ordinals === null;
    const flow = plain && accesses.length === ports.length && ports.length <= MOST_PORTS && source?.flow?.(point);
    return flow ? new SteadyStretch(board, point, flow, accesses) : null;
  }

  private constructor(board: Board, point: Point, flow: Flow, ports: AccessPort[]) {
    this.#board = board;
    this.#point = point;
    this.#flow = flow;
    this.#ports = ports;
    this.#chancesToLetGo = board.state.int();
    this.#pass = board.state.routine(['i32'], 'i32', (trail) => this.#writePass(trail));
  }

  /** After a token has passed as it arrived. Sets `loadsAsked` if those of the next one have been. */
  follow(trail: Expression, loadsAsked: Place): void {
    when(this.#flow.count.atLeast(SHORTEST_STRETCH), () =>
      when(
        this.#chancesToLetGo,
        () => this.#chancesToLetGo.add(-1),
        () => loadsAsked.set(resultOf('i32', this.#pass, trail)),
      ),
    );
  }

  #writePass(trail: Expression): Expression {
    const [point, flow] = [this.#point, this.#flow];
    const loadsAsked = variable(0);
    const step = variable(flow.step);
    const times = { first: variable(point.last.plus(step)), step };
    block((giveUp) => {
      const count = variable(flow.count);
      this.#keepWithinReach(count, step, trail);
      when(count.below(SHORTEST_STRETCH), giveUp);
      this.#keepWhileEven(count, times);
      if (this.#ports.length > 0) count.set(this.#makeAccesses(count, times, loadsAsked));
      when(count.below(SHORTEST_STRETCH), () => this.#chancesToLetGo.set(CHANCES_LET_GO));
      when(count.not(), giveUp);
      const last = variable(point.last.plus(step.times(count)));
      point.passStretch({ count, tokens: flow.tokens, times, last, trail }, flow);
    });
    return loadsAsked;
  }

  /** Up to the next thing that needs a token's full attention. */
  #keepWithinReach(count: Place, step: Expression, trail: Expression): void {
    const { scheduler, trails } = this.#board;
    const { last, recorder, records, neededSegment, recordNumber } = this.#point;
    count.lowerTo(recorder.roomForStretch);
    count.lowerTo(scheduler.horizon.minus(last).dividedBy(step).ceil());
    count.lowerTo(trails.nextProbeOf(trail).floor().minus(last).dividedBy(step).floor());
    if (neededSegment >= 0) count.lowerTo(records.values.done[neededSegment].minus(recordNumber));
    this.#point.stretchOutput?.keepWhileSpace(count);
  }

  #keepWhileEven(count: Place, times: Progression): void {
    const { records, recordNumber, output, closesDepth } = this.#point;
    this.#flow.narrow?.(count, times);
    if (closesDepth > 0) records.keepWhileRepeating(recordNumber, count);
    else output?.keepWhileRoom(count, times);
    for (const port of this.#ports) port.keepWhileIssuedEvenly(count, times.step, this.#board.ranges);
  }

  /** Gives how many tokens pass before one is stalled. */
  #makeAccesses(count: Expression, times: Progression, loadsAsked: Place): Expression {
    const ports = this.#ports;
    const cursor = this.#cursorOver(count, times);
    const offsets = ports.map((port) => variable(port.timeOffset));
    cursor.forEach(
      (record, leave) => {
        for (const port of ports) port.ask(record, this.#point.recorder.count.plus(cursor.index));
        for (const port of ports) {
          port.ifLate(record, cursor.time, () => {
            loadsAsked.set(1);
            leave();
          });
        }
        for (const port of ports) port.commit(record, cursor.time);
      },
      () => ports.every((port) => port.oftenCoalesces) && this.#skipCoalesced(cursor, offsets),
    );
    return cursor.index;
  }

  #cursorOver(count: Expression, { first, step }: Progression): Cursor {
    const { records, recordNumber } = this.#point;
    const [index, time, firstRecord] = [variable(0), variable(first), variable(recordNumber)];
    const forEach: Cursor['forEach'] = (visit, before) =>
      loop((leave) => {
        before?.();
        when(index.atLeast(count), leave);
        visit(variable(records.addressOf(firstRecord.plus(index))), leave);
        index.add(1);
        time.add(step);
      });
    return { index, time, step, forEach };
  }

  /** Moves past the tokens all of whose accesses lie in the words at hand. */
  #skipCoalesced({ index, time, step, forEach }: Cursor, offsets: Expression[]): void {
    const from = variable(index);
    const until = variable(literal(Infinity, 'f64'));
    const tests = this.#ports.map((port, position) => port.beginCoalesced(time, step, offsets[position], until));
    forEach((record, leave) => {
      when(time.atLeast(until), leave);
      for (const isCoalesced of tests) when(isCoalesced(record).not(), leave);
    });
    when(index.above(from), () => {
      for (const [position, port] of this.#ports.entries())
        port.countCoalesced(index.minus(from), time.minus(step).plus(offsets[position]));
    });
  }
}
