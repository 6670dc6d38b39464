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
      if (!members.get(check)?.push(place)) members.set(check, [place]);
    }
  });
  return members;
}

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
 * A name that equal shapes share. Each member in turn is marked, and colours are refined along the checks. In
 * theory two shapes can share a name; plain refinement without the mark would merge all regular ones.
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
