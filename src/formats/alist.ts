/** MacKay's alist format, with the section on information bits that AFF3CT adds. Indices in it count from 1. */
import { sizeLimits } from '../coding/limits.js';
import { type Code, columnCount, expandRows } from '../coding/structure/code.js';
import { positionsOf, type Span, spanLength, spansOf } from '../coding/structure/spans.js';
import { transpose } from '../coding/structure/tanner.js';
import { FileError } from '../support/errors.js';
import { ascending, largest } from '../support/lists.js';
import { codeOfOnes, type ReadSettings } from './reading.js';
import {
  type DataLine,
  dataLines,
  integersOf,
  joinLines,
  LineReader,
  linesOfNumbers,
  textLines,
} from './text.js';
import { isUnshortened, orientationWarnings, sizeWarnings, type Writer } from './writing.js';

const INFORMATION_HEADING = '# Positions of the information bits in the codewords:';

interface Halves {
  columns: number;
  rows: number[][];
  firstIndex: number;
}

/** The matrix of an alist whose items stand one a line. */
function readHalves(lines: DataLine[], areListsSwapped: boolean, firstIndex: number = 1): Halves {
  const reader = new LineReader(lines);
  const sizes = integersOf(
    reader.next('the numbers of columns and rows', 2),
    'a size',
    1,
    sizeLimits.codeColumns,
  );
  const limits = integersOf(reader.next('the largest weights', 2), 'a weight', 1, largest(sizes));
  const halves = ['column', 'row'].map((name, half) => {
    const line = reader.next(`the ${name} weights`, sizes[half]);
    return { name, line: line.number, weights: integersOf(line, `a ${name} weight`, 0, limits[half]) };
  });
  const [first, second] = areListsSwapped ? halves.toReversed() : halves;
  const readList = firstIndex === 0 ? readListFromZero : readListFromOne;
  const lists = first.weights.map(
    (weight, index) => readList(reader, `${first.name} ${index + 1}`, weight, second.weights.length).indices,
  );
  const implied = transpose(lists, second.weights.length);
  const hasSecondHalf = reader.remaining > 0;
  second.weights.forEach((weight, index) => {
    const what = `${second.name} ${index + 1}`;
    const stated = hasSecondHalf ? readList(reader, what, weight, lists.length) : undefined;
    if (stated ? stated.indices.join() === implied[index].join() : weight === implied[index].length) return;
    throw new FileError(
      `${what} disagrees with the ${first.name} lists, which put its ones at: ${implied[index].map((place) => place + firstIndex).join(' ')}`,
      stated?.line ?? second.line,
    );
  });
  reader.requireEnd(`the last ${second.name}`);
  return { columns: sizes[0], rows: areListsSwapped ? lists : implied, firstIndex };
}

/** One item a line, from a file whose lines break anywhere. Zeros in the lists are only padding. */
function relined(lines: DataLine[]): DataLine[] {
  const numbers = lines.flatMap(({ fields }) => fields);
  const [columns, rows] = numbers.slice(0, 2).map(Number);
  const weights = numbers.slice(4, 4 + columns + rows);
  const indices = numbers.slice(4 + columns + rows).filter((index) => index !== '0');
  let start = 0;
  const lists = weights.map((weight) => ['0', ...indices.slice(start, (start += Number(weight)))]);
  const items = [
    numbers.slice(0, 2),
    numbers.slice(2, 4),
    weights.slice(0, columns),
    weights.slice(columns),
    ...lists,
  ];
  return start === indices.length ? items.map((fields) => ({ number: 1, fields })) : [];
}

/** The other layouts count only if they pass every check. The mistake to report is that of the one that got furthest. */
function readInAnyLayout(lines: DataLine[]): Halves {
  const layouts = [
    () => readHalves(lines, false),
    () => readHalves(lines, true),
    () => readHalves(relined(lines), false),
    () => readHalves(lines, false, 0),
    () => readHalves(lines, true, 0),
  ];
  const errors: FileError[] = [];
  for (const read of layouts) {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      errors.push(error);
    }
  }
  throw (errors[1].line ?? 0) > (errors[0].line ?? 0) ? errors[1] : errors[0];
}

export function readAlist(text: string, options: ReadSettings): Code {
  const lines = linesOfNumbers(dataLines(text), options.account);
  const at = text.indexOf(INFORMATION_HEADING);
  const heading = at < 0 ? Infinity : textLines(text.slice(0, at)).length;
  const { columns, rows, firstIndex } = readInAnyLayout(lines.filter(({ number }) => number < heading));
  if (firstIndex === 0) options.account.warn('this alist counts from 0, though the format counts from 1');
  const code = codeOfOnes(columns, rows, lines[0].number, options);
  if (heading === Infinity) return code;
  const reader = new LineReader(lines.filter(({ number }) => number > heading));
  return { ...code, information: readInformation(reader, columnCount(code)) };
}

interface List {
  indices: number[];
  line: number;
}

/** Here only the weight tells an index 0 from padding, which may also be -1. */
function readListFromZero(reader: LineReader, what: string, weight: number, count: number): List {
  const line = reader.next(`the list of ${what}`);
  const numbers = integersOf(line, 'an index', -1, count - 1);
  const indices = ascending(new Set(numbers.slice(0, weight).filter((index) => index >= 0)));
  if (indices.length === weight && numbers.slice(weight).every((padding) => padding <= 0))
    return { indices, line: line.number };
  throw new FileError(`${what} does not list ${weight} indices from 0`, line.number);
}

function readListFromOne(reader: LineReader, what: string, weight: number, highest: number): List {
  const line = reader.next(`the list of ${what}`);
  const indices = ascending(integersOf(line, 'an index', 0, highest).filter((index) => index > 0));
  if (indices.length !== weight) {
    throw new FileError(`${what} lists ${indices.length} indices, but its weight is ${weight}`, line.number);
  }
  const repeated = indices.find((index, at) => index === indices[at + 1]);
  if (repeated !== undefined) throw new FileError(`${what} lists ${repeated} twice`, line.number);
  return { indices: indices.map((index) => index - 1), line: line.number };
}

function readInformation(reader: LineReader, columns: number): Span[] {
  const [k] = integersOf(reader.next('the number of information bits', 1), 'k', 1, columns);
  const line = reader.next('the information positions', k);
  const information = spansOf(integersOf(line, 'a position', 0, columns - 1));
  if (spanLength(information) < k)
    throw new FileError('an information position is listed twice', line.number);
  reader.requireEnd('the information positions');
  return information;
}

export function writeAlist(code: Code): string {
  const rows = expandRows(code);
  const halves = [transpose(rows, columnCount(code)), rows];
  const widths = halves.map((lists) =>
    largest(
      lists.map((list) => list.length),
      1,
    ),
  );
  const padded = (list: number[], width: number): string =>
    Array.from({ length: width }, (_, index) => (list[index] ?? -1) + 1).join(' ');
  const information = isUnshortened(code) && code.information && positionsOf(code.information);
  return joinLines([
    halves.map((lists) => lists.length).join(' '),
    widths.join(' '),
    ...halves.map((lists) => lists.map((list) => list.length).join(' ')),
    ...halves.flatMap((lists, half) => lists.map((list) => padded(list, widths[half]))),
    ...(information ? ['', INFORMATION_HEADING, String(information.length), information.join(' ')] : []),
  ]);
}

export const alistWriter: Writer = {
  ending: '.alist',
  marks: [],
  holdsInformation: isUnshortened,
  write: writeAlist,
  warnings: (code) => [...sizeWarnings(code, 'alist'), ...orientationWarnings(code, 'alist')],
};
