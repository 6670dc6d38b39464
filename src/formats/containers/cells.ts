/** Tables as spreadsheets save them, and as plain text. A blank cell keeps its place, or the columns after it would move. */
import { parse } from 'csv-parse/sync';
import { FileError } from '../../support/errors.js';
import type { Account } from '../account.js';
import { isRule, isTitle, type TextLine } from '../text.js';
import type { Grid } from './contents.js';

/** In the order in which they are tried, with the name of the container. */
const separators = {
  '|': 'a table with bars',
  ';': 'CSV with semicolons',
  '\t': 'CSV with tabs',
  ',': 'CSV',
};

/** Undefined where only spaces part the fields. */
export type Separator = keyof typeof separators | undefined;
export const allSeparators = Object.keys(separators) as NonNullable<Separator>[];

export function containerOf(separator: Separator): string {
  return separator ? separators[separator] : 'plain text';
}

function separatorOf(rows: string[]): Separator {
  return allSeparators.find((separator) => {
    const cells = rows.map((row) => row.split(separator).filter((cell) => cell.trim() !== ''));
    const hasTwoNumbers = (cell: string): boolean => /\d,?\s+[-\d]/.test(cell) && !cell.includes('"');
    return cells.some(({ length }) => length > 1) && !cells.flat().some(hasTwoNumbers);
  });
}

export function cellsOf({ number, text }: TextLine, separator: NonNullable<Separator>): string[] {
  try {
    const options = { delimiter: separator, relax_quotes: true, trim: separator !== '\t' };
    const cells = text.includes('"') ? parse(text, options)[0] : text.split(separator);
    return cells.map((cell) => cell.trim().replace(/;$/, ''));
  } catch {
    throw new FileError('a quotation mark is not closed', number);
  }
}

/** Where spaces part the numbers, a comma between two digits belongs to its cell. A label such as "row 3:" is one cell. */
function wordsOf(text: string): string[] {
  const labelled = text.replace(/^\s*(\p{L}*) ?(\d+) ?:/u, '$1$2: ');
  const isSpaced = /\d\s+[-\d]/.test(labelled);
  return labelled.match(isSpaced ? /(?:[^\s,;|"]|(?<=\d),(?=\d))+/g : /[^\s,;|"]+/g) ?? [];
}

/** @param lines Without their comments. */
export function cellGrid(lines: TextLine[], account: Account): Grid {
  const rules = new Set(lines.filter(({ text }) => isRule(text)).map(({ number }) => number));
  for (const line of rules) account.skip(line, 'a rule');
  const filled = lines.filter(({ number, text }) => !rules.has(number) && /\S/.test(text));
  const sample = filled.slice(0, 200).filter(({ text }) => !isTitle(text.split(/[\s,;|"]+/)));
  const separator = separatorOf(sample.map(({ text }) => text));
  account.inContainer(containerOf(separator));
  const rows = filled
    .map((line) => ({
      number: line.number,
      fields: separator ? cellsOf(line, separator) : wordsOf(line.text),
    }))
    .filter(({ fields }) => fields.some((field) => field !== ''));
  return { kind: 'grid', rows, isOpenEnded: true, prose: [] };
}
