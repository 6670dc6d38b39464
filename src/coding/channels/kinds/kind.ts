/**
 * What a channel is. Each is one file in this folder, and one line in `index.ts`. Other code asks the entry, and never
 * its name. A channel with `outcomes` is discrete. Any other sends modulated symbols through Gaussian noise.
 */
import type { VectorFading } from '../../../kernels/index.js';

/** What the points of a sweep measure. */
export interface Axis {
  /** Points are Eb/N0 in dB if set, and else a probability. */
  isSnr: boolean;
  title: string;
  range: [lowest: number, highest: number];
}

export const snrAxis: Axis = { isSnr: true, title: 'Eb/N0 (dB)', range: [-50, 80] };

/** One output of a discrete channel. Its LLR is `sign` times `magnitude`. */
export interface Outcome {
  sign: -1 | 0 | 1;
  magnitude: number;
  /** When 0 is sent. */
  probability: number;
  /** When 1 is sent, on an asymmetric channel. On any other, that is the probability of the opposite LLR. */
  probabilityOfOne?: number;
}

/** Two rows: the probability, or the count, of each level when 0 is stored and when 1 is. */
export type TransitionTable = number[][];

/** Any of the first three makes the channel a flash cell. */
export interface FlashOptions {
  /** How many thresholds the cell is read at. */
  reads?: number;
  /** Rising, for a cell that holds +1 for a 0 and -1 for a 1. Default: those of the most mutual information. */
  thresholds?: number[];
  /** Measured on a device. Each table is one point, which is named by its raw bit error rate. */
  transitions?: TransitionTable | TransitionTable[];
  /** Whether each codeword is added to a random sequence before it is stored. That makes any cell symmetric. */
  scrambled?: boolean;
}

/** What results say of a point of a flash channel, beside its SNR. */
export interface ReadDetails {
  /** The error rate of one read halfway between the two stored voltages. */
  rawBer?: number;
  thresholds?: number[];
}

/** A gain for each symbol, of mean power 1, that the receiver knows. */
export interface Fading extends VectorFading {
  /** The plain twin of `emitGain`. */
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
  /** Set if 0 and 1 fare differently. Every outcome then has `probabilityOfOne`. */
  isAsymmetric?: boolean;
  /** Set if the channel exists at these points only. */
  points?: number[];
  details?(point: number, rate: number): ReadDetails;
  fading?: Fading;
  /** The discrete channel that reading this one at thresholds gives, if the options ask for that. */
  withReads?(options: FlashOptions): ChannelKind | undefined;
}
