/**
 * Chooses FAIDs that together correct the error patterns inside a code's listed sets: Algorithm 1 of Declercq
 * et al. For each weight in turn, the candidate that corrects most of what is left is added, until nothing is
 * left or no candidate helps. A tie goes to the earlier one. A candidate that takes one of those patterns to a
 * wrong codeword is passed over, since it would end the chain. The paper's candidates are not published, so
 * ours are its tables and random monotone changes of them.
 *
 * The choice is greedy. The failures are exact for the patterns inside the listed sets, and say nothing of the
 * others; `guarantee.ts` tries them all. Adding a table decodes every orbit that is left with every candidate, at most.
 */
import { InputError } from '../../support/errors.js';
import { type AnyJob, inPlace, type Job, type Runner } from '../../support/job.js';
import { chunks, distinctBy, range, sum } from '../../support/lists.js';
import { grouped } from '../../support/numbers.js';
import { binomial, subsets } from '../../support/subsets.js';
import {
  faidEntries,
  faidLookup,
  faidNames,
  type FaidTable,
  randomFaidTable,
} from '../decoders/rules/faid-tables.js';
import { Random } from '../random.js';
import { orbitOf } from '../sets/orbits.js';
import type { SetList } from '../sets/set-list.js';
import {
  type Decode,
  designPatternDecoder,
  type PatternDecoder,
  type PatternDecoders,
  patternDecoders,
  type PatternSetup,
  type WrongPattern,
} from './pattern-decoder.js';

export interface DiversityOptions {
  /** The heaviest patterns to correct. */
  weight: number;
  /** For each table. Default 50. */
  iterations?: number;
  /** The tables to begin with. Default D0. */
  start?: readonly FaidTable[];
  /** How many tables to generate. Default 200. */
  candidates?: number;
  /** Whether the paper's tables are candidates too. Default true. */
  published?: boolean;
  /** Default 64. */
  maxTables?: number;
  seed?: number;
}

export interface Diversity {
  tables: FaidTable[];
  /** For each table that was added: the weight that it was chosen for, and the patterns of it that were left after it. */
  additions: { table: number; weight: number; failures: number }[];
  /** The patterns in the sets, of any weight, that the tables do not correct. */
  failures: number;
}

const PATTERNS_PER_TASK = 100_000;
/** Candidates share a task, since its patterns take about as long to send as to decode. */
const TABLES_PER_TASK = 16;
const MOST_FAILING_ORBITS = 200_000;

/** Sets of one size share the places of their subsets. */
function decodeSubsets(sets: number[][], weight: number, decode: Decode): void {
  const placesBySize: number[][][] = [];
  const pattern = range(0, weight);
  for (const set of sets) {
    placesBySize[set.length] ??= subsets(range(0, set.length), weight);
    for (const places of placesBySize[set.length]) {
      for (let bit = 0; bit < weight; bit++) pattern[bit] = set[places[bit]];
      decode(pattern);
    }
  }
}

const patternJob: Job<
  PatternSetup,
  PatternDecoders,
  { tables: FaidTable[]; sets: number[][]; weight: number },
  WrongPattern[]
> = {
  name: 'try-patterns-in-sets',
  module: import.meta.url,
  prepare: patternDecoders,
  async run(decoders, { tables, sets, weight }) {
    const wrongAfterEach = await decoders.run((decoder) =>
      decoder.decodeInTurn(tables.map(faidLookup), (decode) => decodeSubsets(sets, weight, decode)),
    );
    return wrongAfterEach.at(-1) ?? [];
  },
};

interface Choice {
  table: FaidTable;
  /** How many of the patterns it leaves. */
  failures: number;
}

/** A candidate is given up as soon as it cannot beat the best before it. */
function bestTable(decoder: PatternDecoder, tables: FaidTable[], patterns: number[][]): Choice | null {
  let best: Choice | null = null;
  for (const table of tables) {
    const failures = decoder.countFailures(faidLookup(table), patterns, best?.failures ?? patterns.length);
    if (failures !== undefined) best = { table, failures };
    if (failures === 0) break;
  }
  return best;
}

/** Gives null if none of the tables helps. */
const choiceJob: Job<
  PatternSetup,
  PatternDecoders,
  { tables: FaidTable[]; patterns: number[][] },
  Choice | null
> = {
  name: 'choose-faid-table',
  module: import.meta.url,
  prepare: patternJob.prepare,
  run: (decoders, { tables, patterns }) => decoders.run((decoder) => bestTable(decoder, tables, patterns)),
};

export const diversityJobs: AnyJob[] = [patternJob, choiceJob];

export async function chooseFaids(
  sets: SetList,
  options: DiversityOptions,
  runner: Runner = inPlace,
): Promise<Diversity> {
  const {
    iterations = 50,
    start = ['D0'],
    candidates = 200,
    published = true,
    maxTables = 64,
    seed = 1,
  } = options;
  const { code } = sets.graph;
  const setup: PatternSetup = {
    code,
    decoder: { rule: 'faid', tables: start, iterations },
    probability: 0.01,
  };
  designPatternDecoder(setup);
  const run = runner.open(patternJob, setup);
  const choose = runner.open(choiceJob, setup);
  const generated = range(0, candidates).map((candidate) => randomFaidTable(new Random(seed, candidate)));
  const pool = distinctBy<FaidTable>([...(published ? faidNames : []), ...generated], (table) =>
    faidEntries(table).join(),
  );
  const patternCount = (patterns: number[][]): number =>
    sum(patterns.map((pattern) => orbitOf(pattern, code.circulantSize).size));
  const diversity: Diversity = { tables: [...start], additions: [], failures: 0 };

  // One pattern of each orbit that the tables so far fail on. Sets overlap, so a pattern may be met in several.
  const wrongInSets = async (weight: number): Promise<WrongPattern[]> => {
    const large = sets.orbits.map(({ variables }) => variables).filter(({ length }) => length >= weight);
    const perTask = Math.ceil(PATTERNS_PER_TASK / binomial(large.at(-1)?.length ?? weight, weight));
    const wrong = await Promise.all(
      chunks(large, perTask).map((part) => run({ tables: [...diversity.tables], sets: part, weight })),
    );
    const named = wrong
      .flat()
      .map((each) => ({ ...each, pattern: orbitOf(each.pattern, code.circulantSize).variables }));
    return distinctBy(named, ({ pattern }) => pattern.join());
  };

  for (const weight of range(1, options.weight + 1)) {
    const wrong = await wrongInSets(weight);
    if (wrong.length > MOST_FAILING_ORBITS)
      throw new InputError(
        `${grouped(wrong.length)} orbits of weight ${weight} fail, too many to choose by`,
        'weight',
      );
    // A wrong codeword ends the chain of decoders, so no later table can help these.
    const lost = patternCount(wrong.filter(({ isUndetected }) => isUndetected).map(({ pattern }) => pattern));
    let left = wrong.filter(({ isUndetected }) => !isUndetected).map(({ pattern }) => pattern);
    while (left.length > 0 && diversity.tables.length < maxTables) {
      runner.progress(
        `weight ${weight}: ${grouped(left.length)} orbits are left after ${diversity.tables.length} tables`,
      );
      const choices = await Promise.all(
        chunks(pool, TABLES_PER_TASK).map((tables) => choose({ tables, patterns: left })),
      );
      // The sort is stable, so a tie goes to the earlier candidate.
      const [best] = choices
        .filter((choice) => choice !== null)
        .sort((one, other) => one.failures - other.failures);
      if (!best) break;
      const stillWrong = await run({ tables: [best.table], sets: left, weight });
      left = stillWrong.map(({ pattern }) => pattern);
      const table = diversity.tables.length;
      diversity.tables.push(best.table);
      diversity.additions.push({ table, weight, failures: lost + patternCount(left) });
    }
    diversity.failures += lost + patternCount(left);
  }
  return diversity;
}
