import { describe, expect, test } from 'vitest';
import {
  choosePruning,
  createGeneralizedProtograph,
  createProtograph,
  type DecoderOptions,
  decoderThresholdEbn0Db,
  erasureThreshold,
  extendProtograph,
  liftProtograph,
  type Protograph,
  Random,
  searchProtograph,
  simulate,
  thresholdEbn0Db,
} from '../../../src/index.js';
import { assessThreshold } from '../../../src/coding/threshold/assessment.js';
import { boundedColumns } from '../../../src/coding/threshold/bounded-columns.js';
import { residualErrorRate } from '../../../src/coding/threshold/threshold.js';
import { range } from '../../../src/support/lists.js';
import { ar4ja } from '../../support/codes.js';
import { takesAllSeeds } from '../../support/thorough.js';

/** Columns of these degrees on rows drawn at random, the lightest first. */
function drawColumns(rows: number, degrees: number[], random: Random) {
  const weights = range(0, rows).fill(0);
  return degrees.map((degree) => {
    const lightest = random.shuffled(range(0, rows)).sort((left, right) => weights[left] - weights[right]);
    for (const row of lightest.slice(0, degree)) weights[row]++;
    return lightest.slice(0, degree);
  });
}

const matrixOf = (rows: number, columns: number[][]) =>
  range(0, rows).map((row) => columns.map((column) => Number(column.includes(row))));
const steps = (rows: number) => range(0, rows - 1).map((row) => [row, row + 1]);
const staircase = (rows: number) => [...steps(rows), [rows - 1]];
const dualDiagonal = (rows: number) => [[0, rows >> 1, rows - 1], ...steps(rows)];

function drawProtograph(shape: string, random: Random): Protograph {
  const rows = 5 + random.below(5);
  const k = 4 + random.below(7);
  const information = drawColumns(rows, [rows, ...range(1, k).map(() => 3 + random.below(3))], random);
  const withParity = (parity: number[][]) => matrixOf(rows, [...information, ...parity]);
  if (shape === 'staircase') return createProtograph(withParity(staircase(rows)));
  if (shape === 'dual-diagonal') return createProtograph(withParity(dualDiagonal(rows)));
  if (shape === 'unstructured') {
    const degrees = range(0, rows).map((column) => (column < 3 ? 2 : 3));
    return createProtograph(withParity(drawColumns(rows, degrees, random)));
  }
  if (shape === 'punctured staircase')
    return createProtograph(withParity(staircase(rows)), { punctured: [0] });
  if (shape === 'punctured') return createProtograph(withParity(dualDiagonal(rows)), { punctured: [0] });
  const core = withParity(dualDiagonal(rows));
  const added = drawColumns(k + rows, [4, 3, 3], random).map((edges, row) => [
    ...range(0, k + rows).map((column) => Number(column === 0 || edges.includes(column))),
    ...range(0, 3).map((leaf) => Number(leaf === row)),
  ]);
  return createProtograph([...core.map((row) => [...row, 0, 0, 0]), ...added], { punctured: [0] });
}

/** About 12,000 bits. Parallel edges within one block would make short cycles at any size. */
async function longLift(protograph: Protograph) {
  const prelift = protograph.matrix.flat().some((entry) => entry > 1) ? 8 : 1;
  const size = 16 * Math.round(750 / (prelift * protograph.matrix[0].length));
  return (await liftProtograph(protograph, { size, prelift, girth: 6, attempts: 1 })).code;
}

const sumProduct: DecoderOptions = { rule: 'sum-product', iterations: 100 };
const fiveBit: DecoderOptions = {
  rule: 'offset-min-sum',
  iterations: 20,
  quantizer: { kind: 'uniform', bits: 5, step: 0.5 },
};
const rca = { method: 'rca', iterations: 1000 } as const;
const pexit = { method: 'pexit', iterations: 1000 } as const;

const shortStaircase = createProtograph(
  [
    [2, 2, 1, 0, 0],
    [1, 1, 1, 1, 0],
    [1, 1, 0, 1, 1],
  ],
  { punctured: [2] },
);
const longStaircase = drawProtograph('staircase', new Random(3));

describe('the waterfall of a long lift lies within 0.5 dB of the threshold', () => {
  const shapes = [
    'staircase',
    'dual-diagonal',
    'raptor-like',
    'unstructured',
    'punctured',
    'punctured staircase',
  ];
  const seeds = range(0, takesAllSeeds ? 20 : 1);

  /** The middle of a waterfall, on the logarithmic scale that it is plotted on. */
  const WATERFALL_BER = 3e-3;

  async function expectWaterfall(protograph: Protograph, decoder: DecoderOptions, ebn0Db: number) {
    const [before, after] = await simulate(await longLift(protograph), {
      channel: { kind: 'awgn' },
      decoder,
      points: [ebn0Db - 0.5, ebn0Db + 0.5],
      stop: { maxFrames: 4 },
    });
    expect(before.ber).toBeGreaterThan(WATERFALL_BER);
    expect(after.ber).toBeLessThan(WATERFALL_BER);
  }

  test.each(shapes.flatMap((shape, index) => seeds.map((seed) => [shape, seed, index] as const)))(
    '%s, seed %i',
    async (shape, seed, index) => {
      const protograph = drawProtograph(shape, new Random(seed, index));
      const ebn0Db = thresholdEbn0Db(protograph, rca);
      expect(Math.abs(thresholdEbn0Db(protograph, pexit) - ebn0Db)).toBeLessThan(0.05);
      await expectWaterfall(protograph, sumProduct, ebn0Db);
    },
  );

  test('a short staircase, on which the two methods agree', async () => {
    const ebn0Db = thresholdEbn0Db(shortStaircase, rca);
    expect(thresholdEbn0Db(shortStaircase, pexit)).toBe(ebn0Db);
    await expectWaterfall(shortStaircase, sumProduct, ebn0Db);
  });

  test('a staircase under a real decoder', async () => {
    await expectWaterfall(longStaircase, fiveBit, decoderThresholdEbn0Db(longStaircase, fiveBit));
  });
});

describe('without a true threshold', () => {
  test('the erasure threshold marks the waterfall, and the share left erased is that of a long lift', async () => {
    const probability = erasureThreshold(shortStaircase);
    const [before, after] = await simulate(await longLift(shortStaircase), {
      channel: { kind: 'bec' },
      decoder: { rule: 'peeling', iterations: 200 },
      points: [probability + 0.04, probability - 0.04],
      stop: { maxFrames: 48 },
    });
    expect(before.ber).toBeGreaterThan(10 * after.ber);
    expect(after.ber / residualErrorRate(shortStaircase, probability - 0.04, 'bec')).toBeCloseTo(1, 0.4);
  });

  test('the residual error rate on AWGN is that of a long lift', async () => {
    const point = thresholdEbn0Db(shortStaircase);
    const [{ ber }] = await simulate(await longLift(shortStaircase), {
      channel: { kind: 'awgn' },
      decoder: sumProduct,
      points: [point],
      stop: { maxFrames: 16 },
    });
    const assessment = assessThreshold({ member: shortStaircase, channel: 'awgn', settings: rca, point });
    expect(assessment.isTrueThreshold).toBe(false);
    expect(Math.abs(Math.log(ber / assessment.residualBer!))).toBeLessThan(Math.log(1.5));
  });

  test('two columns of degree 1 on one check do not hide the threshold of the rest', () => {
    // A repetition code beside AR4JA keeps the rate 1/2, so the rest converges at the 0.626 dB of AR4JA.
    const matrix = [...ar4ja.map((row) => [...row, 0, 0]), [0, 0, 0, 0, 0, 1, 1]];
    const protograph = createProtograph(matrix, { punctured: [1] });
    expect(boundedColumns(protograph)).toEqual([5, 6]);
    expect(thresholdEbn0Db(protograph)).toBeCloseTo(0.626, 2);
  });

  test('a targetBer that is given is met, and the waterfall is told beside it', () => {
    const settings = { decoder: fiveBit, targetBer: 1e-6 };
    const point = decoderThresholdEbn0Db(shortStaircase, fiveBit, 1e-6);
    const assessment = assessThreshold({ member: shortStaircase, channel: 'awgn', settings, point });
    expect(assessment.residualBer! / 1e-6).toBeCloseTo(1, 0.7);
    expect(assessment.waterfallEbn0Db).toBeLessThan(point - 2);
  });

  test('a column that is never recovered does not hide among many', () => {
    const wide = range(0, 100).map((row) => range(0, 200).map((column) => Number((column + row) % 25 === 0)));
    const withLeaves = wide.map((row, index) => [...row, Number(index === 0), Number(index === 0)]);
    expect(thresholdEbn0Db(createProtograph(withLeaves), rca, 4)).toBeLessThan(4);
    expect(thresholdEbn0Db(createProtograph(withLeaves, { punctured: [200, 201] }), rca, 4)).toBe(Infinity);
  });
});

describe('bounded columns', () => {
  /** Erasure decoding from messages that are all known. What is then erased has fallen back by force. */
  function slowBoundedColumns(matrix: number[][]) {
    const edges = matrix.flatMap((row, check) =>
      row.flatMap((count, column) => range(0, count).map(() => ({ check, column, erased: 0 }))),
    );
    const erasedAt = (column: number, except?: object) =>
      edges
        .filter((edge) => edge.column === column && edge !== except)
        .reduce((all, { erased }) => all * erased, 0.9);
    for (let iteration = 0; iteration < edges.length; iteration++) {
      for (const edge of edges) {
        const others = edges.filter((other) => other.check === edge.check && other !== edge);
        edge.erased = 1 - others.reduce((all, other) => all * (1 - erasedAt(other.column, other)), 1);
      }
    }
    return [...matrix[0].keys()].filter((column) => erasedAt(column) > 0);
  }

  test('are those that density evolution leaves erased even from a perfect start', () => {
    const kinds = new Set<string>();
    for (const seed of range(0, 150)) {
      const random = new Random(seed);
      const columns = range(0, 7).map(() => range(0, 1 + random.below(4)).map(() => random.below(4)));
      const matrix = range(0, 4).map((row) =>
        columns.map((ends) => ends.filter((end) => end === row).length),
      );
      const found = boundedColumns({ matrix, punctured: [], shortened: [], members: [] });
      expect(found).toEqual(slowBoundedColumns(matrix));
      kinds.add(found.length === 0 ? 'none' : found.length === 7 ? 'all' : 'some');
    }
    expect(kinds.size).toBe(3);
  });

  test('a precoder bounds none, and shortening can take the bound away', () => {
    expect(boundedColumns(createProtograph(ar4ja, { punctured: [1] }))).toEqual([]);
    expect(boundedColumns(shortStaircase)).toEqual([0, 1, 2, 3, 4]);
    expect(boundedColumns({ ...shortStaircase, shortened: [4] })).toEqual([]);
  });

  test('a MAP node leaves columns of degree 1 open only where they hold one of its words', () => {
    const code = [
      [1, 1, 0, 1, 1, 0, 0],
      [1, 0, 1, 1, 0, 1, 0],
      [0, 1, 1, 1, 0, 0, 1],
    ];
    const boundedWithLeaves = (leaves: number[]) => {
      const matrix = [range(0, 7).map((column) => (leaves.includes(column) ? 0 : 2))];
      return boundedColumns(createGeneralizedProtograph([{ code, columns: range(0, 7) }], { matrix }), 'map');
    };
    expect(boundedWithLeaves([0, 1, 3])).toEqual([]);
    expect(boundedWithLeaves([0, 1, 2])).toEqual([0, 1, 2]);
  });
});

describe('ranking', () => {
  test('a search takes a true threshold before an earlier waterfall', async () => {
    const fixed = [
      [1, 2, 1, 1, 0, null],
      [0, 3, 2, 1, 1, 0],
      [3, 2, 2, 0, 1, 1],
    ];
    const options = { rows: 3, columns: 6, fixed, minColumnDegree: 1, allowDegreeTwoCycles: true };
    const withEntry = (entry: number) =>
      createProtograph(fixed.map((row) => row.map((each) => each ?? entry)));
    const found = await searchProtograph({ ...options, attempts: 1, moves: 40 });
    expect(found.threshold).toBe(Math.min(...[1, 2, 3].map((entry) => thresholdEbn0Db(withEntry(entry)))));
    expect(thresholdEbn0Db(withEntry(0))).toBeLessThan(found.threshold);
  });

  test('pruning and extension rank staircases by their waterfall', async () => {
    const each = range(0, longStaircase.matrix[0].length).map((column) =>
      thresholdEbn0Db({ ...longStaircase, punctured: [column] }),
    );
    expect((await choosePruning(longStaircase, { puncture: 1, beam: 1 })).ebn0Db).toBe(Math.min(...each));
    const { family, rows } = await extendProtograph(shortStaircase, { rows: 1 });
    expect(rows[0].ebn0Db).toBe(thresholdEbn0Db(family));
    expect(rows[0].ebn0Db).toBeLessThan(thresholdEbn0Db(shortStaircase));
  });
});
