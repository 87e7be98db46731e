/** Values here are those of program order, so a broken promise of `restrict` would not show in the results. */
import type { PlannedArgument, PlannedBuffer } from '../../../src-sim/engine/launch-plan.ts';
import type { Kernel } from '../../../src-sim/ir/ir.ts';
import { forEachStatement, isAccess, objectsOf } from '../../../src-sim/ir/walk.ts';
import { quoteList } from '../suggest.ts';

/** One for each buffer that the kernel reaches through several `restrict` parameters, and writes through any. */
export function describeAliasedArguments(kernel: Kernel, args: PlannedArgument[], buffers: PlannedBuffer[]): string[] {
  const passed = args.flatMap((argument, position) => (argument.kind === 'buffer' ? [{ ...argument, position }] : []));
  const shared = [...Map.groupBy(passed, ({ buffer }) => buffer)].filter(([, uses]) => uses.length > 1);
  if (shared.length === 0) return [];
  const { accessed, written } = restrictedParameters(kernel);
  return shared.flatMap(([buffer, uses]) => {
    const positions = uses.map(({ position }) => position).filter((position) => accessed.has(position));
    if (positions.length < 2 || !positions.some((position) => written.has(position))) return [];
    const names = quoteList(positions.map((position) => kernel.parameters[position].name));
    return `'${kernel.name}' writes to buffer '${buffers[buffer].name}', and gets it as the restrict parameters ${names}; if they reach the same elements, a board may give other results than these. Pass separate buffers, or remove restrict`;
  });
}

/** By position. */
function restrictedParameters({ body }: Kernel): { accessed: Set<number>; written: Set<number> } {
  const [accessed, written] = [new Set<number>(), new Set<number>()];
  forEachStatement(body, (statement) => {
    if (!isAccess(statement)) return;
    for (const { parameter, restrict } of objectsOf(statement)) {
      if (parameter === null || !restrict) continue;
      accessed.add(parameter);
      if (statement.op !== 'load') written.add(parameter);
    }
  });
  return { accessed, written };
}
