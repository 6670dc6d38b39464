import { countStoppingSets, supportJobs } from '../../coding/sets/supports.js';
import { codeInput, takesCodeOrAudit } from '../shared/artifacts.js';
import { limitOptions, listingFields, weightOptions, withListing } from '../shared/audits.js';
import { defineStep, optionMap } from '../shared/define.js';
import {
  exhaustiveShortfall,
  presentWeights,
  summarizeWeights,
  weightFields,
  weightResult,
  withEmptyWeights,
} from '../shared/weights.js';

export default defineStep({
  name: 'stopping-sets',
  summary: 'Counts and lists every stopping set up to a weight.',
  description: `Unions of smaller ones count too. Result: ${weightFields}${listingFields}`,
  module: import.meta.url,
  schema: optionMap(
    { ...weightOptions, maxWeight: { ...weightOptions.maxWeight, maximum: 200 }, ...limitOptions },
    ['maxWeight'],
  ),
  input: takesCodeOrAudit,
  output: 'audit',
  jobs: supportJobs,
  async run({ options, inputs, runner }) {
    const counts = await countStoppingSets(codeInput(inputs), options, runner);
    return withListing(
      weightResult(counts, options.maxWeight, exhaustiveShortfall(options)),
      counts.sets,
      inputs,
    );
  },
  spellOut: withEmptyWeights,
  summarize: summarizeWeights,
  present: presentWeights,
});
