/**
 * Finds the headings of a curve in a text. Simulators print their settings around the table, and its cells may hold
 * words, so the headings are known by what they name. They also show what parts the cells.
 */
import { allSeparators, cellsOf, type Separator } from '../containers/cells.js';
import { type DataLine, isTitle, type TextLine } from '../text.js';
import { knownHeadings, type NamedColumns } from './headings.js';

const COMMENT_MARK = /^\s*(#|%|\/\/)+/;

/** Between single spaces, a unit belongs to the word before it, and some words form one heading. */
function spacedHeadings(text: string, named: NamedColumns): string[] {
  const words = text.trim().split(/\s+/);
  const headings: string[] = [];
  while (words.length > 0) {
    const isHeading = (length: number): boolean => {
      const phrase = words.slice(0, length);
      return /[\p{L}\d)\]%]$/u.test(phrase[length - 1] ?? '') && knownHeadings([phrase.join(' ')], named) > 0;
    };
    const isPhrase = /^(bit|num|avg|mean)$/i.test(words[0]);
    const heading = words.splice(0, [5, 4, 3, 2].find(isHeading) ?? (isPhrase ? 2 : 1)).join(' ');
    if (headings.length > 0 && /^([([].*[)\]]|dB|%)$/.test(heading))
      headings[headings.length - 1] += ` ${heading}`;
    else headings.push(heading);
  }
  return headings;
}

/** AFF3CT parts groups of columns by two bars. */
export function split(line: TextLine, separator: Separator): string[] {
  if (separator === undefined) return line.text.trim().split(/\s+/);
  if (separator !== '|') return cellsOf(line, separator);
  return line.text
    .replace(/(?<=\s)\|\|(?=\s)/g, '|')
    .split('|')
    .map((cell) => cell.trim().replace(/^\*\*(.*)\*\*$/, '$1'));
}

interface Candidate {
  heading: DataLine;
  separator: Separator;
  /** How many of its headings name a quantity. */
  known: number;
  /** Whether the point below has as many cells. */
  fits: boolean;
  isComment: boolean;
}

/** NumPy writes its headings as a comment, often with other separators than its rows have. */
function headingsIn(line: TextLine, firstRow: TextLine, named: NamedColumns): Candidate {
  const text = line.text.replace(COMMENT_MARK, (mark) => (/^\s*#\s*[,;\t]/.test(line.text) ? mark : ''));
  const separator = rowSeparator(firstRow, text);
  const own =
    separator && text.includes(separator) ? separator : allSeparators.find((each) => text.includes(each));
  const wide = text.trim().split(/\s{2,}/);
  const spaced = (): string[] =>
    wide.length === split(firstRow, separator).length ? wide : spacedHeadings(text, named);
  const fields = own ? split({ ...line, text }, own) : spaced();
  return {
    heading: { number: line.number, fields },
    separator,
    known: knownHeadings(fields, named),
    fits: fields.length === split(firstRow, separator).length,
    isComment: COMMENT_MARK.test(line.text),
  };
}

/** Between numbers that spaces part, a comma is a decimal point. */
export function rowSeparator({ text }: TextLine, heading: string): Separator {
  const present = allSeparators.filter((separator) => text.includes(separator));
  const isSpaced = /\d\s+[-+\d]/.test(text);
  return (
    present.find((separator) => heading.includes(separator)) ??
    present.find((separator) => separator !== ',' || !isSpaced)
  );
}

function couldBeHeading({ text }: TextLine): boolean {
  const areQuotesClosed = text.split('"').length % 2 === 1;
  return /\p{L}/u.test(text) && areQuotesClosed;
}

/**
 * The last line above a point that names two quantities or more. Failing that, any line with a word over each cell.
 *
 * @param points The lines that could be points. A title with numbers in it may be among them.
 */
export function findHeading(
  lines: TextLine[],
  points: TextLine[],
  named: NamedColumns,
): Candidate | undefined {
  let fallback: Candidate | undefined;
  let from = 0;
  for (const point of points) {
    const candidates = lines
      .slice(from, point.number - 1)
      .filter(couldBeHeading)
      .map((line) => headingsIn(line, point, named));
    const naming = candidates.filter(({ known }) => known > 1);
    const best = naming.findLast(({ fits }) => fits) ?? naming.findLast(({ isComment }) => !isComment);
    if (best) return best;
    fallback ??= candidates.findLast(
      ({ heading, fits, known, isComment }) => fits && isTitle(heading.fields) && (known > 0 || !isComment),
    );
    from = point.number - 1;
  }
  return fallback;
}
