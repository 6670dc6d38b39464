/** Expected values: Abu-Surra, Ryan and Divsalar (2007), figures computed apart for their ensembles, and brute force. */
import { expect, test } from 'vitest';
import { componentChecks, singleCheck } from '../../../src/coding/codes/component.js';
import { nodeCounter } from '../../../src/coding/ensembles/enumerator.js';
import {
  createGeneralizedProtograph,
  createProtograph,
  distanceRatio,
  growthRate,
  searchJointly,
  searchProtograph,
  thresholdEbn0Db,
  weightEnumerator,
} from '../../../src/index.js';
import { range, sum } from '../../../src/support/lists.js';
import { ar4ja, example3, hammingPair } from '../../support/codes.js';
import { slowCodewords } from '../../support/slow.js';

const oneNode = (code: string, length: number) =>
  createGeneralizedProtograph([{ code, columns: range(0, length) }]);

test('the worked enumerators', () => {
  const count = (size: number, weights: number[]) => nodeCounter(singleCheck(4), size)(weights);
  expect([count(3, [2, 2, 2, 2]), count(4, [4, 2, 2, 2]), count(4, [3, 2, 2, 2])]).toEqual([21n, 24n, 0n]);
  const means = (code: string, length: number, size: number) =>
    weightEnumerator(oneNode(code, length), size, 7).map(({ mean }) => mean);
  expect(means('hamming-7-4', 7, 4)).toEqual([1, 0, 0, 28, 28, 0, 294, 592]);
  expect(means('hamming-15-11', 15, 1).slice(3)).toEqual([35, 105, 168, 280, 435]);
  const exact = (labelling: 1 | 2) => weightEnumerator(example3(labelling), 3, 4).map(({ exact }) => exact);
  expect(exact(1).slice(3)).toEqual(['76/243', '85/81']);
  expect(exact(2).slice(2, 4)).toEqual(['1/9', '28/9']);
});

test.each([[[]], [[0]], [[1, 3]]])(
  'the enumerator is the mean over all lifts, with %j punctured',
  (punctured) => {
    const checks = componentChecks('hamming-5-2');
    const protograph = createGeneralizedProtograph([{ code: checks, columns: [0, 1, 0, 2, 3] }], {
      matrix: [[1, 1, 1, 0, 2]],
      punctured,
    });
    const nodes = [
      { checks: [[1, 1, 1, 1, 1]], columns: [0, 1, 2, 4, 4] },
      { checks, columns: [0, 1, 0, 2, 3] },
    ];
    const totals = new Array<number>(11 - 2 * punctured.length).fill(0);
    // At size 2, each of the ten edges either swaps the copies or does not.
    for (const word of range(0, 1 << 10)) {
      const bit = (column: number, copy: number) => (word >> (2 * column + copy)) & 1;
      const liftsOfNodes = nodes.map(
        (node) =>
          range(0, 1 << 5).filter((swaps) =>
            [0, 1].every((copy) =>
              node.checks.every(
                (row) =>
                  sum(node.columns.map((column, at) => row[at] * bit(column, copy ^ ((swaps >> at) & 1)))) %
                    2 ===
                  0,
              ),
            ),
          ).length,
      );
      const sent = range(0, 5).filter((column) => !(punctured as number[]).includes(column));
      totals[sum(sent.map((column) => bit(column, 0) + bit(column, 1)))] +=
        (liftsOfNodes[0] * liftsOfNodes[1]) / 1024;
    }
    expect(weightEnumerator(protograph, 2).map(({ mean }) => mean)).toEqual(totals);
  },
);

test.each([
  ['hamming-12-8', 256, 3],
  ['extended-hamming-8-4', 16, 4],
  ['single-parity-6-5', 32, 2],
  ['repetition-3-1', 2, 3],
])('%s has %d words and the distance %d', (name, words, distance) => {
  const weights = slowCodewords(componentChecks(name)).map((word) => sum(word));
  expect([weights.length, Math.min(...weights.slice(1))]).toEqual([words, distance]);
});

test('distance ratios', async () => {
  expect(await distanceRatio(hammingPair(7))).toBeCloseTo(0.1865, 4);
  expect(await distanceRatio(hammingPair(15))).toBeCloseTo(0.02614, 5);
  // Gallager's ratios, and Divsalar's for AR4JA.
  expect(await distanceRatio(createProtograph([[3, 3]]))).toBeCloseTo(0.0227, 4);
  expect(await distanceRatio(createProtograph([[4, 4]]))).toBeCloseTo(0.0627, 4);
  expect(await distanceRatio(createProtograph(ar4ja, { punctured: [1] }))).toBeCloseTo(0.0144, 4);
  for (const length of [7, 15] as const)
    expect(await distanceRatio(hammingPair(length, [0]))).toBeGreaterThan(0.01);
  for (const protograph of [example3(1), example3(1, [0]), example3(2), createProtograph([[2, 2]])])
    expect(await distanceRatio(protograph)).toBeNull();
});

test('growth rates', async () => {
  const at = async (labelling: 1 | 2) =>
    (await growthRate(example3(labelling), { attempts: 8 })).growth.find(({ delta }) => delta === 0.05)?.rate;
  expect(await at(1)).toBeCloseTo(0.0051, 4);
  expect(await at(2)).toBeCloseTo(0.0542, 4);
  // At half the length a regular ensemble has nearly all of its codewords.
  const { growth } = await growthRate(createProtograph([[3, 3]]));
  expect(growth.at(-1)).toEqual({ delta: 0.5, rate: expect.closeTo(Math.LN2 / 2, 4) });
});

test('a base search can ask for linear distance', async () => {
  const options = { rows: 2, columns: 4, attempts: 1, moves: 150, allowDegreeTwoCycles: true };
  expect(await distanceRatio((await searchProtograph(options)).protograph)).toBeNull();
  const found = await searchProtograph({ ...options, linearDistance: 0.005 });
  expect(await distanceRatio(found.protograph)).toBeGreaterThan(0.005);
});

test('the joint search raises the ratio within the slack, and keeps the precoder', async () => {
  const seed = createProtograph(ar4ja, { punctured: [1] });
  const { protograph } = (await searchJointly(seed, { rounds: 1, slackDb: 0.3 })).best;
  expect(await distanceRatio(protograph)).toBeGreaterThan(0.0145);
  expect(thresholdEbn0Db(protograph)).toBeLessThanOrEqual(thresholdEbn0Db(seed) + 0.3);
  expect([protograph.matrix[0], sum(protograph.matrix.flat())]).toEqual([ar4ja[0], 15]);
  await expect(searchJointly(createProtograph([[3, 3]]), { rounds: 1, slackDb: 0 })).rejects.toThrow(
    /beats its distance ratio/,
  );
});
