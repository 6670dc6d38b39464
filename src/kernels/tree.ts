/**
 * The tree in which every kernel is described once. `wasm/` prints it as WebAssembly and `c/` as C, and each operation
 * is defined here so exactly that both give the same bits.
 *
 * A kernel has one flat memory, addressed in bytes. Scalar integers are unsigned and wrap around. A vector is only bits:
 * an operation says in which lanes it sees them. All vectors of a function are equally wide, 16, 32 or 64 bytes. Every
 * 16 bytes of a vector are a **segment**, and some operations work within each segment, as processors do.
 */
export type ScalarType = 'i32' | 'i64' | 'f32' | 'f64';
export type ValueType = ScalarType | 'vector';
/** What memory holds. The first two are loaded into an i32 and stored from one. */
export type StoredType = 'u8' | 'u16' | ValueType;
export type LaneType = 'i8' | 'i16' | 'i32' | 'i64' | 'f32';

export const SEGMENT_BYTES = 16;
export const laneBytes: Record<LaneType, number> = { i8: 1, i16: 2, i32: 4, i64: 8, f32: 4 };

/** Comparisons give an i32 that is 1 or 0. `lowestBit` counts the zeros below it, and needs a bit that is set. */
export type ScalarOperation =
  'add' | 'sub' | 'mul' | 'and' | 'or' | 'xor' | 'shl' | 'shr' | 'eq' | 'ne' | 'lt' | 'le' | 'lowestBit';

/** Integer lanes are signed unless the name says otherwise. A **mask** has all ones or all zeros in each lane. */
export type VectorOperation =
  | ('add' | 'sub' | 'mul' | 'div' | 'sqrt' | 'abs')
  /** For lanes of 8 and 16 bits. */
  | ('addSaturated' | 'subSaturated' | 'subSaturatedUnsigned')
  /** Of floats, the first operand unless the second is strictly beyond it. */
  | ('min' | 'max' | 'minUnsigned' | 'maxUnsigned')
  /** These give masks. */
  | ('eq' | 'gt')
  /** By a scalar number of bits, below the lane's width. */
  | ('shl' | 'shr' | 'shrUnsigned')
  /** `andNot` keeps the bits of the first that the second lacks. `select` takes a mask, then its two choices. */
  | ('and' | 'or' | 'xor' | 'andNot' | 'select')
  /** The first operand, negated in the lanes where the second is negative. For integers. */
  | 'negateWhere'
  /** The first operand, plus the second in the lanes where the third equals, or exceeds, the fourth. For integers. */
  | ('addWhereEqual' | 'addWhereGreater')
  /** For 16-bit lanes that are not negative: (a b + 2^14) >> 15. */
  | 'mulRounded'
  /** Between i32 and f32 lanes. `toInteger` rounds towards 0, and needs a value that fits. */
  | ('toFloat' | 'toInteger')
  /** Within each segment: the first operand's lanes and then the second's, saturated to half their width. */
  | ('narrow' | 'narrowUnsigned')
  /** Within each segment: the first operand's byte that the second names, or 0 if it is outside 0 to 15. */
  | 'swizzle'
  /** Only where `Target.canPermute`: of two vectors in a row, the lane that the third names, modulo their length. */
  | 'permute'
  /** The same of one vector: its lane that the second operand names. */
  | 'permuteOne'
  /** A scalar in every lane. */
  | 'splat'
  /** An i64 of the lanes' sign bits, lane 0 lowest. */
  | 'signBits'
  /** An i32 lane as a scalar. */
  | 'firstLane';

/** An address is `offset` plus the i32 `index`. */
interface Access {
  stored: StoredType;
  offset: number;
  index: Value;
}

export interface Variable {
  kind: 'variable';
  type: ValueType;
  /** A function's parameters come first. */
  number: number;
}

export interface Call {
  kind: 'call';
  name: string;
  operands: Value[];
}

/** A value is computed anew wherever it is used. `FunctionBuilder.hold` keeps one. */
export type Value =
  | Variable
  | { kind: 'constant'; type: ScalarType; value: number | bigint }
  | ({ kind: 'load'; type: ValueType } & Access)
  | { kind: 'scalar'; type: ScalarType; operation: ScalarOperation; operands: Value[] }
  /** A number that the new type can hold, but an i64 may lose its upper half. Or, with `keepsBits`, an f64 as an i64. */
  | { kind: 'convert'; type: ScalarType; operand: Value; keepsBits: boolean }
  | { kind: 'vector'; type: ValueType; operation: VectorOperation; lane: LaneType; operands: Value[] }
  /** Lane i is lane `picks[i]` of the two operands in a row. */
  | { kind: 'shuffle'; type: 'vector'; lane: LaneType; picks: number[]; operands: [Value, Value] }
  | (Call & { type: ScalarType });

export type Statement =
  | { kind: 'assign'; variable: Variable; value: Value }
  | ({ kind: 'store'; value: Value } & Access)
  /** Stores `bytes` of a vector, a power of two, from its byte `first` on, which is a multiple of that. */
  | { kind: 'storePart'; offset: number; index: Value; value: Value; first: number; bytes: number }
  | Call
  | { kind: 'if'; condition: Value; body: Statement[] }
  /** Runs its body once, and again while the condition holds. */
  | { kind: 'loop'; body: Statement[]; condition: Value }
  | { kind: 'return'; value?: Value };

export interface KernelFunction {
  name: string;
  /** Whether TypeScript may call it. It then takes and gives no i64. */
  isExported: boolean;
  vectorBytes: number;
  parameters: number;
  variables: ValueType[];
  result?: ScalarType;
  body: Statement[];
}

export type Exports = Record<string, (...parameters: number[]) => number>;

/** A kernel that is ready to run. Its address 0 lies at the byte `base` of `memory`, which starts as zeros. */
export interface Loaded {
  memory: ArrayBuffer;
  base: number;
  functions: Exports;
}

/** A plain number stands for a constant of the other operand's type. */
export type Operand = Value | number;

export function constant(type: ScalarType, value: number | bigint): Value {
  return { kind: 'constant', type, value };
}

export function int(value: Operand): Value {
  return typeof value === 'number' ? constant('i32', value) : value;
}

export function load(offset: number, index: Operand = 0, stored: StoredType = 'vector'): Value {
  const type = stored === 'u8' || stored === 'u16' ? 'i32' : stored;
  return { kind: 'load', type, stored, offset, index: int(index) };
}

export function convert(type: ScalarType, operand: Value): Value {
  return { kind: 'convert', type, operand, keepsBits: false };
}

export function bitsOf(operand: Value): Value {
  return { kind: 'convert', type: 'i64', operand, keepsBits: true };
}

export function call(type: ScalarType, name: string, ...operands: Operand[]): Value {
  return { kind: 'call', type, name, operands: operands.map(int) };
}

export function onLanes(lane: LaneType, operation: VectorOperation, ...operands: Value[]): Value {
  const type = operation === 'signBits' ? 'i64' : operation === 'firstLane' ? 'i32' : 'vector';
  return { kind: 'vector', type, operation, lane, operands };
}

type Binary = (left: Value, right: Operand) => Value;

function binary(operation: ScalarOperation, result?: ScalarType): Binary {
  return (left, right) => {
    const { type } = left;
    if (type === 'vector') throw new TypeError(`${operation} of vectors needs their lanes`);
    const other = typeof right === 'number' ? constant(type, right) : right;
    if (other.type !== type) throw new TypeError(`${operation} of ${type} and ${other.type}`);
    return { kind: 'scalar', type: result ?? type, operation, operands: [left, other] };
  };
}

/** These serve scalars and vectors alike. */
function bitwise(operation: 'and' | 'or' | 'xor'): Binary {
  return (left, right) =>
    left.type === 'vector' ? onLanes('i32', operation, left, int(right)) : binary(operation)(left, right);
}

export const add: Binary = binary('add');
export const sub: Binary = binary('sub');
export const mul: Binary = binary('mul');
export const shl: Binary = binary('shl');
export const shr: Binary = binary('shr');
export const eq: Binary = binary('eq', 'i32');
export const ne: Binary = binary('ne', 'i32');
export const lt: Binary = binary('lt', 'i32');
export const le: Binary = binary('le', 'i32');
export const and: Binary = bitwise('and');
export const or: Binary = bitwise('or');
export const xor: Binary = bitwise('xor');

export function andNot(kept: Value, cleared: Value): Value {
  return kept.type === 'vector' ? onLanes('i32', 'andNot', kept, cleared) : and(kept, xor(cleared, -1));
}

export function select(mask: Value, ifSet: Value, ifClear: Value): Value {
  return onLanes('i32', 'select', mask, ifSet, ifClear);
}

/** The place of an i64's lowest set bit, as an i32. */
export function lowestBit(bits: Value): Value {
  return convert('i32', { kind: 'scalar', type: 'i64', operation: 'lowestBit', operands: [bits] });
}

/** The i64 with one bit set, at the place that an i32 gives. */
export function bitAt(place: Value): Value {
  return shl(constant('i64', 1), convert('i64', place));
}
