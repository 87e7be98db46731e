/** What `analyze` reports: the schedule as rows. */
import type { Target } from '../device/target.ts';
import { hasErrors, type Finding } from '../diagnostics/finding.ts';
import { totalArea } from '../schedule/area.ts';
import { declaredBytesOf } from '../schedule/memory-attributes.ts';
// prettier-ignore
import { blocksOf, latencyOf, regionsOf, unitName, type Design, type KernelSchedule, type Lsu, type RegionSchedule } from '../schedule/schedule.ts';
import { staticHazards } from '../hazards/static-hazards.ts';
import { areaRows } from './area-rows.ts';
import type { Analysis, ChannelRow, KernelRow, LoopRow, LsuRow, MemoryRow, Profile } from './report.ts';
import { scheduleSteps } from './schedule-steps.ts';

/** A `printf` stores its arguments to a buffer in global memory, in records of this width. */
const PRINT_LSU = { kind: 'burst-coalesced', widthBits: 256, latency: 2, stallFree: false };

/** The copies of a replicated autorun kernel are reported as one: the first of those with the most loops. */
export function copiesOfKernels(design: Design): KernelSchedule[][] {
  return [...Map.groupBy(design.kernels, ({ kernel }) => kernel.name).values()].map((copies) =>
    copies.sort((a, b) => loopsOf(b).length - loopsOf(a).length),
  );
}

function kernelRow(copies: KernelSchedule[]): KernelRow {
  const { kernel, kind, reason, autorun, computeUnits, simd, groupsInFlight } = copies[0];
  return {
    name: kernel.name,
    file: kernel.at.file,
    line: kernel.at.line,
    kind,
    reason,
    autorun,
    computeUnits: computeUnits * copies.length,
    simd,
    groupsInFlight,
    area: totalArea(copies.flatMap(({ area }) => area)),
  };
}

/** In the order of their rows, which those of the coalesced and the fully unrolled loops follow. */
export function loopsOf(schedule: KernelSchedule): RegionSchedule[] {
  return regionsOf(schedule.body).slice(1);
}

function keptLoopRow({ kernel, kind }: KernelSchedule, region: RegionSchedule): LoopRow {
  const { loop, pipelined, ii, limit, serialRegions, speculated, interleaving } = region;
  const { file, line } = (loop ?? kernel).at;
  // An NDRange loop overlaps work-items, never the iterations of one.
  const overlaps = pipelined && kind === 'single-work-item';
  return {
    kernel: kernel.name,
    file,
    line,
    pipelined: overlaps,
    ii: overlaps ? ii : null,
    latency: latencyOf(region),
    unroll: loop && loop.unrollFactor > 1 ? loop.unrollFactor : null,
    cause: kind === 'ndrange' ? 'ndrange' : (limit?.cause ?? null),
    variable: limit?.variable ?? null,
    reason: limit?.reason ?? null,
    recurrence: (limit?.path ?? []).map(({ at, operation, cycles }) => ({
      file: at.file,
      line: at.line,
      operation,
      cycles,
    })),
    serialRegions: distinctBy(serialRegions, ({ variable, reason }) => variable ?? reason).map(
      ({ at, variable, reason }) => ({ file: at.file, line: at.line, variable, reason }),
    ),
    steps: scheduleSteps(region),
    speculatedIterations: speculated,
    interleaving,
    automatic: false,
  };
}

/** The inner loops that `loop_coalesce` has merged into a region share its figures. */
function coalescedRows(schedule: KernelSchedule, region: RegionSchedule): LoopRow[] {
  return (region.loop?.nest?.slice(1) ?? []).map(({ at, unrollFactor }) => {
    const whole = keptLoopRow(schedule, region);
    return {
      ...whole,
      file: at.file,
      line: at.line,
      unroll: unrollFactor > 1 ? unrollFactor : null,
      cause: 'coalesced',
      variable: null,
      reason: `it is coalesced with the loop at line ${whole.line}`,
      recurrence: [],
    };
  });
}

function loopRows(copies: KernelSchedule[]): LoopRow[] {
  const [schedule] = copies;
  const everyUnrolled = copies.flatMap(({ kernel }) => kernel.unrolled);
  const unrolled = distinctBy(everyUnrolled, ({ at }) => `${at.file}:${at.line}`).map(({ at, automatic }): LoopRow => {
    return {
      kernel: schedule.kernel.name,
      file: at.file,
      line: at.line,
      pipelined: false,
      ii: null,
      latency: null,
      unroll: 'full',
      cause: null,
      variable: null,
      reason: null,
      recurrence: [],
      serialRegions: [],
      speculatedIterations: 0,
      interleaving: 1,
      automatic,
    };
  });
  const coalesced = loopsOf(schedule).flatMap((region) => coalescedRows(schedule, region));
  return [...loopsOf(schedule).map((region) => keptLoopRow(schedule, region)), ...coalesced, ...unrolled];
}

function lsuRow(kernel: string, { group, kind, modifiers, widthBits, latency, stallFree }: Lsu): LsuRow {
  return {
    kernel,
    file: group.at.file,
    line: group.at.line,
    op: group.op === 'store' ? 'store' : 'load',
    space: group.global ? 'global' : 'local',
    target: group.objects.map(({ name }) => name).join(', '),
    kind,
    modifiers,
    widthBits,
    latency,
    stallFree,
  };
}

function printRows({ kernel, body }: KernelSchedule): LsuRow[] {
  return blocksOf(body)
    .flatMap(({ instructions }) => instructions.filter(({ op }) => op === 'printf'))
    .map(({ at: { file, line } }) => {
      return {
        kernel: kernel.name,
        file,
        line,
        op: 'store',
        space: 'global',
        target: 'printf buffer',
        modifiers: [],
        ...PRINT_LSU,
      };
    });
}

function memoryRows({ kernel, rams, lsus }: KernelSchedule): MemoryRow[] {
  const lsusOf = Map.groupBy(lsus, ({ ram }) => ram);
  return rams.flatMap((ram) => {
    const { objects, banks, replicates, pump, elementBytes, bytes, stallFree, bankBytes, bankBits, privateCopies } =
      ram;
    const operations = (lsusOf.get(ram) ?? []).map(({ group }) => group.op);
    return objects.map((object) => ({
      kernel: kernel.name,
      name: object.name,
      banks,
      replicates,
      pump,
      elementBytes,
      bytes,
      stallFree,
      file: object.at.file,
      line: object.at.line,
      declaredBytes: declaredBytesOf(object),
      bankBytes,
      bankBits,
      loads: operations.filter((op) => op !== 'store').length,
      stores: operations.filter((op) => op !== 'load').length,
      ports: 2 * pump * replicates,
      privateCopies,
      sharedWith: objects.filter((other) => other !== object).map(({ name }) => name),
    }));
  });
}

function channelRows(design: Design): ChannelRow[] {
  return design.channels.map(({ channel, declaredDepth, depth, writer, reader }) => ({
    name: channel.name,
    declaredDepth,
    depth,
    elementBytes: channel.elementBytes,
    writer: writer && unitName(writer.kernel),
    reader: reader && unitName(reader.kernel),
  }));
}

function distinctBy<Item>(items: Item[], keyOf: (item: Item) => string): Item[] {
  return [...Map.groupBy(items, keyOf).values()].map(([first]) => first);
}

export function analysisOf(design: Design, earlierFindings: Finding[]): Analysis {
  const { target } = design;
  const copies = copiesOfKernels(design);
  const kernels = copies.map(([first]) => first);
  const { findings: areaFindings, ...areas } = areaRows(design);
  // Copies of a kernel, and of an unrolled loop's body, raise the same finding many times.
  const findings = distinctBy(
    [...earlierFindings, ...design.findings, ...staticHazards(design), ...areaFindings],
    ({ code, file, line, column, message }) => [code, file, line, column, message].join('\n'),
  );
  return {
    status: hasErrors(findings) ? 'error' : 'ok',
    board: target.board.id,
    sdk: target.sdk,
    kernels: copies.map(kernelRow),
    loops: copies.flatMap(loopRows),
    // A profile finds the counts of an LSU by its position, so the rows that have none come last.
    lsus: [
      ...kernels.flatMap(({ kernel, lsus }) => lsus.map((lsu) => lsuRow(kernel.name, lsu))),
      ...kernels.flatMap(printRows),
    ],
    memories: kernels.flatMap(memoryRows),
    channels: channelRows(design),
    ...areas,
    findings,
  };
}

export function failedAnalysis(target: Target | null, findings: Finding[]): Analysis {
  const names = { board: target?.board.id ?? '', sdk: target?.sdk ?? '' };
  return {
    status: 'error',
    ...names,
    kernels: [],
    loops: [],
    lsus: [],
    memories: [],
    channels: [],
    area: totalArea([]),
    areaByLine: [],
    boardArea: target?.board.resources ?? totalArea([]),
    findings,
  };
}

export function failedProfile(analysis: Analysis): Profile {
  return {
    ...analysis,
    status: 'error',
    cycles: 0,
    fmaxMHz: 0,
    seconds: 0,
    kernels: analysis.kernels.map((row) => ({
      ...row,
      runningCycles: 0,
      time: { working: 0, input: 0, output: 0, memory: 0, barrier: 0, dependence: 0 },
      criticalCycles: 0,
    })),
    launches: [],
    transfers: [],
    loops: analysis.loops.map((row) => ({
      ...row,
      iterations: 0,
      dynamicII: null,
      stallCycles: {},
      criticalCycles: 0,
    })),
    lsus: analysis.lsus.map((row) => ({
      ...row,
      stallPercent: null,
      occupancyPercent: null,
      efficiencyPercent: null,
      gbPerS: null,
      activityPercent: null,
      accesses: null,
      stallCycles: null,
      burstSize: null,
      cacheHitPercent: null,
      criticalCycles: 0,
    })),
    channels: analysis.channels.map((row) => ({
      ...row,
      writes: 0,
      reads: 0,
      maxFill: 0,
      writeStallCycles: 0,
      readStallCycles: 0,
      criticalCycles: 0,
    })),
    channelCalls: [],
    memory: { bytesRead: 0, bytesWritten: 0, gbPerS: 0, peakGbPerS: 0, maxBurstWords: 0 },
    bottleneck: null,
    criticalPath: null,
    checked: false,
    assumed: [],
    printed: [],
    valuesReliable: true,
  };
}
