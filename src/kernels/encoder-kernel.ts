/**
 * Runs an encoder's list of sums on vectors, which hold one frame in each bit. A **cell** is one such vector: a bit of the
 * codeword, or a partial sum. A record of the list says, for each i below its length,
 *
 *   cell[target + i] = the XOR of cell[source + i] over its sources.
 *
 * So 128 frames cost one load and one XOR for each term. `coding/algebra/program.ts` writes the list.
 */
import { range } from '../support/lists.js';
import { integers } from './lanes.js';
import {
  type FunctionBuilder,
  int,
  load,
  type ModuleBuilder,
  op,
  store,
  VECTOR_BYTES,
  type Wat,
  xor,
} from './module-builder.js';

const ENTRY_BYTES = 4;
const FIELDS = { target: 0, length: 1, count: 2, firstSource: 3 };
/** How many consecutive cells are summed at once, each in a register. */
const WIDTHS = [8, 1];

/**
 * Defines `encode()`.
 *
 * @param cells The address of the first cell.
 * @param steps Records of a target cell, a length, a count and that many source cells.
 */
export function addEncoder(module: ModuleBuilder, cells: number, steps: Int32Array): void {
  const kernel = new EncoderKernel(cells, module.data(steps));
  // V8 optimizes a function only between calls, and the long sums of one encoding may take a second.
  module.define('longSum', ['i32'], (code, record) => kernel.emitLongSum(code, record));
  module.define('encode', [], (code) => {
    const record = code.hold(int(0), 'i32');
    const length = kernel.field(record, 'length');
    // A length of 0 follows the last record, since memory starts as zeros.
    repeatWhile(code, length, () => {
      repeatWhile(code, op('i32.gt_u', length, int(1)), () => {
        code.emit(op('call $longSum', record));
        code.assign(record, kernel.endOf(code, record));
      });
      repeatWhile(code, op('i32.eq', length, int(1)), () => {
        const end = kernel.endOf(code, record);
        kernel.emitSums(code, [record, end], 1, int(0));
        code.assign(record, end);
      });
    });
  });
}

function repeatWhile(code: FunctionBuilder, condition: Wat, body: () => void): void {
  code.when(condition, () =>
    code.doWhile(() => {
      body();
      return condition;
    }),
  );
}

class EncoderKernel {
  constructor(
    private readonly cells: number,
    private readonly table: number,
  ) {}

  field(record: Wat, name: keyof typeof FIELDS): Wat {
    return load(this.table + FIELDS[name] * ENTRY_BYTES, record, 'i32.load');
  }

  endOf(code: FunctionBuilder, record: Wat): Wat {
    const entries = op('i32.add', this.field(record, 'count'), int(FIELDS.firstSource));
    return code.hold(op('i32.add', record, op('i32.mul', entries, int(ENTRY_BYTES))), 'i32');
  }

  emitLongSum(code: FunctionBuilder, record: Wat): void {
    const end = this.endOf(code, record);
    const length = code.hold(this.field(record, 'length'), 'i32');
    const offset = code.hold(int(0), 'i32');
    for (const width of WIDTHS) {
      repeatWhile(code, op('i32.le_u', op('i32.add', offset, int(width)), length), () => {
        this.emitSums(code, [record, end], width, offset);
        code.increase(offset, int(width));
      });
    }
  }

  /** Computes `width` cells of a record's target, from the one at `offset` on. */
  emitSums(code: FunctionBuilder, [record, end]: [Wat, Wat], width: number, offset: Wat): void {
    const addressOf = (cell: Wat): Wat =>
      code.hold(op('i32.mul', op('i32.add', cell, offset), int(VECTOR_BYTES)), 'i32');
    const cellAt = (place: number): number => this.cells + place * VECTOR_BYTES;
    const sums = range(0, width).map(() => code.hold(integers.splat(code, 0)));
    const source = code.hold(op('i32.add', record, int(FIELDS.firstSource * ENTRY_BYTES)), 'i32');
    repeatWhile(code, op('i32.lt_u', source, end), () => {
      const from = addressOf(load(this.table, source, 'i32.load'));
      sums.forEach((sum, place) => code.assign(sum, xor(sum, load(cellAt(place), from))));
      code.increase(source, int(ENTRY_BYTES));
    });
    const to = addressOf(this.field(record, 'target'));
    sums.forEach((sum, place) => code.emit(store(cellAt(place), to, sum)));
  }
}
