/**
 * Ranks many variations of one protograph by their thresholds. Once `keep` of them are known, the worst of those is
 * a ceiling: a candidate that fails there costs one run of the recursion, and only one that passes is bisected.
 */
import type { Job, Runner } from '../../support/job.js';
import { chunks } from '../../support/lists.js';
import type { Protograph } from '../structure/protograph.js';
import { hasTrueThreshold } from './bounded-columns.js';
import { thresholdEbn0Db, type ThresholdSettings } from './threshold.js';

/** A candidate, given as a change to the protograph that all candidates share. */
export interface Variation {
  /** A further check on the leading columns, with a degree-1 column of its own. */
  row?: number[];
  shorten?: number[];
  puncture?: number[];
}

export function applyVariation(
  base: Protograph,
  { row, shorten = [], puncture = [] }: Variation,
): Protograph {
  const varied = {
    ...base,
    shortened: [...base.shortened, ...shorten],
    punctured: [...base.punctured, ...puncture],
  };
  if (!row) return varied;
  const columns = base.matrix[0].length;
  const newRow = [...row, ...new Array<number>(columns - row.length).fill(0), 1];
  return {
    ...varied,
    matrix: [...base.matrix.map((old) => [...old, 0]), newRow],
    members: [...base.members, { rows: base.matrix.length + 1, columns: columns + 1 }],
  };
}

/** More than any two thresholds differ by. */
const PENALTY_DB = 100;

/**
 * What a search adds to a protograph's figure. One without a true threshold can have an early waterfall, but it has a
 * floor at every length, so it ranks behind all that have one.
 */
export function floorPenaltyDb(protograph: Protograph, { components }: ThresholdSettings): number {
  return hasTrueThreshold(protograph, components) ? 0 : PENALTY_DB;
}

export interface Ranked {
  variation: Variation;
  ebn0Db: number;
  /** The threshold with its penalty. */
  cost: number;
}

interface RankingSetup {
  base: Protograph;
  settings: ThresholdSettings;
  keep: number;
}

/** The sort is stable, so a tie goes to the earlier candidate. */
function cheapest(ranked: Ranked[], keep: number): Ranked[] {
  return ranked.sort((left, right) => left.cost - right.cost).slice(0, keep);
}

export const rankingJob: Job<
  RankingSetup,
  RankingSetup,
  { batch: Variation[]; ceilingDb?: number },
  Ranked[]
> = {
  name: 'rank-by-threshold',
  module: import.meta.url,
  prepare: (setup) => setup,
  run({ base, settings, keep }, { batch, ceilingDb }) {
    let best: Ranked[] = [];
    for (const variation of batch) {
      const candidate = applyVariation(base, variation);
      const penaltyDb = floorPenaltyDb(candidate, settings);
      const highestCost = best[keep - 1]?.cost ?? ceilingDb ?? Infinity;
      const ebn0Db = thresholdEbn0Db(candidate, settings, highestCost - penaltyDb);
      if (Number.isFinite(ebn0Db))
        best = cheapest([...best, { variation, ebn0Db, cost: ebn0Db + penaltyDb }], keep);
    }
    return best;
  },
};

const BATCH_SIZE = 32;
const MOST_TASKS_AT_ONCE = 256;

/**
 * The `keep` variations of lowest threshold, best first. Those that never converge are left out. Rounds of
 * batches grow, and each hands its cut-off to the next, so that most candidates cost one run.
 */
export async function rankByThreshold(
  setup: RankingSetup,
  variations: Variation[],
  runner: Runner,
): Promise<Ranked[]> {
  const rank = runner.open(rankingJob, setup);
  const batches = chunks(variations, BATCH_SIZE);
  let best: Ranked[] = [];
  for (let width = 2; batches.length > 0; width = Math.min(2 * width, MOST_TASKS_AT_ONCE)) {
    const ceilingDb = best[setup.keep - 1]?.cost;
    const round = batches.splice(0, width);
    const ranked = await Promise.all(round.map((batch) => rank({ batch, ceilingDb })));
    best = cheapest([...best, ...ranked.flat()], setup.keep);
  }
  return best;
}
