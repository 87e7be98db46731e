import {
  buildDesign,
  chooseDesign,
  DiskFiles,
  loadProject,
  planRun,
  type Overrides,
} from '../../src-main/project/index.ts';
import { simulate } from '../../src-sim/engine/simulate.ts';

export function plan(target: string, overrides: Overrides = {}) {
  const settings = structuredClone(loadProject(chooseDesign(target), overrides));
  const files = new DiskFiles(settings.design.folder);
  const built = buildDesign(settings, files);
  if (!built.design) throw new Error(built.findings.map(({ message }) => message).join('\n'));
  return { ...planRun(settings, built), design: built.design, earlier: built.findings, files };
}

export function run(target: string, overrides: Overrides = {}) {
  const planned = plan(target, overrides);
  const result = simulate(planned.design, planned.plan, { maxCycles: planned.maxCycles, sink: null }, planned.earlier);
  planned.drain(result.ioOutputs);
  const bytes = (name: string) =>
    result.buffers[planned.plan.buffers.findIndex((buffer) => buffer.name === name)].slice().buffer;
  return {
    ...result.profile,
    problems: [...planned.nameGuesses(result.profile.findings), ...planned.review(result)].filter(
      ({ severity }) => severity !== 'advice',
    ),
    guessed: Object.fromEntries(planned.assumed.map(({ key, value }) => [key, value])),
    assumed: planned.assumed,
    snapshot: planned.files.snapshot,
    bytes,
    ints: (name: string) => [...new Int32Array(bytes(name))],
  };
}
