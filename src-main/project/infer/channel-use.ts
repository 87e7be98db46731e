import type { Kernel } from '../../../src-sim/ir/ir.ts';
import { forEachStatement } from '../../../src-sim/ir/walk.ts';

export interface ChannelUse {
  /** Channel ids. */
  reads: Set<number>;
  writes: Set<number>;
}

export { forEachStatement };

const known = new WeakMap<Kernel, ChannelUse>();

export function channelUse(kernel: Kernel): ChannelUse {
  const cached = known.get(kernel);
  if (cached) return cached;
  const use: ChannelUse = { reads: new Set(), writes: new Set() };
  forEachStatement(kernel.body, (statement) => {
    if (statement.op === 'channel-read') use.reads.add(statement.channel.id);
    if (statement.op === 'channel-write') use.writes.add(statement.channel.id);
  });
  known.set(kernel, use);
  return use;
}

/** Kernels that channels link, directly or through others. Each set keeps the source's order. */
export function linkedSets(kernels: Kernel[]): Kernel[][] {
  const channelsOf = (kernel: Kernel): number[] => [...channelUse(kernel).reads, ...channelUse(kernel).writes];
  const users = Map.groupBy(
    kernels.flatMap((kernel) => channelsOf(kernel).map((channel) => ({ kernel, channel }))),
    ({ channel }) => channel,
  );
  const placed = new Set<Kernel>();
  return kernels.flatMap((first) => {
    if (placed.has(first)) return [];
    const members = new Set([first]);
    for (const member of members) {
      placed.add(member);
      for (const channel of channelsOf(member)) for (const { kernel } of users.get(channel) ?? []) members.add(kernel);
    }
    return [kernels.filter((kernel) => members.has(kernel))];
  });
}
