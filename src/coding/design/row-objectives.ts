/**
 * What an extension's rows are chosen by: the threshold, as Chen et al. do, or the permanent bound on the minimum
 * distance, as Ranganathan et al. do. Both become a cost, so that `extend.ts` searches in one way.
 */
import { type AnyJob, plainJob, type Runner } from '../../support/job.js';
import { chunks } from '../../support/lists.js';
import { permanentBound } from '../ensembles/permanent-bound.js';
import type { Protograph } from '../structure/protograph.js';
import { applyVariation, rankByThreshold, rankingJob } from '../threshold/ranking.js';
import type { ThresholdSettings } from '../threshold/threshold.js';

export interface RowChoice {
  row: number[];
  /** Lower is better, and the costs of a family's rows add up. */
  cost: number;
  ebn0Db?: number;
  bound?: number;
}

/** The `keep` best rows for the family, best first. A tie goes to the earlier row. */
export type RowObjective = (family: Protograph, rows: number[][], keep: number) => Promise<RowChoice[]>;

export function byThreshold(settings: ThresholdSettings, runner: Runner): RowObjective {
  return async (base, rows, keep) => {
    const variations = rows.map((row) => ({ row }));
    const ranked = await rankByThreshold({ base, settings, keep }, variations, runner);
    return ranked.map(({ variation, ebn0Db }) => ({ row: variation.row ?? [], cost: ebn0Db, ebn0Db }));
  };
}

const BATCH_SIZE = 16;

/** Of two rows with one bound, we prefer that with which fewer sets attain it: the next row has less to mend. */
const boundJob = plainJob(
  'rank-by-bound',
  ({ family, rows }: { family: Protograph; rows: number[][] }) =>
    rows.map((row): RowChoice => {
      const { bound, ties } = permanentBound(applyVariation(family, { row }));
      // Bounds are whole numbers, so the second term only breaks ties.
      return { row, bound, cost: -Math.min(bound, Number.MAX_SAFE_INTEGER) - 0.001 / (1 + ties) };
    }),
  import.meta.url,
);

export function byDistanceBound(runner: Runner): RowObjective {
  const score = runner.open(boundJob, null);
  return async (family, all, keep) => {
    const scored = await Promise.all(chunks(all, BATCH_SIZE).map((rows) => score({ family, rows })));
    return scored
      .flat()
      .sort((left, right) => left.cost - right.cost)
      .slice(0, keep);
  };
}

export const objectiveJobs: AnyJob[] = [rankingJob, boundJob];
