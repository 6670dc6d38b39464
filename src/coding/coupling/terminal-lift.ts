/**
 * The terminal lift of a coupled code: one circulant for each edge of the base, used again at every position.
 *
 * A closed walk of the base gives cycles only if both its offsets and its shifts add up to 0. So the walks below
 * the girth that the offsets leave closed are listed, and the local search of `lifting/repair.ts` opens them from
 * random shifts. It is a heuristic; a cost of 0 proves the girth.
 */
import { TargetError } from '../../support/errors.js';
import { plainJob } from '../../support/job.js';
import { closingWalks, termsOf } from '../graph/closed-walks.js';
import { repairShifts } from '../lifting/repair.js';
import { Random } from '../random.js';
import type { BaseGraph, Chain } from './spreading.js';

interface TerminalLift extends Chain {
  graph: BaseGraph;
  offsets: number[];
  size: number;
  girth: number;
  address: number[];
}

export const terminalLiftJob = plainJob(
  'terminal-lift',
  (lift: TerminalLift): { graph: BaseGraph; cost: number } => {
    const { graph, offsets, size, girth, length, tailBiting, address } = lift;
    const paths = closingWalks(graph.edges, offsets, tailBiting ? length : Infinity, girth - 2);
    if (!paths)
      throw new TargetError(`the base has too many cycles below length ${girth} to list; lower girth`);
    const walks = paths.map((path) => ({ half: path.length / 2, ace: 0, terms: termsOf(path) }));
    if (walks.some(({ terms }) => terms.length === 0))
      throw new TargetError(`girth ${girth} is out of reach: a shorter cycle closes whatever the shifts are`);
    const random = new Random(...address);
    const start = graph.edges.map(() => random.below(size));
    const isFree = start.map(() => true);
    const { shifts, cost } = repairShifts(size, isFree, walks, start, random);
    return {
      graph: { ...graph, size, edges: graph.edges.map((edge, index) => ({ ...edge, shift: shifts[index] })) },
      cost,
    };
  },
  import.meta.url,
);
