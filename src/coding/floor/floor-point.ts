/** What every estimate of an error floor reports, and the confidence interval that the sampled ones share. */
import type { Place } from '../channels/channel.js';

/** A point of a floor, in the form of a simulated one. */
export interface FloorPoint extends Place {
  /** What was decoded, and how much of it failed. Their ratio is not the FER. */
  frames: number;
  frameErrors: number;
  fer: number;
  ferLow: number;
  ferHigh: number;
  ber: number;
  berLow: number;
  berHigh: number;
  /** Warnings: the reasons not to rely on the estimate. */
  doubts: string[];
}

/**
 * The mean of N weights w, with a 95% interval by the normal law on a log scale, which keeps it above 0. The
 * variance of the mean, relative to its square, is
 *
 *     v = sum(w^2) / sum(w)^2 - 1 / N,
 *
 * and the interval runs from mean / e^(1.96 sqrt v) to mean x e^(1.96 sqrt v). A sample that did not fail has w =
 * 0.
 */
export function weightedMean(
  total: number,
  squares: number,
  samples: number,
): [mean: number, low: number, high: number] {
  const mean = total / samples;
  const spread =
    total > 0 ? Math.exp(1.96 * Math.sqrt(Math.max(0, squares / (total * total) - 1 / samples))) : 1;
  return [mean, mean / spread, Math.min(1, mean * spread)];
}
