import { InputError } from '../support/errors.js';
import { grouped } from '../support/numbers.js';

/** Far above real use. They turn a slip of the keyboard into a message instead of an exhausted memory. */
export const sizeLimits = {
  protographEntries: 4_000_000,
  parallelEdges: 64,
  codeColumns: 4_000_000,
  codeEdges: 32_000_000,
  /** The rows that triangulation leaves to elimination, if they are dense and if they are sparse. */
  denseGap: 24_000,
  sparseGap: 32_768,
  /** Each takes 4 bytes. */
  encoderTerms: 100_000_000,
  /** The counter of cycles follows a path by recursion. */
  cycleLength: 4096,
  decodedRowDegree: 1024,
  /** Each takes 32 bytes. */
  nonbinaryMessages: 24_000_000,
  componentLength: 256,
  /** A trellis has two to this power of states. */
  componentChecks: 12,
  /** A decoding network has a vertex for every word, and a run of the decoder for every coset. */
  networkColumns: 22,
  networkRank: 16,
} as const;

export function requireAtMost(found: number, limit: number, what: string, option?: string): void {
  if (found > limit)
    throw new InputError(`${grouped(found)} ${what}; the limit is ${grouped(limit)}`, option);
}
