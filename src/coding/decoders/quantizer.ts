/**
 * Quantizers. The uniform and quasi-uniform ones follow Zhang and Siegel, "Quantized Iterative Message Passing
 * Decoders with Low Error Floor for LDPC Codes" (2014), by their equations (12) and (13) where the tables
 * differ. The two's-complement one follows Hatami, Mitchell, Costello and Fuja, "Performance Bounds and
 * Estimates for Quantized LDPC Decoders" (2020).
 */
import type { Alphabet, Limits } from '../../kernels/index.js';
import { InputError } from '../../support/errors.js';
import { range } from '../../support/lists.js';

export type { Alphabet };

interface Widths {
  /** Default: as wide as a message. */
  channelBits?: number;
  /** Default: two bits wider than the wider of message and channel. Flooding defaults to exact sums. */
  posteriorBits?: number;
}

export type Quantizer =
  /** Levels -N to N times `step`, with N = 2^(bits - 1) - 1. */
  | ({ kind: 'uniform'; bits: number; step: number } & Widths)
  /** Qm.f: steps of 2^-f from -2^m up to 2^m - 2^-f. The sign bit comes on top of m and f. */
  | ({ kind: 'twos-complement'; integerBits: number; fractionBits: number } & Widths)
  /** `uniformLevels` magnitudes from 0 up, by default half of all; each further one is `growth` times the last. */
  | {
      kind: 'quasi-uniform';
      bits: number;
      step: number;
      growth: number;
      uniformLevels?: number;
      /** Where a large level goes after an offset or a factor. Default `nearest`. */
      requantize?: 'nearest' | 'down';
    };

/** A quasi-uniform decoder holds its levels as integers, in steps divided by at most 2 to this power. */
const FINEST_STEP_BITS = 12;

export function messageBits(quantizer: Quantizer): number {
  return quantizer.kind === 'twos-complement'
    ? 1 + quantizer.integerBits + quantizer.fractionBits
    : quantizer.bits;
}

export function stepOf(quantizer: Quantizer): number {
  return quantizer.kind === 'twos-complement' ? 1 / (1 << quantizer.fractionBits) : quantizer.step;
}

export function limitsOfWidth(bits: number, isAsymmetric: boolean): Limits {
  const top = (1 << (bits - 1)) - 1;
  return [isAsymmetric ? ~top : -top, top];
}

/** @param largest The greatest integer that a level may be. The finest unit that allows it is used. */
export function alphabetOf(
  quantizer: Quantizer,
  bits: number = messageBits(quantizer),
  largest: number = 1 << 30,
): Alphabet {
  const magnitudes = 1 << (bits - 1);
  const step = stepOf(quantizer);
  if (quantizer.kind !== 'quasi-uniform') {
    const isAsymmetric = quantizer.kind === 'twos-complement';
    return { unit: step, stepBits: 0, uniformTop: magnitudes - 1, exponential: [], isAsymmetric };
  }
  const { growth, uniformLevels = magnitudes / 2 } = quantizer;
  if (uniformLevels < 2 || uniformLevels >= magnitudes) {
    throw new InputError(
      `${bits} bits give ${magnitudes} magnitudes, so 2 to ${magnitudes - 1} can be uniform, not ${uniformLevels}`,
      'decoder.quantizer.uniformLevels',
    );
  }
  // In steps, the levels above the N uniform ones are (N - 1) growth^i, for i = 1, 2 and so on.
  let level = uniformLevels - 1;
  const levels = range(uniformLevels, magnitudes).map(() => {
    level *= growth;
    return level;
  });
  const fitting = range(0, FINEST_STEP_BITS + 1).filter((shift) => level * (1 << shift) <= largest);
  const stepBits =
    fitting.find((shift) => levels.every((steps) => Number.isInteger(steps * (1 << shift)))) ??
    fitting.at(-1);
  if (stepBits === undefined) {
    throw new InputError(
      `the top level is ${level.toPrecision(3)} steps, and this code's sums allow ${largest}; ` +
        'lower growth or bits, or raise uniformLevels',
      'decoder.quantizer.growth',
    );
  }
  const exponential = levels.map((steps) => Math.round(steps * (1 << stepBits)));
  const uniformTop = (uniformLevels - 1) << stepBits;
  if (exponential.some((value, index) => value <= (exponential[index - 1] ?? uniformTop))) {
    throw new InputError(`with a growth of ${growth} two levels coincide`, 'decoder.quantizer.growth');
  }
  return { unit: step / (1 << stepBits), stepBits, uniformTop, exponential, isAsymmetric: false };
}

export function limitsOf({ uniformTop, exponential, isAsymmetric }: Alphabet): Limits {
  const top = exponential.at(-1) ?? uniformTop;
  return [isAsymmetric ? ~top : -top, top];
}

/** Rounds a value in the alphabet's units: to the nearest uniform level, halves away from 0, or down to a higher one. */
export function quantizeUnits(value: number, alphabet: Alphabet): number {
  const { stepBits, uniformTop, exponential } = alphabet;
  const magnitude = Math.abs(value);
  const step = 1 << stepBits;
  let level = Math.min(
    Math.floor(magnitude / step + 0.5) * step,
    uniformTop + Number(alphabet.isAsymmetric && value < 0),
  );
  for (let index = 0; index < exponential.length && magnitude >= exponential[index]; index++)
    level = exponential[index];
  return value < 0 ? 0 - level : level;
}

/** Rounds a magnitude to the nearest level, large ones too, halves up. */
export function nearestLevel(magnitude: number, alphabet: Alphabet): number {
  const below = quantizeUnits(magnitude, alphabet);
  const above = alphabet.exponential.find((level) => level > magnitude) ?? Infinity;
  return magnitude > alphabet.uniformTop && above - magnitude <= magnitude - below ? above : below;
}

/** The level, as an LLR, that a message of this LLR gets. */
export function quantize(llr: number, quantizer: Quantizer): number {
  const alphabet = alphabetOf(quantizer);
  return quantizeUnits(llr / alphabet.unit, alphabet) * alphabet.unit;
}

/** Every level, rising. */
export function levelsOf(alphabet: Alphabet): number[] {
  const magnitudes = magnitudeCells(alphabet).map(({ level }) => level);
  const negative = magnitudes.slice(1).map((magnitude) => -magnitude);
  return [...negative.reverse(), ...magnitudes.filter((magnitude) => magnitude <= limitsOf(alphabet)[1])];
}

/** Each magnitude, with the least magnitude that rounds to it; both in units. */
export function magnitudeCells(alphabet: Alphabet): { level: number; from: number }[] {
  const step = 1 << alphabet.stepBits;
  const uniform = range(0, alphabet.uniformTop / step + 1 + Number(alphabet.isAsymmetric));
  return [
    ...uniform.map((index) => ({ level: index * step, from: Math.max(0, index - 0.5) * step })),
    ...alphabet.exponential.map((level) => ({ level, from: level })),
  ];
}
