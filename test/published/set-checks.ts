/** The tables of `set-tables.js` as tests, for the codes that a suite can get. */
import { expect, test } from 'vitest';
import { type Code, countAbsorbingSets, countTrappingSets, standardCode } from '../../src/index.js';
import { tanner } from '../support/codes.js';
import { isThorough } from '../support/thorough.js';
import { elementary, fullyAbsorbing, slowFullyAbsorbing } from './set-tables.js';

const wimaxRates = {
  '0_5': { rate: '1/2' },
  '0_66B': { rate: '2/3', variant: 'B' },
  '0_75B': { rate: '3/4', variant: 'B' },
} as const;

/** By the name of their public file. */
export const builtInCodes: Record<string, Code> = {
  'tanner.qc': tanner,
  'N1944_R12.qc': standardCode({ name: 'wifi', n: 1944, rate: '1/2' }),
  ...Object.fromEntries(
    [576, 2304].flatMap((n) =>
      Object.entries(wimaxRates).map(([name, rate]) => [
        `wimax_${n}_${name}.alist`,
        standardCode({ name: 'wimax', n, ...rate }),
      ]),
    ),
  ),
};

export function checkSetTables(isChosen: (file: string) => boolean, codeOf: (file: string) => Code) {
  test.each(elementary.filter(([file]) => isChosen(file)))(
    'the trapping sets of %s up to (%i,%i)',
    async (file, maxSize, maxUnsatisfied, wanted) => {
      const { classes } = await countTrappingSets(codeOf(file), { maxSize, maxUnsatisfied });
      const texts = classes.map(
        ({ a, b, ets, lets, eas, feas }) =>
          `${a},${b}:${[ets, lets, eas, feas].join('/').replace(/(\/0)+$/, '')}`,
      );
      expect(texts.join(' ')).toBe(wanted);
    },
  );

  test.each(
    [...fullyAbsorbing, ...(isThorough ? slowFullyAbsorbing : [])].filter(([file]) => isChosen(file)),
  )('the fully absorbing sets of %s up to (%i,%i)', async (file, maxSize, maxUnsatisfied, wanted) => {
    const { classes } = await countAbsorbingSets(codeOf(file), {
      maxSize,
      maxUnsatisfied,
      relaxed: file.startsWith('PEG'),
    });
    const texts = classes
      .filter(({ b }) => b === maxUnsatisfied)
      .map(({ a, fas, feas }) => `${a}:${fas}${feas < fas ? `/${feas}` : ''}`);
    expect(texts.join(' ')).toBe(wanted);
  });
}
