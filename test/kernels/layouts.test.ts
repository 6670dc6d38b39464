import { describe, expect, test } from 'vitest';
import { describeDecoder, designDecoder } from '../../src/coding/decoders/design.js';
import {
  type Code,
  createDecoder,
  decoderGraph,
  type DecoderOptions,
  matchRate,
  Random,
  standardCode,
} from '../../src/index.js';
import { blocksOf, runsOfChecks } from '../../src/kernels/block-rows.js';
import { placeDecoder } from '../../src/kernels/decoder-kernel.js';
import { nativeTarget } from '../../src/kernels/target.js';
import { range } from '../../src/support/lists.js';
import { randomCode, regularCode } from '../support/codes.js';
import { fastAndPlain, linkOf } from '../support/frames.js';
import { backEnds, isNativeSuite, toolchainFor, withToolchain } from '../support/targets.js';

const quantizer = { kind: 'uniform', bits: 5, step: 0.5 } as const;
/** Lanes of 8, 16 and 32 bits, in both schedules. The last two depend on the order of a check's inputs. */
const decoders: DecoderOptions[] = [
  { rule: 'offset-min-sum', quantizer },
  { rule: 'min-sum', schedule: 'flooding', quantizer: { ...quantizer, bits: 7, step: 0.2 } },
  { rule: 'offset-min-sum', quantizer, earlyStop: false, layerOrder: 'reversed' },
  { rule: 'sum-product', boxPlus: 'two-piece' },
  { rule: 'sum-product', boxPlus: 'two-piece', schedule: 'flooding' },
];

/** Any size of circulant, with one shift or two in a block, and with parts of blocks shortened or punctured. */
function someCode(seed: number): Code {
  const random = new Random(seed);
  const size = 2 + random.below(seed % 2 ? 24 : 150);
  const code = randomCode(seed, size, 3, 8, seed % 3 === 0);
  if (seed % 4 < 2) return code;
  return matchRate(code, { k: 4 * size + 1 + random.below(size - 1), n: 6 * size + 1 + random.below(size) });
}

const nativeCodes = isNativeSuite ? 20 : 2;

test.for(backEnds)('every layout gives the numbers of the plain decoder, in %s', async (backEnd, context) => {
  const toolchain = await toolchainFor(context, backEnd);
  const first = 1 + 20 * backEnds.indexOf(backEnd);
  for (const seed of range(first, first + (backEnd === 'wasm' ? 40 : nativeCodes))) {
    const decoder = { ...decoders[seed % decoders.length], iterations: 6 };
    const link = await withToolchain(toolchain, () => linkOf(someCode(seed), decoder));
    const { fast, plain } = fastAndPlain(link, 4, 70);
    expect(fast, `seed ${seed}`).toEqual(plain);
  }
});

test.each(['layered', 'flooding'] as const)(
  'a DVB code is decoded as its plain twin does, %s',
  async (schedule) => {
    const code = standardCode({ name: 'dvb-s2', n: 16_200, rate: '1/2' });
    const { fast, plain } = fastAndPlain(
      await linkOf(code, { ...decoders[0], schedule, iterations: 8 }),
      2,
      3,
    );
    expect(fast).toEqual(plain);
  },
);

describe('with 64-byte vectors the circulant layout takes', () => {
  const target = nativeTarget('avx512', () => Promise.reject(new Error('nothing is compiled here')));
  test.each([
    ['a large Z', regularCode(384, 4, 8)],
    ['a small Z', regularCode(24, 6, 24)],
    ['filler bits and a block that is partly sent', standardCode({ name: 'nr', k: 8440, n: 16_900 })],
    ['two shifts in a block and a missing one', standardCode({ name: 'dvb-s2', n: 64_800, rate: '1/2' })],
  ])('%s', (_, code) => {
    const graph = decoderGraph(code).code;
    const { slots } = placeDecoder(describeDecoder(graph, designDecoder(graph, decoders[0])), { target });
    // One frame in each lane would be 64.
    expect(slots).toBeLessThanOrEqual(16);
  });
});

test('checks that share a bit never share a vector', () => {
  // Check r has the bits r and r + 3 mod 8, so it shares one with check r + 3. Check 5 wraps round.
  const blocks = blocksOf({
    circulantSize: 8,
    blockColumns: 1,
    blockRows: [
      [
        [0, 0],
        [0, 3],
      ],
    ],
  });
  expect(runsOfChecks(blocks!.rows[0].checks!, 8, 4)).toEqual([
    { positions: [0, 3], count: 3 },
    { positions: [3, 6], count: 2 },
    { positions: [0, 5], count: 3 },
  ]);
});

test('a matrix that reaches beyond its columns is refused', async () => {
  const code: Code = {
    ...regularCode(8),
    blockRows: [
      [
        [0, 0],
        [6, 1],
      ],
    ],
  };
  await expect(createDecoder(code, decoders[0])).rejects.toThrow('has the column 6');
});
