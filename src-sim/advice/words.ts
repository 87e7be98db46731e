/** Numbers and lists as advice spells them. */
import { allOf } from '../wording.ts';

export { counted, grouped } from '../wording.ts';

export function percent(share: number): string {
  return `${Math.round(100 * share)}%`;
}

const MOST_LISTED = 5;

export function listed(items: string[]): string {
  const all = [...new Set(items)];
  const shown =
    all.length > MOST_LISTED ? [...all.slice(0, MOST_LISTED - 1), `${all.length - MOST_LISTED + 1} more`] : all;
  return allOf(shown);
}

export function names(items: { name: string }[]): string {
  return listed(items.map(({ name }) => `'${name}'`));
}
