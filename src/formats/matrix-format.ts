/** Tells the formats of text apart by their first lines of data, so that the file's name plays no part. */
import { DVB_SIZE } from '../coding/structure/address-table.js';
import { largest } from '../support/lists.js';
import { isOctaveText } from './containers/octave-text.js';
import { MATRIX_MARKET } from './matrix-market.js';
import { isBlockListHeading } from './meanings/block-list.js';
import { resemblesRowLists } from './meanings/row-lists.js';
import { isNonbinaryAlist } from './nonbinary-alist.js';
import type { ReadOptions } from './reading.js';
import { afterTitles, type DataLine, dataLines, numberOf, textLines, withoutComments } from './text.js';

export type Format = NonNullable<ReadOptions['format']>;

const TELLING_CHARACTERS = 100_000;

/** Titles that open a table in another container. */
const OPENING = /\\begin|[[{(]$|=\s*[[{]|^Columns? 1\b/;
const DOCSTRING = /^\s*("""|''')/;

export function formatOf(text: string): Format {
  const start = text.slice(0, TELLING_CHARACTERS);
  if (MATRIX_MARKET.test(start)) return 'mtx';
  const lines = dataLines(start);
  const data = afterTitles(lines);
  const titles = lines.slice(0, lines.length - data.length);
  const opensTable = (title: DataLine): boolean =>
    OPENING.test(title.fields.join(' ')) || isBlockListHeading(title);
  const sizes = data[0]?.fields.map(numberOf) ?? [];
  if (
    isOctaveText(start) ||
    DOCSTRING.test(start) ||
    titles.some(opensTable) ||
    !sizes.every((size) => size > 0) ||
    sizes[0] === 1
  )
    return 'table';
  if (isNonbinaryAlist(data)) return 'nonbinary-alist';
  return sizes.length === 2 ? 'alist' : sizes.length === 3 ? 'qc' : 'table';
}

/** How many cells each line of data has, blank ones too. */
function cellCounts(text: string): number[] {
  const bare = withoutComments(textLines(text));
  return afterTitles(dataLines(text)).map(({ number, fields }) => {
    const isBitString = fields.length === 1 && /^[01]+$/.test(fields[0]);
    return Math.max(
      isBitString ? fields[0].length : fields.length,
      bare[number - 1].text.split(/[,;\t]/).length,
    );
  });
}

/**
 * Whether a text that failed as alist or qc only starts like one: a table under its sizes, or a spreadsheet whose
 * first row has few entries. The second line of a real one has the largest weights, or a block row.
 */
export function isTableAfterAll(text: string, format: Format): boolean {
  const [first, second] = afterTitles(dataLines(text));
  if (!second || (format !== 'alist' && format !== 'qc')) return false;
  const [firstCells, ...cells] = cellCounts(text);
  const [width] = cells;
  if (width <= first.fields.length || cells.some((count) => count !== width)) return false;
  const sizes = first.fields.map(Number);
  // A spreadsheet pads a real one too, but only to its longest line.
  if (format === 'qc')
    return firstCells === width && (second.fields.length !== sizes[0] || width > Math.max(sizes[0], 3) + 1);
  const isTooShortForAlist = cells.length <= largest(sizes);
  return second.fields.length !== 2 || isTooShortForAlist;
}

/** Addresses run far beyond the number of lines, since a line stands for 360 bits. */
function resemblesAddresses(lines: DataLine[]): boolean {
  const numbers = lines.flatMap(({ fields }) => fields.map(numberOf));
  const areIndices = numbers.every((number) => Number.isInteger(number) && number >= 0);
  return areIndices && lines.length < 64_800 / DVB_SIZE && largest(numbers) >= DVB_SIZE;
}

/** For the message about a text that could not be read: the readings that only an option chooses. */
export function otherReadings(text: string): string[] {
  const all = dataLines(text.replace(/[[\]{}]/g, ' '));
  const lines = afterTitles(all);
  const isPair = ({ fields }: DataLine): boolean =>
    fields.length >= 2 &&
    fields.length <= 3 &&
    fields.length === lines[0].fields.length &&
    fields.every((field) => numberOf(field) >= 0);
  const isHex = ({ fields }: DataLine): boolean =>
    fields.length === 1 && /^[\da-f]+$/i.test(fields[0]) && fields[0].length === all[0].fields[0].length;
  const hasHeading = all.some(isBlockListHeading);
  return [
    !hasHeading &&
      lines.length > 3 &&
      lines.every(isPair) &&
      'If each line gives the row and column of a one, put the headings row and col above them, or set `entries: ones`',
    !hasHeading &&
      resemblesRowLists(lines) &&
      'If each line lists the columns of one check, set `entries: row-lists`',
    !hasHeading && resemblesAddresses(lines) && 'If it is an address table of DVB, set `format: dvb` and `n`',
    all.length > 1 &&
      all.every(isHex) &&
      'If each line is a row of a generator matrix in hexadecimal, set `format: generator-hex`',
  ].filter((hint) => hint !== false);
}
