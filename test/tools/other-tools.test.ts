import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { expect, test } from 'vitest';
import { codeFromRows, codeFromShifts, expandRows, readMatrix, writeMatrix } from '../../src/index.js';
import { Project, specOf } from '../support/project.js';
import { findTool } from '../support/find-tool.js';

const title = '*/ #error ??/ `x\n=1+1 <script>alert(1)</script> \\';
const matrices = {
  single: '4 2 5\n1 -1 3 0\n4 0 -1 2\n0 1 1 1\n',
  parallel: '3 1 7\n1&4 -1 0&2&3\n0 1 1\n',
  plain: '4 2 1\n0 0 -1 -1\n-1 0 0 0\n0 1 1 1\n',
};

/** Exports each matrix, and has another program print the ones that it sees and the last punctured bit. */
async function expectSameOnes(
  formats: string,
  print: (run: (program: string, ...words: string[]) => string, project: Project) => string,
) {
  const project = new Project();
  for (const text of Object.values(matrices)) {
    const options = `formats: [${formats}], name: 5g-code, title: ${JSON.stringify(title)}`;
    project.write(
      'spec.yaml',
      specOf(
        `code: { use: import, text: ${JSON.stringify(text)} }`,
        `files: { use: export, from: code, ${options} }`,
      ),
    );
    await project.build();
    const run = (program: string, ...words: string[]) =>
      String(execFileSync(program, words, { cwd: project.path('results/spec/files'), stdio: 'pipe' }));
    const code = readMatrix(text);
    const ones = expandRows(code).flatMap((row, index) => row.map((column) => `${index} ${column}`));
    expect(print(run, project).trim().split('\n').sort()).toEqual(
      [...ones, `punctured ${code.circulantSize - 1}`].sort(),
    );
  }
}

test('SciPy loads the npz and MatrixMarket files', async (context) => {
  const python = findTool(context, 'python3', '-c', 'import scipy');
  const script = `import numpy, scipy.io, scipy.sparse
H = scipy.sparse.load_npz('5g-code.npz')
assert (H != scipy.io.mmread('5g-code.mtx')).nnz == 0
for row, column in zip(*H.nonzero()): print(row, column)
print('punctured', numpy.load('5g-code.npz')['punctured'][-1])`;
  await expectSameOnes('npz, mtx', (run) => run(python, '-c', script));
});

test('Octave runs the MATLAB script', async (context) => {
  const octave = findTool(context, 'octave-cli');
  const script =
    "code_5g_code; [i, j] = find(H); printf('%d %d\\n', [i(:) j(:)]' - 1); printf('punctured %d\\n', punctured(end) - 1)";
  await expectSameOnes('matlab', (run) => run(octave, '--no-init-file', '--no-history', '--eval', script));
});

const rolled = codeFromShifts(3, [
  [1, 2, -1, 0],
  [0, 1, 2, 2],
]);
const rolledRows = expandRows(rolled).map((row) =>
  Array.from({ length: 12 }, (_, column) => Number(row.includes(column))),
);

/** Has another program save `rolled` in a scratch folder, and reads every file that it leaves. */
function expectSavedFiles(count: number, program: string, ...words: string[]) {
  const project = new Project();
  execFileSync(program, words, { cwd: project.folder, stdio: 'pipe' });
  const names = readdirSync(project.folder);
  expect(names).toHaveLength(count);
  for (const name of names) expect(readMatrix(readFileSync(project.path(name))), name).toEqual(rolled);
}

test('what NumPy and SciPy save is read', (context) => {
  const script = `import numpy, scipy.io, scipy.sparse
H = numpy.array(${JSON.stringify(rolledRows)})
B = numpy.array([[1, 2, -1, 0], [0, 1, 2, 2]])
S = scipy.sparse.csr_matrix(H)
for layout in ['csr', 'csc', 'coo']: scipy.sparse.save_npz(layout, S.asformat(layout))
numpy.save('bits', numpy.asfortranarray(H > 0))
numpy.savez('shifts', B=B, Z=3)
numpy.savetxt('bits.txt.gz', H)
scipy.io.savemat('struct.mat', {'code': {'B': B, 'Z': 3, 'name': 'mine'}})
scipy.io.savemat('sparse.mat', {'H': S > 0}, do_compression=True)
open('printed.txt', 'w').write(str(S))`;
  expectSavedFiles(9, findTool(context, 'python3', '-c', 'import scipy'), '-c', script);
});

test('what Octave saves is read', (context) => {
  const script = `D = [${rolledRows.map((row) => row.join(' ')).join('; ')}]; kinds = {D, D > 0, sparse(D), sparse(D > 0)};
for i = 1:4, H = kinds{i}; for format = {'-v6', '-v7', '-text'}, save(format{1}, sprintf('%d%s', i, format{1}), 'H'); end, end`;
  expectSavedFiles(12, findTool(context, 'octave-cli'), '--no-init-file', '--no-history', '--eval', script);
});

test('gcc compiles the header', async (context) => {
  const gcc = findTool(context, 'gcc');
  const program = `#include <stdio.h>
#include "5g-code.h"
#define Z CODE_5G_CODE_Z
int main(void) {
  for (int i = 0; i < CODE_5G_CODE_BLOCK_ROWS; i++)
    for (int c = code_5g_code_row_start[i]; c < code_5g_code_row_start[i + 1]; c++)
      for (int r = 0; r < Z; r++) printf("%d %d\\n", i * Z + r, code_5g_code_block_column[c] * Z + (r + code_5g_code_shift[c]) % Z);
  printf("punctured %d\\n", code_5g_code_punctured_end[0] - 1);
}\n`;
  await expectSameOnes('c', (run, project) => {
    project.write('main.c', program);
    run(
      gcc,
      '-std=c99',
      '-Wall',
      '-Wextra',
      '-pedantic',
      '-Werror',
      '-I.',
      project.path('main.c'),
      '-o',
      project.path('main'),
    );
    return run(project.path('main'));
  });
});

test('Icarus Verilog compiles the package, and reads test vectors', async (context) => {
  const [iverilog, vvp] = ['iverilog', 'vvp'].map((name) => findTool(context, name));
  const bench = `module bench;
  import code_5g_code_pkg::*;
  initial begin
    for (int i = 0; i < BLOCK_ROWS; i++)
      for (int c = row_start(i); c < row_start(i + 1); c++)
        for (int r = 0; r < Z; r++) $display("%0d %0d", i * Z + r, block_column(c) * Z + (r + shift(c)) % Z);
    $display("punctured %0d", punctured_end(0) - 1);
  end
endmodule\n`;
  await expectSameOnes('systemverilog', (run, project) => {
    project.write('bench.sv', bench);
    run(iverilog, '-g2012', '-o', project.path('bench'), '5g-code.sv', project.path('bench.sv'));
    return run(vvp, project.path('bench'));
  });

  const project = new Project({
    'spec.yaml': specOf(
      'code: { use: standard, name: wifi, n: 648, rate: 1/2 }',
      'vectors: { use: test-vectors, from: code, frames: 1, channel: { ebn0Db: 30 }, decoder: { rule: min-sum, quantizer: { bits: 6 } } }',
    ),
    'read.sv': `module read;
  logic signed [5:0] llrs[0:647];
  logic word[0:647];
  int agreeing = 0;
  initial begin
    $readmemh("results/spec/vectors/llrs.hex", llrs);
    $readmemh("results/spec/vectors/codeword.hex", word);
    for (int i = 0; i < 648; i++) agreeing += llrs[i] === (word[i] ? -6'sd31 : 6'sd31);
    $display("%0d", agreeing);
  end
endmodule\n`,
  });
  await project.build();
  execFileSync(iverilog, ['-g2012', '-o', 'read', 'read.sv'], { cwd: project.folder });
  expect(String(execFileSync(vvp, ['read'], { cwd: project.folder }))).toBe('648\n');
});

test('Icarus Verilog looks up a table that is cut into several constants', async (context) => {
  const [iverilog, vvp] = ['iverilog', 'vvp'].map((name) => findTool(context, name));
  const columns = 12_000;
  const project = new Project({
    'code.sv': writeMatrix(codeFromRows(columns, [[...Array(columns).keys()]]), 'systemverilog'),
    'bench.sv': `module bench;
  import code_pkg::*;
  int agreeing = 0;
  initial begin
    // A constant holds 4681 entries of 14 bits.
    for (int cut = 0; cut < CIRCULANTS; cut += 4681)
      for (int c = cut; c < cut + 2; c++) begin
        agreeing += block_column(c) === c;
        agreeing += block_column((c + CIRCULANTS - 2) % CIRCULANTS) === (c + CIRCULANTS - 2) % CIRCULANTS;
      end
    $display("%0d %0d", agreeing, information_end(0));
  end
endmodule\n`,
  });
  execFileSync(iverilog, ['-g2012', '-o', 'bench', 'code.sv', 'bench.sv'], { cwd: project.folder });
  expect(String(execFileSync(vvp, ['bench'], { cwd: project.folder }))).toBe('12 11999\n');
});

test('the report opens offline in Chromium, wide and narrow, with names as text and values on hover', async (context) => {
  const executablePath = findTool(context, 'chromium');
  const name = '<script>alert(1)</script>';
  const project = new Project({
    'theirs.csv': 'ebn0Db,fer\n1,0.5\n3,0.002\n',
    'spec.yaml': `description: ${name}\n${specOf(
      'code: { use: standard, name: wifi, n: 648, rate: 1/2 }',
      'facts: { use: inspect, from: code, expect: { k: 324, girth: { min: 8 } } }',
      'threshold: { use: threshold, from: code }',
      'curve: { use: simulate, from: code, channel: { ebn0Db: [1, 2] }, decoder: { rule: min-sum }, limits: [capacity] }',
      `theirs: { use: import-curve, path: theirs.csv, each: { name: ['${name}'] } }`,
    )}`,
  });
  await project.build();
  const browser = await chromium.launch({ executablePath, args: ['--disable-background-networking'] });
  context.onTestFinished(() => browser.close());
  const page = await browser.newPage({ offline: true });
  const requests: string[] = [];
  page.on('request', (request) => requests.push(request.url()));
  const url = pathToFileURL(project.path('results/spec/report.html')).href;
  await page.goto(url);

  expect([
    requests,
    await page.locator('script').count(),
    await page.locator('p').first().innerText(),
  ]).toEqual([[url], 0, name]);
  const verdicts = await page.locator('table').first().locator('tr').allInnerTexts();
  expect(verdicts.slice(1)).toEqual(['✗ missed\tfacts\tgirth\tat least 8\t6', '✓ met\tfacts\tk\t324\t324']);
  const point = page.locator('svg').first().locator('path:has(> title)').last();
  await point.hover();
  expect(await page.locator('path:hover > title').textContent()).toBe(
    `${name}; Eb/N0 (dB): 3; Frame error rate: 2.00e-3`,
  );
  for (const width of [1400, 360]) {
    await page.setViewportSize({ width, height: 800 });
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(width);
  }
  for (const file of [
    'curves',
    'code/shifts',
    'facts/cycles',
    'facts/ace',
    'threshold/thresholds',
    'theirs/fer',
  ]) {
    await page.goto(pathToFileURL(project.path(`results/spec/${file}.svg`)).href);
    expect([await page.locator('parsererror').count(), await page.locator('svg').count()]).toEqual([0, 1]);
  }
});
