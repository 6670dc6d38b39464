/**
 * Lifts to the shape of DVB's codes, whose parity bits are one long accumulator.
 *
 * In the protograph the parity columns are a ring: each joins a row to the next, and the last returns to the first
 * row. Identities along the ring, and a shift of one on the edge that closes it, lift it to a single ring through all
 * checks. Leaving out one entry opens that to an accumulator. The search works on the closed ring, which is
 * quasi-cyclic. Opening it removes cycles and makes none, so the targets for cycles still hold.
 */
import { InputError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { modulo } from '../../support/numbers.js';
import { type Accumulator, codeFromAddresses, followAccumulator } from '../structure/address-table.js';
import { type Code, columnCount } from '../structure/code.js';
import type { Protograph } from '../structure/protograph.js';
import { positionsOf, type Span, spansOf } from '../structure/spans.js';
import type { LiftProblem } from './targets.js';

/** For each of the last m columns its rows, once for each edge. */
function parityRows(matrix: number[][]): number[][] {
  const columns = matrix[0].length;
  return range(columns - matrix.length, columns).map((column) =>
    matrix.flatMap((entries, row) => new Array<number>(entries[column]).fill(row)),
  );
}

/** The ring, opened at the first edge of the last column. Its columns count from the first parity column. */
function followRing(matrix: number[][]): Accumulator | undefined {
  const rowsOfColumn = parityRows(matrix);
  const [closing, ...others] = rowsOfColumn[rowsOfColumn.length - 1];
  const ring = followAccumulator(rowsOfColumn.with(-1, others));
  return others.length === 1 && ring?.rows[0] === closing ? ring : undefined;
}

/** The protograph with a ring for its parity part, at its lowest rate. A staircase gains the edge that closes it. */
export function withParityRing(protograph: Protograph): Protograph {
  const matrix = protograph.matrix.map((row) => [...row]);
  const k = matrix[0].length - matrix.length;
  const staircase = k > 0 ? followAccumulator(parityRows(matrix)) : undefined;
  if (staircase) matrix[staircase.rows[0]][k + staircase.columns[matrix.length - 1]]++;
  if (k > 0 && followRing(matrix)) return { ...protograph, matrix, members: protograph.members.slice(-1) };
  throw new InputError(
    `the last ${matrix.length} columns must be an accumulator: each joins a row to the next, ` +
      'and the last has the last row alone or returns to the first',
    'shape',
  );
}

/** The shifts that lift the ring to a single ring. */
export function ringBlocks(matrix: number[][], size: number): LiftProblem['fixed'] {
  const { rows, columns } = followRing(matrix) as Accumulator;
  const k = matrix[0].length - matrix.length;
  return columns.flatMap((column, step) => {
    const closes = step === rows.length - 1;
    return [
      { row: rows[step], column: k + column, shift: 0 },
      { row: rows[closes ? 0 : step + 1], column: k + column, shift: closes ? size - 1 : 0 },
    ];
  });
}

/**
 * Opens the ring, and puts checks and parity bits in the order of accumulation. Bits keep their roles.
 *
 * @param matrix The base of the code's last lift, which had the shifts of `ringBlocks`.
 */
export function openRing(lifted: Code, matrix: number[][]): Code {
  const { circulantSize, blockRows } = lifted;
  const ring = followRing(matrix) as Accumulator;
  const q = blockRows.length;
  const groups = lifted.blockColumns - q;
  const addresses = range(0, groups).map((): number[] => []);
  ring.rows.forEach((row, step) => {
    // A block's first column has its one in row -shift, and the ring passes row r of this block row at r q + step.
    for (const [column, shift] of blockRows[row])
      if (column < groups) addresses[column].push(modulo(-shift, circulantSize) * q + step);
  });
  const k = groups * circulantSize;
  const moved = (bit: number): number =>
    bit < k
      ? bit
      : k + (bit % circulantSize) * q + ring.columns.indexOf(Math.floor((bit - k) / circulantSize));
  const movedSpans = (spans: Span[]): Span[] => spansOf(positionsOf(spans).map(moved));
  return {
    ...codeFromAddresses({ n: columnCount(lifted), circulantSize, addresses }),
    punctured: movedSpans(lifted.punctured),
    shortened: movedSpans(lifted.shortened),
  };
}
