/** What each container of a curve gives. */
import { FileError } from '../../support/errors.js';
import { type DataLine, numberOf, withDecimalPoint } from '../text.js';

export interface CurveTable {
  heading: DataLine;
  /** All that follows the heading, other than comments and rules. */
  rows: DataLine[];
}

export function isNumber(cell: string): boolean {
  return !Number.isNaN(numberOf(withDecimalPoint(cell.replace(/ ?%$/, ''))));
}

export function noHeadings(line: number): FileError {
  return new FileError(
    'expected headings, such as ebn0Db and fer, and then the points. Add a first line that names each column, such as "ebn0Db,fer", ' +
      'or give the columns by number, as in `columns: { ebn0Db: 1, fer: 2 }`',
    line,
  );
}
