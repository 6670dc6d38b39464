import { sum } from '../../support/lists.js';
import { significant } from '../../support/numbers.js';
import type { DecoderDesign } from '../decoders/design.js';
import { limitsOf } from '../decoders/quantizer.js';
import { type Channel, kindOf, type Place } from './channel.js';
import { inputDistribution } from './input-distribution.js';

/** The share of channel values at the ends of the decoder's range, on a channel that has an `inputDistribution`. */
export function expectedSaturation(
  channel: Channel,
  point: number,
  rate: number,
  input: DecoderDesign['input'],
): number {
  if (typeof input === 'string') return 0;
  const { values, probabilities } = inputDistribution(channel, point, rate, input);
  const [, top] = limitsOf(input);
  return sum(probabilities.filter((_, index) => Math.abs(values[index]) >= top));
}

/**
 * A channel value at the top of its range is as strong as any message, and tells the decoder little more than a
 * sign. Where most are, the curve measures the quantizer and not the code. On the BEC that is as it should be.
 */
export function saturationWarnings(
  channel: Channel,
  points: readonly (Place & { saturatedShare: number })[],
): string[] {
  const saturated = points.filter(({ saturatedShare }) => saturatedShare > 0.5);
  if (kindOf(channel).erases || saturated.length === 0) return [];
  const places = saturated.map(({ ebn0Db, probability }) =>
    ebn0Db === undefined ? `p = ${probability}` : `${significant(ebn0Db, 5)} dB`,
  );
  const where = places.length > 2 ? `from ${places[0]} to ${places.at(-1)}` : `at ${places.join(' and ')}`;
  return [`most channel LLRs saturate ${where}; a larger step or more bits in the quantizer may do better`];
}
