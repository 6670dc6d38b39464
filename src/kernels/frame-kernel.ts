/**
 * What surrounds the decoder in a simulation: random codewords, their signs on the LLRs, and error counts. On a symmetric
 * channel the LLR of a bit x is distributed as (-1)^x times that of a 0, so noise is drawn for 0 and then signed. That
 * takes one pass over the frame, and counting errors another.
 */
import { range } from '../support/lists.js';
import type { Limits } from './alphabet.js';
import { FLOAT_TIE_BIAS, type PlacedDecoder } from './decoder-kernel.js';
import { addEncoder } from './encoder-kernel.js';
import { floats, Lanes } from './lanes.js';
import {
  and,
  type FunctionBuilder,
  int,
  load,
  type ModuleBuilder,
  op,
  or,
  store,
  VECTOR_BYTES,
  type Wat,
  xor,
} from './module-builder.js';
import type { RandomKernel } from './random-kernel.js';

/** Words are drawn and encoded with one frame in each bit of a vector. */
export const FRAMES_PER_GROUP = 8 * VECTOR_BYTES;

export interface FrameSetup {
  isSent: Uint8Array;
  isInformation: Uint8Array;
  /** See `addEncoder`. Without one the all-zero word is sent. */
  encoder?: { cells: number; steps: Int32Array };
  /** How a posterior of 0 is decided: as bit 0, by a coin that is tossed once a frame, or as the wrong bit. */
  ties: 'zero' | 'coin' | 'wrong';
  channelLimits?: Limits;
}

/**
 * Defines:
 *
 *   drawWords()             the words of a group of frames
 *   chooseByte(byte)        makes eight of those frames ready, each under one bit
 *   noteWord(slot, bit)     notes one of the eight as what the slot sends
 *   finishChannel(slot, bit)  does that too, signs the LLRs if they were drawn for bit 0, clears punctured
 *                           bits, saturates, and counts into `statistics`
 *   countErrors(slot)       fills the output port, and counts its wrong information bits
 */
export class FrameKernel {
  /** A word for each slot: all ones in the lanes whose bit is 1. */
  readonly sent: number;
  readonly sentStride: number;
  /** Two i32: how many of the last frame's sent LLRs were saturated, and how many were 0. */
  readonly statistics: number;
  private readonly frameBytes: number;
  /** The words of eight frames. */
  private readonly bytes: number;

  constructor(
    private readonly module: ModuleBuilder,
    private readonly lanes: Lanes,
    private readonly decoder: PlacedDecoder,
    private readonly setup: FrameSetup,
    /** Whether the channel port is filled as if every bit were 0. */
    private readonly isDrawnForZero: boolean,
    random: RandomKernel,
  ) {
    this.frameBytes = setup.isSent.length * lanes.bytes;
    this.sentStride = Math.ceil(this.frameBytes / VECTOR_BYTES) * VECTOR_BYTES;
    this.sent = module.allocate(decoder.slots * this.sentStride);
    this.statistics = module.allocate(8);
    const words = module.allocate(
      ((setup.encoder?.cells ?? setup.isSent.length) + lanes.count) * VECTOR_BYTES,
    );
    this.defineWords(words, random);
    this.bytes = module.allocate(this.frameBytes);
    this.defineChoice(words);
    this.defineChannel();
    this.defineErrorCount();
  }

  private eachVector(code: FunctionBuilder, body: (index: Wat) => void): void {
    code.countUp(int(this.frameBytes), VECTOR_BYTES, body);
  }

  private inSlot(slot: Wat, index: Wat): Wat {
    return this.decoder.slots === 1 ? index : op('i32.add', op('i32.mul', slot, int(this.sentStride)), index);
  }

  private defineWords(words: number, random: RandomKernel): void {
    const { encoder, isSent } = this.setup;
    if (encoder) addEncoder(this.module, words, encoder.steps);
    this.module.define('drawWords', [], (code) => {
      random.withVectors(code, (next) =>
        code.countUp(int(isSent.length * VECTOR_BYTES), 2 * VECTOR_BYTES, (index) => {
          for (const half of [0, VECTOR_BYTES]) code.emit(store(words + half, index, next()));
        }),
      );
      if (encoder) code.emit('(call $encode)');
    });
  }

  private defineChoice(words: number): void {
    const { lanes } = this;
    this.module.define('chooseByte', ['i32'], (code, byte) =>
      this.eachVector(code, (index) => {
        for (const place of range(0, lanes.count)) {
          const value = load(words + place * VECTOR_BYTES, byte, 'i32.load8_u');
          code.emit(store(this.bytes + place * lanes.bytes, index, value, lanes.storeOne));
        }
        code.increase(byte, int(lanes.count * VECTOR_BYTES));
      }),
    );
    this.module.define('noteWord', ['i32', 'i32'], (code, slot, bit) =>
      this.eachOfWord(code, slot, bit, () => undefined),
    );
  }

  /** Stores the slot's word and the bias for its ties, and hands `body` all ones in the lanes whose bit is 1. */
  private eachOfWord(
    code: FunctionBuilder,
    slot: Wat,
    bit: Wat,
    body: (index: Wat, isOne: Wat) => void,
  ): void {
    const { lanes, setup } = this;
    const { bias } = this.decoder.ports;
    const bits = lanes.asIntegers;
    const wanted = code.hold(bits.op('splat', op('i32.shl', int(1), bit)));
    // The smallest push that makes a posterior of 0 negative.
    const nudge = (mask: Wat): Wat => (lanes.isFloat ? and(mask, floats.splat(code, FLOAT_TIE_BIAS)) : mask);
    this.eachVector(code, (index) => {
      const isOne = code.hold(bits.op('eq', and(load(this.bytes, index), wanted), wanted));
      if (setup.encoder) code.emit(store(this.sent, this.inSlot(slot, index), isOne));
      if (setup.ties !== 'zero' && bias !== undefined) {
        const isZero = setup.encoder ? op('v128.not', isOne) : bits.splat(code, -1);
        code.emit(store(bias, index, nudge(setup.ties === 'coin' ? isOne : isZero)));
      }
      body(index, isOne);
    });
  }

  /** Counts the set lanes of masks, in counters just wide enough for a frame. */
  private counter(code: FunctionBuilder): { add(mask: Wat): void; total(): Wat } {
    const kinds = (['i8', 'i16', 'i32'] as const)
      .map((name) => new Lanes(name))
      .filter(({ bytes }) => bytes >= this.lanes.bytes);
    const level = kinds.findIndex((kind) => this.sentStride / this.lanes.bytes / kind.count <= 2 * kind.top);
    const widen = (value: Wat, from: number, to: number, sign: 's' | 'u'): Wat =>
      range(from, to).reduce(
        (narrow, step) => kinds[step + 1].op(`extadd_pairwise_${kinds[step].shape}_${sign}`, narrow),
        value,
      );
    const counts = code.hold(this.lanes.splat(code, 0));
    return {
      add: (mask) => code.assign(counts, kinds[level].op('sub', counts, widen(mask, 0, level, 's'))),
      total() {
        const words = code.hold(widen(counts, level, kinds.length - 1, 'u'));
        return range(0, 4)
          .map((lane) => op(`i32x4.extract_lane ${lane}`, words))
          .reduce((left, right) => op('i32.add', left, right));
      },
    };
  }

  private defineChannel(): void {
    const { lanes, module, setup } = this;
    const { channel } = this.decoder.ports;
    const { channelLimits } = setup;
    const isSent = module.data(lanes.mask(setup.isSent));
    const needsMask = setup.isSent.includes(0) || this.sentStride > this.frameBytes;
    // Sources stay within a symmetric range, so only the top of two's complement can be exceeded.
    const needsClamp = channelLimits !== undefined && channelLimits[0] !== -channelLimits[1];
    module.define('finishChannel', ['i32', 'i32'], (code, slot, bit) => {
      const [saturated, zeros] = [this.counter(code), this.counter(code)];
      this.eachOfWord(code, slot, bit, (index, isOne) => {
        const masked = (value: Wat): Wat => (needsMask ? and(value, load(isSent, index)) : value);
        const drawn = load(channel, index);
        const signed = masked(
          setup.encoder && this.isDrawnForZero ? lanes.flip(code, drawn, isOne, true) : drawn,
        );
        const llr = code.hold(needsClamp ? lanes.clamp(code, signed, channelLimits) : signed);
        const equals = (value: number): Wat => lanes.op('eq', llr, lanes.splat(code, value));
        code.emit(store(channel, index, llr));
        zeros.add(masked(equals(0)));
        if (channelLimits) saturated.add(channelLimits.map(equals).reduce(or));
      });
      [saturated, zeros].forEach((counter, place) =>
        code.emit(store(this.statistics + 4 * place, int(0), counter.total(), 'i32.store')),
      );
    });
  }

  private defineErrorCount(): void {
    const { lanes, module } = this;
    const isInformation = module.data(lanes.mask(this.setup.isInformation));
    const informationBytes = (this.setup.isInformation.lastIndexOf(1) + 1) * lanes.bytes;
    module.define('countErrors', ['i32'], (code, slot) => {
      const errors = this.counter(code);
      code.emit(op('call $extract', slot));
      code.countUp(int(informationBytes), VECTOR_BYTES, (index) => {
        const decided = lanes.isNegative(code, load(this.decoder.ports.output, index));
        errors.add(and(xor(decided, load(this.sent, this.inSlot(slot, index))), load(isInformation, index)));
      });
      return errors.total();
    });
  }
}
