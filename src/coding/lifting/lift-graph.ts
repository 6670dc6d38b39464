/**
 * A lift under way, measured against its constraints by searches of the lifted graph.
 *
 * The ACE of a cycle is the sum of (degree - 2) over its variables. A rate of a family keeps only the leading rows,
 * in which the columns have lower degrees, so each constraint has a graph of its own. All rotations of a cycle are
 * alike, so one search from the first variable of an edge's column covers every cycle through that circulant.
 */
import { groupBy, range, sum } from '../../support/lists.js';
import { clamp } from '../../support/numbers.js';
import { columnDegrees } from '../structure/protograph.js';
import { PartialLift, UNPLACED, UNREACHED } from './partial-lift.js';
import { type BaseEdge, type CycleConstraint, FORBIDDEN, type LiftProblem } from './targets.js';

/** A missed girth weighs more than any missed ACE. */
const GREATEST_SHORTFALL = 1000;

/** In the order of placing: by rate, then by column from low degree to high. So each rate is a prefix. */
export function baseEdges({ matrix, members }: Pick<LiftProblem, 'matrix' | 'members'>): BaseEdge[] {
  const degrees = columnDegrees(matrix);
  const columns = [...degrees.keys()].sort((left, right) => degrees[left] - degrees[right]);
  return members.flatMap((member, index) => {
    const rows = range(members[index - 1]?.rows ?? 0, member.rows);
    return columns.flatMap((column) =>
      rows.flatMap((row) => range(0, matrix[row][column]).map(() => ({ row, column }))),
    );
  });
}

/** For each edge its fixed shift, or `UNPLACED`. */
export function fixedShifts(problem: LiftProblem): number[] {
  const blockOf = ({ row, column }: BaseEdge): string => `${row} ${column}`;
  const unused = groupBy(problem.fixed, blockOf);
  // Parallel edges take one of their block's shifts each.
  return baseEdges(problem).map((edge) => unused.get(blockOf(edge))?.pop()?.shift ?? UNPLACED);
}

/** The edges are numbered as in `baseEdges`, so those of a constraint's rows are the first ones. */
export class LiftGraph {
  readonly edges: BaseEdge[];
  readonly whole: PartialLift;
  private readonly parts: { lift: PartialLift; constraint: CycleConstraint }[];

  constructor(problem: LiftProblem) {
    const { matrix, size, constraints } = problem;
    this.edges = baseEdges(problem);
    const leading = (rows: number): PartialLift => {
      const lift = new PartialLift(rows, columnDegrees(matrix.slice(0, rows)), size);
      for (const edge of this.edges) if (edge.row < rows) lift.add(edge);
      return lift;
    };
    this.parts = constraints.map((constraint) => ({ lift: leading(constraint.rows), constraint }));
    this.whole = this.parts[0].lift;
  }

  get work(): number {
    return sum(this.parts.map(({ lift }) => lift.work));
  }

  setShift(edge: number, shift: number): void {
    for (const { lift } of this.partsWith(edge)) lift.shifts[edge] = shift;
  }

  setShifts(shifts: readonly number[]): void {
    shifts.forEach((shift, edge) => this.setShift(edge, shift));
  }

  private partsWith(edge: number): LiftGraph['parts'] {
    return this.parts.filter(({ lift }) => edge < lift.edges.length);
  }

  /**
   * How far the cycles through the edge would fall short of the constraints with each shift; 0 if they meet them.
   * It is the sum, over constraints and cycle lengths, of the required ACE less the least ACE, where that is
   * positive.
   */
  shortfalls(edge: number, shifts: readonly number[]): number[] {
    const totals = shifts.map(() => 0);
    for (const { lift, constraint } of this.partsWith(edge)) {
      lift.exploreAce(edge, constraint.leastAce, (half, leastAceWith) =>
        shifts.forEach((shift, index) => {
          const shortfall = constraint.leastAce[half] - leastAceWith(shift);
          totals[index] += clamp(shortfall, 0, GREATEST_SHORTFALL);
        }),
      );
    }
    return totals;
  }

  /** Exact, for an edge that has its shift. */
  shortfallOf(edge: number): number {
    return this.shortfalls(edge, [this.whole.shifts[edge]])[0];
  }

  /** The constraints, each lowered to what the lift does meet. */
  reached(): CycleConstraint[] {
    return this.parts.map(({ lift, constraint }) => ({
      ...constraint,
      leastAce: measureAce(lift, constraint.leastAce),
    }));
  }

  /** The least ACE of the whole matrix's cycles up to each length, by half that length. */
  spectrum(longest: number): number[] {
    return measureAce(this.whole, new Array<number>(longest / 2 + 1).fill(FORBIDDEN));
  }
}

/** Each edge needs to look only for what is worse than the worst so far. */
function measureAce(lift: PartialLift, ceilings: readonly number[]): number[] {
  const least = [...ceilings];
  lift.shifts.forEach((shift, edge) =>
    lift.exploreAce(edge, [...least], (half, leastAceWith) => {
      least[half] = Math.min(least[half], least[half - 1] ?? UNREACHED, leastAceWith(shift));
    }),
  );
  return least;
}
