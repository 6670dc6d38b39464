import { choosePruning, pruneCode, pruneProtograph } from '../../coding/design/prune.js';
import { assessmentJob } from '../../coding/threshold/assessment.js';
import { applyVariation, rankingJob } from '../../coding/threshold/ranking.js';
import { SAME_KIND } from '../../engine/step.js';
import {
  codeArtifact,
  codeInput,
  isCodeInput,
  protographArtifact,
  protographInput,
  takesEither,
} from '../shared/artifacts.js';
import { defineStep, optionMap } from '../shared/define.js';
import { columnList, thresholdOptions } from '../shared/design-options.js';
import { fixed, instanceTable, tableOf } from '../shared/presentation.js';
import { assessFigures, assessmentFields } from '../shared/threshold-warnings.js';

const countOrList = { ...columnList, type: ['integer', 'array'], minimum: 0, default: 0 } as const;

function listText(columns: number[]): string {
  return columns.join(', ') || 'none';
}

export default defineStep({
  name: 'prune',
  summary: 'Shortens and punctures the columns that keep the threshold lowest.',
  description:
    'A beam search over columns of the protograph (Wei et al., "Joint Shortening and Puncturing Optimization for Structured LDPC Codes", 2012). ' +
    'Only the first (columns - rows) columns are tried for shortening. Of a family it takes the lowest rate. ' +
    'Result: the newly `shortened` and `punctured` columns in the order of choice, `rate` and the threshold `ebn0Db`; ' +
    'and `stages`, the same after each stage. `rate-match` applies any shorter part of the lists, down to single bits. ' +
    `Patterns with a true threshold rank first. ${assessmentFields}`,
  module: import.meta.url,
  schema: optionMap({
    shorten: { ...countOrList, description: 'How many columns to shorten, or a list of them.' },
    puncture: { ...countOrList, description: 'How many columns to puncture, or a list of them.' },
    beam: {
      type: 'integer',
      minimum: 1,
      maximum: 10_000,
      default: 8,
      description: 'How many patterns survive each stage.',
    },
    ...thresholdOptions,
    method: { ...thresholdOptions.method, default: 'pexit' },
  }),
  input: takesEither,
  output: SAME_KIND,
  jobs: [rankingJob, assessmentJob],
  async run({ options, inputs, runner }) {
    const base = protographInput(inputs);
    const pruning = await choosePruning(base, options, runner);
    const figures = pruning.stages.map((stage) => ({
      member: applyVariation(base, {
        shorten: pruning.shortened.slice(0, stage.shortened),
        puncture: pruning.punctured.slice(0, stage.punctured),
      }),
      channel: 'awgn' as const,
      settings: { method: options.method, iterations: options.iterations },
      point: stage.ebn0Db,
    }));
    return {
      result: { accuracy: 'estimate', ...pruning, ...(await assessFigures(figures, runner)) },
      artifact: isCodeInput(inputs)
        ? codeArtifact(pruneCode(codeInput(inputs), pruning))
        : protographArtifact(pruneProtograph(base, pruning)),
    };
  },
  summarize: ({ shortened, punctured, rate, ebn0Db }) =>
    `shortens ${listText(shortened)}; punctures ${listText(punctured)}; ${fixed(ebn0Db, 3)} dB at rate ${rate}`,
  present: (instances) => [
    instanceTable(instances, {
      'shortened columns': ({ shortened }) => listText(shortened),
      'punctured columns': ({ punctured }) => listText(punctured),
      rate: ({ rate }) => rate,
      'threshold Eb/N0 (dB)': ({ ebn0Db }) => fixed(ebn0Db, 4),
    }),
    ...instances
      .filter(({ result }) => result.stages.length > 1)
      .map(({ label, result }) =>
        tableOf(
          result.stages,
          {
            'first shortened': ({ shortened }) => shortened,
            'first punctured': ({ punctured }) => punctured,
            rate: ({ rate }) => rate,
            'threshold Eb/N0 (dB)': ({ ebn0Db }) => fixed(ebn0Db, 4),
          },
          label,
        ),
      ),
  ],
});
