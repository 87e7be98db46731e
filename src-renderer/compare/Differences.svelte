<script lang="ts">
  import type { Comparison } from '../../src-main/api/types.ts';
  import Section from '../components/Section.svelte';
  import { formatPlace } from '../format/places.ts';
  import DifferenceGrid from './DifferenceGrid.svelte';
  import PlainTable from '../components/PlainTable.svelte';
  import Totals from './Totals.svelte';

  const { comparison }: { comparison: Comparison } = $props();
  const { added, gone, kept } = $derived(comparison.findingChanges);
  const findings = $derived([
    ...added.map((finding) => ({ finding, change: 'New in B', tone: 'worse' })),
    ...gone.map((finding) => ({ finding, change: 'Gone in B', tone: 'better' })),
    ...kept.map((finding) => ({ finding, change: 'In both', tone: 'muted' })),
  ]);
</script>

<Totals {comparison} />
{#each comparison.tables.filter(({ id }) => id !== 'totals') as table (table.id)}<DifferenceGrid {table} />{/each}
<Section title="Findings" remark={findings.length === 0 ? 'none in either run' : undefined}>
  {#if findings.length > 0}
    <PlainTable>
      <thead><tr><th>Change</th><th>Place</th><th>Finding</th></tr></thead>
      <tbody>
        {#each findings as { finding, change, tone }, position (position)}
          <tr>
            <td class="change {tone}">{change}</td>
            <td><code>{finding.file === null ? '' : formatPlace(finding.file, finding.line)}</code></td>
            <td class="message">{finding.message} <code class="muted">{finding.code}</code></td>
          </tr>
        {/each}
      </tbody>
    </PlainTable>
  {/if}
</Section>

<style>
  .change {
    font-weight: 500;
    white-space: nowrap;
  }
  .better {
    color: var(--good);
  }
  .worse {
    color: var(--error);
  }
  .message {
    width: 100%;
    overflow-wrap: anywhere;
  }
</style>
