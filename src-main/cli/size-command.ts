import type { SizingReport } from '../api/types.ts';
import { runTask } from '../worker/run-task.ts';
import { grouped } from '../../src-sim/wording.ts';
import { assumptionLines } from './analysis-summary.ts';
import { designRequest, type SharedOptions } from './options.ts';
import { EXIT, printable, printBlocks, printFindings, printJson } from './output.ts';
import { heading, table } from './text-layout.ts';

function verdict({ status, channels, cycles }: SizingReport): string {
  if (channels.length === 0) return 'The design has no channels.';
  if (cycles.leastForFullSpeed === null || cycles.leastToComplete === null)
    return `No depths were found that let the run complete: with deep channels it ${status === 'deadlock' ? 'still hangs' : 'reaches the cycle limit'}.`;
  const declared = cycles.declared === null ? 'does not complete' : `takes ${grouped(cycles.declared)} cycles`;
  return `As declared the run ${declared}; at full speed it takes ${grouped(cycles.leastForFullSpeed)} cycles, and with the least depths that complete ${grouped(cycles.leastToComplete)}.`;
}

function summary(report: SizingReport): string[][] {
  const { design, channels, simulations, assumed } = report;
  const rows = channels.map((row) => [row.name, row.declaredDepth, row.leastToComplete, row.leastForFullSpeed]);
  const lines = table(['channel', 'declared', 'least to complete', 'least for full speed'], rows);
  const title = heading(
    'Depths',
    `from ${grouped(simulations)} simulations of this input; each column holds as a whole`,
  );
  return [
    [printable(design), verdict(report)],
    rows.length > 0 ? [title, ...lines.map((line) => `  ${line}`)] : [],
    assumptionLines(assumed),
  ];
}

export async function sizeCommand(target: string, options: SharedOptions, signal: AbortSignal): Promise<number> {
  const report = await runTask('size', designRequest(target, options), { signal });
  if (options.json) {
    printJson(report);
  } else {
    if (report.status !== 'error') printBlocks(summary(report));
    printFindings(report.findings);
  }
  return report.status === 'completed' ? EXIT.done : EXIT.design;
}
