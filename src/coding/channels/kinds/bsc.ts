/** The binary symmetric channel: each bit flips with probability p. */
import type { ChannelKind } from './kind.js';

export function crossoverLlr(probability: number): number {
  return Math.log((1 - probability) / probability);
}

export const bsc: ChannelKind<'bsc'> = {
  name: 'bsc',
  axis: { isSnr: false, title: 'Crossover probability', range: [1e-15, 0.5] },
  outcomes: (probability) => [
    { sign: -1, magnitude: crossoverLlr(probability), probability },
    { sign: 1, magnitude: crossoverLlr(probability), probability: 1 - probability },
  ],
};
