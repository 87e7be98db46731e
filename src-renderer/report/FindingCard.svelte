<script lang="ts">
  import type { Finding } from '../../src-main/api/types.ts';
  import Dialog from '../components/Dialog.svelte';
  import Icon from '../components/Icon.svelte';
  import Loaded from '../components/Loaded.svelte';
  import Markdown from '../components/Markdown.svelte';
  import PlaceLink from '../components/PlaceLink.svelte';
  import SourceExcerpt from '../components/SourceExcerpt.svelte';
  import { asSentence } from '../format/sentences.ts';
  import { formatCycles, formatShare } from '../format/units.ts';
  import { formatArea } from './area-figures.ts';
  import { getFindingActions } from './finding-actions.ts';
  import TrialResult from './TrialResult.svelte';

  interface Props {
    finding: Finding;
    runCycles: number | null;
    /** Beside its own line, which it need not repeat. */
    isBrief?: boolean;
  }

  const { finding, runCycles, isBrief = false }: Props = $props();
  const { file, line, column, kernel, page, trial, cyclesAtStake } = $derived(finding);
  const actions = getFindingActions();

  let showsPage = $state(false);
  const outcome = $derived(trial && actions?.outcomeOf(trial));
  let isTrying = $state(false);
  const isOfInputs = $derived(finding.code === 'guessed-launch' && actions?.canTry);
  const isInNotes = $derived(
    finding.notes?.some((note) => note.file === file && note.line === line && note.column === column),
  );

  $effect(() => {
    // A cancelled trial may answer after the next has begun.
    let isCurrent = true;
    const settle = (): unknown => isCurrent && (isTrying = false);
    isTrying = outcome !== undefined;
    void outcome?.then(settle, settle);
    return () => (isCurrent = false);
  });
</script>

<article class={finding.severity}>
  <header>
    <span class="severity">{finding.headroom ? 'headroom' : finding.severity}</span>
    {#if file && line && !isBrief}<PlaceLink place={{ file, line, kernel }} {column} />{/if}
    <code class="muted">{finding.code}</code>
    {#if cyclesAtStake && runCycles}
      <span class="stake" title="About the most that it can gain: {formatCycles(cyclesAtStake)}">
        up to {formatShare(Math.min(cyclesAtStake, runCycles), runCycles)} of the run
      </span>
    {:else if finding.areaAtStake && formatArea(finding.areaAtStake)}
      <span class="stake" title="Estimated">frees about {formatArea(finding.areaAtStake)}</span>
    {/if}
  </header>
  <p>{asSentence(finding.message)}</p>
  {#if !isInNotes && !isBrief}<SourceExcerpt {...finding} />{/if}
  {#if finding.evidence?.length}
    <ul class="muted">
      {#each finding.evidence as fact, position (position)}<li>{asSentence(fact)}</li>{/each}
    </ul>
  {/if}
  {#each finding.notes ?? [] as note (note)}
    <div class="note">
      {#if note.file && note.line}<PlaceLink place={{ file: note.file, line: note.line }} column={note.column} />{/if}
      {note.message}
      {#if !isBrief}<SourceExcerpt {...note} />{/if}
    </div>
  {/each}
  {#if finding.suggestion}<p><strong>Change</strong> {asSentence(finding.suggestion)}</p>{/if}
  {#if actions && (page || trial || isOfInputs)}
    <footer>
      {#if trial && actions.canTry}
        <button
          class="button"
          title="Simulate with {trial.label}. No file is changed."
          aria-disabled={isTrying}
          onclick={() => isTrying || actions.startTrial(trial)}
        >
          <Icon name="flask" /> Try it
        </button>
        {#if isTrying}
          <button class="button" onclick={() => actions.cancelTrial(trial)}><Icon name="close" /> Cancel trial</button>
        {/if}
      {:else if isOfInputs}
        <button class="button" onclick={() => actions.editInputs()}>Edit the inputs</button>
      {/if}
      {#if page}
        <button class="button quiet" onclick={() => (showsPage = true)}><Icon name="book" /> Explain</button>
      {/if}
    </footer>
    {#if outcome}
      <Loaded from={outcome} waiting="Simulating with and without {trial?.label}…">
        {#snippet children(value)}<TrialResult outcome={value} {runCycles} />{/snippet}
      </Loaded>
    {/if}
    {#if showsPage && page}
      <Dialog title={page} onclose={() => (showsPage = false)}>
        <Loaded from={actions.readPage(page)} waiting="Loading…">
          {#snippet children(text)}<Markdown {text} />{/snippet}
        </Loaded>
      </Dialog>
    {/if}
  {/if}
</article>

<style>
  article {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 6px;
    padding: 10px 12px;
    border: 1px solid var(--border);
    border-radius: var(--radius);
    overflow-wrap: anywhere;
    --tone: var(--accent);
    --tone-soft: var(--accent-soft);
    --loaded-padding: 0;
  }
  .error {
    --tone: var(--error);
    --tone-soft: var(--error-soft);
  }
  .warning {
    --tone: var(--warning);
    --tone-soft: var(--warning-soft);
  }
  header,
  footer {
    display: flex;
    flex-wrap: wrap;
    gap: 2px 10px;
    align-items: baseline;
  }
  .severity {
    padding: 0 7px;
    border-radius: 9px;
    background: var(--tone-soft);
    color: var(--tone);
    font-size: 12px;
    font-weight: 600;
    text-transform: capitalize;
  }
  .stake {
    margin-left: auto;
    font-size: 12px;
    font-weight: 600;
  }
  p {
    white-space: pre-wrap;
  }
  strong {
    margin-right: 4px;
    color: var(--good);
    font-weight: 600;
  }
  ul {
    padding-left: 16px;
    font-size: 12px;
    list-style: disc;
  }
  .note {
    padding-left: 12px;
    border-left: 2px solid var(--border);
  }
</style>
