import { entryNamed } from '../../../support/entries.js';
import { bpsk } from './bpsk.js';
import type { Constellation } from './constellation.js';
import { qam16 } from './qam-16.js';
import { qam256 } from './qam-256.js';
import { qam64 } from './qam-64.js';
import { qpsk } from './qpsk.js';

// prettier-ignore
export const modulations = [
  bpsk,
  qpsk,
  qam16,
  qam64,
  qam256,
] as const;

export type Modulation = (typeof modulations)[number]['name'];

/** Default BPSK. */
export function constellationOf({ modulation }: { modulation?: string }): Constellation {
  return modulation === undefined ? bpsk : entryNamed(modulations, modulation, 'channel.modulation');
}
