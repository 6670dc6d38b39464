/** Gray-mapped 8-PSK with the labels of DVB-S2: ETSI EN 302 307-1, clause 5.4.2. */
import type { Constellation } from './constellation.js';
import { onRings } from './rings.js';

export const psk8: Constellation<'8-psk'> = onRings(
  '8-psk',
  [45, 0, 180, 225, 90, 315, 135, 270].map((degrees) => [0, degrees]),
);
