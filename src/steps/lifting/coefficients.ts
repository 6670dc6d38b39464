import { fieldSizes } from '../../coding/codes/nonbinary.js';
import { type CoefficientOptions, coefficientsJob } from '../../coding/lifting/coefficients.js';
import { columnCount, rowCount } from '../../coding/structure/code.js';
import { codeArtifact, codeInput, NONBINARY_CODE, takesCode } from '../shared/artifacts.js';
import {
  coefficientBlocks,
  coefficientFacts,
  coefficientFields,
  coefficientsOption,
} from '../shared/coefficients.js';
import { defineStep, optionMap } from '../shared/define.js';

export default defineStep({
  name: 'coefficients',
  summary: 'Turns a binary code into one over GF(q) with the same graph.',
  description: `Each circulant gets one coefficient. Result: \`columns\`, \`rows\`, \`rank\`, \`q\`, ${coefficientFields}`,
  module: import.meta.url,
  schema: optionMap(
    { q: { enum: fieldSizes, description: 'The size of the field.' }, coefficients: coefficientsOption },
    ['q'],
  ),
  input: takesCode,
  output: NONBINARY_CODE,
  isSeeded: true,
  jobs: [coefficientsJob],
  async run({ options, inputs, seed, runner }) {
    const pattern = codeInput(inputs);
    const chosen = await runner.open(
      coefficientsJob,
      null,
    )({ ...(options as CoefficientOptions), pattern, seed });
    const shape = { columns: columnCount(pattern), rows: rowCount(pattern), rank: chosen.rank };
    return {
      result: { accuracy: 'exact', ...shape, ...coefficientFacts(chosen) },
      artifact: codeArtifact(chosen.code),
    };
  },
  summarize: ({ rows, columns, q, rank }) => `${rows} x ${columns} over GF(${q}), rank ${rank}`,
  present: (instances) => coefficientBlocks(instances),
});
