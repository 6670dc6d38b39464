/** Runs an encoder's list of sums on vectors, which hold one frame in each bit. */
import { range } from '../support/lists.js';
import { Lanes } from './lanes.js';
import { type FunctionBuilder, int, load, op, store, VECTOR_BYTES, type Wat, xor } from './module-builder.js';

const ENTRY_BYTES = 4;
const HEADER_BYTES = 3 * ENTRY_BYTES;
/** How many consecutive cells are summed at once, each in a register. */
const WIDTHS = [8, 1];

/**
 * @param cells The address of the first cell.
 * @param steps Records of a target cell, a length, a count and that many source cells.
 */
export function emitEncoder(code: FunctionBuilder, cells: number, steps: Int32Array): void {
  if (steps.length === 0) return;
  const table = code.module.data(steps);
  const zero = new Lanes('i32').splat(code, 0);
  const record = code.hold(int(0), 'i32');
  const entry = (at: Wat, place: number = 0): Wat => load(table + place * ENTRY_BYTES, at, 'i32.load');
  const isBelow = (left: Wat, right: Wat): Wat => op('i32.lt_u', left, right);
  const whileHolds = (condition: Wat, body: () => void): void =>
    code.when(condition, () =>
      code.doWhile(() => {
        body();
        return condition;
      }),
    );

  code.doWhile(() => {
    const [target, length, count] = range(0, 3).map((place) => code.hold(entry(record, place), 'i32'));
    const firstSource = code.hold(op('i32.add', record, int(HEADER_BYTES)), 'i32');
    code.assign(record, op('i32.add', firstSource, op('i32.mul', count, int(ENTRY_BYTES))));
    const emitSums = (width: number, offset: Wat): void => {
      const addressOf = (cell: Wat): Wat =>
        code.hold(op('i32.mul', op('i32.add', cell, offset), int(VECTOR_BYTES)), 'i32');
      const sums = range(0, width).map(() => code.hold(zero));
      const source = code.hold(firstSource, 'i32');
      whileHolds(isBelow(source, record), () => {
        const from = addressOf(entry(source));
        sums.forEach((sum, place) => code.assign(sum, xor(sum, load(cells + place * VECTOR_BYTES, from))));
        code.increase(source, int(ENTRY_BYTES));
      });
      const to = addressOf(target);
      sums.forEach((sum, place) => code.emit(store(cells + place * VECTOR_BYTES, to, sum)));
    };
    code.when(op('i32.eq', length, int(1)), () => emitSums(1, int(0)));
    code.when(op('i32.ne', length, int(1)), () => {
      const offset = code.hold(int(0), 'i32');
      for (const width of WIDTHS) {
        whileHolds(isBelow(op('i32.add', offset, int(width - 1)), length), () => {
          emitSums(width, offset);
          code.increase(offset, int(width));
        });
      }
    });
    return isBelow(record, int(steps.byteLength));
  });
}
