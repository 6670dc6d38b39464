import type { ModuleBuilder } from './module-builder.js';

/** The decoder's ports: addresses of arrays with one lane-sized entry for each column of one frame. */
export interface Ports {
  channel: number;
  /** Added to a posterior before its sign is taken. It settles ties, and Gallager's majority vote. */
  bias?: number;
  /** Posteriors plus bias. */
  output: number;
  /** How many columns of it, from the first on, are wanted. Default: all. */
  outputColumns?: number;
}

/**
 * A layout places frames in memory, each in a **slot**. A set of slots is an i64 with bit s for slot s. It defines:
 *
 *   insert(slot)         starts a frame from the ports
 *   iterate()            runs one iteration on every slot
 *   unsatisfied(wanted)  gives the slots that fail a check; of those that are not wanted it may miss some
 *   extract(slot)        fills the output port
 */
export interface Layout {
  slots: number;
  vectorBytes: number;
  /** An estimate of the cycles that an iteration on all slots takes, with its share of inserting and extracting. */
  cycles: number;
  define(module: ModuleBuilder, ports: Ports): void;
}
