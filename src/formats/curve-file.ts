/** An error-rate curve from elsewhere: a table with headings, what a simulator prints, or named lists of numbers. */
import { FileError } from '../support/errors.js';
import { Account, type Reading } from './account.js';
import { fileContents } from './containers/file-contents.js';
import { isLatex } from './containers/latex.js';
import { variablesIn } from './containers/text-contents.js';
import { type CurveChannel, statedChannel } from './curves/channel.js';
import { type Column, columnsOf, curveAxes, knownHeadings, type NamedColumns } from './curves/headings.js';
import { holdsCurve, tableInVariables } from './curves/list-table.js';
import { checkOneCurve, checkPlaces, type RowFilter, selectedRows } from './curves/one-curve.js';
import { type CurveRow, decimalMarkOf, isMissing, pointOf } from './curves/points.js';
import { type CurveTable, isNumber } from './curves/table.js';
import { tableInLatex, tableInLines } from './curves/text-table.js';
import { type DataLine, filledFields, type TextLine, textLines, withoutComments } from './text.js';

export type { CurveRow } from './curves/points.js';

export interface CurveOptions {
  columns?: NamedColumns;
  rowsWith?: RowFilter;
}

export interface CurveFile extends Reading {
  points: CurveRow[];
  /** If the file names it. */
  channel?: CurveChannel;
  warnings: string[];
}

/** Brackets in a simulator's log need not pair up, so a text is first tried as source code on an account of its own. */
function isSourceCode(lines: TextLine[], bare: TextLine[], named: NamedColumns): boolean {
  try {
    const variables = variablesIn(lines, bare, new Account());
    return variables !== undefined && holdsCurve(variables, named);
  } catch (error) {
    if (error instanceof FileError) return false;
    throw error;
  }
}

function tableInText(lines: TextLine[], named: NamedColumns, account: Account): CurveTable {
  const bare = withoutComments(lines);
  if (isLatex(bare)) return tableInLatex(lines, named, account);
  const variables = isSourceCode(lines, bare, named) && variablesIn(lines, bare, account);
  return variables ? tableInVariables(variables, named, account) : tableInLines(lines, named, account);
}

/** Cells beyond the last heading must be blank. Without headings, all rows must be alike. */
function requireWhole({ number, fields }: DataLine, heading: DataLine, columns: Column[]): void {
  const lastNamed =
    filledFields(heading).length > 0
      ? heading.fields.findLastIndex((name) => name !== '')
      : heading.fields.length - 1;
  const width = Math.max(lastNamed, ...columns.map(({ at }) => at)) + 1;
  if (fields.length < width || fields.slice(width).some((field) => field !== ''))
    throw new FileError(`found ${fields.length} entries under ${width} headings`, number);
}

/** A line with a number under any of our headings is a point, and must be a whole one. Other lines are remarks. */
function pointRows(
  { heading, rows }: CurveTable,
  columns: Column[],
  named: NamedColumns,
  account: Account,
): DataLine[] {
  const isRowSized = ({ fields }: DataLine): boolean => fields.length === heading.fields.length;
  const isPoint = (row: DataLine): boolean =>
    columns.slice(0, isRowSized(row) ? undefined : 1).some(({ at }) => isNumber(row.fields[at] ?? ''));
  const points = rows.filter(isPoint);
  for (const point of points) requireWhole(point, heading, columns);
  for (const remark of rows.filter((row) => !isPoint(row))) {
    const { number, fields } = remark;
    const isAmongPoints = number > points[0]?.number && number < points[points.length - 1].number;
    if (isAmongPoints && isRowSized(remark) && knownHeadings(fields, named) > 1)
      throw new FileError('a second table starts here; keep only one', number);
    if (isAmongPoints) account.warn(`line ${number} stands among the points, and is skipped`);
    account.skip(number, 'a remark');
  }
  return points;
}

/** While a point runs, Sionna and AFF3CT print it again and again, with its iteration or a star at the end. */
function withoutProgress(rows: DataLine[], axis: Column, account: Account): DataLine[] {
  const isSuperseded = ({ fields }: DataLine, index: number): boolean =>
    /^iter: *\d+\/\d+$|\*$/.test(fields[fields.length - 1]) &&
    rows[index + 1]?.fields[axis.at] === fields[axis.at];
  for (const { number } of rows.filter(isSuperseded)) account.skip(number, 'progress');
  return rows.filter((row, index) => !isSuperseded(row, index));
}

/** Undefined for a row without any rate. Frame errors without bit errors show that the BER was printed too coarsely. */
function usablePoint(point: CurveRow, line: number, hasFer: boolean, account: Account): CurveRow | undefined {
  const { ber, ...withoutBer } = point;
  if (point.fer === undefined && ber === undefined) {
    account.warn(`line ${line} has no ${hasFer ? 'FER' : 'BER'}, and is skipped`);
    account.skip(line, 'no rate');
    return undefined;
  }
  if (hasFer && point.fer === undefined) account.warn(`line ${line} has no FER, so only its BER is read`);
  if (point.fer === 0 && ber)
    account.warn(`line ${line} has bit errors but a FER of 0, which may be printed with too few digits`);
  if (ber !== 0 || !point.fer) return point;
  account.warn(`line ${line} has frame errors but a BER of 0, which is left out`);
  return withoutBer;
}

function pointsOf(
  table: CurveTable,
  { columns: named = {}, rowsWith = {} }: CurveOptions,
  account: Account,
): CurveRow[] {
  const { heading } = table;
  const columns = columnsOf(heading, named);
  const [axis] = columns;
  const rows = selectedRows(
    heading,
    withoutProgress(pointRows(table, columns, named, account), axis, account),
    rowsWith,
    account,
  );
  checkOneCurve(heading, rows, columns, account);
  const mark = decimalMarkOf(rows, columns);
  const placeless = rows.find(({ fields }) => isMissing(fields[axis.at]));
  if (placeless) throw new FileError(`this point has no ${axis.field}`, placeless.number);
  const all = rows.map((row) => pointOf(row, columns, mark));
  checkPlaces(
    all.map((point) => point[axis.field] as number),
    rows.map(({ number }) => number),
    account,
  );
  const hasFer = all.some(({ fer }) => fer !== undefined);
  const points = all.flatMap((point, index) => usablePoint(point, rows[index].number, hasFer, account) ?? []);
  if (points.length === 0) throw new FileError('there are no points under the headings', heading.number);
  for (const { field, at, exponent } of columns) {
    const unit = exponent === 0 ? '' : ` in units of ${Number(`1e${exponent}`)}`;
    if (curveAxes.every((other) => other !== field) || field === axis.field)
      account.note(
        `${field} from ${heading.fields[at] ? `"${heading.fields[at]}"` : `column ${at + 1}`}${unit}`,
      );
  }
  return points;
}

/** @param file A text, or the bytes of a file. */
export function readCurveFile(file: string | Uint8Array, options: CurveOptions = {}): CurveFile {
  const account = new Account();
  const contents = fileContents(file, account);
  const lines = typeof contents === 'string' ? textLines(contents) : [];
  const named = options.columns ?? {};
  const table =
    typeof contents === 'string'
      ? tableInText(lines, named, account)
      : tableInVariables(contents, named, account);

  const points = pointsOf(table, options, account);
  const channel = statedChannel(lines, table.heading, account);
  if (channel) account.note(`on the channel ${channel}`);
  return { points, channel, warnings: account.warnings, ...account.reading() };
}

/** The points alone. */
export function readCurve(text: string, columns: NamedColumns = {}): CurveRow[] {
  return readCurveFile(text, { columns }).points;
}
