/** Finds the matrix and its sizes among the variables of source code, JSON, or a file of arrays. */
import type { Code } from '../../coding/structure/code.js';
import { circulantFacts } from '../../coding/structure/embedding.js';
import { FileError } from '../../support/errors.js';
import { chunks } from '../../support/lists.js';
import type { Account } from '../account.js';
import {
  fieldsOf,
  isList,
  isMatrix,
  isScalar,
  type SparseMatrix,
  type Variable,
  type Variables,
} from '../containers/contents.js';
import { withChosenInformationOnly } from '../information-bits.js';
import { codeOfOnes, type ReadSettings, refuseOptions, withHiddenCirculants } from '../reading.js';
import { type DataLine, isTitle, numberOf } from '../text.js';
import { isBlockListHeading, readBlockList } from './block-list.js';
import { codeOfGenerator } from './generator.js';
import { withoutLabels } from './labels.js';
import { readOwnExport, VariableReader } from './own-exports.js';
import { isSizeName, withSizeVariable, withStatedSize } from './stated-sizes.js';
import { codeOfRows, readGrid } from './table.js';

function namesOf(variables: Variable[]): string {
  return (
    variables
      .map(({ name }) => name)
      .filter(Boolean)
      .join(', ') || 'none'
  );
}

/** The one matrix, or else the one list, which is then a single row. */
export function chosenMatrix(variables: Variable[], wanted?: string): Variable {
  const [matrices, lists] = [variables.filter(isMatrix), variables.filter(isList)];
  const all = matrices.length > 0 ? matrices : lists;
  const [first, second] =
    wanted === undefined ? all : [...matrices, ...lists].filter(({ name }) => name === wanted);
  if (!first && wanted !== undefined)
    throw new FileError(`there is no matrix "${wanted}"; set \`variable\` to one of: ${namesOf(all)}`);
  if (!first) throw new FileError('the file holds no matrix');
  if (second) {
    const found =
      second.lines.length > 0 && matrices.length > 0
        ? 'a second matrix starts here'
        : `the file holds several ${matrices.length > 0 ? 'matrices' : 'lists'}`;
    const canChoose = second.name !== '' && second.name !== first.name;
    throw new FileError(
      `${found}; keep only one${canChoose ? `, or set \`variable\` to one of: ${namesOf(all)}` : ''}`,
      second.lines[0],
    );
  }
  if (first.fault) throw first.fault;
  return first;
}

/** The value of the variables with such names, if they agree and nothing changes them. */
function scalarAmong(reader: VariableReader, isNamed: (name: string) => boolean): number | undefined {
  const found = reader.variables.filter((variable) => isNamed(variable.name));
  const values = new Set(
    found.map((variable) => (variable.fault || !isScalar(variable) ? NaN : numberOf(fieldsOf(variable)[0]))),
  );
  const [value] = values;
  if (values.size !== 1 || !Number.isInteger(value) || value < 1) return undefined;
  for (const variable of found) reader.used.add(variable);
  return value;
}

/** A flat list takes the rows and columns that the file declares, and a matrix must have them, in blocks or in bits. */
function inDeclaredShape(matrix: Variable, reader: VariableReader, size: number): DataLine[] | undefined {
  const height = scalarAmong(reader, (name) => /(^|_)(num_?|n_?|block_?)?rows$/i.test(name));
  const width = scalarAmong(reader, (name) => /(^|_)(num_?|n_?|block_?)?col(umn)?s$/i.test(name));
  if (height === undefined || width === undefined) return undefined;
  const { rows, lines } = matrix;
  const fits = [1, size].some(
    (scale) => rows.length * scale === height && rows[0].fields.length * scale === width,
  );
  if (fits) return rows;
  const entries = fieldsOf(matrix);
  if ((matrix.isFlat || rows.length === 1) && entries.length === height * width)
    return chunks(entries, width).map((fields) => ({ number: rows[0].number, fields }));
  throw new FileError(
    `the file declares ${height} rows and ${width} columns, but the matrix has ${rows.length} rows of ${rows[0].fields.length} entries`,
    lines[0],
  );
}

function codeOfDense(matrix: Variable, reader: VariableReader, settings: ReadSettings): Code {
  const size = scalarAmong(reader, isSizeName);
  if (matrix.rows.length > 1 && isTitle(matrix.rows[0].fields))
    return readGrid({ kind: 'grid', rows: matrix.rows, prose: [] }, withStatedSize(settings, size));
  const isTable = settings.entries !== 'row-lists' && settings.entries !== 'ones';
  const declared = isTable ? inDeclaredShape(matrix, reader, settings.size ?? size ?? 1) : undefined;
  if (matrix.isFlat && !declared)
    settings.account.warn(
      `the list in line ${matrix.lines[0]} declares no rows, so each of its lines is taken for one`,
    );
  const rows = withoutLabels(
    { rows: declared ?? matrix.rows },
    { ...settings, labels: settings.labels ?? 'none' },
  );
  return codeOfRows(
    rows,
    settings.format === 'generator' ? settings : withSizeVariable(settings, size, rows),
  );
}

function codeOfSparse({ columns, ones }: SparseMatrix, lines: number[], settings: ReadSettings): Code {
  refuseOptions(settings, ['labels', 'shiftColumn', 'firstIndex'], 'a sparse matrix');
  if (settings.entries !== undefined && settings.entries !== 'bits')
    throw new FileError('a sparse matrix holds bits; leave out `entries`', lines[0]);
  if (settings.format === 'generator') return codeOfGenerator(columns, ones, [], settings);
  settings.account.means('a sparse matrix');
  return codeOfOnes(columns, ones, lines[0], settings);
}

/** A binary file has no lines, so there a mistake names its row. */
function inRowsOf<Value>({ lines }: Variable, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    if (lines.length > 0 || !(error instanceof FileError) || error.line === undefined) throw error;
    throw new FileError(`in row ${error.line} of the array, ${error.message}`);
  }
}

export function accountForTheRest(
  { variables, lines }: Variables,
  used: Set<Variable>,
  account: Account,
): void {
  const usedLines = new Set([...used].flatMap((variable) => variable.lines));
  for (const line of lines) if (!usedLines.has(line)) account.skip(line, 'other statements');
  for (const variable of used) variable.warnings?.forEach((warning) => account.warn(warning));
  const unused = variables.filter((variable) => !used.has(variable));
  const hidden = unused.filter((variable) => variable.lines.every((line) => usedLines.has(line)));
  if (hidden.length > 0) account.note(`without ${namesOf(hidden)}`);
  // A list may say more about the code, such as which bits are punctured.
  const isRange = ({ rows }: Variable): boolean => rows[0]?.fields[0].includes(':');
  const lists = unused.filter((variable) => isList(variable) || isRange(variable));
  const places = lists.map(({ name, lines: [line] }) => (line ? `in line ${line}` : name));
  if (lists.length > 0) account.warn(`only the matrix is read, not the list ${places.join(', ')}`);
}

/** An option that asks for another matrix than the one that we wrote sets our layout aside. */
function ownCode(contents: Variables, reader: VariableReader, settings: ReadSettings): Code | undefined {
  const {
    transposed,
    entries = 'shifts',
    labels = 'none',
    variable,
    shiftColumn,
    firstIndex,
    format,
  } = settings;
  const isAsWritten = !transposed && entries === 'shifts' && labels === 'none' && format !== 'generator';
  if (!isAsWritten || [variable, shiftColumn, firstIndex].some((option) => option !== undefined))
    return undefined;
  const exported = readOwnExport(reader, contents, settings);
  if (!exported) return undefined;
  const code = withHiddenCirculants(exported, settings.size);
  if (settings.size !== undefined && settings.size !== circulantFacts(code).circulantSize) {
    if (contents.variables.some(isMatrix)) return undefined;
    throw new FileError(`this file states the size ${code.circulantSize}; leave out \`size\``);
  }
  settings.account.means('an export of ldpc-forge');
  return withChosenInformationOnly(code);
}

/** Lists named row and col, and any others of their length, are the columns of a list of blocks or ones. */
function codeOfColumns(reader: VariableReader, settings: ReadSettings): Code | undefined {
  const lists = reader.variables.filter(isList);
  const [number = 1] = lists[0]?.lines ?? [];
  const heading = { number, fields: lists.map(({ name }) => name) };
  if (settings.variable !== undefined || reader.variables.some(isMatrix) || !isBlockListHeading(heading))
    return undefined;
  const columns = lists.map(fieldsOf);
  if (columns.some(({ length }) => length !== columns[0].length))
    throw new FileError(`the lists ${namesOf(lists)} must have one length`, lists[0].lines[0]);
  for (const list of lists) reader.used.add(list);
  const rows = columns[0].map((_, at) => ({ number, fields: columns.map((column) => column[at]) }));
  return readBlockList([heading, ...rows], withStatedSize(settings, scalarAmong(reader, isSizeName)));
}

function codeOfMatrix(reader: VariableReader, settings: ReadSettings): Code {
  const matrix = chosenMatrix(reader.variables, settings.variable);
  for (const variable of reader.variables)
    if (variable === matrix || matrix.parts?.includes(variable.name)) reader.used.add(variable);
  if (matrix.name) settings.account.note(`from "${matrix.name}"`);
  const { sparse, lines } = matrix;
  return inRowsOf(matrix, () =>
    sparse ? codeOfSparse(sparse, lines, settings) : codeOfDense(matrix, reader, settings),
  );
}

export function readVariables(contents: Variables, settings: ReadSettings): Code {
  const [ownReader, reader] = [
    new VariableReader(contents.variables),
    new VariableReader(contents.variables),
  ];
  const own = ownCode(contents, ownReader, settings);
  const code = own ?? codeOfColumns(reader, settings) ?? codeOfMatrix(reader, settings);
  accountForTheRest(contents, (own ? ownReader : reader).used, settings.account);
  return code;
}
