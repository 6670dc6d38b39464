/**
 * What a container gives: the cells of a table, or named variables. It does not say what they mean, so each meaning
 * can come in each container.
 */
import { sizeLimits } from '../../coding/limits.js';
import { FileError } from '../../support/errors.js';
import { ascending, range } from '../../support/lists.js';
import type { DataLine, TextLine } from '../text.js';

export interface Grid {
  kind: 'grid';
  /** Titles and headings too. */
  rows: DataLine[];
  /** The line of a row that the container itself marks as the heading. */
  headingLine?: number;
  /** Set where nothing marks the end of the table, so that a blank line or a comment may be all that parts two. */
  isOpenEnded?: boolean;
  /** Text around the table, which may state its circulant size. */
  prose: TextLine[];
}

export interface SparseMatrix {
  columns: number;
  /** The columns of each row's ones, rising. */
  ones: number[][];
}

/** A number, a list or a matrix. */
export interface Variable {
  /** Empty if it has none. */
  name: string;
  /** The lines that define it. A binary file has none, and its rows bear their own numbers, from 1. */
  lines: number[];
  /** Empty for a sparse matrix. */
  rows: DataLine[];
  sparse?: SparseMatrix;
  /** Set where only line ends part the rows, in a language in which they mean nothing. */
  isFlat?: boolean;
  /** The names of the lists that it was made from. */
  parts?: string[];
  /** Why it cannot be taken as it stands. This matters only if it is the one that is wanted. */
  fault?: FileError;
  warnings?: string[];
}

export interface Variables {
  kind: 'variables';
  variables: Variable[];
  /** All lines that hold more than a comment. */
  lines: number[];
  /** Set for a file that we wrote. */
  exportVersion?: number;
}

export type Contents = Grid | Variables;

export function fieldsOf({ rows, fault }: Variable): string[] {
  if (fault) throw fault;
  return rows.flatMap(({ fields }) => fields);
}

export function isMatrix({ rows, sparse }: Variable): boolean {
  return sparse !== undefined || (rows.length > 1 && rows.some(({ fields }) => fields.length > 1));
}

export function isScalar({ rows }: Variable): boolean {
  return rows.length === 1 && rows[0].fields.length === 1;
}

export function isList(variable: Variable): boolean {
  return !isMatrix(variable) && variable.rows.length > 0 && !isScalar(variable);
}

/** Indices count from 0. */
export type SparseEntry = [row: number, column: number, value: number];

function sparseMatrix(
  rows: number,
  columns: number,
  entries: Iterable<SparseEntry>,
  line?: number,
): SparseMatrix {
  const isBelow = (index: number, end: number): boolean =>
    Number.isInteger(index) && index >= 0 && index < end;
  if (![rows, columns].every((size) => isBelow(size - 1, sizeLimits.codeColumns)))
    throw new FileError(
      `found a size of ${rows} x ${columns}; each must be from 1 to ${sizeLimits.codeColumns}`,
      line,
    );
  const ones = range(0, rows).map((): number[] => []);
  for (const [row, column, value] of entries) {
    if (!isBelow(row, rows) || !isBelow(column, columns))
      throw new FileError(`an entry lies outside the declared ${rows} x ${columns}`, line);
    if (value !== 0 && value !== 1)
      throw new FileError(`found ${value} in a sparse matrix; its entries must be 0 or 1`, line);
    if (value === 1) ones[row].push(column);
  }
  if (ones.some((row) => new Set(row).size < row.length))
    throw new FileError('an entry is listed twice', line);
  return { columns, ones: ones.map(ascending) };
}

export function sparseVariable(
  name: string,
  lines: number[],
  [rows, columns]: number[],
  entries: Iterable<SparseEntry>,
): Variable {
  try {
    return { name, lines, rows: [], sparse: sparseMatrix(rows, columns, entries, lines[0]) };
  } catch (fault) {
    if (!(fault instanceof FileError)) throw fault;
    return { name, lines, rows: [], sparse: { columns, ones: [] }, fault };
  }
}

/** The entries of a matrix that is compressed by rows, as SciPy's CSR is, or by columns, as MATLAB's is. */
export function* compressedEntries(
  starts: ArrayLike<number>,
  indices: ArrayLike<number>,
  values: ArrayLike<number>,
  by: 'rows' | 'columns',
): Generator<SparseEntry> {
  for (let major = 0; major + 1 < starts.length; major++) {
    for (let at = starts[major]; at < starts[major + 1]; at++)
      yield by === 'rows' ? [major, indices[at], values[at]] : [indices[at], major, values[at]];
  }
}

/** An array of a binary file. Sizes of 1 beyond two dimensions mean nothing. */
export function denseVariable(
  name: string,
  shape: number[],
  values: ArrayLike<number | string>,
  order: 'rows' | 'columns',
): Variable {
  const sizes = shape.length > 2 ? shape.filter((size) => size !== 1) : shape;
  if (sizes.length > 2) {
    const fault = new FileError(
      `${name || 'the array'} is ${shape.join(' x ')}, so it holds several matrices; keep only one`,
    );
    return { name, lines: [], rows: [], sparse: { columns: 0, ones: [] }, fault };
  }
  const [height, width] = [1, 1, ...sizes].slice(-2);
  const rowOf = (row: number): DataLine => ({
    number: row + 1,
    fields: Array.from({ length: width }, (_, column) =>
      String(values[order === 'rows' ? row * width + column : column * height + row]),
    ),
  });
  return { name, lines: [], rows: width === 0 ? [] : range(0, height).map(rowOf) };
}
