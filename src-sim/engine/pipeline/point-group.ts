/**
 * Neighbouring points of a task's block that work as one task. Between close ones only a few tokens could pass at a time, and
 * going through the scheduler for each few would cost more than the passes themselves.
 */
import { block, loop, variable, when } from '../../codegen/staging.ts';
import type { BlockSchedule, PointSchedule } from '../../schedule/schedule.ts';
import type { Scheduler, Task } from '../scheduler.ts';
import type { Point } from './point.ts';

/** Points are close if fewer tokens than this fit between them. */
const CLOSE_TOKENS = 24;
/** Points and their operations. Larger functions take the optimising compiler too long. */
const LARGEST_GROUP = 48;

/** The points that begin a group. */
export function groupStarts({ points }: BlockSchedule): Set<PointSchedule> {
  const starts = new Set<PointSchedule>();
  let size = Infinity;
  let closeUntil = 0;
  for (const [position, point] of points.entries()) {
    const own = 1 + point.operations.length;
    if (size + own > LARGEST_GROUP || (point.capacity >= CLOSE_TOKENS && position > closeUntil)) {
      starts.add(point);
      size = 0;
    }
    size += own;
    for (const { on, distance } of point.dependences)
      if (distance < CLOSE_TOKENS) closeUntil = Math.max(closeUntil, points.indexOf(on));
  }
  return starts;
}

export class PointGroup {
  readonly points: Point[] = [];
  readonly task: Task;
  readonly #scheduler: Scheduler;

  constructor(scheduler: Scheduler) {
    this.#scheduler = scheduler;
    this.task = scheduler.add(() => this.#advance());
  }

  #advance(): void {
    const { points } = this;
    const before = points.map(({ recorder }) => variable(recorder.count));
    if (points.length === 1) points[0].passAll();
    else this.#passInTurns();
    for (const [position, point] of points.entries()) {
      const others = new Set([...point.neighbours].map(({ task }) => task));
      others.delete(this.task);
      const freesRecords = point.records.lastPoint === point;
      if (others.size === 0 && !freesRecords) continue;
      when(point.recorder.count.isNot(before[position]), () => {
        for (const task of others) this.#scheduler.wake(task);
        if (freesRecords) point.records.values.wakeStarved();
      });
    }
  }

  #passInTurns(): void {
    loop((stuck) => {
      const passed = variable(0);
      for (const point of this.points) {
        block((stop) => {
          point.passOne(stop);
          passed.set(1);
        });
      }
      when(passed.not(), stuck);
    });
  }
}
