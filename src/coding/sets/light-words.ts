/**
 * Whether a code has a word below some weight. Punctured bits weigh nothing, so a light word may have many of
 * them. The exhaustive search is run with a limit on them that doubles, until it leaves nothing out or grows too
 * costly; the answer then says how far it came.
 */
import type { Runner } from '../../support/job.js';
import type { Code } from '../structure/code.js';
import { spanLength } from '../structure/spans.js';
import { countCodewords, type WeightCounts } from './supports.js';

export interface LightWords extends Pick<WeightCounts, 'classes' | 'sets'> {
  /** Set if none was found, but words with more punctured bits than this were not ruled out. */
  checkedPunctured?: number;
}

/** Words with up to this many punctured bits are looked for at any cost. */
export const ALWAYS_CHECKED = 2;
/** For each further search: about ten seconds of one thread. */
const DEFAULT_BUDGET = 1e7;
/** Beyond this many, the limit is dropped, since the weight alone then bounds the search. */
const LAST_LIMIT = 16;

/** Ends with the first words that it meets, which need not be the lightest. */
export async function findLightWords(
  code: Code,
  {
    maxWeight,
    maxListed,
    budget = DEFAULT_BUDGET,
  }: { maxWeight: number; maxListed: number; budget?: number },
  runner: Runner,
): Promise<LightWords> {
  const search = (maxPunctured: number, limit?: number): Promise<WeightCounts> =>
    countCodewords(code, { maxWeight, maxListed, maxPunctured, budget: limit, stopAfter: 1 }, runner);
  let checked = ALWAYS_CHECKED;
  let counts = await search(checked);
  while (counts.classes.length === 0 && !counts.complete) {
    const next = checked < LAST_LIMIT ? 2 * checked : spanLength(code.punctured);
    counts = await search(next, budget);
    if (counts.classes.length === 0 && !counts.isExhausted) return { ...counts, checkedPunctured: checked };
    checked = next;
  }
  return counts;
}
