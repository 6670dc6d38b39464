/**
 * What any code of the same size could do, for equally likely symbols.
 *
 * The normal approximation is that of Polyanskiy, Poor and Verdu, "Channel Coding Rate in the Finite
 * Blocklength Regime" (2010): an estimate of the best FER, not a bound. The random-coding bound is that of
 * Gallager, "A Simple Derivation of the Coding Theorem and Some Applications" (1965): some code is at least
 * this good. With QAM both allow for joint decoding, which a bit-wise receiver like ours cannot quite match.
 */
import { range, sum } from '../../support/lists.js';
import { bisect } from '../../support/numbers.js';
import { normalTail } from '../statistics.js';
import type { Rate } from '../structure/protograph.js';
import { type Channel, isGaussian, kindOf, noiseLevel } from './channel.js';
import type { Outcome } from './kinds/kind.js';
import { constellationOf } from './modulations/index.js';

/** For each output, its probability under each input. */
type Transitions = number[][];

/** One use of a channel: a state known to the receiver, then `axes` independent uses of that state's channel. */
interface Model {
  axes: number;
  uses: number;
  states: { weight: number; transitions: Transitions }[];
}

const GRID_STEP = 0.2;

function gaussianTransitions(means: number[]): Transitions {
  const outputs = new Set(
    means.flatMap((mean) => range(-50, 51).map((offset) => Math.round(mean / GRID_STEP) + offset)),
  );
  const mass = (distance: number): number =>
    (GRID_STEP * Math.exp(-0.5 * distance * distance)) / Math.sqrt(2 * Math.PI);
  return [...outputs].map((output) => means.map((mean) => mass(output * GRID_STEP - mean)));
}

/** The channel is symmetric, so each outcome under a sent 1 has the probability of its mirror image under a 0. */
function discreteTransitions(outcomes: Outcome[]): Transitions {
  const probabilityOf = (sign: number, magnitude: number): number =>
    outcomes.find((other) => other.sign === sign && other.magnitude === magnitude)?.probability ?? 0;
  const signed = outcomes.filter(({ sign }) => sign !== 0);
  const pairs = [...new Set(signed.map(({ magnitude }) => magnitude))].flatMap((magnitude) => {
    const [right, wrong] = [probabilityOf(1, magnitude), probabilityOf(-1, magnitude)];
    return [
      [right, wrong],
      [wrong, right],
    ];
  });
  const erasures = outcomes
    .filter(({ sign }) => sign === 0)
    .map(({ probability }) => [probability, probability]);
  return [...pairs, ...erasures];
}

function modelOf(channel: Channel, point: number, { k, sent }: Rate): Model {
  const { outcomes, fading } = kindOf(channel);
  if (outcomes) {
    const transitions = discreteTransitions(outcomes(point, k / sent));
    return { axes: 1, uses: sent, states: [{ weight: 1, transitions }] };
  }
  const { bitsPerSymbol, axes, amplitudes } = constellationOf(channel);
  const { sigma } = noiseLevel(channel, point, k / sent);
  const states = (fading?.states() ?? [{ weight: 1, gain: 1 }]).map(({ weight, gain }) => ({
    weight,
    transitions: gaussianTransitions(amplitudes.map((amplitude) => (gain * amplitude) / sigma)),
  }));
  return { axes, uses: sent / bitsPerSymbol, states };
}

/** The mean and variance of the information density of one use, in nats. */
function informationDensity({ axes, states }: Model): { mean: number; variance: number } {
  let [mean, square] = [0, 0];
  for (const { weight, transitions } of states) {
    let [first, second] = [0, 0];
    for (const row of transitions) {
      const average = sum(row) / row.length;
      for (const probability of row.filter((value) => value > 1e-300)) {
        const density = Math.log(probability / average);
        first += (probability * density) / row.length;
        second += (probability * density * density) / row.length;
      }
    }
    mean += weight * axes * first;
    square += weight * (axes * second + axes * (axes - 1) * first * first);
  }
  return { mean, variance: Math.max(0, square - mean * mean) };
}

/** The point at which the capacity equals the rate: Eb/N0 in dB, or a probability. */
export function capacityPoint(channel: Channel, rate: Rate): number {
  const carries = (point: number): boolean => {
    const model = modelOf(channel, point, rate);
    return model.uses * informationDensity(model).mean > rate.k * Math.LN2;
  };
  if (!isGaussian(channel)) return bisect(0, kindOf(channel).axis.range[1], (point) => !carries(point));
  return rate.k < rate.sent ? bisect(-2, 60, carries, 26) : Infinity;
}

export function normalApproximationFer(channel: Channel, point: number, rate: Rate): number {
  const model = modelOf(channel, point, rate);
  const { mean, variance } = informationDensity(model);
  // The term in ln(n) is absent on the erasure channel.
  const surplus =
    model.uses * mean - rate.k * Math.LN2 + (kindOf(channel).erases ? 0 : 0.5 * Math.log(model.uses));
  return normalTail(surplus / Math.sqrt(model.uses * variance + Number.MIN_VALUE));
}

export function randomCodingFer(channel: Channel, point: number, rate: Rate): number {
  const { axes, uses, states } = modelOf(channel, point, rate);
  const power = (base: number, exponent: number): number => Math.exp(exponent * Math.log(base));
  const logBound = (rho: number): number => {
    const perOutput = (row: number[]): number =>
      power(sum(row.map((value) => power(value, 1 / (1 + rho)))) / row.length, 1 + rho);
    const perUse = sum(
      states.map(({ weight, transitions }) => weight * power(sum(transitions.map(perOutput)), axes)),
    );
    return uses * Math.log(perUse) + rho * rate.k * Math.LN2;
  };
  // The bound is convex in rho, so its slope changes sign once.
  const best = bisect(0, 1, (rho) => logBound(rho + 1e-5) > logBound(rho), 22);
  return Math.min(1, Math.exp(Math.min(logBound(best), logBound(1))));
}
