import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodingProgram, systematicForm } from '../../../src/coding/algebra/encoder.js';
import { codeFromAddresses, findAddressTable } from '../../../src/coding/structure/address-table.js';
import { codeMember, edgeCount } from '../../../src/coding/structure/code.js';
import { completeCirculants, inBlocks } from '../../../src/coding/structure/embedding.js';
import { positionsOf } from '../../../src/coding/structure/spans.js';
import { graphOfRows } from '../../../src/coding/structure/tanner.js';
import {
  checkedCode,
  type Code,
  codeFromRows,
  createEncoder,
  expandRows,
  inspectCode,
  matchRate,
  protographOf,
  pruneCode,
  Random,
  resizeCode,
  tuneShifts,
} from '../../../src/index.js';
import { range } from '../../../src/support/lists.js';
import { randomBits, randomTable, slowDvbCodeword, smallTables } from '../../support/address-tables.js';

/** Z = 4 and q = 2. */
const tiny = codeFromAddresses({
  n: 16,
  circulantSize: 4,
  addresses: [
    [0, 3],
    [1, 2, 6],
  ],
});

test('a table expands as the standard says', () => {
  expect(expandRows(tiny)).toEqual([
    [0, 5, 7, 8],
    [3, 4, 8, 9],
    [1, 4, 6, 9, 10],
    [0, 5, 10, 11],
    [2, 5, 7, 11, 12],
    [1, 6, 12, 13],
    [3, 4, 6, 13, 14],
    [2, 7, 14, 15],
  ]);
  expect(tiny.embedding).toEqual({
    circulantSize: 4,
    rowPlaces: [0, 4, 1, 5, 2, 6, 3, 7],
    columnPlaces: [...range(0, 8), 8, 12, 9, 13, 10, 14, 11, 15],
    setsLayerOrder: true,
  });
  expect(protographOf(inBlocks(tiny)).matrix).toEqual([
    [1, 2, 1, 1],
    [1, 1, 1, 1],
  ]);
});

test("the encoder gives the standard's codewords, at one addition for each one of the matrix", () => {
  fc.assert(
    fc.property(smallTables(2, 12), (table) => {
      const { information, encode } = createEncoder(codeFromAddresses(table));
      const message = randomBits(table.addresses.length * table.circulantSize);
      expect(information).toEqual(range(0, message.length));
      expect([...encode(message)]).toEqual(slowDvbCodeword(table, message));
      const code = codeFromAddresses(table);
      // A sum has a header of three numbers, and leaves out the bit that it gives.
      expect(encodingProgram(systematicForm(code)).steps).toHaveLength(
        edgeCount(code) + 2 * code.blockRows.length,
      );
    }),
    { seed: 1, numRuns: 30 },
  );
});

test('the table is found in any order of the rows and the parity bits, and not once a one has moved', () => {
  fc.assert(
    fc.property(smallTables(5, 12), fc.nat(), (table, seed) => {
      const random = new Random(seed);
      const k = table.addresses.length * table.circulantSize;
      const columns = [...range(0, k), ...random.shuffled(range(k, table.n))];
      const rows = random
        .shuffled(expandRows(codeFromAddresses(table)))
        .map((row) => row.map((bit) => columns[bit]));
      const found = findAddressTable(graphOfRows(table.n, rows), table.circulantSize)!;
      expect(found).toMatchObject(table);
      const code = codeFromRows(table.n, rows);
      expect(edgeCount(completeCirculants(code, found.embedding))).toBe(edgeCount(code) + 1);
      const bit = random.below(table.n);
      const toggled = rows[0].includes(bit) ? rows[0].filter((other) => other !== bit) : [...rows[0], bit];
      expect(
        findAddressTable(graphOfRows(table.n, rows.with(0, toggled)), table.circulantSize),
      ).toBeUndefined();
    }),
    { seed: 2, numRuns: 60 },
  );
});

async function expectSameAsPlain(code: Code, options: Parameters<typeof inspectCode>[1]) {
  const plain = await inspectCode({ ...code, embedding: undefined }, options);
  const { circulantSize } = code.embedding!;
  expect(await inspectCode(code, options)).toEqual({ ...plain, circulantSize, isPermuted: true });
}

test('girth, cycles, ACE and MACE are those of the plain matrix, also where a cycle fills a block', async () => {
  await fc.assert(
    fc.asyncProperty(smallTables(2, 9), async (table) => {
      await expectSameAsPlain(codeFromAddresses(table), { maxCycleLength: 10 });
      await expectSameAsPlain(codeFromAddresses(table), { maxCycleLength: 6, mace: true });
    }),
    { seed: 3, numRuns: 40 },
  );
  // The only cycle of the completed matrix is the ring itself.
  await expectSameAsPlain(codeFromAddresses({ n: 15, circulantSize: 5, addresses: [[3]] }), {});
});

test('an embedding that lacks more, or another one, changes no figure', async () => {
  const code = codeFromAddresses(randomTable(4, 9, 3, 3));
  const withoutOne = code.blockRows.with(5, code.blockRows[5].slice(1));
  await expectSameAsPlain({ ...code, blockRows: withoutOne }, { maxCycleLength: 8 });
  const closed = codeFromRows(
    54,
    expandRows(code).map((row, at) => (at === 0 ? [...row, 53] : row)),
  ).blockRows;
  await expectSameAsPlain({ ...code, blockRows: closed }, { maxCycleLength: 8 });
  await expectSameAsPlain({ ...code, blockRows: closed.with(5, closed[5].slice(1)) }, { maxCycleLength: 8 });
  expect(() => inBlocks({ ...code, blockRows: withoutOne })).toThrow('its circulants lack 2 ones');
});

test('the embedding is kept where the matrix stays, and dropped where rows or columns change', async () => {
  expect(checkedCode(JSON.parse(JSON.stringify(tiny))).embedding).toEqual(tiny.embedding);
  expect(matchRate(tiny, { k: 6, n: 12 }).embedding).toEqual(tiny.embedding);
  expect(codeMember(tiny, tiny.members[0]).embedding).toEqual(tiny.embedding);
  expect(codeMember(tiny, { rows: 4, columns: 12 }).embedding).toBeUndefined();
  const fewerRows = { ...tiny, blockRows: tiny.blockRows.slice(1), members: undefined };
  expect(checkedCode(fewerRows).embedding).toBeUndefined();
  const rowPlaces = [0, 0, 1, 5, 2, 6, 3, 7];
  expect(() => checkedCode({ ...tiny, embedding: { ...tiny.embedding, rowPlaces } })).toThrow(
    'distinct places',
  );
  expect(() => resizeCode(tiny, 8)).toThrow('lift it again with shape: dvb');
  await expect(tuneShifts(tiny)).rejects.toThrow('lift it again with shape: dvb');
});

test("a column of the protograph stands for its circulant's bits, wherever they are", () => {
  const matched = matchRate(tiny, { shorten: { columns: [1] }, puncture: { columns: [3] } });
  const pruned = pruneCode(tiny, { shortened: [1], punctured: [3] });
  for (const code of [matched, pruned]) {
    expect([positionsOf(code.shortened), positionsOf(code.punctured)]).toEqual([
      range(4, 8),
      [9, 11, 13, 15],
    ]);
    expect(protographOf(inBlocks(code))).toMatchObject({ shortened: [1], punctured: [3] });
  }
  expect(positionsOf(matchRate(pruned, { n: 10 }).punctured)).toEqual([9, 11]);
  const found = { ...tiny, embedding: { ...tiny.embedding!, setsLayerOrder: undefined } };
  expect(matchRate(found, { puncture: { columns: [3] } }).punctured).toEqual([[3, 4]]);
});
