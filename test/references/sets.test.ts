import { expect, test } from 'vitest';
import { faidEntries } from '../../src/coding/decoders/rules/faid-tables.js';
import { countAbsorbingSets, countTrappingSets, readMatrix } from '../../src/index.js';
import { builtInCodes, checkSetTables } from '../published/set-checks.js';
import { isThorough } from '../support/thorough.js';
import { readReference } from './folder.js';

const codeOf = (file: string) => readMatrix(readReference(`codes/${file}`));

checkSetTables((file) => !(file in builtInCodes), codeOf);

test.runIf(isThorough)('the relaxed sets of the irregular PEG code', async () => {
  const code = codeOf('PEGirReg252x504.alist');
  const { classes } = await countAbsorbingSets(code, { maxSize: 5, maxUnsatisfied: 5, relaxed: true });
  const found = (a: number, b: number) => classes.find((each) => each.a === a && each.b === b);
  expect([found(3, 3), found(4, 3), found(5, 3), found(4, 4), found(4, 5)].map((each) => each?.fas)).toEqual([
    1517, 3867, 6888, 26927, 3322,
  ]);
  expect(found(4, 4)?.feas).toBe(2931);
  const deep = (await countTrappingSets(code, { minSize: 9, maxSize: 11, maxUnsatisfied: 2 })).classes;
  expect(deep.map(({ relaxedFeas }) => relaxedFeas).slice(0, 5)).toEqual([16, 855, 22, 1593, 39]);
});

test('the named FAID tables are those listed', () => {
  for (const { name, table } of JSON.parse(readReference('methods/faid-tables.json')).decoders)
    expect(faidEntries(name)).toEqual(table.flatMap((row: number[], index: number) => row.slice(index)));
});
