import fc from 'fast-check';
import { createGeneralizedProtograph } from '../../src/coding/codes/nodes.js';
import { type Circulant, codeFromShifts, createCode } from '../../src/coding/structure/code.js';
import { Random } from '../../src/coding/random.js';
import { range } from '../../src/support/lists.js';

/** Tanner's (155, 64) code: block (r, c) has the shift 5^r 2^c mod 31. */
export const tanner = codeFromShifts(
  31,
  [1, 5, 25].map((first) => [1, 2, 4, 8, 16].map((factor) => (first * factor) % 31)),
);

/** Has columns of degree 1 and 4-cycles, and with `parallel` several shifts in a block. */
export function randomCode(seed: number, size: number, rows: number, columns: number, parallel = false) {
  const random = new Random(seed);
  const blockRows = range(0, rows).map((): Circulant[] => []);
  for (const column of range(0, columns)) {
    for (const row of random.shuffled(range(0, rows)).slice(0, 1 + random.below(3))) {
      const shifts = random.shuffled(range(0, size)).slice(0, parallel && random.below(4) === 0 ? 2 : 1);
      for (const shift of shifts) blockRows[row].push([column, shift]);
    }
  }
  return createCode(size, columns, blockRows);
}

/** All-ones base with random shifts. */
export function regularCode(size: number, rows = 3, columns = 6, seed = 1) {
  const random = new Random(seed);
  return codeFromShifts(
    size,
    range(0, rows).map(() => range(0, columns).map(() => random.below(size))),
  );
}

export const ar4ja = [
  [1, 2, 0, 0, 0],
  [0, 3, 1, 1, 1],
  [0, 1, 2, 2, 1],
];

/** Example 3 of Abu-Surra, Ryan and Divsalar, in its two labellings. */
export function example3(labelling: 1 | 2, punctured: number[] = []) {
  const code = ['110100', '011010', '101001'].map((row) => [...row].map(Number));
  const columns = labelling === 1 ? [0, 0, 1, 3, 4, 5] : [0, 0, 3, 1, 4, 5];
  return createGeneralizedProtograph([{ code, columns }], {
    matrix: [
      [2, 1, 1],
      [2, 1, 1],
    ],
    punctured,
  });
}

/** Their examples 4 and 5. */
export function hammingPair(length: 7 | 15, punctured: number[] = []) {
  const code = length === 7 ? 'hamming-7-4' : 'hamming-15-11';
  const turned = (by: number) => range(0, length).map((position) => (position + by) % length);
  return createGeneralizedProtograph(
    [0, 5].map((by) => ({ code, columns: turned(by) })),
    { punctured },
  );
}

/** How many standard deviations apart two observed proportions are. */
export function deviations(
  left: { frameErrors: number; frames: number },
  right: { frameErrors: number; frames: number },
) {
  const pooled = (left.frameErrors + right.frameErrors) / (left.frames + right.frames);
  const spread = Math.sqrt(pooled * (1 - pooled) * (1 / left.frames + 1 / right.frames));
  return spread === 0
    ? 0
    : Math.abs(left.frameErrors / left.frames - right.frameErrors / right.frames) / spread;
}

export const smallCodes = fc
  .tuple(fc.nat(), fc.integer({ min: 1, max: 4 }), fc.boolean())
  .map(([seed, size, parallel]) =>
    size === 1 ? randomCode(seed, 1, 9, 16) : randomCode(seed, size, 3, 5, parallel),
  );
