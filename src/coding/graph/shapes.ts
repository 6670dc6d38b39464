/** The shape of a set: the subgraph of its variables and their checks, whatever their numbers. */
import { range } from '../../support/lists.js';
import { scramble } from '../random.js';
import { listAt, type TannerGraph } from '../structure/tanner.js';

export interface Subgraph {
  /** For each check that the set meets, its members, by their place in the set. */
  checks: number[][];
  /** The places of the members that are not sent. */
  punctured: number[];
}

/** By check, the members that it meets. */
export function membersOfChecks(graph: TannerGraph, variables: readonly number[]): Map<number, number[]> {
  const members = new Map<number, number[]>();
  variables.forEach((variable, place) => {
    for (const check of listAt(graph.checksOfVariable, variable)) {
      const known = members.get(check);
      if (known) known.push(place);
      else members.set(check, [place]);
    }
  });
  return members;
}

/** The connected components of a set of `size` members. Each check merges the groups of its members. */
export function componentCount(size: number, checks: readonly number[][]): number {
  let groups = range(0, size);
  for (const members of checks.filter(({ length }) => length > 1)) {
    const joined = members.map((member) => groups[member]);
    groups = groups.map((group) => (joined.includes(group) ? joined[0] : group));
  }
  return new Set(groups).size;
}

const ROUNDS = 5;

/**
 * A name that isomorphic subgraphs share, by colour refinement (the Weisfeiler-Leman test) with one member marked.
 * In a round, a check hashes the colours of its members, and a member hashes its own colour with those of its
 * checks. Colours are combined by sums, so the order of members and checks has no say. The name sums over the
 * choices of the marked member; without a mark, all regular shapes of one size and degree would be merged.
 *
 * Different shapes can in theory share a name. The cost is the size times the edges, for each round.
 *
 * @param special The places of further members that must match in equal shapes.
 */
export function shapeName(size: number, { checks, punctured }: Subgraph, special: number[] = []): string {
  const [colours, next] = [new Int32Array(size), new Int32Array(size)];
  let [low, high] = [0, 0];
  for (let marked = 0; marked < size; marked++) {
    colours.fill(1);
    for (const member of punctured) colours[member] = 2;
    for (const member of special) colours[member] += 8;
    colours[marked] += 4;
    for (let round = 0; round < ROUNDS; round++) {
      next.set(colours);
      for (const members of checks) {
        let total = members.length;
        for (const member of members) total = (total + scramble(colours[member] + 7)) | 0;
        for (const member of members) next[member] += scramble(total);
      }
      for (let member = 0; member < size; member++) colours[member] = scramble(next[member]);
    }
    const total = colours.reduce((sum, colour) => (sum + colour) | 0, 0);
    low = (low + scramble(total)) | 0;
    high = (high + scramble(colours[marked] ^ total)) | 0;
  }
  return [low, high].map((word) => (word >>> 0).toString(16).padStart(8, '0')).join('');
}
