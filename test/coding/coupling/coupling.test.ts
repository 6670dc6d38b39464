import { describe, expect, test } from 'vitest';
import { rankedSets } from '../../../src/coding/coupling/break-sets.js';
import { designDecoder } from '../../../src/coding/decoders/design.js';
import { planWindows } from '../../../src/coding/decoders/window.js';
import { transpose } from '../../../src/coding/structure/tanner.js';
import {
  checkedCode,
  type Code,
  codeFromRows,
  codeFromShifts,
  columnCount,
  constructCode,
  countTrappingSets,
  couple,
  type CouplingOptions,
  createDecoder,
  createPlainDecoder,
  createProtograph,
  erasureThreshold,
  expandRows,
  inspectCode,
  liftProtograph,
  matchRate,
  type Protograph,
  Random,
  simulate,
} from '../../../src/index.js';
import { range } from '../../../src/support/lists.js';
import { subsets } from '../../../src/support/subsets.js';
import { tanner } from '../../support/codes.js';

const array = (size: number) => constructCode({ family: 'array', rows: 3, size }).code;
const chainOf = async (base: Code | Protograph, options: CouplingOptions) =>
  (await couple(base, options)).chain as Code;
const sixCycles = async (code: Code) => (await inspectCode(code, { maxCycleLength: 6 })).cycles[6];
const regular = createProtograph([[3, 3]]);
const spreadEvenly = {
  offsets: [
    [
      [0, 1, 2],
      [0, 1, 2],
    ],
  ],
};

test("a cutting vector gives the matrix of Beemer's example, terminated and tail-biting", async () => {
  const base = codeFromShifts(3, [
    [0, 0, 0],
    [0, 1, 2],
    [0, 2, 1],
  ]);
  const [first, second] = [
    [
      [-1, -1, -1],
      [0, 1, -1],
      [0, 2, 1],
    ],
    [
      [0, 0, 0],
      [-1, -1, 2],
      [-1, -1, -1],
    ],
  ];
  const none = first.map(() => [-1, -1, -1]);
  const rowsOf = (...positions: number[][][][]) =>
    expandRows(
      codeFromShifts(
        3,
        positions.flatMap(([left, right]) => left.map((row, index) => [...row, ...right[index]])),
      ),
    ).filter((row) => row.length > 0);
  expect(expandRows(await chainOf(base, { length: 2, cuttingVector: [0, 2, 3] }))).toEqual(
    rowsOf([first, none], [second, first], [none, second]),
  );
  expect(expandRows(await chainOf(base, { length: 2, cuttingVector: [0, 2, 3], tailBiting: true }))).toEqual(
    rowsOf([first, second], [second, first]),
  );
});

test.each([
  [[4, 8, 12], 10, 19108],
  [[5, 9, 13], 20, 39508],
  [[4, 8, 12], 50, 100708],
  [[4, 8, 13], 10, 18904],
  [[4, 9, 13], 10, 18904],
])('H(3,17) cut by %j at length %i has %i six-cycles', async (cuttingVector, length, cycles) => {
  expect(await sixCycles(await chainOf(array(17), { length, cuttingVector }))).toBe(cycles);
});

// specs/beemer-coupling.yaml holds the optimiser to the thesis's counts on H(3,17).
test('on H(3,7) the optimiser beats every cutting vector, and with memory 2 leaves no six-cycle', async () => {
  const cyclesWith = async (options: object) => sixCycles(await chainOf(array(7), { length: 6, ...options }));
  const vectors = range(0, 8).flatMap((first) =>
    range(first + 1, 8).flatMap((second) => range(second + 1, 8).map((third) => [first, second, third])),
  );
  const cut = await Promise.all(vectors.map((cuttingVector) => cyclesWith({ cuttingVector })));
  expect(await cyclesWith({ method: 'fewest-cycles', memory: 1, attempts: 1 })).toBeLessThan(
    Math.min(...cut),
  );
  expect(await cyclesWith({ method: 'fewest-cycles', memory: 2, attempts: 1 })).toBe(0);
});

test.each([
  [1, 11 / 16],
  [2, 196 / 243],
  [3, 879 / 1024],
])('of all offsets up to %i, the share that breaks a 6-cycle is %f', async (memory, share) => {
  const ring = codeFromRows(3, [
    [0, 1],
    [1, 2],
    [0, 2],
  ]);
  const all = range(0, (memory + 1) ** 6).map((number) =>
    [...number.toString(memory + 1).padStart(6, '0')].map(Number),
  );
  let broken = 0;
  for (const [a, b, c, d, e, f] of all) {
    const offsets = [
      [[a], [b], []],
      [[], [c], [d]],
      [[e], [], [f]],
    ];
    broken += Number(
      (await sixCycles(await chainOf(ring, { length: 3 * memory + 1, offsets, tailBiting: true }))) === 0,
    );
  }
  expect(broken / all.length).toBeCloseTo(share, 12);
});

test('the coupled (3,6) protograph reaches the erasure threshold of Lentmaier et al., 0.4881', async () => {
  const { chain } = await couple(regular, { length: 20, ...spreadEvenly });
  expect(erasureThreshold(chain as Protograph, 20_000)).toBeCloseTo(0.4881, 3);
});

test('distinct offsets send no two edges of a variable to one position', async () => {
  const chain = await chainOf(array(5), {
    length: 6,
    method: 'distinct',
    memory: 2,
    tailBiting: true,
    perEdge: true,
  });
  const positions = transpose(expandRows(chain), 150).map(
    (rows) => new Set(rows.map((row) => Math.floor(row / 15))).size,
  );
  expect(new Set(positions)).toEqual(new Set([3]));
});

test('a terminal lift covers the chain, repeats at each position, and meets its girth', async () => {
  const options = { length: 5, cuttingVector: [1, 2, 4] };
  const [plain, lifted] = [
    await chainOf(array(5), options),
    await chainOf(array(5), { ...options, liftSize: 16, girth: 10 }),
  ];
  expect(lifted.blockRows.map((row) => row.map(([column]) => column))).toEqual(expandRows(plain));
  expect(lifted.blockRows.slice(30, 45).flat()).toEqual(
    lifted.blockRows
      .slice(15, 30)
      .flat()
      .map(([column, shift]) => [column + 25, shift]),
  );
  expect((await inspectCode(lifted, { maxCycleLength: 4 })).girth).toBeGreaterThanOrEqual(10);
  await expect(couple(array(5), { ...options, liftSize: 2, girth: 12, attempts: 1 })).rejects.toThrow(
    'reached girth 12',
  );
});

test.each(['listed', 'critical-number', 'parents'] as const)(
  'sets broken in the order %s meet more checks within a position',
  async (priority) => {
    const { sets } = await countTrappingSets(tanner, { maxSize: 8, maxUnsatisfied: 3 });
    const { chain, brokenSets } = await couple(tanner, {
      length: 3,
      method: 'break-sets',
      memory: 2,
      sets,
      priority,
    });
    const [before, after] = [tanner, chain as Code].map((code) =>
      transpose(expandRows(code), columnCount(code)),
    );
    const checksMet = (checksOf: number[][], set: number[]) =>
      new Set(set.flatMap((column) => checksOf[column])).size;
    expect(
      brokenSets!.filter(
        (set) =>
          checksMet(
            after,
            set.map((column) => column + 155),
          ) <= checksMet(before, set),
      ),
    ).toEqual([]);
    // The (5,3) sets are the parents of the larger ones.
    expect([brokenSets!.length > 1000, brokenSets![0].length]).toEqual([
      true,
      priority === 'parents' ? 5 : 8,
    ]);
  },
);

test('by critical number, a set that three errors defeat goes before one that takes more', async () => {
  const { sets } = await countTrappingSets(tanner, { maxSize: 8, maxUnsatisfied: 4 });
  const decoder = createPlainDecoder(tanner, { rule: 'gallager-a' });
  const threeDefeat = (set: number[]) =>
    subsets(set, 3).some((errors) =>
      decoder
        .decode(range(0, 155).map((bit) => (errors.includes(bit) ? -1 : 1)))
        .posteriors.some((vote) => vote < 0),
    );
  const order = async (priority: 'listed' | 'critical-number') =>
    (await rankedSets(sets, priority))
      .filter((_, index) => index % 310 === 0)
      .map((set) => Number(threeDefeat(set)))
      .join('');
  expect(await order('critical-number')).toMatch(/^1+0+$/);
  expect(await order('listed')).toContain('01');
});

describe('the windowed decoder', () => {
  const chain = (length: number) => chainOf(regular, { length, ...spreadEvenly, liftSize: 32 });

  test('equals a slow one that solves erasures window by window', async () => {
    const code = await chain(8);
    const rows = expandRows(code);
    const decoders = [
      await createDecoder(code, { rule: 'peeling', window: 4, iterations: 99 }),
      createPlainDecoder(code, { rule: 'peeling', window: 4, iterations: 99 }),
    ];
    const random = new Random(3);
    const left = range(0, 20).map(() => {
      const llrs = range(0, 512).map(() => Number(random.fraction() > 0.25));
      const decided = [...llrs];
      for (const position of range(0, 8)) {
        const known = [...decided];
        for (const row of range(0, 99).flatMap(() => rows.slice(32 * position, 32 * (position + 4))))
          if (row.filter((bit) => !known[bit]).length === 1) for (const bit of row) known[bit] = 1;
        for (const bit of range(64 * position, 64 * (position + 1))) decided[bit] = known[bit];
      }
      for (const decoder of decoders)
        expect([...decoder.decode(llrs).posteriors].map(Math.sign)).toEqual(decided);
      return decided.includes(0);
    });
    expect(new Set(left).size).toBe(2);
  });

  test('warns with hard decisions, where it does far worse than the full decoder', async () => {
    const code = await chain(8);
    const [windowed, full] = [4, undefined].map((window) => ({ rule: 'gallager-b', window }) as const);
    const errorsOf = async (decoder: typeof full) => {
      const stop = { maxFrames: 200, frameErrors: 200 };
      return (await simulate(code, { channel: { kind: 'bsc' }, decoder, points: [0.01], stop }))[0]
        .frameErrors;
    };
    expect(await errorsOf(windowed)).toBeGreaterThan(2 * (await errorsOf(full)) + 10);
    expect([windowed, full].map((decoder) => designDecoder(code, decoder).warnings.length)).toEqual([1, 0]);
  });

  test('approaches full decoding as its window grows, also after lifting and shortening', async () => {
    const { chain: protograph } = await couple(regular, { length: 8, ...spreadEvenly });
    const code = matchRate((await liftProtograph(protograph as Protograph, { size: 32, girth: 8 })).code, {
      k: 180,
    });
    const errors = [];
    for (const window of [3, 5, 10, undefined]) {
      const decoder = {
        rule: 'offset-min-sum',
        iterations: 20,
        window,
        quantizer: { kind: 'uniform', bits: 6, step: 0.5 },
      } as const;
      errors.push(
        (
          await simulate(code, {
            channel: { kind: 'awgn' },
            decoder,
            points: [2.5],
            stop: { maxFrames: 1000, frameErrors: 1000 },
          })
        )[0].frameErrors,
      );
    }
    expect(
      [
        errors[0] > errors[1],
        errors[1] > 2 * errors[2],
        Math.abs(errors[2] - errors[3]) <= 2 * Math.sqrt(errors[3]),
        errors[3] > 0,
      ],
      String(errors),
    ).toEqual([true, true, true, true]);
  });

  test('holds as many edges for a long chain as for a short one', async () => {
    const edges = async (length: number) =>
      planWindows(await chain(length), 5).matrices.flatMap(({ code }) => code.blockRows.flat()).length;
    expect(await edges(500)).toBe(await edges(20));
  });

  test('needs a terminated chain, whose positions survive a check from outside', async () => {
    const code = await chain(6);
    expect(checkedCode(code).coupling).toEqual(code.coupling);
    expect(() => checkedCode({ ...code, coupling: { rows: [4, 4], columns: [1, 1] } })).toThrow(
      'reaches back',
    );
    expect(() => createPlainDecoder(code, { rule: 'min-sum', window: 2 })).toThrow('it runs from 3 to 8');
    expect(() => createPlainDecoder(tanner, { rule: 'min-sum', window: 3 })).toThrow('a terminated chain');
  });
});
