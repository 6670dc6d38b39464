import fc from 'fast-check';
import { expect, test } from 'vitest';
import { columnCount, expandRows, inspectCode } from '../../../src/index.js';
import { smallCodes } from '../../support/codes.js';
import { slowCycles } from '../../support/slow.js';

test('girth, cycle counts and ACE equal those of walking every cycle', async () => {
  await fc.assert(
    fc.asyncProperty(smallCodes, async (code) => {
      const { girth, cycles, ace } = await inspectCode(code, { maxCycleLength: 10 });
      const lengths = [4, 6, 8, 10];
      const slow = lengths.map((length) => slowCycles(expandRows(code), columnCount(code), length));
      expect(lengths.map((length) => ({ count: cycles[length], leastAce: ace[length] }))).toEqual(slow);
      expect(Math.min(girth, 12)).toBe(lengths.find((_, index) => slow[index].count > 0) ?? 12);
    }),
    { seed: 1, numRuns: 60 },
  );
});
