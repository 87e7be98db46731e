/**
 * Decides which points work as one task. Between close ones only a few tokens can pass at a time, and going through
 * the scheduler for each few would cost more than the passes themselves.
 */
import type { Point } from './pipeline/point.ts';
import { pointsOf, type Board, type Unit } from './unit.ts';

/** Points are close if fewer tokens than this fit between them. */
const CLOSE_TOKENS = 24;
/** Lower for a channel, since the kernels at its ends are not always busy together. */
const CLOSE_ELEMENTS = 8;
/** Points and their operations. Larger functions take the optimising compiler too long. */
const LARGEST_GROUP = 48;

function sizeOf(points: Point[]): number {
  return points.reduce((size, { ports, channelPorts }) => size + 1 + ports.length + channelPorts.length, 0);
}

/** Each with the earlier one first. */
function closePairsWithin(unit: Unit): [Point, Point][] {
  return unit.regions.flatMap(({ points }) => {
    const pairs: [Point, Point][] = [];
    let waitedFor = -1;
    for (const [position, point] of points.entries()) {
      for (const { on, distance } of point.dependences) {
        if (distance < CLOSE_TOKENS)
          waitedFor = Math.max(
            waitedFor,
            points.findIndex(({ recorder }) => recorder === on),
          );
      }
      const { output, records } = point;
      if (output?.reader.records !== records || point === records.lastPoint) continue;
      if (output.capacity < CLOSE_TOKENS || position < waitedFor) pairs.push([point, output.reader]);
    }
    return pairs;
  });
}

/**
 * A kernel without channels mostly waits for memory, whose model is calibrated with requests coming in batches. One
 * that polls sets alarms, which must stay those of its own points.
 */
function mayTakeTurns({ values, channelPorts }: Unit): boolean {
  return values.isTask && channelPorts.length > 0 && channelPorts.every(({ blocking }) => blocking);
}

/** Every point is in one group, whose points are in the order in which tokens flow. */
export function groupPoints({ channels }: Board, units: Unit[]): Point[][] {
  const groupOf = new Map(units.flatMap(pointsOf).map((point) => [point, [point]]));
  const tasks = units.filter(mayTakeTurns);
  const inTasks = new Set(tasks.flatMap(pointsOf));
  const acrossChannels = channels.flatMap(({ schedule, writer, reader }): [Point, Point][] => {
    if (schedule.depth >= CLOSE_ELEMENTS || writer.ports.length !== 1 || reader.ports.length !== 1) return [];
    const [from, to] = [writer.ports[0].point, reader.ports[0].point];
    return inTasks.has(from) && inTasks.has(to) ? [[from, to]] : [];
  });
  for (const pair of [...tasks.flatMap(closePairsWithin), ...acrossChannels]) {
    const [earlier, later] = pair.map((point) => groupOf.get(point) ?? []);
    if (earlier === later || sizeOf(earlier) + sizeOf(later) > LARGEST_GROUP) continue;
    earlier.push(...later);
    for (const point of later) groupOf.set(point, earlier);
  }
  return [...new Set(groupOf.values())];
}
