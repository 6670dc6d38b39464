import { expect, test } from 'vitest';
import { catalog } from '../../dist/cli/catalog.js';
import { loadSpec } from '../../dist/spec/load.js';
import { Project, specOf, tannerQc } from '../support/project.js';

const base = 'base: { use: protograph, matrix: "3 3" }';
const lifter = `version: 1
required: [from]
params: { from: , size: 16, length: 6 }
output: code
steps:
  code: { use: lift, from: $from, size: $size }
  facts: { use: inspect, from: code, maxCycleLength: $length }
`;

function graphOf(files: Record<string, string>, ...settings: string[]) {
  return loadSpec(new Project(files).path('spec.yaml'), catalog, settings).nodes;
}

test('each multiplies out, later steps follow, and where picks', () => {
  const nodes = graphOf({
    'spec.yaml': specOf(
      base,
      'code: { use: lift, from: base, each: { size: [8, 9], seed: { from: 1, to: 2 } } }',
      'curve: { use: simulate, from: code, where: { size: 9, seed: 2 }, channel: { ebn0Db: 1 },',
      '  decoder: { rule: offset-min-sum }, each: { decoder.offset: [0.25], seed: [7] } }',
      'both: { use: threshold, from: [base, code], where: {} }',
    ),
  });
  expect(nodes.map(({ id }) => id).slice(1, 8)).toEqual([
    'code/size=8,seed=1',
    'code/size=8,seed=2',
    'code/size=9,seed=1',
    'code/size=9,seed=2',
    'curve/size=9,seed=2,decoder.offset=0.25,curve.seed=7',
    'both/from=base',
    'both/size=8,seed=1,from=code',
  ]);
  expect(nodes[5]).toMatchObject({ seed: 7, options: { decoder: { offset: 0.25 } } });
});

test('a pipeline works as a step, with each, and its inner steps can be named', () => {
  const nodes = graphOf({
    'flows/lifter.yaml': lifter,
    'spec.yaml': specOf(
      base,
      'lifted: { use: flows/lifter.yaml, from: base, each: { size: [8, 9] } }',
      'files: { use: export, from: lifted }',
      'pick: { use: best, from: lifted.facts, maximize: girth }',
    ),
  });
  expect(
    nodes.map(({ id, inputs }) => [id, ...inputs.map(({ artifactOf }) => artifactOf.id)].join(' < ')),
  ).toEqual([
    'base',
    'lifted.code/size=8 < base',
    'lifted.facts/size=8 < lifted.code/size=8',
    'lifted.code/size=9 < base',
    'lifted.facts/size=9 < lifted.code/size=9',
    'files/size=8 < lifted.code/size=8',
    'files/size=9 < lifted.code/size=9',
    'pick < lifted.code/size=8 < lifted.code/size=9',
  ]);
});

test('a pipeline works as the whole spec, and --set reaches its parameters and options', () => {
  const spec = `${specOf(base, 'files: { use: export, from: code, name: "z${size}" }')}use: lifter.yaml\nparams: { from: base }\n`;
  const nodes = graphOf({ 'lifter.yaml': lifter, 'spec.yaml': spec }, 'size=20', 'code.girth=6', 'seed=5');
  expect(nodes.map(({ id }) => id)).toEqual(['base', 'code', 'facts', 'files']);
  expect(nodes[1]).toMatchObject({ seed: 5, options: { size: 20, girth: 6 } });
  expect(nodes[3].options).toMatchObject({ name: 'z20' });
});

test('best passes on the winner of each group', async () => {
  const project = new Project({
    'spec.yaml': specOf(
      base,
      'code: { use: lift, from: base, each: { size: [20, 31], seed: [1, 2, 3] } }',
      'facts: { use: inspect, from: code, maxCycleLength: 8 }',
      'pick: { use: best, from: facts, minimize: cycles.8, over: seed }',
      'again: { use: inspect, from: pick, maxCycleLength: 8 }',
      'longest: { use: best, from: again, maximize: columns, keep: pick }',
    ),
  });
  const { steps } = await project.build();
  for (const size of [20, 31]) {
    const counts = [1, 2, 3].map((seed) => steps[`facts/size=${size},seed=${seed}`].result.cycles[8]);
    expect(steps[`pick/size=${size}`].result.winner).toEqual({
      size,
      seed: 1 + counts.indexOf(Math.min(...counts)),
    });
    expect(steps[`again/size=${size}`].result.cycles[8]).toBe(Math.min(...counts));
  }
  expect(steps.longest.result).toMatchObject({ winner: { size: 31 }, score: 62 });
});

test('best judges a candidate across its instances by their mean', async () => {
  const project = new Project({
    'spec.yaml': specOf(
      base,
      'code: { use: lift, from: base, each: { size: [20, 21] } }',
      'marks: { use: ./marks.mjs, from: code, each: { round: [0, 1] } }',
      'pick: { use: best, from: marks, minimize: mark, across: round, keep: code }',
      'facts: { use: inspect, from: pick }',
    ),
    // The lowest single mark belongs to the candidate with the higher mean.
    'marks.mjs': `const marks = { 20: [1, 9], 21: [3, 4] };
export default ({ input, options }) => ({ result: { mark: marks[input.code.circulantSize][options.round] } });`,
  });
  const { steps } = await project.build();
  expect(steps.pick.result).toMatchObject({
    winner: { size: 21 },
    candidates: [{ score: 5 }, { score: 3.5 }],
    results: [{ mark: 3 }, { mark: 4 }],
  });
  expect(steps.facts.result.columns).toBe(42);
});

test("a user's module is cached by its content, its imports and its files", async () => {
  const project = new Project({
    'spec.yaml': specOf(
      'code: { use: ./make.mjs, files: [a.qc] }',
      'facts: { use: inspect, from: code }',
      'count: { use: ./count.mjs, from: code, plus: 1 }',
    ),
    'a.qc': tannerQc,
    'make.mjs': 'export default ({ files, forge }) => ({ code: forge.readMatrix(files[0]) });',
    'count.mjs': `import { factor } from './helper.mjs';
export default ({ input, options, forge }) => {
  console.log('chatter must not spoil the JSON');
  return { result: { rank: factor * forge.rankOf(input.code) + options.plus }, files: { 'note.txt': 'hello' } };
};`,
    'helper.mjs': 'export const factor = 1;',
  });
  const { steps } = await project.build();
  expect([
    steps.facts.result.k,
    steps.count.result.rank,
    project.read('results/spec/count/note.txt'),
  ]).toEqual([64, 92, 'hello']);
  expect((await project.build()).built).toEqual([]);
  project.edit('helper.mjs', '1', '2');
  expect(await project.build()).toMatchObject({
    built: ['count'],
    steps: { count: { result: { rank: 183 } } },
  });
  project.edit('a.qc', '28', '27');
  expect((await project.build()).built).toEqual(['code', 'facts', 'count']);
});

test("a module's mistakes are reported without a stack trace", async () => {
  const project = new Project({
    'spec.yaml': specOf(
      'a: { use: ./throws.mjs }',
      'b: { use: ./bad-code.mjs }',
      'c: { use: ./nothing.mjs }',
      'd: { use: inspect, from: c }',
    ),
    'throws.mjs': 'export default () => {\n  throw new Error("no luck");\n};',
    'bad-code.mjs':
      'export default () => ({ code: { circulantSize: 2, blockColumns: 1, blockRows: [[[5, 0]]] } });',
    'nothing.mjs': 'export default () => ({});',
  });
  const { stderr } = await project.build();
  for (const message of [
    'throws.mjs:2:9: no luck',
    'that lie in the matrix',
    'inspect needs a code, a generalized code or a nonbinary code, but got nothing',
  ])
    expect(stderr).toContain(message);
  expect(stderr).not.toContain('    at ');
});
