import { expect, test } from 'vitest';
import { emptyTally } from '../../../src/coding/sets/tally.js';
import { trappingSetTree } from '../../../src/coding/sets/trapping-sets.js';
import {
  codeFromShifts,
  countCodewords,
  countTrappingSets,
  createProtograph,
  decoderGraph,
  inspectCode,
  liftProtograph,
  standardCode,
} from '../../../src/index.js';
import { inPlace } from '../../../src/support/job.js';
import { tanner } from '../../support/codes.js';

const refusal = /up to .* would take about .* years on one thread; one of .* should take minutes/;

test('the size of a tree is estimated within a factor of two', async () => {
  const range = { minSize: 2, maxSize: 9, maxUnsatisfied: 3, list: 'none' } as const;
  const tree = trappingSetTree(decoderGraph(tanner).code, range, inPlace);
  const initial = { tally: emptyTally(), unexplored: [], work: 0 };
  const { run } = tree.open({ module: import.meta.url, identity: null, initial });
  const { work } = await run({ branches: [[0], [1], [2], [3], [4]], quota: Infinity });
  expect(work).toBeGreaterThan(10_000);
  expect(Math.abs(Math.log2((await tree.estimate(9)) / work))).toBeLessThan(1);
});

test('a search that would take years is refused, unless it has a budget', async () => {
  const range = { maxSize: 40, maxUnsatisfied: 10, list: 'none' } as const;
  await expect(countTrappingSets(tanner, range)).rejects.toThrow(refusal);
  await expect(countTrappingSets(tanner, { ...range, method: 'dpl' })).rejects.toThrow(refusal);
  await expect(countCodewords(tanner, { maxWeight: 64, maxListed: 0 })).rejects.toThrow(refusal);
  const lines: string[] = [];
  const runner = { ...inPlace, progress: (line: string) => lines.push(line) };
  expect((await countTrappingSets(tanner, { ...range, budget: 400_000 }, runner)).complete).toBe(false);
  expect(lines.join()).toMatch(/sets examined, about .* left/);
});

test.each([{ avoid: [{ a: 40, b: 10 }] }, { minDistance: 64 }])('so is a lift to %j', async (targets) => {
  const lift = liftProtograph(createProtograph([[3, 3]]), { prelift: 4, size: 64, ...targets });
  await expect(lift).rejects.toThrow(refusal);
});

test('so is a count of long cycles, before any is counted; but not in a graph too small to have them', async () => {
  const lines: string[] = [];
  const runner = { ...inPlace, progress: (line: string) => lines.push(line) };
  const wifi = standardCode({ name: 'wifi', n: 648, rate: '1/2' });
  await expect(inspectCode(wifi, { maxCycleLength: 40 }, runner)).rejects.toThrow('set maxCycleLength to 16');
  expect(lines).toEqual([]);
  // A complete graph of 3 checks and 6 bits has 3 x 15 cycles of length 4, and 6 x 20 of length 6.
  const { cycles } = await inspectCode(codeFromShifts(1, new Array(3).fill([0, 0, 0, 0, 0, 0])), {
    maxCycleLength: 40,
  });
  expect(Object.entries(cycles).filter(([, count]) => count > 0)).toEqual([
    ['4', 45],
    ['6', 120],
  ]);
});
