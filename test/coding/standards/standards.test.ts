import { expect, test } from 'vitest';
import { positionsOf, spanFlags } from '../../../src/coding/structure/spans.js';
import {
  codeRate,
  columnCount,
  protographOf,
  rankOf,
  rowCount,
  standardCode,
  type StandardOptions,
} from '../../../src/index.js';
import { range } from '../../../src/support/lists.js';

/** Table 5.3.2-1 of TS 38.212. */
const sizes = [
  ...range(2, 17),
  ...[2, 4, 8, 16].flatMap((step) => range(9, 17).map((times) => times * step)),
  288,
  320,
  352,
  384,
];

test.each([1, 2] as const)(
  'base graph %i has full rank at all 51 sizes, and each size is chosen for its own k',
  (baseGraph) => {
    expect(sizes).toHaveLength(51);
    for (const size of sizes) {
      const code = standardCode({ name: 'nr', baseGraph, size });
      expect([code.blockRows.flat().length, rankOf(code) / size]).toEqual(
        baseGraph === 1 ? [316, 46] : [197, 42],
      );
    }
    const usedColumns = (k: number) =>
      baseGraph === 1 ? 22 : [6, 8, 9, 10][[192, 560, 640, Infinity].findIndex((end) => k <= end)];
    for (const k of sizes.flatMap((size) =>
      (baseGraph === 1 ? [22] : [6, 8, 9, 10]).flatMap((columns) => [size * columns, size * columns + 1]),
    )) {
      const wanted = sizes.find((size) => size * usedColumns(k) >= k);
      const make = () => standardCode({ name: 'nr', baseGraph, k, n: k + 300 });
      if (wanted) expect(make().circulantSize).toBe(wanted);
      else expect(make).toThrow('would split');
    }
  },
);

test.each([
  [192, 384, 2, 32],
  [193, 384, 2, 26],
  [560, 1200, 2, 72],
  [561, 1200, 2, 64],
  [640, 1200, 2, 72],
  [641, 1200, 2, 72],
  // The limits 292 and 3824 of clause 7.2.2 are on the payload, which is k less a CRC of 16 bits.
  [308, 400, 2, 40],
  [309, 400, 1, 15],
  [670, 1000, 2, 72],
  [671, 1000, 1, 32],
  [3840, 7680, 2, 384],
  [3841, 7680, 1, 176],
  [3840, 15360, 2, 384],
  [3841, 15363, 1, 176],
])('k = %i and n = %i take base graph %i at size %i', (k, n, baseGraph, size) => {
  const code = standardCode({ name: 'nr', k, n });
  expect([code.blockColumns - code.blockRows.length, code.circulantSize]).toEqual([
    baseGraph === 1 ? 22 : 10,
    size,
  ]);
  expect(codeRate(code)).toEqual({ k, sent: n });
});

test.each([
  [512, 1024, 2, 0],
  [3, 40, 2, 0],
  [40, 1000, 2, 1],
  [100, 700, 1, 3],
  [1000, 1100, 1, 2],
  [1000, 1050, 1, 0],
] as const)(
  'bits are selected as in clause 5.4.2.1: k = %i, n = %i, base graph %i, version %i',
  (k, n, baseGraph, redundancyVersion) => {
    const code = standardCode({ name: 'nr', k, n, baseGraph, redundancyVersion });
    const size = code.circulantSize;
    const [length, withFillers, starts] =
      baseGraph === 1 ? [66, 22, [0, 17, 33, 56]] : [50, 10, [0, 13, 25, 43]];
    const copies = new Array<number>(columnCount(code)).fill(0);
    for (let sent = 0, step = 0; sent < n; step++) {
      const column = 2 * size + ((starts[redundancyVersion] * size + step) % (length * size));
      if (column >= k && column < withFillers * size) continue;
      copies[column]++;
      sent++;
    }
    const unsent = spanFlags([...code.punctured, ...code.shortened], copies.length);
    const ours = Array.from(unsent, (flag) => 1 - flag);
    for (const column of positionsOf(code.repeated)) ours[column]++;
    expect([ours, code.shortened]).toEqual([copies, [[k, withFillers * size]]]);
  },
);

test('the IEEE and CCSDS codes have the rate that they are named for', () => {
  const choices: StandardOptions[] = [
    ...[648, 1296, 1944].flatMap((n) =>
      [1 / 2, 2 / 3, 3 / 4, 5 / 6].map((rate) => ({ name: 'wifi' as const, n, k: Math.round(n * rate) })),
    ),
    ...([[1 / 2], [2 / 3, 'A'], [2 / 3, 'B'], [3 / 4, 'A'], [3 / 4, 'B'], [5 / 6]] as const).flatMap(
      ([rate, variant]) =>
        range(6, 25).map((step) => ({
          name: 'wimax' as const,
          n: 96 * step,
          k: Math.round(96 * step * rate),
          variant,
        })),
    ),
    ...[1024, 4096, 16384].flatMap((k) =>
      [2, 1.5, 1.25].map((factor) => ({ name: 'ar4ja' as const, k, n: k * factor })),
    ),
  ];
  for (const choice of choices) {
    const code = standardCode(choice);
    expect([codeRate(code), columnCount(code) - rowCount(code)]).toEqual([
      { k: choice.k, sent: choice.n },
      choice.k,
    ]);
  }
});

test('AR4JA is a lift of its protograph, by the permutations of clause 7.4.2.4', () => {
  const code = standardCode({ name: 'ar4ja', k: 1024, rate: '1/2' });
  expect(protographOf(code)).toMatchObject({
    matrix: [
      [0, 0, 1, 0, 2],
      [1, 1, 0, 1, 3],
      [1, 2, 0, 2, 1],
    ],
    punctured: [4],
  });
  // With M = 512, the first permutation has theta 3 and phi 16, so it takes row 0 to 3 * 128 + 16.
  expect(code.blockRows[0]).toEqual([
    [8, 0],
    [16, 0],
    [19, 16],
  ]);
});

test.each<[StandardOptions, string]>([
  [{ name: 'wifi', n: 650, rate: '1/2' }, '802.11n has 648, 1296, 1944'],
  [{ name: 'wimax', n: 576, rate: '2/3' }, 'choose A or B'],
  [{ name: 'ar4ja', k: 1024 }, 'two of k, n and rate'],
  [{ name: 'nr', baseGraph: 1, size: 17 }, 'the lifting sizes are 2, 3,'],
  [{ name: 'nr', k: 100, n: 99 }, 'cannot carry'],
  [{ name: 'wifi', n: 648, rate: '1/2', baseGraph: 1 }, 'belongs to nr'],
])('%j is refused', (options, message) => {
  expect(() => standardCode(options)).toThrow(message);
});
