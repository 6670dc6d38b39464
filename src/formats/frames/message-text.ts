/**
 * Messages as zeros and ones, or in hexadecimal. There the first bit is the highest of the first digit, and zeros fill
 * up the last digit or the last byte. The first message tells which of the two a file has.
 */
import { FileError } from '../../support/errors.js';
import { plural } from '../../support/numbers.js';
import type { Account } from '../account.js';
import { isTitle, numberOf, quoted, withDecimalPoint } from '../text.js';
import type { FrameReader, FrameShape } from './frame-source.js';
import { type LineSyntax, textFrames } from './text-frames.js';

type Notation = 'bits' | 'hex';

const [TAB, SPACE, COMMA, ZERO, SEMICOLON] = [...'\t ,0;'].map((character) => character.charCodeAt(0));

function scanBits(line: Uint8Array, values: Float64Array): number | undefined {
  let count = 0;
  for (let at = 0; at < line.length; at++) {
    const byte = line[at];
    if (byte >> 1 === ZERO >> 1) {
      if (count < values.length) values[count] = byte & 1;
      count++;
    } else if (byte !== SPACE && byte !== COMMA && byte !== TAB && byte !== SEMICOLON) {
      return undefined;
    }
  }
  return count === values.length || count === 1 || line.length === 0 ? count : undefined;
}

/** NumPy and spreadsheets write a bit as 1.0, 1.000e+00 or True. */
function bitsOf(cell: string): string {
  if (/^(true|false)$/i.test(cell)) return /^t/i.test(cell) ? '1' : '0';
  const value = /^[+-]?[01]([.,]|e[+-])/i.test(cell) ? numberOf(withDecimalPoint(cell)) : NaN;
  return value === 0 || value === 1 ? String(value) : cell.replace(/[_\s]/g, '');
}

function hexDigitsOf(cells: string[]): string {
  return cells.map((cell) => cell.replace(/^0x|[_\s]/gi, '')).join('');
}

class MessageSyntax implements LineSyntax {
  /** The counts of hexadecimal digits that a message may have. */
  private readonly hexLengths: number[];
  private notation?: Notation;

  constructor(
    private readonly shape: FrameShape,
    private readonly account: Account,
    private readonly given?: Notation,
  ) {
    this.hexLengths = [...new Set([Math.ceil(shape.length / 4), 2 * Math.ceil(shape.length / 8)])];
  }

  scan(line: Uint8Array, values: Float64Array): number | undefined {
    return this.notation === 'bits' ? scanBits(line, values) : undefined;
  }

  parse(cells: string[], lineNumber: number, values: Float64Array): number {
    this.notation ??= this.chooseNotation(cells, lineNumber);
    return this.notation === 'hex'
      ? this.parseHex(cells, lineNumber, values)
      : this.parseBits(cells, lineNumber, values);
  }

  /** A message with a slip in it is a word too, but consists mostly of digits. */
  isTitle(cells: string[]): boolean {
    const words = cells.map(bitsOf);
    if (words.every((word) => /^[01]+$/.test(word)) || !isTitle(cells)) return false;
    const text = hexDigitsOf(cells);
    const strays = text.replace(/[\da-f]/gi, '').length;
    return (cells.length >= this.shape.length && cells.length > 1) || 4 * strays > text.length;
  }

  private chooseNotation(cells: string[], lineNumber: number): Notation {
    const notation = this.given ?? this.notationOf(cells, lineNumber);
    this.account.note(notation === 'hex' ? 'in hexadecimal, highest bit first' : 'as zeros and ones');
    return notation;
  }

  private notationOf(cells: string[], lineNumber: number): Notation {
    if (/^0x/i.test(cells[0]) && cells[0].length !== this.shape.length) return 'hex';
    const bits = cells.map(bitsOf).join('');
    const hasHexLength = this.hexLengths.includes(hexDigitsOf(cells).length);
    const strays = bits.replace(/[01]/g, '').length;
    if (strays > 0) {
      const isHex = /^[\da-f]+$/i.test(hexDigitsOf(cells)) && 2 * strays > bits.length;
      return bits.length !== this.shape.length && (hasHexLength || isHex) ? 'hex' : 'bits';
    }
    if (!hasHexLength || bits.length === this.shape.length || bits.length === 1) return 'bits';
    throw new FileError(
      `found ${plural(bits.length, 'bit')}; ${this.shape.wanted()}. If they are hexadecimal digits, give \`format: hex\``,
      lineNumber,
    );
  }

  private parseBits(cells: string[], lineNumber: number, values: Float64Array): number {
    const bits = cells.map(bitsOf).join('');
    const stray = bits.search(/[^01]/);
    if (stray >= 0)
      throw new FileError(`found ${quoted(bits[stray])} as bit ${stray + 1}; a bit is 0 or 1`, lineNumber);
    for (let bit = 0; bit < Math.min(bits.length, values.length); bit++)
      values[bit] = bits.charCodeAt(bit) & 1;
    return bits.length;
  }

  private parseHex(cells: string[], lineNumber: number, values: Float64Array): number {
    const digits = hexDigitsOf(cells);
    const { length, wanted } = this.shape;
    const refusal = (message: string): FileError => new FileError(message, lineNumber);
    const stray = digits.search(/[^\da-f]/i);
    if (stray >= 0)
      throw refusal(
        `found ${quoted(digits[stray])} as digit ${stray + 1}; a hexadecimal digit is 0 to 9 or a to f`,
      );
    if (!this.hexLengths.includes(digits.length))
      throw refusal(
        `found ${plural(digits.length, 'hexadecimal digit')}, or ${4 * digits.length} bits; ${wanted()}, or ${this.hexLengths.join(' or ')} digits`,
      );
    for (let place = 0; place < digits.length; place++) {
      const digit = parseInt(digits[place], 16);
      for (let bit = 4 * place; bit < 4 * place + 4; bit++) {
        const value = (digit >> (3 - (bit % 4))) & 1;
        if (bit < length) values[bit] = value;
        else if (value === 1)
          throw refusal(`bit ${bit + 1} is 1; ${wanted()}, which come first and are followed by zeros`);
      }
    }
    return length;
  }
}

/** @param notation By default that of the first message. */
export function messageText(notation?: Notation): FrameReader {
  return (source, shape, account) =>
    textFrames(source, shape, account, new MessageSyntax(shape, account, notation));
}
