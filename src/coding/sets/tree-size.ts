/**
 * How large a search tree is, without searching it. After Knuth, "Estimating the Efficiency of Backtrack Programs"
 * (1975), but with many probes side by side: we go down level by level, and keep a random sample of each level's
 * nodes. Each stands for the nodes that were dropped beside it. The cost is the sample's size times the depth.
 *
 * The estimate is unbiased, so by Markov's inequality it is a thousand times too high in at most one case of a
 * thousand. That makes it safe to refuse a search by.
 */
import { durationText } from '../../support/duration.js';
import { TargetError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { Random } from '../random.js';
import type { Branch, Exploration, ExplorationRequest } from './tree-search.js';

const SAMPLE_SIZE = 400;
/** What one thread examines in a second, roughly. It only words a refusal. */
const NODES_PER_SECOND = 2e6;
/** Over a year of one thread. */
const INTRACTABLE_NODES = 1e14;
/** Some minutes. */
const MODEST_NODES = 5e8;

export interface Sample {
  branches: Branch[];
  /** How many subtrees each stands for. */
  weight: number;
}

/** Evenly spaced from a random start, so that each is equally likely to be kept. */
export function sampleOf(branches: readonly Branch[], random: Random = new Random(0)): Sample {
  const weight = Math.max(1, branches.length / SAMPLE_SIZE);
  const start = random.fraction();
  const places = range(0, Math.min(branches.length, SAMPLE_SIZE));
  return { branches: places.map((place) => branches[Math.floor((place + start) * weight)]), weight };
}

export function wholeTree(roots: number): Sample {
  return sampleOf(range(0, roots).map((rank) => [rank]));
}

/**
 * The work in the subtrees that the sample stands for: the sum over the levels of weight x the work of the sampled
 * nodes. A level's weight is the product of the factors by which it and the levels above were thinned.
 */
export function estimateWork(
  search: { explore(request: ExplorationRequest): Exploration },
  first: Sample,
): number {
  const random = new Random(1);
  let { branches, weight } = first;
  let work = 0;
  while (branches.length > 0) {
    // With a quota of one node, a search hands back that node's children.
    const visits = branches.map((branch) => search.explore({ branches: [branch], quota: 1 }));
    for (const visit of visits) work += weight * visit.work;
    const children = visits.flatMap(({ unexplored }) => unexplored);
    const next = sampleOf(children, random);
    branches = next.branches;
    weight *= next.weight;
  }
  return Math.min(work, Number.MAX_VALUE);
}

/** One search at every size of set, from 1 up to the one that is asked for. */
export interface SizedSearch {
  size: number;
  /** As the user would state that range. */
  describe(size: number): string;
  estimate(size: number): Promise<number>;
}

/** A second limit of a search, narrowed in step with its size. */
export function shareOf(limit: number, size: number, wholeSize: number): number {
  return Math.ceil((limit * size) / wholeSize);
}

/**
 * Refuses a search that would take years, and names the widest range that would take minutes.
 *
 * @param slowness How many times longer the search takes for each node that is estimated.
 */
export async function refuseIfIntractable(search: SizedSearch, slowness: number = 1): Promise<void> {
  const work = await search.estimate(search.size);
  if (work * slowness <= INTRACTABLE_NODES) return;
  // Bisection on the size of the sets.
  let [modest, excessive] = [1, search.size];
  while (excessive - modest > 1) {
    const middle = (modest + excessive) >> 1;
    if ((await search.estimate(middle)) * slowness <= MODEST_NODES) modest = middle;
    else excessive = middle;
  }
  throw new TargetError(
    `an exhaustive search of ${search.describe(search.size)} would take about ${durationText((work * slowness) / NODES_PER_SECOND)} on one thread; ` +
      `one of ${search.describe(modest)} should take minutes`,
  );
}
