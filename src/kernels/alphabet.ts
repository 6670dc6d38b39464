export type Limits = readonly [lowest: number, highest: number];

/** The magnitudes that a quantized message can have, as integers. */
export interface Alphabet {
  /** The LLR that the integer 1 stands for. */
  unit: number;
  /** The uniform magnitudes are multiples of 2^stepBits, up to `uniformTop`. */
  stepBits: number;
  uniformTop: number;
  /** Quasi-uniform magnitudes above those. A value rounds down to one of them. */
  exponential: number[];
  /** Two's complement: negative messages reach one step further than `uniformTop`. */
  isAsymmetric: boolean;
}

/** What a decoder takes from the channel: floats, levels of an alphabet, or signs without or with 0. */
export type DecoderInput = 'float' | Alphabet | 'hard' | 'erasure';

/** Stands for an infinite LLR in floating point. */
export const CERTAIN_LLR = 1e6;
