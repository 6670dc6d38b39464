/**
 * Where the circulant layout keeps a frame's values. With F slots, an **entry** is the F lanes of one bit, so a block of Z
 * bits is Z F lanes, and rotating it by a shift moves it by whole entries.
 *
 * A block column is followed by a copy of its first vector, so that a vector of any rotation of it is one unaligned
 * load. A block row writes its results unrotated to another buffer, and the next row to read them makes up the
 * difference. All of that is known beforehand: a small table for each rotation says where each of its vectors starts.
 */
import { range, sum } from '../support/lists.js';
import { modulo } from '../support/numbers.js';
import type { Blocks } from './block-rows.js';
import type { FunctionBuilder } from './function-builder.js';
import type { ModuleBuilder } from './module-builder.js';
import { add, load, shr, type Value } from './tree.js';

/** Entry i holds the block's bit (i + rotation) mod Z. */
export interface Buffer {
  address: number;
  rotation: number;
}

export interface Column {
  posterior: Buffer;
  channel: Buffer;
  bias?: Buffer;
  /** Where each block row that meets the column writes, in order. The last is the posterior. */
  targets: Buffer[];
  /** For each of those rows, the most messages that it sends to one bit. */
  weights: number[];
}

/** Where a block row meets a block column. */
export interface Block {
  column: Column;
  shift: number;
  /** Its place among the column's blocks. */
  inColumn: number;
}

export class CirculantMemory {
  readonly blockBytes: number;
  /** A block rounded up to whole vectors. The spare lanes repeat the first ones. */
  readonly paddedBytes: number;
  readonly columns: Column[];
  readonly rows: Block[][];
  /** By the byte at which a rotation starts, the address of its table. */
  private readonly rotationTables = new Map<number, number>();

  constructor(
    private readonly module: ModuleBuilder,
    private readonly blocks: Blocks,
    readonly entryBytes: number,
    private readonly needs: { isFlooding: boolean; hasBias: boolean },
  ) {
    this.blockBytes = blocks.size * entryBytes;
    this.paddedBytes = module.padded(this.blockBytes);
    const met = range(0, blocks.columns).map(() => ({ shifts: [] as number[], weights: [] as number[] }));
    const placesInColumn = blocks.rows.map((row) =>
      row.blocks.map(([column, shift], place) => {
        met[column].shifts.push(shift);
        met[column].weights.push(row.weights[place]);
        return met[column].shifts.length - 1;
      }),
    );
    this.columns = met.map(({ shifts, weights }) => ({ ...this.placeColumn(shifts), weights }));
    this.rows = blocks.rows.map((row, index) =>
      row.blocks.map(([column, shift], place) => ({
        column: this.columns[column],
        shift,
        inColumn: placesInColumn[index][place],
      })),
    );
  }

  private placeColumn(shifts: number[]): Omit<Column, 'weights'> {
    const { module, needs } = this;
    const reserve = (): number => module.allocate(this.blockBytes + module.vectorBytes);
    const unrotated = (): Buffer => ({ address: reserve(), rotation: 0 });
    const channel = unrotated();
    const posterior =
      shifts.length > 0 ? { address: reserve(), rotation: shifts[shifts.length - 1] } : channel;
    const spare: number[] = [];
    // Neighbouring rows need different buffers. Flooding must also leave the posterior alone until the end.
    const targets = shifts.map((shift, inColumn) => {
      const later = shifts.length - 1 - inColumn;
      const mayUsePosterior = later === 0 || (!needs.isFlooding && inColumn > 0 && later % 2 === 0);
      if (mayUsePosterior) return { address: posterior.address, rotation: shift };
      spare[later % 2] ??= reserve();
      return { address: spare[later % 2], rotation: shift };
    });
    return { posterior, targets, channel, bias: needs.hasBias ? unrotated() : undefined };
  }

  /**
   * Runs downwards, so that a buffer that is rewritten in place has its spare lanes read before they change.
   * `restart` ends the loop and begins another.
   */
  alongBlock(code: FunctionBuilder, body: (index: Value, restart: () => void) => void): void {
    const index = code.hold(0);
    const begin = (): void => {
      code.assign(index, this.paddedBytes);
      code.beginLoop();
      code.increase(index, -code.vectorBytes);
    };
    begin();
    body(index, () => {
      code.endLoop(index);
      begin();
    });
    code.endLoop(index);
  }

  /**
   * A vector of the block, counted from its bit `shift`.
   *
   * @param skew Further bytes to skip, fewer than an entry has.
   */
  read({ address, rotation }: Buffer, shift: number, index: Value, skew?: Value): Value {
    const start = modulo(shift - rotation, this.blocks.size) * this.entryBytes;
    const inTable = shr(index, Math.log2(this.module.vectorBytes / 4));
    const offset = start === 0 ? index : load(this.tableOf(start), inTable, 'i32');
    return load(address, skew ? add(offset, skew) : offset);
  }

  private tableOf(start: number): number {
    const { module, blockBytes } = this;
    const offsets = range(0, this.paddedBytes / module.vectorBytes).map(
      (vector) => (start + vector * module.vectorBytes) % blockBytes,
    );
    const address = this.rotationTables.get(start) ?? module.smallData(Int32Array.from(offsets));
    this.rotationTables.set(start, address);
    return address;
  }

  /** Copies the first vector of a block behind it. */
  wrapRound(code: FunctionBuilder, address: number): void {
    code.store(address + this.blockBytes, 0, load(address));
  }

  /** After a block row has written its results. The copy is left out where no row reads it. */
  finishRow(code: FunctionBuilder, row: number): void {
    for (const { column, shift, inColumn } of this.rows[row]) {
      const { targets } = column;
      const isReadUnrotated = targets.length === 1 ? shift === 0 : targets[inColumn + 1]?.rotation === shift;
      if (!isReadUnrotated) this.wrapRound(code, targets[inColumn].address);
    }
  }
}

/** The address at which a block row writes its results for this block. */
export function targetOf({ column, inColumn }: Block): number {
  return column.targets[inColumn].address;
}

/** How many messages a bit's posterior holds, at most: once the block's row has run in a first iteration, or ever. */
export function termsOf({ column, inColumn }: Block, isFirstIteration: boolean): number {
  return sum(isFirstIteration ? column.weights.slice(0, inColumn + 1) : column.weights);
}
