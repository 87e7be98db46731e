/** Opens a run database, and writes nothing to it before it is known to be ours and sound. */
import Database from 'better-sqlite3';
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { DatabaseError, MalformedData } from './database-error.ts';
import { MIGRATIONS } from './migrations/migrations.ts';

export { shrink } from './free-space.ts';

export type Connection = Database.Database;

export const OWN_FOLDER = '.stallscope';
export const IN_MEMORY = ':memory:';
/** "Stal" in ASCII. */
const APPLICATION_ID = 0x5374616c;
export const BUSY_TIMEOUT_MS = 30_000;
/** A larger file would delay every command; there, damage is noticed when it is read. */
const FULLY_CHECKED_BYTES = 32 * 1024 * 1024;
const LARGEST_SNAPSHOT_BYTES = 1024 * 1024 * 1024;
/** The header's two bytes that say whether the file has a write-ahead log, and their value where it has none. */
const JOURNAL_FORMAT = { from: 18, to: 20, withoutLog: 1 };

/** Even reading makes files beside the database. Where that cannot be done, this gives a read-only snapshot. */
export function openDatabase(path: string): Connection {
  try {
    return openFile(path);
  } catch (error) {
    if (!/^SQLITE_(READONLY|CANTOPEN|FULL|IOERR_SHM)/.test(codeOf(error)) || !fitsSnapshot(path)) throw error;
    return openSnapshot(path, error);
  }
}

/** A log may hold runs that the file lacks. */
function fitsSnapshot(path: string): boolean {
  const [file, log] = [path, `${path}-wal`].map((name) => statSync(name, { throwIfNoEntry: false }));
  return file?.isFile() === true && file.size > JOURNAL_FORMAT.to && file.size <= LARGEST_SNAPSHOT_BYTES && !log?.size;
}

/** `obstacle` is thrown if the file would first have to be upgraded. */
function openSnapshot(path: string, obstacle: unknown): Connection {
  const { from, to, withoutLog } = JOURNAL_FORMAT;
  const db = connect(readFileSync(path).fill(withoutLog, from, to), true);
  try {
    if (checkedFormat(db, path) < MIGRATIONS.length) throw obstacle;
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}

/** A folder of our own keeps itself out of version control. */
function makeFolder(folder: string): void {
  const made = mkdirSync(folder, { recursive: true }) !== undefined;
  if (made && basename(folder) === OWN_FOLDER) writeFileSync(join(folder, '.gitignore'), '*\n');
}

function openFile(path: string): Connection {
  if (path !== IN_MEMORY) makeFolder(dirname(path));
  // Closing a writable connection would fold a leftover log into the file, even into one that we refuse.
  if (existsSync(path) && existsSync(`${path}-wal`)) {
    const reader = connect(path, true);
    try {
      checkedFormat(reader, path);
    } finally {
      reader.close();
    }
  }
  const db = connect(path, false);
  try {
    const format = checkedFormat(db, path);
    // It lets a deleted run's space go back to the disk, and can only be chosen before the first table.
    if (format === 0) retryWhileBusy(() => db.pragma('auto_vacuum = INCREMENTAL'));
    retryWhileBusy(() => db.pragma('journal_mode = WAL'));
    db.pragma('synchronous = NORMAL');
    db.pragma('foreign_keys = ON');
    if (format < MIGRATIONS.length) migrate(db, path);
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}

function connect(source: string | Buffer, readonly: boolean): Connection {
  const db = new Database(source, { readonly, timeout: BUSY_TIMEOUT_MS });
  db.pragma('trusted_schema = OFF');
  return db;
}

function numberPragma(db: Connection, name: string): number {
  return Number(db.pragma(name, { simple: true }));
}

/** 0 for an empty file. */
function checkedFormat(db: Connection, path: string): number {
  return db.transaction(() => {
    const applicationId = numberPragma(db, 'application_id');
    const format = numberPragma(db, 'user_version');
    if (applicationId === 0 && format === 0 && schemaOf(db).size === 0) return 0;
    if (applicationId !== APPLICATION_ID) throw foreign(path);
    if (format > MIGRATIONS.length) {
      throw new DatabaseError(
        'newer',
        `${path} has format ${format}, from a newer Stallscope; this one reads up to format ${MIGRATIONS.length}. ` +
          'It was left untouched. Update Stallscope, or choose another file with --db.',
      );
    }
    checkSchema(db, format);
    const isSmall = numberPragma(db, 'page_count') * numberPragma(db, 'page_size') <= FULLY_CHECKED_BYTES;
    if (db.pragma(isSmall ? 'quick_check(1)' : 'quick_check(runs)', { simple: true }) !== 'ok') {
      throw new MalformedData("it fails SQLite's integrity check");
    }
    return format;
  })();
}

function schemaOf(db: Connection): Map<string, string> {
  const rows = db.prepare<[], [string, string]>(
    "SELECT type || ' ' || name, sql FROM sqlite_schema WHERE sql NOT NULL",
  );
  return new Map(rows.raw().all());
}

/** People may add tables, views and indices of their own, but nothing that our statements would run. */
function checkSchema(db: Connection, format: number): void {
  if (format < 1) throw new MalformedData('it has no format number');
  const model = new Database(IN_MEMORY);
  for (const migration of MIGRATIONS.slice(0, format)) model.exec(migration);
  const expected = schemaOf(model);
  model.close();
  const found = schemaOf(db);
  for (const [object, sql] of expected) {
    if (found.get(object) !== sql) throw new MalformedData(`the ${object} is missing or altered`);
  }
  const trigger = [...found.keys()].find((object) => object.startsWith('trigger '));
  if (trigger !== undefined) throw new MalformedData('a trigger was added to it');
}

function migrate(db: Connection, path: string): void {
  db.transaction(() => {
    // Another process may have got here first.
    for (const migration of MIGRATIONS.slice(checkedFormat(db, path))) db.exec(migration);
    db.pragma(`application_id = ${APPLICATION_ID}`);
    db.pragma(`user_version = ${MIGRATIONS.length}`);
  }).immediate();
}

/** SQLite does not wait for a lock that these pragmas need, lest two processes wait for each other. */
function retryWhileBusy(action: () => void): void {
  const deadline = Date.now() + BUSY_TIMEOUT_MS;
  for (;;) {
    try {
      return action();
    } catch (error) {
      if (!codeOf(error).startsWith('SQLITE_BUSY') || Date.now() > deadline) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

function foreign(path: string): DatabaseError {
  const advice = 'It was left untouched. Move it away, or choose another file with --db.';
  return new DatabaseError('foreign', `${path} is not a Stallscope run database. ${advice}`);
}

export function codeOf(error: unknown): string {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : '';
}

/** Puts a fault of the file or the disk into a user's words. Other errors come back as they are. */
export function explained(error: unknown, path: string): unknown {
  if (!(error instanceof Error)) return error;
  const code = codeOf(error);
  const options = { cause: error };
  if (code === 'SQLITE_NOTADB') return foreign(path);
  if (error instanceof MalformedData || code.startsWith('SQLITE_CORRUPT')) {
    const advice = 'It was left untouched. Move it away to start afresh, or choose another file with --db.';
    return new DatabaseError('damaged', `${path} is damaged: ${error.message}. ${advice}`, options);
  }
  if (/^SQLITE_(BUSY|LOCKED|PROTOCOL)/.test(code)) {
    return new DatabaseError('busy', `${path} is locked by another program. Close that, and try again.`, options);
  }
  if (/^(SQLITE_FULL|ENOSPC|EDQUOT)/.test(code)) {
    const advice = 'Earlier runs are safe. Free some space, delete runs, or use --trace summary.';
    return new DatabaseError('full', `The disk that holds ${path} is full. ${advice}`, options);
  }
  if (/^(SQLITE_(CANTOPEN|READONLY|PERM|IOERR)|E[A-Z]+$)/.test(code)) {
    const advice = 'Check the permissions and the free space, or choose another place with --db.';
    const reason = code.startsWith('SQLITE_READONLY') ? 'it is read-only, or its disk is full' : error.message;
    return new DatabaseError('unwritable', `${path} cannot be written (${reason}). ${advice}`, options);
  }
  return error;
}
