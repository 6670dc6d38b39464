/** The MatrixMarket exchange format. Indices in it count from 1. */
import { sizeLimits } from '../coding/limits.js';
import { type Code, columnCount, edgeCount, expandRows, rowCount } from '../coding/structure/code.js';
import { FileError } from '../support/errors.js';
import { range } from '../support/lists.js';
import { informationComments, withCommentedInformation } from './information-bits.js';
import { codeOfOnes, type ReadSettings } from './reading.js';
import { dataLines, joinLines, LineReader, linesOfNumbers, parseInteger } from './text.js';
import { type Heading, isUnshortened, sizeWarnings, type Writer } from './writing.js';

export const MATRIX_MARKET = /^\W*%%MatrixMarket(.*)/im;

function readBanner(text: string): { isDense: boolean; hasValues: boolean; isSymmetric: boolean } {
  const words =
    MATRIX_MARKET.exec(text)?.[1]
      .toLowerCase()
      .match(/[a-z-]+/g) ?? [];
  const banner = /^matrix (coordinate|array) (pattern|(?:unsigned-)?integer|real) (general|symmetric)$/;
  const [, layout, values, symmetry] = banner.exec(words.join(' ')) ?? [];
  if (layout)
    return {
      isDense: layout === 'array',
      hasValues: values !== 'pattern',
      isSymmetric: symmetry === 'symmetric',
    };
  throw new FileError(
    'expected "%%MatrixMarket matrix", then coordinate or array; pattern, integer or real; and general or symmetric',
    1,
  );
}

export function readMatrixMarket(text: string, options: ReadSettings): Code {
  const { isDense, hasValues, isSymmetric } = readBanner(text);
  const reader = new LineReader(linesOfNumbers(dataLines(text), options.account));
  const sizes = reader.next(
    `the numbers of rows${isDense ? ' and columns' : ', columns and entries'}`,
    isDense ? 2 : 3,
  );
  const [rows, columns] = [0, 1].map((at) =>
    parseInteger(sizes.fields[at], sizes.number, 'a size', 1, sizeLimits.codeColumns),
  );
  if (isSymmetric && rows !== columns) throw new FileError('a symmetric matrix must be square', sizes.number);
  const ones = range(0, rows).map((): number[] => []);
  const put = (row: number, column: number, value: string, line: number): void => {
    if (parseInteger(value, line, 'an entry', 0, 1) === 0) return;
    if (ones[row].includes(column)) throw new FileError('this entry is listed twice', line);
    ones[row].push(column);
    if (isSymmetric && row !== column) ones[column].push(row);
  };
  for (let column = 0; isDense && column < columns; column++) {
    for (let row = isSymmetric ? column : 0; row < rows; row++) {
      const { fields, number } = reader.next(`the entry of row ${row + 1} and column ${column + 1}`, 1);
      put(row, column, fields[0], number);
    }
  }
  const entries = isDense
    ? 0
    : parseInteger(sizes.fields[2], sizes.number, 'the number of entries', 1, sizeLimits.codeEdges);
  for (let entry = 1; entry <= entries; entry++) {
    const { fields, number } = reader.next(`entry ${entry} of ${entries}`, hasValues ? 3 : 2);
    const [row, column] = [
      parseInteger(fields[0], number, 'a row', 1, rows),
      parseInteger(fields[1], number, 'a column', 1, columns),
    ];
    put(row - 1, column - 1, fields[2] ?? '1', number);
  }
  reader.requireEnd('the last entry');
  return withCommentedInformation(codeOfOnes(columns, ones, sizes.number, options), text);
}

/** The format allows 1024 characters a line, and its C library reads the rest of a longer comment as data. */
const COMMENT_LINE = /.{1,1000}/g;

function writeMatrixMarket(code: Code, { comments, information }: Heading): string {
  const notes = [
    ...comments.flatMap((comment) => comment.match(COMMENT_LINE) ?? []),
    ...informationComments((isUnshortened(code) && information()) || []),
  ];
  return joinLines([
    '%%MatrixMarket matrix coordinate integer general',
    ...notes.map((note) => `% ${note}`),
    `${rowCount(code)} ${columnCount(code)} ${edgeCount(code)}`,
    ...expandRows(code).flatMap((ones, row) => ones.map((column) => `${row + 1} ${column + 1} 1`)),
  ]);
}

export const matrixMarketWriter: Writer = {
  ending: '.mtx',
  marks: [],
  holdsInformation: isUnshortened,
  write: writeMatrixMarket,
  warnings: (code) => sizeWarnings(code, 'mtx'),
};
