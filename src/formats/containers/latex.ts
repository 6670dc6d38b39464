/** A matrix, array or tabular of LaTeX, or just its rows. */
import { FileError } from '../../support/errors.js';
import type { Account } from '../account.js';
import { type DataLine, joinedText, quoted, type TextLine } from '../text.js';
import type { Grid } from './contents.js';

const ENVIRONMENT =
  /(\\begin\{(?:\w*matrix\*?\}(?:\[[lcr]\])?|(?:array|tabular)\}(?:\[\w\])?\s*\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}))([^]*?)(\\end\{[^}]*\}|$)/g;
const SPACING = /\\(?:hline|hdashline|\w+rule|[,;! ]|(?:cline|[hv]?phantom)\{[^}]*\})|^\[[^\]]*\]/g;
const FONT = /\\(?:math(?:bf|rm|it|sf|tt)|text(?:bf|rm|it|sf|tt)?|boldsymbol|bm|bf|mbox)\b|[${}~]/g;

/** A power, such as a transpose, or a sum would make it another matrix. */
const CHANGE_AFTER = /^\s*(?:\\right\s*\\?.|[\])])?[ \t]*(\^|'|[-+*]|\\(?:cdot|times|otimes|b?mod|pmod)\b).*/;

const CHANGE_BEFORE = /(?:(?<!-)[-+]|\\(?:cdot|times|otimes)|=\s*\d+)[ \t]*(?:\\left\s*\\?.)?[ \t]*$/;

export function isLatex(lines: TextLine[]): boolean {
  return lines.some(({ text }) => /\\begin\{|&.*\\\\/.test(text));
}

function lineEndsIn(text: string): number {
  return text.split('\n').length - 1;
}

function rowsOf(body: string, firstLine: number): DataLine[] {
  const rows: DataLine[] = [];
  let line = firstLine;
  for (const row of body.split(/\\\\|\\cr\b/)) {
    const bare = row.replace(SPACING, '').replace(FONT, '');
    const number = line + lineEndsIn(bare.slice(0, bare.search(/\S|$/)));
    if (/\S/.test(bare)) rows.push({ number, fields: bare.split('&').map((cell) => cell.trim()) });
    line += lineEndsIn(row);
  }
  return rows;
}

/** @param lines Without their comments. */
export function latexGrid(lines: TextLine[], account: Account): Grid {
  account.inContainer('LaTeX');
  const text = joinedText(lines);
  const lineAt = (index: number): number => 1 + lineEndsIn(text.slice(0, index));
  const [matrix, second] = text.matchAll(ENVIRONMENT);
  if (!matrix) return { kind: 'grid', rows: rowsOf(text, 1), prose: [] };
  if (second) throw new FileError('a second matrix starts here; keep only one', lineAt(second.index));
  const [whole, opening, body, closing] = matrix;
  if (closing === '') throw new FileError('the matrix has no \\end', lineAt(matrix.index));
  const end = matrix.index + whole.length;
  const change = CHANGE_AFTER.exec(text.slice(end));
  if (change)
    throw new FileError(
      `found ${quoted(change[0].trim())} after the matrix; only plain entries are read`,
      lineAt(end),
    );
  const [factor] = CHANGE_BEFORE.exec(text.slice(0, matrix.index).slice(-80)) ?? [];
  if (factor)
    throw new FileError(
      `found ${quoted(factor.trim())} before the matrix; only plain entries are read`,
      lineAt(matrix.index),
    );
  const [first, last] = [lineAt(matrix.index), lineAt(end)];
  const prose = lines.filter(
    ({ number, text: line }) => (number < first || number > last) && /\S/.test(line),
  );
  for (const { number } of prose) account.skip(number, 'other text');
  return { kind: 'grid', rows: rowsOf(body, lineAt(matrix.index + opening.length)), prose };
}
