/**
 * What lies between the noise and the decoder in a simulation, and after the decoder. On a symmetric channel the LLR of a
 * bit x is distributed as (-1)^x times that of a 0, so noise is drawn for 0 and then signed. That takes one pass over the
 * frame, and counting errors another.
 */
import type { Limits } from './alphabet.js';
import { FLOAT_TIE_BIAS, type PlacedDecoder } from './decoder-kernel.js';
import { MOST_FRAMES } from './frame-loop.js';
import type { FunctionBuilder } from './function-builder.js';
import { countLanes } from './lane-counter.js';
import { bytes, floats } from './lanes.js';
import { add, and, andNot, load, mul, or, shr, type Value, xor } from './tree.js';
import type { WordPlace } from './word-kernel.js';

export interface FrameSetup {
  isSent: Uint8Array;
  isInformation: Uint8Array;
  /** See `addEncoder`. Without one the all-zero word is sent. */
  encoder?: { cells: number; steps: Int32Array };
  /** How a posterior of 0 is decided: as bit 0, by a coin that is tossed once a frame, or as the wrong bit. */
  ties: 'zero' | 'coin' | 'wrong';
  channelLimits?: Limits;
}

/** Gives a vector of the frame's LLRs, from a mask of the bits that are 1. That is left out for the all-zero word. */
export type LlrReader = (code: FunctionBuilder, index: Value, isOne?: Value) => Value;

export class FrameKernel {
  /** A word for each slot: all ones in the lanes whose bit is 1. */
  readonly sent: number;
  readonly sentStride: number;
  /** An i32 for each frame of a batch: how many of its sent LLRs were saturated, and how many were 0. */
  readonly saturatedLlrs: number;
  readonly zeroLlrs: number;
  private readonly frameBytes: number;

  /** Defines `countErrors(slot)`, which fills the output port and counts its wrong information bits. */
  constructor(
    private readonly decoder: PlacedDecoder,
    private readonly setup: FrameSetup,
  ) {
    const { module, lanes, columns, slots } = decoder;
    this.frameBytes = columns * lanes.bytes;
    this.sentStride = module.padded(this.frameBytes);
    this.sent = module.allocate(slots * this.sentStride);
    this.saturatedLlrs = module.allocate(4 * MOST_FRAMES);
    this.zeroLlrs = module.allocate(4 * MOST_FRAMES);
    module.define('countErrors', ['i32'], (code, slot) => this.emitErrorCount(code, slot));
  }

  /** Fills the decoder's ports: signs the LLRs, clears punctured bits, and saturates. Notes the word as the slot's. */
  emitChannel(code: FunctionBuilder, frame: Value, slot: Value, word: WordPlace, read: LlrReader): void {
    const { module, lanes, ports } = this.decoder;
    const { channelLimits, encoder, isSent } = this.setup;
    const needsMask = isSent.includes(0) || this.sentStride > this.frameBytes;
    const sentMask = needsMask ? module.data(lanes.mask(isSent)) : undefined;
    // Sources stay within a symmetric range, so only the top of two's complement can be exceeded.
    const needsClamp = channelLimits !== undefined && channelLimits[0] !== -channelLimits[1];
    const wanted = code.hold(bytes.op('splat', word.bitMask));
    const inSlot = code.hold(mul(slot, this.sentStride));
    const counts = countLanes(code, lanes, this.frameBytes, channelLimits ? 2 : 1, (index) => {
      const inRow = load(0, add(word.row, shr(index, Math.log2(lanes.bytes))));
      const isOne = code.hold(
        bytes.op('eq', and(bytes.repeatEach(code, inRow, lanes.bytes), wanted), wanted),
      );
      if (encoder) code.store(this.sent, add(inSlot, index), isOne);
      this.emitBias(code, index, isOne);
      const masked = (value: Value): Value =>
        sentMask === undefined ? value : and(value, load(sentMask, index));
      const signed = masked(read(code, index, encoder && isOne));
      const llr = code.hold(needsClamp ? lanes.clamp(code, signed, channelLimits) : signed);
      code.store(ports.channel, index, llr);
      const equals = (value: number): Value => lanes.op('eq', llr, lanes.splat(code, value));
      return [masked(equals(0)), ...(channelLimits ? [channelLimits.map(equals).reduce(or)] : [])];
    });
    code.store(this.zeroLlrs, mul(frame, 4), counts[0]);
    code.store(this.saturatedLlrs, mul(frame, 4), counts[1] ?? 0);
  }

  /** The smallest push that makes a posterior of 0 negative, where a tie is to decide 1. */
  private emitBias(code: FunctionBuilder, index: Value, isOne: Value): void {
    const { lanes, ports } = this.decoder;
    const { ties, encoder } = this.setup;
    if (ties === 'zero' || ports.bias === undefined) return;
    const push = lanes.isFloat ? floats.splat(code, FLOAT_TIE_BIAS) : lanes.splat(code, -1);
    const towardsWrong = encoder ? andNot(push, isOne) : push;
    code.store(ports.bias, index, ties === 'coin' ? and(push, isOne) : towardsWrong);
  }

  private emitErrorCount(code: FunctionBuilder, slot: Value): Value {
    const { module, lanes, ports } = this.decoder;
    const isInformation = module.data(lanes.mask(this.setup.isInformation));
    const informationBytes = (this.setup.isInformation.lastIndexOf(1) + 1) * lanes.bytes;
    const inSlot = code.hold(mul(slot, this.sentStride));
    code.call('extract', slot);
    const [errors] = countLanes(code, lanes, informationBytes, 1, (index) => {
      const decided = lanes.isNegative(code, load(ports.output, index));
      return [and(xor(decided, load(this.sent, add(inSlot, index))), load(isInformation, index))];
    });
    return errors;
  }
}
