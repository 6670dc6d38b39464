/**
 * The threshold of a protograph under a real decoder: quantized min-sum, with its schedule and its iterations.
 *
 * It is found by bisection on Eb/N0, each trial being one run of the density evolution in `min-sum-evolution.ts`.
 * It holds for an infinitely large lift, and so is an estimate for any real code.
 */
import { plainJob } from '../../support/job.js';
import { fromDecibels } from '../../support/numbers.js';
import type { DecoderOptions } from '../decoders/options.js';
import type { Protograph } from '../structure/protograph.js';
import { hasTrueThreshold } from './bounded-columns.js';
import { evolveMinSum } from './min-sum-evolution.js';
import { type EvolutionGraph, evolutionGraph, type MinSumModel, minSumModel } from './min-sum-model.js';
import { erasureThreshold, lastGoodTick } from './threshold.js';
import { errorRateAtSnr, waterfallErrorRate, waterfallIndices } from './waterfall.js';

export const defaultTargetBer = 1e-6;

const TICKS_PER_DB = 1000;
const LOWEST_DB = -2;
/** Once the channel saturates the quantizer, more Eb/N0 need not help, so the search climbs no further than it must. */
const BRACKET_ENDS_DB = [2, 4, 6, 9, 14, 20];
/** An error rate that moves by less than this share in an iteration has come to rest. */
const STALLED = 1e-7;

/** In a run that looks for the floor. A decoder that has passed its waterfall needs far fewer. */
const ITERATIONS_TO_REST = 200;
/** The waterfall ends where the error rate is this many times the floor. */
const ABOVE_FLOOR = 10;

function evolveUntil(graph: EvolutionGraph, model: MinSumModel, ebn0Db: number, targetBer: number): number[] {
  const errorRates: number[] = [];
  for (const errorRate of evolveMinSum(graph, model, ebn0Db)) {
    // Messages can take many iterations to reach the information bits, so one still iteration proves nothing.
    const recent = errorRates.slice(-graph.rows.length);
    const isStalled =
      recent.length === graph.rows.length &&
      recent.every((earlier) => Math.abs(earlier - errorRate) < STALLED * errorRate);
    errorRates.push(errorRate);
    if (errorRate <= targetBer || isStalled) break;
  }
  return errorRates;
}

/** The mean error rate of the information bits after each iteration, until it meets the target or comes to rest. */
export function errorRatesByIteration(
  protograph: Protograph,
  decoder: DecoderOptions,
  ebn0Db: number,
  targetBer: number = 0,
): number[] {
  return evolveUntil(evolutionGraph(protograph), minSumModel(decoder), ebn0Db, targetBer);
}

function reaches(graph: EvolutionGraph, model: MinSumModel, ebn0Db: number, targetBer: number): boolean {
  return evolveUntil(graph, model, ebn0Db, targetBer).some((each) => each <= targetBer);
}

/** To 0.001 dB. Infinite if 20 dB is too little. */
function leastEbn0Db(succeeds: (ebn0Db: number) => boolean): number {
  const converges = (tick: number): boolean => succeeds(tick / TICKS_PER_DB);
  let failing = LOWEST_DB;
  for (const end of BRACKET_ENDS_DB) {
    const tick = lastGoodTick(failing * TICKS_PER_DB, end * TICKS_PER_DB, converges);
    if (tick !== undefined) return tick / TICKS_PER_DB;
    failing = end;
  }
  return Infinity;
}

/** The mean error rate of the information bits that further iterations do not lower. */
export function decoderResidualBer(protograph: Protograph, decoder: DecoderOptions, ebn0Db: number): number {
  const model = minSumModel(decoder);
  const patient = { ...model, iterations: model.iterations + ITERATIONS_TO_REST };
  return Math.min(...evolveUntil(evolutionGraph(protograph), patient, ebn0Db, 0));
}

/**
 * The foot of the waterfall. It must be passed as for an ideal decoder. With few iterations it is not steep, so the
 * information bits must also come near their floor, or reach `targetBer` if that is higher. So a floor far below the
 * target has no bearing on the figure. Infinite if it lies above `ceilingDb`, which mostly costs a single run.
 */
export function decoderWaterfallEbn0Db(
  protograph: Protograph,
  decoder: DecoderOptions,
  targetBer: number = defaultTargetBer,
  ceilingDb: number = Infinity,
): number {
  const graph = evolutionGraph(protograph);
  const model = minSumModel(decoder);
  const wholeGraph = { ...graph, counted: waterfallIndices(protograph) };
  const levelAt = (ebn0Db: number): number =>
    waterfallErrorRate(errorRateAtSnr(((2 * graph.k) / graph.sent) * fromDecibels(ebn0Db)));
  if (ceilingDb < Infinity && !reaches(wholeGraph, model, ceilingDb, levelAt(ceilingDb))) return Infinity;
  // Among many columns, one that is never recovered could hide in the mean.
  if (erasureThreshold(protograph) === 0) return Infinity;
  const passedDb = leastEbn0Db((ebn0Db) => reaches(wholeGraph, model, ebn0Db, levelAt(ebn0Db)));
  if (passedDb === Infinity) return Infinity;
  const footBer = Math.max(targetBer, ABOVE_FLOOR * decoderResidualBer(protograph, decoder, passedDb));
  const footDb = leastEbn0Db((ebn0Db) => ebn0Db >= passedDb && reaches(graph, model, ebn0Db, footBer));
  return footDb <= ceilingDb ? footDb : Infinity;
}

/**
 * The least Eb/N0, to 0.001 dB, at which the information bits reach `targetBer`. Infinite if 20 dB is too little.
 * @param targetBer Default 1e-6; but for a protograph without a true threshold, the foot of its waterfall.
 */
export function decoderThresholdEbn0Db(
  protograph: Protograph,
  decoder: DecoderOptions,
  targetBer?: number,
): number {
  if (targetBer === undefined && !hasTrueThreshold(protograph))
    return decoderWaterfallEbn0Db(protograph, decoder);
  const graph = evolutionGraph(protograph);
  const model = minSumModel(decoder);
  return leastEbn0Db((ebn0Db) => reaches(graph, model, ebn0Db, targetBer ?? defaultTargetBer));
}

export const decoderThresholdJob = plainJob(
  'decoder-threshold',
  ({ member, decoder, targetBer }: { member: Protograph; decoder: DecoderOptions; targetBer: number }) =>
    decoderThresholdEbn0Db(member, decoder, targetBer),
  import.meta.url,
);
