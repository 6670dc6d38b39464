/**
 * The subgraph estimate is a model, and its own interval covers only the sampling of channel levels. It takes the
 * rest of the code for right, and counts one shape alone, so it can be far off either way. A short run of importance
 * sampling with the real decoder shows how far.
 */
import { InputError } from '../../support/errors.js';
import { inPlace, type Runner } from '../../support/job.js';
import type { SetList } from '../sets/set-list.js';
import type { FloorPoint } from './floor-point.js';
import { sampleFloor, type SampledPoint } from './importance-sampling.js';
import type { SubgraphOptions } from './subgraph.js';

export interface CheckedPoint extends FloorPoint {
  /** What importance sampling gives. */
  sampledFer?: number;
}

const SAMPLED_FRAMES = 4000;
const TOLERATED_FACTOR = 2;

/** The estimate stays as it is. Its interval becomes the smallest that holds both. */
function withSample(point: FloorPoint, sampled: SampledPoint): CheckedPoint {
  const isTooHigh = point.fer > TOLERATED_FACTOR * sampled.fer;
  const isTooLow = TOLERATED_FACTOR * point.fer < sampled.fer;
  const doubts = [
    isTooHigh && 'importance sampling gives less than half as much; see sampledFer',
    isTooLow && 'importance sampling gives more than twice as much; see sampledFer',
    !isTooLow &&
      sampled.ferHigh > 2 * TOLERATED_FACTOR * point.fer &&
      'failures that no listed set leads to may make the floor much higher; widen the audit',
  ];
  return {
    ...point,
    ferLow: Math.min(point.ferLow, sampled.ferLow),
    ferHigh: Math.max(point.ferHigh, sampled.ferHigh),
    berLow: Math.min(point.berLow, sampled.berLow),
    berHigh: Math.max(point.berHigh, sampled.berHigh),
    sampledFer: sampled.fer,
    doubts: [...point.doubts, ...doubts.filter((doubt) => doubt !== false)],
  };
}

/** Widens each interval to hold that of importance sampling, and warns of an estimate that disagrees with it. */
export async function checkBySampling(
  sets: SetList,
  options: SubgraphOptions & { checkFrames?: number },
  points: FloorPoint[],
  runner: Runner = inPlace,
): Promise<CheckedPoint[]> {
  const decoder = { schedule: 'flooding' as const, ...options.decoder };
  try {
    const sampled = await sampleFloor(sets, { ...options, decoder, maxFrames: SAMPLED_FRAMES }, runner);
    return points.map((point, index) => withSample(point, sampled.points[index]));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const doubt = `it could not be checked on the whole code: ${error.message}`;
    return points.map((point) => ({ ...point, ferLow: 0, ferHigh: 1, doubts: [...point.doubts, doubt] }));
  }
}
