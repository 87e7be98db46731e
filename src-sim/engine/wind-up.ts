/** Ends a run at a cycle: drops what lies beyond it, and accounts for the tokens that were still held up. */
import type { OpenStall } from '../trace/trace-layout.ts';
import type { Machine } from './machine.ts';
import { STOPPED, type Point } from './pipeline/point.ts';
import type { Recorder } from './recorder.ts';
import { pointsOf, type Unit } from './unit.ts';

/** Follows back-pressure to what holds the pipeline up; 0 if nothing does. */
function rootCause(first: Point, unit: Unit): number {
  for (let point = first; ;) {
    const { output, stopped, channelPorts } = point;
    if (stopped.reason.value === STOPPED.atChannel)
      return channelPorts.find((port) => port.blocking && port.end.waitingPort === port)?.cause ?? 0;
    if (stopped.reason.value !== STOPPED.byBackPressure || !output) return stopped.reason.value;
    const admission = unit.admissions.find(({ link }) => link === output);
    if (admission) return admission.cause;
    point = output.reader;
  }
}

function heldUp(unit: Unit): Map<Recorder, { since: number; cause: number }> {
  const held = new Map<Recorder, { since: number; cause: number }>();
  for (const point of pointsOf(unit))
    held.set(point.recorder, { since: point.stopped.since.value, cause: rootCause(point, unit) });
  for (const { link, recorder, last, cause } of unit.admissions) {
    held.set(recorder, { since: Math.max(link.waitingSince ?? Infinity, last.value + 1), cause });
  }
  for (const { barrier, point } of unit.barriers) {
    const since = Math.max(Math.min(...barrier.gathering.map((group) => group.since)), point.last.value + 1);
    if (point.stopped.reason.value === STOPPED.forNothing) held.set(point.recorder, { since, cause: barrier.cause });
  }
  return held;
}

/** The last cycle in which anything moved, or came to a halt. */
export function lastActivity(machine: Machine): number {
  return Math.max(machine.host.end, lastMovement(machine));
}

/** The same, of the kernels alone. */
export function lastMovement({ units }: Machine): number {
  let last = 0;
  for (const unit of units) {
    for (const point of pointsOf(unit)) last = Math.max(last, point.last.value, point.stopped.since.value);
    for (const { end } of unit.channelPorts) last = Math.max(last, end.last.value);
  }
  return last;
}

export function windUp({ units, board, host }: Machine, end: number): void {
  const openStalls: OpenStall[] = [];
  for (const channel of board.channels) channel.finish(end);
  for (const unit of units) {
    for (const { meter } of unit.accessPorts) meter?.finish(end);
    const held = heldUp(unit);
    for (const { recorder } of [...pointsOf(unit), ...unit.admissions]) {
      const cut = recorder.finish(end);
      const open = recorder.total < recorder.recorded ? cut : held.get(recorder);
      if (!open || open.cause === 0 || open.since >= end) continue;
      recorder.addStall(open.cause, end - open.since);
      recorder.watcher?.stalled(open.since, end, open.cause);
      openStalls.push({ stream: recorder.stream, since: open.since, cause: open.cause });
    }
  }
  board.memory.finish(end);
  for (const launch of host.launches)
    if (!launch.finished || launch.end > end) Object.assign(launch, { end, finished: false });
  board.tracer.sink?.end(end, openStalls);
}
