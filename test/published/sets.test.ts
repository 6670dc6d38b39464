import { expect, test } from 'vitest';
import { countCodewords, countTrappingSets } from '../../src/index.js';
import { tanner } from '../support/codes.js';
import { builtInCodes, checkSetTables } from './set-checks.js';

const codeOf = (file: string) => builtInCodes[file];

checkSetTables((file) => file in builtInCodes, codeOf);

test.each([
  ['N1944_R12.qc', 9],
  ['wimax_576_0_66B.alist', 6],
])('dpl agrees with branching on %s', async (file, maxSize) => {
  const [branching, dpl] = await Promise.all(
    (['branching', 'dpl'] as const).map((method) =>
      countTrappingSets(codeOf(file), { maxSize, maxUnsatisfied: 2, method }),
    ),
  );
  expect(dpl).toEqual(branching);
});

test("the leafless sets and the lightest words of Tanner's code", async () => {
  const { classes } = await countTrappingSets(tanner, { maxSize: 12, maxUnsatisfied: 4, list: 'none' });
  const leafless = classes.map(({ a, b, lets }) => `${a},${b}:${lets}`);
  expect(leafless).toEqual(
    expect.arrayContaining(
      '4,4:465 5,3:155 6,4:930 7,3:930 8,2:465 8,4:5115 9,3:1860 10,2:1395 10,4:29295 11,3:6200 12,2:930 12,4:180885'.split(
        ' ',
      ),
    ),
  );
  expect((await countCodewords(tanner, { maxWeight: 20 })).classes).toEqual([{ weight: 20, count: 1023 }]);
});
