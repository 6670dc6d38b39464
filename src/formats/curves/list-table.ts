/** The table of a curve in source code, JSON, npz or MAT: a named list for each column, or one matrix. */
import { FileError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import type { Account } from '../account.js';
import { fieldsOf, isList, isMatrix, type Variable, type Variables } from '../containers/contents.js';
import { knownHeadings, type NamedColumns, usesNumbers } from './headings.js';
import type { CurveTable } from './table.js';

/** A member of a struct goes by its own name, unless the user gives the whole. */
function headingOf({ name }: Variable, named: NamedColumns): string {
  return Object.values(named).includes(name) ? name : name.replace(/.*\./, '');
}

function namedLists({ variables }: Variables, named: NamedColumns): Variable[] {
  return variables.filter(
    (variable) => isList(variable) && knownHeadings([headingOf(variable, named)], named) > 0,
  );
}

export function holdsCurve(contents: Variables, named: NamedColumns): boolean {
  return namedLists(contents, named).length > 0 || contents.variables.some(isMatrix);
}

function tableOfLists(lists: Variable[], named: NamedColumns): CurveTable {
  const columns = lists.map(fieldsOf);
  const odd = columns.findIndex(({ length }) => length !== columns[0].length);
  if (odd >= 0)
    throw new FileError(
      `${lists[odd].name} has ${columns[odd].length} entries, but ${lists[0].name} has ${columns[0].length}`,
      lists[odd].lines[0],
    );
  const [number = 1] = lists[0].lines;
  return {
    heading: { number, fields: lists.map((list) => headingOf(list, named)) },
    rows: range(0, columns[0].length).map((row) => ({
      number,
      fields: columns.map((column) => column[row]),
    })),
  };
}

function tableOfMatrix({ rows, fault }: Variable): CurveTable {
  if (fault) throw fault;
  return { heading: { number: rows[0].number, fields: rows[0].fields.map(() => '') }, rows };
}

export function tableInVariables(contents: Variables, named: NamedColumns, account: Account): CurveTable {
  const lists = namedLists(contents, named);
  const matrices = contents.variables.filter((variable) => isMatrix(variable) && variable.rows.length > 0);
  if (lists.length < 2 && !(usesNumbers(named) && matrices.length === 1))
    throw new FileError(
      'expected a list for each quantity, with names such as ebn0Db and fer; name others in `columns`, or give the columns of one matrix by number',
    );
  const used = lists.length < 2 ? matrices : lists;
  const usedLines = new Set(used.flatMap(({ lines }) => lines));
  for (const line of contents.lines) if (!usedLines.has(line)) account.skip(line, 'other statements');
  return lists.length < 2 ? tableOfMatrix(matrices[0]) : tableOfLists(lists, named);
}
