/**
 * Tells the labels of a table's rows and columns from its entries. Words are labels. Numbers that count up may be
 * labels or the shifts of an array code, so they are taken for labels only where the corner of the table shows it.
 */
import { FileError } from '../../support/errors.js';
import type { Account } from '../account.js';
import type { ReadOptions, ReadSettings } from '../reading.js';
import { type DataLine, filledFields, isEntry, numberOf } from '../text.js';

type Labels = NonNullable<ReadOptions['labels']>;

export interface Table {
  /** All of one length. */
  rows: DataLine[];
  /** A line of words above the rows, if it has a name for each column, with a blank if it has none for the first. */
  heading?: string[];
  /** Whether the container itself marks the first row as a heading, though it holds numbers. */
  startsWithHeading?: boolean;
}

export function countsUp(fields: string[]): boolean {
  return [0, 1].some((first) => fields.every((field, index) => numberOf(field) === first + index));
}

function isWord(field: string): boolean {
  return /\p{L}|^#$|^\d+:$/u.test(field) && !isEntry(field);
}

/** Whether the cells of a column hold words, and no entry. A letter with a number, such as I3, may stand for a block. */
export function areRemarks(cells: (string | undefined)[]): boolean {
  const filled = cells.filter((cell): cell is string => Boolean(cell));
  return filled.length > 0 && filled.every((cell) => /\p{L}{2}/u.test(cell) && !isEntry(cell));
}

/** Such as c0, c1, c2. */
export function isSeries(names: string[]): boolean {
  const stems = new Set(names.map((name) => name.replace(/\d+/, '0')));
  return stems.size === 1 && countsUp(names.map((name) => /\d+/.exec(name)?.[0] ?? ''));
}

const INDEX_NAME = /^(row|layer|check|index|idx|id|no\.?|i|unnamed.*)$/i;

function doubt(side: 'top' | 'left', finding: string, line: number): FileError {
  return new FileError(
    `the first ${side === 'top' ? 'row' : 'column'} ${finding}; set \`labels: ${side}\` if it only numbers the others, or else \`labels: none\``,
    line,
  );
}

function hasTopLabels({ rows, heading, startsWithHeading }: Table, hasLeftWords: boolean): boolean {
  const {
    number,
    fields: [corner, ...rest],
  } = rows[0];
  const left = rows.slice(1).map(({ fields }) => fields[0]);
  const hasLeftLabels = left.length > 0 && (countsUp(left) || left.every(isWord));
  if (
    !heading &&
    countsUp(rest) &&
    hasLeftLabels &&
    (corner === '' || (isWord(corner) && !(hasLeftWords && /\d/.test(corner))))
  )
    return true;
  if (startsWithHeading && (countsUp([corner, ...rest]) || (corner === '' && countsUp(rest)))) return true;
  if (startsWithHeading) throw doubt('top', 'stands where Markdown has the heading', number);
  const numbers = corner === '' && rest.length > 2 ? rest : [corner, ...rest];
  if (numbers.length > 2 && countsUp(numbers)) throw doubt('top', 'counts up', number);
  return false;
}

function hasLeftNumbers({ rows, heading }: Table, { account }: ReadSettings): boolean {
  const left = rows.map(({ fields }) => fields[0]);
  const line = rows[0].number;
  if (heading?.[0] === '') {
    if (countsUp(left)) return true;
    throw doubt('left', 'has no heading', line);
  }
  const isNamedApart = heading !== undefined && !isSeries(heading);
  if (
    countsUp(left) &&
    (left.length > 3 || (isNamedApart && (left.length > 1 || INDEX_NAME.test(heading[0]))))
  )
    throw doubt('left', 'counts up', line);
  if (isNamedApart && heading.length > 2 && isSeries(heading.slice(1)))
    throw doubt('left', `is headed "${heading[0]}", unlike the others`, line);
  if (left.length === 3 && countsUp(left) && !heading)
    account.warn(
      'the first column counts up, and is read as entries; set `labels: left` if it only numbers the rows, or else `labels: none`',
    );
  return false;
}

function labelsOf(table: Table, settings: ReadSettings): Labels {
  const hasLeftWords = table.rows.every(({ fields }) => isWord(fields[0]));
  if (!hasTopLabels(table, hasLeftWords))
    return hasLeftWords || hasLeftNumbers(table, settings) ? 'left' : 'none';
  const [corner] = table.rows[0].fields;
  return corner === '' || isWord(corner) ? 'both' : 'top';
}

function warnOfHeadings(names: string[], account: Account): void {
  if (names.length < 3 || isSeries(names)) return;
  const sorted = names.toSorted((left, right) => left.localeCompare(right, 'en', { numeric: true }));
  if (isSeries(sorted)) account.warn('the headings are out of order, but the columns are read as they stand');
  else if (names.length > 3 && isSeries(names.slice(0, -1)))
    account.warn(`the last column is headed "${names.at(-1)}", unlike the others, but is read as entries`);
}

export function withoutLabels(table: Table, settings: ReadSettings): DataLine[] {
  const { rows, heading } = table;
  const { labels = labelsOf(table, settings), account } = settings;
  const [top, left] = ['top', 'left'].map((side) => Number(labels === side || labels === 'both'));
  if (rows.length <= top || rows[0].fields.length <= left)
    throw new FileError('the table holds nothing but its labels', rows[0].number);
  if (top) account.skip(rows[0].number, 'column labels');
  if (left) account.note('with row labels in the first column');
  const hasRemarks = heading !== undefined && areRemarks(rows.map(({ fields }) => fields.at(-1)));
  if (hasRemarks) account.note(`without the remarks under "${heading.at(-1)}"`);
  const end = hasRemarks ? -1 : undefined;
  warnOfHeadings(heading?.slice(left, end) ?? [], account);
  return rows.slice(top).map(({ number, fields }) => ({ number, fields: fields.slice(left, end) }));
}

/** A row with a label and few entries has as many words as a title, but its label is like that of the row below. */
export function isLabelledRow(row: DataLine, below: DataLine): boolean {
  const [[label, ...entries], [next]] = [row, below].map(filledFields);
  return (
    isWord(next) &&
    /\d/.test(label) &&
    label.replace(/\d+/, '') === next.replace(/\d+/, '') &&
    entries.every(isEntry)
  );
}
