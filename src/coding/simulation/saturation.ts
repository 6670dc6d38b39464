import { significant } from '../../support/numbers.js';
import type { Channel, Place } from './channel.js';

/**
 * A channel value at the top of its range is as strong as any message, and tells the decoder little more than a
 * sign. Where most are, the curve measures the quantizer and not the code. On the BEC that is as it should be.
 */
export function saturationWarnings(
  { kind }: Channel,
  points: readonly (Place & { saturatedShare: number })[],
): string[] {
  const saturated = points.filter(({ saturatedShare }) => saturatedShare > 0.5);
  if (kind === 'bec' || saturated.length === 0) return [];
  const places = saturated.map(({ ebn0Db, probability }) =>
    ebn0Db === undefined ? `p = ${probability}` : `${significant(ebn0Db, 5)} dB`,
  );
  const where = places.length > 2 ? `from ${places[0]} to ${places.at(-1)}` : `at ${places.join(' and ')}`;
  return [`most channel LLRs saturate ${where}; a larger step or more bits in the quantizer may do better`];
}
