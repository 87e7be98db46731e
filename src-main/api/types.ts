/**
 * All that the views can ask of a host. Types only, and plain JSON, so that both transports carry the same thing.
 *
 * Desktop: the preload script puts a `DesktopBridge` at `window.stallscope`.
 * Browser: `window.stallscope` is undefined and the page's address is `/?token=TOKEN`. A call is `POST /api/<method>`
 * with the headers `Authorization: Bearer TOKEN` and `Content-Type: application/json`, and the parameters as its
 * body. Whatever the HTTP status, the response's body is a `Reply`.
 */
import type { RunSummary, SourceSnapshot, StoredRun, TraceMode } from '../../db/run-records.ts';
import type { TimelineQuery, TimelineWindow } from '../../db/timeline.ts';
import type { TrialOutcome } from '../../src-sim/advice/trial-outcome.ts';
import type { Finding, Trial } from '../../src-sim/diagnostics/finding.ts';
import type { ChannelSizes } from '../../src-sim/hazards/size-channels.ts';
import type { Analysis, Assumption, RunStatus } from '../../src-sim/report/report.ts';
import type { Comparison, RunTable } from '../compare/comparison.ts';
import type { ProjectEdit, ProjectForm } from '../project/edit-project.ts';
import type { Knob, Sweep, SweepSummary } from '../sweep/sweep.ts';
import type { ExportMethods } from '../export/export-types.ts';

export type * from '../export/export-types.ts';
export type * from '../../db/run-records.ts';
export type * from '../../db/timeline.ts';
export type * from '../../src-sim/advice/trial-outcome.ts';
export type { Finding, Note, Setting, Severity, Trial } from '../../src-sim/diagnostics/finding.ts';
export type { DeadlockFinding, HangCause } from '../../src-sim/hazards/deadlock.ts';
export type { Waiter } from '../../src-sim/hazards/waiters.ts';
export type * from '../../src-sim/report/report.ts';
export type * from '../../src-sim/trace/trace-layout.ts';
export type { ProjectForm } from '../project/edit-project.ts';
export type { ArgumentSpec, BufferSpec, Fill, LaunchStep, ProjectDocument, Step } from '../project/project-schema.ts';
export type * from '../compare/comparison.ts';
export type * from '../sweep/sweep.ts';

export interface Example {
  /** What `openProject` takes. */
  path: string;
  title: string;
  description: string | null;
}

export interface RecentProject {
  path: string;
  name: string;
  /** ISO 8601, in UTC. */
  openedAt: string;
}

export interface DesignInfo {
  /** Its file, relative to the project's folder. `RunSummary.design` holds the same. */
  id: string;
  /** `source`: a bare `.cl` file, whose launches are all inferred. */
  kind: 'project' | 'source';
  title: string;
  description: string | null;
  /** The one to take when nobody chooses. At most one is. */
  preferred: boolean;
}

export interface Project {
  /** The absolute path that was opened: `project` in other calls. A restarted host needs `openProject` again. */
  path: string;
  name: string;
  folder: string;
  /** Where its runs are stored. */
  database: string;
  /** Never empty. */
  designs: DesignInfo[];
}

export interface Startup {
  host: 'desktop' | 'browser';
  version: string;
  /** What the command line named, already open. Show its latest run. */
  project: Project | null;
  /** Why what it named could not be opened. */
  failure: Failure | null;
}

export interface ProjectRef {
  project: string;
}

export interface DesignRef extends ProjectRef {
  design: string;
}

export interface RunRef extends ProjectRef {
  run: number;
}

export interface SweepRef extends ProjectRef {
  sweep: string;
}

export type PreviewStep =
  | {
      kind: 'launch';
      kernel: string;
      queue: number;
      /** One entry for each dimension in use. */
      global: number[];
      local: number[] | null;
      /** `value` is for people: a buffer's name, a number, "256 bytes of local memory". */
      args: { name: string; value: string }[];
    }
  | { kind: 'finish' }
  | { kind: 'repeat'; times: number; steps: PreviewStep[] }
  | { kind: 'while'; buffer: string; steps: PreviewStep[] }
  | { kind: 'write' | 'read'; queue: number; buffer: string };

/** What a profile would run. */
export interface LaunchPreview {
  buffers: { name: string; bytes: number; bank: number | null }[];
  steps: PreviewStep[];
  assumed: Assumption[];
}

/** A design before it runs, with the text that was compiled. */
export interface Inspection {
  analysis: Analysis;
  sources: SourceSnapshot[];
}

export interface FileEdits {
  /** Goes up with each save that is noticed. */
  count: number;
  /** When the last was made, in milliseconds since 1970. */
  latest: number;
}

export interface InitOutcome {
  /** Absolute paths. No file is ever overwritten. */
  written: string[];
  assumed: Assumption[];
  findings: Finding[];
  /** The project with its designs as they are now. */
  project: Project;
}

export interface SizingReport extends ChannelSizes {
  design: string;
  assumed: Assumption[];
}

export interface Progress {
  phase: 'compiling' | 'planning' | 'simulating' | 'storing';
  cycle: number;
  launchesDone: number;
  launchesKnown: number;
  /** From 0 to 1; null where it cannot be known. */
  fraction: number | null;
}

/** A profile under way, or how it ended. */
export type Job = { id: number; project: string; design: string } & (
  | { state: 'running'; progress: Progress; cancelling: boolean }
  /** `run` is null where nothing was stored: after compile errors (see `findings`), or a cancel before simulating. */
  | { state: 'ended'; status: RunStatus; run: number | null; findings: Finding[] }
  | { state: 'failed'; failure: Failure }
);

export interface Failure {
  /** `request`: a malformed or unauthorised call. `project`: the user's path or project file. `internal`: our fault. */
  kind: 'request' | 'project' | 'database' | 'internal';
  /** For people, to be shown as it is. */
  message: string;
  /** The same with its file and line, where it has them. */
  finding: Finding | null;
  /** Of an internal failure, for a bug report. */
  stack?: string;
}

type Nothing = Record<string, never>;

/** Each method's parameters and result. */
export interface Methods extends ExportMethods {
  startup(params: Nothing): Startup;
  listExamples(params: Nothing): Example[];
  /** Newest first. */
  listRecent(params: Nothing): RecentProject[];
  /** The native Open Folder dialog; null if dismissed. Desktop only: a browser asks for a path to be typed. */
  chooseProject(params: Nothing): Project | null;
  /** A folder, a project file or a `.cl` file. Every other call is confined to what was opened. Opening again rescans. */
  openProject(params: { path: string }): Project;
  /** Compile errors are findings of an analysis whose status is `error`, not failures. */
  analyze(params: DesignRef): Analysis;
  inspect(params: DesignRef): Inspection;
  /** Can take seconds, as `previewLaunches` can. */
  readProjectForm(params: DesignRef): ProjectForm;
  /** Writes the design's project file, keeping its comments. A bare `.cl` file gets one, and so a new id. */
  saveProjectForm(params: DesignRef & ProjectEdit): { project: Project; design: string };
  /** Of the project file, and of the sources that `inspect` or `loadRun` last gave for the design. */
  fileEdits(params: DesignRef): FileEdits;
  /** Null where the design does not compile. Can take seconds: inference may run trials. */
  previewLaunches(params: DesignRef): LaunchPreview | null;
  /** Writes a project file for one design, or for each that has none. */
  initProject(params: ProjectRef & { design?: string }): InitOutcome;
  /** Returns at once. */
  startProfile(params: DesignRef & { label?: string; trace?: TraceMode; check?: boolean }): Job;
  /** Takes as long as some dozens of profiles, and stores no run. */
  sizeChannels(params: DesignRef): SizingReport;
  /**
   * Simulates the design as its files are now, and again with each of some findings' `trial`. Takes as long as that
   * many profiles, and neither changes a file nor stores a run. `ticket` is any name by which to cancel it.
   */
  tryChanges(params: DesignRef & { trials: Trial[]; ticket?: string }): TrialOutcome[];
  /** Their `tryChanges` gives an empty list at once. */
  cancelTrials(params: { ticket: string }): null;
  /** The Markdown of a finding's `page`. */
  findingPage(params: { page: string }): string;
  /** Waits until the job ends, but at most 100 ms: call it in a loop while the state is `running`. */
  watchJob(params: { job: number }): Job;
  /** The trace so far is kept. The job ends within about a second. */
  cancelJob(params: { job: number }): null;
  /** Those still running, so that a reloaded page can follow them. */
  listJobs(params: ProjectRef): Job[];
  /** Of all the project's designs, newest first. */
  listRuns(params: ProjectRef): RunSummary[];
  loadRun(params: RunRef): StoredRun;
  /** At most 16,384 pixels, and 4,096 regions and channels each. */
  timeline(params: RunRef & { query: TimelineQuery }): TimelineWindow;
  deleteRun(params: RunRef): null;
  /** Null removes the label or the note. */
  annotateRun(params: RunRef & { label?: string | null; note?: string | null }): null;
  /** The bytes that the project's database takes, with its log. */
  diskUse(params: ProjectRef): number;
  /** B against A. They may be of different open projects. */
  compareRuns(params: { a: RunRef; b: RunRef }): Comparison;
  /** Each against the first. */
  tabulateRuns(params: { runs: RunRef[] }): RunTable;
  listKnobs(params: DesignRef): Knob[];
  /** Returns once it is planned. Each of `vary` is as `--vary` takes it. Points that are stored are not run again. */
  startSweep(params: DesignRef & { vary: string[] }): Sweep;
  /** Newest first. */
  listSweeps(params: ProjectRef): SweepSummary[];
  loadSweep(params: SweepRef): Sweep;
  /** Waits until the sweep ends, but at most 300 ms: call it in a loop while the state is `running`. */
  watchSweep(params: SweepRef): Sweep;
  /** The points that have ended are kept. */
  cancelSweep(params: SweepRef): null;
  /** How the views were left, by keys of their own choosing. */
  loadViewState(params: Nothing): Record<string, unknown>;
  saveViewState(params: { values: Record<string, unknown> }): null;
}

export type Method = keyof Methods;
export type Params<M extends Method> = Parameters<Methods[M]>[0];
export type Result<M extends Method> = ReturnType<Methods[M]>;
export type Reply<Value> = { ok: true; value: Value } | { ok: false; failure: Failure };

/** What the user picked in the native menu. The view acts on it, as if its own button had been pressed. */
export type MenuEvent =
  { command: 'choose-project' | 'close-project' | 'profile' | 'cancel' } | { command: 'open-project'; path: string };

export interface DesktopBridge {
  call<M extends Method>(method: M, params: Params<M>): Promise<Reply<Result<M>>>;
  /** The path of a file or folder that was dropped on the window. */
  pathOf(file: File): string;
  /** Gives a function that stops listening. */
  onMenu(listener: (event: MenuEvent) => void): () => void;
}
