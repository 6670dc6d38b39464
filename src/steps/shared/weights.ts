/** The results of the searches that count by weight. */
import type { WeightClass } from '../../coding/sets/supports.js';
import type { Census } from '../../coding/sets/trapping-sets.js';
import type { Block } from '../../report/blocks.js';
import { range } from '../../support/lists.js';
import { grouped } from '../../support/numbers.js';
import { countsResult, type Listing, presentCounts } from './audits.js';
import type { Shown } from './define.js';

export interface WeightResult extends ReturnType<typeof countsResult<WeightClass>> {
  maxWeight?: number;
  /** Infinite if nothing was found. */
  leastWeight: number;
}

export const weightFields =
  '`classes`, each with a `weight` in bits sent and a `count`; the `leastWeight` found, or null; whether the search is `complete`; ';

export function weightResult(
  counts: Census<WeightClass>,
  maxWeight: number | undefined,
  shortfall: string,
): WeightResult {
  return {
    ...countsResult(counts, shortfall),
    maxWeight,
    leastWeight: counts.classes[0]?.weight ?? Infinity,
  };
}

export function exhaustiveShortfall({
  budget,
  maxPunctured = 2,
}: {
  budget?: number;
  maxPunctured?: number;
}): string {
  return `${budget === undefined ? '' : 'the budget ran out, or '}sets with more than ${maxPunctured} punctured bits were left out`;
}

/** After a complete search, `expect` sees a weight that was not met as having none. */
export function withEmptyWeights(result: WeightResult): object {
  if (!result.complete) return result;
  const classes = range(0, (result.maxWeight ?? 0) + 1).map(
    (weight) => result.classes.find((found) => found.weight === weight) ?? { weight, count: 0 },
  );
  return { ...result, classes };
}

export function summarizeWeights({ classes: [first], complete, maxWeight }: WeightResult): string {
  if (!first) return `none ${complete ? '' : 'found '}up to weight ${maxWeight ?? '∞'}`;
  return complete
    ? `the lightest are ${grouped(first.count)} of weight ${first.weight}`
    : `the lightest found are ${grouped(first.count)} of weight ${first.weight}`;
}

export function presentWeights(instances: Shown<WeightResult & Listing>[]): Block[] {
  return presentCounts<WeightClass>(instances, {
    weight: ({ weight }) => weight,
    count: ({ count }) => grouped(count),
  });
}
