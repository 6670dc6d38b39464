/**
 * One frame at a time, with vectors along the circulants. No lane waits for another frame, and the frame
 * stays in the first-level cache.
 *
 * A block column is stored twice in a row, so that any rotation of it is one unaligned load. A block row
 * writes its results unrotated to another buffer, and the next row to read them makes up the difference.
 * All of that is known beforehand, so every address is a constant plus the loop counter.
 *
 * A frame's first iteration has code of its own. It reads the channel where the others read the posteriors,
 * and has no old messages, so a new frame needs no rotating and no clearing.
 *
 * An iteration costs ceil(Z / lanes) vector updates for each circulant, and the code grows with their number.
 */
import type { BlockMatrix } from '../support/block-matrix.js';
import { chunks, range } from '../support/lists.js';
import { modulo } from '../support/numbers.js';
import { type Arithmetic, singleStage } from './check-node.js';
import { Lanes } from './lanes.js';
import type { Layout, Ports } from './layout.js';
import {
  type FunctionBuilder,
  int,
  load,
  type ModuleBuilder,
  op,
  or,
  store,
  VECTOR_BYTES,
  type Wat,
  xor,
} from './module-builder.js';
import { decisionSigns, type EdgeAccess, emitCheckUpdate } from './node-update.js';

/** Entry i holds the block's bit (i + rotation) mod Z. */
interface Buffer {
  address: number;
  rotation: number;
}

interface Column {
  posterior: Buffer;
  channel: Buffer;
  bias?: Buffer;
  /** Where each of the column's edges writes, in order. The last is the posterior. */
  targets: Buffer[];
}

interface Edge {
  column: Column;
  shift: number;
  /** Its place among the column's edges. */
  inColumn: number;
  message: number;
}

/** Large functions take V8 long to optimize. */
const ROWS_PER_FUNCTION = 12;

export const circulantLayout: Layout = (module, matrix, arithmetic, ports) => {
  new CirculantLayout(module, matrix, arithmetic, ports).define();
  return 1;
};

class CirculantLayout {
  private readonly lanes: Lanes;
  private readonly blockBytes: number;
  /** A block rounded up to whole vectors. The spare lanes repeat the first ones. */
  private readonly paddedBytes: number;
  private readonly columns: Column[];
  private readonly rows: Edge[][];
  /** Blocks for what one stage of a rule keeps for the next. */
  private readonly scratch: number[] = [];
  /** A byte that is 1 from `insert` until the first iteration. */
  private readonly isFresh: number;

  constructor(
    private readonly module: ModuleBuilder,
    private readonly matrix: BlockMatrix,
    private readonly arithmetic: Arithmetic,
    private readonly ports: Ports,
  ) {
    this.lanes = new Lanes(arithmetic.lane);
    this.blockBytes = matrix.circulantSize * this.lanes.bytes;
    this.paddedBytes = Math.ceil(this.blockBytes / VECTOR_BYTES) * VECTOR_BYTES;
    const shifts = range(0, matrix.blockColumns).map((): number[] => []);
    const placesInColumn = matrix.blockRows.map((row) =>
      row.map(([column, shift]) => {
        shifts[column].push(shift);
        return shifts[column].length - 1;
      }),
    );
    this.columns = shifts.map((list) => this.placeColumn(list));
    this.isFresh = module.allocate(1);
    let rowAddress = module.allocate(matrix.blockRows.flat().length * this.paddedBytes);
    this.rows = matrix.blockRows.map((row, index) => {
      const edges = row.map(([column, shift], place) => ({
        column: this.columns[column],
        shift,
        inColumn: placesInColumn[index][place],
        message: rowAddress + place * this.paddedBytes,
      }));
      rowAddress += row.length * this.paddedBytes;
      return edges;
    });
  }

  private placeColumn(shifts: number[]): Column {
    const reserve = (): number => this.module.allocate(this.blockBytes + this.paddedBytes);
    const unrotated = (): Buffer => ({
      address: this.module.allocate(this.blockBytes + this.paddedBytes + VECTOR_BYTES),
      rotation: 0,
    });
    const channel = unrotated();
    const posterior =
      shifts.length > 0 ? { address: reserve(), rotation: shifts[shifts.length - 1] } : channel;
    const isFlooding = this.arithmetic.schedule === 'flooding';
    const spare: number[] = [];
    // Neighbouring edges need different buffers. Flooding must also leave the posterior alone until the end.
    const targets = shifts.map((shift, inColumn) => {
      const later = shifts.length - 1 - inColumn;
      const mayUsePosterior = later === 0 || (!isFlooding && inColumn > 0 && later % 2 === 0);
      if (mayUsePosterior) return { address: posterior.address, rotation: shift };
      spare[later % 2] ??= reserve();
      return { address: spare[later % 2], rotation: shift };
    });
    return { posterior, targets, channel, bias: this.ports.bias === undefined ? undefined : unrotated() };
  }

  define(): void {
    const [first, later] = [true, false].map((isFirst) =>
      chunks(this.rows, ROWS_PER_FUNCTION).map((rows, index) => {
        const name = `${isFirst ? 'first' : 'later'}Rows${index}`;
        this.module.define(name, [], (code) => rows.forEach((row) => this.emitRow(code, row, isFirst)));
        return `(call $${name})`;
      }),
    );
    this.module.define('iterate', [], (code) => {
      code.when(load(this.isFresh, int(0), 'i32.load8_u'), () =>
        code.emit(store(this.isFresh, int(0), int(0), 'i32.store8'), ...first, '(return)'),
      );
      code.emit(...later);
    });
    this.module.define('unsatisfied', [], (code) => this.emitSyndrome(code));
    this.defineInsert();
    this.defineExtract();
  }

  /**
   * Runs downwards, so that a buffer that is rewritten in place has its spare lanes read before they change.
   * `restart` ends the loop and begins another.
   */
  private alongBlock(code: FunctionBuilder, body: (index: Wat, restart: () => void) => void): void {
    const index = code.hold(int(0), 'i32');
    const begin = (): void => {
      code.assign(index, int(this.paddedBytes));
      code.emit('(loop');
      code.increase(index, int(-VECTOR_BYTES));
    };
    const end = (): void => code.emit(op('br_if 0', index), ')');
    begin();
    body(index, () => {
      end();
      begin();
    });
    end();
  }

  private addressOf({ address, rotation }: Buffer, shift: number): number {
    return address + modulo(shift - rotation, this.matrix.circulantSize) * this.lanes.bytes;
  }

  private emitRow(code: FunctionBuilder, row: Edge[], isFirst: boolean): void {
    this.alongBlock(code, (index, next) => {
      const isStaged = this.arithmetic.rule.usesStages;
      let kept = 0;
      const keep = (value: Wat): Wat => {
        this.scratch[kept] ??= this.module.allocate(isStaged ? this.paddedBytes : 0);
        const address = this.scratch[kept];
        kept++;
        code.emit(store(address, isStaged ? index : int(0), value));
        return load(address, isStaged ? index : int(0));
      };
      const edges = row.map((edge) => this.access(code, edge, index, isFirst));
      const stages = isStaged
        ? { ...singleStage(code), keep, next }
        : singleStage(code, this.lanes.bytes === 1 ? keep : undefined);
      emitCheckUpdate(code, this.arithmetic, edges, stages);
    });
  }

  private access(code: FunctionBuilder, edge: Edge, index: Wat, isFirst: boolean): EdgeAccess {
    const { column, shift, inColumn, message } = edge;
    const { targets, posterior, channel } = column;
    const read = (buffer: Buffer): Wat => load(this.addressOf(buffer, shift), index);
    const isLayered = this.arithmetic.schedule === 'layered';
    const atStart = isFirst ? channel : posterior;
    const isReadUnrotated = targets.length === 1 ? shift === 0 : targets[inColumn + 1]?.rotation === shift;
    return {
      posterior: read(isLayered ? (targets[inColumn - 1] ?? atStart) : atStart),
      terms: isFirst ? inColumn + 1 : targets.length,
      runningSum: read(targets[inColumn - 1] ?? channel),
      message: isFirst ? undefined : load(message, index),
      storeMessage: (value) => code.emit(store(message, index, value)),
      storeSum: (value) => {
        code.emit(store(targets[inColumn].address, index, value));
        if (!isReadUnrotated) code.emit(store(targets[inColumn].address + this.blockBytes, index, value));
      },
    };
  }

  private emitSyndrome(code: FunctionBuilder): Wat {
    const failed = code.hold(this.lanes.splat(code, 0));
    for (const row of this.rows.filter(({ length }) => length > 0)) {
      this.alongBlock(code, (index) => {
        const signs = row.map(({ column: { posterior, bias }, shift }) => {
          const read = (buffer: Buffer): Wat => load(this.addressOf(buffer, shift), index);
          return code.hold(decisionSigns(code, this.lanes, read(posterior), bias && read(bias)));
        });
        code.assign(failed, or(failed, code.hold(signs.reduce(xor))));
      });
      code.when(this.lanes.signBits(failed), () => code.emit(op('return', int(1))));
    }
    return int(0);
  }

  private defineInsert(): void {
    const { ports, blockBytes, paddedBytes } = this;
    const copy = (code: FunctionBuilder, index: Wat, copies: number[]): void =>
      this.columns.forEach((column, block) => {
        for (const name of ['channel', 'bias'] as const) {
          const [port, buffer] = [ports[name], column[name]];
          if (port === undefined || !buffer) continue;
          const value = code.hold(load(port + block * blockBytes, index));
          for (const nth of copies) code.emit(store(buffer.address + nth * blockBytes, index, value));
        }
      });
    this.module.define('insert', ['i32'], (code) => {
      this.alongBlock(code, (index) => copy(code, index, [0, 1]));
      // A rotation of nearly a whole block reads the spare lanes of the second copy.
      if (paddedBytes > blockBytes) copy(code, int(0), [2]);
      code.emit(store(this.isFresh, int(0), int(1), 'i32.store8'));
    });
  }

  private defineExtract(): void {
    this.module.define('extract', ['i32'], (code) =>
      // Downwards, so the spare lanes at the end of a block are overwritten by the start of the next.
      this.alongBlock(code, (index) =>
        this.columns.forEach(({ posterior, bias }, block) => {
          const value = load(this.addressOf(posterior, 0), index);
          const biased = bias ? this.lanes.add(value, load(this.addressOf(bias, 0), index)) : value;
          code.emit(store(this.ports.output + block * this.blockBytes, index, biased));
        }),
      ),
    );
  }
}
