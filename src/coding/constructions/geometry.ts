/**
 * The points and lines of PG(m, q), of AG(m, q), and of EG(m, q), which is AG without the origin and its lines.
 * Vectors are elements of an extension field. Multiplying by its primitive element permutes the lines of PG and EG,
 * which gives the circulants.
 */
import { ascending, range } from '../../support/lists.js';
import { Field, LARGEST_FIELD } from '../algebra/field.js';
import { requireAtMost } from '../limits.js';
import { checkCodeSize } from '../structure/code.js';
import { requirePrimePower } from './conditions.js';
import type { Design } from './design.js';

export type GeometryKind = 'projective' | 'affine' | 'euclidean';

export interface Geometry extends Design {
  field: Field;
  /** GF(q), inside the field. */
  scalars: number[];
  /** The point with these affine coordinates. Undefined for the origin of EG. */
  pointAt(coordinates: number[]): number | undefined;
}

/** GF(q) inside the field: 0, and the powers of the primitive element at multiples of (size - 1) / (q - 1). */
function subfield(field: Field, q: number): number[] {
  return [0, ...range(0, q - 1).map((index) => field.power((index * (field.size - 1)) / (q - 1)))];
}

/** Parallel class by parallel class. */
export function affineLines(field: Field, q: number, classes: number): number[][] {
  const scalars = subfield(field, q);
  return range(0, classes).flatMap((direction) => {
    const isCovered = new Uint8Array(field.size);
    return field.elements.flatMap((start) => {
      if (isCovered[start]) return [];
      const line = scalars.map((scalar) => field.add(start, field.multiply(scalar, field.power(direction))));
      for (const point of line) isCovered[point] = 1;
      return [line];
    });
  });
}

/**
 * Orders points and lines along the longest rotation under which no line comes back early.
 *
 * @param throughZero The lines on point 0, with the points as exponents.
 */
function inCirculants(
  points: number,
  throughZero: number[][],
): { blocks: number[][]; placeOf(exponent: number): number } {
  const rotated = (line: number[], by: number): number[] =>
    ascending(line.map((point) => (point + points - by) % points));
  const isFree = (step: number): boolean =>
    throughZero.every((line) =>
      line.every((point) => point === 0 || point % step !== 0 || rotated(line, point).join() !== line.join()),
    );
  const step = range(1, points + 1).find((each) => points % each === 0 && isFree(each)) as number;
  const size = points / step;
  const placeOf = (exponent: number): number => (exponent % step) * size + Math.floor(exponent / step);
  const seen = new Set<string>();
  const blocks = throughZero.flatMap((first) =>
    range(0, step).flatMap((start) => {
      const line = first.map((point) => (point + start) % points);
      // The least of its rotations that start in the first `step` points stands for the line's orbit.
      const name = line.map((point) => rotated(line, point - (point % step)).join()).sort()[0];
      if (seen.has(name)) return [];
      seen.add(name);
      return range(0, size).map((rotation) =>
        line.map((point) => placeOf((point + rotation * step) % points)),
      );
    }),
  );
  return { blocks, placeOf };
}

/** The lines through the vector 1, each once, from a function that gives the one through a second point. */
function pencil(points: number, lineTo: (exponent: number) => number[] | undefined): number[][] {
  const isMet = new Uint8Array(points);
  return range(1, points).flatMap((exponent) => {
    const line = isMet[exponent] ? undefined : lineTo(exponent);
    for (const point of line ?? []) isMet[point] = 1;
    return line ? [ascending(line)] : [];
  });
}

export function geometryOf(kind: GeometryKind, q: number, dimension: number): Geometry {
  requirePrimePower(q);
  const affinePoints = range(0, dimension).reduce((product) => product * q, 1);
  const [directions, vectors] = [
    (affinePoints - 1) / (q - 1),
    affinePoints * (kind === 'projective' ? q : 1),
  ];
  requireAtMost(vectors, LARGEST_FIELD, 'vectors in this geometry', 'q');
  checkCodeSize((affinePoints * directions) / q, affinePoints * directions, 'q');
  const field = new Field(vectors);
  const scalars = subfield(field, q);
  const vectorAt = (coordinates: number[]): number =>
    coordinates.reduce(
      (total, scalar, axis) => field.add(total, field.multiply(scalar, field.power(axis))),
      kind === 'projective' ? field.power(dimension) : 0,
    );
  if (kind === 'affine')
    return { field, scalars, points: vectors, blocks: affineLines(field, q, directions), pointAt: vectorAt };

  const points = kind === 'projective' ? (vectors - 1) / (q - 1) : vectors - 1;
  // With v the second point: in PG the point 1 and every v + c, in EG every v + c (1 - v), for c in GF(q). A line
  // of EG that meets the origin is left out.
  const lineTo = (exponent: number): number[] | undefined => {
    const other = field.power(exponent);
    const along = kind === 'projective' ? 1 : field.subtract(1, other);
    const line = scalars.map((scalar) => field.add(other, field.multiply(scalar, along)));
    if (line.includes(0)) return undefined;
    return [...(kind === 'projective' ? [0] : []), ...line.map((vector) => field.log(vector) % points)];
  };
  const { blocks, placeOf } = inCirculants(points, pencil(points, lineTo));
  const pointAt = (coordinates: number[]): number | undefined => {
    const vector = vectorAt(coordinates);
    return vector === 0 ? undefined : placeOf(field.log(vector) % points);
  };
  return { field, scalars, points, blocks, pointAt };
}
