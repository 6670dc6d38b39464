import { codeRate } from '../../coding/algebra/encoder.js';
import { girthOf } from '../../coding/graph/girth.js';
import { rootedGraph } from '../../coding/graph/rooted.js';
import { resizeCode, type ResizeMethod } from '../../coding/lifting/resize.js';
import type { Code } from '../../coding/structure/code.js';
import { plainJob } from '../../support/job.js';
import { codeArtifact, codeInput, takesCode } from '../shared/artifacts.js';
import { defineStep, optionMap } from '../shared/define.js';
import { circulantSize } from '../shared/design-options.js';
import { shiftPictures, shiftsField, shiftsOf } from '../shared/pictures.js';
import { instanceTable } from '../shared/presentation.js';

const resizeJob = plainJob(
  'resize',
  ({ from, size, method }: { from: Code; size: number; method: ResizeMethod }) => {
    const code = resizeCode(from, size, method);
    return { code, facts: { circulantSize: size, ...codeRate(code), girth: girthOf(rootedGraph(code)) } };
  },
);

export default defineStep({
  name: 'resize',
  summary: "Uses a code's shifts with another circulant size.",
  description: 'Result: `circulantSize`, `k`, `sent`, `girth`, and ' + shiftsField,
  module: import.meta.url,
  schema: optionMap(
    {
      size: { ...circulantSize, description: 'The new circulant size.' },
      method: {
        enum: ['modulo', 'scale'],
        default: 'modulo',
        description: 'A shift is taken modulo the size, or scaled with it and rounded down.',
      },
    },
    ['size'],
  ),
  input: takesCode,
  output: 'code',
  jobs: [resizeJob],
  async run({ options, inputs, runner }) {
    const { code, facts } = await runner.open(resizeJob, null)({ from: codeInput(inputs), ...options });
    return { result: { accuracy: 'exact', ...facts, shifts: shiftsOf(code) }, artifact: codeArtifact(code) };
  },
  summarize: ({ k, sent, girth }) => `k = ${k}, ${sent} sent, girth ${girth ?? '∞'}`,
  present: (instances) => [
    instanceTable(instances, {
      size: ({ circulantSize }) => circulantSize,
      k: ({ k }) => k,
      sent: ({ sent }) => sent,
      girth: ({ girth }) => girth,
    }),
    ...shiftPictures(instances),
  ],
});
