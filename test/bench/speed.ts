/** Work per second beside Oclgrind and PoCL, as whole processes. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inScratchFolder, median, rounded, runOclgrind, runPocl, runStallscope } from './tools.ts';
import { WORKLOADS } from './workloads.ts';

const ROUNDS = 5;
const TOOLS = { stallscope: runStallscope, oclgrind: runOclgrind, pocl: runPocl };

/** The tools take turns, so that a slow minute of the machine falls on them all. */
function ratesOf({ source, edit = (text) => text, sizes, at }) {
  const rates = Object.fromEntries(Object.keys(sizes).map((tool) => [tool, []]));
  inScratchFolder((folder) => {
    const copy = join(folder, 'kernel.cl');
    writeFileSync(copy, edit(readFileSync(source, 'utf8')));
    for (let round = 0; round < ROUNDS; round++) {
      for (const [tool, size] of Object.entries(sizes))
        rates[tool].push(at(size).work / TOOLS[tool](copy, at(size), folder) / 1e6);
    }
  });
  return rates;
}

export function benchSpeed(wanted) {
  console.log(`Millions a second, median of ${ROUNDS} runs`);
  const rows = {};
  const ratios = [];
  for (const workload of WORKLOADS.filter(({ name }) => name.includes(wanted))) {
    const { stallscope, oclgrind, pocl } = ratesOf(workload);
    if (oclgrind) ratios.push(median(stallscope) / median(oclgrind));
    rows[workload.name] = {
      of: workload.unit,
      Stallscope: rounded(median(stallscope)),
      slowest: rounded(Math.min(...stallscope)),
      ...(oclgrind && {
        Oclgrind: rounded(median(oclgrind)),
        ratio: rounded(ratios.at(-1)),
        PoCL: rounded(median(pocl)),
      }),
    };
  }
  console.table(rows);
  const mean = ratios.reduce((product, ratio) => product * ratio, 1) ** (1 / ratios.length);
  if (ratios.length > 1) console.log(`Geometric mean of the ratios: ${rounded(mean)}`);
}
