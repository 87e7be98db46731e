/** Spreads a profile over ordinary tables and gathers it again. Keys without a column go, as JSON, into `extra`. */
import type { Statement } from 'better-sqlite3';
import type { Profile } from '../src-sim/report/report.ts';
import type { Connection } from './connection.ts';
import type { BufferContents, StoredRun } from './run-records.ts';
import { HAS_PROFILE } from './run-rows.ts';
import { json, list, number, record, text, type Row } from './stored-values.ts';

type ColumnType = 'text' | 'number' | 'text-or-number' | 'flag' | 'list' | 'object';

interface Column {
  key: string;
  name: string;
  type: ColumnType;
}

const RENAMED: Record<string, string> = {
  start: 'start_cycle',
  end: 'end_cycle',
  key: 'setting',
  dynamicII: 'dynamic_ii',
  fmaxMHz: 'fmax_mhz',
};

/** A column is named after its key, in snake case. */
function columns(keysByType: Partial<Record<ColumnType, string>>): Column[] {
  return Object.entries(keysByType).flatMap(([type, keys]) =>
    keys.split(' ').map((key) => ({
      key,
      name: RENAMED[key] ?? key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
      type: type as ColumnType,
    })),
  );
}

/** A cancel waits for the profile to be stored, and that may hold 100,000 printed lines. */
const ROWS_PER_INSERT = 128;

const RUN_COLUMNS = columns({ text: 'status board sdk', number: 'cycles fmaxMHz seconds' });

const LIST_TABLES: { key: keyof Profile; table: string; columns: Column[] }[] = [
  {
    key: 'kernels',
    table: 'kernels',
    columns: columns({ text: 'name kind reason file', number: 'line computeUnits', flag: 'autorun' }),
  },
  {
    key: 'loops',
    table: 'loops',
    columns: columns({
      text: 'kernel file cause variable',
      number: 'line ii latency iterations dynamicII',
      flag: 'pipelined',
      'text-or-number': 'unroll',
      object: 'stallCycles',
    }),
  },
  {
    key: 'lsus',
    table: 'accesses',
    columns: columns({
      text: 'kernel file op space target kind',
      number: 'line widthBits stallPercent occupancyPercent efficiencyPercent gbPerS',
      flag: 'stallFree',
      list: 'modifiers',
    }),
  },
  {
    key: 'memories',
    table: 'memories',
    columns: columns({ text: 'kernel name', number: 'banks replicates pump elementBytes bytes', flag: 'stallFree' }),
  },
  {
    key: 'channels',
    table: 'channels',
    columns: columns({
      text: 'name writer reader',
      number: 'declaredDepth depth elementBytes writes reads maxFill writeStallCycles readStallCycles',
    }),
  },
  {
    key: 'launches',
    table: 'launches',
    columns: columns({ text: 'kernel', number: 'queue start end', flag: 'finished' }),
  },
  { key: 'transfers', table: 'transfers', columns: columns({ text: 'buffer direction', number: 'queue start end' }) },
  { key: 'findings', table: 'findings', columns: columns({ text: 'code severity message file', number: 'line' }) },
  { key: 'assumed', table: 'assumptions', columns: columns({ text: 'key value reason' }) },
  { key: 'printed', table: 'printed', columns: columns({ number: 'cycle', text: 'kernel text' }) },
];

export function writeProfile(db: Connection, run: number, profile: Profile, buffers?: BufferContents[]): void {
  const rest: Row = { ...profile, bufferContents: buffers };
  for (const { key, table, columns } of LIST_TABLES) {
    writeList(db, run, table, columns, rest[key] as Row[]);
    rest[key] = undefined;
  }
  const assignments = RUN_COLUMNS.map((column) => `${column.name} = ?`).join();
  db.prepare(`UPDATE runs SET ${assignments}, extra = ? WHERE id = ?`).run(
    ...cells(rest, RUN_COLUMNS),
    extraOf(rest, RUN_COLUMNS),
    run,
  );
}

function writeList(db: Connection, run: number, table: string, columns: Column[], items: Row[]): void {
  const names = ['run', 'position', ...columns.map((column) => column.name), 'extra'];
  const marks = `(${names.map(() => '?').join()})`;
  let insert: Statement | undefined;
  for (let first = 0; first < items.length; first += ROWS_PER_INSERT) {
    const batch = items.slice(first, first + ROWS_PER_INSERT);
    if (!insert || batch.length < ROWS_PER_INSERT) {
      insert = db.prepare(`INSERT INTO ${table} (${names.join()}) VALUES ${batch.map(() => marks).join()}`);
    }
    const values: unknown[] = [];
    batch.forEach((item, at) => values.push(run, first + at, ...cells(item, columns), extraOf(item, columns)));
    insert.run(...values);
  }
}

/** The profile is null for a run that was never finished. */
export function readProfile(db: Connection, run: number): Pick<StoredRun, 'profile' | 'buffers'> {
  const row = db.prepare<[number], Row>(`SELECT * FROM runs WHERE id = ? AND ${HAS_PROFILE}`).get(run);
  if (!row) return { profile: null };
  const { bufferContents, ...profile } = itemOf(row, 'runs', RUN_COLUMNS);
  for (const key of ['area', 'memory']) record(profile[key], `a run's ${key}`);
  for (const { key, table, columns } of LIST_TABLES) {
    const rows = db.prepare<[number], Row>(`SELECT * FROM ${table} WHERE run = ? ORDER BY position`).all(run);
    profile[key] = rows.map((stored) => itemOf(stored, table, columns));
  }
  const buffers = bufferContents === undefined ? null : (list(bufferContents, "a run's buffers") as BufferContents[]);
  return { profile: profile as unknown as Profile, ...(buffers && { buffers }) };
}

function cells(item: Row, columns: Column[]): unknown[] {
  return columns.map(({ key, type }) => {
    const value = item[key] ?? null;
    if (value === null) return null;
    if (type === 'flag') return value ? 1 : 0;
    return type === 'list' || type === 'object' ? JSON.stringify(value) : value;
  });
}

function extraOf(item: Row, columns: Column[]): string | null {
  const keys = Object.keys(item).filter((key) => !columns.some((column) => column.key === key));
  return keys.length > 0 ? JSON.stringify(Object.fromEntries(keys.map((key) => [key, item[key]]))) : null;
}

function itemOf(row: Row, table: string, columns: Column[]): Row {
  const known = Object.fromEntries(
    columns.map(({ key, name, type }) => [key, valueOf(row[name], type, `${table}.${name}`)]),
  );
  if (row.extra === null) return known;
  // Known keys lead, and `extra` cannot replace them.
  return { ...known, ...record(json(row.extra, `${table}.extra`), `${table}.extra`), ...known };
}

function valueOf(cell: unknown, type: ColumnType, what: string): unknown {
  if (cell === null) return null;
  switch (type) {
    case 'text':
      return text(cell, what);
    case 'number':
      return number(cell, what);
    case 'text-or-number':
      return typeof cell === 'number' ? cell : text(cell, what);
    case 'flag':
      return number(cell, what) !== 0;
    case 'list':
      return list(json(cell, what), what);
    case 'object':
      return record(json(cell, what), what);
  }
}
