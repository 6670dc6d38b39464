/**
 * The three ways to draw a frame's LLRs, from the fastest to the most general:
 *
 *   table     An LLR takes few values, after a quantizer or on a discrete channel, and is drawn from their distribution.
 *   normal    On AWGN with one bit an axis, the LLR of a 0 is itself normal, with mean 2/sigma^2 and twice that variance.
 *   symbols   Bits are mapped, sent and demapped. Fading, QAM and repeated bits need this.
 */
import type { LaneArray, LinkDescription, LinkKernel } from '../../kernels/index.js';
import { type Channel, hasNormalLlrs, kindOf, llrMoments, noiseLevel } from '../channels/channel.js';
import { inputDistribution, inputValueCount } from '../channels/input-distribution.js';
import { sendingOrder } from '../channels/interleaver.js';
import { Modem } from '../channels/modem.js';
import { type DecoderDesign, decoderInput } from '../decoders/design.js';
import { inverseNormalTail } from '../statistics.js';
import { type Code, sentCount } from '../structure/code.js';
import { spanLength } from '../structure/spans.js';

export interface LlrSource {
  tune(point: number): void;
  /** @param word What is sent: -1 for a 1, else 0. A source that draws for bit 0 ignores it. */
  draw(word: LaneArray): void;
}

/** With more levels than this, too many draws would miss the table. */
const MOST_TABLE_VALUES = 2048;

export function graphRate(code: Code): number {
  return spanLength(code.information ?? []) / sentCount(code);
}

/** The first two draw as if every bit were 0, and leave the signs of the word to the frame kernel. */
export function sourceMethod(
  code: Code,
  channel: Channel,
  input: DecoderDesign['input'],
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
export function describeNoise(
  { code, channel }: Sending,
  input: DecoderDesign['input'],
): LinkDescription['noise'] {
  const method = sourceMethod(code, channel, input);
  if (method === 'table') return { method, mostValues: inputValueCount(channel, input) };
  if (method === 'normal') return { method };
  const sent = sendingOrder(code, channel).length;
  const modem = new Modem(channel, sent);
  // The bits that fill up the last symbol are random too, and take a number each.
  return { method, normals: modem.normalsNeeded + modem.bits.length - sent };
}

export function llrSource(
  kernel: LinkKernel,
  { code, channel }: Sending,
  input: DecoderDesign['input'],
): LlrSource {
  const { noise } = kernel;
  const rate = graphRate(code);
  switch (noise.method) {
    case 'table':
      return {
        tune: (point) => noise.load(inputDistribution(channel, point, rate, input)),
        draw: () => noise.draw(),
      };
    case 'normal': {
      const moments = llrMoments(0, rate);
      return {
        tune: (point) => Object.assign(moments, llrMoments(point, rate)),
        draw: () => noise.draw(moments.mean, moments.deviation),
      };
    }
    case 'symbols': {
      const order = sendingOrder(code, channel);
      const setup = { channel, input, rate, order, modem: new Modem(channel, order.length) };
      return new SymbolSource(setup, kernel.channel, noise.values, noise.draw);
    }
  }
}

/** Sends real symbols, adds up the LLRs of a repeated bit, and quantizes last. */
class SymbolSource implements LlrSource {
  private readonly sums: Float64Array;
  private sigma = 0;
  /** On a discrete channel: each outcome's LLR, and the normal number above which it or a worse one occurs. */
  private outcomes?: { llr: number; cutOff: number }[];

  constructor(
    private readonly setup: {
      channel: Channel;
      input: DecoderDesign['input'];
      rate: number;
      order: Int32Array;
      modem: Modem;
    },
    private readonly target: LaneArray,
    private readonly normals: Float32Array,
    private readonly drawNormals: () => void,
  ) {
    this.sums = new Float64Array(target.length);
  }

  tune(point: number): void {
    const { channel, rate } = this.setup;
    const outcomes = kindOf(channel).outcomes?.(point, rate);
    if (!outcomes) {
      this.sigma = noiseLevel(channel, point, rate).sigma;
      return;
    }
    let tail = 0;
    this.outcomes = outcomes.map(({ sign, magnitude, probability }, index) => {
      tail += probability;
      return {
        llr: sign * magnitude,
        cutOff: index < outcomes.length - 1 ? inverseNormalTail(tail) : -Infinity,
      };
    });
  }

  draw(word: LaneArray): void {
    const { sums, normals, target } = this;
    const { input, order, modem } = this.setup;
    const { bits, llrs } = modem;
    this.drawNormals();
    for (let place = 0; place < order.length; place++) bits[place] = -word[order[place]];
    for (let place = order.length; place < bits.length; place++) {
      bits[place] = Number(normals[modem.normalsNeeded + place - order.length] < 0);
    }
    if (this.outcomes) this.transmitDiscrete(this.outcomes);
    else modem.transmit(normals, this.sigma);
    sums.fill(0);
    for (let place = 0; place < order.length; place++) sums[order[place]] += llrs[place];
    for (let column = 0; column < sums.length; column++) target[column] = decoderInput(sums[column], input);
  }

  private transmitDiscrete(outcomes: { llr: number; cutOff: number }[]): void {
    const { bits, llrs } = this.setup.modem;
    for (let place = 0; place < bits.length; place++) {
      let outcome = 0;
      while (this.normals[place] <= outcomes[outcome].cutOff) outcome++;
      llrs[place] = (1 - 2 * bits[place]) * outcomes[outcome].llr;
    }
  }
}
