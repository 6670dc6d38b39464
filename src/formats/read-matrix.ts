/**
 * Reads a matrix in two stages. The container of the file (`containers/`) gives cells or variables, and their meaning
 * (`meanings/`) gives the code. alist, qc and MatrixMarket fix both at once. Where two readings are possible, a reader
 * refuses and names the option that settles it; what it did choose or skip goes into the account.
 */
import { systematicForm } from '../coding/algebra/encoder.js';
import { type AnyCode, classify } from '../coding/codes/kinds.js';
import { type Code, columnCount, edgeCount } from '../coding/structure/code.js';
import { FileError, InputError } from '../support/errors.js';
import { Account } from './account.js';
import { readAddressTable } from './address-table.js';
import { readAlist } from './alist.js';
import type { Contents } from './containers/contents.js';
import { fileContents } from './containers/file-contents.js';
import { textContents } from './containers/text-contents.js';
import { type Format, formatOf, isTableAfterAll, otherReadings } from './matrix-format.js';
import { readMatrixMarket } from './matrix-market.js';
import { readGeneratorHex } from './meanings/generator.js';
import { readGrid } from './meanings/table.js';
import { readVariables } from './meanings/variables.js';
import { readNonbinaryAlist } from './nonbinary-alist.js';
import { readQc } from './qc.js';
import { type ReadOptions, type ReadSettings, refuseOptions } from './reading.js';
import { structureWarnings } from './structure-warnings.js';

type Reader = (text: string, settings: ReadSettings) => AnyCode;

function readContents(contents: Contents, settings: ReadSettings): Code {
  refuseOptions(settings, ['values'], 'a table');
  if (contents.kind === 'variables') return readVariables(contents, settings);
  refuseOptions(settings, ['variable'], 'a table');
  return readGrid(contents, settings);
}

const readTable: Reader = (text, settings) => readContents(textContents(text, settings.account), settings);

/** A format that fixes its layout has no use for the options of tables. */
function fixedLayout(name: string, read: Reader): Reader {
  return (text, settings) => {
    refuseOptions(
      settings,
      ['entries', 'labels', 'shiftColumn', 'variable', 'firstIndex'],
      `${name}; set \`format: table\``,
    );
    if (read !== readNonbinaryAlist) refuseOptions(settings, ['values'], name);
    if (read !== readGeneratorHex) settings.account.means(name);
    return read(text, settings);
  };
}

const readers: Record<Format, Reader> = {
  alist: fixedLayout('alist', readAlist),
  qc: fixedLayout('qc', readQc),
  mtx: fixedLayout('mtx', readMatrixMarket),
  'nonbinary-alist': fixedLayout('nonbinary-alist', readNonbinaryAlist),
  table: readTable,
  generator: readTable,
  'generator-hex': fixedLayout('generator-hex', readGeneratorHex),
  dvb: readAddressTable,
};

function withHints(error: unknown, text: string): unknown {
  if (!(error instanceof FileError)) return error;
  const hints = otherReadings(text);
  return hints.length === 0 ? error : new FileError([error.message, ...hints].join('. '), error.line);
}

function readByContent(text: string, settings: ReadSettings): AnyCode {
  const format = formatOf(text);
  try {
    return readers[format](text, settings);
  } catch (error) {
    if (!(error instanceof FileError) || !isTableAfterAll(text, format)) throw error;
    settings.account.startOver();
    return readTable(text, settings);
  }
}

function readText(text: string, settings: ReadSettings): AnyCode {
  const { format, entries } = settings;
  if (entries === 'ones' || entries === 'row-lists' || (format && format !== 'table'))
    return readers[format ?? 'table'](text, settings);
  try {
    return format ? readTable(text, settings) : readByContent(text, settings);
  } catch (error) {
    throw entries ? error : withHints(error, text);
  }
}

function readFile(file: string | Uint8Array, settings: ReadSettings): AnyCode {
  const contents = fileContents(file, settings.account);
  if (typeof contents === 'string') return readText(contents, settings);
  if (settings.format && readers[settings.format] !== readTable)
    throw new FileError(`this file holds arrays, and is no ${settings.format} file; leave out \`format\``);
  return readContents(contents, settings);
}

function checked(code: AnyCode, { columns, account }: ReadSettings): AnyCode {
  const { pattern, unit } = classify(code);
  if (edgeCount(pattern) === 0) throw new FileError('the matrix has no ones');
  if (columns !== undefined && columns !== columnCount(pattern))
    throw new FileError(`the matrix has ${columnCount(pattern)} columns, but \`columns\` says ${columns}`);
  // Stated information bits are checked now, while the error can still name the file.
  if (pattern.information) systematicForm(pattern);
  for (const warning of structureWarnings(pattern, unit)) account.warn(warning);
  return code;
}

/** Only an address table takes `n`, so that option is enough to name the format. */
function statedFormat({ format, n }: ReadOptions): Format | undefined {
  if (n === undefined) return format;
  if (format === undefined || readers[format] === readers.dvb) return 'dvb';
  throw new FileError(`\`n\` belongs to DVB address tables, but this is read as ${format}`);
}

/** @param file A text, or the bytes of a file of any kind that is read. */
export function readAnyMatrix(file: string | Uint8Array, options: ReadOptions = {}): AnyCode {
  const account = new Account();
  try {
    const settings = { ...options, format: statedFormat(options), account };
    const code = checked(readFile(file, settings), settings);
    if (options.transposed) account.note('transposed');
    for (const warning of account.warnings) options.onWarning?.(warning);
    options.onReading?.(account.reading());
    return code;
  } catch (error) {
    throw error instanceof InputError && !(error instanceof FileError) ? new FileError(error.message) : error;
  }
}

export function readMatrix(file: string | Uint8Array, options: ReadOptions = {}): Code {
  const { kind, code } = classify(readAnyMatrix(file, options));
  if (kind === 'nonbinary') throw new FileError('this is a nonbinary alist; readAnyMatrix reads it');
  return code;
}

/** Whether reading would give a nonbinary code. A file that cannot be opened is left for reading to report. */
export function holdsNonbinaryCode(file: string | Uint8Array): boolean {
  try {
    const contents = fileContents(file, new Account());
    return typeof contents === 'string' && formatOf(contents) === 'nonbinary-alist';
  } catch (error) {
    if (error instanceof FileError) return false;
    throw error;
  }
}
