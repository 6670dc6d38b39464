import { and, type FunctionBuilder, op, VECTOR_BYTES, type Wat, xor } from './module-builder.js';

export type LaneName = 'i8' | 'i16' | 'i32' | 'f32';
export type LaneArray = Int8Array | Int16Array | Int32Array | Float32Array;

const arrayTypes = { i8: Int8Array, i16: Int16Array, i32: Int32Array, f32: Float32Array };

/** One kind of vector lane, with the operations whose instruction depends on the kind. */
export class Lanes {
  readonly bytes: number;
  readonly count: number;
  readonly isFloat: boolean;
  /** The prefix of this kind's instructions, and of those that treat its lanes as integers. */
  readonly shape: string;
  readonly integerShape: string;
  /** Whether `add` and `subtract` stop at the ends of the lane's range. */
  readonly saturates: boolean;
  /** Scalar instructions that copy one lane's bits. */
  readonly loadOne: string;
  readonly storeOne: string;

  constructor(readonly name: LaneName) {
    this.bytes = arrayTypes[name].BYTES_PER_ELEMENT;
    this.count = VECTOR_BYTES / this.bytes;
    this.isFloat = name === 'f32';
    this.shape = `${name}x${this.count}`;
    this.integerShape = `i${8 * this.bytes}x${this.count}`;
    this.saturates = this.bytes < 4;
    this.loadOne = this.saturates ? `i32.load${8 * this.bytes}_u` : 'i32.load';
    this.storeOne = this.saturates ? `i32.store${8 * this.bytes}` : 'i32.store';
  }

  /** The highest value of an integer lane. */
  get top(): number {
    return -1 >>> (33 - 8 * this.bytes);
  }

  /** The same width, as integers. Masks are of this kind. */
  get asIntegers(): Lanes {
    return this.isFloat ? integers : this;
  }

  array(values: ArrayLike<number>): LaneArray {
    return new arrayTypes[this.name](values);
  }

  view(memory: ArrayBuffer, address: number, length: number): LaneArray {
    return new arrayTypes[this.name](memory, address, length);
  }

  /** All ones where a flag is set. */
  mask(flags: Uint8Array): LaneArray {
    return this.asIntegers.array(new Int8Array(flags).map((flag) => -flag));
  }

  splat(code: FunctionBuilder, value: number): Wat {
    return code.constant(this.array(new Array<number>(this.count).fill(value)));
  }

  op(name: string, ...operands: Wat[]): Wat {
    return op(`${this.shape}.${name}`, ...operands);
  }

  add(left: Wat, right: Wat): Wat {
    return this.op(this.saturates ? 'add_sat_s' : 'add', left, right);
  }

  subtract(left: Wat, right: Wat): Wat {
    return this.op(this.saturates ? 'sub_sat_s' : 'sub', left, right);
  }

  /** For magnitudes. Unsigned, because the magnitude of the lowest integer needs the sign bit. */
  smaller(left: Wat, right: Wat): Wat {
    return this.op(this.isFloat ? 'pmin' : 'min_u', left, right);
  }

  larger(left: Wat, right: Wat): Wat {
    return this.op(this.isFloat ? 'pmax' : 'max_u', left, right);
  }

  /** For magnitudes: max(left - right, 0). */
  reduce(code: FunctionBuilder, left: Wat, right: Wat): Wat {
    if (this.saturates) return this.op('sub_sat_u', left, right);
    return this.op(this.isFloat ? 'pmax' : 'max_s', this.op('sub', left, right), this.splat(code, 0));
  }

  abs(code: FunctionBuilder, value: Wat): Wat {
    return this.isFloat ? and(value, integers.splat(code, integers.top)) : this.op('abs', value);
  }

  isNegative(code: FunctionBuilder, value: Wat): Wat {
    return this.op(this.isFloat ? 'lt' : 'lt_s', value, this.splat(code, 0));
  }

  /** Negates the lanes in which `signs` has its sign bit set. `isMask` promises that those lanes are all ones. */
  flip(code: FunctionBuilder, value: Wat, signs: Wat, isMask: boolean = false): Wat {
    if (this.isFloat) return xor(value, and(signs, integers.splat(code, ~integers.top)));
    const mask = isMask ? signs : code.hold(this.isNegative(code, signs));
    return this.op('sub', xor(value, mask), mask);
  }

  /** For integers. A limit that is the lane's own costs nothing. */
  clamp(code: FunctionBuilder, value: Wat, [lowest, highest]: readonly [number, number]): Wat {
    const raised = lowest > ~this.top ? this.op('max_s', value, this.splat(code, lowest)) : value;
    return highest < this.top ? this.op('min_s', raised, this.splat(code, highest)) : raised;
  }

  /** The sign bits as an i32, lane 0 lowest. */
  signBits(value: Wat): Wat {
    return op(`${this.integerShape}.bitmask`, value);
  }
}

export const lanesOf = (name: LaneName): Lanes => new Lanes(name);
export const floats: Lanes = new Lanes('f32');
export const integers: Lanes = new Lanes('i32');
