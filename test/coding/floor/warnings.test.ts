/** Floors and guarantees on codes that lack a symmetry, or whose audit lacks sets. */
import { describe, expect, test } from 'vitest';
import { joinSetLists, listedSets } from '../../../src/coding/sets/set-list.js';
import { createCode } from '../../../src/coding/structure/code.js';
import {
  checkBySampling,
  type Circulant,
  countTrappingSets,
  createPlainDecoder,
  type DecoderOptions,
  sampleFloor,
  standardCode,
  subgraphFloor,
  tryAllPatterns,
} from '../../../src/index.js';
import { ascending, range } from '../../../src/support/lists.js';
import { subsets } from '../../../src/support/subsets.js';
import { regularCode, tanner } from '../../support/codes.js';

const coarse = {
  rule: 'offset-min-sum',
  iterations: 20,
  quantizer: { kind: 'uniform', bits: 5, step: 0.5 },
} as const;
const channel = { kind: 'awgn' } as const;

describe('with two shifts in a block', () => {
  const blocks = (text: string) =>
    text
      .split(' ')
      .flatMap((cell, column) => cell.split('&').map((shift): Circulant => [column, Number(shift)]));
  const code = createCode(23, 4, ['11&16 18 11&14 8', '21 17&19 0 12&16'].map(blocks));

  test.each<DecoderOptions>([
    { ...coarse, iterations: 2 },
    { ...coarse, iterations: 1, schedule: 'flooding' },
    { rule: 'normalized-min-sum', iterations: 1 },
    { rule: 'sum-product', boxPlus: 'two-piece', iterations: 1, schedule: 'flooding' },
  ])('a guarantee lists what decoding every pattern lists: %j', async (decoder) => {
    const plain = createPlainDecoder(code, decoder);
    const llrs = (pattern: number[]) =>
      range(0, 92).map((bit) => (pattern.includes(bit) ? -1 : 1) * Math.log(99));
    const failing = subsets(range(0, 92), 2).filter((pattern) =>
      plain.decode(llrs(pattern)).posteriors.some((value) => value <= 0),
    );
    const { failures, sets } = await tryAllPatterns(code, { weight: 2, decoder });
    expect(failures).toBeGreaterThan(0);
    expect(failures).toBe(failing.length);
    expect(listedSets(sets).map(ascending).map(String).sort()).toEqual(failing.map(String).sort());
  });

  test('its patterns join an audit without gaining rotations', async () => {
    const patterns = await tryAllPatterns(code, { weight: 2, decoder: { ...coarse, iterations: 2 } });
    const { sets } = await countTrappingSets(code, { minSize: 4, maxSize: 4, maxUnsatisfied: 4 });
    const joined = listedSets(joinSetLists(patterns.sets, sets));
    expect(joined.filter(({ length }) => length === 2)).toEqual([
      [11, 77],
      [12, 78],
    ]);
    expect(joined).toHaveLength(2 + listedSets(sets).length);
  });
});

describe('the subgraph estimate', () => {
  const decoder = { ...coarse, schedule: 'flooding' } as const;

  // Plain simulation gives 3.8e-5 and 4.0e-6. Counting wrong parity bits gave over 3e-3 at both.
  test('counts no wrong parity bit of degree 1, and its checked interval holds the truth', async () => {
    const { sets } = await countTrappingSets(standardCode({ name: 'nr', k: 120, n: 180 }), {
      maxSize: 6,
      maxUnsatisfied: 2,
    });
    const options = { channel, decoder, points: [5, 6], maxVectors: 1, samples: 20_000, maxShapes: 4 };
    const { points } = await subgraphFloor(sets, options);
    const checked = await checkBySampling(sets, options, points);
    for (const [index, truth] of [3.8e-5, 4e-6].entries()) {
      const { fer, ferLow, ferHigh, doubts } = checked[index];
      expect(fer).toBeLessThan(2 * truth);
      expect([ferLow < truth, truth < ferHigh, fer > truth / 2 || doubts.length > 0]).toEqual([
        true,
        true,
        true,
      ]);
    }
  });

  test('counts only the sets that hold an information bit', async () => {
    const { sets } = await countTrappingSets(regularCode(7), { minSize: 4, maxSize: 4, maxUnsatisfied: 2 });
    const information: [number, number][] = [[0, 3]];
    const few = { ...sets, graph: { ...sets.graph, code: { ...sets.graph.code, information } } };
    const options = { channel, decoder, points: [5], maxVectors: 1, samples: 10, maxShapes: 99 };
    const { shapes } = await subgraphFloor(few, options);
    const absorbing = new Set(sets.shapes.filter(({ isAbsorbing }) => isAbsorbing).map(({ name }) => name));
    const all = listedSets({ ...sets, orbits: sets.orbits.filter(({ shape }) => absorbing.has(shape)) });
    const harmful = all.filter((set) => set.some((bit) => bit < 3));
    expect(harmful.length).toBeLessThan(all.length);
    expect(shapes.reduce((total, { count }) => total + count, 0)).toBe(harmful.length);
  });
});

describe('importance sampling', () => {
  // Plain simulation gives 1.9e-6, most of it from sets with three odd checks.
  test('says so where the audit lacks the sets that matter, and its interval holds the truth', async () => {
    const wimax = standardCode({ name: 'wimax', n: 576, rate: '1/2' });
    const { sets } = await countTrappingSets(wimax, { maxSize: 8, maxUnsatisfied: 2 });
    const options = {
      channel,
      decoder: coarse,
      points: [4.5],
      seed: 2,
      maxFrames: 12_000,
      checkFrames: 500_000,
    };
    const [{ ferLow, ferHigh, doubts }] = (await sampleFloor(sets, options)).points;
    expect([ferLow < 1.9e-6, 1.9e-6 < ferHigh], String(ferHigh)).toEqual([true, true]);
    expect(doubts.join()).toMatch(/widen the audit in maxUnsatisfied.*far too low/);
  });

  test('without a failed frame, the upper end is that of plain simulation', async () => {
    const { sets } = await countTrappingSets(tanner, { maxSize: 5, maxUnsatisfied: 3 });
    const options = {
      channel,
      decoder: { rule: 'sum-product' },
      points: [9],
      maxFrames: 1,
      checkFrames: 1000,
    } as const;
    const [{ frameErrors, fer, ferHigh }] = (await sampleFloor(sets, options)).points;
    expect([frameErrors, fer]).toEqual([0, 0]);
    // No error in 1,000 frames would give 0.0037, and 19 errors 0.0295.
    expect(ferHigh).toBeGreaterThan(0.0036);
    expect(ferHigh).toBeLessThan(0.03);
  });
});
