/**
 * The modified ACE of Bao, Jiang and Liu, "Optimized Construction of Protograph G-LDPC Codes by Modified EXIT Chart
 * and MACE for New-Generation Wireless Communications" (2018).
 *
 * The MACE of a union of cycles is the number of edges that leave its variables and lie on none of its cycles. For
 * one cycle that is its ACE. The paper leaves the size of a union open; we take single cycles and pairs that meet
 * in a variable. A pair that meets only in a check has the sum of its two ACEs.
 *
 * The least MACE is exact for those unions. The cost is the sum, over the block columns, of the square of the
 * number of cycles that pass there.
 */
import { blockDegrees } from '../../support/block-matrix.js';
import { TargetError } from '../../support/errors.js';
import { plainJob } from '../../support/job.js';
import { groupBy, sum } from '../../support/lists.js';
import { modulo } from '../../support/numbers.js';
import type { Code } from '../structure/code.js';
import { closingWalks } from './closed-walks.js';

/** One variable of a cycle, with the two circulants by which the cycle passes it. */
interface Visit {
  block: number;
  offset: number;
  edges: [number, number];
}

interface Cycle {
  visits: Visit[];
  ace: number;
}

export interface CycleUnion {
  mace: number;
  /** Columns of the matrix. */
  variables: number[];
}

const MOST_PAIRS = 1e9;

function tooMany(longest: number): TargetError {
  return new TargetError(`there are too many cycles up to length ${longest} to pair them; lower the length`);
}

/** At least one cycle of each orbit. */
function cyclesUpTo(code: Code, longest: number): Cycle[] {
  const size = code.circulantSize;
  const degrees = blockDegrees(code);
  const edges = code.blockRows.flatMap((row, index) =>
    row.map(([column, shift]) => ({ row: index, column, shift })),
  );
  const shifts = edges.map(({ shift }) => shift);
  const walks = closingWalks(edges, shifts, size, longest);
  if (!walks) throw tooMany(longest);
  return walks.flatMap((walk) => {
    const visits: Visit[] = [];
    const nodes = new Set<number>();
    for (let step = 0, offset = 0; step < walk.length; step += 2) {
      const { row, column, shift } = edges[walk[step]];
      visits.push({ block: column, offset, edges: [walk[step], walk.at(step - 1) as number] });
      nodes.add(column * size + offset);
      // Checks get negative numbers.
      nodes.add(-1 - row * size - modulo(offset - shift, size));
      offset = modulo(offset - shift + edges[walk[step + 1]].shift, size);
    }
    const ace = sum(visits.map(({ block }) => degrees[block] - 2));
    // A walk that meets a lifted node twice is no cycle.
    return nodes.size === walk.length ? [{ visits, ace }] : [];
  });
}

/** Calls `visit` with each cycle or pair whose MACE is below the bound, which each call may lower. */
function forEachUnion(
  code: Code,
  longest: number,
  bound: number,
  visit: (union: CycleUnion) => number,
): void {
  const size = code.circulantSize;
  const degrees = blockDegrees(code);
  const columnsOf = ({ visits }: Cycle, rotation: number): number[] =>
    visits.map(({ block, offset }) => block * size + modulo(offset + rotation, size));
  const all = cyclesUpTo(code, longest);
  for (const cycle of all)
    if (cycle.ace < bound) bound = visit({ mace: cycle.ace, variables: columnsOf(cycle, 0) });
  // A second cycle takes at most two more edges of each variable.
  const cycles = all.filter(
    ({ visits }) => sum(visits.map(({ block }) => Math.max(0, degrees[block] - 4))) < bound,
  );
  const passes = cycles.flatMap((cycle) =>
    cycle.visits.map(({ block, offset }) => ({ cycle, block, offset })),
  );
  const passesOfBlock = groupBy(passes, ({ block }) => block);
  if (sum([...passesOfBlock.values()].map(({ length }) => length * length)) > MOST_PAIRS)
    throw tooMany(longest);
  const onFirst = new Array<Visit | undefined>(code.blockColumns * size).fill(undefined);
  for (const first of cycles) {
    const columns = columnsOf(first, 0);
    for (const [at, column] of columns.entries()) onFirst[column] = first.visits[at];
    for (const { block, offset } of first.visits) {
      for (const { cycle, offset: own } of passesOfBlock.get(block) ?? []) {
        if (bound <= 0) return;
        // Rotates the second cycle until it passes this variable of the first.
        const rotation = offset - own + size;
        let mace = first.ace + cycle.ace;
        for (const { block: other, offset: place, edges } of cycle.visits) {
          const shared = onFirst[other * size + ((place + rotation) % size)];
          if (!shared) continue;
          // The two ACEs gave this variable 2 (d - 2). With c edges in both cycles it has d - 4 + c outside them.
          const common = Number(shared.edges.includes(edges[0])) + Number(shared.edges.includes(edges[1]));
          mace -= degrees[other] - common;
        }
        if (mace < bound)
          bound = visit({ mace, variables: [...new Set([...columns, ...columnsOf(cycle, rotation)])] });
      }
    }
    for (const column of columns) onFirst[column] = undefined;
  }
}

/** The least MACE over the cycles up to this length and their pairs. Infinite if there is no such cycle. */
export function leastMace(code: Code, longest: number): number {
  let least = Infinity;
  forEachUnion(code, longest, least, ({ mace }) => {
    least = mace;
    return least;
  });
  return least;
}

export const leastMaceJob = plainJob(
  'least-mace',
  ({ code, length }: { code: Code; length: number }) => {
    const least = leastMace(code, length);
    return Number.isFinite(least) ? least : null;
  },
  import.meta.url,
);

/** The variables of the first unions that miss a target. */
export const lowMaceJob = plainJob(
  'low-mace',
  ({ code, length, min, most }: { code: Code; length: number; min: number; most: number }) => {
    const found: number[][] = [];
    forEachUnion(code, length, min, ({ variables }) => {
      found.push(variables);
      return found.length < most ? min : -Infinity;
    });
    return found;
  },
  import.meta.url,
);
