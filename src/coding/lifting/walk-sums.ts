/**
 * The state of a local search over shifts. A closed walk of the base has the sum
 *
 *     S = sum over its edges e of k(e) s(e)  modulo Z,
 *
 * where s(e) is the shift, and k(e) is how often the walk takes e towards a check, less how often back. It closes
 * in the lift if S = 0. Adding x to s(e) closes it if k(e) x + S = 0, so one pass over the walks through an edge
 * gives the exact cost of all Z shifts of that edge.
 */
import { range } from '../../support/lists.js';
import { greatestCommonDivisor, modulo } from '../../support/numbers.js';
import type { Walk } from '../graph/closed-walks.js';
import type { Random } from '../random.js';
import { packLists, type PackedLists } from '../structure/tanner.js';

/** For one coefficient c and each value v: the least x with c x + v = 0, or -1. The others follow at `step`. */
export interface Roots {
  least: Int32Array;
  step: number;
}

/** Solves c x + v = 0 modulo the size, with one table for each coefficient c, made when it is first needed. */
export function rootFinder(size: number): (coefficient: number) => Roots {
  const known: Roots[] = [];
  return (given) => {
    const coefficient = modulo(given, size);
    if (known[coefficient]) return known[coefficient];
    // c x takes each multiple of gcd(c, Z) once as x runs up to Z / gcd(c, Z), and then repeats.
    const step = size / greatestCommonDivisor(size, coefficient);
    const least = new Int32Array(size).fill(-1);
    for (let x = 0; x < step; x++) least[modulo(-coefficient * x, size)] = x;
    known[coefficient] = { least, step };
    return known[coefficient];
  };
}

/** Keeps every walk's sum of shifts up to date, and tells what each shift of an edge would cost. */
export class WalkSums {
  /** What it costs if a walk closes. */
  readonly weights: Float64Array;
  /** The walks that close now, in no order. */
  readonly closed: number[] = [];
  /** Walks looked at so far. */
  work = 0;
  private readonly placeInClosed: Int32Array;
  private readonly sums: Int32Array;
  /** For each edge, pairs of a walk and the edge's coefficient in it. */
  private readonly walksOf: PackedLists;
  private readonly costs: Float64Array;
  private readonly rootsOf: (coefficient: number) => Roots;

  constructor(
    readonly walks: readonly Walk[],
    readonly shifts: number[],
    readonly size: number,
  ) {
    this.weights = new Float64Array(walks.length).fill(1);
    this.placeInClosed = new Int32Array(walks.length).fill(-1);
    this.sums = new Int32Array(walks.length);
    this.costs = new Float64Array(size);
    this.rootsOf = rootFinder(size);
    const lists = shifts.map((): number[] => []);
    walks.forEach(({ terms }, walk) => {
      let total = 0;
      for (let at = 0; at < terms.length; at += 2) {
        lists[terms[at]].push(walk, terms[at + 1]);
        total += shifts[terms[at]] * terms[at + 1];
      }
      this.setSum(walk, modulo(total, size));
    });
    this.walksOf = packLists(lists);
  }

  edgesOf(walk: number): number[] {
    const { terms } = this.walks[walk];
    return range(0, terms.length / 2).map((term) => terms[2 * term]);
  }

  walkCount(edge: number): number {
    return (this.walksOf.starts[edge + 1] - this.walksOf.starts[edge]) / 2;
  }

  isClosed(walk: number): boolean {
    return this.sums[walk] === 0;
  }

  /** By shift, the weight of the edge's walks that would close. The array holds until the next call. */
  costsOf(edge: number): Float64Array {
    const { costs, sums, weights, size } = this;
    const { starts, items } = this.walksOf;
    const shift = this.shifts[edge];
    costs.fill(0);
    for (let at = starts[edge]; at < starts[edge + 1]; at += 2) {
      const walk = items[at];
      const coefficient = items[at + 1];
      // Nearly all walks take an edge once. The one root is then x = -k S, and needs no table and no division.
      if (coefficient === 1 || coefficient === -1) {
        const root = shift - coefficient * sums[walk];
        costs[root < 0 ? root + size : root < size ? root : root - size] += weights[walk];
        continue;
      }
      const { least, step } = this.rootsOf(coefficient);
      for (let change = least[sums[walk]]; change >= 0 && change < size; change += step)
        costs[(shift + change) % size] += weights[walk];
    }
    this.work += this.walkCount(edge) + size;
    return costs;
  }

  /** Gives the edge a shift. A change by x adds k(e) x to the sum of each walk through it. */
  move(edge: number, shift: number): void {
    const { starts, items } = this.walksOf;
    const change = modulo(shift - this.shifts[edge], this.size);
    this.shifts[edge] = shift;
    for (let at = starts[edge]; at < starts[edge + 1]; at += 2) {
      const total = (this.sums[items[at]] + items[at + 1] * change) % this.size;
      this.setSum(items[at], total < 0 ? total + this.size : total);
    }
    this.work += this.walkCount(edge);
  }

  private setSum(walk: number, total: number): void {
    const { closed, placeInClosed } = this;
    const place = placeInClosed[walk];
    this.sums[walk] = total;
    if (total === 0 && place < 0) {
      placeInClosed[walk] = closed.length;
      closed.push(walk);
    } else if (total !== 0 && place >= 0) {
      // The last of the list fills the gap.
      const last = closed[closed.length - 1];
      closed[place] = last;
      placeInClosed[last] = place;
      closed.pop();
      placeInClosed[walk] = -1;
    }
  }
}

export interface Move {
  edge: number;
  shift: number;
  /** How much the cost rises. */
  change: number;
}

/** Of all changes to one of these edges, the cheapest. A tie is broken at random. */
export function cheapestMove(sums: WalkSums, edges: readonly number[], random: Random): Move | undefined {
  let ties: Move[] = [];
  for (const edge of edges) {
    const costs = sums.costsOf(edge);
    const current = sums.shifts[edge];
    for (let shift = 0; shift < costs.length; shift++) {
      const change = costs[shift] - costs[current];
      if (shift === current || (ties.length > 0 && change > ties[0].change)) continue;
      if (ties.length > 0 && change < ties[0].change) ties = [];
      ties.push({ edge, shift, change });
    }
  }
  return ties[random.below(ties.length)];
}
