/** The capacity that a HARQ curve is plotted against. No scheme has a higher throughput, with feedback or without. */
import { plainJob } from '../../support/job.js';
import { ascending, range } from '../../support/lists.js';
import { significant } from '../../support/numbers.js';
import { capacityAt } from '../channels/bounds.js';
import { type Channel, isGaussian, kindOf } from '../channels/channel.js';
import { constellationOf } from '../channels/modulations/index.js';

export interface CapacityPoint {
  esn0Db?: number;
  probability?: number;
  /** For each bit sent. Beyond QPSK it is that of a bit-wise receiver. */
  throughput: number;
}

const CURVE_STEPS = 16;

/** The points, and even steps between them where the channel exists there. */
function gridOver(channel: Channel, points: number[]): number[] {
  if (kindOf(channel).points) return ascending(points);
  const [lowest, highest] = [Math.min(...points), Math.max(...points)];
  const between = range(1, CURVE_STEPS).map((step) =>
    significant(lowest + ((highest - lowest) * step) / CURVE_STEPS),
  );
  return ascending(new Set([...points, ...(highest > lowest ? between : [])]));
}

/** @param channel With its ring ratios, if it has rings. */
export function capacityCurve({ channel, points }: { channel: Channel; points: number[] }): CapacityPoint[] {
  // At one information bit a symbol, Eb/N0 is Es/N0.
  const rate = { k: 1, sent: constellationOf(channel).bitsPerSymbol };
  return gridOver(channel, points).map((point) => ({
    ...(isGaussian(channel) ? { esn0Db: point } : { probability: point }),
    throughput: significant(capacityAt(channel, point, rate, 'bit-wise')),
  }));
}

export const capacityCurveJob = plainJob('harq-capacity', capacityCurve, import.meta.url);
