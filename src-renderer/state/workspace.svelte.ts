import { untrack } from 'svelte';
import type { DesignInfo, Failure, Job, Project, RunSummary } from '../../src-main/api/types.ts';
import { call, failureOf } from '../api/client.ts';
import { ProjectDraft } from '../inputs/project-draft.svelte.ts';
import { parseAddress, type Address, type Page } from './address.ts';
import { EditWatch } from './edit-watch.svelte.ts';
import { Navigation } from './navigation.svelte.ts';
import { Trials } from './trials.ts';
import { recall, remember } from './view-state.ts';

export type RunningJob = Extract<Job, { state: 'running' }>;

const HAS_ERRORS = 'Nothing was run, because the design has errors.';

/** An open project: its runs, the profile under way, and which design or run is on screen. */
export class Workspace {
  project: Project;
  /** Null while the user has to choose. */
  designId = $state<string | null>(null);
  page = $state.raw<Page>({ kind: 'design', runs: [] });
  readonly runId: number | null = $derived(this.page.kind === 'run' ? this.page.runs[0] : null);
  readonly navigation = new Navigation();
  runs = $state.raw<RunSummary[]>([]);
  job = $state.raw<RunningJob | null>(null);
  isProfiling = $state(false);
  failure = $state.raw<Failure | null>(null);
  notice = $state<string | null>(null);
  /** A profile that ended after the user had turned to another view. */
  unseen = $state.raw<{ text: string; run: number | null; show: () => void } | null>(null);
  readonly trials = new Trials();
  /** Counts the times that the files had to be read again. */
  revision = $state(0);
  readonly edits = new EditWatch();
  profilesOnSave = $state(recall('profile on save') === true);
  /** Whether a save came while a profile was under way. */
  private isSaveUnprofiled = false;
  private draft: { design: string; revision: number; value: ProjectDraft } | null = null;
  private isClosed = false;

  constructor(project: Project) {
    this.project = $state.raw(project);
  }

  get design(): DesignInfo | undefined {
    return this.project.designs.find((design) => design.id === this.designId);
  }

  get run(): RunSummary | undefined {
    return this.runs.find(({ id }) => id === this.runId);
  }

  get address(): Address & { project: string } {
    const { tab, designPart: part, place } = this.navigation;
    return { project: this.project.path, design: this.designId, page: this.page, tab, part, place };
  }

  /** Shows what `given` names, or else a run made since the project was left, or else what was on screen then. */
  async restore(given: Address | null): Promise<void> {
    const seenRun = recall(`latest run ${this.project.path}`);
    await this.attempt(() => this.refreshRuns());
    const stored = recall(`address ${this.project.path}`);
    const address = given ?? (typeof stored === 'string' ? parseAddress(stored) : null);
    const latest = this.runs.find((row) => row.status !== 'running');
    const isIntact = address?.page.runs.every((id) => this.runs.some((row) => row.id === id));
    this.designId = this.existingDesign(address?.design ?? null);
    this.navigation.tab = address?.tab ?? 'overview';
    this.navigation.designPart = address?.part ?? 'graph';
    this.navigation.place = address?.place ?? null;
    if (address && isIntact && (given || seenRun === latest?.id)) this.page = address.page;
    else if (latest) this.showRun(latest);
    await this.attempt(async () => {
      const [job] = await call('listJobs', { project: this.project.path });
      if (job) void this.follow(async () => job);
    });
  }

  showDesign(id: string | null): void {
    this.designId = id;
    this.page = { kind: 'design', runs: [] };
  }

  showRun(run: RunSummary): void {
    if (this.unseen?.run === run.id) this.unseen = null;
    this.designId = this.existingDesign(run.design);
    this.page = { kind: 'run', runs: [run.id] };
  }

  async refreshRuns(): Promise<void> {
    this.runs = await call('listRuns', { project: this.project.path });
    if (this.unseen?.run && !this.runs.some(({ id }) => id === this.unseen?.run)) this.unseen = null;
    const latest = this.runs.find((row) => row.status !== 'running');
    if (latest) remember(`latest run ${this.project.path}`, latest.id);
  }

  dismiss(): void {
    this.failure = null;
    this.notice = null;
  }

  reload(): Promise<void> {
    this.dismiss();
    return this.attempt(async () => {
      this.adopt(await call('openProject', { path: this.project.path }));
      await this.refreshRuns();
    });
  }

  /** A form with unsaved changes is kept while the user looks at other pages. */
  async openDraft(design: string): Promise<ProjectDraft> {
    const { draft } = this;
    const [revision, project] = untrack(() => [this.revision, this.project.path] as const);
    if (draft?.design === design && (draft.revision === revision || untrack(() => draft.value.isChanged)))
      return draft.value;
    const value = new ProjectDraft(await call('readProjectForm', { project, design }));
    this.draft = { design, revision, value };
    return value;
  }

  dropDraft(): void {
    this.draft = null;
    this.revision++;
  }

  async saveDraft(draft: ProjectDraft, keepsGuesses: boolean): Promise<void> {
    const reference = { project: this.project.path, design: this.designId ?? '' };
    const { project, design } = await this.edits.unnoticed(() =>
      call('saveProjectForm', { ...reference, ...draft.toSave(keepsGuesses) }),
    );
    [this.draft, this.designId] = [null, design];
    this.adopt(project);
    this.notice = `Saved ${draft.form.file}.`;
  }

  /** Gives a function that stops it. */
  watchFiles(project: string, design: string): () => void {
    return this.edits.follow({ project, design }, () => {
      this.revision++;
      this.isSaveUnprofiled = this.profilesOnSave;
      if (this.profilesOnSave) void this.profile();
    });
  }

  async profile(): Promise<void> {
    const design = this.designId;
    if (design === null || this.isProfiling) return;
    this.dismiss();
    this.isSaveUnprofiled = false;
    if (this.draft?.design === design && this.draft.value.isChanged) {
      this.notice = 'The form under Inputs has changes that are not saved, so this run is without them.';
    }
    await this.follow(() => call('startProfile', { project: this.project.path, design }));
    if (this.isSaveUnprofiled && !this.isClosed) await this.profile();
  }

  cancel(): Promise<void> {
    return this.attempt(async () => {
      if (this.job) await call('cancelJob', { job: this.job.id });
    });
  }

  /** A profile under way goes on, and is followed again when the project is next opened. */
  close(): void {
    this.isClosed = true;
  }

  /** The same text for the same view. */
  private get view(): string {
    return JSON.stringify([this.page, this.designId, this.navigation.tab]);
  }

  private existingDesign(wanted: string | null): string | null {
    const { designs } = this.project;
    const obvious = designs.length === 1 ? designs[0] : designs.find((design) => design.preferred);
    return (designs.find((design) => design.id === wanted) ?? obvious)?.id ?? null;
  }

  private adopt(project: Project): void {
    this.project = project;
    this.designId = this.existingDesign(this.designId);
    this.revision++;
  }

  private async follow(start: () => Promise<Job>): Promise<void> {
    this.isProfiling = true;
    this.unseen = null;
    const startedFrom = this.view;
    await this.attempt(async () => {
      let job = await start();
      while (job.state === 'running') {
        if (this.isClosed) return;
        this.job = job;
        job = await call('watchJob', { job: job.id });
      }
      await this.refreshRuns();
      this.showOutcome(job, this.view === startedFrom);
    });
    this.job = null;
    this.isProfiling = false;
  }

  private showOutcome(job: Exclude<Job, RunningJob>, isAwaited: boolean): void {
    if (job.state === 'failed') {
      this.failure = job.failure;
      return;
    }
    const run = this.runs.find((row) => row.id === job.run);
    if (!run && job.status === 'cancelled') {
      this.notice = 'Cancelled before the simulation began, so no run was stored.';
      return;
    }
    const show = (): void => (run ? this.showNewRun(run) : this.showErrors(job.design));
    if (isAwaited || run?.id === this.runId) show();
    else this.unseen = { text: run ? `Run ${run.id} has ended.` : HAS_ERRORS, run: run?.id ?? null, show };
  }

  private showNewRun(run: RunSummary): void {
    if (this.navigation.tab === 'inputs') this.navigation.tab = 'overview';
    this.showRun(run);
  }

  private showErrors(design: string): void {
    [this.notice, this.unseen] = [HAS_ERRORS, null];
    if (this.navigation.tab !== 'source') this.navigation.tab = 'overview';
    this.navigation.place = null;
    this.showDesign(design);
    this.revision++;
  }

  /** A failure is shown at the top of the page. */
  async attempt(action: () => Promise<void>): Promise<void> {
    try {
      await action();
    } catch (error) {
      this.failure = failureOf(error);
    }
  }
}
