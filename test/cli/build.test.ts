import { cpSync, statSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { builtProject, Project, smallSpec, specOf, tannerQc } from '../support/project.js';

test('a build writes results, and later ones run only what changed', async () => {
  const project = new Project({ 'spec.yaml': smallSpec });
  const first = await project.build();
  expect([first.code, first.built.length]).toEqual([0, 6]);
  expect(first.stderr).toContain('Report: results/spec/report.html');
  expect(first.steps.facts.result).toMatchObject({ columns: 320, k: 128, sent: 256 });
  expect(JSON.parse(project.read('results/spec/curve/result.json'))).toEqual(first.steps.curve.result);
  expect(project.read('results/spec/report.html')).toContain('Frame error rate');
  expect(JSON.stringify(project.snapshot())).not.toContain(project.folder);

  const writtenAt = statSync(project.path('results/spec/manifest.json')).mtimeMs;
  project.edit(
    'spec.yaml',
    'use: lift, from: base,',
    'attempts: 32, from: base, use: lift, # a comment\n   ',
  );
  expect((await project.build()).built).toEqual([]);
  expect(statSync(project.path('results/spec/manifest.json')).mtimeMs).toBe(writtenAt);

  project.edit('spec.yaml', 'iterations: 20', 'iterations: 10');
  expect((await project.build()).built).toEqual(['curve']);
  expect(project.read('results/spec/report.html')).toContain('at most 10 iterations');

  // More attempts give the same code, so the rebuild stops there.
  project.edit('spec.yaml', 'attempts: 32', 'attempts: 33');
  expect((await project.build()).built).toEqual(['code']);
  expect((await project.build('--set', 'seed=2')).built).toEqual(['code', 'facts', 'curve', 'files']);
});

test("the report's overview folds a step's many instances, but not the one that failed", async () => {
  const project = new Project({
    'spec.yaml': specOf('own: { use: ./own.mjs, each: { index: { from: 0, to: 13 } } }'),
    'own.mjs':
      'export default ({ options }) => { if (options.index === 5) throw new Error("no"); return {}; };',
  });
  await project.build();
  const rows = project.read('results/spec/report.html').match(/^<tr><td><a href="#own">.*/gm);
  expect(rows).toEqual([expect.stringContaining('13 instances'), expect.stringContaining('own/index=5')]);
});

test('the bytes do not depend on threads, and the cache can move', async () => {
  const spec = `${smallSpec}  family: { use: extend, from: base, rows: 2 }
  pruned: { use: prune, from: family, shorten: 1, puncture: 1 }
  audit: { use: trapping-sets, from: code, maxSize: 6, maxUnsatisfied: 3 }
`;
  const project = new Project({ 'spec.yaml': spec });
  await project.build('--jobs', '1');
  await project.build('--jobs', '3', '--out', 'other', '--cache', 'other-cache');
  expect(project.snapshot('other')).toEqual(project.snapshot());

  const elsewhere = new Project({ 'spec.yaml': spec });
  cpSync(project.path('.ldpc-forge'), elsewhere.path('moved'), { recursive: true });
  expect((await elsewhere.build('--cache', 'moved')).built).toEqual([]);
  expect(elsewhere.snapshot()).toEqual(project.snapshot());
});

test('renaming a step or an input file reruns nothing, and only files of ours are deleted', async () => {
  const spec = specOf(
    'code: { use: import, path: a.qc }',
    'facts: { use: inspect, from: code }',
    'files: { use: export, from: code, formats: [alist, qc] }',
  );
  const project = new Project({ 'spec.yaml': spec, 'a.qc': tannerQc, 'b.qc': tannerQc });
  await project.build();
  project.write('results/spec/files/notes.txt', 'mine');
  project.write('results/spec/files/code.qc', 'edited, so mine too');
  project.write(
    'spec.yaml',
    spec
      .replace('a.qc', 'b.qc')
      .replace('facts:', 'measures:')
      .replace(/ {2}files.*\n/, ''),
  );
  expect((await project.build()).built).toEqual([]);
  expect(Object.keys(project.snapshot('results/spec')).sort()).toEqual([
    'code/result.json',
    'code/shifts.svg',
    'files/code.qc',
    'files/notes.txt',
    'manifest.json',
    'measures/ace.svg',
    'measures/cycles.svg',
    'measures/result.json',
    'report.html',
  ]);
  expect(project.has('results/spec/facts')).toBe(false);
});

test('neither names in a spec nor a doctored manifest reach outside the output folder', async () => {
  const project = new Project({
    'spec.yaml': specOf('own: { use: ./own.mjs, each: { tag: [../../../escaped, /escaped] } }'),
    'own.mjs': 'export default ({ options }) => ({ files: options.name ? { [options.name]: "x" } : {} });',
    'victim/file.txt': '',
  });
  expect((await project.build()).built).toHaveLength(2);
  expect(
    Object.keys(project.snapshot('.')).filter(
      (name) => name.includes('escaped') && !name.startsWith('results/spec/own/tag='),
    ),
  ).toEqual([]);

  const empty = 'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855';
  symlinkSync(project.path('victim'), project.path('results/spec/link'));
  project.edit(
    'results/spec/manifest.json',
    '"files": {',
    `"files": {"../../victim/file.txt": "${empty}", "link/file.txt": "${empty}",`,
  );
  expect((await project.build('--set', 'own.name=../../../escaped.txt')).stderr).toContain(
    'cannot name a file',
  );
  expect(project.has('victim/file.txt')).toBe(true);

  project.write('spec.yaml', specOf('../up: { use: protograph, matrix: "3 3" }'));
  expect(await project.build()).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('cannot name a step'),
  });
});

test("a change to a step's code reruns that step alone", async () => {
  const project = await builtProject(smallSpec);
  project.copyTool();
  expect((await project.build()).built).toEqual([]);
  project.edit('tool/dist/coding/simulation/block.js', /$/, 'export const changed = 1;');
  expect((await project.run('plan', 'spec.yaml')).stdout).toMatch(/run +curve +the step's code changed/);
  expect((await project.build()).built).toEqual(['curve']);
});

test('a failed step stops only those that depend on it, and its old output goes', async () => {
  const project = await builtProject(smallSpec);
  project.edit('spec.yaml', 'girth: 6', 'girth: 20');
  project.edit('spec.yaml', 'threshold, from: base', 'threshold, from: base, method: pexit');
  const { code, built, failed, skipped, stderr } = await project.build();
  expect({ code, built, failed, skipped }).toEqual({
    code: 1,
    built: ['threshold'],
    failed: ['code'],
    skipped: ['facts', 'curve', 'files'],
  });
  expect(stderr).toMatch(/spec.yaml:6:3: girth 20 is out of reach/);
  expect(project.has('results/spec/curve')).toBe(false);
});

test('--only builds a step with what it needs, and leaves the rest alone', async () => {
  const unbuilt = new Project({ 'spec.yaml': smallSpec });
  expect(Object.keys((await unbuilt.build('--only', 'facts')).steps)).toEqual(['base', 'code', 'facts']);
  const project = await builtProject(smallSpec);
  project.remove('.ldpc-forge');
  await project.build('--only', 'threshold');
  expect(['curve/result.json', 'curve/fer.svg'].map((file) => project.has(`results/spec/${file}`))).toEqual([
    true,
    true,
  ]);
  expect(JSON.parse(project.read('results/spec/manifest.json')).steps.curve.status).toBe('unchecked');
  expect(await project.build('--only', 'fact')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('did you mean "facts"'),
  });
});

test('expect gates a build with what was wanted and found, and is no part of the key', async () => {
  const audit =
    'audit: { use: trapping-sets, from: code, maxSize: 5, maxUnsatisfied: 3, expect: { "classes[a<=4].ets": 0 } }';
  const facts =
    'facts: { use: inspect, from: code, expect: { k: 64, girth: { min: 8 }, ace: { 4: { min: 99 } } } }';
  const project = new Project({
    'spec.yaml': specOf('code: { use: import, path: a.qc }', audit, facts),
    'a.qc': tannerQc,
  });
  expect((await project.build()).code).toBe(0);
  project.edit('spec.yaml', 'a<=4', 'a=5,b=3');
  project.edit('spec.yaml', 'k: 64, girth: { min: 8 }', 'kk: 64, girth: { min: 10 }');
  const { code, built, stderr, steps } = await project.build();
  expect([code, built, steps.facts.result.girth]).toEqual([1, [], 8]);
  expect(stderr).toContain('classes[a=5,b=3].ets: wanted 0, found 155');
  expect(stderr).toMatch(/spec.yaml:5:\d+: girth: wanted at least 10, found 8/);
  expect(stderr).toContain('kk: wanted 64, found nothing: the result has only');
});

test('plan names each change with its old and new value, and runs nothing', async () => {
  const unbuilt = new Project({ 'spec.yaml': smallSpec });
  expect((await unbuilt.run('plan', 'spec.yaml')).stdout).toMatch(/run +base +not built before/);
  expect(unbuilt.has('results') || unbuilt.has('.ldpc-forge')).toBe(false);
  const project = await builtProject(smallSpec);
  project.edit('spec.yaml', 'bits: 6', 'bits: 5');
  const { stdout } = await project.run('plan', 'spec.yaml', '--set', 'z=17');
  expect(stdout.split('\n').map((line) => line.trim().replace(/ +/g, ' '))).toEqual([
    'cached base',
    'cached threshold',
    'run code size: 16 → 17',
    'may run facts if the output of code changes',
    'run curve decoder.quantizer.bits: 6 → 5',
    'may run files if the output of code changes',
    'spec: 2 cached, 2 to run, 2 may run',
    '',
  ]);
  expect((await project.run('plan', 'spec.yaml', '--mermaid')).stdout).toMatch(
    /^flowchart TD\n.*n4\["curve<br\/>simulate"\]:::pending\n.*n2 --> n4\n/s,
  );
});

test('verify names each file that a fresh build would not give, and changes nothing', async () => {
  const project = await builtProject(smallSpec);
  project.remove('results/spec/report.html');
  expect((await project.run('verify', 'spec.yaml')).code).toBe(0);
  project.edit('results/spec/facts/result.json', '"k": 128', '"k": 129');
  project.remove('results/spec/files/code.qc');
  const before = project.snapshot('.');
  const { code, stdout } = await project.run('verify', 'spec.yaml');
  expect([code, ...stdout.split('\n').slice(0, 2)]).toEqual([
    1,
    'differs  results/spec/facts/result.json',
    'missing  results/spec/files/code.qc',
  ]);
  expect(project.snapshot('.')).toEqual(before);
});

test('an exported code is imported as it was', async () => {
  const project = await builtProject(smallSpec);
  const { steps } = await project.build();
  project.write(
    'spec.yaml',
    specOf(
      'code: { use: import, each: { path: [code.alist, code.qc] } }',
      'facts: { use: inspect, from: code }',
    ),
  );
  for (const file of steps.files.result.files)
    project.write(file, project.read(`results/spec/files/${file}`));
  const again = (await project.build()).steps;
  expect(again['facts/path=code.qc'].result).toEqual(steps.facts.result);
  expect(again['facts/path=code.alist'].result).toMatchObject({
    circulantSize: 16,
    cycles: steps.facts.result.cycles,
    sent: 320,
  });
});

test('kept frames fail again on replay, and a stronger decoder corrects some', async () => {
  const project = new Project({
    'a.qc': tannerQc,
    'spec.yaml': specOf(
      'code: { use: import, path: a.qc }',
      'curve: { use: simulate, from: code, keepFailures: 20, limits: [capacity, random-coding], stop: { targetFer: 0.3 },',
      '  channel: { ebn0Db: [9, 3, 1] }, decoder: { rule: min-sum, iterations: 4, quantizer: { bits: 5 } } }',
      'same: { use: replay, from: curve }',
      'better: { use: replay, from: curve, decoder: { rule: sum-product } }',
    ),
  });
  const { steps } = await project.build();
  const { points, limits } = steps.curve.result;
  expect(points.map((point: { ebn0Db: number }) => point.ebn0Db)).toEqual([1, 3]);
  expect(limits.capacity.ebn0Db).toBeCloseTo(-0.19, 1);
  const kept = JSON.parse(project.read('results/spec/curve/failures.json')).frames;
  expect(steps.same.result).toMatchObject({
    replayed: 40,
    corrected: 0,
    frames: kept.map(({ a, b }: { a: number; b: number }) => ({ a, b })),
  });
  expect(steps.better.result.corrected).toBeGreaterThan(10);
});

test('the cache reports its size, and collection spares what is recent or costly', async () => {
  const project = await builtProject(smallSpec);
  project.write('.ldpc-forge/steps/mine.txt', 'not ours');
  expect((await project.run('cache')).stdout).toMatch(/step outputs +7 .*simulated points +2 /s);
  expect((await project.run('cache', 'collect')).stdout).toContain('removed 0 entries');
  await project.run('cache', 'collect', '--keep-days', '0', '--keep-seconds', '0.001');
  // Only stating the protograph takes no time on a thread.
  expect((await project.build()).built).toEqual(['base']);
  expect((await project.run('cache', 'collect', '--max-size', '0')).stdout).toContain('kept 0');
  expect(Object.keys(project.snapshot('.ldpc-forge'))).toEqual(['steps/mine.txt']);
});
