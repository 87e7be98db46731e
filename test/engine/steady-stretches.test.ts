import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { buildDesign, KeptTrace, runDesign } from '../support/run-kernel.ts';
import { generateLongDesign } from './generate-long-design.ts';

const SEEDS = Number(process.env.STRETCH_SEEDS ?? 40);

/** The ends of a batch's strides, straight from their definition. */
function strideEndsByDefinition({ time, value, stall, cause }) {
  const shapeOf = (event) =>
    [time[event] - time[event - 1], value && value[event] - value[event - 1], stall[event], cause[event]].join();
  const ends = [];
  for (let event = 1; event < time.length; event++)
    if (event === 1 || shapeOf(event) !== shapeOf(event - 1)) ends.push(event);
  return [...ends, time.length];
}

class StrideCheckingTrace extends KeptTrace {
  append(stream, events, ends) {
    super.append(stream, events);
    if (!ends) return;
    const expected = strideEndsByDefinition(events);
    expect([...ends.subarray(0, expected.length)]).toEqual(expected);
  }
}

const digestOf = (data) => createHash('md5').update(data).digest('hex');

function run(seed, sink, settings) {
  const { source, steps, options } = generateLongDesign(seed);
  const profile = runDesign(buildDesign(source, options), steps, { ...options, sink, ...settings });
  const buffers = steps.flatMap(({ args = [] }) => args.filter(ArrayBuffer.isView)).map(digestOf);
  return {
    source,
    result: { profile, buffers, streams: sink.streams.map((events) => digestOf(JSON.stringify(events))) },
  };
}

test.each(Array.from({ length: SEEDS }, (_, seed) => seed))('design %i runs the same in closed form', (seed) => {
  const trace = new StrideCheckingTrace();
  const { source, result } = run(seed, trace, {});
  expect(result.profile.status).toBe('completed');
  expect(result, source).toEqual(run(seed, new KeptTrace(), { tokenByToken: true }).result);
  const [{ start, end }] = result.profile.launches;
  const [cut, cutByToken] = [false, true].map(
    (tokenByToken) => run(seed, new KeptTrace(), { tokenByToken, maxCycles: (start + end) >> 1 }).result,
  );
  expect(cut, source).toEqual(cutByToken);
  // A stall that was left in the ring from an earlier event would reach back past the one before.
  for (const { time, stall } of trace.streams)
    expect(
      stall.findIndex((cycles, event) => event > 0 && time[event] - cycles <= time[event - 1]),
      source,
    ).toBe(-1);
});
