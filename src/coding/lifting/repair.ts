/**
 * A local search that opens the harmful walks of a lift. It picks one that closes, and makes the cheapest
 * change of one of its shifts. Where no change pays, the walk's weight rises, so that the search climbs out
 * of a local minimum. A move costs about as many steps as there are walks through the edges that it tries.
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
  harm: number;
}

const WORK_PER_WALK = 1e4;
const MOST_WORK = 5e7;
/** How much more a walk counts than one that is two edges longer, so that a miss still has a good girth. */
const SHORTER_HARM = 256;

export function repairShifts(
  size: number,
  isFree: readonly boolean[],
  walks: Walk[],
  start: number[],
  random: Random,
): Repair {
  const sums = new WalkSums(walks, [...start], size);
  const harms = walks.map(({ half }) => Math.exp(-half * Math.log(SHORTER_HARM)));
  const harm = (): number => sums.closed.reduce((total, walk) => total + harms[walk], 0);
  // Two equal shifts in a block would cancel, so the walk along both must never close.
  walks.forEach(({ half }, walk) => half === 1 && (sums.weights[walk] = Infinity));
  let best = { shifts: start, harm: harm() };
  const budget = Math.min(MOST_WORK, WORK_PER_WALK * (walks.length + size));
  while (best.harm > 0 && sums.work < budget) {
    const walk = sums.closed[random.below(sums.closed.length)];
    const edges = sums.edgesOf(walk).filter((edge) => isFree[edge]);
    const move = cheapestMove(sums, edges, (count) => random.below(count));
    if (!move) break;
    if (move.change >= 0) sums.weights[walk]++;
    if (move.change > 0) continue;
    sums.move(move.edge, move.shift);
    if (harm() < best.harm) best = { shifts: [...sums.shifts], harm: harm() };
  }
  return best;
}

/** Gives null if the walks are too many to list. */
export const repairJob = plainJob(
  'repair-lift',
  (input: { problem: LiftProblem; shifts: number[]; address: number[] }): Repair | null => {
    const { problem, shifts, address } = input;
    const walks = harmfulWalks(baseEdges(problem), problem.demands);
    const isFree = fixedShifts(problem).map((shift) => shift === UNPLACED);
    return walks ? repairShifts(problem.size, isFree, walks, shifts, new Random(...address)) : null;
  },
  import.meta.url,
);
