/** Gives a point the ports for its channel calls, accesses and printfs. */
import type { RecordSlot } from '../codegen/segments.ts';
import { literal, type Expression } from '../codegen/staging.ts';
import type { ChannelCall, Lsu, PointSchedule, Ram, TimedOperation } from '../schedule/schedule.ts';
import { ChannelPort } from './channels/channel-port.ts';
import { AccessPort, type LsuModel } from './memory/access-port.ts';
import { LoadUnit } from './memory/load-unit.ts';
import { PartialStore } from './memory/partial-store.ts';
import { RamArbiter } from './memory/ram-arbiter.ts';
import { StoreUnit } from './memory/store-unit.ts';
import { TrafficMeter } from './memory/traffic-meter.ts';
import type { Point } from './pipeline/point.ts';
import { printPort } from './pipeline/print-port.ts';
import type { Board, Unit } from './unit.ts';

function idealModel({ group }: Lsu, latency: number): LsuModel {
  const request = (_address: Expression, time: Expression): Expression =>
    group.op === 'store' ? literal(0, 'f64') : time.plus(latency);
  return { coalescing: null, stream: null, writtenAt: 0, request, reset: () => {} };
}

function targetOf({ group }: Lsu): string {
  return group.objects.map((object) => object.name).join(' or ');
}

export class OperationAttacher {
  readonly #board: Board;
  readonly #unit: Unit;
  readonly #pointOf: (schedule: PointSchedule) => Point;
  readonly #ramBanks = new Map<Ram, (number: Expression) => Expression>();

  constructor(board: Board, unit: Unit, pointOf: (schedule: PointSchedule) => Point) {
    this.#board = board;
    this.#unit = unit;
    this.#pointOf = pointOf;
  }

  attach(operation: TimedOperation, slot: RecordSlot, point: Point): void {
    const { state, runtime, printLog } = this.#board;
    if (operation.kind === 'channel') return this.#attachCall(operation.call, slot, point);
    point.neededSegment = Math.max(point.neededSegment, slot.segment.id);
    if (operation.kind === 'print') {
      const texts = runtime.unprinted(this.#unit.map, operation.print);
      point.ports.push(
        printPort(state, slot.word, (time) =>
          printLog.add(time + operation.lead, this.#unit.name, texts.shift() ?? ''),
        ),
      );
      return;
    }
    const { lsu, lead } = operation;
    const issue =
      operation.kind === 'load' ? { point: this.#pointOf(operation.issuedAt), delay: operation.issueDelay } : null;
    const port = new AccessPort(
      state,
      lsu,
      this.#modelOf(lsu),
      { slot, point, ...this.#causeOf(lsu, point) },
      { lead, issue },
    );
    this.#unit.accessPorts.push(port);
    point.ports.push(port);
    this.#meter(port);
  }

  #meter(port: AccessPort): void {
    const { state, tracer, memory } = this.#board;
    const { stream } = port.model;
    if (!stream || !tracer.sink) return;
    const meter = (port.meter = new TrafficMeter(state, tracer, {
      useful: port.useful,
      moved: { count: stream.words, bytesEach: memory.wordBytes },
    }));
    const { op, at } = port.lsu.group;
    (tracer.layout.accesses ??= []).push({
      region: port.point.region,
      op,
      target: targetOf(port.lsu),
      file: at.file,
      line: at.line,
      usefulStream: meter.useful.stream,
      movedStream: meter.moved.stream,
    });
  }

  #attachCall(call: ChannelCall, slot: RecordSlot, point: Point): void {
    const { tracer, channels } = this.#board;
    const { kind, name, id } = call.channel;
    const waitingFor = call.op === 'channel-read' ? `data on ${kind} ${name}` : `room in ${kind} ${name}`;
    const port = new ChannelPort(
      this.#board,
      call,
      channels[id],
      point,
      slot,
      tracer.cause(call.op, waitingFor, this.#unit.name, call.at),
    );
    const op = call.op === 'channel-read' ? 'read' : 'write';
    (tracer.layout.channels[id].ends ??= []).push({ op, region: point.region, cause: port.cause - 1 });
    point.channelPorts.push(port);
    this.#unit.channelPorts.push(port);
  }

  #causeOf(lsu: Lsu, { region }: Point): { cause: number; site: number } {
    const { group } = lsu;
    const name = targetOf(lsu);
    const access = { load: 'a load from', store: 'a store to', atomic: 'an atomic update of' }[group.op];
    const waitingFor = group.global ? `${access} ${name}` : `a port of ${name}`;
    return {
      cause: this.#board.tracer.cause('memory', waitingFor, this.#unit.name, group.at),
      site: this.#board.trails.site('memory', region, { at: group.at, subject: name, waitingFor }),
    };
  }

  #modelOf(lsu: Lsu): LsuModel {
    const { state, calendars, memory, cacheBytes, fixedMemoryLatency } = this.#board;
    const { ram, group, kind, modifiers } = lsu;
    if (ram) {
      const banks = this.#ramBanks.get(ram) ?? calendars.add(2 ** ram.bankBits.length);
      this.#ramBanks.set(ram, banks);
      return new RamArbiter(state, lsu, ram, calendars, banks);
    }
    if (fixedMemoryLatency !== null) return idealModel(lsu, fixedMemoryLatency);
    if (modifiers.includes('partial-write')) return new PartialStore(state, lsu, memory);
    if (group.op === 'store') return new StoreUnit(state, lsu, memory);
    const cached = modifiers.includes('cached') ? cacheBytes.lsu : 0;
    return new LoadUnit(state, lsu, memory, kind === 'constant-pipelined' ? cacheBytes.constant : cached);
  }
}
