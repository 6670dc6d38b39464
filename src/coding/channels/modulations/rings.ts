/** Constellations whose points lie on rings, as those of DVB-S2 do (ETSI EN 302 307-1, clause 5.4). */
import { sum } from '../../../support/lists.js';
import { roundTo } from '../../../support/numbers.js';
import type { Constellation } from './constellation.js';

/** The innermost ring is 0. */
export type RingPoint = [ring: number, degrees: number];

/**
 * @param points By label.
 * @param ratios The radius of each further ring over that of the innermost.
 */
export function onRings<Name extends string>(
  name: Name,
  points: readonly RingPoint[],
  ratios: readonly number[] = [],
): Constellation<Name> {
  const radii = points.map(([ring]) => [1, ...ratios][ring]);
  const scale = Math.sqrt(points.length / sum(radii.map((radius) => radius * radius)));
  // The rounding removes the last bits of sine and cosine, which differ between Node versions.
  const coordinates = (project: (radians: number) => number): number[] =>
    points.map(
      ([, degrees], label) => scale * radii[label] * roundTo(project((degrees * Math.PI) / 180), 13),
    );
  return {
    name,
    bitsPerSymbol: Math.round(Math.log2(points.length)),
    axes: 1,
    amplitudes: coordinates(Math.cos),
    quadratures: coordinates(Math.sin),
  };
}

/** @param standard The ring ratios for each code rate. Any other rate takes those of the nearest. */
export function apsk<Name extends string>(
  name: Name,
  points: readonly RingPoint[],
  standard: readonly { rate: number; ratios: number[] }[],
): Constellation<Name> {
  const ratiosAt = (rate: number): number[] => {
    const distances = standard.map((entry) => Math.abs(entry.rate - rate));
    return [...standard[distances.indexOf(Math.min(...distances))].ratios];
  };
  return {
    ...onRings(name, points, standard[0].ratios),
    rings: { ratiosAt, withRatios: (ratios) => onRings(name, points, ratios) },
  };
}
