/**
 * Where a measured curve crosses a FER, and the gain of one curve over another.
 *
 * The estimate lies on the straight line through ln FER of the two points around the crossing. The interval does not
 * rest on those two, since their own noise chose them. The ends of all points' intervals are joined into a band,
 * and the interval holds every Eb/N0 at which the band holds the FER. So it covers the true crossing whenever the
 * band covers the curve there. Between two points the band also allows for the curve's bend (`bend.ts`).
 */
import { range } from '../../support/lists.js';
import { bisect } from '../../support/numbers.js';
import { inverseNormalTail } from '../statistics.js';
import { type BandPoint, type Bulge, bulgeAfter } from './bend.js';

export interface RatedPoint {
  ebn0Db: number;
  fer: number;
  ferLow?: number;
  ferHigh?: number;
}

export interface Crossing {
  ebn0Db: number;
  /** Undefined without intervals, and infinite where the curve is too flat for them to give a bound. */
  ebn0DbLow?: number;
  ebn0DbHigh?: number;
}

function byEbn0(left: RatedPoint, right: RatedPoint): number {
  return left.ebn0Db - right.ebn0Db;
}

/** The estimate alone. */
export function crossingBetween(above: RatedPoint, below: RatedPoint, fer: number): number {
  const share = Math.log(above.fer / fer) / Math.log(above.fer / below.fer);
  return above.ebn0Db + share * (below.ebn0Db - above.ebn0Db);
}

/** A bent edge of the band is searched in this many parts, since it may cross more than once. */
const PARTS = 16;

/**
 * Halfway between two points the band covers 99%, since their errors partly cancel, but at a point it would cover a
 * bare 95%. This factor on the margin of the interpolated value makes that 97.5%, and leaves the middle as it is.
 */
const WIDENING = 1.15;

function edgeAt({ value, high }: BandPoint): number {
  return value + WIDENING * (high - value);
}

/**
 * The upper edge of the band at a share s of the way from one point to the next, whose own margins are m1 and m2:
 *
 *   edge = line + sqrt(margin^2 + bulge^2),   margin = max(a + b, WIDENING sqrt(a^2 + b^2)),   a = (1 - s) m1,   b = s m2
 */
function upperEdge(from: BandPoint, to: BandPoint, bulgeAt: Bulge, share: number): number {
  const line = from.value + share * (to.value - from.value);
  const first = (1 - share) * (from.high - from.value);
  const second = share * (to.high - to.value);
  const margin = Math.max(first + second, WIDENING * Math.sqrt(first * first + second * second));
  const bulge = bulgeAt(share);
  // Between independent points the margin has room to spare, so the bend is added in quadrature.
  return line + Math.sqrt(margin * margin + bulge * bulge);
}

/**
 * Where the upper edge would fall to the level beyond the last point. It is taken to fall as slowly as the intervals
 * allow, of that point and of the nearest one that lies clearly above it.
 */
function beyondLast(band: BandPoint[], level: number): number {
  const last = band[band.length - 1];
  const earlier = band.findLast(({ x, low }) => x < last.x && low - last.high > last.high - last.value);
  if (!earlier) return Infinity;
  return last.x + ((last.x - earlier.x) * (edgeAt(last) - level)) / (earlier.low - last.high);
}

/** The greatest x at which the band's upper edge is at the level or above. */
function lastReach(band: BandPoint[], level: number): number {
  if (edgeAt(band[band.length - 1]) > level) return beyondLast(band, level);
  const index = band.findLastIndex((point, at) => edgeAt(point) >= level && at + 1 < band.length);
  if (index < 0) return band[0].x;
  const [from, to] = [band[index], band[index + 1]];
  const bulgeAt = bulgeAfter(band, index);
  const isBelow = (share: number): boolean => upperEdge(from, to, bulgeAt, share) < level;
  const part = range(0, PARTS).findLast((each) => !isBelow(each / PARTS)) ?? 0;
  return from.x + (to.x - from.x) * bisect(part / PARTS, (part + 1) / PARTS, isBelow);
}

/** Turns the plot by half a turn, so that the lower edge becomes the upper. */
function turned(band: BandPoint[]): BandPoint[] {
  return band
    .map((point) => ({ ...point, x: -point.x, value: -point.value, low: -point.high, high: -point.low }))
    .reverse();
}

/** The 95% interval of the crossing, from all points that have intervals of their own. */
export function crossingInterval(points: readonly RatedPoint[], fer: number): [low: number, high: number] {
  const band = points
    .flatMap(({ ebn0Db, fer: rate, ferLow, ferHigh }): BandPoint[] => {
      if (ferLow === undefined || !ferHigh) return [];
      // A point without errors has only its upper limit to go by.
      const value = Math.log(rate || ferHigh);
      return [
        {
          x: ebn0Db,
          value,
          low: Math.log(ferLow || Number.MIN_VALUE),
          high: Math.log(ferHigh),
          isLimit: rate === 0,
        },
      ];
    })
    .sort((left, right) => left.x - right.x);
  const level = Math.log(fer);
  return [-lastReach(turned(band), -level), lastReach(band, level)];
}

/** Where the straight line through two points on the normal quantile scale, which a waterfall follows, meets the FER. */
function continuedWaterfall(earlier: RatedPoint, above: RatedPoint, fer: number): number {
  const [first, second, wanted] = [earlier.fer, above.fer, fer].map(inverseNormalTail);
  return above.ebn0Db + ((above.ebn0Db - earlier.ebn0Db) * (wanted - second)) / (second - first);
}

/**
 * The point below the FER may already lie on a floor, and the line to it then passes the FER too late. The sign is
 * that the waterfall, continued from the two points before, arrives earlier than the band allows. The low end of the
 * interval then moves to where it arrives at its steepest.
 */
function lowEndBeforeFloor(
  points: readonly RatedPoint[],
  above: RatedPoint,
  fer: number,
  low: number,
): number {
  const earlier = points.toSorted(byEbn0).findLast(({ ebn0Db }) => ebn0Db < above.ebn0Db);
  if (!earlier || earlier.fer >= 1 || earlier.fer <= above.fer) return low;
  if (continuedWaterfall(earlier, above, fer) >= low) return low;
  return continuedWaterfall(earlier, { ...above, fer: above.ferLow || above.fer }, fer);
}

/** The two points around the last crossing, if noise makes several. Both have errors. */
export function bracketOf(
  points: readonly RatedPoint[],
  fer: number,
): [above: RatedPoint, below: RatedPoint] | undefined {
  const sorted = points.filter((point) => point.fer > 0).sort(byEbn0);
  const above = sorted.findLastIndex((point, index) => {
    const next = sorted[index + 1] as RatedPoint | undefined;
    return next && point.fer >= fer && fer >= next.fer && point.fer > next.fer;
  });
  return above < 0 ? undefined : [sorted[above], sorted[above + 1]];
}

/** Undefined unless points with errors lie on both sides: the estimate is never extrapolated. */
export function crossingOf(points: readonly RatedPoint[], fer: number): Crossing | undefined {
  const bracket = bracketOf(points, fer);
  if (!bracket) return undefined;
  const ebn0Db = crossingBetween(...bracket, fer);
  if (bracket.some(({ ferLow, ferHigh }) => ferLow === undefined || ferHigh === undefined)) return { ebn0Db };
  const [low, high] = crossingInterval(points, fer);
  const lowest = lowEndBeforeFloor(points, bracket[0], fer, low);
  return { ebn0Db, ebn0DbLow: Math.min(lowest, ebn0Db), ebn0DbHigh: Math.max(high, ebn0Db) };
}

export interface Gain {
  /** Positive if the curve needs less than the baseline. */
  gainDb: number;
  gainDbLow?: number;
  gainDbHigh?: number;
}

/**
 * The two margins are added in quadrature, as for independent curves. Curves that share a seed and their points see
 * the same noise, so they err the same way if at all, and the interval is then on the safe side.
 */
export function gainOver(curve: Crossing, baseline: Crossing): Gain {
  const gainDb = baseline.ebn0Db - curve.ebn0Db;
  const bound = (sign: number, own?: number, other?: number): number | undefined => {
    if (own === undefined || other === undefined) return undefined;
    const margins = [own - curve.ebn0Db, other - baseline.ebn0Db];
    return gainDb + sign * Math.sqrt(margins[0] * margins[0] + margins[1] * margins[1]);
  };
  return {
    gainDb,
    gainDbLow: bound(-1, curve.ebn0DbHigh, baseline.ebn0DbLow),
    gainDbHigh: bound(1, curve.ebn0DbLow, baseline.ebn0DbHigh),
  };
}
