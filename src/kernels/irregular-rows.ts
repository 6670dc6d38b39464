/**
 * The block rows of the circulant layout whose checks must be taken in turn. Such a row copies its blocks side by side
 * into a scratch array, updates them there in runs of checks that share no bit, and copies them on. The numbers are
 * those of taking the checks one at a time.
 */
import { largest, range, sum } from '../support/lists.js';
import { type Blocks, runsOfChecks } from './block-rows.js';
import type { Arithmetic } from './check-node.js';
import type { Block, CirculantMemory } from './circulant-memory.js';
import type { FunctionBuilder } from './function-builder.js';
import type { ModuleBuilder } from './module-builder.js';
import { RowTable } from './row-table.js';
import { load, type Value } from './tree.js';

/** Gives a vector of a block, rotated by the block's shift. */
type Reader = (block: Block, index: Value) => Value;

export class IrregularRows {
  private readonly table: RowTable;
  /** By block row, its group of steps in the table. */
  private readonly groups = new Map<number, number>();
  private readonly stride: number;
  private readonly posteriors: number;
  /** Where the results gather: the posteriors themselves if layered, and else the running sums. */
  private readonly sums: number;

  constructor(
    module: ModuleBuilder,
    { size, rows }: Blocks,
    arithmetic: Arithmetic,
    private readonly memory: CirculantMemory,
    freshLanes: number,
  ) {
    const { entryBytes } = memory;
    const irregular = range(0, rows.length).filter((row) => rows[row].checks);
    irregular.forEach((row, group) => this.groups.set(row, group));
    this.stride = memory.paddedBytes + module.vectorBytes;
    const reserve = (): number =>
      module.allocate(this.stride * largest(irregular.map((row) => rows[row].blocks.length)));
    const isFlooding = arithmetic.schedule === 'flooding';
    this.posteriors = reserve();
    this.sums = isFlooding ? reserve() : this.posteriors;

    const runs = irregular.map((row) =>
      runsOfChecks(rows[row].checks ?? [], size, module.vectorBytes / entryBytes),
    );
    const offsetOf = (position: number): number =>
      Math.floor(position / size) * this.stride + (position % size) * entryBytes;
    const offsets = Int32Array.from(runs.flat().flatMap(({ positions }) => positions.map(offsetOf)));
    const sums = offsets.map((offset) => this.sums + offset);
    this.table = new RowTable(module, arithmetic, {
      groups: runs.map((ofRow) => ofRow.map(({ positions }) => positions.length)),
      freshLanes,
      posteriors: offsets.map((offset) => this.posteriors + offset),
      sums: isFlooding ? [sums, sums] : undefined,
      usedBytes: Int32Array.from(
        runs.flat().flatMap(({ positions, count }) => positions.map(() => count * entryBytes)),
      ),
      largestColumnDegree: largest(memory.columns.map(({ weights }) => sum(weights))),
    });
  }

  update(code: FunctionBuilder, row: number, read: { posterior: Reader; runningSum: Reader }): void {
    this.gather(code, row, this.posteriors, read.posterior);
    if (this.sums !== this.posteriors) this.gather(code, row, this.sums, read.runningSum);
    this.table.update(code, this.groups.get(row) as number);
    this.passOn(code, row);
  }

  /** An i64 with a bit for each lane in which a check fails. */
  failingLanes(code: FunctionBuilder, row: number, readDecisions: Reader): Value {
    this.gather(code, row, this.posteriors, readDecisions);
    return this.table.failingLanes(this.groups.get(row) as number);
  }

  private gather(code: FunctionBuilder, row: number, target: number, read: Reader): void {
    this.memory.alongBlock(code, (index) =>
      this.memory.rows[row].forEach((block, place) =>
        code.store(target + place * this.stride, index, read(block, index)),
      ),
    );
  }

  private passOn(code: FunctionBuilder, row: number): void {
    const { memory } = this;
    const addresses = memory.rows[row].map((_, place) => this.sums + place * this.stride);
    // The spare lanes must repeat the first ones again.
    if (memory.paddedBytes > memory.blockBytes)
      for (const address of addresses) memory.wrapRound(code, address);
    memory.alongBlock(code, (index) =>
      memory.rows[row].forEach((block, place) =>
        memory.write(code, block, index, load(addresses[place], index)),
      ),
    );
    memory.finishRow(code, row);
  }
}
