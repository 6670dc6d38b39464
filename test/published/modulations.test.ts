import { expect, test } from 'vitest';
import {
  type Channel,
  countTrappingSets,
  createProtograph,
  decoderThresholdEbn0Db,
  liftProtograph,
  sampleFloor,
  simulate,
  standardCode,
  thresholdEbn0Db,
} from '../../src/index.js';
import { tanner } from '../support/codes.js';

// ETSI EN 302 307-1, table 13, is for a packet error rate of 1e-7 after BCH, so the waterfall lies a little below it.
test.each([
  ['8-psk', 3, 38880, 5.5],
  ['8-psk', 3, 48600, 7.91],
  ['16-apsk', 4, 43200, 8.97],
  ['16-apsk', 4, 54000, 11.61],
  ['32-apsk', 5, 48600, 12.73],
  ['32-apsk', 5, 58320, 16.05],
] as const)(
  'DVB-S2 with %s (%i bits) and k = %i works at its Es/N0 of %f dB, and not 0.6 dB below',
  async (modulation, bits, k, esn0Db) => {
    const ebn0Db = esn0Db - 10 * Math.log10((bits * k) / 64800);
    const curve = await simulate(standardCode({ name: 'dvb-s2', n: 64800, k }), {
      channel: { kind: 'awgn', modulation },
      decoder: { rule: 'sum-product', iterations: 50 },
      points: [ebn0Db - 0.6, ebn0Db],
      stop: { frameErrors: 4, maxFrames: 12 },
    });
    expect(curve.map(({ fer }) => fer)).toEqual([1, 0]);
  },
);

const irregular = createProtograph([
  [1, 1, 1, 1, 1, 0, 1, 0],
  [1, 1, 1, 0, 1, 1, 0, 1],
  [1, 1, 0, 1, 0, 1, 1, 1],
  [1, 1, 1, 1, 1, 1, 0, 0],
]);
const ideal = { rule: 'sum-product', schedule: 'flooding', iterations: 60 } as const;
const real = {
  rule: 'offset-min-sum',
  iterations: 20,
  quantizer: { kind: 'uniform', bits: 6, step: 0.5 },
} as const;

test.each<[Partial<Channel>, number]>([
  [{ modulation: '256-qam', interleaver: 'random' }, 0.2],
  [{ modulation: '256-qam', interleaver: 'nr' }, 0.2],
  [{ modulation: '16-apsk', interleaver: 'dvb' }, 0.15],
  [{ kind: 'rayleigh', modulation: '16-qam', interleaver: 'nr' }, 0.2],
  [{ reads: 1 }, 0.15],
  [{ reads: 3 }, 0.15],
])(
  'on %j a lift of 65,536 bits has its waterfall within %f dB of the threshold',
  async (options, marginDb) => {
    const channel: Channel = { kind: 'awgn', ...options };
    const { code } = await liftProtograph(irregular, { size: 8192, girth: 8, seed: 1 });
    const settings = {
      method: 'density-evolution',
      iterations: ideal.iterations,
      transmission: { channel },
    } as const;
    for (const [decoder, ebn0Db] of [
      [ideal, thresholdEbn0Db(irregular, settings)],
      [real, decoderThresholdEbn0Db(irregular, real, 1e-5, { channel })],
    ] as const) {
      const points = [ebn0Db - marginDb, ebn0Db + marginDb];
      const [below, above] = await simulate(code, { channel, decoder, points, stop: { maxFrames: 12 } });
      expect([below.fer > 0.75, above.fer < 0.5], `${decoder.rule}: ${below.fer} and ${above.fer}`).toEqual([
        true,
        true,
      ]);
    }
  },
);

test.each<[Partial<Channel>, number]>([
  [{ reads: 15 }, 5],
  [{ thresholds: [-0.2, 0.1, 0.5], scrambled: true }, 5.5],
  [
    {
      transitions: [
        [900, 70, 20, 10],
        [10, 20, 70, 900],
      ],
    },
    0.03,
  ],
])('the sampled floor on %j agrees with plain simulation', async (cell, point) => {
  const { sets } = await countTrappingSets(tanner, { maxSize: 8, maxUnsatisfied: 4 });
  const decoder = {
    rule: 'min-sum',
    iterations: 30,
    quantizer: { kind: 'uniform', bits: 3, step: 1.5 },
  } as const;
  const options = { channel: { kind: 'awgn', ...cell } as const, decoder, points: [point] };
  const { points } = await sampleFloor(sets, { ...options, maxFrames: 40_000, checkFrames: 1000 });
  const [plain] = await simulate(tanner, { ...options, stop: { frameErrors: 200, maxFrames: 1e7 } });
  expect(Math.abs(Math.log(points[0].fer / plain.fer))).toBeLessThan(Math.LN2);
});
