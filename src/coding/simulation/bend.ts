/**
 * How far a curve of ln FER may bend away from the straight line between two of its points. The rule is our own.
 *
 * Such a curve bends down through its waterfall, and up at the knee of a floor. A parabola through the two points and
 * a neighbour gives the curvature on either side, less what the points' noise explains. Where the curve bends one way
 * throughout, a multiple of the parabola's bulge is allowed. Where it may turn between the points, it can keep the
 * slope that it came with for any part of the way, and all of that is allowed.
 */
import { inverseNormalTail } from '../statistics.js';

/** A point of the curve with its interval, all as ln FER. The plot may be turned by half a turn. */
export interface BandPoint {
  x: number;
  value: number;
  low: number;
  high: number;
  /** Set for a point without errors, whose value is only a limit. */
  isLimit: boolean;
}

/** How far the curve may lie above the line, at a share of the way from one point to the next. */
export type Bulge = (share: number) => number;

/** Curvature changes along a curve. At the worst it is all in one corner halfway, which departs this many times as far. */
const SAFETY = 4;
/** The width of a 95% interval in standard deviations. */
const DEVIATIONS = 3.92;
/** Stands for a FER of 1, which has no quantile. */
const HIGHEST_FER = 0.999;

/**
 * Half the second derivative through three points, less one standard deviation of it. Undefined if one is missing.
 * It is the second divided difference: the sum over i of y_i / ((x_i - x_j)(x_i - x_k)).
 */
function curvatureOf(points: (BandPoint | undefined)[]): number | undefined {
  const known = points.filter((point) => point !== undefined && !point.isLimit) as BandPoint[];
  if (new Set(known.map(({ x }) => x)).size < 3) return undefined;
  let curvature = 0;
  let variance = 0;
  for (const point of known) {
    const [one, other] = known.filter((each) => each !== point);
    const weight = 1 / ((point.x - one.x) * (point.x - other.x));
    const deviation = (weight * (point.high - point.low)) / DEVIATIONS;
    curvature += weight * point.value;
    variance += deviation * deviation;
  }
  return Math.sign(curvature) * Math.max(0, Math.abs(curvature) - Math.sqrt(variance));
}

function quantileOf({ value }: BandPoint): number {
  return inverseNormalTail(Math.min(HIGHEST_FER, Math.exp(-Math.abs(value))));
}

function parabola(height: number): Bulge {
  return (share) => height * share * (1 - share);
}

/** Between the point `index` and the next. */
export function bulgeAfter(band: readonly BandPoint[], index: number): Bulge {
  const [before, from, to, after] = [-1, 0, 1, 2].map((offset) => band[index + offset]);
  const entering = curvatureOf([before, from, to]);
  const leaving = curvatureOf([from, to, after]);
  const gap = to.x - from.x;
  if (entering === undefined && leaving === undefined) {
    // Without neighbours, take the curve as Q(z) with z linear in Eb/N0. Its logarithm bends like -z^2 / 2.
    const rise = quantileOf(to) - quantileOf(from);
    return parabola((SAFETY * rise * rise) / 2);
  }
  if (entering !== undefined && entering < 0 && !(leaving !== undefined && leaving < 0)) {
    const slopeChange = -entering * (to.x - before.x);
    return (share) => slopeChange * gap * share;
  }
  // One side alone tells how much the curve bends, but not that it bends the same way throughout.
  const downward =
    entering === undefined || leaving === undefined
      ? Math.abs(entering ?? leaving ?? 0)
      : Math.max(0, -entering, -leaving);
  return parabola(SAFETY * downward * gap * gap);
}
