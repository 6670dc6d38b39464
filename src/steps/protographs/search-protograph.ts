import { channelNamed } from '../../coding/channels/kinds/index.js';
import { baseSearchJobs, searchProtograph } from '../../coding/design/base-search.js';
import { designRate, rateLabel } from '../../coding/structure/protograph.js';
import { assessmentJob } from '../../coding/threshold/assessment.js';
import { protographArtifact } from '../shared/artifacts.js';
import { defineStep, optionMap } from '../shared/define.js';
import { attemptsOption, columnList, thresholdChannel, thresholdOptions } from '../shared/design-options.js';
import { patternFromText } from '../shared/matrix-text.js';
import { basePictures } from '../shared/pictures.js';
import { instanceTable } from '../shared/presentation.js';
import { assessFigures, assessmentFields } from '../shared/threshold-warnings.js';

const count = { type: 'integer', minimum: 1 } as const;
const degrees = { ...count, type: ['integer', 'array'], items: count } as const;

function thresholdText({ ebn0Db, probability }: { ebn0Db?: number; probability?: number }): string {
  return ebn0Db === undefined ? `erasure threshold ${probability}` : `${ebn0Db.toFixed(4)} dB`;
}

export default defineStep({
  name: 'search-protograph',
  summary: 'Searches a protograph of a given shape for the best threshold.',
  description:
    'By simulated annealing, so a better one may exist. Result: `matrix`, `punctured`, `rate`, the threshold as `ebn0Db` or as an ' +
    'erasure `probability`, with linearDistance the `distanceRatio`, and `attempts`: the threshold that each reached, best first. ' +
    `Protographs with a true threshold rank first. ${assessmentFields}`,
  module: import.meta.url,
  schema: optionMap(
    {
      rows: { ...count, maximum: 200, description: 'How many checks.' },
      columns: { ...count, maximum: 400, description: 'How many columns, the punctured ones too.' },
      punctured: { ...columnList, default: [], description: 'Columns that are not sent.' },
      fixed: {
        type: 'string',
        description: 'A matrix as text, with * for each entry that the search may choose.',
      },
      maxEntry: { ...count, maximum: 64, default: 3, description: 'The most parallel edges.' },
      minColumnDegree: {
        ...degrees,
        default: 2,
        description: 'The least degree of a column, or a list with one for each.',
      },
      maxColumnDegree: {
        ...degrees,
        description: 'The greatest degree of a column, or a list with one for each.',
      },
      maxRowDegree: { ...count, description: 'The greatest degree of a row.' },
      maxEdges: { ...count, description: 'The most edges in all.' },
      allowDegreeTwoCycles: {
        type: 'boolean',
        default: false,
        description:
          'Allows cycles of degree-2 columns alone. They improve the threshold, and bring a high floor.',
      },
      linearDistance: {
        type: ['boolean', 'number'],
        minimum: 1e-6,
        maximum: 0.5,
        default: false,
        description:
          'Asks for a distance that grows in proportion to the length. A number is a distance ratio to exceed.',
      },
      channel: thresholdChannel,
      ...thresholdOptions,
      attempts: { ...attemptsOption(8), maximum: 10_000 },
      moves: { ...count, default: 4000, description: 'How many changes each attempt tries.' },
    },
    ['rows', 'columns'],
  ),
  output: 'protograph',
  isSeeded: true,
  jobs: [...baseSearchJobs, assessmentJob],
  complete: ({ fixed, ...options }) => ({
    ...options,
    fixed: fixed === undefined ? undefined : patternFromText(fixed, 'fixed'),
  }),
  async run({ options, seed, runner }) {
    const { protograph, threshold, thresholds, distanceRatio } = await searchProtograph(
      { ...options, seed },
      runner,
    );
    const { matrix, punctured } = protograph;
    const found: { ebn0Db?: number; probability?: number } = channelNamed(options.channel).axis.isSnr
      ? { ebn0Db: threshold }
      : { probability: threshold };
    const { channel, method, iterations } = options;
    const figure = { member: protograph, channel, settings: { method, iterations }, point: threshold };
    return {
      result: {
        accuracy: 'estimate',
        rate: rateLabel(designRate(protograph)),
        ...found,
        ...(await assessFigures([figure], runner)),
        distanceRatio,
        attempts: thresholds,
        punctured,
        matrix,
      },
      artifact: protographArtifact(protograph),
    };
  },
  summarize: (result) =>
    `${thresholdText(result)} at rate ${result.rate}${result.distanceRatio ? `, distance ratio ${result.distanceRatio}` : ''}`,
  present: (instances) => [
    ...basePictures(instances),
    instanceTable(instances, {
      rate: ({ rate }) => rate,
      threshold: thresholdText,
      'distance ratio': ({ distanceRatio }) => distanceRatio,
      'the attempts reached': ({ attempts }) => attempts.join(', '),
    }),
  ],
});
