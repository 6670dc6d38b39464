import { readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Project, specOf } from '../support/project.js';

// Hamming's code with H = [P I], so a message abcd is followed by a+b+d, a+c+d and b+c+d.
const hamming = '1 1 0 1 1 0 0\n1 0 1 1 0 1 0\n0 1 1 1 0 0 1\n';
const messages = '1000\n0110\n1111\n';
const sent = '1000110\n0110110\n1111111\n';

function llrsOf(bits: string, zero = 4) {
  return bits.replace(/[01]/g, (bit) => `${bit === '0' ? zero : -zero} `);
}

async function piped(project: Project, input: string | Buffer, ...words: string[]) {
  const run = project.start(...words);
  run.child.stdin!.end(input);
  return { code: await run.exit, stdout: run.stdout, stderr: run.stderr };
}

test('the steps stream their files through the cache, and notice edits and damage', async () => {
  const project = new Project({
    'h.txt': hamming,
    'm.txt': messages,
    'l.txt': llrsOf(sent).replace('-4', '1'),
    'spec.yaml': specOf(
      'code: { use: import, path: h.txt }',
      'tx: { use: encode, from: code, path: m.txt }',
      'rx: { use: decode, from: code, path: l.txt, decoder: { rule: min-sum } }',
    ),
  });
  const { steps } = await project.build();
  expect(project.read('results/spec/tx/sent.txt')).toBe(sent);
  expect(project.read('results/spec/rx/messages.txt')).toBe(messages);
  expect(project.read('results/spec/rx/frames.csv')).toBe(
    'frame,isCodeword,iterations\n1,1,1\n2,1,1\n3,1,1\n',
  );
  expect(steps.rx.result.frames).toEqual(new Array(3).fill({ isCodeword: true, iterations: 1 }));
  expect(steps.rx.result.warnings.join()).toContain('complement');

  project.remove('results');
  project.write('m.txt', '0001\n');
  expect((await project.build()).built).toEqual(['tx']);
  expect(project.read('results/spec/tx/sent.txt')).toBe('0001111\n');
  expect(project.read('results/spec/rx/messages.txt')).toBe(messages);

  for (const [name, text] of Object.entries(project.snapshot('.ldpc-forge/files')))
    project.write(`.ldpc-forge/files/${name}`, text.replace('1111\n', '0000\n'));
  project.write('l.txt', `${llrsOf(sent)}1 2 3\n`);
  const damaged = await project.build();
  expect([damaged.code, damaged.built]).toEqual([2, ['tx']]);
  expect(damaged.steps.rx.error).toBe('l.txt:4: found 3 LLRs; a frame of this code has 7 bits that are sent');
  expect([project.has('results/spec/rx'), project.snapshot('.ldpc-forge/drafts')]).toEqual([false, {}]);
});

test('the commands work in a pipe, and tell of the opposite sign', async () => {
  const project = new Project();
  const code = ['nr', '--k', '40', '--n', '120', '--modulation', '16-qam', '--jobs', '1'];
  const message = '1101111010101101101111101110111100000001\n';
  const encoded = await piped(project, 'deadbeef01\n', 'encode', ...code);
  const llrs = gzipSync(llrsOf(encoded.stdout, -4));
  const [wrong, right] = await Promise.all([
    piped(project, llrs, 'decode', ...code, '--rule', 'min-sum'),
    piped(project, llrs, 'decode', ...code, '--decoder', '{ rule: min-sum }', '--opposite-sign'),
  ]);
  expect(wrong.stderr).toMatch(/no frame .* opposite sign would decode 1 .* give --opposite-sign/);
  expect([right.code, right.stdout, right.stderr.includes('warning')]).toEqual([0, message, false]);
});

test('many frames keep their order on threads, and the result lists the first', async () => {
  const rounds = 34_000;
  const project = new Project({ 'h.txt': hamming });
  const words = 'decode h.txt --rule min-sum --jobs 2 --json -o out.txt --frames frames.csv'.split(' ');
  const { stdout } = await piped(project, llrsOf(sent).repeat(rounds), ...words);
  const { frameCount, codewords, complete, frames } = JSON.parse(stdout);
  expect([frameCount, codewords, complete, frames.length]).toEqual([102_000, 102_000, false, 100_000]);
  expect(project.read('out.txt') === messages.repeat(rounds)).toBe(true);
  expect(project.read('frames.csv').slice(-12)).toBe('\n102000,1,1\n');
});

test('a command leaves no part of an output, and replaces no input', async () => {
  const project = new Project({
    'h.txt': hamming,
    'm.txt': messages,
    'bad.txt': `${messages}101\n`,
    out: 'mine',
  });
  const encode = (...words: string[]) => project.run('encode', 'h.txt', ...words);
  const refused = await Promise.all([encode('bad.txt', '-o', 'out'), encode('m.txt', '-o', './m.txt')]);
  expect(refused.map(({ code, stderr }) => `${code} ${stderr}`)).toEqual([
    '2 bad.txt:4: found 3 bits; a message of this code has 4 bits\n',
    '2 ./m.txt is an input itself; name another output\n',
  ]);
  expect(readdirSync(project.folder).sort()).toEqual(['bad.txt', 'h.txt', 'm.txt', 'out']);
  await encode('m.txt', '-o', 'out');
  expect([project.read('out'), project.read('out.bak')]).toEqual([sent, 'mine']);
});

test('a nonbinary code is refused with the reason, before anything runs', async () => {
  const spec = specOf(
    'base: { use: protograph, matrix: [[2, 2]] }',
    'code: { use: lift, from: base, prelift: 2, size: 8, q: 64 }',
    'tx: { use: encode, from: code, path: m.txt }',
  );
  const { code, stderr, built } = await new Project({ 'spec.yaml': spec, 'm.txt': messages }).build();
  expect([code, built]).toEqual([2, []]);
  expect(stderr).toMatch(/spec\.yaml:5:\d+: from: a nonbinary code's frames are symbols/);
});
