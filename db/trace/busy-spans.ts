import type { EventBatch, StrideEnds } from '../../src-sim/trace/trace-layout.ts';

/** Offsets in a queued stride. */
const [FIRST, STEP, COUNT, STRIDE_LENGTH] = [0, 1, 2, 3];

const SPANS_PER_BATCH = 1024;
const spanEnds = new Float64Array(SPANS_PER_BATCH);
const spanLengths = new Float64Array(SPANS_PER_BATCH);

/**
 * Finds when a region is busy. It is empty exactly when as many tokens have left as have arrived, so pairing the nth
 * arrival with the nth departure gives the right spans even where tokens overtake one another.
 */
export class BusySpans {
  readonly #tailCycles: number;
  readonly #emit: (spans: EventBatch) => void;
  /** Strides from whichever of the two streams is ahead. */
  #queue = new Float64Array(16 * STRIDE_LENGTH);
  #head = 0;
  #tail = 0;
  #queueHoldsArrivals = true;
  #from = 0;
  #to = 0;
  /** Those in the batch that is being filled. */
  #spans = 0;

  constructor(tailCycles: number, emit: (spans: EventBatch) => void) {
    this.#tailCycles = tailCycles;
    this.#emit = emit;
  }

  /** Events at the first mark. A token arrives when it is first refused. */
  arrive({ time, stall }: EventBatch, ends: StrideEnds): void {
    this.#add(time, stall, ends, true);
  }

  /** Events at the last mark. */
  depart({ time }: EventBatch, ends: StrideEnds): void {
    this.#add(time, null, ends, false);
  }

  /** Tokens that never left, and one still refused since `refusedSince`, keep the region busy to the end. */
  end(cycles: number, refusedSince: number | null): void {
    const stuck = this.#queueHoldsArrivals && this.#head < this.#tail ? this.#queue[this.#head + FIRST] : refusedSince;
    if (stuck !== null && stuck < cycles) this.#cover(stuck, cycles);
    this.#to = Math.min(this.#to, cycles);
    this.#closeSpan();
    this.#emitSpans();
  }

  #add(time: Float64Array, stall: Float64Array | null, ends: StrideEnds, areArrivals: boolean): void {
    for (let index = 0, stride = 0; index < time.length; index = ends[stride++]) {
      let count = ends[stride] - index;
      let first = stall ? time[index] - stall[index] : time[index];
      const step = count > 1 ? time[index + 1] - time[index] : 0;
      while (count > 0 && this.#head < this.#tail && this.#queueHoldsArrivals !== areArrivals) {
        const queue = this.#queue;
        const head = this.#head;
        const pairs = Math.min(count, queue[head + COUNT]);
        if (areArrivals) this.#pair(first, step, queue[head + FIRST], queue[head + STEP], pairs);
        else this.#pair(queue[head + FIRST], queue[head + STEP], first, step, pairs);
        first += pairs * step;
        count -= pairs;
        queue[head + FIRST] += pairs * queue[head + STEP];
        if ((queue[head + COUNT] -= pairs) === 0) this.#head += STRIDE_LENGTH;
      }
      if (count > 0) this.#enqueue(first, step, count, areArrivals);
    }
    this.#emitSpans();
  }

  #pair(arrival: number, arrivalStep: number, departure: number, departureStep: number, pairs: number): void {
    const end = departure + this.#tailCycles;
    const last = pairs - 1;
    this.#cover(arrival, end);
    // The overlap of neighbours changes evenly, so where the first two and the last two overlap, all do.
    if (arrival + arrivalStep <= end && arrival + last * arrivalStep <= end + (last - 1) * departureStep)
      this.#to = end + last * departureStep;
    else for (let pair = 1; pair < pairs; pair++) this.#cover(arrival + pair * arrivalStep, end + pair * departureStep);
  }

  #cover(from: number, to: number): void {
    if (from > this.#to) {
      this.#closeSpan();
      this.#from = from;
    }
    this.#to = to;
  }

  #closeSpan(): void {
    if (this.#to <= this.#from) return;
    spanEnds[this.#spans] = this.#to;
    spanLengths[this.#spans] = this.#to - this.#from;
    if (++this.#spans === SPANS_PER_BATCH) this.#emitSpans();
  }

  #emitSpans(): void {
    const spans = this.#spans;
    if (spans === 0) return;
    this.#spans = 0;
    this.#emit({ time: spanEnds.subarray(0, spans), value: null, stall: spanLengths.subarray(0, spans), cause: null });
  }

  #enqueue(first: number, step: number, count: number, areArrivals: boolean): void {
    if (this.#tail === this.#queue.length) {
      const waiting = this.#queue.subarray(this.#head);
      if (2 * waiting.length > this.#queue.length) this.#queue = new Float64Array(2 * waiting.length);
      this.#queue.set(waiting);
      [this.#head, this.#tail] = [0, waiting.length];
    }
    this.#queue[this.#tail + FIRST] = first;
    this.#queue[this.#tail + STEP] = step;
    this.#queue[this.#tail + COUNT] = count;
    this.#tail += STRIDE_LENGTH;
    this.#queueHoldsArrivals = areArrivals;
  }
}
