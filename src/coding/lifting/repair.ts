/**
 * A local search that opens the harmful walks of a lift. It picks one that closes, and makes the cheapest
 * change of one of its shifts. Where no change pays, the walk's weight rises, so that the search climbs out
 * of a local minimum. A move costs about as many steps as there are walks through the edges that it tries.
 *
 * The weights only steer the search. The shifts that are kept are those of the least cost, which is the sum of
 * 256^-h over the closed walks of length 2h. It is a heuristic: only a cost of 0 proves anything.
 */
import { plainJob } from '../../support/job.js';
import { harmfulWalks, type Walk } from '../graph/closed-walks.js';
import { Random } from '../random.js';
import { baseEdges, fixedShifts } from './lift-graph.js';
import { UNPLACED } from './partial-lift.js';
import type { LiftProblem } from './targets.js';
import { cheapestMove, WalkSums } from './walk-sums.js';

export interface Repair {
  shifts: number[];
  /** The harmful walks that still close, with the short ones counting most. */
  cost: number;
}

const WORK_PER_WALK = 1e4;
const MOST_WORK = 5e7;
/** How much more a walk counts than one that is two edges longer, so that a miss still has a good girth. */
const SHORTER_FACTOR = 256;

export function repairShifts(
  size: number,
  isFree: readonly boolean[],
  walks: Walk[],
  start: number[],
  random: Random,
): Repair {
  const sums = new WalkSums(walks, [...start], size);
  const costs = walks.map(({ half }) => Math.exp(-half * Math.log(SHORTER_FACTOR)));
  const cost = (): number => sums.closed.reduce((total, walk) => total + costs[walk], 0);
  // Two equal shifts in a block would cancel, so the walk along both must never close.
  for (const [walk, { half }] of walks.entries()) if (half === 1) sums.weights[walk] = Infinity;
  let best = { shifts: start, cost: cost() };
  const budget = Math.min(MOST_WORK, WORK_PER_WALK * (walks.length + size));
  while (best.cost > 0 && sums.work < budget) {
    const walk = sums.closed[random.below(sums.closed.length)];
    const edges = sums.edgesOf(walk).filter((edge) => isFree[edge]);
    const move = cheapestMove(sums, edges, random);
    if (!move) break;
    if (move.change >= 0) sums.weights[walk]++;
    if (move.change > 0) continue;
    sums.move(move.edge, move.shift);
    if (cost() < best.cost) best = { shifts: [...sums.shifts], cost: cost() };
  }
  return best;
}

/** Gives null if the walks are too many to list. */
export const repairJob = plainJob(
  'repair-lift',
  (input: { problem: LiftProblem; shifts: number[]; address: number[] }): Repair | null => {
    const { problem, shifts, address } = input;
    const walks = harmfulWalks(baseEdges(problem), problem.constraints);
    const isFree = fixedShifts(problem).map((shift) => shift === UNPLACED);
    return walks ? repairShifts(problem.size, isFree, walks, shifts, new Random(...address)) : null;
  },
  import.meta.url,
);
