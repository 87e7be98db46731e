/**
 * A file of filler beside the database. Deleting from SQLite takes room before it gives any, and its log cannot be
 * emptied unless the file may grow, so a full disk would stay full. Failures are ignored: it is only a precaution.
 */
import { randomBytes } from 'node:crypto';
import { appendFileSync, closeSync, lstatSync, openSync, readSync, rmSync, truncateSync, writeSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { IN_MEMORY, OWN_FOLDER } from './connection.ts';

/** The log's index and some fifty pages. */
const RESTING_BYTES = 256 * 1024;
/** SQLite empties the log at 4 MB. */
const MOST_BYTES = 8 * 1024 * 1024;

const HEADER = Buffer.from('Filler that Stallscope deletes when the disk is full.\n');

function isFiller(path: string): boolean {
  const start = Buffer.alloc(HEADER.length);
  const file = openSync(path, 'r');
  try {
    readSync(file, start);
    return start.equals(HEADER);
  } finally {
    closeSync(file);
  }
}

function create(path: string): void {
  const file = openSync(path, 'wx');
  let written = 0;
  try {
    written = writeSync(file, HEADER);
  } finally {
    closeSync(file);
    // Without its header it would be taken for the user's from now on.
    if (written < HEADER.length) rmSync(path);
  }
}

function grow(path: string, size: number, wanted: number): void {
  if (size === 0) create(path);
  // Zeros would take no room on a disk that compresses.
  appendFileSync(path, randomBytes(wanted - Math.max(size, HEADER.length)));
}

export class SpareRoom {
  readonly #path: string | null;
  /** Nothing is left lying in a folder that the user chose. */
  readonly #restingBytes: number;

  constructor(databasePath: string) {
    this.#path = databasePath === IN_MEMORY ? null : `${databasePath}-spare`;
    this.#restingBytes = basename(dirname(databasePath)) === OWN_FOLDER ? RESTING_BYTES : 0;
  }

  /** Keeps room for a log that holds this much of a trace. */
  cover(traceBytes: number): void {
    this.#resize((size) => Math.max(size, Math.min(MOST_BYTES, HEADER.length + 2 * traceBytes)));
  }

  /** Goes back to its size between runs. */
  rest(): void {
    this.#resize(() => this.#restingBytes);
  }

  release(): void {
    this.#resize(() => 0);
  }

  #resize(wantedFor: (size: number) => number): void {
    if (this.#path === null) return;
    try {
      const stats = lstatSync(this.#path, { throwIfNoEntry: false });
      // Neither a link in somebody else's project nor a file of the user's with this name is ours to change.
      if (stats && !(stats.isFile() && isFiller(this.#path))) return;
      const size = stats?.size ?? 0;
      const wanted = wantedFor(size);
      if (wanted === 0) rmSync(this.#path, { force: true });
      else if (wanted < size) truncateSync(this.#path, wanted);
      else if (wanted > size) grow(this.#path, size, wanted);
    } catch {
      // The database's own writes report a disk that is full or read-only.
    }
  }
}
