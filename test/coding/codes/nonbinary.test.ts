import { expect, test } from 'vitest';
import { type Entry, expandEntries } from '../../../src/coding/codes/nonbinary.js';
import { bestRowImages } from '../../../src/coding/lifting/row-images.js';
import { SymbolModem } from '../../../src/coding/channels/symbol-modem.js';
import { Modem } from '../../../src/coding/channels/modem.js';
import {
  chooseCoefficients,
  codeFromShifts,
  columnCount,
  createDecoder,
  createNonbinaryDecoder,
  createNonbinaryEncoder,
  inspectCode,
  type NonbinaryCode,
  Random,
  readAnyMatrix,
  rowImage,
  simulate,
  writeMatrix,
} from '../../../src/index.js';
import { range, sum } from '../../../src/support/lists.js';
import { deviations, randomCode, regularCode } from '../../support/codes.js';

const polynomials: Record<number, number> = { 2: 3, 4: 7, 8: 11, 16: 19, 32: 37, 64: 67, 128: 131, 256: 285 };

function times(q: number, left: number, right: number): number {
  const doubled = 2 * left >= q ? (2 * left) ^ polynomials[q] : 2 * left;
  return right === 0 ? 0 : (right & 1 ? left : 0) ^ times(q, doubled, right >> 1);
}

const over = (q: number, pattern = regularCode(4, 2, 4)) =>
  chooseCoefficients(pattern, { q, coefficients: 'random' }).code;
const normalized = (values: number[]) => values.map((value) => value / sum(values));

/** Belief propagation that convolves, and takes every product afresh. */
function slowDecode(code: NonbinaryCode, channel: number[][], iterations: number, schedule: string) {
  const { q } = code;
  const rows = expandEntries(code).map((row) =>
    row.map(([column, factor]: Entry) => ({ column, factor, down: range(0, q).map(() => 1) })),
  );
  const belief = (column: number, without?: object) =>
    normalized(
      rows
        .flat()
        .filter((edge) => edge.column === column && edge !== without)
        .reduce((all, { down }) => all.map((value, at) => value * down[at]), channel[column]),
    );
  const messagesOf = (row: (typeof rows)[0]) =>
    row.map((edge) => {
      let totals = range(0, q).map((value) => Number(value === 0));
      for (const other of row.filter((each) => each !== edge)) {
        const [up, before] = [belief(other.column, other), totals];
        const products = range(0, q).map((value) => times(q, other.factor, value));
        totals = before.map((_, total) =>
          sum(up.map((chance, value) => chance * before[total ^ products[value]])),
        );
      }
      return range(0, q).map((value) => totals[times(q, edge.factor, value)]);
    });
  for (let iteration = 0; iteration < iterations; iteration++)
    for (const group of schedule === 'layered' ? rows.map((row) => [row]) : [rows])
      group
        .map(messagesOf)
        .forEach((messages, row) => messages.forEach((down, at) => (group[row][at].down = down)));
  return channel.map((_, column) => belief(column));
}

test.each([
  [16, [0, 5, 10], 3, 16],
  [16, [0, 3, 7, 11], 2, 1],
  [32, [0, 6, 15], 3, 12],
  [32, [0, 5, 10, 15, 20, 25], 3, 140],
  [32, [0, 4, 9, 14, 19, 24], 2, 1],
  [32, [0, 4, 9, 14, 20, 25], 2, 1],
  [64, [0, 15, 41], 3, 3],
  [64, [0, 9, 22, 37], 3, 20],
  [64, [0, 7, 18, 44, 53], 3, 51],
])(
  "Sulek's set over GF(%d), %j, has its image, and the search finds one as good",
  (q, exponents, distance, multiplicity) => {
    expect(rowImage(q, exponents)).toEqual({ exponents, distance, multiplicity });
    const [best] = bestRowImages(q, exponents.length, new Random(1));
    expect(
      best.distance > distance || (best.distance === distance && best.multiplicity <= multiplicity),
    ).toBe(true);
  },
);

test.each(
  [2, 4, 8, 16, 32, 64, 128, 256].flatMap((q) =>
    (['flooding', 'layered'] as const).map((schedule) => [q, schedule] as const),
  ),
)('over GF(%d), %s FFT decoding equals direct convolution', async (q, schedule) => {
  const code = over(q, q > 32 ? regularCode(2, 2, 3) : randomCode(q, 3, 3, 5, true));
  const random = new Random(q);
  const channel = range(0, columnCount(code.pattern)).map(() =>
    normalized(range(0, q).map(() => Math.exp(random.below(400) / 100))),
  );
  const decoder = await createNonbinaryDecoder(code, {
    rule: 'sum-product',
    schedule,
    iterations: 3,
    earlyStop: false,
  });
  const { posteriors } = decoder.decode(channel);
  const expected = slowDecode(code, channel, 3, schedule).flat();
  expect(Math.max(...posteriors.flat().map((value, at) => Math.abs(value - expected[at])))).toBeLessThan(
    1e-4,
  );
});

test('over GF(2) it is binary sum-product, frame by frame and in a simulation', async () => {
  const pattern = regularCode(16);
  const decoder = { rule: 'sum-product', iterations: 4, earlyStop: false } as const;
  const random = new Random(2);
  const llrs = range(0, 96).map(() => random.below(500) / 100 - 2);
  const binary = (await createDecoder(pattern, decoder)).decode(llrs).posteriors;
  const { posteriors } = (await createNonbinaryDecoder(over(2, pattern), decoder)).decode(
    llrs.map((llr) => [Math.exp(llr), 1]),
  );
  expect(posteriors.map(([zero, one]) => Math.log(zero / one))).toEqual(
    Array.from(binary, (llr) => expect.closeTo(llr, 3)),
  );
  for (const [channel, point] of [
    [{ kind: 'awgn' }, 2],
    [{ kind: 'awgn', modulation: '16-qam' }, 5],
    [{ kind: 'rayleigh', modulation: 'qpsk' }, 4],
  ] as const) {
    const options = { channel, decoder, points: [point], stop: { frameErrors: 3000, maxFrames: 3000 } };
    const [[left], [right]] = [await simulate(pattern, options), await simulate(over(2, pattern), options)];
    expect([left.frameErrors > 300, deviations(left, right) < 3.5]).toEqual([true, true]);
  }
});

test.each([
  [8, 'bpsk'],
  [8, '16-qam'],
  [16, '16-qam'],
  [32, '64-qam'],
  [4, '256-qam'],
] as const)("over GF(%d) on %s, the symbols' likelihoods add up to the bits' LLRs", (q, modulation) => {
  const [channel, width, random] = [{ kind: 'awgn', modulation } as const, Math.log2(q), new Random(4)];
  const likelihoods = new Float64Array(7 * q).fill(1);
  const modems = [new Modem(channel, 7 * width), new SymbolModem(channel, q, range(0, 7), likelihoods)];
  const bits = Array.from(modems[0].bits, () => random.below(2));
  const normals = Float32Array.from(range(0, modems[0].normalsNeeded), () => random.below(300) / 100 - 1.5);
  for (const modem of modems) {
    modem.bits.set(bits);
    modem.transmit(normals, 0.4);
  }
  for (const bit of range(0, 7 * width)) {
    const own = [...likelihoods].slice(Math.floor(bit / width) * q).slice(0, q);
    const total = (wanted: number) =>
      sum(own.filter((_, value) => ((value >> (bit % width)) & 1) === wanted));
    expect(Math.log(total(0) / total(1))).toBeCloseTo(modems[0].llrs[bit], 4);
  }
});

test.each([2, 4, 8, 64, 256])(
  'over GF(%d) the encoder makes codewords, also with dependent rows',
  async (q) => {
    const twice = codeFromShifts(3, [
      [0, 1, 2, 0],
      [0, 1, 2, 0],
      [1, 1, 0, 2],
    ]);
    const dependent = {
      q,
      pattern: twice,
      coefficients: [
        [1, q - 1, 1, 1],
        [1, q - 1, 1, 1],
        [q - 1, 1, q / 2, 1],
      ],
    };
    for (const code of [over(q), over(q, randomCode(q, 3, 3, 5, true)), dependent]) {
      const [{ information, encode }, random] = [createNonbinaryEncoder(code), new Random(q)];
      const message = information.map(() => random.below(q));
      const word = encode(message);
      const { rank, k } = await inspectCode(code);
      expect([information.map((symbol) => word[symbol]), k]).toEqual([
        message,
        (word.length - rank) * Math.log2(q),
      ]);
      expect(information.length).toBe(word.length - rank);
      for (const row of expandEntries(code))
        expect(row.reduce((total, [column, factor]) => total ^ times(q, factor, word[column]), 0)).toBe(0);
    }
    expect((await inspectCode(dependent)).rank).toBeLessThanOrEqual(6);
  },
);

test('a repetition code over GF(4) has the error rate of the theory', async () => {
  const code = { q: 4, pattern: codeFromShifts(1, [[0, 0]]), coefficients: [[1, 1]] };
  const [point] = await simulate(code, {
    channel: { kind: 'awgn' },
    decoder: { rule: 'sum-product' },
    points: [0],
    stop: { frameErrors: 1e5, maxFrames: 4e4 },
  });
  // Q(sqrt(2)), as for bits without a code.
  expect(Math.abs(point.ber - 0.07865)).toBeLessThan(0.004);
});

const alist = '3 2 8\n2 2\n1 2 1\n2 2\n1 3 0 0\n1 7 2 5\n2 1 0 0\n1 3 2 7\n2 5 3 1\n';

test('nonbinary alist is read, written and read again', () => {
  const entries = (text: string, options = {}) =>
    expandEntries(readAnyMatrix(text, options) as NonbinaryCode)
      .flat()
      .join(' ');
  expect(entries(alist)).toBe('0,3 1,7 1,5 2,1');
  // The powers 3, 0, 5 and 1 of x, modulo x^3 + x + 1.
  expect(entries(alist.replaceAll('7', '0'))).toBe('0,3 1,1 1,7 2,2');
  expect(entries(alist.replaceAll('7', '4'), { values: 'exponents' })).toBe('0,3 1,6 1,7 2,2');
  for (const q of [2, 16, 256]) expect(readAnyMatrix(writeMatrix(over(q), 'alist'))).toEqual(over(q));
});

test.each([
  [alist.replaceAll('7', '4'), /values: elements/, 1],
  [alist.replace('2 5 3 1', '2 6 3 1'), /row 2 disagrees/, 9],
  [alist.replace('1 3 0 0', '1 8 0 0'), /8/, 5],
  [alist.replace('1 7 2 5', '1 7 2'), /pairs/, 6],
  [alist.replace('2 5 3 1\n', ''), /row 2/, 8],
])('a faulty nonbinary alist is refused: %#', (text, message, line) => {
  expect(() => readAnyMatrix(text)).toThrow(
    expect.objectContaining({ message: expect.stringMatching(message), line }),
  );
});
