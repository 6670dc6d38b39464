/**
 * Progressive edge growth that chooses each edge's row and shift together. With size 1 it is the PEG of Hu,
 * Eleftheriou and Arnold; with one size, Sulek's QC-PEG; and with several, Algorithm 1 of Beermann, Wickert
 * and Vary, "Highly Flexible Design of Multi-Rate Multi-Length Quasi-Cyclic LDPC Codes" (2014).
 *
 * At each size in turn, the candidates are narrowed to the farthest checks, then the least loaded, then those
 * whose shortest cycles have the most ACE. For that last step we add up 2^-ACE over these cycles, where the
 * papers look at one. We also test the choice for the cycles that use its own circulant more than once.
 *
 * An edge costs one breadth-first search of the lifted graph at each size, and a short one for each test. The
 * method is greedy, and promises no girth.
 */
import { plainJob } from '../../support/job.js';
import { range, sum } from '../../support/lists.js';
import { Random } from '../random.js';
import { PartialLift, type ShortestCycles } from './partial-lift.js';
import type { LiftProblem } from './targets.js';

export type Block = LiftProblem['fixed'][number];

export interface GrowthPlan {
  rows: number;
  degrees: number[];
  /** Rising. A shift is used modulo each. */
  sizes: number[];
  /** The columns that are still to be filled, in order. */
  order: number[];
  punctured: number[];
}

/** The work so far, between two slices. */
export interface GrowingMatrix {
  address: number[];
  blocks: Block[];
  /** How many columns of `order` are done. */
  done: number;
  /** The rows that no punctured column may claim any more, and which the later ones may use. */
  spentRows: number[];
}

const WORK_PER_SLICE = 1e8;
const LONGEST_TESTED_CYCLE = 10;
const MOST_TESTS = 24;

function keepLeast<Item>(items: Item[], score: (item: Item) => number): Item[] {
  const least = items.reduce((lowest, item) => Math.min(lowest, score(item)), Infinity);
  return items.filter((item) => score(item) === least);
}

class EdgeGrowth {
  private readonly lifts: PartialLift[];
  /** The degree of each block row so far. */
  private readonly loads: Int32Array;
  private readonly blocks: Block[] = [];

  constructor(private readonly plan: GrowthPlan) {
    this.lifts = plan.sizes.map((size) => new PartialLift(plan.rows, plan.degrees, size));
    this.loads = new Int32Array(plan.rows);
  }

  /** Fills whole columns, for a bounded amount of work. Each column has a random stream of its own. */
  advance({ address, blocks, done, spentRows }: GrowingMatrix): GrowingMatrix {
    const { order, degrees, punctured, rows } = this.plan;
    const spent = new Set(spentRows);
    for (const block of blocks) this.add(block);
    for (; done < order.length && sum(this.lifts.map(({ work }) => work)) < WORK_PER_SLICE; done++) {
      const column = order[done];
      const random = new Random(...address, column);
      const isPunctured = punctured.includes(column);
      let free = range(0, rows);
      for (const edge of range(0, degrees[column])) {
        const open = isPunctured ? this.rowsForPunctured(free, spent, edge, done) : free;
        const block =
          edge === 0 ? this.firstBlock(column, open, random) : this.laterBlock(column, open, random);
        this.add(block);
        free = free.filter((row) => row !== block.row);
        if (isPunctured) spent.add(block.row);
      }
    }
    return { address, blocks: this.blocks, done, spentRows: [...spent] };
  }

  /**
   * A punctured column first claims a row that no other has touched, from which it will be recovered. Its
   * other edges go to spent rows. The paper leaves the first columns no such rows, so we let them spend those
   * that the remaining columns do not need.
   */
  private rowsForPunctured(free: number[], spent: Set<number>, edge: number, done: number): number[] {
    const { order, punctured, rows } = this.plan;
    const stillToClaim = order.slice(done + 1).filter((column) => punctured.includes(column)).length;
    const hasSpare = rows - spent.size > stillToClaim;
    const allowed = free.filter((row) => (edge === 0 ? !spent.has(row) : hasSpare || spent.has(row)));
    return allowed.length > 0 ? allowed : free;
  }

  private add(block: Block): void {
    for (const lift of this.lifts) lift.add(block, block.shift % lift.size);
    this.loads[block.row]++;
    this.blocks.push(block);
  }

  /** A column's first edge closes no cycle, so it takes a least loaded row and the shift 0. */
  private firstBlock(column: number, rows: number[], random: Random): Block {
    const lightest = keepLeast(rows, (row) => this.loads[row]);
    return { row: lightest[random.below(lightest.length)], column, shift: 0 };
  }

  /**
   * Draws among the best candidates. One that fails its test has its distance corrected, and the draw is repeated.
   */
  private laterBlock(column: number, rows: number[], random: Random): Block {
    const views = this.lifts.map((lift): ShortestCycles => {
      const { distance, cycleWeight } = lift.shortestCycles(column);
      return { distance: distance.slice(), cycleWeight: cycleWeight.slice() };
    });
    for (let tests = 0; ; tests++) {
      const survivors = this.survivors(column, rows, views);
      const block = survivors[random.below(survivors.length)];
      if (tests === MOST_TESTS || this.confirm(block, views)) return block;
    }
  }

  /** The blocks that pass the three filters at every size, the smallest size first. */
  private survivors(column: number, rows: number[], views: ShortestCycles[]): Block[] {
    const largestSize = this.lifts[this.lifts.length - 1].size;
    // Until a size tells them apart, one shift stands for all that differ from it by a multiple of `period`.
    let blocks = rows.map((row) => ({ row, column, shift: 0 }));
    let period = 1;
    this.lifts.forEach((lift, index) => {
      const { distance, cycleWeight } = views[index];
      // A size that the period does not divide tells all the shifts apart.
      const finer = lift.size % period === 0 ? lift.size : largestSize;
      const offsets = range(0, Math.ceil(finer / period)).map((multiple) => multiple * period);
      if (finer > period) {
        blocks = blocks.flatMap(({ row, shift }) =>
          offsets
            .filter((offset) => shift + offset < finer)
            .map((offset) => ({ row, column, shift: shift + offset })),
        );
      }
      period = Math.max(period, finer);
      blocks = keepLeast(blocks, ({ row, shift }) => -distance[lift.checkAt(row, shift)]);
      blocks = keepLeast(blocks, ({ row }) => this.loads[row]);
      blocks = keepLeast(blocks, ({ row, shift }) => cycleWeight[lift.checkAt(row, shift)]);
    });
    return blocks;
  }

  /** Says whether the block's cycles are as long as they seemed, and corrects the views where they are not. */
  private confirm(block: Block, views: ShortestCycles[]): boolean {
    return this.lifts.every((lift, index) => {
      const { distance } = views[index];
      const check = lift.checkAt(block.row, block.shift);
      if (lift.size === 1) return true;
      const edge = lift.add(block, block.shift % lift.size);
      const length = lift.shortestCycle(edge, Math.min(LONGEST_TESTED_CYCLE, distance[check] - 1));
      lift.removeLast();
      distance[check] = Math.min(distance[check], length - 1);
      return length === Infinity;
    });
  }
}

export const edgeGrowthJob = plainJob(
  'edge-growth',
  ({ plan, matrix }: { plan: GrowthPlan; matrix: GrowingMatrix }) => new EdgeGrowth(plan).advance(matrix),
  import.meta.url,
);
