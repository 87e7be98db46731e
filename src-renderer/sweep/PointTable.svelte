<script lang="ts">
  import type { Sweep, SweepPoint } from '../../src-main/api/types.ts';
  import PlainTable from '../components/PlainTable.svelte';
  import { formatCount, formatSeconds } from '../format/units.ts';
  import { RUN_STATUSES } from '../run/run-status.ts';
  import { FULLEST } from './measures.ts';
  import { pointLabel } from './sweep-text.ts';

  interface Props {
    sweep: Sweep;
    chosen: number[];
    ontoggle: (run: number) => void;
    onopen: (run: number) => void;
  }

  const { sweep, chosen, ontoggle, onopen }: Props = $props();
  const PAGE_ROWS = 200;

  const FIGURES: [
    title: string,
    of: (point: SweepPoint) => number | null | undefined,
    format: (value: number) => string,
  ][] = [
    ['Time', (point) => point.seconds, formatSeconds],
    ['Cycles', (point) => point.cycles, formatCount],
    ['ALMs', (point) => point.area?.alms, formatCount],
    ['RAMs', (point) => point.area?.rams, formatCount],
    ['DSPs', (point) => point.area?.dsps, formatCount],
    ['Of the FPGA', ({ area, boardArea }) => area && boardArea && FULLEST.of(area, boardArea), FULLEST.format],
  ];

  let rowCount = $state(PAGE_ROWS);
  let sortColumn = $state<number | null>(null);
  const sorted = $derived.by(() => {
    if (sortColumn === null) return sweep.points;
    const [, of] = FIGURES[sortColumn];
    return sweep.points.toSorted((a, b) => (of(a) ?? Number.MAX_VALUE) - (of(b) ?? Number.MAX_VALUE));
  });

  function outcomeOf({ status, pareto, fits, problem }: SweepPoint): { text: string; tone: string } {
    if (status === 'pending') return { text: 'Not yet run', tone: 'muted' };
    if (status === 'running') return { text: 'Running…', tone: '' };
    if (problem !== null)
      return { text: status === 'completed' ? 'Has errors' : RUN_STATUSES[status].title, tone: 'bad' };
    if (!fits) return { text: 'Would not fit', tone: 'bad' };
    return pareto ? { text: 'Pareto front', tone: 'front' } : { text: 'Beaten', tone: 'muted' };
  }
</script>

<PlainTable>
  <thead>
    <tr>
      <th aria-label="Chosen"></th>
      {#each sweep.axes as { key } (key)}<th>{key}</th>{/each}
      {#each FIGURES as [title], column (title)}
        <th class="number" aria-sort={sortColumn === column ? 'ascending' : undefined}>
          <button onclick={() => (sortColumn = sortColumn === column ? null : column)}>
            {title}{sortColumn === column ? ' ↑' : ''}
          </button>
        </th>
      {/each}
      <th>Outcome</th>
      <th aria-label="Actions"></th>
    </tr>
  </thead>
  <tbody>
    {#each sorted.slice(0, rowCount) as point, position (position)}
      {@const { run, area, problem } = point}
      {@const label = pointLabel(sweep.axes, point)}
      {@const { text, tone } = outcomeOf(point)}
      <tr class:chosen={run !== null && chosen.includes(run)}>
        <td class="tick">
          {#if run !== null && area}
            <input type="checkbox" aria-label={label} checked={chosen.includes(run)} onchange={() => ontoggle(run)} />
          {/if}
        </td>
        {#each sweep.axes as { key } (key)}<td><code>{point.values[key]}</code></td>{/each}
        {#each FIGURES as [title, of, format] (title)}
          {@const value = of(point)}
          <td class="number">{value == null ? '–' : format(value)}</td>
        {/each}
        <td class="outcome">
          <span class={tone}>{text}</span>
          {#if problem}<span class="muted" title={problem}>{problem}</span>{/if}
        </td>
        <td>
          {#if run !== null}<button class="link" aria-label="Open {label}" onclick={() => onopen(run)}>
              Open
            </button>{/if}
        </td>
      </tr>
    {/each}
  </tbody>
</PlainTable>
{#if sweep.points.length > rowCount}
  <p>
    <button class="link" onclick={() => (rowCount += PAGE_ROWS)}>
      Show more ({formatCount(rowCount)} of {formatCount(sweep.points.length)} shown)
    </button>
  </p>
{/if}

<style>
  .chosen {
    background: var(--accent-soft);
  }
  .tick {
    width: 30px;
  }
  .outcome {
    width: 30%;
    max-width: 0;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .bad {
    color: var(--error);
  }
  .front {
    color: var(--accent);
    font-weight: 600;
  }
</style>
