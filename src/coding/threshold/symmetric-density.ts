/**
 * The density of an exact LLR, for density evolution. A symmetric channel is a mixture of binary symmetric channels
 * (Richardson and Urbanke, "Modern Coding Theory", 2008), so the density is held as the probability of each magnitude
 * on a grid. A magnitude between two of the grid is split between them so that its entropy stays the same. What
 * remains is an error of the second order in the spacing, which is a few thousandths of a dB in a threshold.
 */
import { range, sum } from '../../support/lists.js';
import { softplus } from '../statistics.js';

/** The probability of each of `MAGNITUDES`. */
export type Density = number[];

/** Close together where small LLRs matter, and up to 20, whose error rate is 2e-9. */
const MAGNITUDES = [...range(0, 27).map((index) => 1.2 * Math.expm1(0.11 * index)), Infinity];
const SIZE = MAGNITUDES.length;

function errorRateOf(magnitude: number): number {
  return 1 / (1 + Math.exp(magnitude));
}

/** In bits, of a binary symmetric channel with this LLR. */
function entropyOf(magnitude: number): number {
  if (magnitude === Infinity) return 0;
  return (softplus(-magnitude) + magnitude * errorRateOf(magnitude)) / Math.LN2;
}

const ENTROPIES = MAGNITUDES.map(entropyOf);

/** A probability that is split between the magnitudes `index` and `index` + 1. */
interface Split {
  index: number;
  lower: number;
  upper: number;
}

function splitOf(magnitude: number, probability: number): Split {
  const above = MAGNITUDES.findIndex((each) => each > magnitude);
  const index = (above < 0 ? SIZE - 1 : above) - 1;
  const share = (ENTROPIES[index] - entropyOf(magnitude)) / (ENTROPIES[index] - ENTROPIES[index + 1]);
  return { index, lower: probability * (1 - share), upper: probability * share };
}

/** A copy of an array of doubles stays one, which a new array of zeros would have to become. */
function emptyDensity(): Density {
  return ENTROPIES.slice().fill(0);
}

export function densityOf(llrs: Iterable<{ llr: number; probability: number }>): Density {
  const density = emptyDensity();
  for (const { llr, probability } of llrs) {
    const { index, lower, upper } = splitOf(Math.abs(llr), probability);
    density[index] += lower;
    density[index + 1] += upper;
  }
  return density;
}

export const ERASED: Density = densityOf([{ llr: 0, probability: 1 }]);
export const CERTAIN: Density = densityOf([{ llr: Infinity, probability: 1 }]);

export function densityEquivocation(density: Density): number {
  return sum(density.map((probability, index) => probability * ENTROPIES[index]));
}

/** Rounding errors in the total would grow with every iteration. */
export function normalizedDensity(density: Density): Density {
  const total = sum(density);
  return density.map((probability) => probability / total);
}

/** Combines two independent messages. */
export type Convolution = (left: Density, right: Density) => Density;

/** @param outputsOf What two magnitudes give, whichever comes first. Every pair gives equally many outputs. */
function convolution(outputsOf: (smaller: number, larger: number) => Split[]): Convolution {
  const splits = MAGNITUDES.flatMap((larger, index) =>
    MAGNITUDES.slice(0, index + 1).flatMap((smaller) => outputsOf(smaller, larger)),
  );
  const perPair = outputsOf(0, 0).length;
  const indices = Int32Array.from(splits, ({ index }) => index);
  const lowers = Float64Array.from(splits, ({ lower }) => lower);
  const uppers = Float64Array.from(splits, ({ upper }) => upper);
  return (left, right) => {
    const result = emptyDensity();
    let split = 0;
    for (let i = 0; i < SIZE; i++) {
      for (let j = 0; j <= i; j++) {
        const probability = i === j ? left[i] * right[i] : left[i] * right[j] + left[j] * right[i];
        for (const end = split + perPair; split < end; split++) {
          result[indices[split]] += probability * lowers[split];
          result[indices[split] + 1] += probability * uppers[split];
        }
      }
    }
    return result;
  };
}

/** Two LLRs add. Their magnitudes add if their signs agree, and else subtract. */
export const atColumn: Convolution = convolution((smaller, larger) => {
  const [first, second] = [errorRateOf(smaller), errorRateOf(larger)];
  const disagree = first * (1 - second) + second * (1 - first);
  const difference = larger === Infinity ? Infinity : larger - smaller;
  return [splitOf(larger + smaller, 1 - disagree), splitOf(difference, disagree)];
});

/** The LLR of the sum of two bits. */
export const atCheck: Convolution = convolution((smaller, larger) => {
  if (larger === Infinity) return [splitOf(smaller, 1)];
  const magnitude = smaller + softplus(-smaller - larger) - softplus(smaller - larger);
  return [splitOf(Math.max(0, magnitude), 1)];
});
