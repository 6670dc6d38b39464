/**
 * A nonbinary code, a channel and the Fourier decoder, from message to error count. Words are encoded and errors are
 * counted on the binary image. The demapper gives the likelihood of each value of a symbol, not an LLR for each bit.
 */
import {
  compileNonbinaryDecoder,
  type NonbinaryKernel,
  OnFastestBackend,
  type Target,
} from '../../kernels/index.js';
import { InputError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { type EncodingProgram, encodingProgram, runProgram, systematicForm } from '../algebra/encoder.js';
import { type Channel, isGaussian, noiseLevel } from '../channels/channel.js';
import { type NonbinaryCode, symbolBits } from '../codes/nonbinary.js';
import type { DecoderDesign } from '../decoders/design.js';
import { checkNonbinaryDecoder, describeNonbinaryDecoder } from '../decoders/nonbinary-decoder.js';
import type { DecoderOptions } from '../decoders/options.js';
import { Random } from '../random.js';
import { columnCount } from '../structure/code.js';
import { positionsOf, spanFlags } from '../structure/spans.js';
import type { BlockLink } from './block.js';
import { designLink, type FrameOutcomes, type LinkSettings } from './link.js';
import { graphRate } from './llr-source.js';
import { type SymbolLikelihoods, symbolLikelihoods } from './symbol-likelihoods.js';

export function checkNonbinaryLink(channel: Channel, decoder: DecoderOptions): void {
  if (!isGaussian(channel))
    throw new InputError(
      `a nonbinary code is simulated on awgn or rayleigh, not on ${channel.kind}`,
      'channel.kind',
    );
  if ((channel.interleaver ?? 'none') !== 'none')
    throw new InputError("a nonbinary code keeps each symbol's bits together", 'channel.interleaver');
  checkNonbinaryDecoder(decoder);
}

/** One pass of the encoder makes a word in each bit of an integer. */
const WORDS_PER_PASS = 32;

/** What the links of all targets share. They run one at a time. */
interface Transmitter {
  program: EncodingProgram;
  /** Columns of the binary image. */
  information: number[];
  bitsPerSymbol: number;
  /** The columns of the binary image that are sent, in order. */
  sentBits: Int32Array;
  demapper: SymbolLikelihoods;
}

function transmitterOf({ code: image, channel }: LinkSettings, { q, pattern }: NonbinaryCode): Transmitter {
  const [symbols, bits] = [columnCount(pattern), symbolBits(q)];
  const isUnsent = spanFlags([...pattern.punctured, ...pattern.shortened], symbols);
  const sent = range(0, symbols).filter((symbol) => !isUnsent[symbol]);
  // Before the channel nothing is known, except that a shortened symbol is 0.
  const priors = new Float64Array(symbols * q).fill(1);
  for (const symbol of positionsOf(pattern.shortened)) priors.fill(0, symbol * q + 1, (symbol + 1) * q);
  const form = systematicForm(image);
  return {
    program: encodingProgram(form),
    information: form.information,
    bitsPerSymbol: bits,
    sentBits: Int32Array.from(sent.flatMap((symbol) => range(symbol * bits, (symbol + 1) * bits))),
    demapper: symbolLikelihoods(channel, q, sent, priors),
  };
}

export class NonbinaryLink implements BlockLink {
  /** Bit f of each is that column of the pass's frame f. */
  private readonly cells: Int32Array;
  private readonly word: Uint8Array;
  /** Symbol likelihoods have no LLRs to saturate. */
  private readonly noLlrs: Int32Array;
  private point = NaN;
  private sigma = NaN;
  private pass = NaN;

  private constructor(
    private readonly settings: LinkSettings,
    readonly design: DecoderDesign,
    private readonly transmitter: Transmitter,
    private readonly kernel: NonbinaryKernel,
  ) {
    this.cells = new Int32Array(transmitter.program.cells);
    this.word = new Uint8Array(columnCount(settings.code) / transmitter.bitsPerSymbol);
    this.noLlrs = new Int32Array(kernel.frames);
  }

  /** Does the work that all targets share, and gives what builds the link for one. */
  static builder(settings: LinkSettings, code: NonbinaryCode): (target: Target) => Promise<NonbinaryLink> {
    const description = describeNonbinaryDecoder(code, settings.decoder);
    const transmitter = transmitterOf(settings, code);
    const design = designLink(settings);
    const { demapper, sentBits, information, bitsPerSymbol } = transmitter;
    // The bits that fill up the last point of a constellation are random too, and take a number each.
    const normals = demapper.modem.normalsNeeded + demapper.modem.bits.length - sentBits.length;
    const informationBits = new Uint8Array(description.symbols);
    for (const column of information)
      informationBits[Math.floor(column / bitsPerSymbol)] |= 1 << (column % bitsPerSymbol);
    const simulated = { ...description, simulation: { normals, informationBits } };
    return async (target) =>
      new NonbinaryLink(settings, design, transmitter, await compileNonbinaryDecoder(simulated, target));
  }

  /** For as many frames as may come. */
  static async forLongWork(
    settings: LinkSettings,
    code: NonbinaryCode,
  ): Promise<OnFastestBackend<NonbinaryLink>> {
    return OnFastestBackend.of(NonbinaryLink.builder(settings, code));
  }

  tune(point: number): void {
    if (point === this.point) return;
    // Adding 0 gives -0 dB the same streams as 0 dB.
    this.point = point + 0;
    this.pass = NaN;
    this.sigma = noiseLevel(this.settings.channel, point, graphRate(this.settings.code)).sigma;
    this.kernel.select(this.settings.seed, this.point);
  }

  decodeFrames(firstFrame: number, frames: number, wrongFrames: number): FrameOutcomes {
    const { kernel, noLlrs } = this;
    const { iterations, earlyStop } = this.design;
    // Equal batches, since a short last one would leave most slots idle.
    const count = Math.ceil(frames / Math.ceil(frames / kernel.frames));
    for (let place = 0; place < count; place++) this.drawFrame(firstFrame + place, place);
    const { errors, ...batch } = kernel.run(count, { iterations, earlyStop, wrongFrames });
    return { ...batch, bitErrors: errors, saturatedLlrs: noLlrs, zeroLlrs: noLlrs };
  }

  private encodePass(pass: number): void {
    const { cells, settings, transmitter } = this;
    if (pass === this.pass || settings.codeword === 'zero') return;
    this.pass = pass;
    const random = new Random(settings.seed, Math.round(this.point * 1e9), pass);
    for (const column of transmitter.information) cells[column] = random.word();
    runProgram(transmitter.program, cells);
  }

  /** @param place The frame's place in the batch. */
  private drawFrame(frame: number, place: number): void {
    const { cells, word, kernel } = this;
    const { demapper, sentBits, bitsPerSymbol } = this.transmitter;
    const { bits, normalsNeeded } = demapper.modem;
    this.encodePass(Math.floor(frame / WORDS_PER_PASS));
    const inPass = frame % WORDS_PER_PASS;
    for (let symbol = 0; symbol < word.length; symbol++) {
      let value = 0;
      for (let bit = 0; bit < bitsPerSymbol; bit++)
        value |= ((cells[symbol * bitsPerSymbol + bit] >> inPass) & 1) << bit;
      word[symbol] = value;
    }
    const normals = kernel.drawNormals(frame);
    for (let sent = 0; sent < sentBits.length; sent++) bits[sent] = (cells[sentBits[sent]] >> inPass) & 1;
    for (let filler = 0; sentBits.length + filler < bits.length; filler++)
      bits[sentBits.length + filler] = Number(normals[normalsNeeded + filler] < 0);
    kernel.setFrame(place, demapper.transmit(normals, this.sigma), word);
  }
}
