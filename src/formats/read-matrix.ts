import { systematicForm } from '../coding/algebra/encoder.js';
import { isNonbinary, type NonbinaryCode } from '../coding/nonbinary/code.js';
import { type Code, edgeCount } from '../coding/structure/code.js';
import { FileError, InputError } from '../support/errors.js';
import { readAlist } from './alist.js';
import { isBlockList } from './block-list.js';
import { MATRIX_MARKET, readMatrixMarket } from './matrix-market.js';
import { isNonbinaryAlist, readNonbinaryAlist } from './nonbinary-alist.js';
import { readQc } from './qc.js';
import type { ReadOptions } from './reading.js';
import { structureWarnings } from './structure-warnings.js';
import { readTable } from './table.js';
import { afterTitles, dataLines, numberOf } from './text.js';

const readers = { alist: readAlist, qc: readQc, mtx: readMatrixMarket, table: readTable };
const tableOptions = ['entries', 'labels', 'shiftColumn'] as const;

/** The first line of data tells the formats apart, so the file's name plays no part. */
export function formatOf(text: string): NonNullable<ReadOptions['format']> {
  const start = text.slice(0, 100_000);
  if (MATRIX_MARKET.test(start)) return 'mtx';
  const lines = dataLines(start);
  const data = afterTitles(lines);
  const titles = lines.slice(0, lines.length - data.length);
  const isPasted = titles.some(({ fields }) => /\\begin|[[{]$|^Columns? 1\b/.test(fields.join(' ')));
  const sizes = data[0]?.fields.map(numberOf) ?? [];
  if (isPasted || titles.some(isBlockList) || !sizes.every((size) => size > 0) || sizes[0] === 1)
    return 'table';
  if (isNonbinaryAlist(data)) return 'nonbinary-alist';
  return sizes.length === 2 ? 'alist' : sizes.length === 3 ? 'qc' : 'table';
}

function read(text: string, options: ReadOptions): Code | NonbinaryCode {
  if (text.includes('\0')) throw new FileError('this is no text file; save it as CSV or as plain text');
  const { format = formatOf(text) } = options;
  const stray = tableOptions.find((name) => options[name] !== undefined && format !== 'table');
  if (stray)
    throw new FileError(
      `\`${stray}\` belongs to tables, but this is read as ${format}; set \`format: table\``,
    );
  if (format === 'nonbinary-alist') {
    const code = readNonbinaryAlist(text, options);
    for (const warning of structureWarnings(code.pattern, 'symbol')) options.onWarning?.(warning);
    return code;
  }
  if (options.values)
    throw new FileError(`\`values\` belongs to a nonbinary alist, but this is read as ${format}`);
  const code = readers[format](text, options);
  if (edgeCount(code) === 0) throw new FileError('the matrix has no ones');
  // Stated information bits are checked now, while the error can still name the file.
  if (code.information) systematicForm(code);
  for (const warning of structureWarnings(code)) options.onWarning?.(warning);
  return code;
}

export function readMatrix(text: string, options: ReadOptions = {}): Code {
  const code = readAnyMatrix(text, options);
  if (isNonbinary(code)) throw new FileError('this is a nonbinary alist; readAnyMatrix reads it');
  return code;
}

export function readAnyMatrix(text: string, options: ReadOptions = {}): Code | NonbinaryCode {
  try {
    return read(text, options);
  } catch (error) {
    throw error instanceof InputError && !(error instanceof FileError) ? new FileError(error.message) : error;
  }
}
