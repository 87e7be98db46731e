<!-- More than two runs, each against the first. -->
<script lang="ts">
  import type { RunTable, RunTableRow } from '../../src-main/api/types.ts';
  import Notice from '../components/Notice.svelte';
  import { formatAmount, formatCount, formatSeconds } from '../format/units.ts';
  import { RUN_STATUSES } from '../run/run-status.ts';
  import PlainTable from '../components/PlainTable.svelte';

  const { table, oncompare }: { table: RunTable; oncompare: (run: number) => void } = $props();
  const { headline, settingKeys, runs } = $derived(table);
  const OUTPUTS = { equal: 'equal', partly: 'partly equal', different: 'different', unknown: 'unknown' };

  const longest = $derived(Math.max(...runs.map((run) => (run.status === 'completed' ? run.seconds : 0))));
  const warned = $derived(runs.filter(({ warnings }) => warnings.length > 0));

  function bottleneckOf({ bottleneck }: RunTableRow): string {
    return bottleneck ? `${bottleneck.kernel}, line ${bottleneck.line}: ${bottleneck.cause.replaceAll('-', ' ')}` : '–';
  }
</script>

<section class="sheet" aria-label="Comparison">
  <div>
    <p class="headline">{headline}</p>
    <p class="muted">Each run is set against the first. Time is simulated, and area is estimated.</p>
  </div>
  <div>
    <PlainTable>
      <thead>
        <tr>
          <th>Run</th>
          {#each settingKeys as key (key)}<th>{key}</th>{/each}
          {#each ['Time', 'Speed-up', 'ALMs', 'RAMs', 'DSPs'] as title (title)}<th class="number">{title}</th>{/each}
          <th>Outputs</th>
          <th>Bottleneck</th>
          <th aria-label="Actions"></th>
        </tr>
      </thead>
      <tbody>
        {#each runs as run, position (position)}
          <tr>
            <td>
              {run.name}{#if !run.sameSources}<small class="muted">other sources</small>{/if}
            </td>
            {#each run.settings as value, column (column)}<td><code>{value ?? '–'}</code></td>{/each}
            <td class="number">
              {#if run.status === 'completed'}
                {formatSeconds(run.seconds)}
                <span class="bar" style:width="{(72 * run.seconds) / longest}px"></span>
              {:else}
                <span class="bad">{RUN_STATUSES[run.status].title}</span>
              {/if}
            </td>
            <td class="number">{run.speedup === null ? '–' : `${formatAmount(run.speedup)}×`}</td>
            {#each [run.area.alms, run.area.rams, run.area.dsps] as amount, column (column)}
              <td class="number">{formatCount(amount)}</td>
            {/each}
            <td class:bad={run.outputs === 'different'}>{run.outputs ? OUTPUTS[run.outputs] : '–'}</td>
            <td>{bottleneckOf(run)}</td>
            <td>
              {#if position > 0}<button onclick={() => oncompare(run.run)}>Side by side</button>{/if}
            </td>
          </tr>
        {/each}
      </tbody>
    </PlainTable>
  </div>
  {#if warned.length > 0}
    <Notice tone="warning">
      {#each warned as { name, warnings }, position (position)}<p>
          <strong>{name}:</strong>
          {warnings.map(({ message }) => message).join(' ')}
        </p>{/each}
    </Notice>
  {/if}
</section>

<style>
  .sheet {
    gap: 14px;
  }
  .headline {
    font-size: 14px;
    font-weight: 550;
  }
  small,
  .bar {
    display: block;
  }
  .bar {
    min-width: 1px;
    height: 3px;
    margin-left: auto;
    background: var(--run-b);
  }
  .bad {
    color: var(--error);
  }
  strong {
    font-weight: 600;
  }
  button {
    color: var(--accent);
    white-space: nowrap;
  }
</style>
