import type { BlockMap } from '../../codegen/memory-map.ts';
import { RECORD, type SegmentedBlock } from '../../codegen/segments.ts';
import { call, memoryAt, when, type Expression, type Jump, type Place } from '../../codegen/staging.ts';
import type { Callee } from '../../codegen/wasm-code.ts';
import type { Point } from '../pipeline/point.ts';
import type { Cell } from '../state.ts';
import type { UnitValues } from './unit-values.ts';

/** The ring in which a block's value code tells the timing what each token did. */
export class BlockRecords {
  readonly values: UnitValues;
  readonly lastSegment: number;
  /** See `BlockMap.limit`. */
  readonly limit: Cell;
  /** The last reader of each record. */
  lastPoint: Point | null = null;
  readonly #placed: BlockMap;
  readonly #recordBytes: number;
  readonly #run: Callee;

  constructor(values: UnitValues, block: SegmentedBlock, placed: BlockMap, limit: Cell, run: Callee) {
    this.values = values;
    this.lastSegment = block.segments[block.segments.length - 1].id;
    this.limit = limit;
    this.#placed = placed;
    this.#recordBytes = 4 * block.recordWords;
    this.#run = run;
  }

  addressOf(record: Expression): Expression {
    return record
      .and(this.#placed.recordCount - 1)
      .times(this.#recordBytes)
      .plus(this.#placed.records);
  }

  run(): void {
    call(this.#run);
  }

  /** Sees that `segment` has run for the record. If it cannot yet, `asker` stops, and is woken when it may have. */
  require(segment: number, record: Expression, asker: Point, stop: Jump): void {
    const missing = this.values.done[segment].isAheadOf(record).not();
    when(missing, () => {
      this.run();
      when(missing, () => {
        this.values.starve(asker);
        stop();
      });
    });
  }

  /** Queues a work-item for the block's code. `limit` may be a copy that is written back later. */
  enter(frame: Expression, limit: Place = this.limit): void {
    memoryAt('i32', this.addressOf(limit), 4 * RECORD.frame).set(frame);
    limit.add(1);
  }
}
