import fc from 'fast-check';
import { expect, test } from 'vitest';
import { codeFromAddresses } from '../../src/coding/structure/address-table.js';
import { exportMatrix } from '../../src/formats/write-matrix.js';
import { codeFromRows, expandRows, readMatrix, type ReadOptions, writeMatrix } from '../../src/index.js';
import { randomTable, smallTables, tableText } from '../support/address-tables.js';
import { tanner } from '../support/codes.js';
import { Project, specOf } from '../support/project.js';

const table = {
  n: 2880,
  circulantSize: 360,
  addresses: [
    [7, 1318, 2001, 2100],
    [9, 500, 1999],
  ],
};
const code = codeFromAddresses(table);

function warningsOf(text: string, options: ReadOptions) {
  const warnings: string[] = [];
  readMatrix(text, { ...options, onWarning: (warning) => warnings.push(warning) });
  return warnings;
}

test('a table of any size is written as it was read', () => {
  fc.assert(
    fc.property(smallTables(2, 20), (each) => {
      const read = readMatrix(tableText(each), { format: 'dvb', n: each.n, size: each.circulantSize });
      expect(read).toEqual(codeFromAddresses(each));
      expect(writeMatrix(read, 'dvb')).toBe(tableText(each));
    }),
    { seed: 1, numRuns: 40 },
  );
});

test.each([
  'Table B.4: Rate 1/4\r\n7\t1318\t2001\t2100\r\n9\t500\t1999\t\r\n',
  '7,1318,2001,2100\n9,500,1999,\n',
  '2100;7;2001;1318 # any order\n9;500;1999;-1\n',
  'const int table[][4] = {\n  {7, 1318, 2001, 2100},\n  {9, 500, 1999, -1}\n};\n',
  'table = [[7, 1318, 2001, 2100],\n  [9, 500, 1999]]\n',
  'T = [7 1318 2001 2100; 9 500 1999 NaN];',
  '7 1318 2001 2100; 9 500 1999',
  '\\begin{tabular}{rrrr}\n7 & 1318 & 2001 & 2100 \\\\\n9 & 500 & 1999 & \\\\\n\\end{tabular}',
  '[[7, 1318, 2001, 2100], [9, 500, 1999]]',
  '| a | b | c | d |\n|---|---|---|---|\n| 7 | 1318 | 2001 | 2100 |\n| 9 | 500 | 1999 | |\n',
])('%j is the same table', (text) => {
  expect(readMatrix(text, { n: 2880 })).toEqual(code);
});

test.each<[string, ReadOptions, string, number?]>([
  ['7 1318\n9 500', { format: 'dvb' }, 'set `n`'],
  ['7 1318 2001\n9 500 1999 3\n5 6 7', {}, 'set `format: dvb` and `n`'],
  ['7 1318\n9 500', { n: 2880, format: 'alist' }, '`n` belongs to DVB address tables'],
  ['7 1318\n9 500', { n: 2900 }, 'a multiple of the circulant size, 360'],
  ['7 1318\n9 500', { n: 720 }, 'so k is 720'],
  ['7 1318\n9 500', { n: 2880, transposed: true }, 'leave out `transposed`'],
  ['7 1318\n9 500', { n: 2880, firstIndex: 1 }, '`firstIndex` belongs to'],
  ['7 1318\n9 2160', { n: 2880 }, 'an integer from 0 to 2159', 2],
  ['7 1318\n9 5O0 12', { n: 2880 }, 'found "5O0"', 2],
  ['7 1318 4 5\n9 500 0 0', { n: 2880 }, 'the address 0 twice', 2],
  ['7\t18\n9\t1,999', { n: 2880 }, 'without thousands separators', 2],
  ['7,18\n9,"1,999"', { n: 2880 }, 'without thousands separators', 2],
  ['7\t18\n9\t1\u202f999', { n: 2880 }, 'without thousands separators', 2],
  ['3 1 2 4\n2 5 6 0\n2 7 8 0\n2 9 10 0\n2 11 12 0', { n: 2880 }, 'the number of its addresses', 1],
  ['# nothing\n', { n: 2880 }, 'no line of addresses'],
])('%j with %o is refused', (text, options, message, line) => {
  expect(() => readMatrix(text, options)).toThrow(
    expect.objectContaining({ message: expect.stringContaining(message), ...(line && { line }) }),
  );
});

test('of several lists, `variable` chooses the table', () => {
  const text = 'a = [[1, 2], [3, 4]]\nb = [[7, 1318, 2001, 2100], [9, 500, 1999]]';
  expect(() => readMatrix(text, { n: 2880 })).toThrow('set `variable` to one of: a, b');
  expect(readMatrix(text, { n: 2880, variable: 'b' })).toEqual(code);
});

test('signs of a wrong length, of a second table, of a lost address and of line numbers draw warnings', () => {
  expect(warningsOf(tableText(table), { n: 2880 })).toEqual([]);
  expect(warningsOf(tableText(table), { n: 16200 })).toEqual([
    expect.stringContaining('highest address is 2100'),
  ]);
  expect(warningsOf('5 900\n9 800\n\n7 1400', { n: 2880 })).toEqual([
    expect.stringContaining('line 4 stands apart'),
  ]);
  expect(warningsOf(',5,900,\n,9,800,1400', { n: 2880 })).toEqual([]);
  expect(warningsOf('5,900,7\n,800,1400', { n: 2880 })).toEqual([
    expect.stringContaining('line 2 has a blank cell'),
  ]);
  expect(warningsOf('1 900\n2 800\n3 1400', { n: 2880 })).toEqual([expect.stringContaining('counts up')]);
});

test.each(['alist', 'mtx', 'npz', 'matlab'] as const)(
  'hidden circulants are found in %s, and set the layers only with their size',
  (format) => {
    const small = codeFromAddresses(randomTable(1, 12, 3, 4));
    const {
      contents: [file],
      warnings,
    } = exportMatrix(small, [format]);
    expect(warnings).toEqual([expect.stringContaining('does not state the circulant size, 12')]);
    expect(readMatrix(file)).toEqual({
      ...small,
      embedding: { ...small.embedding, setsLayerOrder: undefined },
    });
    expect(readMatrix(file, { size: 12 })).toEqual(small);
    expect(readMatrix(file, { size: 1 }).embedding).toBeUndefined();
    expect(() => readMatrix(file, { size: 6 })).toThrow('leave out `size`');
  },
);

test('an export says what a DVB decoder would not take, and refuses other shapes', () => {
  const exported = (from: typeof code) => exportMatrix(from, ['dvb']);
  expect(exported(code)).toEqual({
    contents: [tableText(table)],
    informationBits: [[0, 720]],
    warnings: ['the length is 2880, but DVB decoders are built for 16200, 32400, 64800'],
  });
  expect(exported(codeFromAddresses(randomTable(1, 12, 3, 4))).warnings).toEqual([
    expect.stringContaining('size is 12'),
  ]);
  expect(exported({ ...code, punctured: [[800, 900]] }).warnings).toContain(
    'dvb cannot mark the punctured bits',
  );
  const placed = expandRows(code).map((row) => row.map((bit) => code.embedding!.columnPlaces[bit]));
  const reordered = exported(codeFromRows(2880, placed));
  expect(reordered.contents).toEqual([tableText(table)]);
  expect(reordered.warnings).toContainEqual(expect.stringContaining('in another order'));
  expect(() => exported(tanner)).toThrow('with shape: dvb');
});

test('the commands and steps take a table to an alist and back, and say what they found', async () => {
  const project = new Project({
    'table.txt': tableText(table),
    'spec.yaml': specOf(
      'table: { use: import, path: table.txt, format: dvb, n: 2880 }',
      'plain: { use: import, path: code.alist }',
      'sized: { use: import, path: code.alist, size: 360 }',
      'short: { use: standard, name: dvb-t2, n: 16200, rate: 1/2 }',
      'c2: { use: standard, name: ccsds-c2 }',
      'base: { use: protograph, matrix: [[3, 3, 1]] }',
      'ours: { use: lift, from: base, shape: dvb, prelift: 2, size: 360, girth: 6 }',
      'files: { use: export, from: ours, formats: [dvb] }',
    ),
  });
  await project.run('convert', 'table.txt', 'code.alist', '--n', '2880');
  await project.run('convert', 'code.alist', 'back.dvb');
  expect(project.read('back.dvb')).toBe(tableText(table));
  const { steps, stderr } = await project.build();
  const hidden = { circulantSize: 360, isPermuted: true };
  expect(steps.table.result, stderr).toMatchObject({
    ...hidden,
    layers: 'block-rows',
    readAs: 'dvb, k = 720',
  });
  expect(steps.plain.result).toMatchObject({ ...hidden, layers: 'rows' });
  expect(steps.sized.result).toMatchObject({ ...hidden, layers: 'block-rows' });
  expect(steps.short.result).toMatchObject({
    ...hidden,
    k: 7200,
    nominalRate: '1/2',
    informationBits: [[0, 7200]],
  });
  // Each block column of C2 adds up to 0, so each of the last two leaves one bit free.
  expect(steps.c2.result).toMatchObject({
    k: 7156,
    informationBits: [
      [0, 7155],
      [7665, 7666],
    ],
  });
  expect(steps.ours.result).toMatchObject({ ...hidden, columns: 2160, rank: 720, prelift: 2 });
  expect(steps.ours.result.warnings).toContainEqual(expect.stringContaining('the staircase gained an edge'));
  expect(project.read('results/spec/files/code.dvb').trim().split('\n')).toHaveLength(4);
});
