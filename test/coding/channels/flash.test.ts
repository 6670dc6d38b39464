import { describe, expect, test } from 'vitest';
import { capacityAt } from '../../../src/coding/channels/bounds.js';
import { checkChannel, isSymmetricChannel, kindOf } from '../../../src/coding/channels/channel.js';
import { inputDistribution } from '../../../src/coding/channels/input-distribution.js';
import { bestReadThresholds } from '../../../src/coding/channels/read-thresholds.js';
import { SymbolModem } from '../../../src/coding/channels/symbol-modem.js';
import { alphabetOf } from '../../../src/coding/decoders/quantizer.js';
import { drawIndex, runningTotals, tiltedChannel } from '../../../src/coding/floor/tilts.js';
import { normalMass, normalTail } from '../../../src/coding/statistics.js';
import {
  capacityPoint,
  type Channel,
  countTrappingSets,
  createDecoder,
  createEncoder,
  normalApproximationFer,
  Random,
  randomCodingFer,
  sampleFloor,
  simulate,
  subgraphFloor,
} from '../../../src/index.js';
import { range, sum } from '../../../src/support/lists.js';
import { tanner } from '../../support/codes.js';

const flash = (options: Partial<Channel>): Channel => ({ kind: 'awgn', ...options });
const crossoverAt = (ebn0Db: number, rate: number): number =>
  normalTail(Math.sqrt(2 * rate * 10 ** (ebn0Db / 10)));

function mutualInformation(thresholds: number[], sigma: number): number {
  const edges = [-Infinity, ...thresholds, Infinity];
  const terms = range(0, edges.length - 1).flatMap((level) => {
    const masses = [1, -1].map((mean) =>
      normalMass((edges[level] - mean) / sigma, (edges[level + 1] - mean) / sigma),
    );
    return masses.map((mass) => (mass / 2) * Math.log2((2 * mass) / sum(masses)));
  });
  return sum(terms);
}

describe('reads of a Gaussian cell', () => {
  const rate = { k: 900, sent: 1000 };

  test.each([
    [1, 4.4],
    [2, 3.73],
    [3, 3.5],
    [7, 3.27],
  ])('%i of them carry rate 0.9 from %f dB on', (reads, ebn0Db) => {
    expect(Math.abs(capacityPoint(flash({ reads }), rate) - ebn0Db)).toBeLessThan(0.006);
  });

  test('many of them come close to the unquantized channel, and never beat it', () => {
    const loss = capacityAt(flash({}), 3, rate) - capacityAt(flash({ reads: 63 }), 3, rate);
    expect([loss > 0, loss < 1e-4], String(loss)).toEqual([true, true]);
  });

  test.each([2, 3, 6, 15])('no threshold of %i can be moved for more information', (reads) => {
    for (const sigma of [0.3, 0.5, 2]) {
      const best = bestReadThresholds(reads, sigma);
      for (const index of best.keys()) {
        for (const move of [-0.002, 0.002])
          expect(mutualInformation(best.with(index, best[index] + move), sigma)).toBeLessThan(
            mutualInformation(best, sigma),
          );
      }
    }
  });

  test.each([-50, 0, 30, 80])(
    'at %i dB the LLRs are finite and rising, and the probabilities sum to 1',
    (ebn0Db) => {
      const outcomes = kindOf(flash({ reads: 8 })).outcomes!(ebn0Db, 0.9);
      const llrs = outcomes.map(({ sign, magnitude }) => sign * magnitude);
      expect(llrs.every((llr, index) => Number.isFinite(llr) && !(llr <= llrs[index - 1]))).toBe(true);
      expect(sum(outcomes.map(({ probability }) => probability))).toBeCloseTo(1, 12);
    },
  );

  test('one read is the BSC, in its outputs, its limits and its error rate', async () => {
    const [read, bsc, probability] = [flash({ reads: 1 }), { kind: 'bsc' } as const, crossoverAt(5, 0.9)];
    const outputs = inputDistribution(read, 5, 0.9, 'float');
    expect(outputs.values[1]).toBeCloseTo(Math.log((1 - probability) / probability), 10);
    expect(outputs.probabilities[0]).toBeCloseTo(probability, 12);
    for (const ferAt of [normalApproximationFer, randomCodingFer])
      expect(ferAt(read, 5, rate)).toBeCloseTo(ferAt(bsc, probability, rate), 8);
    const options = { decoder: { rule: 'sum-product', iterations: 20 }, stop: { frameErrors: 400 } } as const;
    const [ofRead] = await simulate(tanner, { ...options, channel: read, points: [3] });
    const [ofBsc] = await simulate(tanner, { ...options, channel: bsc, points: [crossoverAt(3, 64 / 155)] });
    expect(Math.abs(Math.log(ofRead.fer / ofBsc.fer))).toBeLessThan(0.2);
    expect(ofRead.rawBer).toBeCloseTo(ofBsc.probability!, 5);
  });

  test('listed thresholds are used as they are, and need not be symmetric', () => {
    const channel = flash({ thresholds: [-0.1, 0.5] });
    expect(capacityAt(channel, 0, { k: 1, sent: 2 })).toBeCloseTo(mutualInformation([-0.1, 0.5], 1), 10);
    expect([channel, flash({ thresholds: [-0.5, 0.5] })].map(isSymmetricChannel)).toEqual([false, true]);
  });
});

test('a nonbinary code gets the likelihoods of the reads, each as often as it should', () => {
  const [bits, random] = [20_000, new Random(1)];
  const likelihoods = new Float64Array(2 * bits).fill(1);
  const modem = new SymbolModem(flash({ thresholds: [0.5] }), 2, range(0, bits), likelihoods);
  modem.bits.set(modem.bits.map((_, place) => place % 2));
  modem.transmit(
    new Float32Array(bits).map(() => random.normal()),
    1,
  );
  const above = [normalTail(-0.5), normalTail(1.5)];
  const isAbove = (place: number): boolean =>
    Math.abs(likelihoods[2 * place] / likelihoods[2 * place + 1] - above[0] / above[1]) < 1e-6;
  for (const bit of [0, 1]) {
    const share = range(0, bits).filter((place) => place % 2 === bit && isAbove(place)).length / (bits / 2);
    expect(Math.abs(share - above[bit])).toBeLessThan(0.015);
  }
});

describe('a measured table', () => {
  // A Z channel: a stored 0 is always read right, and a 1 half of the time.
  const z = flash({
    transitions: [
      [10, 0],
      [5, 5],
    ],
  });

  test('gives the decoder the true LLR of each level, for either bit', () => {
    const [ofZero, ofOne] = [0, 1].map((bit) => inputDistribution(z, 0.25, 0.5, 'float', bit));
    expect(ofZero).toEqual({ values: [-1e6, Math.LN2], probabilities: [0, 1] });
    expect(ofOne).toEqual({ values: [Math.LN2, -1e6], probabilities: [0.5, 0.5] });
  });

  test('has the mutual information h(1/4) - 1/2, which scrambling keeps', () => {
    const expected = -0.25 * Math.log2(0.25) - 0.75 * Math.log2(0.75) - 0.5;
    for (const scrambled of [false, true]) {
      expect(capacityAt({ ...z, scrambled }, 0.25, { k: 1, sent: 4 })).toBeCloseTo(expected, 12);
      expect(isSymmetricChannel({ ...z, scrambled })).toBe(scrambled);
    }
  });

  test.each([
    ['floating point', undefined, []],
    ["two's complement", { kind: 'twos-complement', integerBits: 2, fractionBits: 1 }, []],
    ['repeated bits', undefined, [[0, 31]]],
  ] as const)('with %s gives the FER of a plain loop over its rows', async (_, quantizer, repeated) => {
    const rows = [
      [0.84, 0.12, 0.039, 0.001],
      [0.06, 0.14, 0.1, 0.7],
    ];
    const code = { ...tanner, repeated: repeated.map(([start, end]): [number, number] => [start, end]) };
    const decoder = { rule: 'min-sum', iterations: 10, quantizer } as const;
    const [{ information, encode }, { decode }] = [
      createEncoder(tanner),
      await createDecoder(tanner, decoder),
    ];
    const random = new Random(5);
    const read = (bit: number): number => {
      const level = drawIndex(runningTotals(rows[bit]), random);
      return Math.log(rows[0][level] / rows[1][level]);
    };
    const frames = 8000;
    const wrong = range(0, frames).filter(() => {
      const word = encode(information.map(() => random.below(2)));
      const isRepeated = (column: number): boolean => repeated.length > 0 && column < 31;
      const { posteriors } = decode(
        Array.from(word, (bit, column) => read(bit) + (isRepeated(column) ? read(bit) : 0)),
      );
      return information.some((column) => Number(posteriors[column] < 0) !== word[column]);
    });
    const stop = { frameErrors: frames, maxFrames: frames };
    const [point] = await simulate(code, {
      channel: flash({ transitions: rows }),
      decoder,
      points: [0.11],
      stop,
    });
    expect(wrong.length).toBeGreaterThan(50);
    expect(Math.abs(point.frameErrors - wrong.length)).toBeLessThan(4 * Math.sqrt(2 * wrong.length));
  });

  test('is refused with the all-zero word, and at a point that is not its own', async () => {
    const options = { channel: z, decoder: { rule: 'sum-product' } } as const;
    await expect(simulate(tanner, { ...options, codeword: 'zero', points: [0.25] })).rejects.toThrow(
      /all-zero/,
    );
    await expect(simulate(tanner, { ...options, points: [0.2] })).rejects.toThrow(/theirs are 0.25/);
  });
});

test.each<[Partial<Channel>, RegExp]>([
  [{ reads: 0 }, /at least 1/],
  [{ kind: 'rayleigh', reads: 2 }, /rayleigh has no reads/],
  [{ reads: 2, modulation: '16-qam' }, /holds one bit/],
  [{ reads: 2, thresholds: [0] }, /found 2, but the list of thresholds stands for 1 read/],
  [{ thresholds: [0.2, 0.2] }, /must rise/],
  [{ scrambled: true }, /belongs to a flash cell/],
  [{ transitions: [[0.9, 0.1]] }, /has 1 row/],
  [
    {
      transitions: [
        [0.9, 0.1],
        [0.1, 0.8],
      ],
    },
    /stored 1 sums to 0.9/,
  ],
  [
    {
      transitions: [
        [0.9, 0.1],
        [0.1, 0.8, 0.1],
      ],
    },
    /has 3 levels, but the first has 2/,
  ],
  [
    {
      transitions: [
        [2, -1],
        [1, 1],
      ],
    },
    /negative/,
  ],
  [
    {
      transitions: [
        [
          [9, 1],
          [1, 9],
        ],
        [
          [8, 2],
          [0, 9],
        ],
      ],
    },
    /two tables have the raw bit error rate 0.1/,
  ],
])('%j is refused', (channel, message) => {
  expect(() => checkChannel(flash(channel))).toThrow(message);
});

test('a hard-decision decoder is refused a level that favours neither bit', () => {
  expect(() => checkChannel(flash({ reads: 2 }), 'gallager-b')).toThrow(/favours neither bit/);
  expect(() => checkChannel(flash({ reads: 1 }), 'gallager-b')).not.toThrow();
});

describe('floors', () => {
  // Several reads share each level of this quantizer.
  const decoder = {
    rule: 'min-sum',
    schedule: 'flooding',
    iterations: 10,
    quantizer: { kind: 'uniform', bits: 3, step: 1.5 },
  } as const;
  const setsOf = async () => (await countTrappingSets(tanner, { maxSize: 6, maxUnsatisfied: 4 })).sets;

  test('reads that share a level of the quantizer are weighed as that level', () => {
    const channel = flash({ thresholds: [-0.6, -0.5, 0, 0.5, 0.6] });
    // With sigma = 1 and steps of 2, the two outermost reads of each side are level 1, and the others level 0.
    const tilted = tiltedChannel(channel, 0, 0.5, alphabetOf({ kind: 'uniform', bits: 2, step: 2 }));
    expect(tilted.llrOf(1)).toBeCloseTo(Math.log(normalTail(-0.5) / normalTail(1.5)), 10);
    expect(tilted.llrOf(0)).toBe(0);
  });

  test("a shape's failure probability at a point does not depend on the other points", async () => {
    const sets = await setsOf();
    const atTop = async (points: number[]) =>
      (await subgraphFloor(sets, { channel: flash({ reads: 5 }), decoder, points, maxShapes: 1 })).shapes[0]
        .probabilities[points.indexOf(9)];
    const alone = await atTop([9]);
    expect(alone).toBeGreaterThan(0);
    expect(await atTop([0, 9])).toBe(alone);
  });

  test('an asymmetric cell is refused, with the remedy', async () => {
    const options = { channel: flash({ thresholds: [0.1] }), decoder, points: [5] };
    await expect(sampleFloor(await setsOf(), options)).rejects.toThrow(/scrambled: true/);
  });
});
