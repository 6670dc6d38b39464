/**
 * Runs a search tree on many threads. A task explores some subtrees up to a quota of nodes, and hands the rest
 * back. Tasks go out in batches of a fixed size, and their results are merged in order, so the counts do not depend
 * on the number of threads, even where a budget cuts the search short. They are exact if no subtree is left, and
 * otherwise lower bounds.
 */
import type { Checkpoint, Loop, Runner } from '../../support/job.js';
import { range, sum } from '../../support/lists.js';
import { grouped } from '../../support/numbers.js';
import { Pace } from '../../support/time-left.js';
import { type SetTally, mergeTallies, emptyTally } from './tally.js';
import { refuseIfIntractable, type Sample, sampleOf, type SizedSearch } from './tree-size.js';

/** A node of the tree: a root's rank, then each decision on the way. */
export type Branch = number[];

export interface ExplorationRequest {
  branches: Branch[];
  /** The most nodes to visit. */
  quota: number;
}

export interface Exploration {
  tally: SetTally;
  work: number;
  /** The subtrees that the quota left out. */
  unexplored: Branch[];
}

export interface SearchLimits {
  /** The most nodes of the search tree to visit. Default: no limit, but a search that would take years is refused. */
  budget?: number;
  /** The most orbits to list. Default 100,000. */
  maxListed?: number;
  /** Ends the search once it has listed this many orbits. */
  stopAfter?: number;
}

export interface Tree extends SizedSearch {
  /** One for each block column: by the circulants' symmetry, its first variable stands for all. */
  roots: number;
  open(loop: Loop<Exploration>): Checkpoint<Exploration, ExplorationRequest, Exploration>;
  /** The work in the subtrees that a sample stands for. */
  estimateRest(sample: Sample): Promise<number>;
}

const NODES_PER_TASK = 400_000;
const TASKS_PER_BATCH = 32;
const BRANCHES_PER_BATCH = 1024 * TASKS_PER_BATCH;
/** A search that ends sooner is not worth an estimate. Later ones follow each time the work has grown by half. */
const FIRST_ESTIMATE_AFTER = 10_000;

async function exploreBatch(
  explore: (request: ExplorationRequest) => Promise<Exploration>,
  state: Exploration,
  budget: number,
  maxListed: number,
): Promise<Exploration> {
  // A stack, so that the list of open subtrees stays short however long the search runs.
  const taken = state.unexplored.slice(-BRANCHES_PER_BATCH);
  // Quotas start small and grow with the work done, so that the few roots soon split into enough subtrees for all
  // tasks.
  const quota = Math.min(
    NODES_PER_TASK,
    1000 + state.work,
    Math.ceil((budget - state.work) / TASKS_PER_BATCH),
  );
  const dealtTo = (task: number): Branch[] => taken.filter((_, index) => index % TASKS_PER_BATCH === task);
  const tasks = range(0, Math.min(TASKS_PER_BATCH, taken.length));
  const batch = await Promise.all(tasks.map((task) => explore({ branches: dealtTo(task), quota })));
  const parts = [state, ...batch].map(({ tally }) => tally);
  const waiting = state.unexplored.slice(0, -BRANCHES_PER_BATCH);
  return {
    tally: mergeTallies(parts, maxListed),
    unexplored: waiting.concat(batch.flatMap(({ unexplored }) => unexplored)),
    work: state.work + sum(batch.map(({ work }) => work)),
  };
}

export async function exploreTree(
  tree: Tree,
  { budget = Infinity, maxListed = Infinity, stopAfter = Infinity }: SearchLimits,
  runner: Runner,
): Promise<{ tally: SetTally; complete: boolean }> {
  const initial = {
    tally: emptyTally(),
    unexplored: range(0, tree.roots).map((rank) => [rank]),
    work: 0,
  };
  const identity = [tree.roots, budget, maxListed, stopAfter];
  const checkpoint = tree.open({ module: import.meta.url, identity, initial });
  let state = checkpoint.read();
  const pace = new Pace(state.work);
  const goesOn = (): boolean =>
    state.unexplored.length > 0 && state.work < budget && state.tally.orbits.length < stopAfter;
  let nextEstimate = FIRST_ESTIMATE_AFTER;
  let total: number | undefined;
  while (goesOn()) {
    state = await exploreBatch(checkpoint.run, state, budget, maxListed);
    checkpoint.write(state);
    if (!goesOn()) break;
    if (state.work >= Math.min(nextEstimate, total ?? Infinity)) {
      // A search with a budget ends in time, and one for a first set may.
      if (total === undefined && budget === Infinity && stopAfter === Infinity)
        await refuseIfIntractable(tree);
      total = Math.min(budget, state.work + (await tree.estimateRest(sampleOf(state.unexplored))));
      nextEstimate = 1.5 * state.work;
    }
    const rest = total === undefined ? '' : `, ${pace.timeLeft(state.work, Math.max(0, total - state.work))}`;
    runner.progress(`${grouped(state.work)} sets examined${rest}`);
  }
  return { tally: state.tally, complete: state.unexplored.length === 0 };
}
