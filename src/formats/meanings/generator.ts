/**
 * A systematic generator matrix G, in which each row has a column to itself. Every other bit is the sum of the
 * information bits whose rows have a one in its column, and that sum is its check. So the code comes back, but with a
 * dense parity-check matrix, and not the one that it was designed with.
 */
import { type Code, codeFromRows } from '../../coding/structure/code.js';
import { spansOf } from '../../coding/structure/spans.js';
import { transpose } from '../../coding/structure/tanner.js';
import { FileError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import type { ReadSettings } from '../reading.js';
import { type DataLine, dataLines, quoted } from '../text.js';

/** For each row, the first column whose only one it holds. */
function ownColumns(columns: number, ones: number[][]): (number | undefined)[] {
  const weights = new Uint32Array(columns);
  for (const row of ones) for (const column of row) weights[column]++;
  return ones.map((row) => row.find((column) => weights[column] === 1));
}

/** A parity-check matrix with an identity has it last. So few rows have columns to themselves by chance. */
export function seemsGenerator(columns: number, ones: number[][]): boolean {
  const own = ownColumns(columns, ones);
  const isIdentity = own.every((column, row) => column !== undefined && column > (own[row - 1] ?? -1));
  const endsInIdentity = ones.every(
    (row, index) =>
      row.filter((column) => column >= columns - ones.length).join() === `${columns - ones.length + index}`,
  );
  return ones.length > 2 && isIdentity && own[0] === 0 && !endsInIdentity;
}

/** @param lines The line of each row. */
export function codeOfGenerator(
  columns: number,
  ones: number[][],
  lines: number[],
  { account, size, transposed }: ReadSettings,
): Code {
  if (size !== undefined || transposed)
    throw new FileError(
      'a generator matrix takes neither `size` nor `transposed`; it has a codeword in each row',
    );
  const own = ownColumns(columns, ones);
  const information = own.filter((column) => column !== undefined);
  if (information.length < ones.length)
    throw new FileError(
      'this row has no column to itself; only a systematic generator matrix is read',
      lines[own.indexOf(undefined)],
    );
  const isInformation = new Set(information);
  const rowsOfColumn = transpose(ones, columns);
  const checks = range(0, columns)
    .filter((column) => !isInformation.has(column))
    .map((column) => [...rowsOfColumn[column].map((row) => information[row]), column]);
  account.means('a generator matrix');
  account.warn(
    'a generator matrix gives the code, but not its sparse parity-check matrix; the checks made from it are dense, and decode badly',
  );
  return { ...codeFromRows(columns, checks), information: spansOf(information) };
}

function onesOfWord({ number, fields }: DataLine, columns: number): number[] {
  const digits = Math.ceil(columns / 4);
  if (fields.length !== 1 || !/^[\da-f]+$/i.test(fields[0]) || fields[0].length !== digits)
    throw new FileError(
      `found ${quoted(fields.join(' '))}; expected ${digits} hexadecimal digits for ${columns} columns`,
      number,
    );
  const isOne = (column: number): boolean =>
    ((parseInt(fields[0][digits - 1 - (column >> 2)], 16) >> (column & 3)) & 1) === 1;
  if (range(columns, 4 * digits).some(isOne))
    throw new FileError(`this row has a one beyond ${columns} columns`, number);
  return range(0, columns).filter(isOne);
}

/** A row a line, with column 0 as the least significant bit. */
export function readGeneratorHex(text: string, settings: ReadSettings): Code {
  const { columns, account } = settings;
  const lines = dataLines(text);
  if (lines.length === 0) throw new FileError('the file holds no matrix', 1);
  if (columns === undefined)
    throw new FileError(
      'hexadecimal digits do not tell the exact number of columns; set `columns`',
      lines[0].number,
    );
  account.inContainer('hexadecimal');
  return codeOfGenerator(
    columns,
    lines.map((line) => onesOfWord(line, columns)),
    lines.map(({ number }) => number),
    settings,
  );
}
