/** One line for each check, with the columns of its ones, as Neal's print-pchk and the classic PEG program write. */
import { sizeLimits } from '../../coding/limits.js';
import type { Code } from '../../coding/structure/code.js';
import { FileError } from '../../support/errors.js';
import { largest } from '../../support/lists.js';
import { codeOfOnes, type ReadSettings } from '../reading.js';
import { type DataLine, filledFields, numberOf, parseInteger } from '../text.js';

const ROW_NUMBER = /^\p{L}*\s?(\d+):$/u;

/** The number of the first row, if each row has its number and a colon in front. */
export function firstRowNumber(rows: DataLine[]): number | undefined {
  const numbers = rows.map(({ fields }) => Number(ROW_NUMBER.exec(fields[0])?.[1]));
  if (numbers.some(Number.isNaN) || numbers[0] > 1) return undefined;
  const odd = numbers.findIndex((number, row) => number !== numbers[0] + row);
  if (odd < 0) return numbers[0];
  throw new FileError(`found row ${numbers[odd]} where row ${numbers[0] + odd} is due`, rows[odd].number);
}

function withoutPadding(list: number[]): number[] {
  return list.slice(0, list.findLastIndex((index) => index > 0) + 1);
}

function isRising(list: number[]): boolean {
  return list.every((index, at) => index > (list[at - 1] ?? -1));
}

/** Shifts seldom rise along every row, and a list names each column, but none twice. */
export function resemblesRowLists(rows: DataLine[], mustRise: boolean = false): boolean {
  const lists = rows.map((row) =>
    withoutPadding(
      filledFields(row)
        .filter((field) => !ROW_NUMBER.test(field))
        .map(numberOf),
    ),
  );
  const indices = lists.flat();
  const areDistinct = lists.every((list) => new Set(list).size === list.length);
  if (rows.length < 3 || !areDistinct || !indices.every((index) => Number.isInteger(index) && index >= 0))
    return false;
  const highest = largest(indices);
  if (highest < 3 || new Set(indices).size < 0.9 * highest) return false;
  const isTallOrRagged =
    lists.some(({ length }) => length !== lists[0].length) || rows.length > lists[0].length;
  return lists.every(isRising) || (!mustRise && isTallOrRagged);
}

/** A 0 before another index is an index. Zeros at the ends of the rows are padding only if nothing else explains them. */
function firstIndexOf(lists: number[][], lines: number[]): number {
  if (lists.some((list) => withoutPadding(list).includes(0))) return 0;
  const doubtful = lists.findIndex((list) => list.includes(0));
  if (doubtful < 0 || lists.some((list) => list.indexOf(0) !== list.lastIndexOf(0))) return 1;
  const isPadded = lists.every((list) => list.length === lists[0].length && isRising(withoutPadding(list)));
  if (isPadded) return 1;
  throw new FileError(
    'the 0 at the end of this row may be a column or padding; set `firstIndex: 0` or `firstIndex: 1`',
    lines[doubtful],
  );
}

export function readRowLists(rows: DataLine[], settings: ReadSettings): Code {
  const firstRow = firstRowNumber(rows);
  const lines = rows.map(({ number }) => number);
  const written = rows.map((row) =>
    filledFields(row)
      .slice(firstRow === undefined ? 0 : 1)
      .map((field) => parseInteger(field, row.number, 'an index', -1, sizeLimits.codeColumns))
      .filter((index) => index >= 0),
  );
  const first = settings.firstIndex ?? firstIndexOf(written, lines);
  const lists = written.map((list) => (first === 0 ? list : withoutPadding(list).map((index) => index - 1)));
  const declared = settings.transposed ? undefined : settings.columns;
  const width = declared ?? largest(lists.flat()) + 1;
  lists.forEach((list, row) => {
    const wrong = list.find((index) => index < 0 || index >= width);
    if (wrong !== undefined)
      throw new FileError(
        `found ${wrong + first}; an index must be from ${first} to ${width - 1 + first}`,
        lines[row],
      );
    if (new Set(list).size < list.length) throw new FileError('this row lists an index twice', lines[row]);
  });
  settings.account.means(settings.transposed ? "lists of each column's rows" : "lists of each row's columns");
  settings.account.note(`counted from ${first}`);
  return codeOfOnes(width, lists, lines[0], settings);
}
