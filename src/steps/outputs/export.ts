import { weakBitWarnings } from '../../coding/codes/information.js';
import { type AnyCode, classify } from '../../coding/codes/kinds.js';
import {
  checkNonbinaryFormat,
  exportMatrix,
  fileNameOf,
  type MatrixFormat,
  matrixFormats,
  type WriteOptions,
} from '../../formats/write-matrix.js';
import { plainJob } from '../../support/job.js';
import { anyCodeInput, NONBINARY_CODE, takesAnyCode } from '../shared/artifacts.js';
import { defineStep, optionMap } from '../shared/define.js';
import { instanceTable } from '../shared/presentation.js';

export { formatOfFileName, matrixFormats } from '../../formats/write-matrix.js';

const writeJob = plainJob(
  'write-matrix',
  ({ code, formats, ...options }: WriteOptions & { code: AnyCode; formats: MatrixFormat[] }) => {
    const exported = exportMatrix(code, formats, options);
    const information = exported.informationBits ?? [];
    const { kind, pattern } = classify(code);
    const weakBits = kind === 'binary' ? weakBitWarnings({ ...pattern, information }) : [];
    return { ...exported, warnings: [...exported.warnings, ...weakBits] };
  },
);

export default defineStep({
  name: 'export',
  summary: "Writes a code's parity-check or generator matrix to files.",
  description:
    "Result: `files`, relative to the step's folder; `informationBits` and the `punctured`, `shortened` and `repeated` bits, as lists of [start, end) " +
    'since not every format can hold them; and `warnings`. For a nonbinary code these lists count symbols.',
  module: import.meta.url,
  schema: optionMap({
    formats: {
      type: 'array',
      items: { enum: matrixFormats },
      minItems: 1,
      uniqueItems: true,
      default: ['alist'],
      description: 'One file for each.',
    },
    name: {
      type: 'string',
      pattern: '^[A-Za-z0-9][\\w-]{0,63}$',
      default: 'code',
      description: 'The name of the files: up to 64 letters, digits, "-" and "_".',
    },
    title: {
      type: 'string',
      maxLength: 500,
      description: 'Any text, for a comment in the formats that have them.',
    },
  }),
  input: takesAnyCode,
  jobs: [writeJob],
  checkInput({ formats }, kind) {
    if (kind === NONBINARY_CODE) formats.forEach(checkNonbinaryFormat);
  },
  async run({ options: { formats, name, title }, inputs, runner }) {
    const code = anyCodeInput(inputs);
    const { contents, informationBits, warnings } = await runner.open(
      writeJob,
      null,
    )({ code, formats, name, title });
    const files = Object.fromEntries(
      formats.map((format, index) => [fileNameOf(name, format), contents[index]]),
    );
    const { punctured, shortened, repeated } = classify(code).pattern;
    return {
      result: { files: Object.keys(files), informationBits, punctured, shortened, repeated, warnings },
      files,
    };
  },
  summarize: ({ files }) => files.join(', '),
  present: (instances) => [instanceTable(instances, { files: ({ files }) => files.join(', ') })],
});
