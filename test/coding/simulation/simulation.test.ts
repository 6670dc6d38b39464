import { describe, expect, test } from 'vitest';
import { runBlock } from '../../../src/coding/simulation/block.js';
import { captureJob } from '../../../src/coding/simulation/failures.js';
import { Link, type LinkSettings } from '../../../src/coding/simulation/link.js';
import { Modem } from '../../../src/coding/channels/modem.js';
import { PlainDecoder } from '../../../src/coding/decoders/plain-decoder.js';
import { type PointRecord, runPoint } from '../../../src/coding/simulation/point.js';
import { findRequiredSnr } from '../../../src/coding/simulation/required-snr.js';
import { Simulation } from '../../../src/coding/simulation/simulate.js';
import { emptyTally } from '../../../src/coding/simulation/block.js';
import { normalTail } from '../../../src/coding/statistics.js';
import { positionsOf } from '../../../src/coding/structure/spans.js';
import {
  capacityPoint,
  type Channel,
  codeFromRows,
  createProtograph,
  decoderGraph,
  type DecoderOptions,
  expandRows,
  liftProtograph,
  matchRate,
  normalApproximationFer,
  Random,
  randomCodingFer,
  simulate,
} from '../../../src/index.js';
import { range, sum } from '../../../src/support/lists.js';
import { ar4ja, deviations, regularCode, tanner } from '../../support/codes.js';

const { code: punctured } = await liftProtograph(createProtograph(ar4ja, { punctured: [1] }), {
  prelift: 4,
  size: 16,
});
const sixBit: DecoderOptions = {
  rule: 'offset-min-sum',
  iterations: 20,
  quantizer: { kind: 'uniform', bits: 6, step: 0.5 },
};
const fourBit: DecoderOptions = {
  rule: 'offset-min-sum',
  offset: 1,
  iterations: 20,
  quantizer: { kind: 'uniform', bits: 4, step: 1 },
};
const awgn: Channel = { kind: 'awgn' };

function linkFor(code: typeof tanner, decoder: DecoderOptions, rest: Partial<LinkSettings> = {}) {
  return Link.create({
    code: decoderGraph(code).code,
    channel: awgn,
    decoder,
    codeword: 'random',
    seed: 1,
    ...rest,
  });
}

describe('a block of frames', () => {
  test.each([
    ['circulant', punctured, sixBit],
    ['interleaved', regularCode(7, 3, 8), sixBit],
    ['interleaved, flooding', regularCode(9, 3, 8), { ...sixBit, schedule: 'flooding' }],
    ['rank-deficient, float', tanner, { rule: 'min-sum', iterations: 9, earlyStop: false }],
    ['rate-matched', matchRate(punctured, { k: 100, n: 301 }), sixBit],
  ] as const)('counts what the plain decoder gives on each frame: %s', async (_, code, decoder) => {
    const link = await linkFor(code, decoder);
    const graph = link.settings.code;
    const { total } = runBlock(link, { point: 1.5, firstFrame: 100, frames: 300, frameErrors: Infinity });
    const plain = new PlainDecoder(graph, link.design);
    const frames = range(100, 400).map((frame) => {
      const word = Array.from(link.drawFrame(frame).word, (bit) => Number(bit !== 0));
      expect(expandRows(graph).some((row) => sum(row.map((column) => word[column])) % 2)).toBe(false);
      const { posteriors, iterations, isCodeword } = plain.decode(link.channel);
      const wrong = positionsOf(graph.information!).filter(
        (bit) => Number(posteriors[bit] < 0) !== word[bit],
      ).length;
      const zeros = link.channel.filter((llr) => llr === 0).length - positionsOf(graph.punctured).length;
      return { wrong, iterations, isCodeword, zeros, weight: sum(word) / word.length };
    });
    expect(total).toMatchObject({
      frames: 300,
      frameErrors: frames.filter(({ wrong }) => wrong > 0).length,
      bitErrors: sum(frames.map(({ wrong }) => wrong)),
      undetectedErrors: frames.filter(({ wrong, isCodeword }) => wrong > 0 && isCodeword).length,
      iterations: sum(frames.map(({ iterations }) => iterations)),
      zeroLlrs: sum(frames.map(({ zeros }) => zeros)),
    });
    expect(total.frameErrors).toBeGreaterThan(10);
    expect(sum(frames.map(({ weight }) => weight)) / 300).toBeCloseTo(0.5, 1.5);
  });
});

describe('a point', async () => {
  const link = await linkFor(regularCode(7, 3, 8), sixBit);
  async function measure(
    frameErrors: number,
    maxFrames: number,
    { width = 1, block = 100, saved = {} as { record?: PointRecord } } = {},
  ) {
    const firstFrames: number[] = [];
    const result = await runPoint({
      point: 4,
      stop: { frameErrors, maxFrames },
      width: () => width,
      blockFrames: () => block,
      runBlock: async (request) => (firstFrames.push(request.firstFrame), runBlock(link, request)),
      store: { read: () => saved.record, write: (record) => (saved.record = record) },
    });
    return { result, firstFrames };
  }

  test('does not depend on how frames are split', async () => {
    const { result } = await measure(40, 1e6);
    expect(result.tally.frameErrors).toBe(40);
    expect(result.failedFrames.at(-1)).toBe(result.tally.frames - 1);
    expect((await measure(40, 1e6, { width: 7, block: 33 })).result).toEqual(result);
  });

  test('runs only the missing frames when extended, and is right when cut back', async () => {
    const saved = {};
    const short = await measure(20, 1e6, { saved });
    const long = await measure(90, 1e6, { saved });
    expect(long.firstFrames[0]).toBe(short.result.tally.frames);
    for (const [frameErrors, maxFrames] of [
      [90, 1e6],
      [20, 1e6],
      [55, 1e6],
      [200, 777],
      [100, 1e6],
    ]) {
      expect((await measure(frameErrors, maxFrames, { saved })).result).toEqual(
        (await measure(frameErrors, maxFrames)).result,
      );
    }
  });

  test('of a billion frames leaves a small record', async () => {
    let record: PointRecord | undefined;
    const { tally } = await runPoint({
      point: 0,
      stop: { frameErrors: 1e9, maxFrames: 1e9 },
      width: () => 4,
      blockFrames: () => 65_536,
      runBlock: async ({ frames }) => ({
        total: { ...emptyTally, frames, frameErrors: 1 },
        atErrors: [{ ...emptyTally, frames: 1, frameErrors: 1 }],
      }),
      store: { read: () => undefined, write: (latest) => (record = latest) },
    });
    expect(tally.frames).toBe(1e9);
    expect(JSON.stringify(record).length).toBeLessThan(20_000);
  });
});

test.each([
  ['6 bits', sixBit, 2],
  ['4 bits', fourBit, 2],
  ['4 bits, few iterations', { ...fourBit, iterations: 4, earlyStop: false }, 4],
  [
    '3 bits, flooding',
    {
      rule: 'min-sum',
      schedule: 'flooding',
      iterations: 15,
      quantizer: { kind: 'uniform', bits: 3, step: 2 },
    },
    3.5,
  ],
  ['floats, where the offset leaves ties', { rule: 'offset-min-sum', offset: 2, iterations: 3 }, 6],
] as const)(
  'the all-zero word and random words give the same FER with punctured bits: %s',
  async (_, decoder, point) => {
    const [[zero], [random]] = await Promise.all(
      (['zero', 'random'] as const).map((codeword) =>
        simulate(punctured, {
          channel: awgn,
          decoder,
          codeword,
          seed: codeword.length,
          points: [point],
          stop: { frameErrors: 4000, maxFrames: 2e5 },
        }),
      ),
    );
    expect(random.frameErrors).toBeGreaterThan(1000);
    expect(deviations(zero, random)).toBeLessThan(3.5);
  },
);

test('the all-zero word is refused where it would give another rate', async () => {
  const options = { channel: awgn, decoder: sixBit, codeword: 'zero', points: [1] } as const;
  await expect(
    simulate(tanner, { ...options, channel: { kind: 'awgn', modulation: '16-qam' } }),
  ).rejects.toThrow('16-qam protects');
  const decoder = {
    rule: 'min-sum',
    quantizer: { kind: 'twos-complement', integerBits: 3, fractionBits: 1 },
  } as const;
  await expect(simulate(tanner, { ...options, decoder })).rejects.toThrow('treats 0 and 1 differently');
});

describe('channels give the closed-form error rates', () => {
  const exact: DecoderOptions = { rule: 'sum-product', iterations: 4 };
  const repetition = (length: number) =>
    codeFromRows(
      length,
      range(1, length).map((bit) => [bit - 1, bit]),
    );
  const snr = 10 ** 0.3;
  // Two-branch maximal-ratio combining, each branch at half the energy.
  const mu = Math.sqrt(snr / (2 + snr));
  const diversity = ((1 - mu) / 2) ** 2 * (2 + mu);
  const fine = { ...exact, rule: 'min-sum', quantizer: { kind: 'uniform', bits: 14, step: 0.01 } } as const;

  test.each<[string, typeof tanner, Channel, DecoderOptions, number, number]>([
    ['BPSK', repetition(3), awgn, exact, 3, normalTail(Math.sqrt(2 * snr))],
    [
      'QPSK, finely quantized',
      repetition(3),
      { kind: 'awgn', modulation: 'qpsk' },
      fine,
      3,
      normalTail(Math.sqrt(2 * snr)),
    ],
    ['repeated bits', matchRate(repetition(2), { n: 7 }), awgn, exact, 3, normalTail(Math.sqrt(2 * snr))],
    ['Rayleigh', repetition(2), { kind: 'rayleigh' }, exact, 3, diversity],
    [
      'Rayleigh, both bits on one QPSK symbol',
      repetition(2),
      { kind: 'rayleigh', modulation: 'qpsk' },
      exact,
      3,
      (1 - Math.sqrt(snr / (1 + snr))) / 2,
    ],
    ['BSC', repetition(3), { kind: 'bsc' }, exact, 0.1, 3 * 0.01 * 0.9 + 0.001],
    [
      'BSC, repeated bits',
      matchRate(repetition(2), { n: 3 }),
      { kind: 'bsc' },
      exact,
      0.1,
      3 * 0.01 * 0.9 + 0.001,
    ],
    ['BEC, peeling', repetition(3), { kind: 'bec' }, { rule: 'peeling' }, 0.3, 0.027],
    [
      'BEC, peeling, repeated bits',
      matchRate(repetition(2), { n: 3 }),
      { kind: 'bec' },
      { rule: 'peeling' },
      0.3,
      0.027,
    ],
    ['BEC, where a soft decoder guesses', repetition(3), { kind: 'bec' }, exact, 0.3, 0.027 / 2],
  ])('%s', async (_, code, channel, decoder, point, wanted) => {
    const [{ fer }] = await simulate(code, {
      channel,
      decoder,
      points: [point],
      stop: { frameErrors: 4000 },
    });
    expect(Math.abs(fer / wanted - 1)).toBeLessThan(4 / Math.sqrt(4000));
  });

  // The nearest-neighbour formula for Gray mapping; the further terms are under 0.1% here.
  test.each([
    ['16-qam', 4, 9],
    ['64-qam', 6, 13],
    ['256-qam', 8, 18],
  ] as const)('%s, all but uncoded', async (modulation, bits, ebn0Db) => {
    const code = codeFromRows(2400, [[2399]]);
    const [{ ber, esn0Db }] = await simulate(code, {
      channel: { kind: 'awgn', modulation },
      decoder: exact,
      points: [ebn0Db],
      stop: { frameErrors: 1000 },
    });
    const wanted =
      (4 / bits) *
      (1 - 2 ** (-bits / 2)) *
      normalTail(Math.sqrt((3 * 10 ** (esn0Db! / 10)) / (2 ** bits - 1)));
    expect(esn0Db).toBeCloseTo(ebn0Db + 10 * Math.log10((bits * 2399) / 2400), 4);
    expect(ber / wanted).toBeCloseTo(1, 1.1);
  });

  test('QAM LLRs are exact: a bit is wrong as often as its LLR says', () => {
    const random = new Random(1);
    const modem = new Modem({ kind: 'rayleigh', modulation: '64-qam' }, 600_000);
    modem.bits.forEach((_, place) => (modem.bits[place] = random.below(2)));
    const gaussian = () =>
      Math.sqrt(-2 * Math.log(1 - random.fraction())) * Math.cos(2 * Math.PI * random.fraction());
    modem.transmit(Float32Array.from({ length: modem.normalsNeeded }, gaussian), 0.15);
    const wrong = modem.llrs.filter((llr, place) => Number(llr < 0) !== modem.bits[place]).length;
    expect(wrong / sum(modem.llrs.map((llr) => 1 / (1 + Math.exp(Math.abs(llr)))))).toBeCloseTo(1, 1.6);
  });

  test('the search finds the SNR of a target FER', async () => {
    const simulation = await Simulation.of(repetition(3), { channel: awgn, decoder: exact });
    const { ebn0Db, ebn0DbLow, ebn0DbHigh } = await findRequiredSnr(simulation, {
      targetFer: 1e-2,
      frameErrors: 2000,
    });
    // Q(x) = 0.01 at x = 2.3263, and Eb/N0 = x^2 / 2.
    const wanted = 10 * Math.log10(2.3263 ** 2 / 2);
    expect(ebn0Db).toBeCloseTo(wanted, 0.7);
    expect([ebn0DbLow < ebn0Db, ebn0Db < ebn0DbHigh, ebn0DbHigh - ebn0DbLow < 0.3]).toEqual([
      true,
      true,
      true,
    ]);
  });
});

test('peeling fails exactly where erasures hold a stopping set with an information bit', async () => {
  const link = await linkFor(tanner, { rule: 'peeling', iterations: 200 }, { channel: { kind: 'bec' } });
  const rows = expandRows(tanner);
  const failures = range(0, 200).filter((frame) => {
    const { total } = runBlock(link, { point: 0.48, firstFrame: frame, frames: 1, frameErrors: 1 });
    const erased = new Set(range(0, 155).filter((bit) => link.channel[bit] === 0));
    for (let row = 0; row < rows.length; row++) {
      const unknown = rows[row].filter((bit) => erased.has(bit));
      if (unknown.length === 1 && erased.delete(unknown[0])) row = -1;
    }
    expect(total.bitErrors).toBe(
      positionsOf(link.settings.code.information!).filter((bit) => erased.has(bit)).length,
    );
    return total.frameErrors > 0;
  });
  expect(failures.length).toBeGreaterThan(20);
});

test('results give the shares of saturated and zero LLRs, and a limit where there is no error', async () => {
  const [point] = await simulate(punctured, {
    channel: awgn,
    decoder: { ...sixBit, quantizer: { kind: 'uniform', bits: 5, step: 1 } },
    points: [7],
    stop: { maxFrames: 2000 },
  });
  const mean = 2 * 10 ** 0.7;
  const beyond = (llr: number) => normalTail((llr - mean) / Math.sqrt(2 * mean));
  expect(point.saturatedShare / beyond(14.5)).toBeCloseTo(1, 1.5);
  expect(point.zeroShare / (beyond(-0.5) - beyond(0.5))).toBeCloseTo(1, 0.9);
  expect(point).toMatchObject({ frames: 2000, fer: 0, ferLow: 0, sigma: expect.closeTo(10 ** -0.35, 6) });
  expect(point.ferHigh).toBeCloseTo(1 - 0.025 ** (1 / 2000), 7);
});

test('the BER interval covers the true rate about 95 times in 100', async () => {
  const options = { channel: awgn, decoder: sixBit, points: [1.5] };
  const [truth] = await simulate(tanner, { ...options, seed: 1000, stop: { frameErrors: 20_000 } });
  let covered = 0;
  for (const seed of range(0, 100)) {
    const [{ berLow, berHigh }] = await simulate(tanner, { ...options, seed, stop: { frameErrors: 20 } });
    covered += Number(berLow < truth.ber && truth.ber < berHigh);
  }
  expect(covered).toBeGreaterThanOrEqual(88);
});

test('a kept frame has the class that its wrong bits give', async () => {
  const simulation = await Simulation.of(tanner, { channel: awgn, decoder: sixBit });
  const { failedFrames } = await simulation.measure(3, { frameErrors: 5, maxFrames: 1e6 });
  const state = await captureJob.prepare(simulation.settings);
  expect(failedFrames).toHaveLength(5);
  for (const frame of failedFrames) {
    const { a, b, wrongBits, llrs, word } = await captureJob.run(state, { point: 3, frame });
    const { posteriors } = new PlainDecoder(tanner, simulation.design).decode(llrs.map((llr) => 2 * llr));
    expect(wrongBits).toEqual(
      range(0, 155).filter((bit) => String(Number(posteriors[bit] < 0)) !== word[bit]),
    );
    expect([a, b]).toEqual([
      wrongBits.length,
      expandRows(tanner).filter((row) => row.filter((bit) => wrongBits.includes(bit)).length % 2).length,
    ]);
  }
});

describe('limits', () => {
  const half = { k: 500, sent: 1000 };

  test('capacity', () => {
    expect(capacityPoint(awgn, half)).toBeCloseTo(0.187, 3);
    expect(capacityPoint({ kind: 'awgn', modulation: 'qpsk' }, half)).toBeCloseTo(0.187, 3);
    expect(capacityPoint({ kind: 'rayleigh' }, half)).toBeCloseTo(1.83, 2);
    expect(capacityPoint({ kind: 'awgn', modulation: '16-qam' }, half)).toBeCloseTo(2.11, 1.7);
    expect(capacityPoint({ kind: 'bsc' }, half)).toBeCloseTo(0.110028, 6);
    expect(capacityPoint({ kind: 'bec' }, half)).toBeCloseTo(0.5, 9);
  });

  test('on the BSC they equal their closed forms', () => {
    const p = 0.09;
    const entropy = (x: number) => -x * Math.log2(x) - (1 - x) * Math.log2(1 - x);
    const dispersion = p * (1 - p) * Math.log2((1 - p) / p) ** 2;
    const approximation = normalTail(
      (1000 * (1 - entropy(p)) - 500 + Math.log2(1000) / 2) / Math.sqrt(1000 * dispersion),
    );
    expect(normalApproximationFer({ kind: 'bsc' }, p, half) / approximation).toBeCloseTo(1, 6);
    // Above the critical rate the exponent is the divergence from the Gilbert-Varshamov distance.
    const distance = 0.1100278644;
    const exponent = distance * Math.log(distance / p) + (1 - distance) * Math.log((1 - distance) / (1 - p));
    expect(randomCodingFer({ kind: 'bsc' }, p, half) / Math.exp(-1000 * exponent)).toBeCloseTo(1, 4);
  });

  test('on AWGN the random-coding bound meets the cutoff rate, and the approximation a sampled dispersion', () => {
    const cutoffRate = 1 - Math.log2(1 + Math.exp(-0.5 * 10 ** 0.6));
    expect(Math.log2(randomCodingFer(awgn, 6, half))).toBeCloseTo(-1000 * (cutoffRate - 0.5), 3);
    // Densities at evenly spaced values of the LLR, with their normal weights.
    const mean = 2 * 10 ** 0.1;
    const grid = range(-800, 801).map((index) => ({
      weight: Math.exp(-((index / 100) ** 2) / 2) / 100 / Math.sqrt(2 * Math.PI),
      density: 1 - Math.log2(1 + Math.exp(-mean - (Math.sqrt(2 * mean) * index) / 100)),
    }));
    const [first, second] = [1, 2].map((power) =>
      sum(grid.map(({ weight, density }) => weight * density ** power)),
    );
    const wanted = normalTail(
      (1000 * first - 500 + Math.log2(1000) / 2) / Math.sqrt(1000 * (second - first ** 2)),
    );
    expect(normalApproximationFer(awgn, 1, half) / wanted).toBeCloseTo(1, 5);
  });
});
