import type { BlockMap } from '../../codegen/memory-map.ts';
import { RECORD, type SegmentedBlock } from '../../codegen/segments.ts';
import { call, loop, memoryAt, variable, when, type Expression, type Jump, type Place } from '../../codegen/staging.ts';
import type { Callee } from '../../codegen/wasm-code.ts';
import type { Point } from '../pipeline/point.ts';
import type { Cell } from '../state.ts';
import type { UnitValues } from './unit-values.ts';

/** The ring in which a block's value code tells the timing what each token did. */
export class BlockRecords {
  readonly values: UnitValues;
  readonly lastSegment: number;
  readonly inLoop: boolean;
  /** See `BlockMap.limit`. */
  readonly limit: Cell;
  /** The last reader of each record. */
  lastPoint: Point | null = null;
  readonly #placed: BlockMap;
  readonly #recordBytes: number;
  readonly #run: Callee;
  /** In a task's loop: see `BlockMap.enteredAt`. */
  readonly #enteredAt: Expression | null;

  constructor(values: UnitValues, block: SegmentedBlock, placed: BlockMap, limit: Cell, run: Callee) {
    this.values = values;
    this.lastSegment = block.segments[block.segments.length - 1].id;
    this.limit = limit;
    this.#placed = placed;
    this.#recordBytes = 4 * block.recordWords;
    this.#run = run;
    const innermost = block.loops.at(-1);
    const entry = innermost && values.isTask ? values.unit.blocks.get(innermost.first) : undefined;
    this.inLoop = innermost !== undefined;
    this.#enteredAt = entry ? memoryAt('i32', 0, entry.enteredAt) : null;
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

  /** For a loop's last block: lowers `count` to the records in a row, all done, whose tokens go round again. */
  keepWhileRepeating(from: Expression, count: Place): void {
    const index = variable(0);
    // Unless the loop has been entered again since, only the last of them can be its end.
    if (this.#enteredAt) when(this.#enteredAt.isAheadOf(from).not(), () => index.raiseTo(count.minus(1)));
    loop((done) => {
      when(index.atLeast(count), done);
      when(memoryAt('i32', this.addressOf(from.plus(index)), 4 * RECORD.branch).not(), () => count.set(index));
      index.add(1);
    });
  }

  /** Queues a work-item for the block's code. `limit` may be a copy that is written back later. */
  enter(frame: Expression, limit: Place = this.limit): void {
    memoryAt('i32', this.addressOf(limit), 4 * RECORD.frame).set(frame);
    limit.add(1);
  }
}
