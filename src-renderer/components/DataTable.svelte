<script lang="ts" generics="Row">
  import { formatCount } from '../format/units.ts';
  import PlaceLink from './PlaceLink.svelte';
  import { sortedBy, type Column } from './table-column.ts';

  interface Props {
    rows: Row[];
    columns: Column<Row>[];
    pageRows?: number;
    /** Lets one row be chosen, whose details are shown below the table. */
    onchoose?: (row: Row) => void;
    chosen?: Row;
  }

  const { rows, columns, pageRows = 25, onchoose, chosen }: Props = $props();
  const group = $props.id();
  const MORE_ROWS = 500;

  let sort = $state<{ column: number; isReversed: boolean } | null>(null);
  let extraRows = $state(0);

  const sorted = $derived.by(() => {
    if (!sort) return rows;
    const inOrder = sortedBy(rows, columns[sort.column]);
    return sort.isReversed ? inOrder.reverse() : inOrder;
  });
  const shown = $derived(sorted.slice(0, pageRows + extraRows));

  function directionOf(column: number): 'ascending' | 'descending' | undefined {
    if (sort?.column !== column) return undefined;
    return (columns[column].number !== undefined) === sort.isReversed ? 'ascending' : 'descending';
  }
</script>

<div class="table-frame" class:choosing={onchoose}>
  <table>
    <thead>
      <tr>
        {#if onchoose}<th aria-label="Chosen"></th>{/if}
        {#each columns as column, index (column.title)}
          <th class:number={column.number} title={column.hint} aria-sort={directionOf(index)}>
            <button onclick={() => (sort = { column: index, isReversed: sort?.column === index && !sort.isReversed })}>
              {column.title}
            </button>
          </th>
        {/each}
      </tr>
    </thead>
    <tbody>
      {#each shown as row, index (index)}
        <tr class:chosen={row === chosen} onclick={() => onchoose?.(row)}>
          {#if onchoose}
            <td class="choose">
              <input type="radio" name={group} aria-label="Details of row {index + 1}" checked={row === chosen} />
            </td>
          {/if}
          {#each columns as column (column.title)}
            {@const text = column.text(row)}
            <td
              class={[column.style, { number: column.number, notable: column.isNotable?.(row), muted: text === null }]}
            >
              {#if column.place}<PlaceLink place={column.place(row)} />{:else}{text ?? '–'}{/if}
            </td>
          {/each}
        </tr>
      {:else}
        <tr><td class="muted" colspan={columns.length + 1}>None</td></tr>
      {/each}
    </tbody>
  </table>
  {#if shown.length < rows.length}
    <button class="more" onclick={() => (extraRows += MORE_ROWS)}>
      Show more ({formatCount(shown.length)} of {formatCount(rows.length)} shown)
    </button>
  {/if}
</div>

<style>
  .choosing {
    max-height: max(180px, 32vh);
  }
  .choosing tbody tr {
    cursor: pointer;
  }
  .choosing th {
    position: sticky;
    top: 0;
  }
  .chosen {
    background: var(--accent-soft);
  }
  .choose {
    width: 1%;
    padding-right: 0;
  }
  input {
    height: auto;
    margin: 0;
    accent-color: var(--accent);
    vertical-align: -2px;
  }
  th {
    white-space: nowrap;
  }
  th[aria-sort='ascending'] button::after {
    content: ' ↑';
  }
  th[aria-sort='descending'] button::after {
    content: ' ↓';
  }
  .code {
    font: 12px var(--font-code);
  }
  .prose {
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
  .unwrapped {
    white-space: pre;
  }
  .notable {
    color: var(--error);
    font-weight: 600;
  }
  .more {
    width: 100%;
    padding: 6px 10px;
    border-top: 1px solid var(--grid);
    color: var(--accent);
  }
</style>
