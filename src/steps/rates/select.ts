import { codeRate } from '../../coding/algebra/encoder.js';
import { parseRate, selectCode, selectProtograph } from '../../coding/codes/rate.js';
import { type Code, columnCount, rowCount } from '../../coding/structure/code.js';
import { designRate } from '../../coding/structure/protograph.js';
import { SAME_KIND } from '../../engine/step.js';
import { plainJob } from '../../support/job.js';
import {
  codeArtifact,
  codeInput,
  isCodeInput,
  protographArtifact,
  protographInput,
  takesEither,
} from '../shared/artifacts.js';
import { defineStep, optionMap } from '../shared/define.js';
import { rateOption } from '../shared/design-options.js';
import { instanceTable } from '../shared/presentation.js';

const selectJob = plainJob('select', ({ family, rate }: { family: Code; rate: string | number }) => {
  const code = selectCode(family, rate);
  return { code, ...codeRate(code) };
});

export default defineStep({
  name: 'select',
  summary: 'Takes one rate out of a family.',
  description: 'Result: `k`, `sent`, `rows` and `columns`; in bits for a code, in columns for a protograph.',
  module: import.meta.url,
  schema: optionMap({ rate: rateOption }, ['rate']),
  input: takesEither,
  output: SAME_KIND,
  jobs: [selectJob],
  complete(options) {
    parseRate(options.rate);
    return options;
  },
  async run({ options: { rate }, inputs, runner }) {
    if (isCodeInput(inputs)) {
      const { code, k, sent } = await runner.open(selectJob, null)({ family: codeInput(inputs), rate });
      return {
        result: { k, sent, rows: rowCount(code), columns: columnCount(code) },
        artifact: codeArtifact(code),
      };
    }
    const member = selectProtograph(protographInput(inputs), rate);
    return { result: { ...designRate(member), ...member.members[0] }, artifact: protographArtifact(member) };
  },
  summarize: ({ k, sent }) => `k = ${k}, ${sent} sent`,
  present: (instances) => [
    instanceTable(instances, {
      k: ({ k }) => k,
      sent: ({ sent }) => sent,
      rows: ({ rows }) => rows,
      columns: ({ columns }) => columns,
    }),
  ],
});
