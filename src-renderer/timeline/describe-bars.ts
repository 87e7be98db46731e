/** Single things in words: a token, a work-group, a launch, a stall. */
import { greatest, sum } from 'd3-array';
import type { Bar, Segment, TraceLayout } from '../../src-main/api/types.ts';
import { formatCount } from '../format/units.ts';
import { jumpsFromWait, UNFINISHED, waitFact, type Description, type Fact, type Setting } from './description.ts';
import { segmentColour } from './palette.ts';
import { fullTitle, regionKey, type ContentOf, type Span, type Track } from './tracks.ts';
import type { ViewRange } from './view-range.ts';

type Tokens = ContentOf<'region' | 'work-groups'>;

const STATE_NAMES = { running: 'Running', 'inner-loop': 'In inner loops', stalled: 'Stalled' };
const PLACEMENT = 'Each wait is drawn just before the next point in the pipeline, but may have begun further back.';
const SAMPLED = 'The path is sampled, to about 2% of the run. This is what takes most of this stretch.';

function cyclesOf(segments: Segment[]): number {
  return sum(segments, (segment) => segment.to - segment.from);
}

function nameOf(bar: Bar, { region, noun }: Tokens, layout: TraceLayout): string {
  if (bar.label < 0) return `Next ${noun}`;
  if (noun === 'launch') return `Launch ${formatCount(bar.ordinal)}`;
  const number = formatCount(bar.label);
  if (noun === 'work-group') return `Work-group ${number}`;
  if (noun === 'work-item') return `Work-item ${number}`;
  // In an NDRange kernel, even a loop's tokens are labelled with their work-item.
  const isNdrange = layout.units[layout.regions[region].unit].kind === 'ndrange';
  return isNdrange ? `An iteration of work-item ${number}` : `Iteration ${number}`;
}

export function describeBar(bar: Bar, track: Track, content: Tokens, setting: Setting): Description {
  const { layout, duration } = setting;
  const name = nameOf(bar, content, layout);
  const basics = { range: { from: bar.start, to: bar.end }, ordinal: bar.ordinal, source: track.source };
  if (content.kind === 'work-groups') {
    const remark = bar.finished ? "From its first work-item's start to its last one's end." : UNFINISHED;
    return { ...basics, title: `${name} · ${track.owner}`, facts: [], remark };
  }
  const groups = [...Map.groupBy(bar.segments, ({ state, cause }) => `${state} ${cause}`).values()];
  const facts = groups.map((segments): Fact => {
    const [first] = segments;
    if (first.cause !== undefined) return waitFact(setting, first.cause, cyclesOf(segments));
    const colour = segmentColour(first, layout.causes);
    return { colour, name: STATE_NAMES[first.state], value: duration(cyclesOf(segments)) };
  });
  if (bar.entered && bar.entered > bar.start) facts.push({ name: 'Entered on cycle', value: formatCount(bar.entered) });
  if (bar.barriers) facts.push({ name: 'Barriers passed', value: formatCount(bar.barriers.length) });

  const waits = groups.filter(([{ cause }]) => cause !== undefined);
  const jumps = waits.flatMap(([{ cause = -1, to }]) => jumpsFromWait(layout, cause, to));
  const waitedInside = bar.segments.some(({ state, to }) => state === 'stalled' && to > (bar.entered ?? Infinity));
  const unfinished = bar.entered === null ? 'It was still waiting to enter when the run ended.' : UNFINISHED;
  return {
    ...basics,
    title: `${name} · ${fullTitle(track)}`,
    facts,
    jumps: [...new Map(jumps.map((jump) => [jump.label, jump])).values()],
    source: facts[groups.indexOf(greatest(waits, cyclesOf) ?? [])]?.source ?? track.source,
    remark: bar.finished ? (waitedInside ? PLACEMENT : undefined) : unfinished,
  };
}

export function describeSpan(span: Span, kind: 'queue' | 'path'): Description {
  const { title, start, end, source, region } = span;
  return {
    title,
    range: { from: start, to: end },
    facts: [],
    source,
    jumps: region === undefined ? [] : [{ label: 'Its track', key: regionKey(region), cycle: start }],
    remark: kind === 'path' ? SAMPLED : span.finished ? undefined : UNFINISHED,
  };
}

export function describeStall(range: ViewRange, cause: number, trackTitle: string, setting: Setting): Description {
  const fact = waitFact(setting, cause, range.to - range.from);
  return {
    title: `Stall · ${trackTitle}`,
    range,
    facts: [fact],
    source: fact.source,
    jumps: jumpsFromWait(setting.layout, cause, range.to),
    remark: range.to >= setting.runCycles ? 'It lasted until the run ended.' : undefined,
  };
}
