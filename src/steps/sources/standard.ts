import { informationSpans } from '../../coding/algebra/encoder.js';
import { decoderGraph } from '../../coding/codes/decoder-graph.js';
import { chooseStandard, standardNames, type StandardOptions } from '../../coding/standards/standard.js';
import { columnCount, edgeCount, rowCount, sentCount } from '../../coding/structure/code.js';
import { circulantFacts } from '../../coding/structure/embedding.js';
import { recoverPunctured } from '../../coding/structure/recovery.js';
import { spanLength } from '../../coding/structure/spans.js';
import { plainJob } from '../../support/job.js';
import { codeArtifact } from '../shared/artifacts.js';
import { defineStep, optionMap } from '../shared/define.js';
import { circulantSize, rateOption } from '../shared/design-options.js';
import { circulantText, permutedField, shiftPictures, shiftsField, shiftsOf } from '../shared/pictures.js';
import { instanceTable } from '../shared/presentation.js';

export { standardNames };

const bits = { type: 'integer', minimum: 1 } as const;

const standardJob = plainJob('standard-code', (options: StandardOptions) => {
  const { build, dependentRows = 0, names = {}, listsInformation, warnings = [] } = chooseStandard(options);
  const code = build();
  const graph = decoderGraph(code).code;
  const lost = recoverPunctured(graph).lost.length;
  const lostWarnings =
    lost > 0 ? [`no iterative decoder recovers ${lost} of the bits that are not sent`] : [];
  return {
    code,
    names,
    rank: rowCount(code) - dependentRows,
    informationBits: listsInformation ? informationSpans(code) : undefined,
    decodedEdges: edgeCount(graph),
    warnings: [...warnings, ...lostWarnings],
  };
});

export default defineStep({
  name: 'standard',
  summary: 'Gives a code of 5G NR, IEEE 802.11n, IEEE 802.16e, CCSDS or DVB.',
  description:
    'Give two of k, n and rate; for DVB, n and rate or any that leave one code; for C2, none. Result: `name`, `k`, `sent`, `columns`, `rows`, `edges`, the `decodedEdges` that a decoder works on, `circulantSize`, how many bits are `punctured`, ' +
    `\`shortened\` and \`repeated\`, for NR the \`baseGraph\`, for DVB and C2 the \`nominalRate\` and the \`informationBits\` as a list of [start, end), ${permutedField}, \`warnings\`, and ${shiftsField}`,
  module: import.meta.url,
  schema: optionMap(
    {
      name: {
        enum: standardNames,
        description:
          '5G NR, IEEE 802.11n, IEEE 802.16e, the AR4JA codes or C2 of CCSDS, or DVB-S2, S2X or T2.',
      },
      k: {
        ...bits,
        description:
          'Information bits. For NR, those of one code block, with any CRC. For DVB, with the parity bits of the BCH code.',
      },
      n: { ...bits, description: 'Bits sent.' },
      rate: { ...rateOption, description: `${rateOption.description} For DVB, the standard's label.` },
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
    chooseStandard(options);
    return options;
  },
  async run({ options, runner }) {
    const { code, names, rank, informationBits, decodedEdges, warnings } = await runner.open(
      standardJob,
      null,
    )(options);
    const [columns, rows, shortened] = [columnCount(code), rowCount(code), spanLength(code.shortened)];
    const result = {
      name: options.name,
      ...names,
      k: columns - rank - shortened,
      sent: sentCount(code),
      columns,
      rows,
      edges: edgeCount(code),
      decodedEdges,
      ...circulantFacts(code),
      punctured: spanLength(code.punctured),
      shortened,
      repeated: spanLength(code.repeated),
      informationBits,
      warnings,
      shifts: shiftsOf(code),
    };
    return { result, artifact: codeArtifact(code) };
  },
  summarize: ({ name, baseGraph, k, sent, ...facts }) =>
    `${name} (${sent}, ${k}), ${baseGraph ? `base graph ${baseGraph}, ` : ''}size ${circulantText(facts)}`,
  present: (instances) => [
    instanceTable(instances, {
      k: ({ k }) => k,
      sent: ({ sent }) => sent,
      'base graph': ({ baseGraph }) => baseGraph,
      'nominal rate': ({ nominalRate }) => nominalRate,
      'circulant size': (result) => (result.isPermuted ? circulantText(result) : result.circulantSize),
      edges: ({ edges }) => edges,
      'edges decoded': ({ decodedEdges }) => decodedEdges,
      punctured: ({ punctured }) => punctured,
      shortened: ({ shortened }) => shortened,
      repeated: ({ repeated }) => repeated,
    }),
    ...shiftPictures(instances),
  ],
});
