import fc from 'fast-check';
import { expect, test } from 'vitest';
import { componentChecks } from '../../../src/coding/codes/component.js';
import { liftEdges, secondSingularValue } from '../../../src/coding/constructions/hypergraph.js';
import { codeOfNodes, type GeneralizedCode, nodeGraph } from '../../../src/coding/codes/nodes.js';
import { leastMace } from '../../../src/coding/graph/mace.js';
import { componentTransfer, erasureTransfer } from '../../../src/coding/threshold/component-exit.js';
import {
  capacityEbn0Db,
  codeFromRows,
  codeRate,
  columnCount,
  createDecoder,
  createEncoder,
  createGeneralizedProtograph,
  createProtograph,
  designRate,
  dopeProtograph,
  erasureThreshold,
  expandRows,
  hypergraphCode,
  inspectCode,
  liftProtograph,
  Random,
  simulate,
  thresholdEbn0Db,
} from '../../../src/index.js';
import { range, sum } from '../../../src/support/lists.js';
import { ar4ja, deviations, example3, hammingPair, smallCodes } from '../../support/codes.js';
import { checksOf, slowCodewords } from '../../support/slow.js';

const names = ['hamming-7-4', 'extended-hamming-8-4', 'hamming-15-11', 'repetition-3-1', 'single-parity-5-4'];
const map = { rule: 'sum-product', components: 'map' } as const;

/** The posterior LLRs, by summing over the codewords. */
function slowPosteriors(words: number[][], llrs: number[]) {
  const weights = words.map((word) => Math.exp(-sum(word.map((bit, at) => bit * llrs[at]))));
  const total = (at: number, bit: number) => sum(weights.filter((_, word) => words[word][at] === bit));
  return llrs.map((_, at) => Math.log(total(at, 0) / total(at, 1)));
}

function normal(random: Random) {
  const uniform = () => (random.below(1 << 30) + 0.5) / (1 << 30);
  return Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

test.each(names)('the MAP node of %s equals enumeration of its codewords', async (name) => {
  const checks = componentChecks(name);
  const [words, random] = [slowCodewords(checks), new Random(3)];
  const code = codeOfNodes(1, checks[0].length, [{ checks, edges: checks[0].map((_, at) => [at, 0]) }]);
  const decoder = await createDecoder(code, { ...map, iterations: 1 });
  for (const scale of [0.1, 2, 8]) {
    const llrs = checks[0].map(() => Math.fround(scale * normal(random)));
    expect([...decoder.decode(llrs).posteriors]).toEqual(
      slowPosteriors(words, llrs).map((llr) => expect.closeTo(llr, 9)),
    );
  }
});

test.each(['hamming-7-4', 'extended-hamming-8-4', 'hamming-6-3'])(
  'the erasure transfer of %s is exact',
  (name) => {
    const checks = componentChecks(name);
    const words = slowCodewords(checks);
    const given = checks[0].map((_, at) => 0.1 + 0.11 * at);
    const expected = given.map((_, own) =>
      sum(
        range(0, 1 << given.length).map((erased) => {
          const isErased = (at: number) => (erased >> at) & 1;
          const isUnknown = words.some((word) => word[own] && word.every((bit, at) => !bit || isErased(at)));
          const chance = given.reduce(
            (all, each, at) => all * (at === own ? 1 : isErased(at) ? each : 1 - each),
            1,
          );
          return isUnknown ? chance : 0;
        }),
      ),
    );
    const values = Float64Array.from(given);
    erasureTransfer(checks)(values);
    expect([...values]).toEqual(expected.map((value) => expect.closeTo(value, 12)));
  },
);

test.each([0.5, 1.5])('the Gaussian transfer agrees with a simulated node at the SNR %d', (snr) => {
  const checks = componentChecks('hamming-7-4');
  const [words, random] = [slowCodewords(checks), new Random(5)];
  const loss = (llr: number) => Math.log2(1 + Math.exp(-llr));
  const draw = (at: number) => 2 * at + 2 * Math.sqrt(at) * normal(random);
  const simulated = range(0, 4000).flatMap(() => {
    const llrs = range(0, 7).map(() => draw(snr));
    return slowPosteriors(words, llrs).map((llr, at) => loss(llr - llrs[at]));
  });
  const values = new Float64Array(7).fill(snr);
  componentTransfer(checks, 'awgn')(values);
  const estimated = range(0, 50_000).map(() => loss(draw(values[0])));
  expect(Math.abs(sum(estimated) / estimated.length - sum(simulated) / simulated.length)).toBeLessThan(0.015);
});

test("the thresholds of Bao et al.'s seeds, and of components", () => {
  const pexit = { method: 'pexit', iterations: 1000 } as const;
  const wider = (pairs: number) =>
    createProtograph(
      ar4ja.map((row, at) => [
        ...row,
        ...range(0, pairs).flatMap(
          () =>
            [
              [0, 0],
              [3, 1],
              [1, 3],
            ][at],
        ),
      ]),
      { punctured: [1] },
    );
  const ara = createProtograph(
    [
      [1, 2, 0, 0],
      [0, 2, 1, 1],
      [0, 1, 1, 1],
    ],
    { punctured: [1] },
  );
  const cases = [
    [wider(0), 0.625],
    [wider(1), 1.449],
    [wider(3), 2.414],
    [ara, -0.055],
    [example3(1), -0.346],
  ] as const;
  for (const [protograph, printed] of cases)
    expect(Math.abs(thresholdEbn0Db(protograph, pexit) - printed)).toBeLessThan(0.01);
  expect([1 / 6, 1 / 5, 1 / 2, 2 / 3, 4 / 5].map((rate) => capacityEbn0Db(rate))).toEqual(
    [-1.07, -0.96, 0.187, 1.059, 2.04].map((limit) => expect.closeTo(limit, 2)),
  );
  // All positions of a Hamming code are alike, so one polynomial is the whole recursion.
  const unknown = (x: number) =>
    3 * x ** 2 * (1 - x) ** 4 +
    16 * x ** 3 * (1 - x) ** 3 +
    15 * x ** 4 * (1 - x) ** 2 +
    6 * x ** 5 * (1 - x) +
    x ** 6;
  const exact = Math.min(...range(1, 1000).map((point) => point / 1000 / unknown(point / 1000)));
  expect(erasureThreshold(hammingPair(7), 2000, 0, 'map')).toBeCloseTo(exact, 3);
});

test('a lift gives each node whole codewords, and lifting the rows alone does not', async () => {
  const protograph = example3(1, [0]);
  const code = (await liftProtograph(protograph, { prelift: 2, size: 9, girth: 6 })).code as GeneralizedCode;
  const { information, encode } = createEncoder(code);
  const word = encode(information.map((_, at) => Number(at % 3 === 0)));
  expect(code.nodes.map(({ edges }) => edges.map(([block]) => block >> 1))).toEqual(
    protograph.nodes.flatMap(({ columns }) => [columns, columns]),
  );
  for (const { checks, edges } of code.nodes)
    for (const copy of range(0, 9))
      expect(slowCodewords(checks)).toContainEqual(
        edges.map(([block, shift]) => word[9 * block + ((copy + shift) % 9)]),
      );
  const facts = await inspectCode(code);
  expect([facts.nodes, facts.rows, facts.sent, facts.girth >= 6]).toEqual([54, 90, 90, true]);

  const pair = hammingPair(7);
  const [whole, apart] = await Promise.all(
    (['nodes', 'rows'] as const).map(
      async (components) => (await liftProtograph(pair, { size: 20, girth: 6, components })).code,
    ),
  );
  expect([(await inspectCode(whole)).parityRows?.girth, 'nodes' in apart]).toEqual([4, false]);
  expect((await inspectCode(apart)).girth).toBeGreaterThanOrEqual(6);
});

test('MAP nodes beat parity rows, and single checks as nodes are sum-product', async () => {
  const run = async (
    code: GeneralizedCode,
    components: 'rows' | 'map',
    schedule: 'flooding' | 'layered' = 'layered',
  ) =>
    (
      await simulate(code, {
        channel: { kind: 'awgn' },
        decoder: { rule: 'sum-product', iterations: 10, components, schedule },
        points: [2],
        stop: { frameErrors: 1000, maxFrames: 400 },
      })
    )[0];
  const lifted = async (protograph: ReturnType<typeof hammingPair>) =>
    (await liftProtograph(protograph, { size: 16 })).code as GeneralizedCode;
  const hamming = await lifted(hammingPair(15));
  const [rows, nodes] = [await run(hamming, 'rows'), await run(hamming, 'map')];
  expect([nodes.fer < rows.fer, deviations(rows, nodes) > 5]).toEqual([true, true]);
  const single = await lifted(
    createGeneralizedProtograph(range(0, 3).map(() => ({ code: 'single-parity-6-5', columns: range(0, 6) }))),
  );
  for (const schedule of ['flooding', 'layered'] as const) {
    const [left, right] = [await run(single, 'rows', schedule), await run(single, 'map', schedule)];
    expect([left.frameErrors > 20, Math.abs(left.frameErrors - right.frameErrors) <= 1]).toEqual([
      true,
      true,
    ]);
  }
});

test('doping replaces rows by a node', () => {
  const seed = createProtograph(
    [
      [1, 2, 0, 0],
      [0, 2, 1, 1],
      [0, 1, 1, 1],
    ],
    { punctured: [1] },
  );
  const doped = dopeProtograph(seed, { rows: [0], code: 'hamming-6-3', puncture: [6] });
  expect(doped.nodes.map(({ columns }) => columns)).toEqual([
    [1, 1, 2, 3],
    [1, 2, 3],
    [0, 1, 1, 4, 5, 6],
  ]);
  expect(designRate(doped)).toEqual({ k: 2, sent: 5 });
  expect(() => dopeProtograph(seed, { rows: [0], code: 'repetition-3-1', columns: [1, 2, 3] })).toThrow(
    /column 0 would be left/,
  );
});

/** Every cycle as its edges, and every two that share a variable. */
function slowMace(rows: number[][], columns: number, longest: number) {
  const checks = range(0, columns).map((column) => checksOf(rows, column));
  const cycles: { variables: number[]; edges: string[] }[] = [];
  const extend = (variables: number[], used: number[], edges: string[]) => {
    const last = variables.at(-1)!;
    for (const check of checks[last].filter((each) => !used.includes(each)))
      for (const next of rows[check].filter((each) => each !== last)) {
        const longer = [...edges, `${check} ${last}`, `${check} ${next}`];
        if (next === variables[0]) cycles.push({ variables, edges: longer });
        else if (next > variables[0] && !variables.includes(next) && longer.length < longest)
          extend([...variables, next], [...used, check], longer);
      }
  };
  for (const first of range(0, columns)) extend([first], [], []);
  let least = Infinity;
  for (const one of cycles)
    for (const other of cycles.filter(({ variables }) =>
      variables.some((each) => one.variables.includes(each)),
    )) {
      const degrees = [...new Set([...one.variables, ...other.variables])].map(
        (column) => checks[column].length,
      );
      least = Math.min(least, sum(degrees) - new Set([...one.edges, ...other.edges]).size);
    }
  return least;
}

test('two 4-cycles of ACE 3 that meet in a variable of degree 4 have the MACE 2', () => {
  expect(leastMace(codeFromRows(3, [[0, 1], [0, 1], [0, 2], [0, 2], [1], [2]]), 4)).toBe(2);
});

test('MACE equals its slow twin', () => {
  fc.assert(
    fc.property(smallCodes, fc.constantFrom(4, 6), (code, longest) => {
      expect(leastMace(code, longest)).toBe(slowMace(expandRows(code), columnCount(code), longest));
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('a lift meets a MACE target that one for ACE alone misses', async () => {
  const base = createProtograph(range(0, 3).map(() => [1, 1, 1, 1, 1]));
  const target = { length: 6, min: 3 };
  const maceOf = async (options: object) => {
    const { code } = await liftProtograph(base, { size: 13, ...options });
    return slowMace(expandRows(code), 65, 6);
  };
  expect(await maceOf({ ace: target })).toBeLessThan(3);
  expect(await maceOf({ mace: target })).toBeGreaterThanOrEqual(3);
});

test("Beemer's lift of a hyperedge by (123) and (13)", () => {
  expect(
    liftEdges([[0, 0, 0]], 3, [
      [
        [1, 2, 0],
        [2, 1, 0],
      ],
    ]),
  ).toEqual([
    [0, 1, 1],
    [1, 2, 0],
    [2, 0, 2],
  ]);
});

test('the bounds of a hypergraph code hold', () => {
  const cycle = range(0, 6).map((row) => range(0, 6).map((column) => Number((column - row + 6) % 6 < 2)));
  expect(secondSingularValue(cycle)).toBeCloseTo(Math.sqrt(3) / 2, 6);
  const product = hypergraphCode({ code: 'hamming-7-4', parts: 2, vertices: 7 });
  expect([codeRate(product.code).k, product.stoppingSetBound, product.locality]).toEqual([16, 9, 3]);
  for (const options of [{ vertices: 2 }, { vertices: 2, liftSize: 2 }]) {
    const { code, rateBound, stoppingSetBound } = hypergraphCode({
      code: 'single-parity-4-3',
      parts: 3,
      ...options,
    });
    const [length, vertices] = [columnCount(code), expandRows(nodeGraph(code))];
    const stopping = range(1, 1 << length)
      .filter((set) => vertices.every((edges) => sum(edges.map((edge) => (set >> edge) & 1)) !== 1))
      .map((set) => set.toString(2).replaceAll('0', '').length);
    expect(stoppingSetBound).toBe(3);
    expect(stopping.every((size) => size >= stoppingSetBound)).toBe(true);
    expect(codeRate(code).k / length).toBeGreaterThanOrEqual(rateBound);
  }
});
