/** The counters of Intel's profiler. Percentages are shares of the cycles in which the kernel ran. */
import type { ChannelPort } from '../engine/channels/channel-port.ts';
import type { Machine } from '../engine/machine.ts';
import type { AccessPort } from '../engine/memory/access-port.ts';
import type { Point } from '../engine/pipeline/point.ts';
import type { Unit } from '../engine/unit.ts';
import type { KernelSchedule } from '../schedule/schedule.ts';
import type { ChannelCallRow, ProfiledLsuRow } from './report.ts';

export function rounded(value: number): number {
  return Number(value.toPrecision(4));
}

function percent(part: number, whole: number): number {
  return whole > 0 ? rounded(Math.min(100, (100 * part) / whole)) : 0;
}

export function sum<Item>(items: Item[], count: (item: Item) => number): number {
  return items.reduce((total, item) => total + count(item), 0);
}

function validPasses({ recorder, entry }: Point): number {
  return Math.max(0, recorder.total - entry.recorder.bubbles);
}

/** `window`: the cycles in which the kernel ran. */
export function lsuCounts(machine: Machine, schedule: KernelSchedule, window: number): Partial<ProfiledLsuRow>[] {
  const ports = machine.units.flatMap(({ map, accessPorts }) => (map.schedule === schedule ? accessPorts : []));
  const sitesOf = Map.groupBy(ports, ({ lsu }) => lsu);
  return schedule.lsus.map((lsu) => {
    const sites = sitesOf.get(lsu);
    if (!sites || window === 0) return {};
    const total = (count: (port: AccessPort) => number): number => sum(sites, count);
    const cycles = window * sites.length;
    const accesses = total((port) => port.accesses.value);
    const stallCycles = total((port) => port.stallCycles.value);
    const words = total(({ model }) => model.stream?.words.value ?? 0);
    const hits = total(({ model }) => model.cacheHits ?? 0);
    const moved = words * machine.board.memory.wordBytes;
    return {
      accesses,
      stallCycles,
      stallPercent: percent(stallCycles, cycles),
      occupancyPercent: percent(
        Math.max(
          accesses,
          total(({ point }) => validPasses(point)),
        ),
        cycles,
      ),
      activityPercent: percent(accesses, cycles),
      efficiencyPercent:
        moved > 0
          ? percent(
              total(({ usefulBytes }) => usefulBytes),
              moved,
            )
          : null,
      gbPerS: lsu.group.global ? rounded((moved * machine.design.target.fmaxMHz) / window / 1000) : null,
      burstSize: words > 0 ? rounded(words / total(({ model }) => model.stream?.bursts.value ?? 0)) : null,
      cacheHitPercent: typeof sites[0].model.cacheHits === 'number' ? percent(hits, hits + words) : null,
    };
  });
}

export function transfersOf({ end, transfers }: ChannelPort): number {
  return end.ports.length > 1 ? transfers.value : end.transfers.total;
}

function stallsOf(port: ChannelPort, runEnd: number): number {
  const { end, blocking, stallCycles } = port;
  if (end.ports.length === 1) return end.transfers.stallsByCause.get(0) ?? 0;
  return stallCycles.value + (blocking && end.waitingPort === port ? Math.max(0, runEnd - end.readyAt.value) : 0);
}

/** `units` are the copies of one kernel. */
export function channelCallRows({ design }: Machine, units: Unit[], window: number, runEnd: number): ChannelCallRow[] {
  const byCall = Map.groupBy(
    units.flatMap(({ channelPorts }) => channelPorts),
    ({ call }) => call,
  );
  return [...byCall].map(([{ at, channel, op, blocking }, ports]) => {
    const cycles = window * ports.length;
    const transfers = sum(ports, transfersOf);
    const stallCycles = sum(ports, (port) => stallsOf(port, runEnd));
    return {
      kernel: units[0].map.schedule.kernel.name,
      file: at.file,
      line: at.line,
      channel: channel.name,
      op: op === 'channel-read' ? 'read' : 'write',
      blocking,
      transfers,
      failures: sum(ports, ({ refusals }) => refusals.value),
      stallCycles,
      stallPercent: percent(stallCycles, cycles),
      occupancyPercent: percent(
        Math.max(
          transfers,
          sum(ports, ({ point }) => validPasses(point)),
        ),
        cycles,
      ),
      activityPercent: percent(transfers, cycles),
      gbPerS: window > 0 ? rounded((transfers * channel.elementBytes * design.target.fmaxMHz) / window / 1000) : 0,
    };
  });
}
