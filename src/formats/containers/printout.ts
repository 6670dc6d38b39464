/** Plain tables, also as the consoles of MATLAB, Octave, R and SciPy print them. */
import { FileError } from '../../support/errors.js';
import type { Account } from '../account.js';
import { type DataLine, isTitle, type TextLine } from '../text.js';
import { cellGrid } from './cells.js';
import type { Grid } from './contents.js';

function isPartHeading({ fields }: DataLine): boolean {
  return /^Columns? \d+( (through|to|and) \d+)?:?$/.test(fields.slice(0, 5).join(' '));
}

/** MATLAB prints a wide matrix in parts, each under a line such as "Columns 1 through 13". */
function withJoinedParts(grid: Grid, account: Account): Grid {
  const { rows } = grid;
  const starts = [...rows.keys()].filter((index) => isPartHeading(rows[index]));
  if (starts.length === 0) return grid;
  const parts = starts.map((start, index) => rows.slice(start + 1, starts[index + 1]));
  let columns = 0;
  parts.forEach((part, index) => {
    const { number, fields } = rows[starts[index]];
    if (part.length !== parts[0].length)
      throw new FileError(`found ${part.length} rows here, and ${parts[0].length} in the first part`, number);
    if (parseInt(fields[1]) !== columns + 1)
      throw new FileError(
        `this part starts at column ${parseInt(fields[1])}, but ${columns} columns came before it`,
        number,
      );
    columns += part[0]?.fields.length ?? 0;
  });
  account.note(`${parts.length} parts set side by side`);
  const joined = parts[0].map(({ number }, row) => ({
    number,
    fields: parts.flatMap((part) => part[row].fields),
  }));
  return { ...grid, rows: [...rows.slice(0, starts[0]), ...joined] };
}

/** A matrix of bits may be written without separators. */
function withSplitBits(grid: Grid): Grid {
  const isBitString = ({ fields }: DataLine): boolean => fields.length === 1 && /^[01]+$/.test(fields[0]);
  const last = grid.rows.findLast(({ fields }) => !isTitle(fields));
  if (!last || !isBitString(last)) return grid;
  return {
    ...grid,
    rows: grid.rows.map((row) => (isBitString(row) ? { ...row, fields: [...row.fields[0]] } : row)),
  };
}

const SPARSE_ENTRY = /^\s*\((\d+), ?(\d+)\)\s+(?:->\s+)?(\S+)\s*$/;

/** Octave prints the sizes above the entries. A 0 in the last row and column keeps those that are empty. */
function declaredCorner(lines: TextLine[], entries: number): DataLine[] {
  return lines.flatMap(({ number, text }) => {
    const [, rows, columns, count] = /rows = (\d+), cols = (\d+), nnz = (\d+)/.exec(text) ?? [];
    if (count === undefined) return [];
    if (Number(count) === entries) return [{ number, fields: [rows, columns, '0'] }];
    throw new FileError(`${count} entries are declared here, but ${entries} follow`, number);
  });
}

/** MATLAB and SciPy print a sparse matrix as lines such as "(3,1) 1". These get the headings of a list of ones. */
function sparseGrid(lines: TextLine[], account: Account): Grid {
  account.inContainer('a printed sparse matrix');
  const rows = lines.flatMap(({ number, text }) => {
    const fields = SPARSE_ENTRY.exec(text)?.slice(1);
    if (!fields && /^\s*(:\s+:|⋮|\.\.\.)/.test(text))
      throw new FileError('the matrix was printed without some entries; paste all of it', number);
    if (!fields && /\S/.test(text)) account.skip(number, 'other text');
    return fields ? [{ number, fields }] : [];
  });
  rows.push(...declaredCorner(lines, rows.length));
  const heading = { number: rows[0].number, fields: ['row', 'col', 'value'] };
  return { kind: 'grid', rows: [heading, ...rows], prose: [] };
}

/** R numbers columns as [,1] and rows as [1,]. Elsewhere each row may have brackets of its own, as in YAML. */
function withoutBrackets(text: string): string {
  return text
    .replace(/\[,(\d+)\]/g, 'V$1')
    .replace(/^\s*\[(\d+),\]/, 'r$1')
    .replace(/^\s*-\s+(?=\[)/, '')
    .replace(/[\]}],?\s*$|[[\]{}]/g, '');
}

/** @param lines Without their comments. */
export function plainGrid(lines: TextLine[], account: Account): Grid {
  if (lines.some(({ text }) => SPARSE_ENTRY.test(text))) return sparseGrid(lines, account);
  const bare = lines.map(({ number, text }) => ({ number, text: withoutBrackets(text) }));
  return withSplitBits(withJoinedParts(cellGrid(bare, account), account));
}
