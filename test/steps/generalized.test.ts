import { expect, test } from 'vitest';
import { Project, specOf } from '../support/project.js';

const sources = [
  'nodes: { use: protograph, components: [{ code: hamming-7-4, columns: [0, 1, 2, 3, 4, 5, 6] }] }',
  'whole: { use: lift, from: nodes, size: 4 }',
  'base: { use: protograph, matrix: "2 2" }',
  'field: { use: lift, from: base, size: 13, q: 16 }',
];
const link = 'channel: { ebn0Db: 2 }, stop: { maxFrames: 50 }';

test('a step that cannot serve such a code says so before anything runs', async () => {
  const refusals = {
    'use: trapping-sets, from: field, maxSize: 4, maxUnsatisfied: 2': 'gives a nonbinary code',
    'use: extend, from: nodes, rows: 1': 'gives a generalized protograph',
    'use: stopping-sets, from: whole, maxWeight: 4': 'gives a generalized code',
    'use: trapping-sets, from: light, maxSize: 4, maxUnsatisfied: 2': 'gives a generalized code',
    'use: lift, from: nodes, size: 4, minDistance: 4': 'it cannot serve whole nodes',
    'use: export, from: field, formats: [qc]': 'qc cannot hold a nonbinary code',
    [`use: simulate, from: field, ${link}, decoder: { rule: min-sum }`]: 'decoded by plain sum-product',
    [`use: simulate, from: whole, ${link}, decoder: { rule: min-sum, components: map }`]: 'MAP nodes go with',
    'use: protograph, components: [{ code: hamming-7-4, columns: [0, 1] }]':
      'found 2 columns for a code of length 7',
    'use: protograph, components: [{ code: golay, columns: [0, 1] }]': 'there is no code "golay"',
  };
  const steps = Object.keys(refusals).map((step, at) => `step${at}: { ${step} }`);
  const spec = specOf(...sources, ...steps, 'light: { use: codewords, from: whole, maxWeight: 4 }');
  const project = new Project({ 'spec.yaml': spec });
  const { code, stderr } = await project.build();
  expect([code, project.has('results')]).toEqual([2, false]);
  Object.values(refusals).forEach((text, at) =>
    expect(stderr).toMatch(new RegExp(`spec.yaml:${7 + at}:.*${text}`)),
  );
});

test('a nonbinary code goes out to a file, and comes back with the same curve', async () => {
  const curve = `curve: { use: simulate, from: field, ${link}, decoder: { rule: sum-product }, seed: 5 }`;
  const project = new Project({
    'spec.yaml': specOf(...sources, curve, 'files: { use: export, from: field }'),
  });
  const before = await project.build();
  project.write('mine.alist', project.read('results/spec/files/code.alist'));
  project.write('spec.yaml', specOf('field: { use: import, path: mine.alist }', curve));
  const after = await project.build('--cache', 'other');
  expect([after.built, after.steps.curve.result]).toEqual([['field', 'curve'], before.steps.curve.result]);
  expect((await project.run('inspect', 'mine.alist')).stdout).toContain('16');
});
