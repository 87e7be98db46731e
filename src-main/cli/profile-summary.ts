import type { LaunchRow, Profile, ProfiledKernelRow, ProfiledLoopRow, RunStatus } from '../../src-sim/report/report.ts';
import { duration, grouped } from '../../src-sim/wording.ts';
import { accessName, areaLine, assumptionLines, globalAccesses, titleLine } from './analysis-summary.ts';
import { printable, style } from './output.ts';
import { fixed, heading, place, section, type Cell } from './text-layout.ts';

const ENDINGS: Record<RunStatus, string> = {
  completed: 'Completed in',
  deadlock: 'Deadlocked after',
  limit: 'Reached the limit after',
  fault: 'Stopped by a fault after',
  cancelled: 'Cancelled after',
  error: 'Failed after',
};

export function profileSummary(design: string, profile: Profile): string[][] {
  const { loops, lsus, channels, transfers } = profile;
  return [
    printedLines(profile),
    [titleLine(design, profile), ...verdictLines(profile)],
    section(
      heading('Kernels', 'simulated cycles'),
      ['kernel', 'queue', 'launches', 'first start', 'last end', 'state'],
      launchRows(profile.launches),
    ),
    section(
      heading('Time', "simulated; % of each kernel's running time, and of the run for the critical path"),
      ['kernel', 'working', 'input', 'output', 'memory', 'barrier', 'dependence', 'critical path'],
      profile.kernels.filter((row) => row.runningCycles > 0).map((row) => timeRow(row, profile)),
    ),
    section(
      heading('Host transfers', 'simulated cycles'),
      ['buffer', 'direction', 'queue', 'start', 'end'],
      transfers.map((row) => [row.buffer, row.direction, row.queue, row.start, row.end]),
    ),
    section(
      heading('Loops', 'II is predicted, the rest simulated'),
      ['kernel', 'at', 'II', 'dynamic II', 'iterations', 'stalled cycles'],
      loops.filter((row) => row.unroll !== 'full').map(loopRow),
    ),
    section(
      heading('Channels', 'simulated'),
      ['channel', 'depth', 'max fill', 'writes', 'reads', 'write stalls', 'read stalls', 'lack of room costs'],
      channels.map((row) => {
        const stalls = [row.writeStallCycles, row.readStallCycles, profile.criticalPath && row.criticalCycles];
        return [row.name, row.depth, row.maxFill, row.writes, row.reads, ...stalls];
      }),
    ),
    section(
      heading('Global memory accesses', 'simulated'),
      ['kernel', 'at', 'access', 'GB/s', 'stall %', 'occupancy %', 'efficiency %', 'burst', 'cache hit %'],
      globalAccesses(lsus).map((row) => {
        const figures = [
          row.stallPercent,
          row.occupancyPercent,
          row.efficiencyPercent,
          row.burstSize,
          row.cacheHitPercent,
        ];
        return [
          row.kernel,
          place(row),
          accessName(row),
          fixed(row.gbPerS, 2),
          ...figures.map((figure) => fixed(figure, 1)),
        ];
      }),
    ),
    [memoryLine(profile), areaLine(profile.area)],
    assumptionLines(profile.assumed),
  ];
}

function verdictLines(profile: Profile): string[] {
  const { status, cycles, seconds, fmaxMHz, bottleneck, assumed, valuesReliable, accuracy } = profile;
  const ending = style.bold(`${ENDINGS[status]} ${grouped(cycles)} simulated cycles`);
  const lines = bottleneck ? [printable(bottleneck.message)] : [];
  lines.push(`${ending}: ${duration(seconds)} if the kernel clock is ${fmaxMHz} MHz.`);
  if (accuracy && status === 'completed')
    lines.push(style.dim(accuracy.clock.message), style.dim(printable(accuracy.message)));
  // That line has already said that the time hangs on the clock.
  if (assumed.some(({ key }) => key !== 'fmaxMHz'))
    lines.push(style.yellow('These figures rest on guessed inputs, listed under Assumed.'));
  if (!valuesReliable) lines.push(style.yellow('Values are unreliable: a function without a body gave zeros.'));
  return lines;
}

function printedLines({ printed }: Profile): string[] {
  if (printed.length === 0) return [];
  const width = grouped(printed.reduce((last, { cycle }) => Math.max(last, cycle), 0)).length;
  const lines = [heading('Printed', 'at simulated cycles')];
  for (const { cycle, kernel, text } of printed) {
    const prefix = style.dim(`  ${grouped(cycle).padStart(width)}  ${printable(kernel)}`);
    const ownLines = text.split(/\r?\n/);
    if (text.endsWith('\n')) ownLines.pop();
    for (const line of ownLines) lines.push(`${prefix}  ${printable(line)}`);
  }
  return lines;
}

function launchRows(launches: LaunchRow[]): Cell[][] {
  return [...Map.groupBy(launches, ({ kernel, queue }) => `${kernel} ${queue}`).values()].map((group) => {
    const [{ kernel, queue, start }, { end, finished }] = [group[0], group[group.length - 1]];
    return [kernel, queue, group.length, start, end, finished ? 'finished' : 'unfinished'];
  });
}

function timeRow({ name, time, runningCycles, criticalCycles }: ProfiledKernelRow, profile: Profile): Cell[] {
  const shares = [time.working, time.input, time.output, time.memory, time.barrier, time.dependence];
  const critical = profile.criticalPath && fixed((100 * criticalCycles) / profile.cycles, 0);
  return [name, ...shares.map((cycles) => fixed((100 * cycles) / runningCycles, 0)), critical];
}

function loopRow(row: ProfiledLoopRow): Cell[] {
  const stalls = Object.entries(row.stallCycles).filter(([, cycles]) => cycles > 0);
  const byCause = stalls.toSorted(([, a], [, b]) => b - a).map(([kind, cycles]) => `${grouped(cycles)} ${kind}`);
  const dynamicII = fixed(row.dynamicII, Number.isInteger(row.dynamicII) ? 0 : 1);
  return [row.kernel, place(row), row.ii, dynamicII, row.iterations, byCause.join(', ') || 'none'];
}

function memoryLine({ memory }: Profile): string {
  const moved = `${grouped(memory.bytesRead)} bytes read, ${grouped(memory.bytesWritten)} written`;
  const rate = `${memory.gbPerS.toFixed(2)} GB/s of the board's ${memory.peakGbPerS.toFixed(1)}`;
  return `${heading('Memory', 'simulated')}: ${moved}; ${rate}`;
}
