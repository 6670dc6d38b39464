/** Reads back our MATLAB script, npz file, C header and SystemVerilog package, with the roles of their bits. */
import { type Circulant, type Code, columnCount, createCode } from '../../coding/structure/code.js';
import { runsOf, type Span } from '../../coding/structure/spans.js';
import { checkedCode } from '../../coding/structure/validate.js';
import { FileError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { fieldsOf, type Variable, type Variables } from '../containers/contents.js';
import { codeOfOnes, LARGEST_SHIFT, type ReadSettings } from '../reading.js';
import { parseInteger } from '../text.js';
import { EXPORT_VERSION, roles } from '../writing.js';
import { blockOfShifts } from './entries.js';

/** Hands out variables by name, and remembers which were used. */
export class VariableReader {
  readonly used = new Set<Variable>();

  constructor(readonly variables: Variable[]) {}

  all(name: RegExp): Variable[] {
    const found = this.variables.filter((variable) => name.test(variable.name));
    for (const variable of found) {
      if (variable.fault) throw variable.fault;
      this.used.add(variable);
    }
    return found;
  }

  integers(name: RegExp): number[] {
    return this.all(name).flatMap((variable) =>
      fieldsOf(variable).map((field) =>
        parseInteger(field, variable.lines[0], `an entry of ${variable.name}`, 0, LARGEST_SHIFT),
      ),
    );
  }
}

const ROW_STARTS = /^(\w+_)row_start$|^ROW_START_TABLE(?:_0)?$/;

/** The tables of the C header and the SystemVerilog package, whose names tell them without our comment. */
function codeOfTables(reader: VariableReader, prefix: string): Code {
  const table = (name: string): number[] =>
    reader.integers(new RegExp(prefix ? `^${prefix}${name}$` : `^${name.toUpperCase()}_TABLE(_\\d+)?$`));
  const constant = (name: string): number | undefined =>
    reader.integers(new RegExp(`^${prefix.toUpperCase()}${name}$`))[0];
  const sized = (name: string, length: number | undefined): number[] => {
    const values = table(name);
    if (values.length === length) return values;
    throw new FileError(
      `found ${values.length} entries in ${name}, but the file's constants ask for ${length ?? 'none'}`,
    );
  };
  const spans = (role: string): Span[] => {
    const count = constant(`${role.toUpperCase()}_SPANS`) ?? 0;
    const ends = sized(`${role}_end`, count);
    return sized(`${role}_start`, count).map((start, index) => [start, ends[index]]);
  };
  const [rows = 0, circulants] = [constant('BLOCK_ROWS'), constant('CIRCULANTS')];
  const starts = sized('row_start', rows + 1);
  const [columns, shifts] = [sized('block_column', circulants), sized('shift', circulants)];
  if (starts[0] !== 0 || starts[rows] !== circulants || starts.some((start, row) => start < starts[row - 1]))
    throw new FileError(`row_start must rise from 0 to ${circulants}`);
  const information = spans('information');
  return checkedCode({
    circulantSize: constant('Z'),
    blockColumns: constant('BLOCK_COLUMNS'),
    blockRows: range(0, rows).map((row) =>
      range(starts[row], starts[row + 1]).map((at) => [columns[at], shifts[at]]),
    ),
    ...Object.fromEntries(roles.map((role) => [role, spans(role)])),
    information: information.length > 0 ? information : undefined,
  });
}

/** Each page of P holds one shift a block. */
function codeOfPages(pages: Variable[], size: number): Code {
  const [{ rows }] = pages;
  const width = rows[0]?.fields.length ?? 0;
  const blockRows = rows.map((): Circulant[] => []);
  for (const page of pages) {
    if (page.rows.length !== rows.length || page.rows.some(({ fields }) => fields.length !== width))
      throw new FileError(`${page.name} must have ${rows.length} rows of ${width} entries`, page.lines[0]);
    page.rows.forEach(({ number, fields }, row) =>
      blockRows[row].push(...fields.flatMap((field, column) => blockOfShifts(field, column, number, size))),
    );
  }
  return createCode(size, width, blockRows);
}

/** The script has ranges such as 1:5, counted from 1. */
function matlabSpans(variable: Variable, columns: number): Span[] {
  return fieldsOf(variable).map((field) => {
    const [first, last = first, step] = field
      .split(':')
      .map((end) => parseInteger(end, variable.lines[0], 'a column', 1, columns));
    if (step === undefined) return [first - 1, last];
    throw new FileError(`found "${field}"; only ranges without a step are read`, variable.lines[0]);
  });
}

function withRoles(code: Code, spansNamed: (name: RegExp) => Span[]): Code {
  const information = spansNamed(/^information(Bits|_bits)$/);
  return checkedCode({
    ...code,
    ...Object.fromEntries(roles.map((role) => [role, spansNamed(new RegExp(`^${role}$`))])),
    information: information.length > 0 ? information : undefined,
  });
}

function codeOfScriptOrArrays(reader: VariableReader, settings: ReadSettings): Code | undefined {
  const [size] = reader.integers(/^(blockSize|circulant_size)$/) as (number | undefined)[];
  const pages = reader.all(/^P(\(:,:,\d+\))?$/);
  const sparse = reader.all(/^H?$/).find((variable) => variable.sparse);
  const inMatlab = (code: Code): Code =>
    withRoles(code, (name) => reader.all(name).flatMap((list) => matlabSpans(list, columnCount(code))));
  if (pages.length > 0 && size) return inMatlab(codeOfPages(pages, size));
  if (!sparse?.sparse) return undefined;
  reader.all(/^(oneRows|oneColumns|format_version)$/);
  const code = codeOfOnes(sparse.sparse.columns, sparse.sparse.ones, sparse.lines[0], {
    ...settings,
    transposed: false,
    size,
  });
  return sparse.name === '' ? withRoles(code, (name) => runsOf(reader.integers(name))) : inMatlab(code);
}

/** Undefined if the file is none of ours. */
export function readOwnExport(
  reader: VariableReader,
  { exportVersion }: Variables,
  settings: ReadSettings,
): Code | undefined {
  if (exportVersion !== undefined && exportVersion > EXPORT_VERSION)
    throw new FileError(
      `the file has the format version ${exportVersion}, and this release reads up to ${EXPORT_VERSION}; update ldpc-forge`,
    );
  const [tables, second] = reader.variables.filter(({ name }) => ROW_STARTS.test(name));
  if (second) throw new FileError('a second matrix starts here; keep only one', second.lines[0]);
  if (tables) return codeOfTables(reader, ROW_STARTS.exec(tables.name)?.[1] ?? '');
  return exportVersion === undefined ? undefined : codeOfScriptOrArrays(reader, settings);
}
