import { type Constellation, grayMapped } from './constellation.js';

export const qam256: Constellation<'256-qam'> = grayMapped('256-qam', 2, 4);
