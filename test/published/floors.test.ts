import { expect, test } from 'vitest';
import { Project, specOf } from '../support/project.js';

const phiTable =
  'rule: sum-product, boxPlus: phi-table, quantizer: { kind: twos-complement, integerBits: 3, fractionBits: 2 }';
const quasiUniform = 'rule: min-sum, quantizer: { kind: quasi-uniform, bits: 4, step: 1, growth: 3 }';

// The shapes of Hatami et al. in an array code. Es/N0 stands for their Eb/N0 of 4 and 6 dB at rate 1/2.
test.each([
  [4, 2, 'rule: min-sum, quantizer: { bits: 4, step: 1 }', 'judge: any', 5124, [6.83084e-7, 3.98287e-8]],
  [4, 2, phiTable, 'judge: any', 4_351_967, [1.47345e-5, 8.83837e-7]],
  [6, 0, quasiUniform, 'outside: top', 6_272_839, [4.33215e-4, 1.03563e-5]],
  [4, 2, phiTable, 'judge: last', 4_353_517, [1.4745e-5, 8.84695e-7]],
  [6, 0, quasiUniform, 'outside: both', 6_041_849, [1.55892e-4, 2.53845e-6]],
])(
  'the subgraph estimate of (%i,%i) with %s, %s',
  async (a, b, decoder, option, failingVectors, probabilities) => {
    const shifts = [0, 1, 2].map((row) => [0, 1, 2, 3, 4, 5, 6].map((column) => (row * column) % 7));
    const points = [4, 6].map((point) => point + 10 * Math.log10(0.5));
    const project = new Project({
      'spec.yaml': specOf(
        `code: { use: import, size: 7, text: '${JSON.stringify(shifts)}' }`,
        `audit: { use: trapping-sets, from: code, minSize: ${a}, maxSize: ${a}, maxUnsatisfied: ${b} }`,
        `floor: { use: floor, from: audit, method: subgraph, ${option}, channel: { esn0Db: [${points}] }, decoder: { iterations: 200, ${decoder} } }`,
      ),
    });
    const { steps, stderr } = await project.build();
    expect(steps.floor.result?.shapes, stderr).toMatchObject([{ failingVectors, probabilities }]);
  },
);
