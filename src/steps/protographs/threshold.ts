import { channelNamed } from '../../coding/channels/kinds/index.js';
import { hasNodes } from '../../coding/codes/nodes.js';
import { componentDecoding, decoderSchema, completeDecoder } from '../../coding/decoders/options.js';
import {
  designRate,
  type Protograph,
  protographMembers,
  rateLabel,
} from '../../coding/structure/protograph.js';
import { assessThreshold, type RealDecoder } from '../../coding/threshold/assessment.js';
import { capacityEbn0Db } from '../../coding/threshold/capacity.js';
import { decoderThresholdEbn0Db, defaultTargetBer } from '../../coding/threshold/decoder-threshold.js';
import { minSumModel } from '../../coding/threshold/min-sum-model.js';
import {
  defaultThresholdSettings,
  erasureThreshold,
  thresholdEbn0Db,
  type ThresholdSettings,
  trajectoryAt,
} from '../../coding/threshold/threshold.js';
import { InputError } from '../../support/errors.js';
import { plainJob } from '../../support/job.js';
import { sum } from '../../support/lists.js';
import { roundTo } from '../../support/numbers.js';
import { protographInput, takesAnyProtograph } from '../shared/artifacts.js';
import { componentText } from '../shared/component-options.js';
import { defineStep, optionMap } from '../shared/define.js';
import {
  targetBerOption,
  thresholdChannel,
  thresholdIterations,
  thresholdMethod,
} from '../shared/design-options.js';
import { fixed, tableOf } from '../shared/presentation.js';
import { type Plotted, type RateThreshold, thresholdPlots } from '../shared/threshold-plots.js';
import { assessmentFields, thresholdWarnings } from '../shared/threshold-warnings.js';

type Settings = ThresholdSettings | RealDecoder;

interface Options {
  channel: 'awgn' | 'bec';
  trajectory: boolean | readonly number[];
  settings: Settings;
}

interface Analysis<Given = Settings> {
  member: Protograph;
  channel: 'awgn' | 'bec';
  settings: Given;
}

interface Result extends Plotted, Partial<ThresholdSettings & RealDecoder> {
  accuracy: string;
  meanGapDb?: number;
  largestGapDb?: number;
  meanGap?: number;
  largestGap?: number;
  warnings: string[];
}

const thresholdJob = plainJob('threshold', ({ member, channel, settings }: Analysis): RateThreshold => {
  const { k, sent } = designRate(member);
  const rate = rateLabel({ k, sent });
  if (channelNamed(channel).erases && 'method' in settings) {
    const probability = erasureThreshold(member, settings.iterations, 0, settings.components);
    const limit = 1 - k / sent;
    return {
      rate,
      probability,
      capacityProbability: roundTo(limit, 5),
      gap: roundTo(limit - probability, 5),
      ...assessThreshold({ member, channel, settings, point: probability }),
    };
  }
  const ebn0Db =
    'decoder' in settings
      ? decoderThresholdEbn0Db(member, settings.decoder, settings.targetBer)
      : thresholdEbn0Db(member, settings);
  const limit = capacityEbn0Db(k / sent);
  return {
    rate,
    ebn0Db,
    capacityEbn0Db: roundTo(limit, 4),
    gapDb: roundTo(ebn0Db - limit, 4),
    ...assessThreshold({ member, channel, settings, point: ebn0Db }),
  };
});

const trajectoryJob = plainJob(
  'trajectory',
  ({ member, channel, settings, point }: Analysis<ThresholdSettings> & { point: number }) => ({
    point,
    ...trajectoryAt(member, point, channel, settings),
  }),
);

/** One point that fails, and three ever further on the good side. */
function pointsAround({ ebn0Db, probability = 0 }: RateThreshold): number[] {
  const margins = [-0.05, 0.01, 0.05, 0.25];
  const points = margins.map((margin) =>
    roundTo(ebn0Db === undefined ? probability - margin / 10 : ebn0Db + margin, 5),
  );
  return points.filter((point) => (ebn0Db === undefined ? point > 0 && point < 1 : Number.isFinite(point)));
}

function thresholdText({ ebn0Db, probability }: RateThreshold, decimals: number): string {
  return ebn0Db === undefined ? `erasure probability ${probability}` : `${fixed(ebn0Db, decimals)} dB`;
}

function warningsOf(rates: RateThreshold[], settings: Settings): string[] {
  const warn = (text: string, applies: (each: RateThreshold) => boolean): string[] => {
    const labels = rates.filter(applies).map(({ rate }) => rate);
    return labels.length > 0 ? [`at rate ${labels.join(', ')} ${text}`] : [];
  };
  const isReal = 'decoder' in settings;
  return [
    ...thresholdWarnings(rates, isReal && settings.targetBer !== undefined),
    ...warn(
      'the figure lies beyond capacity, which is a limit only for decoding without errors',
      ({ residualBer, gapDb, gap }) => residualBer !== undefined && (gapDb ?? gap ?? 0) < 0,
    ),
    ...warn(
      isReal
        ? 'there is no threshold: the decoder misses its target at any Eb/N0 up to 20 dB'
        : 'there is no threshold: some punctured column is not recovered within the iterations',
      ({ ebn0Db, probability }) => ebn0Db === Infinity || probability === 0,
    ),
  ];
}

export default defineStep({
  name: 'threshold',
  summary:
    'Finds the decoding threshold of each rate, on AWGN or on the erasure channel, for an ideal decoder or a real one.',
  description:
    'Uses the design rate. Result: `rates`, highest first, each with `rate`, `ebn0Db`, `capacityEbn0Db` and `gapDb`; ' +
    '`meanGapDb`; `largestGapDb`. On the erasure channel these are `probability`, `capacityProbability`, `gap`, `meanGap` and `largestGap`. ' +
    'If some punctured column is never recovered, `ebn0Db` is null and `probability` 0. ' +
    `In each rate, ${assessmentFields} ` +
    '`waterfallEbn0Db` or `waterfallProbability` is given where the waterfall comes well before the threshold. `warnings` tell of all three. ' +
    '`trajectories` have their `point`, whether decoding `converges`, and the `uncertainty` after each iteration.',
  module: import.meta.url,
  schema: optionMap({
    channel: thresholdChannel,
    method: { ...thresholdMethod, description: `${thresholdMethod.description} Default rca.` },
    iterations: {
      ...thresholdIterations,
      description: `${thresholdIterations.description} Default 1,000.`,
    },
    decoder: {
      ...decoderSchema,
      description:
        'In place of method and iterations: density evolution of this min-sum decoder with a uniform quantizer, on AWGN.',
    },
    targetBer: {
      ...targetBerOption,
      description: `${targetBerOption.description} Without a true threshold, the default is the foot of the waterfall.`,
    },
    components: componentDecoding,
    trajectory: {
      type: ['boolean', 'array'],
      items: { type: 'number', minimum: -10, maximum: 40 },
      maxItems: 20,
      default: false,
      description:
        'Plots how the lowest rate converges: true for points around its threshold, or a list of points.',
    },
  }),
  input: takesAnyProtograph,
  jobs: [thresholdJob, trajectoryJob],
  complete({ channel, trajectory, decoder, targetBer, ...ideal }): Options {
    if (decoder) {
      const unfit = {
        ...ideal,
        ...(channelNamed(channel).erases && { channel }),
        ...(trajectory && { trajectory }),
      };
      const [stray] = Object.keys(unfit);
      if (stray) throw new InputError('it belongs to the ideal decoder, and goes with no "decoder"', stray);
      const settings = { decoder: completeDecoder(decoder), targetBer };
      // This only makes a wrong choice show before anything runs.
      minSumModel(settings.decoder);
      return { channel, trajectory, settings };
    }
    if (targetBer !== undefined) throw new InputError('it belongs to decoder', 'targetBer');
    const wrong =
      channelNamed(channel).erases && Array.isArray(trajectory)
        ? trajectory.find((point) => point <= 0 || point >= 1)
        : undefined;
    if (wrong !== undefined)
      throw new InputError(`found ${wrong}; an erasure probability lies between 0 and 1`, 'trajectory');
    return { channel, trajectory, settings: { ...defaultThresholdSettings, ...ideal } };
  },
  async run({
    options: { channel, trajectory, settings: given },
    inputs,
    runner,
  }): Promise<{ result: Result }> {
    const protograph = protographInput(inputs);
    const members = hasNodes(protograph) ? [protograph] : protographMembers(protograph);
    const settings: Settings = hasNodes(protograph) ? { components: 'rows', ...given } : given;
    const rates = await Promise.all(
      members.map((member) => runner.open(thresholdJob, null)({ member, channel, settings })),
    );
    const gaps = rates.map(({ gapDb, gap }) => gapDb ?? gap ?? 0);
    const [mean, largest] = [sum(gaps) / gaps.length, Math.max(...gaps)];
    const summary = channelNamed(channel).axis.isSnr
      ? { meanGapDb: roundTo(mean, 4), largestGapDb: largest }
      : { meanGap: roundTo(mean, 5), largestGap: largest };
    const result: Result = {
      accuracy: channelNamed(channel).axis.isSnr ? 'estimate' : 'exact',
      channel,
      ...settings,
      ...('decoder' in settings && { targetBer: settings.targetBer ?? defaultTargetBer }),
      ...summary,
      rates,
      warnings: warningsOf(rates, settings),
    };
    if (trajectory === false || 'decoder' in settings) return { result };
    const points = trajectory === true ? pointsAround(rates[rates.length - 1]) : trajectory;
    const follow = runner.open(trajectoryJob, null);
    const trajectories = await Promise.all(
      points.map((point) => follow({ member: members[members.length - 1], channel, settings, point })),
    );
    return { result: { ...result, trajectories } };
  },
  summarize({ rates, meanGapDb, meanGap, components }) {
    const gap = meanGapDb === undefined ? String(meanGap) : `${fixed(meanGapDb, 4)} dB`;
    return rates.length === 1
      ? `${thresholdText(rates[0], 4)} at rate ${rates[0].rate}, ${gap} from capacity${components ? `, ${componentText[components]}` : ''}`
      : `${rates.length} rates from ${thresholdText(rates[0], 3)}, mean gap to capacity ${gap}`;
  },
  present(instances) {
    const rows = instances.flatMap(({ label, result }) =>
      result.rates.map((rate) => ({ label, components: result.components, ...rate })),
    );
    const decibels = (value?: number): string | undefined =>
      value === undefined ? undefined : fixed(value, 4);
    const table = tableOf(rows, {
      instance: ({ label }) => label,
      rate: ({ rate }) => rate,
      components: ({ components }) => components,
      'threshold Eb/N0 (dB)': ({ ebn0Db }) => decibels(ebn0Db),
      'capacity (dB)': (row) => decibels(row.capacityEbn0Db),
      'gap (dB)': ({ gapDb }) => decibels(gapDb),
      'erasure threshold': ({ probability }) => probability?.toFixed(5),
      capacity: ({ capacityProbability }) => capacityProbability?.toFixed(5),
      gap: ({ gap }) => gap?.toFixed(5),
      'no true threshold: BER left': ({ residualBer }) => residualBer?.toExponential(1),
    });
    return [...thresholdPlots(instances), table];
  },
});
