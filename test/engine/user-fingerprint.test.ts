import { execFileSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { expect, test } from 'vitest';
import { userFingerprint } from '../../src/engine/user-fingerprint.js';
import { Project } from '../support/project.js';

const importing = (specifier: string) => `import value from '${specifier}'; console.log(value);`;
const one = 'export default 1;';

interface Layout {
  files: Record<string, string>;
  links?: Record<string, string>;
  /** The file to change, and how. Node itself is asked whether that changes what `step.mjs` does. */
  edit: [string, string, string];
}

const layouts: Record<string, Layout> = {
  'a module behind a link': {
    files: { 'real/step.mjs': importing('./value.mjs'), 'real/value.mjs': one, 'value.mjs': one },
    links: { 'step.mjs': 'real/step.mjs' },
    edit: ['real/value.mjs', '1', '2'],
  },
  'an import that leaves a linked folder': {
    files: {
      'step.mjs': importing('./lib/a.mjs'),
      'far/lib/a.mjs': "export { default } from '../b.mjs';",
      'far/b.mjs': one,
    },
    links: { lib: 'far/lib' },
    edit: ['far/b.mjs', '1', '2'],
  },
  'a #name with a pattern and conditions': {
    files: {
      'step.mjs': importing('#lib/value'),
      'package.json': '{ "imports": { "#lib/*": { "require": "./no/*.cjs", "import": "./lib/*.mjs" } } }',
      'lib/value.mjs': one,
    },
    edit: ['lib/value.mjs', '1', '2'],
  },
  'a #name that is pointed at another file of the fingerprint': {
    files: {
      'step.mjs': `import './a.mjs'; import './b.mjs'; ${importing('#value')}`,
      'package.json': '{ "imports": { "#value": "./a.mjs" } }',
      'a.mjs': one,
      'b.mjs': 'export default 2;',
    },
    edit: ['package.json', 'a.mjs', 'b.mjs'],
  },
  'a package that imports itself by name': {
    files: {
      'step.mjs': importing('mine'),
      'package.json': '{ "name": "mine", "exports": "./a.mjs" }',
      'a.mjs': one,
    },
    edit: ['a.mjs', '1', '2'],
  },
  'a linked package': {
    files: {
      'step.mjs': importing('lib'),
      'lib/package.json': '{ "version": "1.0.0", "main": "a.mjs" }',
      'lib/a.mjs': one,
    },
    links: { 'node_modules/lib': 'lib' },
    edit: ['lib/a.mjs', '1', '2'],
  },
  'a file that CommonJS requires': {
    files: {
      'step.mjs': importing('./a.cjs'),
      'a.cjs': "module.exports = require('./table')[0];",
      'table.json': '[1]',
    },
    edit: ['table.json', '1', '2'],
  },
};

test.each(Object.entries(layouts))('the fingerprint follows %s', (_, { files, links = {}, edit }) => {
  const project = new Project(files);
  for (const [name, target] of Object.entries(links)) project.link(name, target);
  const path = project.path('step.mjs');
  const printed = () => String(execFileSync(process.execPath, [path], { env: {} })).trim();
  const before = userFingerprint(path);
  project.edit(...edit);
  expect(printed()).toBe('2');
  expect(userFingerprint(path).digest).not.toBe(before.digest);
  expect(before.files).toContain(realpathSync(project.path(edit[0])));
});

test('an installed package counts by its version, and no path counts', () => {
  const files = {
    'step.mjs': `${importing('#lib')} await import('./absent.mjs'); await import('absent');`,
    'package.json': '{ "imports": { "#lib": "@scope/lib" } }',
    'node_modules/@scope/lib/package.json': '{ "version": "1.0.0", "exports": "./a.mjs" }',
    'node_modules/@scope/lib/a.mjs': one,
  };
  const [here, there] = [new Project(files), new Project(files)];
  const digestIn = (project: Project) => userFingerprint(project.path('step.mjs')).digest;
  expect(digestIn(there)).toBe(digestIn(here));
  there.edit('node_modules/@scope/lib/package.json', '1.0.0', '1.0.1');
  expect(digestIn(there)).not.toBe(digestIn(here));
});
