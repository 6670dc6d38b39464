/**
 * The repeat-accumulate form of a design, with Gruner's weight-q accumulator: parity bit i is check i's sum of
 * message bits, plus the parity bits that lie the ruler's marks before it. Blocks that would make a 4-cycle with the
 * accumulator are dropped. The thesis's gaps 1, 2, 3 make 4-cycles themselves; the marks must be a Golomb ruler.
 */
import { InputError } from '../../support/errors.js';
import { ascending, range } from '../../support/lists.js';
import { greatestCommonDivisor, modulo } from '../../support/numbers.js';
import { subsets } from '../../support/subsets.js';
import { compareLists } from '../sets/orbits.js';
import { transpose } from '../structure/tanner.js';
import { requireWithin } from './conditions.js';
import type { Design } from './design.js';

export interface Accumulated {
  design: Design;
  accumulatorGaps: number[];
  /** For each one of the message part, counted along the rows: its number when counted along the columns. */
  interleaver: number[];
}

/** The thesis's theorem 8: scales the cycle so that one orbit of blocks is the accumulator, with the shortest ruler. */
function alignedWithOrbit(
  { points, blocks }: Design,
  residues: number[],
  weight: number,
): { blocks: number[][]; marks: number[] } {
  const onCycle = blocks.map((block) => block.map((point) => residues[point]));
  const scaled = (block: number[], factor: number): number[] =>
    block.map((point) => (point * factor) % points);
  const inverses = new Map<number, number>();
  for (const unit of range(1, points).filter((each) => greatestCommonDivisor(each, points) === 1))
    for (let inverse = 1; !inverses.has(unit); inverse++)
      if ((unit * inverse) % points === 1) inverses.set(unit, inverse);
  // A factor that takes a point of a block through 0 to 1 gives a ruler that begins 0, 1.
  const rulersOf = (block: number[]): { factor: number; marks: number[] }[] =>
    block
      .flatMap((point) => inverses.get(point) ?? [])
      .map((factor) => ({ factor, marks: ascending(scaled(block, factor)).slice(0, weight) }));
  const rulers = onCycle.filter((block) => block.includes(0)).flatMap(rulersOf);
  const [best] = rulers.sort(
    (left, right) =>
      left.marks[weight - 1] - right.marks[weight - 1] || compareLists(left.marks, right.marks),
  );
  if (!best)
    throw new InputError(
      'no block that is kept suits an accumulator; keep more parts, or list the gaps',
      'accumulator',
    );
  return { blocks: onCycle.map((block) => scaled(block, best.factor)), marks: best.marks };
}

function rulerOf(
  design: Design,
  accumulator: number | readonly number[],
): { blocks: number[][]; marks: number[] } {
  if (typeof accumulator === 'number' && design.residues) {
    requireWithin('accumulator', accumulator, 2, design.blocks[0].length);
    return alignedWithOrbit(design, design.residues, accumulator);
  }
  if (typeof accumulator === 'number' && accumulator > 2)
    throw new InputError(
      'only a cyclic design chooses its own gaps; list them, such as [1, 2] or [1, 3, 2]',
      'accumulator',
    );
  const marks = [0];
  for (const gap of typeof accumulator === 'number' ? [1] : accumulator)
    marks.push(marks[marks.length - 1] + gap);
  return { blocks: design.blocks, marks };
}

/** @param accumulator Its weight, or the gaps between its marks. */
export function withAccumulator(design: Design, accumulator: number | readonly number[]): Accumulated {
  const { points } = design;
  const { blocks, marks } = rulerOf(design, accumulator);
  const distances = subsets(marks, 2).map(([low, high]) => high - low);
  if (new Set(distances).size < distances.length || marks[marks.length - 1] >= points)
    throw new InputError(
      `no two runs of gaps may have the same sum, and all must add up to less than ${points}; [1, 3, 2] is an example`,
      'accumulator',
    );
  // A block with two points as far apart as two marks would share both with a column of the accumulator.
  const isTaken = new Set(distances);
  const message = blocks.filter(
    (block) => !block.some((low) => block.some((high) => isTaken.has(modulo(high - low, points)))),
  );
  if (message.length === 0)
    throw new InputError('every block would make a 4-cycle with this accumulator', 'accumulator');
  const parity = range(0, points).map((row) =>
    marks.map((mark) => row + mark).filter((other) => other < points),
  );
  const rowOfOne = message.flatMap((block) => ascending(block).map((row) => [row]));
  return {
    design: { points, blocks: [...message, ...parity] },
    accumulatorGaps: marks.slice(1).map((mark, index) => mark - marks[index]),
    interleaver: transpose(rowOfOne, points).flat(),
  };
}
