/** The numbers of one point, checked against each other. */
import { FileError } from '../../support/errors.js';
import {
  type DataLine,
  hasDecimalComma,
  isEmptyMark,
  numberOf,
  parseInteger,
  quoted,
  withDecimalPoint,
} from '../text.js';
import type { Column, Field } from './headings.js';

/** It has an axis, and `fer` or `ber`. */
export type CurveRow = Partial<Record<Field, number>>;

export type DecimalMark = '.' | ',';

export function isMissing(cell: string): boolean {
  return (isEmptyMark(cell) && !/inf|∞/i.test(cell)) || /^(#?n\/a|#div\/0!)$/i.test(cell);
}

function isCount(field: Field): boolean {
  return field === 'frames' || field === 'frameErrors';
}

/** Counts cannot tell, since 2,500 and 2.500 may each be a thousand and more. */
export function decimalMarkOf(rows: DataLine[], columns: Column[]): DecimalMark {
  const measured = columns.filter(({ field }) => !isCount(field));
  return rows.some(({ fields }) => measured.some(({ at }) => hasDecimalComma(fields[at].replace(/ ?%$/, ''))))
    ? ','
    : '.';
}

function countOf(field: Field, cell: string, line: number, mark: DecimalMark): number {
  const [, separator] = /^[1-9]\d{0,2}([,.' _’])\d{3}(?:\1\d{3})*$/.exec(cell) ?? [];
  const digits = separator && separator !== mark ? cell.replaceAll(separator, '') : withDecimalPoint(cell);
  const [what, least] = field === 'frames' ? ['the number of frames', 1] : ['the number of errors', 0];
  try {
    return parseInteger(digits, line, what, least, 1e18);
  } catch {
    throw new FileError(`found ${quoted(cell)}; ${what} must be an integer from ${least}`, line);
  }
}

interface Printed {
  value: number;
  /** Half a unit of its last digit, where that is a fixed number of decimals. */
  rounding: number;
}

/** The exponent is changed in the text, so that 0.9% gives exactly the number that 0.009 does. */
function printedOf({ field, exponent }: Column, cell: string, line: number): Printed {
  const text = withDecimalPoint(exponent === -2 ? cell.replace(/ ?%$/, '') : cell);
  const [digits, power = '0'] = text.split(/e/i);
  const value = Number.isNaN(numberOf(text)) ? NaN : Number(`${digits}e${Number(power) + exponent}`);
  const decimals = /^\d*\.(\d{2,})$/.exec(text)?.[1].length;
  const isDecibels = field.endsWith('Db');
  if (isDecibels ? Math.abs(value) <= 100 : value >= 0 && value <= 1)
    return { value, rounding: decimals === undefined ? 0 : Number(`5e${exponent - decimals - 1}`) };
  const allowed = isDecibels ? '-100 to 100' : `0 to ${Number(`1e${-exponent}`)}`;
  const hint =
    !isDecibels && exponent === 0 && (value > 1 || cell.endsWith('%')) ? ', unless its heading says (%)' : '';
  throw new FileError(`found ${quoted(cell)}; ${field} must be a number from ${allowed}${hint}`, line);
}

/** A printed rate may be rounded to one digit, or to its decimals. */
function agrees(printed: Printed, exact: number): boolean {
  return Math.abs(printed.value - exact) <= Math.max(exact / 3, printed.rounding * 1.001);
}

/** Counts are exact, so they give the FER. */
function withCountedFer(row: CurveRow, printed: Printed | undefined, line: number): CurveRow {
  const { frames, frameErrors } = row;
  if (frames === undefined || frameErrors === undefined) return row;
  const fer = frameErrors / frames;
  // For a point without errors, AFF3CT prints the rates that one error would give.
  if (frameErrors === 0 && printed && agrees(printed, 1 / frames))
    return { ...row, fer, ...(row.ber === undefined ? {} : { ber: 0 }) };
  if (fer <= 1 && (!printed || agrees(printed, fer))) return { ...row, fer };
  throw new FileError(
    `${frameErrors} errors in ${frames} frames do not give a FER of ${row.fer ?? 'at most 1'}`,
    line,
  );
}

/** A missing cell leaves its field out. */
export function pointOf({ number, fields }: DataLine, columns: Column[], mark: DecimalMark): CurveRow {
  const row: CurveRow = {};
  let printedFer: Printed | undefined;
  for (const column of columns.filter(({ at }) => !isMissing(fields[at]))) {
    const { field, at } = column;
    const printed = isCount(field) ? undefined : printedOf(column, fields[at], number);
    row[field] = printed?.value ?? countOf(field, fields[at], number, mark);
    if (field === 'fer') printedFer = printed;
  }
  return withCountedFer(row, printedFer, number);
}
