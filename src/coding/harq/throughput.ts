/**
 * What follows from the residual FERs. With f(r) the FER after round r, and f(0) = 1, a frame sends the n(r) bits of
 * round r with probability f(r - 1). So over R rounds
 *
 *   mean bits sent = sum of n(r) f(r - 1),   throughput = k (1 - f(R)) / mean bits sent.
 *
 * Both move one way with every f, so putting in the ends of the FERs' own intervals gives theirs. That adds the rounds'
 * margins in full, which errs on the safe side, and it keeps a width where no frame failed, as a variance would not.
 */
import { sum } from '../../support/lists.js';
import { significant } from '../../support/numbers.js';

export interface ResidualFer {
  /** The bits of this round alone. */
  n: number;
  fer: number;
  ferLow: number;
  ferHigh: number;
}

export interface Throughput {
  /** Information bits delivered for each bit sent. */
  throughput: number;
  throughputLow: number;
  throughputHigh: number;
  /** For each frame, delivered or not. */
  meanSent: number;
  meanSentLow: number;
  meanSentHigh: number;
}

export function throughputOf(k: number, rounds: readonly ResidualFer[]): Throughput {
  type Estimate = 'fer' | 'ferLow' | 'ferHigh';
  const meanSent = (fer: Estimate): number =>
    sum(rounds.map(({ n }, round) => (round === 0 ? n : n * rounds[round - 1][fer])));
  const throughput = (fer: Estimate): number => (k * (1 - rounds[rounds.length - 1][fer])) / meanSent(fer);
  return {
    throughput: significant(throughput('fer'), 12),
    throughputLow: significant(throughput('ferHigh'), 12),
    throughputHigh: significant(throughput('ferLow'), 12),
    meanSent: significant(meanSent('fer'), 12),
    meanSentLow: significant(meanSent('ferLow'), 12),
    meanSentHigh: significant(meanSent('ferHigh'), 12),
  };
}
