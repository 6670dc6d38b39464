/** The operations on vectors that a check rule's kernel piece may use, beside those of its `CheckNode`. */
export { inPairs } from './check-node.js';
export { floats, integers, lanesOf } from './lanes.js';
export { and, int, op, or, VECTOR_BYTES, xor } from './module-builder.js';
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
