import { decoderSchema, completeDecoder } from '../../coding/decoders/options.js';
import { familyRules } from '../../coding/design/family-rules.js';
import { familySearchJobs, searchFamily } from '../../coding/design/family-search.js';
import { defaultTargetBer } from '../../coding/threshold/decoder-threshold.js';
import { minSumModel } from '../../coding/threshold/min-sum-model.js';
import { protographArtifact } from '../shared/artifacts.js';
import { defineStep, optionMap } from '../shared/define.js';
import { attemptsOption, columnList, rateOption, targetBerOption } from '../shared/design-options.js';
import { basePictures } from '../shared/pictures.js';
import { fixed, tableOf } from '../shared/presentation.js';

const count = { type: 'integer', minimum: 1 } as const;

export default defineStep({
  name: 'search-family',
  summary:
    'Searches a whole rate-compatible family for the thresholds of a real decoder, within limits on its edges.',
  description:
    'Anneals the core and the extension rows together, with entries of 0 and 1. Result: `rates`, highest first, each with `rate`, `edges` and ' +
    'the threshold `ebn0Db`; `attempts`: the mean threshold that each reached, best first; `matrix`, `punctured` and `extensionRows`.',
  module: import.meta.url,
  schema: optionMap(
    {
      rows: { ...count, minimum: 3, maximum: 200, description: 'The checks of the core.' },
      columns: { ...count, maximum: 400, description: 'The columns of the core, the punctured ones too.' },
      punctured: { ...columnList, default: [], description: 'Information columns that are never sent.' },
      rates: {
        type: 'array',
        items: rateOption,
        minItems: 1,
        maxItems: 64,
        description:
          "The rates that count. Extension rows reach the lowest. A rate above the core's punctures the core's last columns, as rate-match does.",
      },
      maxEdges: {
        type: 'array',
        items: count,
        description: 'For each rate, the most edges in the rows that it needs. Default: no limit.',
      },
      weights: {
        type: 'array',
        items: { type: 'number', exclusiveMinimum: 0 },
        description: 'For each rate, its share in the mean threshold. Default: all alike.',
      },
      decoder: decoderSchema,
      targetBer: targetBerOption,
      minColumnDegree: {
        ...count,
        minimum: 3,
        default: 3,
        description: 'The least degree within the core. Its last rows - 1 columns may have degree 2.',
      },
      attempts: { ...attemptsOption(2), maximum: 10_000 },
      moves: { ...count, default: 20_000, description: 'How many changes each attempt tries.' },
    },
    ['rows', 'columns', 'rates', 'decoder'],
  ),
  output: 'protograph',
  isSeeded: true,
  jobs: familySearchJobs,
  complete(given) {
    const options = { targetBer: defaultTargetBer, ...given, decoder: completeDecoder(given.decoder) };
    // These only make a wrong choice show before anything runs.
    minSumModel(options.decoder);
    familyRules(options);
    return options;
  },
  async run({ options, seed, runner }) {
    const { protograph, rates, attempts } = await searchFamily({ ...options, seed }, runner);
    const { matrix, punctured, members } = protograph;
    return {
      result: { accuracy: 'estimate', rates, attempts, punctured, extensionRows: members.length - 1, matrix },
      artifact: protographArtifact(protograph),
    };
  },
  summarize: ({ rates }) => rates.map(({ rate, ebn0Db }) => `${fixed(ebn0Db, 3)} dB at ${rate}`).join(', '),
  present: (instances) => [
    ...basePictures(instances),
    tableOf(
      instances.flatMap(({ label, result }) => result.rates.map((rate) => ({ label, ...rate }))),
      {
        instance: ({ label }) => label,
        rate: ({ rate }) => rate,
        edges: ({ edges }) => edges,
        'threshold Eb/N0 (dB)': ({ ebn0Db }) => fixed(ebn0Db, 3),
      },
    ),
  ],
});
