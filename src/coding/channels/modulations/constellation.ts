/**
 * What a modulation is. Each is one file in this folder, and one line in `index.ts`.
 *
 * Most have one or two independent axes with the same amplitudes. Even bits of a symbol then set the in-phase amplitude
 * and odd bits the quadrature one, most significant first, as in 3GPP TS 38.211, clause 5.1. The others have
 * `quadratures`.
 */
import { range } from '../../../support/lists.js';

export interface Constellation<Name extends string = string> {
  name: Name;
  bitsPerSymbol: number;
  axes: 1 | 2;
  /** Of each label of one axis. A symbol's mean energy is 1. */
  amplitudes: number[];
  /**
   * Set if the points do not split into axes. `axes` is then 1, a label is all bits of a symbol with the first as the
   * most significant, and its point is (`amplitudes[label]`, `quadratures[label]`). A symbol takes two normal numbers,
   * in-phase and then quadrature, after those of its fading.
   */
  quadratures?: number[];
  /** Set if the radii of the rings can be chosen. A ratio is a ring's radius over that of the innermost. */
  rings?: {
    /** The standard's, for a code rate. */
    ratiosAt(rate: number): number[];
    withRatios(ratios: readonly number[]): Constellation;
  };
}

/** Gray-mapped and evenly spaced. Each further bit of a label folds the axis about the last level. */
export function grayMapped<Name extends string>(
  name: Name,
  axes: 1 | 2,
  bitsPerAxis: number,
): Constellation<Name> {
  const levels = 1 << bitsPerAxis;
  const scale = Math.sqrt(3 / (axes * (levels * levels - 1)));
  const amplitudes = range(0, levels).map((label) => {
    let amplitude = 0;
    for (let bit = 0; bit < bitsPerAxis; bit++) {
      const sign = 1 - 2 * ((label >> bit) & 1);
      amplitude = sign * ((1 << bit) - amplitude);
    }
    return amplitude * scale;
  });
  return { name, bitsPerSymbol: axes * bitsPerAxis, axes, amplitudes };
}
