import { FileError } from '../support/errors.js';
import type { Account } from './account.js';

export interface TextLine {
  /** Counts from 1. */
  number: number;
  text: string;
}

export interface DataLine {
  /** Counts from 1. */
  number: number;
  fields: string[];
}

// eslint-disable-next-line no-control-regex
const COLOUR_CODE = /\x1b\[[\d;]*[mK]/g;

/** Every line, without a terminal's colours, and with the dashes, spaces and full-width characters of word processors made plain. */
export function textLines(text: string): TextLine[] {
  return text
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .replace(/[\u00a0\u2007\u2009\u202f]/g, ' ')
    .replace(/[\u200b\ufeff]/g, '')
    .replace(COLOUR_CODE, '')
    .replace(/[\u2502\u2503\u2551]/g, '|')
    .replace(/[\uff01-\uff5e\u3000]/g, (wide) => wide.normalize('NFKC'))
    .split(/\r\n|\r|\n/)
    .map((line, index) => ({ number: index + 1, text: line }));
}

/** Neither 0.5% nor a spreadsheet's #N/A starts a comment. The fence of a Markdown block counts as one. */
export const LINE_COMMENT =
  /(?:^```|#(?!N\/A|[A-Z/0]+[!?])|(?<!\d ?)%(?!=)|%(?=.{0,200}\p{L})(?!=)|\/\/).*/mu;

/** Those of C and of MATLAB. */
export const BLOCK_COMMENT =
  /(?<![\w.])\/\*[^]*?\*\/|(?<=\d)\/\*[^]*?\*\/|^[ \t]*%\{[ \t]*\n[^]*?^[ \t]*%\}/mu;

const COMMENT = new RegExp(`${BLOCK_COMMENT.source}|${LINE_COMMENT.source}`, 'gmu');

/** What stands in for a comment: its line ends alone, so that later lines keep their numbers. */
export function lineEndsOf(comment: string): string {
  return comment.replace(/[^\n]+/g, '');
}

export function joinedText(lines: TextLine[]): string {
  return lines.map(({ text }) => text).join('\n');
}

/** Every line, without its comments. */
export function withoutComments(lines: TextLine[]): TextLine[] {
  const texts = joinedText(lines).replace(COMMENT, lineEndsOf).split('\n');
  return lines.map(({ number }, index) => ({ number, text: texts[index] }));
}

/** A line that is drawn across a table. A row of empty blocks has single dashes. */
export function isRule(text: string): boolean {
  return /[-=_~\u2500-\u257f]{2}/.test(text) && /^[-=_~+|:;,"\s\u2500-\u257f]+$/.test(text);
}

/** The lines that hold data. Spaces, tabs, commas and semicolons part the fields, and quotes mean nothing. */
export function dataLines(text: string): DataLine[] {
  return withoutComments(textLines(text)).flatMap(({ number, text: line }) => {
    const fields = line.match(/[^\s,;"]+/g);
    return fields ? [{ number, fields }] : [];
  });
}

/** NaN for all but decimal notation, since `Number` also takes blanks and hexadecimal. */
export function numberOf(field: string): number {
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(field) ? Number(field) : NaN;
}

export function hasDecimalComma(field: string): boolean {
  return /^[+-]?\d+,\d+(e[+-]?\d+)?$/i.test(field);
}

export function withDecimalPoint(field: string): string {
  return hasDecimalComma(field) ? field.replace(',', '.') : field;
}

/** How spreadsheets, languages and typesetters write that there is nothing. */
export function isEmptyMark(field: string): boolean {
  return /^(-*|\.|[·⋅•∞∅]|-∞|(np\.|numpy\.|math\.)?nan|-?(np\.|numpy\.|math\.)?inf(inity)?|none|null|nil|na|-?\\infty|\\(cdot|bullet|emptyset|varnothing))$/i.test(
    field,
  );
}

/** Whether a field could be an entry of a matrix, if perhaps a wrong one. */
export function isEntry(field: string): boolean {
  return /^([-+\d.,&]+(e[+-]?\d+)?|true|false)$/i.test(field) || isEmptyMark(field);
}

export function filledFields({ fields }: DataLine): string[] {
  return fields.filter((field) => field !== '');
}

/** A title has words in it, and at least as many as entries. A row of data with a slip in it has not. */
export function isTitle(fields: readonly string[]): boolean {
  const words = fields.filter((field) => field !== '0' && field !== '1' && !isEntry(field));
  if (!words.some((word) => /\p{L}|^[=*_~]{3}/u.test(word))) return false;
  return 2 * words.length >= fields.filter((field) => field !== '').length;
}

export function afterTitles(lines: DataLine[]): DataLine[] {
  const first = lines.findIndex(({ fields }) => !isWords(fields));
  return first < 0 ? [] : lines.slice(first);
}

function isWords(fields: string[]): boolean {
  return isTitle(fields) || (fields.length === 1 && isRule(fields[0]));
}

/** For the formats that have no words in their data: the lines between any titles and any closing remarks. */
export function linesOfNumbers(lines: DataLine[], account: Account): DataLine[] {
  const first = lines.length - afterTitles(lines).length;
  const end = Math.max(first, lines.findLastIndex(({ fields }) => !isWords(fields)) + 1);
  for (const { number } of lines.slice(0, first)) account.skip(number, 'a title');
  for (const { number } of lines.slice(end)) account.skip(number, 'a remark');
  return lines.slice(first, end);
}

/** The line of the first row that stands apart from the one above. Rows that all stand apart are only spaced widely. */
export function firstAfterGap(rows: DataLine[]): number | undefined {
  const starts = rows.filter(({ number }, index) => index > 0 && number > rows[index - 1].number + 1);
  return starts.length < rows.length - 1 ? starts[0]?.number : undefined;
}

export function quoted(field: string): string {
  return JSON.stringify(field.length > 24 ? `${field.slice(0, 24)}...` : field);
}

/** Takes 3.0 and 3e+00 too, as NumPy and spreadsheets write them. */
export function parseInteger(
  field: string,
  line: number,
  what: string,
  lowest: number,
  highest: number,
): number {
  const value = numberOf(field) + 0;
  // 1.000 may be a thousand.
  const isAmbiguous = /^[1-9]\d{0,2}\.000$/.test(field) && 1000 * value <= highest;
  if (Number.isInteger(value) && value >= lowest && value <= highest && !isAmbiguous) return value;
  throw new FileError(
    `found ${quoted(field)}; ${what} must be an integer from ${lowest} to ${highest}`,
    line,
  );
}

export function integersOf(
  { fields, number }: DataLine,
  what: string,
  lowest: number,
  highest: number,
): number[] {
  return fields.map((field) => parseInteger(field, number, what, lowest, highest));
}

/** Hands out data lines in order, and says what was missing when they run out. */
export class LineReader {
  private position = 0;

  constructor(private readonly lines: DataLine[]) {}

  get remaining(): number {
    return this.lines.length - this.position;
  }

  next(what: string, fields?: number): DataLine {
    const line = this.lines[this.position++] as DataLine | undefined;
    if (!line) throw new FileError(`the file ends before ${what}`, this.lines.at(-1)?.number ?? 1);
    if (fields !== undefined && line.fields.length !== fields) {
      throw new FileError(`found ${line.fields.length} numbers; expected ${fields} for ${what}`, line.number);
    }
    return line;
  }

  requireEnd(after: string): void {
    if (this.remaining > 0)
      throw new FileError(`found more data after ${after}`, this.lines[this.position].number);
  }
}

export function joinLines(lines: readonly string[]): string {
  return `${lines.join('\n')}\n`;
}
