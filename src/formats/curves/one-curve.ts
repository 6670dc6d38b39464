/** Keeps the points of several curves in one table from being taken for one. */
import { FileError } from '../../support/errors.js';
import type { Account } from '../account.js';
import { type DataLine, numberOf, quoted, withDecimalPoint } from '../text.js';
import type { Column } from './headings.js';
import { isNumber } from './table.js';

/** For each heading, the value that the rows of the wanted curve have. */
export type RowFilter = Record<string, string | number>;

export function selectedRows(
  heading: DataLine,
  rows: DataLine[],
  rowsWith: RowFilter,
  account: Account,
): DataLine[] {
  let kept = rows;
  for (const [name, wanted] of Object.entries(rowsWith)) {
    const at = heading.fields.indexOf(name);
    if (at < 0)
      throw new FileError(
        `\`rowsWith\` names ${quoted(name)}, but the headings are ${heading.fields.join(', ')}`,
        heading.number,
      );
    const isWanted = ({ fields }: DataLine): boolean =>
      fields[at] === String(wanted) || numberOf(withDecimalPoint(fields[at])) === wanted;
    if (!kept.some(isWanted))
      throw new FileError(
        `no row has ${quoted(String(wanted))} under ${quoted(name)}; found: ${valuesUnder(at, kept).join(', ')}`,
        heading.number,
      );
    for (const row of kept) if (!isWanted(row)) account.skip(row.number, 'another curve');
    kept = kept.filter(isWanted);
  }
  return kept;
}

function valuesUnder(at: number, rows: DataLine[]): string[] {
  return [...new Set(rows.map(({ fields }) => fields[at]).filter((cell) => cell !== ''))];
}

/** Headings of what stays the same along a curve. */
const CURVE_NAME =
  /^(curve|series|label|legend|name|code|matrix|decoder|decoding|algorithm|algo|rule|schedule|modulation|channel)([ _]?(name|type|id))?$/i;
const SETTING =
  /^(n|k|z|r|rate|code.?rate|length|(block|code).?(length|size)|max.?iter\w*|iter(ation)?s?|quant\w*|offset|factor|alpha|beta)$/i;
/** Headings of words that change from point to point. */
const LOG = /status|time|elapsed|date|et\/rt|duration|note|comment|remark|stop|reason|host/i;

function comesInRuns(at: number, rows: DataLine[]): boolean {
  return valuesUnder(at, rows).length < rows.length;
}

export function checkOneCurve(
  heading: DataLine,
  rows: DataLine[],
  columns: Column[],
  account: Account,
): void {
  heading.fields.forEach((name, at) => {
    const values = valuesUnder(at, rows);
    if (values.length < 2 || columns.some((column) => column.at === at) || LOG.test(name) || name === '')
      return;
    const finding = `the column ${quoted(name)} has several values (${values.slice(0, 5).join(', ')})`;
    const remedy = `choose one with \`rowsWith: { ${name}: ${values[0]} }\``;
    if (CURVE_NAME.test(name))
      throw new FileError(`${finding}, so the file holds several curves; ${remedy}`, heading.number);
    const isWords = values.some(
      (value) => /^\p{L}/u.test(value) && !isNumber(value) && !/^(nan|inf)$/i.test(value),
    );
    if (isWords || (SETTING.test(name) && comesInRuns(at, rows)))
      account.warn(`${finding}, but all rows are read as one curve; ${remedy}`);
  });
}

/** @param places Where each row lies on the axis. */
export function checkPlaces(places: number[], lines: number[], account: Account): void {
  const seen = new Set<number>();
  places.forEach((place, index) => {
    if (seen.has(place))
      throw new FileError(
        `the point ${place} comes twice, so the file may hold several curves; keep one, or choose one with \`rowsWith\``,
        lines[index],
      );
    seen.add(place);
  });
  const isRising = places[1] > places[0];
  const turn = places.findIndex((place, index) => index > 0 && place > places[index - 1] !== isRising);
  if (turn > 0)
    account.warn(
      `the points turn back in line ${lines[turn]}, where a second curve may start; all are read as one`,
    );
}
