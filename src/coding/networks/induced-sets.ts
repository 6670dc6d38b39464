/**
 * The trapping set of an error pattern: the bits that are wrong again and again. The pattern induces the set.
 *
 * Its critical number is the least weight of a pattern that induces it. Both are exact, from a pass over all 2^n
 * patterns.
 */
import { bitCount } from '../codes/component.js';
import { cycleOf, type Trajectory } from './trajectory.js';
import { columnsOf, type SmallCode } from './words.js';

export interface InducedSet {
  columns: number[];
  a: number;
  /** Its odd checks. */
  b: number;
  /** The fewest errors that induce it. */
  criticalNumber: number;
  /** How many error patterns induce it, and the first of the lightest. */
  inducingCount: number;
  inducingSets: number[][];
}

/** A pattern is a coset leader plus a codeword. Its set has the bits that oscillate, and those that settle on 1. */
function forEachPattern(
  { leaders, codewords }: SmallCode,
  trajectories: Trajectory[],
  visit: (set: number, errors: number) => void,
): void {
  leaders.forEach((leader, coset) => {
    const cycle = cycleOf(trajectories[coset]);
    const oscillating = cycle.reduce((bits, output) => bits | (output ^ cycle[0]), 0);
    for (const codeword of codewords) visit(oscillating | (cycle[0] ^ codeword), leader ^ codeword);
  });
}

/** The sets that are listed are those with the least critical number, and of these the smallest. */
export function inducedSets(
  code: SmallCode,
  trajectories: Trajectory[],
  maxListed: number,
): { trappingSetCount: number; trappingSets: InducedSet[] } {
  const counts = new Int32Array(1 << code.columns);
  const critical = new Uint8Array(counts.length).fill(code.columns);
  forEachPattern(code, trajectories, (set, errors) => {
    counts[set]++;
    critical[set] = Math.min(critical[set], bitCount(errors));
  });
  // One number sorts by critical number, then by size, and holds the set itself in its lowest digits.
  const keys = Float64Array.from(counts, (count, set) =>
    count > 0 && set > 0 ? (critical[set] * 32 + bitCount(set)) * counts.length + set : NaN,
  ).filter((key) => key >= 0);
  const listed = new Map(
    [...keys.sort().subarray(0, maxListed)].map((key) => [key % counts.length, [] as number[]]),
  );
  forEachPattern(code, trajectories, (set, errors) => listed.get(set)?.push(errors));
  const trappingSets = [...listed].map(([set, patterns]) => ({
    columns: columnsOf(set),
    a: bitCount(set),
    b: code.rows.filter((row) => bitCount(row & set) % 2 === 1).length,
    criticalNumber: critical[set],
    inducingCount: counts[set],
    inducingSets: patterns
      .sort((left, right) => bitCount(left) - bitCount(right) || left - right)
      .slice(0, maxListed)
      .map(columnsOf),
  }));
  return { trappingSetCount: keys.length, trappingSets };
}
