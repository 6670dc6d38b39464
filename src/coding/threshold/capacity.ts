/**
 * The capacity of BPSK on the AWGN channel, as a function of the linear SNR s = 1 / sigma^2.
 *
 * It is C(s) = 1 - E[ln(1 + e^-L)] / ln 2 over the channel LLR L, by numerical integration. Below s = 0.001 that
 * difference loses its digits, and the series (s / 2 - s^2 / 4 + s^3 / 6) / ln 2 takes over.
 */
import { bisect, toDecibels } from '../../support/numbers.js';
import { softplus } from '../statistics.js';

/**
 * The mean of `f` over the channel LLR, which is normal with mean 2s and variance 4s. The grid is centred
 * on 0 because that is where the mass lies of any `f` that falls with the LLR. For these smooth integrands
 * the trapezoid rule is exact to rounding.
 */
export function meanOverLlr(snr: number, f: (llr: number) => number): number {
  const [mean, deviation] = [2 * snr, 2 * Math.sqrt(snr)];
  const step = 0.5 * Math.min(1, deviation);
  let total = 0;
  for (let llr = -Math.min(9 * deviation, 80); llr <= mean + 9 * deviation; llr += step) {
    const distance = (llr - mean) / deviation;
    total += Math.exp(-0.5 * distance * distance) * f(llr);
  }
  return (total * step) / (deviation * Math.sqrt(2 * Math.PI));
}

/** One minus the capacity, in bits. Kept apart from `capacity`, where it would vanish in rounding. */
export function equivocation(snr: number): number {
  return snr < 1e-3 ? 1 - capacity(snr) : meanOverLlr(snr, (llr) => softplus(-llr)) / Math.LN2;
}

/** In bits per channel use. */
export function capacity(snr: number): number {
  return snr < 1e-3 ? (snr * (1 / 2 - snr * (1 / 4 - snr / 6))) / Math.LN2 : 1 - equivocation(snr);
}

/** The SNR at which one minus the capacity falls to `loss`. */
export function snrAtEquivocation(loss: number): number {
  return Math.exp(bisect(-20, 6, (logSnr) => equivocation(Math.exp(logSnr)) < loss, 44));
}

/**
 * The least Eb/N0 at which the rate R can be reached with BPSK on AWGN: s / 2R, where C(s) = R. Infinite for a rate
 * of 1 or more.
 */
export function capacityEbn0Db(rate: number): number {
  return rate >= 1 ? Infinity : toDecibels(snrAtEquivocation(1 - rate) / (2 * rate));
}
