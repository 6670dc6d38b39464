import { loneInformationWarnings } from '../../coding/codes/information.js';
import { classify } from '../../coding/codes/kinds.js';
import { sizeLimits } from '../../coding/limits.js';
import { type Code, columnCount, edgeCount, rowCount } from '../../coding/structure/code.js';
import { circulantFacts } from '../../coding/structure/embedding.js';
import { spanLength } from '../../coding/structure/spans.js';
import { type Reading, readingText } from '../../formats/account.js';
import { informationBitsOf } from '../../formats/information-bits.js';
import { holdsNonbinaryCode, readAnyMatrix } from '../../formats/read-matrix.js';
import type { ReadOptions } from '../../formats/reading.js';
import { InputError } from '../../support/errors.js';
import { plainJob } from '../../support/job.js';
import { entryKinds, readableFormats } from '../../support/read-choices.js';
import { codeArtifact, NONBINARY_CODE } from '../shared/artifacts.js';
import { defineStep, optionMap } from '../shared/define.js';
import { circulantSize } from '../shared/design-options.js';
import { inOption } from '../shared/matrix-text.js';
import { circulantText, permutedField, shiftPictures, shiftsField, shiftsOf } from '../shared/pictures.js';
import { instanceTable } from '../shared/presentation.js';

export { type Reading, readingText } from '../../formats/account.js';

/** Tasks carry plain data, so a file's bytes travel as base64. */
type Source = { text: string } | { base64: string };

const readJob = plainJob('read-matrix', ({ source, ...options }: ReadOptions & { source: Source }) => {
  const warnings: string[] = [];
  let reading: Reading = { readAs: '', skippedLines: [] };
  const read = (file: string | Uint8Array): ReturnType<typeof readAnyMatrix> =>
    readAnyMatrix(file, {
      ...options,
      onWarning: (warning) => warnings.push(warning),
      onReading: (told) => (reading = told),
    });
  const code =
    'text' in source ? inOption('text', () => read(source.text)) : read(Buffer.from(source.base64, 'base64'));
  warnings.push(...loneInformationWarnings(code, informationBitsOf));
  return { code, warnings, reading };
});

/** Said only where there is a choice. */
function layersOf({ embedding }: Code): 'rows' | 'block-rows' | undefined {
  if (!embedding) return undefined;
  return embedding.setsLayerOrder ? 'block-rows' : 'rows';
}

export default defineStep({
  name: 'import',
  summary: 'Reads a parity-check matrix from a file, or from text in the spec.',
  description:
    'Takes alist, qc, MatrixMarket, address tables of DVB, all that `export` writes, and tables or lists in CSV, plain text, Markdown, LaTeX, MATLAB, Python, C, JSON, npy, npz or MAT, also in gzip. Circulant structure is found by itself. A nonbinary alist gives a nonbinary code, and `q` in the result. ' +
    `Result: \`columns\`, \`rows\`, \`edges\`, \`circulantSize\`, ${permutedField}, and then the \`layers\` of a layered decoder, \`rows\` or \`block-rows\`; how many bits are \`punctured\`, \`readAs\` (how the file was read), \`skippedLines\` (each with \`first\`, \`last\` and \`reason\`), \`warnings\`, and ${shiftsField}`,
  module: import.meta.url,
  schema: optionMap({
    path: { type: 'string', description: 'The file, relative to the spec.' },
    text: { type: 'string', description: 'In place of path: what the file would hold.' },
    format: {
      enum: readableFormats,
      description: 'Default: told from the content, except for a generator matrix and an address table.',
    },
    size: {
      ...circulantSize,
      description:
        'The circulant size. A table of shifts needs it, and an address table has 360 by default. Where the circulants show only after a permutation, it makes their block rows the layers.',
    },
    n: {
      type: 'integer',
      minimum: 1,
      maximum: sizeLimits.codeColumns,
      description: 'The length of the code that an address table gives. It implies the format dvb.',
    },
    transposed: { type: 'boolean', description: 'Whether the file has rows where we have columns.' },
    entries: {
      enum: entryKinds,
      description:
        'What a table holds: shifts, bits, the row and column of a one on each line, or the columns of a check on each line.',
    },
    labels: {
      enum: ['none', 'top', 'left', 'both'],
      description: 'Where a table numbers its columns (top) and rows (left).',
    },
    shiftColumn: { type: 'string', description: 'In a list of blocks: the heading of the shifts to take.' },
    values: {
      enum: ['elements', 'exponents'],
      description: 'What a nonbinary alist holds, where its values could be either.',
    },
    variable: { type: 'string', description: 'In a file with several named matrices: the one to take.' },
    firstIndex: {
      enum: [0, 1],
      description: 'What the indices of a list count from. Default: 0 if one of them is 0.',
    },
    columns: {
      type: 'integer',
      minimum: 1,
      maximum: sizeLimits.codeColumns,
      description: 'The number of columns, where a list or hexadecimal digits do not show it.',
    },
  }),
  fileOptions: ['path'],
  output: 'code',
  outputFor({ text, format, n }, _, [file]) {
    if (n !== undefined) return undefined;
    const content = typeof text === 'string' ? text : (file ?? '');
    const isOverField = format === undefined ? holdsNonbinaryCode(content) : format === 'nonbinary-alist';
    return isOverField ? NONBINARY_CODE : undefined;
  },
  jobs: [readJob],
  complete(options, files) {
    if (files === Number(options.text === undefined)) return options;
    throw new InputError('import needs either "path" or "text"');
  },
  async run({ options: { text, ...options }, files, runner }) {
    const source = text === undefined ? { base64: Buffer.from(files[0]).toString('base64') } : { text };
    const { code: read, warnings, reading } = await runner.open(readJob, null)({ ...options, source });
    const { pattern: code, q } = classify(read);
    return {
      result: {
        q,
        columns: columnCount(code),
        rows: rowCount(code),
        edges: edgeCount(code),
        ...circulantFacts(code),
        layers: layersOf(code),
        punctured: spanLength(code.punctured),
        ...reading,
        warnings,
        shifts: shiftsOf(code),
      },
      artifact: codeArtifact(read),
    };
  },
  summarize: ({ rows, columns, q, layers, ...result }) => {
    const field = q ? ` over GF(${q})` : '';
    const circulants = result.circulantSize > 1 ? `, circulants of ${circulantText(result)}` : '';
    const order = layers === 'rows' ? ", layered in the file's order unless that size is given" : '';
    return `${rows} x ${columns}${field}${circulants}${order}; ${readingText(result)}`;
  },
  present: (instances) => [
    instanceTable(instances, {
      rows: ({ rows }) => rows,
      columns: ({ columns }) => columns,
      edges: ({ edges }) => edges,
      'circulant size': (result) => (result.isPermuted ? circulantText(result) : result.circulantSize),
      layers: ({ layers }) => layers,
      'punctured bits': ({ punctured }) => punctured,
    }),
    ...shiftPictures(instances),
  ],
});
