/** Removes a run's rows and gives their space to the disk, in small steps where that is too full for one. */
import { BUSY_TIMEOUT_MS, codeOf, type Connection } from './connection.ts';

/** Those in which one run may have many megabytes. */
const LARGE_TABLES = ['trace_nodes', 'printed'];
const FIRST_STEP = 16;

export interface Removal {
  /** Removes everything that is to go. */
  remove(): void;
  /** Comes before a removal in steps, so that what is left meanwhile is not taken for a whole run. */
  markIncomplete(): void;
}

/** SQLite calls an exhausted quota an error of writing. */
export function isOutOfRoom(error: unknown): boolean {
  return /^SQLITE_(FULL|IOERR_WRITE)/.test(codeOf(error));
}

export function removeAndShrink(db: Connection, run: number, { remove, markIncomplete }: Removal): void {
  emptyLog(db);
  if (!fits(() => db.transaction(remove).immediate())) {
    emptyLog(db);
    db.transaction(markIncomplete).immediate();
    for (const table of LARGE_TABLES) {
      const removeSome = db.prepare(`DELETE FROM ${table} WHERE run = ? LIMIT ?`);
      inSteps(db, (rows) => {
        const { changes } = removeSome.run(run, rows);
        // What each step frees makes room for a larger one.
        shrink(db);
        return changes === rows;
      });
    }
    db.transaction(remove).immediate();
  }
  shrink(db);
}

/** Free pages that cannot be given back for lack of room are used by later runs. */
export function shrink(db: Connection): void {
  const vacuum = (pages: number): boolean => {
    const before = freePages(db);
    db.pragma(`incremental_vacuum(${pages})`);
    return before > pages && freePages(db) < before;
  };
  emptyLog(db);
  if (!fits(() => db.pragma('incremental_vacuum'))) fits(() => inSteps(db, vacuum));
  emptyLog(db);
}

function freePages(db: Connection): number {
  return Number(db.pragma('freelist_count', { simple: true }));
}

/** Calls `step` with as large a size as there is room for, while it says that more is left. */
function inSteps(db: Connection, step: (size: number) => boolean): void {
  let size = FIRST_STEP;
  for (;;) {
    emptyLog(db);
    try {
      if (!step(size)) return;
      size *= 2;
    } catch (error) {
      if (size === 1 || !isOutOfRoom(error)) throw error;
      size = Math.ceil(size / 4);
    }
  }
}

/** Also frees what a transaction wrote to the log before it failed. */
function emptyLog(db: Connection): void {
  // Somebody's long read is no reason to wait: the log then shrinks later.
  db.pragma('busy_timeout = 100');
  try {
    fits(() => db.pragma('wal_checkpoint(TRUNCATE)'));
  } finally {
    db.pragma(`busy_timeout = ${BUSY_TIMEOUT_MS}`);
  }
}

function fits(write: () => unknown): boolean {
  try {
    write();
    return true;
  } catch (error) {
    if (isOutOfRoom(error)) return false;
    throw error;
  }
}
