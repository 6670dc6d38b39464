/**
 * What a modulation is: one or two independent axes with the same amplitudes. Each is one file in this folder, and one
 * line in `index.ts`. Even bits of a symbol set the in-phase amplitude and odd bits the quadrature one, most
 * significant first, as in 3GPP TS 38.211, clause 5.1.
 */
import { range } from '../../../support/lists.js';

export interface Constellation<Name extends string = string> {
  name: Name;
  bitsPerSymbol: number;
  axes: 1 | 2;
  /** Of each label of one axis. A symbol's mean energy is 1. */
  amplitudes: number[];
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
