/** The binary erasure channel: each bit is lost with probability p, and else certain. */
import type { ChannelKind } from './kind.js';

export const bec: ChannelKind<'bec'> = {
  name: 'bec',
  axis: { isSnr: false, title: 'Erasure probability', range: [0, 1] },
  erases: true,
  outcomes: (probability) => [
    { sign: 0, magnitude: 0, probability },
    { sign: 1, magnitude: Infinity, probability: 1 - probability },
  ],
};
