import type { EventBatch, StrideEnds } from '../../src-sim/trace/trace-layout.ts';
import type { TraceMode } from '../run-records.ts';
import { pack } from './packing.ts';
import { bucketCyclesFor, Histogram } from './histogram.ts';
import type { Measure } from './measures.ts';
import { StrideCursor } from './stride-cursor.ts';
import { StrideWriter, type Leaf } from './stride-writer.ts';
import { FAN_OUT, type NodeHeader, type PackedNode, type StreamBase } from './trace-format.ts';

// A query finer than a leaf's summary reads up to this many strides a pixel; a larger figure makes smaller files.
const STRIDES_PER_BUCKET = 8;
const MIN_LEAF_BUCKETS = 16;
const MAX_LEAF_STRIDES = 1024 * STRIDES_PER_BUCKET;
/** Summaries that wait for a parent take memory too, so they shrink with the leaves. */
const LEAF_BYTES_PER_PARENT_BUCKET = 32;
/** A leaf with no more strides than this is read as quickly as a summary. */
const SHORT_LEAF_STRIDES = 256;
/** A summary trace keeps a leaf with under a byte in so many cycles, or one slow stream would blur every track. */
const SPARSE_CYCLES_PER_BYTE = 64;

/** A node that waits for its parent. */
interface Orphan {
  header: NodeHeader;
  summary: Uint8Array;
  bucketCycles: number;
}

export interface StreamWriterOptions {
  mode: TraceMode;
  maxLeafBytes: number;
}

/** Builds one stream's tree from the left, holding one open leaf and fewer than `FAN_OUT` summaries a tier. */
export class StreamWriter {
  readonly #measure: Measure;
  readonly #mode: TraceMode;
  readonly #parentBuckets: number;
  readonly #emit: (node: PackedNode) => void;
  readonly #strides: StrideWriter;
  readonly #tiers: { written: number; orphans: Orphan[] }[] = [];
  #base: StreamBase = { firstEvent: 0, baseTime: 0, baseValue: 0 };

  constructor(measure: Measure, options: StreamWriterOptions, emit: (node: PackedNode) => void) {
    this.#measure = measure;
    this.#mode = options.mode;
    this.#parentBuckets = Math.ceil(options.maxLeafBytes / LEAF_BYTES_PER_PARENT_BUCKET);
    this.#emit = emit;
    const rules = {
      maxStrides: MAX_LEAF_STRIDES,
      maxBytes: options.maxLeafBytes,
      repeatsMayRise: measure.kind !== 'level',
    };
    this.#strides = new StrideWriter(rules, (leaf) => this.#addLeaf(leaf));
  }

  append(events: EventBatch, strideEnds?: StrideEnds): void {
    this.#strides.append(events, strideEnds);
  }

  /** Closes the tree under a single root, and returns the number of events. */
  end(): number {
    this.#strides.end();
    for (let tier = 0; tier < this.#tiers.length; tier++) {
      const { written, orphans } = this.#tiers[tier];
      if (written > 1 && orphans.length > 0) this.#addParent(tier);
    }
    return this.#base.firstEvent;
  }

  #addLeaf({ bytes, strides: strideCount, ...totals }: Leaf): void {
    const base = this.#base;
    const { lastTime } = totals;
    const buckets = Math.max(MIN_LEAF_BUCKETS, Math.ceil(strideCount / STRIDES_PER_BUCKET));
    const histogram = this.#histogram(base.baseTime, lastTime, buckets, this.#measure.unit);
    this.#measure.add(histogram, new StrideCursor(bytes, base));
    this.#base = { firstEvent: base.firstEvent + totals.events, baseTime: lastTime, baseValue: totals.lastValue };

    const encoded = histogram.encode();
    const summary = strideCount > SHORT_LEAF_STRIDES ? pack(encoded) : null;
    const strides = pack(bytes);
    const worthDropping =
      summary !== null &&
      strides.length > 2 * summary.length &&
      strides.length * SPARSE_CYCLES_PER_BYTE > lastTime - base.baseTime;
    const header: NodeHeader = {
      ...base,
      ...totals,
      tier: 0,
      position: this.#nextPosition(0),
      bucketCycles: summary && histogram.bucketCycles,
    };
    this.#emit({ header, summary, strides: this.#mode === 'summary' && worthDropping ? null : strides });
    this.#adopt({ header, summary: encoded, bucketCycles: histogram.bucketCycles });
  }

  #addParent(childTier: number): void {
    const children = this.#tiers[childTier].orphans.splice(0);
    const first = children[0].header;
    const last = children[children.length - 1].header;
    const widest = Math.max(...children.map((child) => child.bucketCycles));
    const histogram = this.#histogram(first.baseTime, last.lastTime, this.#parentBuckets, widest);
    for (const { header, summary, bucketCycles } of children) {
      histogram.addEncoded(summary, header.baseTime, bucketCycles, this.#measure.keyOf);
    }
    const header: NodeHeader = {
      ...first,
      tier: childTier + 1,
      position: this.#nextPosition(childTier + 1),
      events: last.firstEvent + last.events - first.firstEvent,
      lastTime: last.lastTime,
      lastValue: last.lastValue,
      minValue: Math.min(...children.map((child) => child.header.minValue)),
      maxValue: Math.max(...children.map((child) => child.header.maxValue)),
      bucketCycles: histogram.bucketCycles,
    };
    const summary = histogram.encode();
    this.#emit({ header, summary: pack(summary), strides: null });
    this.#adopt({ header, summary, bucketCycles: histogram.bucketCycles });
  }

  #histogram(baseTime: number, lastTime: number, buckets: number, unit: number): Histogram {
    // A level's last event only ends the level before it; other events count in their own cycle.
    const to = this.#measure.kind === 'level' ? lastTime : lastTime + 1;
    return new Histogram(baseTime, to, bucketCyclesFor(baseTime, to, buckets, unit));
  }

  #nextPosition(tier: number): number {
    this.#tiers[tier] ??= { written: 0, orphans: [] };
    return this.#tiers[tier].written++;
  }

  #adopt(orphan: Orphan): void {
    const { tier } = orphan.header;
    if (this.#tiers[tier].orphans.push(orphan) === FAN_OUT) this.#addParent(tier);
  }
}
