import { TraceEncoder } from '../../db/trace-encoder.ts';
import { adviseOnProfile } from '../../src-sim/advice/advise.ts';
import { depthProbeFor } from '../../src-sim/advice/depth-probe.ts';
import { simulate } from '../../src-sim/engine/simulate.ts';
import { failedProfile } from '../../src-sim/report/analysis.ts';
import type { Progress } from '../api/types.ts';
import { planRun } from '../project/index.ts';
import { withDigests } from './data-digests.ts';
import { contentsOf } from './buffer-contents.ts';
import { compileDesign } from './design-tasks.ts';
import { dumpBuffers, prepareDumpFolder } from './dump-buffers.ts';
import type { HostLink } from './host-link.ts';
import { progressAtStartOf } from './progress.ts';
import type { ProfileRequest, TaskResult } from './protocol.ts';
import { withSourceLines } from './source-lines.ts';
import { chooseTrials, runTrial } from './trials.ts';

export function profileTask(request: ProfileRequest, host: HostLink): TaskResult<'profile'> {
  const report = (progress: Progress): void => host.send({ kind: 'progress', progress });
  const compiled = compileDesign(request);
  const { settings, files, built, analysis } = compiled;
  const design = settings.design.id;
  if (!built.design || analysis.status === 'error') {
    host.send({ kind: 'profile', design, profile: { ...failedProfile(analysis), assumed: settings.assumed } });
    return { outputFiles: [] };
  }

  report(progressAtStartOf('planning'));
  const run = planRun(settings, built);
  if (request.dumpFolder !== null) prepareDumpFolder(request.dumpFolder);

  const sources = [...files.snapshot].map(([path, text]) => ({ path, text }));
  const storedSettings = { project: settings.document, overrides: settings.overrides, sweep: request.sweep };
  host.send({ kind: 'run-begun', start: { design, label: request.label, settings: storedSettings, sources } });

  let latest = progressAtStartOf('simulating');
  report(latest);
  const { plan, sharedMemory, digestsOf } = withDigests(built.design, run.plan);
  const result = simulate(
    built.design,
    plan,
    {
      maxCycles: run.maxCycles,
      check: request.check,
      probeHangs: true,
      sharedMemory,
      sink: new TraceEncoder(request.trace, (chunk) => host.sendChunk(chunk)),
      onProgress(progress) {
        latest = { phase: 'simulating', ...progress };
        report(latest);
        return host.shouldCancel() ? 'cancel' : 'continue';
      },
    },
    built.findings,
  );

  const { profile } = result;
  report({ ...latest, phase: 'storing', cycle: profile.cycles });
  if (profile.status === 'completed') profile.digests = digestsOf(result);
  profile.assumed = [...profile.assumed, ...run.assumed];
  profile.findings = [...run.nameGuesses(profile.findings), ...run.review(result)];
  const untilCancelled = (): 'cancel' | 'continue' => (host.shouldCancel() ? 'cancel' : 'continue');
  const finished = { ...result, plan: run.plan };
  const advised = adviseOnProfile(built.design, finished, depthProbeFor(built.design, finished, untilCancelled));
  profile.findings = withSourceLines(advised.findings, files);
  host.send({ kind: 'profile', design, profile, buffers: contentsOf(run.buffers, result) });

  // Half-made outputs must not replace those of a run that was let finish.
  if (profile.status === 'cancelled' || request.sweep) return { outputFiles: [] };
  const dumped = request.dumpFolder === null ? [] : dumpBuffers(request.dumpFolder, run.plan.buffers, result.buffers);
  const outputFiles = [...dumped, ...run.drain(result.ioOutputs)];
  if (request.try === undefined) return { outputFiles };
  const trials = chooseTrials(profile.findings, request.try).flatMap((trial) =>
    host.shouldCancel() ? [] : [runTrial(trial, { compiled, run, result }, untilCancelled)],
  );
  return { outputFiles, trials };
}
