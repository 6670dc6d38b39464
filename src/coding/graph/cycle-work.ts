/**
 * What counting cycles will cost, before any is counted. Random paths from a root estimate how many paths of each
 * length it has: the product of the choices on the way is an unbiased estimate (Knuth, "Estimating the Efficiency of
 * Backtrack Programs", 1975). The counter pairs the paths that end in one node, which is least work if their ends are
 * spread evenly. So the estimate errs low, and a count that it rules out would not have ended within its budget.
 */
import { plainJob } from '../../support/job.js';
import { range } from '../../support/lists.js';
import { Random } from '../random.js';
import type { Code } from '../structure/code.js';
import { listAt } from '../structure/tanner.js';
import { MOST_PATHS, pairingWork } from './cycles.js';
import { type RootedGraph, rootedGraph } from './rooted.js';
import { symmetricForm } from './symmetry.js';

const MOST_ROOTS = 64;
const PROBES = 100;

/** By number of edges: how many paths start at the root and repeat no node. */
function estimatePaths(graph: RootedGraph, rank: number, longest: number, random: Random): number[] {
  const paths = new Array<number>(longest + 1).fill(0);
  for (let probe = 0; probe < PROBES; probe++) {
    // Variables stand at the even places of a path, and checks at the odd ones.
    const path = [graph.roots[rank]];
    let choices = 1;
    while (path.length <= longest) {
      const side = path.length % 2;
      const neighbours = listAt(
        side === 1 ? graph.checksOfVariable : graph.variablesOfCheck,
        path[path.length - 1],
      );
      const isNew = (node: number): boolean =>
        !path.some((other, place) => place % 2 === side && other === node);
      const next = neighbours.filter(
        (node) => (side === 1 || graph.rankOfVariable[node] >= rank) && isNew(node),
      );
      if (next.length === 0) break;
      choices *= next.length;
      paths[path.length] += choices / PROBES;
      path.push(next[random.below(next.length)]);
    }
  }
  return paths;
}

/** By half the cycle length, in the units of `countCycles`. Null where one root's paths would not fit in memory. */
function estimateCycleWork({ code, longest }: { code: Code; longest: number }): (number | null)[] {
  const graph = rootedGraph(symmetricForm(code, longest / 2).code);
  const random = new Random(1);
  const probed = Math.min(MOST_ROOTS, graph.roots.length);
  const rootsForEach = graph.roots.length / probed;
  const work = new Array<number>(longest / 2 + 1).fill(0);
  for (const index of range(0, probed)) {
    const rank = Math.floor((index + 0.5) * rootsForEach);
    estimatePaths(graph, rank, longest / 2, random).forEach((paths, half) => {
      const ends = half % 2 === 1 ? graph.checks : graph.variables;
      work[half] += paths > 2 * MOST_PATHS ? Infinity : rootsForEach * ends * pairingWork(paths / ends);
    });
  }
  return work.map((each) => (Number.isFinite(each) ? each : null));
}

export const cycleWorkJob = plainJob('estimate-cycle-work', estimateCycleWork, import.meta.url);
