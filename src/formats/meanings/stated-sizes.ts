/** Sizes that a file states beside its matrix. */
import { FileError } from '../../support/errors.js';
import { largest } from '../../support/lists.js';
import type { ReadSettings } from '../reading.js';
import { type DataLine, filledFields } from '../text.js';
import { holdsOnlyBits, shiftsOrBits } from './entries.js';

const SIZE_NAME = String.raw`(?:z(?:_?\{?c\}?)?|(?:block|lift(?:ing)?|circulant|sub_?matrix)[_ ]?size|(?:lifting|expansion)[_ ]?factor)`;
const SIZE_VARIABLE = new RegExp(String.raw`(?:^|[_.])${SIZE_NAME}$`, 'i');
/** One whole number, and no start of a sum or of a list. */
const SIZE_IN_PROSE = new RegExp(
  String.raw`(?<![\w/])${SIZE_NAME}\s*[=:]\s*([1-9]\d*)(?![\d.]*(?:\s*[-+*/^,]|\s+(?:to|or|and))\s*[\d(.]|[.\d])`,
  'gi',
);

export function isSizeName(name: string): boolean {
  return SIZE_VARIABLE.test(name) && !/(max|min)/i.test(name);
}

/** From a title or a remark such as "Z = 27". Undefined unless all that they say is one size. */
export function sizeInProse(texts: string[]): number | undefined {
  const sizes = new Set(
    texts.flatMap((text) => [...text.matchAll(SIZE_IN_PROSE)].map(([, size]) => Number(size))),
  );
  return sizes.size === 1 ? [...sizes][0] : undefined;
}

/** The option goes before the file. */
export function withStatedSize(settings: ReadSettings, stated: number | undefined): ReadSettings {
  const { size, account } = settings;
  if (stated === undefined || stated === size) return settings;
  if (size === undefined) account.note('with the circulant size that the file states');
  else account.warn(`the file states the circulant size ${stated}, but it is read at the size ${size}`);
  return { ...settings, size: size ?? stated };
}

/**
 * Zeros and ones beside a circulant size may be shifts, the whole matrix, or a base matrix. Only for circulants of 2
 * are shifts the likely reading.
 */
export function withSizeVariable(
  settings: ReadSettings,
  stated: number | undefined,
  rows: DataLine[],
): ReadSettings {
  if (stated === undefined || settings.entries !== undefined || !holdsOnlyBits(rows))
    return withStatedSize(settings, stated);
  if (stated > 2) throw shiftsOrBits(rows[0].number);
  return { ...withStatedSize(settings, stated), entries: 'shifts' };
}

export interface SizesFirst {
  rows: DataLine[];
  /** A third number after the rows and columns. */
  size?: number;
  /** Set for the PEG program's layout: columns, rows and the width of the lists, each on a line, and then the lists. */
  columnsOfLists?: number;
}

/** The two or three numbers that stand above a wider table, on one line or on one line each. */
function sizeLines(rows: DataLine[]): DataLine[] {
  const counts = rows.slice(0, 4).map((row) => filledFields(row).length);
  const singles = counts.findIndex((count) => count !== 1);
  if (singles === 2 || singles === 3) return rows.slice(0, singles);
  const isNarrow =
    (counts[0] === 2 || counts[0] === 3) && rows.length > 1 && rows[1].fields.length > counts[0];
  return isNarrow ? rows.slice(0, 1) : [];
}

function withoutTimes({ number, fields }: DataLine): DataLine {
  return {
    number,
    fields: fields.length === 3 && /^[x×]$/.test(fields[1]) ? [fields[0], fields[2]] : fields,
  };
}

function leadingNumbers(line: DataLine): number[] {
  return line.fields
    .slice(0, filledFields(line).length)
    .map((field) => (/^[1-9]\d*$/.test(field) ? Number(field) : NaN));
}

/** The columns of row lists under these sizes. Undefined if the rows are no such lists. */
function columnsOfLists(
  [first, second, third]: number[],
  rows: DataLine[],
  isPegHeader: boolean,
  { entries }: ReadSettings,
): number | undefined {
  if (isPegHeader && second === rows.length && rows.every((row) => filledFields(row).length <= third))
    return first;
  if (entries !== 'row-lists' || ![first, second].includes(rows.length)) return undefined;
  const columns = second === rows.length ? first : second;
  return largest(rows.flatMap(({ fields }) => fields.map(Number))) <= columns ? columns : undefined;
}

/** Rows and columns may come in either order, since the table shows which is which. */
export function afterSizes(all: DataLine[], settings: ReadSettings): SizesFirst {
  const { account, entries } = settings;
  const lines = sizeLines(all.slice(0, 4).map(withoutTimes));
  const sizes = lines.flatMap(leadingNumbers);
  if (lines.length === 0 || sizes.some(Number.isNaN)) return { rows: all };
  const [first, second, third] = sizes;
  const line = lines[0].number;
  const rows = all.slice(lines.length);
  const width = largest(rows.map(({ fields }) => fields.length));
  const hasShape = (height: number, length: number): boolean => height === rows.length && length === width;
  const isTable = entries !== 'row-lists' && (hasShape(first, second) || hasShape(second, first));
  const columns = isTable ? undefined : columnsOfLists(sizes, rows, lines.length === 3, settings);
  if (isTable || columns !== undefined) {
    account.note(`with its sizes in line ${line}`);
    return isTable ? { rows, size: third } : { rows, columnsOfLists: columns };
  }
  // A spreadsheet's row may have few entries and then blanks, and a list may have any length.
  const isPaddedRow = lines[0].fields.length === width;
  const isList =
    lines.length === 1 && (entries === 'row-lists' || rows.some(({ fields }) => fields.length !== width));
  if (!isPaddedRow && !isList)
    throw new FileError(
      `the sizes ${first} and ${second} are declared here, but ${rows.length} rows of ${width} entries follow`,
      line,
    );
  if (isPaddedRow && [first, second].includes(width))
    account.warn(
      `line ${line} could give the sizes of the table, but does not fit its ${rows.length} rows, and is read as a row`,
    );
  return { rows: all };
}
