/**
 * A file of filler beside the database. Deleting from SQLite takes room before it gives any, and its log cannot be
 * emptied unless the file may grow, so a full disk would stay full. Failures are ignored: it is only a precaution.
 */
import { randomBytes } from 'node:crypto';
import { appendFileSync, lstatSync, rmSync, truncateSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { IN_MEMORY, OWN_FOLDER } from './connection.ts';

/** The log's index and some fifty pages. */
const RESTING_BYTES = 256 * 1024;
/** SQLite empties the log at 4 MB. */
const MOST_BYTES = 8 * 1024 * 1024;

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
    this.#resize((size) => Math.max(size, Math.min(MOST_BYTES, 2 * traceBytes)));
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
      // A link in somebody else's project must not lead us to another file.
      if (stats && !stats.isFile()) return;
      const size = stats?.size ?? 0;
      const wanted = wantedFor(size);
      if (wanted === 0) rmSync(this.#path, { force: true });
      else if (wanted < size) truncateSync(this.#path, wanted);
      // Zeros would take no room on a disk that compresses.
      else if (wanted > size) appendFileSync(this.#path, randomBytes(wanted - size));
    } catch {
      // The database's own writes report a disk that is full or read-only.
    }
  }
}
