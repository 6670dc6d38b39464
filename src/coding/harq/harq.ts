/**
 * Hybrid ARQ by Monte Carlo simulation. A frame is sent in rounds. The receiver adds the LLRs of all that has come, and
 * decodes afresh; the frame stops with the first round that gets every information bit right. Feedback is perfect.
 *
 * `schedule.ts` chooses the bits, `round.ts` makes a link of each round, and the points run as those of a simulation do.
 */
import { InputError } from '../../support/errors.js';
import { type AnyJob, inPlace, type Runner } from '../../support/job.js';
import { largest, sum } from '../../support/lists.js';
import { plural, significant } from '../../support/numbers.js';
import { type Channel, isGaussian, kindOf, type Place, placeOf } from '../channels/channel.js';
import { saturationWarnings } from '../channels/saturation.js';
import type { AnyCode } from '../codes/kinds.js';
import { confidenceInterval } from '../confidence-interval.js';
import type { BlockRequest } from '../simulation/block.js';
import { type BlockTallies, pointCheckpoint, runPointOf, type StopRule } from '../simulation/point.js';
import {
  blockFrames,
  defaultStop,
  type SimulationHooks,
  type SweepStop,
  worstFirst,
} from '../simulation/simulate.js';
import { harqBlockJob, type HarqTally, harqTallying } from './block.js';
import { type HarqOptions, type HarqPlan, harqPlanJob } from './plan.js';
import { rateOfPoints } from './round.js';
import { type ResidualFer, type Throughput, throughputOf } from './throughput.js';

/** `fer` is the residual FER: the share of all frames that neither this round nor an earlier one delivered. */
export interface HarqRound extends ResidualFer {
  /** The bits of this round and all before it. */
  sent: number;
  frameErrors: number;
  /** Of those, the frames in which every check held. Only a CRC would have them sent again. */
  undetectedErrors: number;
  /** Over the frames that the round decoded, and 0 if there were none. */
  meanIterations: number;
  saturatedShare: number;
}

/** Monte Carlo estimates, with 95% intervals. */
export interface HarqPoint extends Omit<Place, 'ebn0Db'>, Throughput {
  frames: number;
  rounds: HarqRound[];
}

export const harqJobs: AnyJob[] = [harqPlanJob, harqBlockJob];

/** Eb/N0 is left out, since the rate differs from frame to frame. */
function placeOfPoint(channel: Channel, point: number): Omit<Place, 'ebn0Db'> {
  const place = placeOf(channel, point, rateOfPoints(channel));
  delete place.ebn0Db;
  return isGaussian(channel) ? { ...place, esn0Db: point } : place;
}

function checkPoints(channel: Channel, points: readonly number[]): void {
  const [lowest, highest] = kindOf(channel).axis.range;
  const outside = points.find((point) => !(point >= lowest && point <= highest));
  if (outside !== undefined)
    throw new InputError(`found ${outside}; points lie from ${lowest} to ${highest}`, 'points');
}

/** A code with a scheme, a channel and a decoder, ready to be measured at any point. */
export class HarqSimulation {
  private readonly runBlock: (request: BlockRequest) => Promise<BlockTallies<HarqTally>>;

  private constructor(
    readonly plan: HarqPlan,
    private readonly runner: Runner,
    private readonly hooks: SimulationHooks<HarqTally>,
  ) {
    this.runBlock = runner.open(harqBlockJob, plan.settings);
  }

  static async of(
    code: AnyCode,
    options: HarqOptions,
    runner: Runner = inPlace,
    hooks: SimulationHooks<HarqTally> = {},
  ): Promise<HarqSimulation> {
    const plan = await runner.open(harqPlanJob, null)({ code, options });
    return new HarqSimulation(plan, runner, hooks);
  }

  /** @param stop Counts the frames that are still wrong after the last round. */
  async measure(point: number, stop: StopRule): Promise<HarqPoint> {
    const { plan, runner, hooks } = this;
    const checkpoint = pointCheckpoint(runner, harqBlockJob, plan.settings, point);
    hooks.onPointStart?.();
    const { tally } = await runPointOf(harqTallying(plan.rounds.length), {
      point,
      stop,
      width: () => runner.width,
      runBlock: checkpoint?.run ?? this.runBlock,
      blockFrames: (meanIterations = plan.cost.mostIterations * plan.rounds.length) =>
        blockFrames(plan.cost, runner, meanIterations),
      store: checkpoint,
      onProgress: (sofar, resumed) => hooks.onProgress?.({ point, tally: sofar, resumed, stop }),
    });
    return this.describe(point, tally);
  }

  async *sweep(points: readonly number[], stop: SweepStop = {}): AsyncGenerator<HarqPoint> {
    const { targetFer, frameErrors = defaultStop.frameErrors, maxFrames = defaultStop.maxFrames } = stop;
    const { channel } = this.plan.settings;
    checkPoints(channel, points);
    for (const value of targetFer === undefined ? points : worstFirst(channel, points)) {
      const point = await this.measure(value, { frameErrors, maxFrames });
      yield point;
      if (targetFer !== undefined && point.rounds[point.rounds.length - 1].fer <= targetFer) return;
    }
  }

  describe(point: number, tally: HarqTally): HarqPoint {
    const { settings, k } = this.plan;
    const rounds = tally.rounds.map((_, round) => this.describeRound(tally, round));
    return {
      ...placeOfPoint(settings.channel, point),
      frames: tally.frames,
      ...throughputOf(k, rounds),
      rounds,
    };
  }

  private describeRound({ frames, rounds }: HarqTally, round: number): HarqRound {
    const { sent, distinctBits } = this.plan.rounds[round];
    const { frameErrors, undetectedErrors, iterations, saturatedLlrs } = rounds[round];
    const decoded = Math.max(1, rounds[round].frames);
    const [ferLow, ferHigh] = confidenceInterval(frameErrors, frames);
    return {
      n: sent - (this.plan.rounds[round - 1]?.sent ?? 0),
      sent,
      frameErrors,
      fer: frameErrors / frames,
      ferLow: significant(ferLow),
      ferHigh: significant(ferHigh),
      undetectedErrors,
      meanIterations: significant(iterations / decoded),
      saturatedShare: significant(saturatedLlrs / (decoded * distinctBits)),
    };
  }

  /** What may mislead about these points. */
  warningsFor(points: readonly HarqPoint[]): string[] {
    const saturation = points.map(({ esn0Db, probability, rounds }) => ({
      // The warning only names the point, in dB.
      ebn0Db: esn0Db,
      probability,
      saturatedShare: largest(rounds.map(({ saturatedShare }) => saturatedShare)),
    }));
    return [
      ...this.plan.warnings,
      ...saturationWarnings(this.plan.settings.channel, saturation),
      ...undetectedWarnings(points),
    ];
  }
}

/** A receiver that trusts the parity checks would deliver such frames wrong, and so lose more than the residual FER says. */
function undetectedWarnings(points: readonly HarqPoint[]): string[] {
  const resent = ({ rounds }: HarqPoint): number =>
    sum(rounds.slice(0, -1).map(({ undetectedErrors }) => undetectedErrors));
  const misleading = points.filter(
    (point) => resent(point) > point.rounds[point.rounds.length - 1].frameErrors,
  );
  if (misleading.length === 0) return [];
  return [
    `at ${plural(misleading.length, 'point')} more frames were sent again after a wrong codeword than were lost in the end; ` +
      'without a CRC to detect those, the residual FER would be higher',
  ];
}

/** @param options `points` are values of Es/N0 in dB, or probabilities on the BSC and BEC. */
export async function simulateHarq(
  code: AnyCode,
  options: HarqOptions & { points: readonly number[]; stop?: SweepStop },
  runner: Runner = inPlace,
): Promise<HarqPoint[]> {
  const { points, stop, ...link } = options;
  const simulation = await HarqSimulation.of(code, link, runner);
  const curve: HarqPoint[] = [];
  for await (const point of simulation.sweep(points, stop)) curve.push(point);
  return curve;
}
