/**
 * Classifies a set of variables, and tallies the sets that a search finds in a form that adds up over tasks.
 *
 * A set of a variables with b checks that meet it an odd number of times is in the class (a,b). The kinds are those
 * of Hashemi and Banihashemi, and of Kyung and Wang; see `SetClass`. Everything here is exact.
 */
import { componentCount, membersOfChecks, shapeName, type Subgraph } from '../graph/shapes.js';
import { compareLists, type Orbit } from './orbits.js';
import type { SetGraph } from './set-graph.js';

export interface SetFacts extends Subgraph {
  a: number;
  b: number;
  /** Bits sent. */
  weight: number;
  isConnected: boolean;
  isElementary: boolean;
  isLeafless: boolean;
  isAbsorbing: boolean;
  isFullyAbsorbing: boolean;
  /** Fully absorbing, except that a variable of degree 2 may have one odd check. */
  isNearlyFullyAbsorbing: boolean;
}

/** The most odd checks o that a variable of degree d may have beside an absorbing set: 2 o < d. */
export function oddCheckLimit(degree: number, isRelaxed: boolean): number {
  return isRelaxed && degree === 2 ? 1 : Math.max(0, (degree - 1) >> 1);
}

/** Costs about the set's edges, and those of its odd checks. */
export function factsOf(graph: SetGraph, variables: readonly number[]): SetFacts {
  const { degrees, copies } = graph;
  const { starts, items } = graph.variablesOfCheck;
  const members = membersOfChecks(graph, variables);
  // For every variable of the code that has any, its odd checks.
  const odd = new Map<number, number>();
  let b = 0;
  for (const [check, { length }] of members) {
    if (length % 2 === 0) continue;
    b++;
    for (let at = starts[check]; at < starts[check + 1]; at++)
      odd.set(items[at], (odd.get(items[at]) ?? 0) + 1);
  }
  const areWithin = (all: readonly number[], isRelaxed: boolean): boolean =>
    all.every((variable) => (odd.get(variable) ?? 0) <= oddCheckLimit(degrees[variable], isRelaxed));
  const checks = [...members.values()];
  return {
    a: variables.length,
    b,
    weight: variables.reduce((total, variable) => total + copies[variable], 0),
    checks,
    punctured: [...variables.keys()].filter((place) => copies[variables[place]] === 0),
    isConnected: componentCount(variables.length, checks) === 1,
    isElementary: checks.every(({ length }) => length <= 2),
    isLeafless: variables.every((variable) => degrees[variable] - (odd.get(variable) ?? 0) >= 2),
    isAbsorbing: areWithin(variables, false),
    // A variable without an odd check is within any limit, so only those in `odd` need the test.
    isFullyAbsorbing: areWithin([...odd.keys()], false),
    isNearlyFullyAbsorbing: areWithin([...odd.keys()], true),
  };
}

export interface ListedOrbit extends Orbit {
  b: number;
  shape: string;
}

/** The sets whose induced subgraphs have one name; see `shapeName`. */
export interface Shape extends Subgraph {
  name: string;
  a: number;
  b: number;
  isAbsorbing: boolean;
  /** Sets, and their orbits. */
  count: number;
  orbits: number;
  /** The set that `checks` and `punctured` describe. */
  example: number[];
}

export interface SetTally {
  /** By class, such as "8,2": the sets of each kind that the search tells apart. */
  counts: Record<string, number[]>;
  shapes: Record<string, Shape>;
  orbits: ListedOrbit[];
}

export function emptyTally(): SetTally {
  return { counts: {}, shapes: {}, orbits: [] };
}

function addCounts(tally: SetTally, key: string, amounts: readonly number[]): void {
  tally.counts[key] = amounts.map((amount, kind) => amount + (tally.counts[key]?.[kind] ?? 0));
}

function addShape({ shapes }: SetTally, shape: Shape): void {
  const known = shapes[shape.name];
  // The least example is kept, so that it does not depend on the order of the search.
  const shown = known && compareLists(known.example, shape.example) < 0 ? known : shape;
  shapes[shape.name] = {
    ...shown,
    count: shape.count + (known?.count ?? 0),
    orbits: shape.orbits + (known?.orbits ?? 0),
  };
}

export function countOrbit(tally: SetTally, key: string, orbit: Orbit, kinds: readonly boolean[]): void {
  const amounts = kinds.map((holds) => (holds ? orbit.size : 0));
  addCounts(tally, key, amounts);
}

/** Adds the orbit to the list, and its sets to the count of their shape. */
export function listOrbit(tally: SetTally, orbit: Orbit, facts: SetFacts): void {
  const { a, b, isAbsorbing, checks, punctured } = facts;
  const name = shapeName(a, facts);
  const occurrences = { count: orbit.size, orbits: 1, example: orbit.variables };
  addShape(tally, { name, a, b, isAbsorbing, checks, punctured, ...occurrences });
  tally.orbits.push({ ...orbit, b, shape: name });
}

/** The fewest odd checks first, then the smallest. */
export function compareOrbits(left: ListedOrbit, right: ListedOrbit): number {
  return (
    left.b - right.b ||
    left.variables.length - right.variables.length ||
    compareLists(left.variables, right.variables)
  );
}

/** Counts and shapes cover every set. Only the list of orbits is cut, to the first by `compareOrbits`. */
export function mergeTallies(parts: readonly SetTally[], mostOrbits: number): SetTally {
  const merged = emptyTally();
  for (const { counts, shapes } of parts) {
    for (const [key, amounts] of Object.entries(counts)) addCounts(merged, key, amounts);
    for (const shape of Object.values(shapes)) addShape(merged, shape);
  }
  const listed = parts.flatMap(({ orbits }) => orbits);
  listed.sort(compareOrbits);
  return { ...merged, orbits: listed.slice(0, mostOrbits) };
}
