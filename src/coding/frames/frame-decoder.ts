/**
 * The LLRs of the bits sent to messages. As in a simulation, a punctured bit gets 0, the copies of a repeated bit are
 * added before the quantizer, and shortened bits are not in the graph. A posterior of 0 decides 0.
 */
import { InputError } from '../../support/errors.js';
import { clamp } from '../../support/numbers.js';
import { createDecoder, type Decoder } from '../decoders/decoder.js';
import { type DecoderDesign, designDecoder } from '../decoders/design.js';
import type { DecoderOptions } from '../decoders/options.js';
import { limitsOf } from '../decoders/quantizer.js';
import { columnCount } from '../structure/code.js';
import type { Framing } from './framing.js';

export interface FrameDecoderSettings {
  framing: Framing;
  decoder: DecoderOptions;
  /** For post-processing: the graph's columns of each set. */
  sets?: readonly (readonly number[])[];
}

/** How many of the LLRs are negative, are beyond the quantizer's range, and are rounded to 0 by it. */
export interface LlrCounts {
  negative: number;
  saturated: number;
  vanishing: number;
}

export interface DecodedFrames {
  /** k bits for each frame. */
  messages: Uint8Array;
  iterations: Int32Array;
  isCodeword: Uint8Array;
  /** How many of the codewords have a posterior of 0 on a quarter of the message or more. */
  guessed: number;
  llrCounts: LlrCounts;
}

/** Far above any decoder's range, but finite, so that two copies of opposite infinite LLRs cancel. */
const LARGEST_LLR = 1e30;

/** Refuses a decoder that cannot take these frames. */
export function designFrameDecoder({ framing: { graph }, decoder }: FrameDecoderSettings): DecoderDesign {
  const design = designDecoder(graph, decoder);
  if (design.input !== 'hard' || graph.punctured.length + graph.repeated.length === 0) return design;
  throw new InputError(
    `${decoder.rule} needs one hard decision for each bit, but this code punctures or repeats bits`,
    'decoder.rule',
  );
}

/** The magnitudes below which an LLR becomes 0, and from which it takes the highest level. */
function rangeOf({ input }: DecoderDesign): [least: number, top: number] {
  if (typeof input === 'string') return [0, NaN];
  return [(input.unit * (1 << input.stepBits)) / 2, input.unit * limitsOf(input)[1]];
}

export class FrameDecoder {
  private readonly columnLlrs: Float64Array;

  private constructor(
    private readonly framing: Framing,
    private readonly design: DecoderDesign,
    private readonly decoder: Decoder,
  ) {
    this.columnLlrs = new Float64Array(columnCount(framing.graph));
  }

  static async create(settings: FrameDecoderSettings): Promise<FrameDecoder> {
    const { framing, decoder, sets } = settings;
    const design = designFrameDecoder(settings);
    return new FrameDecoder(framing, design, await createDecoder(framing.graph, decoder, sets));
  }

  /**
   * @param values Whole frames, one after the other.
   * @param factor Turns a value into an LLR that is positive for bit 0.
   */
  decode(values: Float64Array, factor: number): DecodedFrames {
    const [k, sent] = [this.framing.messageColumns.length, this.framing.sentColumns.length];
    const frames = values.length / sent;
    const messages = new Uint8Array(frames * k);
    const iterations = new Int32Array(frames);
    const isCodeword = new Uint8Array(frames);
    let guessed = 0;
    for (let frame = 0; frame < frames; frame++) {
      this.receive(values, frame * sent, factor);
      const decoding = this.decoder.decode(this.columnLlrs);
      const ties = this.decide(decoding.posteriors, messages, frame * k);
      // To an erasure decoder a posterior of 0 is a bit that is still erased.
      const isFound = decoding.isCodeword && !(this.design.input === 'erasure' && ties > 0);
      iterations[frame] = decoding.iterations;
      isCodeword[frame] = Number(isFound);
      if (isFound && 4 * ties >= k) guessed++;
    }
    return { messages, iterations, isCodeword, guessed, llrCounts: this.countLlrs(values, factor) };
  }

  /**
   * Whether LLRs of the wrong sign decode too. They are those of the codeword plus a word that is 1 on every bit sent,
   * so by linearity they do if that word decodes. Its punctured bits are free, so even row weights are not needed.
   */
  decodesComplements(): boolean {
    const { sentColumns } = this.framing;
    const [least] = rangeOf(this.design);
    this.receive(new Float64Array(sentColumns.length).fill(1), 0, -Math.max(4, 8 * least));
    const { isCodeword, posteriors } = this.decoder.decode(this.columnLlrs);
    const ones = sentColumns.filter((column) => posteriors[column] < 0).length;
    return isCodeword && 2 * ones > sentColumns.length;
  }

  private receive(values: Float64Array, start: number, factor: number): void {
    const { columnLlrs } = this;
    const { sentColumns } = this.framing;
    columnLlrs.fill(0);
    for (let bit = 0; bit < sentColumns.length; bit++)
      columnLlrs[sentColumns[bit]] += clamp(values[start + bit] * factor, -LARGEST_LLR, LARGEST_LLR);
  }

  /** Writes the message's bits, and gives how many had a posterior of 0. */
  private decide(posteriors: Float64Array, messages: Uint8Array, start: number): number {
    const { messageColumns } = this.framing;
    let ties = 0;
    for (let bit = 0; bit < messageColumns.length; bit++) {
      const posterior = posteriors[messageColumns[bit]];
      messages[start + bit] = Number(posterior < 0);
      ties += Number(posterior === 0);
    }
    return ties;
  }

  private countLlrs(values: Float64Array, factor: number): LlrCounts {
    const [least, top] = rangeOf(this.design);
    let [negative, saturated, vanishing] = [0, 0, 0];
    for (let index = 0; index < values.length; index++) {
      const magnitude = Math.abs(values[index] * factor);
      negative += Number(values[index] < 0);
      saturated += Number(magnitude >= top);
      vanishing += Number(magnitude < least);
    }
    return { negative, saturated, vanishing };
  }
}
