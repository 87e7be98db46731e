/**
 * Passes many tokens at once. Where they arrive evenly and nothing holds them up, each passes as it arrives and has
 * the trail of the one before, so their events are written in closed form. A stretch ends before the first token for
 * which that is not certain, and asks memory for the same words in the same order: no result depends on it.
 */
import { RECORD } from '../../codegen/segments.ts';
import { block, literal, loop, memoryAt, resultOf, variable, when } from '../../codegen/staging.ts';
import type { Expression, Place } from '../../codegen/staging.ts';
import type { Callee } from '../../codegen/wasm-code.ts';
import { AccessPort } from '../memory/access-port.ts';
import type { Progression } from '../ring-ranges.ts';
import type { Cell } from '../state.ts';
import type { Board } from '../unit.ts';
import type { Point } from './point.ts';
import { BUBBLE_BITS } from './token.ts';

/** Fewer tokens are quicker one by one. */
export const SHORTEST_STRETCH = 8;
/** After a stretch that was not worth it, this many chances are let go. */
const CHANCES_LET_GO = 16;
/** Beyond this, the code for a second way through the accesses costs more than it saves. */
const MOST_PORTS = 32;

/** Tokens that pass a point evenly. */
export interface Stretch {
  count: Expression;
  times: Progression;
  last: Expression;
  trail: Expression;
  tokenAt(index: Expression): Expression;
}

/** The tokens that a source has to follow one that has just passed as it arrived. */
export interface Flow {
  /** Those known so far. Quick to find, since it is asked after every token. */
  count: Expression;
  step: Expression;
  labels?: Progression;
  tokenAt(index: Expression): Expression;
  /** Lowers the count to those that do arrive at these times, and with the same trail. */
  narrow?(count: Place, times: Progression): void;
  /** Whether the flow has ended before a token. */
  endsAt?(index: Expression): Expression;
  take?(stretch: Stretch): void;
}

export class SteadyStretch {
  readonly #board: Board;
  readonly #point: Point;
  readonly #flow: Flow;
  readonly #ports: AccessPort[];
  readonly #chancesToLetGo: Cell;
  readonly #pass: Callee;

  /** Null where tokens must pass the point one by one. */
  static at(board: Board, point: Point, mayMeetBubbles: boolean): SteadyStretch | null {
    const { source, ports, channelPorts, dependences, entersDepth, ordinals } = point;
    const accesses = ports.filter((port) => port instanceof AccessPort);
    const plain = channelPorts.length === 0 && dependences.length === 0 && entersDepth === 0 && ordinals === null;
    const flow = plain && accesses.length === ports.length && ports.length <= MOST_PORTS && source?.flow?.(point);
    return flow ? new SteadyStretch(board, point, flow, accesses, mayMeetBubbles) : null;
  }

  private constructor(board: Board, point: Point, flow: Flow, ports: AccessPort[], mayMeetBubbles: boolean) {
    this.#board = board;
    this.#point = point;
    this.#flow = flow;
    this.#ports = ports;
    this.#chancesToLetGo = board.state.int();
    this.#pass = board.state.routine(['i32'], 'i32', (trail) => this.#writePass(trail, mayMeetBubbles));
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

  #writePass(trail: Expression, mayMeetBubbles: boolean): Expression {
    const [point, flow] = [this.#point, this.#flow];
    const loadsAsked = variable(0);
    const known = variable(flow.count);
    const step = variable(flow.step);
    const times = { first: variable(point.last.plus(step)), step };
    block((giveUp) => {
      const count = variable(known);
      this.#narrow(count, times, trail);
      when(count.atMost(0), giveUp);
      const passed = variable(this.#checkEach(count, times, mayMeetBubbles, loadsAsked));
      when(passed.below(count).and(passed.below(SHORTEST_STRETCH)), () => this.#chancesToLetGo.set(CHANCES_LET_GO));
      when(passed.not(), giveUp);
      const last = variable(point.last.plus(step.times(passed)));
      point.passStretch({ count: passed, times, last, trail, tokenAt: (index) => flow.tokenAt(index) }, flow);
    });
    return loadsAsked;
  }

  #narrow(count: Place, times: Progression, trail: Expression): void {
    const { scheduler, trails, ranges } = this.#board;
    const { last, recorder, records, neededSegment, recordNumber, output, backEdge, closesDepth } = this.#point;
    count.lowerTo(recorder.roomInBatch);
    count.lowerTo(scheduler.horizon.minus(last).dividedBy(times.step).ceil());
    count.lowerTo(trails.nextProbeOf(trail).floor().minus(last).dividedBy(times.step).floor());
    if (neededSegment >= 0) count.lowerTo(records.values.done[neededSegment].minus(recordNumber));
    when(
      count.atLeast(SHORTEST_STRETCH),
      () => {
        this.#flow.narrow?.(count, times);
        if (closesDepth > 0) backEdge?.keepWhileUnwrapped(count);
        else output?.keepWhileRoom(count, times);
        for (const port of this.#ports) port.keepWhileIssuedEvenly(count, times.step, ranges);
      },
      () => count.set(0),
    );
  }

  /** Goes through what differs from token to token, makes their accesses, and gives how many of them pass. */
  #checkEach(count: Expression, times: Progression, mayMeetBubbles: boolean, loadsAsked: Place): Expression {
    const { records, recorder, recordNumber, closesDepth } = this.#point;
    const [flow, ports] = [this.#flow, this.#ports];
    const index = variable(0);
    const time = variable(times.first);
    const firstRecord = variable(recordNumber);
    const record = variable(0);
    const ends = [
      flow.endsAt?.(index),
      mayMeetBubbles ? flow.tokenAt(index).and(BUBBLE_BITS) : undefined,
      closesDepth > 0 ? memoryAt('i32', record, 4 * RECORD.branch).not() : undefined,
    ].filter((condition) => condition !== undefined);
    if (ends.length === 0 && ports.length === 0) return count;

    const eachToken = (visit: (leave: () => void) => void, first?: () => void): void =>
      loop((leave) => {
        first?.();
        when(index.atLeast(count), leave);
        record.set(records.addressOf(firstRecord.plus(index)));
        for (const condition of ends) when(condition, leave);
        visit(leave);
        index.add(1);
        time.add(times.step);
      });
    const offsets = ports.map((port) => variable(port.timeOffset));
    const skipCoalesced = (): void => {
      const from = variable(index);
      const until = variable(literal(Infinity, 'f64'));
      const tests = ports.map((port, position) => port.beginCoalesced(time, times.step, offsets[position], until));
      eachToken((leave) => {
        when(time.atLeast(until), leave);
        for (const isCoalesced of tests) when(isCoalesced(record).not(), leave);
      });
      when(index.above(from), () => {
        for (const [position, port] of ports.entries())
          port.countCoalesced(index.minus(from), time.minus(times.step).plus(offsets[position]));
      });
    };
    const coalesces = ports.length > 0 && ports.every((port) => port.oftenCoalesces);
    eachToken(
      (leave) => {
        for (const port of ports) port.ask(record, recorder.count.plus(index));
        for (const port of ports) {
          port.ifLate(record, time, () => {
            loadsAsked.set(1);
            leave();
          });
        }
        for (const port of ports) port.commit(record, time);
      },
      coalesces ? skipCoalesced : undefined,
    );
    return index;
  }
}
