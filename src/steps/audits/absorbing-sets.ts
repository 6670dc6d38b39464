import { type AbsorbingClass, countAbsorbingSets, supportJobs } from '../../coding/sets/supports.js';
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
  name: 'absorbing-sets',
  summary: 'Counts and lists every fully absorbing set in a range, elementary and connected or not.',
  description:
    'Result: `classes`, each with `a`, `b`, the count `fas`, and as `feas` how many of those are connected and elementary; ' +
    `whether the search is \`complete\`; ${listingFields}`,
  module: import.meta.url,
  schema: optionMap(
    {
      ...classOptions,
      relaxed: {
        type: 'boolean',
        default: false,
        description:
          'Lets a variable of degree 2 have one odd check. Without it a code with a dual diagonal has only codewords.',
      },
      ...limitOptions,
    },
    ['maxSize', 'maxUnsatisfied'],
  ),
  input: takesCodeOrAudit,
  output: 'audit',
  jobs: supportJobs,
  async run({ options, inputs, runner }) {
    const { maxSize, maxUnsatisfied, relaxed } = options;
    const counts = await countAbsorbingSets(codeInput(inputs), options, runner);
    return withListing(
      { maxSize, maxUnsatisfied, relaxed, ...countsResult(counts, 'the budget ran out') },
      counts.sets,
      inputs,
    );
  },
  spellOut: (result) => withEmptyClasses(result, { fas: 0, feas: 0 }),
  summarize: summarizeClasses,
  present: (instances) =>
    presentCounts<AbsorbingClass>(instances, {
      '(a,b)': ({ a, b }) => `(${a},${b})`,
      'fully absorbing': ({ fas }) => grouped(fas),
      'also connected and elementary': ({ feas }) => grouped(feas),
    }),
});
