import { codeRate } from '../../coding/algebra/encoder.js';
import { componentChecks } from '../../coding/codes/component.js';
import { hypergraphCode, type HypergraphOptions } from '../../coding/constructions/hypergraph.js';
import { writeCsv } from '../../formats/write-csv.js';
import { plainJob } from '../../support/job.js';
import { range } from '../../support/lists.js';
import { codeArtifact, GENERALIZED_CODE } from '../shared/artifacts.js';
import { componentCodeOption, integerRows, readComponentCode } from '../shared/component-options.js';
import { defineStep, optionMap } from '../shared/define.js';
import { circulantSize } from '../shared/design-options.js';
import { matrixFromText } from '../shared/matrix-text.js';
import { instanceTable } from '../shared/presentation.js';

const hypergraphJob = plainJob('hypergraph', (options: HypergraphOptions) => {
  const built = hypergraphCode(options);
  return { ...built, k: codeRate(built.code).k };
});

export default defineStep({
  name: 'hypergraph',
  summary: 'Builds a code with a bit on each edge of a hypergraph and a block code at each vertex.',
  description:
    'Result: `columns`, `k`, `parts`, `vertices` in a part, `degree`, `componentDistance`, `locality`, `epsilon` where it is known, and the lower bounds ' +
    '`rateBound`, `stoppingSetBound` and `correctedErasures`. `edges.csv` has the vertices of each column.',
  module: import.meta.url,
  schema: optionMap(
    {
      code: componentCodeOption,
      edges: {
        ...integerRows,
        description: 'For each edge, its vertex in each part. A vertex takes its edges in this order.',
      },
      parts: {
        type: 'integer',
        minimum: 2,
        maximum: 9,
        description: 'In place of edges, with vertices or graph: how many parts.',
      },
      vertices: {
        type: 'integer',
        minimum: 2,
        description: 'The complete hypergraph, with this many vertices in each part.',
      },
      graph: {
        ...integerRows,
        type: ['string', 'array'],
        description:
          'The adjacency matrix of a regular graph, or from one side of a bipartite one to the other. Its walks are the edges.',
      },
      liftSize: { ...circulantSize, description: 'Lifts the hypergraph by permutations of this size.' },
      labels: {
        type: 'array',
        items: integerRows,
        description:
          'For each edge, the permutation from each part to the next, as the list of its images. Default: random.',
      },
      epsilon: {
        type: 'number',
        minimum: 0,
        description: 'A homogeneity that you know of the final hypergraph, for the bound.',
      },
    },
    ['code'],
  ),
  output: GENERALIZED_CODE,
  isSeeded: true,
  jobs: [hypergraphJob],
  complete: ({ code, graph, ...options }) => ({
    ...options,
    code: componentChecks(readComponentCode(code, 'code')),
    graph: typeof graph === 'string' ? matrixFromText(graph, 'graph') : graph,
  }),
  async run({ options, seed, runner }) {
    const { code, edges, k, ...facts } = await runner.open(hypergraphJob, null)({ ...options, seed });
    return {
      result: { accuracy: 'exact', columns: edges.length, k, ...facts },
      artifact: codeArtifact(code),
      files: { 'edges.csv': writeCsv([range(0, facts.parts).map((part) => `part${part}`), ...edges]) },
    };
  },
  summarize: ({ columns, k, stoppingSetBound }) =>
    `(${columns}, ${k}), no stopping set below ${stoppingSetBound}`,
  present: (instances) => [
    instanceTable(instances, {
      columns: ({ columns }) => columns,
      k: ({ k }) => k,
      parts: ({ parts }) => parts,
      vertices: ({ vertices }) => vertices,
      degree: ({ degree }) => degree,
      homogeneity: ({ epsilon }) => epsilon,
      'rate at least': ({ rateBound }) => rateBound,
      'stopping sets at least': ({ stoppingSetBound }) => stoppingSetBound,
      locality: ({ locality }) => locality,
    }),
  ],
});
