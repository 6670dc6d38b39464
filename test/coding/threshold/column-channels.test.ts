import { describe, expect, test } from 'vitest';
import { levelShares } from '../../../src/coding/channels/interleaver.js';
import { normalTail } from '../../../src/coding/statistics.js';
import { ColumnChannels } from '../../../src/coding/threshold/column-channels.js';
import { MomentEvolution } from '../../../src/coding/threshold/min-sum-moments.js';
import { evolutionGraph, minSumModel } from '../../../src/coding/threshold/min-sum-model.js';
import { decodesAt } from '../../../src/coding/threshold/threshold.js';
import {
  type Channel,
  createProtograph,
  decoderThresholdEbn0Db,
  simulate,
  thresholdEbn0Db,
  type ThresholdSettings,
} from '../../../src/index.js';
import { ar4ja, regularCode } from '../../support/codes.js';

const regular = createProtograph([[3, 3]]);
const decoder = {
  rule: 'offset-min-sum',
  iterations: 15,
  quantizer: { kind: 'uniform', bits: 5, step: 0.5 },
} as const;

function settingsOf(method: ThresholdSettings['method'], channel: Partial<Channel>): ThresholdSettings {
  return { method, iterations: 1000, transmission: { channel: { kind: 'awgn', ...channel } } };
}

describe('the levels of a column', () => {
  const protograph = createProtograph(ar4ja, { punctured: [1] });
  const sharesOf = (channel: Partial<Channel>, firstSent?: number) =>
    levelShares(protograph, { kind: 'awgn', ...channel }, firstSent);

  test('fall from the first column sent to the last with the interleaver of NR', () => {
    expect(sharesOf({ modulation: '16-qam', interleaver: 'nr' })).toEqual([
      [1, 0],
      [0, 0],
      [1, 0],
      [0, 1],
      [0, 1],
    ]);
    expect(sharesOf({ modulation: '16-qam', interleaver: 'nr' }, 3)).toEqual([
      [0, 1],
      [0, 0],
      [0, 1],
      [1, 0],
      [1, 0],
    ]);
    expect(sharesOf({ modulation: '8-psk', interleaver: 'dvb' })[2]).toEqual([1 / 3, 2 / 3, 0]);
  });

  test.each(['none', 'random'] as const)('are even with the interleaver %s', (interleaver) => {
    expect(sharesOf({ modulation: '256-qam', interleaver })[3]).toEqual([0.25, 0.25, 0.25, 0.25]);
  });

  test("may be the caller's own", () => {
    const channel: Channel = { kind: 'awgn', modulation: '16-qam' };
    const byInterleaver = new ColumnChannels(regular, { channel: { ...channel, interleaver: 'nr' } }).snrs(3);
    expect(byInterleaver[0]).toBeGreaterThan(byInterleaver[1]);
    const swapped = new ColumnChannels(regular, {
      channel,
      levelShares: [
        [0, 1],
        [1, 0],
      ],
    });
    expect(swapped.snrs(3)).toEqual(byInterleaver.toReversed());
    expect(
      () =>
        new ColumnChannels(regular, {
          channel,
          levelShares: [
            [1, 1],
            [1, 0],
          ],
        }),
    ).toThrow(/column 0/);
  });
});

test('QPSK, integrated as any modulation is, has the thresholds of BPSK', () => {
  const protograph = createProtograph(ar4ja, { punctured: [1] });
  const settings = settingsOf('rca', { modulation: 'qpsk' });
  expect(thresholdEbn0Db(protograph, settings)).toBeCloseTo(thresholdEbn0Db(protograph), 3);
  const real = decoderThresholdEbn0Db(regular, decoder, undefined, settings.transmission);
  expect(Math.abs(real - decoderThresholdEbn0Db(regular, decoder))).toBeLessThan(0.0021);
});

// Richardson and Urbanke (2001) give sigma = 0.881 on AWGN. Hou, Siegel and Milstein, "Performance Analysis and Code
// Optimization of Low Density Parity-Check Codes on Rayleigh Fading Channels" (2001), give the second figure, and Hou,
// Siegel, Milstein and Pfister (2003) the third, for 4-PAM.
test.each<[Partial<Channel>, number]>([
  [{}, 1.1],
  [{ kind: 'rayleigh' }, 3.06],
  [{ modulation: '16-qam' }, 3.41],
])('the (3, 6) ensemble on %j has its published threshold of %f dB', (channel, ebn0Db) => {
  expect(Math.abs(thresholdEbn0Db(regular, settingsOf('density-evolution', channel)) - ebn0Db)).toBeLessThan(
    0.015,
  );
  expect(Math.abs(thresholdEbn0Db(regular, settingsOf('rca', channel)) - ebn0Db)).toBeLessThan(0.05);
});

test('one read has the threshold of the BSC, which is 0.084 for the (3, 6) ensemble', () => {
  const ebn0Db = thresholdEbn0Db(regular, settingsOf('density-evolution', { reads: 1 }));
  expect(normalTail(10 ** (ebn0Db / 20))).toBeCloseTo(0.084, 3);
});

test('a table of erasures has the threshold of the erasure channel, which is 0.4294', () => {
  const decodes = (erasure: number): boolean => {
    const transitions = [
      [1 - erasure, erasure, 0],
      [0, erasure, 1 - erasure],
    ];
    return decodesAt(regular, erasure / 2, settingsOf('density-evolution', { transitions }));
  };
  expect([0.429, 0.43].map(decodes)).toEqual([true, false]);
});

test.each<Partial<Channel>>([
  { modulation: '256-qam', interleaver: 'nr', demapper: 'max-log' },
  { modulation: '8-psk', interleaver: 'dvb' },
  { reads: 2 },
])('on %j a long lift fails below the threshold of its decoder, and works above it', async (options) => {
  const channel: Channel = { kind: 'awgn', ...options };
  const protograph = createProtograph([0, 1, 2].map(() => [1, 1, 1, 1, 1, 1]));
  const ebn0Db = decoderThresholdEbn0Db(protograph, decoder, 1e-4, { channel });
  const points = [ebn0Db - 0.3, ebn0Db + 0.3];
  const [below, above] = await simulate(regularCode(2400), {
    channel,
    decoder,
    points,
    stop: { maxFrames: 8 },
  });
  expect([below.fer > 0.8, above.fer < 0.3], `${below.fer} and ${above.fer}`).toEqual([true, true]);
});

test('the quick estimate for searches follows the bit levels of 256-QAM', () => {
  const transmission = { channel: { kind: 'awgn', modulation: '256-qam', interleaver: 'nr' } } as const;
  const protograph = createProtograph([0, 1, 2].map(() => Array.from({ length: 12 }, () => 1)));
  const ebn0Db = decoderThresholdEbn0Db(protograph, decoder, 1e-4, transmission);
  const estimate = new MomentEvolution(evolutionGraph(protograph, transmission), minSumModel(decoder));
  expect([-0.2, 0.2].map((offset) => estimate.bitErrorRate(ebn0Db + offset) < 1e-4)).toEqual([false, true]);
});
