import { describe, expect, test } from 'vitest';
import { resolveTarget } from '../../src-sim/device/target.ts';
import { cyclesEach, ints, run } from './support.ts';

const boardSpec = ({ part = '10ax115s2f45i2sges_dm.xml', bandwidth = 2400, width = 512 } = {}) => `<?xml version="1.0"?>
<board version="19.1" name="mine">
  <device device_model="${part}"/>
  <global_mem name="DDR" max_bandwidth="${bandwidth}" interleaved_bytes="2048">
    <interface name="board" port="mem0" type="slave" width="${width}" maxburst="8" latency="240"/>
    <interface name="board" port="mem1" type="slave" width="${width}" maxburst="8" latency="240"/>
  </global_mem>
</board>`;

describe('board_spec.xml', () => {
  test('gives the family and the memory system', () => {
    const { target } = resolveTarget({ boardSpecXml: boardSpec(), flags: [] });
    expect(target.family.name).toBe('Arria 10');
    expect(target.board.memory).toMatchObject({
      banks: 2,
      peakGbPerS: 2.4,
      wordBytes: 64,
      maxBurstWords: 8,
      interleaveBytes: 2048,
    });
  });

  test('its bandwidth bounds a run', () => {
    const source = 'kernel void k(global int16 *restrict out, int n) { for (int i = 0; i < n; i++) out[i] = i; }';
    const paceAt = (bandwidth) =>
      cyclesEach((n) => run(source, [ints(16 * n), n], { boardSpecXml: boardSpec({ bandwidth }) }), 4096);
    // 64 bytes at 2,400 MB/s are 6.4 cycles of 240 MHz.
    expect(paceAt(2400)).toBeGreaterThanOrEqual(6.4);
    expect(paceAt(38_400)).toBeLessThan(1.5);
  });

  test.each([
    ['<board>', /board_spec\.xml:1/],
    [boardSpec({ part: 'agfb014' }), /no family that is modelled/],
    [boardSpec({ width: 100 }), /width="100" is not a power of two/],
    [boardSpec({}).replaceAll(/maxburst="\d+"/g, 'maxburst="2.5"'), /maxburst="2.5" is not a whole number/],
    [boardSpec({ bandwidth: 'fast' }), /max_bandwidth="fast" is not a positive number/],
  ])('a faulty one is refused, case %#', (boardSpecXml, message) => {
    expect(() => resolveTarget({ boardSpecXml, flags: [] })).toThrow(message);
  });
});

test('the Standard edition keeps the old loop rules after the Pro edition has dropped them', () => {
  const reorders = (board, sdk) => resolveTarget({ board, sdk, flags: [] }).target.compiler.reordersInnerLoops;
  expect([reorders('a10gx', '17.1'), reorders('a10gx', '18.1'), reorders('de1soc', '18.1')]).toEqual([
    false,
    true,
    false,
  ]);
});
