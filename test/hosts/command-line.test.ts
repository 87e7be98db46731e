import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { progressLine } from '../../src-main/cli/progress-bar.ts';
import { cli, cliJson, folderWith, SCALE } from './workspace.ts';

const withProject = (changes) =>
  folderWith({ ...SCALE, 'stallscope.json': { ...SCALE['stallscope.json'], ...changes } });
const readInts = (path) => [...new Int32Array(new Uint8Array(readFileSync(path)).buffer)];

describe('a first session', () => {
  test('a bare source is profiled on guesses, which init then writes down', async () => {
    const cwd = folderWith({
      'twice.cl': 'kernel void twice(global int *restrict a, int n) {\n  for (int i = 0; i < n; i++) a[i] *= 2;\n}\n',
    });
    const guessed = await cli(['profile', '.'], { cwd });
    expect(guessed.status).toBe(0);
    expect(guessed.stdout).toMatch(/Completed in [\d,]+ simulated cycles/);
    expect(guessed.stdout).toMatch(/Area \(estimated\)/);
    expect(guessed.stdout).toMatch(/rest on guessed inputs[^]*^Assumed/m);

    expect((await cli(['init', '.'], { cwd })).stdout).toContain(`Wrote ${join(cwd, 'stallscope.json')}`);
    const { json } = await cliJson(['profile', '.', '--label', 'written down'], { cwd });
    expect(json).toMatchObject({ status: 'completed', run: 2, assumed: [{ key: 'fmaxMHz' }] });

    const { runs } = (await cliJson(['runs', '.'], { cwd })).json;
    expect(runs).toMatchObject([
      { id: 2, label: 'written down', status: 'completed' },
      { id: 1, label: null, status: 'completed', cycles: json.cycles },
    ]);
    expect((await cli(['runs', 'stallscope.json'], { cwd })).stdout).toMatch(
      /^.*label\n +2 .* completed .* written down\n$/,
    );
  });

  test('the folder of runs tells Git to ignore it', async () => {
    const folder = folderWith(SCALE);
    await cli(['profile', folder]);
    expect(readFileSync(join(folder, '.stallscope', '.gitignore'), 'utf8')).toBe('*\n');
  });

  test('analyze reports the design and stores nothing', async () => {
    const project = folderWith(SCALE);
    const { json, status } = await cliJson(['analyze', project]);
    expect(status).toBe(0);
    expect(json).toMatchObject({
      status: 'ok',
      kernels: [{ name: 'produce', kind: 'single-work-item' }, { name: 'consume' }],
      loops: [{ file: 'scale.cl', line: 4, ii: 1 }, { line: 7 }],
      channels: [{ name: 'numbers', declaredDepth: 4 }],
    });
    expect((await cli(['analyze', project])).stdout).toMatch(/produce +scale\.cl:4 +1 /);
    expect((await cliJson(['runs', project])).json.runs).toEqual([]);
    expect(readdirSync(project).sort()).toEqual(['scale.cl', 'stallscope.json']);
  });

  test("printf's lines come with their cycles, and cannot steer the terminal", async () => {
    const cwd = folderWith({
      'say.cl': 'kernel void say() { for (int i = 0; i < 2; i++) printf("\\033[2J%d\\n", i); }',
    });
    const { stdout } = await cli(['profile', 'say.cl'], { cwd });
    expect(stdout).toMatch(/^ +\d+ +say +\ufffd\[2J0\n +\d+ +say +\ufffd\[2J1$/m);
  });
});

describe('options', () => {
  test('override the project file; paths are relative to the working folder', async () => {
    const project = folderWith({ ...SCALE, 'scale.cl': `#include "factor.h"\n${SCALE['scale.cl']}` });
    const cwd = folderWith({ 'headers/factor.h': '#undef FACTOR\n#define FACTOR (BASE + ON)\n' });
    const options = '-DBASE=6 -D ON -I headers --param n=5 --depth numbers=32 --board pac_a10 --fmax 100';
    const storing = '--db other.db --dump dumped --trace summary';
    const { json } = await cliJson(['profile', project, ...`${options} ${storing}`.split(' ')], { cwd });
    expect(json).toMatchObject({ board: 'pac_a10', fmaxMHz: 100, assumed: [], channels: [{ depth: 32, writes: 5 }] });
    expect(json.seconds * 100e6).toBeCloseTo(json.cycles);
    expect(readInts(join(cwd, 'dumped', 'out.bin'))).toEqual([0, 7, 14, 21, 28]);
    expect(existsSync(join(project, '.stallscope'))).toBe(false);
    expect((await cliJson(['runs', project, '--db', 'other.db'], { cwd })).json.runs).toMatchObject([
      { traceMode: 'summary' },
    ]);
  });

  test("a buffer's name cannot lead out of the dump folder", async () => {
    const cwd = withProject({
      buffers: { '../out': { type: 'int', count: 'n' } },
      steps: [SCALE['stallscope.json'].steps[0], { kernel: 'consume', queue: 1, args: ['../out', 'n'] }],
    });
    await cli(['profile', '.', '--dump', 'dumped'], { cwd });
    expect(readdirSync(join(cwd, 'dumped'))).toEqual(['..%2Fout.bin']);
  });

  test('--check adds the costly hazard checks', async () => {
    const folder = folderWith({ 'sum.cl': 'kernel void sum(global int *a) { a[0] += get_global_id(0); }' });
    const raced = async (...flags) =>
      (await cliJson(['profile', folder, ...flags])).json.findings.some(({ code }) => code === 'data-race');
    expect([await raced(), await raced('--check')]).toEqual([false, true]);
  });

  test('the runs of a design in a subfolder are found from the folder that was named', async () => {
    const project = folderWith(
      Object.fromEntries(Object.entries(SCALE).map(([name, file]) => [`device/${name}`, file])),
    );
    await cli(['profile', project]);
    expect((await cliJson(['runs', project])).json.runs).toMatchObject([{ design: 'device/stallscope.json' }]);
  });
});

describe('exit status 1: the design is at fault', () => {
  test('a compile error reads as clang would put it', async () => {
    const cwd = folderWith({ 'bad.cl': 'kernel void k(global int *out) {\n  *out = missing;\n}\n' });
    const { status, stdout, stderr } = await cli(['analyze', 'bad.cl'], { cwd });
    expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
    expect(stderr).toMatch(/^bad\.cl:2:10: error: .*missing.*\n +2 \| {3}\*out = missing;\n +\| {10}\^$/m);
    const profiled = await cliJson(['profile', 'bad.cl'], { cwd });
    expect(profiled).toMatchObject({ status: 1, json: { status: 'error', run: null, findings: [{ line: 2 }] } });
  });

  const [produce, consume] = SCALE['stallscope.json'].steps;
  test.each([
    ['deadlock', { steps: [produce, { ...consume, queue: 0 }] }, []],
    ['limit', {}, ['--max-cycles', '2e1']],
    ['completed', { buffers: { out: { type: 'int', count: 'n', expect: 0 } } }, []],
  ])('a run that ends as "%s" with an error is still stored', async (ending, changes, options) => {
    const { status, json } = await cliJson(['profile', withProject(changes), ...options]);
    expect(json).toMatchObject({ status: ending, run: 1 });
    expect(status).toBe(1);
  });
});

describe('exit status 2: the call is at fault, and --json still gives one document', () => {
  const cwd = folderWith({ ...SCALE, 'junk.db': 'not a database, '.repeat(20), 'broken.json': '{\n"sources": [}' });

  test.each([
    ['profile', /missing required argument/],
    ['profle .', /unknown command 'profle'/],
    ['profile . --lable x', /Did you mean --label/],
    ['profile . --max-cycles 1.5', /whole number/],
    ['profile . --depth numbers', /a name, "=" and a value/],
    ['profile . --depth numbres=2', /did you mean 'numbers'/],
    ['profile . --dump scale.cl', /--dump cannot write/],
    ['profile . --db junk.db', /junk\.db/],
    ['analyze . --board a10gz', /a10gx/],
    ['analyze broken.json', /^broken\.json:2: /],
    ['runs nowhere', /nowhere/],
    ['serve nowhere --no-open', /nowhere/],
  ])('%s', async (words, message) => {
    const { status, json } = await cliJson(words.split(' '), { cwd });
    expect(json).toMatchObject({ status: 'error', findings: [{ severity: 'error' }] });
    expect(json.error.message).toMatch(message);
    expect(status).toBe(2);
  });
});

test('the progress line has a bar only where the end is known', () => {
  const progress = { phase: 'simulating', cycle: 1234567, launchesDone: 1, launchesKnown: 4, fraction: 0.25 };
  expect(progressLine(progress)).toBe(
    `Simulating  ${'█'.repeat(6)}${'░'.repeat(18)} 25%  cycle 1,234,567  1/4 launches`,
  );
  expect(progressLine({ ...progress, fraction: null })).toBe('Simulating  cycle 1,234,567  1/4 launches');
});
