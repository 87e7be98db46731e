/** The boards that we know. docs/model.md says where each figure comes from. */
import type { Area } from '../report/report.ts';
import type { FamilyName } from './families.ts';

/** The runtime moves a host buffer by DMA only if its address is a multiple of this. */
export const DMA_ALIGNMENT = 64;

export interface BoardMemory {
  banks: number;
  /** Of all banks together. */
  peakGbPerS: number;
  /** The width of a bank's port: every request moves whole words. */
  wordBytes: number;
  maxBurstWords: number;
  interleaveBytes: number;
  /** From a load's request to its data, on an idle bus. */
  latencyNs: number;
  /** Bus time lost before every burst: some in the controller, some in the kernel's clock domain. */
  burstGapNs: number;
  burstGapCycles: number;
  /** Lost besides before one that goes to another DRAM row. */
  rowMissNs: number;
  /** What a write that goes to another row loses on top of that. */
  writeRecoveryNs: number;
  /** Bus time lost in turning from reading to writing and back. */
  turnaroundNs: number;
  /** The DRAM is refreshed every 7.8 µs, and answers nothing for this long. */
  refreshNs: number;
  /** Kernel cycles that a write burst holds the ring interconnect beyond its words. */
  ringBurstCycles: number;
}

export interface Board {
  id: string;
  name: string;
  aliases: string[];
  family: FamilyName;
  /** The newest aoc that supports it. */
  newestSdk: string;
  memory: BoardMemory;
  resources: Area;
  launchOverheadUs: number;
  hostGbPerS: number;
}

const DDR = {
  wordBytes: 64,
  maxBurstWords: 16,
  interleaveBytes: 1024,
  latencyNs: 400,
  burstGapNs: 0,
  burstGapCycles: 0,
  rowMissNs: 3,
  writeRecoveryNs: 11,
  turnaroundNs: 30,
  refreshNs: 350,
  ringBurstCycles: 0.8,
};
const STRATIX_10_DDR = { ...DDR, banks: 4, peakGbPerS: 76.8, rowMissNs: 0, writeRecoveryNs: 0, ringBurstCycles: 2.6 };
const SOC_DDR: BoardMemory = { ...DDR, banks: 1, peakGbPerS: 3.2, wordBytes: 32 };

const ARRIA_10_GX_1150: Area = { alms: 427_200, rams: 2713, dsps: 1518 };
const STRATIX_10_2800: Area = { alms: 933_120, rams: 11_721, dsps: 5760 };

export const BOARDS: readonly Board[] = [
  {
    id: 'a10gx',
    name: 'Arria 10 GX development kit',
    aliases: ['a10_ref', 'a10gx_hostpipe', 'a10gx_es3'],
    family: 'Arria 10',
    newestSdk: '22.4',
    memory: { ...DDR, banks: 1, peakGbPerS: 19.2 },
    resources: ARRIA_10_GX_1150,
    launchOverheadUs: 20,
    hostGbPerS: 6.3,
  },
  {
    id: 'pac_a10',
    name: 'Intel PAC with Arria 10 GX',
    aliases: ['intel_a10gx_pac', 'dcp_a10'],
    family: 'Arria 10',
    newestSdk: '19.4',
    memory: { ...DDR, banks: 2, peakGbPerS: 34.133 },
    resources: ARRIA_10_GX_1150,
    launchOverheadUs: 20,
    hostGbPerS: 6.3,
  },
  {
    id: 'p385a',
    name: 'Nallatech 385A',
    aliases: ['p385a_sch_ax115', 'p385a_min_ax115', 'p385a_mac_ax115', '385a'],
    family: 'Arria 10',
    newestSdk: '19.4',
    memory: { ...DDR, banks: 2, peakGbPerS: 34.133 },
    resources: ARRIA_10_GX_1150,
    launchOverheadUs: 20,
    hostGbPerS: 6.3,
  },
  {
    id: 'p520_max_sg280l',
    name: 'BittWare 520N',
    aliases: ['p520_hpc_sg280l', 'p520_max_sg280h', 'p520', '520n'],
    family: 'Stratix 10',
    newestSdk: '20.4',
    memory: { ...STRATIX_10_DDR, burstGapCycles: 2.5 },
    resources: STRATIX_10_2800,
    launchOverheadUs: 15,
    hostGbPerS: 6.3,
  },
  {
    id: 'pac_s10_dc',
    name: 'Intel PAC D5005',
    aliases: ['pac_s10', 'intel_s10sx_pac', 'd5005'],
    family: 'Stratix 10',
    newestSdk: '22.4',
    memory: { ...STRATIX_10_DDR, interleaveBytes: 4096, burstGapNs: 15 },
    resources: STRATIX_10_2800,
    launchOverheadUs: 15,
    hostGbPerS: 8.9,
  },
  {
    id: 'de5net_a7',
    name: 'Terasic DE5-Net',
    aliases: ['de5net', 'de5_net'],
    family: 'Stratix V',
    newestSdk: '18.1',
    memory: {
      ...DDR,
      banks: 2,
      peakGbPerS: 25.6,
      latencyNs: 240,
      rowMissNs: 5,
      writeRecoveryNs: 3,
      refreshNs: 260,
      ringBurstCycles: 0.3,
    },
    resources: { alms: 234_720, rams: 2560, dsps: 256 },
    launchOverheadUs: 30,
    hostGbPerS: 3,
  },
  {
    id: 'de1soc',
    name: 'Terasic DE1-SoC',
    aliases: ['de1soc_sharedonly', 'de1soc_sharedonly_vga', 'de1_soc'],
    family: 'Cyclone V',
    newestSdk: '18.1',
    memory: SOC_DDR,
    resources: { alms: 32_070, rams: 397, dsps: 87 },
    launchOverheadUs: 100,
    hostGbPerS: 0.4,
  },
  {
    id: 'de10_nano',
    name: 'Terasic DE10-Nano',
    aliases: ['de10_nano_sharedonly', 'de10_nano_sharedonly_hdmi', 'de10nano'],
    family: 'Cyclone V',
    newestSdk: '18.1',
    memory: SOC_DDR,
    resources: { alms: 41_910, rams: 553, dsps: 112 },
    launchOverheadUs: 100,
    hostGbPerS: 0.4,
  },
];

export const DEFAULT_BOARD = 'a10gx';

export function findBoard(nameOrAlias: string): Board | undefined {
  // aoc also takes `package:board`.
  const wanted = nameOrAlias.toLowerCase().replace(/^.*:/, '').replaceAll('-', '_');
  return BOARDS.find((board) => board.id === wanted || board.aliases.includes(wanted));
}
