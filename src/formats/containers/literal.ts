/** The rows of a list in brackets, and their fit to the sizes that a declaration gives. */
import { FileError } from '../../support/errors.js';
import { chunks } from '../../support/lists.js';
import type { DataLine } from '../text.js';

export interface Literal {
  rows: DataLine[];
  /** Set where only line ends part the rows, in a language in which they mean nothing. */
  isFlat: boolean;
  /** The first thing that keeps it from being one plain matrix. */
  fault?: FileError;
}

interface Token {
  text: string;
  line: number;
  /** How many brackets are open around it. */
  depth: number;
}

const isOpening = ({ text }: Token): boolean => text.length === 1 && '[{('.includes(text);
const isClosing = ({ text }: Token): boolean => text.length === 1 && ']})'.includes(text);
const isValue = (token: Token): boolean =>
  !isOpening(token) && !isClosing(token) && ![';', '\n', '...'].includes(token.text);

const TOKEN = /'(?=\{)|[[\]{}();\n]|\.\.\.|"[^"\n]*"|(?:(?!\.\.\.)[^\s,;[\]{}()])+/g;

function tokensOf(text: string, firstLine: number): Token[] {
  const tokens: Token[] = [];
  let [line, depth] = [firstLine, 0];
  for (const [piece] of text.matchAll(TOKEN)) {
    const token = { text: piece, line, depth };
    if (isOpening(token)) depth++;
    if (isClosing(token)) depth--;
    if (piece === '\n') line++;
    if (piece !== "'") tokens.push(token);
  }
  return tokens;
}

const radixes: Record<string, number> = { b: 2, d: 10, h: 16, x: 16 };

/** A number in decimal, from the forms of C and Verilog, and a string without its quotes. */
function entryOf(text: string): string {
  if (text.length === 1) return text;
  const [, sign, base, digits] = /^(-?)(?:\d*'s?(?=[bdh])|0(?=[xb]))([bdhx])([\da-f]+)$/i.exec(text) ?? [];
  const radix = radixes[base?.toLowerCase()];
  if (radix && [...digits].every((digit) => parseInt(digit, 16) < radix))
    return sign + parseInt(digits, radix);
  return text.replace(/^(["'])(.*)\1$/, '$2').replace(/^(-?\d+)[ul]+$/i, '$1');
}

/** In MATLAB's form a semicolon or a line ends a row, unless "..." continues it. Otherwise each row has brackets. */
function rowsOf(tokens: Token[], isNested: boolean): DataLine[] {
  const rows: DataLine[] = [];
  let isInRow = false;
  tokens.forEach((token, index) => {
    if (isValue(token)) {
      if (!isInRow) rows.push({ number: token.line, fields: [] });
      rows[rows.length - 1].fields.push(entryOf(token.text));
      isInRow = true;
    } else if (token.text === '\n') {
      isInRow &&= isNested || tokens[index - 1].text === '...';
    } else if (token.text !== '...') {
      isInRow = false;
    }
  });
  return rows;
}

function ellipsisFault(tokens: Token[], isNested: boolean): FileError | undefined {
  const ellipsis = tokens.find(
    ({ text }, index) =>
      text === '...' && (tokens[index + 1].text !== '\n' || (isNested && tokens[index - 1].text !== ';')),
  );
  return (
    ellipsis &&
    new FileError(
      'the matrix was printed with "..." in place of some entries; paste all of it',
      ellipsis.line,
    )
  );
}

function nestingFault(tokens: Token[]): FileError | undefined {
  const values = tokens.filter(isValue);
  const odd = values.find(({ depth }) => depth !== values[0].depth);
  if (odd)
    return new FileError(
      'found a list or a call inside a row; only plain entries are read, with a&b for two shifts in a block',
      odd.line,
    );
  const rowDepth = values[0]?.depth;
  // Semicolons among a row's entries make it a matrix of its own.
  const matrixDepth = tokens.some(({ text, depth }) => text === ';' && depth === rowDepth)
    ? rowDepth
    : rowDepth - 1;
  const second = tokens.filter((token) => isOpening(token) && token.depth === matrixDepth - 1)[1];
  if (second) return new FileError('a second matrix starts here; keep only one', second.line);
  const outer = tokens.filter(
    (token) => token.depth === rowDepth - 1 && (isOpening(token) || [';', '\n'].includes(token.text)),
  );
  const beside = outer.find((token, index) => index > 0 && isOpening(token) && isOpening(outer[index - 1]));
  if (!beside || !outer.some(({ text }) => text === ';')) return undefined;
  return new FileError('this row is joined from several lists; only plain entries are read', beside.line);
}

/** Between commas, a dash with spaces around it subtracts, and marks no empty block. */
function arithmeticFault(text: string, line: number): FileError | undefined {
  const sum = text.includes(',') ? /\w+ +- +\w+|(?<=[,[{] *)- +\d+/.exec(text) : null;
  if (!sum) return undefined;
  return new FileError(
    `found "${sum[0]}"; only plain entries are read`,
    line + text.slice(0, sum.index).split('\n').length - 1,
  );
}

/** @param text From the opening bracket to the closing one. */
export function literalOf(text: string, line: number): Literal {
  const tokens = tokensOf(text, line);
  const isNested = tokens.some(({ depth }) => depth > 1);
  return {
    rows: rowsOf(tokens, isNested),
    isFlat: !isNested && !text.includes(';') && /^\{|,\s*\n\s*[^\s\]}]/.test(text),
    fault: ellipsisFault(tokens, isNested) ?? nestingFault(tokens) ?? arithmeticFault(text, line),
  };
}

/** C would fill a short list up with zeros, each of which is an identity here. */
function shapeFault(found: string, declared: (number | undefined)[], line: number): FileError {
  return new FileError(
    `found ${found}, but the declaration says ${declared.map((size) => `[${size ?? ''}]`).join('')}`,
    line,
  );
}

function cutIntoRows(literal: Literal, sizes: (number | undefined)[], line: number): Literal {
  const entries = literal.rows.flatMap(({ number, fields }) => fields.map((field) => ({ number, field })));
  const [height, width] = sizes.slice(-2) as [number | undefined, number];
  const rows = chunks(entries, width).map((row) => ({
    number: row[0].number,
    fields: row.map(({ field }) => field),
  }));
  if (entries.length === (height ?? rows.length) * width) return { rows, isFlat: false };
  const isStack = sizes.length > 2 && height !== undefined && rows.length > height;
  const fault = isStack
    ? new FileError('a second matrix starts here; keep only one', rows[height].number)
    : shapeFault(`${entries.length} entries`, sizes, line);
  return { rows, isFlat: false, fault };
}

/** @param sizes Undefined for a size that is left open, or named by a constant that the file does not give. */
export function withDeclaredSizes(literal: Literal, sizes: (number | undefined)[], line: number): Literal {
  if (literal.fault || sizes.length === 0 || literal.rows.length === 0) return literal;
  const { rows } = literal;
  if (sizes.length === 1) {
    const count = rows.reduce((total, { fields }) => total + fields.length, 0);
    const fits = [undefined, count, literal.isFlat ? count : rows.length].includes(sizes[0]);
    return fits ? literal : { ...literal, fault: shapeFault(`${count} entries`, sizes, line) };
  }
  const [height, width] = sizes.slice(-2);
  if (width && (literal.isFlat || rows.length === 1)) return cutIntoRows(literal, sizes, line);
  const odd = rows.find(({ fields }) => fields.length !== (width ?? fields.length));
  if (odd)
    return { ...literal, fault: shapeFault(`a row of ${odd.fields.length} entries`, sizes, odd.number) };
  if (rows.length === (height ?? rows.length)) return literal;
  return { ...literal, fault: shapeFault(`${rows.length} rows`, sizes, line) };
}
