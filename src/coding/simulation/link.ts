/** One code, channel and decoder, compiled into a module that takes frames from message to error count. */
import { addDecoder, type DecoderKernel } from '../../kernels/decoder-kernel.js';
import { FrameKernel, FRAMES_PER_GROUP, type FrameSetup } from '../../kernels/frame-kernel.js';
import { type LaneArray, Lanes } from '../../kernels/lanes.js';
import { type Instance, ModuleBuilder } from '../../kernels/module-builder.js';
import { RandomKernel } from '../../kernels/random-kernel.js';
import { InputError } from '../../support/errors.js';
import { encodingProgram, systematicForm } from '../algebra/encoder.js';
import { type Channel, checkChannel, isSymmetricChannel } from '../channels/channel.js';
import type { NonbinaryCode } from '../codes/nonbinary.js';
import { createDecoder, type Decoder, loadLookup } from '../decoders/decoder.js';
import { type DecoderDesign, designDecoder } from '../decoders/design.js';
import type { DecoderOptions } from '../decoders/options.js';
import type { Decoding } from '../decoders/plain-decoder.js';
import { limitsOf } from '../decoders/quantizer.js';
import { listedSets, type SetList } from '../sets/set-list.js';
import { type Code, columnCount } from '../structure/code.js';
import { positionsOf, spanFlags } from '../structure/spans.js';
import { addLlrSource, type LlrSource, sourceMethod } from './llr-source.js';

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

export class Link {
  readonly slots: number;
  /** The channel values of the frame last started, and the posteriors of the one last finished. */
  readonly channel: LaneArray;
  readonly posteriors: LaneArray;
  /** How many sent LLRs of the frame last started were saturated, and how many were 0. */
  readonly statistics: Int32Array;
  readonly functions: Instance['functions'];
  /** Runs up to so many iterations, and stops once a watched slot is done. Gives their number, then a bit for each unsatisfied slot. */
  readonly advance: (most: number, watched: number) => number;
  /** Changes `channel` once the noise is drawn, as if the all-zero word were sent. */
  disturb?: (frame: number) => void;
  private readonly sent: LaneArray[];
  private readonly isDrawnForZero: boolean;
  private point = NaN;
  /** Which frames' words are ready: a group of 128, and 8 of those. */
  private group = NaN;
  private byte = NaN;

  private constructor(
    readonly settings: LinkSettings,
    readonly design: DecoderDesign,
    instance: Instance,
    decoder: DecoderKernel,
    frames: FrameKernel,
    private readonly source: LlrSource,
    /** The whole decoder, where more may follow a failed pass. */
    private readonly fullDecoder?: Decoder,
  ) {
    const { memory } = instance;
    const lanes = new Lanes(design.arithmetic.lane);
    const columns = columnCount(settings.code);
    this.functions = instance.functions;
    this.advance = instance.functions.advance;
    this.slots = decoder.slots;
    this.isDrawnForZero = frames.setup.isDrawnForZero;
    this.channel = lanes.view(memory, decoder.planes.channel, columns);
    this.posteriors = lanes.view(memory, decoder.planes.output, columns);
    this.statistics = new Int32Array(memory, frames.statistics, 2);
    this.sent = Array.from({ length: decoder.slots }, (_, slot) =>
      lanes.asIntegers.view(memory, frames.sent + slot * frames.sentStride, columns),
    );
  }

  static async create(settings: LinkSettings): Promise<Link> {
    const { code } = settings;
    const design = designLink(settings);
    const setup = frameSetup(settings, design);
    const module = new ModuleBuilder();
    const random = new RandomKernel(module);
    // Where all decoding is left to `rescue`, this module needs no checks.
    const matrix = design.decodesApart
      ? { circulantSize: columnCount(code), blockColumns: 1, blockRows: [] }
      : code;
    const decoder = addDecoder(module, matrix, design.arithmetic, setup.ties !== 'zero');
    const frames = new FrameKernel(module, new Lanes(design.arithmetic.lane), decoder, setup, random);
    const bindSource = addLlrSource(module, random, decoder.planes.channel, settings, design);
    const instance = await module.instantiate();
    loadLookup(instance, design.lookups?.[0]);
    const { sets } = settings;
    const hasSecondPass = design.postProcessing || design.decodesApart || (design.lookups?.length ?? 0) > 1;
    const fullDecoder = hasSecondPass
      ? await createDecoder(code, settings.decoder, sets && listedSets(sets))
      : undefined;
    return new Link(settings, design, instance, decoder, frames, bindSource(instance), fullDecoder);
  }

  tune(point: number): void {
    if (point === this.point) return;
    // Adding 0 gives -0 dB the same streams as 0 dB.
    this.point = point + 0;
    this.group = this.byte = NaN;
    this.source.tune(point);
  }

  /** The word that a slot sends: -1 for a 1, else 0. */
  sentWord(slot: number): LaneArray {
    return this.sent[slot];
  }

  /** A frame depends on the seed, the point and its own number, and on nothing that ran before it. */
  startFrame(frame: number, slot: number): void {
    this.drawNoise(frame, slot);
    this.functions.finishChannel(slot, frame % 8);
    this.functions.start(slot);
  }

  /** Leaves in `channel` what the source draws. */
  drawNoise(frame: number, slot: number): void {
    const { functions, point } = this;
    const { seed } = this.settings;
    const inGroup = frame % FRAMES_PER_GROUP;
    if (frame - inGroup !== this.group) {
      this.group = frame - inGroup;
      // Negative indices keep the streams of words apart from those of noise.
      functions.seed(seed, point, -1 - this.group);
      functions.drawWords();
    }
    if (frame - (inGroup & 7) !== this.byte) {
      this.byte = frame - (inGroup & 7);
      functions.chooseByte(inGroup >> 3);
    }
    if (!this.isDrawnForZero) functions.noteWord(slot, inGroup & 7);
    functions.seed(seed, point, frame);
    this.source.draw(this.sent[slot]);
    this.disturb?.(frame);
  }

  /** Decodes a frame that ended in no codeword once more, with all that follows the first pass, if anything does. Windows and MAP nodes decode every frame here. */
  rescue(frame: number, slot: number): (Omit<Decoding, 'posteriors'> & { bitErrors: number }) | undefined {
    if (!this.fullDecoder) return undefined;
    const { unit, decode } = this.fullDecoder;
    this.drawNoise(frame, slot);
    this.functions.finishChannel(slot, frame % 8);
    const { posteriors, ...outcome } = decode(new Float64Array(this.channel).map((value) => value * unit));
    this.posteriors.set(posteriors);
    const word = this.sent[slot];
    const wrong = positionsOf(this.settings.code.information ?? []).filter(
      (bit) =>
        posteriors[bit] < 0 !== word[bit] < 0 || (posteriors[bit] === 0 && this.design.input === 'erasure'),
    );
    return { ...outcome, bitErrors: wrong.length };
  }

  /** The number of wrong information bits. */
  finishFrame(slot: number): number {
    return this.functions.countErrors(slot);
  }
}

function frameSetup({ code, channel, codeword }: LinkSettings, { input }: DecoderDesign): FrameSetup {
  const columns = columnCount(code);
  // A tie that went to 0 would always be right for the all-zero word. Gallager's decoders have no ties.
  const tossesCoins = codeword === 'zero' && input !== 'hard';
  return {
    isSent: spanFlags(code.punctured, columns).map((isPunctured) => 1 - isPunctured),
    isInformation: spanFlags(code.information ?? [], columns),
    encoder: codeword === 'random' ? encodingProgram(systematicForm(code)) : undefined,
    ties: input === 'erasure' ? 'wrong' : tossesCoins ? 'coin' : 'zero',
    isDrawnForZero: sourceMethod(code, channel, input) !== 'symbols',
    channelLimits: typeof input === 'string' ? undefined : limitsOf(input),
  };
}
