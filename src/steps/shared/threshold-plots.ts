import { channelNamed } from '../../coding/channels/kinds/index.js';
import type { Assessment } from '../../coding/threshold/assessment.js';
import { capacityEbn0Db } from '../../coding/threshold/capacity.js';
import type { Trajectory } from '../../coding/threshold/threshold.js';
import type { Block, Series } from '../../report/blocks.js';
import { ascending } from '../../support/lists.js';
import { roundTo, sweepValues } from '../../support/numbers.js';
import { numericValue } from '../../support/result-path.js';
import type { Shown } from './define.js';

/** The first three are for AWGN, and the others for the erasure channel. */
export interface RateThreshold extends Assessment {
  rate: string;
  ebn0Db?: number;
  capacityEbn0Db?: number;
  gapDb?: number;
  probability?: number;
  capacityProbability?: number;
  gap?: number;
}

export interface Plotted {
  channel: 'awgn' | 'bec';
  rates: RateThreshold[];
  trajectories?: (Trajectory & { point: number })[];
}

/** The thresholds on AWGN beside the least Eb/N0 that BPSK needs at each rate. */
function capacityPlots(instances: Shown<Plotted>[]): Block[] {
  const series = instances
    .map(({ name, result }) => ({
      name,
      points: result.rates.flatMap(({ rate, ebn0Db }) =>
        Number.isFinite(ebn0Db) ? [{ x: numericValue(rate), y: ebn0Db ?? 0 }] : [],
      ),
    }))
    .filter(({ points }) => points.length > 0);
  const rates = ascending(series.flatMap(({ points }) => points.map(({ x }) => x)));
  if (rates.length === 0) return [];
  const [from, to] = [Math.max(0.01, rates[0] - 0.05), Math.min(0.99, rates[rates.length - 1] + 0.05)];
  const points = sweepValues({ from, to, step: (to - from) / 24 }).map((x) => ({
    x,
    y: roundTo(capacityEbn0Db(x), 4),
  }));
  const capacity = { name: 'capacity with BPSK', points, isReference: true };
  return [
    { type: 'plot', file: 'thresholds', xTitle: 'Rate', yTitle: 'Eb/N0 (dB)', series: [...series, capacity] },
  ];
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
      name: `${label && `${label}, `}${channelNamed(result.channel).axis.isSnr ? `${point} dB` : `p = ${point}`}`,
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
