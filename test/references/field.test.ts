/** Files as users bring them, from field/ in the reference folder. The right results are those of its README. */
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { codeFromShifts, expandRows, readMatrix } from '../../src/index.js';
import { Project, specOf } from '../support/project.js';
import { referencePath } from './folder.js';

const lifted = (size: number, text: string) =>
  expandRows(
    codeFromShifts(
      size,
      text.split('; ').map((row) => row.split(' ').map(Number)),
    ),
  );
const A = lifted(13, '1 2 4 8 3; 5 10 7 1 2; 12 11 9 5 10');
const B = lifted(11, '3 -1 -1 5 0 -1 -1 -1; -1 6 2 -1 0 0 -1 4; 1 4 -1 2 -1 0 0 -1; 8 -1 3 9 -1 -1 0 0');
const C = lifted(5, '1 2 4 3; 2 4 3 1; 0 0 0 0');
const fieldPath = (name: string) => referencePath(`field/${name}`);

/** The file with its flags; the matrix, or its number of rows; and the warning, if one is due. */
const matrices: [string, number[][] | number, string?][] = [
  ['row-numbers.csv --size 13', A],
  ['markdown.txt --size 13', A],
  ['markdown-numbered.txt --size 13', A],
  ['note-after.qc', A],
  ['wrapped.h --size 11', B],
  ['infinity.tex --size 11', B],
  ['merged-cells.csv --size 11 --shift-column 0', B],
  ['comments.h', B],
  ['sizes-first.txt --size 11', B],
  ['size-last.json', B],
  ['none.py --size 11', B],
  ['ones-with-values.csv', C],
  ['row-lists.txt --entries row-lists', C],
  ['row-lists-numbered.txt', C],
  ['row-lists-peg.dat', C],
  ['octave-sparse.txt', C],
  ['from-zero.alist', C, 'counts from 0'],
  ['sparse.npz', C],
  ['dense.npy', C],
  ['sparse.mat', C],
  ['two-tables.txt --size 11', 66, 'may start in line 8'],
  ['blank-cells.csv --size 11', 44, 'blank cells'],
];

test.each(matrices)('%s is read', async (command, expected, warning) => {
  const [name, ...flags] = command.split(' ');
  const project = new Project();
  const { stdout, stderr } = await project.run('convert', fieldPath(name), 'code.qc', ...flags);
  const rows = expandRows(readMatrix(project.read('code.qc')));
  expect(typeof expected === 'number' ? rows.length : rows).toEqual(expected);
  expect(stdout).toContain('read as');
  const warnings = stderr.split('\n').filter((line) => line !== '' && !line.includes('information bits'));
  expect(warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
});

const refusedMatrices = [
  ['two-in-one.h --size 13', ':6: a second matrix starts here'],
  ['changed-later.m', ':8: this line changes B; only plain entries are read'],
  ['inside-call.m', 'only plain entries are read'],
  ['comma-in-cell.csv --size 11', '3&0'],
  ['ones-with-values.csv --size 5', '--entries bits'],
  ['merged-cells.csv --size 11', '--shift-column to one of the headings: 0, 1'],
  ['row-lists.txt', '--entries row-lists'],
];

test.each(refusedMatrices)('%s is refused', async (command, message) => {
  const [name, ...flags] = command.split(' ');
  expect(await new Project().run('inspect', fieldPath(name), ...flags)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});

function buildCurve(options: string) {
  const [name] = options.split(',');
  const spec = specOf(`curve: { use: import-curve, path: ${options} }`);
  return new Project({ [name]: readFileSync(fieldPath(name)), 'spec.yaml': spec }).build();
}

const withFer = (...rates: number[]) => ({ points: rates.map((fer) => ({ fer })), warnings: [] });
const withFrames = (...counts: number[]) => ({
  points: counts.map((frames) => ({ frames, ferHigh: expect.any(Number) })),
  warnings: [],
});

const curves: [string, object][] = [
  ['percent.csv', withFer(0.009, 0.0012, 0.00008)],
  ['aff3ct-bec.txt', { channel: { kind: 'bec' } }],
  ['aff3ct-rayleigh.txt', { channel: { kind: 'rayleigh' } }],
  ['aff3ct-no-errors.txt', { points: [{ frames: 900 }, { frames: 21_000 }, { fer: 0, ber: 0 }] }],
  ['sionna.txt', withFrames(1000, 4000, 10_000)],
  ['ldpc-toolbox.txt', withFrames(400, 5000, 250_000)],
  ['text-columns.csv', withFer(0.3, 0.01)],
  ['spaced-heading.txt', withFer(0.3, 0.04)],
  ['number-sign.csv', withFrames(1000, 10_000)],
  [
    'gaps.csv',
    {
      points: [{ ber: 0.01 }, expect.not.objectContaining({ ber: expect.anything() })],
      warnings: [expect.stringContaining('line 4 has no FER')],
    },
  ],
  ['six-decimals.csv', withFer(0.1, 20 / 9e7)],
  ['thousands.csv', withFrames(400, 2500, 1_250_000)],
  ['digitized.csv, columns: { ebn0Db: 1, fer: 2 }', withFer(0.31, 0.045, 0.0021)],
  ['two-decoders.csv, rowsWith: { decoder: ms }', withFer(0.2, 0.005)],
];

test.each(curves)('the curve %s is read', async (options, expected) => {
  expect((await buildCurve(options)).steps.curve.result).toMatchObject(expected);
});

test.each([
  ['aff3ct-bec.txt, channel: bsc', /bsc.*bec/],
  ['two-decoders.csv', /"decoder" has several values/],
  ['digitized.csv', /Add a first line/],
])('the curve %s is refused', async (options, message) => {
  expect(await buildCurve(options)).toMatchObject({
    failed: ['curve'],
    stderr: expect.stringMatching(message),
  });
});

const specs = ['first-k.yaml', 'information-bits.yaml', 'unchecked-bits.yaml'];

test('the specs tell their information bits, and their bits in no check', async () => {
  const projects = specs.map((name) => new Project({ 'spec.yaml': readFileSync(fieldPath(name)) }));
  const [first, other, unchecked] = await Promise.all(projects.map((project) => project.build()));
  expect(first.steps.files.result.informationBits).toEqual([[0, 7]]);
  expect(projects[0].read('results/spec/files/code-generator.txt')).toMatch(
    /^1 0 0 0 0 0 0 .*\n0 1 0 0 0 0 0 /,
  );
  expect(other.steps.files.result).toMatchObject({
    informationBits: [
      [0, 1],
      [2, 4],
    ],
    warnings: [expect.stringContaining('not the first 3'), expect.stringContaining('last n - k columns')],
  });
  expect(unchecked.steps.code.result.warnings).toEqual([
    expect.stringMatching(/^1 bit is in no check.*: 5,/),
    expect.stringMatching(/^1 row is empty: 2,/),
    expect.stringMatching(/^2 information bits are in only one check/),
  ]);
});

test('every file in the folder is tried', () => {
  const tried = [...matrices, ...refusedMatrices, ...curves].map(([command]) => command.split(/[ ,]/)[0]);
  expect([...new Set([...tried, ...specs, 'README.md'])].sort()).toEqual(
    readdirSync(referencePath('field')).sort(),
  );
});
