import { entryNamed } from '../../../support/entries.js';
import { awgn } from './awgn.js';
import { bec } from './bec.js';
import { bsc } from './bsc.js';
import type { ChannelKind } from './kind.js';
import { rayleigh } from './rayleigh.js';

// prettier-ignore
export const channelKinds = [
  awgn,
  rayleigh,
  bsc,
  bec,
] as const;

export type ChannelName = (typeof channelKinds)[number]['name'];

export function channelNamed(name: string): ChannelKind {
  return entryNamed(channelKinds, name, 'channel.kind');
}
