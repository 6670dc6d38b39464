/** A table with one line for each block or each one, under the headings row and col, as the tables of 5G NR are printed. */
import { sizeLimits } from '../../coding/limits.js';
import { type Circulant, type Code, createCode } from '../../coding/structure/code.js';
import { FileError } from '../../support/errors.js';
import { largest, range } from '../../support/lists.js';
import { blockOf, codeOfOnes, LARGEST_SHIFT, type ReadSettings } from '../reading.js';
import { type DataLine, filledFields, isEmptyMark, parseInteger, withDecimalPoint } from '../text.js';
import { holdsOnlyBits, onesOf, shiftsOrBits, withPlainShifts } from './entries.js';
import { areRemarks } from './labels.js';

const ROW_HEADING = /^(block[ _]?)?rows?([ _]?(index|idx))?([ _]\(?i\)?)?$/i;
const COLUMN_HEADING = /^(block[ _]?)?col(umn)?s?([ _]?(index|idx))?([ _]\(?j\)?)?$/i;

/** The fields of the row and of the column. Among many words these may be a title's, and i and j letters of the alphabet. */
function placeFields(line: DataLine): number[] | undefined {
  const { fields } = line;
  const start = fields.findIndex((field) => field !== '');
  if (/^(i,j|check,(bit|variable))$/i.test(fields.slice(start, start + 2).join())) return [start, start + 1];
  const places = [ROW_HEADING, COLUMN_HEADING].map((heading) =>
    fields.findIndex((field) => heading.test(field)),
  );
  if (places.includes(-1)) return undefined;
  const areFirst = Math.max(...places) === start + 1;
  const areNames =
    filledFields(line).length <= 4 && !fields.some((field) => /^(\d+|and|x|by|=)$|s$/i.test(field));
  return areFirst || areNames ? places : undefined;
}

export function isBlockListHeading(line: DataLine): boolean {
  return placeFields(line) !== undefined;
}

interface Layout {
  line: number;
  /** The fields of the row and of the column. */
  places: number[];
  /** The headings of all fields, with blanks for the row and the column. */
  names: string[];
  lines: DataLine[];
}

/** Under a merged heading, such as "Set index", a second line names the columns. */
function layoutOf([heading, ...below]: DataLine[]): Layout {
  const places = placeFields(heading) as number[];

  const hasSecondLine = below.length > 0 && places.every((place) => below[0].fields[place] === '');
  const names = (hasSecondLine ? below[0] : heading).fields.map((name, at) =>
    places.includes(at) ? '' : name,
  );
  if (heading.fields.filter((name) => ROW_HEADING.test(name)).length > 1)
    throw new FileError('a second list stands beside the first; put it below', heading.number);
  return { line: heading.number, places, names, lines: below.slice(hasSecondLine ? 1 : 0) };
}

/** Undefined for a list without values. */
function valueField(
  { line, names, lines }: Layout,
  { shiftColumn, account }: ReadSettings,
): number | undefined {
  const remarks = names.filter(
    (name, at) => name !== '' && areRemarks(lines.map(({ fields }) => fields[at])),
  );
  for (const name of remarks) account.note(`without the remarks under "${name}"`);
  const choices = names.filter((name) => name !== '' && !remarks.includes(name));
  if (choices.length === 0 && shiftColumn === undefined) return undefined;
  const name = shiftColumn ?? (choices.length === 1 ? choices[0] : '');
  if (choices.filter((choice) => choice === name).length === 1) return names.indexOf(name);
  throw new FileError(`set \`shiftColumn\` to one of the headings: ${choices.join(', ') || 'none'}`, line);
}

/** The row and column of each line, from 0. A blank row repeats the one above, as merged cells are saved. */
function placesOf(
  { places, names, lines }: Layout,
  { transposed, firstIndex, account }: ReadSettings,
): number[][] {
  const width =
    Math.max(
      ...places,
      names.findLastIndex((name) => name !== ''),
    ) + 1;
  let row = '';
  const written = lines.map(({ number, fields }) => {
    if (fields.length < width || fields.slice(width).some((field) => field !== ''))
      throw new FileError(`found ${fields.length} entries; expected ${width}`, number);
    row = fields[places[0]] || row;
    return [row, fields[places[1]]].map((index) =>
      parseInteger(withDecimalPoint(index), number, 'an index', firstIndex ?? 0, sizeLimits.codeColumns),
    );
  });
  const first = firstIndex ?? (written.some((place) => place.includes(0)) ? 0 : 1);
  account.note(`counted from ${first}`);
  return written.map((place) => (transposed ? place.toReversed() : place).map((index) => index - first));
}

/** Values of 0 and 1 are the entries of the matrix, unless their heading or an option calls them shifts. */
function areShifts(
  values: DataLine[],
  heading: string,
  { entries, size, shiftColumn }: ReadSettings,
): boolean {
  if (entries !== undefined) return entries === 'shifts';
  if (shiftColumn !== undefined || /shift|offset|exp|rot/i.test(heading) || !holdsOnlyBits(values))
    return true;
  if (size === undefined) return false;
  throw shiftsOrBits(values[0].number);
}

/** Shifts are taken modulo the size, as NR takes them. */
function blockRowsOf(places: number[][], shifts: DataLine[], size: number): Circulant[][] {
  const blockRows = range(0, largest(places.map(([row]) => row)) + 1).map((): Circulant[] => []);
  const seen = new Set<string>();
  shifts.forEach(({ number, fields: [shift] }, index) => {
    const [row, column] = places[index];
    if (shift !== '' && isEmptyMark(shift)) return;
    for (const circulant of blockOf(shift, column, number, size, LARGEST_SHIFT)) {
      if (seen.has(`${row},${circulant}`)) throw new FileError('this entry is listed twice', number);
      seen.add(`${row},${circulant}`);
      blockRows[row].push(circulant);
    }
  });
  return blockRows;
}

function readList(layout: Layout, settings: ReadSettings): Code {
  const { line, lines, names } = layout;
  const { size, account } = settings;
  if (lines.length === 0) throw new FileError('the file holds no matrix', line);
  const field = valueField(layout, settings);
  const places = placesOf(layout, settings);
  const columns = largest(places.map(([, column]) => column)) + 1;
  const values = lines.map(({ number, fields }) => ({
    number,
    fields: [field === undefined ? '1' : fields[field]],
  }));
  if (field === undefined && settings.entries === 'shifts')
    throw new FileError('the list has no column of shifts', line);
  if (field !== undefined && areShifts(values, names[field], settings)) {
    if (size === undefined)
      throw new FileError('the list does not give the circulant size; set `size`', line);
    account.means('a list of blocks');
    account.note(`with the shifts under "${names[field]}"`);
    return createCode(size, columns, blockRowsOf(places, withPlainShifts(values), size));
  }
  account.means('a list of ones');
  const identities = onesOf(values).map((one, index) => ({
    number: lines[index].number,
    fields: [one.length > 0 ? '0' : '-1'],
  }));
  const ones = blockRowsOf(places, identities, 1).map((row) => row.map(([column]) => column));
  const transposed = settings.transposed === undefined ? undefined : false;
  return codeOfOnes(Math.max(columns, settings.columns ?? 0), ones, line, { ...settings, transposed });
}

/** @param rows From the heading on. */
export function readBlockList(rows: DataLine[], settings: ReadSettings): Code {
  return readList(layoutOf(rows), settings);
}

/** A list without headings: a row, a column and perhaps a value on each line. */
export function readOnes(rows: DataLine[], settings: ReadSettings): Code {
  const lines = rows.map((row) => ({ ...row, fields: filledFields(row) }));
  const names = lines[0].fields.length > 2 ? ['', '', 'value'] : [];
  return readList({ line: rows[0].number, places: [0, 1], names, lines }, settings);
}
