/** How the results of `harq` are shown and written. */
import { type Channel, isGaussian, kindOf } from '../../coding/channels/channel.js';
import { constellationOf } from '../../coding/channels/modulations/index.js';
import type { HarqPoint } from '../../coding/harq/harq.js';
import type { Plot, PlotPoint, Series, Table } from '../../report/blocks.js';
import { distinctBy, groupBy } from '../../support/lists.js';
import { grouped } from '../../support/numbers.js';
import { curveCsv, errorRatePlot, errorRateSeries, ferText } from './curve-plots.js';
import { type Columns, numberedFile, tableOf } from './presentation.js';

export type HarqPlace = Pick<HarqPoint, 'esn0Db' | 'probability'>;

export interface HarqCurve {
  name: string;
  label: string;
  channel: Channel;
  points: HarqPoint[];
  capacity: (HarqPlace & { throughput: number })[];
}

export function harqAbscissa({ esn0Db, probability }: HarqPlace): number {
  return esn0Db ?? probability ?? NaN;
}

function axisTitle({ channel }: HarqCurve): string {
  return isGaussian(channel) ? 'Es/N0 (dB)' : kindOf(channel).axis.title;
}

function bitsPerSymbol({ channel }: HarqCurve): number {
  return constellationOf(channel).bitsPerSymbol;
}

function estimates({ points }: HarqCurve, field: 'throughput' | 'meanSent', scale: number = 1): PlotPoint[] {
  return points.map((point) => ({
    x: harqAbscissa(point),
    y: scale * point[field],
    low: scale * point[`${field}Low`],
    high: scale * point[`${field}High`],
  }));
}

/** Curves on the same channel and points share one. */
function capacitySeries(curves: HarqCurve[], scaleOf: (curve: HarqCurve) => number): Series[] {
  const distinct = distinctBy(curves, ({ capacity }) => JSON.stringify(capacity));
  return distinct.map((curve) => ({
    name: distinct.length > 1 ? `capacity, ${curve.label}` : 'capacity',
    isReference: true,
    points: curve.capacity.map((point) => ({ x: harqAbscissa(point), y: scaleOf(curve) * point.throughput })),
  }));
}

/** A round has no errors over much of a sweep, so only the upper limits next to its errors are drawn. */
function residualSeries(name: string, points: HarqPoint[], round: number): Series {
  const rates = points
    .map((point) => ({ ebn0Db: harqAbscissa(point), ...point.rounds[round] }))
    .sort((left, right) => left.ebn0Db - right.ebn0Db);
  const nearErrors = rates.filter((_, place) => [-1, 0, 1].some((step) => rates[place + step]?.fer > 0));
  return errorRateSeries(name, nearErrors.length > 0 ? nearErrors : rates, 'fer');
}

function plotsOnOneAxis(curves: HarqCurve[]): Plot[] {
  const common = { type: 'plot', xTitle: axisTitle(curves[0]), isComparable: true } as const;
  const throughputs = (scaleOf: (curve: HarqCurve) => number): Series[] => [
    ...curves.map((curve) => ({ name: curve.name, points: estimates(curve, 'throughput', scaleOf(curve)) })),
    ...capacitySeries(curves, scaleOf),
  ];
  const residuals = curves.flatMap(({ name, points }) =>
    (points[0]?.rounds ?? []).map((_, round) => residualSeries(`${name}, round ${round + 1}`, points, round)),
  );
  const lengths = curves.map((curve) => ({ name: curve.name, points: estimates(curve, 'meanSent') }));
  const plots: Plot[] = [
    {
      ...common,
      file: 'throughput',
      yTitle: 'Information bits for each bit sent',
      series: throughputs(() => 1),
    },
    { ...errorRatePlot(curves[0].channel, 'fer', residuals), ...common, yTitle: 'Residual frame error rate' },
    { ...common, file: 'mean-sent', yTitle: 'Mean bits sent', series: lengths },
  ];
  if (curves.every((curve) => bitsPerSymbol(curve) === 1)) return plots;
  const yTitle = 'Information bits for each symbol';
  return [...plots, { ...common, file: 'spectral-efficiency', yTitle, series: throughputs(bitsPerSymbol) }];
}

export function harqPlots(curves: HarqCurve[]): Plot[] {
  return [...groupBy(curves, axisTitle).values()].flatMap((group, index) =>
    plotsOnOneAxis(group).map((plot) => ({ ...plot, file: numberedFile(plot.file, index) })),
  );
}

export function harqTable(points: HarqPoint[], caption: string): Table {
  const residuals = (points[0]?.rounds ?? []).map(({ sent }, round) => [
    `FER after ${sent} bits`,
    ({ rounds }: HarqPoint) => ferText(rounds[round]),
  ]);
  return tableOf(
    points,
    {
      'Es/N0': ({ esn0Db }) => esn0Db,
      p: ({ probability }) => probability,
      frames: ({ frames }) => grouped(frames),
      throughput: ({ throughput }) => throughput.toFixed(4),
      '95% interval': ({ throughputLow, throughputHigh }) =>
        `${throughputLow.toFixed(4)} – ${throughputHigh.toFixed(4)}`,
      'mean bits sent': ({ meanSent }) => meanSent.toFixed(1),
      ...(Object.fromEntries(residuals) as Columns<HarqPoint>),
    },
    caption,
  );
}

/** One has a line for each point, and the other for each round of each point. */
export function harqFiles(points: HarqPoint[]): Record<string, string> {
  const rounds = points.flatMap(({ esn0Db, probability, frames, rounds: ofPoint }) =>
    ofPoint.map((round, index) => ({ esn0Db, probability, round: index + 1, frames, ...round })),
  );
  return { 'throughput.csv': curveCsv(points), 'rounds.csv': curveCsv(rounds) };
}
