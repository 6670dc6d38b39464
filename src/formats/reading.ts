/** What the readers of matrices share. Their messages put the option that would settle a doubt in backticks. */
import { rankOf } from '../coding/algebra/encoder.js';
import { findAddressTable } from '../coding/structure/address-table.js';
import { findCirculants } from '../coding/structure/circulants.js';
import type { Circulant, Code } from '../coding/structure/code.js';
import { circulantFacts } from '../coding/structure/embedding.js';
import { tannerGraph, transpose } from '../coding/structure/tanner.js';
import { FileError } from '../support/errors.js';
import type { entryKinds, readableFormats } from '../support/read-choices.js';
import type { Account, Reading } from './account.js';
import { parseInteger } from './text.js';

export interface ReadOptions {
  /** Default: told from the text. */
  format?: (typeof readableFormats)[number];
  /** The circulant size. */
  size?: number;
  /** The length of the code that an address table gives. */
  n?: number;
  /** Whether the file has rows where we have columns. */
  transposed?: boolean;
  /** What the entries of a table are. */
  entries?: (typeof entryKinds)[number];
  /** Where a table has the numbers of its columns (top) and of its rows (left). */
  labels?: 'none' | 'top' | 'left' | 'both';
  /** In a list of blocks with several columns of shifts: the heading of the one to take. */
  shiftColumn?: string;
  /** What a nonbinary alist holds, where its values could be either. */
  values?: 'elements' | 'exponents';
  /** In source code, JSON, npz or MAT with several matrices: the name of the one to take. */
  variable?: string;
  /** What lists of ones, of blocks or of each row's columns count from. */
  firstIndex?: 0 | 1;
  /** The number of columns, where the file does not show it. Where it does, the two must agree. */
  columns?: number;
  onWarning?(message: string): void;
  /** Told how the file was read. */
  onReading?(reading: Reading): void;
}

/** What each reader is given. */
export interface ReadSettings extends ReadOptions {
  account: Account;
}

const owners = {
  entries: 'tables',
  labels: 'tables',
  shiftColumn: 'a list with the headings row and col',
  values: 'a nonbinary alist',
  variable: 'source code, JSON, npz and MAT files',
  firstIndex: 'lists of indices',
};

/** An option that the reading would ignore shows that the user expects another reading. */
export function refuseOptions(options: ReadOptions, names: (keyof typeof owners)[], readAs: string): void {
  const stray = names.find((name) => options[name] !== undefined);
  if (stray) throw new FileError(`\`${stray}\` belongs to ${owners[stray]}, but this is read as ${readAs}`);
}

export function seemsTransposed(columns: number, rows: number, line?: number): FileError {
  return new FileError(
    `found ${columns} columns and ${rows} rows, so the file seems transposed; ` +
      'set `transposed: true`, or `transposed: false` if there really are more checks than bits',
    line,
  );
}

/** Smaller circulants that nobody asked for are likely to be chance, and save no work. */
const LEAST_HIDDEN_SIZE = 8;

/**
 * Looks for the circulants that a matrix of DVB's shape hides. The matrix stays as it is. Its layers stay the rows of
 * the file too, unless the size was asked for.
 */
export function withHiddenCirculants(code: Code, size: number | undefined): Code {
  if (code.circulantSize > 1 || size === 1) return code;
  const embedding = findAddressTable(tannerGraph(code), size)?.embedding;
  if (!embedding) return code;
  if (size !== undefined) return { ...code, embedding: { ...embedding, setsLayerOrder: true } };
  return embedding.circulantSize >= LEAST_HIDDEN_SIZE ? { ...code, embedding } : code;
}

/** A matrix with more rows than columns is turned round unasked only if it would otherwise carry no information. */
export function codeOfOnes(
  columns: number,
  rows: number[][],
  line: number | undefined,
  options: ReadSettings,
): Code {
  const isTall = rows.length > columns;
  const { transposed = isTall, size } = options;
  const plain = transposed
    ? findCirculants(rows.length, transpose(rows, columns), size)
    : findCirculants(columns, rows, size);
  const code = withHiddenCirculants(plain, size);
  if (size !== undefined && circulantFacts(code).circulantSize !== size)
    throw new FileError(`the matrix is not made of circulants of ${size}; leave out \`size\``, line);
  if (isTall && options.transposed === undefined) {
    if (rankOf(code) < columns) throw seemsTransposed(columns, rows.length, line);
    options.account.warn('the file has its rows first, since it would hold no code otherwise');
  }
  return code;
}

/** One block of a shift matrix: -1 if it is empty, and `a&b` for several shifts. */
export function blockOf(
  field: string,
  column: number,
  line: number,
  size: number,
  highest: number,
): Circulant[] {
  const [, first, second] = /^\(?(\d+) ?[,+/ ] ?(\d+)\)?$/.exec(field) ?? [];
  if (first)
    throw new FileError(
      `found "${field}"; write two shifts in a block as ${first}&${second}, and one as an integer`,
      line,
    );
  const parts = field.split('&');
  const shifts = parts
    .map((part) => parseInteger(part, line, 'a shift', parts.length > 1 ? 0 : -1, highest))
    .filter((shift) => shift >= 0)
    .map((shift) => shift % size);
  if (new Set(shifts).size < shifts.length)
    throw new FileError(`found "${field}"; equal shifts in a block would cancel`, line);
  return shifts.map((shift): Circulant => [column, shift]);
}

export const LARGEST_SHIFT = 0x7fff_ffff;
