import { expect, test } from 'vitest';
import { crossingOf, gainOver } from '../../src/coding/simulation/crossing.js';
import { writeCsv } from '../../src/formats/write-csv.js';
import { type CurveOptions, readCurve, readCurveFile } from '../../src/formats/curve-file.js';

const printed = `# The simulation is running...
#     Es/N0 |    Eb/N0 ||      FRA |       BE |       FE |      BER |      FER ||  SIM_THR |    ET/RT
#      (dB) |     (dB) ||          |          |          |          |          ||   (Mb/s) | (hhmmss)
      -2.01 |     1.00 ||       29 |      233 |       20 | 2.79e-02 | 6.90e-01 ||    0.248 | 00h00'00
      -1.51 |     1.50 || 4.00e+08 |      151 |       20 | 1.31e-09 | 5.00e-08 ||    0.227 | 00h00'00  x
# End of the simulation.
`;

test("AFF3CT's output is read, with the FER taken from its counts", () => {
  expect(readCurve(printed)).toEqual([
    { esn0Db: -2.01, ebn0Db: 1, frames: 29, frameErrors: 20, fer: 20 / 29, ber: 0.0279 },
    { esn0Db: -1.51, ebn0Db: 1.5, frames: 4e8, frameErrors: 20, fer: 5e-8, ber: 1.31e-9 },
  ]);
});

test.each([
  'ebn0Db,fer\n-0.5,0.25\n1,1e-3\n',
  'My curve\r\n\r\n"Eb/N0 (dB)";"BLER"\r\n\u22120,5;0,25\r\n1;1,0E-03\r\n',
  'Eb/N0 (dB)\tFrame error rate\n-0.5\t0.25\n1\t0.001',
  '# EbN0 FER\n-5.0e-01 2.5e-01\n1.0e+00 1.0e-03\n',
  'curve,ebn0_db,fer\nmine,-0.5,0.25\nmine,1,0.001\n',
  'code,rule,schedule,Eb/No,BLER\nLDPC 648,sum product,layered,-0.5,0.25\nLDPC 648,sum product,layered,1,0.001',
  'Eb/N0,FER (%),note\n-0.5,25,first try\n1,0.1,# 2',
  'Eb/N0;FER in %\n-0,5;25 %\n1;0,1%',
  'Eb/N0,FER\n(dB),(%)\n-0.5,25\n1,0.1',
  'Eb/N0\tBLER [ppm]\n-0.5\t250000\n1\t1000',
  'Eb/N0 [dB] Frame error rate\n-0.5 0.25\n1 0.001',
  'Eb/N0 (dB) FER (%)\n-0,5 25\n1 0,1',
  '% Eb/N0, FER\n-0.5 0.25\n1 0.001',
  '\x1b[1m# Eb/N0 | FER\x1b[0m\n\x1b[32m-0.5 | 0.25\x1b[0m\n1 | 0.001',
  ',EbN0,FER\n0,-0.5,0.25\n1,1,0.001',
  'Code: n = 648, k = 324\nSweep from -0.5 to 1 dB\n\n| Eb/N0 | FER |\n|--:|:--|\n| -0.5 | 0.25 |\n| 1 | 0.001 |\n\nDone in 3 s.',
  '\\begin{tabular}{cc}\n$E_b/N_0$ (dB) & FER \\\\ \\hline\n-0.5 & 0.25 \\\\\n1 & $1.0 \\times 10^{-3}$ \\\\\n\\end{tabular}',
  '{"name": "mine", "ebno_db": [-0.5, 1], "bler": [0.25, 1e-3]}',
  'EbN0 = [-0.5 1];\nFER = [0.25; 1e-3];\nsemilogy(EbN0, FER)',
  'EbNo [dB] | BLER | status\n-----------\n-0.5 | 0.5 | iter: 0/9\r-0.5 | 0.25 | reached max iter\n1 | 0.001 | done\n',
])('a curve is read from %j', (text) => {
  expect(readCurve(text)).toEqual([
    { ebn0Db: -0.5, fer: 0.25 },
    { ebn0Db: 1, fer: 0.001 },
  ]);
});

test.each([
  ['SNR,FER\n1,0.5\n', 1, 'no ebn0Db, esn0Db or probability'],
  ['ebn0Db,fer,bler\n1,0.5,0.5\n', 1, 'more than one fer'],
  ['ebn0Db,fer\n1,0.5\n2,25%\n', 3, 'fer must be a number from 0 to 1'],
  ['ebn0Db,fer\n1,0.5\n2,0.5%\n', 3, 'fer must be a number from 0 to 1'],
  ['ebn0Db,fer\n1,5,0,5\n', 2, 'found 4 entries under 2 headings'],
  ['ebn0Db,frames,frameErrors,fer\n1,100,50,0.1\n', 2, 'do not give a FER of 0.1'],
  ['ebn0Db,fer\n1,0.5\n2,0.1\n1,0.4\n', 4, 'may hold several curves'],
  ['ebn0Db,fer,code\n1,0.5,a\n2,0.1,b\n', 1, 'rowsWith: { code: a }'],
  ['ebn0Db,fer\n1,0.5\nebn0Db,fer\n2,0.1\n', 3, 'a second table'],
  ['ebn0Db,fer\n1,0.5\n2x,0.1\n', 3, 'found "2x"'],
  ['ebn0Db,fer\n1,0.5\n,0.1\n', 3, 'has no ebn0Db'],
  ['ebn0Db,fer\n1,0.5\n2\n', 3, 'found 1 entries'],
  ['ebn0Db,fer (%)\n1,120\n', 2, 'from 0 to 100'],
  ['ebn0Db,frames,fe\n1.5,2.500,10\n', 2, 'found "2.500"'],
  ['ebn0Db,frames,fe,fer\n1,1000,30,0.000\n', 2, 'do not give a FER of 0'],
  ['1,0.5\n2,0.1\n', 1, 'Add a first line'],
  ['EbN0 = [1 2 3];\nFER = [0.5 0.1];', 2, 'FER has 2 entries'],
  ['EbN0 = [1 2];\nFER = [0.5 0.1];\nFER = FER / 100;', 3, 'this line changes FER'],
])('a mistake in %j is given with its line', (text, line, message) => {
  expect(() => readCurve(text)).toThrow(
    expect.objectContaining({ line, message: expect.stringContaining(message) }),
  );
});

test('an unusual heading can be named', () => {
  expect(readCurve('SNR,P\n1,0.5\n', { ebn0Db: 'SNR', fer: 'P' })).toEqual([{ ebn0Db: 1, fer: 0.5 }]);
});

test('columns can be numbered, and one curve chosen among several', () => {
  const expected = [
    { ebn0Db: 1, fer: 0.5 },
    { ebn0Db: 2, fer: 0.1 },
  ];
  const cases: [string, CurveOptions][] = [
    ['0.5 1\n0.1 2\n', { columns: { ebn0Db: 2, fer: 1 } }],
    ['x,y\n1,0.5\n2,0.1\n', { columns: { ebn0Db: 1, fer: 2 } }],
    ['iterations,ebn0,fer\n5,1,0.9\n20,1,0.5\n5,2,0.3\n20,2,0.1', { rowsWith: { iterations: 20 } }],
  ];
  for (const [text, options] of cases) expect(readCurveFile(text, options).points).toEqual(expected);
  expect(() => readCurve('ebn0,FER x1e-3\n1,0.5', { fer: 'FER x1e-3' })).toThrow('the unit of');
});

test.each([
  ['1.5,"12,000",3,0.0003', 12_000],
  ['1,5;12.000;3;0,0003', 12_000],
  ['1,5;90 000 000;3;0,000000', 9e7],
  ["1.5;1'200'000;3;2.5e-6", 1.2e6],
])('counts give the FER, whatever parts their thousands: %s', (row, frames) => {
  const heading = ['Eb/N0', '# blocks', '#block errors', 'BLER'].join(row.includes(';') ? ';' : ',');
  expect(readCurve(`${heading}\n${row}`)).toEqual([{ ebn0Db: 1.5, frames, frameErrors: 3, fer: 3 / frames }]);
});

test("AFF3CT's channel is kept, and its rates for a point without errors are not", () => {
  const text = `# * Modem ----\n#    ** Type = BPSK\n# * Channel ----\n#    ** Implementation = STD\n#    ** Type = RAYLEIGH\n${printed}`;
  const { channel, points } = readCurveFile(
    text.replace('151 |       20 | 1.31e-09 | 5.00e-08', '0 | 0 | 8.68e-12 | 2.50e-09'),
  );
  expect([channel, points[1]]).toEqual(['rayleigh', expect.objectContaining({ fer: 0, ber: 0 })]);
});

test.each([
  [
    'ebn0,fer,ber\n1,0.5,N/A\n2,,\n3,0.1,0.01',
    [
      { ebn0Db: 1, fer: 0.5 },
      { ebn0Db: 3, fer: 0.1, ber: 0.01 },
    ],
    'line 3 has no FER',
  ],
  ['# ebn0 fer\n1 0.1\n2 0.01\n\n3 0.2', [{ fer: 0.1 }, { fer: 0.01 }, { fer: 0.2 }], 'may start in line 5'],
  ['ebn0,fer,ber\n1,0.001,0.0000', [{ ebn0Db: 1, fer: 0.001 }], 'a BER of 0'],
  [
    'ebn0,ber,kind\n1,0.1,fast\n2,0.01,slow',
    [
      { ebn0Db: 1, ber: 0.1 },
      { ebn0Db: 2, ber: 0.01 },
    ],
    '"kind" has several values',
  ],
  [
    'ebn0,ber\n1,0.1\n3,0.01\n2,0.2',
    [
      { ebn0Db: 1, ber: 0.1 },
      { ebn0Db: 3, ber: 0.01 },
      { ebn0Db: 2, ber: 0.2 },
    ],
    'turn back in line 4',
  ],
])('a gap or a doubt in %j is warned of', (text, points, warning) => {
  expect(readCurveFile(text)).toMatchObject({ points, warnings: [expect.stringContaining(warning)] });
});

test('text that looks like a formula stays text in CSV', () => {
  expect(writeCsv([['=1+1', 'a, "b"', -1, undefined]])).toBe(`'=1+1,"a, ""b""",-1,\n`);
});

test('a gain is the distance between two lines through ln FER, and is never extrapolated', () => {
  // One decade a dB, with intervals of a tenth of a decade.
  const line = (offset: number) =>
    [0, 1, 2].map((db) => ({
      ebn0Db: db + offset,
      fer: 10 ** -db,
      ferLow: 10 ** (-db - 0.1),
      ferHigh: 10 ** (-db + 0.1),
    }));
  const gain = gainOver(crossingOf(line(0), 0.03)!, crossingOf(line(0.4), 0.03)!);
  expect([gain.gainDb, gain.gainDbLow, gain.gainDbHigh]).toEqual(
    [0.4, 0.4 - 0.1 * Math.SQRT2, 0.4 + 0.1 * Math.SQRT2].map((value) => expect.closeTo(value, 9)),
  );
  expect(crossingOf([...line(0), { ebn0Db: 3, fer: 0 }], 0.005)).toBeUndefined();
});
