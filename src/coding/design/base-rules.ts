/** The constraints on a base protograph, and how far a matrix is from meeting them. */
import { TargetError } from '../../support/errors.js';
import { range, sum } from '../../support/lists.js';
import { columnDegrees } from '../structure/protograph.js';

export interface BaseRules {
  /** The least and the greatest value of each entry. */
  lowest: number[][];
  highest: number[][];
  /** By column. */
  minDegrees: number[];
  maxDegrees: number[];
  maxRowDegree: number;
  maxEdges: number;
  allowDegreeTwoCycles: boolean;
}

/**
 * How many degree-2 columns would have to go for them to form no cycle. Such a cycle lifts to codewords whose
 * weight grows only with the logarithm of the length. A row with a degree-1 column checks nothing, so its
 * edges do not count, and a column that has a single other edge is as bad as a cycle.
 */
export function degreeTwoCycles(matrix: readonly number[][]): number {
  const degrees = columnDegrees(matrix);
  const leaves = matrix.map((row) =>
    row.findLastIndex((entry, column) => entry === 1 && degrees[column] === 1),
  );
  const core = matrix.filter((_, row) => leaves[row] < 0);
  // Rows are the nodes of a graph and these columns its edges. A column within one connected group closes a cycle.
  // The last group stands for the loose end of every column with fewer than two edges.
  let groups = range(0, core.length + 1);
  let cycles = 0;
  for (const column of degrees.keys()) {
    const ends = core.flatMap((row, index) => range(0, row[column]).map(() => index));
    if (ends.length > 2 || leaves.includes(column)) continue;
    const [left, right] = [0, 1].map((end) => groups[ends[end] ?? core.length]);
    if (left === right) cycles++;
    groups = groups.map((group) => (group === left ? right : group));
  }
  return cycles;
}

/** By rule, how many edges it is off. All are 0 for an admissible matrix. */
export function violations(matrix: readonly number[][], rules: BaseRules): Record<string, number> {
  const excess = (value: number, limit: number): number => Math.max(0, value - limit);
  const [columns, rows] = [columnDegrees(matrix), matrix.map(sum)];
  return {
    'the least column degree': sum(columns.map((degree, column) => excess(rules.minDegrees[column], degree))),
    'the greatest column degree': sum(
      columns.map((degree, column) => excess(degree, rules.maxDegrees[column])),
    ),
    'the row degrees': sum(rows.map((degree) => excess(degree, rules.maxRowDegree) + excess(2, degree))),
    'the number of edges': excess(sum(rows), rules.maxEdges),
    'the ban on cycles of degree-2 columns': rules.allowDegreeTwoCycles ? 0 : degreeTwoCycles(matrix),
  };
}

/** Refuses rules that counting shows to contradict each other. */
export function requireSatisfiable(rules: BaseRules): void {
  const { lowest, highest, minDegrees, maxDegrees } = rules;
  const least = columnDegrees(lowest).map((degree, column) => Math.max(degree, minDegrees[column]));
  const most = columnDegrees(highest).map((degree, column) => Math.min(degree, maxDegrees[column]));
  const column = least.findIndex((degree, index) => degree > most[index]);
  if (column >= 0)
    throw new TargetError(
      `column ${column} needs at least ${least[column]} edges, and can have at most ${most[column]}`,
    );
  const room = Math.min(rules.maxEdges, lowest.length * rules.maxRowDegree);
  if (sum(least) > room)
    throw new TargetError(
      `the columns need at least ${sum(least)} edges, and maxEdges and maxRowDegree allow ${room}`,
    );
  const light = most.filter((degree) => degree <= 2).length;
  if (!rules.allowDegreeTwoCycles && light > lowest.length) {
    throw new TargetError(
      `${light} columns of degree 2 or less on ${lowest.length} rows always form a cycle; see allowDegreeTwoCycles`,
    );
  }
}
