import { type Constellation, grayMapped } from './constellation.js';

export const bpsk: Constellation<'bpsk'> = grayMapped('bpsk', 1, 1);
