/** Rough costs of the two eliminations, in nanoseconds of one core. They choose a method, and enter no result. */
import { sizeLimits } from '../limits.js';

/** What any use of a code's whole graph costs. Less work than this is not worth comparing. */
export const SETUP_WORK_PER_EDGE = 1000;
/** Two minutes. */
export const MOST_WORK = 1.2e11;

const PRODUCTS_PER_GCD = 20;

function productWork(size: number): number {
  return size <= 4096 ? 1000 + 20 * size : 3 * productWork(size / 2);
}

/** Of clearing the triangulation's columns from a gap of so many block rows. */
export function clearingWork(size: number, circulants: number, gap: number): number {
  return gap * circulants * (100 + size / 8);
}

/**
 * Of bringing the gap to triangular form. A row is open from its first entry until it becomes a pivot, and each
 * column combines the open rows. In a dense gap all are open at once, and in a coupled chain only a few.
 *
 * @param columns In their order, the rows in which each has an entry.
 */
export function gapWork(size: number, columns: number[][]): number {
  const reached = new Set<number>();
  let [pivots, products] = [0, 0];
  for (const rows of columns) {
    for (const row of rows) reached.add(row);
    const open = reached.size - pivots;
    if (open === 0) continue;
    products += PRODUCTS_PER_GCD + open * (reached.size + rows.length);
    pivots++;
  }
  return products * productWork(size);
}

export function bitWork(edges: number, gap: number): number {
  return gap > sizeLimits.denseGap ? Infinity : (edges * gap) / 16 + (gap * gap * gap) / 128;
}
