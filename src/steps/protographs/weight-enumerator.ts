import { type Growth, growthJob, growthRate } from '../../coding/ensembles/distance-ratio.js';
import { enumeratorJob, type MeanCount } from '../../coding/ensembles/enumerator.js';
import { designRate, rateLabel } from '../../coding/structure/protograph.js';
import type { Block, Plot } from '../../report/blocks.js';
import { InputError } from '../../support/errors.js';
import { largest } from '../../support/lists.js';
import { protographInput, takesAnyProtograph } from '../shared/artifacts.js';
import { defineStep, optionMap, type Shown } from '../shared/define.js';
import { instanceTable, tableOf } from '../shared/presentation.js';

interface Result extends Growth {
  accuracy: 'estimate';
  rate: string;
  size?: number;
  enumerator?: MeanCount[];
}

/** Longer fractions are in the result alone. */
const LONGEST_FRACTION = 24;

function growthPlot(instances: Shown<Result>[], file: string, upTo: number): Plot {
  const series = instances.map(({ name, result }) => ({
    name,
    points: result.growth.flatMap(({ delta, rate }) =>
      delta <= upTo && Number.isFinite(rate) ? [{ x: delta, y: rate }] : [],
    ),
    isDense: true,
  }));
  const zero = { name: 'zero', points: [0, upTo].map((x) => ({ x, y: 0 })), isReference: true };
  return {
    type: 'plot',
    file,
    xTitle: 'Weight over bits sent',
    yTitle: 'Growth rate (nats a bit sent)',
    series: [...series, zero],
  };
}

function enumeratorTables({ label, result: { enumerator, size } }: Shown<Result>): Block[] {
  if (!enumerator) return [];
  const table = tableOf(
    enumerator,
    {
      weight: ({ weight }) => weight,
      'mean number of codewords': ({ mean }) => mean && Number(mean.toPrecision(6)),
      exactly: ({ exact }) => (exact.length <= LONGEST_FRACTION ? exact : undefined),
    },
    `${label && `${label}: `}lifts of size ${size}`,
  );
  return [table];
}

export default defineStep({
  name: 'weight-enumerator',
  summary: 'Finds the mean weight enumerator of all lifts of a protograph, and how their distance grows.',
  description:
    'It describes lifts by random permutations, not one code. Of a family it takes the lowest rate. ' +
    'Result: `distanceRatio`, which is null if the distance does not grow in proportion to the length; `growth`, with the `rate` at each `delta`, ' +
    'null where no word has that weight; the design `rate`; and with `size` the exact `enumerator`: for each `weight` its `mean`, and the same `exact` as a fraction.',
  module: import.meta.url,
  schema: optionMap({
    size: {
      type: 'integer',
      minimum: 1,
      maximum: 10_000,
      description: 'Adds the exact enumerator for lifts of this size.',
    },
    maxWeight: {
      type: 'integer',
      minimum: 0,
      maximum: 2000,
      description: 'With size: the greatest weight, in bits sent. Default: as far as is quick.',
    },
    deltas: {
      type: 'array',
      items: { type: 'number', minimum: 1e-6, exclusiveMaximum: 1 },
      maxItems: 1000,
      default: [],
      description: 'Further weights, as shares of the bits sent, at which the growth rate is wanted.',
    },
    attempts: {
      type: 'integer',
      minimum: 1,
      maximum: 100_000,
      default: 32,
      description: 'How many local searches are made for each growth rate.',
    },
  }),
  input: takesAnyProtograph,
  jobs: [growthJob, enumeratorJob],
  complete(options) {
    if (options.maxWeight !== undefined && options.size === undefined)
      throw new InputError('it belongs to size', 'maxWeight');
    return options;
  },
  async run({ options: { size, maxWeight, ...options }, inputs, runner }): Promise<{ result: Result }> {
    const protograph = protographInput(inputs);
    const [enumerator, { distanceRatio, growth }] = await Promise.all([
      size === undefined ? undefined : runner.open(enumeratorJob, null)({ protograph, size, maxWeight }),
      growthRate(protograph, options, runner),
    ]);
    const rate = rateLabel(designRate(protograph));
    return { result: { accuracy: 'estimate', rate, distanceRatio, size, enumerator, growth } };
  },
  summarize: ({ distanceRatio, enumerator }) =>
    (distanceRatio === null ? 'no linear distance' : `distance ratio ${distanceRatio}`) +
    (enumerator ? `, enumerator to weight ${enumerator.length - 1}` : ''),
  present(instances) {
    const nearZero = 1.25 * largest(instances.map(({ result }) => result.distanceRatio ?? 0.04));
    return [
      instanceTable(instances, {
        rate: ({ rate }) => rate,
        'distance ratio': ({ distanceRatio }) => distanceRatio ?? 'none',
      }),
      growthPlot(instances, 'growth-near-zero', nearZero),
      growthPlot(
        instances,
        'growth',
        largest(instances.map(({ result }) => result.growth.at(-1)?.delta ?? 0)),
      ),
      ...instances.flatMap(enumeratorTables),
    ];
  },
});
