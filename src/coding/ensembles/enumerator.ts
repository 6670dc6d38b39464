/**
 * The exact mean weight enumerator of a protograph lifted by uniformly random permutations, after Abu-Surra,
 * Ryan and Divsalar, "Ensemble Weight Enumerators for Protograph-Based Generalized LDPC Codes" (2007).
 *
 * It is a sum over all ways to share a weight among the columns, in exact fractions. A single parity check has a
 * closed form. Other nodes follow Miller's recurrence for the power of a polynomial, whose cost does not grow with
 * the size of the lift.
 *
 * With N copies, a weight w_v in each column v of degree q_v has the mean count
 *
 *     A(w) = product over nodes of A_node(w at its edges) / product over v of C(N, w_v)^(q_v - 1),
 *
 * where A_node counts the lists of N of the node's codewords with those weights. The time follows the number of
 * ways to share the weight, which grows as its power to the number of columns.
 */
import { InputError, TargetError } from '../../support/errors.js';
import { plainJob } from '../../support/job.js';
import { ascending, range, sum } from '../../support/lists.js';
import { grouped, significant } from '../../support/numbers.js';
import { type Checks, syndromesOf } from '../codes/component.js';
import { type Ensemble, ensembleOf } from '../codes/nodes.js';
import type { Protograph } from '../structure/protograph.js';

export interface MeanCount {
  /** In bits sent. */
  weight: number;
  /** Infinite beyond the range of a double. */
  mean: number;
  /** An integer or a reduced fraction. */
  exact: string;
}

/** How many ways to share the weight are taken on unasked, and at the most. */
const [USUAL_SHARES, MOST_SHARES] = [1e5, 3e7];
const MOST_STATES = 4e6;

function binomials(size: number, most: number): bigint[] {
  const row = [1n];
  for (let chosen = 1; chosen <= most; chosen++)
    row.push((row[chosen - 1] * BigInt(size - chosen + 1)) / BigInt(chosen));
  return row;
}

function divisor(left: bigint, right: bigint): bigint {
  while (right !== 0n) [left, right] = [right, left % right];
  return left;
}

type Counter = (weights: readonly number[]) => bigint;

function remembering(count: Counter): Counter {
  const known = new Map<string, bigint>();
  return (weights) => {
    const key = String.fromCharCode(...weights);
    const remembered = known.get(key);
    if (remembered !== undefined) return remembered;
    const value = count(weights);
    known.set(key, value);
    if (known.size > MOST_STATES)
      throw new TargetError(`a node needs more than ${grouped(MOST_STATES)} counts; lower maxWeight or size`);
    return value;
  };
}

/**
 * For a single parity check, the mean over all 2^N subsets of the copies of a product of Krawtchouk values:
 *
 *     A(w) = 2^-N sum over j of C(N, j) x product over the positions of K_w(j),
 *     (k + 1) K_(k+1)(j) = (N - 2j) K_k(j) - (N - k + 1) K_(k-1)(j).
 */
function singleCheckCounter(size: number): Counter {
  const subsets = binomials(size, size);
  const values = [subsets.map(() => 1n), subsets.map((_, chosen) => BigInt(size - 2 * chosen))];
  const krawtchouk = (degree: number): bigint[] => {
    for (let last = values.length - 1; last < degree; last++) {
      const back = BigInt(size - last + 1);
      values.push(
        values[1].map(
          (first, at) => (first * values[last][at] - back * values[last - 1][at]) / BigInt(last + 1),
        ),
      );
    }
    return values[degree];
  };
  const count = remembering((weights) => {
    const rows = weights.map(krawtchouk);
    const terms = subsets.map((ways, at) => rows.reduce((product, row) => product * row[at], ways));
    return terms.reduce((total, term) => total + term) >> BigInt(size);
  });
  return (weights) =>
    sum(weights) % 2 === 1 ? 0n : count(ascending(weights.filter((weight) => weight > 0)));
}

/** The codewords other than 0 that lie within these positions, each as its positions. */
function wordsWithin(syndromes: number[], positions: number[]): number[][] {
  // By syndrome, one set of the positions so far that has it. Each position that adds no syndrome closes a word.
  const reaching = new Map<number, number[]>([[0, []]]);
  let words: number[][] = [[]];
  for (const position of positions) {
    const rest = reaching.get(syndromes[position]);
    if (rest) {
      const added = [...rest, position];
      const plusAdded = (word: number[]): number[] => [
        ...word.filter((at) => !added.includes(at)),
        ...added.filter((at) => !word.includes(at)),
      ];
      words = [...words, ...words.map(plusAdded)];
      continue;
    }
    for (const [syndrome, set] of [...reaching])
      reaching.set(syndrome ^ syndromes[position], [...set, position]);
  }
  return words.slice(1);
}

/**
 * A(w) is a coefficient of f = g^N, where g is the sum of z^x over the codewords x. Differentiating by one position
 * i with w_i > 0 gives g f' = N g' f, and so each coefficient from those below it:
 *
 *     w_i A(w) = sum over x other than 0 of (N x_i - (w_i - x_i)) A(w - x).
 */
function componentCounter(checks: Checks, size: number): Counter {
  const syndromes = syndromesOf(checks);
  const wordsOfSupport = new Map<string, number[][]>();
  const count: Counter = remembering((weights) => {
    const support = [...weights.keys()].filter((position) => weights[position] > 0);
    if (support.length === 0) return 1n;
    const key = support.join();
    const words = wordsOfSupport.get(key) ?? wordsWithin(syndromes, support);
    wordsOfSupport.set(key, words);
    const [lead] = support;
    let total = 0n;
    for (const word of words) {
      const rest = [...weights];
      for (const position of word) rest[position]--;
      total += BigInt(rest[lead] < weights[lead] ? size - rest[lead] : -rest[lead]) * count(rest);
    }
    return total / BigInt(weights[lead]);
  });
  // The sum of the N codewords is a codeword, and has a 1 where the weight is odd.
  const isEven = (weights: readonly number[]): boolean =>
    syndromes.reduce((total, syndrome, at) => total ^ (weights[at] % 2 ? syndrome : 0), 0) === 0;
  return (weights) => (isEven(weights) ? count(weights) : 0n);
}

/** How many lists of `size` codewords have the given number of ones at each position. */
export function nodeCounter(checks: Checks, size: number): Counter {
  const isSingle = checks.length === 1 && checks[0].every((bit) => bit === 1);
  return isSingle ? singleCheckCounter(size) : componentCounter(checks, size);
}

/** The greatest weight whose shares among the columns, with those of all lighter weights, are at most so many. */
function heaviestWithin({ isSent }: Ensemble, size: number, mostShares: number): number {
  const sent = sum(isSent.map(Number));
  const free = isSent.reduce((ways, sends) => (sends ? ways : ways * (size + 1)), 1);
  // At index c, the running totals over the weights so far of the ways to share each among c columns.
  const totals = range(0, sent + 1).map((): number[] => []);
  for (let weight = 0; weight <= sent * size; weight++) {
    totals[0].push(1);
    for (let columns = 1; columns <= sent; columns++) {
      const fewer = totals[columns - 1];
      totals[columns].push(
        (totals[columns][weight - 1] ?? 0) + fewer[weight] - (fewer[weight - size - 1] ?? 0),
      );
    }
    if (totals[sent][weight] * free > mostShares) return weight - 1;
  }
  return sent * size;
}

function meanCount(weight: number, numerator: bigint, denominator: bigint): MeanCount {
  const common = divisor(numerator, denominator);
  const [top, bottom] = [numerator / common, denominator / common];
  const shift = Math.max(0, 20 + String(bottom).length - String(top).length);
  const mean = Number(`${(top * 10n ** BigInt(shift)) / bottom}e-${shift}`);
  return { weight, mean: significant(mean, 12), exact: bottom === 1n ? String(top) : `${top}/${bottom}` };
}

/** For each weight of a column, 1 / binomial^(degree - 1), as an integer over one denominator. */
function columnFactors(
  size: number,
  most: number,
  degree: number,
): { factors: bigint[]; denominator: bigint } {
  const ways = binomials(size, most);
  const common = ways.reduce((multiple, each) => (multiple / divisor(multiple, each)) * each);
  const power = BigInt(degree - 1);
  return { factors: ways.map((each) => (common / each) ** power), denominator: common ** power };
}

function checkedMaxWeight(ensemble: Ensemble, size: number, wanted: number | undefined): number {
  const heaviest = heaviestWithin(ensemble, size, MOST_SHARES);
  const all = size * sum(ensemble.isSent.map(Number));
  if (heaviest < 0) throw new InputError('the punctured columns have too many weights at this size', 'size');
  if (wanted === undefined) return Math.max(0, heaviestWithin(ensemble, size, USUAL_SHARES));
  if (Math.min(wanted, all) <= heaviest) return Math.min(wanted, all);
  throw new InputError(
    `found ${wanted}; for this protograph and size it can go up to ${heaviest}`,
    'maxWeight',
  );
}

/**
 * The mean number of codewords of each weight from 0 on.
 *
 * @param size How many copies of the protograph make a code.
 * @param maxWeight Default: as far as a second or so reaches.
 */
export function weightEnumerator(protograph: Protograph, size: number, maxWeight?: number): MeanCount[] {
  const ensemble = ensembleOf(protograph);
  const { nodes, isSent, degrees } = ensemble;
  const heaviest = checkedMaxWeight(ensemble, size, maxWeight);
  const scales = degrees.map((degree, column) =>
    columnFactors(size, isSent[column] ? Math.min(size, heaviest) : size, degree),
  );
  const counters = new Map(nodes.map(({ checks }) => [JSON.stringify(checks), nodeCounter(checks, size)]));
  // A node is counted as soon as its last column has a weight, so that a count of 0 cuts the search early.
  const completedBy = degrees.map((_, column) =>
    nodes
      .filter(({ columns }) => Math.max(...columns) === column)
      .map(({ checks, columns }) => ({ columns, count: counters.get(JSON.stringify(checks)) as Counter })),
  );
  const totals = new Array<bigint>(heaviest + 1).fill(0n);
  const weights = degrees.map(() => 0);
  const choose = (column: number, sent: number, product: bigint): void => {
    if (column === degrees.length) {
      totals[sent] += product;
      return;
    }
    const most = isSent[column] ? Math.min(size, heaviest - sent) : size;
    for (let weight = 0; weight <= most; weight++) {
      weights[column] = weight;
      let ways = 1n;
      for (const { columns, count } of completedBy[column])
        if (ways !== 0n) ways *= count(columns.map((at) => weights[at]));
      if (ways === 0n) continue;
      const nextSent = isSent[column] ? sent + weight : sent;
      choose(column + 1, nextSent, product * ways * scales[column].factors[weight]);
    }
  };
  choose(0, 0, 1n);
  const denominator = scales.reduce((product, scale) => product * scale.denominator, 1n);
  return totals.map((total, weight) => meanCount(weight, total, denominator));
}

export const enumeratorJob = plainJob(
  'weight-enumerator',
  ({ protograph, size, maxWeight }: { protograph: Protograph; size: number; maxWeight?: number }) =>
    weightEnumerator(protograph, size, maxWeight),
  import.meta.url,
);
