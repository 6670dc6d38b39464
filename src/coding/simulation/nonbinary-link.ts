/**
 * A nonbinary code, a channel and the Fourier decoder, from message to error count. Words are encoded and errors are
 * counted on the binary image. The demapper gives the likelihood of each value of a symbol, not an LLR for each bit.
 */
import { InputError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { type EncodingProgram, encodingProgram, runProgram, systematicForm } from '../algebra/encoder.js';
import { type Channel, isGaussian, noiseLevel } from '../channels/channel.js';
import { SymbolModem } from '../channels/symbol-modem.js';
import { type NonbinaryCode, symbolBits } from '../codes/nonbinary.js';
import type { DecoderDesign } from '../decoders/design.js';
import {
  checkNonbinaryDecoder,
  type NonbinaryKernel,
  nonbinaryKernel,
} from '../decoders/nonbinary-decoder.js';
import type { DecoderOptions } from '../decoders/options.js';
import { lowestSlot, SlotScheduler } from '../decoders/slots.js';
import { Random } from '../random.js';
import { columnCount } from '../structure/code.js';
import { positionsOf, spanFlags } from '../structure/spans.js';
import type { BlockLink } from './block.js';
import { designLink, type FrameOutcomes, type LinkSettings } from './link.js';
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

interface Transmitter {
  modem: SymbolModem;
  /** The columns of the binary image that are sent, in order. */
  sentBits: number[];
  /** What is known of each symbol before the channel: nothing, or that a shortened one is 0. */
  priors: Float64Array;
  /** The modem multiplies these. */
  likelihoods: Float64Array;
}

function transmitterOf({ q, pattern }: NonbinaryCode, channel: Channel): Transmitter {
  const [symbols, bits] = [columnCount(pattern), symbolBits(q)];
  const isUnsent = spanFlags([...pattern.punctured, ...pattern.shortened], symbols);
  const sent = range(0, symbols).filter((symbol) => !isUnsent[symbol]);
  const sentBits = sent.flatMap((symbol) => range(symbol * bits, (symbol + 1) * bits));
  const priors = new Float64Array(symbols * q).fill(1);
  for (const symbol of positionsOf(pattern.shortened)) priors.fill(0, symbol * q + 1, (symbol + 1) * q);
  const likelihoods = priors.slice();
  return { modem: new SymbolModem(channel, q, sent, likelihoods), sentBits, priors, likelihoods };
}

export class NonbinaryLink implements BlockLink {
  readonly design: DecoderDesign;
  private readonly program: EncodingProgram;
  /** Columns of the binary image. */
  private readonly information: number[];
  private readonly cells: Int32Array;
  private readonly words: Uint8Array[];
  private point = NaN;
  private sigma = NaN;
  private pass = NaN;

  private constructor(
    private readonly settings: LinkSettings,
    private readonly nonbinary: NonbinaryCode,
    private readonly transmitter: Transmitter,
    readonly kernel: NonbinaryKernel,
  ) {
    const form = systematicForm(settings.code);
    this.design = designLink(settings);
    this.program = encodingProgram(form);
    this.information = form.information;
    this.cells = new Int32Array(this.program.cells);
    this.words = range(0, kernel.slots).map(() => new Uint8Array(columnCount(settings.code)));
  }

  static async create(settings: LinkSettings, code: NonbinaryCode): Promise<NonbinaryLink> {
    const transmitter = transmitterOf(code, settings.channel);
    const { modem, sentBits } = transmitter;
    // The bits that fill up the last point of a constellation are random too, and take a number each.
    const normals = modem.normalsNeeded + modem.bits.length - sentBits.length;
    return new NonbinaryLink(
      settings,
      code,
      transmitter,
      await nonbinaryKernel(code, settings.decoder, normals),
    );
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
      this.pass = pass;
      const random = new Random(settings.seed, Math.round(this.point * 1e9), pass);
      for (const column of this.information) cells[column] = random.word();
      runProgram(this.program, cells);
    }
    for (let column = 0; column < word.length; column++)
      word[column] = (cells[column] >> (frame % WORDS_PER_PASS)) & 1;
  }

  decodeFrames(firstFrame: number, frames: number, wrongFrames: number): FrameOutcomes {
    const scheduler = new SlotScheduler(this.kernel, this.design);
    // Symbol likelihoods have no LLRs to saturate.
    const [bitErrors, iterations, isCodeword, none] = range(0, 4).map(() => new Int32Array(frames));
    const frameOfSlot = new Int32Array(this.kernel.slots);
    let started = 0;
    let wrong = 0;
    do {
      for (; scheduler.free !== 0 && started < frames && wrong < wrongFrames; started++) {
        const slot = lowestSlot(scheduler.free);
        this.startFrame(firstFrame + started, slot);
        scheduler.occupy(slot);
        frameOfSlot[slot] = started;
      }
      for (let ended = scheduler.advance(); ended !== 0; ended &= ended - 1) {
        const slot = lowestSlot(ended);
        const frame = frameOfSlot[slot];
        bitErrors[frame] = this.finishFrame(slot);
        iterations[frame] = scheduler.iterations(slot);
        isCodeword[frame] = Number(scheduler.isCodeword(slot));
        if (bitErrors[frame] > 0) wrong++;
      }
    } while (!scheduler.isIdle);
    return { frames: started, bitErrors, iterations, isCodeword, saturatedLlrs: none, zeroLlrs: none };
  }

  private startFrame(frame: number, slot: number): void {
    const { modem, sentBits, priors, likelihoods } = this.transmitter;
    const word = this.words[slot];
    this.drawWord(frame, word);
    const normals = this.kernel.drawNormals(this.settings.seed, this.point, frame);
    for (let place = 0; place < sentBits.length; place++) modem.bits[place] = word[sentBits[place]];
    for (let place = sentBits.length; place < modem.bits.length; place++)
      modem.bits[place] = Number(normals[modem.normalsNeeded + place - sentBits.length] < 0);
    likelihoods.set(priors);
    modem.transmit(normals, this.sigma);
    this.kernel.start(slot, likelihoods);
  }

  private finishFrame(slot: number): number {
    const bits = symbolBits(this.nonbinary.q);
    const word = this.words[slot];
    let errors = 0;
    for (const column of this.information) {
      const symbol = this.kernel.decision(slot, Math.floor(column / bits));
      errors += ((symbol >> (column % bits)) & 1) ^ word[column];
    }
    return errors;
  }
}
