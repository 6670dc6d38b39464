import { type Channel, isGaussian } from '../../coding/channels/channel.js';
import type { Assessment } from '../../coding/threshold/assessment.js';
import { capacityEbn0Db } from '../../coding/threshold/capacity.js';
import type { TableVerdict } from '../../coding/threshold/measured-tables.js';
import type { Trajectory } from '../../coding/threshold/threshold.js';
import type { Block, Series } from '../../report/blocks.js';
import { ascending, distinctBy, groupBy } from '../../support/lists.js';
import { roundTo, sweepValues } from '../../support/numbers.js';
import { numericValue } from '../../support/result-path.js';
import { channelText } from './channel-options.js';
import type { Shown } from './define.js';

/** The fields in dB are for channels with an SNR, and the next three for the erasure channel. */
export interface RateThreshold extends Assessment {
  rate: string;
  ebn0Db?: number;
  capacityEbn0Db?: number;
  gapDb?: number;
  probability?: number;
  capacityProbability?: number;
  gap?: number;
  /** For a measured flash cell. `probability` is then the highest raw bit error rate that is decoded. */
  tables?: TableVerdict[];
  /** For APSK. */
  ringRatios?: number[];
}

export interface Plotted {
  /** A name stands for BPSK on AWGN, or for the erasure channel. */
  channel: 'awgn' | 'bec' | Channel;
  rates: RateThreshold[];
  trajectories?: (Trajectory & { point: number })[];
}

export function channelOfAnalysis(channel: Plotted['channel']): Channel {
  return typeof channel === 'string' ? { kind: channel } : channel;
}

function byRate(name: string, rates: RateThreshold[], field: 'ebn0Db' | 'capacityEbn0Db'): Series {
  const finite = rates.filter((each) => Number.isFinite(each[field]));
  return { name, points: finite.map((each) => ({ x: numericValue(each.rate), y: each[field] ?? 0 })) };
}

/** The least Eb/N0 that BPSK needs, a little beyond the rates of these series. */
function bpskCapacity(series: Series[]): Series[] {
  const rates = ascending(series.flatMap(({ points }) => points.map(({ x }) => x)));
  if (rates.length === 0) return [];
  const [from, to] = [Math.max(0.01, rates[0] - 0.05), Math.min(0.99, rates[rates.length - 1] + 0.05)];
  const points = sweepValues({ from, to, step: (to - from) / 24 }).map((x) => ({
    x,
    y: roundTo(capacityEbn0Db(x), 4),
  }));
  return [{ name: 'capacity with BPSK', points, isReference: true }];
}

/** Those of other channels are dear to compute, so they are drawn only at the rates that have a threshold. */
function otherCapacities(instances: Shown<Plotted>[]): Series[] {
  const named = instances.flatMap(({ result: { channel, rates } }) => {
    if (typeof channel === 'string') return [];
    const name = `capacity, ${channelText({ ...channel, interleaver: undefined, demapper: undefined })}`;
    return rates.map((rate) => ({ name, rate }));
  });
  return [...groupBy(named, ({ name }) => name)].map(([name, group]) => {
    const rates = distinctBy(
      group.map(({ rate }) => rate),
      ({ rate }) => numericValue(rate),
    );
    const sorted = rates.toSorted((left, right) => numericValue(left.rate) - numericValue(right.rate));
    return { ...byRate(name, sorted, 'capacityEbn0Db'), isEstimate: true };
  });
}

/** The thresholds beside the least Eb/N0 that their channel needs at each rate. */
function capacityPlots(instances: Shown<Plotted>[]): Block[] {
  const thresholdsOf = ({ name, result }: Shown<Plotted>): Series => byRate(name, result.rates, 'ebn0Db');
  const plotted = instances.filter((instance) => thresholdsOf(instance).points.length > 0);
  if (plotted.length === 0) return [];
  const withBpsk = plotted.filter(({ result }) => typeof result.channel === 'string');
  const series = [
    ...plotted.map(thresholdsOf),
    ...bpskCapacity(withBpsk.map(thresholdsOf)),
    ...otherCapacities(plotted),
  ];
  const rates = [...new Set(series.flatMap(({ points }) => points.map(({ x }) => x)))];
  const xTicks = rates.length === 1 ? rates : undefined;
  return [{ type: 'plot', file: 'thresholds', xTitle: 'Rate', yTitle: 'Eb/N0 (dB)', xTicks, series }];
}

function gapPlots(instances: Shown<Plotted>[]): Block[] {
  return (['gapDb', 'gap'] as const).flatMap((field): Block[] => {
    const series = instances
      .map(({ name, result }) => ({
        name,
        points: result.rates.flatMap((each) =>
          Number.isFinite(each[field]) ? [{ x: numericValue(each.rate), y: each[field] ?? 0 }] : [],
        ),
      }))
      .filter(({ points }) => points.length > 0);
    const [file, unit] = field === 'gapDb' ? ['gap', 'dB'] : ['erasure-gap', 'erasure probability'];
    return series.some(({ points }) => points.length > 1)
      ? [{ type: 'plot', file, xTitle: 'Rate', yTitle: `Gap to capacity (${unit})`, series }]
      : [];
  });
}

/** Below this, decoding is as good as over. */
const LOWEST_PLOTTED = 1e-6;

function trajectoryPlots(instances: Shown<Plotted>[]): Block[] {
  const series = instances.flatMap(({ label, result }) =>
    (result.trajectories ?? []).map(({ point, uncertainty }): Series => ({
      name: `${label && `${label}, `}${isGaussian(channelOfAnalysis(result.channel)) ? `${point} dB` : `p = ${point}`}`,
      points: uncertainty.map((y, index) => ({ x: index + 1, y })),
      isDense: true,
    })),
  );
  if (series.length === 0) return [];
  const yTitle = 'Mean a-posteriori uncertainty (bits)';
  return [
    {
      type: 'plot',
      file: 'trajectory',
      xTitle: 'Iteration',
      yTitle,
      isLogarithmic: true,
      lowest: LOWEST_PLOTTED,
      series,
    },
  ];
}

export function thresholdPlots(instances: Shown<Plotted>[]): Block[] {
  return [...capacityPlots(instances), ...gapPlots(instances), ...trajectoryPlots(instances)];
}
