/** The three ways to fill the decoder's channel plane, from the fastest to the most general. */
import { type LaneArray, Lanes } from '../../kernels/lanes.js';
import { type Instance, type ModuleBuilder, VECTOR_BYTES } from '../../kernels/module-builder.js';
import { addNormalNoise, TableNoise } from '../../kernels/noise-kernel.js';
import type { RandomKernel } from '../../kernels/random-kernel.js';
import { type Code, columnCount, sentCount } from '../structure/code.js';
import { spanLength } from '../structure/spans.js';
import {
  type Channel,
  crossoverLlr,
  inputDistribution,
  inputValueCount,
  isGaussian,
  isSymmetricChannel,
  llrMoments,
  noiseLevel,
} from './channel.js';
import { type DecoderDesign, decoderInput } from './decoder-design.js';
import { sendingOrder } from './interleaver.js';
import { Modem } from './modem.js';
import { inverseNormalTail } from './statistics.js';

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
  return input === 'float' && channel.kind === 'awgn' && isSymmetricChannel(channel) ? 'normal' : 'symbols';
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
  /** On a binary channel, a normal number above this marks a flip or an erasure. */
  private cutOff = 0;
  private reliability = 0;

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
    if (isGaussian(channel)) {
      this.sigma = noiseLevel(channel, point, rate).sigma;
      return;
    }
    this.cutOff = inverseNormalTail(point);
    this.reliability = channel.kind === 'bec' ? Infinity : crossoverLlr(point);
  }

  draw(word: LaneArray): void {
    const { sums, normals, target } = this;
    const { channel, input, order, modem } = this.setup;
    const { bits, llrs } = modem;
    this.drawNormals();
    for (let place = 0; place < order.length; place++) bits[place] = -word[order[place]];
    for (let place = order.length; place < bits.length; place++) {
      bits[place] = Number(normals[modem.normalsNeeded + place - order.length] < 0);
    }
    if (isGaussian(channel)) modem.transmit(normals, this.sigma);
    else this.transmitBinary();
    sums.fill(0);
    for (let place = 0; place < order.length; place++) sums[order[place]] += llrs[place];
    for (let column = 0; column < sums.length; column++) target[column] = decoderInput(sums[column], input);
  }

  private transmitBinary(): void {
    const { bits, llrs } = this.setup.modem;
    const spoilt = this.setup.channel.kind === 'bec' ? 0 : -this.reliability;
    for (let place = 0; place < bits.length; place++) {
      llrs[place] = (1 - 2 * bits[place]) * (this.normals[place] > this.cutOff ? spoilt : this.reliability);
    }
  }
}
