<script lang="ts">
  import type { DifferenceTable } from '../../src-main/api/types.ts';
  import Section from '../components/Section.svelte';
  import { plural } from '../format/units.ts';
  import PlainTable from '../components/PlainTable.svelte';

  const { table }: { table: DifferenceTable } = $props();

  let showsAll = $state(false);
  const changed = $derived(table.rows.filter((row) => row.changed));
  const rows = $derived(showsAll ? table.rows : changed);
  const hidden = $derived(table.rows.length - rows.length);
</script>

<Section title={table.title} remark={table.basis}>
  {#if rows.length > 0}
    <PlainTable>
      <thead>
        <tr>
          <th>Name</th>
          {#each table.columns as column (column)}<th class="number">{column}</th>{/each}
        </tr>
      </thead>
      <tbody>
        {#each rows as { name, place, only, cells }, position (position)}
          <tr>
            <td>
              {name}
              <code class="muted">{place}</code>
              {#if only}<span class="only {only}">only in {only.toUpperCase()}</span>{/if}
            </td>
            {#each cells as { a, b, trend }, column (column)}
              <td class="number change">
                {#if a === null || b === null || a === b}
                  <span class:muted={a === b}>{b ?? a}</span>
                {:else}
                  <span class="muted">{a} →</span> <strong class={trend} title={trend}>{b}</strong>
                {/if}
              </td>
            {/each}
          </tr>
        {/each}
      </tbody>
    </PlainTable>
  {/if}
  {#if hidden > 0}
    <p><button onclick={() => (showsAll = true)}>Show {plural(hidden, 'unchanged row')}</button></p>
  {/if}
</Section>

<style>
  td.number.change {
    white-space: normal;
  }
  span,
  strong {
    white-space: nowrap;
  }
  code {
    margin-left: 4px;
    font-size: 11px;
    overflow-wrap: anywhere;
  }
  strong {
    font-weight: 600;
  }
  .better {
    color: var(--good);
  }
  .worse {
    color: var(--error);
  }
  .only {
    margin-left: 4px;
    padding: 0 6px;
    border: 1px solid;
    border-radius: 9px;
    color: var(--run-a);
    font-size: 11px;
    font-weight: 500;
  }
  .only.b {
    color: var(--run-b);
  }
  button {
    color: var(--accent);
  }
</style>
