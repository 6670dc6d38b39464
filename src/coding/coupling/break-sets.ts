/**
 * Algorithm 1 of Beemer's thesis. For each set in turn, one edge is spread to a later position and the set's other
 * edges at that check are frozen, so the set cannot lie within one position. It may still reappear across several.
 *
 * The order of the sets matters, since a frozen edge cannot serve a later one. It is a greedy heuristic with one
 * pass over the list; `broken` names the sets for which it succeeded.
 */
import { groupBy, range } from '../../support/lists.js';
import { subsets } from '../../support/subsets.js';
import { createDecoder } from '../decoders/decoder.js';
import { componentCount } from '../graph/shapes.js';
import type { Random } from '../random.js';
import { listedSets, type SetList } from '../sets/set-list.js';
import { columnCount } from '../structure/code.js';
import type { BaseGraph } from './spreading.js';

export const priorities = ['listed', 'critical-number', 'parents'] as const;

const MOST_PATTERNS = 5000;

/** The fewest errors inside the set that Gallager A does not correct, and how many such patterns there are. */
async function byCriticalNumber(sets: SetList): Promise<number[][]> {
  const { code } = sets.graph;
  const decoder = await createDecoder(code, { rule: 'gallager-a' });
  const fails = (pattern: number[]): boolean => {
    const llrs = new Float64Array(columnCount(code)).fill(1);
    for (const bit of pattern) llrs[bit] = -1;
    return decoder.decode(llrs).posteriors.some((vote) => vote < 0);
  };
  const criticalNumberOf = (set: number[]): [weight: number, patterns: number] => {
    for (let weight = 1, tried = 0; weight <= set.length && tried < MOST_PATTERNS; weight++) {
      const patterns = subsets(set, weight);
      const failing = patterns.filter(fails).length;
      if (failing > 0) return [weight, failing];
      tried += patterns.length;
    }
    return [Infinity, 0];
  };
  const criticalNumbers = new Map(sets.shapes.map(({ name, example }) => [name, criticalNumberOf(example)]));
  const orbits = sets.orbits.toSorted((left, right) => {
    const [first, second] = [left, right].map(({ shape }) => criticalNumbers.get(shape) ?? [0, 0]);
    return first[0] - second[0] || second[1] - first[1];
  });
  return listedSets({ ...sets, orbits });
}

/**
 * A set's children are the listed sets that contain it, and a parent is a set that is no child. First come parents
 * that cover all the children, chosen greedily by how many they have; then the other parents; then the rest.
 */
function parentsFirst(sets: number[][]): number[][] {
  const holders = groupBy(
    sets.flatMap((set, index) => set.map((variable) => ({ variable, index }))),
    ({ variable }) => variable,
  );
  const children = sets.map((set) =>
    (holders.get(set[0]) ?? [])
      .map(({ index }) => index)
      .filter(
        (other) => sets[other].length > set.length && set.every((variable) => sets[other].includes(variable)),
      ),
  );
  const isChild = new Set(children.flat());
  const parents = range(0, sets.length)
    .filter((index) => !isChild.has(index))
    .sort((left, right) => children[right].length - children[left].length);
  const covered = new Set<number>();
  const covering: number[] = [];
  for (const parent of parents) {
    if (children[parent].some((child) => !covered.has(child))) covering.push(parent);
    for (const child of children[parent]) covered.add(child);
  }
  return [...new Set([...covering, ...parents, ...sets.keys()])].map((index) => sets[index]);
}

/** The sets in the order in which they are broken, by the columns of the code. */
export async function rankedSets(sets: SetList, priority: (typeof priorities)[number]): Promise<number[][]> {
  const ranked =
    priority === 'critical-number'
      ? await byCriticalNumber(sets)
      : priority === 'parents'
        ? parentsFirst(listedSets(sets))
        : listedSets(sets);
  return ranked.map((set) => set.map((variable) => sets.graph.originalColumns[variable]));
}

/** @param graph One edge for each one of the matrix. */
export function breakingOffsets(
  { edges }: BaseGraph,
  sets: number[][],
  memory: number,
  random: Random,
): { offsets: number[]; broken: number[][] } {
  const edgesOfColumn = groupBy(edges.keys(), (edge) => edges[edge].column);
  // An edge with an offset is spread or frozen.
  const offsets = new Map<number, number>();
  const broken: number[][] = [];
  for (const set of sets) {
    // For each check that the set meets more than once, the set's edges there.
    const ownEdges = set.flatMap((column) => edgesOfColumn.get(column) ?? []);
    const checks = [...groupBy(ownEdges, (edge) => edges[edge].row).values()].filter(
      ({ length }) => length > 1,
    );
    const membersOf = (check: number[]): number[] => check.map((edge) => set.indexOf(edges[edge].column));
    const partsWithout = (left?: number[]): number =>
      componentCount(set.length, checks.filter((check) => check !== left).map(membersOf));
    const isSpread = (edge: number): boolean => (offsets.get(edge) ?? 0) > 0;
    const isSplit = (check: number[]): boolean => check.some(isSpread) && !check.every(isSpread);
    const free = checks.filter((check) => !check.some(isSpread) && check.some((edge) => !offsets.has(edge)));
    // Best is a check that is split already; then one on a cycle, without which the set stays connected; then any.
    const check =
      checks.find(isSplit) ?? free.find((each) => partsWithout(each) === partsWithout()) ?? free.at(0);
    if (!check) continue;
    if (!isSplit(check))
      offsets.set(check.find((edge) => !offsets.has(edge)) as number, 1 + random.below(memory));
    for (const edge of check) if (!offsets.has(edge)) offsets.set(edge, 0);
    broken.push(set);
  }
  return { offsets: edges.map((_, edge) => offsets.get(edge) ?? random.below(memory + 1)), broken };
}
