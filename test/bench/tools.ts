/** Runs one workload as a whole process, and gives the seconds that it took. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EXECUTABLE } from '../support/executable.ts';
import { findOnPath } from '../support/system-tools.ts';

/** The machine's own, as a user would start it. npm puts the pinned one first. */
export const USERS_NODE = findOnPath('node').at(-1) ?? process.execPath;

export function inScratchFolder(use) {
  const folder = mkdtempSync(join(tmpdir(), 'stallscope-bench-'));
  try {
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

export const rounded = (number) => Number(number.toPrecision(3));

function timed(command, args, { env = {}, statuses = [0] } = {}) {
  const options = { encoding: 'utf8', maxBuffer: 2 ** 28, env: { ...process.env, ...env } };
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(command, args, options);
  if (!statuses.includes(status)) throw new Error(`${command} failed: ${error ?? (stderr || stdout).slice(0, 2000)}`);
  return (performance.now() - start) / 1000;
}

export function timeProfile(target, database, options) {
  return timed(USERS_NODE, [EXECUTABLE, 'profile', target, '--trace', 'full', '--json', '--db', database], options);
}

export function runStallscope(source, { buffers, steps, depths }, folder, options) {
  const described = Object.entries(buffers).map(([name, [type, count, fill]]) => [name, { type, count, fill }]);
  const project = join(folder, 'stallscope.json');
  writeFileSync(project, JSON.stringify({ sources: [source], buffers: Object.fromEntries(described), steps, depths }));
  return timeProfile(project, join(folder, 'runs.db'), options);
}

const triple = (sizes = []) => [0, 1, 2].map((dimension) => sizes[dimension] ?? 1);

export function runOclgrind(source, { buffers, steps: [step] }, folder) {
  const args = step.args.map((argument) => {
    if (typeof argument === 'number') return `<size=4 int>\n${argument}`;
    const [type, count, fill] = buffers[argument];
    // Oclgrind's speed does not depend on the values.
    return `<size=${4 * count} ${type} fill=${typeof fill === 'number' ? fill : 1}>`;
  });
  const sizes = [step.global, step.local].map((given) => triple(given).join(' '));
  const script = join(folder, 'run.sim');
  writeFileSync(script, [source, step.kernel, ...sizes, ...args, ''].join('\n'));
  return timed('oclgrind-kernel', ['--num-threads', '1', script]);
}

/** The first run in a folder also compiles the kernel, and leaves it in PoCL's cache there. */
export function runPocl(source, { buffers, steps: [step] }, folder) {
  const host = join(folder, 'opencl-host');
  if (!existsSync(host)) timed('cc', ['-O2', '-o', host, join(import.meta.dirname, 'opencl-host.c'), '-lOpenCL']);
  const args = step.args.map((argument) => buffers[argument]?.slice(0, 2).join(':') ?? String(argument));
  const env = { OCL_ICD_VENDORS: 'pocl.icd', POCL_DEVICES: 'basic', POCL_CACHE_DIR: folder };
  return timed(host, [source, step.kernel, String(triple(step.global)), String(triple(step.local)), ...args], { env });
}
