/** The exact distribution of what a decoder takes from the channel, where it has few enough values to list. */
import { decoderInput } from '../decoders/design.js';
import { magnitudeCells } from '../decoders/quantizer.js';
import type { DecoderInput } from '../decoders/rules/rule.js';
import { normalMass, normalTail } from '../statistics.js';
import { type Channel, hasNormalLlrs, kindOf, llrMoments } from './channel.js';
import type { Outcome } from './kinds/kind.js';

export interface InputDistribution {
  values: number[];
  probabilities: number[];
}

/** The most values that `inputDistribution` lists; infinite if the decoder's input has no such list. */
export function inputValueCount(channel: Channel, input: DecoderInput): number {
  const { outcomes, axis } = kindOf(channel);
  if (outcomes) return outcomes(axis.isSnr ? 0 : axis.range[1], 1).length;
  if (!hasNormalLlrs(channel) || input === 'float') return Infinity;
  return typeof input === 'string' ? 2 : 2 * magnitudeCells(input).length - 1;
}

function ofNormalLlrs(point: number, rate: number, input: DecoderInput): InputDistribution {
  const { mean, deviation } = llrMoments(point, rate);
  if (typeof input === 'string') {
    const wrong = normalTail(mean / deviation);
    return { values: [-1, 1], probabilities: [wrong, 1 - wrong] };
  }
  const cells = magnitudeCells(input).slice(1);
  const negative = cells.toReversed();
  const edges = [-Infinity, ...negative.map(({ from }) => -from), ...cells.map(({ from }) => from), Infinity];
  const standard = edges.map((edge) => (edge * input.unit - mean) / deviation);
  return {
    values: [...negative.map(({ level }) => -level), 0, ...cells.map(({ level }) => level)],
    probabilities: standard.slice(1).map((to, index) => normalMass(standard[index], to)),
  };
}

function ofSymmetricOutcomes(outcomes: Outcome[], input: DecoderInput): InputDistribution {
  const levelOf = (magnitude: number): number => (input === 'hard' ? 1 : -decoderInput(-magnitude, input));
  return {
    values: outcomes.map(({ sign, magnitude }) => (sign === 0 ? 0 : sign * levelOf(magnitude))),
    probabilities: outcomes.map(({ probability }) => probability),
  };
}

function ofAsymmetricOutcomes(outcomes: Outcome[], input: DecoderInput, sentBit: number): InputDistribution {
  const wrongFirst = sentBit === 0 ? outcomes : outcomes.toReversed();
  return {
    values: wrongFirst.map(({ sign, magnitude }) => decoderInput(sign * magnitude, input)),
    probabilities: wrongFirst.map(({ probability, probabilityOfOne = NaN }) =>
      sentBit === 0 ? probability : probabilityOfOne,
    ),
  };
}

/**
 * The values have their true signs, and the most wrong come first. On a symmetric channel their range is symmetric even
 * for two's complement, since one table serves both bits and a sent 1 negates it; the top is clipped after that.
 */
export function inputDistribution(
  channel: Channel,
  point: number,
  rate: number,
  input: DecoderInput,
  sentBit: number = 0,
): InputDistribution {
  const kind = kindOf(channel);
  const outcomes = kind.outcomes?.(point, rate);
  if (outcomes && kind.isAsymmetric) return ofAsymmetricOutcomes(outcomes, input, sentBit);
  const ofZero = outcomes ? ofSymmetricOutcomes(outcomes, input) : ofNormalLlrs(point, rate, input);
  return sentBit === 0 ? ofZero : { ...ofZero, values: ofZero.values.map((value) => 0 - value) };
}
