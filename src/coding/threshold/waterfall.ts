/**
 * What stands for the threshold of a protograph that has no true one: the point at which decoding leaves a
 * twentieth of the channel's errors, in the mean over all columns. The rule is our own.
 *
 * Below the waterfall a decoder leaves half of the errors or more. Where the error rate then jumps to its floor, any
 * share in between finds the jump. Where it falls smoothly, as with a short staircase, a twentieth lies near the
 * foot of the steep part. A fixed error rate would not serve: the channel alone meets it at high code rates.
 */
import { normalTail } from '../simulation/statistics.js';

const SHARE_LEFT = 1 / 20;
/** This ends the search where many bits are as good as uncoded, so that the share is never reached. */
const LOW_ENOUGH = 1e-4;

/** The mean error rate at or below which the waterfall is passed. */
export function waterfallErrorRate(channelErrorRate: number): number {
  return Math.max(SHARE_LEFT * channelErrorRate, LOW_ENOUGH);
}

/** Of a hard decision on BPSK, at the linear SNR 1 / sigma^2. */
export function errorRateAtSnr(snr: number): number {
  return normalTail(Math.sqrt(snr));
}
