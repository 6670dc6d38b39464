/** The shape of a rate-compatible family that is searched as a whole, and the matrices and moves that it allows. */
import { InputError } from '../../support/errors.js';
import { range, sum } from '../../support/lists.js';
import { matchesRate, parseRate } from '../codes/rate.js';
import type { Random } from '../random.js';
import { columnDegrees, createProtograph, type Protograph } from '../structure/protograph.js';
import { degreeTwoCycles } from './base-rules.js';

export interface FamilyShape {
  /** Of the core, as for a base protograph. */
  rows: number;
  columns: number;
  punctured?: readonly number[];
  rates: readonly (string | number)[];
  /** For each rate: of the rows that it decodes with, their degree-1 columns included. */
  maxEdges?: readonly number[];
  /** For each rate: its share in the mean threshold. Default: all alike. */
  weights?: readonly number[];
  /** Within the core, for all but its last rows - 1 columns, which may have degree 2. Default 3. */
  minColumnDegree?: number;
}

interface RateRule {
  rows: number;
  /** The columns from here on are not sent. Within the core they stay in the graph, punctured. */
  end: number;
  maxEdges: number;
  weight: number;
}

/** A matrix here has only the core's columns: the degree-1 columns are implied. */
export interface FamilyRules {
  coreRows: number;
  punctured: number[];
  minDegrees: number[];
  /** Highest rate first. */
  rates: RateRule[];
}

const LEAST_ROW_DEGREE = 3;
const MOST_ROWS = 400;

export function familyRules(shape: FamilyShape): FamilyRules {
  const { rows, columns, minColumnDegree = 3 } = shape;
  if (columns <= rows)
    throw new InputError(`${columns} columns and ${rows} rows leave no information`, 'columns');
  if (minColumnDegree > rows)
    throw new InputError(`found ${minColumnDegree}; the core has only ${rows} rows`, 'minColumnDegree');
  const { punctured } = createProtograph(
    range(0, rows).map(() => new Array<number>(columns).fill(1)),
    { punctured: shape.punctured },
  );
  if (punctured.some((column) => column >= columns - rows))
    throw new InputError(
      `only the information columns, 0 to ${columns - rows - 1}, can be listed`,
      'punctured',
    );
  for (const option of ['maxEdges', 'weights'] as const) {
    const { length } = shape[option] ?? shape.rates;
    if (length !== shape.rates.length)
      throw new InputError(`found ${length} values for ${shape.rates.length} rates`, option);
  }
  const rates = shape.rates.map((_, index) => rateRule(shape, index));
  const twice = rates.findIndex(({ end }, index) => rates.findIndex((other) => other.end === end) < index);
  if (twice >= 0) throw new InputError('this rate is listed twice', `rates.${twice}`);
  const minDegrees = range(0, columns).map((column) => (column > columns - rows ? 2 : minColumnDegree));
  const rules = {
    coreRows: rows,
    punctured,
    minDegrees,
    rates: rates.toSorted((left, right) => left.end - right.end),
  };
  rates.forEach((rate, index) => requireRoom(rules, rate, `maxEdges.${index}`));
  return rules;
}

function rateRule(shape: FamilyShape, index: number): RateRule {
  const [rate, option] = [shape.rates[index], `rates.${index}`];
  const k = shape.columns - shape.rows;
  const wanted = parseRate(rate, option);
  const sent = Math.max(k + 1, Math.round(k / wanted.value));
  if (!matchesRate({ k, sent }, wanted))
    throw new InputError(`whole columns do not give ${rate}; the nearest is ${k}/${sent}`, option);
  const end = sent + (shape.punctured?.length ?? 0);
  const rows = Math.max(shape.rows, end - k);
  if (rows > MOST_ROWS) throw new InputError(`that takes ${rows} rows; ${MOST_ROWS} are allowed`, option);
  return {
    rows,
    end,
    maxEdges: shape.maxEdges?.[index] ?? Number.MAX_SAFE_INTEGER,
    weight: shape.weights?.[index] ?? 1,
  };
}

function requireRoom(
  { coreRows, minDegrees }: FamilyRules,
  { rows, maxEdges }: RateRule,
  option: string,
): void {
  const least = Math.max(sum(minDegrees), LEAST_ROW_DEGREE * coreRows) + LEAST_ROW_DEGREE * (rows - coreRows);
  if (least > maxEdges)
    throw new InputError(`found ${maxEdges}; this rate needs at least ${least} edges`, option);
}

/** The edges that are decoded at one rate, with one for the degree-1 column of each extension row. */
export function edgesOf(matrix: number[][], { coreRows }: FamilyRules, { rows }: RateRule): number {
  return sum(matrix.slice(0, rows).map(sum)) + rows - coreRows;
}

export function isAdmissible(matrix: number[][], rules: FamilyRules): boolean {
  const { coreRows, minDegrees, rates } = rules;
  const core = matrix.slice(0, coreRows);
  return (
    matrix.every((row, index) => sum(row) + Number(index >= coreRows) >= LEAST_ROW_DEGREE) &&
    rates.every((rate) => edgesOf(matrix, rules, rate) <= rate.maxEdges) &&
    columnDegrees(core).every((degree, column) => degree >= minDegrees[column]) &&
    degreeTwoCycles(core) === 0
  );
}

/** The first rows, with their degree-1 columns. */
export function withOwnColumns(matrix: number[][], { coreRows }: FamilyRules, rows: number): number[][] {
  return matrix.slice(0, rows).map((row, index) => {
    const own = new Array<number>(rows - coreRows).fill(0);
    if (index >= coreRows) own[index - coreRows] = 1;
    return row.concat(own);
  });
}

/** What the decoder sees at one rate. */
export function memberAt(matrix: number[][], rules: FamilyRules, { rows, end }: RateRule): Protograph {
  const punctured = [...rules.punctured, ...range(end, matrix[0].length)];
  return { matrix: withOwnColumns(matrix, rules, rows), punctured, shortened: [], members: [] };
}

/** As few edges as the rules allow: a staircase, the other columns on the lightest rows, and short extension rows. */
export function sparseStart({ coreRows, minDegrees, rates }: FamilyRules, random: Random): number[][] {
  const columns = minDegrees.length;
  const staircase = columns - coreRows + 1;
  const matrix = range(0, rates[rates.length - 1].rows).map(() => new Array<number>(columns).fill(0));
  for (const column of range(staircase, columns))
    for (const row of [column - staircase, column - staircase + 1]) matrix[row][column] = 1;
  for (const column of range(0, staircase)) {
    const lightest = random.shuffled(matrix.slice(0, coreRows)).sort((left, right) => sum(left) - sum(right));
    for (const row of lightest.slice(0, minDegrees[column])) row[column] = 1;
  }
  matrix.forEach((row, index) => {
    const missing = LEAST_ROW_DEGREE - Number(index >= coreRows) - sum(row);
    const free = random.shuffled(range(0, columns).filter((column) => row[column] === 0));
    for (const column of free.slice(0, Math.max(0, missing))) row[column] = 1;
  });
  return matrix;
}

type Cell = [row: number, column: number];

/** A changed copy, which may break the rules; or undefined if the draw changes nothing. Untouched rows are shared. */
export function movedFamily(
  matrix: number[][],
  { coreRows }: FamilyRules,
  random: Random,
): number[][] | undefined {
  const pick = <Item>(items: Item[]): Item => items[random.below(items.length)];
  const edges: Cell[] = [];
  for (const [row, entries] of matrix.entries())
    for (let column = 0; column < entries.length; column++)
      if (entries[column] > 0) edges.push([row, column]);
  const [[row, column], [otherRow, otherColumn]] = [pick(edges), pick(edges)];
  const anyRow = random.below(matrix.length);
  // Half of the new edges go to columns in proportion to their degree, since good families have a few heavy ones.
  const anyColumn = random.below(2) === 0 ? otherColumn : random.below(matrix[0].length);
  const exchanged = (removed: Cell[], added: Cell[]): number[][] | undefined => {
    if (added.some(([i, j]) => matrix[i][j] > 0)) return undefined;
    const next = [...matrix];
    for (const [i, j] of [...removed, ...added]) next[i] = next[i].with(j, 1 - next[i][j]);
    return next;
  };
  const edge: Cell = [row, column];
  // Of 14 moves, 1 adds an edge and 1 removes one; 3 move one within its row, 3 within its column and 2 anywhere; 3
  // exchange the ends of two edges; and 1 exchanges two rows.
  const kind = random.below(14);
  if (kind < 1) return exchanged([], [[anyRow, anyColumn]]);
  if (kind < 2) return exchanged([edge], []);
  if (kind < 5) return exchanged([edge], [[row, anyColumn]]);
  if (kind < 8) return exchanged([edge], [[anyRow, column]]);
  if (kind < 10) return exchanged([edge], [[anyRow, anyColumn]]);
  if (kind < 13)
    return exchanged(
      [edge, [otherRow, otherColumn]],
      [
        [row, otherColumn],
        [otherRow, column],
      ],
    );
  // The order of the rows matters to a layered decoder.
  if (row === anyRow || row < coreRows !== anyRow < coreRows) return undefined;
  return matrix.with(row, matrix[anyRow]).with(anyRow, matrix[row]);
}
