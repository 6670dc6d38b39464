/**
 * Codes of finite geometries. The distances are those of figures 5.1 and 5.3 in Gruner's thesis, but for odd q in
 * the projective plane, whose only word is all ones. The absorbing sets are those of chapter 4 in Beemer, "Design
 * and Analysis of Graph-based Codes Using Algebraic Lifts and Decoding Networks" (2018).
 *
 * Distances come from formulas, and are exact where the two bounds meet. With column weight r and no 4-cycles, a
 * member of an absorbing set has more than r / 2 even checks, each shared with a different member. So a >= floor(r
 * / 2) + 2, and a set of that size has b = a floor((r - 1) / 2). A search of bounded length looks for one.
 */
import { range } from '../../support/lists.js';
import { type SetGraph, setGraph } from '../sets/set-graph.js';
import { factsOf } from '../sets/tally.js';
import { findCirculants } from '../structure/circulants.js';
import type { Code } from '../structure/code.js';
import { listAt } from '../structure/tanner.js';
import { codeOfDesign } from './design.js';
import { type Geometry, type GeometryKind, geometryOf } from './geometry.js';

export interface GeometryOptions {
  q: number;
  /** Default 2. */
  dimension?: number;
  /** 1 has the points as columns, and 2 the lines. Default 1. */
  type?: 1 | 2;
}

/** `max` is left out where none is known. */
interface Bounds {
  min: number;
  max?: number;
}

export interface GeometryCode {
  code: Code;
  minDistance: Bounds;
  stoppingDistance: Bounds;
  /** No absorbing set has fewer variables, nor with that many, fewer odd checks. `columns` are such a set, if one was found. */
  smallestAbsorbingSet: { a: number; b: number; columns?: number[]; isFullyAbsorbing?: boolean };
}

const exactly = (value: number): Bounds => ({ min: value, max: value });

function oddStoppingDistance(kind: GeometryKind, q: number, prime: number): Bounds {
  const max = Math.min(q > 5 ? 2 * q - 2 : 2 * q, 2 * q + 1 - (q - prime) / (prime - 1));
  if (kind === 'affine') return { min: q + 2, max: max - 1 };
  return { min: Math.max(q + (prime === 3 ? 3 : 5), Math.ceil(q + 2 + Math.sqrt(2 * q) / 4)), max };
}

function distancesOf(
  kind: GeometryKind,
  options: Required<GeometryOptions>,
  { field, points }: Geometry,
  weight: number,
): [words: Bounds, stopping: Bounds] {
  const { q, dimension, type } = options;
  const least = { min: weight + 1 };
  if (kind === 'euclidean') return [least, least];
  if (q % 2 === 0) {
    const distance = type === 2 ? least.min : range(2, dimension).reduce((product) => product * q, q + 2);
    return [exactly(distance), { ...least, max: distance }];
  }
  const isSelfDual = kind === 'projective' && dimension === 2;
  const stopping = type === 2 || isSelfDual ? oddStoppingDistance(kind, q, field.characteristic) : least;
  return [
    exactly(type === 2 && !isSelfDual ? 2 * weight : kind === 'projective' ? points : Infinity),
    stopping,
  ];
}

/** Columns of which no three share a check: the points of a parabola or an elliptic paraboloid, or the lines y = s x + s^2. */
function arcOf(
  { field, scalars, pointAt }: Geometry,
  { dimension, type }: Required<GeometryOptions>,
  graph: SetGraph,
): number[] {
  const square = (x: number): number => field.multiply(x, x);
  if (type === 2) {
    return scalars.flatMap((slope) => {
      const [first, second] = [0, 1].map((x) =>
        pointAt([x, field.add(field.multiply(x, slope), square(slope))]),
      );
      if (first === undefined || second === undefined) return [];
      const others = listAt(graph.variablesOfCheck, second);
      return [...listAt(graph.variablesOfCheck, first)].filter((line) => others.includes(line));
    });
  }
  if (dimension === 2) return scalars.flatMap((x) => pointAt([x, square(x)]) ?? []);
  const form = (x: number, y: number, factor: number): number =>
    field.add(field.multiply(x, field.add(x, y)), field.multiply(factor, square(y)));
  const rootless = scalars.find((factor) => scalars.every((x) => form(x, 1, factor) !== 0)) ?? 0;
  return scalars.flatMap((x) => scalars.flatMap((y) => pointAt([x, y, form(x, y, rootless)]) ?? []));
}

const MOST_TESTS = 2e6;

/** `size` columns of which each two share a check, and no three. The arc is tried first. */
function findWitness(graph: SetGraph, arc: number[], size: number): number[] | undefined {
  const candidates = [...new Set([...arc, ...range(0, graph.variables)])];
  const members = new Int32Array(graph.checks);
  const chosen: number[] = [];
  let tests = 0;
  const extend = (from: number): boolean => {
    for (let at = from; chosen.length < size && at < candidates.length && tests < MOST_TESTS; at++) {
      tests++;
      // It must meet every chosen column, each in a check that holds no other.
      const checks = listAt(graph.checksOfVariable, candidates[at]);
      if (checks.filter((check) => members[check] === 1).length < chosen.length) continue;
      for (const check of checks) members[check]++;
      chosen.push(candidates[at]);
      if (extend(at + 1)) return true;
      chosen.pop();
      for (const check of checks) members[check]--;
    }
    return chosen.length === size;
  };
  return extend(0) ? chosen.sort((left, right) => left - right) : undefined;
}

export function geometryCode(
  kind: GeometryKind,
  { q, dimension = 2, type = 1 }: GeometryOptions,
): GeometryCode {
  const [geometry, options] = [geometryOf(kind, q, dimension), { q, dimension, type }];
  const code = type === 1 ? findCirculants(geometry.points, geometry.blocks) : codeOfDesign(geometry);
  const graph = setGraph(code);
  const weight = graph.degrees[0];
  const [minDistance, stoppingDistance] = distancesOf(kind, options, geometry, weight);
  const a = Math.floor(weight / 2) + 2;
  const columns = findWitness(graph, arcOf(geometry, options, graph), a);
  const witness = columns && { columns, isFullyAbsorbing: factsOf(graph, columns).isFullyAbsorbing };
  return {
    code,
    minDistance,
    stoppingDistance,
    smallestAbsorbingSet: { a, b: a * Math.floor((weight - 1) / 2), ...witness },
  };
}
