/**
 * Zhang, Huang, Lin, Abdel-Ghaffar and Blake, "Quasi-Cyclic LDPC Codes on Latin Squares and the Ranks of their
 * Parity-Check Matrices" (2010). The field is ordered 1, a, a^2, ..., 0, and entry (x, y) of the square is
 * eta x - y. An entry a^e becomes the shift e, and 0 an empty block.
 */
import { range, sum } from '../../support/lists.js';
import { Field } from '../algebra/field.js';
import { checkCodeSize, type Code, codeFromShifts } from '../structure/code.js';
import { requirePrimePower, requireWithin } from './conditions.js';

export interface LatinSquareOptions {
  q: number;
  /** The window's size. Default: the whole square. */
  rows?: number;
  columns?: number;
  /** Default 0. */
  firstRow?: number;
  /** Default: just right of the empty blocks on the diagonal if there is room, else 0. */
  firstColumn?: number;
  /** Default 1. */
  eta?: number;
  primitive?: number;
}

const MOST_FORMULA_WORK = 3e8;

/**
 * The paper's theorem 1: the binary rank is the sum, over l = 1 to q - 1, of the rank over GF(q) of the window with
 * each entry raised to the power l. It is exact. Undefined unless q is a power of 2, or if it would take too long.
 */
function formulaRank(field: Field, window: number[][]): number | undefined {
  const [rows, columns] = [window.length, window[0].length];
  if (field.characteristic !== 2 || field.size * Math.min(rows, columns) * rows * columns > MOST_FORMULA_WORK)
    return undefined;
  const raised = (exponent: number): number[][] =>
    window.map((row) => row.map((entry) => entry && field.power(exponent * field.log(entry))));
  return sum(range(1, field.size).map((exponent) => field.rank(raised(exponent))));
}

export function latinSquareCode(options: LatinSquareOptions): {
  code: Code;
  formulaRank?: number;
  firstColumn: number;
} {
  const { q, rows = q, columns = q, firstRow = 0, eta = 1 } = options;
  const { firstColumn = firstRow + rows + columns <= q ? firstRow + rows : 0 } = options;
  requirePrimePower(q);
  requireWithin('rows', rows, 1, q);
  requireWithin('columns', columns, 2, q);
  requireWithin('firstRow', firstRow, 0, q - rows);
  requireWithin('firstColumn', firstColumn, 0, q - columns);
  requireWithin('eta', eta, 1, q - 1);
  checkCodeSize(columns * (q - 1), rows * columns * (q - 1), 'q');
  const field = new Field(q, options.primitive);
  const element = (index: number): number => (index === q - 1 ? 0 : field.power(index));
  const window = range(firstRow, firstRow + rows).map((row) =>
    range(firstColumn, firstColumn + columns).map((column) =>
      field.subtract(field.multiply(eta, element(row)), element(column)),
    ),
  );
  const shifts = window.map((row) => row.map((entry) => (entry === 0 ? -1 : field.log(entry))));
  return { code: codeFromShifts(q - 1, shifts), formulaRank: formulaRank(field, window), firstColumn };
}
