/** Prints a function of the tree in WebAssembly's folded text form. Its vectors are one segment wide. */
import { range } from '../../support/lists.js';
import {
  type KernelFunction,
  laneBytes,
  type LaneType,
  type ScalarOperation,
  SEGMENT_BYTES,
  type Statement,
  type StoredType,
  type Value,
  type ValueType,
  type VectorOperation,
} from '../tree.js';

/** One more variable, for operations that use an operand twice. */
const SCRATCH = '(local $a v128)';

const typeName = (type: ValueType): string => (type === 'vector' ? 'v128' : type);
const shapeOf = (lane: LaneType): string => `${lane}x${SEGMENT_BYTES / laneBytes[lane]}`;
const fold = (name: string, ...operands: string[]): string => `(${name} ${operands.join(' ')})`;

/** Where the name for integers differs from ours. */
const unsignedNames: Partial<Record<ScalarOperation, string>> = {
  shr: 'shr_u',
  lt: 'lt_u',
  le: 'le_u',
  lowestBit: 'ctz',
};

type Printer = (lane: LaneType, operands: string[]) => string;

function onShape(forIntegers: string, forFloats: string = forIntegers): Printer {
  return (lane, operands) =>
    fold(`${shapeOf(lane)}.${lane === 'f32' ? forFloats : forIntegers}`, ...operands);
}

function named(name: string): Printer {
  return (_, operands) => fold(name, ...operands);
}

function narrowing(sign: 's' | 'u'): Printer {
  return (lane, operands) =>
    fold(`${lane === 'i32' ? 'i16x8' : 'i8x16'}.narrow_${shapeOf(lane)}_${sign}`, ...operands);
}

function addingWhere(relation: string): Printer {
  return (lane, [value, added, ...compared]) =>
    onShape('add')(lane, [value, fold('v128.and', added, onShape(relation)(lane, compared))]);
}

function cannotPermute(): never {
  throw new TypeError('WebAssembly cannot permute');
}

const vectorPrinters: Record<VectorOperation, Printer> = {
  add: onShape('add'),
  sub: onShape('sub'),
  mul: onShape('mul'),
  div: onShape('div'),
  sqrt: onShape('sqrt'),
  abs: onShape('abs'),
  addSaturated: onShape('add_sat_s'),
  subSaturated: onShape('sub_sat_s'),
  subSaturatedUnsigned: onShape('sub_sat_u'),
  min: onShape('min_s', 'pmin'),
  max: onShape('max_s', 'pmax'),
  minUnsigned: onShape('min_u'),
  maxUnsigned: onShape('max_u'),
  eq: onShape('eq'),
  gt: onShape('gt_s', 'gt'),
  shl: onShape('shl'),
  shr: onShape('shr_s'),
  shrUnsigned: onShape('shr_u'),
  and: named('v128.and'),
  or: named('v128.or'),
  xor: named('v128.xor'),
  andNot: named('v128.andnot'),
  select: (_, [mask, ifSet, ifClear]) => fold('v128.bitselect', ifSet, ifClear, mask),
  // With m the mask of the negative lanes, that is (x ^ m) - m.
  negateWhere(lane, [value, signs]) {
    const mask = fold('local.tee $a', fold(`${shapeOf(lane)}.lt_s`, signs, '(v128.const i32x4 0 0 0 0)'));
    return fold(`${shapeOf(lane)}.sub`, fold('v128.xor', value, mask), '(local.get $a)');
  },
  addWhereEqual: addingWhere('eq'),
  addWhereGreater: addingWhere('gt_s'),
  mulRounded: onShape('q15mulr_sat_s'),
  toFloat: named('f32x4.convert_i32x4_s'),
  toInteger: named('i32x4.trunc_sat_f32x4_s'),
  narrow: narrowing('s'),
  narrowUnsigned: narrowing('u'),
  swizzle: named('i8x16.swizzle'),
  permute: cannotPermute,
  permuteOne: cannotPermute,
  splat: onShape('splat'),
  signBits: (lane, operands) => fold('i64.extend_i32_u', fold(`${shapeOf(lane)}.bitmask`, ...operands)),
  firstLane: named('i32x4.extract_lane 0'),
};

function accessName(verb: 'load' | 'store', stored: StoredType): string {
  if (stored !== 'u8' && stored !== 'u16') return `${typeName(stored)}.${verb}`;
  return `i32.${verb}${stored.slice(1)}${verb === 'load' ? '_u' : ''}`;
}

function conversionName(from: ValueType, to: ValueType, keepsBits: boolean): string {
  if (keepsBits) return `${to}.reinterpret_${from}`;
  if (from === 'f64') return `${to}.trunc_f64_s`;
  if (to === 'f64') return `f64.convert_${from}_s`;
  return to === 'i64' ? 'i64.extend_i32_u' : 'i32.wrap_i64';
}

function printValue(value: Value): string {
  switch (value.kind) {
    case 'variable':
      return `(local.get ${value.number})`;
    case 'constant':
      return `(${value.type}.const ${value.value})`;
    case 'load':
      return fold(`${accessName('load', value.stored)} offset=${value.offset}`, printValue(value.index));
    case 'scalar': {
      const { type } = value.operands[0];
      const name = (type.startsWith('i') && unsignedNames[value.operation]) || value.operation;
      return fold(`${type}.${name}`, ...value.operands.map(printValue));
    }
    case 'convert':
      return fold(conversionName(value.operand.type, value.type, value.keepsBits), printValue(value.operand));
    case 'vector':
      return vectorPrinters[value.operation](value.lane, value.operands.map(printValue));
    case 'shuffle': {
      const width = laneBytes[value.lane];
      const bytes = value.picks.flatMap((pick) => range(pick * width, (pick + 1) * width));
      return fold(`i8x16.shuffle ${bytes.join(' ')}`, ...value.operands.map(printValue));
    }
    case 'call':
      return fold(`call $${value.name}`, ...value.operands.map(printValue));
  }
}

function printStatement(statement: Statement): string {
  switch (statement.kind) {
    case 'assign':
      return fold(`local.set ${statement.variable.number}`, printValue(statement.value));
    case 'store': {
      const { stored, offset, index, value } = statement;
      return fold(`${accessName('store', stored)} offset=${offset}`, printValue(index), printValue(value));
    }
    case 'storePart': {
      const { offset, index, value, first, bytes } = statement;
      const name = `v128.store${8 * bytes}_lane offset=${offset} ${first / bytes}`;
      return fold(name, printValue(index), printValue(value));
    }
    case 'call':
      return fold(`call $${statement.name}`, ...statement.operands.map(printValue));
    case 'if':
      return fold('if', printValue(statement.condition), fold('then', printBlock(statement.body)));
    case 'loop':
      return fold('loop', printBlock(statement.body), fold('br_if 0', printValue(statement.condition)));
    case 'return':
      return fold('return', statement.value ? printValue(statement.value) : '');
  }
}

function printBlock(statements: Statement[]): string {
  return statements.map(printStatement).join('\n');
}

export function printFunction({
  name,
  isExported,
  parameters,
  variables,
  result,
  body,
}: KernelFunction): string {
  const types = variables.map(typeName);
  return fold(
    `func $${name}`,
    isExported ? `(export "${name}")` : '',
    fold('param', ...types.slice(0, parameters)),
    result ? fold('result', result) : '',
    `(local ${types.slice(parameters).join(' ')})`,
    SCRATCH,
    printBlock(body),
  );
}
