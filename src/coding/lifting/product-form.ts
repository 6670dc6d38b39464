/**
 * Lifts of an all-ones base in which block (i, j) has the shift r_i c_j, with r = (0, 1, a, a^2, ...) and
 * c = (0, 1, ...). For some a, many conditions on the shifts coincide, so this small family holds lifts of a
 * high girth at sizes where a free search finds none. We rank the multipliers a by how many values they leave
 * for the third column, and search each depth first. The search is not exhaustive.
 *
 * A harmful walk closes if the sum of k r_i c_j over its edges is 0 modulo the size, k being how often it takes the
 * edge, with sign. For a given a that is one linear condition on the c_j, which bars some values of the last of
 * them. An attempt does a fixed amount of work.
 */
import { plainJob } from '../../support/job.js';
import { range } from '../../support/lists.js';
import { modulo } from '../../support/numbers.js';
import { harmfulWalks, type Walk } from '../graph/closed-walks.js';
import { baseEdges } from './lift-graph.js';
import type { BaseEdge, LiftProblem } from './targets.js';
import { rootFinder, type Roots } from './walk-sums.js';

const WORK_PER_SLICE = 1e8;
/** How many multipliers share one attempt's work. */
const MULTIPLIERS_PER_ATTEMPT = 4;
const LARGEST_SIZE = 20_000;

export function suitsProductForm({ matrix, fixed, size }: LiftProblem): boolean {
  const isAllOnes = matrix.every((row) => row.every((entry) => entry === 1));
  return isAllOnes && fixed.length === 0 && matrix.length > 1 && matrix[0].length > 2 && size <= LARGEST_SIZE;
}

function rowFactors(rows: number, multiplier: number, size: number): number[] {
  const factors = [0, 1];
  while (factors.length < rows) factors.push((factors[factors.length - 1] * multiplier) % size);
  return factors;
}

/** The depth-first search for the columns' factors c_j, with the rows' factors given. */
class ColumnSearch {
  /** By the last column that they involve: conditions, each a coefficient for every column up to that one. */
  private readonly conditions: number[][][];
  private isUnsatisfiable = false;
  private work = 0;

  constructor(
    walks: readonly Walk[],
    edges: readonly BaseEdge[],
    factors: readonly number[],
    private readonly columns: number,
    private readonly size: number,
    private readonly rootsOf: (coefficient: number) => Roots,
  ) {
    const distinct = new Map<string, number[]>();
    for (const { terms } of walks) {
      const sums = new Array<number>(columns).fill(0);
      for (let at = 0; at < terms.length; at += 2) {
        const { row, column } = edges[terms[at]];
        sums[column] = modulo(sums[column] + factors[row] * terms[at + 1], size);
      }
      // The first column's factor is 0, so its coefficient has no say.
      const condition = sums.with(0, 0).slice(0, sums.findLastIndex((coefficient) => coefficient !== 0) + 1);
      distinct.set(condition.join(), condition);
    }
    this.conditions = range(0, columns).map((): number[][] => []);
    for (const condition of distinct.values()) {
      // Such a walk closes whatever the columns' factors are.
      if (condition.length < 2) this.isUnsatisfiable = true;
      else this.conditions[condition.length - 1].push(condition);
    }
  }

  /** Those of the candidates that the next column may take. */
  allowed(chosen: readonly number[], candidates: readonly number[]): number[] {
    const { size } = this;
    const column = chosen.length;
    const isBarred = new Uint8Array(size);
    for (const condition of this.conditions[column]) {
      let total = 0;
      for (let earlier = 1; earlier < column; earlier++) total += condition[earlier] * chosen[earlier];
      // Bars each x with condition[column] x + total = 0.
      const { least, step } = this.rootsOf(condition[column]);
      for (let root = least[total % size]; root >= 0 && root < size; root += step) isBarred[root] = 1;
    }
    this.work += this.conditions[column].length * column + size;
    return this.isUnsatisfiable ? [] : candidates.filter((candidate) => !isBarred[candidate]);
  }

  /** Columns are alike, so factors can rise, and what is barred for one column is barred for the later ones. */
  complete(chosen: number[], candidates: readonly number[], mostWork: number): number[] | undefined {
    if (chosen.length === this.columns) return chosen;
    const allowed = this.allowed(chosen, candidates);
    for (let at = 0; chosen.length + allowed.length - at >= this.columns && this.work < mostWork; at++) {
      const found = this.complete([...chosen, allowed[at]], allowed.slice(at + 1), mostWork);
      if (found) return found;
    }
    return undefined;
  }
}

function searchProducts(problem: LiftProblem, attempt: number): number[] | null {
  const { matrix, size, constraints } = problem;
  const edges = baseEdges(problem);
  const walks = harmfulWalks(edges, constraints);
  if (!walks) return null;
  const rootsOf = rootFinder(size);
  const searchFor = (multiplier: number, columns: number, among: Walk[]): ColumnSearch =>
    new ColumnSearch(among, edges, rowFactors(matrix.length, multiplier, size), columns, size, rootsOf);
  const onThreeColumns = walks.filter(({ terms }) =>
    terms.every((term, at) => at % 2 === 1 || edges[term].column < 3),
  );
  const values = range(2, size);
  const tried = values.slice(0, Math.ceil(WORK_PER_SLICE / 50 / (onThreeColumns.length + size / 20)));
  const ranked = tried.map((multiplier) => ({
    multiplier,
    room: searchFor(multiplier, 3, onThreeColumns).allowed([0, 1], values).length,
  }));
  ranked.sort((left, right) => right.room - left.room);
  const multipliers = ranked.slice(
    attempt * MULTIPLIERS_PER_ATTEMPT,
    (attempt + 1) * MULTIPLIERS_PER_ATTEMPT,
  );
  for (const { multiplier } of multipliers) {
    const search = searchFor(multiplier, matrix[0].length, walks);
    const columnFactors = search.complete([0, 1], values, WORK_PER_SLICE / MULTIPLIERS_PER_ATTEMPT);
    const factors = rowFactors(matrix.length, multiplier, size);
    if (columnFactors) return edges.map(({ row, column }) => (factors[row] * columnFactors[column]) % size);
  }
  return null;
}

/** Each attempt takes the next few multipliers. */
export const productFormJob = plainJob(
  'product-form',
  (input: { problem: LiftProblem; attempt: number }) => searchProducts(input.problem, input.attempt),
  import.meta.url,
);
