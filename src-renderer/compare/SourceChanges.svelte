<script lang="ts">
  import type { Comparison, SourceDiff } from '../../src-main/api/types.ts';
  import Section from '../components/Section.svelte';
  import { plural } from '../format/units.ts';
  import PlainTable from '../components/PlainTable.svelte';
  import { sideBySide } from './side-by-side.ts';
  import SideMark from './SideMark.svelte';

  const { comparison }: { comparison: Comparison } = $props();
  const { settings, sources } = $derived(comparison);
  const SIDES = ['a', 'b'] as const;
  /** A longer diff starts folded. */
  const MOST_OPEN_LINES = 600;

  let unfolded = $state.raw<SourceDiff[]>([]);
</script>

<Section title="Settings" remark={settings.length === 0 ? 'the same in both runs' : undefined}>
  {#if settings.length > 0}
    <PlainTable>
      <thead>
        <tr>
          <th>Setting</th>
          {#each SIDES as side (side)}<th><SideMark {side} /> {comparison[side].name}</th>{/each}
        </tr>
      </thead>
      <tbody>
        {#each settings as change (change.key)}
          <tr>
            <td><code>{change.key}</code></td>
            {#each SIDES as side (side)}
              <td class="setting">
                {#if change[side] === null}<span class="muted">not set</span>{:else}<code>{change[side]}</code>{/if}
              </td>
            {/each}
          </tr>
        {/each}
      </tbody>
    </PlainTable>
  {/if}
</Section>
<Section
  title="Sources"
  remark={sources.length === 0 ? 'the same in both runs' : 'as they were when each run was made'}
>
  {#each sources as file, position (position)}
    <div class="file">
      {#each SIDES as side (side)}
        <h3>
          <SideMark {side} />
          <span class="clipped">{file[side] ?? 'No such file'}</span>
          <span class="muted">{side === 'a' ? `−${file.removed}` : `+${file.added}`}</span>
        </h3>
      {/each}
      {#if file.added + file.removed > MOST_OPEN_LINES && !unfolded.includes(file)}
        <button class="gap" onclick={() => (unfolded = [...unfolded, file])}>
          Show {plural(file.added + file.removed, 'changed line')}
        </button>
      {:else}
        {#each file.hunks as hunk, number (number)}
          {#if number > 0}<div class="gap muted">⋯</div>{/if}
          {#each sideBySide(hunk) as row, index (index)}
            {#each SIDES as side (side)}
              {@const line = row[side]}
              {@const isChanged = line !== null && row.a !== row.b}
              <div class="line {side}" class:changed={isChanged} class:absent={line === null}>
                <span class="muted">{line?.[side]}</span>
                <span>{isChanged ? (side === 'a' ? '−' : '+') : ''}</span>
                <span class="text">{line?.text}</span>
              </div>
            {/each}
          {/each}
        {/each}
      {/if}
    </div>
  {/each}
</Section>

<style>
  .setting {
    width: 38%;
    overflow-wrap: anywhere;
  }
  .file {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    overflow: hidden;
    border: 1px solid var(--border);
    border-radius: var(--radius);
    print-color-adjust: exact;
  }
  h3 {
    display: flex;
    gap: 8px;
    padding: 5px 10px;
    border-bottom: 1px solid var(--border);
    background: var(--surface-sunken);
    font-size: 12px;
    font-weight: 500;
  }
  .line {
    display: grid;
    grid-template-columns: 42px 18px minmax(0, 1fr);
    font: 12px/1.6 var(--font-code);
    text-align: right;
  }
  .text {
    padding: 0 6px;
    text-align: left;
    white-space: pre-wrap;
    overflow-wrap: anywhere;
    tab-size: 4;
  }
  .line.b {
    border-left: 1px solid var(--border);
  }
  .changed.a {
    background: var(--error-soft);
  }
  .changed.b {
    background: color-mix(in srgb, var(--good) 12%, var(--surface));
  }
  .absent,
  .gap {
    background: var(--surface-sunken);
  }
  .gap {
    grid-column: 1 / -1;
    text-align: center;
  }
  button.gap {
    padding: 8px;
    color: var(--accent);
  }
</style>
