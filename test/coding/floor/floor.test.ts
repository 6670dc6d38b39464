import { describe, expect, test } from 'vitest';
import { SubgraphDecoder } from '../../../src/coding/floor/subgraph-decoder.js';
import { faidEntries, faidNames, randomFaidTable } from '../../../src/coding/decoders/rules/faid-tables.js';
import {
  chooseFaids,
  codeFromRows,
  columnCount,
  countAbsorbingSets,
  countTrappingSets,
  createDecoder,
  createPlainDecoder,
  createProtograph,
  type DecoderOptions,
  expandRows,
  liftProtograph,
  Random,
  sampleFloor,
  simulate,
  subgraphFloor,
  tryAllPatterns,
} from '../../../src/index.js';
import { compileWeighing, targetForShortWork } from '../../../src/kernels/index.js';
import { range, sum } from '../../../src/support/lists.js';
import { subsets } from '../../../src/support/subsets.js';
import { ar4ja, regularCode, tanner } from '../../support/codes.js';
import { slowFlooding } from '../../support/slow.js';
import { backEnds, toolchainFor, withToolchain } from '../../support/targets.js';

const received = (columns: number, pattern: number[]) =>
  range(0, columns).map((column) => (pattern.includes(column) ? -1 : 1));

describe('FAID', () => {
  test.each([tanner, regularCode(5)])(
    'both kernels and the plain decoder equal the textbook',
    async (code) => {
      const random = new Random(1);
      const table = randomFaidTable(random);
      const at = (first: number, second: number) => {
        const [low, high] = [Math.min(first, second) + 3, Math.max(first, second) + 3];
        return table[low * 7 - (low * (low - 1)) / 2 + high - low];
      };
      const signs = range(0, columnCount(code)).map(() => (random.below(8) === 0 ? -1 : 1));
      const votes = slowFlooding(expandRows(code), signs, 4, {
        toCheck: (sign, [first, second]) => (sign < 0 ? at(first, second) : -at(-first, -second)),
        toVariable: (others) =>
          others.reduce((sign, other) => sign * Math.sign(other), 1) * Math.min(...others.map(Math.abs)),
      }).map(([first, second, third], column) => 2 * (first + second + third) + 3 * signs[column]);
      const options = { rule: 'faid', tables: [table], iterations: 4, earlyStop: false } as const;
      for (const decoder of [await createDecoder(code, options), createPlainDecoder(code, options)])
        expect([...decoder.decode(signs).posteriors]).toEqual(votes);
    },
  );

  test.for(backEnds)('every table gives the votes of the plain decoder in %s', async (backEnd, context) => {
    const options = { rule: 'faid', tables: faidNames, iterations: 4 } as const;
    const toolchain = await toolchainFor(context, backEnd);
    const decoders = [
      await withToolchain(toolchain, () => createDecoder(tanner, options)),
      createPlainDecoder(tanner, options),
    ];
    const random = new Random(2);
    const signs = range(0, 155).map(() => (random.below(6) === 0 ? -1 : 1));
    const [fast, plain] = decoders.map((decoder) => {
      const votes: string[] = [];
      decoder.decode(signs, (posteriors) => votes.push(String(posteriors)));
      return votes;
    });
    expect(plain).toHaveLength(4 * faidNames.length);
    expect(fast).toEqual(plain);
  });

  test('only D6 of the first nine corrects a known pattern, at iteration 42, and D0 needs 15 for another', async () => {
    const run = async (tables: string[], pattern: number[]) =>
      (await createDecoder(tanner, { rule: 'faid', tables })).decode(received(155, pattern));
    const hard = [0, 2, 12, 67, 77, 139];
    const alone = await Promise.all(faidNames.slice(0, 9).map((name) => run([name], hard)));
    expect(alone.map(({ isCodeword, iterations }) => isCodeword && iterations)).toEqual(
      range(0, 9).map((table) => table === 6 && 42),
    );
    expect(await run(faidNames.slice(0, 9), hard)).toMatchObject({
      isCodeword: true,
      iterations: 6 * 50 + 42,
    });
    expect((await run(['D0'], hard.slice(0, 5))).iterations).toBe(15);
  });

  test('tables must be monotone, as the named and the generated ones are', () => {
    for (const table of [
      ...faidNames.map((name) => faidEntries(name)),
      ...range(0, 50).map((seed) => randomFaidTable(new Random(seed))),
    ])
      expect(faidEntries(table)).toEqual(table);
    expect(() => faidEntries(faidEntries('D6').with(17, 3))).toThrow('it does at (-1,3)');
  });

  test('further tables lower the simulated FER, and chosen ones correct the patterns in the sets', async () => {
    const [one, nine] = await Promise.all(
      [1, 9].map((tables) =>
        simulate(tanner, {
          channel: { kind: 'bsc' },
          decoder: { rule: 'faid', tables: faidNames.slice(0, tables) },
          points: [0.05],
          stop: { maxFrames: 2000, frameErrors: 2000 },
        }),
      ),
    );
    expect(nine[0].frameErrors).toBeLessThan(0.8 * one[0].frameErrors);

    const { sets } = await countTrappingSets(tanner, { maxSize: 8, maxUnsatisfied: 2 });
    // All 465 sets are alike under the code's automorphisms, so one stands for the others.
    const failuresInSets = (tables: DecoderOptions['tables']) => {
      const decoder = createPlainDecoder(tanner, { rule: 'faid', tables });
      const isWrong = (pattern: number[]) =>
        decoder.decode(received(155, pattern)).posteriors.some((vote) => vote < 0);
      return 465 * subsets(sets.orbits[0].variables, 6).filter(isWrong).length;
    };
    const generated = await chooseFaids(sets, { weight: 6, candidates: 30, published: false });
    expect(generated.failures).toBe(failuresInSets(generated.tables));
    expect(generated.failures).toBeLessThan(failuresInSets(['D0']));
    const { tables, failures } = await chooseFaids(sets, { weight: 6, candidates: 0 });
    expect([failures, failuresInSets(tables)]).toEqual([0, 0]);
  });
});

test.each<[number, DecoderOptions]>([
  [4, { rule: 'faid', tables: ['D0', 'D9'], iterations: 4 }],
  [6, { rule: 'gallager-b', iterations: 3 }],
  [7, { rule: 'faid', iterations: 3 }],
  [6, { rule: 'sum-product', boxPlus: 'two-piece', iterations: 2 }],
])('a guarantee at size %i counts what decoding every pattern counts: %j', async (size, decoder) => {
  const code = regularCode(size, 3, 4, 3);
  const plain = createPlainDecoder(code, decoder);
  const all = subsets(range(0, 4 * size), 3);
  const llrs = (pattern: number[]) => received(4 * size, pattern).map((sign) => sign * Math.log(99));
  const failures = all.filter((pattern) =>
    plain.decode(llrs(pattern)).posteriors.some((value) => value <= 0),
  ).length;
  expect(failures).toBeGreaterThan(0);
  expect(await tryAllPatterns(code, { weight: 3, decoder })).toMatchObject({
    patterns: all.length,
    failures,
  });
});

test('the weighing kernel adds up what a plain loop does', async () => {
  const random = new Random(1);
  const groups = [0, 1, 5, 5].map((width, group) => ({
    width,
    count: group + 1,
    variables: Int32Array.from(range(0, width * (group + 1)), () => random.below(20)),
  }));
  const kernel = await compileWeighing({ columns: 20, groups, powers: [3, 4] }, await targetForShortWork());
  // Small whole numbers keep every product and sum exact.
  kernel.factors.set(range(0, 40).map(() => 1 + random.below(4)));
  const expected = groups.flatMap(({ width, count, variables }) => {
    const sets = range(0, count).map((set) => [...variables.subarray(set * width, (set + 1) * width)]);
    const products = (which: number) =>
      sets.map((set) => set.reduce((product, column) => product * kernel.factors[2 * column + which], 1));
    return [...[3, 4].map((power) => sum(products(0).map((product) => product ** power))), sum(products(1))];
  });
  expect([...kernel.addUp()]).toEqual(expected);
});

describe('the subgraph estimate', () => {
  const decoder = {
    rule: 'min-sum',
    schedule: 'flooding',
    iterations: 200,
    quantizer: { kind: 'uniform', bits: 4, step: 1 },
  } as const;

  test("gives Hatami's first case to the digit, and sampling comes near it", async () => {
    const code = regularCode(7);
    const audit = await countTrappingSets(code, { minSize: 4, maxSize: 4, maxUnsatisfied: 2 });
    const rate = audit.sets.graph.code.information!.reduce((k, [start, end]) => k + end - start, 0) / 42;
    const sets = {
      ...audit.sets,
      shapes: audit.sets.shapes.filter(({ b, checks }) => b === 2 && new Set(checks.map(String)).size === 7),
    };
    const options = {
      channel: { kind: 'awgn' },
      decoder,
      points: [4, 6].map((point) => point + 10 * Math.log10(0.5 / rate)),
    } as const;
    const { shapes, points } = await subgraphFloor(sets, options);
    expect(shapes[0]).toMatchObject({
      vectors: 15 ** 4,
      failingVectors: 5124,
      probabilities: [6.83084e-7, 3.98287e-8],
    });
    expect(points[0].fer / shapes[0].count).toBeCloseTo(6.83084e-7, 11);
    const sampled = (await subgraphFloor(sets, { ...options, maxVectors: 1, samples: 50_000 })).points[0];
    expect([
      sampled.ferLow < points[0].fer,
      points[0].fer < sampled.ferHigh,
      sampled.ferHigh < 1.3 * sampled.fer,
    ]).toEqual([true, true, true]);
  });

  test.each(['any', 'last'] as const)(
    'judging after %s iteration equals the plain decoder on the shape',
    (judge) => {
      const checks = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2], [3]];
      const code = codeFromRows(
        11,
        checks.map((members, check) => [...members, 4 + check]),
      );
      const options = {
        rule: 'sum-product',
        boxPlus: 'phi-table',
        schedule: 'flooding',
        iterations: 23,
        earlyStop: false,
        quantizer: { kind: 'twos-complement', integerBits: 3, fractionBits: 2 },
      } as const;
      const [fast, plain] = [
        new SubgraphDecoder(
          code,
          options,
          { checks, punctured: [] },
          { outside: 'top', rampIterations: 3, judge },
        ),
        createPlainDecoder(code, options),
      ];
      const random = new Random(2);
      for (let trial = 0; trial < 300; trial++) {
        const levels = range(0, 4).map(() => random.below(44) - 32);
        const rights: boolean[] = [];
        plain.decode(
          [...levels, ...checks.map(() => 31)].map((level) => level / 4),
          (posteriors) => rights.push(posteriors.slice(0, 4).every((value) => value > 0)),
        );
        expect(fast.fails(Int32Array.from(levels))).toBe(
          judge === 'any' ? !rights.includes(true) : !rights.at(-1),
        );
      }
    },
  );
});

describe('importance sampling', () => {
  const coarse = {
    rule: 'offset-min-sum',
    iterations: 10,
    quantizer: { kind: 'uniform', bits: 5, step: 0.5 },
  } as const;

  test.each<{ punctured: boolean; kind: 'awgn' | 'bsc'; point: number; decoder: DecoderOptions }>([
    { punctured: false, kind: 'awgn', point: 5, decoder: coarse },
    { punctured: false, kind: 'awgn', point: 5, decoder: { rule: 'normalized-min-sum', iterations: 10 } },
    { punctured: false, kind: 'bsc', point: 0.004, decoder: { rule: 'faid', iterations: 10 } },
    { punctured: true, kind: 'awgn', point: 6, decoder: coarse },
  ])(
    'agrees with plain simulation: $kind, $decoder.rule, punctured $punctured',
    async ({ punctured, kind, point, decoder }) => {
      const lift = () =>
        liftProtograph(createProtograph(ar4ja, { punctured: [1] }), { prelift: 4, size: 12 });
      // With the message in the first columns, bits of degree 1 make a floor that plain simulation reaches.
      const code = punctured ? { ...(await lift()).code, information: undefined } : regularCode(16);
      const { sets } = await countTrappingSets(code, { maxSize: 6, maxUnsatisfied: 3 });
      const options = { channel: { kind }, decoder, points: [point] };
      const [sampled] = (await sampleFloor(sets, { ...options, maxFrames: 12_000 })).points;
      const [plain] = await simulate(code, { ...options, stop: { maxFrames: 1e6, frameErrors: 100 } });
      expect([
        sampled.ferLow < plain.ferHigh,
        plain.ferLow < sampled.ferHigh,
        sampled.ferHigh < 3 * sampled.ferLow,
      ]).toEqual([true, true, true]);
    },
  );

  test('doubts an estimate that rests on the largest sets listed, or on few errors', async () => {
    const { sets } = await countTrappingSets(tanner, { maxSize: 5, maxUnsatisfied: 3 });
    const { points } = await sampleFloor(sets, {
      channel: { kind: 'awgn' },
      decoder: coarse,
      points: [7],
      maxFrames: 100,
    });
    expect(points[0].doubts.join()).toMatch(/few errors.*widen the audit/);
  });
});

test('post-processing corrects frames that the decoder leaves in absorbing sets', async () => {
  const code = (
    await liftProtograph(createProtograph(range(0, 3).map(() => range(0, 6).map(() => 1))), {
      size: 32,
      girth: 8,
    })
  ).code;
  const { sets } = await countAbsorbingSets(code, { maxSize: 6, maxUnsatisfied: 4 });
  const decoder = { rule: 'offset-min-sum', schedule: 'flooding', iterations: 20 } as const;
  const [plain, helped] = await Promise.all(
    [false, { maxRestarts: 20 }].map((postProcessing) =>
      simulate(code, {
        channel: { kind: 'awgn' },
        decoder: { ...decoder, postProcessing },
        sets,
        points: [3.5],
        stop: { maxFrames: 30_000 },
      }),
    ),
  );
  expect(helped[0].ferHigh).toBeLessThan(plain[0].ferLow);
  await expect(
    simulate(code, { channel: { kind: 'awgn' }, decoder: { ...decoder, postProcessing: true }, points: [3] }),
  ).rejects.toThrow('must name an audit');
});
