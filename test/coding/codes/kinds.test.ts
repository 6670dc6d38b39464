import { expect, test } from 'vitest';
import { classify } from '../../../src/coding/codes/kinds.js';
import { codeOfNodes } from '../../../src/coding/codes/nodes.js';
import { codeFromShifts } from '../../../src/coding/structure/code.js';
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

test('a nonbinary code is never read as a binary one', () => {
  expect(() => codeInput([{ artifact: codeArtifact(nonbinary) }])).toThrow('was read as "code"');
});
