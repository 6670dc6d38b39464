import { readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtProject, Project, root, specOf, tannerQc } from '../support/project.js';

const exporting = (path: string, formats = 'alist') =>
  specOf(`code: { use: import, path: ${path} }`, `files: { use: export, from: code, formats: [${formats}] }`);
const stating = (matrix: string, name = 'base') =>
  specOf(`${name}: { use: protograph, matrix: "${matrix}" }`);

test.each(['results/spec/files/code.alist', 'frozen.alist'])(
  'a design that is frozen by importing %s keeps that file',
  async (path) => {
    const project = new Project({ 'spec.yaml': exporting('a.qc'), 'a.qc': tannerQc });
    await project.build();
    const exported = project.read('results/spec/files/code.alist');
    project.link('frozen.alist', 'results/spec/files/code.alist');
    project.write('spec.yaml', specOf(`code: { use: import, path: ${path} }`));
    expect((await project.build()).code).toBe(0);
    expect(project.read(path)).toBe(exported);
    expect((await project.run('verify', 'spec.yaml')).code).toBe(0);
  },
);

test('an export does not replace the input of its spec', async () => {
  const text = `# mine\n${tannerQc}`;
  const project = new Project({
    'spec.yaml': exporting('spec/files/code.qc', 'qc'),
    'spec/files/code.qc': text,
  });
  const { code, failed, stderr } = await project.build('--out', '.');
  expect([code, failed, project.read('spec/files/code.qc')]).toEqual([2, ['files'], text]);
  expect(stderr).toContain('the spec reads spec/files/code.qc');
  await project.build('--out', project.folder);
  expect(project.read('spec/report.html')).toContain('its files could not be written');
  expect(project.read('spec/report.html')).not.toContain(project.folder);
});

test('an input that equals the export stays the user’s', async () => {
  const project = new Project({ 'spec.yaml': exporting('a.qc', 'qc'), 'a.qc': tannerQc });
  await project.build();
  project.write('spec/files/code.qc', project.read('results/spec/files/code.qc'));
  project.write('spec.yaml', exporting('spec/files/code.qc', 'qc'));
  expect((await project.build('--out', '.')).code).toBe(0);
  project.write('spec.yaml', stating('3 3'));
  await project.build('--out', '.');
  expect(project.has('spec/files/code.qc')).toBe(true);
});

test.each([
  ['report.html', '<!doctype html>\n<h1>My thesis</h1>'],
  ['manifest.json', '{ "name": "my web page", "files": {} }'],
  ['manifest.json', 'my notes'],
  ['base/result.json', '{}'],
  ['base/matrix.svg', '<svg/>'],
])('a %s of the user’s is not replaced', async (name, text) => {
  const project = new Project({ 'spec.yaml': stating('3 3'), [`results/spec/${name}`]: text });
  // What the first refusal leaves behind must not make the file ours.
  for (const attempt of ['first', 'second']) {
    const { code, stderr } = await project.build();
    expect([code, project.read(`results/spec/${name}`)], attempt).toEqual([2, text]);
    expect(stderr).toContain(`results/spec/${name} is not a file that ldpc-forge wrote`);
  }
});

test.each(['base/result.json', 'report.html', 'manifest.json'])(
  'a changed %s is restored, and the change is kept in a copy',
  async (name) => {
    const project = await builtProject(stating('3 3'));
    const clean = project.snapshot();
    const changed = `${clean[`spec/${name}`]}>>>>>>> theirs`;
    project.write(`results/spec/${name}`, changed);
    const { code, stderr } = await project.build();
    expect([code, project.snapshot()]).toEqual([0, clean]);
    expect(project.read(/a copy is in (\S+)/.exec(stderr)![1])).toBe(changed);
  },
);

test('results that a power cut left empty are written again', async () => {
  const project = await builtProject(stating('3 3'));
  const clean = project.snapshot();
  for (const name of Object.keys(clean)) project.write(`results/${name}`, '');
  expect([(await project.build()).code, project.snapshot()]).toEqual([0, clean]);
});

test('a report without a checksum, as version 0.1.0 wrote it, is ours', async () => {
  const project = await builtProject(stating('3 3'));
  project.edit('results/spec/report.html', /<!-- ldpc-forge .*\n/, '');
  project.remove('.ldpc-forge');
  project.write('spec.yaml', stating('3 3 3', 'other'));
  expect(await project.build()).toMatchObject({ code: 0, stderr: expect.not.stringContaining('warning') });
  expect(project.snapshot()).toEqual(await project.cleanResults());
});

test.each([
  ['one cache', (project: Project) => ['--out', project.path('results')]],
  ['a cache each', (_: Project, spec: string) => ['--cache', `${spec}.cache`]],
])('two specs of one name do not share a folder, with %s', async (_, flagsFor) => {
  const project = new Project({ 'A/design.yaml': stating('3 3'), 'B/design.yaml': stating('4 4', 'other') });
  const build = (spec: string) => project.run('build', spec, ...flagsFor(project, spec));
  await build('A/design.yaml');
  const first = project.snapshot();
  expect(await build('B/design.yaml')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('results/design holds the results of A/design.yaml'),
  });
  expect(project.snapshot()).toEqual(first);
  expect(JSON.stringify(first)).not.toContain(project.folder);

  // A spec that has moved takes its folder along.
  renameSync(project.path('A'), project.path('C'));
  project.write('C/design.yaml', stating('5 5'));
  expect((await build('C/design.yaml')).code).toBe(0);
  expect((await build('B/design.yaml')).stderr).toContain('the results of C/design.yaml');
  project.remove('results/design');
  expect((await build('B/design.yaml')).code).toBe(0);
});

test('a copy of a spec may use its folder for as long as it gives the same results', async () => {
  const project = await builtProject(stating('3 3'));
  project.write('copy/spec.yaml', stating('3 3'));
  expect((await project.run('build', 'copy/spec.yaml')).code).toBe(0);
  expect((await project.run('build', 'copy/spec.yaml', '--set', 'base.matrix=4 4')).code).toBe(2);
});

test('renaming by case alone keeps the results on a disk that ignores case', async () => {
  const spec = (step: string, name: string) =>
    specOf(
      'code: { use: import, path: a.qc }',
      `${step}: { use: export, from: code, name: ${name}, each: { formats: [[qc], [alist]] } }`,
    );
  const project = new Project({ 'a.qc': tannerQc });
  project.nodeArguments = ['--require', join(root, 'test/support/caseless-disk.cjs')];
  for (const text of [spec('files', 'ours'), spec('Files', 'ours'), spec('Files', 'Ours')]) {
    project.write('spec.yaml', text);
    expect((await project.build()).code).toBe(0);
    expect(project.snapshot()).toEqual(await project.cleanResults());
  }
});

test('each file reaches the disk before its name does, and the manifest after all other names', async () => {
  const project = new Project({ 'spec.yaml': stating('3 3') });
  project.preload(
    `const { fsyncSync, openSync, renameSync, writeSync } = fs;
const paths = new Map();
fs.openSync = (path, ...rest) => { const descriptor = openSync(path, ...rest); paths.set(descriptor, path); return descriptor; };
fs.fsyncSync = (descriptor) => { fsyncSync(descriptor); writeSync(2, 'sync ' + paths.get(descriptor) + '\\n'); };
fs.renameSync = (from, to) => { renameSync(from, to); writeSync(2, 'rename ' + from + ' ' + to + '\\n'); };`,
  );
  const lines = (await project.build()).stderr.split('\n');
  const renames = lines.filter((line) => line.startsWith('rename '));
  expect(renames.join()).toMatch(/\.ldpc-forge\/steps.*base\/result\.json.*manifest\.json/);
  for (const line of renames) expect(lines[lines.indexOf(line) - 1]).toBe(`sync ${line.split(' ')[1]}`);
  const ofResults = renames.filter((line) => line.split(' ')[2].startsWith('results/'));
  const [beforeLast, last] = ofResults.slice(-2).map((line) => lines.indexOf(line));
  expect(lines[last]).toMatch(/ results\/spec\/manifest\.json$/);
  expect(lines.slice(beforeLast, last)).toContain('sync results/spec/base');
});

test('a rename that meets a busy file is tried again', async () => {
  const project = new Project({ 'spec.yaml': stating('3 3') });
  project.preload(
    `const { renameSync } = fs;
let calls = 0;
fs.renameSync = (from, to) => {
  const code = [undefined, 'EPERM', 'EBUSY', 'EACCES'][++calls % 4];
  if (code) throw Object.assign(new Error(code + ': busy, rename'), { code, syscall: 'rename' });
  renameSync(from, to);
};`,
  );
  expect((await project.build()).code).toBe(0);
  expect(project.snapshot()).toEqual((await builtProject(stating('3 3'))).snapshot());
});

test('a read-only folder is named, and no step is blamed', async () => {
  const project = await builtProject(stating('3 3'));
  // Permissions would not hold back the superuser, who may be running the tests.
  const deny = (folder: string) =>
    project.preload(
      `for (const name of ['access', 'mkdir', 'rm', 'writeFile']) {
  const call = fs[name + 'Sync'];
  fs[name + 'Sync'] = (path, ...rest) => {
    if (!String(path).includes('${folder}') || (name === 'rm' && !fs.existsSync(path))) return call(path, ...rest);
    throw Object.assign(new Error("EACCES: permission denied, " + name + " '" + path + "'"), { code: 'EACCES', syscall: name });
  };
}`,
    );
  deny('results');
  expect((await project.build()).code).toBe(0);
  expect(await project.build('--set', 'base.matrix=4 4')).toMatchObject({
    code: 1,
    stderr: 'cannot write results/spec: permission denied; name another folder with --out\n',
  });
  project.write('spec.yaml', stating('3 3', 'renamed'));
  const { code, failed, stderr } = await project.build();
  expect([code, failed]).toEqual([1, []]);
  expect(stderr).toMatch(/^cannot write results\/spec\S*: permission denied$/m);
  deny('.ldpc-forge');
  expect((await project.build('--set', 'renamed.matrix=4 4')).stderr).toContain(
    'another folder with --cache',
  );
});

test('a name that Windows reserves is refused for a spec, a step and a file', async () => {
  const project = new Project({
    'nul.yaml': stating('3 3'),
    'step.yaml': stating('3 3', 'Con'),
    'file.yaml': exporting('a.qc').replace('formats', 'name: com1, formats'),
    'a.qc': tannerQc,
  });
  for (const [spec, name] of [
    ['nul', 'nul'],
    ['step', 'Con'],
    ['file', 'com1.alist'],
  ]) {
    expect(await project.run('build', `${spec}.yaml`)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(`"${name}" cannot name a file or a folder`),
    });
  }
  expect(readdirSync(project.path('results'))).toEqual(['file']);
});

test('verify names the files that no build makes', async () => {
  const project = await builtProject(stating('3 3'));
  for (const name of ['base/old.csv', 'gone/result.json', '.DS_Store'])
    project.write(`results/spec/${name}`, '');
  const { code, stdout } = await project.run('verify', 'spec.yaml', '--json');
  expect([code, JSON.parse(stdout).differences]).toEqual([
    1,
    ['base/old.csv', 'gone/result.json'].map((name) => ({ state: 'extra', file: `results/spec/${name}` })),
  ]);
});

test('verify checks a file that is not committed by its digest', async () => {
  const project = await builtProject(stating('3 3'));
  const differences = async () =>
    JSON.parse((await project.run('verify', 'spec.yaml', '--json')).stdout).differences;
  const file = 'results/spec/base/result.json';
  rmSync(project.path(file));
  expect(await differences()).toEqual([{ state: 'missing', file }]);
  project.write('results/.gitignore', 'result.json\n');
  expect(await differences()).toEqual([]);
  project.write('spec.yaml', stating('3 4'));
  expect(await differences()).toContainEqual({ state: 'differs', file });
});

test('a spec that reads the results of an earlier one in the same call sees the new ones', async () => {
  const project = new Project({
    'first.yaml': exporting('a.qc', 'qc'),
    'second.yaml': specOf(
      'code: { use: import, path: results/first/files/code.qc }',
      'facts: { use: inspect, from: code }',
    ),
    'a.qc': tannerQc,
  });
  await project.run('build', 'first.yaml');
  project.write('a.qc', '2 1 3\n0 1\n');
  await project.run('build', 'first.yaml', 'second.yaml');
  expect(JSON.parse(project.read('results/second/facts/result.json')).k).toBe(3);
});

test('an instance that version 0.1.0 named with a digest moves, and still answers to that name', async () => {
  const project = new Project({
    'spec.yaml': specOf('own: { use: ./own.mjs, each: { decoder.tables: [[D0]] } }'),
    'own.mjs': 'export default () => ({});',
  });
  const [former, name] = ['own/decoder.tables=_D0_-edbff796', 'own/decoder.tables=D0'];
  await project.build();
  const clean = project.snapshot();
  renameSync(project.path(`results/spec/${name}`), project.path(`results/spec/${former}`));
  project.write('results/spec/manifest.json', clean['spec/manifest.json'].replaceAll(name, former));
  const { steps, stderr } = await project.build('--only', former);
  expect([steps[name], project.snapshot()]).toMatchObject([{ status: 'cached', formerName: former }, clean]);
  expect(project.has(`results/spec/${former}`)).toBe(false);
  expect(stderr).toContain(`the instance ${former} is now named ${name}`);
});

test('a change from one infinity to the other reruns the step, and plan says so', async () => {
  const project = new Project({
    'spec.yaml': specOf('own: { use: ./own.mjs, limit: .inf, other: .nan }'),
    'own.mjs': 'export default ({ options }) => ({ result: { text: String(options.limit) } });',
  });
  await project.build();
  project.edit('spec.yaml', '.inf', '-.inf');
  expect((await project.run('plan')).stdout).toMatch(/run +own +limit: inf → -inf\n/);
  expect((await project.build()).steps.own.result.text).toBe('-Infinity');
});
