import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatDataFile, readDataFile } from '../../src-main/project/data/data-files.ts';
import { constantFill, iotaFill, randomFill } from '../../src-main/project/data/generated-fills.ts';
import { scalarLayout } from '../../src-main/project/data/scalars.ts';
import { folderOf } from './folders.ts';

const double = scalarLayout('double');
const copy = (bytes: Uint8Array) => Uint8Array.from(bytes).buffer;

function read(file: string, content: unknown, { layout = double, count = null as number | null, ...spec } = {}) {
  return copy(readDataFile(join(folderOf({ [file]: content }), file), { file, ...spec }, layout, count));
}

const numbers = (text: string, options = {}) => [...new Float64Array(read('x.csv', text, options))];

describe('number files', () => {
  test.each([
    '1.5,-2\n3000,0.25\n',
    '1.5 -2\t\n\n  3e3   .25',
    'Samples of 2024\n\nleft,right\r\n1.5, -2,\r\n,,\r\n"3,000.0",0.25\r\n',
    'sep=;\nlinks;rechts\n1,5;\u22122\n3.000,0;0,25\n',
    '# made by a script\n1.5\t-2\n3000\t0.25\n',
    '"1,5","-2"\n"3000","0,25"\n',
    ',0,1\n0,1.5,-2\n1,3000,0.25\n',
  ])('reads %j', (text) => expect(numbers(text)).toEqual([1.5, -2, 3000, 0.25]));

  test('a lone comma is settled by the count or by "decimal", and otherwise refused', () => {
    expect(numbers('1,5\n2,25\n', { count: 2 })).toEqual([1.5, 2.25]);
    expect(numbers('1,5\n2,25\n', { count: 4 })).toEqual([1, 5, 2, 25]);
    expect(numbers('1,5\n2,25\n', { decimal: ',' })).toEqual([1.5, 2.25]);
    expect(() => numbers('1,5\n2,25\n')).toThrow(`x.csv:1: the comma in '1,5' may part two numbers`);
  });

  test('picks a column', () => {
    expect(numbers('t,volts\n0,1.5\n1,2.5\n', { column: 'volts' })).toEqual([1.5, 2.5]);
    expect(() => numbers('t,volts\n0,1.5\n', { column: 'volt' })).toThrow("did you mean 'volts'?");
    expect(() => numbers('t,volts\n0,1.5\n1,2.5\n', { count: 2 })).toThrow('4 numbers in 2 columns, not 2');
  });

  test.each([
    ['1.5;2\n3;x4\n', "x.csv:2: 'x4' is not a number"],
    ['1.5,,2\n', 'x.csv:1: a cell is empty'],
    ['1,234;5\n', "the mark in '1,234' may be decimal or group thousands"],
    ['a,b\n', 'holds no numbers'],
    ['N/A\n1\n', "x.csv:1: 'N/A' is not a number"],
  ])('refuses %j', (text, message) => expect(() => numbers(text)).toThrow(message));

  test('keeps 64-bit integers exact, and refuses what a type cannot hold', () => {
    const big = read('x.txt', '18446744073709551615\n9007199254740993', { layout: scalarLayout('ulong') });
    expect([...new BigUint64Array(big)]).toEqual([2n ** 64n - 1n, 2n ** 53n + 1n]);
    expect(() => read('x.txt', '1\n300', { layout: scalarLayout('uchar') })).toThrow(
      "x.txt:2: 300 does not fit in 'uchar'",
    );
    expect(() => read('x.txt', '1.5', { layout: scalarLayout('int') })).toThrow('not a whole number');
  });
});

describe('.npy files', () => {
  const npy = (descr: string, shape: string, fortran: string, data: ArrayBufferLike) => {
    const header = `{'descr': '${descr}', 'fortran_order': ${fortran}, 'shape': (${shape}), }`.padEnd(117) + '\n';
    return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}`, 'latin1'), Buffer.from(data)]);
  };

  test('converts the type, the byte order and the column-major order', () => {
    const columns = npy('<i2', '2, 3', 'True', new Int16Array([1, 4, 2, 5, 3, -6]).buffer);
    expect([...new Float64Array(read('x.npy', columns))]).toEqual([1, 2, 3, 4, 5, -6]);
    const bigEndian = npy('>u4', '1,', 'False', new Uint8Array([0, 0, 1, 2]).buffer);
    expect([...new Float64Array(read('x.npy', bigEndian))]).toEqual([258]);
  });

  test('refuses a cut or foreign file', () => {
    expect(() => read('x.npy', npy('<f8', '3,', 'False', new ArrayBuffer(16)))).toThrow('cut short');
    expect(() => read('x.npy', '1, 2, 3, 4, 5, 6')).toThrow('not a NumPy');
  });
});

test.each(['x.bin', 'x.npy', 'x.csv', 'x.txt'])('floats written to %s read back the same', (file) => {
  const layout = scalarLayout('float');
  const values = fc.sample(fc.float({ noNaN: true }), { seed: 1, numRuns: 500 });
  const bytes = new Uint8Array(Float32Array.from(values).buffer);
  expect([...new Float32Array(read(file, formatDataFile(file, bytes, layout), { layout }))]).toEqual(values);
});

describe('generated fills', () => {
  const filled = (contents: (target: Uint8Array) => void, bytes: number, offset = 0) => {
    const target = new Uint8Array(bytes + offset).subarray(offset);
    contents(target);
    return copy(target);
  };

  test('skip the padding of three-lane vectors', () => {
    expect([...new Int32Array(filled(iotaFill(scalarLayout('int', 3)), 32))]).toEqual([0, 1, 2, 0, 3, 4, 5, 0]);
    expect([...new Int16Array(filled(constantFill(-7n, scalarLayout('short', 3)), 24))]).toEqual([
      -7, -7, -7, 0, -7, -7, -7, 0, -7, -7, -7, 0,
    ]);
  });

  test('random integers are even over a range that includes its top', () => {
    const values = new BigInt64Array(filled(randomFill(-2n, 1n, 1, scalarLayout('long')), 8 * 40_000));
    const counts = Map.groupBy(values, Number);
    expect([...counts.keys()].sort((a, b) => a - b)).toEqual([-2, -1, 0, 1]);
    // Four standard deviations of a binomial with n = 40,000 and p = 1/4.
    for (const same of counts.values()) expect(Math.abs(same.length - 10_000)).toBeLessThan(350);
  });

  test.each([
    [0n, 255n],
    [-8n, 7n],
    [3n, 3n],
    [-5n, 1000n],
    [-(2n ** 31n), 2n ** 31n - 1n],
  ])('random integers from %i to %i do not depend on their type', (low, high) => {
    const draw = (type, bytes) => filled(randomFill(low, high, 5, scalarLayout(type)), bytes * 5000);
    expect([...new Int32Array(draw('int', 4))]).toEqual([...new BigInt64Array(draw('long', 8))].map(Number));
  });

  test('a constant reaches the end of a long buffer', () => {
    expect(new Set(new Int32Array(filled(constantFill(9n, scalarLayout('int')), 4 * 50_001)))).toEqual(new Set([9]));
  });

  test('random floats follow the seed alone, whatever the alignment', () => {
    const draw = (seed: number, offset: number) => [
      ...new Float32Array(filled(randomFill(2n, 3n, seed, scalarLayout('float')), 4000, offset)),
    ];
    expect(draw(1, 0)).toEqual(draw(1, 1));
    expect(draw(1, 0)).not.toEqual(draw(2, 0));
    expect(draw(1, 0).every((value) => value >= 2 && value < 3)).toBe(true);
  });
});
