/**
 * Sends a frame as real symbols: interleaves its bits, adds noise, demaps, and adds up the LLRs of a repeated bit.
 *
 * A vector holds consecutive symbols. So between the interleaver and the demapper, bits and LLRs lie in **planes**: one
 * array for each place in a symbol. The interleavers of 5G NR and DVB-S2 fill each plane with consecutive bits of the
 * code, which makes them plain copies here.
 */
import { groupBy, range } from '../support/lists.js';
import { emitLlrs, type SignalSet } from './demapper.js';
import type { FunctionBuilder } from './function-builder.js';
import { bytes, floats, integers } from './lanes.js';
import type { Instance, ModuleBuilder } from './module-builder.js';
import { Moves } from './moves.js';
import { add, and, load, lt, mul, select, shr, sub, type Value, constant, int, xor } from './tree.js';
import { times } from './vector-math.js';

/** A gain for each symbol, that the receiver knows. */
export interface VectorFading {
  /** How many standard normal numbers a gain takes. */
  normals: number;
  emitGain(code: FunctionBuilder, normals: Value[]): Value;
}

/** A symbol's bit j belongs to axis j mod `axes`. Its normal numbers are those of the fading, and then each axis's. */
interface Modulated extends SignalSet {
  axes: number;
  fading?: VectorFading;
  /** For BPSK: a positive normal number moves either bit towards the other, as it does on a discrete channel. */
  isNoiseMirrored?: boolean;
}

/** Each bit takes one normal number, which picks one of so many outcomes. */
interface Discrete {
  outcomes: number;
}

export interface SymbolDescription {
  /** The column of each bit on the air. */
  order: Int32Array;
  /** The places in `order` whose bits only fill up a symbol. Their LLRs are dropped. */
  padding?: number[];
  receiver: Modulated | Discrete;
}

/** For a sent 0 and a sent 1: each outcome's LLR, and the normal number above which it or an earlier one occurs. */
export type OutcomeLists = { llr: number; cutOff: number }[][];

function sizesOf(receiver: Modulated | Discrete): { bits: number; normals: number } {
  if ('outcomes' in receiver) return { bits: 1, normals: 1 };
  const { axes, coordinates, fading } = receiver;
  return {
    bits: axes * Math.log2(coordinates[0].length),
    normals: axes * coordinates.length + (fading?.normals ?? 0),
  };
}

/** The bits that fill up the last symbol are random too, and take a number each. */
export function normalsNeeded({ order, receiver }: SymbolDescription): number {
  const { bits, normals } = sizesOf(receiver);
  const symbols = Math.ceil(order.length / bits);
  return symbols * normals + symbols * bits - order.length;
}

/** Of vectors that hold each symbol's numbers together, one vector for each place in a symbol. */
function deinterleave(code: FunctionBuilder, vectors: Value[]): Value[] {
  const count = floats.countIn(code);
  return vectors.map((_, place) =>
    vectors.reduce((sofar, vector, number) => {
      const pick = (lane: number): number => {
        const inVector = lane * vectors.length + place - number * count;
        if (inVector >= 0 && inVector < count) return count + inVector;
        return number === 1 && inVector < 0 ? inVector + count : lane;
      };
      return code.hold(floats.shuffle(code, sofar, vector, pick));
    }),
  );
}

export class SymbolKernel {
  /** A float for each column: the sum of its LLRs. */
  readonly sums: number;
  private readonly perSymbol: { bits: number; normals: number };
  private readonly symbols: number;
  /** In entries. */
  private readonly planeLength: number;
  /** Bytes that hold the bits of eight frames, and floats. */
  private readonly bitPlanes: number;
  private readonly llrPlanes: number;
  private readonly interleaver: Moves;
  /** One for the first copy of each bit, one for the second, and so on, so that sums have the same order at any width. */
  private readonly deinterleavers: Moves[];
  /** 1 / sigma, or the outcomes' lists. */
  private readonly parameters: number;

  /** Defines `demap(normals, bitMask)`, for the address of a frame's normal numbers and its bit among the eight. */
  constructor(
    module: ModuleBuilder,
    private readonly description: SymbolDescription,
    columns: number,
  ) {
    const { order, padding, receiver } = description;
    this.perSymbol = sizesOf(receiver);
    this.symbols = Math.ceil(order.length / this.perSymbol.bits);
    this.planeLength = module.padded(this.symbols);
    this.bitPlanes = module.allocate(this.perSymbol.bits * this.planeLength);
    this.llrPlanes = module.allocate(this.perSymbol.bits * this.planeLength * floats.bytes);
    this.sums = module.allocate(columns * floats.bytes);
    this.parameters = module.allocate(floats.bytes * ('outcomes' in receiver ? 4 * receiver.outcomes : 1));

    const byPlane = [...groupBy(order.keys(), (sent) => sent % this.perSymbol.bits).values()].flat();
    const moves = (sentBits: number[]): [inPlanes: number[], columns: number[]] => [
      sentBits.map((sent) => this.placeOf(sent)),
      sentBits.map((sent) => order[sent]),
    ];
    const [inPlanes, inCode] = moves(byPlane);
    this.interleaver = new Moves(module, bytes, inCode, inPlanes);
    const isPadding = new Set(padding);
    const copies = copyNumbers(order, isPadding, columns);
    const received = byPlane.filter((sent) => !isPadding.has(sent));
    this.deinterleavers = [...groupBy(received, (sent) => copies[sent])]
      .sort(([left], [right]) => left - right)
      .map(([copy, sentBits]) => new Moves(module, floats, ...moves(sentBits), copy > 0));
    module.define('demap', ['i32', 'i32'], (code, normals, bitMask) => {
      this.emitFillerBits(code, normals);
      this.emitSymbols(code, normals, bitMask);
      for (const moved of this.deinterleavers) moved.emit(code, this.llrPlanes, this.sums);
    });
  }

  private placeOf(sent: number): number {
    const { bits } = this.perSymbol;
    return (sent % bits) * this.planeLength + Math.floor(sent / bits);
  }

  /** @param words The address of a byte for each column, which holds its bits in eight frames. */
  interleave(code: FunctionBuilder, words: Value): void {
    this.interleaver.emit(code, 0, this.bitPlanes, words);
  }

  private emitFillerBits(code: FunctionBuilder, normals: Value): void {
    const { length } = this.description.order;
    for (const sent of range(length, this.symbols * this.perSymbol.bits)) {
      const number = this.symbols * this.perSymbol.normals + sent - length;
      const isOne = lt(load(number * floats.bytes, normals, 'f32'), constant('f32', 0));
      code.store(this.bitPlanes + this.placeOf(sent), 0, sub(int(0), isOne), 'u8');
    }
  }

  private emitSymbols(code: FunctionBuilder, normals: Value, bitMask: Value): void {
    const { receiver } = this.description;
    const { perSymbol, planeLength } = this;
    const wanted = code.hold(bytes.op('splat', bitMask));
    code.eachVector(this.symbols * floats.bytes, (index) => {
      const first = code.hold(add(normals, mul(index, perSymbol.normals)));
      const drawn = range(0, perSymbol.normals).map((number) =>
        code.hold(load(number * code.vectorBytes, first)),
      );
      const bitAt = (plane: number): Value => {
        const inLanes = bytes.repeatEach(
          code,
          load(this.bitPlanes + plane * planeLength, shr(index, 2)),
          floats.bytes,
        );
        return code.hold(bytes.op('eq', and(inLanes, wanted), wanted));
      };
      const store = (plane: number, llr: Value): void =>
        code.store(this.llrPlanes + plane * planeLength * floats.bytes, index, llr);
      if ('outcomes' in receiver) store(0, this.outcomeOf(code, receiver, bitAt(0), drawn[0]));
      else this.emitAxes(code, receiver, deinterleave(code, drawn), bitAt, store);
    });
  }

  private parameter(number: number): Value {
    return floats.op('splat', load(this.parameters + number * floats.bytes, 0, 'f32'));
  }

  private emitAxes(
    code: FunctionBuilder,
    receiver: Modulated,
    normals: Value[],
    bitAt: (plane: number) => Value,
    store: (plane: number, llr: Value) => void,
  ): void {
    const { axes, coordinates, fading } = receiver;
    const ofFading = fading?.normals ?? 0;
    const gain = code.hold(
      fading
        ? times(fading.emitGain(code, normals.slice(0, ofFading)), this.parameter(0))
        : this.parameter(0),
    );
    for (const axis of range(0, axes)) {
      const planes = range(0, this.perSymbol.bits).filter((plane) => plane % axes === axis);
      const ofAxis = normals.slice(ofFading + axis * coordinates.length).slice(0, coordinates.length);
      const bits = planes.map(bitAt);
      const noise = receiver.isNoiseMirrored ? [towardsOtherBit(code, ofAxis[0], bits[0])] : ofAxis;
      const llrs = emitLlrs(code, receiver, { bits, normals: noise, gain });
      planes.forEach((plane, bit) => store(plane, llrs[bit]));
    }
  }

  private outcomeOf(code: FunctionBuilder, { outcomes }: Discrete, isOne: Value, normal: Value): Value {
    const [ifZero, ifOne] = [0, 1].map((bit) => {
      const llr = code.hold(this.parameter(2 * (bit * outcomes + outcomes - 1)));
      for (const outcome of range(bit * outcomes, (bit + 1) * outcomes - 1).reverse()) {
        const occurs = floats.op('gt', normal, this.parameter(2 * outcome + 1));
        code.assign(llr, select(occurs, this.parameter(2 * outcome), llr));
      }
      return llr;
    });
    return select(isOne, ifOne, ifZero);
  }

  /** @param noise The deviation of the noise, or for a discrete channel its outcomes. */
  tune(instance: Instance, noise: number | OutcomeLists): void {
    const values =
      typeof noise === 'number' ? [1 / noise] : noise.flat().flatMap(({ llr, cutOff }) => [llr, cutOff]);
    floats.view(instance, this.parameters, values.length).set(values);
  }
}

/** A 0 is sent as +1, so its noise is negated. */
function towardsOtherBit(code: FunctionBuilder, normal: Value, isOne: Value): Value {
  return floats.flip(code, normal, xor(isOne, integers.splat(code, -1)));
}

/** For each bit on the air, how many copies of it went before. */
function copyNumbers(order: Int32Array, isPadding: Set<number>, columns: number): Int32Array {
  const sofar = new Int32Array(columns);
  return order.map((column, sent) => {
    if (!isPadding.has(sent)) sofar[column]++;
    return sofar[column] - 1;
  });
}
