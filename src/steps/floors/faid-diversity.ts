import { faidEntries } from '../../coding/decoders/rules/faid-tables.js';
import { faidTables } from '../../coding/decoders/rules/faid.js';
import { chooseFaids, diversityJobs } from '../../coding/floor/diversity.js';
import { grouped, plural } from '../../support/numbers.js';
import { auditInput, takesAudit } from '../shared/artifacts.js';
import { defineStep, optionMap } from '../shared/define.js';
import { tableOf } from '../shared/presentation.js';

export default defineStep({
  name: 'faid-diversity',
  summary: 'Chooses FAID tables that together correct the error patterns inside the listed sets.',
  description:
    'Only `guarantee` can show that they correct all other patterns too. Result: `tables`, in the form that a decoder takes; `additions`, each with the ' +
    '`table`, the `weight` that it was chosen for and the `failures` left after it; the `failures` left in the end; `warnings`.',
  module: import.meta.url,
  schema: optionMap(
    {
      weight: { type: 'integer', minimum: 1, maximum: 16, description: 'The heaviest patterns to correct.' },
      iterations: {
        type: 'integer',
        minimum: 1,
        maximum: 100_000,
        default: 50,
        description: 'For each table.',
      },
      start: { ...faidTables, description: `The tables to begin with. ${faidTables.description}` },
      candidates: {
        type: 'integer',
        minimum: 0,
        maximum: 100_000,
        default: 200,
        description: 'How many tables to generate.',
      },
      published: { type: 'boolean', default: true, description: 'Whether D0 to D16 are candidates too.' },
      maxTables: { type: 'integer', minimum: 1, default: 64, description: 'The most tables in all.' },
    },
    ['weight'],
  ),
  input: takesAudit,
  isSeeded: true,
  jobs: diversityJobs,
  complete(options) {
    options.start?.forEach((table, index) => faidEntries(table, `start.${index}`));
    return options;
  },
  async run({ options, inputs, seed, runner }) {
    const diversity = await chooseFaids(auditInput(inputs).sets, { ...options, seed }, runner);
    const warnings =
      diversity.failures > 0
        ? [`${grouped(diversity.failures)} patterns are left; raise iterations, candidates or maxTables`]
        : [];
    return { result: { accuracy: 'exact', ...diversity, warnings } };
  },
  summarize: ({ tables, failures }) =>
    `${plural(tables.length, 'table')}, which leave ${grouped(failures)} of the patterns`,
  present: (instances) =>
    instances.flatMap(({ label, result: { tables, additions } }) => [
      {
        type: 'listing',
        text: [label, 'tables:', ...tables.map((table) => `  - ${JSON.stringify(table).replaceAll('"', '')}`)]
          .join('\n')
          .trim(),
      },
      tableOf(additions, {
        table: ({ table }) => table,
        'for weight': ({ weight }) => weight,
        'patterns left': ({ failures }) => grouped(failures),
      }),
    ]),
});
