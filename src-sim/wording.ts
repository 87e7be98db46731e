/** Small parts of messages. Not `Intl`, whose first use takes tens of milliseconds. */

export function grouped(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function duration(seconds: number): string {
  const units = [
    [1, 's'],
    [1e-3, 'ms'],
    [1e-6, 'µs'],
  ] as const;
  const [size, unit] = units.find(([least]) => seconds >= least) ?? [1e-9, 'ns'];
  return `${Number((seconds / size).toPrecision(4))} ${unit}`;
}

/** "a, b and c" */
export function allOf(items: string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join();
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${grouped(count)} ${Math.round(count) === 1 ? noun : plural}`;
}

export function place({ file, line }: { file: string | null; line: number | null }): string {
  return `${file}:${line}`;
}

export function quotedList(names: string[], most = 3): string {
  const parts = names.slice(0, most).map((name) => `'${name}'`);
  if (names.length > most) parts.push(`${names.length - most} more`);
  return allOf(parts);
}
