/** What the plan's launches ask of each kernel. */
import { alignUp } from '../codegen/frame.ts';
import type { UnitNeeds } from '../codegen/memory-map.ts';
import { FatalFinding, findingAt } from '../diagnostics/finding.ts';
import { requiredGroupSize } from '../schedule/kernel-kind.ts';
import { blocksOf, type KernelSchedule } from '../schedule/schedule.ts';
import type { PlannedLaunch, PlannedStep } from './launch-plan.ts';
import { kernelCapacity, type GroupSizes } from './pipeline/capacities.ts';
import { shapeOf, type LaunchShape } from './pipeline/launch.ts';
import { MOST_FRAMES } from './pipeline/token.ts';
import { LOCAL_ARGUMENT_ALIGNMENT } from './values/runtime.ts';

export interface KernelDemand extends UnitNeeds {
  sizes: GroupSizes;
  shapes: Map<PlannedLaunch, LaunchShape>;
}

export function launchesIn(steps: PlannedStep[]): PlannedLaunch[] {
  return steps.flatMap((step) => (step.kind === 'launch' ? [step] : 'steps' in step ? launchesIn(step.steps) : []));
}

function autorunLaunch({ kernel }: KernelSchedule): PlannedLaunch {
  const size = requiredGroupSize(kernel) ?? [1, 1, 1];
  return {
    kind: 'launch',
    kernel: kernel.name,
    queue: -1,
    args: [],
    dimensions: 3,
    global: size,
    local: size,
    offset: [0, 0, 0],
    background: true,
  };
}

function ignoresGroups({ body, groupsInFlight }: KernelSchedule): boolean {
  const queries = blocksOf(body).flatMap(({ instructions }) =>
    instructions.flatMap((item) => (item.op === 'work-item' ? [item.query] : [])),
  );
  return groupsInFlight === null && queries.every((query) => query.startsWith('global') || query === 'dimensions');
}

/** The value code leaves out the bounds checks that the required size makes needless. */
function checkGroupSize({ kernel }: KernelSchedule, { local, global }: PlannedLaunch): void {
  if (!requiredGroupSize(kernel)?.some((size, dimension) => (local ?? global)[dimension] > size)) return;
  const message = `'${kernel.name}' is launched with larger work-groups than its reqd_work_group_size`;
  throw new FatalFinding(findingAt(kernel.at, 'error', 'limit', message));
}

/** Null for a kernel that never runs. */
export function demandOn(schedule: KernelSchedule, planned: PlannedLaunch[]): KernelDemand | null {
  const launches = schedule.autorun
    ? [autorunLaunch(schedule)]
    : planned.filter(({ kernel }) => kernel === schedule.kernel.name);
  if (launches.length === 0) return null;
  for (const launch of launches) checkGroupSize(schedule, launch);
  const ndrange = schedule.kind === 'ndrange';
  const oneGroup = ignoresGroups(schedule) && schedule.computeUnits === 1;
  const shapes = new Map(launches.map((launch) => [launch, shapeOf(launch, schedule.simd, oneGroup)]));
  const most = (measure: (shape: LaunchShape, launch: PlannedLaunch) => number): number => {
    return [...shapes].reduce((greatest, [launch, shape]) => Math.max(greatest, measure(shape, launch)), 0);
  };
  const sizes = { groupTokens: most(({ groupTokens }) => groupTokens), groupsInFlight: schedule.groupsInFlight ?? 1 };
  const frameCount = ndrange
    ? Math.min(
        kernelCapacity(schedule.body, sizes),
        most(({ groups, groupTokens }) => groups * groupTokens),
      )
    : 1;
  if (frameCount > MOST_FRAMES) {
    const message = `'${schedule.kernel.name}' would have ${frameCount} work-items in flight, above the limit of ${MOST_FRAMES}; give its launch a smaller "local" size`;
    throw new FatalFinding(findingAt(schedule.kernel.at, 'error', 'limit', message));
  }
  const localArgumentBytes = most((_, { args }) => {
    return args.reduce(
      (bytes, argument) => bytes + (argument.kind === 'local' ? alignUp(argument.bytes, LOCAL_ARGUMENT_ALIGNMENT) : 0),
      0,
    );
  });
  return { schedule, frameCount, localArgumentBytes, sizes, shapes };
}
