/** The three ways to fill the decoder's channel plane, from the fastest to the most general. */
import { type LaneArray, Lanes } from '../../kernels/lanes.js';
import { type Instance, type ModuleBuilder, VECTOR_BYTES } from '../../kernels/module-builder.js';
import { addNormalNoise, TableNoise } from '../../kernels/noise-kernel.js';
import type { RandomKernel } from '../../kernels/random-kernel.js';
import { type Channel, hasNormalLlrs, kindOf, llrMoments, noiseLevel } from '../channels/channel.js';
import { inputDistribution, inputValueCount } from '../channels/input-distribution.js';
import { sendingOrder } from '../channels/interleaver.js';
import { Modem } from '../channels/modem.js';
import { type DecoderDesign, decoderInput } from '../decoders/design.js';
import { inverseNormalTail } from '../statistics.js';
import { type Code, columnCount, sentCount } from '../structure/code.js';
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

/** Adds what the source needs to the module. The result binds it to an instance. */
export function addLlrSource(
  module: ModuleBuilder,
  random: RandomKernel,
  target: number,
  { code, channel }: { code: Code; channel: Channel },
  { input, arithmetic }: DecoderDesign,
): (instance: Instance) => LlrSource {
  const lanes = new Lanes(arithmetic.lane);
  const count = columnCount(code);
  const rate = graphRate(code);
  const mostValues = inputValueCount(channel, input);
  const method = sourceMethod(code, channel, input);
  if (method === 'table') {
    const table = new TableNoise(module, random, lanes, { target, count, mostValues });
    return (instance) => ({
      tune: (point) => table.load(instance, inputDistribution(channel, point, rate, input)),
      draw: () => instance.functions.drawFromTable(),
    });
  }
  addNormalNoise(module, random);
  if (method === 'normal') {
    let moments = llrMoments(0, rate);
    return ({ functions }) => ({
      tune: (point) => void (moments = llrMoments(point, rate)),
      draw: () => functions.drawNormal(target, count * lanes.bytes, moments.mean, moments.deviation),
    });
  }
  const order = sendingOrder(code, channel);
  const modem = new Modem(channel, order.length);
  const normalCount = modem.normalsNeeded + modem.bits.length - order.length;
  const normals = module.allocate(4 * normalCount + 2 * VECTOR_BYTES);
  return ({ memory, functions }) =>
    new SymbolSource(
      { channel, input, rate, order, modem },
      lanes.view(memory, target, count),
      new Float32Array(memory, normals, normalCount),
      () => functions.drawNormal(normals, 4 * normalCount, 0, 1),
    );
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
