import { degreeSequence } from '../../coding/design/degrees.js';
import { growCode, pegJobs, type PegOptions } from '../../coding/lifting/peg.js';
import { sizeLimits } from '../../coding/limits.js';
import { columnCount, rowCount } from '../../coding/structure/code.js';
import { InputError } from '../../support/errors.js';
import type { OptionsOf } from '../../support/schema.js';
import { codeArtifact } from '../shared/artifacts.js';
import { defineStep, optionMap } from '../shared/define.js';
import { attemptsOption, circulantSize, cycleLength, rateOption } from '../shared/design-options.js';
import { informationField, informationWarningsJob } from '../shared/information.js';
import { shiftPictures, shiftsField, shiftsOf } from '../shared/pictures.js';
import { tableOf } from '../shared/presentation.js';

const schema = optionMap(
  {
    rows: { type: 'integer', minimum: 1, maximum: 100_000, description: 'How many block rows.' },
    degrees: {
      type: ['array', 'object'],
      items: { type: 'integer', minimum: 1 },
      propertyNames: { pattern: '^[1-9][0-9]{0,3}$', description: 'A degree is a whole number from 1 up.' },
      additionalProperties: { type: 'number', minimum: 0, maximum: sizeLimits.codeColumns },
      description:
        'The degree of each block column from the left; or a map from degree to a number of columns, which puts the highest degrees first.',
    },
    columns: {
      type: 'integer',
      minimum: 2,
      maximum: sizeLimits.codeColumns,
      description: 'How many block columns. With it, the map of degrees may hold shares.',
    },
    perspective: {
      enum: ['node', 'edge'],
      default: 'node',
      description: 'Whether those shares are of the columns or of the edges.',
    },
    size: {
      ...circulantSize,
      type: ['integer', 'array'],
      items: circulantSize,
      minItems: 1,
      uniqueItems: true,
      default: 1,
      description:
        'The circulant size, or several that share one shift matrix. With 1 the result can serve as a protograph.',
    },
    parity: {
      enum: ['dual-diagonal', 'staircase'],
      description:
        'An encodable parity part: a column of degree 3 or 1, then columns of degree 2. They count among the degrees.',
    },
    rates: {
      type: 'array',
      items: rateOption,
      description: 'Rates to provide for, by shortening from the left and puncturing from the right.',
    },
    girth: { ...cycleLength, description: 'No cycle may be shorter, at any size.' },
    attempts: attemptsOption(8),
  },
  ['rows', 'degrees'],
);

function degreesOf({ degrees, columns, perspective, parity, rows }: OptionsOf<typeof schema>): number[] {
  if (Array.isArray(degrees)) {
    if (perspective === 'edge')
      throw new InputError('shares of the edges are given as a map, not a list', 'perspective');
    if (columns === undefined || columns === degrees.length) return degrees;
    throw new InputError(`found ${columns}, but ${degrees.length} degrees are listed`, 'columns');
  }
  const sequence = degreeSequence(degrees as Record<number, number>, columns, perspective);
  // The parity part's first column moves in front of its staircase.
  const first = parity ? sequence.lastIndexOf(parity === 'staircase' ? 1 : 3) : -1;
  return first < 0
    ? sequence
    : sequence.toSpliced(first, 1).toSpliced(sequence.length - rows, 0, sequence[first]);
}

export default defineStep({
  name: 'peg',
  summary: 'Builds a protograph or a quasi-cyclic code from column degrees, by progressive edge growth.',
  description:
    'With several sizes and rates it is the design of Beermann et al.; `resize` and `rate-match` then take one of each. ' +
    'Result: `columns`, `rows`, `degrees`, the least `girth`; `sizes`, each with `circulantSize`, `girth` and `rank`; `rates`, each with the `rate` that ' +
    'whole columns give, how many are `shortened` and `punctured`, and the `recoveryIterations` that the punctured ones need; `attempt`; ' +
    informationField +
    '`warnings`; and ' +
    shiftsField,
  module: import.meta.url,
  schema,
  output: 'code',
  isSeeded: true,
  jobs: [...pegJobs, informationWarningsJob],
  complete(given): PegOptions {
    const { rows, size, parity, rates, girth, attempts } = given;
    return { rows, degrees: degreesOf(given), size, parity, rates, girth, attempts };
  },
  async run({ options, seed, runner }) {
    const { code, attempt, sizes, rates, hasFullRank } = await growCode({ ...options, seed }, runner);
    const cause = options.degrees.some((degree) => degree % 2 === 1)
      ? `in all ${options.attempts} attempts`
      : 'since every degree is even';
    return {
      result: {
        accuracy: 'exact',
        columns: columnCount(code),
        rows: rowCount(code),
        girth: Math.min(...sizes.map(({ girth }) => girth)),
        sizes,
        rates,
        degrees: options.degrees,
        attempt,
        informationBits: code.information,
        warnings: [
          ...(hasFullRank ? [] : [`some rows depend on the others, ${cause}, so k exceeds its design value`]),
          ...(await runner.open(informationWarningsJob, null)({ code })),
        ],
        shifts: shiftsOf(code),
      },
      artifact: codeArtifact(code),
    };
  },
  summarize: ({ rows, columns, sizes }) =>
    `${rows} x ${columns}, girth ${sizes.map(({ girth }) => girth ?? '∞').join(', ')}${sizes.length > 1 ? ` at sizes ${sizes.map(({ circulantSize }) => circulantSize).join(', ')}` : ''}`,
  present: (instances) => [
    ...instances.flatMap(({ label, result: { sizes, rates } }) => [
      tableOf(
        sizes,
        { size: ({ circulantSize }) => circulantSize, girth: ({ girth }) => girth, rank: ({ rank }) => rank },
        label,
      ),
      ...(rates.length === 0
        ? []
        : [
            tableOf(rates, {
              rate: ({ rate }) => rate,
              'shortened columns': ({ shortened }) => shortened,
              'punctured columns': ({ punctured }) => punctured,
              'iterations to recover them': ({ recoveryIterations }) => recoveryIterations,
            }),
          ]),
    ]),
    ...shiftPictures(instances),
  ],
});
