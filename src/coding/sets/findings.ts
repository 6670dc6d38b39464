/** What a search for sets has found, in a form that adds up over tasks. */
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

/** The most odd checks that a variable of a fully absorbing set's code may have. */
export function oddCheckLimit(degree: number, isRelaxed: boolean): number {
  return isRelaxed && degree === 2 ? 1 : Math.max(0, (degree - 1) >> 1);
}

export function factsOf(graph: SetGraph, variables: readonly number[]): SetFacts {
  const { degrees, copies } = graph;
  const { starts, items } = graph.variablesOfCheck;
  const members = membersOfChecks(graph, variables);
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
    isFullyAbsorbing: areWithin([...odd.keys()], false),
    isNearlyFullyAbsorbing: areWithin([...odd.keys()], true),
  };
}

export interface ListedOrbit extends Orbit {
  b: number;
  shape: string;
}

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

export interface Findings {
  /** By class, such as "8,2": the sets of each kind that the search tells apart. */
  counts: Record<string, number[]>;
  shapes: Record<string, Shape>;
  orbits: ListedOrbit[];
}

export function noFindings(): Findings {
  return { counts: {}, shapes: {}, orbits: [] };
}

function addCounts(findings: Findings, key: string, amounts: readonly number[]): void {
  findings.counts[key] = amounts.map((amount, kind) => amount + (findings.counts[key]?.[kind] ?? 0));
}

function addShape({ shapes }: Findings, shape: Shape): void {
  const known = shapes[shape.name];
  // The least example is kept, so that it does not depend on the order of the search.
  const shown = known && compareLists(known.example, shape.example) < 0 ? known : shape;
  shapes[shape.name] = {
    ...shown,
    count: shape.count + (known?.count ?? 0),
    orbits: shape.orbits + (known?.orbits ?? 0),
  };
}

export function countOrbit(findings: Findings, key: string, orbit: Orbit, kinds: readonly boolean[]): void {
  addCounts(
    findings,
    key,
    kinds.map((holds) => (holds ? orbit.size : 0)),
  );
}

export function listOrbit(findings: Findings, orbit: Orbit, facts: SetFacts): void {
  const { a, b, isAbsorbing, checks, punctured } = facts;
  const name = shapeName(a, facts);
  addShape(findings, {
    name,
    a,
    b,
    isAbsorbing,
    checks,
    punctured,
    count: orbit.size,
    orbits: 1,
    example: orbit.variables,
  });
  findings.orbits.push({ ...orbit, b, shape: name });
}

/** The fewest odd checks first, then the smallest. */
export function compareOrbits(left: ListedOrbit, right: ListedOrbit): number {
  return (
    left.b - right.b ||
    left.variables.length - right.variables.length ||
    compareLists(left.variables, right.variables)
  );
}

export function mergeFindings(parts: readonly Findings[], mostOrbits: number): Findings {
  const merged = noFindings();
  for (const { counts, shapes } of parts) {
    for (const [key, amounts] of Object.entries(counts)) addCounts(merged, key, amounts);
    for (const shape of Object.values(shapes)) addShape(merged, shape);
  }
  return {
    ...merged,
    orbits: parts
      .flatMap(({ orbits }) => orbits)
      .sort(compareOrbits)
      .slice(0, mostOrbits),
  };
}
