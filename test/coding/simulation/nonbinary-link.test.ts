import { expect, test } from 'vitest';
import { SymbolModem } from '../../../src/coding/channels/symbol-modem.js';
import { systematicImage } from '../../../src/coding/codes/nonbinary-encoder.js';
import { expandEntries } from '../../../src/coding/codes/nonbinary.js';
import { describeNonbinaryDecoder } from '../../../src/coding/decoders/nonbinary-decoder.js';
import { runBlock } from '../../../src/coding/simulation/block.js';
import { NonbinaryLink } from '../../../src/coding/simulation/nonbinary-link.js';
import { symbolLikelihoods } from '../../../src/coding/simulation/symbol-likelihoods.js';
import { Field } from '../../../src/coding/algebra/field.js';
import { type Channel, chooseCoefficients, createNonbinaryDecoder, Random } from '../../../src/index.js';
import { compileNonbinaryDecoder } from '../../../src/kernels/index.js';
import { wasmTarget } from '../../../src/kernels/target.js';
import { chunks, range, sum } from '../../../src/support/lists.js';
import { randomCode } from '../../support/codes.js';
import { backEnds, targetFor } from '../../support/targets.js';

const codeOver = (q: number) =>
  chooseCoefficients(randomCode(q, 3, 3, 6, true), { q, coefficients: 'random' }).code;

test.each<Channel>([
  { kind: 'awgn' },
  { kind: 'rayleigh', modulation: 'qpsk' },
  { kind: 'awgn', modulation: '16-qam', demapper: 'max-log' },
  { kind: 'rayleigh', modulation: '64-qam' },
  { kind: 'awgn', modulation: '256-qam' },
  { kind: 'awgn', modulation: '8-psk' },
])('on %j, the likelihoods are those of the symbol modem to the last digit', (channel) => {
  for (const q of [2, 8, 16, 32, 256]) {
    const [random, sent, priors] = [new Random(q), [0, 1, 3, 4, 5, 6, 7], new Float64Array(8 * q).fill(1)];
    const fast = symbolLikelihoods(channel, q, sent, priors);
    for (const sigma of [0.7, 0.01]) {
      const expected = priors.slice();
      const plain = new SymbolModem(channel, q, sent, expected);
      const normals = Float32Array.from(range(0, plain.normalsNeeded), () => 4 * random.fraction() - 2);
      plain.bits.set(plain.bits.map(() => random.below(2)));
      plain.transmit(normals, sigma);
      fast.modem.bits.set(plain.bits);
      expect(fast.transmit(normals, sigma)).toEqual(expected);
    }
  }
});

const cases = backEnds.flatMap((backEnd) =>
  (
    [
      [4, 'layered'],
      [32, 'flooding'],
      [256, 'layered'],
    ] as const
  ).map(([q, schedule]) => ({ backEnd, q, schedule })),
);

test.for(cases)(
  'on $backEnd over GF($q), $schedule, frames that share the slots end as each does alone',
  async ({ backEnd, q, schedule }, context) => {
    const code = codeOver(q);
    const options = { rule: 'sum-product', schedule, iterations: 7 } as const;
    const description = describeNonbinaryDecoder(code, options);
    const informationBits = Uint8Array.from(
      range(0, description.symbols),
      (symbol) => (symbol % 2) * (q - 1),
    );
    const simulated = { ...description, simulation: { normals: 0, informationBits } };
    const kernel = await compileNonbinaryDecoder(simulated, await targetFor(context, backEnd));
    const alone = await createNonbinaryDecoder(code, options);
    const [random, field] = [new Random(q), new Field(q)];
    const expected = range(0, 50).map((frame) => {
      // The zero word is the likelier, the later the frame.
      const weightOf = (at: number) => random.fraction() * 10 + (at % q === 0 ? frame / 6 : 0);
      const likelihoods = range(0, description.symbols * q).map((at) => Math.exp(weightOf(at)));
      const word = Uint8Array.from(informationBits, () => random.below(q));
      kernel.setFrame(frame, Float64Array.from(likelihoods), word);
      const { symbols, posteriors, iterations } = alone.decode(chunks(likelihoods, q));
      expect(symbols).toEqual(posteriors.map((values) => values.indexOf(Math.max(...values))));
      const wrongBits = symbols.map((symbol, at) => (symbol ^ word[at]) & informationBits[at]);
      const isCodeword = expandEntries(code).every(
        (row) => row.reduce((total, [at, factor]) => total ^ field.multiply(factor, symbols[at]), 0) === 0,
      );
      const errors = sum(wrongBits.map((bits) => bits.toString(2).replaceAll('0', '').length));
      return [errors, iterations, Number(isCodeword)];
    });
    const { errors, iterations, isCodeword } = kernel.run(50, { iterations: 7, earlyStop: true });
    expect(range(0, 50).map((frame) => [errors[frame], iterations[frame], isCodeword[frame]])).toEqual(
      expected,
    );
    expect(new Set(expected.map(([, count]) => count)).size).toBeGreaterThan(2);
  },
);

test.for(backEnds)(
  'on %s, a block has the tallies of its frames drawn one by one',
  async (backEnd, context) => {
    const nonbinary = codeOver(32);
    const build = NonbinaryLink.builder(
      {
        code: systematicImage(nonbinary),
        nonbinary,
        channel: { kind: 'awgn' },
        decoder: { rule: 'sum-product', schedule: 'flooding', iterations: 7 },
        codeword: 'random',
        seed: 1,
      },
      nonbinary,
    );
    const [link, reference] = [await build(await targetFor(context, backEnd)), await build(wasmTarget)];
    const request = { point: 2, firstFrame: 29, frames: 70, frameErrors: Infinity };
    // Nothing of another point may linger.
    runBlock(link, { ...request, point: 0, frames: 2 });
    const { total } = runBlock(link, request);
    const singles = range(29, 99).map(
      (firstFrame) => runBlock(reference, { ...request, firstFrame, frames: 1 }).total,
    );
    expect(total.bitErrors).toBeGreaterThan(0);
    for (const field of ['bitErrors', 'frameErrors', 'iterations', 'undetectedErrors'] as const)
      expect(total[field]).toBe(sum(singles.map((each) => each[field])));
  },
);

test.each([0, 16, 1.5])('the coefficient %d is refused over GF(16)', async (coefficient) => {
  const code = codeOver(16);
  code.coefficients[0][0] = coefficient;
  await expect(createNonbinaryDecoder(code)).rejects.toThrow('run from 1 to 15');
});
