/**
 * The three ways to draw a frame's LLRs, from the fastest to the most general:
 *
 *   table     An LLR takes few values, after a quantizer or on a discrete channel, and is drawn from their distribution.
 *   normal    On AWGN with one bit an axis, the LLR of a 0 is itself normal, with mean 2/sigma^2 and twice that variance.
 *   symbols   Bits are mapped, sent and demapped. Fading, QAM and repeated bits need this.
 */
import type {
  DecoderInput,
  NoiseControl,
  NoiseDescription,
  OutcomeLists,
  SymbolDescription,
} from '../../kernels/index.js';
import { type Channel, hasNormalLlrs, kindOf, llrMoments, noiseLevel } from '../channels/channel.js';
import { inputDistribution, inputValueCount } from '../channels/input-distribution.js';
import { sendingOrder } from '../channels/interleaver.js';
import { constellationOf } from '../channels/modulations/index.js';
import { inverseNormalTail } from '../statistics.js';
import { type Code, sentCount } from '../structure/code.js';
import { spanLength } from '../structure/spans.js';

/** With more levels than this, too many draws would miss the table. */
export const MOST_TABLE_VALUES = 2048;

export function graphRate(code: Code): number {
  return spanLength(code.information ?? []) / sentCount(code);
}

export function sourceMethod(
  code: Code,
  channel: Channel,
  input: DecoderInput,
): 'table' | 'normal' | 'symbols' {
  if (code.repeated.length > 0) return 'symbols';
  if (inputValueCount(channel, input) <= MOST_TABLE_VALUES) return 'table';
  return input === 'float' && hasNormalLlrs(channel) ? 'normal' : 'symbols';
}

interface Sending {
  code: Code;
  channel: Channel;
}

/** What the kernel must draw. */
export function describeNoise({ code, channel }: Sending, input: DecoderInput): NoiseDescription {
  const method = sourceMethod(code, channel, input);
  const { isAsymmetric } = kindOf(channel);
  if (method === 'table') return { method, mostValues: inputValueCount(channel, input), isAsymmetric };
  if (method === 'normal') return { method };
  return { method, input, order: sendingOrder(code, channel), receiver: describeReceiver(channel, input) };
}

export function describeReceiver(channel: Channel, input: DecoderInput): SymbolDescription['receiver'] {
  const { outcomes, fading } = kindOf(channel);
  const { axes, amplitudes, quadratures } = constellationOf(channel);
  const coordinates = quadratures ? [amplitudes, quadratures] : [amplitudes];
  return outcomes
    ? { outcomes: inputValueCount(channel, input) }
    : { axes, coordinates, fading, isMaxLog: channel.demapper === 'max-log' };
}

/** A discrete channel's outcomes for each bit, in a form that a normal number can pick from. */
function outcomeLists(channel: Channel, point: number, rate: number): OutcomeLists {
  return [0, 1].map((sentBit) => {
    const { values, probabilities } = inputDistribution(channel, point, rate, 'float', sentBit);
    let tail = 0;
    return values.map((llr, outcome) => {
      tail += probabilities[outcome];
      return { llr, cutOff: tail < 1 ? inverseNormalTail(tail) : -Infinity };
    });
  });
}

function symbolNoise(channel: Channel, point: number, rate: number): number | OutcomeLists {
  return kindOf(channel).outcomes
    ? outcomeLists(channel, point, rate)
    : noiseLevel(channel, point, rate).sigma;
}

/** @param rate The one by which the point is an Eb/N0. */
export function tuneNoise(
  noise: NoiseControl,
  { code, channel }: Sending,
  input: DecoderInput,
  point: number,
  rate: number = graphRate(code),
): void {
  switch (noise.method) {
    case 'table':
      return noise.load((sentBit) => inputDistribution(channel, point, rate, input, sentBit));
    case 'normal': {
      const { mean, deviation } = llrMoments(point, rate);
      return noise.setMoments(mean, deviation);
    }
    case 'symbols':
      return noise.setNoise(symbolNoise(channel, point, rate));
    case 'refined': {
      const { probabilities } = inputDistribution(channel, point, rate, input);
      return noise.setNoise(symbolNoise(channel, point, rate), probabilities);
    }
  }
}
