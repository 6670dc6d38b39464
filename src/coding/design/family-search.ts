/**
 * Searches the core and the extension rows of a family together, for the lowest mean threshold of a given
 * quantized min-sum decoder at a few rates, each with its own allowance of edges. It is simulated annealing from
 * several random starts, and so a heuristic.
 *
 * Thresholds come from `min-sum-moments.ts`. Near one, ln(-ln BER) is almost a straight line in Eb/N0. So a single
 * run at the present threshold predicts the new one, and only a move that passes on that is solved in full.
 */
import { TargetError } from '../../support/errors.js';
import { type AnyJob, inPlace, plainJob, type Runner } from '../../support/job.js';
import { sum } from '../../support/lists.js';
import { clamp, roundTo } from '../../support/numbers.js';
import type { DecoderOptions } from '../decoders/options.js';
import { Random } from '../random.js';
import { createProtograph, designRate, type Protograph, rateLabel } from '../structure/protograph.js';
import { decoderThresholdJob, defaultTargetBer } from '../threshold/decoder-threshold.js';
import { evolutionGraph, type MinSumModel, minSumModel } from '../threshold/min-sum-model.js';
import { MomentEvolution } from '../threshold/min-sum-moments.js';
import { annealFromStarts, type Annealing, annealSlice } from './annealing.js';
import {
  edgesOf,
  type FamilyRules,
  familyRules,
  type FamilyShape,
  isAdmissible,
  memberAt,
  movedFamily,
  sparseStart,
  withOwnColumns,
} from './family-rules.js';

export interface FamilySearchOptions extends FamilyShape {
  decoder: DecoderOptions;
  /** Default 1e-6. */
  targetBer?: number;
  /** Defaults 2 and 20,000. */
  attempts?: number;
  moves?: number;
  seed?: number;
}

export interface FoundFamily {
  protograph: Protograph;
  /** Highest rate first, with thresholds by density evolution. */
  rates: { rate: string; edges: number; ebn0Db: number }[];
  /** The weighted mean threshold that each attempt reached, by the search's own estimate, best first. */
  attempts: number[];
}

interface Setup {
  rules: FamilyRules;
  model: MinSumModel;
  targetBer: number;
  moves: number;
}

/** A threshold, and how fast the surplus rises there for each dB. */
interface Solution {
  ebn0Db: number;
  slope: number;
}

interface Scored {
  matrix: number[][];
  solutions: Solution[];
  cost: number;
}

/** In dB, at the start and at the end. */
const TEMPERATURES = { hot: 0.003, cold: 0.0001 };
/** Stands for the threshold of a matrix that has none. */
const NO_THRESHOLD_DB = 12;
const TOLERANCE_DB = 1e-4;

/** How far the error rate at an Eb/N0 is better than the target: ln(ln BER / ln targetBer), 0 at the threshold. */
type Surplus = (ebn0Db: number) => number;

function surplusOf(matrix: number[][], { rules, model, targetBer }: Setup, rate: number): Surplus {
  const evolution = new MomentEvolution(evolutionGraph(memberAt(matrix, rules, rules.rates[rate])), model);
  return (ebn0Db) =>
    Math.log(Math.log(clamp(evolution.bitErrorRate(ebn0Db), Number.MIN_VALUE, 0.5)) / Math.log(targetBer));
}

/** The secant method, which falls back on halving where it would leave what is known to hold the threshold. */
function solve(surplus: Surplus, { ebn0Db, slope }: Solution, value: number = surplus(ebn0Db)): Solution {
  let [low, high] = [-2, NO_THRESHOLD_DB];
  for (let round = 0; round < 30; round++) {
    if (value < 0) low = ebn0Db;
    else high = ebn0Db;
    const aim = ebn0Db - value / slope;
    if (Math.abs(aim - ebn0Db) < 10 * TOLERANCE_DB) return { ebn0Db: aim, slope };
    if (high - low < TOLERANCE_DB) break;
    const next = aim > low && aim < high ? aim : (low + high) / 2;
    const nextValue = surplus(next);
    slope = clamp((nextValue - value) / (next - ebn0Db), 0.1, 1000);
    [ebn0Db, value] = [next, nextValue];
  }
  return { ebn0Db: high, slope };
}

function meanThreshold({ rates }: FamilyRules, thresholds: { ebn0Db: number }[]): number {
  return (
    sum(rates.map(({ weight }, rate) => weight * thresholds[rate].ebn0Db)) /
    sum(rates.map(({ weight }) => weight))
  );
}

/** Undefined if its cost is predicted or found to be above the ceiling. */
function scoreBelow(matrix: number[][], current: Scored, setup: Setup, ceiling: number): Scored | undefined {
  const { rules } = setup;
  // A move shares the rows that it leaves alone. Rates that end before the first changed row keep their thresholds.
  const firstChange = matrix.findIndex((row, index) => row !== current.matrix[index]);
  const trials = current.solutions.map((solution, rate) => {
    const surplus = firstChange < rules.rates[rate].rows ? surplusOf(matrix, setup, rate) : undefined;
    // One Newton step from the present threshold, with the slope that was found there, predicts the new one.
    const value = surplus?.(solution.ebn0Db) ?? 0;
    return {
      solution,
      surplus,
      value,
      ebn0Db: Math.min(NO_THRESHOLD_DB, solution.ebn0Db - value / solution.slope),
    };
  });
  if (meanThreshold(rules, trials) > ceiling) return undefined;
  const solutions = trials.map(({ solution, surplus, value }) =>
    surplus ? solve(surplus, solution, value) : solution,
  );
  const cost = meanThreshold(rules, solutions);
  return cost <= ceiling ? { matrix, solutions, cost } : undefined;
}

function begin(setup: Setup, address: number[]): Annealing<Scored> {
  const { rules } = setup;
  const matrix = sparseStart(rules, new Random(...address));
  const solutions = rules.rates.map((_, rate) =>
    solve(surplusOf(matrix, setup, rate), { ebn0Db: 3, slope: 5 }),
  );
  const start = { matrix, solutions, cost: meanThreshold(rules, solutions) };
  return { address, done: 0, current: start, best: start };
}

function admissibleMove(matrix: number[][], rules: FamilyRules, random: Random): number[][] | undefined {
  for (let tries = 0; tries < 50; tries++) {
    const next = movedFamily(matrix, rules, random);
    if (next && isAdmissible(next, rules)) return next;
  }
  return undefined;
}

function anneal({ setup, run }: { setup: Setup; run: Annealing<Scored> | number[] }): Annealing<Scored> {
  const { rules, model, moves } = setup;
  const state = Array.isArray(run) ? begin(setup, run) : run;
  const edges = sum(rules.rates.map((rate) => edgesOf(state.current.matrix, rules, rate)));
  const workPerMove = edges * model.iterations * model.outputs.length;
  return annealSlice(state, { ...TEMPERATURES, moves }, workPerMove, (current, ceiling, random) => {
    const matrix = admissibleMove(current.matrix, rules, random);
    return (matrix && scoreBelow(matrix, current, setup, ceiling)) ?? current;
  });
}

const annealingJob = plainJob('anneal-family', anneal, import.meta.url);

export const familySearchJobs: AnyJob[] = [annealingJob, decoderThresholdJob];

export async function searchFamily(
  options: FamilySearchOptions,
  runner: Runner = inPlace,
): Promise<FoundFamily> {
  const { decoder, targetBer = defaultTargetBer, attempts = 2, moves = 20_000, seed = 1 } = options;
  const setup = { rules: familyRules(options), model: minSumModel(decoder), targetBer, moves };
  const { rules } = setup;
  const advance = runner.open(annealingJob, null);
  const ranked = await annealFromStarts<Scored>(
    { attempts, moves, seed },
    (run) => advance({ setup, run }),
    runner,
  );
  const { matrix } = ranked[0];
  const rates = await Promise.all(
    rules.rates.map(async (rate) => {
      const member = memberAt(matrix, rules, rate);
      const ebn0Db = await runner.open(decoderThresholdJob, null)({ member, decoder, targetBer });
      return { rate: rateLabel(designRate(member)), edges: edgesOf(matrix, rules, rate), ebn0Db };
    }),
  );
  const lost = rates.find(({ ebn0Db }) => ebn0Db === Infinity);
  if (lost || !isAdmissible(matrix, rules))
    throw new TargetError(
      `found no admissible family that reaches the targetBer at ${lost ? `rate ${lost.rate}` : 'all rates'}; allow more moves, iterations or edges, or puncture less`,
    );
  return {
    protograph: createProtograph(withOwnColumns(matrix, rules, matrix.length), {
      punctured: rules.punctured,
      extensionRows: matrix.length - rules.coreRows,
    }),
    rates,
    attempts: ranked.map(({ cost }) => roundTo(cost, 3)),
  };
}
