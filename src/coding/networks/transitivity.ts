/**
 * A decoding network is transitive if going on is the same as starting afresh from the last output: the output
 * after l iterations is the map of one iteration, applied l times. Redundant rows can make it so. The test is
 * exact, and costs a run of the decoder for each coset; the search for rows makes one test for each set of rows
 * that it tries.
 */
import { ascending } from '../../support/lists.js';
import { binomial, forEachSubset } from '../../support/subsets.js';
import { type NetworkDecoder, outputAt, WordDecoder } from './trajectory.js';
import { type SmallCode, spanOf, wordText } from './words.js';

export interface RedundantRows {
  /** The first of the smallest sets that work. Null if none was found. */
  rows: string[] | null;
  /** Whether all smaller sets were tried. */
  isFewest: boolean;
  /** For each number of added rows that was searched in full. */
  sizes: { added: number; sets: number; transitive: number }[];
}

/** Beyond this, the matrix of all sums of rows is too slow to try. */
const LARGEST_DUAL = 1024;

export function isTransitive(decoder: WordDecoder, leaders: readonly number[]): boolean {
  return leaders.every((leader) => {
    const trajectory = decoder.trajectory(leader);
    return trajectory.outputs.every(
      (output, at) => decoder.firstOutput(output) === outputAt(trajectory, at + 2),
    );
  });
}

/** Tries sets of dual words by size, as long as a size fits the budget whole, and last the set of all. */
export function findRedundantRows(
  { rows, columns, leaders }: SmallCode,
  options: NetworkDecoder,
  budget: number,
): RedundantRows {
  const candidates = ascending(spanOf(rows)).filter((word) => word !== 0 && !rows.includes(word));
  const works = (added: number[]): boolean =>
    isTransitive(new WordDecoder([...rows, ...added], columns, options), leaders);
  const sizes: RedundantRows['sizes'] = [];
  let found: number[] | undefined;
  for (let added = 0; added <= candidates.length; added++) {
    const size = { added, sets: binomial(candidates.length, added), transitive: 0 };
    budget -= size.sets;
    if (budget < 0) break;
    forEachSubset(candidates.length, added, (set) => {
      const chosen = set.map((index) => candidates[index]);
      if (!works(chosen)) return;
      size.transitive++;
      found ??= chosen;
    });
    sizes.push(size);
  }
  const isFewest = found !== undefined;
  if (candidates.length < LARGEST_DUAL && !found && works(candidates)) found = candidates;
  return { rows: found?.map((word) => wordText(word, columns)) ?? null, isFewest, sizes };
}
