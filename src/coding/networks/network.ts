/**
 * The decoding network of Beemer, "Design and Analysis of Graph-based Codes Using Algebraic Lifts and Decoding
 * Networks" (2018), chapter 5: what a hard decoder puts out for every word after every number of iterations.
 * Adding a codeword to the input adds it to each output, so one run for each coset is enough. All figures are exact.
 *
 * A code of length n with r independent checks takes 2^r runs of the decoder, and passes over all 2^n words.
 */
import { InputError } from '../../support/errors.js';
import { plainJob } from '../../support/job.js';
import { groupBy, largest, range } from '../../support/lists.js';
import { greatestCommonDivisor } from '../../support/numbers.js';
import { bitCount } from '../codes/component.js';
import type { Code } from '../structure/code.js';
import { type InducedSet, inducedSets } from './induced-sets.js';
import { cycleOf, type NetworkDecoder, outputAt, type Trajectory, WordDecoder } from './trajectory.js';
import { findRedundantRows, isTransitive, type RedundantRows } from './transitivity.js';
import { readWord, type SmallCode, smallCode, spanOf, wordText } from './words.js';

export interface NetworkOptions extends NetworkDecoder {
  /** Sums of rows that are added to the matrix. */
  extraRows?: readonly (string | readonly number[])[];
  /** Received words to follow. */
  words?: readonly (string | readonly number[])[];
  /** Searches the fewest further rows that make the network transitive, in at most this many trials. */
  searchRows?: number;
  /** How many trapping sets are listed, and how many inducing sets of each. Default 100. */
  maxListed?: number;
}

/** `isa` looks at the outputs that recur, `isa2` at all, and `firstCodeword` stops early as a decoder usually does. */
type ByDecoder<Value> = Record<'firstCodeword' | 'isa' | 'isa2', Value>;

export interface Trace extends ByDecoder<string | null> {
  word: string;
  /** From iteration 1 to the end of the first period. */
  outputs: string[];
  periodicFrom: number;
  period: number;
}

export interface DecodingNetwork {
  columns: number;
  rows: number;
  codewords: number;
  words: number;
  /** From this iteration on, every output recurs. */
  diameter: number;
  /** From this iteration on, every word is periodic. */
  aperiodicLength: number;
  /** How many words have each period. */
  periods: Record<number, number>;
  longestPeriod: number;
  /** Their least common multiple. Infinite beyond the range of exact integers. */
  period: number;
  transitive: boolean;
  /** The first iteration, up to `maxIterations`, after which every word is a codeword. */
  codewordIteration: number | null;
  /** The first after which the most words are a nearest codeword. */
  bestIteration: number;
  /** How many words end in a nearest codeword, in another one, and in none. */
  decoders: ByDecoder<{ nearest: number; other: number; failed: number }>;
  trappingSetCount: number;
  trappingSets: InducedSet[];
  traces: Trace[];
  redundantRows?: RedundantRows;
}

/** The iteration-search decoders take the nearest codeword; the thesis prints ISA2 with the farthest. A tie goes to the earliest. */
function searchIterations(
  decoder: WordDecoder,
  received: number,
  trajectory: Trajectory,
): ByDecoder<number | undefined> {
  const codewords = (outputs: number[]): number[] => outputs.filter((output) => decoder.isCodeword(output));
  const nearest = (outputs: number[]): number | undefined =>
    codewords(outputs).sort((left, right) => bitCount(left ^ received) - bitCount(right ^ received))[0];
  const { outputs } = trajectory;
  return { firstCodeword: codewords(outputs)[0], isa: nearest(cycleOf(trajectory)), isa2: nearest(outputs) };
}

function forEachDecoder<From, To>(
  values: ByDecoder<From>,
  change: (value: From, name: keyof ByDecoder<From>) => To,
): ByDecoder<To> {
  const { firstCodeword, isa, isa2 } = values;
  return {
    firstCodeword: change(firstCodeword, 'firstCodeword'),
    isa: change(isa, 'isa'),
    isa2: change(isa2, 'isa2'),
  };
}

function scoreDecoders(
  { leaders, codewords }: SmallCode,
  decoder: WordDecoder,
  trajectories: Trajectory[],
): DecodingNetwork['decoders'] {
  const found = leaders.map((leader, coset) => searchIterations(decoder, leader, trajectories[coset]));
  return forEachDecoder(found[0], (_, name) => {
    const score = { nearest: 0, other: 0, failed: 0 };
    leaders.forEach((leader, coset) => {
      const word = found[coset][name];
      const isNearest = word !== undefined && bitCount(word ^ leader) === bitCount(leader);
      score[isNearest ? 'nearest' : word === undefined ? 'failed' : 'other'] += codewords.length;
    });
    return score;
  });
}

/** @param last The outputs of all words together repeat after this iteration, or are not looked at. */
function fixedIterations(
  { leaders }: SmallCode,
  decoder: WordDecoder,
  trajectories: Trajectory[],
  last: number,
): Pick<DecodingNetwork, 'codewordIteration' | 'bestIteration'> {
  const iterations = range(1, last + 1);
  const nearest = new Int32Array(last);
  trajectories.forEach((trajectory, coset) => {
    const outputs = trajectory.outputs.map((output) =>
      Number(decoder.isCodeword(output) && bitCount(output ^ leaders[coset]) === bitCount(leaders[coset])),
    );
    const marks = { ...trajectory, outputs };
    for (const iteration of iterations) nearest[iteration - 1] += outputAt(marks, iteration);
  });
  const endsInCodewords = (iteration: number): boolean =>
    trajectories.every((trajectory) => decoder.isCodeword(outputAt(trajectory, iteration)));
  return {
    codewordIteration: iterations.find(endsInCodewords) ?? null,
    bestIteration: nearest.indexOf(largest(nearest)) + 1,
  };
}

/**
 * The first iteration from which every output is one of the cycle's, which can be before the outputs are periodic.
 */
function recurrentFrom(trajectory: Trajectory): number {
  const cycle = new Set(cycleOf(trajectory));
  return trajectory.outputs.findLastIndex((output) => !cycle.has(output)) + 2;
}

function commonPeriod(periods: number[]): number {
  return periods.reduce((multiple, period) => {
    const next = Number.isFinite(multiple)
      ? (multiple / greatestCommonDivisor(multiple, period)) * period
      : multiple;
    return Number.isSafeInteger(next) ? next : Infinity;
  }, 1);
}

function traceOf(decoder: WordDecoder, received: number): Trace {
  const trajectory = decoder.trajectory(received);
  const text = (word: number): string => wordText(word, decoder.columns);
  return {
    word: text(received),
    ...trajectory,
    outputs: trajectory.outputs.map(text),
    ...forEachDecoder(searchIterations(decoder, received, trajectory), (word) =>
      word === undefined ? null : text(word),
    ),
  };
}

function withExtraRows(code: SmallCode, extraRows: NetworkOptions['extraRows'] = []): SmallCode {
  const dual = new Set(spanOf(code.rows));
  const added = extraRows.map((row, index) => {
    const word = readWord(row, code.columns, `extraRows.${index}`);
    if (dual.has(word)) return word;
    throw new InputError(
      "it is no sum of the matrix's rows, so it would change the code",
      `extraRows.${index}`,
    );
  });
  return { ...code, rows: [...code.rows, ...added] };
}

export function decodingNetwork(matrix: Code, options: NetworkOptions = {}): DecodingNetwork {
  const { words = [], searchRows, maxListed = 100, maxIterations = 10_000 } = options;
  const code = withExtraRows(smallCode(matrix), options.extraRows);
  const { columns, rows, codewords, leaders } = code;
  const followed = words.map((word, index) => readWord(word, columns, `words.${index}`));
  const decoder = new WordDecoder(rows, columns, options);
  const trajectories = leaders.map((leader) => decoder.trajectory(leader));
  const byPeriod = groupBy(trajectories, ({ period }) => period);
  const aperiodicLength = largest(trajectories.map(({ periodicFrom }) => periodicFrom));
  const period = commonPeriod([...byPeriod.keys()]);
  return {
    columns,
    rows: rows.length,
    codewords: codewords.length,
    words: 1 << columns,
    diameter: largest(trajectories.map(recurrentFrom)),
    aperiodicLength,
    periods: Object.fromEntries([...byPeriod].map(([each, { length }]) => [each, length * codewords.length])),
    longestPeriod: largest(byPeriod.keys()),
    period,
    transitive: isTransitive(decoder, leaders),
    ...fixedIterations(code, decoder, trajectories, Math.min(aperiodicLength + period - 1, maxIterations)),
    decoders: scoreDecoders(code, decoder, trajectories),
    ...inducedSets(code, trajectories, maxListed),
    traces: followed.map((word) => traceOf(decoder, word)),
    redundantRows: searchRows === undefined ? undefined : findRedundantRows(code, options, searchRows),
  };
}

export const networkJob = plainJob(
  'decoding-network',
  ({ code, options }: { code: Code; options: NetworkOptions }) => decodingNetwork(code, options),
  import.meta.url,
);
