import type { Code } from '../structure/code.js';
import { type RootedGraph, rootedGraph } from './rooted.js';
import { symmetricForm } from './symmetry.js';

/** As `girthOf`, but it also makes use of circulants that show only after a permutation. */
export function codeGirth(code: Code): number {
  const symmetric = symmetricForm(code, 0).code;
  const girth = girthOf(rootedGraph(symmetric));
  const holds = symmetric === code || girth / 2 < symmetric.circulantSize;
  return holds ? girth : girthOf(rootedGraph(code));
}

/** The length of the shortest cycle, exact, by breadth-first search from each root. Infinite for a forest. */
export function girthOf(graph: RootedGraph): number {
  const search = new CycleSearch(graph);
  let girth = Infinity;
  for (let rank = 0; rank < graph.roots.length; rank++) girth = search.shortestBelow(girth, rank);
  return girth;
}

class CycleSearch {
  /** Nodes are the variables, then the checks. */
  private readonly visitedBy: Int32Array;
  private readonly parent: Int32Array;
  private readonly queue: Int32Array;

  constructor(private readonly graph: RootedGraph) {
    const nodes = graph.variables + graph.checks;
    this.visitedBy = new Int32Array(nodes).fill(-1);
    this.parent = new Int32Array(nodes);
    this.queue = new Int32Array(nodes);
  }

  /** Twice the depth at which two paths from the root first meet, or `bound` if that is no more. */
  shortestBelow(bound: number, rank: number): number {
    const { graph, visitedBy, parent, queue } = this;
    const root = graph.roots[rank];
    visitedBy[root] = rank;
    parent[root] = -1;
    queue[0] = root;
    let [head, tail] = [0, 1];
    for (let depth = 1; head < tail && 2 * depth < bound; depth++) {
      for (const levelEnd = tail; head < levelEnd; head++) {
        const node = queue[head];
        const isVariable = node < graph.variables;
        const { starts, items } = isVariable ? graph.checksOfVariable : graph.variablesOfCheck;
        const list = isVariable ? node : node - graph.variables;
        for (let edge = starts[list]; edge < starts[list + 1]; edge++) {
          const next = isVariable ? graph.variables + items[edge] : items[edge];
          if (next === parent[node] || (!isVariable && graph.rankOfVariable[next] < rank)) continue;
          if (visitedBy[next] === rank) return 2 * depth;
          visitedBy[next] = rank;
          parent[next] = node;
          queue[tail] = next;
          tail++;
        }
      }
    }
    return bound;
  }
}
