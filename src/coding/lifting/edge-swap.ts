/**
 * ACE-constrained cyclic edge swapping: Algorithm 1 of Asvadi, Banihashemi and Ahmadian-Attari, "Design of
 * Finite-Length Irregular Protograph Codes with Low Error Floors over the Binary-Input AWGN Channel Using
 * Cyclic Liftings" (2011).
 *
 * All shifts start at 0. The harmful walks are taken by length and then ACE. One that closes is opened by
 * shifting a single edge: if possible one on no earlier walk, else any that is still unshifted, and always so
 * that the earlier walks stay open. The paper leaves the shift free; we take the one that leaves the fewest
 * later walks closed. Where it stops, we go on, so that a miss still has a lift to report.
 *
 * It is a heuristic without backtracking. Listing the walks costs most; a trial of an edge costs its walks plus the
 * size.
 */
import { TargetError } from '../../support/errors.js';
import { plainJob } from '../../support/job.js';
import { grouped } from '../../support/numbers.js';
import { harmfulWalks, MOST_WALKS } from '../graph/closed-walks.js';
import { Random } from '../random.js';
import { baseEdges, fixedShifts } from './lift-graph.js';
import { UNPLACED } from './partial-lift.js';
import type { LiftProblem } from './targets.js';
import { cheapestMove, type Move, WalkSums } from './walk-sums.js';

/**
 * More than all the later walks together, which weigh 1 each. So a cost below it means that no earlier one closes.
 */
const EARLIER_WEIGHT = 2 * MOST_WALKS;

function swapEdges(problem: LiftProblem, random: Random): number[] {
  const walks = harmfulWalks(baseEdges(problem), problem.constraints);
  if (!walks) {
    throw new TargetError(
      `these targets have more harmful walks than edge-swap can list (${grouped(MOST_WALKS)}); use method: peg`,
    );
  }
  const fixed = fixedShifts(problem);
  const isSettled = fixed.map((shift) => shift !== UNPLACED);
  const isOnEarlierWalk = fixed.map(() => false);
  const start = fixed.map((shift) => Math.max(shift, 0));
  const sums = new WalkSums(walks, start, problem.size);
  const openingMove = (edge: number): Move | undefined => {
    const move = cheapestMove(sums, [edge], random);
    return move && sums.costsOf(edge)[move.shift] < EARLIER_WEIGHT ? move : undefined;
  };
  for (const walk of walks.keys()) {
    sums.weights[walk] = EARLIER_WEIGHT;
    const edges = sums.edgesOf(walk);
    // Edges on no earlier walk come first, and of those the ones on the most walks.
    const candidates = (sums.isClosed(walk) ? random.shuffled(edges) : [])
      .filter((edge) => !isSettled[edge])
      .sort(
        (a, b) =>
          Number(isOnEarlierWalk[a]) - Number(isOnEarlierWalk[b]) || sums.walkCount(b) - sums.walkCount(a),
      );
    for (const edge of candidates) {
      const move = openingMove(edge);
      if (!move) continue;
      sums.move(edge, move.shift);
      isSettled[edge] = true;
      break;
    }
    // A walk that could not be opened is given up, so that it does not block later moves.
    if (sums.isClosed(walk)) sums.weights[walk] = 1;
    for (const edge of edges) isOnEarlierWalk[edge] = true;
  }
  return sums.shifts;
}

export const edgeSwapJob = plainJob(
  'edge-swap',
  (input: { problem: LiftProblem; address: number[] }) =>
    swapEdges(input.problem, new Random(...input.address)),
  import.meta.url,
);
