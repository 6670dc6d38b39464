/** The small binary codes that serve as constraint nodes. */
import { InputError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { binomial } from '../../support/subsets.js';
import { independentRows } from '../algebra/encoder.js';
import { requireAtMost, sizeLimits } from '../limits.js';

/** A parity-check matrix of zeros and ones. */
export type Checks = number[][];

/** A name such as `hamming-15-11`, or a parity-check matrix. */
export type ComponentCode = string | readonly (readonly number[])[];

export function singleCheck(length: number): Checks {
  return [new Array<number>(length).fill(1)];
}

export function onesOf(row: readonly number[]): number[] {
  return [...row.keys()].filter((position) => row[position] === 1);
}

/** Each position's column of the matrix as a number, with row 0 in the lowest bit. */
export function syndromesOf(checks: Checks): number[] {
  return checks[0].map((_, position) => checks.reduce((bits, row, bit) => bits | (row[position] << bit), 0));
}

export function bitCount(word: number): number {
  let count = 0;
  for (; word !== 0; word &= word - 1) count++;
  return count;
}

function checksOfSyndromes(syndromes: number[], rows: number): Checks {
  return range(0, rows).map((bit) => syndromes.map((syndrome) => (syndrome >> bit) & 1));
}

/** The information positions first, then the identity. */
function hamming(rows: number): Checks {
  // Abu-Surra, Ryan and Divsalar's order for the (7, 4) code, on which their examples depend.
  const information =
    rows === 3 ? [6, 3, 7, 5] : range(1, 1 << rows).filter((syndrome) => bitCount(syndrome) > 1);
  return checksOfSyndromes([...information, ...range(0, rows).map((bit) => 1 << bit)], rows);
}

/** The first positions of a Hamming code are left out to shorten it. */
function shortenedHamming(length: number, rows: number): Checks | undefined {
  if (rows < 2 || rows > sizeLimits.componentChecks || length <= rows || length >= 1 << rows)
    return undefined;
  return hamming(rows).map((row) => row.slice(-length));
}

const namedCodes: Record<string, (length: number, k: number) => Checks | undefined> = {
  hamming: (length, k) => shortenedHamming(length, length - k),
  'extended-hamming'(length, k) {
    const inner = shortenedHamming(length - 1, length - k - 1);
    return inner && [...inner.map((row) => [...row, 0]), ...singleCheck(length)];
  },
  'single-parity': (length, k) => (k === length - 1 ? singleCheck(length) : undefined),
  repetition: (length, k) =>
    k === 1
      ? range(1, length).map((other) => range(0, length).map((at) => Number(at === 0 || at === other)))
      : undefined,
};

function namedChecks(name: string, option: string): Checks {
  const [, family = '', length, k] = /^([a-z-]+)-(\d{1,3})-(\d{1,3})$/.exec(name) ?? [];
  const isKnown = Object.hasOwn(namedCodes, family) && Number(length) > 1;
  const checks = isKnown && namedCodes[family](Number(length), Number(k));
  if (checks) return checks;
  throw new InputError(
    `there is no code "${name}"; give a parity-check matrix, or a family with its n and k, as in ` +
      'hamming-15-11, hamming-12-8 (shortened), extended-hamming-8-4, single-parity-6-5 or repetition-3-1',
    option,
  );
}

/** Checks the matrix, and leaves out each row that is a sum of earlier ones. */
export function componentChecks(code: ComponentCode, option: string = 'code'): Checks {
  const given = typeof code === 'string' ? namedChecks(code, option) : code;
  const length = given[0]?.length ?? 0;
  const wrong = given.findIndex((row) => row.length !== length || row.some((bit) => bit !== 0 && bit !== 1));
  if (length === 0) throw new InputError('the matrix is empty', option);
  if (wrong >= 0) throw new InputError(`row ${wrong} must hold ${length} entries, each 0 or 1`, option);
  requireAtMost(length, sizeLimits.componentLength, 'positions in a component', option);
  const idle = range(0, length).find((position) => given.every((row) => row[position] === 0));
  if (idle !== undefined) throw new InputError(`position ${idle} takes part in no check`, option);
  const checks = independentRows(length, given.map(onesOf)).map((row) => [...given[row]]);
  requireAtMost(checks.length, sizeLimits.componentChecks, 'independent checks in a component', option);
  if (checks.length === length) throw new InputError('this code has no word but 0', option);
  return checks;
}

/** The weight of every sum of rows, the empty sum first. */
export function dualWeights(checks: Checks): number[] {
  const syndromes = syndromesOf(checks);
  return range(0, 1 << checks.length).map(
    (rows) => syndromes.filter((syndrome) => bitCount(syndrome & rows) % 2 === 1).length,
  );
}

/** At index j, Krawtchouk's polynomial of this degree: the sum of (-1)^(x.y) over the x of that weight, for a y of weight j. */
export function krawtchouk(length: number, degree: number): number[] {
  return range(0, length + 1).map((weight) =>
    range(0, degree + 1).reduce(
      (total, shared) =>
        total + (shared % 2 ? -1 : 1) * binomial(weight, shared) * binomial(length - weight, degree - shared),
      0,
    ),
  );
}

export interface LightestWords {
  /** Infinite for a code with no word but 0. */
  distance: number;
  multiplicity: number;
}

/** Finds the lightest words of codes of one length from the weights of their duals, by MacWilliams' identity. */
export function lightestWordFinder(length: number): (weights: ArrayLike<number>) => LightestWords {
  const tables: number[][] = [];
  return (weights) => {
    for (let distance = 1; distance <= length; distance++) {
      const table = (tables[distance] ??= krawtchouk(length, distance));
      let total = 0;
      for (let word = 0; word < weights.length; word++) total += table[weights[word]];
      if (total > 0) return { distance, multiplicity: total / weights.length };
    }
    return { distance: Infinity, multiplicity: 0 };
  };
}
