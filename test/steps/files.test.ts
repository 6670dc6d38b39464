import { expect, test } from 'vitest';
import { chunks } from '../../src/support/lists.js';
import { Project, specOf, tannerQc } from '../support/project.js';

test('convert and inspect need no spec, and name the flag that settles a doubt', async () => {
  const project = new Project({ 'shifts.csv': tannerQc.replace('5 3 31\n', '').replaceAll(' ', ';') });
  expect(await project.run('convert', 'shifts.csv', 'code.alist')).toMatchObject({
    code: 2,
    stderr:
      'shifts.csv:1: found "2", so the entries are shifts, but the file does not give the circulant size; set --size\n',
  });
  expect((await project.run('convert', 'shifts.csv', 'out/code.mtx', '--size', '31')).stderr).toContain(
    'does not state the circulant size',
  );
  await project.run('convert', 'out/code.mtx', 'code.txt', '--to', 'qc');
  expect(project.read('code.txt').split(/\s+/)).toEqual(tannerQc.split(/\s+/));
  expect(JSON.parse((await project.run('inspect', 'code.txt', '--json')).stdout)).toMatchObject({
    k: 64,
    girth: 8,
    cycles: { 8: 465, 10: 3720 },
  });
  expect((await project.run('inspect', 'code.txt')).stdout).toMatch(/155 +93 +91 +64/);
  for (const words of [
    ['code.txt', 'code.txt', '--to', 'csv'],
    ['code.txt', 'code.xyz'],
    ['none.qc', 'code.qc'],
  ])
    expect((await project.run('convert', ...words)).code).toBe(2);
  expect(Object.keys(project.snapshot('.')).sort()).toEqual(['code.txt', 'out/code.mtx', 'shifts.csv']);
});

test('convert says how it read, and keeps what its target held', async () => {
  const project = new Project({
    'code.qc': `Tanner's code\n${tannerQc}`,
    'code.npz': 'mine',
    'code.npz.bak': 'older',
  });
  expect(await project.run('convert', 'code.qc', 'code.npz')).toMatchObject({
    stdout: 'code.npz: 93 x 155, circulants of 31; read as qc; skipped line 1 (a title)\n',
    stderr: expect.stringContaining('kept as code.npz.bak2'),
  });
  expect((await project.run('convert', 'code.qc', 'code.npz')).stderr).not.toContain('kept');
  expect([project.read('code.npz.bak'), project.read('code.npz.bak2'), project.has('code.npz.bak3')]).toEqual(
    ['older', 'mine', false],
  );
  await project.run('convert', 'code.qc', 'code.npz', '--to', 'csv', '--force');
  expect([project.read('code.npz').slice(0, 6), project.has('code.npz.bak3')]).toEqual(['1,2,4,', false]);
});

test('compare pairs curves by rate, and sets them against one from a file', async () => {
  const link =
    'channel: { ebn0Db: [1, 2, 3, 4] }, decoder: { rule: min-sum, iterations: 10 }, stop: { maxFrames: 3000 }';
  const project = new Project({
    'theirs.csv': 'Eb/N0,FER\n3,1e-0\n5,1e-2\n',
    'spec.yaml': specOf(
      'nr: { use: standard, name: nr, k: 288, each: { n: [576, 432] } }',
      'wimax: { use: standard, name: wimax, n: 576, rate: 1/2 }',
      `a: { use: simulate, from: nr, ${link} }`,
      `b: { use: simulate, from: wimax, ${link} }`,
      "theirs: { use: import-curve, path: theirs.csv, name: '=1+1' }",
      'paired: { use: compare, from: [a, b], fer: [0.1, 1e-9], baseline: a }',
      'outside: { use: compare, from: [a, theirs], fer: 0.1 }',
    ),
  });
  const { steps, stderr, code } = await project.build();
  expect(code, stderr).toBe(0);
  const [reached, beyond] = steps.paired.result.rows;
  expect([reached.baseline, reached.rate, beyond.gainDb]).toEqual(['a, n=576', '1/2', undefined]);
  expect([reached.gainDbLow < reached.gainDb, reached.gainDb < reached.gainDbHigh]).toEqual([true, true]);
  expect(stderr).toContain('no points with errors on both sides of FER 1e-9');
  const [outside] = steps.outside.result.rows;
  expect([outside.baselineEbn0Db, outside.gainDb, outside.gainDbLow]).toEqual([
    4,
    expect.closeTo(4 - reached.baselineEbn0Db, 3),
    undefined,
  ]);
  expect(project.read('results/spec/outside/curves.csv')).toContain("\n'=1+1,3,1,");

  project.edit('spec.yaml', 'from: [a, theirs]', 'from: [a, nr]');
  expect((await project.build()).stderr).toContain('compare needs a curve, but "nr" (standard) gives a code');
});

test('curves with only a BER are plotted, and compared by it', async () => {
  const project = new Project({
    'a.csv': 'Eb/N0,BER\n1,1e-2\n2,1e-3\n',
    'b.csv': '# channel: Rayleigh\nEb/N0,BER (%)\n1.5,1\n2.5,0.1\n',
    'spec.yaml': specOf(
      'a: { use: import-curve, path: a.csv }',
      'b: { use: import-curve, path: b.csv }',
      'bits: { use: compare, from: [a, b], ber: 3e-3 }',
      'frames: { use: compare, from: [a, b] }',
    ),
  });
  const { steps } = await project.build();
  expect(steps.bits.result).toMatchObject({
    rows: [{ ber: 3e-3, gainDb: 0.5 }],
    warnings: ['"a" is on awgn, and its baseline on rayleigh'],
  });
  expect(steps.frames.result.warnings[0]).toBe(
    '"a" has no FER, so there is no gain; set ber to compare by the BER',
  );
  expect(['a/ber', 'a/fer', 'bits/ber'].map((plot) => project.has(`results/spec/${plot}.svg`))).toEqual([
    true,
    false,
    true,
  ]);
});

/** Written from docs/decoders.md and docs/files.md, with nothing from the source. */
function decodeByTheDocs(
  rows: number[][],
  llrs: number[],
  schedule: string,
  correct: (least: number) => number,
  [lowest, highest]: number[],
  posteriorBits: number,
) {
  const top = 2 ** (posteriorBits - 1) - 1;
  const sat = (value: number) => Math.max(lowest < -highest ? -top - 1 : -top, Math.min(top, value));
  const asMessage = (value: number) => Math.max(lowest, Math.min(highest, value));
  const stored = rows.map((row) => row.map(() => 0));
  let posteriors = [...llrs];
  const history: number[][] = [];
  do {
    const sums = [...llrs];
    rows.forEach((row, check) => {
      const inputs = row
        .map((bit, edge) => posteriors[bit] - stored[check][edge])
        .map((value) => (schedule === 'layered' ? sat(value) : value));
      row.forEach((bit, edge) => {
        const others = inputs.filter((_, other) => other !== edge).map(asMessage);
        const sign = (-1) ** others.filter((value) => value < 0).length;
        const message = asMessage(sign * correct(Math.min(...others.map(Math.abs))));
        if (schedule === 'flooding') sums[bit] += stored[check][edge] = message;
        else stored[check][edge] = (posteriors[bit] = sat(inputs[edge] + message)) - inputs[edge];
      });
    });
    if (schedule === 'flooding') posteriors = sums.map(sat);
    history.push(posteriors.map((value) => value + 0));
  } while (
    history.length < 8 &&
    rows.some((row) => row.filter((bit) => posteriors[bit] < 0).length % 2 === 1)
  );
  return history;
}

test.each([
  [
    'layered',
    'offset-min-sum, quantizer: { bits: 6, step: 0.5 }',
    (least: number) => Math.max(0, least - 1),
    [-31, 31],
  ],
  ['flooding', 'min-sum, quantizer: { bits: 4, step: 1 }', (least: number) => least, [-7, 7]],
  [
    'layered',
    'normalized-min-sum, quantizer: { kind: twos-complement, integerBits: 2, fractionBits: 1, posteriorBits: 5 }',
    (least: number) => Math.floor(least * 0.75 + 0.5),
    [-8, 7],
  ],
])(
  'a decoder written from the docs reproduces the test vectors: %s %s',
  async (schedule, rule, correct, limits) => {
    const project = new Project({
      'spec.yaml': specOf(
        'code: { use: standard, name: nr, k: 100, n: 210 }',
        `vectors: { use: test-vectors, from: code, frames: 3, channel: { ebn0Db: [1, 4] }, decoder: { schedule: ${schedule}, iterations: 8, rule: ${rule} } }`,
      ),
    });
    const { k, columns, llrBits, posteriorBits } = (await project.build()).steps.vectors.result;
    const linesOf = (name: string) => project.read(`results/spec/vectors/${name}`).trim().split('\n');
    const read = (name: string, bits: number) =>
      linesOf(`${name}.hex`)
        .slice(1)
        .map((line) => Number(BigInt.asIntN(bits, BigInt(`0x${line}`))));
    const rows = linesOf('matrix.alist')
      .slice(4 + columns)
      .map((line) =>
        line
          .split(' ')
          .map((index) => Number(index) - 1)
          .filter((bit) => bit >= 0),
      );
    const frames = chunks(read('llrs', llrBits), columns);
    const histories = frames.map((llrs) =>
      decodeByTheDocs(rows, llrs, schedule, correct, limits, posteriorBits),
    );
    expect(read('iterations', 32)).toEqual(histories.map(({ length }) => length));
    expect(read('posteriors', posteriorBits)).toEqual(histories.flat(2));

    const words = chunks(read('codeword', 2), columns);
    expect(words.flatMap((word) => word.slice(0, k))).toEqual(read('message', 2));
    expect(words.every((word) => rows.every((row) => row.filter((bit) => word[bit]).length % 2 === 0))).toBe(
      true,
    );
    expect(
      histories[5]
        .at(-1)!
        .slice(0, k)
        .map((value) => Number(value < 0)),
    ).toEqual(words[5].slice(0, k));
    expect([frames[0][0], frames[0][k], words[5].includes(1)]).toEqual([0, limits[1], true]);
  },
);

test('a spec saved with tabs, in UTF-16 and with a Unicode minus builds as the plain one does', async () => {
  const plain = specOf(
    'code:',
    '  use: import',
    '  size: 4',
    '  text: |',
    '    1;-1;3;0',
    '    -1;0;2;2',
    'curve: { use: simulate, from: code, channel: { ebn0Db: -1 }, decoder: { rule: min-sum } }',
  );
  const project = new Project({ 'spec.yaml': plain });
  expect((await project.build()).built).toEqual(['code', 'curve']);
  const saved = plain.replaceAll('  ', '\t').replaceAll('-1', '\u22121').replaceAll('\n', '\r\n');
  project.write('spec.yaml', Buffer.from(`\ufeff${saved}`, 'utf16le'));
  // The matrix is other text now, but the same code.
  expect(await project.build()).toMatchObject({ code: 0, built: ['code'] });
});
