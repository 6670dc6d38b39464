import fc from 'fast-check';
import { expect, test } from 'vitest';
import { eliminateCirculants, parityOf } from '../../../src/coding/algebra/circulant-elimination.js';
import { circulantProgram } from '../../../src/coding/algebra/circulant-encoder.js';
import { informationSpans } from '../../../src/coding/algebra/encoder.js';
import { divide, extendedGcd, multiply } from '../../../src/coding/algebra/polynomial.js';
import { runProgram } from '../../../src/coding/algebra/program.js';
import { type Circulant, type Code, createCode } from '../../../src/coding/structure/code.js';
import { positionsOf, type Span, spansOf } from '../../../src/coding/structure/spans.js';
import { addEncoder } from '../../../src/kernels/encoder-kernel.js';
import { ModuleBuilder } from '../../../src/kernels/module-builder.js';
import {
  codeFromShifts,
  columnCount,
  createEncoder,
  expandRows,
  inspectCode,
  Random,
  rankOf,
} from '../../../src/index.js';
import { range } from '../../../src/support/lists.js';
import { randomCode, regularCode } from '../../support/codes.js';
import { slowRank } from '../../support/slow.js';
import { slowEncoder } from '../../support/slow-encoder.js';

function slowProduct(left: bigint, right: bigint) {
  return [...right.toString(2)].reduce((total, bit) => (total << 1n) ^ (bit === '1' ? left : 0n), 0n);
}

function randomPolynomial(random: Random, degree: number) {
  const coefficients = range(0, degree).map(() => random.below(2));
  return BigInt(`0b1${coefficients.join('')}`);
}

test.each([
  [0, 5, 0],
  [40, 40, 3],
  [700, 300, 200],
  [9000, 70, 1],
  [9000, 8500, 1500],
])('polynomials of degrees %d and %d, with a common factor of degree %d', (...degrees) => {
  const random = new Random(...degrees);
  const [left, right, common] = degrees.map((degree) => randomPolynomial(random, degree));
  const product = slowProduct(left, right);
  expect(multiply(left, right)).toBe(product);
  expect(divide(product ^ (right >> 1n), right)).toEqual({ quotient: left, remainder: right >> 1n });
  const [first, second] = [left, right].map((each) => slowProduct(each, common));
  const { divisor, factors, cancelling } = extendedGcd(first, second);
  expect(slowProduct(factors[0], first) ^ slowProduct(factors[1], second)).toBe(divisor);
  expect(cancelling.map((factor) => slowProduct(factor, divisor))).toEqual([second, first]);
});

/** Takes the circulants' route, whatever it costs, and compares it with dense elimination. Says whether it served. */
function agreesWithTwin(code: Code, preference: Span[]) {
  const elimination = eliminateCirculants(code, preference, { isGreedy: true, acceptsWork: () => true });
  if (!elimination) return false;
  const columns = columnCount(code);
  const offered = preference.flatMap((span) => positionsOf([span]).reverse());
  const twin = slowEncoder(expandRows(code), columns, offered);
  const parity = new Set(positionsOf(parityOf(elimination)));
  expect(new Set(offered.filter((column) => !parity.has(column)))).toEqual(new Set(twin.information));
  const program = circulantProgram(code, elimination);
  const random = new Random(columns);
  // The simulation leaves noise in the parity cells, and the last frames' values in the scratch cells.
  const cells = new Uint8Array(program.cells).map(() => random.below(2)).fill(0, 0, columns);
  for (const column of offered) cells[column] = random.below(2);
  const word = twin.encode(twin.information.map((column) => cells[column]));
  runProgram(program, cells);
  expect(cells.subarray(0, columns).join('')).toBe(word.join(''));
  return true;
}

const wholeCode = (code: Code): Span[] => [[0, columnCount(code)]];

const codes = fc
  .tuple(fc.nat(), fc.integer({ min: 1, max: 24 }), fc.integer({ min: 1, max: 5 }), fc.nat(3), fc.boolean())
  .map(([seed, size, rows, extra, isRegular]) =>
    isRegular
      ? regularCode(size, rows, rows + extra, seed)
      : randomCode(seed, size, rows, rows + extra, true),
  );

test('circulants give the information bits and the codeword of dense elimination', () => {
  fc.assert(
    fc.property(codes, (code) => agreesWithTwin(code, wholeCode(code))),
    { seed: 1, numRuns: 120 },
  );
});

test('they do so with bits shortened or offered late, or else decline', () => {
  const served = fc.sample(fc.tuple(codes, fc.nat()), { seed: 2, numRuns: 200 }).filter(([code, seed]) => {
    const random = new Random(seed);
    const cuts = [0, columnCount(code), ...range(0, 3).map(() => random.below(columnCount(code)))];
    const ends = [...new Set(cuts)].sort((left, right) => left - right);
    const spans = ends.slice(1).map((end, at): Span => [ends[at], end]);
    return agreesWithTwin(code, random.shuffled(spans).slice(random.below(2)));
  });
  expect(served.length).toBeGreaterThan(20);
});

function chain(size: number, positions: number) {
  const random = new Random(size);
  const blockRows = range(0, positions + 2).map((): Circulant[] => []);
  for (const column of range(0, 2 * positions))
    for (const step of range(0, 3)) blockRows[(column >> 1) + step].push([column, random.below(size)]);
  return createCode(size, 2 * positions, blockRows);
}

/** Its pivots are (x + 1)^31, of 32 terms, and then (x + 1)^3. */
const heavyPivots = createCode(512, 3, [
  [[0, 5], [1, 0], [1, 1], [1, 2], [1, 3], ...range(0, 32).map((shift): Circulant => [2, shift])],
]);

test.each([
  ['all-ones 3 x 6, of a power of two', regularCode(256)],
  ['all-ones 3 x 4, with circulants that are halved twice', regularCode(390, 3, 4)],
  ['pivots with many terms', heavyPivots],
  ['a coupled chain', chain(21, 20)],
])('%s', (_, code) => {
  expect(agreesWithTwin(code, wholeCode(code))).toBe(true);
});

test('the vector kernel encodes as the plain interpreter does', async () => {
  const code = regularCode(203, 3, 4);
  const elimination = eliminateCirculants(code, wholeCode(code), {
    isGreedy: true,
    acceptsWork: () => true,
  })!;
  const program = circulantProgram(code, elimination);
  const module = new ModuleBuilder();
  const address = module.allocate(16 * program.cells);
  addEncoder(module, address, program.steps);
  module.export('run', [], (kernel) => kernel.call('encode'));
  const { view, functions } = await module.instantiate();
  const vectors = view(Int32Array, address, 4 * program.cells);
  const random = new Random(1);
  vectors.set(vectors.map(() => random.word()));
  const lastLane = () => vectors.filter((_, index) => index % 4 === 3);
  const expected = lastLane();
  runProgram(program, expected);
  functions.run();
  expect(lastLane().join()).toBe(expected.join());
});

/** Columns of degree 2 are the edges of a graph. With these shifts it is connected, so the rank is 2 Z - 1. */
const longCode = codeFromShifts(20_480, [
  [0, 0, 0],
  [0, 4097, 11_111],
]);

test('a long code is encoded, with the parity at the right or where it is stated', () => {
  expect(rankOf(longCode)).toBe(2 * 20_480 - 1);
  // The last two blocks alone make two rings, as gcd(11111 - 4097, Z) = 2. One bit of the first block joins them.
  expect(informationSpans(longCode)).toEqual([
    [0, 20_479],
    [20_480, 20_482],
  ]);
  const information: Span[] = [[20_480, 40_961]];
  const { encode } = createEncoder({ ...longCode, information });
  const random = new Random(1);
  const message = range(0, 20_481).map(() => random.below(2));
  const word = encode(message);
  expect(word.subarray(...information[0]).join('')).toBe(message.join(''));
  expect(expandRows(longCode).filter((row) => word[row[0]] ^ word[row[1]] ^ word[row[2]])).toEqual([]);
  expect(() => createEncoder({ ...longCode, information: [[0, 20_480]] })).toThrow('do not determine');
});

test('stated information bits are accepted if they are those of any order of the blocks, and only if they are valid', () => {
  fc.assert(
    fc.property(codes, fc.nat(), (code, seed) => {
      const [size, columns, rows] = [code.circulantSize, columnCount(code), expandRows(code)];
      const random = new Random(seed);
      const blocks = random.shuffled(range(0, code.blockColumns));
      const twin = slowEncoder(
        rows,
        columns,
        blocks.flatMap((block) => range(block * size, (block + 1) * size).reverse()),
      );
      const message = twin.information.map(() => random.below(2));
      const { encode } = createEncoder({ ...code, information: spansOf(twin.information) });
      expect(encode(message).join('')).toBe(twin.encode(message).join(''));

      const moved = twin.information.map((column) => (column + size) % columns);
      const isValid =
        slowRank(rows.map((row) => row.filter((column) => !moved.includes(column)))) ===
        columns - moved.length;
      const check = expect(() => informationSpans({ ...code, information: spansOf(moved) }));
      if (isValid) check.not.toThrow();
      else check.toThrow('do not determine');
    }),
    { seed: 3, numRuns: 60 },
  );
});

test('a code whose dense remainder is too large is refused', () => {
  // A bit in the middle of each block column is shortened, so that the circulants cannot serve.
  const shortened = range(0, 9).map((block): Span => [block * 10_000 + 5000, block * 10_000 + 5001]);
  expect(() => informationSpans({ ...regularCode(10_000, 8, 9), shortened })).toThrow(
    /leaves [\d,]+ rows .* the limit is 24,000/,
  );
});

test('a girth too long for its cycles to be counted is still reported', async () => {
  const ring = codeFromShifts(10_000, [
    [0, 0],
    [0, 1],
  ]);
  expect(await inspectCode(ring)).toMatchObject({ girth: 40_000, k: 1, cycles: { 4: 0 } });
});
