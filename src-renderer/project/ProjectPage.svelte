<script lang="ts">
  import { untrack } from 'svelte';
  import { call } from '../api/client.ts';
  import ComparePage from '../compare/ComparePage.svelte';
  import ChoiceCards from '../components/ChoiceCards.svelte';
  import FailureNotice from '../components/FailureNotice.svelte';
  import Loaded from '../components/Loaded.svelte';
  import Notice from '../components/Notice.svelte';
  import Section from '../components/Section.svelte';
  import { setFindingActions } from '../report/finding-actions.ts';
  import RunView from '../run/RunView.svelte';
  import RunsPage from '../runs/RunsPage.svelte';
  import { setNavigation } from '../state/navigation.svelte.ts';
  import type { Workspace } from '../state/workspace.svelte.ts';
  import SweepPage from '../sweep/SweepPage.svelte';
  import DesignView from './DesignView.svelte';
  import { hostedActions } from './hosted-actions.ts';
  import Sidebar from './Sidebar.svelte';
  import TopBar from './TopBar.svelte';

  const { workspace, onclose }: { workspace: Workspace; onclose: () => void } = $props();
  const project = $derived(workspace.project.path);
  untrack(() => {
    setNavigation(workspace.navigation);
    setFindingActions(hostedActions(workspace));
  });

  $effect(() => (workspace.designId === null ? undefined : workspace.watchFiles(project, workspace.designId)));

  // Once the files have changed or the project is left, no finding shows these trials, and nobody could cancel them.
  $effect(() => {
    void workspace.revision;
    const { trials } = workspace;
    return () => trials.cancelAll();
  });

  function profileOnKeys(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    void workspace.profile();
  }
</script>

<svelte:window onkeydown={profileOnKeys} onpagehide={() => workspace.trials.cancelAll()} />

<div class="page">
  <TopBar {workspace} {onclose} />
  <Sidebar {workspace} />
  <main>
    {#if workspace.failure}
      <div class="message"><FailureNotice failure={workspace.failure} ondismiss={() => workspace.dismiss()} /></div>
    {:else if workspace.notice}
      <div class="message"><Notice tone="info" ondismiss={() => workspace.dismiss()}>{workspace.notice}</Notice></div>
    {/if}
    {#if workspace.unseen}
      {@const { text, show } = workspace.unseen}
      <div class="message">
        <Notice tone="info" ondismiss={() => (workspace.unseen = null)}>
          {text} <button class="link" onclick={show}>Show it</button>
        </Notice>
      </div>
    {/if}
    {#if workspace.runId !== null}
      <Loaded from={call('loadRun', { project, run: workspace.runId })} waiting="Loading the run…">
        {#snippet children(run)}
          {#key run}<RunView {run} {workspace} />{/key}
        {/snippet}
      </Loaded>
    {:else if workspace.page.kind === 'runs'}
      <RunsPage {workspace} />
    {:else if workspace.page.kind === 'compare'}
      <ComparePage {workspace} />
    {:else if workspace.page.kind === 'sweep' && workspace.design}
      {#key workspace.designId}<SweepPage design={workspace.design} {workspace} />{/key}
    {:else if workspace.design}
      {#key `${workspace.revision} ${workspace.designId}`}<DesignView design={workspace.design} {workspace} />{/key}
    {:else}
      <div class="sheet">
        <Section title="Choose a design" remark="This folder holds several, and each is compiled by itself.">
          <ChoiceCards choices={workspace.project.designs} onchoose={({ id }) => workspace.showDesign(id)} />
        </Section>
      </div>
    {/if}
  </main>
</div>

<style>
  .page {
    display: grid;
    grid-template: auto minmax(0, 1fr) / 184px minmax(0, 1fr);
    height: 100%;
  }
  main {
    display: flex;
    flex-direction: column;
    --loaded-padding: 18px 20px;
  }
  .message {
    flex: none;
    max-height: 35%;
    padding: 10px 20px 0;
    overflow-y: auto;
  }
</style>
