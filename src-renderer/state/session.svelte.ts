import type { Failure, MenuEvent, Project, Startup } from '../../src-main/api/types.ts';
import { call, failureOf } from '../api/client.ts';
import { parseAddress, type Address } from './address.ts';
import { theme } from './theme.svelte.ts';
import { loadViewState, recall } from './view-state.ts';
import { Workspace } from './workspace.svelte.ts';

/** Null where the app was left on the start page, or the project has gone since. */
async function lastProject(): Promise<Project | null> {
  const path = recall('project');
  return typeof path === 'string' ? call('openProject', { path }).catch(() => null) : null;
}

/** The window as a whole: the start page, or one open project. */
export class Session {
  startup = $state.raw<Startup | null>(null);
  workspace = $state.raw<Workspace | null>(null);
  failure = $state.raw<Failure | null>(null);
  isReady = $state(false);
  isOpening = $state(false);

  async start(): Promise<void> {
    const address = parseAddress(location.hash.slice(1));
    await this.enter(async () => {
      [this.startup] = await Promise.all([call('startup', {}), loadViewState()]);
      theme.restore();
      if (address) return address.project === null ? null : call('openProject', { path: address.project });
      this.failure = this.startup.failure;
      return this.startup.project ?? (this.failure ? null : lastProject());
    }, address);
    this.isReady = true;
  }

  open(path: string): Promise<void> {
    return this.enter(() => call('openProject', { path }));
  }

  choose(): Promise<void> {
    return this.enter(() => call('chooseProject', {}));
  }

  close(): void {
    this.workspace?.close();
    this.workspace = null;
  }

  obey(event: MenuEvent): void {
    switch (event.command) {
      case 'choose-project':
        return void this.choose();
      case 'open-project':
        return void this.open(event.path);
      case 'close-project':
        return this.close();
      case 'profile':
        return void this.workspace?.profile();
      case 'cancel':
        this.workspace?.trials.cancelAll();
        return void this.workspace?.cancel();
    }
  }

  private async enter(findProject: () => Promise<Project | null>, address: Address | null = null): Promise<void> {
    if (this.isOpening) return;
    this.isOpening = true;
    this.failure = null;
    try {
      const project = await findProject();
      if (!project) return;
      const workspace = new Workspace(project);
      await workspace.restore(address);
      this.close();
      this.workspace = workspace;
    } catch (error) {
      (this.workspace ?? this).failure = failureOf(error);
    } finally {
      this.isOpening = false;
    }
  }
}
