import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  codeFromRows,
  codeRate,
  columnCount,
  createEncoder,
  decoderGraph,
  expandRows,
  findCirculants,
  matchRate,
  Random,
  rankOf,
} from '../../../src/index.js';
import { encodingProgram, systematicForm } from '../../../src/coding/algebra/encoder.js';
import { codeFromShifts, createCode, edgeCount } from '../../../src/coding/structure/code.js';
import { recoverPunctured } from '../../../src/coding/structure/recovery.js';
import { spansOf } from '../../../src/coding/structure/spans.js';
import { range } from '../../../src/support/lists.js';
import { randomCode, regularCode, tanner } from '../../support/codes.js';
import { slowRank } from '../../support/slow.js';
import { slowEncoder } from '../../support/slow-encoder.js';

const codes = fc
  .tuple(
    fc.nat(),
    fc.integer({ min: 1, max: 24 }),
    fc.integer({ min: 1, max: 6 }),
    fc.integer({ min: 1, max: 5 }),
    fc.boolean(),
  )
  .map(([seed, size, rows, extra, isRegular]) =>
    isRegular
      ? regularCode(size, rows, rows + extra, seed)
      : randomCode(seed, size, rows, rows + extra, true),
  );

test("Tanner's code has k = 64", () => {
  expect(codeRate(tanner)).toEqual({ k: 64, sent: 155 });
});

test('the rank is that of dense elimination', () => {
  fc.assert(
    fc.property(codes, (code) => rankOf(code) === slowRank(expandRows(code))),
    { seed: 1, numRuns: 200 },
  );
});

test('encoding is systematic, satisfies every check, and leaves shortened bits 0', () => {
  fc.assert(
    fc.property(codes, fc.nat(3), (whole, shortened) => {
      const code = {
        ...whole,
        shortened: shortened > 0 ? [[0, Math.min(shortened, columnCount(whole))] as [number, number]] : [],
      };
      const rows = expandRows(code);
      const { information, encode } = createEncoder(code);
      const free = Math.max(0, columnCount(code) - shortened);
      expect(information).toHaveLength(
        free - slowRank(rows.map((row) => row.filter((column) => column >= shortened))),
      );
      const random = new Random(shortened);
      const message = information.map(() => random.below(2));
      const word = encode(message);
      expect(information.map((column) => word[column])).toEqual(message);
      expect(rows.filter((row) => row.reduce((parity, column) => parity ^ word[column], 0))).toEqual([]);
      expect(word.subarray(0, shortened)).not.toContain(1);
    }),
    { seed: 2, numRuns: 200 },
  );
});

test('parity goes to the rightmost columns that can hold it, and the codeword is that of dense elimination', () => {
  fc.assert(
    fc.property(codes, fc.array(fc.nat(), { maxLength: 4 }), (whole, picks) => {
      const columns = columnCount(whole);
      const shortened = picks.map((pick) => pick % columns);
      const preference = range(0, columns).filter((column) => !shortened.includes(column));
      const twin = slowEncoder(expandRows(whole), columns, preference.reverse());
      const { information, encode } = createEncoder({ ...whole, shortened: spansOf(shortened) });
      expect(information).toEqual(twin.information);
      const random = new Random(columns);
      const message = information.map(() => random.below(2));
      expect(encode(message)).toEqual(twin.encode(message));
    }),
    { seed: 4, numRuns: 200 },
  );
});

test('a wide dense remainder gives the information bits and the codeword of dense elimination', () => {
  const random = new Random(5);
  const rows = range(0, 560).map(() => random.shuffled(range(0, 700)).slice(0, 40));
  // Doubled columns at the right end push the parity further left.
  const doubled = rows.map((row) => [
    ...row,
    ...row.filter((column) => column >= 600).map((column) => column + 100),
  ]);
  const twin = slowEncoder(doubled, 800, range(0, 800).reverse());
  const { information, encode } = createEncoder(codeFromRows(800, doubled));
  expect(information).toEqual(twin.information);
  const message = information.map(() => random.below(2));
  expect(encode(message)).toEqual(twin.encode(message));
});

test('redundant rows are no limit', () => {
  const rows = expandRows(tanner);
  const twin = slowEncoder(rows, 155, range(0, 155).reverse());
  const { information, encode } = createEncoder(
    codeFromRows(
      155,
      range(0, 40_000).map((row) => rows[row % 93]),
    ),
  );
  const message = twin.information.map((column) => column % 2);
  expect([information, encode(message)]).toEqual([twin.information, twin.encode(message)]);
});

test('dependent rows do not move the message', () => {
  const cyclic = createCode(15, 1, [[0, 1, 3, 7].map((shift) => [0, shift])]);
  expect(createEncoder(cyclic).information).toEqual(range(0, 7));
  const equalColumns = codeFromRows(6, [
    [0, 2, 3, 4],
    [1, 2, 3, 4],
    [0, 1, 5],
  ]);
  expect(createEncoder(equalColumns).information).toEqual([0, 2, 3]);
});

test('with an accumulator the message comes first and encoding is linear in the edges', () => {
  const rows = range(0, 3000).map((row) => [
    (7 * row) % 3000,
    (7 * row + 11) % 3000,
    ...(row > 0 ? [2999 + row] : []),
    3000 + row,
  ]);
  const code = codeFromRows(6000, rows);
  expect(createEncoder(code).information).toEqual(range(0, 3000));
  expect(encodingProgram(systematicForm(code)).steps.length).toBeLessThan(2 * edgeCount(code));
});

test('stated information bits are used, and refused if they are no information set', () => {
  const code = codeFromRows(4, [
    [0, 1],
    [2, 3],
  ]);
  expect(createEncoder({ ...code, information: [[1, 3]] }).information).toEqual([1, 2]);
  expect(() => createEncoder({ ...code, information: [[0, 2]] })).toThrow('do not determine');
});

test('circulants are found in an expanded matrix, and never change it', () => {
  expect(findCirculants(155, expandRows(tanner))).toEqual(tanner);
  fc.assert(
    fc.property(codes, (code) => {
      const found = findCirculants(columnCount(code), expandRows(code));
      expect(expandRows(found)).toEqual(expandRows(code));
      expect(found.circulantSize).toBeGreaterThanOrEqual(code.circulantSize);
    }),
    { seed: 3 },
  );
});

const raptorLike = codeFromShifts(4, [
  [0, 1, 0, -1, -1],
  [2, 0, 1, 0, -1],
  [1, 3, -1, -1, 0],
]);

test("the decoder's graph drops shortened bits, and punctured degree-1 parity bits with their checks", () => {
  const blocks = decoderGraph({ ...raptorLike, shortened: [[0, 4]], punctured: [[16, 20]] });
  expect(blocks.originalColumns).toEqual(range(4, 16));
  expect(blocks.code.blockRows).toEqual([
    [
      [0, 1],
      [1, 0],
    ],
    [
      [0, 0],
      [1, 1],
      [2, 0],
    ],
  ]);
  const bits = decoderGraph({ ...raptorLike, punctured: [[19, 20]] });
  expect(expandRows(bits.code)).toEqual(expandRows(raptorLike).slice(0, -1));
});

test('rate matching reaches every (k, n) in range', () => {
  for (const k of range(1, 9)) {
    for (const n of range(k, 45)) expect(codeRate(matchRate(raptorLike, { k, n }))).toEqual({ k, sent: n });
  }
  expect(matchRate(raptorLike, { k: 6, n: 15 })).toMatchObject({
    shortened: [[6, 8]],
    punctured: [[17, 20]],
  });
  expect(() => matchRate(raptorLike, { k: 9 })).toThrow('only 8 information bits');
  expect(() => matchRate(raptorLike, { n: 7 })).toThrow('8 bits are still sent');
});

test('rate matching takes bits and columns, and refuses a bit that has a role', () => {
  const code = matchRate(raptorLike, {
    shorten: { bits: [1] },
    puncture: { columns: [4] },
    repeat: { bits: [{ from: 2, to: 3 }, 3] },
  });
  expect(code).toMatchObject({
    shortened: [[1, 2]],
    punctured: [[16, 20]],
    repeated: [
      [2, 4],
      [3, 4],
    ],
  });
  expect(codeRate(code)).toEqual({ k: 7, sent: 18 });
  expect(() => matchRate(code, { puncture: { bits: [1] } })).toThrow('bit 1 is already');
});

test('punctured bits in a stopping set are unrecoverable', () => {
  const code = codeFromRows(5, [
    [0, 1, 2],
    [0, 1, 3],
    [3, 4],
  ]);
  expect(
    recoverPunctured({
      ...code,
      punctured: [
        [0, 2],
        [4, 5],
      ],
    }).lost,
  ).toEqual([0, 1]);
});
