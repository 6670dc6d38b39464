import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { harmfulWalks } from '../../../src/coding/graph/closed-walks.js';
import { sizeBound } from '../../../src/coding/lifting/size-bound.js';
import { leastAces } from '../../../src/coding/lifting/targets.js';
import { WalkSums } from '../../../src/coding/lifting/walk-sums.js';
import { blockMatrixOf } from '../../../src/coding/structure/code.js';
import { columnDegrees } from '../../../src/coding/structure/protograph.js';
import {
  type Code,
  codeFromShifts,
  codeRate,
  columnCount,
  createProtograph,
  degreeSequence,
  expandRows,
  extendProtograph,
  growCode,
  inspectCode,
  liftProtograph,
  matchRate,
  protographOf,
  resizeCode,
  selectCode,
  simulate,
  tuneShifts,
} from '../../../src/index.js';
import { range, sum } from '../../../src/support/lists.js';
import { ar4ja, randomCode, regularCode } from '../../support/codes.js';
import { slowCycles, slowRank } from '../../support/slow.js';

const punctured = createProtograph(ar4ja, { punctured: [1] });
const ones = (rows: number, columns: number) =>
  createProtograph(range(0, rows).map(() => range(0, columns).map(() => 1)));
const cyclesOf = (code: Code, length: number) => slowCycles(expandRows(code), columnCount(code), length);
const slowGirth = (code: Code, longest: number) =>
  range(2, longest / 2 + 1)
    .map((half) => 2 * half)
    .find((length) => cyclesOf(code, length).count > 0) ?? Infinity;

const smallLifts = fc
  .tuple(fc.nat(), fc.integer({ min: 2, max: 9 }), fc.boolean())
  .map(([seed, size, parallel]) => randomCode(seed, size, 3, 5, parallel));
const targets = fc.record({
  girth: fc.constantFrom(4, 6, 8),
  ace: fc.record({ length: fc.constantFrom(4, 6, 8), min: fc.integer({ min: 1, max: 5 }) }),
});

test('a lift meets its targets exactly if no harmful walk closes, and then no bound rules its size out', () => {
  const outcomes = new Set<boolean>();
  fc.assert(
    fc.property(smallLifts, targets, (code, { girth, ace }) => {
      const meets = [4, 6, 8].every((length) => {
        const { count, leastAce } = cyclesOf(code, length);
        return count === 0 || (length >= girth && (length > ace.length || leastAce >= ace.min));
      });
      const constraints = [{ rows: 3, leastAce: leastAces({ girth, ace }) }];
      const edges = code.blockRows.flatMap((blocks, row) => blocks.map(([column]) => ({ row, column })));
      const shifts = code.blockRows.flat().map(([, shift]) => shift);
      expect(
        new WalkSums(harmfulWalks(edges, constraints)!, shifts, code.circulantSize).closed.length === 0,
      ).toBe(meets);
      if (meets)
        expect(sizeBound(blockMatrixOf(code).matrix, 1, constraints).leastCopies).toBeLessThanOrEqual(
          code.circulantSize,
        );
      outcomes.add(meets);
    }),
    { seed: 1, numRuns: 300 },
  );
  expect(outcomes.size).toBe(2);
});

describe('lift', () => {
  test.each([
    { base: punctured, prelift: 4, size: 12, girth: 8 },
    { base: punctured, prelift: 1, size: 31, girth: 6 },
    { base: punctured, prelift: 2, size: 15, girth: 6, ace: { length: 6, min: 4 } },
    {
      base: punctured,
      prelift: 3,
      size: 15,
      girth: 6,
      ace: { length: 6, min: 4 },
      method: 'edge-swap' as const,
    },
    { base: ones(3, 4), size: 37, girth: 10 },
    { base: ones(3, 5), size: 61, girth: 10 },
    { base: ones(3, 4), size: 73, girth: 12 },
  ])('meets girth $girth at size $size, by a count of its own', async ({ base, ...options }) => {
    const { code, rank } = await liftProtograph(base, options);
    expect(slowGirth(code, options.girth - 2)).toBe(Infinity);
    if (options.ace)
      expect(cyclesOf(code, options.ace.length).leastAce).toBeGreaterThanOrEqual(options.ace.min);
    expect(rank).toBe(slowRank(expandRows(code)));
    expect(protographOf(code)).toEqual(base);
  });

  test('finds a lift of product form where the local search finds none', async () => {
    const { code, foundBy } = await liftProtograph(ones(3, 6), { size: 91, girth: 10, attempts: 1 });
    expect([foundBy, (await inspectCode(code, { maxCycleLength: 8 })).girth]).toEqual(['product form', 10]);
  });

  test.each([
    [
      ones(2, 3),
      { size: 50, girth: 14 },
      'rows 0, 1 and columns 0, 1, 2 close a cycle of length 12 whatever their shifts',
    ],
    [ones(3, 7), { size: 6, girth: 6 }, 'a size of at least 7'],
    [ones(3, 7), { size: 3, prelift: 2, ace: { length: 4, min: 3 } }, 'ACE 3 up to length 4 is out of reach'],
    [punctured, { size: 500, girth: 8 }, 'a prelift of 2 or more'],
  ])('refuses a target that is out of reach', async (base, options, reason) => {
    await expect(liftProtograph(base, options)).rejects.toThrow(reason);
  });

  test('a miss reports the best attempt', async () => {
    // Three rows of four blocks need size 9 for girth 8, and counting proves only 7.
    await expect(liftProtograph(ones(3, 4), { size: 8, girth: 8, attempts: 2 })).rejects.toThrow(
      /reached girth 8. The best has girth 6, ACE 3 up to length 6. Its offending cycles use \d+ of 12 circulants/,
    );
  });

  test('takes the smallest size of a list', async () => {
    const { code, sizeLowerBound } = await liftProtograph(ones(3, 4), {
      size: range(1, 30),
      girth: 8,
      attempts: 2,
    });
    expect([code.circulantSize, sizeLowerBound, slowGirth(code, 8)]).toEqual([9, 7, 8]);
  });

  test.each(['peg', 'edge-swap'] as const)(
    '%s raises the ACE spectrum, and reports it as it is',
    async (method) => {
      const base = protographOf((await growCode({ rows: 5, degrees: [5, 5, 3, 3, 3, 2, 2, 2, 2] })).code);
      const { code, ace } = await liftProtograph(base, { size: 7, maximizeAce: 8, method, attempts: 4 });
      const upTo = (longest: number) =>
        Math.min(
          ...[4, 6, 8].filter((length) => length <= longest).map((length) => cyclesOf(code, length).leastAce),
        );
      expect(ace).toEqual({ 4: Infinity, 6: upTo(6), 8: upTo(8) });
      expect(upTo(6)).toBeGreaterThanOrEqual(4);
    },
  );

  test('meets the targets of one rate, with the degrees that it has', async () => {
    const { family } = await extendProtograph(ones(3, 5), { rows: 3, minRowWeight: 4, iterations: 20 });
    const options = { size: 14, girth: 6, attempts: 4 };
    const [plain, aimed] = await Promise.all(
      [[], [{ rate: '2/5', girth: 8 }]].map((rates) => liftProtograph(family, { ...options, rates })),
    );
    expect([plain, aimed].map(({ code }) => slowGirth(selectCode(code, '2/5'), 8))).toEqual([6, 8]);
    expect(slowGirth(aimed.code, 4)).toBe(Infinity);
  });

  test('the seed decides the code, and a family keeps its rates', async () => {
    const { family } = await extendProtograph(punctured, { rows: 2 });
    const [first, again, other] = await Promise.all(
      [1, 1, 2].map((seed) => liftProtograph(family, { size: 8, prelift: 4, seed })),
    );
    expect(again.code).toEqual(first.code);
    expect(other.code).not.toEqual(first.code);
    expect(codeRate(selectCode(first.code, '2/5'))).toEqual({ k: 64, sent: 160 });
    expect(() => selectCode(first.code, '3/4')).toThrow('it has 2/4, 2/5, 2/6');
  });
});

/** The sum of all block rows leaves one identity on the parity part, which is what an encoder relies on. */
function parityAfterSumming(code: Code) {
  const first = code.blockColumns - code.blockRows.length;
  const blocks = code.blockRows
    .flat()
    .filter(([column]) => column >= first)
    .map(String);
  return [...new Set(blocks)].filter((block) => blocks.filter((other) => other === block).length % 2 === 1);
}

describe('peg', () => {
  const degrees = [6, 6, 3, 3, 3, 3, 3, 2, 2, 2, 2, 2];

  test("turns the shares of Asvadi's example 3 into its columns", () => {
    const sequence = degreeSequence({ 2: 0.2333, 3: 0.225, 5: 0.1667, 15: 0.375 }, 30, 'edge');
    expect([2, 3, 5, 15].map((degree) => sequence.filter((each) => each === degree).length)).toEqual([
      14, 9, 4, 3,
    ]);
  });

  test('without circulants it gives balanced rows and the girth of the published (504, 252) code', async () => {
    const { code } = await growCode({ rows: 252, degrees: degreeSequence({ 3: 504 }), girth: 8 });
    expect(slowGirth(code, 6)).toBe(Infinity);
    expect(code.blockRows.every(({ length }) => Math.abs(length - 6) <= 1)).toBe(true);
  });

  test('an encodable parity part survives growing, tuning and lifting again', async () => {
    const { code } = await growCode({ rows: 6, degrees, size: 24, parity: 'dual-diagonal', girth: 6 });
    const tuned = (await tuneShifts(code, { maxCycleLength: 8 })).code;
    const lifted = (await liftProtograph(protographOf(code), { size: 11, girth: 6, encodable: true })).code;
    expect([code, tuned, lifted].map(parityAfterSumming)).toEqual([['6,0'], ['6,0'], ['6,0']]);
    expect(columnDegrees(protographOf(code).matrix)).toEqual(degrees);
    await expect(liftProtograph(punctured, { size: 11, encodable: true })).rejects.toThrow('staircase');
  });

  test('one matrix serves several sizes and rates', async () => {
    const { code, sizes, rates } = await growCode({
      rows: 12,
      degrees: degreeSequence({ 2: 8, 3: 13, 6: 3 }),
      size: [4, 6, 16],
      rates: [0.2, 0.5, 0.8],
    });
    expect(sizes.map(({ girth }) => girth)).toEqual(
      [4, 6, 16].map((size) => slowGirth(resizeCode(code, size), 10)),
    );
    expect(rates.map(({ rate }) => rate)).toEqual(['3/15', '12/24', '12/15']);
    for (const rate of [0.2, 0.8]) {
      const member = matchRate(resizeCode(code, 6), { rate });
      expect(codeRate(member)).toEqual({ k: 90 * rate, sent: 90 });
      const peeling = {
        rule: 'peeling',
        schedule: 'flooding',
        iterations: Math.max(1, rates[2].recoveryIterations),
      } as const;
      const [point] = await simulate(member, {
        channel: { kind: 'bec' },
        decoder: peeling,
        points: [1e-9],
        stop: { maxFrames: 16 },
      });
      expect(point.frameErrors).toBe(0);
    }
  });

  test('a missed girth names its size', async () => {
    await expect(growCode({ rows: 6, degrees, size: [2, 32], girth: 6 })).rejects.toThrow(
      'girth 4 at size 2.',
    );
  });
});

test('tuning removes cycles, and counts the walks that close', async () => {
  const code = regularCode(13, 3, 6, 2);
  const { code: tuned, before, after } = await tuneShifts(code, { maxCycleLength: 6 });
  expect([before, after].map(({ closedWalks }) => 13 * closedWalks[6])).toEqual(
    [code, tuned].map((each) => cyclesOf(each, 6).count),
  );
  expect(sum(Object.values(after.closedWalks))).toBeLessThan(sum(Object.values(before.closedWalks)));
  expect(cyclesOf(tuned, 4).count).toBe(0);
});

test('resizing takes shifts modulo the size or scales them', () => {
  const code = { ...codeFromShifts(96, [[94, 73, -1]]), punctured: [[96, 192]] as [number, number][] };
  expect(resizeCode(code, 24)).toMatchObject({
    blockRows: [
      [
        [0, 22],
        [1, 1],
      ],
    ],
    punctured: [[24, 48]],
  });
  expect(resizeCode(code, 24, 'scale').blockRows).toEqual([
    [
      [0, 23],
      [1, 18],
    ],
  ]);
});
