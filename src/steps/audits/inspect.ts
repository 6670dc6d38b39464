import { inspectCode, inspectionJobs } from '../../coding/graph/inspect-any.js';
import type { Inspection } from '../../coding/graph/inspect.js';
import type { Plot } from '../../report/blocks.js';
import { grouped } from '../../support/numbers.js';
import { anyCodeInput, takesAnyCode } from '../shared/artifacts.js';
import { defineStep, optionMap, type Shown } from '../shared/define.js';
import { cycleLength } from '../shared/design-options.js';
import { weakBitsJob } from '../shared/information.js';
import { circulantText, permutedField } from '../shared/pictures.js';
import { instanceTable, tableOf } from '../shared/presentation.js';

function degreeText(counts: Record<number, number>): string {
  return Object.entries(counts)
    .map(([degree, count]) => `${count} of degree ${degree}`)
    .join(', ');
}

function spectrumPlots(instances: Shown<Inspection>[]): Plot[] {
  return (['cycles', 'ace'] as const).map((field) => {
    const series = instances.map(({ name, result }) => ({
      name,
      points: Object.keys(result.cycles)
        .map(Number)
        .filter((length) => result.cycles[length] > 0)
        .map((length) => ({ x: length, y: result[field][length] })),
    }));
    const lengths = [...new Set(series.flatMap(({ points }) => points.map(({ x }) => x)))];
    const yTitle = field === 'cycles' ? 'Cycles' : 'Least ACE';
    return {
      type: 'plot',
      file: field,
      xTitle: 'Cycle length',
      xTicks: lengths,
      yTitle,
      isLogarithmic: field === 'cycles',
      isSmall: true,
      series,
    };
  });
}

export default defineStep({
  name: 'inspect',
  summary: 'Measures rank, girth, cycle counts and ACE spectrum of a code.',
  description:
    'All figures are exact, and are those of the whole matrix. Result: `columns`, `rows`, `rank`, `k`, `sent`, `punctured`, `shortened`, ' +
    `\`circulantSize\`, ${permutedField}, ` +
    '`edges`, `columnDegrees`, `rowDegrees`, `girth`; `cycles` and the least `ace`, by cycle length; ' +
    '`rates`, with `k`, `sent` and `girth` for each rate of a family; and `warnings`. ' +
    'A nonbinary code adds `q`, and counts symbols in all but `k` and `sent`. A generalized code adds its number of `nodes`; edges, degrees and cycles are those of their graph, ' +
    'and `parityRows` has the `edges` and `girth` of the matrix.',
  module: import.meta.url,
  schema: optionMap({
    maxCycleLength: {
      ...cycleLength,
      description: 'The longest cycles to count. Default: the girth plus 2.',
    },
    mace: {
      type: 'boolean',
      default: false,
      description: 'Adds `mace`: for each length, the least MACE of the cycles up to it and of their pairs.',
    },
    budget: {
      type: 'number',
      minimum: 1,
      default: 2e10,
      description: 'The most pairs of paths to test for one length. Beyond it the step fails.',
    },
  }),
  input: takesAnyCode,
  jobs: [...inspectionJobs, weakBitsJob],
  async run({ options, inputs, runner }) {
    const code = anyCodeInput(inputs);
    const inspection = await inspectCode(code, options, runner);
    const warnings = await runner.open(weakBitsJob, null)(code);
    return { result: { accuracy: 'exact', ...inspection, warnings } };
  },
  summarize: ({ k, sent, rank, rows, girth, q }) =>
    `k = ${k}, ${sent} sent, rank ${rank} of ${rows}${q ? ` over GF(${q})` : ''}, girth ${girth ?? '∞'}`,
  present: (instances) => [
    instanceTable(instances, {
      q: ({ q }) => q,
      columns: ({ columns }) => columns,
      nodes: ({ nodes }) => nodes,
      rows: ({ rows }) => rows,
      rank: ({ rank }) => rank,
      k: ({ k }) => k,
      sent: ({ sent }) => sent,
      edges: ({ edges }) => edges,
      girth: ({ girth }) => girth,
      'circulant size': (result) => result.isPermuted && circulantText(result),
    }),
    ...spectrumPlots(instances),
    ...instances.flatMap(({ label, result: { cycles, ace, mace, columnDegrees, rowDegrees } }) => [
      tableOf(
        Object.keys(cycles).map(Number),
        {
          'cycle length': (length) => length,
          cycles: (length) => grouped(cycles[length]),
          'least ACE': (length) => ace[length],
          'least MACE up to it': (length) => mace?.[length],
        },
        label,
      ),
      {
        type: 'text' as const,
        text: `Columns: ${degreeText(columnDegrees)}. Rows: ${degreeText(rowDegrees)}.`,
      },
    ]),
  ],
});
