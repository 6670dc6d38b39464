import { expect, test } from 'vitest';
import { classify } from '../../../src/coding/codes/kinds.js';
import { codeOfNodes } from '../../../src/coding/codes/nodes.js';
import { simulate } from '../../../src/coding/simulation/simulate.js';
import { codeFromShifts } from '../../../src/coding/structure/code.js';
import { writeMatrix } from '../../../src/formats/write-matrix.js';
import { anyCodeInput, codeArtifact, codeInput } from '../../../src/steps/shared/artifacts.js';

const binary = codeFromShifts(5, [[0, 1, 2]]);
const checks = [
  [1, 1, 0],
  [0, 1, 1],
];
const generalized = codeOfNodes(5, 3, [{ checks, edges: binary.blockRows[0] }]);
const nonbinary = { q: 4, pattern: binary, coefficients: [[1, 2, 3]] };

test.each([
  ['binary', 'code', 'bit', binary],
  ['generalized', 'generalized code', 'bit', generalized],
  ['nonbinary', 'nonbinary code', 'symbol', nonbinary],
])('a stored %s code has no tag, and is known all the same', (kind, artifactKind, unit, code) => {
  const stored = JSON.parse(JSON.stringify(code));
  expect(classify(stored)).toMatchObject({ kind, unit });
  expect(classify(stored).graph()).toEqual(binary);
  const artifact = codeArtifact(stored);
  expect(artifact).toEqual({ kind: artifactKind, data: code });
  expect(anyCodeInput([{ artifact }])).toEqual(code);
});

test('rows that are no longer those of the nodes are still written, and simulated as rows', async () => {
  const stale = { ...binary, nodes: generalized.nodes };
  const options = { channel: { kind: 'awgn' }, points: [2], stop: { maxFrames: 50 } } as const;
  const curveOf = (code: typeof binary, components: 'rows' | 'map') =>
    simulate(code, { ...options, decoder: { rule: 'sum-product', components } });
  expect(writeMatrix(stale, 'alist')).toBe(writeMatrix(binary, 'alist'));
  expect(await curveOf(stale, 'rows')).toEqual(await curveOf(binary, 'rows'));
  await expect(curveOf(stale, 'map')).rejects.toThrow('no longer those of the nodes');
});

test('a nonbinary code is never read as a binary one', () => {
  expect(() => codeInput([{ artifact: codeArtifact(nonbinary) }])).toThrow('was read as "code"');
});
