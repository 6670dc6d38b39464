import { countTrappingSets, type SetClass, trappingSetJobs } from '../../coding/sets/trapping-sets.js';
import { InputError } from '../../support/errors.js';
import { grouped } from '../../support/numbers.js';
import { codeInput, takesCodeOrAudit } from '../shared/artifacts.js';
import {
  countsResult,
  classOptions,
  limitOptions,
  listingFields,
  presentCounts,
  summarizeClasses,
  withEmptyClasses,
  withListing,
} from '../shared/audits.js';
import { defineStep, optionMap } from '../shared/define.js';

export default defineStep({
  name: 'trapping-sets',
  summary: 'Counts and lists every elementary trapping set in a range, by class and shape.',
  description:
    'Result: `classes`, the non-empty ones, each with `a`, `b` and the counts of connected sets that are elementary (`ets`), ' +
    'also leafless (`lets`), absorbing (`eas`), fully absorbing (`feas`) and that but for degree-2 variables (`relaxedFeas`); ' +
    `whether the search is \`complete\`; ${listingFields} \`expect\` sees an empty class in range as 0.`,
  module: import.meta.url,
  schema: optionMap(
    {
      ...classOptions,
      minSize: {
        ...classOptions.maxSize,
        default: 2,
        description: 'The fewest variables in a set that is counted.',
      },
      method: {
        enum: ['branching', 'dpl'],
        default: 'branching',
        description: 'Both are exhaustive. dpl is far slower, and serves as a check.',
      },
      list: {
        enum: ['harmful', 'all', 'none'],
        default: 'harmful',
        description:
          'Which sets are listed and grouped by shape. The harmful ones are leafless or absorbing.',
      },
      ...limitOptions,
    },
    ['maxSize', 'maxUnsatisfied'],
  ),
  input: takesCodeOrAudit,
  output: 'audit',
  jobs: trappingSetJobs,
  complete(options) {
    if (options.minSize > options.maxSize)
      throw new InputError(`it is below minSize, ${options.minSize}`, 'maxSize');
    return options;
  },
  async run({ options, inputs, runner }) {
    const { minSize, maxSize, maxUnsatisfied } = options;
    const counts = await countTrappingSets(codeInput(inputs), options, runner);
    return withListing(
      { minSize, maxSize, maxUnsatisfied, ...countsResult(counts, 'the budget ran out') },
      counts.sets,
      inputs,
    );
  },
  spellOut: (result) => withEmptyClasses(result, { ets: 0, lets: 0, eas: 0, feas: 0, relaxedFeas: 0 }),
  summarize: summarizeClasses,
  present: (instances) =>
    presentCounts<SetClass>(instances, {
      '(a,b)': ({ a, b }) => `(${a},${b})`,
      elementary: ({ ets }) => grouped(ets),
      leafless: ({ lets }) => grouped(lets),
      absorbing: ({ eas }) => grouped(eas),
      'fully absorbing': ({ feas }) => grouped(feas),
      'that, relaxed': ({ relaxedFeas }) => grouped(relaxedFeas),
    }),
});
