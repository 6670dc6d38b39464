/** The 4 + 12 APSK of DVB-S2: ETSI EN 302 307-1, clause 5.4.3. */
import type { Constellation } from './constellation.js';
import { apsk, type RingPoint } from './rings.js';

// prettier-ignore
const points: RingPoint[] = [
  [1, 45], [1, -45], [1, 135], [1, -135],
  [1, 15], [1, -15], [1, 165], [1, -165],
  [1, 75], [1, -75], [1, 105], [1, -105],
  [0, 45], [0, -45], [0, 135], [0, -135],
];

export const apsk16: Constellation<'16-apsk'> = apsk('16-apsk', points, [
  { rate: 2 / 3, ratios: [3.15] },
  { rate: 3 / 4, ratios: [2.85] },
  { rate: 4 / 5, ratios: [2.75] },
  { rate: 5 / 6, ratios: [2.7] },
  { rate: 8 / 9, ratios: [2.6] },
  { rate: 9 / 10, ratios: [2.57] },
]);
