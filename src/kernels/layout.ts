import type { BlockMatrix } from '../support/block-matrix.js';
import type { Arithmetic } from './check-node.js';
import type { ModuleBuilder } from './module-builder.js';

/** The decoder's ports: addresses of arrays with one lane-sized entry for each column of one frame, in the columns' own order. */
export interface Ports {
  channel: number;
  /** Added to a posterior before its sign is taken. It settles ties, and Gallager's majority vote. */
  bias?: number;
  /** Posteriors plus bias. */
  output: number;
}

/**
 * A layout places frames in memory and defines four functions:
 *
 *   insert(slot)    starts a frame from the ports
 *   iterate()       runs one iteration on every slot
 *   unsatisfied()   gives a bit for each slot that fails a check
 *   extract(slot)   fills the output port
 *
 * It returns the number of slots.
 */
export type Layout = (
  module: ModuleBuilder,
  matrix: BlockMatrix,
  arithmetic: Arithmetic,
  ports: Ports,
) => number;
