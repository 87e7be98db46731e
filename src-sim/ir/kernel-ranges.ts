/** The range of every integer in a kernel, with what its loops' counts and its work-group size add. */
import type { Kernel, Loop, Phi, Value } from './ir.ts';
import { computeRange, type Range } from './ranges.ts';
import { forEachStatement } from './walk.ts';

function counterRange(phi: Phi, trips: number | null): Range | null {
  const [start, next] = phi.args;
  if (!trips || !phi.type.startsWith('i') || start.op !== 'const') return null;
  if (next.op !== 'add' || next.args[0] !== phi || next.args[1].op !== 'const') return null;
  const ends = [Number(start.value), Number(start.value) + Number(next.args[1].value) * (trips - 1)];
  const wraps = ends.some((end) => Math.abs(end) >= (phi.type === 'i32' ? 2 ** 31 : 2 ** 53));
  return wraps ? null : { min: Math.min(...ends), max: Math.max(...ends) };
}

/** The ranges are as certain as `tripsOf` is. */
export function rangesIn(
  kernel: Kernel,
  groupSize: number[] | null,
  tripsOf: (loop: Loop) => number | null,
): (value: Value) => Range {
  const ranges = new Map<Value, Range>();
  const rangeOf = (value: Value): Range => ranges.get(value) ?? computeRange(value, rangeOf);
  forEachStatement(kernel.body, (statement) => {
    if (statement.op === 'loop') {
      const trips = tripsOf(statement);
      for (const phi of statement.phis) ranges.set(phi, counterRange(phi, trips) ?? rangeOf(phi));
    } else if (statement.op === 'work-item' && statement.query === 'local-id' && groupSize) {
      ranges.set(statement, { min: 0, max: groupSize[statement.dimension] - 1 });
    } else if ('type' in statement && statement.type.startsWith('i')) {
      ranges.set(statement, rangeOf(statement));
    }
  });
  return rangeOf;
}
