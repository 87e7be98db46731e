/** Advice on what the host does with buffers: `use-channel`, `host-alignment`, and their banks. */
import { DMA_ALIGNMENT } from '../../device/boards.ts';
import type { PlannedLaunch } from '../../engine/launch-plan.ts';
import type { MemoryObject } from '../../ir/ir.ts';
import { asConstant } from '../../schedule/polynomial.ts';
import type { Lsu } from '../../schedule/schedule.ts';
import { measured, type Advice } from '../advice.ts';
import type { KernelFacts } from '../kernel-facts.ts';
import type { RunFacts } from '../run-facts.ts';
import { counted, names, percent } from '../words.ts';

/** What one kernel does with one of its buffers. */
interface Use {
  facts: KernelFacts;
  object: MemoryObject;
  lsus: Lsu[];
}

function usesOf(facts: KernelFacts): Use[] {
  return facts.kernel.objects
    .filter(({ space, parameter }) => parameter !== null && space !== 'local')
    .map((object) => ({ facts, object, lsus: facts.globalLsus.filter(({ group }) => group.objects.includes(object)) }))
    .filter(({ lsus }) => lsus.length > 0);
}

/** One access that goes through the buffer once, element after element. */
function streams({ facts, lsus }: Use, op: 'load' | 'store'): boolean {
  const [{ group }] = lsus;
  if (lsus.length > 1 || group.op !== op || group.objects.length > 1) return false;
  const { addresses } = facts;
  const { address, loops, bytes } = group;
  if (facts.ndrange) return loops.length === 0 && addresses.strideAcrossWorkItems(address) === bytes;
  const stride = loops.length > 0 ? addresses.strideIn(address, loops.at(-1)!) : null;
  const affine = addresses.opaqueValuesIn(address).every(({ op }) => op === 'argument');
  return (
    stride !== null && asConstant(stride) === bytes && affine && loops.every((loop) => facts.movesWith(address, loop))
  );
}

function handOver(writer: Use, reader: Use, subject: string): Omit<Advice, 'slows'> {
  return {
    code: 'use-channel',
    at: writer.lsus[0].group.at,
    kernel: writer.facts.name,
    message: `'${writer.facts.name}' writes ${subject} in order, and '${reader.facts.name}' reads it in order only after that has finished`,
    suggestion:
      'unless the host needs it too, pass the values through a channel, and launch the two kernels on different queues',
    notes: [{ ...reader.lsus[0].group.at, message: 'it is read here' }],
  };
}

/** Without launches, only a parameter's name and type hint that two kernels get one buffer. */
export function likelyHandOvers(kernels: KernelFacts[]): Advice[] {
  const keyOf = ({ facts, object }: Use): string =>
    `${object.name} ${facts.kernel.parameters[object.parameter!].layout.name}`;
  return [...Map.groupBy(kernels.flatMap(usesOf), keyOf).values()].flatMap((uses) => {
    const [writer, reader] = uses;
    if (uses.length !== 2 || !streams(writer, 'store') || !streams(reader, 'load')) return [];
    const evidence = ['assumed from the two parameters having one name; a profile goes by the launches'];
    return [{ ...handOver(writer, reader, `'${writer.object.name}'`), evidence, slows: true, weigh: () => null }];
  });
}

function usesByBuffer(kernels: KernelFacts[], run: RunFacts): Map<number, (Use & { launch: PlannedLaunch })[]> {
  const usesByKernel = new Map(kernels.map((facts) => [facts.name, usesOf(facts)]));
  const uses = run.launches.flatMap((launch) =>
    (usesByKernel.get(launch.kernel) ?? []).flatMap((use) => {
      const argument = launch.args[use.object.parameter!];
      return argument.kind === 'buffer' ? [{ ...use, launch, buffer: argument.buffer }] : [];
    }),
  );
  return Map.groupBy(uses, ({ buffer }) => buffer);
}

function handOvers(uses: Map<number, (Use & { launch: PlannedLaunch })[]>, run: RunFacts): Advice[] {
  return [...uses].flatMap(([buffer, [writer, reader, ...others]]) => {
    if (!reader || others.length > 0 || writer.facts === reader.facts) return [];
    if (!streams(writer, 'store') || !streams(reader, 'load')) return [];
    const [first, second] = [writer, reader].map(({ facts }) =>
      run.profile.launches.find(({ kernel }) => kernel === facts.name),
    );
    if (!first || !second || second.start < first.end) return [];
    const { name, bytes } = run.plan.buffers[buffer];
    const times = [writer, reader].map(({ facts }) => run.kernelCycles(facts));
    const evidence = [
      `${counted(bytes, 'byte')} go to global memory and come back`,
      `the kernels take ${counted(times[0], 'cycle')} and ${counted(times[1], 'cycle')}, one after the other`,
    ];
    const cycles = Math.min(run.limiting(writer.facts, times[0]), run.limiting(reader.facts, times[1]));
    return [measured({ ...handOver(writer, reader, `the buffer '${name}'`), evidence }, cycles)];
  });
}

function unalignedTransfers(uses: Map<number, Use[]>, run: RunFacts): Advice[] {
  const unaligned = run.steps.flatMap((step) =>
    'hostAlignment' in step && step.hostAlignment % DMA_ALIGNMENT !== 0 ? [step] : [],
  );
  return [...Map.groupBy(unaligned, ({ buffer }) => buffer)].map(([buffer, steps]) => {
    const { name } = run.plan.buffers[buffer];
    const transfers = run.profile.transfers.filter(
      (row) => row.buffer === name && steps.some(({ kind }) => kind === row.direction),
    );
    const cycles = transfers.reduce((total, { start, end }) => total + end - start, 0);
    const advice = {
      code: 'host-alignment' as const,
      at: uses.get(buffer)?.[0].object.at ?? null,
      message: `the host's copy of the buffer '${name}' is aligned to ${counted(steps[0].hostAlignment, 'byte')}, so it is transferred without DMA`,
      suggestion: `allocate it with posix_memalign or _aligned_malloc at ${DMA_ALIGNMENT} bytes, and set "hostAlignment": ${DMA_ALIGNMENT}`,
      evidence: [
        `${counted(transfers.length, 'transfer')} took ${counted(cycles, 'cycle')}, assuming a quarter of DMA's rate`,
      ],
    };
    return measured(advice, 0.75 * cycles);
  });
}

/** Without interleaving, a kernel's buffers may all lie in one bank while others idle. */
function crowdedBank(facts: KernelFacts, run: RunFacts): Advice[] {
  const { banks } = facts.target.board.memory;
  const launch = run.launchesOf(facts).at(0);
  if (facts.target.flags.interleaving || banks < 2 || !launch) return [];
  const loads = usesOf(facts).flatMap(({ object, lsus }) => {
    const argument = launch.args[object.parameter!];
    return argument.kind === 'buffer' ? [{ ...run.plan.buffers[argument.buffer], cycles: run.busCycles(lsus, 1) }] : [];
  });
  const [now, spread] = [Array<number>(banks).fill(0), Array<number>(banks).fill(0)];
  const buffers = [...Map.groupBy(loads, ({ name }) => name).values()].map((same) => ({
    ...same[0],
    cycles: same.reduce((total, { cycles }) => total + cycles, 0),
  }));
  const settings = buffers
    .sort((a, b) => b.cycles - a.cycles)
    .map(({ name, bank, cycles }) => {
      const idlest = spread.indexOf(Math.min(...spread));
      now[(bank ?? 1) - 1] += cycles;
      spread[idlest] += cycles;
      return { kind: 'bank' as const, buffer: name, bank: idlest + 1 };
    });
  const busiest = Math.max(...now);
  if (Math.max(...spread) > 0.8 * busiest || busiest === 0) return [];
  const crowded = now.indexOf(busiest) + 1;
  const label = settings.map(({ buffer, bank }) => `'${buffer}' in bank ${bank}`).join(', ');
  const advice = {
    code: 'inefficient-access' as const,
    at: facts.kernel.at,
    kernel: facts.name,
    message: `${names(buffers.filter(({ bank }) => (bank ?? 1) === crowded))} share bank ${crowded} of global memory, while another bank has less to do`,
    suggestion: `put ${label}`,
    evidence: [
      `bank ${crowded} is busy in ${percent(Math.min(1, busiest / run.kernelCycles(facts)))} of the kernel's cycles`,
    ],
    trial: { label, settings },
  };
  return [measured(advice, Math.min(busiest - Math.max(...spread), run.stallCycles(facts, facts.globalLsus)))];
}

export function bufferAdvice(kernels: KernelFacts[], run: RunFacts): Advice[] {
  const uses = usesByBuffer(kernels, run);
  return [
    ...handOvers(uses, run),
    ...unalignedTransfers(uses, run),
    ...kernels.flatMap((facts) => crowdedBank(facts, run)),
  ];
}
