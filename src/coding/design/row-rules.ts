/** Which rows may extend a family: the constraints of Chen et al. (2015), and the candidates that meet them. */
import { range, sum } from '../../support/lists.js';
import { columnDegrees, type Protograph } from '../structure/protograph.js';

export interface RowRules {
  /** The least and the greatest entry of each core column. */
  lowest: number[];
  highest: number[];
  /** Edges to core columns; the row's own degree-1 column does not count. */
  minWeight: number;
  maxWeight: number;
  deadlines: PendingDeadline[];
}

/** After this row and the later ones, at most `atMost` columns may still be short of edges. */
export interface PendingDeadline {
  atMost: number;
  /** Edges that each core column lacks now. */
  lacking: number[];
  /** The most that the later rows can give to each column, and to all together. */
  laterByColumn: number[];
  laterInAll: number;
}

/**
 * How far a row is from keeping every deadline within reach; 0 if it does. All but `atMost` columns must get the
 * edges that they lack. The shortfall counts those of them that the later rows cannot fill, and the edges by which
 * the cheapest of the others exceed what those rows have in all.
 */
function deadlineShortfall(row: readonly number[], deadlines: readonly PendingDeadline[]): number {
  return sum(
    deadlines.map(({ atMost, lacking, laterByColumn, laterInAll }) => {
      const left = lacking.map((edges, column) => Math.max(0, edges - row[column]));
      const reachable = left.filter((edges, column) => edges <= laterByColumn[column]).sort((a, b) => a - b);
      const mustReach = Math.max(0, left.length - atMost);
      const beyondColumns = Math.max(0, mustReach - reachable.length);
      return beyondColumns + Math.max(0, sum(reachable.slice(0, mustReach)) - laterInAll);
    }),
  );
}

export function isAdmissible(row: readonly number[], rules: RowRules): boolean {
  const weight = sum(row);
  return (
    weight >= rules.minWeight &&
    weight <= rules.maxWeight &&
    row.every((entry, column) => entry >= rules.lowest[column] && entry <= rules.highest[column]) &&
    deadlineShortfall(row, rules.deadlines) === 0
  );
}

/** For each core column, the nearest earlier one that is the same in every respect, or -1. */
function earlierTwins(family: Protograph, coreColumns: number): number[] {
  const signatures = range(0, coreColumns).map((column) =>
    [
      family.punctured.includes(column),
      family.shortened.includes(column),
      family.matrix.map((row) => row[column]),
    ].join(),
  );
  return signatures.map((signature, column) => signatures.slice(0, column).lastIndexOf(signature));
}

/**
 * Every admissible row, lightest first, without those that only swap interchangeable columns.
 * Undefined if more than `limit` rows would have to be examined.
 */
export function allAdmissibleRows(
  family: Protograph,
  rules: RowRules,
  limit: number,
): number[][] | undefined {
  const twins = earlierTwins(family, rules.lowest.length);
  let rows: number[][] = [[]];
  for (const [column, twin] of twins.entries()) {
    const room = rules.maxWeight - sum(rules.lowest.slice(column + 1));
    rows = rows.flatMap((row) => {
      // Entries never rise among interchangeable columns, which leaves one row of each set of equivalent ones.
      const top = Math.min(rules.highest[column], room - sum(row), twin < 0 ? Infinity : row[twin]);
      return range(rules.lowest[column], top + 1)
        .reverse()
        .map((entry) => [...row, entry]);
    });
    if (rows.length > limit) return undefined;
  }
  return rows.filter((row) => isAdmissible(row, rules)).sort((left, right) => sum(left) - sum(right));
}

/** A light row to start a local search from. It serves the deadlines first, then the columns of high degree. */
export function lightRow(family: Protograph, rules: RowRules): number[] | undefined {
  const degrees = columnDegrees(family.matrix);
  const order = [...rules.lowest.keys()].sort((left, right) => degrees[right] - degrees[left]);
  const urgency = (column: number): number => sum(rules.deadlines.map(({ lacking }) => lacking[column]));
  const row = [...rules.lowest];
  while (!isAdmissible(row, rules)) {
    const options = order
      .filter((column) => row[column] < rules.highest[column])
      .map((column) => ({
        column,
        shortfall: deadlineShortfall(row.with(column, row[column] + 1), rules.deadlines),
      }))
      .sort(
        (left, right) => left.shortfall - right.shortfall || urgency(right.column) - urgency(left.column),
      );
    if (options.length === 0 || sum(row) >= rules.maxWeight) return undefined;
    row[options[0].column]++;
  }
  return row;
}

/** The admissible rows that differ by adding, removing or moving one edge. */
export function neighbouringRows(row: number[], rules: RowRules): number[][] {
  const changed = (from: number[], by: number): number[][] =>
    from.map((entry, column) => from.with(column, entry + by));
  const lighter = changed(row, -1).filter((other) => !other.includes(-1));
  return [...lighter, ...lighter.flatMap((other) => changed(other, 1)), ...changed(row, 1)].filter(
    (other) => isAdmissible(other, rules) && other.some((entry, column) => entry !== row[column]),
  );
}
