/**
 * Raptor-like extension: by threshold, as in Algorithm 2 of Chen, Vakilinia, Divsalar and Wesel,
 * "Protograph-Based Raptor-Like LDPC Codes" (2015), or by the permanent bound, after Ranganathan et al.
 *
 * Each new check gets a degree-1 column of its own and the best admissible edges to the core. A tie goes to
 * the lighter row, then to edges further left. We add three things: a row must leave every later deadline
 * within reach; where there are too many rows to try, a local search takes over; and a beam can keep several
 * families, ranked by the sum over their rates.
 *
 * It is greedy, so the family need not be the best. A row costs one test for each candidate and survivor: a run of
 * the threshold recursion, or a permanent bound.
 */
import { InputError, TargetError } from '../../support/errors.js';
import { inPlace, type Runner } from '../../support/job.js';
import { distinctBy, range, sum } from '../../support/lists.js';
import { matchesRate, parseRate } from '../codes/rate.js';
import { columnDegrees, designRate, type Protograph, rateLabel } from '../structure/protograph.js';
import { applyVariation } from '../threshold/ranking.js';
import { defaultThresholdSettings, type ThresholdSettings } from '../threshold/threshold.js';
import { byDistanceBound, byThreshold, type RowChoice, type RowObjective } from './row-objectives.js';
import {
  allAdmissibleRows,
  lightRow,
  neighbouringRows,
  type PendingDeadline,
  type RowRules,
} from './row-rules.js';

/** From this rate down, at most `atMost` core columns have a degree of `degree` or less. */
export interface Deadline {
  rate: string | number;
  degree: number;
  atMost: number;
}

export interface ExtensionOptions extends Partial<ThresholdSettings> {
  rows: number;
  /** Default `threshold`. */
  objective?: 'threshold' | 'distance-bound';
  /** How many families are kept after each row. Default 1. */
  beam?: number;
  /** The most parallel edges to one column, where `puncturedEdges` does not fix them. Default 1. */
  maxEntry?: number;
  /** The edges to each punctured column, row by row. The list repeats. */
  puncturedEdges?: readonly number[];
  /** Default 2, which keeps linear growth of the minimum distance. */
  minRowWeight?: number;
  /** More edges never lower the distance bound, so with that objective the default is 3. */
  maxRowWeight?: number;
  maxColumnDegree?: number;
  deadlines?: readonly Deadline[];
  /** How many of the new rows belong to the highest rate. Default 0: the base is the highest rate. */
  alwaysSent?: number;
  /** Up to this many candidates for a row are all tried. Default 20,000. */
  maxCandidates?: number;
}

export interface Extension {
  family: Protograph;
  /** `complete` is false where a local search chose the row. */
  rows: { edges: number[]; rate: string; ebn0Db: number; bound?: number; complete: boolean }[];
}

interface Survivor {
  family: Protograph;
  cost: number;
  choices: (RowChoice & { complete: boolean })[];
}

/** Ranganathan et al. give each row exactly three edges to the core, one of them to the punctured column. */
function withDefaults(base: Protograph, options: ExtensionOptions): ExtensionOptions {
  if (options.objective !== 'distance-bound') return options;
  const maxRowWeight = options.maxRowWeight ?? Math.max(3, options.minRowWeight ?? 0);
  return {
    ...options,
    maxRowWeight,
    minRowWeight: options.minRowWeight ?? Math.min(3, maxRowWeight),
    puncturedEdges: options.puncturedEdges ?? (base.punctured.length === 1 ? [1] : undefined),
  };
}

export async function extendProtograph(
  base: Protograph,
  options: ExtensionOptions,
  runner: Runner = inPlace,
): Promise<Extension> {
  const { alwaysSent = 0, maxCandidates = 20_000, beam = 1 } = options;
  if (alwaysSent > options.rows) {
    throw new InputError(`${alwaysSent} is more than the ${options.rows} new rows`, 'alwaysSent');
  }
  const { method = defaultThresholdSettings.method, iterations = defaultThresholdSettings.iterations } =
    options;
  const threshold = byThreshold({ method, iterations }, runner);
  const objective = options.objective === 'distance-bound' ? byDistanceBound(runner) : threshold;
  const plan = new ExtensionPlan(base, withDefaults(base, options));
  let survivors: Survivor[] = [{ family: base, cost: 0, choices: [] }];
  for (const index of range(0, options.rows)) {
    runner.progress(`row ${index + 1} of ${options.rows}`);
    const grown = await Promise.all(
      survivors.map((survivor) =>
        grow(survivor, plan.rules(survivor.family, index), objective, { beam, maxCandidates }),
      ),
    );
    const ranked = grown.flatMap((next) => next ?? []).sort((left, right) => left.cost - right.cost);
    survivors = distinctBy(ranked, rowSetOf).slice(0, beam);
    if (survivors.length > 0) continue;
    const reason = grown.some(Boolean)
      ? 'with every admissible row some punctured column is never recovered'
      : 'the limits on entries, weights and degrees, and the deadlines, admit no row';
    throw new TargetError(`found ${index} rows, then none: ${reason}`);
  }
  const [{ family, choices }] = survivors;
  const firstRate = alwaysSent > 0 ? base.members.length - 1 + alwaysSent : 0;
  return {
    family: { ...family, members: family.members.slice(firstRate) },
    rows: await describeRows(base, choices, threshold),
  };
}

/** The same rows in another order have the same future, so they share this key. */
function rowSetOf({ choices }: Survivor): string {
  const rows = choices.map(({ row }) => row.join());
  return rows.sort().join(' ');
}

/** The survivor with each of its best next rows. Undefined if no row is admissible. */
async function grow(
  { family, cost, choices }: Survivor,
  rules: RowRules,
  objective: RowObjective,
  { beam, maxCandidates }: { beam: number; maxCandidates: number },
): Promise<Survivor[] | undefined> {
  const all = allAdmissibleRows(family, rules, maxCandidates);
  const start = all ? all[0] : lightRow(family, rules);
  if (!start) return undefined;
  const rank = (rows: number[][]): Promise<RowChoice[]> => objective(family, rows, beam);
  const best = all ? await rank(all) : await descend(start, rules, rank);
  return best.map((choice) => ({
    family: applyVariation(family, { row: choice.row }),
    cost: cost + choice.cost,
    choices: [...choices, { ...choice, complete: all !== undefined }],
  }));
}

/** Steepest descent over the rows that differ by one edge. */
async function descend(
  start: number[],
  rules: RowRules,
  rank: (rows: number[][]) => Promise<RowChoice[]>,
): Promise<RowChoice[]> {
  // The current row comes first and so wins ties, which ends the descent.
  for (let row = start; ;) {
    const ranked = await rank([row, ...neighbouringRows(row, rules)]);
    if (ranked.length === 0 || ranked[0].row.join() === row.join()) return ranked;
    row = ranked[0].row;
  }
}

/** Rows that were chosen by the distance bound get their thresholds here. */
function describeRows(
  base: Protograph,
  choices: Survivor['choices'],
  threshold: RowObjective,
): Promise<Extension['rows']> {
  let family = base;
  return Promise.all(
    choices.map(async ({ row, ebn0Db, bound, complete }) => {
      const before = family;
      family = applyVariation(family, { row });
      const rate = rateLabel(designRate(family));
      const measured = ebn0Db ?? (await threshold(before, [row], 1))[0]?.ebn0Db ?? Infinity;
      return { edges: row, rate, ebn0Db: measured, bound, complete };
    }),
  );
}

/** Turns the options into the rules for each new row, which depend on the rows before it. */
class ExtensionPlan {
  private readonly core: number[];
  private readonly deadlines: (Deadline & { row: number })[];

  constructor(
    private readonly base: Protograph,
    private readonly options: ExtensionOptions,
  ) {
    // Extending a family again leaves its earlier degree-1 columns alone.
    const degrees = columnDegrees(base.matrix);
    const isCore = (column: number): boolean => column < base.members[0].columns || degrees[column] > 1;
    this.core = range(0, degrees.findLastIndex((_, column) => isCore(column)) + 1);
    this.deadlines = (options.deadlines ?? []).map((deadline, index) => ({
      ...deadline,
      row: this.rowAtRate(deadline.rate, `deadlines.${index}.rate`),
    }));
    if (options.puncturedEdges && base.punctured.length === 0) {
      throw new InputError('the protograph has no punctured column', 'puncturedEdges');
    }
  }

  private rowAtRate(rate: string | number, option: string): number {
    const { k, sent } = designRate(this.base);
    const rates = range(1, this.options.rows + 1).map((added) => ({ k, sent: sent + added }));
    const row = rates.findIndex((candidate) => matchesRate(candidate, parseRate(rate, option)));
    if (row >= 0) return row;
    throw new InputError(
      `no new row has the rate ${rate}; they have ${rates.map(rateLabel).join(', ')}`,
      option,
    );
  }

  private entryLimits(row: number, column: number): [lowest: number, highest: number] {
    const { puncturedEdges, maxEntry = 1 } = this.options;
    if (this.base.shortened.includes(column)) return [0, 0];
    if (!puncturedEdges || !this.base.punctured.includes(column)) return [0, maxEntry];
    const fixed = puncturedEdges[row % puncturedEdges.length];
    return [fixed, fixed];
  }

  private room(degree: number): number {
    return Math.max(0, (this.options.maxColumnDegree ?? Infinity) - degree);
  }

  rules(family: Protograph, row: number): RowRules {
    const degrees = columnDegrees(family.matrix);
    const limits = this.core.map((column) => this.entryLimits(row, column));
    return {
      lowest: limits.map(([lowest]) => lowest),
      highest: limits.map(([, highest], column) => Math.min(highest, this.room(degrees[column]))),
      minWeight: this.options.minRowWeight ?? 2,
      maxWeight: this.options.maxRowWeight ?? Infinity,
      deadlines: this.deadlines
        .filter((deadline) => deadline.row >= row)
        .map((deadline) => this.pending(family, deadline, range(row + 1, deadline.row + 1))),
    };
  }

  /** What a deadline still asks of this row. Edges that the later rows are bound to add count as there already. */
  private pending(family: Protograph, { degree, atMost }: Deadline, laterRows: number[]): PendingDeadline {
    const degrees = columnDegrees(family.matrix);
    const later = (column: number, side: 0 | 1): number =>
      sum(laterRows.map((row) => this.entryLimits(row, column)[side]));
    const { maxRowWeight } = this.options;
    const fixedInAll = sum(this.core.map((column) => later(column, 0)));
    return {
      atMost,
      lacking: this.core.map((column) =>
        this.base.shortened.includes(column)
          ? 0
          : Math.max(0, degree + 1 - degrees[column] - later(column, 0)),
      ),
      laterByColumn: this.core.map((column) => later(column, 1) - later(column, 0)),
      laterInAll: maxRowWeight === undefined ? Infinity : maxRowWeight * laterRows.length - fixedInAll,
    };
  }
}
