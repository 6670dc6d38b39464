/**
 * Address tables as the DVB standards print them: a line for each 360 information bits, with the checks of the first
 * of those bits, counted from 0. The table does not show the length n, and no line states it.
 */
import {
  codeFromAddresses,
  DVB_SIZE,
  dvbSizeWarnings,
  findAddressTable,
  type FoundTable,
} from '../coding/structure/address-table.js';
import { checkCodeSize, type Code } from '../coding/structure/code.js';
import { tannerGraph } from '../coding/structure/tanner.js';
import { FileError, InputError } from '../support/errors.js';
import { ascending, largest } from '../support/lists.js';
import { plural } from '../support/numbers.js';
import type { Account } from './account.js';
import { textContents } from './containers/text-contents.js';
import { accountForTheRest, chosenMatrix } from './meanings/variables.js';
import { type ReadSettings, refuseOptions } from './reading.js';
import {
  type DataLine,
  dataLines,
  firstAfterGap,
  integersOf,
  isEmptyMark,
  isRule,
  isTitle,
  joinedText,
  joinLines,
  linesOfNumbers,
  quoted,
  textLines,
  withoutComments,
} from './text.js';
import { applicable, type Writer } from './writing.js';

/** A number with its thousands set off by a comma, or by a space of the kind that typesetters put there. */
const GROUPED = /^\d{1,3}[,\u00a0\u2009\u202f]\d{3}$/;

/** Commas and spaces also part addresses, so 9,318 would be read as two. That is in doubt where something else parts them. */
function refuseGroupedDigits(text: string): void {
  text.split(/\r\n|\r|\n/).forEach((line, index) => {
    const isQuoted = line.includes('"');
    const cells = isQuoted ? line.split('"') : line.trim().split(/[ \t;|]+/);
    const isOneNumber = (cell: string): boolean => GROUPED.test(cell) || /^\d*$/.test(cell);
    const areApart = isQuoted || (cells.length > 1 && cells.every(isOneNumber));
    const found = areApart && cells.find((cell) => GROUPED.test(cell));
    if (found && dataLines(line).some(({ fields }) => !isTitle(fields)))
      throw new FileError(
        `found ${quoted(found)}, which may be one address or two; write them without thousands separators`,
        index + 1,
      );
  });
}

/** The rows of a list in source code or JSON. Its syntax says where they end, which need not be where lines do. */
function rowsOfList(text: string, settings: ReadSettings): DataLine[] {
  const { variable, account } = settings;
  const contents = textContents(text, account);
  if (contents.kind === 'grid') return linesOfNumbers(contents.rows, account);
  const table = chosenMatrix(contents.variables, variable);
  if (table.isFlat)
    account.warn(
      `the list in line ${table.lines[0]} declares no rows, so each of its lines is taken for one`,
    );
  accountForTheRest(contents, new Set([table]), account);
  return table.rows;
}

/** The first line with a blank cell before an address. Columns that are blank all down the left only indent the table. */
function lineWithHole(text: string, lines: DataLine[]): number | undefined {
  const bare = withoutComments(textLines(text));
  const filled = lines.map(({ number }) =>
    bare[number - 1].text.split(/[,;\t]/).map((cell) => /\d/.test(cell)),
  );
  const indent = filled.reduce((least, cells) => Math.min(least, cells.indexOf(true)), Infinity);
  const holed = filled.findIndex((cells) => cells.slice(indent, cells.lastIndexOf(true)).includes(false));
  return lines[holed]?.number;
}

/** The bars and rules of a drawn table only part the addresses. */
function rowsOfText(text: string, account: Account): DataLine[] {
  refuseGroupedDigits(text);
  const all = dataLines(text.replaceAll('|', ' '));
  const rules = new Set(all.filter(({ fields }) => isRule(fields.join(' '))));
  for (const { number } of rules) account.skip(number, 'a rule');
  const lines = linesOfNumbers(
    all.filter((line) => !rules.has(line)),
    account,
  );
  const hole = lineWithHole(text, lines);
  if (hole !== undefined)
    account.warn(
      `line ${hole} has a blank cell before an address; see that none is missing, and that it is one line of the table`,
    );
  return lines;
}

/** A rectangular array fills its short lines up with -1, NaN or the like. */
function withoutPadding({ number, fields }: DataLine): DataLine {
  const end = fields.findLastIndex((field) => Number(field) !== -1 && !isEmptyMark(field)) + 1;
  return { number, fields: fields.slice(0, end) };
}

/** A bracket before two numbers, a table of LaTeX, or a semicolon that ends one of MATLAB's rows within a line. */
const LIST_SYNTAX = /[[{]\s*[[{(]?\s*\d+[\s,]+\d|\\begin|\d +\d+ *; *\d+ +\d/;

function tableLines(text: string, settings: ReadSettings): DataLine[] {
  const isList = LIST_SYNTAX.test(joinedText(withoutComments(textLines(text))));
  if (!isList) refuseOptions(settings, ['variable'], 'a plain table');
  const lines = isList ? rowsOfList(text, settings) : rowsOfText(text, settings.account);
  if (lines.length === 0) throw new FileError('found no line of addresses');
  return lines.map(withoutPadding);
}

/** With fewer lines, the first addresses may be the lines' weights by chance. */
const LEAST_TELLING_LINES = 5;

/** Any number is a valid address, so a column that only counts would give another code in silence. */
function refuseCountingColumn(lines: DataLine[]): void {
  if (lines.length < LEAST_TELLING_LINES) return;
  const statesWeight = ({ fields: [first, ...rest] }: DataLine): boolean =>
    Number(first) > 0 &&
    Number(first) <= rest.length &&
    rest.slice(Number(first)).every((padding) => Number(padding) === 0);
  if (lines.every(statesWeight))
    throw new FileError(
      'each line starts with the number of its addresses; remove those numbers, and any zeros that fill up a line',
      lines[0].number,
    );
}

function addressesOf(line: DataLine, checks: number): number[] {
  const addresses = integersOf(line, `with n - k = ${checks} checks, an address`, 0, checks - 1);
  if (addresses.length === 0) throw new FileError('found no address on this line', line.number);
  const repeated = ascending(addresses).find((address, at, sorted) => address === sorted[at + 1]);
  if (repeated === undefined) return addresses;
  const hint = repeated === 0 ? '; fill up a short line with -1 or with nothing' : '';
  throw new FileError(`found the address ${repeated} twice, and the two would cancel${hint}`, line.number);
}

/** Signs of a wrong n, or of lines that are not the table's. None of the tables of DVB shows any. */
function doubts(lines: DataLine[], addresses: number[][], checks: number): string[] {
  const highest = largest(addresses.flat());
  const afterGap = firstAfterGap(lines);
  const countsUp = [0, 1].some((start) => addresses.every(([first], line) => first === start + line));
  return applicable([
    2 * highest < checks &&
      `the highest address is ${highest}, though there are ${checks} checks; see that \`n\` is this table's`,
    afterGap !== undefined && `line ${afterGap} stands apart, and is read as part of the same table`,
    addresses.length > 2 &&
      countsUp &&
      'the first column counts up, and is read as addresses; remove it if it only numbers the lines',
  ]);
}

export function readAddressTable(text: string, settings: ReadSettings): Code {
  const { n, size = DVB_SIZE, transposed, account } = settings;
  refuseOptions(settings, ['entries', 'labels', 'shiftColumn', 'firstIndex', 'values'], 'an address table');
  account.means('dvb');
  if (n === undefined)
    throw new FileError(
      'an address table does not show its length; set `n`, which in DVB is 16200, 32400 or 64800',
    );
  if (transposed) throw new FileError('an address table has only one way round; leave out `transposed`');
  if (size < 2) throw new FileError('an address table needs a `size` of at least 2; in DVB it is 360');
  if (n % size !== 0)
    throw new FileError(`\`n\` is ${n}, but must be a multiple of the circulant size, ${size}`);
  checkCodeSize(n, 0);
  const lines = tableLines(text, settings);
  refuseCountingColumn(lines);
  const k = lines.length * size;
  if (k >= n)
    throw new FileError(
      `found ${plural(lines.length, 'line')} of ${size} information bits each, so k is ${k}; \`n\` is ${n}, but must be more`,
    );
  const addresses = lines.map((line) => addressesOf(line, n - k));
  account.note(`k = ${k}`);
  for (const doubt of doubts(lines, addresses, n - k)) account.warn(doubt);
  return codeFromAddresses({ n, circulantSize: size, addresses });
}

function tableOf(code: Code): FoundTable {
  const graph = tannerGraph(code);
  const stated = code.embedding && findAddressTable(graph, code.embedding.circulantSize);
  const table = stated ?? findAddressTable(graph);
  if (table?.addresses.every((line) => line.length > 0)) return table;
  throw new InputError(
    'dvb holds only a code of that shape: information bits in groups that circulants connect, each bit in some check, ' +
      'and then parity bits that form one accumulator. The step lift gives such a code with shape: dvb',
    'formats',
  );
}

function tableWarnings(code: Code): string[] {
  const { n, circulantSize, keepsBitOrder } = tableOf(code);
  return applicable([
    ...dvbSizeWarnings(n, circulantSize),
    !keepsBitOrder &&
      'dvb has the parity bits in the order of the accumulator, so its codewords hold them in another order than this matrix does',
  ]);
}

export const addressTableWriter: Writer = {
  ending: '.dvb',
  marks: [],
  holdsInformation: () => false,
  holdsHiddenLayers: true,
  write: (code) => joinLines(tableOf(code).addresses.map((line) => line.join(' '))),
  warnings: tableWarnings,
};
