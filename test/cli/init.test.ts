import { expect, test } from 'vitest';
import { Project } from '../support/project.js';

test.each([
  [undefined, '.ldpc-forge/\nresults/**/report.html\n'],
  ['*.log\r\n/.ldpc-forge', '*.log\r\n/.ldpc-forge\r\nresults/**/report.html\r\n'],
  ['.ldpc-forge/\n!results/**/report.html', '.ldpc-forge/\n!results/**/report.html'],
])('init adds to a .gitignore of %j only what it lacks', async (before, after) => {
  const project = new Project(before === undefined ? {} : { 'new/.gitignore': before });
  expect((await project.run('init', 'new')).code).toBe(0);
  expect(project.read('new/.gitignore')).toBe(after);
});
