/** A nonbinary code, a channel and the Fourier decoder, from message to error count. */
import { MOST_SLOTS } from '../../kernels/decoder-kernel.js';
import { ModuleBuilder, VECTOR_BYTES } from '../../kernels/module-builder.js';
import { addNormalNoise } from '../../kernels/noise-kernel.js';
import { RandomKernel } from '../../kernels/random-kernel.js';
import { InputError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { type EncodingProgram, encodingProgram, runProgram, systematicForm } from '../algebra/encoder.js';
import { type Channel, isGaussian, noiseLevel } from '../channels/channel.js';
import { SymbolModem } from '../channels/symbol-modem.js';
import { type NonbinaryCode, symbolBits } from '../codes/nonbinary.js';
import type { DecoderDesign } from '../decoders/design.js';
import { checkNonbinaryDecoder, SlotDecoder } from '../decoders/nonbinary-decoder.js';
import type { DecoderOptions } from '../decoders/options.js';
import { Random } from '../random.js';
import { columnCount } from '../structure/code.js';
import { positionsOf, spanFlags } from '../structure/spans.js';
import type { BlockLink } from './block.js';
import { designLink, type LinkSettings } from './link.js';
import { graphRate } from './llr-source.js';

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
/** The bits that fill up the last point of a constellation. */
const MOST_FILLERS = 8;

export class NonbinaryLink implements BlockLink {
  readonly slots: number;
  /** Symbol likelihoods have no LLRs to saturate. */
  readonly statistics: Int32Array = new Int32Array(2);
  readonly design: DecoderDesign;
  private readonly program: EncodingProgram;
  /** Columns of the binary image. */
  private readonly information: number[];
  private readonly sentBits: number[];
  private readonly cells: Int32Array;
  private readonly words: Uint8Array[];
  /** What is known of each symbol before the channel. */
  private readonly priors: Float64Array;
  private readonly likelihoods: Float64Array;
  private readonly modem: SymbolModem;
  private readonly normals: Float32Array;
  private point = NaN;
  private sigma = NaN;
  private pass = NaN;

  private constructor(
    private readonly settings: LinkSettings,
    private readonly nonbinary: NonbinaryCode,
    private readonly decoder: SlotDecoder,
    /** The address of the normal numbers. */
    private readonly noise: number,
  ) {
    const { q, pattern } = nonbinary;
    const [symbols, bits] = [columnCount(pattern), symbolBits(q)];
    const form = systematicForm(settings.code);
    const isUnsent = spanFlags([...pattern.punctured, ...pattern.shortened], symbols);
    const sent = range(0, symbols).filter((symbol) => !isUnsent[symbol]);
    this.slots = decoder.slots;
    this.design = designLink(settings);
    this.program = encodingProgram(form);
    this.information = form.information;
    this.sentBits = sent.flatMap((symbol) => range(symbol * bits, (symbol + 1) * bits));
    this.cells = new Int32Array(this.program.cells);
    this.words = range(0, this.slots).map(() => new Uint8Array(symbols * bits));
    this.priors = new Float64Array(symbols * q).fill(1);
    for (const symbol of positionsOf(pattern.shortened))
      this.priors.fill(0, symbol * q + 1, (symbol + 1) * q);
    this.likelihoods = this.priors.slice();
    this.modem = new SymbolModem(settings.channel, q, sent, this.likelihoods);
    this.normals = new Float32Array(decoder.instance.memory, noise, this.modem.normalsNeeded + MOST_FILLERS);
  }

  static async create(settings: LinkSettings, code: NonbinaryCode): Promise<NonbinaryLink> {
    const module = new ModuleBuilder();
    addNormalNoise(module, new RandomKernel(module));
    // Fading BPSK takes the most numbers: three for each bit.
    const noise = module.allocate(4 * (3 * columnCount(settings.code) + 2 * MOST_FILLERS) + 2 * VECTOR_BYTES);
    return new NonbinaryLink(settings, code, await SlotDecoder.create(code, settings.decoder, module), noise);
  }

  tune(point: number): void {
    if (point === this.point) return;
    // Adding 0 gives -0 dB the same streams as 0 dB.
    this.point = point + 0;
    this.pass = NaN;
    this.sigma = noiseLevel(this.settings.channel, point, graphRate(this.settings.code)).sigma;
  }

  private drawWord(frame: number, word: Uint8Array): void {
    const { cells, settings } = this;
    const pass = Math.floor(frame / WORDS_PER_PASS);
    if (pass !== this.pass && settings.codeword === 'random') {
      const random = new Random(settings.seed, Math.round(this.point * 1e9), (this.pass = pass));
      for (const column of this.information) cells[column] = random.word();
      runProgram(this.program, cells);
    }
    for (let column = 0; column < word.length; column++)
      word[column] = (cells[column] >> (frame % WORDS_PER_PASS)) & 1;
  }

  startFrame(frame: number, slot: number): void {
    const { modem, normals, sentBits } = this;
    const { functions } = this.decoder.instance;
    const word = this.words[slot];
    this.drawWord(frame, word);
    functions.seed(this.settings.seed, this.point, frame);
    functions.drawNormal(this.noise, normals.byteLength, 0, 1);
    for (let place = 0; place < sentBits.length; place++) modem.bits[place] = word[sentBits[place]];
    for (let place = sentBits.length; place < modem.bits.length; place++)
      modem.bits[place] = Number(normals[modem.normalsNeeded + place - sentBits.length] < 0);
    this.likelihoods.set(this.priors);
    modem.transmit(normals, this.sigma);
    this.decoder.start(slot, this.likelihoods);
  }

  advance(): number {
    this.decoder.iterate();
    let unsatisfied = 0;
    for (let slot = 0; slot < this.slots; slot++)
      if (!this.decoder.isCodeword(slot)) unsatisfied |= 1 << slot;
    return (1 << MOST_SLOTS) | unsatisfied;
  }

  rescue(): undefined {
    return undefined;
  }

  finishFrame(slot: number): number {
    const bits = symbolBits(this.nonbinary.q);
    const word = this.words[slot];
    let errors = 0;
    for (const column of this.information)
      errors +=
        ((this.decoder.decision(slot, Math.floor(column / bits)) >> (column % bits)) & 1) ^ word[column];
    return errors;
  }
}
