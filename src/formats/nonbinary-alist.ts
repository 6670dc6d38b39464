/** MacKay's alist for GF(q): q follows the two sizes, and a value follows each index. Indices count from 1. */
import { Field } from '../coding/algebra/field.js';
import { type Entry, expandEntries, fieldSizes, type NonbinaryCode } from '../coding/codes/nonbinary.js';
import { sizeLimits } from '../coding/limits.js';
import { findCirculants } from '../coding/structure/circulants.js';
import { codeFromRows, columnCount } from '../coding/structure/code.js';
import { FileError } from '../support/errors.js';
import { chunks, largest, range } from '../support/lists.js';
import { Account } from './account.js';
import { type ReadOptions, type ReadSettings, seemsTransposed } from './reading.js';
import {
  type DataLine,
  dataLines,
  integersOf,
  joinLines,
  LineReader,
  linesOfNumbers,
  parseInteger,
} from './text.js';

/** Other readers stop before this last line. To ours it says that the values are no exponents. */
const ELEMENTS_NOTE = '# The values are field elements';

/** Its second line has two numbers and its third one for each column, which a qc file of two columns cannot match. */
export function isNonbinaryAlist([sizes, widths, weights]: (DataLine | undefined)[]): boolean {
  const [columns, , q] = sizes?.fields.map(Number) ?? [];
  const hasField = sizes?.fields.length === 3 && fieldSizes.some((size) => size === q);
  const hasWidths = widths?.fields.length === 2 && widths.fields.every((field) => Number(field) > 0);
  return hasField && columns > 2 && hasWidths && weights?.fields.length !== 2;
}

function transposeEntries(lists: Entry[][], count: number): Entry[][] {
  const turned = range(0, count).map((): Entry[] => []);
  lists.forEach((list, index) => list.forEach(([other, value]) => turned[other].push([index, value])));
  return turned;
}

function readEntries(
  { fields, number }: DataLine,
  what: string,
  weight: number,
  indices: number,
  q: number,
): Entry[] {
  if (fields.length % 2 !== 0)
    throw new FileError(
      `${what} has ${fields.length} numbers; expected pairs of an index and a value`,
      number,
    );
  const pairs = chunks(fields, 2).map(([index, value]): Entry => [
    parseInteger(index, number, 'an index', 0, indices) - 1,
    parseInteger(value, number, 'a value', 0, q - 1),
  ]);
  const entries = pairs
    .filter(([index, value]) => index >= 0 || value > 0)
    .sort((left, right) => left[0] - right[0]);
  const wrong = entries.find(([index], at) => index < 0 || index === entries[at + 1]?.[0]);
  if (wrong)
    throw new FileError(
      `${what} lists ${wrong[0] < 0 ? 'a value for the index 0' : `${wrong[0] + 1} twice`}`,
      number,
    );
  if (entries.length === weight) return entries;
  throw new FileError(`${what} lists ${entries.length} entries, but its weight is ${weight}`, number);
}

/** Files hold elements, 1 to q - 1, or their exponents, 0 to q - 2. Only an end of a range tells which. */
function asElements(rows: Entry[][], q: number, stated: ReadOptions['values'], line: number): Entry[][] {
  const values = new Set(rows.flat().map(([, value]) => value));
  const possible = [...(values.has(0) ? [] : ['elements']), ...(values.has(q - 1) ? [] : ['exponents'])];
  if (possible.length === 0 || (stated && !possible.includes(stated)))
    throw new FileError(
      `the values run from ${Math.min(...values)} to ${largest(values)}; elements run from 1 to ${q - 1}, and exponents from 0 to ${q - 2}`,
      line,
    );
  if (possible.length > 1 && !stated)
    throw new FileError(
      'the values could be field elements or exponents; set `values: elements` or `values: exponents`',
      line,
    );
  if ((stated ?? possible[0]) === 'elements') return rows;
  const field = new Field(q);
  return rows.map((row) => row.map(([column, exponent]): Entry => [column, field.power(exponent)]));
}

/** Keeps the circulants of the pattern if each has one coefficient throughout. */
function codeOfEntries(q: number, columns: number, rows: Entry[][], only: number | undefined): NonbinaryCode {
  const indices = rows.map((row) => row.map(([column]) => column));
  const pattern = findCirculants(columns, indices, only);
  const leading = (size: number): number[][] =>
    rows.filter((_, row) => row % size === 0).map((row) => row.map(([, value]) => value));
  const structured = { q, pattern, coefficients: leading(pattern.circulantSize) };
  return expandEntries(structured).every((row, index) => row.join() === rows[index].join())
    ? structured
    : { q, pattern: codeFromRows(columns, indices), coefficients: leading(1) };
}

export function readNonbinaryAlist(
  text: string,
  options: ReadOptions & Partial<ReadSettings> = {},
): NonbinaryCode {
  const reader = new LineReader(linesOfNumbers(dataLines(text), options.account ?? new Account()));
  const header = reader.next('the numbers of columns and rows, and q', 3);
  const [first, second, q] = integersOf(header, 'a size', 1, sizeLimits.codeColumns);
  if (!fieldSizes.some((size) => size === q))
    throw new FileError(`found q = ${q}; allowed: ${fieldSizes.join(', ')}`, header.number);
  if (second > first && options.transposed === undefined) throw seemsTransposed(first, second, header.number);
  const widths = integersOf(reader.next('the largest weights', 2), 'a weight', 1, Math.max(first, second));
  const [columnWeights, rowWeights] = ['column', 'row'].map((name, half) =>
    integersOf(
      reader.next(`the ${name} weights`, [first, second][half]),
      `a ${name} weight`,
      0,
      widths[half],
    ),
  );
  const columns = columnWeights.map((weight, index) =>
    readEntries(reader.next(`the list of column ${index + 1}`), `column ${index + 1}`, weight, second, q),
  );
  const rows = transposeEntries(columns, second);
  rowWeights.forEach((weight, index) => {
    const line = reader.next(`the list of row ${index + 1}`);
    if (readEntries(line, `row ${index + 1}`, weight, first, q).join() === rows[index].join()) return;
    const implied = rows[index].map(([column, value]) => `${column + 1} ${value}`).join(', ');
    throw new FileError(
      `row ${index + 1} disagrees with the column lists, which give it: ${implied}`,
      line.number,
    );
  });
  reader.requireEnd('the last row');
  if (rows.flat().length === 0) throw new FileError('the matrix has no entries', header.number);
  const stated =
    options.values ?? (text.replace(/\s+/g, ' ').includes(ELEMENTS_NOTE) ? 'elements' : undefined);
  const [width, lists] = options.transposed ? [second, columns] : [first, rows];
  const code = codeOfEntries(q, width, asElements(lists, q, stated, header.number), options.size);
  if (options.size === undefined || code.pattern.circulantSize === options.size) return code;
  throw new FileError(
    `the matrix is not made of circulants of ${options.size}; leave out \`size\``,
    header.number,
  );
}

export function writeNonbinaryAlist(code: NonbinaryCode): string {
  const rows = expandEntries(code);
  const halves = [transposeEntries(rows, columnCount(code.pattern)), rows];
  const widths = halves.map((lists) =>
    largest(
      lists.map(({ length }) => length),
      1,
    ),
  );
  const padded = (list: Entry[], width: number): string =>
    range(0, width)
      .map((at) => (at < list.length ? `${list[at][0] + 1} ${list[at][1]}` : '0 0'))
      .join(' ');
  const polynomial = code.q + new Field(code.q).power(Math.round(Math.log2(code.q)));
  return joinLines([
    [...halves.map(({ length }) => length), code.q].join(' '),
    widths.join(' '),
    ...halves.map((lists) => lists.map(({ length }) => length).join(' ')),
    ...halves.flatMap((lists, half) => lists.map((list) => padded(list, widths[half]))),
    `${ELEMENTS_NOTE}, modulo the polynomial 0x${polynomial.toString(16)}.`,
  ]);
}
