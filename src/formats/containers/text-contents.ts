/** Tells the container of a text by its content. */
import type { Account } from '../account.js';
import { joinedText, type TextLine, textLines, withoutComments } from '../text.js';
import type { Contents, Variables } from './contents.js';
import { isLatex, latexGrid } from './latex.js';
import { markdownGrid } from './markdown.js';
import { isOctaveText, octaveVariables } from './octave-text.js';
import { plainGrid } from './printout.js';
import { sourceVariables } from './source.js';

const ROW_END = /\d(\s+|,\s*[-\d.]+,)\s*-?[\d.]+\s*;\s*-?\d/;

/** MATLAB's rows, copied without their brackets: a semicolon ends a row, and "..." continues one. */
function withOneRowALine(lines: TextLine[]): TextLine[] {
  if (!lines.some(({ text }) => ROW_END.test(text) && !text.includes('"'))) return lines;
  const joined: TextLine[] = [];
  for (const line of lines) {
    const above = joined.at(-1);
    if (above?.text.trimEnd().endsWith('...'))
      above.text = `${above.text.trimEnd().slice(0, -3)} ${line.text}`;
    else joined.push({ ...line });
  }
  return joined.flatMap(({ number, text }) => text.split(';').map((row) => ({ number, text: row })));
}

/** @param bare The same lines without their comments. */
export function variablesIn(lines: TextLine[], bare: TextLine[], account: Account): Variables | undefined {
  const text = joinedText(lines);
  if (isOctaveText(text)) return octaveVariables(lines, account);
  if (bare.some((line) => /[[{]|=\s*(\w[\w.]*)?\(/.test(line.text))) return sourceVariables(text, account);
  return undefined;
}

export function textContents(text: string, account: Account): Contents {
  const lines = textLines(text);
  const bare = withoutComments(lines);
  if (isLatex(bare)) return latexGrid(bare, account);
  // In a Markdown table, # may head the column of row numbers.
  const contents =
    markdownGrid(
      lines.map((line, index) => (/^\s*\|/.test(line.text) ? line : bare[index])),
      account,
    ) ?? variablesIn(lines, bare, account);
  return contents ?? plainGrid(withOneRowALine(bare), account);
}
