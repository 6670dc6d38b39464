/** The table of a curve in CSV, plain text, Markdown or LaTeX, or in what a simulator prints. */
import type { Account } from '../account.js';
import { containerOf, type Separator } from '../containers/cells.js';
import { latexGrid } from '../containers/latex.js';
import { type DataLine, firstAfterGap, isRule, type TextLine, withoutComments } from '../text.js';
import { findHeading, rowSeparator, split } from './heading-line.js';
import { knownHeadings, type NamedColumns, usesNumbers } from './headings.js';
import { type CurveTable, isNumber, noHeadings } from './table.js';

/** A line that could be a point: it has two numbers that stand alone. Settings such as "Eb/N0: 1 to 3" are none. */
function couldBePoint({ text }: TextLine): boolean {
  const words = text.split(/[\s,;|"]+/).filter(Boolean);
  const numbers = words.filter(isNumber).length;
  const isSetting = /\p{L} *[:=] /u.test(text) && !text.includes('|');
  return numbers > 0 && words.length > 1 && !isSetting && (numbers > 1 || isNumber(words[0]));
}

/** Within a row, # and % start a comment only after a space, and outside its cells. */
function withoutRowComments(lines: TextLine[]): TextLine[] {
  return withoutComments(lines).map((bare, index) => {
    const { text } = lines[index];
    const isInCell = /[|"%]/.test(text) && !/\s(#|\/\/|% )[^|"]*$/.test(text);
    return /\S/.test(bare.text) && isInCell ? lines[index] : bare;
  });
}

/** A second line of headings, such as "(dB), (%)", has the units of the first. Undefined if the line is no such one. */
function withUnits(
  heading: DataLine,
  below: TextLine | undefined,
  separator: Separator,
): DataLine | undefined {
  if (!below || !/\p{L}|%/u.test(below.text)) return undefined;
  const units = split({ ...below, text: below.text.replace(/^\s*#|"/g, '') }, separator);
  if (units.length !== heading.fields.length || !units.every((unit) => /^([([].*[)\]]|dB|%|-|)$/i.test(unit)))
    return undefined;
  const withUnit = (name: string, at: number): string =>
    /%|‰|ppm|lin|10|1e/.test(units[at]) ? `${name} ${units[at]}` : name;
  return { ...heading, fields: heading.fields.map(withUnit) };
}

export function tableInLines(lines: TextLine[], named: NamedColumns, account: Account): CurveTable {
  const filled = withoutRowComments(lines).filter(({ text }) => /[^\s,;"]/.test(text));
  const points = filled.filter(couldBePoint);
  if (points.length === 0) throw noHeadings(1);
  const found = findHeading(lines, points, named);
  if (!found && !usesNumbers(named)) throw noHeadings(points[0].number);
  const separator = found ? found.separator : rowSeparator(points[0], '');
  account.inContainer(containerOf(separator));
  const heading = found?.heading ?? {
    number: points[0].number,
    fields: split(points[0], separator).map(() => ''),
  };
  const united = found && withUnits(heading, lines[heading.number], separator);
  const firstRow = heading.number + (united ? 2 : found ? 1 : 0);
  const rows: DataLine[] = [];
  for (const line of filled) {
    if (line.number < heading.number) account.skip(line.number, 'a title');
    else if (isRule(line.text) || /^[\s|:-]+$/.test(line.text)) account.skip(line.number, 'a rule');
    else if (line.number >= firstRow) rows.push({ number: line.number, fields: split(line, separator) });
  }
  const gap = firstAfterGap(
    rows.filter(({ fields }) => fields.some(isNumber) && fields.length === heading.fields.length),
  );
  if (gap !== undefined)
    account.warn(`a second curve may start in line ${gap}, after other lines; all points are read as one`);
  return { heading: united ?? heading, rows };
}

export function tableInLatex(lines: TextLine[], named: NamedColumns, account: Account): CurveTable {
  const percent = lines.map((line) => ({ ...line, text: line.text.replaceAll('\\%', ' percent') }));
  const { rows } = latexGrid(withoutComments(percent), account);
  const at = rows.findIndex(({ fields }) => knownHeadings(fields, named) > 0);
  if (at < 0) throw noHeadings(rows[0]?.number ?? 1);
  for (const { number } of rows.slice(0, at)) account.skip(number, 'a title');
  const plain = (cell: string): string =>
    cell.replace(/\s*\\(?:times|cdot)\s*10\^/, 'e').replace(/^10\^/, '1e');
  return {
    heading: rows[at],
    rows: rows.slice(at + 1).map(({ number, fields }) => ({ number, fields: fields.map(plain) })),
  };
}
