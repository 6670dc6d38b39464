/**
 * The permanent bound on the minimum distance of a circulant lift, as used by Ranganathan, Divsalar and
 * Wesel, "Design of Improved Quasi-Cyclic Protograph-Based Raptor-Like LDPC Codes for Short Block-Lengths" (2017).
 *
 * For a set of rows + 1 columns, add up the permanents that leave out one sent column each. The bound is the
 * least sum above 0. That sum is itself a permanent: of the set's columns, under one more row that has a 1 for
 * each sent column. A row with a degree-1 column of its own in the set folds into that extra row, which
 * leaves only the core's permanents, and those are built up one row at a time.
 *
 * Sets that lack a row's degree-1 column matter only with puncturing, and the paper searches them all. But if
 * that row can be matched with a sent column, exchanging that column for the degree-1 one cannot raise the sum.
 * So only sets in which punctured columns stand in for the missing ones are left, and the search stays exact.
 *
 * The figure is an upper bound on the distance, which a lift need not attain. A core of m rows and n columns costs
 * the sum over j <= m + 1 of j C(n, j) operations, and more where columns are punctured.
 */
import { TargetError } from '../../support/errors.js';
import { range, sum } from '../../support/lists.js';
import { binomial, forEachSubset, subsets } from '../../support/subsets.js';
import { columnDegrees, type Protograph } from '../structure/protograph.js';

export interface PermanentBound {
  /** Infinite if every sum is 0. */
  bound: number;
  /** The first set that attains it. */
  columns: number[];
  /** How many of the sets searched attain it. */
  ties: number;
  /** False if the budget left sets out. The figure is then still an upper bound on the distance. */
  complete: boolean;
}

export const DEFAULT_BOUND_BUDGET = 1e9;
const LARGEST_LAYER = 3e7;

/**
 * The permanents of the rows on every set of as many columns, in the order of `forEachSubset`. Each row is added by
 * Laplace's expansion, without signs: perm(S) = sum over c in S of row[c] x perm of the earlier rows on S less c.
 */
function permanents(rows: readonly (readonly number[])[], columns: number): Float64Array {
  return rows.reduce<Float64Array>((minors, row, index) => {
    const layer = new Float64Array(binomial(columns, index + 1));
    forEachSubset(columns, index + 1, (set, rank, ranksWithout) => {
      for (let place = 0; place <= index; place++)
        layer[rank] += row[set[place]] * minors[ranksWithout[place]];
    });
    return layer;
  }, Float64Array.of(1));
}

function permanentOn(rows: readonly (readonly number[])[], columns: readonly number[]): number {
  const square = rows.map((row) => columns.map((column) => row[column]));
  return permanents(square, columns.length)[0];
}

/** A row with a degree-1 column of its own. */
interface LeafRow {
  leaf: number;
  /** On the core's columns. */
  entries: number[];
  isSent: boolean;
}

interface Core {
  columns: number[];
  rows: number[][];
  leafRows: LeafRow[];
  isSent: boolean[];
  isWhole: boolean;
}

/** Where the budget does not cover all columns, the heaviest are left out. */
function splitCore({ matrix, punctured, shortened }: Protograph, budget: number): Core {
  const degrees = columnDegrees(matrix);
  const live = [...degrees.keys()].filter((column) => !shortened.includes(column));
  const liveRows = matrix.filter((row) => live.some((column) => row[column] > 0));
  const leaves = liveRows.map((row) => live.findLast((column) => degrees[column] === 1 && row[column] === 1));
  const rows = liveRows.filter((_, row) => leaves[row] === undefined);
  const all = live.filter((column) => !leaves.includes(column));
  const fits = (count: number): boolean => {
    const layers = range(1, rows.length + 2).map((size) => binomial(count, size));
    return (
      layers.every((sets) => sets <= LARGEST_LAYER) &&
      sum(layers.map((sets, index) => sets * (index + 1))) <= budget
    );
  };
  const count = range(rows.length + 1, all.length + 1).findLast(fits);
  if (count === undefined && all.length > rows.length)
    throw new TargetError(`the permanents of a core of ${rows.length} rows are beyond the budget`);
  const weight = (column: number): number => (punctured.includes(column) ? 0 : degrees[column]);
  const columns = all
    .toSorted((a, b) => weight(a) - weight(b))
    .slice(0, count)
    .sort((a, b) => a - b);
  const onCore = (row: number[]): number[] => columns.map((column) => row[column]);
  return {
    columns,
    rows: rows.map(onCore),
    leafRows: leaves.flatMap((leaf, row) =>
      leaf === undefined ? [] : [{ leaf, entries: onCore(liveRows[row]), isSent: !punctured.includes(leaf) }],
    ),
    isSent: columns.map((column) => !punctured.includes(column)),
    isWhole: columns.length === all.length,
  };
}

/** A family of sets: they lack the degree-1 columns of these rows, and hold these punctured columns instead. */
interface Exchange {
  missing: LeafRow[];
  standIns: number[];
  /** The extra row, with the other leaf rows folded in. */
  extra: number[];
}

/** The first exchanges nothing. They are listed by rising size, as long as a whole size fits within `most`. */
function exchangesOf(core: Core, most: number): { exchanges: Exchange[]; isComplete: boolean } {
  const punctured = [...core.isSent.keys()].filter((column) => !core.isSent[column]);
  const sentRows = core.leafRows.filter(({ isSent }) => isSent);
  const exchangeable = sentRows.filter(({ entries }) => punctured.some((column) => entries[column] > 0));
  const exchanges: Exchange[] = [];
  for (const count of range(0, Math.min(punctured.length, exchangeable.length) + 1)) {
    if (
      count > 0 &&
      exchanges.length + binomial(exchangeable.length, count) * binomial(punctured.length, count) > most
    )
      return { exchanges, isComplete: false };
    for (const missing of subsets(exchangeable, count)) {
      const kept = sentRows.filter((row) => !missing.includes(row));
      const extra = core.isSent.map(
        (isSent, column) => Number(isSent) + sum(kept.map(({ entries }) => entries[column])),
      );
      // The stand-ins must be able to take the missing rows, one each.
      const missingRows = missing.map(({ entries }) => entries);
      for (const standIns of subsets(punctured, count))
        if (permanentOn(missingRows, standIns) > 0) exchanges.push({ missing, standIns, extra });
    }
  }
  return { exchanges, isComplete: true };
}

export function permanentBound(
  protograph: Protograph,
  budget: number = DEFAULT_BOUND_BUDGET,
): PermanentBound {
  const core = splitCore(protograph, budget);
  const size = core.rows.length + 1;
  const minors = permanents(core.rows, core.columns.length);
  const { exchanges, isComplete } = exchangesOf(core, budget / (size * binomial(core.columns.length, size)));
  const best: PermanentBound = {
    bound: Infinity,
    columns: [],
    ties: 0,
    complete: core.isWhole && isComplete,
  };
  // Lies below every extra row, so one sum under it rules out most sets for all the exchanges at once.
  const leastExtra = core.columns.map((_, column) =>
    exchanges.reduce((least, { extra }) => Math.min(least, extra[column]), Infinity),
  );
  forEachSubset(core.columns.length, size, (set, _rank, ranksWithout) => {
    const sumUnder = (extra: number[]): number => {
      let total = 0;
      for (let place = 0; place < size; place++) total += extra[set[place]] * minors[ranksWithout[place]];
      return total;
    };
    if (sumUnder(leastExtra) > best.bound) return;
    for (const { missing, standIns, extra } of exchanges) {
      // With stand-ins this counts only the matchings that give them the missing rows, so it is a lower bound.
      const least = sumUnder(extra);
      if (least === 0 || least > best.bound || standIns.some((column) => set.includes(column))) continue;
      const chosen = [...set, ...standIns];
      const total =
        missing.length === 0
          ? least
          : permanentOn([...core.rows, ...missing.map(({ entries }) => entries), extra], chosen);
      if (total === best.bound) best.ties++;
      if (total >= best.bound) continue;
      const leaves = core.leafRows.filter((row) => !missing.includes(row)).map(({ leaf }) => leaf);
      const columns = [...chosen.map((column) => core.columns[column]), ...leaves].sort((a, b) => a - b);
      Object.assign(best, { bound: total, columns, ties: 1 });
    }
  });
  if (Number.isFinite(best.bound) && !Number.isSafeInteger(best.bound))
    throw new TargetError('the bound is above 2^53, and so says nothing about any lift that could be built');
  return best;
}
