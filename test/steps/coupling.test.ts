import { expect, test } from 'vitest';
import { Project, specOf } from '../support/project.js';

test('a chain that is of no use says why', async () => {
  const spec = specOf(
    'base: { use: construct, family: array, rows: 3, columns: 4, size: 5 }',
    'short: { use: couple, from: base, length: 2, offsets: [[0, 1, 2, 0], [1, 2, 0, 2], [2, 0, 1, 1]] }',
    // With even offsets alone, odd and even positions never meet.
    'apart: { use: couple, from: base, length: 3, offsets: [[0, 2, 0, 2], [2, 0, 0, 2], [0, 0, 2, 2]] }',
  );
  const { steps } = await new Project({ 'spec.yaml': spec }).build();
  expect(steps.short.result.warnings).toEqual([
    expect.stringMatching(/no information/),
    expect.stringMatching(/fixed at 0/),
  ]);
  expect(steps.apart.result.warnings).toEqual(['the chain falls into 2 parts that share no check']);
});
