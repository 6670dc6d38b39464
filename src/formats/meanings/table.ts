/** Finds the table among the rows of a grid, and tells what it means: shifts, bits, a list of blocks or row lists. */
import type { Code } from '../../coding/structure/code.js';
import { FileError } from '../../support/errors.js';
import { largest, range } from '../../support/lists.js';
import type { Account } from '../account.js';
import type { Grid } from '../containers/contents.js';
import { type ReadSettings, refuseOptions } from '../reading.js';
import { type DataLine, filledFields, firstAfterGap, isEntry, isTitle, numberOf } from '../text.js';
import { isBlockListHeading, readBlockList, readOnes } from './block-list.js';
import { codeOfEntries, holdsOnlyBits, onesOf } from './entries.js';
import { codeOfGenerator } from './generator.js';
import { countsUp, isLabelledRow, isSeries, type Table, withoutLabels } from './labels.js';
import { firstRowNumber, readRowLists, resemblesRowLists } from './row-lists.js';
import { afterSizes, sizeInProse, type SizesFirst, withStatedSize } from './stated-sizes.js';

interface Sections {
  titles: DataLine[];
  body: DataLine[];
  remarks: DataLine[];
}

/** A row that marks its empty blocks in a way that we do not know has many words, but all are the same. */
function hasUnknownMark({ fields }: DataLine, other: DataLine): boolean {
  const words = fields.filter((field) => !isEntry(field));
  const hasNumber = fields.some((field) => !Number.isNaN(numberOf(field)));
  return fields.length === other.fields.length && hasNumber && words.length > 1 && new Set(words).size === 1;
}

/** Words after the last row are a remark, unless they could be a row of the table with slips in it. */
function isRemark(row: DataLine, first: DataLine): boolean {
  const isRowSized = filledFields(row).length === first.fields.length;
  return isTitle(row.fields) && !isRowSized && !isLabelledRow(row, first) && !hasUnknownMark(row, first);
}

function sectionsOf(rows: DataLine[]): Sections {
  let start = rows.findIndex(({ fields }) => !isTitle(fields));
  if (start < 0) throw new FileError('the file holds no matrix', 1);
  while (start > 0 && [isLabelledRow, hasUnknownMark].some((isRow) => isRow(rows[start - 1], rows[start])))
    start--;
  const end =
    Math.max(
      start,
      rows.findLastIndex((row) => !isRemark(row, rows[start])),
    ) + 1;
  return { titles: rows.slice(0, start), body: rows.slice(start, end), remarks: rows.slice(end) };
}

function raggedError(rows: DataLine[]): FileError {
  const [first] = rows;
  const odd = rows.find(({ fields }) => fields.length !== first.fields.length) as DataLine;
  const isNewTable = firstAfterGap(rows) === odd.number || isTitle(odd.fields);
  return new FileError(
    `found ${odd.fields.length} entries, but line ${first.number} has ${first.fields.length}${isNewTable ? '; if a second table starts here, keep only one' : ''}`,
    odd.number,
  );
}

/** The columns that hold anything. Those that are blank throughout are a spreadsheet's margins. */
function usedColumns(rows: DataLine[]): number[] {
  const width = largest(rows.map(({ fields }) => fields.length));
  const used = range(0, width).filter((column) => rows.some(({ fields }) => fields[column]));
  if (rows.some(({ fields }) => fields.length <= used[used.length - 1])) throw raggedError(rows);
  return used;
}

function inColumns({ number, fields }: DataLine, columns: number[]): DataLine {
  return { number, fields: columns.map((column) => fields[column] ?? '') };
}

/** Without margins, and with all rows of one length. */
export function rectangle(rows: DataLine[]): DataLine[] {
  const used = usedColumns(rows);
  return rows.map((row) => inColumns(row, used));
}

/** R and pandas print no heading over the labels of the rows, so that the headings are one short. */
function isOneShort(line: DataLine, below: DataLine[]): boolean {
  return below.every(({ fields }) => fields.length === line.fields.length + 1);
}

/** A title may have that many words by chance, but hardly names such as c0, c1 or single letters. */
function isShortHeading(line: DataLine, below: DataLine[]): boolean {
  return (
    isOneShort(line, below) && (isSeries(line.fields) || line.fields.every((name) => /^\p{L}$/u.test(name)))
  );
}

/** The names over the columns, if the last title has one for each, or for each but the first. */
function headingOf(title: DataLine | undefined, body: DataLine[]): DataLine | undefined {
  if (!title || title.fields.includes('=')) return undefined;
  if (isShortHeading(title, body)) return { ...title, fields: ['', ...title.fields] };
  const isNumbered =
    body.length > 1 && title.fields.length > 3 && countsUp(body.map(({ fields }) => fields[0]));
  // With a word in the corner, the first column is asked about.
  if (isOneShort(title, body) && isNumbered && !title.fields.some(isEntry))
    return { ...title, fields: ['row', ...title.fields] };
  const used = usedColumns(body);
  return used.length > 1 &&
    used.slice(1).every((column) => title.fields[column]) &&
    title.fields.length <= body[0].fields.length
    ? title
    : undefined;
}

function tableOf(title: DataLine | undefined, written: DataLine[], grid: Grid, account: Account): Table {
  const [first, ...rest] = written;
  const body =
    rest.length > 0 && isShortHeading(first, rest)
      ? [{ ...first, fields: ['', ...first.fields] }, ...rest]
      : written;
  const filled = usedColumns(body);
  const heading = headingOf(title, body);
  // A blank column under a heading is an empty column of the matrix.
  const used = range(filled[0], body[0].fields.length).filter(
    (column) => filled.includes(column) || heading?.fields[column],
  );
  const dropped = used.findIndex((column, index) => index > 0 && column > used[index - 1] + 1);
  if (dropped > 0)
    account.warn(`column ${used[dropped - 1] + 2} of the file is blank throughout, and is left out`);
  if (heading) account.skip(heading.number, 'headings');
  if (heading?.fields.some((field) => !Number.isNaN(numberOf(field))))
    account.warn(`line ${heading.number} is taken for a heading`);
  return {
    rows: body.map((row) => inColumns(row, used)),
    heading: heading && inColumns(heading, used).fields,
    startsWithHeading: first.number === grid.headingLine,
  };
}

function warnOfGaps(rows: DataLine[], { isOpenEnded }: Grid, account: Account): void {
  const line = isOpenEnded ? firstAfterGap(rows) : undefined;
  if (line !== undefined)
    account.warn(
      `a second table may start in line ${line}, after a blank line, a comment or a rule; all rows are read as one matrix`,
    );
}

/** The code of rows without titles and labels. */
export function codeOfRows(rows: DataLine[], settings: ReadSettings): Code {
  const { entries, format, account } = settings;
  refuseOptions(settings, ['shiftColumn'], 'a table without those headings');
  if (entries === 'row-lists') return readRowLists(rows, settings);
  if (entries === 'ones') return readOnes(rows, settings);
  refuseOptions(settings, ['firstIndex'], 'a table of shifts or bits');
  if (rows.some(({ fields }) => fields.length !== rows[0].fields.length)) throw raggedError(rows);
  if (format === 'generator')
    return codeOfGenerator(
      rows[0].fields.length,
      onesOf(rows),
      rows.map(({ number }) => number),
      settings,
    );
  const blank = rows.find(({ fields }) => fields.includes(''));
  if (blank) account.warn(`blank cells, as in line ${blank.number}, are read as empty`);
  if (entries === undefined && rows.length > 5 && resemblesRowLists(rows, true))
    account.warn(
      'the entries rise along every row, but are read as shifts; set `entries: row-lists` if they are columns, or else `entries: shifts`',
    );
  return codeOfEntries(rows, settings);
}

/** Neal's print-pchk names its format in a title. Without that, its numbered rows and rising entries tell. */
function printedLists(titles: string[], rows: DataLine[], settings: ReadSettings): ReadSettings | undefined {
  if (settings.entries !== undefined || firstRowNumber(rows) === undefined) return undefined;
  const title = titles.find((text) => /parity check matrix in .*\(sparse format\)/i.test(text));
  if (title)
    return {
      ...settings,
      firstIndex: settings.firstIndex ?? 0,
      transposed: settings.transposed ?? title.startsWith('Transpose'),
    };
  return settings.size === undefined && resemblesRowLists(rows, true) ? settings : undefined;
}

/** Undefined unless the file, or an option, says that the rows are lists of indices. */
function codeOfLists(
  { rows, columnsOfLists }: SizesFirst,
  prose: string[],
  settings: ReadSettings,
): Code | undefined {
  const { entries, labels, firstIndex } = settings;
  // The PEG program counts from 1.
  if (columnsOfLists !== undefined)
    return readRowLists(rows, {
      ...settings,
      columns: columnsOfLists,
      firstIndex: firstIndex ?? (entries ? undefined : 1),
    });
  const printed = printedLists(prose, rows, settings);
  if (printed) return readRowLists(rows, printed);
  if (entries !== 'row-lists' && entries !== 'ones') return undefined;
  return codeOfRows(labels ? withoutLabels({ rows }, settings) : rows, settings);
}

export function readGrid(grid: Grid, settings: ReadSettings): Code {
  const { account } = settings;
  const { titles, body, remarks } = sectionsOf(grid.rows);
  const listHeading = titles.findLastIndex(isBlockListHeading);
  for (const { number } of listHeading < 0 ? titles : titles.slice(0, listHeading))
    account.skip(number, 'a title');
  for (const { number } of remarks) account.skip(number, 'a remark');
  if (listHeading >= 0) {
    refuseOptions(settings, ['labels'], 'a list of blocks or ones');
    return readBlockList([...titles.slice(listHeading), ...body], settings);
  }
  const prose = [...titles, ...remarks].map(({ fields }) => fields.join(' '));
  prose.push(...grid.prose.map(({ text }) => text));
  const sized = afterSizes(body, settings);
  const listed = codeOfLists(sized, prose, settings);
  const rows = listed
    ? sized.rows
    : withoutLabels(tableOf(titles.at(-1), sized.rows, grid, account), settings);
  warnOfGaps(rows, grid, account);
  if (listed) return listed;
  // Above zeros and ones, a size in a title only describes the matrix.
  const needsSize = settings.entries === 'shifts' || !holdsOnlyBits(rows);
  return codeOfRows(
    rows,
    withStatedSize(settings, needsSize ? (sized.size ?? sizeInProse(prose)) : undefined),
  );
}
