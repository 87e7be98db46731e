/** One launch, with the checks that the OpenCL runtime would make. */
import type { PlannedBuffer, PlannedLaunch, Triple } from '../../../src-sim/engine/launch-plan.ts';
import type { Kernel, Program } from '../../../src-sim/ir/ir.ts';
import { forEachStatement } from '../../../src-sim/ir/walk.ts';
import { kernelKind, requiredGroupSize } from '../../../src-sim/schedule/kernel-kind.ts';
import { DEFAULT_LOCAL_ARGUMENT_BYTES } from '../../../src-sim/schedule/memory-attributes.ts';
import type { ProjectContext } from '../project-context.ts';
import type { LaunchStep } from '../project-schema.ts';
import type { KeyPath } from '../project-text.ts';
import { unknownName } from '../suggest.ts';
import { describeAliasedArguments } from './aliased-arguments.ts';
import { matchArguments, planArgument } from './arguments.ts';

const ID_LIMIT = 2 ** 31 - 1;
const LARGEST_DEFAULT_GROUP = 256;

export function isAutorun(kernel: Kernel): boolean {
  return kernel.attributes.autorun !== undefined;
}

/** Built without the hardware that hands out work-items. */
export function isTask(kernel: Kernel): boolean {
  return kernel.attributes.task !== undefined || kernel.attributes.max_global_work_dim?.[0] === 0;
}

/** The form that an autorun kernel had before there were any: the host launches it and never waits. */
export function isEndless(kernel: Kernel): boolean {
  return kernel.body.some(
    (loop) => loop.op === 'loop' && loop.guard === null && loop.repeat.op === 'const' && loop.repeat.value !== 0,
  );
}

export function product(sizes: readonly (number | string)[]): number {
  return sizes.reduce<number>((total, size) => total * Number(size), 1);
}

function toTriple(sizes: number[], unused: number): Triple {
  return [sizes[0] ?? unused, sizes[1] ?? unused, sizes[2] ?? unused];
}

export function launchedKernel(context: ProjectContext, program: Program, name: string, stepKey: KeyPath): Kernel {
  const key = [...stepKey, 'kernel'];
  const kernel = program.kernels.find((candidate) => candidate.name === name);
  const launchable = program.kernels.filter((other) => !isAutorun(other)).map((other) => other.name);
  if (!kernel) throw context.error(key, unknownName('kernel', name, launchable));
  if (isAutorun(kernel))
    throw context.error(key, `'${name}' is an autorun kernel, which starts by itself; remove this step`);
  return kernel;
}

export function planLaunch(
  context: ProjectContext,
  program: Program,
  buffers: PlannedBuffer[],
  step: LaunchStep,
  key: KeyPath,
): PlannedLaunch {
  const kernel = launchedKernel(context, program, step.kernel, key);
  const sizesOf = (name: 'global' | 'local' | 'offset', least: number): number[] | undefined =>
    step[name] === undefined
      ? undefined
      : [step[name]].flat().map((size, index) => context.integer(size, [...key, name, index], least, ID_LIMIT));
  const [global = [1], local, offset] = [sizesOf('global', 1), sizesOf('local', 1), sizesOf('offset', 0)];

  const launch: PlannedLaunch = {
    kind: 'launch',
    kernel: kernel.name,
    queue: step.queue ?? 0,
    args: matchArguments(context, kernel, step, key).map((matched) => planArgument(context, matched, buffers)),
    dimensions: global.length as 1 | 2 | 3,
    global: toTriple(global, 1),
    local: local ? toTriple(local, 1) : requiredGroupSize(kernel),
    offset: toTriple(offset ?? [], 0),
    background: step.wait === false,
  };
  const fault = findSizeFault(kernel, launch);
  if (fault) throw context.error([...key, fault.key], fault.cause);
  const doubt = findSizeDoubt(kernel, launch);
  if (doubt) context.warn([...key, doubt.key], doubt.cause);
  for (const cause of describeAliasedArguments(kernel, launch.args, buffers)) context.warn([...key, 'args'], cause);
  return launch;
}

/** Launches that can be simulated, but that the hardware built for this kernel is not meant for. */
function findSizeDoubt(kernel: Kernel, { global, local, args }: PlannedLaunch): { key: string; cause: string } | null {
  const { name, attributes } = kernel;
  if (kernelKind(kernel).kind === 'single-work-item' && product(global) > 1) {
    const cause = `'${name}' asks for no work-item id, so aoc builds it for one work-item; here all ${product(global)} run one after another, each doing the same`;
    return { key: 'global', cause };
  }
  for (const [position, { name: parameter, attributes: own }] of kernel.parameters.entries()) {
    const [argument, built] = [args[position], Number(own.local_mem_size?.[0] ?? DEFAULT_LOCAL_ARGUMENT_BYTES)];
    if (argument.kind !== 'local' || argument.bytes <= built) continue;
    const cause = `'${parameter}' is built with ${built} bytes, so a board refuses ${argument.bytes}; raise its local_mem_size`;
    return { key: 'args', cause };
  }
  const unbounded = !attributes.reqd_work_group_size && !attributes.max_work_group_size;
  const tooLarge = unbounded && local !== null && product(local) > LARGEST_DEFAULT_GROUP;
  if (!(tooLarge || (local === null && product(global) > 1)) || !hasBarrier(kernel)) return null;
  if (local === null)
    return { key: 'global', cause: `'${name}' has a barrier, but without 'local' each group has one work-item` };
  const cause = `'${name}' has a barrier and states no work-group size, so a board refuses more than 128 or ${LARGEST_DEFAULT_GROUP} work-items, by version; give it max_work_group_size(${product(local)})`;
  return { key: 'local', cause };
}

function hasBarrier({ body }: Kernel): boolean {
  let found = false;
  forEachStatement(body, ({ op }) => {
    found ||= op === 'barrier';
  });
  return found;
}

function findSizeFault(kernel: Kernel, launch: PlannedLaunch): { key: string; cause: string } | null {
  const { global, local, offset } = launch;
  const show = (sizes: Triple): string => `[${sizes.join(', ')}]`;
  const required = requiredGroupSize(kernel);
  const largest = kernel.attributes.max_work_group_size;

  if (isTask(kernel) && product(global) > 1) {
    const cause = `'${kernel.name}' is declared a task, so it runs as one work-item, not ${product(global)}; remove 'global'`;
    return { key: 'global', cause };
  }
  if (product(global) > ID_LIMIT || global.some((size, axis) => size + offset[axis] > ID_LIMIT)) {
    return { key: 'global', cause: `work-items and their ids are limited to ${ID_LIMIT}` };
  }
  if (offset.some((start, axis) => axis >= launch.dimensions && start !== 0)) {
    return { key: 'offset', cause: "it has more dimensions than 'global'" };
  }
  if (local === null) return null;
  if (required?.some((size, axis) => size !== local[axis])) {
    return {
      key: 'local',
      cause: `${show(local)} differs from the reqd_work_group_size of '${kernel.name}', ${show(required)}`,
    };
  }
  if (largest && !required && product(local) > product(largest)) {
    const cause = `${product(local)} work-items are above the max_work_group_size of '${kernel.name}', ${product(largest)}`;
    return { key: 'local', cause };
  }
  if (global.some((size, axis) => size % local[axis] !== 0)) {
    const group = required ? `the reqd_work_group_size of '${kernel.name}'` : 'the work-group size';
    return { key: 'global', cause: `${show(global)} is not a multiple of ${group}, ${show(local)}` };
  }
  return null;
}
