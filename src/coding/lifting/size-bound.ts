/**
 * Lower bounds on the size of a lift that meets its targets. Each rests on a proof, so a size below the bound is refused
 * without a search; but a size above it need not work. Four arguments are tried:
 *
 * - Parallel edges must end in different copies of their row.
 * - A Moore bound counts the nodes that must differ in a graph without short cycles.
 * - Some walks of the base close whatever the shifts are. They rule out every size.
 * - The permanent bound limits the distance of a lift in one stage, at every size.
 *
 * The last three stop after a fixed amount of work, which can only weaken the bound.
 */
import { TargetError } from '../../support/errors.js';
import { largest, range, sum } from '../../support/lists.js';
import { permanentBound } from '../ensembles/permanent-bound.js';
import { genericShifts } from '../graph/closed-walks.js';
import { columnDegrees, type Protograph, protographMembers } from '../structure/protograph.js';
import { transpose } from '../structure/tanner.js';
import {
  type AceTarget,
  type BaseEdge,
  decisiveTargets,
  type CycleConstraint,
  type SetConstraint,
  targetText,
} from './targets.js';

export interface SizeBound {
  /** No lift with fewer copies of the protograph, prelift x size, meets the constraints. */
  leastCopies: number;
  /** Why not. */
  reason: string;
}

const MOST_WORK = 2e7;
const MOST_PATHS = 1e6;

/** Nodes are the columns, then the rows. Arc 2e runs along edge e to its row, and arc 2e + 1 back. */
class BaseGraph {
  readonly heads: number[];
  readonly arcsFrom: number[][];

  constructor(
    readonly edges: BaseEdge[],
    readonly rows: number,
    readonly columns: number,
  ) {
    this.heads = edges.flatMap(({ row, column }) => [columns + row, column]);
    this.arcsFrom = transpose(
      this.heads.map((_, arc) => [this.heads[arc ^ 1]]),
      rows + columns,
    );
  }

  nameOf(node: number): string {
    return node < this.columns ? `column ${node}` : `row ${node - this.columns}`;
  }
}

/**
 * The columns so light that every cycle among them, up to the target's length, has too little ACE: a cycle of
 * length l has l / 2 variables, so those with (degree - 2) l / 2 < min. Among them the target is one of girth.
 */
function lightPart(matrix: number[][], { length, min }: AceTarget): BaseGraph {
  const degrees = columnDegrees(matrix);
  const isLight = degrees.map((degree) => degree > 1 && ((degree - 2) * length) / 2 < min);
  const edges = matrix.flatMap((entries, row) =>
    entries.flatMap((entry, column) => range(0, isLight[column] ? entry : 0).map(() => ({ row, column }))),
  );
  return new BaseGraph(edges, matrix.length, degrees.length);
}

/** By node, the paths that end there: those that start along an edge, either way, and go on for up to `steps` steps. */
function pathEnds({ heads, arcsFrom }: BaseGraph, edge: number, steps: number): Float64Array {
  // By the arc that they took last.
  let paths = Float64Array.from(heads, (_, arc) => Number(arc >> 1 === edge));
  const ends = new Float64Array(arcsFrom.length);
  for (let step = 0; step <= steps; step++) {
    const arriving = new Float64Array(ends.length);
    for (let arc = 0; arc < paths.length; arc++) arriving[heads[arc]] += paths[arc];
    for (let node = 0; node < ends.length; node++) ends[node] += arriving[node];
    // An arc continues every path that reached its tail, except those that came by its own reverse.
    paths = paths.map((_, arc, before) => arriving[heads[arc ^ 1]] - before[arc ^ 1]);
  }
  return ends;
}

/**
 * Moore's argument. Without cycles up to length 2h, the paths of up to h steps away from both ends of an
 * edge all end in different nodes, so each node of the base needs a copy for every path that ends there.
 */
function countPaths(graph: BaseGraph, half: number): SizeBound {
  const { heads, arcsFrom, edges } = graph;
  const weightOf = (edge: number): number =>
    arcsFrom[heads[2 * edge]].length * arcsFrom[heads[2 * edge + 1]].length;
  // The edges between nodes of high degree come first, in case the work runs out.
  const roots = [...edges.keys()].sort((left, right) => weightOf(right) - weightOf(left));
  let worst = { leastCopies: 1, reason: '' };
  for (const root of roots.slice(0, Math.ceil(MOST_WORK / (heads.length * half + 1)))) {
    const ends = pathEnds(graph, root, half);
    const leastCopies = largest(ends);
    if (leastCopies <= worst.leastCopies) continue;
    const [start, end] = [graph.nameOf(edges[root].column), graph.nameOf(ends.indexOf(leastCopies))];
    worst = {
      leastCopies,
      reason: `${leastCopies} short paths from an edge of ${start} must end in different copies of ${end}`,
    };
  }
  return worst;
}

/** A path of the base, as its last arc and the path before that. `total` is its signed sum of generic shifts. */
interface Path {
  arc: number;
  total: number;
  before?: Path;
}

function areAlike({ heads }: BaseGraph, first: Path, second: Path): boolean {
  const differences = new Map<number, number>();
  const add = (path: Path | undefined, sign: number): void => {
    if (!path) return;
    const edge = path.arc >> 1;
    differences.set(edge, (differences.get(edge) ?? 0) + (path.arc & 1 ? -sign : sign));
    add(path.before, sign);
  };
  add(first, 1);
  add(second, -1);
  return heads[first.arc] === heads[second.arc] && [...differences.values()].every((count) => count === 0);
}

/** Two paths with the same ends that take each edge equally often close a cycle whatever the shifts are. */
function inevitableCycle(graph: BaseGraph, longestHalf: number): string | undefined {
  const { heads, arcsFrom } = graph;
  const generic = genericShifts(graph.edges.length + arcsFrom.length);
  const along = (arc: number, before?: Path): Path => ({
    arc,
    before,
    total: (before?.total ?? 0) + (arc & 1 ? -1 : 1) * generic[arc >> 1],
  });
  let work = 0;
  for (const root of range(0, graph.columns)) {
    let paths = arcsFrom[root].map((arc) => along(arc));
    for (let half = 2; half <= longestHalf; half++) {
      work += sum(paths.map(({ arc }) => arcsFrom[heads[arc]].length));
      if (work > MOST_PATHS) return undefined;
      paths = paths.flatMap((path) =>
        arcsFrom[heads[path.arc]].filter((arc) => arc !== (path.arc ^ 1)).map((arc) => along(arc, path)),
      );
      const seen = new Map<number, Path>();
      for (const path of paths) {
        // One number stands for the path's end and its signed count of each edge. Two that differ can get the
        // same number by chance, so a match is confirmed before it counts as a proof.
        const key = path.total + generic[graph.edges.length + heads[path.arc]];
        const twin = seen.get(key);
        if (twin && areAlike(graph, path, twin)) return describeCycle(graph, [path, twin], half);
        seen.set(key, path);
      }
    }
  }
  return undefined;
}

function describeCycle({ edges }: BaseGraph, halves: Path[], half: number): string {
  const edgesOn = (path?: Path): BaseEdge[] => (path ? [edges[path.arc >> 1], ...edgesOn(path.before)] : []);
  const listed = (side: keyof BaseEdge): string => {
    const indices = [...new Set(halves.flatMap(edgesOn).map((edge) => edge[side]))].sort((a, b) => a - b);
    return `${side}${indices.length > 1 ? 's' : ''} ${indices.join(', ')}`;
  };
  return `${listed('row')} and ${listed('column')} close a cycle of length ${2 * half} whatever their shifts; a prelift avoids it`;
}

/** The strongest of the bounds that the cycle constraints give. */
export function sizeBound(
  matrix: number[][],
  prelift: number,
  constraints: readonly CycleConstraint[],
): SizeBound {
  const mostEdges = largest(matrix.flat());
  // Three circulants in a block close a 6-cycle, also where a pre-lift leaves them there.
  const crowded = matrix.map((row) => row.map((entry) => Math.ceil(entry / prelift)));
  const found = constraints.flatMap((constraint) =>
    decisiveTargets(constraint).map((target): SizeBound => {
      const graph = lightPart(matrix.slice(0, constraint.rows), target);
      const threefold = graph.edges.find(
        ({ row, column }) => target.length >= 6 && crowded[row][column] >= 3,
      );
      const cycle = threefold
        ? `row ${threefold.row} and column ${threefold.column} keep three circulants in one block, which close a cycle of length 6; ` +
          `a prelift of ${Math.ceil(mostEdges / 2)} or more avoids it`
        : prelift === 1 && inevitableCycle(graph, target.length / 2);
      const { leastCopies, reason } = cycle
        ? { leastCopies: Infinity, reason: cycle }
        : countPaths(graph, target.length / 2);
      return {
        leastCopies,
        reason: `${targetText(target)}${constraint.rate ? ` at rate ${constraint.rate}` : ''} is out of reach: ${reason}`,
      };
    }),
  );
  const parallel = {
    leastCopies: mostEdges,
    reason: `${mostEdges} parallel edges must end in different copies of their row`,
  };
  return found.reduce((worst, other) => (other.leastCopies > worst.leastCopies ? other : worst), parallel);
}

/**
 * No lift by circulants in one stage has a minimum distance above the protograph's permanent bound. Undefined if
 * that leaves every target within reach.
 */
export function boundByDistance(
  base: Protograph,
  constraints: readonly SetConstraint[],
): SizeBound | undefined {
  for (const { rows, minDistance = 0 } of constraints.filter((constraint) => constraint.minDistance)) {
    const member = protographMembers(base).find(({ matrix }) => matrix.length === rows) ?? base;
    const bound = quickBound(member);
    if (bound >= minDistance) continue;
    const reason = `distance ${minDistance} is out of reach: the permanent bound of this protograph is ${bound}; a prelift raises it`;
    return { leastCopies: Infinity, reason };
  }
  return undefined;
}

/** Infinite, and so no limit, if it would take too long. */
function quickBound(protograph: Protograph): number {
  try {
    return permanentBound(protograph, MOST_WORK).bound;
  } catch (error) {
    if (error instanceof TargetError) return Infinity;
    throw error;
  }
}
