/**
 * Looks for light codewords where an exhaustive search is out of reach, by error impulses and ordered
 * statistics. An attempt forces one bit to 1, and lets min-sum say which bits would most like to follow. Those
 * become the parity bits of an elimination. Setting one or two of the next likeliest bits then gives codewords
 * that lie mostly among them. What it finds bounds the distance from above, and each count from below.
 */
import { type AnyJob, inPlace, type Job, type Runner } from '../../support/job.js';
import { distinctBy, range, sum } from '../../support/lists.js';
import { eliminate, pivotsOf, without } from '../algebra/elimination.js';
import { runProgram } from '../algebra/program.js';
import { sparseProgram } from '../algebra/sparse-encoder.js';
import { createDecoder, type Decoder } from '../decoders/decoder.js';
import { Random } from '../random.js';
import type { Code } from '../structure/code.js';
import { countOrbit, factsOf, listOrbit, noFindings } from './findings.js';
import { orbitOf } from './orbits.js';
import { auditedGraphJob, type SetGraph, setGraph } from './set-graph.js';
import { setListOf } from './set-list.js';
import type { WeightClass } from './supports.js';
import { type Census, classRows } from './trapping-sets.js';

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
const TASKS_PER_WAVE = 32;
/** Without `maxWeight`, words are kept up to this much above the lightest. */
const WEIGHT_MARGIN = 4;
const MOST_WORDS = 10_000;
/** Naming a shape takes time with the square of its size, and so heavy a word causes no floor. */
const LARGEST_LISTED_WORD = 256;

/** The columns, those most likely to share a light codeword with a random one first. */
function likelyColumns(graph: SetGraph, decoder: Decoder, random: Random): number[] {
  const spread = 4 * random.fraction();
  const llrs = Array.from(graph.copies, (copies) => copies * (1 + spread * (random.fraction() - 0.3)) + 0.01);
  llrs[graph.roots[random.below(graph.roots.length)]] = -1e4;
  const scores = new Float64Array(llrs.length);
  let left = 1 + random.below(ITERATIONS);
  decoder.decode(llrs, (posteriors) => {
    if (left-- > 0)
      posteriors.forEach((posterior, column) => (scores[column] = 0.8 * scores[column] + posterior));
  });
  return range(0, llrs.length).sort((a, b) => scores[a] - scores[b]);
}

function wordsOfTrial(graph: SetGraph, order: number[], most: number): Word[] {
  const elimination = eliminate(graph, order);
  const free = without(graph, order, pivotsOf(elimination)).slice(0, FREE_BITS);
  const program = sparseProgram(graph, elimination);
  const cells = new Int32Array(program.cells);
  free.forEach((column, bit) => (cells[column] = 1 << bit));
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
  return sorted
    .filter(({ weight }) => weight <= (maxWeight ?? sorted[0].weight + WEIGHT_MARGIN))
    .slice(0, MOST_WORDS);
}

const impulseJob: Job<
  Code,
  { graph: SetGraph; decoder: Decoder },
  { addresses: number[][]; most: number; maxWeight?: number },
  Word[]
> = {
  name: 'search-by-impulses',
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
): Promise<Census<WeightClass>> {
  const { maxWeight, attempts = 2000, maxListed = MOST_WORDS, seed = 1 } = options;
  const audited = await runner.open(auditedGraphJob, null)(code);
  const search = runner.open(impulseJob, audited.code);
  const graph = setGraph(audited.code);
  let words: Word[] = [];
  for (
    let first = 0, tasks = 2;
    first < attempts;
    first += tasks * ATTEMPTS_PER_TASK, tasks = TASKS_PER_WAVE
  ) {
    runner.progress(
      `attempt ${first + 1} of ${attempts}${words.length > 0 ? `, lightest word ${words[0].weight}` : ''}`,
    );
    const most = maxWeight ?? (words[0]?.weight ?? sum(graph.copies)) + WEIGHT_MARGIN;
    const wave = range(0, tasks).map((task) => {
      const start = first + task * ATTEMPTS_PER_TASK;
      return search({
        addresses: range(start, Math.min(attempts, start + ATTEMPTS_PER_TASK)).map((attempt) => [
          seed,
          attempt,
        ]),
        most,
        maxWeight,
      });
    });
    words = lightest(
      distinctBy([words, ...(await Promise.all(wave))].flat(), ({ variables }) => variables.join()),
      maxWeight,
    );
  }
  const findings = noFindings();
  for (const [index, { weight, variables }] of words.entries()) {
    const orbit = orbitOf(variables, graph.circulantSize);
    countOrbit(findings, String(weight), orbit, [true]);
    if (index < maxListed && variables.length <= LARGEST_LISTED_WORD)
      listOrbit(findings, orbit, factsOf(graph, variables));
  }
  return {
    classes: classRows(findings).map(([weight, count]) => ({ weight, count })),
    complete: false,
    sets: setListOf(audited, findings),
  };
}
