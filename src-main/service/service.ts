/** All the behaviour behind the API. The desktop and browser hosts only carry calls to it. */
import { setMaxListeners } from 'node:events';
import type { RunStore } from '../../db/run-store.ts';
import { dispatch, type Handlers } from '../api/dispatch.ts';
import { badRequest, failureOf } from '../api/failure.ts';
import type { Project, Reply, RunRef, Startup } from '../api/types.ts';
import { compareRuns, tabulateRuns } from '../compare/compare-runs.ts';
import { projectNames, type RunToCompare } from '../compare/finished-run.ts';
import { ExportService, type ChooseSavePath, type Download } from '../export/export-service.ts';
import { packageVersion } from '../launcher/package-root.js';
import { saveProjectForm } from '../project/edit-project.ts';
import { findDesigns } from '../project/find-designs.ts';
import { statOf } from '../project/paths.ts';
import { runTask } from '../worker/run-task.ts';
import { isExample } from './database-path.ts';
import { listExamples } from './examples.ts';
import { FileWatcher } from './file-edits.ts';
import { readFindingPage } from './finding-pages.ts';
import { Jobs } from './jobs.ts';
import { OpenProjects, type LaunchOptions } from './open-projects.ts';
import { profileRun } from './profile-run.ts';
import { listRecent, rememberProject } from './recent-projects.ts';
import { RunningTrials } from './running-trials.ts';
import { Sweeps } from './sweeps.ts';
import { loadViewState, saveViewState } from './view-state.ts';

export interface DesktopFeatures {
  chooseFolder(): Promise<string | null>;
  chooseSavePath: ChooseSavePath;
  onRecentChanged(): void;
}

export interface Service {
  call(method: unknown, params: unknown): Promise<Reply<unknown>>;
  /** A finished export, once, by the address that `watchExport` gave. */
  takeDownload(address: string): Download | null;
  /** Cancels what is running, and waits until it is stored. */
  close(): Promise<void>;
}

export function createService(launch: LaunchOptions, desktop: DesktopFeatures | null): Service {
  const projects = new OpenProjects(launch);
  const jobs = new Jobs();
  const watcher = new FileWatcher();
  const sweeps = new Sweeps();
  const runningTrials = new RunningTrials();
  const exporter = new ExportService(projects, desktop?.chooseSavePath ?? null);
  const closing = new AbortController();
  const untilClosed = { signal: closing.signal };
  setMaxListeners(Infinity, closing.signal);

  function open(path: string): Project {
    const project = projects.open(path);
    if (!isExample(project.path)) {
      rememberProject(project.path);
      desktop?.onRecentChanged();
    }
    return project;
  }

  function startup(): Startup {
    const host = { host: desktop ? 'desktop' : 'browser', version: packageVersion() } as const;
    try {
      return { ...host, project: launch.target === null ? null : open(launch.target), failure: null };
    } catch (error) {
      return { ...host, project: null, failure: failureOf(error) };
    }
  }

  function storeOf({ project, run }: RunRef): RunStore {
    const store = projects.existingStore(project);
    if (!store) throw badRequest(`There is no run ${run}: ${project} has no runs.`);
    return store;
  }

  function runsToCompare(refs: RunRef[]): RunToCompare[] {
    const names = projectNames(refs.map(({ project }) => projects.get(project).folder));
    return refs.map((ref, at) => ({ ...storeOf(ref).loadRun(ref.run), project: names[at] }));
  }

  const handlers: Handlers = {
    ...exporter.handlers,
    startup,
    listExamples,
    listRecent,
    async chooseProject() {
      if (!desktop) throw badRequest("A browser cannot show the host's folders. Type the path instead.");
      const folder = await desktop.chooseFolder();
      return folder === null ? null : open(folder);
    },
    openProject: ({ path }) => open(path),
    async analyze({ project, design }) {
      return (await runTask('analyze', projects.request(project, design), untilClosed)).analysis;
    },
    async inspect(ref) {
      const inspection = await runTask('inspect', projects.request(ref.project, ref.design), untilClosed);
      watcher.learn(ref, inspection.sources);
      return inspection;
    },
    readProjectForm: ({ project, design }) => runTask('form', projects.request(project, design), untilClosed),
    saveProjectForm({ project, design, ...edit }) {
      const choice = findDesigns(projects.get(project).path).find(({ id }) => id === design);
      if (!choice) throw badRequest(`${project} has no design "${design}". Open the project again.`);
      const written = saveProjectForm(project, choice, edit);
      // Where a `.cl` file was opened by itself, its new project file takes its place.
      const saved = findDesigns(project).find(({ file }) => file === written);
      const reopened = saved ? projects.open(project) : open(written);
      return { project: reopened, design: (saved ?? reopened.designs[0]).id };
    },
    fileEdits: ({ project, design }) => watcher.poll({ project: projects.get(project).path, design }),
    previewLaunches: ({ project, design }) => runTask('preview', projects.request(project, design), untilClosed),
    async initProject({ project, design = null }) {
      const result = await runTask('init', projects.request(project, design), untilClosed);
      return { ...result, project: projects.open(project) };
    },
    startProfile({ project, design, label, trace = 'full', check }) {
      const request = { ...projects.request(project, design), label: label || null, trace, check, dumpFolder: null };
      const openStore = (): RunStore => projects.storeForWriting(project);
      return jobs.start({ project, design }, (signal, onProgress) => {
        return profileRun(request, { openStore, signal, onProgress });
      });
    },
    sizeChannels: ({ project, design }) => runTask('size', projects.request(project, design), untilClosed),
    tryChanges({ project, design, trials, ticket }) {
      return runningTrials.run({ ...projects.request(project, design), trials }, ticket, closing.signal);
    },
    cancelTrials({ ticket }) {
      runningTrials.cancel(ticket);
      return null;
    },
    findingPage: ({ page }) => readFindingPage(page),
    watchJob: ({ job }) => jobs.watch(job),
    cancelJob({ job }) {
      jobs.cancel(job);
      return null;
    },
    listJobs: ({ project }) => jobs.running(projects.get(project).path),
    listRuns: ({ project }) => projects.existingStore(project)?.listRuns() ?? [],
    loadRun(ref) {
      const run = storeOf(ref).loadRun(ref.run);
      watcher.learn({ project: ref.project, design: run.summary.design }, run.sources);
      return run;
    },
    annotateRun({ label, note, ...ref }) {
      storeOf(ref).annotateRun(ref.run, { label, note });
      return null;
    },
    diskUse({ project }) {
      const { database } = projects.get(project);
      return (statOf(database)?.size ?? 0) + (statOf(`${database}-wal`)?.size ?? 0);
    },
    timeline(ref) {
      try {
        return storeOf(ref).timeline(ref.run, ref.query);
      } catch (error) {
        throw error instanceof RangeError ? badRequest(error.message) : error;
      }
    },
    loadViewState,
    saveViewState({ values }) {
      saveViewState(values);
      return null;
    },
    compareRuns({ a, b }) {
      const [baseline, candidate] = runsToCompare([a, b]);
      return compareRuns(baseline, candidate);
    },
    tabulateRuns: ({ runs }) => tabulateRuns(runsToCompare(runs)),
    listKnobs: ({ project, design }) => runTask('knobs', projects.request(project, design), untilClosed),
    async startSweep({ project, design, vary }) {
      const plan = await runTask(
        'planSweep',
        { ...projects.request(project, design), vary, trace: 'full' },
        untilClosed,
      );
      return sweeps.start(projects.storeForWriting(project), plan);
    },
    listSweeps: ({ project }) => (projects.existingStore(project) ? sweeps.list(projects.store(project)) : []),
    loadSweep: ({ project, sweep }) => sweeps.load(projects.store(project), sweep),
    watchSweep: ({ project, sweep }) => sweeps.watch(projects.store(project), sweep),
    cancelSweep({ project, sweep }) {
      sweeps.cancel(projects.store(project), sweep);
      return null;
    },
    deleteRun(ref) {
      const store = storeOf(ref);
      if (store.isSnapshot) store.releaseSpareRoom();
      projects.storeForWriting(ref.project).deleteRun(ref.run);
      return null;
    },
  };

  return {
    call: (method, params) => dispatch(handlers, method, params),
    takeDownload: (address) => exporter.takeDownload(address),
    async close() {
      closing.abort();
      await Promise.all([jobs.cancelAll(), sweeps.cancelAll()]);
      await exporter.close();
      projects.close();
    },
  };
}
