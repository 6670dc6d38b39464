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
  /** Why the estimate should be doubted. */
  doubts: string[];
}

/** A mean of weights, with its 95% interval by the normal law on a log scale, which keeps it above 0. */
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
