/**
 * Where the circulant layout keeps a frame's values. With F slots, an **entry** is the F lanes of one bit, so a block of Z
 * bits is Z F lanes, and rotating it by a shift moves it by whole entries.
 *
 * A block column is followed by a copy of its first vector, so that a vector of any rotation of it is one unaligned
 * load. A block row writes its results unrotated to another buffer, and the next row to read them makes up the
 * difference. All of that is known beforehand: a small table for each rotation says where each of its vectors starts.
 * With 16-byte vectors a second store costs less than reading that table, so there the whole block is stored twice.
 */
import { range, sum } from '../support/lists.js';
import { modulo } from '../support/numbers.js';
import type { Blocks } from './block-rows.js';
import type { FunctionBuilder } from './function-builder.js';
import type { ModuleBuilder } from './module-builder.js';
import { add, load, SEGMENT_BYTES, shr, type Value } from './tree.js';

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
  private readonly isStoredTwice: boolean;

  constructor(
    private readonly module: ModuleBuilder,
    private readonly blocks: Blocks,
    readonly entryBytes: number,
    private readonly needs: { isFlooding: boolean; hasBias: boolean },
  ) {
    this.blockBytes = blocks.size * entryBytes;
    this.paddedBytes = module.padded(this.blockBytes);
    this.isStoredTwice = module.vectorBytes === SEGMENT_BYTES;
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
    const copies = this.isStoredTwice ? 2 : 1;
    const reserve = (): number => module.allocate(copies * this.blockBytes + module.vectorBytes);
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
    const skewed = (offset: Value): Value => (skew ? add(offset, skew) : offset);
    if (start === 0 || this.isStoredTwice) return load(address + start, skewed(index));
    const inTable = shr(index, Math.log2(this.module.vectorBytes / 4));
    return load(address, skewed(load(this.tableOf(start), inTable, 'i32')));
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

  /** Stores a vector of a buffer that may be read at any rotation. */
  store(code: FunctionBuilder, address: number, index: Value, value: Value): void {
    const held = code.hold(value);
    code.store(address, index, held);
    if (this.isStoredTwice) code.store(address + this.blockBytes, index, held);
  }

  /** After `store` has filled a buffer with vectors whose spare lanes held something else. */
  finishBuffer(code: FunctionBuilder, address: number): void {
    const { blockBytes } = this;
    if (!this.isStoredTwice) this.wrapRound(code, address);
    // A rotation of nearly a whole block may read on into a third copy.
    const reach = this.isStoredTwice ? this.paddedBytes : code.vectorBytes;
    if (reach > blockBytes) this.wrapRound(code, address + blockBytes);
  }

  /** Stores a vector of a block row's results. Copies are left out where no row reads them. */
  write(code: FunctionBuilder, block: Block, index: Value, value: Value): void {
    if (isReadUnrotated(block)) code.store(targetOf(block), index, value);
    else this.store(code, targetOf(block), index, value);
  }

  /** After a block row has written its results. */
  finishRow(code: FunctionBuilder, row: number): void {
    if (this.isStoredTwice) return;
    for (const block of this.rows[row]) if (!isReadUnrotated(block)) this.wrapRound(code, targetOf(block));
  }
}

function targetOf({ column, inColumn }: Block): number {
  return column.targets[inColumn].address;
}

function isReadUnrotated({ column: { targets }, shift, inColumn }: Block): boolean {
  return targets.length === 1 ? shift === 0 : targets[inColumn + 1]?.rotation === shift;
}

/** How many messages a bit's posterior holds, at most: once the block's row has run in a first iteration, or ever. */
export function termsOf({ column, inColumn }: Block, isFirstIteration: boolean): number {
  return sum(isFirstIteration ? column.weights.slice(0, inColumn + 1) : column.weights);
}
