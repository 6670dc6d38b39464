/**
 * Counting in a quasi-cyclic graph from one variable of each block column, which takes 1 / Z of the work and is
 * exact.
 */
import { blockDegrees } from '../../support/block-matrix.js';
import { range } from '../../support/lists.js';
import type { Code } from '../structure/code.js';
import { type TannerGraph, tannerGraph } from '../structure/tanner.js';

/**
 * A graph prepared for counting under circulant symmetry.
 *
 * Block columns are ranked by falling degree. A search starts from the first variable of each block and may
 * enter only blocks of the same or a later rank, so the costly variables drop out early. A structure with j
 * variables in its first block is then met j times for each Z copies, also where its orbit is shorter than Z.
 */
export interface RootedGraph extends TannerGraph {
  circulantSize: number;
  /** The root variable of each rank. */
  roots: number[];
  rankOfVariable: Int32Array;
}

/** @param firstBlock Ranked before all others, so that the search from its root meets every structure that holds that root. */
export function rootedGraph(code: Code, firstBlock?: number): RootedGraph {
  const { circulantSize } = code;
  const graph = tannerGraph(code);
  const degrees = blockDegrees(code);
  const isFirst = (block: number): number => Number(block === firstBlock);
  const roots = range(0, code.blockColumns)
    .sort((left, right) => isFirst(right) - isFirst(left) || degrees[right] - degrees[left])
    .map((block) => block * circulantSize);
  const rankOfVariable = new Int32Array(graph.variables);
  roots.forEach((root, rank) => rankOfVariable.fill(rank, root, root + circulantSize));
  return { ...graph, circulantSize, roots, rankOfVariable };
}

/**
 * The number of structures in the whole graph: the sum over j of meetings[j] Z / j.
 *
 * @param meetings At index j, how often structures with j variables in the root's block were met.
 */
export function countWithSymmetry(meetings: ArrayLike<number>, circulantSize: number): number {
  let count = 0;
  for (let inRootBlock = 1; inRootBlock < meetings.length; inRootBlock++) {
    // Whole after a complete search. After one cut short, rounding down keeps the count a lower bound.
    count += Math.floor((meetings[inRootBlock] * circulantSize) / inRootBlock);
  }
  return count;
}
