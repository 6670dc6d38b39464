/**
 * Codes on regular, uniform, t-partite hypergraphs: a bit on each edge and a component code at each vertex. The
 * lifts and the bounds are those of Beemer, "Design and Analysis of Graph-based Codes Using Algebraic Lifts and
 * Decoding Networks" (2018), section 4.2.
 *
 * With t parts of n vertices of degree D, and a component of distance d with c checks, the lower bounds are
 *
 *     rate >= 1 - t c / D,
 *     stopping set^(t - 1) >= d^t max(1, (1 - epsilon D / d) n^(t - 1) / D),
 *
 * the second term only for an epsilon-homogeneous hypergraph. One made of the walks of a regular graph has epsilon
 * = 2 (t - 1) lambda, where lambda is the graph's second singular value over its first.
 */
import { InputError } from '../../support/errors.js';
import { largest, range, sum } from '../../support/lists.js';
import { roundTo } from '../../support/numbers.js';
import {
  bitCount,
  type Checks,
  componentChecks,
  type ComponentCode,
  dualWeights,
  lightestWordFinder,
  syndromesOf,
} from '../codes/component.js';
import { codeOfNodes, type GeneralizedCode } from '../codes/nodes.js';
import { requireAtMost, sizeLimits } from '../limits.js';
import { Random } from '../random.js';
import { type Circulant, checkCodeSize } from '../structure/code.js';
import { transpose } from '../structure/tanner.js';

/** An edge names its vertex in each part. Each part counts its vertices from 0. */
export type Hyperedge = number[];
type Permutation = readonly number[];

/** The hypergraph is given by `edges`, or by `parts` with either `vertices` or `graph`. */
export interface HypergraphOptions {
  code: ComponentCode;
  edges?: readonly (readonly number[])[];
  parts?: number;
  /** The complete hypergraph with this many vertices in each part. */
  vertices?: number;
  /** The adjacency matrix of a regular graph, or of one side of a bipartite one to the other. Its walks are the edges. */
  graph?: readonly (readonly number[])[];
  liftSize?: number;
  /** For each edge, the permutation from each part to the next, as the list of its images. Default: random. */
  labels?: readonly (readonly Permutation[])[];
  /** A homogeneity that is known for the final hypergraph. */
  epsilon?: number;
  seed?: number;
}

export interface HypergraphCode {
  code: GeneralizedCode;
  edges: Hyperedge[];
  parts: number;
  vertices: number;
  degree: number;
  componentDistance: number;
  /** Any one bit follows from at most this many others. */
  locality: number;
  epsilon?: number;
  /** Lower bounds. No codeword is lighter than the smallest stopping set. */
  rateBound: number;
  stoppingSetBound: number;
  correctedErasures: number;
}

const LARGEST_GRAPH = 256;

/** Part 0 lies on the side of the rows, and the sides take turns. */
function walksOf(graph: readonly (readonly number[])[], parts: number): Hyperedge[] {
  const forward = graph.map((row) => [...row.keys()].filter((vertex) => row[vertex] === 1));
  const sides = [forward, transpose(forward, graph.length)];
  let walks = range(0, graph.length).map((vertex) => [vertex]);
  for (let step = 0; step < parts - 1; step++)
    walks = walks.flatMap((walk) => sides[step % 2][walk[step]].map((next) => [...walk, next]));
  return walks;
}

function checkGraph(
  graph: readonly (readonly number[])[],
  parts: number,
  length: number,
  option: string,
): void {
  requireAtMost(graph.length, LARGEST_GRAPH, 'vertices', option);
  const degree = sum(graph[0] ?? []);
  const wrong = graph.findIndex(
    (row, index) =>
      row.length !== graph.length ||
      row.some((entry) => entry !== 0 && entry !== 1) ||
      sum(row) !== degree ||
      sum(graph.map((other) => other[index])) !== degree,
  );
  if (wrong >= 0)
    throw new InputError(
      `it must be square, of zeros and ones, with equal sums; row or column ${wrong} is not so`,
      option,
    );
  const walks = range(1, parts).reduce((count) => count * degree, 1);
  if (walks !== length)
    throw new InputError(`each vertex has ${walks} edges, but the code has the length ${length}`, 'code');
}

/** The second singular value over the first, from above: the 2^30th root of the norm of that power of A A' less its mean. */
export function secondSingularValue(graph: readonly (readonly number[])[]): number {
  const dot = (left: readonly number[], right: readonly number[]): number =>
    left.reduce((total, entry, at) => total + entry * right[at], 0);
  const degree = sum(graph[0]);
  let power = graph.map((left) =>
    graph.map((right) => dot(left, right) / (degree * degree) - 1 / graph.length),
  );
  let logarithm = 0;
  for (let squarings = 0; squarings <= 30; squarings++) {
    const norm = Math.sqrt(sum(power.map((row) => dot(row, row))));
    if (norm < 1e-12) return 0;
    logarithm += Math.log(norm) / (1 << squarings);
    const scaled = power.map((row) => row.map((entry) => entry / norm));
    power = scaled.map((left) => scaled.map((right) => dot(left, right)));
  }
  return Math.exp(logarithm / 2);
}

function checkEdges(edges: readonly (readonly number[])[], length: number): void {
  const fail = (message: string): never => {
    throw new InputError(message, 'edges');
  };
  const parts = edges[0]?.length ?? 0;
  if (parts < 2) fail('an edge needs a vertex in each of at least two parts');
  const seen = new Set<string>();
  edges.forEach((edge, index) => {
    if (edge.length !== parts) fail(`edge ${index} has ${edge.length} vertices, but edge 0 has ${parts}`);
    if (seen.has(edge.join())) fail(`edge ${index} is listed twice`);
    seen.add(edge.join());
  });
  const vertices = largest(edges.flat()) + 1;
  if (vertices * length !== edges.length)
    fail(
      `${vertices} vertices a part and a code of length ${length} take ${vertices * length} edges; found ${edges.length}`,
    );
  for (const part of range(0, parts)) {
    const lists = edgesOfVertices(edges, part, vertices);
    const vertex = lists.findIndex((list) => list.length !== length);
    if (vertex >= 0)
      fail(`vertex ${vertex} of part ${part} has ${lists[vertex].length} edges, and not ${length}`);
  }
}

function edgesOfVertices(edges: readonly (readonly number[])[], part: number, vertices: number): number[][] {
  const vertexOfEdge = edges.map((edge) => [edge[part]]);
  return transpose(vertexOfEdge, vertices);
}

function baseOf(
  { edges, parts, vertices, graph }: HypergraphOptions,
  length: number,
): { edges: Hyperedge[]; epsilon?: number } {
  const given = [edges, vertices, graph].filter((source) => source !== undefined).length;
  if (given !== 1 || (edges === undefined) === (parts === undefined))
    throw new InputError('a hypergraph needs either "edges", or "parts" with one of "vertices" and "graph"');
  if (edges || !parts) {
    checkEdges(edges ?? [], length);
    return { edges: (edges ?? []).map((edge) => [...edge]) };
  }
  requireAtMost(vertices ?? 0, LARGEST_GRAPH, 'vertices', 'vertices');
  const adjacency = graph ?? range(0, vertices ?? 0).map(() => new Array<number>(vertices ?? 0).fill(1));
  checkGraph(adjacency, parts, length, graph ? 'graph' : 'vertices');
  return { edges: walksOf(adjacency, parts), epsilon: 2 * (parts - 1) * secondSingularValue(adjacency) };
}

/** Copy k of an edge starts at copy k of its first vertex, and each label leads on to the next part. */
export function liftEdges(
  edges: Hyperedge[],
  size: number,
  labels: readonly (readonly Permutation[])[],
): Hyperedge[] {
  const isPermutation = (images: Permutation): boolean =>
    images.length === size && new Set(images.filter((image) => image >= 0 && image < size)).size === size;
  if (labels.length !== edges.length)
    throw new InputError(`found ${labels.length} labels for ${edges.length} edges`, 'labels');
  return edges.flatMap((edge, index) => {
    const label = labels[index];
    if (label.length !== edge.length - 1 || !label.every(isPermutation))
      throw new InputError(
        `it must hold ${edge.length - 1} permutations of 0 to ${size - 1}`,
        `labels.${index}`,
      );
    return range(0, size).map((first) => {
      const copies = [first];
      for (const permutation of label) copies.push(permutation[copies[copies.length - 1]]);
      return edge.map((vertex, part) => vertex * size + copies[part]);
    });
  });
}

/** For each position the lightest check that holds it, less the position itself; the greatest of these. */
function localityOf(checks: Checks): number {
  const weights = dualWeights(checks);
  const lightest = syndromesOf(checks).map((syndrome) =>
    Math.min(...weights.filter((_, rows) => bitCount(rows & syndrome) % 2 === 1)),
  );
  return largest(lightest) - 1;
}

/** The least whole number whose (t - 1)th power reaches the value. */
function leastRoot(value: number, parts: number): number {
  return value > 0 ? Math.ceil(Math.exp(Math.log(value) / (parts - 1)) - 1e-9) : 0;
}

export function hypergraphCode(options: HypergraphOptions): HypergraphCode {
  const checks = componentChecks(options.code);
  const degree = checks[0].length;
  const base = baseOf(options, degree);
  const { liftSize = options.labels?.[0]?.[0]?.length ?? 1, seed = 1 } = options;
  const parts = base.edges[0].length;
  checkCodeSize(
    base.edges.length * liftSize,
    base.edges.length * liftSize * parts * checks.length,
    'liftSize',
  );
  requireAtMost(parts, sizeLimits.parallelEdges, 'parts', 'parts');
  const random = new Random(seed);
  const labels =
    options.labels ?? base.edges.map(() => range(1, parts).map(() => random.shuffled(range(0, liftSize))));
  const edges = liftEdges(base.edges, liftSize, labels);
  const vertices = edges.length / degree;
  const nodes = range(0, parts).flatMap((part) =>
    edgesOfVertices(edges, part, vertices).map((list) => ({
      checks,
      edges: list.map((edge): Circulant => [edge, 0]),
    })),
  );
  // A lift has eigenvalues of its own, so the base's homogeneity says nothing of it.
  const epsilon = options.epsilon ?? (liftSize === 1 ? base.epsilon : undefined);
  const { distance } = lightestWordFinder(degree)(dualWeights(checks));
  const plain = Math.exp(parts * Math.log(distance));
  const gain =
    ((1 - ((epsilon ?? Infinity) * degree) / distance) * Math.exp((parts - 1) * Math.log(vertices))) / degree;
  const stoppingSetBound = leastRoot(plain * Math.max(1, gain), parts);
  return {
    code: codeOfNodes(1, edges.length, nodes),
    edges,
    parts,
    vertices,
    degree,
    componentDistance: distance,
    locality: localityOf(checks),
    epsilon: epsilon === undefined ? undefined : roundTo(epsilon, 6),
    rateBound: roundTo(1 - (parts * checks.length) / degree, 6),
    stoppingSetBound,
    correctedErasures: stoppingSetBound - 1,
  };
}
