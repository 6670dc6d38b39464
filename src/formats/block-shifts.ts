/** The matrix block by block, empty blocks too, and as CSV. */
import { sizeLimits } from '../coding/limits.js';
import { type Code, columnCount, hasParallelCirculants, rowCount } from '../coding/structure/code.js';
import { InputError } from '../support/errors.js';
import { range } from '../support/lists.js';
import { grouped } from '../support/numbers.js';
import { writeCsv } from './write-csv.js';
import { applicable, type Writer } from './writing.js';

const MOST_BLOCKS = 4 * sizeLimits.protographEntries;

function tooManyBlocks(code: Code, blocks: number): InputError {
  const matrix = `this ${rowCount(code)} x ${columnCount(code)} matrix`;
  const reason = code.embedding
    ? `the circulants of ${matrix} show only after a permutation`
    : `no circulants were found in ${matrix}`;
  const cause = code.circulantSize === 1 ? `${reason}, so each entry is a block: ` : '';
  return new InputError(
    `${cause}${grouped(blocks)} blocks to write; the limit is ${grouped(MOST_BLOCKS)}. The formats alist, mtx and npz hold only the ones`,
    'formats',
  );
}

/** By block row and column: the shifts that the block holds. */
export function blockShifts(code: Code): number[][][] {
  const { blockRows, blockColumns } = code;
  if (blockRows.length * blockColumns > MOST_BLOCKS)
    throw tooManyBlocks(code, blockRows.length * blockColumns);
  return blockRows.map((row) => {
    const blocks = range(0, blockColumns).map((): number[] => []);
    for (const [column, shift] of row) blocks[column].push(shift);
    return blocks;
  });
}

/** The shifts, or the zeros and ones of a matrix that has no circulants. */
function writeTable(code: Code): string {
  const cell = (shifts: number[]): number | string =>
    code.circulantSize === 1 ? shifts.length : shifts.length > 1 ? shifts.join('&') : (shifts[0] ?? -1);
  return writeCsv(blockShifts(code).map((row) => row.map(cell)));
}

const SPREADSHEET_COLUMNS = 16_384;

export const csvWriter: Writer = {
  ending: '.csv',
  marks: [],
  holdsInformation: () => false,
  write: writeTable,
  warnings: (code) =>
    applicable([
      code.circulantSize > 1 && `csv holds the shifts, but not their circulant size, ${code.circulantSize}`,
      hasParallelCirculants(code) &&
        'csv has a&b for a block with several shifts, which other tools do not read',
      code.blockColumns > SPREADSHEET_COLUMNS &&
        `csv has ${grouped(code.blockColumns)} columns, and spreadsheets drop those beyond ${grouped(SPREADSHEET_COLUMNS)}`,
    ]),
};
