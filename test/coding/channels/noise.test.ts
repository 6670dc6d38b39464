import { describe, expect, test } from 'vitest';
import { inputDistribution } from '../../../src/coding/channels/input-distribution.js';
import { grayMapped } from '../../../src/coding/channels/modulations/constellation.js';
import { alphabetOf } from '../../../src/coding/decoders/quantizer.js';
import { confidenceInterval } from '../../../src/coding/confidence-interval.js';
import { normalTail } from '../../../src/coding/statistics.js';
import { targetForShortWork } from '../../../src/kernels/index.js';
import { Lanes } from '../../../src/kernels/lanes.js';
import { ModuleBuilder } from '../../../src/kernels/module-builder.js';
import { addNormalNoise, normalPair } from '../../../src/kernels/normal-noise.js';
import { RandomKernel } from '../../../src/kernels/random-kernel.js';
import { TableNoise } from '../../../src/kernels/table-noise.js';
import { load, mul } from '../../../src/kernels/tree.js';
import { Random } from '../../../src/index.js';
import { range, sum } from '../../../src/support/lists.js';

/** From the tables of Abramowitz and Stegun. */
const tails = {
  1: 0.158655254,
  2: 0.022750132,
  3: 1.34989803e-3,
  4: 3.16712418e-5,
  5: 2.86651572e-7,
  6: 9.86587645e-10,
  7: 1.27981254e-12,
  8: 6.22096057e-16,
};

test('the normal tail has its tabulated values', () => {
  for (const [x, tail] of Object.entries(tails)) expect(normalTail(Number(x)) / tail).toBeCloseTo(1, 7);
});

test('confidence intervals are those of Clopper and Pearson', () => {
  const near = (found: number[], wanted: number[]) =>
    found.forEach((value, side) => expect(value / wanted[side]).toBeCloseTo(1, 3));
  near(confidenceInterval(5, 20), [0.08657, 0.49105]);
  near(confidenceInterval(100, 1e12), [81.364e-12, 121.627e-12]);
  near(confidenceInterval(0, 1e6).slice(1), [1 - 0.025 ** 1e-6]);
  near(confidenceInterval(10, 10), [0.025 ** 0.1, 1]);
});

/** Gives `draw(seed, frame)`, which fills the first of the noise's arrays. */
async function drawing(module: ModuleBuilder, random: RandomKernel, noise: Pick<TableNoise, 'draw'>) {
  module.export('draw', ['f64'], (code, frame) => {
    code.countUp(random.segments, 1, (segment) => random.seed(code, frame, segment));
    noise.draw(code);
  });
  const instance = await module.instantiate();
  const draw = (seed: number, frame: number) => {
    random.streamIn(instance)[0] = seed;
    instance.functions.draw(frame);
  };
  return { instance, draw };
}

describe('normal noise', () => {
  test('has the right tails and no correlation, over 32 million draws', async () => {
    const module = new ModuleBuilder(await targetForShortWork());
    const random = new RandomKernel(module);
    const noise = addNormalNoise(module, random, 8000);
    const { instance, draw } = await drawing(module, random, noise);
    noise.tune(instance, 0, 1);
    const samples = instance.view(Float32Array, noise.address, 8000);
    const beyond = new Float64Array(16);
    const products = new Float64Array(9);
    for (let frame = 0; frame < 4000; frame++) {
      draw(1, frame);
      for (const sample of samples) beyond[8 + Math.floor(sample)]++;
      for (let at = 0; at < 250; at++)
        for (let lag = 1; lag < 9; lag++) products[lag] += samples[at] * samples[at + lag];
    }
    for (const sigmas of [1, 2, 3, 4, 5] as const) {
      const expected = 32e6 * tails[sigmas];
      for (const side of [beyond.subarray(8 + sigmas), beyond.subarray(0, 8 - sigmas)]) {
        expect(Math.abs(sum(side) - expected)).toBeLessThan(4 * Math.sqrt(expected));
      }
    }
    for (const product of products) expect(Math.abs(product)).toBeLessThan(4 * Math.sqrt(250 * 4000));
  });

  // Only small radius words reach the far tail, so drawing those alone samples it at a known weight.
  test.each([6, 7, 8] as const)('has the right tail at %i sigma', async (sigmas) => {
    const module = new ModuleBuilder(await targetForShortWork(), 16);
    const address = module.allocate(48);
    module.export('transform', [], (code) => {
      const [coarse, fine, direction] = [0, 16, 32].map((offset) => code.hold(load(address + offset)));
      const outputs = normalPair(code, coarse, fine, direction).map((value) => code.hold(value));
      outputs.forEach((value, half) => code.store(address + 16 * half, 0, value));
    });
    const { view, functions } = await module.instantiate();
    const [words, samples] = [view(Uint32Array, address, 12), view(Float32Array, address, 8)];
    const weight = 1.2 * Math.exp(-(sigmas ** 2) / 2);
    const random = new Random(sigmas);
    let hits = 0;
    for (let round = 0; round < 50_000; round++) {
      for (let lane = 0; lane < 4; lane++) {
        const scaled = random.fraction() * weight * 2 ** 31;
        words[lane] = 2 * Math.floor(scaled) + random.below(2);
        words[4 + lane] = (scaled % 1) * 2 ** 32;
        words[8 + lane] = random.word();
      }
      functions.transform();
      for (const sample of samples) if (sample < -sigmas) hits++;
    }
    expect((hits / 400_000) * (weight / tails[sigmas])).toBeCloseTo(1, 1.2);
  });
});

describe('quantized LLRs drawn from the table', () => {
  // At rate 1/2 and Eb/N0 = 8, the LLR has mean 16 and deviation sqrt(32); this step puts thresholds on whole sigmas.
  const deviation = Math.sqrt(32);
  const alphabet = alphabetOf({ kind: 'uniform', bits: 5, step: deviation });
  const snrDb = 10 * Math.log10(8);

  async function tableFor(
    distribution: ReturnType<typeof inputDistribution>,
    lane: Lanes,
    random?: (module: ModuleBuilder) => RandomKernel,
  ) {
    const module = new ModuleBuilder(await targetForShortWork());
    const generator = random?.(module) ?? new RandomKernel(module);
    const table = new TableNoise(module, generator, lane, { count: 8000, mostValues: 31 });
    const { instance, draw } = await drawing(module, generator, table);
    table.load(instance, distribution);
    return { draw, samples: lane.view(instance, table.address, 8000) };
  }

  test('have the probabilities of the normal law, to 8 sigma', () => {
    // With a mean of 1.5 deviations, level -m or lower lies beyond m + 1 sigma.
    const { values, probabilities } = inputDistribution(
      { kind: 'awgn' },
      10 * Math.log10(4.5 / 2),
      0.5,
      alphabetOf({ kind: 'uniform', bits: 5, step: 3 }),
    );
    for (const [sigmas, tail] of Object.entries(tails)) {
      expect(sum(probabilities.filter((_, index) => values[index] <= 1 - Number(sigmas))) / tail).toBeCloseTo(
        1,
        7,
      );
    }
  });

  test.each(['i8', 'i16', 'i32', 'f32'] as const)(
    'occur that often in %s lanes, also those rarer than one cell',
    async (name) => {
      const distribution = inputDistribution({ kind: 'awgn' }, snrDb, 0.5, alphabet);
      const { draw, samples } = await tableFor(distribution, new Lanes(name));
      const counts = new Float64Array(31);
      for (let frame = 0; frame < 2500; frame++) {
        draw(2, frame);
        for (const sample of samples) counts[sample + 15]++;
      }
      expect(sum(counts)).toBe(2e7);
      distribution.probabilities.forEach((probability, index) =>
        expect(Math.abs(counts[index] - 2e7 * probability)).toBeLessThan(
          4.5 * Math.sqrt(2e7 * probability) + 0.5,
        ),
      );
    },
  );

  test.each([6, 7, 8] as const)('reach beyond %i sigma with the right probability', async (sigmas) => {
    const distribution = inputDistribution(
      { kind: 'awgn' },
      10 * Math.log10(4.5 / 2),
      0.5,
      alphabetOf({ kind: 'uniform', bits: 5, step: 3 }),
    );
    // Shrinking the fraction of a repeated draw magnifies the lowest values by a known factor.
    const magnification = 2e-5 / tails[sigmas];
    class Magnified extends RandomKernel {
      override fraction(...[code, segment]: Parameters<RandomKernel['fraction']>) {
        return code.hold(mul(super.fraction(code, segment), 1 / magnification));
      }
    }
    const { draw, samples } = await tableFor(
      distribution,
      new Lanes('i8'),
      (module) => new Magnified(module),
    );
    let hits = 0;
    for (let frame = 0; frame < 5000; frame++) {
      draw(3, frame);
      for (const sample of samples) if (sample <= 1 - sigmas) hits++;
    }
    expect(Math.abs(hits - 800)).toBeLessThan(4 * Math.sqrt(800));
  });
});

test('QAM axes are Gray-mapped as in TS 38.211, with unit energy', () => {
  const scaled = (bits: number, norm: number) =>
    grayMapped('qam', 2, bits).amplitudes.map(
      (amplitude) => Math.round(amplitude * Math.sqrt(norm) * 1e9) / 1e9,
    );
  expect(scaled(2, 10)).toEqual([1, 3, -1, -3]);
  expect(scaled(3, 42)).toEqual([3, 1, 5, 7, -3, -1, -5, -7]);
  const amplitudes = scaled(4, 170);
  const labels = range(0, 16).map((place) => amplitudes.indexOf(2 * place - 15));
  expect(labels.slice(1).map((label, place) => Math.log2(label ^ labels[place]) % 1)).toEqual(
    new Array(15).fill(0),
  );
});
