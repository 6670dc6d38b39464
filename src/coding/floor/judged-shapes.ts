/**
 * Which members of a set must end wrong for a frame error. Only information bits count, and the sets of one shape
 * differ in where they have them, even within an orbit.
 *
 * The members of degree 3 or more hold each other in error, so we take them to fail together, as the paper does:
 * if one of them carries information, any of them is a frame error. A member of lower degree can stay wrong alone,
 * once its channel value outweighs its checks, so it counts only if it carries information itself.
 */
import { groupBy, range, sum } from '../../support/lists.js';
import { shapeName } from '../graph/shapes.js';
import { setsOfOrbit } from '../sets/orbits.js';
import { type SetGraph, setGraph } from '../sets/set-graph.js';
import type { SetList } from '../sets/set-list.js';
import { factsOf, type Shape } from '../sets/tally.js';
import { spanFlags } from '../structure/spans.js';

export interface JudgedShape extends Shape {
  /** The places of the members that make no frame error. */
  ignored: number[];
  /** How many information bits a set holds, on average. */
  informationBits: number;
}

interface JudgedSet {
  variables: number[];
  ignored: number[];
  informationBits: number;
}

function judgeSet({ degrees }: SetGraph, isInformation: Uint8Array, variables: number[]): JudgedSet {
  const information = variables.filter((variable) => isInformation[variable]);
  const isStrong = (variable: number): boolean => degrees[variable] >= 3;
  const hasStrongInformation = information.some(isStrong);
  const counts = (variable: number): boolean =>
    isInformation[variable] === 1 || (hasStrongInformation && isStrong(variable));
  const ignored = range(0, variables.length).filter((place) => !counts(variables[place]));
  return { variables, ignored, informationBits: information.length };
}

/**
 * Splits a shape by which members are ignored. Sets without an information bit make no frame error, and are
 * dropped. Where the list is cut short, the listed sets stand for the rest of their shape.
 */
function variantsOf(graph: SetGraph, shape: Shape, sets: JudgedSet[]): JudgedShape[] {
  const nameOf = ({ variables, ignored }: JudgedSet): string =>
    ignored.length === 0 ? shape.name : shapeName(shape.a, factsOf(graph, variables), ignored);
  const harmful = sets.filter(({ informationBits }) => informationBits > 0);
  return [...groupBy(harmful, nameOf)].map(([name, alike]) => {
    const [{ variables, ignored }] = alike;
    const { checks, punctured } = ignored.length === 0 ? shape : factsOf(graph, variables);
    const count = Math.round((shape.count * alike.length) / sets.length);
    const informationBits = sum(alike.map((set) => set.informationBits)) / alike.length;
    return { ...shape, name, checks, punctured, count, ignored, informationBits };
  });
}

/** The worst elementary absorbing shapes that can make a frame error, each with the count of the sets that can. */
export function judgedShapes(sets: SetList, most: number): JudgedShape[] {
  const { code } = sets.graph;
  const graph = setGraph(code);
  const isInformation = spanFlags(code.information ?? [], graph.variables);
  const orbitsOfShape = groupBy(sets.orbits, ({ shape }) => shape);
  const judged: JudgedShape[] = [];
  for (const shape of sets.shapes) {
    if (judged.length >= most) break;
    const isElementary = shape.checks.length > 0 && shape.checks.every(({ length }) => length <= 2);
    if (!shape.isAbsorbing || !isElementary) continue;
    const orbits = orbitsOfShape.get(shape.name) ?? [{ variables: shape.example, size: code.circulantSize }];
    const listed = orbits.flatMap((orbit) => setsOfOrbit(orbit, code.circulantSize));
    const judgedSets = listed.map((variables) => judgeSet(graph, isInformation, variables));
    judged.push(...variantsOf(graph, shape, judgedSets));
  }
  return judged.slice(0, most);
}
