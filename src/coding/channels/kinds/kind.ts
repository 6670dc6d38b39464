/**
 * What a channel is. Each is one file in this folder, and one line in `index.ts`. Other code asks the entry, and never
 * its name. A channel with `outcomes` is discrete. Any other sends modulated symbols through Gaussian noise.
 */

/** What the points of a sweep measure. */
export interface Axis {
  /** Points are Eb/N0 in dB if set, and else a probability. */
  isSnr: boolean;
  title: string;
  range: [lowest: number, highest: number];
}

export const snrAxis: Axis = { isSnr: true, title: 'Eb/N0 (dB)', range: [-50, 80] };

/** One output of a symmetric channel when 0 is sent. Its LLR is `sign` times `magnitude`. */
export interface Outcome {
  sign: -1 | 0 | 1;
  magnitude: number;
  probability: number;
}

/** A gain for each symbol, of mean power 1, that the receiver knows. */
export interface Fading {
  /** How many standard normal numbers a gain takes. */
  normals: number;
  gain(normals: Float32Array, first: number): number;
  /** The gain's distribution, for a quadrature. */
  states(): { weight: number; gain: number }[];
}

export interface ChannelKind<Name extends string = string> {
  name: Name;
  axis: Axis;
  /** The most wrong first. There are equally many at every point. */
  outcomes?(point: number, rate: number): Outcome[];
  /** Set if a bit is either erased or certain. */
  erases?: boolean;
  fading?: Fading;
}
