import { readdirSync, statSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Project, specOf, tannerQc } from '../support/project.js';

const files = {
  'spec.yaml': specOf('audit: { use: ./audit.yaml }'),
  'audit.yaml': specOf(
    'code: { use: import, path: code.qc }',
    'facts: { use: inspect, from: code, expect: { girth: 8 } }',
    'files: { use: export, from: code, formats: [alist] }',
  ),
  'code.qc': tannerQc,
};

/** Has the command leave a file if it loads the YAML parser, as only a full build does. */
function watchedProject(given: Record<string, string> = files) {
  const project = new Project(given);
  project.preload(`process.on('exit', () => {
    if (Object.keys(require.cache).some((path) => /node_modules.yaml/.test(path))) fs.writeFileSync('full', '');
  });`);
  return project;
}

async function build(project: Project, ...words: string[]) {
  project.remove('full');
  const run = await project.run('build', 'spec.yaml', ...words);
  const timeless = (text: string) => text.replace(/ in [\d.]+ s$/gm, '');
  return {
    code: run.code,
    stdout: timeless(run.stdout),
    stderr: timeless(run.stderr),
    isFull: project.has('full'),
  };
}

/** Builds until there is nothing to do. Code that was installed a moment ago is not yet trusted. */
async function settle(project: Project, ...words: string[]) {
  await expect.poll(async () => (await build(project, ...words)).isFull, { timeout: 60_000 }).toBe(false);
}

function stepRecords(project: Project) {
  return readdirSync(project.path('.ldpc-forge/steps')).map((name) => `.ldpc-forge/steps/${name}`);
}

test.each([[[]], [['--json', '--only', 'audit.files']]])(
  'with %j, the short way prints what the full build does, and keeps the records in use',
  async (words: string[]) => {
    const project = watchedProject();
    await build(project);
    await settle(project, ...words);
    for (const record of stepRecords(project)) utimesSync(project.path(record), 1000, 1000);
    const short = await build(project, ...words);
    expect(stepRecords(project).filter((name) => statSync(project.path(name)).mtimeMs < 2e6)).toEqual([]);
    project.edit('spec.yaml', /$/, '# a comment\n');
    expect(await build(project, ...words)).toEqual({ ...short, isFull: true });
    expect(short).toMatchObject({
      code: 0,
      isFull: false,
      stderr: expect.stringContaining('warning in audit'),
    });
  },
);

test('a change to anything that the build rests on leads to the full build', async () => {
  const project = watchedProject();
  await settle(project);
  /** Keeps the size and the time of change. */
  const disguisedEdit = (name: string, from: string | RegExp, to: string) => {
    const { atime, mtime } = statSync(project.path(name));
    project.edit(name, from, to);
    utimesSync(project.path(name), atime, mtime);
  };
  const changes = {
    cacheRecord: () => disguisedEdit(stepRecords(project)[0], /.$/, '?'),
    spec: () => disguisedEdit('spec.yaml', '{ use: ', '{use:  '),
    pipeline: () => disguisedEdit('audit.yaml', '{ girth: 8 }', '{girth:  8 }'),
    input: () => disguisedEdit('code.qc', '1 2 4 8 16\n5 10 20 9 18', '5 10 20 9 18\n1 2 4 8 16'),
    result: () => disguisedEdit('results/spec/audit.facts/result.json', '"girth": 8', '"girth": 6'),
    report: () => project.remove('results/spec/report.html'),
    manifest: () => project.remove('results/spec/manifest.json'),
    killedBuild: () => project.write('results/spec/.staging-99999999-0123456789ab/claims', ''),
  };
  for (const [name, change] of Object.entries(changes)) {
    change();
    expect(await build(project), name).toMatchObject({ code: 0, isFull: true });
    expect(await build(project), name).toMatchObject({ code: 0, isFull: false });
  }
  expect(project.snapshot()).toEqual(await project.cleanResults());
});

test('other flags are another call, and a failure is never taken for done', async () => {
  const spec = specOf('base: { use: protograph, matrix: "3 3", expect: { columns: $columns } }');
  const project = watchedProject({ 'spec.yaml': `${spec}params: { columns: 2 }\n` });
  await settle(project);
  const missed = ['--set', 'columns=3'];
  for (const words of [missed, missed])
    expect(await build(project, ...words)).toMatchObject({ code: 1, isFull: true });
  expect(await build(project)).toMatchObject({ code: 0, isFull: true });
  await build(project, '--out', 'other');
  expect(project.snapshot('other')).toEqual(project.snapshot());
});

test("what a user's step imports counts, and so does a file that changed while the build ran", async () => {
  const project = watchedProject({
    'spec.yaml': specOf('own: { use: ./own.mjs, files: [data.txt] }'),
    'own.mjs': `import { writeFileSync } from 'node:fs';
import { value } from './value.mjs';
export default ({ files: [data] }) => {
  if (data === 'early') writeFileSync('data.txt', 'late');
  return { result: { value, data } };
};`,
    'value.mjs': 'export const value = 1;',
    'data.txt': 'first',
  });
  await settle(project);
  project.edit('value.mjs', '1', '2');
  expect((await build(project)).stdout).toContain('value: 2, data: first');
  project.write('data.txt', 'early');
  expect((await build(project)).stdout).toContain('data: early');
  expect((await build(project)).stdout).toContain('data: late');
});

test('a change to the installed code counts, even with its size and time kept', async () => {
  const project = watchedProject({ 'spec.yaml': specOf('base: { use: protograph, matrix: "3 3" }') });
  project.copyTool();
  const module = 'tool/dist/steps/sources/protograph.js';
  utimesSync(project.path(module), 1000, 1000);
  await settle(project);
  project.edit(module, 'import { InputError }', 'import {InputError  }');
  utimesSync(project.path(module), 1000, 1000);
  expect((await build(project)).isFull).toBe(true);
});
