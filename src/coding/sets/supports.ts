/**
 * Counts fully absorbing sets, codewords and stopping sets; `support-search.ts` has the method. The counts are
 * exact if the result is `complete`, and otherwise lower bounds.
 */
import { type AnyJob, inPlace, type Job, openCheckpoint, type Runner } from '../../support/job.js';
import type { Code } from '../structure/code.js';
import { spanLength } from '../structure/spans.js';
import { auditedGraphJob, type SetGraph, setGraph } from './set-graph.js';
import { DEFAULT_MOST_LISTED, setListOf } from './set-list.js';
import { type SupportRange, SupportSearch } from './support-search.js';
import { type SetCounts, classRows } from './trapping-sets.js';
import {
  type Exploration,
  type ExplorationRequest,
  exploreTree,
  type SearchLimits,
  type Tree,
} from './tree-search.js';
import { estimateWork, type Sample, shareOf, wholeTree } from './tree-size.js';

const supportJob: Job<{ code: Code; range: SupportRange }, SupportSearch, ExplorationRequest, Exploration> = {
  name: 'search-supports',
  module: import.meta.url,
  prepare: ({ code, range }) => new SupportSearch(setGraph(code), range),
  run: (search, request) => search.explore(request),
};

const estimateJob: Job<Code, SetGraph, { range: SupportRange; sample: Sample }, number> = {
  name: 'estimate-supports',
  module: import.meta.url,
  prepare: setGraph,
  run: (graph, { range, sample }) => estimateWork(new SupportSearch(graph, range), sample),
};

export const supportJobs: AnyJob[] = [auditedGraphJob, supportJob, estimateJob];

function sizeOf(range: SupportRange): number {
  return range.kind === 'fully-absorbing' ? range.maxSize : range.maxWeight;
}

/** A smaller search of the same kind, to suggest in place of one that would take too long. */
function narrowed(range: SupportRange, size: number): SupportRange {
  return range.kind === 'fully-absorbing'
    ? { ...range, maxSize: size, maxUnsatisfied: shareOf(range.maxUnsatisfied, size, range.maxSize) }
    : { ...range, maxWeight: size };
}

function rangeText(range: SupportRange): string {
  if (range.kind === 'fully-absorbing') return `the sets up to (${range.maxSize},${range.maxUnsatisfied})`;
  return `the ${range.kind === 'codeword' ? 'codewords' : 'stopping sets'} up to weight ${range.maxWeight}`;
}

/** @param code An audited graph. */
export function supportTree(code: Code, range: SupportRange, runner: Runner): Tree {
  const estimate = runner.open(estimateJob, code);
  return {
    roots: code.blockColumns,
    size: sizeOf(range),
    describe: (size) => rangeText(narrowed(range, size)),
    open: (loop) => openCheckpoint(runner, supportJob, { code, range }, loop),
    estimate: (size) => estimate({ range: narrowed(range, size), sample: wholeTree(code.blockColumns) }),
    estimateRest: (sample) => estimate({ range, sample }),
  };
}

async function searchSupports(
  code: Code,
  range: SupportRange,
  limits: SearchLimits,
  runner: Runner,
): Promise<SetCounts<number[]>> {
  const graph = await runner.open(auditedGraphJob, null)(code);
  const maxListed = limits.maxListed ?? DEFAULT_MOST_LISTED;
  const tree = supportTree(graph.code, range, runner);
  const { tally, complete } = await exploreTree(tree, { ...limits, maxListed }, runner);
  return { classes: classRows(tally), complete, sets: setListOf(graph, tally) };
}

export interface AbsorbingSetOptions extends SearchLimits {
  maxSize: number;
  maxUnsatisfied: number;
  /** Lets a variable of degree 2 have one odd check. Default false. */
  relaxed?: boolean;
}

export interface AbsorbingClass {
  a: number;
  b: number;
  fas: number;
  /** Those of them that are connected and elementary. */
  feas: number;
}

/**
 * The fully absorbing sets, by class: every variable of the code has fewer odd checks than even ones. Sets that are
 * disconnected or not elementary count too, as they do for Kyung and Wang.
 */
export async function countAbsorbingSets(
  code: Code,
  options: AbsorbingSetOptions,
  runner: Runner = inPlace,
): Promise<SetCounts<AbsorbingClass>> {
  const { maxSize, maxUnsatisfied, relaxed = false } = options;
  const range: SupportRange = { kind: 'fully-absorbing', maxSize, maxUnsatisfied, relaxed };
  const counts = await searchSupports(code, range, options, runner);
  return { ...counts, classes: counts.classes.map(([a, b, fas, feas]) => ({ a, b, fas, feas })) };
}

export interface WeightOptions extends SearchLimits {
  /** In bits sent. */
  maxWeight: number;
  /** The most punctured bits in a set. Default 2. */
  maxPunctured?: number;
}

export interface WeightClass {
  weight: number;
  count: number;
}

export interface WeightCounts extends SetCounts<WeightClass> {
  /** Whether the search covered its own range, whatever `maxPunctured` left out. */
  isExhausted: boolean;
}

/** It is `complete` only if `maxPunctured` also left nothing out. */
async function countByWeight(
  kind: 'codeword' | 'stopping',
  code: Code,
  options: WeightOptions,
  runner: Runner,
): Promise<WeightCounts> {
  const { maxWeight, maxPunctured = 2 } = options;
  const range = { kind, maxWeight, maxPunctured };
  const { classes, complete, sets } = await searchSupports(code, range, options, runner);
  return {
    classes: classes.map(([weight, count]) => ({ weight, count })),
    complete: complete && maxPunctured >= spanLength(sets.graph.code.punctured),
    isExhausted: complete,
    sets,
  };
}

/** The weight spectrum up to `maxWeight`. If the result is complete, its first class gives the minimum distance. */
export function countCodewords(
  code: Code,
  options: WeightOptions,
  runner: Runner = inPlace,
): Promise<WeightCounts> {
  return countByWeight('codeword', code, options, runner);
}

/** A stopping set is one that no check meets exactly once. Erasing it stops iterative decoding. */
export function countStoppingSets(
  code: Code,
  options: WeightOptions,
  runner: Runner = inPlace,
): Promise<WeightCounts> {
  return countByWeight('stopping', code, options, runner);
}
