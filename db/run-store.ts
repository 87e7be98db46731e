/** The run database. Several processes may have it open, and write runs of their own at the same time. */
import { realpathSync } from 'node:fs';
import type { Profile } from '../src-sim/report/report.ts';
import { explained, IN_MEMORY, openDatabase, type Connection } from './connection.ts';
import { copyRunRows, twinOf } from './copy-run.ts';
import { DatabaseError } from './database-error.ts';
import { isOutOfRoom, removeAndShrink, type Removal } from './free-space.ts';
import { readProfile, writeProfile } from './profile-tables.ts';
import { RunLock } from './run-lock.ts';
import type { BufferContents, RunStart, RunSummary, SourceSnapshot, StoredRun } from './run-records.ts';
import * as rows from './run-rows.ts';
import { SpareRoom } from './spare-room.ts';
import type { TimelineQuery, TimelineWindow } from './timeline.ts';
import type { TraceChunk } from './trace-encoder.ts';
import { deleteTrace, nodeSource, readEnding, writeChunk } from './trace-tables.ts';
import { cachingSource } from './trace/node-cache.ts';
import type { EventColumns } from './trace/stream-reader.ts';
import { TraceReader } from './trace/trace-reader.ts';
import { windowOf } from './trace/window.ts';

const INTERRUPTED = 'The process that ran it ended before the run was stored.';
const HALF_DELETED = 'It is partly deleted. Delete it again to free the rest.';

/** A run that this store has begun and not yet ended. */
interface OpenRun {
  lock: RunLock;
  chunks: number;
  traceBytes: number;
  traceEnded: boolean;
}

export class RunStore {
  readonly #db: Connection;
  readonly #path: string;
  /** Links resolved, so that every process finds the same locks. */
  readonly #realPath: string;
  readonly #spare: SpareRoom;
  readonly #open = new Map<number, OpenRun>();
  /** A finished trace never changes and ids are not reused, so this cannot go stale. */
  #lastTrace: { run: number; reader: TraceReader } | null = null;

  private constructor(path: string) {
    this.#db = openDatabase(path);
    this.#path = path;
    this.#realPath = path === IN_MEMORY ? path : realpathSync(path);
    this.#spare = new SpareRoom(this.#realPath);
  }

  /** Creates the file and its folder if need be. */
  static open(path: string): RunStore {
    try {
      return new RunStore(path);
    } catch (error) {
      throw explained(error, path);
    }
  }

  /** Its folder was read-only or its disk full, so this store refuses writes and misses those of others. */
  get isSnapshot(): boolean {
    return this.#db.readonly;
  }

  /** Returns the run's id. It is `running` until it is finished or abandoned. */
  beginRun(start: RunStart): number {
    let lock: RunLock | undefined;
    try {
      const begun = this.#write(() => {
        const run = rows.insertRun(this.#db, start);
        rows.writeSources(this.#db, run, start.sources);
        // Taken before anybody else can see the run.
        lock = new RunLock(this.#realPath, run);
        lock.take();
        return { run, lock };
      });
      this.#open.set(begun.run, { lock: begun.lock, chunks: 0, traceBytes: 0, traceEnded: false });
      return begun.run;
    } catch (error) {
      lock?.release();
      throw error;
    }
  }

  addSources(run: number, sources: SourceSnapshot[]): void {
    this.#openRun(run);
    this.#write(() => rows.writeSources(this.#db, run, sources));
  }

  /** Chunks must come in the encoder's order, and all of them. */
  addChunk(run: number, chunk: TraceChunk): void {
    const open = this.#openRun(run);
    if (chunk.sequence !== open.chunks) {
      throw new RangeError(`Run ${run} awaits chunk ${open.chunks} of its trace, not ${chunk.sequence}.`);
    }
    open.traceBytes += chunk.bytes.length;
    if (chunk.ending === null) this.#spare.cover(open.traceBytes);
    this.#write(() => writeChunk(this.#db, run, chunk));
    open.chunks++;
    open.traceEnded = chunk.ending !== null;
  }

  /** Stores the profile and its status in one step. A trace that lacks its last chunk is dropped. */
  finishRun(run: number, profile: Profile, buffers?: BufferContents[]): void {
    const { traceEnded } = this.#openRun(run);
    // This one commit waits for the disk, so that a finished run outlasts a power cut.
    this.#db.pragma('synchronous = FULL');
    try {
      this.#write(() => {
        if (!traceEnded) deleteTrace(this.#db, run);
        writeProfile(this.#db, run, profile, buffers);
        rows.endRun(this.#db, run, profile.status, null);
      });
    } finally {
      this.#db.pragma('synchronous = NORMAL');
    }
    this.#release(run);
    this.#spare.rest();
  }

  /** Ends a run that has no profile. If even that cannot be written, it shows as interrupted. */
  abandonRun(run: number, status: 'cancelled' | 'error', failure: string): void {
    this.#openRun(run);
    const end = (): void => rows.endRun(this.#db, run, status, failure);
    try {
      this.#remove(run, {
        remove: () => {
          deleteTrace(this.#db, run);
          end();
        },
        markIncomplete: end,
      });
    } finally {
      this.#release(run);
    }
  }

  /** Newest first. */
  listRuns(): RunSummary[] {
    return this.#guard(() => rows.allSummaries(this.#db).flatMap((summary) => this.#checkAlive(summary) ?? []));
  }

  /** Text that is the id of a run means that run; otherwise the newest run with that label. */
  findRun(idOrLabel: number | string): RunSummary | null {
    return this.#guard(() => {
      const key = String(idOrLabel);
      let summary = /^[1-9]\d*$/.test(key) ? rows.newestSummary(this.#db, 'id', Number(key)) : null;
      if (typeof idOrLabel === 'string') summary ??= rows.newestSummary(this.#db, 'label', key);
      return summary && this.#checkAlive(summary);
    });
  }

  loadRun(run: number): StoredRun {
    const { status } = this.#existing(run, this.findRun(run));
    return this.#read(() => {
      const stored = this.#summary(run);
      return {
        summary: status === 'interrupted' ? interrupted(stored) : stored,
        ...readProfile(this.#db, run),
        layout: stored.traceMode && readEnding(this.#db, run).layout,
        settings: rows.readSettings(this.#db, run),
        sources: rows.readSources(this.#db, run),
      };
    });
  }

  timeline(run: number, query: TimelineQuery): TimelineWindow {
    return this.readTrace(run, (trace) => windowOf(trace, query));
  }

  /** Up to `count` events of a stream, from its event `first`, exactly as they were given. Unused columns are zero. */
  readEvents(run: number, stream: number, first: number, count: number): EventColumns {
    return this.readTrace(run, (trace) => {
      if (trace.mode !== 'full') throw this.#notFound(`Run ${run} kept only a summary of its trace`);
      if (!(stream in trace.layout.streams)) throw new RangeError(`Run ${run} has no stream ${stream}.`);
      if (!Number.isInteger(first) || first < 0) throw new RangeError(`A stream has no event ${first}.`);
      return trace.stream(stream).read(first, count);
    });
  }

  /** The reader is valid only during the call. */
  readTrace<T>(run: number, action: (trace: TraceReader) => T): T {
    return this.#read(() => {
      if (this.#summary(run).traceMode === null) throw this.#notFound(`Run ${run} has no finished trace`);
      if (this.#lastTrace?.run !== run) {
        const source = cachingSource(nodeSource(this.#db, run));
        this.#lastTrace = { run, reader: new TraceReader(readEnding(this.#db, run), source) };
      }
      const { reader } = this.#lastTrace;
      try {
        return action(reader);
      } finally {
        reader.release();
      }
    });
  }

  annotateRun(run: number, changes: { label?: string | null; note?: string | null }): void {
    this.#write(() => {
      this.#summary(run);
      if (changes.label !== undefined) rows.updateText(this.#db, run, 'label', changes.label);
      if (changes.note !== undefined) rows.updateText(this.#db, run, 'note', changes.note);
    });
  }

  /**
   * Copies an ended run of another database, whole or not at all, and gives its id here. A run that is here already,
   * under whatever id or label, is left as it is.
   */
  copyRunFrom(source: RunStore, run: number): { run: number; copied: boolean } {
    return source.#read(() => {
      if (source.#summary(run).status === 'running') {
        throw new DatabaseError('busy', `Run ${run} in ${source.#path} has not ended, so it cannot be copied.`);
      }
      return this.#write(() => {
        const twin = twinOf(source.#db, run, this.#db);
        return { run: twin ?? copyRunRows(source.#db, run, this.#db, source.#path), copied: twin === null };
      });
    });
  }

  /** The runs whose settings have a `sweep`, with that value; oldest first. */
  listSweepRuns(): { run: number; sweep: unknown }[] {
    return this.#guard(() => rows.sweepRuns(this.#db));
  }

  /** Gives the run's space back to the disk. A run in progress must be ended first. */
  deleteRun(run: number): void {
    if (this.#existing(run, this.findRun(run)).status === 'running') {
      throw new DatabaseError('busy', `Run ${run} is still in progress. Cancel it before deleting it.`);
    }
    this.#remove(run, {
      remove: () => rows.deleteRunRows(this.#db, run),
      markIncomplete: () => rows.endRun(this.#db, run, 'error', HALF_DELETED),
    });
    this.#guard(() => new RunLock(this.#realPath, run).release());
  }

  /** On a full disk, this may free enough to open the file for writing. */
  releaseSpareRoom(): void {
    this.#spare.release();
  }

  /** Runs still in progress will show as interrupted. */
  close(): void {
    for (const run of [...this.#open.keys()]) this.#release(run);
    this.#db.close();
  }

  #openRun(run: number): OpenRun {
    const open = this.#open.get(run);
    if (!open) throw this.#notFound(`Run ${run} is not being written by this process`);
    return open;
  }

  #release(run: number): void {
    this.#open.get(run)?.lock.release();
    this.#open.delete(run);
  }

  #isAlive(run: number): boolean {
    return this.#open.has(run) || new RunLock(this.#realPath, run).isHeld();
  }

  /** Call it outside a transaction: a run that has lost its lock may just have finished, which a second look shows. */
  #checkAlive(summary: RunSummary): RunSummary | null {
    if (summary.status !== 'running' || this.#isAlive(summary.id)) return summary;
    const latest = rows.newestSummary(this.#db, 'id', summary.id);
    return latest?.status === 'running' ? interrupted(latest) : latest;
  }

  #summary(run: number): RunSummary {
    return this.#existing(run, rows.newestSummary(this.#db, 'id', run));
  }

  #existing(run: number, summary: RunSummary | null): RunSummary {
    if (summary === null) throw this.#notFound(`There is no run ${run}`);
    return summary;
  }

  #notFound(what: string): DatabaseError {
    return new DatabaseError('not-found', `${what} in ${this.#path}.`);
  }

  #remove(run: number, removal: Removal): void {
    this.#spare.release();
    try {
      removeAndShrink(this.#db, run, removal);
    } catch (error) {
      if (!isOutOfRoom(error)) throw explained(error, this.#path);
      const message =
        `The disk that holds ${this.#path} is too full even to delete run ${run}. ` +
        'Other runs are safe. Free a few megabytes elsewhere on it, and try again.';
      throw new DatabaseError('full', message, { cause: error });
    } finally {
      this.#spare.rest();
    }
  }

  #read<T>(action: () => T): T {
    return this.#guard(() => this.#db.transaction(action).deferred());
  }

  #write<T>(action: () => T): T {
    return this.#guard(() => this.#db.transaction(action).immediate());
  }

  #guard<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw explained(error, this.#path);
    }
  }
}

function interrupted(summary: RunSummary): RunSummary {
  return { ...summary, status: 'interrupted', failure: INTERRUPTED };
}
