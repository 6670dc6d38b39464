/** Additive white Gaussian noise, on symbols of mean energy 1. */
import { flashCell } from './flash.js';
import { type ChannelKind, snrAxis } from './kind.js';

export const awgn: ChannelKind<'awgn'> = { name: 'awgn', axis: snrAxis, withReads: flashCell };
