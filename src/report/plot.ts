import type { TopLevelSpec } from 'vega-lite';
import { largest, range } from '../support/lists.js';
import { roundTo, significant } from '../support/numbers.js';
import type { Plot, PlotPoint } from './blocks.js';
import { withXmlCharacters } from './markup.js';

/** Okabe and Ito's colours, which stay apart for colour-blind readers, and three more. */
const COLOURS = [
  '#0072b2',
  '#d55e00',
  '#009e73',
  '#cc79a7',
  '#e69f00',
  '#56b4e9',
  '#000000',
  '#882255',
  '#999933',
  '#777777',
];
const SHAPES = ['circle', 'square', 'diamond', 'triangle-up', 'cross', 'triangle-right', 'triangle-left'];

type Row = PlotPoint & {
  series: string;
  order: number;
  isReference: boolean;
  isDense: boolean;
  isEstimate: boolean;
  hover: string;
};

function hoverText(
  series: string,
  { x, y, low, high, isUpperLimit }: PlotPoint,
  { xTitle, yTitle }: Plot,
): string {
  const text = (value: number): string =>
    value !== 0 && Math.abs(value) < 0.01
      ? value.toExponential(2)
      : String(Number.isInteger(value) ? value : significant(value, 5));
  const interval =
    low === undefined || high === undefined || low === high ? '' : ` (${text(low)} to ${text(high)})`;
  return `${series}; ${xTitle}: ${text(x)}; ${yTitle}: ${isUpperLimit ? 'below ' : ''}${text(y)}${interval}`;
}

/** Error rates are drawn as their logarithms on a linear axis, which puts the range and the ticks in our hands. */
function rowsOf(plot: Plot): Row[] {
  const { series, isLogarithmic } = plot;
  const scale = (value?: number): number | undefined =>
    value === undefined || !isLogarithmic ? value : roundTo(Math.log10(Math.max(value, 1e-300)), 4);
  return series.flatMap(({ name, points, isReference = false, isDense = false, isEstimate = false }) =>
    points
      .toSorted((left, right) => left.x - right.x)
      .map(({ x, y, low, high, isUpperLimit = false }, order) => ({
        series: name,
        order,
        isReference,
        isDense,
        isEstimate,
        isUpperLimit,
        hover: hoverText(name, { x, y, low, high, isUpperLimit }, plot),
        x,
        y: scale(y) as number,
        low: scale(low),
        high: scale(high),
      })),
  );
}

/** Ends each line where it leaves the plot. `inward` is 1 at the bottom edge, and -1 at the top. */
function cutAt(edge: number, inward: number, rows: Row[]): Row[] {
  const isInside = (y: number): boolean => inward * (y - edge) >= 0;
  const kept = (y?: number): number | undefined => (y === undefined || isInside(y) ? y : edge);
  return rows.flatMap((row, index) => {
    if (isInside(row.y)) return [{ ...row, low: kept(row.low), high: kept(row.high) }];
    const inside = [rows[index - 1], rows[index + 1]].find(
      (other) => other?.series === row.series && isInside(other.y),
    );
    if (!inside) return [];
    return [
      {
        ...row,
        y: edge,
        x: roundTo(inside.x + ((row.x - inside.x) * (edge - inside.y)) / (row.y - inside.y), 6),
      },
    ];
  });
}

function powerOfTen(exponent: number): string {
  const raised = [...String(exponent)].map((character) => '⁻⁰¹²³⁴⁵⁶⁷⁸⁹'['-0123456789'.indexOf(character)]);
  return exponent === 0 ? '1' : `10${raised.join('')}`;
}

function specOf(plot: Plot): TopLevelSpec {
  const all = rowsOf(plot);
  const measured = all.filter(({ isReference }) => !isReference);
  const highest = largest(
    measured.map(({ y }) => y),
    -300,
  );
  const top = Math.ceil(highest > 0 ? highest : Math.min(0, highest + 0.3));
  const needed = Math.floor(measured.reduce((least, { y }) => Math.min(least, y - 0.15), top - 1));
  const bottom = Math.max(needed, Math.round(Math.log10(plot.lowest ?? 0)));
  const rows = plot.isLogarithmic ? cutAt(top, -1, cutAt(bottom, 1, all)) : all;
  const decades = plot.isLogarithmic ? range(bottom, top + 1) : [];
  const names = plot.series.map(({ name }) => name);
  const logAxis = {
    scale: { domain: [bottom, top] },
    axis: {
      values: decades,
      labelExpr: `${JSON.stringify(decades.map(powerOfTen))}[datum.value - (${bottom})]`,
    },
  };
  const y = {
    field: 'y',
    type: 'quantitative',
    title: plot.yTitle,
    ...(plot.isLogarithmic ? logAxis : { scale: { zero: false, padding: 8 } }),
  } as const;
  const [width, height] = plot.isSmall ? [400, 220] : [500, 350];
  const columns = Math.max(1, Math.floor(width / (30 + 6.5 * largest(names.map(({ length }) => length)))));
  const legend = {
    title: null,
    orient: 'bottom',
    columns,
    labelLimit: width,
    symbolOpacity: 1,
    symbolLimit: 0,
  } as const;
  const shapes = plot.series.map(({ isReference, isDense }, index) =>
    isReference || isDense ? 'M-1.5,-0.12h3v0.24h-3z' : SHAPES[index % SHAPES.length],
  );
  const observed = [{ filter: '!datum.isReference && !datum.isUpperLimit' }];
  return {
    width,
    height,
    background: 'white',
    data: { values: rows },
    config: {
      font: 'Helvetica, Arial, sans-serif',
      axis: { aria: false, labelFontSize: 12, titleFontSize: 13, gridColor: '#e6e6e6' },
      legend: { aria: false, labelFontSize: 12 },
      line: { aria: false },
      rule: { aria: false },
    },
    encoding: {
      x: {
        field: 'x',
        type: 'quantitative',
        title: plot.xTitle,
        scale: { zero: false, padding: 10 },
        axis: plot.xTicks
          ? { values: plot.xTicks, format: plot.xTicks.every(Number.isInteger) ? 'd' : '.3~f' }
          : { tickCount: 8 },
      },
      color: { field: 'series', type: 'nominal', scale: { domain: names, range: COLOURS }, legend },
    },
    layer: [
      {
        transform: [{ filter: 'datum.isReference' }],
        mark: { type: 'line', strokeDash: [5, 4], strokeWidth: 1.3 },
        encoding: { y, order: { field: 'order' } },
      },
      {
        transform: [...observed, { filter: '!datum.isEstimate' }],
        mark: { type: 'line', strokeWidth: 1.6 },
        encoding: { y },
      },
      {
        transform: [{ filter: 'datum.isEstimate' }],
        mark: { type: 'line', strokeDash: [2, 3], strokeWidth: 1.6 },
        encoding: { y },
      },
      {
        transform: [...observed, { filter: 'isValid(datum.low)' }],
        mark: 'rule',
        encoding: { y: { ...y, field: 'low' }, y2: { field: 'high' } },
      },
      {
        transform: [...observed, { filter: '!datum.isDense' }],
        mark: { type: 'point', filled: true, size: 42, opacity: 1 },
        encoding: {
          y,
          description: { field: 'hover' },
          shape: { field: 'series', type: 'nominal', scale: { domain: names, range: shapes }, legend },
        },
      },
      {
        transform: [{ filter: 'datum.isUpperLimit' }],
        mark: { type: 'point', shape: 'triangle-down', size: 80, opacity: 1, strokeWidth: 1.4 },
        encoding: { y, description: { field: 'hover' } },
      },
    ],
  };
}

export async function plotSvg(plot: Plot): Promise<string> {
  const [vega, vegaLite] = await Promise.all([import('vega'), import('vega-lite')]);
  const logger = vega.logger(vega.Error);
  const view = new vega.View(vega.parse(vegaLite.compile(specOf(plot), { logger }).spec), {
    renderer: 'none',
    logger,
  });
  const svg = withXmlCharacters(await view.toSVG());
  view.finalize();
  // A title is what a browser shows on hover, with no script.
  const titled = svg.replace(/<path aria-label="([^"]*)"([^>]*)\/>/g, '<path$2><title>$1</title></path>');
  // Coordinates are rounded so that the last digits of a library function cannot change the file.
  const rounded = titled.replace(/<[^>]+>/g, (tag) =>
    tag.replace(/\d+\.\d{3,}(e-\d+)?/g, (number) => String(roundTo(Number(number), 2))),
  );
  return `${rounded}\n`;
}
