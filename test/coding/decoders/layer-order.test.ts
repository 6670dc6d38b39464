import { describe, expect, test } from 'vitest';
import {
  type Code,
  columnCount,
  createDecoder,
  createPlainDecoder,
  decoderGraph,
  type DecoderOptions,
  Random,
  simulate,
  standardCode,
} from '../../../src/index.js';
import { range } from '../../../src/support/lists.js';
import { regularCode } from '../../support/codes.js';

const decoder: DecoderOptions = {
  rule: 'offset-min-sum',
  iterations: 2,
  earlyStop: false,
  quantizer: { kind: 'uniform', bits: 6, step: 0.5 },
};
const code = regularCode(20, 4, 8);

const wimax = standardCode({ name: 'wimax', n: 576, rate: '1/2' });

const withRows = (given: Code, order: number[]): Code => ({
  ...given,
  blockRows: order.map((row) => given.blockRows[row]),
});

async function posteriors(given: Code, layerOrder?: DecoderOptions['layerOrder']) {
  const random = new Random(1);
  const llrs = range(0, columnCount(given)).map(() => 2 + 2 * random.normal());
  const options = { ...decoder, layerOrder };
  const fast = (await createDecoder(given, options)).decode(llrs).posteriors.join();
  expect(createPlainDecoder(given, options).decode(llrs).posteriors.join()).toBe(fast);
  return fast;
}

describe('layerOrder', () => {
  test.each([
    ['matrix', [0, 1, 2, 3]],
    ['reversed', [3, 2, 1, 0]],
    [
      [2, 0, 3, 1],
      [2, 0, 3, 1],
    ],
  ] as const)('%j decodes as if the block rows stood in that order', async (layerOrder, rows) => {
    expect(await posteriors(code, layerOrder)).toBe(await posteriors(withRows(code, [...rows])));
    expect(await posteriors(code, layerOrder)).not.toBe(await posteriors(withRows(code, [1, 0, 2, 3])));
  });

  test('counts block rows where a part of a block is shortened', async () => {
    const order = new Random(1).shuffled(range(0, 12));
    const [shortened, moved] = [wimax, withRows(wimax, order)].map(
      (each) => decoderGraph({ ...each, shortened: [[281, 288]] }).code,
    );
    expect(await posteriors(shortened, order)).toBe(await posteriors(moved));
  });

  test('keeps the numbers of the block rows when one in the middle is not sent', async () => {
    const nr = standardCode({ name: 'nr', k: 160, n: 700, baseGraph: 2 });
    // The degree-1 parity bits of block row 5 are block column 15, and Z is 28.
    const graph = decoderGraph({
      ...nr,
      shortened: [],
      punctured: [
        [0, 56],
        [420, 448],
        [476, columnCount(nr)],
      ],
    }).code;
    expect(await posteriors(graph, [6, 5, 4, 3, 2, 1, 0])).toBe(await posteriors(graph, 'reversed'));
    await expect(posteriors(graph, [5, 4, 3, 2, 1, 0])).rejects.toThrow('lacks block row 6');
  });

  test('changes a simulation as moving the rows does', async () => {
    const run = (given: Code, layerOrder?: 'reversed') =>
      simulate(given, {
        channel: { kind: 'awgn' },
        decoder: { ...decoder, layerOrder },
        points: [2],
      });
    expect(await run(wimax, 'reversed')).toEqual(await run(withRows(wimax, range(0, 12).reverse())));
    expect(await run(wimax, 'reversed')).not.toEqual(await run(wimax));
  });

  test.each([
    [{ layerOrder: [1, 2, 3, 4] }, 'lacks block row 0'],
    [{ layerOrder: [0, 1, 1, 2, 3] }, 'block row 1 is listed twice'],
    [{ layerOrder: 'backwards' }, 'allowed: matrix, reversed'],
    [{ layerOrder: 'reversed', schedule: 'flooding' }, 'flooding has no layers'],
  ])('%j is refused', (options, message) => {
    expect(() => createPlainDecoder(code, { ...decoder, ...options } as DecoderOptions)).toThrow(message);
  });
});
