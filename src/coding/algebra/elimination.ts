/**
 * Gaussian elimination over GF(2) that keeps a sparse matrix sparse, after Richardson and Urbanke,
 * "Efficient Encoding of Low-Density Parity-Check Codes" (2001).
 *
 * Triangulation solves most rows. Adding those rows to the g rows of the gap clears the solved columns there,
 * and leaves a small dense system in the other columns. That is formed and eliminated for a batch of columns at a
 * time, until no row is left. The cost is about edges x g / 32 + g^3 / 256 word operations.
 */
import { InputError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { grouped } from '../../support/numbers.js';
import { sizeLimits } from '../limits.js';
import type { TannerGraph } from '../structure/tanner.js';
import { BitMatrix, countOnes, toEchelonForm, WORD_BITS, wordsFor } from './bit-matrix.js';
import { GapExpander, type GapSum } from './gap-expander.js';
import { triangulate, type Triangulation } from './triangulation.js';

export interface Elimination {
  triangulation: Triangulation;
  /** The pivots of the dense system. With the triangulation's columns they are a basis of those offered. */
  denseColumns: number[];
}

/** Batches grow while rows are left, up to this many entries. */
const MOST_BATCH_ENTRIES = 1 << 28;
const MOST_TALL_ENTRIES = 2 ** 32;
const MOST_ONES_IN_SPARSE_ROW = 8;

/** @param preference The columns that may be pivots. The dense system takes the earliest that it can. */
export function eliminate(
  graph: TannerGraph,
  preference: readonly number[],
  peeled: Triangulation = triangulate(graph, preference.slice(0, graph.checks)),
): Elimination {
  const denseColumns: number[] = [];
  const candidates = without(graph, preference, peeled.columns);
  const triangulation = manageableGap(graph, peeled, candidates);
  let sums = gapIdentity(triangulation.gapRows.length);
  for (let start = 0, size = 0; start < candidates.length && sums.length > 0; start += size) {
    const affordable = Math.floor(MOST_BATCH_ENTRIES / sums.length);
    size = Math.max(sums.length + WORD_BITS, Math.min(2 * size, affordable));
    const batch = candidates.slice(start, start + size);
    const reduced = reduceGap(graph, triangulation, sums, batch, 'plain');
    for (const column of reduced.pivots) denseColumns.push(column);
    sums = reduced.sums.slice(reduced.pivots.length);
  }
  return { triangulation, denseColumns };
}

/** Of columns that are known to be a basis, which spares the dense work. */
export function ofBasis(
  graph: TannerGraph,
  basis: readonly number[],
  triangulation: Triangulation = triangulate(graph, basis),
): Elimination {
  const denseColumns = without(graph, basis, triangulation.columns);
  return { triangulation: manageableGap(graph, triangulation, denseColumns), denseColumns };
}

export function pivotsOf({ triangulation, denseColumns }: Elimination): number[] {
  return triangulation.columns.concat(denseColumns);
}

/** The columns that are not among the `others`, in their order. */
export function without(graph: TannerGraph, columns: readonly number[], others: readonly number[]): number[] {
  const isOther = new Uint8Array(graph.variables);
  for (const column of others) isOther[column] = 1;
  return columns.filter((column) => !isOther[column]);
}

/** For each dense column, the sum of the gap's rows that holds no other pivot. */
export function invertGap(
  graph: TannerGraph,
  { triangulation, denseColumns }: Elimination,
): { column: number; sum: GapSum }[] {
  const { pivots, sums } = reduceGap(
    graph,
    triangulation,
    gapIdentity(triangulation.gapRows.length),
    denseColumns,
    'reduced',
  );
  return pivots.map((column, row) => ({ column, sum: sums[row] }));
}

/**
 * Drops the redundant rows of a gap that has far more rows than columns. Refuses a gap whose elimination would
 * take many minutes, or more memory than a thread has.
 */
function manageableGap(graph: TannerGraph, triangulation: Triangulation, columns: number[]): Triangulation {
  const gap = triangulation.gapRows.length;
  const { denseGap, sparseGap } = sizeLimits;
  const isTall = gap > Math.min(2 * columns.length, denseGap);
  if (isTall && columns.length <= denseGap && gap * columns.length <= MOST_TALL_ENTRIES)
    return withIndependentGap(graph, triangulation, columns);
  if (gap <= denseGap) return triangulation;
  const limit = isSparseGap(graph, triangulation, columns.slice(0, gap)) ? sparseGap : denseGap;
  if (gap <= limit) return triangulation;
  throw new InputError(
    `elimination of this matrix leaves ${grouped(gap)} rows that no triangular form solves; the limit is ${grouped(limit)}. ` +
      'A code this long needs a staircase in its last columns, or a few large circulants with only whole blocks shortened and punctured',
  );
}

function withIndependentGap(
  graph: TannerGraph,
  triangulation: Triangulation,
  columns: number[],
): Triangulation {
  if (columns.length === 0) return { ...triangulation, gapRows: [] };
  const system = new BitMatrix(triangulation.gapRows.length, columns.length);
  const expander = new GapExpander(graph, triangulation);
  for (let first = 0; first < system.rows; first += WORD_BITS) {
    const entries = expander.ofRows(triangulation.gapRows.slice(first, first + WORD_BITS));
    system.setRows(first, entries, columns);
  }
  const rank = toEchelonForm(system, system.stride, 'plain').length;
  const kept = system.origins.slice(0, rank).sort();
  return { ...triangulation, gapRows: Array.from(kept, (index) => triangulation.gapRows[index]) };
}

/** Judges by the first rows. The gap of a dual-diagonal parity part has a single 1 in each. */
function isSparseGap(graph: TannerGraph, triangulation: Triangulation, columns: number[]): boolean {
  const entries = new GapExpander(graph, triangulation).ofRows(triangulation.gapRows.slice(0, WORD_BITS));
  const ones = countOnes(Int32Array.from(columns, (column) => entries[column]));
  return ones <= MOST_ONES_IN_SPARSE_ROW * WORD_BITS;
}

/** Each row as a sum of its own. */
function gapIdentity(rows: number): GapSum[] {
  const identity = new BitMatrix(rows, rows);
  return range(0, rows).map((row) => {
    identity.set(row, row);
    return identity.row(row);
  });
}

/** Eliminates the `columns` from the `sums`. Of the new sums, the first hold a pivot each and the rest no column. */
function reduceGap(
  graph: TannerGraph,
  triangulation: Triangulation,
  sums: GapSum[],
  columns: number[],
  form: 'plain' | 'reduced',
): { pivots: number[]; sums: GapSum[] } {
  const searched = wordsFor(columns.length);
  const system = new BitMatrix(sums.length, searched * WORD_BITS + triangulation.gapRows.length);
  const expander = new GapExpander(graph, triangulation);
  for (let first = 0; first < sums.length; first += WORD_BITS) {
    const entries = expander.ofSums(triangulation.gapRows, sums.slice(first, first + WORD_BITS));
    system.setRows(first, entries, columns);
  }
  sums.forEach((sum, row) => system.row(row).set(sum, searched));
  const pivots = toEchelonForm(system, searched, form).map((place) => columns[place]);
  return { pivots, sums: sums.map((_, row) => system.row(row).subarray(searched)) };
}
