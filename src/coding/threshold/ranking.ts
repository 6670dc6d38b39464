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

interface Contest {
  base: Protograph;
  settings: ThresholdSettings;
  keep: number;
}

/** The sort is stable, so a tie goes to the earlier candidate. */
function leaders(ranked: Ranked[], keep: number): Ranked[] {
  return ranked.sort((left, right) => left.cost - right.cost).slice(0, keep);
}

export const rankingJob: Job<Contest, Contest, { batch: Variation[]; ceilingDb?: number }, Ranked[]> = {
  name: 'rank-by-threshold',
  module: import.meta.url,
  prepare: (contest) => contest,
  run({ base, settings, keep }, { batch, ceilingDb }) {
    let best: Ranked[] = [];
    for (const variation of batch) {
      const candidate = applyVariation(base, variation);
      const penaltyDb = floorPenaltyDb(candidate, settings);
      const highestCost = best[keep - 1]?.cost ?? ceilingDb ?? Infinity;
      const ebn0Db = thresholdEbn0Db(candidate, settings, highestCost - penaltyDb);
      if (Number.isFinite(ebn0Db))
        best = leaders([...best, { variation, ebn0Db, cost: ebn0Db + penaltyDb }], keep);
    }
    return best;
  },
};

const BATCH_SIZE = 32;
const WIDEST_WAVE = 256;

/**
 * The `keep` variations of lowest threshold, best first. Those that never converge are left out. Waves of
 * batches grow, and each hands its cut-off to the next, so that most candidates cost one run.
 */
export async function rankByThreshold(
  contest: Contest,
  variations: Variation[],
  runner: Runner,
): Promise<Ranked[]> {
  const rank = runner.open(rankingJob, contest);
  const batches = chunks(variations, BATCH_SIZE);
  let best: Ranked[] = [];
  for (let width = 2; batches.length > 0; width = Math.min(2 * width, WIDEST_WAVE)) {
    const ceilingDb = best[contest.keep - 1]?.cost;
    const wave = await Promise.all(batches.splice(0, width).map((batch) => rank({ batch, ceilingDb })));
    best = leaders([...best, ...wave.flat()], contest.keep);
  }
  return best;
}
