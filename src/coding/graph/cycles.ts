/**
 * Exact cycle counts and the ACE spectrum. This is the project's one cycle enumerator.
 *
 * A cycle of length L through a root is a pair of paths of length L / 2 that end in the same node and share
 * nothing on the way. So we list the half-length paths, group them by their end, and test the pairs. The
 * cost is close to the number of cycles divided by the circulant size. ACE is the sum of (degree - 2) over
 * the variables of a cycle.
 */
import { inPlace, type Job, type Runner } from '../../support/job.js';
import { range, sum } from '../../support/lists.js';
import type { Code } from '../structure/code.js';
import { lengthAt } from '../structure/tanner.js';
import { countWithSymmetry, type RootedGraph, rootedGraph } from './rooted.js';
import { type SymmetricForm, symmetricForm } from './symmetry.js';

export interface CycleCount {
  count: number;
  /** Infinite where there is no cycle. */
  leastAce: number;
}

/** Where a shard of the roots goes on: at this rank, with this group of paths. */
interface Cursor {
  rank: number;
  group: number;
}

interface Slice {
  meetings: number[];
  /** How many of those cycles pass the root of rank 0. */
  throughFirstRoot: number;
  leastAce: number;
  work: number;
  next?: Cursor;
  /** One root has more paths than fit in memory. */
  overflow?: true;
}

const SHARDS = 16;
const WORK_PER_SLICE = 1e8;
/** The budget is looked at only after so much. */
export const WORK_PER_ROUND = SHARDS * WORK_PER_SLICE;
export const MOST_PATHS = 8e6;

/** For the paths that end in one node. Listing a path costs about as much as twenty tests of a pair. */
export function pairingWork(paths: number): number {
  return paths * (20 + paths / 2);
}

export const cycleJob: Job<SymmetricForm, CycleCounter, { length: number; from: Cursor }, Slice> = {
  name: 'count-cycles',
  module: import.meta.url,
  prepare: ({ code, cutBlock }) => new CycleCounter(rootedGraph(code, cutBlock)),
  run: (counter, { length, from }) => counter.count(length, from),
};

/** Undefined if it takes more than `budget` units of work, each about one test of a pair of paths. */
export async function countCycles(
  given: Code,
  length: number,
  budget: number = Infinity,
  runner: Runner = inPlace,
  onWork?: (work: number) => void,
): Promise<CycleCount | undefined> {
  const form = symmetricForm(given, length / 2);
  const { code, cutBlock } = form;
  const count = runner.open(cycleJob, form);
  const slices: Slice[] = [];
  let cursors = range(0, Math.min(SHARDS, code.blockColumns)).map((rank) => ({ rank, group: 0 }));
  while (cursors.length > 0) {
    const done = sum(slices.map(({ work }) => work));
    if (done > budget) return undefined;
    if (done > 0) onWork?.(done);
    const batch = await Promise.all(cursors.map((from) => count({ length, from })));
    if (batch.some(({ overflow }) => overflow)) return undefined;
    slices.push(...batch);
    cursors = batch.flatMap(({ next }) => next ?? []);
  }
  const meetings = range(0, length / 2 + 1).map((index) => sum(slices.map((slice) => slice.meetings[index])));
  const cut = cutBlock === undefined ? 0 : sum(slices.map(({ throughFirstRoot }) => throughFirstRoot));
  return {
    count: countWithSymmetry(meetings, code.circulantSize) - cut,
    leastAce: slices.reduce((least, { leastAce }) => Math.min(least, leastAce), Infinity),
  };
}

/** A path is stored as its ACE, its variables in the root's block, then its inner nodes. */
const ACE = 0;
const IN_ROOT_BLOCK = 1;
const INNER = 2;

class CycleCounter {
  /** Nodes are the variables, then the checks. */
  private readonly isMarked: Uint8Array;

  constructor(private readonly graph: RootedGraph) {
    this.isMarked = new Uint8Array(graph.variables + graph.checks);
  }

  count(length: number, from: Cursor): Slice {
    const meetings = new Array<number>(length / 2 + 1).fill(0);
    const slice: Slice = { meetings, throughFirstRoot: 0, leastAce: Infinity, work: 0 };
    for (let { rank, group } = from; rank < this.graph.roots.length; rank += SHARDS, group = 0) {
      const groups = this.pathsByEnd(rank, length / 2);
      if (!groups) return { ...slice, overflow: true };
      for (; group < groups.length; group++) {
        if (slice.work > WORK_PER_SLICE) return { ...slice, next: { rank, group } };
        this.pairUp(rank, groups[group], length / 2, slice);
      }
    }
    return slice;
  }

  private aceOf(node: number): number {
    return node < this.graph.variables ? lengthAt(this.graph.checksOfVariable, node) - 2 : 0;
  }

  private isInBlock(node: number, rank: number): number {
    return Number(node < this.graph.variables && this.graph.rankOfVariable[node] === rank);
  }

  private pathsByEnd(rank: number, edges: number): [end: number, paths: number[]][] | undefined {
    const { graph, isMarked } = this;
    const groups = new Map<number, number[]>();
    const inner: number[] = [];
    let paths = 0;
    const arrive = (node: number, ace: number, inRootBlock: number): void => {
      if (inner.length < edges - 1) {
        inner.push(node);
        leave(node, ace + this.aceOf(node), inRootBlock + this.isInBlock(node, rank));
        inner.pop();
        return;
      }
      if (!groups.has(node)) groups.set(node, []);
      groups.get(node)?.push(ace, inRootBlock, ...inner);
      paths++;
    };
    const leave = (node: number, ace: number, inRootBlock: number): void => {
      const isVariable = node < graph.variables;
      const { starts, items } = isVariable ? graph.checksOfVariable : graph.variablesOfCheck;
      const list = isVariable ? node : node - graph.variables;
      isMarked[node] = 1;
      for (let at = starts[list]; at < starts[list + 1] && paths <= MOST_PATHS; at++) {
        const next = isVariable ? graph.variables + items[at] : items[at];
        if (!isMarked[next] && (isVariable || graph.rankOfVariable[next] >= rank))
          arrive(next, ace, inRootBlock);
      }
      isMarked[node] = 0;
    };
    leave(graph.roots[rank], 0, 0);
    return paths > MOST_PATHS ? undefined : [...groups];
  }

  private pairUp(rank: number, [end, list]: [number, number[]], edges: number, slice: Slice): void {
    const { isMarked } = this;
    const paths = Int32Array.from(list);
    const width = INNER + edges - 1;
    const sharedAce = this.aceOf(this.graph.roots[rank]) + this.aceOf(end);
    const sharedInBlock = 1 + this.isInBlock(end, rank);
    for (let first = 0; first < paths.length; first += width) {
      for (let at = INNER; at < width; at++) isMarked[paths[first + at]] = 1;
      for (let second = first + width; second < paths.length; second += width) {
        let overlap = 0;
        for (let at = INNER; at < width; at++) overlap |= isMarked[paths[second + at]];
        if (overlap) continue;
        slice.meetings[sharedInBlock + paths[first + IN_ROOT_BLOCK] + paths[second + IN_ROOT_BLOCK]]++;
        if (rank === 0) slice.throughFirstRoot++;
        const ace = sharedAce + paths[first + ACE] + paths[second + ACE];
        if (ace < slice.leastAce) slice.leastAce = ace;
      }
      for (let at = INNER; at < width; at++) isMarked[paths[first + at]] = 0;
    }
    slice.work += pairingWork(paths.length / width);
  }
}
