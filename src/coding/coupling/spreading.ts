/**
 * Edge spreading: a base graph whose edges each have an offset. Copy t of a variable meets copy t + offset of the
 * check. Here are the ways to choose offsets that need no search: a cutting vector, a given list, and random draws.
 */
import { InputError } from '../../support/errors.js';
import { groupBy, largest, range } from '../../support/lists.js';
import type { BaseEdge } from '../lifting/targets.js';
import type { Random } from '../random.js';
import { type Code, codeFromRows, columnCount, expandRows } from '../structure/code.js';
import type { Protograph } from '../structure/protograph.js';

/** A protograph has size 1, and every shift 0. Edges are listed by row, then column, then shift. */
export interface BaseGraph {
  rows: number;
  columns: number;
  size: number;
  edges: (BaseEdge & { shift: number })[];
}

export interface Chain {
  /** How many copies. */
  length: number;
  /** Whether the last positions wrap round to the first. */
  tailBiting?: boolean;
}

export function graphOfProtograph({ matrix }: Protograph): BaseGraph {
  const edges = matrix.flatMap((entries, row) =>
    entries.flatMap((count, column) => range(0, count).map(() => ({ row, column, shift: 0 }))),
  );
  return { rows: matrix.length, columns: matrix[0].length, size: 1, edges };
}

export function graphOfCode({ blockRows, blockColumns, circulantSize }: Code): BaseGraph {
  const edges = blockRows.flatMap((circulants, row) =>
    circulants.map(([column, shift]) => ({ row, column, shift })),
  );
  return { rows: blockRows.length, columns: blockColumns, size: circulantSize, edges };
}

/** Every one of the matrix as an edge of its own. */
export function graphOfOnes(code: Code): BaseGraph {
  return graphOfCode(codeFromRows(columnCount(code), expandRows(code)));
}

/** The offsets of `graphOfOnes`, from those of the code's circulants. */
export function offsetsOfOnes({ rows, edges, size }: BaseGraph, offsets: number[]): number[] {
  const byRow = groupBy(edges.keys(), (edge) => edges[edge].row);
  const columnAt = (edge: number, step: number): number =>
    edges[edge].column * size + ((step + edges[edge].shift) % size);
  return range(0, rows).flatMap((row) =>
    range(0, size).flatMap((step) =>
      (byRow.get(row) ?? [])
        .toSorted((left, right) => columnAt(left, step) - columnAt(right, step))
        .map((edge) => offsets[edge]),
    ),
  );
}

/** Block (i, j) stays in its position if j is below entry i, and else moves on by one. */
export function cutOffsets({ rows, columns, edges }: BaseGraph, vector: readonly number[]): number[] {
  if (vector.length !== rows || vector.some((cut, row) => cut > columns || cut <= (vector[row - 1] ?? -1)))
    throw new InputError(
      `it needs ${rows} rising entries, one for each block row, from 0 to ${columns}`,
      'cuttingVector',
    );
  return edges.map(({ row, column }) => Number(column >= vector[row]));
}

/** @param blocks By row and column: one offset for all the block's edges, or one for each. Empty blocks are passed over. */
export function givenOffsets(
  { rows, columns, edges }: BaseGraph,
  blocks: readonly (readonly (readonly number[])[])[],
): number[] {
  if (blocks.length !== rows || blocks.some(({ length }) => length !== columns))
    throw new InputError(`the base has ${rows} x ${columns} blocks, and each needs an entry`, 'offsets');
  return [...groupBy(edges, ({ row, column }) => `${row},${column}`).values()].flatMap((parallel) => {
    const [{ row, column }] = parallel;
    const given = blocks[row][column];
    if (given.length === 1 || given.length === parallel.length)
      return parallel.map((_, index) => given[index] ?? given[0]);
    throw new InputError(
      `row ${row}, column ${column} has ${parallel.length} edges, but ${given.length} offsets`,
      'offsets',
    );
  });
}

export function randomOffsets({ edges }: BaseGraph, memory: number, random: Random): number[] {
  return edges.map(() => random.below(memory + 1));
}

/** No two edges of a variable go to one position. */
export function distinctOffsets({ edges }: BaseGraph, memory: number, random: Random): number[] {
  const byColumn = [...groupBy(edges.keys(), (edge) => edges[edge].column).values()];
  const degree = largest(byColumn.map(({ length }) => length));
  if (degree > memory + 1)
    throw new InputError(
      `found ${memory}; a column of degree ${degree} needs at least ${degree - 1}`,
      'memory',
    );
  const offsets = edges.map(() => 0);
  for (const own of byColumn) {
    const drawn = random.shuffled(range(0, memory + 1));
    for (const [index, edge] of own.entries()) offsets[edge] = drawn[index];
  }
  return offsets;
}
