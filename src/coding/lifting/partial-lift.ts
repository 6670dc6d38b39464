/**
 * The searches that progressive edge growth makes in a lifted graph: the distance from a variable to each check,
 * and the least ACE of the paths up to each length. An edge from the variable to that check would close those paths
 * into cycles.
 *
 * Node i of block b has the number b Z + i. A circulant with shift s joins check i to variable (i + s) mod Z. A
 * search starts at the first variable of a block column, since the others are its rotations. One for distances
 * follows each lifted edge at most once in each direction; one for ACE may follow it again at each depth.
 */
import { range } from '../../support/lists.js';
import { modulo } from '../../support/numbers.js';
import type { BaseEdge } from './targets.js';

export const UNPLACED = -1;
export const UNREACHED = 0x3fff_ffff;
const NO_EDGE = -1;
/** A byte for each node stays in the processor's cache where its distance would not. */
const [UNSEEN, ON_FRONTIER, PASSED] = [0, 1, 2];

/** For each check of the lifted graph, the shortest cycles that an edge from the root to it would close. */
export interface ShortestCycles {
  /** Their length less one. */
  distance: Int32Array;
  /** Their number, each weighted by 2^-ACE. */
  cycleWeight: Float64Array;
}

/** A lifted graph in which some edges have no shift yet. It is never expanded: neighbours are computed. */
export class PartialLift {
  readonly edges: BaseEdge[] = [];
  readonly shifts: number[] = [];
  /** Side 0 holds the variables and side 1 the checks. */
  private readonly edgesOf: number[][][];
  private readonly farEnd: number[][] = [[], []];
  private readonly aceOfColumn: Int32Array;
  private readonly distance: Int32Array[];
  private readonly weight: Float64Array[];
  private readonly leastAce: Int32Array[];
  private readonly queuedAt: Int32Array[];
  private readonly marks: Uint8Array[];
  private readonly frontiers: Int32Array[];
  /** Edges followed so far: the measure of work. */
  work = 0;

  /** @param degrees Those that the columns have in the end. */
  constructor(
    rows: number,
    degrees: readonly number[],
    readonly size: number,
  ) {
    const perNode = (): Int32Array[] => [new Int32Array(degrees.length * size), new Int32Array(rows * size)];
    this.edgesOf = [degrees.length, rows].map((count) => range(0, count).map((): number[] => []));
    this.aceOfColumn = Int32Array.from(degrees, (degree) => degree - 2);
    this.distance = perNode();
    this.leastAce = perNode();
    this.queuedAt = perNode();
    this.frontiers = perNode();
    this.marks = this.distance.map(({ length }) => new Uint8Array(length));
    this.weight = this.distance.map(({ length }) => new Float64Array(length));
  }

  /** Gives the new edge's number. */
  add({ row, column }: BaseEdge, shift: number = UNPLACED): number {
    const edge = this.edges.length;
    this.edges.push({ row, column });
    this.shifts.push(shift);
    this.edgesOf[0][column].push(edge);
    this.edgesOf[1][row].push(edge);
    this.farEnd[0].push(row);
    this.farEnd[1].push(column);
    return edge;
  }

  removeLast(): void {
    const { row, column } = this.edges.pop() as BaseEdge;
    for (const list of [this.shifts, this.edgesOf[0][column], this.edgesOf[1][row], ...this.farEnd])
      list.pop();
  }

  /** The check that a column's first variable, the root, meets in this row with this shift. */
  checkAt(row: number, shift: number): number {
    return row * this.size + modulo(-shift, this.size);
  }

  /** Sees the cycles that would use a new circulant once. The arrays hold until the next search. */
  shortestCycles(column: number, onlyRow?: number): ShortestCycles {
    this.spreadDistance(column, NO_EDGE, UNREACHED, onlyRow);
    return { distance: this.distance[1], cycleWeight: this.weight[1] };
  }

  /** Exact, for an edge that has its shift. Infinite if it is above `longest`. */
  shortestCycle(edge: number, longest: number): number {
    const { row, column } = this.edges[edge];
    this.spreadDistance(column, edge, longest - 1, row);
    const distance = this.distance[1][this.checkAt(row, this.shifts[edge])];
    return distance === UNREACHED ? Infinity : distance + 1;
  }

  /**
   * Bellman-Ford by depth. After each cycle length, `visit` can ask for the least ACE of the cycles up to
   * that length that the edge closes with a shift; values from the required one up are not told apart. For
   * the edge's own shift that is exact. Without one, cycles that would use the circulant twice are missed.
   */
  exploreAce(
    edge: number,
    required: readonly number[],
    visit: (half: number, leastAceWith: (shift: number) => number) => void,
  ): void {
    const { row, column } = this.edges[edge];
    if (required.length <= 2) return;
    const root = column * this.size;
    for (const least of this.leastAce) least.fill(UNREACHED);
    for (const queued of this.queuedAt) queued.fill(0);
    this.leastAce[0][root] = this.aceOfColumn[column];
    this.frontiers[0][0] = root;
    for (let depth = 1, count = 1; depth < 2 * (required.length - 1); depth++) {
      const side = depth & 1;
      const [least, queuedAt, frontier] = [this.leastAce[side], this.queuedAt[side], this.frontiers[side]];
      const sourceLeast = this.leastAce[1 - side];
      // ACE only grows along a path, and the requirement only falls, so a path that meets it can be dropped.
      const bound = required[(depth >> 1) + 1];
      let reached = 0;
      this.step(edge, depth, count, (from, to, block) => {
        const total = sourceLeast[from] + (side === 1 ? 0 : this.aceOfColumn[block]);
        if (total >= bound || total >= least[to]) return;
        least[to] = total;
        if (queuedAt[to] === depth) return;
        queuedAt[to] = depth;
        frontier[reached] = to;
        reached++;
      });
      count = reached;
      if (side === 1 && depth > 1) visit((depth + 1) / 2, (shift) => least[this.checkAt(row, shift)]);
    }
  }

  /** Calls `reach` for each edge out of the frontier, except the copy of `skipped` at the root. */
  private step(
    skipped: number,
    depth: number,
    count: number,
    reach: (from: number, to: number, block: number) => void,
  ): void {
    const { size, shifts, aceOfColumn } = this;
    const side = (depth - 1) & 1;
    const [frontier, farEnd, edgesOf] = [this.frontiers[side], this.farEnd[side], this.edgesOf[side]];
    for (let index = 0; index < count; index++) {
      const from = frontier[index];
      const block = (from / size) | 0;
      const offset = from - block * size;
      const edges = edgesOf[block];
      for (let at = 0; at < edges.length; at++) {
        const next = edges[at];
        if (shifts[next] === UNPLACED || (depth === 1 && next === skipped)) continue;
        // A column of degree 1 lies on no cycle.
        if (side === 1 && aceOfColumn[farEnd[next]] < 0) continue;
        const moved = offset + (side === 1 ? shifts[next] : size - shifts[next]);
        reach(from, farEnd[next] * size + (moved < size ? moved : moved - size), farEnd[next]);
      }
      this.work += edges.length;
    }
  }

  /**
   * Breadth-first search, which also adds up the weights of the shortest paths. A node's weight is the sum of its
   * predecessors' weights, times 2^-(degree - 2) if it is a variable. The search ends once it has reached all the
   * checks that are wanted: those of `onlyRow`, if that is given.
   */
  private spreadDistance(column: number, skipped: number, deepest: number, onlyRow?: number): void {
    const root = column * this.size;
    for (const distances of this.distance) distances.fill(UNREACHED);
    this.weight[1].fill(0);
    this.distance[0][root] = 0;
    this.weight[0][root] = 1;
    this.frontiers[0][0] = root;
    for (const marks of this.marks) marks.fill(UNSEEN);
    this.marks[0][root] = PASSED;
    const firstWanted = (onlyRow ?? 0) * this.size;
    let missing = onlyRow === undefined ? this.distance[1].length : this.size;
    const endOfWanted = firstWanted + missing;
    for (let depth = 1, count = 1; depth <= deepest && count > 0 && missing > 0; depth++) {
      const side = depth & 1;
      count = this.spreadWeight(depth === 1 ? skipped : NO_EDGE, side, count);
      const [distance, frontier, marks] = [this.distance[side], this.frontiers[side], this.marks[side]];
      for (let index = 0; index < count; index++) {
        const node = frontier[index];
        distance[node] = depth;
        marks[node] = PASSED;
        if (side === 1 && node >= firstWanted && node < endOfWanted) missing--;
      }
    }
  }

  /**
   * Makes the next frontier, on `side`, and gives its length. Lifting a long code spends its time here, so this
   * follows the edges without the calls that `step` makes.
   */
  private spreadWeight(skipped: number, side: number, count: number): number {
    const { size, shifts, aceOfColumn } = this;
    const back = 1 - side;
    const [sources, sourceWeight] = [this.frontiers[back], this.weight[back]];
    const [farEnd, edgesOf] = [this.farEnd[back], this.edgesOf[back]];
    const [frontier, weight, marks] = [this.frontiers[side], this.weight[side], this.marks[side]];
    let reached = 0;
    for (let index = 0; index < count; index++) {
      const block = (sources[index] / size) | 0;
      const offset = sources[index] - block * size;
      const arriving = sourceWeight[sources[index]];
      const edges = edgesOf[block];
      for (let at = 0; at < edges.length; at++) {
        const edge = edges[at];
        const ace = side === 0 ? aceOfColumn[farEnd[edge]] : 0;
        if (shifts[edge] === UNPLACED || edge === skipped || ace < 0) continue;
        const moved = offset + (side === 0 ? shifts[edge] - size : -shifts[edge]);
        // Adds the size to a negative offset, without a branch that no processor could predict.
        const to = farEnd[edge] * size + moved + ((moved >> 31) & size);
        if (marks[to] === PASSED) continue;
        if (marks[to] === UNSEEN) {
          marks[to] = ON_FRONTIER;
          weight[to] = 0;
          frontier[reached] = to;
          reached++;
        }
        weight[to] += ace === 0 ? arriving : arriving / (1 << Math.min(30, ace));
      }
      this.work += edges.length;
    }
    return reached;
  }
}
