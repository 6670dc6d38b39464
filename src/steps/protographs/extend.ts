import { parseRate } from '../../coding/codes/rate.js';
import { extendProtograph } from '../../coding/design/extend.js';
import { objectiveJobs } from '../../coding/design/row-objectives.js';
import { assessmentJob, type ThresholdFigure } from '../../coding/threshold/assessment.js';
import { applyVariation } from '../../coding/threshold/ranking.js';
import { plural } from '../../support/numbers.js';
import { protographArtifact, protographInput, takesEither } from '../shared/artifacts.js';
import { defineStep, optionMap } from '../shared/define.js';
import { rateOption, thresholdOptions } from '../shared/design-options.js';
import { basePictures } from '../shared/pictures.js';
import { fixed } from '../shared/presentation.js';
import { assessFigures, assessmentFields } from '../shared/threshold-warnings.js';

const edgeCount = { type: 'integer', minimum: 0, maximum: 64 } as const;

const deadline = optionMap(
  {
    rate: rateOption,
    degree: { type: 'integer', minimum: 1, description: 'Core columns of this degree or less are counted.' },
    atMost: {
      type: 'integer',
      minimum: 0,
      default: 0,
      description: 'How many of them may be left at that rate.',
    },
  },
  ['rate', 'degree'],
);

export default defineStep({
  name: 'extend',
  summary: 'Grows a protograph into a rate-compatible family, one raptor-like row at a time.',
  description:
    'Each row is the admissible one with the lowest threshold (Chen et al., "Protograph-Based Raptor-Like LDPC Codes", 2015), ' +
    'or with the highest distance bound (Ranganathan et al.). ' +
    'Result: `matrix`, `punctured`, and `rows`, each with its `edges` to the core, `rate`, `ebn0Db`, with that objective its `bound`, and whether the choice was `complete`. ' +
    `For the lowest rate, ${assessmentFields}`,
  module: import.meta.url,
  schema: optionMap(
    {
      rows: { type: 'integer', minimum: 1, maximum: 1000, description: 'How many rows to add.' },
      objective: {
        enum: ['threshold', 'distance-bound'],
        default: 'threshold',
        description: 'What a row is chosen by.',
      },
      beam: {
        type: 'integer',
        minimum: 1,
        maximum: 10_000,
        default: 1,
        description: 'How many families survive each row, ranked by the sum over their rates.',
      },
      maxEntry: {
        ...edgeCount,
        minimum: 1,
        default: 1,
        description: 'The most parallel edges to a column that puncturedEdges does not fix.',
      },
      puncturedEdges: {
        type: 'array',
        items: edgeCount,
        minItems: 1,
        description:
          'The edges to each punctured column, row by row. The list repeats. For distance-bound and one punctured column the default is 1.',
      },
      minRowWeight: {
        type: 'integer',
        minimum: 1,
        description: 'The fewest edges from a row to the core. Default 2, or 3 for distance-bound.',
      },
      maxRowWeight: {
        type: 'integer',
        minimum: 1,
        description: 'The most edges from a row to the core. Default: any, or 3 for distance-bound.',
      },
      maxColumnDegree: {
        type: 'integer',
        minimum: 1,
        description: 'A column of this degree gets no more edges.',
      },
      deadlines: {
        type: 'array',
        items: deadline,
        description: 'Rates by which the columns of low degree must have gained edges.',
      },
      alwaysSent: {
        type: 'integer',
        minimum: 0,
        default: 0,
        description: 'How many of the new rows belong to the highest rate.',
      },
      maxCandidates: {
        type: 'integer',
        minimum: 1,
        maximum: 2_000_000,
        default: 20_000,
        description: 'Up to this many candidates for a row are all tried. Beyond it a local search chooses.',
      },
      ...thresholdOptions,
    },
    ['rows'],
  ),
  input: takesEither,
  output: 'protograph',
  jobs: [...objectiveJobs, assessmentJob],
  complete(options) {
    options.deadlines?.forEach(({ rate }, index) => parseRate(rate, `deadlines.${index}.rate`));
    return options;
  },
  async run({ options, inputs, runner }) {
    const base = protographInput(inputs);
    const { family, rows } = await extendProtograph(base, options, runner);
    const settings = { method: options.method, iterations: options.iterations };
    const figures: ThresholdFigure[] = [];
    for (const { edges, ebn0Db } of rows) {
      const member = applyVariation(figures.at(-1)?.member ?? base, { row: edges });
      figures.push({ member, channel: 'awgn', settings, point: ebn0Db });
    }
    const assessment = await assessFigures(figures, runner);
    return {
      result: {
        accuracy: 'estimate',
        rows,
        ...assessment,
        punctured: family.punctured,
        matrix: family.matrix,
      },
      artifact: protographArtifact(family),
    };
  },
  summarize({ rows }) {
    const { rate, ebn0Db, bound } = rows[rows.length - 1];
    const search = rows.every(({ complete }) => complete) ? '' : ', by local search';
    return `${plural(rows.length, 'row')}, down to rate ${rate} at ${fixed(ebn0Db, 3)} dB${bound ? `, distance at most ${bound}` : ''}${search}`;
  },
  present: (instances) => basePictures(instances),
});
