/**
 * Sets of variables under the cyclic symmetry of a quasi-cyclic code. Rotating all block columns by one place maps
 * the Tanner graph onto itself, so the rotations of a set, its orbit, have the same class and shape. Searches keep
 * one representative of each orbit and count it by the orbit's size.
 */
import { ascending } from '../../support/lists.js';
import { modulo } from '../../support/numbers.js';

export interface Orbit {
  /** One set of the orbit, rising. */
  variables: number[];
  /** How many sets it has: the circulant size, or a divisor of it. */
  size: number;
}

function rotated(variables: readonly number[], by: number, circulantSize: number): number[] {
  return variables.map(
    (variable) => variable - (variable % circulantSize) + modulo(variable + by, circulantSize),
  );
}

/** Lexicographic order, for lists of numbers that are not negative. */
export function compareLists(left: readonly number[], right: readonly number[]): number {
  const place = left.findIndex((value, index) => value !== right[index]);
  return place < 0 ? left.length - right.length : left[place] - (right[place] ?? -1);
}

/**
 * The representative is the least of the rotations that hold the first variable of `block`, which the set must
 * meet. Those that give the same set are as many as its stabilizer has, so size = circulantSize / their number.
 */
export function orbitOf(
  variables: readonly number[],
  circulantSize: number,
  block: number = Math.floor(Math.min(...variables) / circulantSize),
): Orbit {
  const rotations = variables
    .filter((variable) => Math.floor(variable / circulantSize) === block)
    .map((variable) => ascending(rotated(variables, -variable, circulantSize)))
    .sort(compareLists);
  return {
    variables: rotations[0],
    size: circulantSize / rotations.filter((rotation) => compareLists(rotation, rotations[0]) === 0).length,
  };
}

/** The orbit, if the set is its representative. A search that meets every rotation then counts it once. */
export function orbitNamedBy(
  variables: readonly number[],
  circulantSize: number,
  block?: number,
): Orbit | undefined {
  const orbit = orbitOf(variables, circulantSize, block);
  return variables.every((variable) => orbit.variables.includes(variable)) ? orbit : undefined;
}

export function setsOfOrbit({ variables, size }: Orbit, circulantSize: number): number[][] {
  return Array.from({ length: size }, (_, by) => rotated(variables, by, circulantSize));
}
