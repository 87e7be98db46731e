/** Reads a board support package's `board_spec.xml`. What it does not state comes from a known board of its family. */
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { BOARDS, type Board } from './boards.ts';
import type { FamilyName } from './families.ts';
import { TargetError } from './target-error.ts';

type Element = Record<string, unknown>;

/** How the part numbers in `device_model` begin. */
const FAMILY_OF_PART: [RegExp, FamilyName][] = [
  [/^5c/i, 'Cyclone V'],
  [/^(5s|ep5s)/i, 'Stratix V'],
  [/^10a/i, 'Arria 10'],
  [/^(1s|nd5)/i, 'Stratix 10'],
];

function children(parent: Element | undefined, name: string): Element[] {
  const found = parent?.[name];
  return Array.isArray(found) ? found.filter((child): child is Element => typeof child === 'object') : [];
}

function positive(element: Element | undefined, attribute: string, otherwise: number): number {
  const text = element?.[`@${attribute}`];
  if (text === undefined) return otherwise;
  const value = Number(text);
  if (!(value > 0 && Number.isFinite(value))) {
    throw new TargetError(`board_spec.xml: ${attribute}="${String(text)}" is not a positive number`);
  }
  return value;
}

function powerOfTwo(element: Element | undefined, attribute: string, otherwise: number): number {
  const value = positive(element, attribute, otherwise);
  if (value < 8 || value > 2 ** 30 || !Number.isInteger(Math.log2(value))) {
    throw new TargetError(`board_spec.xml: ${attribute}="${value}" is not a power of two from 8 to 2^30`);
  }
  return value;
}

function wholeNumber(...args: Parameters<typeof positive>): number {
  const value = positive(...args);
  if (Number.isInteger(value) && value <= 2 ** 30) return value;
  throw new TargetError(`board_spec.xml: ${args[1]}="${value}" is not a whole number from 1 to 2^30`);
}

export function parseBoardSpec(xml: string): Board {
  const valid = XMLValidator.validate(xml);
  if (valid !== true) throw new TargetError(`board_spec.xml:${valid.err.line}: ${valid.err.msg}`);
  const document = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: '@',
    processEntities: false,
    isArray: (_name, _path, _leaf, isAttribute) => !isAttribute,
  }).parse(xml) as Element;
  const [board] = children(document, 'board');
  if (!board) throw new TargetError('board_spec.xml has no <board> element');

  const part = String(children(board, 'device')[0]?.['@device_model'] ?? '');
  const family = FAMILY_OF_PART.find(([prefix]) => prefix.test(part))?.[1];
  const relative = BOARDS.find((known) => known.family === family);
  if (!relative) {
    const families = FAMILY_OF_PART.map(([, name]) => name).join(', ');
    throw new TargetError(`board_spec.xml: device_model="${part}" is of no family that is modelled (${families})`);
  }

  const memories = children(board, 'global_mem');
  const memory = memories.find((candidate) => candidate['@default'] === '1') ?? memories[0];
  const ports = children(memory, 'interface');
  if (ports.length === 0) throw new TargetError('board_spec.xml has no <global_mem> with an <interface>');
  const name = String(board['@name'] ?? 'custom');
  return {
    ...relative,
    id: name,
    name: `${name} (from board_spec.xml)`,
    aliases: [],
    memory: {
      ...relative.memory,
      banks: ports.length,
      peakGbPerS: positive(memory, 'max_bandwidth', relative.memory.peakGbPerS * 1000) / 1000,
      wordBytes: powerOfTwo(ports[0], 'width', relative.memory.wordBytes * 8) / 8,
      maxBurstWords: wholeNumber(ports[0], 'maxburst', relative.memory.maxBurstWords),
      interleaveBytes: powerOfTwo(memory, 'interleaved_bytes', relative.memory.interleaveBytes),
    },
  };
}
