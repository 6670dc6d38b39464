/** The sets that a search lists, by orbit and by shape, and the union of two such lists. */
import { ascending, distinctBy, sum } from '../../support/lists.js';
import type { DecoderGraph } from '../codes/decoder-graph.js';
import { orbitOf, setsOfOrbit } from './orbits.js';
import { withoutCirculants } from './set-graph.js';
import { compareOrbits, type SetTally, type ListedOrbit, type Shape } from './tally.js';

/** The harmful sets of a code, as floors and decoders take them. Variables are the columns of `graph.code`. */
export interface SetList {
  graph: DecoderGraph;
  /** The fewest odd checks first, then the smallest, then the commonest. */
  shapes: Shape[];
  orbits: ListedOrbit[];
}

export const DEFAULT_MOST_LISTED = 100_000;

export function setListOf(
  graph: DecoderGraph,
  { shapes, orbits }: Pick<SetTally, 'shapes' | 'orbits'>,
): SetList {
  const byHarm = (left: Shape, right: Shape): number =>
    left.b - right.b || left.a - right.a || right.count - left.count || (left.name < right.name ? -1 : 1);
  return { graph, shapes: Object.values(shapes).sort(byHarm), orbits };
}

/** Whether every set that has a shape is also among the orbits. */
export function isWholeList({ shapes, orbits }: SetList): boolean {
  return sum(shapes.map((shape) => shape.orbits)) === orbits.length;
}

/** The same sets on the graph without circulants, where each is an orbit of its own. */
function setBySet({ graph, shapes, orbits }: SetList): SetList {
  const { circulantSize } = graph.code;
  return {
    graph: withoutCirculants(graph),
    shapes: shapes.map((shape) => ({ ...shape, orbits: shape.count })),
    orbits: orbits.flatMap((orbit) =>
      setsOfOrbit(orbit, circulantSize).map((set) => ({ ...orbit, variables: ascending(set), size: 1 })),
    ),
  };
}

/** Two searches of one code. An orbit that both list counts once, and a shape keeps the larger of its counts. */
export function joinSetLists(earlier: SetList | undefined, later: SetList): SetList {
  if (!earlier) return later;
  const { circulantSize } = later.graph.code;
  if (earlier.graph.code.circulantSize !== circulantSize)
    return joinSetLists(setBySet(earlier), setBySet(later));
  const orbits = distinctBy([...earlier.orbits, ...later.orbits], ({ variables }) =>
    orbitOf(variables, circulantSize).variables.join(),
  );
  const shapes: Record<string, Shape> = {};
  for (const shape of [...earlier.shapes, ...later.shapes])
    if (shape.count > (shapes[shape.name]?.count ?? -1)) shapes[shape.name] = shape;
  return setListOf(later.graph, { shapes, orbits: orbits.sort(compareOrbits) });
}

/** Every rotation of every listed orbit. */
export function listedSets({ orbits, graph }: SetList): number[][] {
  return orbits.flatMap((orbit) => setsOfOrbit(orbit, graph.code.circulantSize));
}
