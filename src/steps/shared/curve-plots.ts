/** How error-rate curves are shown and written, whether simulated, estimated or imported. */
import { type Channel, kindOf, type Place } from '../../coding/channels/channel.js';
import { writeCsv } from '../../formats/write-csv.js';
import type { Plot, PlotPoint, Series } from '../../report/blocks.js';
import { groupBy } from '../../support/lists.js';
import { plural, significant } from '../../support/numbers.js';
import type { Shown } from './define.js';
import { numberedFile, scientific } from './presentation.js';

/** What plots and comparisons use of a point. It has a FER, unless it comes from a file that gives only the BER. */
export type ErrorRates = Place &
  Partial<
    Record<'fer' | 'ferLow' | 'ferHigh' | 'ber' | 'berLow' | 'berHigh' | 'frames' | 'frameErrors', number>
  >;

export interface Curve {
  channel: Channel;
  points: ErrorRates[];
  /** Set for a floor, which is not measured as the others are. */
  method?: string;
}

function axisTitle(channel: Channel): string {
  return kindOf(channel).axis.title;
}

export function abscissa({ ebn0Db, probability }: Place): number {
  return ebn0Db ?? probability ?? NaN;
}

export function errorRateSeries(name: string, points: ErrorRates[], rate: 'fer' | 'ber'): Series {
  const plotted = (point: ErrorRates): PlotPoint[] => {
    const [x, y, low, high] = [abscissa(point), point[rate], point[`${rate}Low`], point[`${rate}High`]];
    return y ? [{ x, y, low, high }] : high ? [{ x, y: high, isUpperLimit: true }] : [];
  };
  return { name, points: points.flatMap(plotted) };
}

export function errorRatePlot(channel: Channel, rate: 'fer' | 'ber', series: Series[]): Plot {
  const yTitle = rate === 'fer' ? 'Frame error rate' : 'Bit error rate';
  return {
    type: 'plot',
    file: rate,
    xTitle: axisTitle(channel),
    yTitle,
    isLogarithmic: true,
    isComparable: true,
    series,
  };
}

/** FER and BER, for each kind of axis among the curves. */
export function curvePlots<Result extends Curve>(
  curves: Shown<Result>[],
  limitsOf: (group: Shown<Result>[]) => Series[] = () => [],
): Plot[] {
  const plain = (curve: Shown<Result>): Curve => curve.result as Curve;
  return [...groupBy(curves, (curve) => axisTitle(plain(curve).channel)).values()].flatMap((group, index) =>
    (['fer', 'ber'] as const).map((rate) => {
      const series = group.map((curve) => ({
        ...errorRateSeries(curve.name, plain(curve).points, rate),
        isEstimate: plain(curve).method !== undefined,
      }));
      const plot = errorRatePlot(plain(group[0]).channel, rate, [
        ...series,
        ...(rate === 'fer' ? limitsOf(group) : []),
      ]);
      return { ...plot, file: numberedFile(rate, index) };
    }),
  );
}

export function ferText({ fer, ferHigh }: ErrorRates): string {
  if (fer === undefined) return '';
  return fer === 0 && ferHigh ? `< ${scientific(ferHigh)}` : scientific(fer);
}

export function curveSummary({ points, method }: Curve): string {
  const last = points[points.length - 1];
  const where = last.ebn0Db === undefined ? `p = ${last.probability}` : `${significant(last.ebn0Db, 5)} dB`;
  const rate =
    last.fer === undefined
      ? `BER ${scientific(last.ber ?? NaN)}`
      : `FER ${method ? 'about ' : ''}${ferText(last)}`;
  return `${plural(points.length, 'point')}, ${rate} at ${where}`;
}

export function curveCsv<Point extends object>(points: Point[]): string {
  const names = new Set(points.flatMap((point) => Object.keys(point) as (keyof Point)[]));
  const fields = [...names].filter((field) => points.some((point) => typeof point[field] === 'number'));
  return writeCsv([fields, ...points.map((point) => fields.map((field) => point[field]))]);
}
