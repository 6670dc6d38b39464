/**
 * Frames in text or CSV: a frame a line, or one value a line throughout. A plain line is scanned as bytes. Any other
 * becomes a string, loses its comment and is cut into cells, which is slower and gives the errors. Titles and headings
 * may stand before the first frame only: a later line of words could be a damaged frame, and to skip it would give
 * the following frames other numbers.
 */
import { decodeText } from '../../support/decode-text.js';
import { FileError } from '../../support/errors.js';
import { plural } from '../../support/numbers.js';
import type { Account } from '../account.js';
import { cellsOf } from '../containers/cells.js';
import { isRule, type TextLine, textLines, withoutComments } from '../text.js';
import { type ByteSource, type FrameBlocks, type FrameShape, peek } from './frame-source.js';
import { asUtf8, LineSplitter, wideEncodingOf } from './lines.js';

/** How a line spells its values. Both readers fill `values` as far as it goes, and give how many the line has. */
export interface LineSyntax {
  /** Undefined unless the line is plain. */
  scan(line: Uint8Array, values: Float64Array): number | undefined;
  parse(cells: string[], lineNumber: number, values: Float64Array): number;
  isTitle(cells: string[]): boolean;
}

const MOST_TITLE_LINES = 1000;
/** A shorter line that counts up may well be a frame that was typed for a trial. */
const LEAST_NUMBERED_HEADINGS = 16;

/** What source code puts around a list. Round brackets alone stay, since a spreadsheet may mean a minus by them. */
const LIST_MARKS = /^\s*[\w.]+\s*=\s*(?=[[{]|[\w.]*array\()|\b(np\.|numpy\.)?array\(|\]\)?|[[{}]/g;

/** A comma between digits is a decimal comma wherever something else parts the cells. */
function splitLine({ number, text }: TextLine): string[] {
  const bare = text.replace(LIST_MARKS, ' ').trim();
  const separator = (['|', ';'] as const).find((mark) => bare.slice(0, -1).includes(mark));
  if (separator) return cellsOf({ number, text: bare }, separator);
  const isSpaced = !bare.includes(',') || /[\d."]\s+[-+."\d]/.test(bare);
  if (isSpaced) return bare.match(/(?:[^\s,;"]|(?<=\d),(?=\d))+/g) ?? [];
  return cellsOf({ number, text: bare }, ',');
}

function countsUp(cells: string[]): boolean {
  const first = Number(cells[0]);
  return (first === 0 || first === 1) && cells.every((cell, index) => cell === String(first + index));
}

class TextFrames {
  private readonly values: Float64Array;
  private block: Float64Array;
  private filled = 0;
  /** Set by the first line of data. */
  private perLine?: number;
  private titles = 0;
  /** The headings leave room for a first column that numbers the frames, as pandas and R write it. */
  private mayHaveLabels = false;
  private hasLabels = false;
  private lastLine = 0;

  constructor(
    private readonly syntax: LineSyntax,
    private readonly shape: FrameShape,
    private readonly account: Account,
  ) {
    this.values = new Float64Array(shape.length);
    this.block = new Float64Array(shape.length);
  }

  addLine(line: Uint8Array, number: number): void {
    const scanned = this.perLine && !this.hasLabels ? this.syntax.scan(line, this.values) : undefined;
    const count = scanned ?? this.parse(line, number);
    if (count === 0) return;
    this.perLine ??= this.chooseLayout(count);
    if (count !== this.perLine) {
      const { noun, wanted } = this.shape;
      const layout = this.perLine < this.shape.length ? `the lines before have one each, and ` : '';
      throw new FileError(`found ${plural(count, noun)}; ${layout}${wanted(count)}`, number);
    }
    this.append(count);
    this.lastLine = number;
  }

  /** The frames that are complete. */
  take(): Float64Array {
    const end = this.filled - (this.filled % this.shape.length);
    const frames = this.block.slice(0, end);
    if (end > 0) this.block.copyWithin(0, end, this.filled);
    this.filled -= end;
    return frames;
  }

  requireEnd(): void {
    if (this.filled === 0) return;
    const { noun, wanted } = this.shape;
    throw new FileError(
      `the last frame has ${plural(this.filled, noun)}, at one a line; ${wanted(this.filled)}`,
      this.lastLine,
    );
  }

  private chooseLayout(count: number): number {
    if (count !== 1 || this.shape.length === 1) return this.shape.length;
    this.account.note(`one ${this.shape.noun} a line`);
    return 1;
  }

  private append(count: number): void {
    if (this.filled + count > this.block.length) {
      const larger = new Float64Array(2 * this.block.length);
      larger.set(this.block);
      this.block = larger;
    }
    if (count === 1) this.block[this.filled] = this.values[0];
    else this.block.set(this.values, this.filled);
    this.filled += count;
  }

  private parse(line: Uint8Array, number: number): number {
    const [{ text }] = withoutComments(textLines(decodeText(line)));
    if (isRule(text)) return this.skip(number, 'a rule');
    const all = splitLine({ number, text });
    const first = all.findIndex((cell) => cell !== '');
    if (first < 0) return all.length > 1 && /[,;].*[,;]/.test(text) ? this.skip(number, 'empty cells') : 0;
    const cells = all.slice(first, all.findLastIndex((cell) => cell !== '') + 1);
    if (!this.perLine && this.isHeading(cells, first > 0)) return this.skip(number, 'a title or headings');
    if (!this.perLine && this.mayHaveLabels && cells.length === this.shape.length + 1) {
      this.hasLabels = true;
      this.account.note('with labels in the first column');
    }
    const blank = cells.indexOf('');
    if (blank >= 0) throw new FileError(`cell ${first + blank + 1} is empty`, number);
    return this.syntax.parse(this.hasLabels ? cells.slice(1) : cells, number, this.values);
  }

  private isHeading(cells: string[], hasBlankCorner: boolean): boolean {
    const isLongEnough = cells.length >= (hasBlankCorner ? 3 : LEAST_NUMBERED_HEADINGS);
    const isNumbered = isLongEnough && cells.length === this.shape.length && countsUp(cells);
    if (this.titles === MOST_TITLE_LINES || !(isNumbered || this.syntax.isTitle(cells))) return false;
    this.titles++;
    this.mayHaveLabels = hasBlankCorner
      ? cells.length === this.shape.length
      : cells.length === this.shape.length + 1 && /^(frame|index|id|no|number|row)\b/i.test(cells[0]);
    return true;
  }

  private skip(number: number, reason: string): 0 {
    this.account.skip(number, reason);
    return 0;
  }
}

export async function* textFrames(
  source: ByteSource,
  shape: FrameShape,
  account: Account,
  syntax: LineSyntax,
): FrameBlocks {
  const { head, from } = await peek(source, 16);
  const { chunks } = from(0);
  const encoding = wideEncodingOf(head);
  const frames = new TextFrames(syntax, shape, account);
  const mostBytes = 2e7 + 64 * shape.length;
  const lines = new LineSplitter((line, number) => frames.addLine(line, number), mostBytes, shape.wanted());
  account.inContainer('text');
  for await (const chunk of encoding ? asUtf8(chunks, encoding) : chunks) {
    lines.push(chunk);
    const block = frames.take();
    if (block.length > 0) yield block;
  }
  lines.finish();
  const last = frames.take();
  frames.requireEnd();
  if (last.length > 0) yield last;
}
