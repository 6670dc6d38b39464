/** The one door to the kernels. Nothing outside this folder imports another of its files. */
export type { Alphabet, Limits } from './alphabet.js';
export { type Arithmetic, CheckNode, LOOKUP_REGION, type Reply, type VectorRule } from './check-node.js';
export { type LaneName, Lanes } from './lanes.js';
export type { Wat } from './module-builder.js';
export * as vector from './vector.js';
