import { type Constellation, grayMapped } from './constellation.js';

export const qam16: Constellation<'16-qam'> = grayMapped('16-qam', 2, 2);
