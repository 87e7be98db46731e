import { grouped } from '../../src-sim/wording.ts';
import { printable, style } from './output.ts';

/** Numbers are set to the right; null shows as a dash. */
export type Cell = string | number | { figure: string } | null;

const MOST_ROWS = 40;

export function fixed(value: number | null, decimals: number): Cell {
  return value === null ? null : { figure: value.toFixed(decimals) };
}

export { place } from '../../src-sim/wording.ts';

/** Says what kind of figure follows: simulated, estimated or assumed. */
export function heading(title: string, basis: string): string {
  return `${style.bold(title)} ${style.dim(`(${basis})`)}`;
}

/** A titled table, or nothing if it has no rows. */
export function section(title: string, columns: string[], rows: Cell[][]): string[] {
  if (rows.length === 0) return [];
  const lines = table(columns, rows.slice(0, MOST_ROWS));
  if (rows.length > MOST_ROWS) lines.push(`and ${grouped(rows.length - MOST_ROWS)} more; --json gives them all`);
  return [title, ...lines.map((line) => `  ${line}`)];
}

export function table(columns: string[], rows: Cell[][]): string[] {
  const texts = [columns, ...rows.map((row) => row.map(cellText))];
  const widths = columns.map((_, column) => texts.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  const isText = columns.map((_, column) => rows.some((row) => typeof row[column] === 'string'));
  const [header, ...body] = texts.map((row) => {
    const cells = row.map((text, column) =>
      isText[column] ? text.padEnd(widths[column]) : text.padStart(widths[column]),
    );
    return cells.join('  ').trimEnd();
  });
  return [style.dim(header), ...body];
}

function cellText(cell: Cell): string {
  if (cell === null) return '-';
  if (typeof cell === 'number') return grouped(cell);
  return typeof cell === 'string' ? printable(cell).replace(/[\t\n]/g, ' ') : cell.figure;
}
