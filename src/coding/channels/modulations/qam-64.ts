import { type Constellation, grayMapped } from './constellation.js';

export const qam64: Constellation<'64-qam'> = grayMapped('64-qam', 2, 3);
