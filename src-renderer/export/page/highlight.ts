import { parser } from '@lezer/cpp';
import { highlightCode, tagHighlighter, tags } from '@lezer/highlight';
import { QUALIFIERS, withoutQualifiers } from '../../source/qualifiers.ts';

export interface Token {
  text: string;
  /** Its class; empty for plain text. */
  kind: string;
}

/** For `split`, which then gives the qualifiers at its odd places. */
const AROUND_QUALIFIERS = new RegExp(`(${QUALIFIERS.source})`);

const KINDS = tagHighlighter([
  { tag: [tags.keyword, tags.modifier], class: 'keyword' },
  { tag: tags.typeName, class: 'type' },
  { tag: [tags.number, tags.string, tags.character, tags.bool], class: 'literal' },
  { tag: [tags.processingInstruction, tags.meta], class: 'directive' },
  { tag: tags.comment, class: 'comment' },
]);

/** The tokens of each line, coloured as in the app's source view. */
export function highlightedLines(source: string): Token[][] {
  const code = source.replace(/\r\n?/g, '\n').replace(/\n$/, '');
  const lines: Token[][] = [[]];
  const put = (text: string, kind: string): void => {
    for (const [place, part] of (kind === '' ? text.split(AROUND_QUALIFIERS) : [text]).entries())
      if (part !== '') lines[lines.length - 1].push({ text: part, kind: place % 2 === 1 ? 'keyword' : kind });
  };
  highlightCode(code, parser.parse(withoutQualifiers(code)), KINDS, put, () => lines.push([]));
  return lines;
}
