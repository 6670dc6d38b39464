/**
 * Where to read a flash cell. The thresholds maximize the mutual information between the bit and the level that is
 * read, as in Wang, Vakilinia, Chen, Courtade, Dong, Zhang, Shankar and Wesel, "Enhanced Precision Through Multiple
 * Reads for LDPC Decoding in Flash Memories" (2014).
 *
 * We find them by Lloyd's iteration with the Kullback-Leibler divergence as the distortion: each threshold moves to
 * where the posterior of the bit is equally far from those of the two levels beside it. The thresholds are kept
 * symmetric about 0. N reads take some 10 N rounds of N cells each.
 *
 * The cell holds +1 for a 0 and -1 for a 1, in Gaussian noise of deviation sigma.
 */
import { largest, range } from '../../support/lists.js';
import { normalTail, softplus } from '../statistics.js';

/** Beyond this, the tail is near the least floating-point number, and its asymptotic series is exact to 1e-10. */
const FAR_TAIL = 30;
const MOST_ROUNDS = 2000;
/** As a share of the outermost threshold. */
const TOLERANCE = 1e-8;

function logNormalTail(x: number): number {
  if (x < FAR_TAIL) return Math.log(normalTail(x));
  const inverseSquare = 1 / (x * x);
  const series = 1 - inverseSquare * (1 - 3 * inverseSquare * (1 - 5 * inverseSquare));
  return -0.5 * x * x + Math.log(series / (x * Math.sqrt(2 * Math.PI)));
}

/** The logarithm of `normalMass`, which stays finite far out in both tails. */
function logNormalMass(from: number, to: number): number {
  if (from + to < 0) return logNormalMass(-to, -from);
  const tail = logNormalTail(from);
  return tail + Math.log1p(-Math.exp(logNormalTail(to) - tail));
}

/** For each level from the lowest voltage up, the logarithm of its probability when the cell holds a 0 and a 1. */
export function logLevelProbabilities(
  thresholds: readonly number[],
  sigma: number,
): [ofZero: number, ofOne: number][] {
  const edges = [-Infinity, ...thresholds, Infinity];
  return range(0, edges.length - 1).map((level) => {
    const around = (mean: number): number =>
      logNormalMass((edges[level] - mean) / sigma, (edges[level + 1] - mean) / sigma);
    return [around(1), around(-1)];
  });
}

/** The LLR whose posterior has the same divergence from the posteriors of both LLRs. */
function llrBetween(lower: number, upper: number): number {
  return Math.log((softplus(upper) - softplus(lower)) / (softplus(-lower) - softplus(-upper)));
}

function lloydStep(thresholds: readonly number[], sigma: number): number[] {
  const llrs = logLevelProbabilities(thresholds, sigma).map(([ofZero, ofOne]) => ofZero - ofOne);
  // The LLR of a voltage y is 2 y / sigma^2.
  const moved = thresholds.map((_, index) => (llrBetween(llrs[index], llrs[index + 1]) * sigma * sigma) / 2);
  return moved.map((threshold, index) => (threshold - moved[moved.length - 1 - index]) / 2);
}

function searchThresholds(reads: number, sigma: number): number[] {
  // Weak signals are best split like the noise itself, and strong ones at LLRs of a few units.
  const reach = Math.min(2.5 * sigma, 4 * sigma * sigma);
  let thresholds = range(0, reads).map((index) => (reach * (2 * index + 1 - reads)) / (reads + 1));
  let previous = thresholds;
  // Plain steps would take on the order of N^2 rounds, since each threshold feels only its neighbours.
  const momentum = Math.max(0, 1 - 8 / (reads + 1));
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const stepped = lloydStep(thresholds, sigma);
    const change = largest(stepped.map((threshold, index) => Math.abs(threshold - thresholds[index])));
    if (change <= TOLERANCE * stepped[reads - 1]) return stepped;
    const next = stepped.map((value, index) => value + momentum * (thresholds[index] - previous[index]));
    previous = thresholds;
    thresholds = next;
  }
  return thresholds;
}

/** A point's thresholds are asked for many times in a row. */
let last = { reads: 0, sigma: NaN, thresholds: [] as number[] };

/** The thresholds that maximize the mutual information, rising. */
export function bestReadThresholds(reads: number, sigma: number): number[] {
  if (last.reads !== reads || last.sigma !== sigma)
    last = { reads, sigma, thresholds: searchThresholds(reads, sigma) };
  return [...last.thresholds];
}
