import { expect, test } from 'vitest';
import { Field, isPrime } from '../../src/coding/algebra/field.js';
import { blocksIn, classifyPatterns, oddPoints } from '../../src/coding/constructions/patterns.js';
import { radicalDesign } from '../../src/coding/constructions/steiner.js';
import { constructCode } from '../../src/index.js';
import { range } from '../../src/support/lists.js';
import { greatestCommonDivisor } from '../../src/support/numbers.js';
import { Project, specOf } from '../support/project.js';
import { isThorough } from '../support/thorough.js';

const works = (make: () => unknown) => {
  try {
    return Boolean(make());
  } catch {
    return false;
  }
};

test.each([
  [5, 1000, '41 61 241 281 401 421 601 641 661 701 761 821 881'],
  [
    7,
    10_000,
    '337 421 463 883 1723 3067 3319 3529 3823 3907 4621 4957 5167 5419 5881 6133 8233 8527 8821 9619 9787 9829',
  ],
  [9, 10_000, '73 1153 1873 2017 6481 7489 7561 8353'],
])(
  'radical families of weight %i below %i are those of table 3.2, with 3529 and 8353',
  (weight, end, wanted) => {
    const orders = range(1, end).filter((p) => p % (weight * (weight - 1)) === 1 && isPrime(p));
    expect(
      orders.filter((points) => works(() => radicalDesign({ points, weight, parts: 1 }))).join(' '),
    ).toBe(wanted);
  },
);

test.each([
  [241, 3, [81, 141, 29, 113], 2],
  [281, 12, [111, 181, 76, 42], 12],
])(
  "of the primitive elements of GF(%i), few give Huang's code 4-cycles",
  (q, informationColumns, parityShifts, failing) => {
    const field = new Field(q);
    const roots = range(1, q).filter((element) => greatestCommonDivisor(field.log(element), q - 1) === 1);
    expect(
      roots.filter(
        (primitive) =>
          !works(() => constructCode({ family: 'bibd', q, informationColumns, parityShifts, primitive })),
      ),
    ).toHaveLength(failing);
  },
);

test('column weight 4 has 6 elementary patterns in class (8,0) and 28 in (8,2)', () => {
  const eights = classifyPatterns({ kind: 'absorbing', weight: 4, maxSize: 8, maxUnsatisfied: 2 }).filter(
    ({ size, shared }) => size === 8 && shared.every((mask) => blocksIn(mask).length === 2),
  );
  expect([0, 2].map((b) => eights.filter((pattern) => oddPoints(pattern, 4) === b).length)).toEqual([6, 28]);
});

const sixCycles = 'use: inspect, maxCycleLength: 6';
test.each([
  ['latin-square, q: 32', sixCycles, { cycles: { 6: 129_312_160 } }],
  ['latin-square, q: 181, rows: 6, columns: 90', sixCycles, { cycles: { 6: 14_233_140 } }],
  [
    'vandermonde, rows: 3, columns: 6, size: 12, liftSize: 14, girth: 8',
    sixCycles,
    { columns: 1008, k: 508, girth: 8 },
  ],
  [
    'transversal-design, q: 47, scales: [1, 2]',
    'use: trapping-sets, maxSize: 4, maxUnsatisfied: 4',
    { classes: [{ a: 4, b: 4, eas: 101_614 }] },
  ],
  [
    'transversal-design, q: 47, scales: [1, 5]',
    'use: trapping-sets, maxSize: 4, maxUnsatisfied: 4',
    { classes: [] },
  ],
  [
    'array, rows: 3, size: 61',
    'use: trapping-sets, maxSize: 4, maxUnsatisfied: 2',
    { classes: [{ a: 4, b: 2, eas: 334_890 }] },
  ],
  ['euclidean-geometry, q: 8', 'use: codewords, maxWeight: 9', { classes: [{ weight: 9, count: 1960 }] }],
  ['projective-geometry, q: 7', 'use: stopping-sets, maxWeight: 12, maxListed: 0', { leastWeight: 12 }],
  ...(isThorough
    ? ([
        [
          'array, rows: 3, size: 61',
          'use: codewords, maxWeight: 6',
          { classes: [{ weight: 6, count: 2_195_390 }] },
        ],
        [
          'array, rows: 5, size: 47',
          'use: trapping-sets, maxSize: 4, minSize: 4, maxUnsatisfied: 8',
          { classes: [{ a: 4, b: 8, eas: 101_614 }] },
        ],
        [
          'transversal-design, q: 37, scales: [1, 5]',
          'use: trapping-sets, maxSize: 6, maxUnsatisfied: 4',
          { classes: [{ a: 6, b: 4, feas: 197_136 }] },
        ],
      ] as const)
    : []),
])('%s: %s', async (family, step, wanted) => {
  const project = new Project({
    'spec.yaml': specOf(`code: { use: construct, family: ${family} }`, `step: { from: code, ${step} }`),
  });
  expect((await project.build()).steps.step.result).toMatchObject(wanted);
});
