import { priorities } from '../../coding/coupling/break-sets.js';
import { chainParts } from '../../coding/coupling/chain.js';
import {
  checkCoupling,
  couple,
  type Coupled,
  couplingJobs,
  type CouplingOptions,
  spreadingMethods,
} from '../../coding/coupling/couple.js';
import { countCycles, cycleJob } from '../../coding/graph/cycles.js';
import { factsJob } from '../../coding/graph/inspect.js';
import type { Code } from '../../coding/structure/code.js';
import { designRate, type Protograph } from '../../coding/structure/protograph.js';
import { SAME_KIND } from '../../engine/step.js';
import { InputError } from '../../support/errors.js';
import type { Runner } from '../../support/job.js';
import { largest, range, sum } from '../../support/lists.js';
import { grouped, plural } from '../../support/numbers.js';
import {
  codeArtifact,
  codeInput,
  protographArtifact,
  protographInput,
  setsInput,
} from '../shared/artifacts.js';
import { defineStep, optionMap } from '../shared/define.js';
import { circulantSize, cycleLength } from '../shared/design-options.js';
import { offsetsFromText } from '../shared/matrix-text.js';
import { MOST_BLOCKS, rowPictures } from '../shared/pictures.js';
import { instanceTable } from '../shared/presentation.js';

const offset = { type: 'integer', minimum: 0, maximum: 1000 } as const;
/** A count that would take longer than a few seconds is left to `inspect`. */
const CYCLE_BUDGET = 5e8;

const schema = optionMap(
  {
    length: { type: 'integer', minimum: 2, maximum: 1_000_000, description: 'How many copies of the base.' },
    tailBiting: {
      type: 'boolean',
      default: false,
      description: 'Whether the chain closes into a ring, in place of being terminated.',
    },
    cuttingVector: {
      type: 'array',
      items: { type: 'integer', minimum: 0 },
      description: 'For each block row, how many blocks stay in their position. The others move on by one.',
    },
    offsets: {
      type: ['string', 'array'],
      items: { type: 'array', items: { ...offset, minimum: -1 } },
      description:
        "In its place: each block's offset, as text or a list of lists. In text, a&b gives parallel edges one each.",
    },
    method: { enum: spreadingMethods, description: 'In their place: how the offsets are chosen.' },
    memory: { ...offset, minimum: 1, description: 'For a method: the largest offset.' },
    perEdge: {
      type: 'boolean',
      description: 'Spreads each one of a circulant on its own, which gives up the circulants.',
    },
    maxCycleLength: {
      ...cycleLength,
      description: 'fewest-cycles: the longest cycles that count. Default 6.',
    },
    priority: {
      enum: priorities,
      description: 'break-sets: which sets go first. Default: as the audit lists them.',
    },
    liftSize: {
      ...circulantSize,
      description: 'The size of a terminal lift, which is the same at every position.',
    },
    girth: { ...cycleLength, description: 'With liftSize: no cycle may be shorter. Default 6.' },
    attempts: {
      type: 'integer',
      minimum: 1,
      maximum: 10_000,
      description: 'fewest-cycles and liftSize: how often to start afresh. Default 8.',
    },
  },
  ['length'],
);

function offsetRows({ graph, offsets }: Coupled): string[] | undefined {
  if (graph.rows * graph.columns > MOST_BLOCKS) return undefined;
  const blocks = range(0, graph.rows).map(() => range(0, graph.columns).map((): number[] => []));
  graph.edges.forEach(({ row, column }, edge) => blocks[row][column].push(offsets[edge]));
  return blocks.map((row) => row.map((each) => each.join('&') || '-1').join(' '));
}

function warningsOf(chain: Code | Protograph, k: number): string[] {
  const rows =
    'matrix' in chain
      ? chain.matrix.map((entries) => entries.flatMap((edges, column) => range(0, edges).map(() => column)))
      : chain.blockRows.map((row) => row.map(([column]) => column));
  const [parts, weak] = [
    chainParts(rows, 'matrix' in chain ? chain.matrix[0].length : chain.blockColumns),
    rows.filter(({ length }) => length === 1).length,
  ];
  return [
    k === 0 && 'the chain carries no information; make it longer',
    parts > 1 && `the chain falls into ${parts} parts that share no check`,
    weak > 0 && `some bits are fixed at 0, by ${plural(weak, 'block row')} of degree 1`,
  ].filter((warning) => warning !== false);
}

async function sizesOf(
  chain: Code | Protograph,
  runner: Runner,
): Promise<{
  rows: number;
  columns: number;
  k: number;
  sent: number;
  girth?: number;
  cycles?: { 6: number };
}> {
  if ('matrix' in chain)
    return { rows: chain.matrix.length, columns: chain.matrix[0].length, ...designRate(chain) };
  const { rows, columns, k, sent, girth } = await runner.open(factsJob, null)(chain);
  const count = girth > 6 ? 0 : (await countCycles(chain, 6, CYCLE_BUDGET, runner))?.count;
  return { rows, columns, k, sent, girth, cycles: count === undefined ? undefined : { 6: count } };
}

export default defineStep({
  name: 'couple',
  summary: 'Couples copies of a protograph or code into a chain.',
  description:
    'A protograph gives a protograph, unless there is a terminal lift; all else gives a code. Result: `length`, `memory`, `tailBiting`, `rows`, `columns`, `k`, `sent`; ' +
    'for a code its `girth` and its `cycles` of length 6, as in inspect; the `offsets` by block row; for break-sets how many `listedSets` there were and how many are `brokenSets`; `warnings`.',
  module: import.meta.url,
  schema,
  input: { kinds: ['protograph', 'code', 'audit'] },
  output: SAME_KIND,
  outputFor: ({ liftSize }, inputKind) =>
    inputKind === 'audit' || liftSize !== undefined ? 'code' : inputKind,
  isSeeded: true,
  jobs: [...couplingJobs, factsJob, cycleJob],
  complete({ offsets, ...options }): Omit<CouplingOptions, 'sets'> {
    checkCoupling({ ...options, offsets });
    const blocks =
      typeof offsets === 'string'
        ? offsetsFromText(offsets)
        : offsets?.map((row) => row.map((entry) => (entry < 0 ? [] : [entry])));
    return { ...options, offsets: blocks };
  },
  async run({ options, inputs, seed, runner }) {
    const isProtograph = inputs[0].artifact?.kind === 'protograph';
    if (isProtograph && options.perEdge)
      throw new InputError("a protograph's edges are always spread one by one", 'perEdge');
    const sets = setsInput(inputs);
    const coupled = await couple(
      isProtograph ? protographInput(inputs) : codeInput(inputs),
      { ...options, sets, seed },
      runner,
    );
    const { chain, brokenSets } = coupled;
    const sizes = await sizesOf(chain, runner);
    const result = {
      accuracy: 'exact',
      length: options.length,
      memory: largest(coupled.offsets),
      tailBiting: options.tailBiting,
      ...sizes,
      listedSets: brokenSets && sum(sets?.orbits.map(({ size }) => size) ?? []),
      brokenSets: brokenSets?.length,
      warnings: warningsOf(chain, sizes.k),
      offsets: offsetRows(coupled),
    };
    return { result, artifact: 'matrix' in chain ? protographArtifact(chain) : codeArtifact(chain) };
  },
  summarize: ({ rows, columns, memory, k, sent, cycles }) =>
    `${rows} x ${columns}, memory ${memory}, rate ${k}/${sent}${cycles ? `, ${grouped(cycles[6])} six-cycles` : ''}`,
  present: (instances) => [
    instanceTable(instances, {
      length: ({ length }) => length,
      memory: ({ memory }) => memory,
      k: ({ k }) => k,
      sent: ({ sent }) => sent,
      girth: ({ girth }) => girth,
      'six-cycles': ({ cycles }) => cycles && grouped(cycles[6]),
      'sets broken': ({ brokenSets, listedSets }) => listedSets && `${brokenSets} of ${listedSets}`,
    }),
    ...rowPictures(instances, 'offsets'),
  ],
});
