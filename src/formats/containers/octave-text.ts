/** What Octave's `save` writes as text: for each variable its name, type and sizes in comments, and then its numbers. */
import { FileError } from '../../support/errors.js';
import type { Account } from '../account.js';
import { type DataLine, numberOf, type TextLine } from '../text.js';
import {
  denseVariable,
  type SparseEntry,
  sparseVariable,
  type Variable,
  type Variables,
} from './contents.js';

export function isOctaveText(text: string): boolean {
  return /^# name: \w+\s+# type: /m.test(text);
}

function requireCount(found: number, declared: number, what: string, line: number): void {
  if (found !== declared)
    throw new FileError(`found ${found} ${what}, but the comments declare ${declared}`, line);
}

function entryOf({ number, fields }: DataLine): SparseEntry {
  requireCount(fields.length, 3, 'numbers', number);
  const [row, column, value] = fields.map(numberOf);
  return [row - 1, column - 1, value];
}

/** @param section From the variable's name to its last line. */
function variableOf(section: TextLine[]): Variable | undefined {
  const stated = (key: string): string =>
    section
      .find(({ text }) => text.startsWith(`# ${key}: `))
      ?.text.slice(key.length + 4)
      .trim() ?? '';
  const data = section.flatMap(({ number, text }): DataLine[] =>
    /^\s*(#|$)/.test(text) ? [] : [{ number, fields: text.trim().split(/\s+/) }],
  );
  const [name, type, line] = [stated('name'), stated('type'), section[0].number];
  const lines = data.map(({ number }) => number);
  const shape = [Number(stated('rows')), Number(stated('columns'))];
  if (/^sparse (bool )?matrix$/.test(type)) {
    requireCount(data.length, Number(stated('nnz')), 'entries', line);
    return sparseVariable(name, lines, shape, data.map(entryOf));
  }
  if (!/^(global )?(u?int\d+ |bool |float )?(matrix|scalar)$/.test(type)) return undefined;
  if (stated('ndims')) {
    // The sizes, and then one entry a line, column by column.
    const sizes = data[0]?.fields.map(Number) ?? [];
    const values = data.slice(1).flatMap(({ fields }) => fields);
    requireCount(
      values.length,
      sizes.reduce((product, size) => product * size, 1),
      'entries',
      line,
    );
    const dense = denseVariable(name, sizes, values, 'columns');
    return {
      ...dense,
      lines,
      rows: dense.rows.map(({ fields }, row) => ({ number: lines[row + 1], fields })),
    };
  }
  if (type.endsWith('matrix')) {
    requireCount(data.length, shape[0], 'rows', line);
    for (const { number, fields } of data) requireCount(fields.length, shape[1], 'entries', number);
  }
  return { name, lines, rows: data };
}

export function octaveVariables(lines: TextLine[], account: Account): Variables {
  account.inContainer("Octave's text format");
  const starts = [...lines.keys()].filter((index) => lines[index].text.startsWith('# name: '));
  return {
    kind: 'variables',
    variables: starts.flatMap((start, index) => variableOf(lines.slice(start, starts[index + 1])) ?? []),
    lines: lines.filter(({ text }) => /^\s*[^#\s]/.test(text)).map(({ number }) => number),
  };
}
