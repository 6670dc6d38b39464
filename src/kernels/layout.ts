import type { Arithmetic } from './arithmetic.js';
import type { ModuleBuilder } from './module-builder.js';

/** A matrix of circulants, as in a code. */
export interface BlockMatrix {
  circulantSize: number;
  blockColumns: number;
  blockRows: (readonly [column: number, shift: number])[][];
}

export function blockDegrees({ blockColumns, blockRows }: BlockMatrix): number[] {
  const degrees = new Array<number>(blockColumns).fill(0);
  for (const row of blockRows) for (const circulant of row) degrees[circulant[0]]++;
  return degrees;
}

/** Addresses of arrays with one lane-sized entry for each column of one frame, in the columns' own order. */
export interface Planes {
  channel: number;
  /** Added to a posterior before its sign is taken. It settles ties, and Gallager's majority vote. */
  bias?: number;
  /** Posteriors plus bias. */
  output: number;
}

/**
 * A layout places frames in memory and defines four functions:
 *
 *   insert(slot)    starts a frame from the planes
 *   iterate()       runs one iteration on every slot
 *   unsatisfied()   gives a bit for each slot that fails a check
 *   extract(slot)   fills the output plane
 *
 * It returns the number of slots.
 */
export type Layout = (
  module: ModuleBuilder,
  matrix: BlockMatrix,
  arithmetic: Arithmetic,
  planes: Planes,
) => number;
