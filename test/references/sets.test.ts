import { expect, test } from 'vitest';
import { faidEntries } from '../../src/coding/decoders/rules/faid-tables.js';
import { countAbsorbingSets, countTrappingSets, readMatrix } from '../../src/index.js';
import { Project, specOf } from '../support/project.js';
import { isThorough } from '../support/thorough.js';
import { readReference, referencePath } from './folder.js';
import { elementary, fullyAbsorbing, slowFullyAbsorbing } from './set-tables.js';

const codeOf = (file: string) => readMatrix(readReference(`codes/${file}`));

async function resultOf(file: string, step: string) {
  const project = new Project({
    'spec.yaml': specOf(
      `code: { use: import, path: ${referencePath(`codes/${file}`)} }`,
      `step: { from: code, ${step} }`,
    ),
  });
  return (await project.build()).steps.step.result;
}

test.each(elementary)(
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

test.each([...fullyAbsorbing, ...(isThorough ? slowFullyAbsorbing : [])])(
  'the fully absorbing sets of %s up to (%i,%i)',
  async (file, maxSize, maxUnsatisfied, wanted) => {
    const { classes } = await countAbsorbingSets(codeOf(file), {
      maxSize,
      maxUnsatisfied,
      relaxed: file.startsWith('PEG'),
    });
    const texts = classes
      .filter(({ b }) => b === maxUnsatisfied)
      .map(({ a, fas, feas }) => `${a}:${fas}${feas < fas ? `/${feas}` : ''}`);
    expect(texts.join(' ')).toBe(wanted);
  },
);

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
  const { classes } = await resultOf(
    'tanner.qc',
    'use: trapping-sets, maxSize: 12, maxUnsatisfied: 4, list: none',
  );
  const leafless = classes.map(({ a, b, lets }: Record<string, number>) => `${a},${b}:${lets}`);
  expect(leafless).toEqual(
    expect.arrayContaining(
      '4,4:465 5,3:155 6,4:930 7,3:930 8,2:465 8,4:5115 9,3:1860 10,2:1395 10,4:29295 11,3:6200 12,2:930 12,4:180885'.split(
        ' ',
      ),
    ),
  );
  expect((await resultOf('tanner.qc', 'use: codewords, maxWeight: 20')).classes).toEqual([
    { weight: 20, count: 1023 },
  ]);
});

test('the named FAID tables are those listed', () => {
  for (const { name, table } of JSON.parse(readReference('methods/faid-tables.json')).decoders)
    expect(faidEntries(name)).toEqual(table.flatMap((row: number[], index: number) => row.slice(index)));
});
