/** Additive white Gaussian noise, on symbols of mean energy 1. */
import { type ChannelKind, snrAxis } from './kind.js';

export const awgn: ChannelKind<'awgn'> = { name: 'awgn', axis: snrAxis };
