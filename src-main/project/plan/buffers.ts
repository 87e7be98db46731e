import type { Contents, PlannedBuffer } from '../../../src-sim/engine/launch-plan.ts';
import type { DataLayout } from '../../../src-sim/ir/data-layout.ts';
import type { Program } from '../../../src-sim/ir/ir.ts';
import type { Design } from '../../../src-sim/schedule/design.ts';
import { layoutNamed, scalarLayout } from '../data/scalars.ts';
import type { ProjectContext } from '../project-context.ts';
import type { BufferSpec, Step } from '../project-schema.ts';
import { matchArguments } from './arguments.ts';
import { resolveFill } from './contents.ts';
import { launchesOf } from './walk-steps.ts';

/** Buffers share one 32-bit WebAssembly memory with the simulator's own data. */
export const BUFFER_BYTES_LIMIT = 3 * 2 ** 30;

export interface TypedBuffer extends PlannedBuffer {
  layout: DataLayout;
  expected: { contents: Contents; tolerance: number } | null;
}

export interface Compiled {
  design: Design;
  program: Program;
  macros: Record<string, string>;
  /** Memory banks of the board. */
  banks: number;
}

/** A `void` pointer's target has no scalars, so it counts in bytes. */
export function fillableLayout(layout: DataLayout): DataLayout {
  return layout.scalars.length > 0 && layout.bytes > 0 ? layout : scalarLayout('uchar');
}

export function planBuffers(context: ProjectContext, compiled: Compiled): TypedBuffer[] {
  const { buffers = {}, steps = [] } = context.settings.document;
  const pointedAt = layoutsByUse(context, steps, compiled.program);
  warnOfIgnoredBanks(context, compiled);
  let total = 0;
  return Object.entries(buffers).map(([name, spec]) => {
    const { type } = spec;
    const layout =
      type === undefined
        ? (pointedAt.get(name) ?? scalarLayout('uchar'))
        : context.at(['buffers', name, 'type'], () => layoutNamed(type, compiled.program.namedTypes, compiled.macros));
    const buffer = planBuffer(context, name, spec, fillableLayout(layout), compiled.banks);
    total += buffer.bytes;
    if (total < BUFFER_BYTES_LIMIT) return buffer;
    const size = (total / 2 ** 30).toFixed(1);
    throw context.error(
      ['buffers', name, 'count'],
      `this brings the buffers to ${size} GiB; together they must stay under 3 GiB`,
    );
  });
}

function warnOfIgnoredBanks(context: ProjectContext, { design, banks }: Compiled): void {
  const placed = Object.entries(context.settings.document.buffers ?? {}).find(([, { bank }]) => bank !== undefined);
  if (!placed || banks < 2 || !design.target.flags.interleaving) return;
  const cause = `no 'bank' has any effect while buffers are interleaved over all ${banks} banks; add -no-interleaving=default to "flags"`;
  context.warn(['buffers', placed[0], 'bank'], cause);
}

function layoutsByUse(context: ProjectContext, steps: Step[], program: Program): Map<string, DataLayout> {
  const layouts = new Map<string, DataLayout>();
  for (const { step, key } of launchesOf(steps)) {
    const kernel = program.kernels.find(({ name }) => name === step.kernel);
    for (const { parameter, value } of kernel ? matchArguments(context, kernel, step, key) : []) {
      const pointer = parameter.kind === 'global' || parameter.kind === 'constant';
      if (pointer && typeof value === 'string' && !layouts.has(value)) layouts.set(value, parameter.layout);
    }
  }
  return layouts;
}

function planBuffer(
  context: ProjectContext,
  name: string,
  spec: BufferSpec,
  layout: DataLayout,
  banks: number,
): TypedBuffer {
  const key = ['buffers', name];
  const given = spec.count === undefined ? null : context.integer(spec.count, [...key, 'count'], 0);
  const fill = resolveFill(context, spec.fill ?? 0, [...key, 'fill'], layout, given);
  const expected =
    spec.expect === undefined
      ? null
      : resolveFill(context, spec.expect, [...key, 'expect'], layout, given ?? fill.count);
  const count = given ?? fill.count ?? expected?.count ?? null;
  if (count === null) throw context.error(key, "'count' is missing");

  const bank = spec.bank === undefined ? null : context.integer(spec.bank, [...key, 'bank'], 1);
  if (bank !== null && bank > banks) {
    context.warn(
      [...key, 'bank'],
      `the board has ${banks} bank${banks > 1 ? 's' : ''}, so bank ${((bank - 1) % banks) + 1} is used`,
    );
  }
  const tolerance = typeof spec.expect === 'object' ? (spec.expect.tolerance ?? 0) : 0;
  return {
    name,
    bytes: count * layout.bytes,
    bank: bank && ((bank - 1) % banks) + 1,
    fill: fill.contents,
    layout,
    expected: expected && { contents: expected.contents, tolerance },
  };
}
