/** The matrix as a script for MATLAB and Octave. */
import { type Code, columnCount, expandRows, rowCount } from '../coding/structure/code.js';
import { type Span, spanLength } from '../coding/structure/spans.js';
import { largest, range } from '../support/lists.js';
import { plural } from '../support/numbers.js';
import { blockShifts } from './block-shifts.js';
import { areFirstColumns, informationBitsOf } from './information-bits.js';
import { CONVENTION, wrapped } from './source-text.js';
import { joinLines } from './text.js';
import { type Heading, roles, type Writer } from './writing.js';

function matlabList(name: string, items: readonly (number | string)[]): string {
  return items.length <= 16
    ? `${name} = [${items.join(' ')}];`
    : `${name} = [ ...\n${wrapped(items, '  ', ' ', ' ...')}];`;
}

/** `ldpcQuasiCyclicMatrix` takes one shift a block, so further shifts go into further pages of P. */
function matlabShifts(code: Code): string[] {
  const blocks = blockShifts(code);
  const width = String(Math.max(10, code.circulantSize - 1)).length;
  const pages = range(0, largest(blocks.flat().map(({ length }) => length)));
  return [
    `% ${CONVENTION} -1 is an empty block.`,
    `blockSize = ${code.circulantSize};`,
    ...pages.flatMap((page) => [
      page === 0 ? 'P = [' : `P(:, :, ${page + 1}) = [`,
      ...blocks.map(
        (row) => `  ${row.map((shifts) => String(shifts[page] ?? -1).padStart(width)).join(' ')}`,
      ),
      '];',
    ]),
    "if exist('ldpcQuasiCyclicMatrix', 'file') && ismatrix(P)",
    '  H = ldpcQuasiCyclicMatrix(blockSize, P);',
    'else',
    '  blocks = find(P(:) >= 0);',
    '  shifts = reshape(P(blocks), size(blocks));',
    '  blockRows = mod(blocks - 1, size(P, 1));',
    '  blockColumns = mod(floor((blocks - 1) / size(P, 1)), size(P, 2));',
    '  r = 0:blockSize - 1;',
    '  H = sparse(blockRows * blockSize + r + 1, blockColumns * blockSize + mod(shifts + r, blockSize) + 1, ...',
    '    1, size(P, 1) * blockSize, size(P, 2) * blockSize) ~= 0;',
    'end',
  ];
}

function matlabOnes(code: Code): string[] {
  const rows = expandRows(code);
  return [
    matlabList(
      'oneRows',
      rows.flatMap((ones, row) => ones.map(() => row + 1)),
    ),
    matlabList(
      'oneColumns',
      rows.flat().map((column) => column + 1),
    ),
    `H = sparse(oneRows, oneColumns, 1, ${rowCount(code)}, ${columnCount(code)}) ~= 0;`,
  ];
}

function matlabRanges(name: string, spans: Span[]): string {
  return matlabList(
    name,
    spans.map(([start, end]) => `${start + 1}:${end}`),
  );
}

function writeMatlab(code: Code, { comments, information }: Heading): string {
  return joinLines([
    ...comments.map((comment) => `% ${comment}`),
    ...(code.circulantSize > 1 ? matlabShifts(code) : matlabOnes(code)),
    '% Columns of H, counted from 1.',
    ...roles.map((role) => matlabRanges(role, code[role])),
    matlabRanges('informationBits', information() ?? []),
  ]);
}

/** `ldpcEncoderConfig` sees H alone, so it knows neither shortened bits nor chosen information bits. */
function encoderWarnings(code: Code, heading: Heading): string[] {
  const isPlain = code.shortened.length === 0 && !code.information;
  const information = isPlain
    ? heading.information()
    : informationBitsOf({ ...code, shortened: [], information: undefined });
  if (!information) return [];
  const dependent = rowCount(code) - (columnCount(code) - spanLength(information));
  const need = "MATLAB's encoder will refuse this matrix: it needs the last n - k columns to be invertible";
  if (dependent > 0) return [`${need}, but the matrix has ${plural(dependent, 'dependent row')}`];
  return areFirstColumns(information) ? [] : [`${need}, and they are not`];
}

const LONGEST_NAME = 63;

/** MATLAB's keywords, and the variables and functions that the script itself uses. */
const takenNames =
  `break case catch classdef continue else elseif end for function global if otherwise parfor persistent
  return spmd switch try while H P r blockSize blocks shifts blockRows blockColumns oneRows oneColumns punctured
  shortened repeated informationBits exist ismatrix ldpcQuasiCyclicMatrix find reshape size mod floor sparse`.split(
    /\s+/,
  );

function nameWarnings(name: string): string[] {
  if (name.length > LONGEST_NAME)
    return [`MATLAB may not run a script whose name has more than ${LONGEST_NAME} characters`];
  if (!takenNames.includes(name)) return [];
  return [
    `the script's name, ${name}, is also a keyword or a name inside it, which MATLAB may confuse; choose another`,
  ];
}

export const matlabWriter: Writer = {
  ending: '.m',
  marks: roles,
  holdsInformation: () => true,
  write: writeMatlab,
  warnings: (code, heading) => [...encoderWarnings(code, heading), ...nameWarnings(heading.identifier)],
};
