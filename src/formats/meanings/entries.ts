/** A rectangle of entries: shifts, or the zeros and ones of the matrix itself. */
import { type Circulant, type Code, createCode } from '../../coding/structure/code.js';
import { FileError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { blockOf, codeOfOnes, LARGEST_SHIFT, type ReadSettings, seemsTransposed } from '../reading.js';
import {
  type DataLine,
  hasDecimalComma,
  isEmptyMark,
  numberOf,
  parseInteger,
  quoted,
  withDecimalPoint,
} from '../text.js';
import { seemsGenerator } from './generator.js';

const bitWords = new Map([
  ['0', 0],
  ['1', 1],
  ['', 0],
  ['false', 0],
  ['true', 1],
]);

function isBit(field: string): boolean {
  return (
    bitWords.has(field) ||
    bitWords.has(field.toLowerCase()) ||
    [0, 1].includes(numberOf(withDecimalPoint(field)))
  );
}

export function holdsOnlyBits(rows: DataLine[]): boolean {
  return rows.every(({ fields }) => fields.every(isBit));
}

/** The columns of each row's ones. */
export function onesOf(rows: DataLine[]): number[][] {
  const bitOf = (field: string, line: number): number =>
    bitWords.get(field) ??
    bitWords.get(field.toLowerCase()) ??
    parseInteger(withDecimalPoint(field), line, 'an entry', 0, 1);
  return rows.map(({ number, fields }) =>
    [...fields.keys()].filter((column) => bitOf(fields[column], number) === 1),
  );
}

function bitsOf(rows: DataLine[], settings: ReadSettings): Code {
  const [ones, columns] = [onesOf(rows), rows[0].fields.length];
  settings.account.means('zeros and ones');
  if (settings.entries === undefined && seemsGenerator(columns, ones))
    settings.account.warn(
      'the matrix has the form of a systematic generator matrix, but is read as a parity-check matrix; set `format: generator` or `entries: bits`',
    );
  return codeOfOnes(columns, ones, rows[0].number, settings);
}

/** 3,0 is the number 3 only among numbers that all have decimals. Otherwise it may be two shifts, and stays to be refused. */
export function withPlainShifts(rows: DataLine[]): DataLine[] {
  const fields = rows.flatMap((row) => row.fields);
  if (!fields.some(hasDecimalComma) || fields.some((field) => /^-?\d+$/.test(field))) return rows;
  return rows.map((row) => ({ ...row, fields: row.fields.map(withDecimalPoint) }));
}

/** The circulants of one cell. */
export function blockOfShifts(field: string, column: number, line: number, size: number): Circulant[] {
  if (isEmptyMark(field)) return [];
  const tooLarge = field.split('&').find((shift) => numberOf(shift) >= size);
  if (tooLarge === undefined) return blockOf(field, column, line, size, size - 1);
  throw new FileError(
    `found the shift ${tooLarge}, but the size is ${size}; read the table at the size that it was made for, and resize it`,
    line,
  );
}

function shiftsOf(rows: DataLine[], size: number, { transposed, account }: ReadSettings): Code {
  const columns = rows[0].fields.length;
  if (rows.length > columns && transposed === undefined)
    throw seemsTransposed(columns, rows.length, rows[0].number);
  account.means('shifts');
  const blocks = rows.map(({ number, fields }, row) =>
    fields.map((field, column) => blockOfShifts(field, transposed ? row : column, number, size)),
  );
  if (!transposed)
    return createCode(
      size,
      columns,
      blocks.map((row) => row.flat()),
    );
  return createCode(
    size,
    rows.length,
    range(0, columns).map((column) => blocks.flatMap((row) => row[column])),
  );
}

function sizeMissing(rows: DataLine[]): FileError {
  // An entry that is no shift either is the better thing to report.
  for (const { number, fields } of rows)
    for (const field of fields) if (!isEmptyMark(field)) blockOf(field, 0, number, Infinity, LARGEST_SHIFT);
  const other = rows.find(({ fields }) => !fields.every(isBit));
  const found = other ? `found ${quoted(other.fields.find((field) => !isBit(field)) ?? '')}, so ` : '';
  return new FileError(
    `${found}the entries are shifts, but the file does not give the circulant size; set \`size\``,
    (other ?? rows[0]).number,
  );
}

export function shiftsOrBits(line: number): FileError {
  return new FileError(
    'zeros and ones can be shifts, or the matrix itself; set `entries: shifts` or `entries: bits`',
    line,
  );
}

export function codeOfEntries(rows: DataLine[], settings: ReadSettings): Code {
  const { size, entries } = settings;
  if (entries === 'bits') return bitsOf(rows, settings);
  if (entries === undefined && holdsOnlyBits(rows)) {
    if (size === undefined) return bitsOf(rows, settings);
    throw shiftsOrBits(rows[0].number);
  }
  const shifts = withPlainShifts(rows);
  if (size === undefined) throw sizeMissing(shifts);
  return shiftsOf(shifts, size, settings);
}
