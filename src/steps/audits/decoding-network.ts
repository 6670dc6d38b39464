import { ruleOf } from '../../coding/decoders/rules/index.js';
import { type DecodingNetwork, networkJob } from '../../coding/networks/network.js';
import type { Block } from '../../report/blocks.js';
import { InputError } from '../../support/errors.js';
import { codeInput, takesCode } from '../shared/artifacts.js';
import { defineStep, optionMap, type Shown } from '../shared/define.js';
import { instanceTable, tableOf } from '../shared/presentation.js';

const wordList = {
  type: 'array',
  items: { type: ['string', 'array'], items: { type: 'integer' } },
  maxItems: 1000,
} as const;

const SHOWN_SETS = 10;

function redundancyText({ redundantRows }: DecodingNetwork): string | undefined {
  if (!redundantRows) return undefined;
  const { rows, isFewest } = redundantRows;
  return rows ? `${rows.length}${isFewest ? '' : ' (perhaps fewer)'}` : 'none found';
}

function detailsOf({ label, result }: Shown<DecodingNetwork>): Block[] {
  const heading = (text: string): string => (label ? `${label}: ${text}` : text);
  const decoders = tableOf(
    Object.entries(result.decoders),
    {
      decoder: ([name]) => name,
      'a nearest codeword': ([, { nearest }]) => nearest,
      another: ([, { other }]) => other,
      none: ([, { failed }]) => failed,
    },
    heading(`Where the ${result.words} words end`),
  );
  const sets = tableOf(
    result.trappingSets.slice(0, SHOWN_SETS),
    {
      class: ({ a, b }) => `(${a},${b})`,
      columns: ({ columns }) => columns.join(' '),
      'critical number': ({ criticalNumber }) => criticalNumber,
      'inducing sets': ({ inducingCount }) => inducingCount,
      'a lightest': ({ inducingSets }) => inducingSets[0].join(' '),
    },
    heading(`The first of ${result.trappingSetCount} trapping sets`),
  );
  const traces = result.traces.map(({ word, outputs, periodicFrom }) => {
    const [before, cycle] = [outputs.slice(0, periodicFrom - 1), outputs.slice(periodicFrom - 1)];
    return `${word}: ${[...before, `(${cycle.join(' ')}) for ever`].join(' ')}`;
  });
  return [
    decoders,
    ...(sets.rows.length > 0 ? [sets] : []),
    ...(traces.length > 0 ? [{ type: 'listing' as const, text: traces.join('\n') }] : []),
  ];
}

export default defineStep({
  name: 'decoding-network',
  summary: "Follows every word of a small code through every iteration of Gallager's decoder.",
  description:
    'Exact, for up to 22 columns and 16 independent rows. Result: `diameter`, `aperiodicLength`, `periods` (how many words have each), `longestPeriod`, `period`, ' +
    '`transitive`, `codewordIteration`, `bestIteration`; `decoders`, with the words that `firstCodeword`, `isa` and `isa2` take to a `nearest` codeword, to an `other` one, or to none (`failed`); ' +
    '`trappingSetCount` and `trappingSets`, each with `columns`, `a`, `b`, `criticalNumber`, `inducingCount` and `inducingSets`; `traces`; and with searchRows, ' +
    '`redundantRows`: the `rows`, whether that `isFewest`, and how many sets of each size are `transitive`, under `sizes`.',
  module: import.meta.url,
  schema: optionMap({
    rule: {
      enum: ['gallager-a', 'gallager-b'],
      default: 'gallager-a',
      description: 'Flooding, and without an early stop.',
    },
    votes: {
      type: 'integer',
      minimum: 1,
      description: 'Gallager B: how many other checks must disagree to flip a message. Default: a majority.',
    },
    decision: {
      enum: ['unanimous', 'majority'],
      default: 'unanimous',
      description:
        "How many of its checks it takes to flip a bit of the output: all, as in Beemer's thesis, or most, as in simulate.",
    },
    extraRows: {
      ...wordList,
      default: [],
      description: "Sums of rows to add to the matrix, each as a list of bits or in quotes, as '0110'.",
    },
    words: {
      ...wordList,
      default: [],
      description: 'Received words whose outputs are listed, written in the same way.',
    },
    searchRows: {
      type: ['boolean', 'integer'],
      minimum: 1,
      default: false,
      description:
        'Searches the fewest further rows that make the network transitive. A number is the most sets to try; true means 5,000.',
    },
    maxListed: {
      type: 'integer',
      minimum: 1,
      maximum: 1000,
      default: 20,
      description: 'How many trapping sets are listed, and how many inducing sets of each.',
    },
    maxIterations: {
      type: 'integer',
      minimum: 1,
      maximum: 1_000_000,
      default: 10_000,
      description: 'The step fails if the messages for some word take longer to come round.',
    },
  }),
  input: takesCode,
  jobs: [networkJob],
  complete({ searchRows, ...options }) {
    if (options.votes !== undefined && !('votes' in ruleOf(options).options))
      throw new InputError('it belongs to gallager-b', 'votes');
    return { ...options, searchRows: searchRows === true ? 5000 : searchRows || undefined };
  },
  run: async ({ options, inputs, runner }) => ({
    result: {
      accuracy: 'exact',
      ...(await runner.open(networkJob, null)({ code: codeInput(inputs), options })),
    },
  }),
  summarize: ({ diameter, period, transitive, decoders, words }) =>
    `diameter ${diameter}, period ${period ?? 'beyond 9e15'}, ${transitive ? '' : 'not '}transitive, iteration search right for ${decoders.isa.nearest} of ${words}`,
  present: (instances) => [
    instanceTable(instances, {
      diameter: ({ diameter }) => diameter,
      'periodic from': ({ aperiodicLength }) => aperiodicLength,
      'words by period': ({ periods }) =>
        Object.entries(periods)
          .map(([period, words]) => `${period}: ${words}`)
          .join(', '),
      period: ({ period }) => period ?? 'beyond 9e15',
      'best iteration': ({ bestIteration }) => bestIteration,
      transitive: ({ transitive }) => (transitive ? 'yes' : 'no'),
      'rows to make it so': redundancyText,
    }),
    ...instances.flatMap(detailsOf),
  ],
});
