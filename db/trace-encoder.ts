/** Turns a simulation's events into chunks for `RunStore.addChunk`. It runs beside the engine and knows no SQLite. */
import type { EventBatch, OpenStall, StrideEnds, TraceLayout, TraceSink } from '../src-sim/trace/trace-layout.ts';
import type { TraceMode } from './run-records.ts';
import { BusySpans } from './trace/busy-spans.ts';
import { busyMeasure, measureOf, stallKeys, type Measure } from './trace/measures.ts';
import { strideEndsOf } from './trace/patterns.ts';
import { StreamWriter } from './trace/stream-writer.ts';
import { busyStreamOf, type NodeHeader, type PackedNode, type TraceEnding } from './trace/trace-format.ts';

const CHUNK_BYTES = 512 * 1024;
const CHUNK_NODES = 1024;
/** Shared out among the streams' open leaves, within the two bounds below. */
const OPEN_LEAF_BYTES = 32 * 1024 * 1024;
const MIN_LEAF_BYTES = 4 * 1024;
const MAX_LEAF_BYTES = 32 * 1024;

/** Survives structured cloning, and `bytes.buffer` may be transferred. */
export interface TraceChunk {
  /** Counts from 0, so that the store notices a lost chunk. */
  sequence: number;
  nodes: { stream: number; header: NodeHeader; summaryBytes: number; strideBytes: number }[];
  /** Each node's summary and strides, back to back. */
  bytes: Uint8Array<ArrayBuffer>;
  /** In the last chunk only. */
  ending: TraceEnding | null;
}

export class TraceEncoder implements TraceSink {
  readonly #mode: TraceMode;
  readonly #emit: (chunk: TraceChunk) => void;
  #layout: TraceLayout | null = null;
  readonly #writers = new Map<number, StreamWriter>();
  readonly #streams: { writer: StreamWriter; firstMarkOf: BusySpans[]; lastMarkOf: BusySpans[] }[] = [];
  readonly #regions: BusySpans[] = [];
  #unsent: { stream: number; node: PackedNode }[] = [];
  #unsentBytes = 0;
  #sequence = 0;

  constructor(mode: TraceMode, emit: (chunk: TraceChunk) => void) {
    this.#mode = mode;
    this.#emit = emit;
  }

  begin(layout: TraceLayout): void {
    this.#layout = layout;
    const share = OPEN_LEAF_BYTES / (layout.streams.length + layout.regions.length);
    const options = { mode: this.#mode, maxLeafBytes: Math.max(MIN_LEAF_BYTES, Math.min(MAX_LEAF_BYTES, share)) };
    const addWriter = (stream: number, measure: Measure): StreamWriter => {
      const writer = new StreamWriter(measure, options, (node) => this.#queue(stream, node));
      this.#writers.set(stream, writer);
      return writer;
    };
    const stallKey = stallKeys(layout.causes);
    for (const [index, stream] of layout.streams.entries()) {
      this.#streams.push({ writer: addWriter(index, measureOf(stream, stallKey)), firstMarkOf: [], lastMarkOf: [] });
    }
    for (const [index, { marks, tailCycles }] of layout.regions.entries()) {
      const writer = addWriter(busyStreamOf(index), busyMeasure());
      const spans = new BusySpans(tailCycles, (batch) => writer.append(batch));
      this.#regions.push(spans);
      this.#streams[marks[0].stream].firstMarkOf.push(spans);
      this.#streams[marks[marks.length - 1].stream].lastMarkOf.push(spans);
    }
  }

  append(stream: number, events: EventBatch, strideEnds?: StrideEnds): void {
    const { writer, firstMarkOf, lastMarkOf } = this.#streams[stream];
    const ends = strideEnds ?? strideEndsOf(events);
    writer.append(events, ends);
    for (const spans of firstMarkOf) spans.arrive(events, ends);
    for (const spans of lastMarkOf) spans.depart(events, ends);
  }

  end(cycles: number, openStalls: OpenStall[]): void {
    const layout = this.#layout;
    if (layout === null) throw new Error('The trace has not begun.');
    const refusedSince = new Map(openStalls.map(({ stream, since }) => [stream, since]));
    for (const [index, { marks }] of layout.regions.entries()) {
      this.#regions[index].end(cycles, refusedSince.get(marks[0].stream) ?? null);
    }
    const streamEvents: TraceEnding['streamEvents'] = [];
    for (const [stream, writer] of this.#writers) {
      const events = writer.end();
      if (events > 0) streamEvents.push([stream, events]);
    }
    this.#send({ mode: this.#mode, layout, cycles, openStalls, streamEvents });
  }

  #queue(stream: number, node: PackedNode): void {
    this.#unsent.push({ stream, node });
    this.#unsentBytes += (node.summary?.length ?? 0) + (node.strides?.length ?? 0);
    if (this.#unsentBytes >= CHUNK_BYTES || this.#unsent.length >= CHUNK_NODES) this.#send(null);
  }

  #send(ending: TraceEnding | null): void {
    const bytes = new Uint8Array(this.#unsentBytes);
    let at = 0;
    const copy = (blob: Uint8Array | null): number => {
      if (blob === null) return 0;
      bytes.set(blob, at);
      at += blob.length;
      return blob.length;
    };
    const nodes = this.#unsent.map(({ stream, node }) => ({
      stream,
      header: node.header,
      summaryBytes: copy(node.summary),
      strideBytes: copy(node.strides),
    }));
    this.#unsent = [];
    this.#unsentBytes = 0;
    this.#emit({ sequence: this.#sequence++, nodes, bytes, ending });
  }
}
