import { impulseJobs, searchCodewords } from '../../coding/sets/impulse-search.js';
import { countCodewords, supportJobs } from '../../coding/sets/supports.js';
import { InputError } from '../../support/errors.js';
import { codeInput, GENERALIZED_CODE, isGeneralized, takesCodeOrAudit } from '../shared/artifacts.js';
import { limitOptions, listingFields, weightOptions, withListing } from '../shared/audits.js';
import { defineStep, optionMap, requireOwnOptions } from '../shared/define.js';
import {
  exhaustiveShortfall,
  presentWeights,
  summarizeWeights,
  weightFields,
  weightResult,
  withEmptyWeights,
} from '../shared/weights.js';

const HEAVIEST_EXHAUSTIVE = 200;

export default defineStep({
  name: 'codewords',
  summary: 'Finds the lightest codewords: all up to a weight, or some by a probabilistic search.',
  description: `The least weight is the minimum distance if the search is complete, and else an upper bound. Result: ${weightFields}${listingFields}`,
  module: import.meta.url,
  schema: optionMap({
    method: {
      enum: ['exhaustive', 'probabilistic'],
      default: 'exhaustive',
      description: 'The second reaches weights that the first cannot.',
    },
    ...weightOptions,
    maxWeight: {
      ...weightOptions.maxWeight,
      description:
        'The most bits sent. The probabilistic search can do without, and then keeps the lightest few weights.',
    },
    attempts: {
      type: 'integer',
      minimum: 1,
      description: 'Probabilistic: how many impulses to try. Default 2,000.',
    },
    ...limitOptions,
  }),
  input: { kinds: [...takesCodeOrAudit.kinds, GENERALIZED_CODE] },
  output: 'audit',
  // The steps that take an audit know nothing of component codes.
  outputFor: (_, kind) => (isGeneralized(kind) ? kind : undefined),
  isSeeded: true,
  jobs: [...supportJobs, ...impulseJobs],
  complete(options) {
    requireOwnOptions(options, options.method, {
      exhaustive: ['maxPunctured', 'budget'],
      probabilistic: ['attempts'],
    });
    if (options.method === 'exhaustive' && !(Number(options.maxWeight) <= HEAVIEST_EXHAUSTIVE))
      throw new InputError(
        `the exhaustive search needs a maxWeight, of at most ${HEAVIEST_EXHAUSTIVE}`,
        'maxWeight',
      );
    return options;
  },
  async run({ options, inputs, seed, runner }) {
    const { method, maxWeight } = options;
    const [counts, shortfall] =
      method === 'exhaustive'
        ? [
            await countCodewords(codeInput(inputs), { ...options, maxWeight: maxWeight ?? 0 }, runner),
            exhaustiveShortfall(options),
          ]
        : [
            await searchCodewords(codeInput(inputs), { ...options, seed }, runner),
            'the search is probabilistic',
          ];
    const output = withListing(weightResult(counts, maxWeight, shortfall), counts.sets, inputs);
    return isGeneralized(inputs[0].artifact?.kind) ? { ...output, artifact: inputs[0].artifact } : output;
  },
  spellOut: withEmptyWeights,
  summarize: summarizeWeights,
  present: presentWeights,
});
