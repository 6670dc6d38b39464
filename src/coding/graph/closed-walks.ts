/**
 * The closed walks of a base graph that never turn back along an edge. Such a walk lifts to cycles of its own
 * length, or shorter ones, exactly if the alternating sum of its shifts is 0 modulo the size. So each is one
 * linear condition on the shifts. Walks that go round several times are listed too, which takes the place of
 * a walk's order in Asvadi, Banihashemi and Ahmadian-Attari's treatment.
 *
 * The list is exact or, past a limit of walks or steps, withheld. It comes from a depth-first search, which drops a
 * path once its ACE meets the target. The steps grow as ((row degree - 1)(column degree - 1))^(length / 2).
 */
import { range } from '../../support/lists.js';
import { Random } from '../random.js';
import { transpose } from '../structure/tanner.js';

export interface BaseEdge {
  row: number;
  column: number;
}

/** A target for the cycles of a lift. */
export interface CycleConstraint {
  /** The leading rows that it holds for. */
  rows: number;
  /** At index h, for cycles of length 2h. It never rises with h. */
  leastAce: number[];
  /** Set for one rate of a family. */
  rate?: string;
}

export interface Walk {
  /** Half its length. */
  half: number;
  ace: number;
  /** Pairs of an edge and how often the walk takes it to a check, less how often back. None: it always closes. */
  terms: number[];
}

export const MOST_WALKS = 500_000;
const MOST_STEPS = 6e7;

/**
 * Random shifts below 2^46. Two sums of them with different terms are equal with a probability of at most 2^-46.
 */
export function genericShifts(count: number): number[] {
  const random = new Random(0);
  return range(0, count).map(() => random.below(0x4000_0000_0000));
}

/** The walks that must not close, each condition once. Undefined if there are too many. */
export function harmfulWalks(
  edges: readonly BaseEdge[],
  constraints: readonly CycleConstraint[],
  mostWalks: number = MOST_WALKS,
): Walk[] | undefined {
  const found = new Map<number, Walk>();
  // With generic shifts, a sum names its condition, and the reversed walk has the opposite sum. The shortest is
  // kept.
  const record: Visitor = (path, closer, ace, total) => {
    const half = (path.length + 1) / 2;
    if ((found.get(Math.abs(total))?.half ?? Infinity) > half)
      found.set(Math.abs(total), { half, ace, terms: termsOf([...path, closer]) });
    return found.size <= mostWalks;
  };
  const isComplete = constraints.every(({ rows, leastAce }) => {
    const leading = edges.filter(({ row }) => row < rows);
    return new WalkSearch(leading, leastAce, genericShifts(leading.length), record).run();
  });
  return isComplete ? [...found.values()].sort((a, b) => a.half - b.half || a.ace - b.ace) : undefined;
}

/**
 * The walks up to a length whose shifts add up to a multiple of the size, each as its edges in order, the first
 * towards a check. Undefined if there are too many.
 */
export function closingWalks(
  edges: readonly BaseEdge[],
  shifts: readonly number[],
  size: number,
  longest: number,
): number[][] | undefined {
  const walks: number[][] = [];
  const keep: Visitor = (path, closer, _ace, total) => {
    if (total % size === 0) walks.push([...path, closer]);
    return walks.length <= MOST_WALKS;
  };
  const anyAce = range(0, longest / 2 + 1).map(() => Infinity);
  const isComplete = new WalkSearch(edges, anyAce, shifts, keep).run();
  return isComplete ? walks : undefined;
}

/** Gets a walk, its ACE and the sum of its shifts, and says whether to go on. */
type Visitor = (path: readonly number[], closer: number, ace: number, total: number) => boolean;

class WalkSearch {
  private readonly edgesOfColumn: number[][];
  private readonly edgesOfRow: number[][];
  /** For each row, the edges that lead back to the first column. */
  private closers: number[][] = [];
  private readonly path: number[] = [];
  private steps = 0;
  private goesOn = true;

  constructor(
    private readonly edges: readonly BaseEdge[],
    private readonly leastAce: readonly number[],
    private readonly shifts: readonly number[],
    private readonly visit: Visitor,
  ) {
    const by = (side: keyof BaseEdge): number[][] =>
      transpose(
        edges.map((edge) => [edge[side]]),
        edges.reduce((count, edge) => Math.max(count, edge[side] + 1), 0),
      );
    this.edgesOfColumn = by('column');
    this.edgesOfRow = by('row');
  }

  private get isOverrun(): boolean {
    return this.steps > MOST_STEPS || !this.goesOn;
  }

  /** A walk starts along its lowest edge, towards the check, which leaves out most rotations and reversals. */
  run(): boolean {
    for (const [first, { column }] of this.edges.entries()) {
      const later = this.edgesOfColumn[column].filter((edge) => edge > first);
      if (later.length === 0) continue;
      this.closers = this.edgesOfRow.map((): number[] => []);
      for (const edge of later) this.closers[this.edges[edge].row].push(edge);
      this.path.push(first);
      this.leaveCheck(this.aceOf(column), this.shifts[first]);
      this.path.pop();
    }
    return !this.isOverrun;
  }

  private aceOf(column: number): number {
    return this.edgesOfColumn[column].length - 2;
  }

  /**
   * The path ends at a check. Closes it by each edge back to the first column, and then lengthens it by two edges:
   * down to a column and up to the next check. A shift counts positive towards a check, and negative back.
   */
  private leaveCheck(ace: number, total: number): void {
    const { edges, path, shifts, leastAce } = this;
    const arrival = path[path.length - 1];
    const half = (path.length + 1) / 2;
    const { row } = edges[arrival];
    for (const closer of this.closers[row])
      if (closer !== arrival && ace < leastAce[half] && this.goesOn)
        this.goesOn = this.visit(path, closer, ace, total - shifts[closer]);
    if (half + 1 >= leastAce.length || this.isOverrun) return;
    for (const down of this.edgesOfRow[row]) {
      const { column } = edges[down];
      const grown = ace + this.aceOf(column);
      if (down < path[0] || down === arrival || grown >= leastAce[half + 1]) continue;
      for (const up of this.edgesOfColumn[column]) {
        this.steps++;
        if (up < path[0] || up === down) continue;
        path.push(down, up);
        this.leaveCheck(grown, total - shifts[down] + shifts[up]);
        path.pop();
        path.pop();
      }
    }
  }
}

/**
 * The walk's linear condition, as `Walk.terms`.
 *
 * @param walk Its edges in order, the first towards a check.
 */
export function termsOf(walk: readonly number[]): number[] {
  const terms: number[] = [];
  walk.forEach((edge, place) => {
    if (walk.indexOf(edge) < place) return;
    let coefficient = 0;
    for (let at = place; at < walk.length; at++) if (walk[at] === edge) coefficient += 1 - 2 * (at & 1);
    if (coefficient !== 0) terms.push(edge, coefficient);
  });
  return terms;
}
