/**
 * Parity parts that are encoded by adding up the block rows: the first parity block is that sum, and the
 * others follow down a staircase of identities. This is the form of IEEE 802.11n and 802.16e, and of the core
 * of 5G NR.
 */
import { range, sum } from '../../support/lists.js';
import { columnDegrees } from '../structure/protograph.js';
import type { LiftProblem } from './targets.js';

/** `dual-diagonal` has three edges in its first column, and `staircase` one. */
export type ParityForm = 'dual-diagonal' | 'staircase';

type Blocks = LiftProblem['fixed'];

function parityBlocks(rows: number, firstColumn: number, rowsOfFirst: number[]): Blocks {
  // The outer two of three cancel in the sum, which leaves the identity between them.
  const first = rowsOfFirst.map((row, index) => ({
    row,
    column: firstColumn,
    shift: Number(rowsOfFirst.length === 3 && index !== 1),
  }));
  const stairs = range(1, rows).flatMap((step) =>
    [step - 1, step].map((row) => ({ row, column: firstColumn + step, shift: 0 })),
  );
  return [...first, ...stairs];
}

/**
 * The blocks of a new parity part in the last columns. A dual diagonal's first column meets the top, middle and
 * bottom rows.
 */
export function layParity(form: ParityForm, rows: number, columns: number): Blocks {
  return parityBlocks(rows, columns - rows, form === 'staircase' ? [0] : [0, rows >> 1, rows - 1]);
}

/** The shifts that make the protograph's parity part encodable, if it has the form. Extension rows are left aside. */
export function findParity(matrix: number[][]): Blocks | undefined {
  let core = matrix;
  const endsInLeaf = (): boolean => columnDegrees(core).at(-1) === 1 && core[core.length - 1].at(-1) === 1;
  while (core.length > 1 && endsInLeaf()) core = core.slice(0, -1).map((row) => row.slice(0, -1));
  const firstColumn = core[0].length - core.length;
  const rowsOfFirst = [...core.keys()].filter((row) => core[row][firstColumn] > 0);
  const blocks = parityBlocks(core.length, firstColumn, rowsOfFirst);
  const edges = sum(columnDegrees(core).slice(firstColumn));
  const hasForm = edges === blocks.length && blocks.every(({ row, column }) => core[row][column] === 1);
  return hasForm && [1, 3].includes(rowsOfFirst.length) ? blocks : undefined;
}
