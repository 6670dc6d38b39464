/**
 * Where a window's values lie, and the tables that lead the window decoder to them. All windows of a chain take turns in
 * one memory and run one piece of code, so a chain that differs at each position costs only longer tables.
 *
 * Vectors run in one of two directions. **Across frames**, a column is a vector with one frame in each lane, and is
 * updated in place. **Along circulants** there is one frame, and a column is a block of Z bits. It is stored twice in a
 * row, so that any rotation is one load, and each block row writes it unrotated to another buffer, as
 * `circulant-memory.ts` explains.
 */
import { blockDegrees, type BlockMatrix } from '../support/block-matrix.js';
import { largest, range, sum } from '../support/lists.js';
import { modulo } from '../support/numbers.js';
import type { Arithmetic } from './check-node.js';
import type { Buffer } from './circulant-memory.js';
import type { FunctionBuilder } from './function-builder.js';
import { Lanes } from './lanes.js';
import type { ModuleBuilder } from './module-builder.js';
import { add, eq, load, lt, type Value } from './tree.js';

export interface WindowMatrix {
  /** Along circulants, no block holds two of them. Across frames, the circulant size is 1. */
  matrix: BlockMatrix;
  /** The block columns that the window decides. */
  target: readonly [first: number, end: number];
}

/** Where a window's lists start in the table. */
export interface WindowLists {
  /** All rows, for a frame's first iteration and for the later ones. */
  firstRows: number;
  laterRows: number;
  /** The posteriors of the rows that meet the target. */
  targetRows: number;
  /** The posteriors of the target's columns, as rows of degree 1. */
  targetColumns: number;
}

/** The addresses of one edge. Flooding alone has a running sum. */
export type EdgeAddresses = Record<'posterior' | 'result' | 'runningSum', Value>;

const WORD = 4;

export class WindowTables {
  readonly isAcrossFrames: boolean;
  /** One copy of a block, and that rounded up to whole vectors. Across frames both are a vector. */
  readonly blockBytes: number;
  readonly paddedBytes: number;
  /** From one column's buffer to the next. */
  readonly stride: number;
  /** Each has a buffer for every column. A layered decoder across frames has only one of them. */
  readonly channel: number;
  readonly posteriors: number;
  readonly messages: number;
  readonly lists: WindowLists[];
  private readonly spares: number[];
  private readonly size: number;
  private readonly mostColumns: number;
  private readonly entryBytes: number;
  /** How many of the `EdgeAddresses` differ, and so are listed. */
  private readonly wordsPerEdge: number;
  private readonly degrees: number[];
  /** A list is a series of runs, and then a 0. A run is a degree, where the run ends, and rows of that degree. */
  private readonly words: number[] = [];
  private readonly table: number;

  constructor(
    private readonly module: ModuleBuilder,
    windows: WindowMatrix[],
    private readonly arithmetic: Arithmetic,
  ) {
    const matrices = windows.map(({ matrix }) => matrix);
    const lanes = new Lanes(arithmetic.lane);
    const isFlooding = arithmetic.schedule === 'flooding';
    this.size = matrices[0].circulantSize;
    this.isAcrossFrames = this.size === 1;
    this.entryBytes = this.isAcrossFrames ? module.vectorBytes : lanes.bytes;
    this.blockBytes = this.size * this.entryBytes;
    this.paddedBytes = module.padded(this.blockBytes);
    this.stride = this.isAcrossFrames ? this.paddedBytes : 2 * this.paddedBytes + module.vectorBytes;
    // Columns are transposed a segment at a time, so they may run past the last.
    this.mostColumns = largest(matrices.map(({ blockColumns }) => blockColumns)) + lanes.inSegment;
    const reserve = (): number => this.reserveColumns();
    const isInPlace = this.isAcrossFrames && !isFlooding;
    this.posteriors = reserve();
    this.channel = isInPlace ? this.posteriors : reserve();
    this.spares = isInPlace ? [this.posteriors] : range(0, this.isAcrossFrames ? 1 : 2).map(reserve);
    this.wordsPerEdge = isInPlace ? 1 : isFlooding ? 3 : 2;
    const degrees = matrices.map(({ blockRows }) => blockRows.map(({ length }) => length));
    this.messages = module.allocate(largest(degrees.map(sum)) * this.paddedBytes);
    this.degrees = [...new Set(degrees.flat())].filter((degree) => degree > 0);
    this.lists = windows.map((window) => this.listWindow(window));
    this.table = module.data(Int32Array.from(this.words));
  }

  /** A buffer for each column of any window. */
  reserveColumns(): number {
    return this.module.allocate(this.mostColumns * this.stride);
  }

  /** Where the buffer holds the block's bit `shift`. */
  private addressOf({ address, rotation }: Buffer, shift: number): number {
    return address + modulo(shift - rotation, this.size) * this.entryBytes;
  }

  private channelOf(column: number): Buffer {
    return { address: this.channel + column * this.stride, rotation: 0 };
  }

  private listWindow({ matrix, target: [first, end] }: WindowMatrix): WindowLists {
    const channel = range(0, matrix.blockColumns).map((column) => this.channelOf(column));
    const { rows: firstRows, posteriors: written } = this.iteration(matrix, channel);
    // Across frames a new frame starts among older ones, so its channel values are copied to the posteriors.
    const posteriors = this.isAcrossFrames
      ? channel.map((_, column) => ({ address: this.posteriors + column * this.stride, rotation: 0 }))
      : written;
    const laterRows = this.addList(this.iteration(matrix, posteriors).rows);
    const posteriorAt = ([column, shift]: readonly [number, number]): number[] => [
      this.addressOf(posteriors[column], shift),
    ];
    const targetRows = matrix.blockRows.filter((row) =>
      row.some(([column]) => column >= first && column < end),
    );
    return {
      firstRows: this.isAcrossFrames ? laterRows : this.addList(firstRows),
      laterRows,
      targetRows: this.addList(targetRows.map((row) => row.map(posteriorAt))),
      targetColumns: this.addList(range(first, end).map((column) => [posteriorAt([column, 0])])),
    };
  }

  /** Follows each column from buffer to buffer. Gives the words of each edge, and where the posteriors end up. */
  private iteration(matrix: BlockMatrix, before: Buffer[]): { rows: number[][][]; posteriors: Buffer[] } {
    const isFlooding = this.arithmetic.schedule === 'flooding';
    const edgesLeft = blockDegrees(matrix);
    const latest = before.map((buffer, column) => (isFlooding ? this.channelOf(column) : buffer));
    const wordsOf = ([column, shift]: readonly [number, number]): number[] => {
      const sums = this.addressOf(latest[column], shift);
      edgesLeft[column]--;
      const buffers =
        edgesLeft[column] === 0 ? this.posteriors : this.spares[edgesLeft[column] % this.spares.length];
      latest[column] = { address: buffers + column * this.stride, rotation: shift };
      const posterior = isFlooding ? this.addressOf(before[column], shift) : sums;
      return [posterior, latest[column].address, sums].slice(0, this.wordsPerEdge);
    };
    const rows = matrix.blockRows.map((row) => row.map(wordsOf));
    return { rows, posteriors: latest };
  }

  private addList(rows: number[][][]): number {
    const { words } = this;
    const start = words.length * WORD;
    let run = -1;
    for (const row of rows.filter(({ length }) => length > 0)) {
      if (run < 0 || words[run] !== row.length) {
        run = words.length;
        words.push(row.length, 0);
      }
      for (const edge of row) words.push(...edge);
      words[run + 1] = words.length * WORD;
    }
    words.push(0);
    return start;
  }

  /** For the lists of all rows. */
  eachRow(code: FunctionBuilder, list: Value, body: (edges: EdgeAddresses[]) => void): void {
    this.eachEntry(code, list, this.degrees, this.wordsPerEdge, (edges) =>
      body(
        edges.map(([posterior, result = posterior, runningSum = posterior]) => ({
          posterior,
          result,
          runningSum,
        })),
      ),
    );
  }

  eachTargetRow(code: FunctionBuilder, list: Value, body: (posteriors: Value[]) => void): void {
    this.eachEntry(code, list, this.degrees, 1, (edges) => body(edges.flat()));
  }

  eachTargetColumn(code: FunctionBuilder, list: Value, body: (posterior: Value) => void): void {
    this.eachEntry(code, list, [1], 1, ([[posterior]]) => body(posterior));
  }

  /** Emits `body` once for each degree. It gets the words of each edge. */
  private eachEntry(
    code: FunctionBuilder,
    list: Value,
    degrees: number[],
    wordsPerEdge: number,
    body: (edges: Value[][]) => void,
  ): void {
    const at = code.hold(list);
    const word = (place: number): Value => load(this.table + place * WORD, at, 'i32');
    const wordsOf = (edge: number): Value[] =>
      range(edge * wordsPerEdge, (edge + 1) * wordsPerEdge).map(word);
    code.repeatWhile(word(0), () => {
      const [runDegree, end] = [code.hold(word(0)), code.hold(word(1))];
      code.assign(at, add(at, 2 * WORD));
      for (const degree of degrees) {
        code.when(eq(runDegree, degree), () =>
          code.doWhile(() => {
            body(range(0, degree).map(wordsOf));
            code.increase(at, degree * wordsPerEdge * WORD);
            return lt(at, end);
          }),
        );
      }
    });
  }

  /** Runs downwards, so that a buffer that is rewritten in place has its spare lanes read before they change. */
  alongBlock(code: FunctionBuilder, body: (indexed: (address: Value) => Value) => void): void {
    if (this.isAcrossFrames) return body((address) => address);
    const index = code.hold(this.paddedBytes);
    code.doWhile(() => {
      code.increase(index, -code.vectorBytes);
      body((address) => add(address, index));
      return index;
    });
  }
}
