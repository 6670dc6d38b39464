/**
 * Runs an encoder's list of sums on vectors of one segment, which hold one frame in each bit. A **cell** is one such vector: a bit of the
 * codeword, or a partial sum. A record of the list says, for each i below its length,
 *
 *   cell[target + i] = the XOR of cell[source + i] over its sources.
 *
 * So 128 frames cost one load and one XOR for each term. `coding/algebra/program.ts` writes the list.
 */
import { range } from '../support/lists.js';
import type { FunctionBuilder } from './function-builder.js';
import { integers } from './lanes.js';
import type { ModuleBuilder } from './module-builder.js';
import { add, eq, int, le, load, lt, mul, SEGMENT_BYTES, type Value, xor } from './tree.js';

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
  module.define('longSum', ['i32'], (code, record) => kernel.emitLongSum(code, record), SEGMENT_BYTES);
  module.define(
    'encode',
    [],
    (code) => {
      const record = code.hold(0);
      const length = kernel.field(record, 'length');
      // A length of 0 follows the last record, since memory starts as zeros.
      code.repeatWhile(length, () => {
        code.repeatWhile(lt(int(1), length), () => {
          code.call('longSum', record);
          code.assign(record, kernel.endOf(code, record));
        });
        code.repeatWhile(eq(length, 1), () => {
          const end = kernel.endOf(code, record);
          kernel.emitSums(code, [record, end], 1, int(0));
          code.assign(record, end);
        });
      });
    },
    SEGMENT_BYTES,
  );
}

class EncoderKernel {
  constructor(
    private readonly cells: number,
    private readonly table: number,
  ) {}

  field(record: Value, name: keyof typeof FIELDS): Value {
    return load(this.table + FIELDS[name] * ENTRY_BYTES, record, 'i32');
  }

  endOf(code: FunctionBuilder, record: Value): Value {
    const entries = add(this.field(record, 'count'), FIELDS.firstSource);
    return code.hold(add(record, mul(entries, ENTRY_BYTES)));
  }

  emitLongSum(code: FunctionBuilder, record: Value): void {
    const end = this.endOf(code, record);
    const length = code.hold(this.field(record, 'length'));
    const offset = code.hold(0);
    for (const width of WIDTHS) {
      code.repeatWhile(le(add(offset, width), length), () => {
        this.emitSums(code, [record, end], width, offset);
        code.increase(offset, width);
      });
    }
  }

  /** Computes `width` cells of a record's target, from the one at `offset` on. */
  emitSums(code: FunctionBuilder, [record, end]: [Value, Value], width: number, offset: Value): void {
    const addressOf = (cell: Value): Value => code.hold(mul(add(cell, offset), SEGMENT_BYTES));
    const cellAt = (place: number): number => this.cells + place * SEGMENT_BYTES;
    const sums = range(0, width).map(() => code.hold(integers.splat(code, 0)));
    const source = code.hold(add(record, FIELDS.firstSource * ENTRY_BYTES));
    code.repeatWhile(lt(source, end), () => {
      const from = addressOf(load(this.table, source, 'i32'));
      sums.forEach((sum, place) => code.assign(sum, xor(sum, load(cellAt(place), from))));
      code.increase(source, ENTRY_BYTES);
    });
    const to = addressOf(this.field(record, 'target'));
    sums.forEach((sum, place) => code.store(cellAt(place), to, sum));
  }
}
