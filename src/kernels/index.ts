/**
 * The one door to the kernels. Nothing outside this folder imports another of its files. Each `compile` function takes
 * a description and gives a kernel: functions, and typed arrays that lie in its memory. How it was compiled, and where
 * anything lies, stays in here.
 */
export { compileDecoder, type DecoderKernel } from './decoder-kernel.js';
export { compileLink, type LinkDescription, type LinkKernel } from './link-kernel.js';
export { compileNonbinaryDecoder, type NonbinaryKernel } from './nonbinary-kernel.js';

// What a description is made of.
export type { Alphabet, Limits } from './alphabet.js';
export type { Arithmetic, VectorRule } from './check-node.js';
export type { LaneArray, LaneName } from './lanes.js';

// What a check rule's kernel piece is written with.
export { CheckNode, type Reply } from './check-node.js';
export type { Wat } from './module-builder.js';
export * as vector from './vector.js';
