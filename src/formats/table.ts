/** A matrix of shifts, or of zeros and ones, with one row a line. */
import { type Code, createCode } from '../coding/structure/code.js';
import { FileError } from '../support/errors.js';
import { largest, range } from '../support/lists.js';
import { isBlockList, readBlockList } from './block-list.js';
import { cellRows } from './cells.js';
import { type Pasted, pastedMatrix } from './pasted.js';
import { blockOf, codeOfOnes, LARGEST_SHIFT, type ReadOptions, seemsTransposed } from './reading.js';
import {
  afterTitles,
  type DataLine,
  numberOf,
  parseInteger,
  quoted,
  type TextLine,
  textLines,
} from './text.js';

const EMPTY_BLOCK = /^(-*|\.|·|nan|-?inf|∞|\\cdot|\\infty)$/i;

/** MATLAB prints a wide matrix in parts, each under a line such as "Columns 1 through 13". */
function joinedParts(rows: DataLine[]): DataLine[] {
  const starts = [...rows.keys()].filter((index) =>
    /^Columns? \d+( through \d+)?$/.test(rows[index].fields.slice(0, 5).join(' ')),
  );
  if (starts.length === 0) return rows;
  const parts = starts.map((start, index) => rows.slice(start + 1, starts[index + 1]));
  const uneven = parts.findIndex(({ length }) => length !== parts[0].length);
  if (uneven >= 0)
    throw new FileError(
      `found ${parts[uneven].length} rows here, and ${parts[0].length} in the first part`,
      rows[starts[uneven]].number,
    );
  return parts[0].map(({ number }, row) => ({ number, fields: parts.flatMap((part) => part[row].fields) }));
}

function plainRows(lines: TextLine[]): DataLine[] {
  const rows = joinedParts(
    cellRows(lines.map((line) => ({ ...line, text: line.text.replace(/[[\]]/g, '') }))),
  );
  return rows.map(({ number, fields }) => ({
    number,
    fields: fields.length === 1 && /^[01]+$/.test(fields[0]) ? [...fields[0]] : fields,
  }));
}

/** Columns that are blank throughout are a spreadsheet's margins. */
function rectangle(rows: DataLine[]): DataLine[] {
  const width = largest(rows.map(({ fields }) => fields.length));
  const used = range(0, width).filter((column) => rows.some(({ fields }) => fields[column]));
  if (rows.some(({ fields }) => fields.length <= used[used.length - 1])) {
    const odd = rows.find(({ fields }) => fields.length !== rows[0].fields.length) as DataLine;
    throw new FileError(
      `found ${odd.fields.length} entries, but line ${rows[0].number} has ${rows[0].fields.length}`,
      odd.number,
    );
  }
  return rows.map(({ number, fields }) => ({ number, fields: used.map((column) => fields[column]) }));
}

function countsUp(fields: string[]): boolean {
  return [0, 1].some((first) => fields.every((field, index) => numberOf(field) === first + index));
}

/** A row that counts up may be a heading, as pandas writes one, or the shifts of an array code. */
function labelsOf(rows: DataLine[]): NonNullable<ReadOptions['labels']> {
  const [top, left] = [rows[0].fields, rows.map(({ fields }) => fields[0])];
  if (top[0] === '' && countsUp(top.slice(1)) && countsUp(left.slice(1))) return 'both';
  if (left.every((field) => /^\p{L}+ ?\d+:?$/u.test(field))) return 'left';
  const doubt = top.length > 2 && countsUp(top) ? 'top' : left.length > 3 && countsUp(left) && 'left';
  if (!doubt) return 'none';
  throw new FileError(
    `the first ${doubt === 'top' ? 'row' : 'column'} counts up; set \`labels: ${doubt}\` if it only numbers the others, or else \`labels: none\``,
    rows[0].number,
  );
}

function withoutLabels(rows: DataLine[], labels: ReadOptions['labels'] = labelsOf(rows)): DataLine[] {
  const [top, left] = ['top', 'left'].map((side) => Number(labels === side || labels === 'both'));
  if (rows.length <= top || rows[0].fields.length <= left)
    throw new FileError('the table holds nothing but its labels', rows[0].number);
  return rows.slice(top).map(({ number, fields }) => ({ number, fields: fields.slice(left) }));
}

function bitsOf(rows: DataLine[], options: ReadOptions): Code {
  const ones = rows.map(({ number, fields }) =>
    [...fields.keys()].filter(
      (column) =>
        !['', '0'].includes(fields[column]) && parseInteger(fields[column], number, 'an entry', 0, 1),
    ),
  );
  return codeOfOnes(rows[0].fields.length, ones, rows[0].number, options);
}

function shiftsOf(rows: DataLine[], size: number, { transposed }: ReadOptions): Code {
  const columns = rows[0].fields.length;
  if (rows.length > columns && transposed === undefined)
    throw seemsTransposed(columns, rows.length, rows[0].number);
  const blocks = rows.map(({ number, fields }, row) =>
    fields.map((field, column) => {
      if (numberOf(field) >= size)
        throw new FileError(
          `found the shift ${field}, but the size is ${size}; read the table at the size that it was made for, and resize it`,
          number,
        );
      return EMPTY_BLOCK.test(field) ? [] : blockOf(field, transposed ? row : column, number, size, size - 1);
    }),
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

function codeOfTable(rows: DataLine[], options: ReadOptions): Code {
  const { size, entries } = options;
  const isBit = (field: string): boolean => field === '0' || field === '' || [0, 1].includes(numberOf(field));
  const other = rows.find(({ fields }) => !fields.every(isBit));
  if (entries === 'bits' || (!entries && !other && size === undefined)) return bitsOf(rows, options);
  if (!entries && !other)
    throw new FileError(
      'zeros and ones can be shifts, or the matrix itself; set `entries: shifts` or `entries: bits`',
      rows[0].number,
    );
  if (size !== undefined) return shiftsOf(rows, size, options);
  // An entry that is no shift either is the better thing to report.
  for (const { number, fields } of rows)
    for (const field of fields)
      if (!EMPTY_BLOCK.test(field)) blockOf(field, 0, number, Infinity, LARGEST_SHIFT);
  const found = other ? `found ${quoted(other.fields.find((field) => !isBit(field)) ?? '')}, so ` : '';
  throw new FileError(
    `${found}the entries are shifts, but the file does not give the circulant size; set \`size\``,
    (other ?? rows[0]).number,
  );
}

/** Says what was passed over or filled in, where that could be a slip. */
function doubtsAbout({ otherLists }: Pasted, heading: DataLine | undefined, table: DataLine[]): string[] {
  const hasNumbers =
    heading?.fields.length === table[0].fields.length &&
    heading.fields.some((field) => !Number.isNaN(numberOf(field)));
  const blank = table.find(({ fields }, row) => fields.includes('', row === 0 ? 1 : 0));
  return [
    otherLists.length > 0 && `only the matrix is read, not the list in line ${otherLists.join(', ')}`,
    hasNumbers && `line ${heading.number} is taken for a heading`,
    blank !== undefined && `blank cells, as in line ${blank.number}, are read as empty`,
  ].filter((doubt) => doubt !== false);
}

function foundRows(text: string): Pasted {
  const lines = textLines(text);
  return pastedMatrix(lines) ?? { rows: plainRows(lines), otherLists: [] };
}

/** The cells of a table in any of the forms that are read, but without titles. */
export function tableCells(text: string): DataLine[] {
  return rectangle(foundRows(text).rows);
}

export function readTable(text: string, options: ReadOptions): Code {
  const pasted = foundRows(text);
  const rows = afterTitles(pasted.rows);
  if (rows.length === 0) throw new FileError('the file holds no matrix', 1);
  const heading = pasted.rows[pasted.rows.length - rows.length - 1] as DataLine | undefined;
  const settings = { ...options, size: options.size ?? pasted.size };
  if (heading && isBlockList(heading)) return readBlockList(heading, rows, settings);
  if (options.shiftColumn !== undefined)
    throw new FileError('`shiftColumn` needs a list with the headings row and col', rows[0].number);
  const table = rectangle(rows);
  for (const doubt of doubtsAbout(pasted, heading, table)) options.onWarning?.(doubt);
  return codeOfTable(withoutLabels(table, options.labels), {
    ...settings,
    entries: options.entries ?? (pasted.size === undefined ? undefined : 'shifts'),
  });
}
