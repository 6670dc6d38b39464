/**
 * From the bits of a vector of symbols and their normal numbers to the bits' LLRs, in float32. `Modem` in
 * `coding/channels` is the twin.
 *
 * In units of the noise, a label with the point p lies at the distance |g (s - p) + n| from what is received, for the point
 * s that was sent, the gain g and the noise n. Its metric is half the square of that. A bit's max-log LLR is the least metric
 * among the labels with a 1 less that among those with a 0, and its exact LLR is ln(sum of e^-metric for 0 / that for 1).
 */
import { range } from '../support/lists.js';
import { inPairs } from './check-node.js';
import type { FunctionBuilder } from './function-builder.js';
import { floats } from './lanes.js';
import { select, type Value } from './tree.js';
import { logOfRatio, minus, negativeExponential, over, plus, times } from './vector-math.js';

/**
 * Likelihoods end at e^-160 of the greatest, so an exact LLR loses its digits as it nears 160. Beyond this, the max-log LLR
 * stands in for it. The two differ by no more than ln 2 on QAM.
 */
const LARGEST_EXACT_LLR = 144;
/** The square of this is the greatest likelihood, which leaves float32 room for their sum and for the least. */
const ROOT_OF_GREATEST = 1e18;

/** The part of a constellation that is demapped on its own: one axis of QAM, or the whole plane of PSK. */
export interface SignalSet {
  /** For each dimension, the coordinate of each label. A label's first bit is its most significant. */
  coordinates: number[][];
  isMaxLog: boolean;
}

export interface Reception {
  /** For each bit of the label, a mask of where it is 1. */
  bits: Value[];
  /** For each dimension. */
  normals: Value[];
  /** Over the deviation of the noise. */
  gain: Value;
}

function sentCoordinate(code: FunctionBuilder, coordinates: number[], [first, ...later]: Value[]): Value {
  if (!first) return floats.splat(code, coordinates[0]);
  const half = coordinates.length / 2;
  const [ifZero, ifOne] = [coordinates.slice(0, half), coordinates.slice(half)].map((part) =>
    sentCoordinate(code, part, later),
  );
  return select(first, ifOne, ifZero);
}

/** For each bit of the labels: the values of those with a 0 combined, and of those with a 1. */
function byEachBit(values: Value[], combine: (left: Value, right: Value) => Value): Value[][] {
  if (values.length === 1) return [];
  const half = values.length / 2;
  const halves = [values.slice(0, half), values.slice(half)];
  // The later bits do not care about the first, so labels that differ in it alone are combined once.
  const folded =
    half > 1 ? range(0, half).map((label) => combine(values[label], values[label + half])) : [values[0]];
  return [halves.map((part) => inPairs(part, combine)), ...byEachBit(folded, combine)];
}

function metricsOf(
  code: FunctionBuilder,
  { coordinates }: SignalSet,
  { bits, normals, gain }: Reception,
): Value[] {
  // Scaled by the root of 1/2, a distance's square is the metric.
  const root = floats.splat(code, Math.SQRT1_2);
  const scale = code.hold(times(gain, root));
  const squares = coordinates.map((ofLabels, dimension) => {
    const sent = code.hold(sentCoordinate(code, ofLabels, bits));
    const noise = code.hold(times(normals[dimension], root));
    return ofLabels.map((coordinate) => {
      const distance = code.hold(plus(times(minus(sent, floats.splat(code, coordinate)), scale), noise));
      return times(distance, distance);
    });
  });
  return coordinates[0].map((_, label) => code.hold(squares.map((ofLabels) => ofLabels[label]).reduce(plus)));
}

/** With two points at a and -a, the LLR is 2 g a times what is received. */
function antipodalLlr(
  code: FunctionBuilder,
  coordinates: number[],
  { bits, normals, gain }: Reception,
): Value {
  const received = plus(times(gain, sentCoordinate(code, coordinates, bits)), normals[0]);
  return times(times(gain, floats.splat(code, 2 * coordinates[0])), received);
}

/** A multiple of e^-excess. Squaring reaches twice as far as the exponential alone does. */
function likelihoodOf(code: FunctionBuilder, excess: Value): Value {
  const [numerator, denominator] = negativeExponential(code, times(excess, floats.splat(code, 0.5)));
  const root = code.hold(over(times(numerator, floats.splat(code, ROOT_OF_GREATEST)), denominator));
  return code.hold(times(root, root));
}

export function emitLlrs(code: FunctionBuilder, signals: SignalSet, reception: Reception): Value[] {
  if (reception.bits.length === 1) return [antipodalLlr(code, signals.coordinates[0], reception)];
  const metrics = metricsOf(code, signals, reception);
  const least = byEachBit(metrics, (left, right) => code.hold(floats.smaller(left, right)));
  const maxLog = least.map(([ofZero, ofOne]) => code.hold(minus(ofOne, ofZero)));
  if (signals.isMaxLog) return maxLog;
  const best = code.hold(floats.smaller(least[0][0], least[0][1]));
  const likelihoods = metrics.map((metric) => likelihoodOf(code, minus(metric, best)));
  return byEachBit(likelihoods, (left, right) => code.hold(plus(left, right))).map(([ofZero, ofOne], bit) => {
    const isLarge = floats.op('gt', floats.abs(code, maxLog[bit]), floats.splat(code, LARGEST_EXACT_LLR));
    return select(isLarge, maxLog[bit], logOfRatio(code, ofZero, ofOne));
  });
}
