import type { Recorder } from '../recorder.ts';
import { Samples, type Tracer } from '../tracer.ts';

/** Transfers that are skipped at once while the level stands still. */
const LEAP = 32;

/** Merges a channel's writes and reads into the number of elements that it holds at the end of each cycle. */
export class Occupancy {
  readonly samples: Samples;
  greatest = 0;
  readonly #writes: Recorder;
  readonly #reads: Recorder;
  #written = 0;
  #read = 0;

  constructor(writes: Recorder, reads: Recorder, tracer: Tracer) {
    this.samples = new Samples(tracer, { kind: 'level' });
    this.#writes = writes;
    this.#reads = reads;
  }

  /** Stops where either end's next transfer is still unknown, unless there will be none. */
  mergeUntil(limit: number, final = false): void {
    const [writes, reads] = [this.#writes.time.view, this.#reads.time.view];
    const [writeCount, readCount] = [this.#writes.recorded, this.#reads.recorded];
    const mask = writes.length - 1;
    let [written, read] = [this.#written, this.#read];
    while (final || (written < writeCount && read < readCount)) {
      const nextWrite = written < writeCount ? writes[written & mask] : Infinity;
      const nextRead = read < readCount ? reads[read & mask] : Infinity;
      const time = nextWrite < nextRead ? nextWrite : nextRead;
      if (time > limit) break;
      if (nextWrite === time) written++;
      if (nextRead === time) read++;
      if (nextWrite === nextRead) {
        // An end moves at most one element a cycle, so if both are this far on so soon, both moved in every cycle.
        const ahead = time + LEAP;
        const known = written + LEAP <= writeCount && read + LEAP <= readCount && ahead <= limit;
        if (known && writes[(written + LEAP - 1) & mask] === ahead && reads[(read + LEAP - 1) & mask] === ahead) {
          written += LEAP;
          read += LEAP;
        }
        continue;
      }
      this.samples.add(time, written - read);
      if (written - read > this.greatest) this.greatest = written - read;
    }
    [this.#written, this.#read] = [written, read];
  }

  finish(end: number): void {
    this.mergeUntil(end, true);
    this.samples.flush();
  }
}
