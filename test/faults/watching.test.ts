import { expect, test } from 'vitest';
import { Project, specOf } from '../support/project.js';

const spec = specOf('code: { use: import, path: codes/new/a.qc }', 'facts: { use: inspect, from: code }');
const codeOfSize = (size: number) => `2 1 ${size}\n0 1\n`;
const built = (size: number) => new RegExp(`facts +k = ${size},[^]*Watching`);

async function expectToFollow(project: Project, prepare = () => {}) {
  project.write('spec.yaml', spec);
  project.write('codes/new/a.qc', codeOfSize(3));
  const run = project.start('watch', 'spec.yaml', '--json', '--jobs', '1');
  await run.until(built(3));
  for (const size of [5, 7, 9]) {
    prepare();
    project.write('codes/new/a.qc', codeOfSize(size));
    await run.until(built(size));
  }
  return run;
}

test('a watch that polls sees saves in place', async () => {
  const project = new Project();
  project.env = { CHOKIDAR_USEPOLLING: '1' };
  expect((await expectToFollow(project)).stderr).not.toContain('cannot watch');
});

test('a watch follows a file whose folders are made anew', async () => {
  const project = new Project();
  expect((await expectToFollow(project, () => project.remove('codes'))).stderr).not.toMatch(/\n +at /);
});

test('when the system is out of watches, a watch says so once and goes on', async () => {
  const project = new Project();
  project.preload(`fs.watch = (path) => {
  const message = "ENOSPC: System limit for number of file watchers reached, watch '" + path + "'";
  throw Object.assign(new Error(message), { code: 'ENOSPC', syscall: 'watch' });
};`);
  const { stderr } = await expectToFollow(project);
  expect(stderr.match(/cannot watch .*: System limit for number of file watchers reached/g)).toHaveLength(1);
});

test('a watch follows what a linked module imports, and the package.json that says where that is', async () => {
  const project = new Project({
    'spec.yaml': specOf('own: { use: ./link.mjs }'),
    'real/own.mjs': 'import value from "#value"; export default () => ({ result: { value } });',
    'real/package.json': '{ "imports": { "#value": "./one.mjs" } }',
    'real/one.mjs': 'export default 1;',
    'real/two.mjs': 'export default 2;',
  });
  project.link('link.mjs', 'real/own.mjs');
  const run = project.start('watch', 'spec.yaml', '--json', '--jobs', '1');
  await run.until(/value: 1[^]*Watching/);
  project.edit('real/package.json', 'one', 'two');
  await run.until(/value: 2[^]*Watching/);
  project.edit('real/two.mjs', '2', '3');
  await run.until(/value: 3[^]*Watching/);
  expect(JSON.parse(project.read('results/spec/own/result.json')).value).toBe(3);
});
