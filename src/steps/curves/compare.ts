import { isGaussian } from '../../coding/channels/channel.js';
import {
  bracketOf,
  crossingOf,
  type Gain,
  gainOver,
  type RatedPoint,
} from '../../coding/simulation/crossing.js';
import type { Rate } from '../../coding/structure/protograph.js';
import type { StepInput } from '../../engine/step.js';
import { writeCsv } from '../../formats/write-csv.js';
import { InputError } from '../../support/errors.js';
import { type Label, labelText, valueText } from '../../support/label.js';
import { distinctBy } from '../../support/lists.js';
import { greatestCommonDivisor, roundTo } from '../../support/numbers.js';
import { type Curve, curvePlots } from '../shared/curve-plots.js';
import { defineStep, optionMap } from '../shared/define.js';
import { fixed, numberedFile, scientific, tableOf } from '../shared/presentation.js';

interface NamedCurve extends Curve {
  step: string;
  label: Label;
  name: string;
  rate?: string;
}

interface Row extends Partial<Gain> {
  curve: string;
  baseline: string;
  rate?: string;
  fer: number;
  ebn0Db?: number;
  baselineEbn0Db?: number;
}

function curveOf({ step = '', label = [], result }: StepInput): NamedCurve {
  const {
    channel,
    points,
    method,
    name = step,
    k,
    sent,
  } = result as Curve & Partial<Rate> & { name?: string };
  if (!isGaussian(channel))
    throw new InputError(`a gain in dB needs curves over Eb/N0, but "${step}" is on ${channel.kind}`, 'from');
  const common = k && sent && greatestCommonDivisor(k, sent);
  return {
    step,
    label,
    name: [name, labelText(label)].filter(Boolean).join(', '),
    rate: common ? `${k / common}/${sent / common}` : undefined,
    channel,
    method,
    points: points.map(({ ebn0Db, fer, ferLow, ferHigh, frames, frameErrors }) => ({
      ebn0Db,
      fer,
      ferLow,
      ferHigh,
      frames,
      frameErrors,
    })),
  };
}

function baselinesOf(curves: NamedCurve[], wanted?: string | Record<string, unknown>): NamedCurve[] {
  const last = curves[curves.length - 1];
  if (wanted === undefined)
    return curves[0].step === last.step ? [last] : curves.filter(({ step }) => step === last.step);
  const isWanted = ({ step, label }: NamedCurve): boolean =>
    typeof wanted === 'string'
      ? `.${step}`.endsWith(`.${wanted}`)
      : Object.entries(wanted).every(([name, value]) =>
          label.some((pair) => labelText([pair]) === labelText([[name, value]])),
        );
  if (curves.some(isWanted)) return curves.filter(isWanted);
  throw new InputError(
    `found ${valueText(wanted)}; the curves are ${curves.map(({ name }) => name).join('; ')}`,
    'baseline',
  );
}

/** The baseline that shares most `each` values with the curve, and of those the one with its rate. */
function partnerOf(curve: NamedCurve, baselines: NamedCurve[]): NamedCurve {
  const likeness = ({ label, rate }: NamedCurve): number =>
    2 * label.filter((pair) => curve.label.some((own) => labelText([own]) === labelText([pair]))).length +
    Number(rate === curve.rate);
  const [best, next] = baselines.toSorted((left, right) => likeness(right) - likeness(left));
  if (next && likeness(next) === likeness(best))
    throw new InputError(
      `"${curve.name}" could be set against "${best.name}" or "${next.name}"; narrow baseline down`,
      'baseline',
    );
  return best;
}

function rowOf(curve: NamedCurve, baseline: NamedCurve, fer: number): Row {
  const [own, other] = [curve, baseline].map(({ points }) => crossingOf(points as RatedPoint[], fer));
  const figures = {
    ...(own && other && gainOver(own, other)),
    ebn0Db: own?.ebn0Db,
    baselineEbn0Db: other?.ebn0Db,
  };
  const rounded = Object.entries(figures).map(([field, value]) => [field, value && roundTo(value, 4)]);
  return {
    curve: curve.name,
    baseline: baseline.name,
    rate: curve.rate ?? baseline.rate,
    fer,
    ...Object.fromEntries(rounded),
  };
}

/** Points further apart than both of these can hide the knee of a floor between them. */
const COARSE = { gapDb: 0.3, ferRatio: 30 };

function coarseWarnings({ name, points }: NamedCurve, fer: number): string[] {
  const bracket = bracketOf(points as RatedPoint[], fer);
  if (!bracket) return [];
  const [above, below] = bracket;
  if (below.ebn0Db - above.ebn0Db <= COARSE.gapDb || above.fer / below.fer <= COARSE.ferRatio) return [];
  return [
    `"${name}" falls from FER ${scientific(above.fer)} at ${above.ebn0Db} dB to ${scientific(below.fer)} at ${below.ebn0Db} dB ` +
      'with no point between, so a gain there depends on how the curve bends; add points',
  ];
}

function warningsOf(rows: Row[], pairs: NamedCurve[][]): string[] {
  const short = rows.flatMap((row) =>
    [row.ebn0Db === undefined && row.curve, row.baselineEbn0Db === undefined && row.baseline]
      .filter((name) => name !== false)
      .map(
        (name) => `"${name}" has no points with errors on both sides of FER ${row.fer}, so there is no gain`,
      ),
  );
  const unlike = pairs
    .filter(([curve, baseline]) => curve.rate && baseline.rate && curve.rate !== baseline.rate)
    .map(([curve, baseline]) => `"${curve.name}" has rate ${curve.rate}, and its baseline ${baseline.rate}`);
  const fers = [...new Set(rows.map(({ fer }) => fer))];
  const coarse = pairs.flat().flatMap((curve) => fers.flatMap((fer) => coarseWarnings(curve, fer)));
  const unbounded = rows
    .filter(({ gainDbLow, gainDbHigh }) => gainDbLow === -Infinity || gainDbHigh === Infinity)
    .map(
      ({ curve, fer }) =>
        `the gain of "${curve}" at FER ${fer} has an unbounded interval; add points further from that FER, or count more errors`,
    );
  return distinctBy([...short, ...unlike, ...coarse, ...unbounded], String);
}

function gainText({ gainDb, gainDbLow, gainDbHigh }: Row): string {
  if (gainDb === undefined) return 'not reached';
  const interval =
    gainDbLow === undefined || gainDbHigh === undefined
      ? ''
      : ` (${gainDbLow === null ? '-' : ''}${fixed(gainDbLow, 3)} to ${fixed(gainDbHigh, 3)})`;
  return `${gainDb > 0 ? '+' : ''}${gainDb.toFixed(3)} dB${interval}`;
}

const rowFields = [
  'curve',
  'baseline',
  'rate',
  'fer',
  'gainDb',
  'gainDbLow',
  'gainDbHigh',
  'ebn0Db',
  'baselineEbn0Db',
] as const;
const pointFields = ['ebn0Db', 'fer', 'ferLow', 'ferHigh', 'frames', 'frameErrors'] as const;
const fer = { type: 'number', exclusiveMinimum: 0, exclusiveMaximum: 1 } as const;

export default defineStep({
  name: 'compare',
  summary: 'Gives the gain in dB of curves over a baseline, at chosen FERs, and plots them together.',
  description:
    'Result: `rows`, each with `curve`, `baseline`, `rate`, `fer`, `gainDb` (positive if the curve needs less), its interval `gainDbLow` to `gainDbHigh`, ' +
    '`ebn0Db` and `baselineEbn0Db`; the `curves`; `warnings`. A row has no gain where a curve does not cross the FER. They are also in `gains.csv` and `curves.csv`.',
  module: import.meta.url,
  schema: optionMap({
    fer: {
      ...fer,
      type: ['number', 'array'],
      items: fer,
      minItems: 1,
      default: [1e-2],
      description: 'The frame error rates to compare at.',
    },
    baseline: {
      type: ['string', 'object'],
      description:
        'A step of `from`, or a map of `each` values. Default: the last step, or the last instance of the only one.',
    },
  }),
  input: { kinds: ['curve'], gathers: true, readsResults: true, readsNames: true },
  async run({ options, inputs }) {
    const curves = inputs.map(curveOf);
    const baselines = baselinesOf(curves, options.baseline as string | Record<string, unknown> | undefined);
    const pairs = curves
      .filter((curve) => !baselines.includes(curve))
      .map((curve) => [curve, partnerOf(curve, baselines)]);
    if (pairs.length === 0) throw new InputError('compare needs a curve beside the baseline', 'from');
    const rows = pairs.flatMap(([curve, baseline]) =>
      [options.fer].flat().map((each) => rowOf(curve, baseline, each)),
    );
    const points = curves.flatMap(({ name, points: all }) =>
      all.map((point) => [name, ...pointFields.map((field) => point[field])]),
    );
    return {
      result: {
        accuracy: 'estimate',
        rows,
        warnings: warningsOf(rows, pairs),
        curves: curves.map(({ name, channel, method, points: all }) => ({
          name,
          channel,
          method,
          points: all,
        })),
      },
      files: {
        'gains.csv': writeCsv([rowFields, ...rows.map((row) => rowFields.map((field) => row[field]))]),
        'curves.csv': writeCsv([['curve', ...pointFields], ...points]),
      },
    };
  },
  summarize({ rows }) {
    const gains = rows.flatMap(({ gainDb }) => gainDb ?? []);
    if (rows.length === 1 || gains.length === 0)
      return `${gainText(rows[0])} at FER ${scientific(rows[0].fer)}`;
    return `gains from ${Math.min(...gains).toFixed(3)} to ${Math.max(...gains).toFixed(3)} dB`;
  },
  present: (instances) =>
    instances.flatMap(({ label, result: { rows, curves } }, index) => [
      tableOf(
        rows,
        {
          curve: ({ curve }) => curve,
          baseline: ({ baseline }) => baseline,
          FER: (row) => scientific(row.fer),
          'Eb/N0': ({ ebn0Db }) => ebn0Db?.toFixed(3),
          'baseline Eb/N0': ({ baselineEbn0Db }) => baselineEbn0Db?.toFixed(3),
          'gain, with its 95% interval': gainText,
        },
        label,
      ),
      {
        ...curvePlots(curves.map((result) => ({ name: result.name, label, result })))[0],
        file: numberedFile('fer', index),
        isComparable: false,
      },
    ]),
});
