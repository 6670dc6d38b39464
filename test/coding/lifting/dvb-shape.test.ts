import { expect, test } from 'vitest';
import { inBlocks } from '../../../src/coding/structure/embedding.js';
import { positionsOf } from '../../../src/coding/structure/spans.js';
import {
  createEncoder,
  createProtograph,
  inspectCode,
  type LiftOptions,
  liftProtograph,
  protographOf,
  writeMatrix,
} from '../../../src/index.js';
import { range } from '../../../src/support/lists.js';
import { addressesIn, randomBits, slowDvbCodeword } from '../../support/address-tables.js';

const ring = [
  [2, 1, 1, 1, 0, 1],
  [1, 1, 1, 1, 1, 0],
  [1, 1, 1, 0, 1, 1],
];
const staircase = ring.with(0, [2, 1, 1, 1, 0, 0]);
/** Its accumulator runs from row 1 over rows 3 and 0 to row 2. */
const shuffled = [
  [1, 1, 0, 1, 0, 1],
  [1, 1, 0, 0, 1, 0],
  [1, 0, 1, 1, 0, 0],
  [1, 1, 0, 0, 1, 1],
];

const lift = (matrix: number[][], options: LiftOptions, punctured: number[] = []) =>
  liftProtograph(createProtograph(matrix, { punctured }), { ...options, shape: 'dvb' });

test.each<[string, number[][], LiftOptions]>([
  ['a ring', ring, { size: 60, girth: 8 }],
  ['a staircase', staircase, { size: 45, girth: 6, ace: { length: 8, min: 2 } }],
  ['a shuffled staircase', shuffled, { size: 30, girth: 10 }],
  ['a pre-lift', ring, { size: 20, prelift: 3, girth: 8 }],
  ['one row', [[3, 3, 2]], { size: 40, girth: 6 }],
  ['one row, pre-lifted by 2', [[3, 3, 2]], { size: 30, prelift: 2, girth: 6 }],
  ['one row, pre-lifted by 5', [[3, 3, 1]], { size: 24, prelift: 5, girth: 8 }],
  ['edge swapping', ring, { size: 40, girth: 6, method: 'edge-swap' }],
  ['the highest ACE', ring, { size: 16, girth: 6, maximizeAce: 8, attempts: 1 }],
])("with %s, DVB's encoder gives the code's words, and the targets hold", async (_, matrix, options) => {
  const { code, girth, rank, ace } = await lift(matrix, options);
  const addresses = addressesIn(writeMatrix(code, 'dvb'));
  const table = { n: code.blockColumns, circulantSize: options.size as number, addresses };
  const message = randomBits(
    (matrix[0].length - matrix.length) * table.circulantSize * (options.prelift ?? 1),
  );
  expect([...createEncoder(code).encode(message)]).toEqual(slowDvbCodeword(table, message));
  const plain = await inspectCode({ ...code, embedding: undefined }, { maxCycleLength: 8 });
  expect([plain.girth, plain.rank]).toEqual([girth, rank]);
  expect(girth).toBeGreaterThanOrEqual(options.girth!);
  const leastAce = Math.min(...Object.values(plain.ace));
  if (options.ace) expect(leastAce).toBeGreaterThanOrEqual(2);
  if (options.maximizeAce) expect(ace![8]).toBe(leastAce);
});

test('the code has the protograph, with its staircase closed, and the roles of its columns', async () => {
  expect(protographOf(inBlocks((await lift(staircase, { size: 10 })).code)).matrix).toEqual(ring);
  const { code } = await lift(shuffled, { size: 10 }, [1, 4]);
  // The accumulator ends with the last column, so it passes the columns 3, 2, 4 and 5 in turn.
  expect(positionsOf(code.punctured)).toEqual([
    ...range(10, 20),
    ...range(0, 10).map((turn) => 22 + 4 * turn),
  ]);
});

test('what the shape cannot honour is refused', async () => {
  const twoRings = [
    [1, 1, 1, 0, 0],
    [1, 1, 1, 0, 0],
    [1, 0, 0, 1, 1],
    [1, 0, 0, 1, 1],
  ];
  for (const matrix of [twoRings, ring.with(1, [1, 1, 1, 1, 1, 1])])
    await expect(lift(matrix, { size: 10 })).rejects.toThrow('columns must be an accumulator');
  await expect(lift(ring, { size: 10, minDistance: 6 })).rejects.toThrow('audit the finished code');
  await expect(lift(ring, { size: 10, information: [0, 1, 3] })).rejects.toThrow('its message comes first');
  await expect(lift(ring, { size: 4, maximizeAce: 8 })).rejects.toThrow('at least 5');
});
