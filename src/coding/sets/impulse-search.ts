/**
 * Looks for light codewords where an exhaustive search is out of reach, by error impulses and ordered
 * statistics. An attempt forces one bit to 1, and lets min-sum say which bits would most like to follow. Those
 * become the parity bits of an elimination. Setting one or two of the next likeliest bits then gives codewords
 * that lie mostly among them. What it finds bounds the distance from above, and each count from below.
 *
 * An attempt costs one decoding, one elimination, and up to 528 sums of one or two basis words.
 */
import { type AnyJob, inPlace, type Job, type Runner } from '../../support/job.js';
import { distinctBy, range, sum } from '../../support/lists.js';
import { eliminate, pivotsOf, without } from '../algebra/elimination.js';
import { runProgram } from '../algebra/program.js';
import { sparseProgram } from '../algebra/sparse-encoder.js';
import { createDecoder, type Decoder } from '../decoders/decoder.js';
import { Random } from '../random.js';
import type { Code } from '../structure/code.js';
import { orbitOf } from './orbits.js';
import { auditedGraphJob, type SetGraph, setGraph } from './set-graph.js';
import { setListOf } from './set-list.js';
import type { WeightClass } from './supports.js';
import { countOrbit, factsOf, listOrbit, emptyTally } from './tally.js';
import { type SetCounts, classRows } from './trapping-sets.js';

export interface ImpulseOptions {
  /** Heavier words are not kept. Default: only the lightest few weights are. */
  maxWeight?: number;
  /** Default 2,000. */
  attempts?: number;
  maxListed?: number;
  seed?: number;
}

interface Word {
  weight: number;
  variables: number[];
}

const ITERATIONS = 30;
/** One for each bit of a machine word. */
const FREE_BITS = 32;
const ATTEMPTS_PER_TASK = 10;
const TASKS_PER_BATCH = 32;
/** Without `maxWeight`, words are kept up to this much above the lightest. */
const WEIGHT_MARGIN = 4;
const MOST_WORDS = 10_000;
/** Naming a shape takes time with the square of its size, and so heavy a word causes no floor. */
const LARGEST_LISTED_WORD = 256;

/**
 * The columns, those most likely to share a light codeword with a random one first.
 *
 * The LLRs are those of the all-zero word with some noise, so that attempts differ, and the impulse is one bit that
 * is certainly 1. A column's score is its posterior summed over a random number of iterations, the earlier ones
 * fading: score = 0.8 score + posterior.
 */
function likelyColumns(graph: SetGraph, decoder: Decoder, random: Random): number[] {
  const spread = 4 * random.fraction();
  const llrs = Array.from(graph.copies, (copies) => copies * (1 + spread * (random.fraction() - 0.3)) + 0.01);
  llrs[graph.roots[random.below(graph.roots.length)]] = -1e4;
  const scores = new Float64Array(llrs.length);
  let left = 1 + random.below(ITERATIONS);
  decoder.decode(llrs, (posteriors) => {
    if (left === 0) return;
    left--;
    for (let column = 0; column < posteriors.length; column++)
      scores[column] = 0.8 * scores[column] + posteriors[column];
  });
  return range(0, llrs.length).sort((a, b) => scores[a] - scores[b]);
}

/**
 * Order-2 reprocessing. The first free columns in `order` each give one basis word, in which the other free columns
 * are 0. One run of the encoder makes them all, since bit i of a cell belongs to word i. The words and their sums
 * in pairs are kept if they weigh at most `most`.
 */
function wordsOfTrial(graph: SetGraph, order: number[], most: number): Word[] {
  const elimination = eliminate(graph, order);
  const free = without(graph, order, pivotsOf(elimination)).slice(0, FREE_BITS);
  const program = sparseProgram(graph, elimination);
  const cells = new Int32Array(program.cells);
  for (const [bit, column] of free.entries()) cells[column] = 1 << bit;
  runProgram(program, cells);
  const used = range(0, graph.variables).filter((column) => cells[column] !== 0);
  const words: Word[] = [];
  for (const first of free.keys()) {
    for (const second of range(first, free.length)) {
      const isSet = (column: number): number =>
        ((cells[column] >>> first) ^ (second > first ? cells[column] >>> second : 0)) & 1;
      let weight = 0;
      for (let at = 0; at < used.length && weight <= most; at++)
        weight += isSet(used[at]) * graph.copies[used[at]];
      if (weight <= most) words.push({ weight, variables: used.filter(isSet) });
    }
  }
  return words;
}

function lightest(words: Word[], maxWeight: number | undefined): Word[] {
  const sorted = words.toSorted((left, right) => left.weight - right.weight);
  const limit = maxWeight ?? (sorted[0]?.weight ?? 0) + WEIGHT_MARGIN;
  return sorted.filter(({ weight }) => weight <= limit).slice(0, MOST_WORDS);
}

const impulseJob: Job<
  Code,
  { graph: SetGraph; decoder: Decoder },
  { addresses: number[][]; most: number; maxWeight?: number },
  Word[]
> = {
  name: 'search-by-impulses',
  module: import.meta.url,
  prepare: async (code) => ({
    graph: setGraph(code),
    decoder: await createDecoder(code, {
      rule: 'min-sum',
      schedule: 'flooding',
      iterations: ITERATIONS,
      earlyStop: false,
    }),
  }),
  run({ graph, decoder }, { addresses, most, maxWeight }) {
    const found = addresses.flatMap((address) =>
      wordsOfTrial(graph, likelyColumns(graph, decoder, new Random(...address)), most),
    );
    return lightest(found, maxWeight).map(({ weight, variables }) => ({
      weight,
      variables: orbitOf(variables, graph.circulantSize).variables,
    }));
  },
};

export const impulseJobs: AnyJob[] = [auditedGraphJob, impulseJob];

export async function searchCodewords(
  code: Code,
  options: ImpulseOptions = {},
  runner: Runner = inPlace,
): Promise<SetCounts<WeightClass>> {
  const { maxWeight, attempts = 2000, maxListed = MOST_WORDS, seed = 1 } = options;
  const audited = await runner.open(auditedGraphJob, null)(code);
  const search = runner.open(impulseJob, audited.code);
  const graph = setGraph(audited.code);
  let words: Word[] = [];
  let first = 0;
  while (first < attempts) {
    // The first batch is small: it has no word yet by which to limit the weight.
    const tasks = first === 0 ? 2 : TASKS_PER_BATCH;
    runner.progress(
      `attempt ${first + 1} of ${attempts}${words.length > 0 ? `, lightest word ${words[0].weight}` : ''}`,
    );
    const most = maxWeight ?? (words[0]?.weight ?? sum(graph.copies)) + WEIGHT_MARGIN;
    const batch = range(0, tasks).map((task) => {
      const start = first + task * ATTEMPTS_PER_TASK;
      const own = range(start, Math.min(attempts, start + ATTEMPTS_PER_TASK));
      return search({ addresses: own.map((attempt) => [seed, attempt]), most, maxWeight });
    });
    const found = await Promise.all(batch);
    const distinct = distinctBy([words, ...found].flat(), ({ variables }) => variables.join());
    words = lightest(distinct, maxWeight);
    first += tasks * ATTEMPTS_PER_TASK;
  }
  const tally = emptyTally();
  for (const [index, { weight, variables }] of words.entries()) {
    const orbit = orbitOf(variables, graph.circulantSize);
    countOrbit(tally, String(weight), orbit, [true]);
    if (index < maxListed && variables.length <= LARGEST_LISTED_WORD)
      listOrbit(tally, orbit, factsOf(graph, variables));
  }
  return {
    classes: classRows(tally).map(([weight, count]) => ({ weight, count })),
    complete: false,
    sets: setListOf(audited, tally),
  };
}
