/** What the package exports and a user's own step is handed. It holds no code of the engine, as it is in their keys. */
export * from './coding/index.js';
export { readAnyMatrix, readMatrix } from './formats/read-matrix.js';
export type { ReadOptions } from './formats/reading.js';
export { type MatrixFormat, writeMatrix, type WriteOptions } from './formats/write-matrix.js';
export { FileError, InputError, TargetError } from './support/errors.js';
