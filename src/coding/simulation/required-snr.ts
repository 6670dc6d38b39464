/**
 * The Eb/N0 at which a simulation meets a FER. The search walks up from the capacity limit, halves the step that
 * crosses the target, and interpolates ln FER between the last two points. Their own noise chose those two, and they
 * are too close to show the slope. So the interval comes from all points (`crossing.ts`), and further ones are
 * simulated until the outermost on either side is clear of the target. On a steep curve that seldom takes any.
 * A point near the target takes about `frameErrors` / `targetFer` frames, and those points are most of the cost.
 */
import { InputError, TargetError } from '../../support/errors.js';
import { clamp, roundTo } from '../../support/numbers.js';
import { capacityPoint } from '../channels/bounds.js';
import { type Channel, isGaussian, kindOf } from '../channels/channel.js';
import { crossingBetween, crossingInterval, type RatedPoint } from './crossing.js';
import type { CurvePoint, Simulation } from './simulate.js';

export interface SnrSearch {
  targetFer: number;
  /** For each point. Default 100. */
  frameErrors?: number;
  /** The widest gap between the two points around the target. Default 0.125. */
  resolutionDb?: number;
  /** Default: 10 dB above the capacity limit. */
  maxEbn0Db?: number;
}

/** An estimate, with a 95% interval that allows for the points' noise and for the curve's bend between them. */
export interface RequiredSnr {
  ebn0Db: number;
  /** Infinite where the curve is too flat for these error counts to give a bound. */
  ebn0DbLow: number;
  ebn0DbHigh: number;
  /** Everything that was simulated, by rising Eb/N0. */
  points: CurvePoint[];
}

/** The FER is at the target or above at `low`, and below it at `high`. */
interface Bracket {
  low: number;
  high: number;
}

const COARSE_STEP_DB = 0.5;
/** How far the search goes below the capacity limit, and by default above it. */
const REACH_DB = { below: 20, above: 10 };
const MOST_HALVINGS = 12;
/** A point this far below the target is cut short: it only has to show which side it is on. */
const DEPTH = 4;
/** More than the 1.96 of an interval, because on a flat curve several points each have their chance to seem clear. */
const CLEAR_DEVIATIONS = 2.5;

/** @param side 1 for a FER below the target, which lies at a higher Eb/N0, and -1 for one above it. */
function isClear(point: CurvePoint, targetFer: number, side: number): boolean {
  const excludesTarget = side > 0 ? point.ferHigh < targetFer : point.ferLow > targetFer;
  const expected = point.frames * targetFer;
  const deviations = (side * (expected - point.frameErrors)) / Math.sqrt(expected * (1 - targetFer));
  return excludesTarget && (deviations >= CLEAR_DEVIATIONS || point.frameErrors === 0);
}

class CrossingSearch {
  private readonly points = new Map<number, CurvePoint>();
  private readonly startDb: number;
  private readonly lowestDb: number;
  private readonly options: Required<SnrSearch>;

  constructor(
    private readonly simulation: Simulation,
    search: SnrSearch,
  ) {
    const limit = capacityPoint(simulation.settings.channel, simulation.rate);
    this.startDb = Number.isFinite(limit) ? Math.floor(limit / COARSE_STEP_DB) * COARSE_STEP_DB : 0;
    this.lowestDb = this.startDb - REACH_DB.below;
    const { targetFer, frameErrors = 100, resolutionDb = 0.125 } = search;
    const { maxEbn0Db = this.startDb + REACH_DB.above } = search;
    this.options = { targetFer, frameErrors, resolutionDb, maxEbn0Db };
  }

  async run(): Promise<RequiredSnr> {
    const { targetFer } = this.options;
    const { low, high } = await this.narrow(await this.walk());
    const above = (await this.measure(low)) as RatedPoint;
    const below = (await this.measure(high, DEPTH)) as RatedPoint;
    await this.reachClearPoint(high, -1);
    await this.reachClearPoint(low, 1);
    const points = [...this.points].sort(([left], [right]) => left - right).map(([, point]) => point);
    const [ebn0DbLow, ebn0DbHigh] = crossingInterval(points as RatedPoint[], targetFer);
    return {
      ebn0Db: roundTo(crossingBetween(above, below, targetFer), 4),
      ebn0DbLow: roundTo(ebn0DbLow, 4),
      ebn0DbHigh: roundTo(ebn0DbHigh, 4),
      points,
    };
  }

  private async measure(ebn0Db: number, depth: number = 1): Promise<CurvePoint> {
    const { frameErrors, targetFer } = this.options;
    const maxFrames = Math.ceil((depth * frameErrors) / targetFer);
    const { point } = await this.simulation.measure(ebn0Db, { frameErrors, maxFrames });
    this.points.set(ebn0Db, point);
    return point;
  }

  private async meetsTarget(ebn0Db: number): Promise<boolean> {
    const { fer } = await this.measure(ebn0Db);
    return fer < this.options.targetFer;
  }

  private async walk(): Promise<Bracket> {
    const { maxEbn0Db, targetFer } = this.options;
    let low = this.startDb;
    // A short code can meet a mild target below the capacity limit.
    while (await this.meetsTarget(low)) {
      if (low <= this.lowestDb)
        throw new TargetError(`the FER is below ${targetFer} even at ${low} dB, where the search ends`);
      low -= COARSE_STEP_DB;
    }
    for (let high = low + COARSE_STEP_DB; high <= maxEbn0Db; high += COARSE_STEP_DB) {
      if (await this.meetsTarget(high)) return { low, high };
      low = high;
    }
    throw new TargetError(
      `the FER is still ${this.points.get(low)?.fer.toPrecision(2)} at ${low} dB; the search ends at ${maxEbn0Db} dB`,
    );
  }

  /** Halves the bracket until it is narrow, and its upper end has its full count of errors. */
  private async narrow({ low, high }: Bracket): Promise<Bracket> {
    const { resolutionDb, frameErrors } = this.options;
    for (let halvings = 0; halvings < MOST_HALVINGS; halvings++) {
      if (high - low <= resolutionDb && (await this.measure(high, DEPTH)).frameErrors >= frameErrors) break;
      const middle = (low + high) / 2;
      if (await this.meetsTarget(middle)) high = middle;
      else low = middle;
    }
    return { low, high };
  }

  /** Adds points on one side, each at least twice as far from `originDb` as the last, until one is clear of the target. */
  private async reachClearPoint(originDb: number, side: number): Promise<void> {
    const { targetFer, maxEbn0Db } = this.options;
    let outermostDb = side > 0 ? Math.max(...this.points.keys()) : Math.min(...this.points.keys());
    let outermost = this.points.get(outermostDb) as CurvePoint;
    while (!isClear(outermost, targetFer, side)) {
      const stepDb = Math.max(side * (outermostDb - originDb), COARSE_STEP_DB / 2);
      const nextDb = clamp(outermostDb + side * stepDb, this.lowestDb, maxEbn0Db);
      if (side * (nextDb - outermostDb) <= 0) return;
      outermostDb = nextDb;
      outermost = await this.measure(nextDb);
    }
  }
}

export function requireSnrAxis(channel: Channel): void {
  if (isGaussian(channel)) return;
  throw new InputError(`${kindOf(channel).name} has no SNR to vary; use simulate`, 'channel');
}

export function findRequiredSnr(simulation: Simulation, search: SnrSearch): Promise<RequiredSnr> {
  requireSnrAxis(simulation.settings.channel);
  return new CrossingSearch(simulation, search).run();
}
