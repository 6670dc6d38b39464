import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dplBounds } from '../../../src/coding/sets/dpl.js';
import { setsOfOrbit } from '../../../src/coding/sets/orbits.js';
import { shapeName } from '../../../src/coding/graph/shapes.js';
import {
  type Code,
  codeFromShifts,
  columnCount,
  countAbsorbingSets,
  countCodewords,
  countStoppingSets,
  countTrappingSets,
  createProtograph,
  expandRows,
  liftProtograph,
  searchCodewords,
  type SetList,
} from '../../../src/index.js';
import { ascending, groupBy, range } from '../../../src/support/lists.js';
import { randomCode, smallCodes, tanner } from '../../support/codes.js';
import { slowSubsets } from '../../support/slow.js';

type Subset = ReturnType<typeof slowSubsets>[number];

const subsetsOf = (code: Code, maxSize: number) => slowSubsets(expandRows(code), columnCount(code), maxSize);
const count = (subsets: Subset[], kind: keyof Subset) => subsets.filter((subset) => subset[kind]).length;
const byClass = (subsets: Subset[]) =>
  [...groupBy(subsets, ({ a, b }) => 100 * a + b)]
    .sort(([left], [right]) => left - right)
    .map(([, all]) => all);
const listed = ({ orbits, graph }: SetList) =>
  orbits
    .flatMap((orbit) => setsOfOrbit(orbit, graph.code.circulantSize).map((set) => ascending(set).join()))
    .sort();
const names = (subsets: Subset[]) => subsets.map(({ set }) => set.join()).sort();
const ranges = [fc.integer({ min: 2, max: 5 }), fc.nat(4)] as const;

test('trapping sets by both methods equal those of trying every subset, with degree-1 columns and 4-cycles', async () => {
  await fc.assert(
    fc.asyncProperty(smallCodes, ...ranges, async (code, maxSize, maxUnsatisfied) => {
      const wanted = subsetsOf(code, maxSize).filter(({ ets, a, b }) => ets && a >= 2 && b <= maxUnsatisfied);
      for (const method of ['branching', 'dpl'] as const) {
        const { classes, sets } = await countTrappingSets(code, { maxSize, maxUnsatisfied, method });
        expect(classes).toEqual(
          byClass(wanted).map((all) => ({
            ...{ a: all[0].a, b: all[0].b, ets: all.length, lets: count(all, 'leafless') },
            ...{
              eas: count(all, 'absorbing'),
              feas: count(all, 'fully'),
              relaxedFeas: count(all, 'relaxed'),
            },
          })),
        );
        expect(listed(sets)).toEqual(
          names(wanted.filter(({ leafless, absorbing }) => leafless || absorbing)),
        );
      }
    }),
    { seed: 2, numRuns: 40 },
  );
});

test('the two methods agree on larger sets too', async () => {
  for (const seed of range(0, 20)) {
    const options = { maxSize: 8, maxUnsatisfied: seed % 3 };
    const code = randomCode(seed, 4 + (seed % 4), 4, 6, seed % 2 === 0);
    expect((await countTrappingSets(code, { ...options, method: 'dpl' })).classes).toEqual(
      (await countTrappingSets(code, options)).classes,
    );
  }
});

test('fully absorbing sets equal those of trying every subset', async () => {
  await fc.assert(
    fc.asyncProperty(smallCodes, ...ranges, fc.boolean(), async (code, maxSize, maxUnsatisfied, relaxed) => {
      const wanted = subsetsOf(code, maxSize).filter(
        (subset) => subset[relaxed ? 'relaxed' : 'fully'] && subset.b <= maxUnsatisfied,
      );
      const { classes, sets } = await countAbsorbingSets(code, { maxSize, maxUnsatisfied, relaxed });
      expect(classes).toEqual(
        byClass(wanted).map((all) => ({
          a: all[0].a,
          b: all[0].b,
          fas: all.length,
          feas: count(all, 'ets'),
        })),
      );
      expect(listed(sets)).toEqual(names(wanted));
    }),
    { seed: 3, numRuns: 40 },
  );
});

test('codewords and stopping sets equal those of trying every subset, and punctured bits weigh nothing', async () => {
  await fc.assert(
    fc.asyncProperty(smallCodes, fc.nat(3), async (whole, wantedPunctured) => {
      const subsets = subsetsOf(whole, 5);
      // A punctured parity bit of degree 1 would leave the graph, and renumber its columns.
      const isWeak = range(0, wantedPunctured).some(
        (column) => subsets.find(({ set }) => set.join() === String(column))!.b < 2,
      );
      const punctured = isWeak ? 0 : wantedPunctured;
      const code: Code = { ...whole, punctured: punctured > 0 ? [[0, punctured]] : [] };
      const sent = ({ set }: Subset) => set.filter((column) => column >= punctured).length;
      const inRange = subsets.filter((subset) => sent(subset) <= 4 && subset.a - sent(subset) <= 1);
      const options = { maxWeight: 4, maxPunctured: 1 };
      const [words, stopping] = [await countCodewords(code, options), await countStoppingSets(code, options)];
      expect(listed(words.sets)).toEqual(names(inRange.filter(({ b }) => b === 0)));
      expect(stopping.classes).toEqual(
        range(0, 5)
          .map((weight) => ({
            weight,
            count: count(
              inRange.filter((subset) => sent(subset) === weight),
              'stopping',
            ),
          }))
          .filter((each) => each.count > 0),
      );
      expect(words.complete).toBe(punctured <= 1);
    }),
    { seed: 4, numRuns: 40 },
  );
});

// Kyung and Wang's fully absorbing sets, and the leafless sets and their types in Declercq et al.
test("Tanner's code has its published sets and shapes", async () => {
  const { classes, complete, sets } = await countTrappingSets(tanner, { maxSize: 9, maxUnsatisfied: 3 });
  expect(complete).toBe(true);
  expect(classes.map(({ a, b, lets, feas }) => [a, b, lets, feas])).toEqual([
    [5, 3, 155, 155],
    [7, 3, 930, 0],
    [8, 2, 465, 465],
    [9, 3, 1860, 930],
  ]);
  expect(sets.shapes.map(({ a, orbits }) => [a, orbits])).toEqual([
    [8, 15],
    [5, 5],
    [7, 30],
    [9, 30],
    [9, 15],
    [9, 15],
  ]);
  expect((await countAbsorbingSets(tanner, { maxSize: 9, maxUnsatisfied: 5 })).classes.at(-1)).toEqual({
    a: 9,
    b: 5,
    fas: 33945,
    feas: 33480,
  });
});

test('shapes tell the two cubic graphs on six nodes apart, whatever their numbering', () => {
  const nameOf = (edges: string) =>
    shapeName(6, { checks: edges.split(' ').map((edge) => [...edge].map(Number)), punctured: [] });
  expect(nameOf('03 04 05 13 14 15 23 24 25')).toBe(nameOf('01 03 05 21 23 25 41 43 45'));
  expect(nameOf('03 04 05 13 14 15 23 24 25')).not.toBe(nameOf('01 12 20 34 45 53 03 14 25'));
});

test("dpl has the bounds of the paper's example", () => {
  expect(dplBounds([2, 3, 5, 10], 1, { maxSize: 7, maxUnsatisfied: 2 }).slice(3)).toEqual([9, 12, 12, 7, 2]);
});

test('a search that runs out of budget says so, and gives lower bounds', async () => {
  const { classes, complete } = await countTrappingSets(tanner, {
    maxSize: 8,
    maxUnsatisfied: 2,
    budget: 1000,
  });
  expect(complete).toBe(false);
  expect(classes[0]?.ets ?? 0).toBeLessThan(465);
});

test('both searches find the light words of a code of size 14, those without an 8-cycle too', async () => {
  const code = codeFromShifts(14, [
    [0, 0, 0, 0],
    [0, 2, 12, 3],
    [0, 6, 5, 13],
  ]);
  const wanted = [
    { weight: 12, count: 7 },
    { weight: 14, count: 86 },
  ];
  expect((await countCodewords(code, { maxWeight: 14 })).classes).toEqual(wanted);
  expect(await searchCodewords(code, { maxWeight: 14, attempts: 50 })).toMatchObject({
    classes: wanted,
    complete: false,
  });
  expect((await searchCodewords(tanner, { attempts: 20 })).classes[0].weight).toBe(20);
});

test('a lift avoids classes and light words, and says what it cannot', async () => {
  const base = createProtograph(range(0, 3).map(() => [1, 1, 1, 1, 1]));
  const lifts = await Promise.all(
    [{}, { minDistance: 16 }].map((target) => liftProtograph(base, { size: 21, girth: 8, ...target })),
  );
  const [plain, aimed] = await Promise.all(lifts.map(({ code }) => countCodewords(code, { maxWeight: 15 })));
  expect([plain.classes.length > 0, aimed.classes]).toEqual([true, []]);

  const options = { size: 7, girth: 6, attempts: 2 };
  const leaflessIn = async (avoid: { a: number; b: number }[]) =>
    count(
      subsetsOf((await liftProtograph(base, { ...options, avoid })).code, 4).filter(
        ({ a, b, ets }) => ets && a === 4 && b === 0,
      ),
      'leafless',
    );
  expect(await leaflessIn([{ a: 4, b: 0 }])).toBe(0);
  await expect(liftProtograph(base, { ...options, avoid: [{ a: 3, b: 3 }] })).rejects.toThrow(
    'but has (3,3) sets',
  );
  await expect(liftProtograph(base, { size: 99, minDistance: 26 })).rejects.toThrow(
    'permanent bound of this protograph is 24',
  );
});
