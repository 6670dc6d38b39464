import { describe, expect, test } from 'vitest';
import { Field } from '../../../src/coding/algebra/field.js';
import { countPattern } from '../../../src/coding/constructions/pattern-count.js';
import {
  classifyPatterns,
  oddPoints,
  type PatternOptions,
} from '../../../src/coding/constructions/patterns.js';
import { admissibleScales } from '../../../src/coding/constructions/scales.js';
import { groupForms } from '../../../src/coding/constructions/transversal.js';
import { transpose } from '../../../src/coding/structure/tanner.js';
import {
  type Code,
  columnCount,
  constructCode,
  type ConstructionOptions,
  countCodewords,
  countStoppingSets,
  createBibdEncoder,
  createEncoder,
  expandRows,
  inspectCode,
  Random,
} from '../../../src/index.js';
import { groupBy, range, sum } from '../../../src/support/lists.js';
import { binomial, subsets } from '../../../src/support/subsets.js';

const blocksOf = (code: Code) => transpose(expandRows(code), columnCount(code));
const pairsOf = (code: Code) => blocksOf(code).flatMap((block) => subsets(block, 2).map(String));
const cyclesOf = async (code: Code, maxCycleLength = 6) =>
  (await inspectCode(code, { maxCycleLength })).cycles;

test.each([2, 7, 8, 9, 25, 27])('GF(%i) obeys the laws of a field', (q) => {
  const field = new Field(q);
  expect(new Set(range(0, q - 1).map((exponent) => field.power(exponent))).size).toBe(q - 1);
  for (const [a, b] of field.elements.flatMap((a) => field.elements.map((b) => [a, b]))) {
    const c = (a + 2 * b + 1) % q;
    expect(field.multiply(a, field.add(b, c))).toBe(field.add(field.multiply(a, b), field.multiply(a, c)));
    expect([field.add(field.subtract(a, b), b), b ? field.multiply(field.divide(a, b), b) : a]).toEqual([
      a,
      a,
    ]);
  }
});

test.each([
  [7, 19, 168, 1701],
  [12, 32, 144, 2022],
])('the Vandermonde base of size %i has the rank and cycles of the card', async (size, rank, six, eight) => {
  const { code, facts } = constructCode({ family: 'vandermonde', rows: 3, columns: 6, size });
  expect([facts.rank, await cyclesOf(code, 8)]).toEqual([rank, { 4: 0, 6: six, 8: eight }]);
});

test.each([
  [241, 3, [81, 141, 29, 113], 7, 723, 1205],
  [281, 12, [111, 181, 76, 42], 3, 3372, 66316],
])(
  "Huang's code over GF(%i) has its size and cycles, and both encoders give one word",
  async (q, informationColumns, parityShifts, root, k, six) => {
    const { code, facts, primitive } = constructCode({ family: 'bibd', q, informationColumns, parityShifts });
    expect([primitive, facts.k, facts.columns, await cyclesOf(code)]).toEqual([
      root,
      k,
      k + 3 * q,
      { 4: 0, 6: six },
    ]);
    const random = new Random(q);
    const message = range(0, k).map(() => random.below(2));
    const word = createBibdEncoder(code).encode(message);
    expect(expandRows(code).filter((row) => sum(row.map((bit) => word[bit])) % 2 === 1)).toEqual([]);
    expect(word).toEqual(createEncoder(code).encode(message));
  },
);

test("Huang's first column, and the primitive elements that give 4-cycles", () => {
  const options = { family: 'bibd', q: 241, informationColumns: 3 } as const;
  const first = constructCode(options).code.blockRows.map((row) =>
    row.filter(([column]) => column === 0).map(([, shift]) => shift),
  );
  expect(first).toEqual([[1, 91], [87], [98, 205]]);
  for (const primitive of [112, 129])
    expect(() => constructCode({ ...options, primitive, parityShifts: [81, 141, 29, 113] })).toThrow(
      '4-cycles',
    );
});

test("Latin squares have the rank of the paper's theorem 5, and its dimensions", () => {
  for (const m of [2, 3, 4])
    for (const rows of range(1, 2 ** m + 1)) {
      const lost = sum(
        range(1, Math.floor(Math.log2(rows)) + 1).map((t) => binomial(m, t) * (rows - 2 ** t)),
      );
      const { facts, formulaRank } = constructCode({ family: 'latin-square', q: 2 ** m, rows });
      expect([facts.rank, formulaRank]).toEqual([0, 0].fill(rows * (2 ** m - 1) - lost));
    }
  expect(constructCode({ family: 'latin-square', q: 32 }).facts).toMatchObject({
    columns: 992,
    k: 750,
    girth: 6,
    columnDegrees: { 31: 992 },
  });
  expect(constructCode({ family: 'latin-square', q: 181, rows: 6, columns: 90 }).facts).toMatchObject({
    columns: 16200,
    k: 15125,
  });
});

describe('Steiner designs', () => {
  test.each<[ConstructionOptions['family'], number, number, number]>([
    ['cyclic-design', 31, 3, 31],
    ['cyclic-design', 37, 4, 37],
    ['cyclic-design', 61, 5, 61],
    ['radical-design', 41, 5, 41],
    ['radical-design', 73, 9, 73],
    ['resolvable-design', 39, 3, 13],
    ['resolvable-design', 205, 5, 41],
    ['resolvable-design', 27, 3, 1],
    ['resolvable-design', 16, 4, 1],
  ])('%s on %i points with blocks of %i has each pair once', (family, points, weight, size) => {
    const { code } = constructCode({ family, points, weight });
    const pairs = pairsOf(code);
    expect([pairs.length, new Set(pairs).size, code.circulantSize]).toEqual([
      binomial(points, 2),
      binomial(points, 2),
      size,
    ]);
  });

  test.each([39, 27])(
    'any number of parallel classes on %i points meets each point equally often',
    (points) => {
      for (const parts of [4, 9, 13, (points - 1) / 2])
        expect(
          constructCode({ family: 'resolvable-design', points, weight: 3, parts }).facts.rowDegrees,
        ).toEqual({ [parts]: points });
    },
  );

  test("accumulators have the gaps of Gruner's tables 3.3, 3.4, 3.5 and 3.7, and no 4-cycle", () => {
    const secondGap = (family: ConstructionOptions['family']) => (points: number) => {
      const { accumulatorGaps, facts } = constructCode({ family, points, weight: 3, accumulator: 3 });
      expect(facts).toMatchObject({ columns: (points * (points - 1)) / 6, rank: points, girth: 6 });
      return accumulatorGaps![1];
    };
    expect(
      [
        13, 19, 31, 37, 43, 61, 67, 73, 79, 97, 103, 109, 127, 139, 151, 157, 163, 181, 193, 199, 211, 223,
      ].map(secondGap('cyclic-design')),
    ).toEqual([3, 7, 5, 10, 6, 13, 29, 8, 23, 35, 46, 45, 19, 42, 32, 12, 58, 48, 84, 92, 14, 39]);
    expect([21, 39, 57, 93].map(secondGap('resolvable-design'))).toEqual([4, 16, 7, 25]);
    const printed =
      '37 2 21,61 4 6,73 6 34,97 3 55,109 2 57,157 8 26,181 2 30,193 5 30,229 29 130,241 14 210,277 38 97,313 13 182,' +
      '401 5 48 284,421 4 35 160,461 11 70 188,601 21 122 356,641 53 120 69,661 39 281 28,701 9 277 236,761 11 93 243,821 12 523 64,881 19 181 236';
    for (const [points, ...gaps] of printed.split(',').map((row) => row.split(' ').map(Number))) {
      const baseBlock = [0, 1, ...gaps.map((_, index) => 1 + sum(gaps.slice(0, index + 1)))];
      const options = { family: 'cyclic-design', points, weight: baseBlock.length, baseBlock } as const;
      const { facts } = constructCode(options);
      expect([facts.columns, facts.girth]).toEqual([binomial(points, 2) / binomial(baseBlock.length, 2), 6]);
    }
  });

  test('repeating, interleaving, combining and accumulating encodes the repeat-accumulate form', () => {
    const { code, interleaver, accumulatorGaps } = constructCode({
      family: 'transversal-design',
      q: 11,
      scales: [1, 3],
      accumulator: [1, 2],
    });
    const { information, encode } = createEncoder(code);
    const random = new Random(1);
    const message = information.map(() => random.below(2));
    const stream = interleaver!.map((place) => message[Math.floor(place / 4)]);
    const parity: number[] = [];
    expandRows(code).forEach((row, check) => {
      const combined = sum(stream.splice(0, row.filter((bit) => bit < message.length).length));
      parity.push((combined + (parity[check - 1] ?? 0) + (parity[check - 3] ?? 0)) % 2);
    });
    expect([[...encode(message)], accumulatorGaps, new Set(pairsOf(code)).size]).toEqual([
      [...message, ...parity],
      [1, 2],
      pairsOf(code).length,
    ]);
  });
});

describe('transversal designs', () => {
  test.each([
    [5, [1, 2], 17, 5],
    [8, [1], 19, 2],
    [47, [1, 5], 185, 47],
  ])('q = %i with scales %j has rank %i', (q, scales, rank, circulantSize) => {
    expect(constructCode({ family: 'transversal-design', q, scales }).facts).toMatchObject({
      columns: q * q,
      rank,
      circulantSize,
      girth: 6,
    });
  });

  const bySize = (options: PatternOptions) =>
    [...groupBy(classifyPatterns(options), ({ size }) => size)]
      .map(([size, all]) => `${size}:${all.length}`)
      .join(' ');

  test("the patterns are as many as Gruner's", () => {
    expect([3, 4].map((weight) => bySize({ kind: 'stopping', weight, maxSize: 7 }))).toEqual([
      '4:1 6:3 7:3',
      '6:2',
    ]);
    expect([3, 4].map((weight) => bySize({ kind: 'absorbing', weight, maxSize: 6 }))).toEqual([
      '3:1 4:3 5:3 6:16',
      '4:1 5:1 6:11',
    ]);
    const sixes = classifyPatterns({ kind: 'absorbing', weight: 5, maxSize: 6 }).filter(
      ({ size }) => size === 6,
    );
    expect([6, 8, 10, 12].map((b) => sixes.filter((pattern) => oddPoints(pattern, 5) === b).length)).toEqual([
      5, 8, 6, 2,
    ]);
  });

  const count = (kind: PatternOptions['kind'], q: number, scales: number[], a: number, b?: number) =>
    sum(
      classifyPatterns({ kind, weight: scales.length + 2, maxSize: a })
        .filter(
          (pattern) => pattern.size === a && (b === undefined || oddPoints(pattern, scales.length + 2) === b),
        )
        .map((pattern) => countPattern(new Field(q), groupForms(q, scales), pattern)),
    );

  test.each([
    [7, [1], { 4: 0, 6: 245, 7: 147 }],
    [8, [1], { 4: 112, 6: 1792, 7: 1344 }],
    [9, [1], { 4: 0, 6: 1080, 7: 324 }],
    [4, [1, 2], { 6: 48 }],
    [9, [1, 2], { 6: 432 }],
  ])('algebra and search both count the stopping sets of q = %i, scales %j', async (q, scales, wanted) => {
    const { code } = constructCode({ family: 'transversal-design', q, scales });
    const { classes } = await countStoppingSets(code, { maxWeight: scales.length === 1 ? 7 : 6 });
    for (const [size, sets] of Object.entries(wanted))
      expect([
        count('stopping', q, scales, +size),
        classes.find(({ weight }) => weight === +size)?.count ?? 0,
      ]).toEqual([sets, sets]);
  });

  test.each([
    ...[7, 8, 9, 11].map((q) => [q, [1], 3, 3, q * q * (q - 1)]),
    ...[7, 9, 11].flatMap((q) =>
      [
        [q, [1], 4, 2, 1.5 * q * q * (q - 1)],
        [q, [1], 6, 0, (q * q * (q - 1) * (q - 2)) / 6],
      ].filter(([, , a]) => a === 4 || q !== 9),
    ),
    [8, [1], 4, 0, 112],
    [13, [1, 2], 4, 4, 2028],
    [13, [1, 2], 6, 2, 4056],
    [11, [1, 3], 5, 4, 2420],
    [13, [1, 4], 6, 4, 33124],
    [47, [1, 2], 4, 4, 101614],
    [47, [1, 5], 4, 4, 0],
    [47, [1, 5], 5, 4, 0],
    [37, [1, 5], 6, 2, 0],
    [37, [1, 5], 6, 4, 197136],
    [67, [1, 3, 15], 4, undefined, 0],
    [67, [1, 3, 15], 5, undefined, 0],
  ] as [number, number[], number, number, number][])(
    'q = %i with scales %j has its (%i,%s) absorbing sets',
    (q, scales, a, b, sets) => {
      expect(count('absorbing', q, scales, a, b)).toBe(sets);
    },
  );

  test('the scale factors are those of tables 4.5, 4.11 and 4.12', () => {
    const choices = (q: number, weight: number, channel: 'bec' | 'awgn') =>
      admissibleScales(new Field(q), weight, channel, Infinity).map((scales) => scales.slice(1).join());
    expect([17, 19].map((q) => choices(q, 4, 'bec').join(' '))).toEqual(['', '3 7 9 11 13 17']);
    expect(range(2, 47).filter((scale) => !choices(47, 4, 'bec').includes(String(scale)))).toEqual([
      2, 24, 46,
    ]);
    expect([31, 37, 41].map((q) => choices(q, 4, 'awgn').join(' '))).toEqual([
      '',
      '5 8 9 14 15 17 21 23 24 29 30 33',
      '',
    ]);
    expect([choices(61, 5, 'awgn'), choices(67, 5, 'awgn').join(' ')]).toEqual([
      [],
      expect.stringMatching(/^3,15 3,20 3,27 3,37 5,7 .* 61,63$/),
    ]);
  });
});

describe('geometries', () => {
  const geometry = (name: string, dimension: number, q: number, type: 1 | 2 = 1) =>
    constructCode({
      family: ({ PG: 'projective-geometry', AG: 'affine-geometry', EG: 'euclidean-geometry' } as const)[
        name as 'PG'
      ],
      dimension,
      q,
      type,
    });

  test.each([
    ['PG', 2, 4, 10],
    ['PG', 2, 8, 28],
    ['PG', 2, 16, 82],
    ['AG', 2, 8, 27],
    ['PG', 3, 4, 61],
    ['AG', 3, 4, 51],
    ['PG', 3, 3, 39],
    ['AG', 3, 3, 27],
  ])('%s(%i,%i) has rank %i, and each two points on one line', (name, dimension, q, rank) => {
    const { code, facts } = geometry(name, dimension, q, 2);
    expect([
      facts.rank,
      geometry(name, dimension, q).facts.rank,
      new Set(pairsOf(code)).size,
      facts.girth,
    ]).toEqual([rank, rank, binomial(facts.rows, 2), 6]);
  });

  test('EG(2,8) is the cyclic (63,37) code', () => {
    expect(geometry('EG', 2, 8).facts).toMatchObject({ columns: 63, k: 37, circulantSize: 63 });
  });

  test.each([
    ['PG', 2, 2, 2, 4],
    ['PG', 2, 3, 2, 6],
    ['PG', 2, 4, 2, 6],
    ['PG', 2, 5, 2, 10],
    ['PG', 3, 3, 2, 6],
    ['AG', 2, 3, 2, 5],
    ['AG', 3, 3, 2, 5],
    ['AG', 2, 4, 2, 5],
    ['AG', 2, 4, 1, 6],
    ['PG', 3, 2, 1, 8],
  ] as const)(
    'the bounds of %s(%i,%i), type %i, hold what a search finds',
    async (name, dimension, q, type, stopping) => {
      const { code, minDistance, stoppingDistance } = geometry(name, dimension, q, type);
      const found = (await countStoppingSets(code, { maxWeight: stopping })).classes.map(
        ({ weight }) => weight,
      );
      expect([found, stoppingDistance!.min <= stopping, stopping <= stoppingDistance!.max!]).toEqual([
        [stopping],
        true,
        true,
      ]);
      const words = await countCodewords(code, { maxWeight: minDistance!.min, maxListed: 0 });
      expect(words.classes.map(({ weight }) => weight)).toEqual([minDistance!.max]);
    },
  );

  test.each([
    ...['PG', 'AG'].flatMap((name) => [
      [name, 2, 3, 1, 4, 4],
      [name, 2, 4, 1, 4, 8],
      [name, 2, 5, 1, 5, 10],
      [name, 2, 7, 1, 6, 18],
      [name, 3, 2, 1, 5, 15],
      [name, 3, 3, 1, 8, 48],
    ]),
    ['EG', 2, 3, 1, 3, 3],
    ['EG', 2, 5, 1, 4, 8],
    ['EG', 2, 7, 1, 5, 15],
    ['PG', 2, 32, 1, 18, 288],
    ['AG', 2, 32, 2, 18, 270],
  ] as [string, number, number, 1 | 2, number, number][])(
    '%s(%i,%i), type %i, has a witness of class (%i,%i)',
    (name, dimension, q, type, a, b) => {
      const { code, smallestAbsorbingSet: set } = geometry(name, dimension, q, type);
      const blocks = blocksOf(code);
      const odd = [
        ...groupBy(
          set!.columns!.flatMap((column) => blocks[column]),
          Number,
        ),
      ]
        .filter(([, all]) => all.length % 2 === 1)
        .map(([check]) => check);
      const isHeld = (column: number) =>
        2 * blocks[column].filter((check) => odd.includes(check)).length < blocks[column].length;
      expect([set!.a, set!.b, new Set(set!.columns).size, odd.length, set!.columns!.every(isHeld)]).toEqual([
        a,
        b,
        a,
        b,
        true,
      ]);
      expect(set!.isFullyAbsorbing).toBe([...blocks.keys()].every(isHeld));
    },
  );
});

test.each<[ConstructionOptions, string]>([
  [{ family: 'array', rows: 3, size: 15 }, 'the nearest that work are 13 and 17'],
  [{ family: 'vandermonde', rows: 3, columns: 6, size: 8 }, 'the nearest that work are 7 and 9'],
  [{ family: 'latin-square', q: 30 }, 'the nearest that work are 29 and 31'],
  [{ family: 'latin-square', q: 11, primitive: 3 }, 'the nearest that are: 2, 6'],
  [{ family: 'bibd', q: 251, informationColumns: 3 }, 'the nearest that work are 241 and 281'],
  [{ family: 'radical-design', points: 101, weight: 5 }, 'the nearest that work are 61 and 241'],
  [{ family: 'resolvable-design', points: 33, weight: 3 }, 'the nearest that work are 27 and 39'],
  [
    { family: 'transversal-design', q: 41, weight: 4, selectFor: 'awgn' },
    'the nearest that work are 37 and 43',
  ],
  [{ family: 'cyclic-design', points: 37, weight: 4, accumulator: [1, 2, 3] }, 'no two runs of gaps'],
  [{ family: 'cyclic-design', points: 37, weight: 4, baseBlock: [0, 1, 2, 3] }, 'no difference family'],
  [{ family: 'array', rows: 3, size: 7, q: 7 }, 'array takes rows, size, columns'],
])('%j is refused', (options, message) => {
  expect(() => constructCode(options)).toThrow(message);
});
