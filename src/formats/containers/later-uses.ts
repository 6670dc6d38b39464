/** What the rest of a program does with a variable. */
import { FileError } from '../../support/errors.js';
import { groupBy } from '../../support/lists.js';
import { outerLevel, type Statement } from './statements.js';

/** Calls that leave the entries as they are. */
const NEUTRAL_CALL =
  /^(?:[\w.]+\.)?(?:(?:as)?(?:array|matrix)|mat|list|dataframe|tensor|constant|(?:csr|csc|coo|lil)_(?:matrix|array)|logical|sparse|full|double|single|u?int(?:8|16|32|64)?|gf2?)\s*\(/i;
const NEUTRAL_START =
  /^(?:return\b|>>>?|new \w+\s*(?:\[\w*\])+|vec!|ldpcQuasiCyclicMatrix\(\s*\w+\s*,|\.\.\.|[\\&'(])/;

/** What is left of the text before a list, once all that cannot change the list is taken away. */
export function withoutNeutralCalls(before: string): string {
  const text = before.trim();
  const neutral = NEUTRAL_CALL.exec(text) ?? NEUTRAL_START.exec(text);
  return neutral ? withoutNeutralCalls(text.slice(neutral[0].length)) : text;
}

const IN_PLACE =
  'append|extend|insert|pop|remove|sort|reverse|fill|resize|push|shift|unshift|splice|put|clear';
const LOOKS_ONLY =
  'size|len|numel|length|print|disp|spy|save\\w*|sizeof|rank|nnz|ldpcQuasiCyclicMatrix|ldpc\\w+Config';

function isChangedBy(name: string, text: string): boolean {
  const subject = `(?<![\\w.])${name}(?:\\s*[[({]\\s*[\\])}])*`;
  const change = new RegExp(
    `${subject}\\s*(?:(?:[-+*/%&|^:]|//|<<|>>)?=(?!=)|<-|\\+\\+|--|\\.(?:${IN_PLACE})\\b)|(?:\\bdel\\s+|\\+\\+|--)${subject}`,
  );
  if (!change.test(outerLevel(text))) return false;
  const [, value = ''] = new RegExp(`^${name}\\s*=([^]*)`).exec(text) ?? [];
  return !new RegExp(`^${name}(\\s*,\\s*dtype\\s*=\\s*[\\w.]+)?[\\s)]*$`).test(withoutNeutralCalls(value));
}

function isComputedWith(name: string, text: string): boolean {
  const harmless = new RegExp(
    `\\b(?:${LOOKS_ONLY})\\((?:[^()]*, *)?${name}\\s*[,)]|\\b${name}\\.shape|^return ${name}$|^${name}\\s*=[^]*`,
    'g',
  );
  const [, value = text] = /^\w+\s*=([^]*)/.exec(text) ?? [];
  if (new RegExp(`^${name}[\\s)]*$`).test(withoutNeutralCalls(value))) return false;
  return new RegExp(`(?<![\\w."'])${name}(?!\\w)`).test(text.replace(harmless, ''));
}

/** For each word, the statements that have it, in their order. */
export function mentionsIn(statements: Statement[]): Map<string, Statement[]> {
  const mentions = statements.flatMap((statement) =>
    [...new Set(statement.text.match(/[A-Za-z_]\w*/g))].map((word) => ({ word, statement })),
  );
  return new Map(
    [...groupBy(mentions, ({ word }) => word)].map(([word, all]) => [
      word,
      all.map(({ statement }) => statement),
    ]),
  );
}

/** @param isOwn Our own script goes on to add pages of shifts, and to expand them. */
export function laterUses(
  name: string,
  later: Statement[],
  isOwn: boolean,
): { fault?: FileError; warnings: string[] } {
  if (!/^[\w.]+$/.test(name)) return { warnings: [] };
  const pattern = name.replaceAll('.', '\\.');
  const mentions = later.filter(({ text }) => text.includes(name) && !(isOwn && text.startsWith('P(:, :, ')));
  const change = mentions.find(({ text }) => isChangedBy(pattern, text));
  if (change)
    return {
      fault: new FileError(`this line changes ${name}; only plain entries are read`, change.line),
      warnings: [],
    };
  const use = isOwn ? undefined : mentions.find(({ text }) => isComputedWith(pattern, text));
  return {
    warnings: use
      ? [`line ${use.line} goes on to compute with ${name}, which is read as it was written`]
      : [],
  };
}
