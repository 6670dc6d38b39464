import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { Random } from '../../src/coding/random.js';
import { exportMatrix, type MatrixFormat } from '../../src/formats/write-matrix.js';
import { type Code, codeFromRows, codeFromShifts, readMatrix, writeMatrix } from '../../src/index.js';
import { range } from '../../src/support/lists.js';

// The last column cannot hold the parity bit, so the message is in 0 and 2.
const tangled = codeFromRows(3, [[0, 1]]);
const plain = readMatrix('1 1 1 0\n0 1 0 1');
const warningsOf = (code: Code, format: MatrixFormat, name?: string) =>
  exportMatrix(code, [format], { name }).warnings.join('\n');

test('information bits that are not the first k are listed, warned of, and held by the files', () => {
  const formats = ['alist', 'qc', 'mtx', 'matlab', 'c', 'systemverilog', 'npz', 'csv'] as const;
  const { contents, informationBits, warnings } = exportMatrix(tangled, [...formats]);
  const [alist, qc, mtx, matlab, c, systemverilog] = contents as string[];
  const expected = [
    [0, 1],
    [2, 3],
  ];
  expect(informationBits).toEqual(expected);
  expect(warnings).toEqual([
    'the information bits are not the first 2 columns, but 0, 2, counted from 0',
    "MATLAB's encoder will refuse this matrix: it needs the last n - k columns to be invertible, and they are not",
    'csv cannot mark the information bits',
  ]);
  expect(readMatrix(alist).information).toEqual(expected);
  expect(mtx).toContain('from 0: [0, 1) [2, 3)\n');
  expect(qc).not.toContain('#');
  expect(matlab).toContain('informationBits = [1:1 3:3];');
  expect(c).toContain('code_information_start[2] = {\n  0, 2\n}');
  expect(systemverilog).toContain("INFORMATION_END_TABLE = {\n    2'd1, 2'd3\n");
  const array = unzipSync(contents[6] as Uint8Array)['information_bits.npy'];
  expect([strFromU8(array).includes('(2,)'), ...array.slice(-8)]).toEqual([true, 0, 0, 0, 0, 2, 0, 0, 0]);
});

test('the first k need no warning, and leave alist and qc plain', () => {
  const { contents, informationBits, warnings } = exportMatrix(plain, ['alist', 'qc', 'matlab', 'csv']);
  expect([informationBits, warnings]).toEqual([[[0, 2]], []]);
  expect(`${contents[0]}${contents[1]}`).not.toContain('#');
});

test("MATLAB's encoder is judged by the whole matrix", () => {
  const dependent = readMatrix('1 1 1 0\n0 1 0 1\n1 0 1 1');
  expect(warningsOf(dependent, 'matlab')).toContain('the matrix has 1 dependent row');
  expect(warningsOf({ ...plain, information: [[2, 4]] }, 'matlab')).not.toContain('MATLAB');
  expect(warningsOf({ ...tangled, shortened: [[2, 3]] }, 'matlab')).toContain('MATLAB');
});

test('what another tool would misread is warned of', () => {
  const withShift = (shift: number) => codeFromShifts(32_769, [[shift, 0]]);
  expect(warningsOf(withShift(32_767), 'qc')).toBe('');
  expect(warningsOf(withShift(32_768), 'qc')).toContain('AFF3CT silently misreads a shift above 32767');
  expect(warningsOf(readMatrix('2 1 5\n0&2 1'), 'qc')).toContain(
    'AFF3CT silently takes only the first shift',
  );
  const tall = readMatrix('1 1 0\n0 1 1\n1 0 1\n1 1 0', { transposed: false });
  expect(warningsOf(tall, 'alist')).toContain('AFF3CT takes the longer side');
  expect(warningsOf(codeFromRows(16_385, [range(0, 16_385)]), 'csv')).toContain('spreadsheets drop');
  expect(warningsOf(plain, 'matlab', 'sparse')).toContain('choose another');
  expect(warningsOf(plain, 'matlab', 'a'.repeat(64))).toContain('more than 63 characters');
  const lines = writeMatrix(plain, 'mtx', { title: 'é'.repeat(500) }).split('\n');
  expect(lines.filter(({ length }) => length > 1024)).toEqual([]);
});

test('a SystemVerilog constant has at most 65,536 bits, and keeps its name if it fits', () => {
  const constantsOf = (columns: number) =>
    [
      ...writeMatrix(codeFromRows(columns, [range(0, columns)]), 'systemverilog').matchAll(
        /\[(\d+):0\] (BLOCK_COLUMN\w+)/g,
      ),
    ].map(([, top, name]) => [name, +top + 1]);
  // Columns of 13 bits.
  expect(constantsOf(5041)).toEqual([['BLOCK_COLUMN_TABLE', 65_533]]);
  expect(constantsOf(5042)).toEqual([
    ['BLOCK_COLUMN_TABLE_0', 65_533],
    ['BLOCK_COLUMN_TABLE_1', 13],
  ]);
});

test('a matrix too large for a table of blocks is told that it has no circulants', () => {
  const large = codeFromRows(
    6000,
    range(0, 3000).map((row) => [row, row + 3000]),
  );
  expect(() => writeMatrix(large, 'qc')).toThrow('no circulants were found in this 3000 x 6000 matrix');
});

test('a matrix beyond the limits of elimination is written without its information bits', () => {
  const random = new Random(1);
  const rows = range(0, 36_000).map(() => [...new Set(range(0, 24).map(() => random.below(36_100)))]);
  const { contents, informationBits, warnings } = exportMatrix(codeFromRows(36_100, rows), ['npz']);
  expect([contents.length, informationBits, warnings]).toEqual([
    1,
    undefined,
    [expect.stringContaining('beyond the limits')],
  ]);
});

test('bits in no check and empty rows are counted', () => {
  const warnings: string[] = [];
  readMatrix('4 3 5\n0 1 -1 2\n-1 -1 -1 -1\n3 0 -1 0', { onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toEqual([
    '5 bits are in no check, and so unprotected: 10 to 14, counted from 0',
    '5 rows are empty: 5 to 9, counted from 0',
  ]);
});
