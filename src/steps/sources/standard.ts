import { decoderGraph } from '../../coding/codes/decoder-graph.js';
import { baseGraphOf } from '../../coding/standards/nr.js';
import { standardCode, standardNames, type StandardOptions } from '../../coding/standards/standard.js';
import { columnCount, edgeCount, rowCount, sentCount } from '../../coding/structure/code.js';
import { recoverPunctured } from '../../coding/structure/recovery.js';
import { spanLength } from '../../coding/structure/spans.js';
import { plainJob } from '../../support/job.js';
import { codeArtifact } from '../shared/artifacts.js';
import { defineStep, optionMap } from '../shared/define.js';
import { circulantSize, rateOption } from '../shared/design-options.js';
import { shiftPictures, shiftsField, shiftsOf } from '../shared/pictures.js';
import { instanceTable } from '../shared/presentation.js';

const bits = { type: 'integer', minimum: 1 } as const;

const standardJob = plainJob('standard-code', (options: StandardOptions) => {
  const code = standardCode(options);
  const graph = decoderGraph(code).code;
  return { code, decodedEdges: edgeCount(graph), lost: recoverPunctured(graph).lost.length };
});

export default defineStep({
  name: 'standard',
  summary: 'Gives a code of 5G NR, IEEE 802.11n, IEEE 802.16e or CCSDS.',
  description:
    'Give two of k, n and rate. Result: `name`, `k`, `sent`, `columns`, `rows`, `edges`, the `decodedEdges` that a decoder works on, `circulantSize`, how many bits are `punctured`, ' +
    `\`shortened\` and \`repeated\`, for NR the \`baseGraph\`, \`warnings\`, and ${shiftsField}`,
  module: import.meta.url,
  schema: optionMap(
    {
      name: {
        enum: standardNames,
        description: '5G NR, IEEE 802.11n, IEEE 802.16e, or the AR4JA codes of CCSDS.',
      },
      k: { ...bits, description: 'Information bits. For NR, those of one code block, with any CRC.' },
      n: { ...bits, description: 'Bits sent.' },
      rate: rateOption,
      variant: {
        enum: ['A', 'B'],
        description: 'WiMAX: which of the two codes of rate 2/3, or of rate 3/4.',
      },
      baseGraph: { enum: [1, 2], description: "NR: the base graph. Default: the standard's choice." },
      size: {
        ...circulantSize,
        description: 'NR: in place of k and n, the whole base graph at this lifting size, as a family.',
      },
      redundancyVersion: {
        type: 'integer',
        minimum: 0,
        maximum: 3,
        description: 'NR: where sending starts. Default 0.',
      },
    },
    ['name'],
  ),
  output: 'code',
  jobs: [standardJob],
  complete(options) {
    // This only makes a wrong choice show before anything runs.
    standardCode(options);
    return options;
  },
  async run({ options, runner }) {
    const { code, decodedEdges, lost } = await runner.open(standardJob, null)(options);
    const [columns, rows, shortened] = [columnCount(code), rowCount(code), spanLength(code.shortened)];
    const result = {
      name: options.name,
      baseGraph: options.name === 'nr' ? baseGraphOf(code) : undefined,
      // Every one of these matrices has full rank.
      k: columns - rows - shortened,
      sent: sentCount(code),
      columns,
      rows,
      edges: edgeCount(code),
      decodedEdges,
      circulantSize: code.circulantSize,
      punctured: spanLength(code.punctured),
      shortened,
      repeated: spanLength(code.repeated),
      warnings: lost > 0 ? [`no iterative decoder recovers ${lost} of the bits that are not sent`] : [],
      shifts: shiftsOf(code),
    };
    return { result, artifact: codeArtifact(code) };
  },
  summarize: ({ name, baseGraph, k, sent, circulantSize: size }) =>
    `${name} (${sent}, ${k}), ${baseGraph ? `base graph ${baseGraph}, ` : ''}size ${size}`,
  present: (instances) => [
    instanceTable(instances, {
      k: ({ k }) => k,
      sent: ({ sent }) => sent,
      'base graph': ({ baseGraph }) => baseGraph,
      'circulant size': (result) => result.circulantSize,
      edges: ({ edges }) => edges,
      'edges decoded': ({ decodedEdges }) => decodedEdges,
      punctured: ({ punctured }) => punctured,
      shortened: ({ shortened }) => shortened,
      repeated: ({ repeated }) => repeated,
    }),
    ...shiftPictures(instances),
  ],
});
