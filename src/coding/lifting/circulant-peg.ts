/**
 * Circulant progressive edge growth with an ACE test, as used by Chen, Vakilinia, Divsalar and Wesel,
 * "Protograph-Based Raptor-Like LDPC Codes" (2015).
 *
 * Edges get their shifts one at a time: of the shifts that meet the targets, the one that closes the longest
 * cycles, and of those the fewest with low ACE. We place the highest rate first, since its code has no other
 * edges to lean on. We also add further passes, in which edges on offending cycles are placed again.
 * One placement costs a few breadth-first searches of the lifted graph. The choice is greedy, but the test of a
 * placed edge is exact.
 */
import type { Job, Runner } from '../../support/job.js';
import { range } from '../../support/lists.js';
import { Random } from '../random.js';
import { baseEdges, fixedShifts, LiftGraph } from './lift-graph.js';
import { UNPLACED } from './partial-lift.js';
import type { LiftProblem } from './targets.js';

/** The work so far, between two slices. */
interface Growth {
  address: number[];
  shifts: number[];
  /** Edges visited so far, over all passes, and how many may be. */
  visits: number;
  mostVisits: number;
  /** Edges in a row that were found in order. The lift meets its constraints when that is all of them. */
  clean: number;
}

const WORK_PER_SLICE = 1e8;
/** Each exact test of a shift is a search of its own. */
const MOST_SHIFTS_TESTED = 12;

function isOver({ clean, shifts, visits, mostVisits }: Growth): boolean {
  return clean >= shifts.length || visits >= mostVisits;
}

class CirculantPeg {
  private readonly graph: LiftGraph;
  private readonly fixed: number[];

  constructor(problem: LiftProblem) {
    this.graph = new LiftGraph(problem);
    this.fixed = fixedShifts(problem);
  }

  /** Does a bounded amount of work. */
  advance(from: Growth): Growth {
    const { graph } = this;
    const growth = { ...from };
    graph.setShifts(from.shifts);
    const lastWork = graph.work + WORK_PER_SLICE;
    for (; !isOver(growth) && graph.work < lastWork; growth.visits++) {
      const edge = growth.visits % graph.edges.length;
      // An edge that is placed cleanly closes no offending cycle, so the edges found in order stay so.
      let isClean = graph.whole.shifts[edge] !== UNPLACED && graph.shortfallOf(edge) === 0;
      if (!isClean && this.fixed[edge] === UNPLACED)
        isClean = this.place(edge, new Random(...growth.address, growth.visits));
      growth.clean = isClean ? growth.clean + 1 : 0;
    }
    return { ...growth, shifts: [...graph.whole.shifts] };
  }

  /**
   * Gives the edge a shift, and says whether that meets the targets. The ranking misses cycles that use the new
   * circulant twice, so its shortfalls are lower bounds: the best shifts are tested exactly, until none that is
   * left can do better.
   */
  private place(edge: number, random: Random): boolean {
    const { graph } = this;
    const old = graph.whole.shifts[edge];
    const { ranked, shortfall } = this.rankShifts(edge, random);
    let best = { shift: ranked[0], shortfall: Infinity };
    for (const shift of ranked.slice(0, MOST_SHIFTS_TESTED)) {
      if (shortfall[shift] >= best.shortfall) break;
      // A later pass has to move the edge, or the same offending cycle would stay for good.
      if (shift === old) continue;
      graph.setShift(edge, shift);
      const exact = graph.shortfallOf(edge);
      if (exact < best.shortfall) best = { shift, shortfall: exact };
    }
    graph.setShift(edge, best.shift);
    return best.shortfall === 0;
  }

  /** By least shortfall, then the longest shortest cycle, then the least sum of 2^-ACE; ties at random. */
  private rankShifts(edge: number, random: Random): { ranked: number[]; shortfall: number[] } {
    const { graph } = this;
    const { row, column } = graph.edges[edge];
    const shifts = range(0, graph.whole.size);
    graph.setShift(edge, UNPLACED);
    const shortfall = graph.shortfalls(edge, shifts);
    const { distance, cycleWeight } = graph.whole.shortestCycles(column, row);
    const check = shifts.map((shift) => graph.whole.checkAt(row, shift));
    const ranked = random
      .shuffled(shifts)
      // A parallel edge has taken that shift, and two equal ones would cancel.
      .filter((shift) => distance[check[shift]] > 1)
      .sort(
        (a, b) =>
          shortfall[a] - shortfall[b] ||
          distance[check[b]] - distance[check[a]] ||
          cycleWeight[check[a]] - cycleWeight[check[b]],
      );
    return { ranked, shortfall };
  }
}

export const circulantPegJob: Job<LiftProblem, LiftProblem, Growth, Growth> = {
  name: 'circulant-peg',
  module: import.meta.url,
  // The graph is large and quickly made, so threads do not keep it.
  prepare: (problem) => problem,
  run: (problem, growth) => new CirculantPeg(problem).advance(growth),
};

/** Shifts for the edges of `baseEdges`. `isClean` is set only if they are known to meet the constraints. */
export interface Candidate {
  shifts: number[];
  isClean: boolean;
}

export async function growShifts(
  problem: LiftProblem,
  { address, passes, start = fixedShifts(problem) }: { address: number[]; passes: number; start?: number[] },
  runner: Runner,
): Promise<Candidate> {
  const advance = runner.open(circulantPegJob, problem);
  const mostVisits = passes * baseEdges(problem).length;
  let growth: Growth = { address, shifts: start, visits: 0, mostVisits, clean: 0 };
  while (!isOver(growth)) growth = await advance(growth);
  return { shifts: growth.shifts, isClean: growth.clean >= growth.shifts.length };
}
