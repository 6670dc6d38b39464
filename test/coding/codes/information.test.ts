import { informationSpans } from '../../../src/coding/algebra/encoder.js';
import { expect, test } from 'vitest';
import { weakBitWarnings } from '../../../src/coding/codes/information.js';
import { findLightWords } from '../../../src/coding/sets/light-words.js';
import { Simulation } from '../../../src/coding/simulation/simulate.js';
import { informationIndices } from '../../../src/coding/threshold/information.js';
import { positionsOf, spanFlags } from '../../../src/coding/structure/spans.js';
import {
  type Code,
  codeFromRows,
  columnCount,
  countCodewords,
  createEncoder,
  createProtograph,
  expandRows,
  growCode,
  liftProtograph,
  matchRate,
  pruneCode,
  resizeCode,
  selectCode,
  simulate,
  tuneShifts,
} from '../../../src/index.js';
import { inPlace } from '../../../src/support/job.js';
import { range } from '../../../src/support/lists.js';
import { subsets } from '../../../src/support/subsets.js';
import { ar4ja, tanner } from '../../support/codes.js';

const degreesOfMessage = (code: Code) => {
  const ones = expandRows(code).flat();
  const degrees = positionsOf(informationSpans(code)).map((bit) => ones.filter((one) => one === bit).length);
  return [...new Set(degrees)].sort();
};

// Its columns have the degrees 1, 6, 3, 3 and 2.
const base = createProtograph(ar4ja, { punctured: [1] });
const lift = async (options = {}) =>
  (await liftProtograph(base, { prelift: 4, size: 32, girth: 6, ...options })).code;

test('a lift keeps the message out of weak columns, which lowers its FER a hundredfold', async () => {
  const code = await lift();
  expect(code.information).toEqual([[128, 384]]);
  expect(informationIndices(base)).toEqual([1, 2]);
  const [moved, first] = await Promise.all(
    [code, { ...code, information: undefined }].map((each) =>
      simulate(each, {
        channel: { kind: 'awgn' },
        decoder: {
          rule: 'offset-min-sum',
          iterations: 30,
          quantizer: { kind: 'uniform', bits: 4, step: 0.5 },
        },
        points: [3.5],
        stop: { frameErrors: 20 },
      }),
    ),
  );
  expect(moved[0].ferHigh).toBeLessThan(0.006);
  expect(first[0].ferLow).toBeGreaterThan(0.3);
});

test('the message stays there when the code is changed', async () => {
  const code = await lift();
  const changed = [
    resizeCode(code, 64),
    (await tuneShifts(code, { attempts: 1, maxCycleLength: 6 })).code,
    pruneCode(code, { shortened: [2], punctured: [] }),
    matchRate(code, { k: 200, n: 450 }),
    matchRate(code, { shorten: { bits: [{ from: 600, to: 605 }] } }),
  ];
  for (const each of changed) expect(degreesOfMessage(each)[0]).toBeGreaterThanOrEqual(3);
});

test('each rate of a family has the same message, and a grown code protects it too', async () => {
  const matrix = [...ar4ja.map((row) => [...row, 0]), [0, 1, 0, 1, 0, 1]];
  const family = createProtograph(matrix, { punctured: [1], extensionRows: 1 });
  const { code } = await liftProtograph(family, { prelift: 4, size: 8 });
  for (const rate of ['2/4', '2/5']) expect(informationSpans(selectCode(code, rate))).toEqual([[32, 96]]);
  const grown = await growCode({ rows: 4, degrees: [2, 2, 2, 3, 3, 3, 3, 3], size: 16 });
  expect(degreesOfMessage(grown.code)).toEqual([3]);
});

test('named columns carry the message as it is, or are refused', async () => {
  const named = [await lift({ information: [1, 3] }), matchRate(await lift(), { information: [1, 3] })];
  for (const code of named) {
    const message = range(0, 256).map((bit) => Number(bit % 3 === 0));
    const word = [...createEncoder(code).encode(message)];
    expect([...word.slice(128, 256), ...word.slice(384, 512)]).toEqual(message);
    expect(expandRows(code).every((row) => row.filter((bit) => word[bit]).length % 2 === 0)).toBe(true);
  }
  // The first row has no other column.
  await expect(lift({ information: [0, 1], attempts: 2 })).rejects.toThrow(
    'could the other columns hold the parity',
  );
  await expect(lift({ information: [1] })).rejects.toThrow('found 1 columns, but the message takes 2');
  expect(() => matchRate(tanner, { information: [0, 1, 2] })).toThrow('93 bits cannot all carry the message');
});

test('weak bits and saturated LLRs are warned of', async () => {
  const weak = codeFromRows(6, [
    [0, 1, 3],
    [1, 2, 4],
  ]);
  expect(weakBitWarnings(weak).join()).toMatch(/^1 bit is in no check.*,2 information bits are in only one/);
  expect(weakBitWarnings(await lift())).toEqual([]);
  const simulation = await Simulation.of(tanner, {
    channel: { kind: 'awgn' },
    decoder: { rule: 'min-sum', quantizer: { kind: 'uniform', bits: 4, step: 0.5 } },
  });
  // The mean LLR is 1.65 at 0 dB and 5.2 at 5 dB, and the top level starts at 3.25.
  const warningsAt = async (ebn0Db: number) =>
    simulation.warningsFor([(await simulation.measure(ebn0Db, { frameErrors: 1, maxFrames: 20 })).point]);
  expect(await warningsAt(0)).toEqual([]);
  expect(await warningsAt(5)).toEqual([expect.stringContaining('most channel LLRs saturate at 5 dB')]);
});

const readme = createProtograph(
  [
    [2, 1, 2, 1, 2, 1],
    [1, 2, 1, 2, 1, 2],
  ],
  { punctured: [0] },
);

/** Tries every set of sent bits. The punctured bits follow from the checks that hold just one of them. */
function countWordsOfWeight(code: Code, weight: number) {
  const rows = expandRows(code);
  const isPunctured = spanFlags(code.punctured, columnCount(code));
  const syndromeOf = (bit: number) =>
    rows.reduce((word, row, check) => word | (BigInt(row.includes(bit)) << BigInt(check)), 0n);
  const syndromes = range(0, columnCount(code))
    .filter((bit) => !isPunctured[bit])
    .map((bit) =>
      rows
        .filter((row) => row.includes(bit))
        .map((row) => row.filter((other) => isPunctured[other]))
        .filter((punctured) => punctured.length === 1)
        .reduce((word, [punctured]) => word ^ syndromeOf(punctured), syndromeOf(bit)),
    );
  const cancel = (bits: number[]) => bits.reduce((word, bit) => word ^ syndromes[bit], 0n) === 0n;
  const pairs = new Map<bigint, number[][]>();
  if (weight < 4) return subsets([...syndromes.keys()], weight).filter(cancel).length;
  let count = 0;
  for (const pair of subsets([...syndromes.keys()], 2)) {
    const key = syndromes[pair[0]] ^ syndromes[pair[1]];
    const earlier = pairs.get(key) ?? [];
    count += earlier.filter(([, second]) => second < pair[0]).length;
    pairs.set(key, [...earlier, pair]);
  }
  return count;
}

test('minDistance holds for words with many punctured bits too', async () => {
  const { code, checkedPunctured } = await liftProtograph(readme, {
    prelift: 2,
    size: 11,
    minDistance: 5,
    seed: 2,
  });
  expect(checkedPunctured).toBeUndefined();
  expect([1, 2, 3, 4].map((weight) => countWordsOfWeight(code, weight))).toEqual([0, 0, 0, 0]);

  const { code: free } = await liftProtograph(readme, { prelift: 2, size: 7 });
  const { classes } = await countCodewords(free, { maxWeight: 4, maxPunctured: 14 });
  const counts = [1, 2, 3, 4].map((weight) => ({ weight, count: countWordsOfWeight(free, weight) }));
  expect(classes.length).toBeGreaterThan(0);
  expect(classes).toEqual(counts.filter(({ count }) => count > 0));

  const cutShort = await findLightWords(code, { maxWeight: 4, maxListed: 1, budget: 10 }, inPlace);
  expect(cutShort.checkedPunctured).toBe(2);
});
