import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import * as library from '../../src/index.js';
import { blocksOf, filesIn, pages, read } from '../support/manual.js';
import { Project, root } from '../support/project.js';

test('the generated schema and reference are current', async () => {
  const project = new Project();
  expect((await project.run('steps', '--schema')).stdout).toBe(read('schema/spec.schema.json'));
  expect((await project.run('steps', '--markdown')).stdout).toBe(read('docs/steps.md'));
  expect((await project.run('steps', 'lift')).stdout).toContain('ace.length (a whole number; required)');
});

test("the editors' schema accepts every shipped spec, and finds a mistake", () => {
  const validate = new Ajv({ strict: false }).compile(JSON.parse(read('schema/spec.schema.json')));
  for (const path of ['specs', 'templates'].flatMap((folder) => filesIn(folder, '.yaml'))) {
    expect(validate(parse(read(path), { merge: true })), `${path}: ${JSON.stringify(validate.errors)}`).toBe(
      true,
    );
  }
  const withStep = (step: object) => validate({ version: 1, steps: { step } });
  expect(
    [
      { use: 'lift', size: '$z' },
      { use: 'lift', sise: 4 },
      { use: 'lift', size: 'four' },
    ].map(withStep),
  ).toEqual([true, false, false]);
});

test('the library exports exactly what its page lists', () => {
  const table = read('docs/library.md')
    .match(/^\|.*/gm)!
    .join('\n')
    .replace(/\(.*?\)/g, '');
  const listed = [...table.matchAll(/`(\w+)`/g)].map(([, name]) => name);
  expect(Object.keys(library).toSorted()).toEqual(listed.toSorted());
});

test('the index of specs lists each once, as an example or a paper', () => {
  const listed = [...read('specs/README.md').matchAll(/\]\(([\w-]+\.yaml)\)/g)].map(
    ([, name]) => `specs/${name}`,
  );
  expect(listed.toSorted()).toEqual(filesIn('specs', '.yaml').toSorted());
});

test("the README's spec is the one whose plot it shows", () => {
  expect(blocksOf('README.md')[0].text).toBe(read('specs/first-family.yaml'));
});

const anchorsOf = (page: string) =>
  [...read(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('links lead to files and headings that exist, and the README leads to every page', () => {
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\(([\w./=,-]*)(?:#([\w-]+))?\)/g)]
      .filter(([, target, anchor]) => {
        const path = target ? join(dirname(page), target) : page;
        return !existsSync(join(root, path)) || (anchor && !anchorsOf(path).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
  expect(pages.filter((page) => !read('README.md').includes(`(${page})`))).toEqual(['README.md']);
});
