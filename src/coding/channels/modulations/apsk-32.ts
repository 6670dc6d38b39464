/** The 4 + 12 + 16 APSK of DVB-S2: ETSI EN 302 307-1, clause 5.4.4. */
import type { Constellation } from './constellation.js';
import { apsk, type RingPoint } from './rings.js';

// prettier-ignore
const points: RingPoint[] = [
  [1, 45], [1, 75], [1, -45], [1, -75], [1, 135], [1, 105], [1, -135], [1, -105],
  [2, 22.5], [2, 67.5], [2, -45], [2, -90], [2, 135], [2, 90], [2, -157.5], [2, -112.5],
  [1, 15], [0, 45], [1, -15], [0, -45], [1, 165], [0, 135], [1, -165], [0, -135],
  [2, 0], [2, 45], [2, -22.5], [2, -67.5], [2, 157.5], [2, 112.5], [2, 180], [2, -135],
];

export const apsk32: Constellation<'32-apsk'> = apsk('32-apsk', points, [
  { rate: 3 / 4, ratios: [2.84, 5.27] },
  { rate: 4 / 5, ratios: [2.72, 4.87] },
  { rate: 5 / 6, ratios: [2.64, 4.64] },
  { rate: 8 / 9, ratios: [2.54, 4.33] },
  { rate: 9 / 10, ratios: [2.53, 4.3] },
]);
