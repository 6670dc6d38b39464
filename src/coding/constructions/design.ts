/** A block design and its incidence matrix. If two blocks share at most one point, the code has no 4-cycle. */
import { findCirculants } from '../structure/circulants.js';
import type { Code } from '../structure/code.js';
import { transpose } from '../structure/tanner.js';

/** Points are the rows of the matrix, and blocks its columns. */
export interface Design {
  points: number;
  blocks: number[][];
  /** Where the design is cyclic: each point's place on the cycle. */
  residues?: number[];
}

export function codeOfDesign({ points, blocks }: Design): Code {
  return findCirculants(blocks.length, transpose(blocks, points));
}
