/**
 * A link is one binary code, channel and decoder, compiled into a kernel that takes frames from message to error count.
 * The kernel runs the decoder's first pass. What follows a failed pass is rare, so such a frame is drawn again and
 * handed to the whole decoder.
 */
import { compileLink, type LaneArray, type LinkDescription, type LinkKernel } from '../../kernels/index.js';
import { InputError } from '../../support/errors.js';
import { encodingProgram, systematicForm } from '../algebra/encoder.js';
import { type Channel, checkChannel, isSymmetricChannel } from '../channels/channel.js';
import type { NonbinaryCode } from '../codes/nonbinary.js';
import { createDecoder, type Decoder } from '../decoders/decoder.js';
import { type DecoderDesign, designDecoder } from '../decoders/design.js';
import type { DecoderOptions } from '../decoders/options.js';
import { limitsOf } from '../decoders/quantizer.js';
import { listedSets, type SetList } from '../sets/set-list.js';
import { type Code, columnCount } from '../structure/code.js';
import { positionsOf, spanFlags } from '../structure/spans.js';
import { describeNoise, type LlrSource, llrSource } from './llr-source.js';

export interface LinkSettings {
  /** A decoder's graph; see `decoderGraph`. */
  code: Code;
  channel: Channel;
  decoder: DecoderOptions;
  codeword: 'random' | 'zero';
  seed: number;
  /** For post-processing. */
  sets?: SetList;
  /** If set, `code` is its binary image. */
  nonbinary?: NonbinaryCode;
}

export function designLink({
  code,
  channel,
  decoder,
  codeword,
  sets,
  nonbinary,
}: LinkSettings): DecoderDesign {
  checkChannel(channel, decoder.rule);
  const design = designDecoder(code, decoder);
  if (design.postProcessing && !sets?.orbits.length)
    throw new InputError(
      'post-processing needs a list of sets, so "from" must name an audit that found some',
      'decoder.postProcessing',
    );
  if (design.input === 'hard' && code.punctured.length + code.repeated.length > 0) {
    throw new InputError(
      `${decoder.rule} needs one hard decision for each bit, but this code punctures or repeats bits`,
      'decoder.rule',
    );
  }
  // A nonbinary decoder takes a symbol of which it knows nothing for 0.
  const isSymmetric = design.isSymmetric && !(nonbinary && code.punctured.length > 0);
  if (codeword === 'zero' && !(isSymmetric && isSymmetricChannel(channel))) {
    const cause = isSymmetric
      ? `${channel.modulation} protects some bit patterns better`
      : 'this decoder treats 0 and 1 differently';
    throw new InputError(
      `the all-zero word would give another error rate, because ${cause}; use random`,
      'codeword',
    );
  }
  return design;
}

export interface FrameOutcome {
  iterations: number;
  isCodeword: boolean;
  /** Of the information bits. */
  bitErrors: number;
}

export class Link {
  /** The channel values of the frame last started, and the posteriors of the one last finished. */
  readonly channel: LaneArray;
  readonly posteriors: LaneArray;
  readonly statistics: Int32Array;
  /** Changes `channel` once the noise is drawn, as if the all-zero word were sent. */
  disturb?: (frame: number) => void;
  private readonly source: LlrSource;
  private point = NaN;

  private constructor(
    readonly settings: LinkSettings,
    readonly design: DecoderDesign,
    readonly kernel: LinkKernel,
    /** The whole decoder, where more may follow a failed pass. */
    private readonly fullDecoder?: Decoder,
  ) {
    this.channel = kernel.channel;
    this.posteriors = kernel.posteriors;
    this.statistics = kernel.statistics;
    this.source = llrSource(kernel, settings, design.input);
  }

  static async create(settings: LinkSettings): Promise<Link> {
    const { code, decoder, sets } = settings;
    const design = designLink(settings);
    const kernel = await compileLink(describeLink(settings, design));
    kernel.loadLookup(design.lookups?.[0]);
    const hasSecondPass = design.postProcessing || design.decodesApart || (design.lookups?.length ?? 0) > 1;
    const fullDecoder = hasSecondPass
      ? await createDecoder(code, decoder, sets && listedSets(sets))
      : undefined;
    return new Link(settings, design, kernel, fullDecoder);
  }

  tune(point: number): void {
    if (point === this.point) return;
    this.point = point;
    // Adding 0 gives -0 dB the same streams as 0 dB.
    this.kernel.frames.select(this.settings.seed, point + 0);
    this.source.tune(point);
  }

  /** The word that a slot sends: -1 for a 1, else 0. */
  sentWord(slot: number): LaneArray {
    return this.kernel.sent[slot];
  }

  /** A frame depends on the seed, the point and its own number, and on nothing that ran before it. */
  startFrame(frame: number, slot: number): void {
    this.drawNoise(frame, slot);
    this.kernel.frames.start(slot);
  }

  /** Leaves in `channel` what the source draws. */
  drawNoise(frame: number, slot: number): void {
    this.kernel.frames.begin(frame, slot);
    this.source.draw(this.sentWord(slot));
    this.disturb?.(frame);
  }

  /** For post-processing and further tables, after a failed pass; for windows and MAP nodes, on every frame. */
  decodeInFull(frame: number, slot: number): FrameOutcome | undefined {
    if (!this.fullDecoder) return undefined;
    const { unit, decode } = this.fullDecoder;
    // Other frames have passed through `channel` since.
    this.startFrame(frame, slot);
    const llrs = new Float64Array(this.channel).map((value) => value * unit);
    const { posteriors, iterations, isCodeword } = decode(llrs);
    this.posteriors.set(posteriors);
    const word = this.sentWord(slot);
    const isErased = (bit: number): boolean => posteriors[bit] === 0 && this.design.input === 'erasure';
    const isWrong = (bit: number): boolean => posteriors[bit] < 0 !== word[bit] < 0 || isErased(bit);
    const bitErrors = positionsOf(this.settings.code.information ?? []).filter(isWrong).length;
    return { iterations, isCodeword, bitErrors };
  }

  finishFrame(slot: number): number {
    return this.kernel.countErrors(slot);
  }
}

function describeLink(
  settings: LinkSettings,
  { input, arithmetic, decodesApart }: DecoderDesign,
): LinkDescription {
  const { code, codeword } = settings;
  const columns = columnCount(code);
  // A tie that went to 0 would always be right for the all-zero word. Gallager's decoders have no ties.
  const tossesCoins = codeword === 'zero' && input !== 'hard';
  return {
    // Where all decoding is left to `decodeInFull`, the kernel needs no checks.
    matrix: decodesApart ? { circulantSize: columns, blockColumns: 1, blockRows: [] } : code,
    arithmetic,
    noise: describeNoise(settings, input),
    isSent: spanFlags(code.punctured, columns).map((isPunctured) => 1 - isPunctured),
    isInformation: spanFlags(code.information ?? [], columns),
    encoder: codeword === 'random' ? encodingProgram(systematicForm(code)) : undefined,
    ties: input === 'erasure' ? 'wrong' : tossesCoins ? 'coin' : 'zero',
    channelLimits: typeof input === 'string' ? undefined : limitsOf(input),
  };
}
