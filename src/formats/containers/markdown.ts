/** A table in Markdown: a heading, a rule, and the rows up to the first line without a bar. */
import { FileError } from '../../support/errors.js';
import type { Account } from '../account.js';
import { type DataLine, isRule, type TextLine } from '../text.js';
import type { Grid } from './contents.js';

function isHeadingRule({ text }: TextLine): boolean {
  return text.includes('|') && /^\s*\|?(\s*:?-+:?\s*\|)+(\s*:?-+:?)?\s*$/.test(text);
}

/** The bars at the ends of a line are optional, and emphasis means nothing. */
function rowOf({ number, text }: TextLine, hasOuterBars: boolean): DataLine {
  const inner = hasOuterBars ? text.trim().replace(/^\||\|$/g, '') : text;
  return { number, fields: inner.split('|').map((cell) => cell.trim().replace(/^([*_`$]+)(.+?)\1$/, '$2')) };
}

/** Undefined if the text has no such table. */
export function markdownGrid(lines: TextLine[], account: Account): Grid | undefined {
  const hasBar = (index: number): boolean => lines[index]?.text.includes('|') ?? false;
  const [rule, second] = [...lines.keys()].filter(
    (index) => hasBar(index - 1) && !hasBar(index - 2) && isHeadingRule(lines[index]),
  );
  if (rule === undefined) return undefined;
  if (second !== undefined)
    throw new FileError('a second table starts here; keep only one', lines[second - 1].number);
  let end = rule + 1;
  while (hasBar(end)) end++;
  const prose = [...lines.slice(0, rule - 1), ...lines.slice(end)].filter(({ text }) => /\S/.test(text));
  const stray = prose.find(({ text }) => /\|\s*-?\d+\s*\|/.test(text));
  if (stray) throw new FileError('this row stands apart from the table; join it, or remove it', stray.number);
  account.inContainer('Markdown');
  for (const { number } of prose) account.skip(number, 'other text');
  const hasOuterBars = lines[rule].text.trim().startsWith('|');
  const body = lines.slice(rule + 1, end);
  for (const { number } of body.filter(({ text }) => isRule(text))) account.skip(number, 'a rule');
  const rows = [lines[rule - 1], ...body.filter(({ text }) => !isRule(text))]
    .map((line) => rowOf(line, hasOuterBars))
    .filter(({ fields }) => fields.some((field) => field !== ''));
  return { kind: 'grid', rows, headingLine: lines[rule - 1].number, prose };
}
