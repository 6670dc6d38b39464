/**
 * Counts the connected elementary trapping sets of a code by class, with `elementary-search.ts` or `dpl.ts`. The
 * counts are of sets, not of orbits or shapes. They are exact if the result is `complete`, and otherwise lower
 * bounds.
 */
import { InputError } from '../../support/errors.js';
import { type AnyJob, inPlace, type Job, openCheckpoint, type Runner } from '../../support/job.js';
import type { Code } from '../structure/code.js';
import { dplJob, searchByDpl } from './dpl.js';
import { ElementarySearch, type SetRange } from './elementary-search.js';
import { auditedGraphJob, type SetGraph, setGraph } from './set-graph.js';
import { DEFAULT_MOST_LISTED, type SetList, setListOf } from './set-list.js';
import type { SetTally } from './tally.js';
import {
  type Exploration,
  type ExplorationRequest,
  exploreTree,
  type SearchLimits,
  type Tree,
} from './tree-search.js';
import { estimateWork, refuseIfIntractable, type Sample, shareOf, wholeTree } from './tree-size.js';

/** Counts of connected sets of a variables with b odd checks. */
export interface SetClass {
  a: number;
  b: number;
  /** Elementary: no check meets the set more than twice. */
  ets: number;
  /** Leafless: each member has at least two even checks. */
  lets: number;
  /** Absorbing: each member has more even checks than odd ones. */
  eas: number;
  /** Fully absorbing: so has every other variable of the code. */
  feas: number;
  /** The same, but a variable of degree 2 may have one odd check. */
  relaxedFeas: number;
}

export interface TrappingSetOptions extends SearchLimits {
  maxSize: number;
  maxUnsatisfied: number;
  /** Default 2: a lone variable is a set only in name. */
  minSize?: number;
  /** Default `branching`. */
  method?: 'branching' | 'dpl';
  /** Default `harmful`. */
  list?: SetRange['list'];
}

export interface SetCounts<Class> {
  /** Those that are not empty, smallest first. */
  classes: Class[];
  /** False if the search was cut short. The counts are then lower bounds. */
  complete: boolean;
  sets: SetList;
}

/** Another name for `SetCounts`. */
export type Census<Class> = SetCounts<Class>;

/** Each class as the numbers in its key, then its counts. */
export function classRows({ counts }: SetTally): number[][] {
  return Object.entries(counts)
    .map(([key, amounts]) => [...key.split(',').map(Number), ...amounts])
    .sort((left, right) => left[0] - right[0] || left[1] - right[1]);
}

const elementaryJob: Job<SetRange & { code: Code }, ElementarySearch, ExplorationRequest, Exploration> = {
  name: 'search-trapping-sets',
  module: import.meta.url,
  prepare: ({ code, ...setRange }) => new ElementarySearch(setGraph(code), setRange),
  run: (search, request) => search.explore(request),
};

const estimateJob: Job<Code, SetGraph, { range: SetRange; sample: Sample }, number> = {
  name: 'estimate-trapping-sets',
  module: import.meta.url,
  prepare: setGraph,
  run: (graph, { range, sample }) =>
    estimateWork(new ElementarySearch(graph, { ...range, list: 'none' }), sample),
};

export const trappingSetJobs: AnyJob[] = [auditedGraphJob, elementaryJob, estimateJob, dplJob];

/** How many times longer the method dpl takes than branching, at the least, once a search is long. */
const DPL_SLOWNESS = 1000;

/** @param code An audited graph. */
export function trappingSetTree(code: Code, range: SetRange, runner: Runner): Tree {
  const rangeOf = (maxSize: number): SetRange => ({
    ...range,
    maxSize,
    maxUnsatisfied: shareOf(range.maxUnsatisfied, maxSize, range.maxSize),
  });
  const estimate = runner.open(estimateJob, code);
  return {
    roots: code.blockColumns,
    size: range.maxSize,
    describe: (size) => `the sets up to (${size},${rangeOf(size).maxUnsatisfied})`,
    open: (loop) => openCheckpoint(runner, elementaryJob, { code, ...range }, loop),
    estimate: (size) => estimate({ range: rangeOf(size), sample: wholeTree(code.blockColumns) }),
    estimateRest: (sample) => estimate({ range, sample }),
  };
}

/** Counts on the graph that a decoder sees; see `decoderGraph`. */
export async function countTrappingSets(
  code: Code,
  options: TrappingSetOptions,
  runner: Runner = inPlace,
): Promise<SetCounts<SetClass>> {
  const { maxSize, maxUnsatisfied, minSize = 2, list = 'harmful', maxListed = DEFAULT_MOST_LISTED } = options;
  if (options.method === 'dpl' && options.budget !== undefined)
    throw new InputError('the method dpl takes no budget', 'budget');
  const graph = await runner.open(auditedGraphJob, null)(code);
  const setRange = { minSize, maxSize, maxUnsatisfied, list };
  const tree = trappingSetTree(graph.code, setRange, runner);
  if (options.method === 'dpl') await refuseIfIntractable(tree, DPL_SLOWNESS);
  const { tally, complete } =
    options.method === 'dpl'
      ? { tally: await searchByDpl(graph.code, setRange, maxListed, runner), complete: true }
      : await exploreTree(tree, { ...options, maxListed }, runner);
  const classes = classRows(tally).map(([a, b, ets, lets, eas, feas, relaxedFeas]) => ({
    a,
    b,
    ets,
    lets,
    eas,
    feas,
    relaxedFeas,
  }));
  return { classes, complete, sets: setListOf(graph, tally) };
}
