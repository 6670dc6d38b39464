/**
 * The dot-path-lollipop search of Hashemi and Banihashemi, "Characterization and Efficient Exhaustive Search
 * Algorithm for Elementary Trapping Sets of Irregular LDPC Codes" (2018), with their exhaustive bound (1).
 *
 * Leafless sets grow from cycles by a dot, a path or a lollipop. All four are a chain of variables, each on one
 * odd check, whose last closes two or more; so one routine makes them. Leaves are added at the end. We widen
 * the bounds for degree-1 columns and 4-cycles, which the paper leaves out. It stores every set on the way,
 * and is far slower than branching; it is here as an independent check.
 *
 * The counts are exact. Time and memory follow the number of sets within `dplBounds`, which are wider than the
 * range itself.
 */
import { TargetError } from '../../support/errors.js';
import type { Job, Runner } from '../../support/job.js';
import { chunks, largest, range, sum } from '../../support/lists.js';
import { grouped } from '../../support/numbers.js';
import type { Code } from '../structure/code.js';
import { listAt } from '../structure/tanner.js';
import { recordElementary, type SetRange } from './elementary-search.js';
import { type Orbit, orbitOf } from './orbits.js';
import { type SetGraph, setGraph } from './set-graph.js';
import { type SetTally, mergeTallies, emptyTally } from './tally.js';

/**
 * By size a, the most odd checks B[a] of a leafless set that can still grow into range.
 *
 * A variable of degree d that joins a set of size a meets at most m = min(d, overlap x a) of its checks, and so
 * lowers b by at most 2m - d. Each member of a leafless set has at least two even checks. So, from B[maxSize] =
 * maxUnsatisfied downwards and with eta the largest degree that a member can have,
 *
 *     B[a] = B[a + 1] + max(0, max over d of (2m - d)),  and in the end at most a (eta - 2).
 *
 * With an overlap of 1 the maximum is the paper's max(y, 2a - z).
 */
export function dplBounds(
  degrees: readonly number[],
  overlap: number,
  { maxSize, maxUnsatisfied }: Pick<SetRange, 'maxSize' | 'maxUnsatisfied'>,
): number[] {
  const usable = degrees.filter((degree) => degree <= overlap * (maxSize - 1) + maxUnsatisfied);
  const bounds = [maxUnsatisfied];
  for (let size = maxSize - 1; size >= 0; size--) {
    const drops = usable.map((degree) => 2 * Math.min(degree, overlap * size) - degree);
    bounds.unshift(bounds[0] + largest(drops));
  }
  return bounds.map((bound, size) => Math.min(bound, size * (largest(usable, 2) - 2)));
}

class Expander {
  private readonly membersOfCheck: Int32Array;
  private readonly bounds: number[];
  /** A member has no more checks than it shares with the others, and the odd ones. */
  private readonly mostDegree: number;
  private readonly hasLeafColumns: boolean;
  private readonly members: number[] = [];
  private odd = 0;
  private grown = new Map<string, number[]>();

  constructor(
    private readonly graph: SetGraph,
    private readonly range: SetRange,
  ) {
    this.membersOfCheck = new Int32Array(graph.checks);
    this.bounds = dplBounds([...new Set(graph.degrees)], graph.overlap, range);
    this.mostDegree = graph.overlap * (range.maxSize - 1) + range.maxUnsatisfied;
    this.hasLeafColumns = graph.degrees.includes(1);
  }

  /** Records the sets that are in range, and gives those that they grow into. */
  expand(sets: number[][]): { tally: SetTally; grown: number[][] } {
    const { graph, range } = this;
    const tally = emptyTally();
    this.grown = new Map();
    for (const set of sets) {
      for (const variable of set) this.toggle(variable, 1);
      if (set.length >= range.minSize && this.odd <= range.maxUnsatisfied)
        recordElementary(tally, graph, this.orbitAtRoot(set), range);
      if (set.length < range.maxSize) this.addLeaves();
      if (set.length < range.maxSize && (set.length === 1 || this.isLeafless())) this.growChain(set);
      for (const variable of set) this.toggle(variable, -1);
    }
    return { tally, grown: [...this.grown.values()] };
  }

  /** Represented as the branching search represents it, so that both methods give the same list. */
  private orbitAtRoot(set: number[]): Orbit {
    const { rankOfVariable, circulantSize } = this.graph;
    const first = set.reduce((best, other) => (rankOfVariable[other] < rankOfVariable[best] ? other : best));
    return orbitOf(set, circulantSize, Math.floor(first / circulantSize));
  }

  private toggle(variable: number, by: 1 | -1): void {
    if (by > 0) this.members.push(variable);
    else this.members.pop();
    const { starts, items } = this.graph.checksOfVariable;
    for (let at = starts[variable]; at < starts[variable + 1]; at++) {
      this.membersOfCheck[items[at]] += by;
      this.odd += this.membersOfCheck[items[at]] % 2 === 1 ? 1 : -1;
    }
  }

  /** How many of a variable's checks have just so many members. */
  private checksWith(variable: number, members: number): number {
    const { starts, items } = this.graph.checksOfVariable;
    let count = 0;
    for (let at = starts[variable]; at < starts[variable + 1]; at++)
      if (this.membersOfCheck[items[at]] === members) count++;
    return count;
  }

  private isLeafless(): boolean {
    return this.members.every((member) => this.checksWith(member, 2) >= 2);
  }

  /** Visits the variables on the odd checks of `ends` that keep the set elementary, with the odd checks after them. */
  private eachCandidate(
    ends: readonly number[],
    visit: (variable: number, closes: number, odd: number) => void,
  ): void {
    const { graph } = this;
    const { starts, items } = graph.variablesOfCheck;
    for (const end of ends) {
      for (const check of listAt(graph.checksOfVariable, end)) {
        if (this.membersOfCheck[check] !== 1) continue;
        for (let at = starts[check]; at < starts[check + 1]; at++) {
          const variable = items[at];
          if (variable === end || graph.degrees[variable] > this.mostDegree) continue;
          if (this.checksWith(variable, 2) > 0) continue;
          const closes = this.checksWith(variable, 1);
          // b' = b + d - 2m, for a variable of degree d on m odd checks.
          visit(variable, closes, this.odd + graph.degrees[variable] - 2 * closes);
        }
      }
    }
  }

  private keep(variables: number[]): void {
    const named = orbitOf(variables, this.graph.circulantSize).variables;
    this.grown.set(named.join(), named);
  }

  /** Only a leaf of degree 1 lowers the number of odd checks, and by one. */
  private addLeaves(): void {
    const { maxSize, maxUnsatisfied } = this.range;
    const bound = maxUnsatisfied + (this.hasLeafColumns ? maxSize - this.members.length - 1 : 0);
    if (this.odd > bound + 1) return;
    this.eachCandidate(this.members, (variable, closes, odd) => {
      if (closes === 1 && odd <= bound) this.keep([...this.members, variable]);
    });
  }

  /**
   * Lengthens a chain by a variable on an odd check of `ends`. One that closes a single check becomes the new end.
   * One that closes more completes a dot, a path or a lollipop, or the first cycle.
   */
  private growChain(ends: readonly number[]): void {
    const { bounds, members } = this;
    const size = members.length + 1;
    // In a graph without 4-cycles, a shortest chain closes exactly two checks.
    const mostDrop = this.graph.overlap > 1 ? this.mostDegree : 2;
    const chainBound = largest(bounds.slice(size + 1), -Infinity) + mostDrop;
    this.eachCandidate(ends, (variable, closes, odd) => {
      if (odd > (closes > 1 ? bounds[size] : chainBound)) return;
      this.toggle(variable, 1);
      if (closes === 1) this.growChain([variable]);
      else if (this.isLeafless()) this.keep(members);
      this.toggle(variable, -1);
    });
  }
}

export const dplJob: Job<SetRange & { code: Code }, Expander, number[][], ReturnType<Expander['expand']>> = {
  name: 'expand-dpl',
  module: import.meta.url,
  prepare: ({ code, ...setRange }) => new Expander(setGraph(code), setRange),
  run: (expander, sets) => expander.expand(sets),
};

const TASKS_PER_BATCH = 32;
const MOST_STORED = 15_000_000;

/** Expands the sets by rising size. Each is stored once for its orbit, as the text of its representative. */
export async function searchByDpl(
  code: Code,
  setRange: SetRange,
  maxListed: number,
  runner: Runner,
): Promise<SetTally> {
  const expand = runner.open(dplJob, { code, ...setRange });
  const bySize = range(0, setRange.maxSize + 1).map(() => new Set<string>());
  for (const block of range(0, code.blockColumns)) bySize[1].add(String(block * code.circulantSize));
  let tally = emptyTally();
  for (const size of range(1, setRange.maxSize + 1)) {
    runner.progress(`expanding ${grouped(bySize[size].size)} sets of size ${size}`);
    // Small sets have the longest chains, so fewer of them make a task.
    const tasks = chunks([...bySize[size]], Math.max(1, 4096 >> (2 * Math.min(7, setRange.maxSize - size))));
    bySize[size].clear();
    for (const batch of chunks(tasks, TASKS_PER_BATCH)) {
      const parsed = batch.map((names) => names.map((name) => name.split(',').map(Number)));
      const done = await Promise.all(parsed.map((sets) => expand(sets)));
      for (const set of done.flatMap(({ grown }) => grown)) bySize[set.length].add(set.join());
      if (sum(bySize.map((sets) => sets.size)) > MOST_STORED)
        throw new TargetError(
          `the method dpl would store over ${grouped(MOST_STORED)} sets; use method: branching`,
        );
      tally = mergeTallies([tally, ...done.map((each) => each.tally)], maxListed);
    }
  }
  return tally;
}
