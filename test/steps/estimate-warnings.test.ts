import { expect, test } from 'vitest';
import { Project } from '../support/project.js';

const spec = `version: 1
steps:
  staircase: { use: protograph, matrix: [[2, 2, 1, 0, 0], [1, 1, 1, 1, 0], [1, 1, 0, 1, 1]], punctured: [2] }
  ar4ja: { use: protograph, matrix: [[1, 2, 0, 0, 0], [0, 3, 1, 1, 1], [0, 1, 2, 2, 1]], punctured: [1] }
  ideal: { use: threshold, from: staircase }
  erasures: { use: threshold, from: staircase, channel: bec }
  real: { use: threshold, from: staircase, decoder: { rule: min-sum, iterations: 10, quantizer: { bits: 4, step: 1 } } }
  pruned: { use: prune, from: staircase, shorten: 1 }
  extended: { use: extend, from: staircase, rows: 1, maxRowWeight: 2 }
  searched:
    use: search-protograph
    rows: 2
    columns: 4
    fixed: '[* * 1 0; * * 1 1]'
    minColumnDegree: 1
    allowDegreeTwoCycles: true
    attempts: 1
    moves: 10
  sound: { use: threshold, from: ar4ja }
  cycle: { use: protograph, matrix: [[0, 1, 1, 0, 0], [2, 1, 1, 0, 0], [1, 1, 0, 0, 1], [1, 1, 1, 1, 0]] }
  slow: { use: threshold, from: cycle }
`;

test('every step that reports a threshold says where it is no true one', async () => {
  const { code, steps, stderr } = await new Project({ 'spec.yaml': spec }).build();
  expect(code, stderr).toBe(0);
  for (const name of ['ideal', 'erasures', 'real', 'pruned', 'extended', 'searched']) {
    const { result } = steps[name];
    const { isTrueThreshold, residualBer } = result.rates?.[0] ?? result;
    expect([name, isTrueThreshold, residualBer > 0]).toEqual([name, false, true]);
    expect(result.warnings[0]).toContain('there is no true threshold');
    expect(result.warnings[0]).toContain(residualBer.toExponential(1));
  }
  expect(steps.sound.result).toMatchObject({ rates: [{ isTrueThreshold: true }], warnings: [] });
  expect(steps.slow.result.rates[0].isTrueThreshold).toBe(true);
  expect(steps.slow.result.warnings).toEqual([expect.stringContaining('well before the threshold')]);
});

test('compare warns of a coarse grid, and of an interval without an end', async () => {
  const csv = (...points: string[]) => ['Eb/N0 (dB),frames,frame errors', ...points].join('\n');
  const project = new Project({
    'coarse.csv': csv('1,1000,100', '2,1000000,100'),
    'flat.csv': csv('1,9000,10', '1.25,11000,10'),
    'spec.yaml': `version: 1
steps:
  coarse: { use: import-curve, path: coarse.csv }
  flat: { use: import-curve, path: flat.csv }
  gain: { use: compare, from: [coarse, flat], fer: 1e-3 }
`,
  });
  const { steps, stderr } = await project.build();
  expect(steps.gain?.result.warnings, stderr).toEqual([
    expect.stringContaining('"coarse" falls from FER 1.00e-1 at 1 dB to 1.00e-4 at 2 dB'),
    expect.stringContaining('unbounded interval'),
  ]);
});
