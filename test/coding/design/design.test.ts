import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  capacityEbn0Db,
  choosePruning,
  codeRate,
  createProtograph,
  erasureThreshold,
  extendProtograph,
  liftProtograph,
  matchRate,
  permanentBound,
  pruneCode,
  pruneProtograph,
  searchProtograph,
  thresholdEbn0Db,
} from '../../../src/index.js';
import { columnDegrees } from '../../../src/coding/structure/protograph.js';
import { trajectoryAt } from '../../../src/coding/threshold/threshold.js';
import { range, sum } from '../../../src/support/lists.js';
import { ar4ja } from '../../support/codes.js';
import { slowErasureThreshold, slowPermanentBound } from '../../support/slow.js';

const chen = createProtograph(
  [
    [3, 1, 3, 1, 3, 1, 3, 1, 2, 1],
    [1, 3, 1, 3, 1, 3, 1, 2, 1, 2],
  ],
  { punctured: [0] },
);
const punctured = createProtograph(ar4ja, { punctured: [1] });

describe('thresholds', () => {
  test.each([
    [1 / 3, -0.495],
    [1 / 2, 0.187],
    [2 / 3, 1.059],
    [4 / 5, 2.04],
  ])('the capacity limit at rate %f is %f dB', (rate, limit) => {
    expect(capacityEbn0Db(rate)).toBeCloseTo(limit, 3);
  });

  test.each(['rca', 'pexit'] as const)('%s gives the known thresholds', (method) => {
    const settings = { method, iterations: 1000 };
    expect(thresholdEbn0Db(createProtograph([[3, 3]]), settings)).toBeCloseTo(1.102, 2.7);
    expect(thresholdEbn0Db(punctured, settings)).toBeCloseTo(0.626, 2.7);
  });

  test('a shortened column counts as absent, and a stopping set of punctured ones never converges', () => {
    expect(thresholdEbn0Db(createProtograph([[3, 2, 3]], { shortened: [1] }))).toBeCloseTo(1.102, 2.7);
    expect(thresholdEbn0Db(createProtograph([[3, 3, 3, 3]], { punctured: [0] }))).toBe(Infinity);
  });
});

describe('extension', () => {
  const deadlines = [
    { rate: '8/11', degree: 3, atMost: 2 },
    { rate: '8/13', degree: 3, atMost: 1 },
    { rate: '8/16', degree: 3, atMost: 0 },
  ];

  test("keeps the paper's constraints, and starts with its first row", async () => {
    const { family, rows } = await extendProtograph(chen, {
      rows: 7,
      puncturedEdges: [2, 1],
      deadlines,
      alwaysSent: 1,
    });
    expect(rows[0].edges).toEqual([2, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
    expect(rows[0].ebn0Db).toBeCloseTo(2.465, 2.7);
    expect(rows.map(({ edges }) => edges[0])).toEqual([2, 1, 2, 1, 2, 1, 2]);
    expect(Math.max(...rows.flatMap(({ edges }) => edges.slice(1)))).toBe(1);
    const weak = (added: number) =>
      columnDegrees(family.matrix.slice(0, 2 + added))
        .slice(0, 10)
        .filter((degree) => degree <= 3).length;
    expect([weak(2) <= 2, weak(4) <= 1, weak(7)]).toEqual([true, true, 0]);
    expect(family.members.map(({ rows }) => rows)).toEqual(range(3, 10));
  });

  test('picks the best of all rows', async () => {
    const every = range(0, 243)
      .map((number) => [...number.toString(3).padStart(5, '0')].map(Number))
      .filter((row) => sum(row) >= 2)
      .map((row) =>
        thresholdEbn0Db(
          createProtograph([...ar4ja.map((old) => [...old, 0]), [...row, 1]], { punctured: [1] }),
        ),
      );
    const { rows } = await extendProtograph(punctured, { rows: 1, maxEntry: 2 });
    expect(rows[0]).toMatchObject({ ebn0Db: Math.min(...every), complete: true });
  });

  test('looks ahead to a deadline that one row could not meet', async () => {
    const options = {
      rows: 3,
      maxRowWeight: 2,
      puncturedEdges: [1],
      deadlines: [{ rate: '8/12', degree: 3, atMost: 0 }],
    };
    for (const maxCandidates of [1, 1000]) {
      const { family } = await extendProtograph(chen, { ...options, maxCandidates });
      expect(Math.min(...columnDegrees(family.matrix).slice(0, 10))).toBe(4);
    }
    await expect(extendProtograph(chen, { ...options, maxRowWeight: 1 })).rejects.toThrow('admit no row');
  });

  test('a beam wide enough finds the best pair of rows, and column degrees keep their limit', async () => {
    const settings = { method: 'rca', iterations: 30 } as const;
    const rows = range(0, 32)
      .map((number) => [...number.toString(2).padStart(5, '0')].map(Number))
      .filter((row) => sum(row) === 2);
    const thresholdWith = (...added: number[][]) => {
      const matrix = [...ar4ja, ...added].map((row, index) => [
        ...row,
        ...added.map((_, leaf) => Number(leaf === index - 3)),
      ]);
      return thresholdEbn0Db(createProtograph(matrix, { punctured: [1] }), settings);
    };
    const least = Math.min(
      ...rows.flatMap((first) => rows.map((second) => thresholdWith(first) + thresholdWith(first, second))),
    );
    const found = await extendProtograph(punctured, { rows: 2, maxRowWeight: 2, beam: 10, ...settings });
    expect(sum(found.rows.map(({ ebn0Db }) => ebn0Db))).toBeCloseTo(least, 9);
    const { family } = await extendProtograph(punctured, { rows: 3, maxColumnDegree: 7, ...settings });
    expect(Math.max(...columnDegrees(family.matrix))).toBe(7);
  });

  test('says when a local search chose a row', async () => {
    const { rows } = await extendProtograph(chen, { rows: 1, puncturedEdges: [2], maxCandidates: 10 });
    expect(rows[0].complete).toBe(false);
    expect(rows[0].ebn0Db).toBeCloseTo(2.465, 2.7);
  });
});

describe('pruning', () => {
  const base = createProtograph([
    [2, 1, 2, 1, 1, 1, 0, 0],
    [1, 2, 1, 1, 0, 1, 1, 0],
    [1, 1, 2, 1, 1, 0, 1, 1],
    [2, 0, 1, 0, 1, 0, 0, 1],
  ]);

  test('one stage is the best of all pairs', async () => {
    const pairs = range(0, 4).flatMap((shorten) =>
      range(0, 8)
        .filter((puncture) => puncture !== shorten)
        .map((puncture) => pruneProtograph(base, { shortened: [shorten], punctured: [puncture] })),
    );
    const least = Math.min(...pairs.map((pair) => thresholdEbn0Db(pair)));
    expect(await choosePruning(base, { shorten: 1, puncture: 1, method: 'rca' })).toMatchObject({
      ebn0Db: least,
      rate: '3/6',
    });
  });

  test('takes listed columns, applies to a code, and refuses too many', async () => {
    const pruning = await choosePruning(base, { shorten: [2], puncture: 2 });
    expect(pruning.shortened).toEqual([2]);
    const { code } = await liftProtograph(base, { size: 7, prelift: 2 });
    expect(codeRate(pruneCode(code, pruning))).toEqual({ k: 42, sent: 70 });
    await expect(choosePruning(base, { shorten: 4 })).rejects.toThrow('at most 3');
    await expect(choosePruning(base, { puncture: 4 })).rejects.toThrow('no redundancy');
  });

  test('any prefix of the lists can be applied, down to single bits', async () => {
    const { code } = await liftProtograph(base, { size: 10 });
    const pruned = pruneCode(code, { shortened: [2, 0], punctured: [6, 1] });
    expect(matchRate(pruned, { k: 27, n: 55 })).toMatchObject({
      shortened: [
        [0, 3],
        [20, 30],
      ],
      punctured: [
        [10, 12],
        [60, 70],
      ],
    });
    expect(matchRate(pruned, { k: 40, n: 80 })).toMatchObject({ shortened: [], punctured: [] });
    expect(matchRate(pruned, { n: 55 })).toMatchObject({
      shortened: pruned.shortened,
      punctured: [[60, 65]],
    });
    expect(codeRate(matchRate(pruned, { rate: '1/3' }))).toEqual({ k: 20, sent: 60 });
    expect(codeRate(matchRate(pruned, { rate: 0.6 }))).toEqual({ k: 40, sent: 67 });
    expect(codeRate(matchRate(pruned, { rate: 0.6, wholeColumns: true }))).toEqual({ k: 40, sent: 70 });
    // Beyond the lists, the last information bits go, but not those that the lists would puncture.
    expect(matchRate(pruned, { k: 15 }).shortened).toEqual([
      [0, 10],
      [20, 30],
      [35, 40],
    ]);
    expect(() => matchRate(pruned, { rate: 0.99, wholeColumns: true })).toThrow('no redundancy');
  });

  test('gives the threshold after each stage', async () => {
    const { stages, shortened, punctured } = await choosePruning(base, {
      shorten: 1,
      puncture: 2,
      method: 'rca',
    });
    const first = pruneProtograph(base, { shortened, punctured: punctured.slice(0, 1) });
    expect(stages[0]).toEqual({ shortened: 1, punctured: 1, rate: '3/6', ebn0Db: thresholdEbn0Db(first) });
  });
});

describe('the erasure channel', () => {
  // Richardson and Urbanke, "Modern Coding Theory" (2008).
  test.each([
    [[3, 3], 0.4294],
    [[4, 4], 0.3834],
    [[3, 3, 3], 0.2828],
  ])('the regular protograph %j has the threshold %f', (row, wanted) => {
    expect(erasureThreshold(createProtograph([row]))).toBeCloseTo(wanted, 3.7);
  });

  test('equals density evolution on every single edge, with puncturing', () => {
    expect(erasureThreshold(punctured, 200)).toBeCloseTo(slowErasureThreshold(ar4ja, [1], 200), 4);
    expect(erasureThreshold(createProtograph([[3, 3, 3, 3]], { punctured: [0] }))).toBe(0);
  });

  test('a trajectory starts at the first iteration, and stalls beyond the threshold', () => {
    const [good, bad] = [0.4, 0.45].map((point) => trajectoryAt(createProtograph([[3, 3]]), point, 'bec'));
    expect(good.uncertainty[0]).toBeCloseTo(0.4 * (1 - 0.6 ** 5) ** 3, 4);
    expect([good.converges, bad.converges]).toEqual([true, false]);
    expect(bad.uncertainty.at(-1)).toBeGreaterThan(0.3);
  });
});

describe('the permanent bound', () => {
  const core = [
    [2, 1, 2, 1, 2, 1, 2, 1],
    [1, 2, 1, 2, 1, 2, 1, 2],
  ];

  test("gives Ranganathan's bounds and extension", async () => {
    expect([[], [0]].map((punctured) => permanentBound(createProtograph(core, { punctured })).bound)).toEqual(
      [12, 8],
    );
    const { rows } = await extendProtograph(createProtograph(core), { rows: 7, objective: 'distance-bound' });
    expect(rows.map(({ bound }) => bound)).toEqual([12, 19, 24, 28, 32, 36, 40]);
    expect(rows.map(({ edges }) => sum(edges))).toEqual(rows.map(() => 3));
  });

  test('equals the least sum over all sets of columns, with degree-1 and punctured ones', () => {
    const entries = fc.array(fc.constantFrom(0, 0, 1, 1, 2), { minLength: 5, maxLength: 5 });
    fc.assert(
      fc.property(
        fc.array(entries, { minLength: 2, maxLength: 5 }),
        fc.nat(3),
        fc.subarray(range(0, 8), { maxLength: 3 }),
        (rows, wanted, chosen) => {
          const leaves = Math.min(wanted, rows.length - 1);
          const matrix = rows.map((row, index) => [
            ...row,
            ...range(0, leaves).map((leaf) => Number(leaf === rows.length - 1 - index)),
          ]);
          fc.pre(matrix.every((row) => sum(row) > 0));
          const punctured = chosen.filter((column) => column < matrix[0].length);
          const found = permanentBound({ matrix, punctured, shortened: [], members: [] });
          expect(found).toMatchObject({ bound: slowPermanentBound(matrix, punctured), complete: true });
        },
      ),
      { seed: 3, numRuns: 1500 },
    );
  });

  test('a budget that leaves columns out says so, and still bounds', () => {
    const { bound, complete } = permanentBound(createProtograph(core), 40);
    expect([bound >= 12, bound < Infinity, complete]).toEqual([true, true, false]);
  });
});

describe('the search for a base', () => {
  const shape = { rows: 2, columns: 4, maxEntry: 2, maxColumnDegree: 4, iterations: 50 };

  test('finds the best of all protographs of a small shape', async () => {
    const every = range(0, 3 ** 8)
      .map((number) => [...number.toString(3).padStart(8, '0')].map(Number))
      .map((entries) => [entries.slice(0, 4), entries.slice(4)])
      .filter((matrix) => columnDegrees(matrix).every((degree) => degree >= 3));
    const least = Math.min(
      ...every.map((matrix) => thresholdEbn0Db(createProtograph(matrix), { method: 'rca', iterations: 50 })),
    );
    expect(
      (await searchProtograph({ ...shape, minColumnDegree: 3, attempts: 2, moves: 300 })).threshold,
    ).toBe(least);
  });

  test('keeps fixed entries and limits, and at most one degree-2 column on two rows', async () => {
    const fixed = [
      [null, null, null, 2],
      [null, null, null, 1],
    ];
    const { protograph, threshold } = await searchProtograph({
      ...shape,
      fixed,
      maxEdges: 11,
      channel: 'bec',
      moves: 200,
    });
    expect(protograph.matrix.map((row) => row[3])).toEqual([2, 1]);
    expect(columnDegrees(protograph.matrix).sort()).toEqual([2, 3, 3, 3]);
    expect(threshold).toBeCloseTo(slowErasureThreshold(protograph.matrix, [], 50), 4);
  });

  test('refuses limits that contradict each other, and names those that it cannot meet', async () => {
    await expect(searchProtograph({ ...shape, minColumnDegree: 3, maxEdges: 11 })).rejects.toThrow(
      'at least 12 edges',
    );
    await expect(searchProtograph({ ...shape, maxEdges: 9, moves: 20 })).rejects.toThrow(
      /The nearest.* breaks/,
    );
  });
});
