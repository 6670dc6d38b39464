import { entryNamed } from '../../../support/entries.js';
import { apsk16 } from './apsk-16.js';
import { apsk32 } from './apsk-32.js';
import { bpsk } from './bpsk.js';
import type { Constellation } from './constellation.js';
import { psk8 } from './psk-8.js';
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
  psk8,
  apsk16,
  apsk32,
] as const;

export type Modulation = (typeof modulations)[number]['name'];

interface Mapping {
  modulation?: string;
  ringRatios?: number[];
}

/** Default BPSK. The points of APSK are final once the channel has its ring ratios; see `withRingRatios`. */
export function constellationOf({ modulation, ringRatios }: Mapping): Constellation {
  const entry: Constellation =
    modulation === undefined ? bpsk : entryNamed(modulations, modulation, 'channel.modulation');
  return ringRatios && entry.rings ? entry.rings.withRatios(ringRatios) : entry;
}

/** The channel with the standard's ring ratios for a code rate, if it needs some and states none. */
export function withRingRatios<Given extends Mapping>(channel: Given, rate: number): Given {
  const { rings } = constellationOf(channel);
  return rings ? { ...channel, ringRatios: rings.ratiosAt(rate) } : channel;
}
