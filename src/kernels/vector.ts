/** The operations on vectors that the kernel piece of a check rule or a channel may use. */
export { bisect } from './bisection.js';
export { inPairs } from './check-node.js';
export { bytes, floats, integers, lanesOf, words } from './lanes.js';
export { canPermute, lookUp, permuted } from './lookup.js';
export { type Steps, stepTables } from './step-tables.js';
export { and, andNot, or, SEGMENT_BYTES, select, xor } from './tree.js';
export {
  LARGEST_EXPONENT,
  logOfRatio,
  logOfSplit,
  minus,
  negativeExponential,
  over,
  plus,
  splitRatio,
  times,
} from './vector-math.js';
