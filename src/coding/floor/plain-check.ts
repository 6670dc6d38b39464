/**
 * Holds a sampled floor against plain simulation. Importance sampling meets only the failures that the listed sets
 * lead to, and nothing in its own frames shows how many others there are. Plain frames are blind to the list.
 *
 * So we simulate ever better channels, as far as a budget of frames still gives errors. The last such point at or
 * below the floor's own is the evidence. Its failures are of three kinds:
 *
 * - reached: the mixture would draw such a frame often enough to count it;
 * - missed: it is caught in a small set with few odd checks, as in a floor, but the mixture would hardly ever draw it;
 * - waterfall: it never comes near such a set.
 *
 * The upper end of the interval then allows for the last two. We assume that the share of the missed does not grow
 * with the SNR, and that the waterfall falls at least as steeply as the curve did last. Neither is a theorem: a set
 * that is unlisted and too rare to show in the simulation can still win at a higher SNR.
 */
import type { Runner } from '../../support/job.js';
import { ascending, range } from '../../support/lists.js';
import { roundTo, significant } from '../../support/numbers.js';
import { capacityPoint } from '../channels/bounds.js';
import { isGaussian } from '../channels/channel.js';
import { confidenceInterval } from '../confidence-interval.js';
import { captureJob, type Replay, replayJob } from '../simulation/failures.js';
import type { CurvePoint, Simulation } from '../simulation/simulate.js';

export interface PlainFailure {
  frame: number;
  /** Of its late iterations, the class with the fewest odd checks: a trapped decoder may oscillate about its set. */
  a: number;
  b: number;
}

export interface PlainCheck {
  /** Where it was simulated: Eb/N0 in dB, or the crossover probability. */
  point: number;
  fer: number;
  /** How many of the failures there were of each kind. */
  reached: number;
  missed: number;
  waterfall: number;
}

interface Simulated {
  point: number;
  measured: CurvePoint;
  failedFrames: number[];
}

export interface Evidence extends Omit<Simulated, 'failedFrames'> {
  failures: PlainFailure[];
  /** Whether the floor's own point was simulated. */
  isDirect: boolean;
  /** The most by which the waterfall is left at the floor's point, as a share of what it is here. */
  waterfallLeft: number;
}

const WANTED_ERRORS = 100;
const FEWEST_ERRORS = 20;
const STEP_DB = 0.25;
const MOST_STEPS = 160;
/** A set of a floor has at most this many bits, and at most this many odd checks more than any listed set. */
const FLOOR_SET = { bits: 30, furtherOddChecks: 2 };
/** A warning is given once it is sure that the listed sets lead to less than this share of the floor's failures. */
const ENOUGH_REACHED = 2 / 3;

function trappingClassOf({ frame, a, b, trajectory }: Replay): PlainFailure {
  const late = trajectory.slice(trajectory.length >> 1).filter(([wrongBits]) => wrongBits > 0);
  const [fewestOdd = [a, b]] = late.sort((left, right) => left[1] - right[1]);
  return { frame, a: fewestOdd[0], b: fewestOdd[1] };
}

export class PlainCurve {
  private constructor(
    private readonly simulation: Simulation,
    private readonly runner: Runner,
    /** From the worst channel to the best. Only the last may have too few errors. */
    private readonly points: Simulated[],
  ) {}

  static async measure(
    simulation: Simulation,
    floorPoints: readonly number[],
    maxFrames: number,
    runner: Runner,
  ): Promise<PlainCurve> {
    const curve = new PlainCurve(simulation, runner, []);
    for (const point of curve.pointsToTry(floorPoints)) {
      runner.progress(`plain simulation at ${significant(point, 5)}`);
      const { point: measured, failedFrames } = await simulation.measure(point, {
        frameErrors: WANTED_ERRORS,
        maxFrames,
      });
      curve.points.push({ point, measured, failedFrames });
      if (measured.frameErrors < FEWEST_ERRORS) break;
    }
    return curve;
  }

  /** Rises as the channel gets better. On the BSC it is -10 log10 p. */
  private decibelsOf(point: number): number {
    return isGaussian(this.simulation.settings.channel) ? point : -10 * Math.log10(point);
  }

  /** Even steps from the capacity limit up to the best of the floor's points, and those points themselves. */
  private pointsToTry(floorPoints: readonly number[]): number[] {
    const { settings, rate } = this.simulation;
    const limit = capacityPoint(settings.channel, rate);
    const even = isGaussian(settings.channel)
      ? range(0, MOST_STEPS).map((step) => (Number.isFinite(limit) ? Math.ceil(limit) : 0) + step * STEP_DB)
      : range(0, MOST_STEPS).map((step) => significant(limit * Math.exp(-step / 5), 3));
    const best = Math.max(...floorPoints.map((point) => this.decibelsOf(point)));
    const useful = even.filter((point) => this.decibelsOf(point) < best);
    return [...new Set([...useful, ...floorPoints])].sort(
      (left, right) => this.decibelsOf(left) - this.decibelsOf(right),
    );
  }

  private pointsUpTo(point: number): Simulated[] {
    return this.points.filter((each) => this.decibelsOf(each.point) <= this.decibelsOf(point));
  }

  /** A better channel does no worse, so the upper end of any interval before the point holds at the point too. */
  ceilingAt(point: number): { ferHigh: number; berHigh: number } {
    return this.pointsUpTo(point).at(-1)?.measured ?? { ferHigh: 1, berHigh: 1 };
  }

  /**
   * The best channel, up to the floor's own, that gave enough errors; its failures are decoded again for their
   * classes.
   */
  async evidenceFor(floorPoint: number): Promise<Evidence | undefined> {
    const counted = this.pointsUpTo(floorPoint).filter(
      ({ measured }) => measured.frameErrors >= FEWEST_ERRORS,
    );
    const last = counted.at(-1);
    if (!last) return undefined;
    const { point, measured, failedFrames } = last;
    const capture = this.runner.open(captureJob, this.simulation.settings);
    const { code, decoder, sets } = this.simulation.settings;
    const replay = this.runner.open(replayJob, { code, decoder, sets });
    const replays = await Promise.all(
      failedFrames.map(async (frame) => replay(await capture({ point, frame }))),
    );
    // The slope is taken over a tenfold fall at least, so that the noise of two points does not decide it.
    const before = counted.findLast((each) => each.measured.fer >= 10 * measured.fer) ?? counted[0];
    const span = this.decibelsOf(point) - this.decibelsOf(before.point);
    const fallPerDecibel = span > 0 ? Math.max(0, Math.log(before.measured.fer / measured.fer) / span) : 0;
    return {
      point,
      measured,
      failures: replays.map(trappingClassOf),
      isDirect: point === floorPoint,
      waterfallLeft: Math.exp(-fallPerDecibel * (this.decibelsOf(floorPoint) - this.decibelsOf(point))),
    };
  }
}

export interface Comparison {
  check: PlainCheck;
  /** How high the FER may be, with what the sampling does not reach. */
  ferHigh: number;
  doubts: string[];
}

/**
 * Where the floor's own point was simulated, the upper end is the higher of the two intervals'. Elsewhere it is
 *
 *     sampled upper end / the least share of the small failures that is reached + 2 x the waterfall's FER,
 *
 * where the share is the lower end of its confidence interval, or 1 if none was missed, and the waterfall's FER is
 * its part of the simulated one, extrapolated to the floor's point.
 *
 * @param isReached For each of the evidence's failures.
 * @param listedOddChecks The largest b in the audit.
 */
export function compareWithPlain(
  estimate: { fer: number; ferHigh: number },
  { point, measured, failures, isDirect, waterfallLeft }: Evidence,
  isReached: boolean[],
  listedOddChecks: number,
): Comparison {
  const others = failures.filter((_, index) => !isReached[index]);
  const mostOddChecks = Math.max(2, listedOddChecks) + FLOOR_SET.furtherOddChecks;
  const missed = others.filter(({ a, b }) => a <= FLOOR_SET.bits && b <= mostOddChecks);
  const check = {
    point: roundTo(point, 12),
    fer: significant(measured.fer),
    reached: failures.length - others.length,
    missed: missed.length,
    waterfall: others.length - missed.length,
  };
  const inFloor = check.reached + check.missed;
  const [reachedLow, reachedHigh] = inFloor > 0 ? confidenceInterval(check.reached, inFloor) : [1, 1];
  const waterfallFer = (measured.fer * waterfallLeft * check.waterfall) / failures.length;
  const withOthers = check.missed > 0 ? estimate.ferHigh / reachedLow : estimate.ferHigh;
  const isConfirmed = isDirect && estimate.fer >= ENOUGH_REACHED * measured.fer;
  const doubts = [
    reachedHigh < ENOUGH_REACHED && missedWarning(missed, inFloor, point),
    waterfallFer > estimate.fer / 2 && 'the waterfall, which sampling leaves out, may still be as high there',
  ];
  return {
    check,
    ferHigh: isDirect ? Math.max(estimate.ferHigh, measured.ferHigh) : withOthers + 2 * waterfallFer,
    doubts: isConfirmed ? [] : doubts.filter((doubt) => doubt !== false),
  };
}

function missedWarning(missed: PlainFailure[], inFloor: number, point: number): string {
  const middle = (values: number[]): number => ascending(values)[values.length >> 1];
  const [a, b] = [middle(missed.map((failure) => failure.a)), middle(missed.map((failure) => failure.b))];
  return (
    `it may be far too low, since the listed sets lead to only ${inFloor - missed.length} of ${inFloor} small failures in a plain simulation at ${significant(point, 5)}; ` +
    `the others are caught in sets of about a = ${a} and b = ${b}, so widen the audit in maxSize and maxUnsatisfied`
  );
}
