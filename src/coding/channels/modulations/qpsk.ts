import { type Constellation, grayMapped } from './constellation.js';

export const qpsk: Constellation<'qpsk'> = grayMapped('qpsk', 2, 1);
