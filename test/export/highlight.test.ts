import { expect, test } from 'vitest';
import { highlightedLines } from '../../src-renderer/export/page/highlight.ts';

test("OpenCL's qualifiers are keywords, and the names after them are no types", () => {
  const source =
    'channel int events;\nkernel void k(global const float *restrict samples, int count) {} // a local note';
  const lines = highlightedLines(source);
  const wordsOf = (kind) => lines.flat().flatMap((token) => (token.kind === kind ? [token.text] : []));
  expect(lines.map((tokens) => tokens.map(({ text }) => text).join('')).join('\n')).toBe(source);
  expect(wordsOf('type')).toEqual(['int', 'void', 'float', 'int']);
  expect(wordsOf('keyword')).toEqual(['channel', 'kernel', 'global', 'const', 'restrict']);
});
