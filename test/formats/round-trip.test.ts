import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Span } from '../../src/coding/structure/spans.js';
import { exportMatrix, type MatrixFormat, matrixFormats } from '../../src/formats/write-matrix.js';
import {
  type Code,
  codeFromRows,
  createEncoder,
  expandRows,
  readMatrix,
  type ReadOptions,
  writeMatrix,
} from '../../src/index.js';
import { range } from '../../src/support/lists.js';
import { randomCode } from '../support/codes.js';

const allRoles = ['punctured', 'shortened', 'repeated'] as const;

/** An address table holds only codes of one shape, and has tests of its own. */
type GeneralFormat = Exclude<MatrixFormat, 'dvb'>;
const generalFormats = matrixFormats.filter((format) => format !== 'dvb');

/** From docs/files.md: what each format holds, and the options that its import needs. */
const formats: Record<
  GeneralFormat,
  { roles?: readonly (typeof allRoles)[number][]; options?(code: Code): ReadOptions }
> = {
  alist: {},
  qc: { roles: ['punctured'] },
  mtx: {},
  csv: {
    options: ({ circulantSize: size }) => ({ labels: 'none', ...(size > 1 && { size, entries: 'shifts' }) }),
  },
  matlab: { roles: allRoles },
  npz: { roles: allRoles },
  c: { roles: allRoles },
  systemverilog: { roles: allRoles },
  generator: { options: () => ({ format: 'generator' }) },
  'generator-hex': {
    options: (code) => ({ format: 'generator-hex', columns: code.blockColumns * code.circulantSize }),
  },
};

const codes = fc
  .record({
    seed: fc.nat(),
    size: fc.integer({ min: 1, max: 6 }),
    rows: fc.integer({ min: 1, max: 4 }),
    roles: fc.subarray([...allRoles]),
  })
  .map(({ seed, size, rows, roles }): Code => {
    const code = randomCode(seed, size, rows, 9, true);
    const spans = {
      shortened: [[0, 1]],
      punctured: [[1, 1 + size]],
      repeated: [
        [size + 1, size + 4],
        [size + 1, size + 2],
      ],
    };
    return { ...code, ...Object.fromEntries(roles.map((role) => [role, spans[role] as Span[]])) };
  });

function generatorOf(code: Code) {
  const { information, encode } = createEncoder(code);
  return information.map((_, row) => encode(information.map((__, bit) => Number(bit === row))).join(''));
}

test.each(generalFormats)('what is exported as %s is imported', (format) => {
  const { roles = [], options } = formats[format];
  fc.assert(
    fc.property(codes, fc.string(), (code, title) => {
      const [file] = exportMatrix(code, [format], { name: '5g-code', title }).contents;
      const warnings: string[] = [];
      const read = readMatrix(file, { ...options?.(code), onWarning: (warning) => warnings.push(warning) });
      if (!format.startsWith('generator')) expect(expandRows(read)).toEqual(expandRows(code));
      for (const role of roles) expect(read[role]).toEqual(code[role]);
      if (roles === allRoles && code.circulantSize > 1) expect(read.circulantSize).toBe(code.circulantSize);
      if (roles === allRoles) expect(warnings.filter((warning) => !warning.includes('empty'))).toEqual([]);
      if (roles === allRoles || format.startsWith('generator') || code.shortened.length === 0)
        expect(generatorOf(read)).toEqual(generatorOf(code));
    }),
    { seed: 3, numRuns: 20 },
  );
});

test.each(['alist', 'qc', 'mtx', 'matlab', 'npz', 'c', 'systemverilog'] as const)(
  'chosen information bits come back from %s',
  (format) => {
    const code: Code = {
      ...readMatrix('3 1 4\n0 1 2'),
      information: [
        [0, 4],
        [8, 12],
      ],
    };
    expect(readMatrix(exportMatrix(code, [format]).contents[0])).toEqual(code);
  },
);

test('a SystemVerilog table comes back from several constants', () => {
  const code = codeFromRows(6000, [range(0, 6000)]);
  expect(readMatrix(writeMatrix(code, 'systemverilog')).blockRows).toEqual(code.blockRows);
});

test('an export that was edited wrongly, or comes from a later release, is refused', () => {
  const code = readMatrix('3 1 4\n0 1 2');
  const header = writeMatrix(code, 'c');
  expect(() => readMatrix(header.replace('version 1', 'version 2'))).toThrow('format version 2');
  expect(() => readMatrix(header.replace('CIRCULANTS 3', 'CIRCULANTS 4'))).toThrow('ask for 4');
  expect(() => readMatrix(header.replace('_Z 4', '_Z 2'))).toThrow('lie in the matrix');
  expect(() => readMatrix(`${writeMatrix(code, 'matlab')}P = P - 1;`)).toThrow('this line changes P');
});

test('a generator matrix is not taken for a parity-check matrix in silence', () => {
  const code = readMatrix('4 2 3\n0 1 0 -1\n2 0 0 0');
  const warnings: string[] = [];
  readMatrix(writeMatrix(code, 'generator'), { onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toEqual([expect.stringContaining('set `format: generator`')]);
  expect(() => readMatrix(writeMatrix(code, 'generator-hex'))).toThrow('set `format: generator-hex`');
});
