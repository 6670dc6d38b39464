import { gzipSync } from 'node:zlib';
import { zipSync, zlibSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import type { Reading } from '../../src/formats/account.js';
import { codeFromShifts, expandRows, FileError, readMatrix, type ReadOptions } from '../../src/index.js';
import { range } from '../../src/support/lists.js';

const shifts = [
  [2, -1, 5, 0, -1, -1],
  [-1, 3, 1, 0, 0, -1],
  [6, 4, -1, -1, 0, 0],
];
const code = codeFromShifts(7, shifts);
const ones = expandRows(code);
const bits = ones.map((row) => range(0, 42).map((column) => Number(row.includes(column))));
const pairs = ones.flatMap((row, index) => row.map((column) => [index, column]));

/** Each row between `before` and `after`, in which @ is its number. */
const rows = (separator: string, before = '', after = '', empty = '-1', table = shifts) =>
  table
    .map((row, index) =>
      (before + row.map((shift) => (shift < 0 ? empty : shift)).join(separator) + after).replaceAll(
        '@',
        `${index}`,
      ),
    )
    .join('\n');
const braced = rows(', ', '{', '},');
const listed = rows(', ', '[', '],');
const spaced = rows(' ');
const lists = (first: number, before = '') =>
  rows(
    ' ',
    before,
    '',
    '',
    ones.map((row) => row.map((column) => column + first)),
  );
const places = (first: number, separator: string, before = '', after = '') =>
  rows(
    separator,
    before,
    after,
    '',
    pairs.map((pair) => pair.map((index) => index + first)),
  );
const blocks = shifts.flatMap((row, index) =>
  row.flatMap((shift, column) => (shift < 0 ? [] : [[index, column, shift]])),
);

function read(file: string | Uint8Array, options: ReadOptions = {}) {
  const warnings: string[] = [];
  let reading!: Reading;
  const found = readMatrix(file, {
    ...options,
    onWarning: (warning) => warnings.push(warning),
    onReading: (told) => (reading = told),
  });
  return { found, warnings, ...reading };
}

const size = { size: 7 };
type Case = [name: string, file: string, options?: ReadOptions];

test.each<Case>([
  ['pandas, with named columns', `,a,b,c,d,e,f\n${rows(',', '@,')}`, size],
  ["R's write.csv", `"","V1","V2","V3","V4","V5","V6"\n${rows(',', '"@",', '', 'NA')}`, size],
  ["R's write.table", `"V1" "V2" "V3" "V4" "V5" "V6"\n${rows(' ', '"@" ')}`, size],
  ["R's console", `     [,1] [,2] [,3] [,4] [,5] [,6]\n${rows('   ', '[@,]  ')}`, size],
  ["pandas' console", `   0  1  2  3  4  5\n${rows('  ', '@  ')}`, size],
  ['a named corner over numbers', `layer,0,1,2,3,4,5\n${rows(',', '@,')}`, size],
  ['a named corner, with the option', `layer,a,b,c,d,e,f\n${rows(',', '@,')}`, { size: 7, labels: 'left' }],
  ['rows with labels of two words', rows(' ', 'layer @: '), size],
  ['rows with numbers and colons', rows(' ', '@: '), size],
  ['decimal commas throughout', rows(',0;', '', ',0'), size],
  ['a size in the title', `My code, Z = 7\n${spaced}`],
  ['a size after the table', `${spaced}\nlifting size: 7`],
  ['rows and columns first', `3 6\n${spaced}`, size],
  ['columns and rows first', `6,3\n${rows(',')}`, size],
  ['sizes first in a spreadsheet', `3;6;;;;\n${rows(';')}`, size],
  ['three sizes on a line each', `3\n6\n7\n${spaced}`],
  ['bits under their sizes', `21 42\n${rows('', '', '', '', bits)}`],
  ['bits as words', rows(',', '', '', '', bits).replaceAll('1', 'True').replaceAll('0', 'False')],
  ['a comment before each row', rows(' ', '# layer @\n'), size],
  ['a block comment', `/* 4 2\n 1 2 */\n${spaced}`, size],
  ['a drawn table', `+---+---+\n${rows(' | ', '| ', ' |\n+---+---+')}`, size],
  ['underlined headings', `a b c d e f\n-- --- --- --- --- --\n${spaced}`, size],
  [
    'Markdown among text',
    `# Code 1\nIt has 3 rows, 6 columns.\n\n|a|b|c|d|e|f|\n|:-:|-|-|-|-|-:|\n${rows('|', '|', '|', '-')}\n\n1 2 3`,
    size,
  ],
  ['Markdown without outer bars', `a|b|c|d|e|f\n---|---|---|---|---|---\n${rows(' | ')}`, size],
  ['Markdown with blank headings', `| | | | | | |\n|-|-|-|-|-|-|\n${rows('|', '|', '|')}`, size],
  [
    'Markdown with bold numbers',
    `| # | 0 | 1 | 2 | 3 | 4 | 5 |\n|---|---|---|---|---|---|---|\n${rows(' | ', '| **@** | ', ' |')}`,
    size,
  ],
  [
    'Markdown, a row as its heading',
    rows('|', '|', '|').replace('\n', '\n|-|-|-|-|-|-|\n'),
    { size: 7, labels: 'none' },
  ],
  ['LaTeX with dots', `With $Z=7$:\n\\begin{pmatrix}\n${rows(' & ', '', '\\\\', '\\cdot')}\n\\end{pmatrix}`],
  [
    'LaTeX with fonts',
    `\\begin{tabular}{*{6}{c}}\\toprule\n${rows('} & \\textbf{', '\\textbf{', '}\\\\', '--')}\n\\bottomrule\\end{tabular}`,
    size,
  ],
  [
    'C, wrapped anyhow',
    `#define ROWS 3\n#define COLS (6)\n#define LDPC_Z 7u\nint16_t b[ROWS][COLS] =\n{\n${shifts.flat().join(', ').replace('1, 3', '1,\n3')}\n};`,
  ],
  ['C, with the rows left open', `int b[][6] = {${shifts.flat()}};`, size],
  ['C, flat', `int b[3 * 6] = {${shifts.flat()}};`, size],
  ['C, flat beside its sizes', `const int rows = 3, cols = 6;\nint b[] = {${shifts.flat()}};`, size],
  ['C, one matrix in three dimensions', `int b[1][3][6] = {{${braced}}};`, size],
  [
    'C++, in a namespace',
    `#include <array>\nnamespace my {\n/* see [1] // { */ constexpr int Z = 7;\nconstexpr int b[3][6]{${braced}};\n}`,
  ],
  ['Java', `int[][] b = new int[][] {\n${braced}\n};`, size],
  ['Rust', `const B: [[i16; 6]; 3] = [\n${listed}\n];`, size],
  [
    'SystemVerilog',
    `localparam int Z = 7;\nlocalparam logic signed [7:0] B [0:2][0:5] = '{\n${rows(', ', "'{", '},').replace('5', "8'sd5")}\n};`,
  ],
  [
    'Python with a docstring',
    `"""The code [1].\n\n4 2\n"""\nimport numpy as np\nZ = 7\nB = np.array([\n${rows(', ', '[', '],', 'np.nan')}\n], dtype=float)\nprint(B.shape)`,
  ],
  ['bits in a type that holds them', `H = logical(uint8([${rows(' ', '', '', '', bits)}]));`],
  ['Python tuples', `B = (\n${rows(', ', '(', '),')}\n)`, size],
  ['Python in a function', `def base():\n    return torch.tensor([${listed}])`, size],
  ['Python, converted later', `B = [${listed}]\nB = np.array(B)`, size],
  ['one of two by name', `A = [1 2; 3 4];\nB = [${spaced}];`, { size: 7, variable: 'B' }],
  [
    'a MATLAB function',
    `function H = code()\n%{\nold = [1 2; 3 4];\n%}\nz = 7, P = [${spaced}];\nH = ldpcQuasiCyclicMatrix(z, P);\nend`,
  ],
  [
    'JSON with more in it',
    JSON.stringify(
      { source: 'http://example.org/#a [1]', code: { rows: 3, cols: 6, shifts, lifting_size: 7 } },
      null,
      1,
    ).replaceAll('-1', 'null'),
  ],
  ['YAML', `Z: 7\nshifts:\n${rows(', ', '  - [', ']')}`],
  ['rows in braces of their own', braced, size],
  [
    "Octave's save",
    `# Created by Octave\n# name: Z\n# type: scalar\n7\n\n\n# name: B\n# type: matrix\n# rows: 3\n# columns: 6\n${spaced}\n`,
  ],
  [
    "Octave's integers",
    `# name: B\n# type: int8 matrix\n# ndims: 2\n 3 6\n${range(0, 6)
      .flatMap((column) => shifts.map((row) => row[column]))
      .join('\n')}`,
    size,
  ],
  [
    'blocks under three headings',
    `H_BG,,V,\nRow index i,Column index j,Set index,\n,,set0,set1\n${blocks.map(([row, column, shift], at) => `${row === blocks[at - 1]?.[0] ? '' : row},${column},1,${shift}`).join('\n')}`,
    { size: 7, shiftColumn: 'set1' },
  ],
  [
    'blocks with the column first',
    `col row shift\n${blocks.map(([row, column, shift]) => `${column + 1} ${row + 1} ${shift}`).join('\n')}`,
    size,
  ],
  [
    'blocks with remarks',
    `shift,row,col,note\n${blocks.map(([row, column, shift]) => `${shift},${row},${column},seen`).join('\n')}`,
    size,
  ],
  ['a column of remarks', `a,b,c,d,e,f,note\n${rows(',', '', ',seen twice')}`, size],
  ['full-width digits', spaced.replace('5', '５'), size],
  ['headings within JSON', JSON.stringify([['row', 'col', 'shift'], ...blocks]), size],
  ['rows without brackets, under a title', `My code [2]\n${spaced.replaceAll('\n', '; ')}`, size],
  ['letters one short', `a b c d e f\n${rows(' ', '@ ')}`, size],
  ['a box', `┌──┬──┐\n${rows(' │ ', '│ ', ' │')}\n└──┴──┘`, size],
  ['sizes with a cross', `3 x 6\n${spaced}`, size],
  ['C with an attribute', `int8_t b[3][6] __attribute__((aligned(16))) = {${shifts.flat()}};`, size],
  [
    'blocks as three lists',
    JSON.stringify({
      Z: 7,
      ...Object.fromEntries(
        ['row', 'col', 'shift'].map((name, at) => [name, blocks.map((block) => block[at])]),
      ),
    }),
  ],
  ['blocks from pandas', `,row,col,shift\n${rows(',', '@,', '', '', blocks)}`, size],
  ['ones with values', `i,j,data\n${places(1, ',', '', ',1.0')}`],
  ['ones without headings', places(1, ' '), { entries: 'ones' }],
  ['ones as MATLAB prints them', `H =\n\n${places(1, ',', '  (', ')     1')}`],
  ['ones as SciPy prints them', places(0, ', ', '  (', ')\t1')],
  ['row lists from 1', lists(1), { entries: 'row-lists' }],
  ['row lists from 0', lists(0), { entries: 'row-lists' }],
  ['row lists under their sizes', `42 21\n${lists(1)}`, { entries: 'row-lists' }],
  ['row lists in JSON', JSON.stringify(ones), { entries: 'row-lists' }],
  ['numbered row lists', lists(0, '@: ')],
  [
    "the PEG program's lists",
    `42\n21\n4\n${ones
      .map((row) =>
        range(0, 4)
          .map((at) => (row.toReversed()[at] ?? -1) + 1)
          .join(' '),
      )
      .join('\n')}`,
  ],
  ['qc with a remark', `6 3 7\n${spaced}\n\nfound by search, girth 8`],
])('the matrix is read without a warning: %s', (_, file, options) => {
  const { found, warnings } = read(file, options);
  expect([found.blockRows, found.circulantSize, warnings]).toEqual([code.blockRows, 7, []]);
});

test.each<[...Case, string]>([
  ['blank cells', rows(',', '', '', ''), size, 'blank cells'],
  ['a table after a blank line', spaced.replace('\n', '\n\n'), size, 'a second table may start in line 3'],
  ['headings out of order', `c1,c0,c2,c3,c4,c5\n${rows(',')}`, size, 'out of order'],
  ['a later transpose', `B = [${spaced}];\nH = B';`, size, 'goes on to compute'],
  ['a table after a rule', spaced.replace('\n', '\n----\n'), size, 'may start in line 3'],
  ['a flat list', `int b[] = {\n${rows(', ', '', ',')}\n};`, size, 'each of its lines is taken for one'],
  ['a later use', `B = [${spaced}];\nH = expand(B - 1, 7);`, size, 'line 4 goes on to compute with B'],
  ['another list', `B = [${spaced}];\npunctured = [1 2];`, size, 'not the list in line 4'],
  ['a row outside the brackets', `B = [${spaced}]\n1 2 3 4 5 6`, size, 'line 4 has numbers outside'],
  ['another size', `Z = 9;\nB = [${spaced}];`, size, 'states the circulant size 9'],
])('the matrix is read with a warning: %s', (_, file, options, warning) => {
  const { found, warnings } = read(file, options);
  expect([found.blockRows, warnings]).toEqual([code.blockRows, [expect.stringContaining(warning)]]);
});

test.each<[string, string, number | undefined, string, ReadOptions?]>([
  ['words one short', `one two three four five six\n${rows(' ', '@ ')}`, 2, 'labels: left'],
  ['an unknown mark in the first row', `2 x x x x 0\n${spaced}`, 1, 'found "x"'],
  ['a sum in LaTeX', '-1 + \\begin{bmatrix}1&2&3\\\\4&5&6\\end{bmatrix}', 1, 'before the matrix'],
  ['two qc files', `6 3 7\n${spaced}\n6 3 7\n${spaced}`, 5, 'a second matrix'],
  ['a named corner', `layer,a,b,c,d,e,f\n${rows(',', '@,')}`, 2, 'labels: left'],
  ['labels that do not count up', `,a,b,c,d,e,f\n${rows(',', '4,')}`, 2, 'labels: left'],
  [
    'a row as the heading of Markdown',
    rows('|', '|', '|').replace('\n', '\n|-|-|-|-|-|-|\n'),
    1,
    'labels: none',
  ],
  ['two tables in Markdown', '|a|b|\n|-|-|\n|1|2|\n\n|a|b|\n|-|-|\n|1|2|', 5, 'a second table'],
  ['two tables with titles', `first\n${spaced}\nsecond\n${spaced}`, 5, 'a second table'],
  ['fewer rows than declared', `4 6\n${spaced}`, 1, 'declared here, but 3 rows of 6'],
  [
    'a list short of its declaration',
    `int b[4][6] = {${shifts.flat()}};`,
    1,
    'found 18 entries, but the declaration says [4][6]',
  ],
  ['rows short of their declaration', `int b[3][7] = {\n${braced}};`, 2, 'a row of 6 entries'],
  ['JSON unlike its sizes', JSON.stringify({ rows: 4, columns: 6, shifts }), 1, 'declares 4 rows'],
  [
    'three dimensions, flat',
    `int b[2][3][6] = {\n${rows(',', '', ',')}\n${rows(',', '', ',')}};`,
    5,
    'a second matrix starts here',
  ],
  ['three dimensions in Python', `B = [[${listed}],\n[${listed}]]`, 4, 'a second matrix starts here'],
  ['matrices side by side', 'B = [[1 2; 3 4] [5 6; 0 1]]', 1, 'a second matrix starts here'],
  ['rows joined from lists', 'B = [[1 2] [3 4]; [5 6] [0 1]]', 1, 'joined from several lists'],
  ['two names', `{"a": [${listed}],\n"b": [${listed}]}`, 4, 'set `variable` to one of: a, b'],
  ['a later entry', `B = [${spaced}];\nB(B == 0) = -1;`, 4, 'this line changes B'],
  ['a later subtraction', `B = np.array([${listed}])\nB -= 1`, 4, 'this line changes B'],
  ['a later transpose', `B = [${spaced}]; B = B';`, 3, 'this line changes B'],
  [
    'a later loop',
    `int b[3][6] = {${braced}};\nvoid f() { for (i = 0; i < 3; i++) b[i][0]--; }`,
    4,
    'this line changes b',
  ],
  ['a later method', `B = [${listed}]\nB.append([1, 2, 3, 4, 5, 6])`, 4, 'this line changes B'],
  ['a type that changes the entries', `B = uint8([${spaced}]);`, 1, 'cannot hold its entries'],
  ['a sum in front', `B = -1 + [${spaced}];`, 1, 'found "-1 +" before'],
  ['a sign in front', `B = -[${spaced}];`, 1, 'found "-" before'],
  ['a call', `np.fliplr(np.array([${listed}]))`, 1, 'before the matrix'],
  ['a call on the line before', `B = mod( ...\n[${spaced}], 5);`, 1, 'before the matrix'],
  ['a part of a matrix', `B(2:4, :) = [${spaced}];`, 1, 'before the matrix'],
  ['a remainder', `B = np.array([${listed}]) % 5`, 3, 'after the matrix'],
  [
    'a method on the next line',
    `const b = [${listed}]\n  .map((row) => row.reverse());`,
    4,
    'after the matrix',
  ],
  ['a difference inside', 'B = [[2, 5 - 1, 3], [1, 4 - 2, 0]]', 1, 'found "5 - 1"'],
  [
    'a choice by the preprocessor',
    'int b[][3] = {\n#if A\n{1, 2, 3},\n#else\n{3, 2, 1},\n#endif\n};',
    3,
    'only plain entries',
  ],
  ['a transpose in LaTeX', '\\begin{bmatrix}1&2&3\\\\4&5&6\\end{bmatrix}^T', 1, 'after the matrix'],
  ['two shifts with a comma, among spaces', '4,0 -1 5 0\n1 2,0 4 6', 1, '4&0'],
  ['two shifts in quotes', '"4,1",-1,5,0\n1,2,4,6', 1, '4&1'],
  ['two shifts with a plus', '4+1 -1 5 0\n1 2 4 6', 1, '4&1'],
  ['two shifts in a list', '[[[4, 1], -1, 5], [1, 2, 4]]', 1, 'a&b'],
  ['bits beside a size', 'Z = 7;\nH = [1 0 1; 0 1 1];', 2, 'entries: bits', {}],
  ['ones with a size', `row,col,value\n${places(0, ',', '', ',1')}`, 2, 'entries: bits'],
  ['lists side by side', 'row,col,s,row,col,s\n0,0,1,1,0,2', 1, 'a second list'],
  ['row lists', lists(1), 1, 'set `entries: row-lists`', {}],
  ['pairs', places(1, ' '), 1, 'headings row and col', {}],
  ['a 0 that may be padding', '3 1 0\n2 4 1\n4 3', 1, 'firstIndex', { entries: 'row-lists' }],
  ['a missing row', lists(0, '@: ').replace(/^5:.*\n/m, ''), 6, 'where row 5 is due', {}],
  [
    'a missing part',
    'Columns 1 through 2\n1 0\n0 1\nColumns 5 through 6\n1 1\n0 1',
    4,
    '2 columns came before',
    {},
  ],
  ['an option without use', spaced, undefined, '`variable` belongs to', { size: 7, variable: 'B' }],
  ['other columns', spaced, undefined, 'has 42 columns', { size: 7, columns: 49 }],
])('what is in doubt is refused: %s', (_, file, line, message, options = size) => {
  expect(() => readMatrix(file, options)).toThrow(
    expect.objectContaining({ line, message: expect.stringContaining(message) }),
  );
});

test('an alist from 0 is read with a warning, padded or not', () => {
  for (const padding of ['', ' 0', ' -1']) {
    const { found, warnings } = read(
      `4 2\n2 3\n1 2 1 1\n2 3\n0${padding}\n0 1\n1${padding}\n1${padding}\n0 1${padding}\n1 2 3\n`,
    );
    expect([expandRows(found), warnings]).toEqual([
      [
        [0, 1],
        [1, 2, 3],
      ],
      [expect.stringContaining('counts from 0')],
    ]);
  }
});

test('a first row of two or three shifts and then blanks is no header', () => {
  for (const first of ['4,2,,,,', '6,3,2,,,', '4,,2,,,'])
    expect(readMatrix(`${first}\n1,,2,,3,4\n,1,,0,0,`, size).blockRows.map(({ length }) => length)).toEqual([
      first.match(/\d/g)!.length,
      4,
      3,
    ]);
});

test('the reading names the container, the meaning, and each line that is neither data nor a comment', () => {
  expect(
    read(`My code\n# a comment\n,a,b,c,d,e,f\n${rows(',', '@,')}\n\nmade in May\nby search`, size),
  ).toMatchObject({
    readAs: 'shifts in CSV, with row labels in the first column',
    skippedLines: [
      { first: 1, last: 1, reason: 'a title' },
      { first: 3, last: 3, reason: 'headings' },
      { first: 8, last: 9, reason: 'a remark' },
    ],
  });
  expect(read(gzipSync(`clear all\nZ = 7;\nB = [${spaced}];\ndisp(B)`))).toMatchObject({
    readAs: 'shifts in MATLAB in gzip, from "B", with the circulant size that the file states',
    skippedLines: [1, 6].map((line) => ({ first: line, last: line })),
  });
});

describe('binary files', () => {
  const bytesOf = (array: Int16Array | Int32Array | Float64Array) => Buffer.from(array.buffer);
  const npy = (type: string, shape: string, data: Uint8Array, isFortran = false) => {
    const header = `{'descr': '${type}', 'fortran_order': ${isFortran ? 'True' : 'False'}, 'shape': (${shape}), }\n`;
    return Buffer.concat([
      Buffer.from([0x93, ...Buffer.from('NUMPY'), 1, 0, header.length, 0]),
      Buffer.from(header),
      data,
    ]);
  };
  const integers = (values: number[], shape = `${values.length},`) =>
    npy('<i4', shape, bytesOf(Int32Array.from(values)));
  const byColumns = range(0, 6).flatMap((column) => shifts.map((row) => row[column]));

  const element = (type: number, data: Uint8Array) =>
    Buffer.concat([
      bytesOf(Int32Array.of(type, data.length)),
      data,
      Buffer.alloc(type === 15 ? 0 : -data.length & 7),
    ]);
  const int32s = (values: number[]) => element(5, bytesOf(Int32Array.from(values)));
  const array = (name: string, kind: number, shape: number[], ...parts: Buffer[]) =>
    element(
      14,
      Buffer.concat([
        element(6, bytesOf(Int32Array.of(kind, 0))),
        int32s(shape),
        element(1, Buffer.from(name)),
        ...parts,
      ]),
    );
  const mat = (...arrays: Buffer[]) =>
    Buffer.concat([Buffer.from(`${'MATLAB 5.0 MAT-file'.padEnd(124)}\0\x01IM`), ...arrays]);
  const columnLists = range(0, 42).map((column) =>
    [...ones.keys()].filter((row) => ones[row].includes(column)),
  );
  const starts = range(0, 43).map((column) => columnLists.slice(0, column).flat().length);
  const allOnes = pairs.map(() => 1);
  const scipy = (layout: string, arrays: object) =>
    zipSync({
      'format.npy': npy('|S3', '', Buffer.from(layout)),
      'shape.npy': integers([21, 42]),
      'data.npy': integers(allOnes),
      ...arrays,
    });

  const files: [string, Uint8Array, ReadOptions?][] = [
    ['npy of bits', npy('|b1', '21, 42', Buffer.from(bits.flat()))],
    ['npy by columns', npy('<f8', '3, 6', bytesOf(Float64Array.from(byColumns)), true), size],
    ['npy, big-endian', npy('>i2', '3, 6', bytesOf(Int16Array.from(shifts.flat())).swap16()), size],
    ['npz with a size', zipSync({ 'base.npy': integers(shifts.flat(), '3, 6'), 'Z.npy': integers([7], '') })],
    [
      'npz by columns',
      scipy('csc', { 'indptr.npy': integers(starts), 'indices.npy': integers(columnLists.flat()) }),
    ],
    [
      'npz of pairs',
      scipy('coo', {
        'row.npy': integers(pairs.map(([row]) => row)),
        'col.npy': integers(pairs.map(([, column]) => column)),
      }),
    ],
    ['MAT with a size', mat(array('B', 6, [3, 6], int32s(byColumns)), array('Z', 6, [1, 1], int32s([7])))],
    [
      'MAT, sparse and compressed',
      mat(
        element(
          15,
          zlibSync(array('H', 5, [21, 42], int32s(columnLists.flat()), int32s(starts), int32s(allOnes))),
        ),
      ),
    ],
    ['qc in gzip', gzipSync(`6 3 7\n${spaced}`)],
  ];

  test.each(files)('%s is read', (_, file, options) => {
    const { found, warnings } = read(file, options);
    expect([found.blockRows, warnings]).toEqual([code.blockRows, []]);
  });

  test.each(files)(
    '%s gives a message when it is cut, and no crash when it is damaged',
    (_, file, options) => {
      for (const length of [file.length - 9, file.length >> 1])
        expect(() => readMatrix(file.subarray(0, length), options)).toThrow(FileError);
      for (let at = 0; at < file.length; at += 7) {
        try {
          readMatrix(Uint8Array.from(file).fill(0xff, at, at + 1), options);
        } catch (error) {
          expect(error).toBeInstanceOf(FileError);
        }
      }
    },
  );

  test.each<[string, Uint8Array]>([
    ["save('code.mat', 'H', '-v7')", Buffer.from('MATLAB 7.3 MAT-file'.padEnd(200))],
    ['holds several matrices', integers([...shifts.flat(), ...shifts.flat()], '2, 3, 6')],
    [
      'set `variable` to one of: a, b',
      zipSync({ 'a.npy': integers([1, 0, 1, 1], '2, 2'), 'b.npy': integers([1, 0, 1, 1], '2, 2') }),
    ],
    ['in row 2 of the array, found "-5"', integers([1, 0, -5, 1], '2, 2')],
    ['save the table as CSV', zipSync({ '[Content_Types].xml': Buffer.from('<') })],
    ['save_npz', npy('|O', '', Buffer.from('pickle'))],
  ])('a file that is not read says: %s', (message, file) => {
    expect(() => readMatrix(file)).toThrow(message);
  });
});
