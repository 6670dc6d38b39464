import { range } from '../support/lists.js';
import type { FunctionBuilder } from './function-builder.js';
import type { Instance } from './module-builder.js';
import {
  and,
  int,
  laneBytes,
  onLanes,
  type Operand,
  SEGMENT_BYTES,
  type StoredType,
  type Value,
  type VectorOperation,
  xor,
} from './tree.js';

export type LaneName = 'i8' | 'i16' | 'i32' | 'f32';
export type LaneArray = Int8Array | Int16Array | Int32Array | Float32Array;

const arrayTypes = { i8: Int8Array, i16: Int16Array, i32: Int32Array, f32: Float32Array };
const storedTypes = { i8: 'u8', i16: 'u16', i32: 'i32', f32: 'i32' } as const;

/** One kind of vector lane, with the operations whose instruction depends on the kind. */
export class Lanes {
  readonly bytes: number;
  readonly isFloat: boolean;
  /** Whether `add` and `subtract` stop at the ends of the lane's range. */
  readonly saturates: boolean;
  /** The scalar type that copies one lane's bits. */
  readonly stored: StoredType;

  constructor(readonly name: LaneName) {
    this.bytes = laneBytes[name];
    this.isFloat = name === 'f32';
    this.saturates = this.bytes < 4;
    this.stored = storedTypes[name];
  }

  /** How many lanes a vector has in this function or module. */
  countIn({ vectorBytes }: { vectorBytes: number }): number {
    return vectorBytes / this.bytes;
  }

  get inSegment(): number {
    return SEGMENT_BYTES / this.bytes;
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

  view(instance: Instance, address: number, length: number): LaneArray {
    return instance.view<LaneArray>(arrayTypes[this.name], address, length);
  }

  /** All ones where a flag is set. */
  mask(flags: ArrayLike<number>): LaneArray {
    return this.asIntegers.array(new Int8Array(flags).map((flag) => -flag));
  }

  splat(code: FunctionBuilder, value: number): Value {
    return code.constant(this.array([value]));
  }

  op(operation: VectorOperation, ...operands: Operand[]): Value {
    return onLanes(this.name, operation, ...operands.map(int));
  }

  add(left: Value, right: Value): Value {
    return this.op(this.saturates ? 'addSaturated' : 'add', left, right);
  }

  subtract(left: Value, right: Value): Value {
    return this.op(this.saturates ? 'subSaturated' : 'sub', left, right);
  }

  /** For magnitudes. Unsigned, because the magnitude of the lowest integer needs the sign bit. */
  smaller(left: Value, right: Value): Value {
    return this.op(this.isFloat ? 'min' : 'minUnsigned', left, right);
  }

  larger(left: Value, right: Value): Value {
    return this.op(this.isFloat ? 'max' : 'maxUnsigned', left, right);
  }

  /** For magnitudes: max(left - right, 0). */
  reduce(code: FunctionBuilder, left: Value, right: Value): Value {
    if (this.saturates) return this.op('subSaturatedUnsigned', left, right);
    return this.op('max', this.op('sub', left, right), this.splat(code, 0));
  }

  abs(code: FunctionBuilder, value: Value): Value {
    return this.isFloat ? and(value, integers.splat(code, integers.top)) : this.op('abs', value);
  }

  isNegative(code: FunctionBuilder, value: Value): Value {
    return this.op('gt', this.splat(code, 0), value);
  }

  /** Negates the lanes in which `signs` has its sign bit set. */
  flip(code: FunctionBuilder, value: Value, signs: Value): Value {
    if (this.isFloat) return xor(value, and(signs, integers.splat(code, ~integers.top)));
    return this.op('negateWhere', value, signs);
  }

  /** For integers. A limit that is the lane's own costs nothing. */
  clamp(code: FunctionBuilder, value: Value, [lowest, highest]: readonly [number, number]): Value {
    const raised = lowest > ~this.top ? this.op('max', value, this.splat(code, lowest)) : value;
    return highest < this.top ? this.op('min', raised, this.splat(code, highest)) : raised;
  }

  /** The sign bits as an i64, lane 0 lowest. */
  signBits(value: Value): Value {
    return this.asIntegers.op('signBits', value);
  }

  /** @param pick For each lane of the result, its place among the lanes of both vectors in a row. */
  shuffle(code: FunctionBuilder, first: Value, second: Value, pick: (lane: number) => number): Value {
    const picks = range(0, this.countIn(code)).map(pick);
    return { kind: 'shuffle', type: 'vector', lane: this.asIntegers.name, picks, operands: [first, second] };
  }

  /** The vector's first lanes, each so many times. */
  repeatEach(code: FunctionBuilder, value: Value, times: number): Value {
    if (times === 1) return value;
    const held = code.hold(value);
    return this.shuffle(code, held, held, (lane) => Math.floor(lane / times));
  }

  /** Lanes 0, `step`, 2 `step` and so on of a held vector, in the first lanes of another. */
  everyNth(code: FunctionBuilder, held: Value, step: number): Value {
    return step === 1
      ? held
      : this.shuffle(code, held, held, (lane) => (lane * step) % (2 * this.countIn(code)));
  }

  /** Within each segment, lanes of the two vectors in turn: those of the lower halves, and those of the upper. */
  zip(code: FunctionBuilder, first: Value, second: Value): Value[] {
    const { inSegment } = this;
    const count = this.countIn(code);
    return [0, inSegment / 2].map((half) =>
      this.shuffle(code, first, second, (lane) => {
        const place = lane % inSegment;
        return lane - place + half + (place >> 1) + (place % 2) * count;
      }),
    );
  }

  /**
   * Takes as many vectors as a segment has lanes, and transposes the square that each segment's lanes form. Zipping the
   * first half of the vectors with the second moves one bit from a row's number to a column's, and one bit back.
   */
  transpose(code: FunctionBuilder, rows: Value[]): Value[] {
    const half = rows.length / 2;
    let vectors: Value[] = rows.map((row) => code.hold(row));
    for (let round = 1; round < rows.length; round *= 2) {
      const before = vectors;
      const zipped = range(0, half).flatMap((row) => this.zip(code, before[row], before[row + half]));
      vectors = zipped.map((vector) => code.hold(vector));
    }
    return vectors;
  }
}

export const lanesOf = (name: LaneName): Lanes => new Lanes(name);
export const bytes: Lanes = new Lanes('i8');
export const words: Lanes = new Lanes('i16');
export const integers: Lanes = new Lanes('i32');
export const floats: Lanes = new Lanes('f32');
