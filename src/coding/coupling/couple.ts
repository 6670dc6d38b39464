/**
 * Spatial coupling, after chapter 3 of Beemer, "Design and Analysis of Graph-based Codes Using Algebraic Lifts and
 * Decoding Networks" (2018). It has three steps: edge spreading gives every edge of the base an offset; an optional
 * terminal lift gives every edge a circulant; and the copies are laid out as a chain.
 */
import { InputError, TargetError } from '../../support/errors.js';
import { type AnyJob, inPlace, plainJob, type Runner } from '../../support/job.js';
import { range } from '../../support/lists.js';
import { Random } from '../random.js';
import type { SetList } from '../sets/set-list.js';
import type { Code } from '../structure/code.js';
import type { Protograph } from '../structure/protograph.js';
import { blockSpans, type Span } from '../structure/spans.js';
import { breakingOffsets, type priorities, rankedSets } from './break-sets.js';
import { chainCode, chainProtograph } from './chain.js';
import { offsetSearchJob, fewestCycleOffsets } from './fewest-cycles.js';
import {
  type BaseGraph,
  type Chain,
  cutOffsets,
  distinctOffsets,
  givenOffsets,
  graphOfCode,
  graphOfOnes,
  graphOfProtograph,
  offsetsOfOnes,
  randomOffsets,
} from './spreading.js';
import { terminalLiftJob } from './terminal-lift.js';

export const spreadingMethods = ['random', 'distinct', 'fewest-cycles', 'break-sets'] as const;

export interface CouplingOptions extends Chain {
  /** Exactly one of these three says where the edges go. */
  cuttingVector?: readonly number[];
  offsets?: readonly (readonly (readonly number[])[])[];
  method?: (typeof spreadingMethods)[number];
  /** For a method: the largest offset. */
  memory?: number;
  /** Spreads the ones of a circulant each on its own. */
  perEdge?: boolean;
  /** For `fewest-cycles`. Default 6. */
  maxCycleLength?: number;
  /** For `break-sets`. Default `listed`. */
  priority?: (typeof priorities)[number];
  sets?: SetList;
  /** The size of a terminal lift, and its girth. Default 6. */
  liftSize?: number;
  girth?: number;
  /** Default 8. */
  attempts?: number;
  seed?: number;
}

export interface Coupled {
  /** A code, unless a protograph was coupled without a terminal lift. */
  chain: Code | Protograph;
  /** What was spread, and each edge's offset. */
  graph: BaseGraph;
  offsets: number[];
  /** The listed sets that no longer lie within one position. */
  brokenSets?: number[][];
}

const breakJob = plainJob(
  'break-sets',
  async (
    input: Required<Pick<CouplingOptions, 'sets' | 'priority' | 'memory' | 'seed'>> & { graph: BaseGraph },
  ) =>
    breakingOffsets(
      input.graph,
      await rankedSets(input.sets, input.priority),
      input.memory,
      new Random(input.seed),
    ),
  import.meta.url,
);

export const couplingJobs: AnyJob[] = [offsetSearchJob, breakJob, terminalLiftJob];

export function checkCoupling(options: Omit<CouplingOptions, 'offsets'> & { offsets?: unknown }): void {
  const { cuttingVector, offsets, method, memory, liftSize } = options;
  if ([cuttingVector, offsets, method].filter(Boolean).length !== 1)
    throw new InputError('couple needs one of cuttingVector, offsets and method');
  if (method && memory === undefined)
    throw new InputError(`"memory" is missing: ${method} needs the largest offset`);
  const owners: [keyof CouplingOptions, string, boolean][] = [
    ['memory', 'a method', method !== undefined],
    [
      'perEdge',
      'the methods random, distinct and fewest-cycles',
      method !== undefined && method !== 'break-sets',
    ],
    ['maxCycleLength', 'fewest-cycles', method === 'fewest-cycles'],
    ['priority', 'break-sets', method === 'break-sets'],
    ['girth', 'liftSize', liftSize !== undefined],
    ['attempts', 'fewest-cycles and liftSize', method === 'fewest-cycles' || liftSize !== undefined],
  ];
  for (const [option, owner, applies] of owners)
    if (options[option] !== undefined && !applies) throw new InputError(`it belongs to ${owner}`, option);
}

async function spread(
  graph: BaseGraph,
  options: CouplingOptions,
  runner: Runner,
): Promise<{ offsets: number[]; broken?: number[][] }> {
  const {
    length,
    tailBiting,
    method,
    memory = 1,
    maxCycleLength = 6,
    priority = 'listed',
    sets,
    attempts = 8,
    seed = 1,
  } = options;
  if (options.cuttingVector) return { offsets: cutOffsets(graph, options.cuttingVector) };
  if (options.offsets) return { offsets: givenOffsets(graph, options.offsets) };
  if (method === 'fewest-cycles') {
    const search = { length, tailBiting, memory, maxCycleLength };
    return { offsets: await fewestCycleOffsets(graph, search, { attempts, seed }, runner) };
  }
  if (method === 'distinct') return { offsets: distinctOffsets(graph, memory, new Random(seed)) };
  if (method !== 'break-sets') return { offsets: randomOffsets(graph, memory, new Random(seed)) };
  if (!sets) throw new InputError('break-sets needs a list of sets, so "from" must name an audit', 'method');
  return runner.open(breakJob, null)({ graph, sets, priority, memory, seed });
}

async function lifted(
  graph: BaseGraph,
  offsets: number[],
  options: CouplingOptions,
  runner: Runner,
): Promise<BaseGraph> {
  const { length, tailBiting, liftSize: size = 1, girth = 6, attempts = 8, seed = 1 } = options;
  const tryLift = runner.open(terminalLiftJob, null);
  for (const attempt of range(0, attempts)) {
    const lift = await tryLift({
      graph,
      offsets,
      length,
      tailBiting,
      size,
      girth,
      address: [seed, -1, attempt],
    });
    if (lift.cost === 0) return lift.graph;
  }
  throw new TargetError(
    `none of ${attempts} terminal lifts of size ${size} reached girth ${girth}; try a larger liftSize`,
  );
}

/** The bits of one copy that are punctured, shortened or repeated, after a lift of this size. */
function rolesOf(base: Code | Protograph, size: number): Pick<Code, 'punctured' | 'shortened' | 'repeated'> {
  if ('matrix' in base)
    return {
      punctured: blockSpans(base.punctured, size),
      shortened: blockSpans(base.shortened, size),
      repeated: [],
    };
  const scaled = (spans: Span[]): Span[] => spans.map(([start, end]) => [start * size, end * size]);
  return {
    punctured: scaled(base.punctured),
    shortened: scaled(base.shortened),
    repeated: scaled(base.repeated),
  };
}

export async function couple(
  base: Code | Protograph,
  options: CouplingOptions,
  runner: Runner = inPlace,
): Promise<Coupled> {
  checkCoupling(options);
  const { liftSize, perEdge = options.method === 'break-sets' } = options;
  const graph = 'matrix' in base ? graphOfProtograph(base) : perEdge ? graphOfOnes(base) : graphOfCode(base);
  const { offsets, broken } = await spread(graph, options, runner);
  const spreading = { graph, offsets, brokenSets: broken };
  if (liftSize === undefined)
    return {
      ...spreading,
      chain:
        'matrix' in base
          ? chainProtograph(base, graph, offsets, options)
          : chainCode(rolesOf(base, 1), graph, offsets, options),
    };
  // A terminal lift gives each one of the matrix its own circulant, so a code's circulants are taken apart first.
  const [ones, onesOffsets] =
    'matrix' in base || perEdge ? [graph, offsets] : [graphOfOnes(base), offsetsOfOnes(graph, offsets)];
  const lift = await lifted(ones, onesOffsets, options, runner);
  return { ...spreading, chain: chainCode(rolesOf(base, liftSize), lift, onesOffsets, options) };
}
