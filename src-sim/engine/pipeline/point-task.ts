/** What the scheduler runs: a point on its own, or a group of them that take turns. */
import { block, loop, variable, when } from '../../codegen/staging.ts';
import type { Scheduler } from '../scheduler.ts';
import type { Point } from './point.ts';

function passInTurns(points: Point[]): void {
  loop((stuck) => {
    const passed = variable(0);
    for (const point of points) {
      block((stop) => {
        point.passOne(stop);
        passed.set(1);
      });
    }
    when(passed.not(), stuck);
  });
}

function advance(points: Point[], scheduler: Scheduler): void {
  const before = points.map(({ recorder }) => variable(recorder.count));
  if (points.length === 1) points[0].passAll();
  else passInTurns(points);
  for (const [position, point] of points.entries()) {
    const others = new Set([...point.neighbours].map(({ task }) => task));
    others.delete(point.task);
    const freesRecords = point.records.lastPoint === point;
    if (others.size === 0 && !freesRecords) continue;
    when(point.recorder.count.isNot(before[position]), () => {
      for (const task of others) scheduler.wake(task);
      if (freesRecords) point.records.values.wakeStarved();
    });
  }
}

export function addTask(points: Point[], scheduler: Scheduler): void {
  const task = scheduler.add(() => advance(points, scheduler));
  for (const point of points) point.task = task;
}
