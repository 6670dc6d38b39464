/**
 * The vector operations in C, each as the body of a macro with the parameters a to d. Every operation has a form
 * in the portable vectors of gcc and clang. Where C has no operator for one, such as a saturating sum, a processor that we
 * know gets its instruction by name instead. The headers of intrinsics would do the same, but take longer to compile
 * than most kernels do.
 */
import { range } from '../../support/lists.js';
import type { InstructionSet } from '../../support/native-code.js';
import { laneBytes, type LaneType, SEGMENT_BYTES, type VectorOperation } from '../tree.js';

/** The names of the C types and the numbers that an operation needs. */
export class Shape {
  readonly bits: number;
  readonly count: number;
  readonly isFloat: boolean;
  /** The type in which vectors are passed. */
  readonly vector: string;
  /** The type with these lanes, and that in which their sums wrap around. */
  readonly signed: string;
  readonly unsigned: string;

  constructor(
    readonly lane: LaneType,
    readonly vectorBytes: number,
  ) {
    this.bits = 8 * laneBytes[lane];
    this.count = vectorBytes / laneBytes[lane];
    this.isFloat = lane === 'f32';
    this.vector = `v${vectorBytes}`;
    this.signed = `${lane}x${this.count}`;
    this.unsigned = this.signed.replace(/^i/, 'u');
  }

  with(lane: LaneType): Shape {
    return new Shape(lane, this.vectorBytes);
  }
}

type Form = (shape: Shape) => string;

// The portable forms.

function infix(operator: string, type: 'signed' | 'unsigned' = 'unsigned'): Form {
  return (shape) => `(${shape.vector})((${shape[type]})(a) ${operator} (${shape[type]})(b))`;
}

function shift(operator: string, type: 'signed' | 'unsigned'): Form {
  return (shape) => `(${shape.vector})((${shape[type]})(a) ${operator} (b))`;
}

/** Takes b where it stands in this relation to a. */
function choice(relation: string, type: 'signed' | 'unsigned'): Form {
  return ({ vector, [type]: lanes }) =>
    `({ ${vector} x = (a), y = (b), k = (${vector})((${lanes})y ${relation} (${lanes})x); (k & y) | (~k & x); })`;
}

function addingWhere(relation: string): Form {
  return ({ vector, signed, unsigned }) =>
    `(${vector})((${unsigned})(a) + ((${unsigned})(b) & (${unsigned})((${signed})(c) ${relation} (${signed})(d))))`;
}

/** @param lane An expression in x[i] and y[i]. */
function byLane(lane: (shape: Shape) => string, type: 'signed' | 'unsigned' = 'signed'): Form {
  return (shape) =>
    `({ ${shape[type]} x = (${shape[type]})(a), y = (${shape[type]})(b), r; ` +
    `for (int i = 0; i < ${shape.count}; i++) r[i] = ${lane(shape)}; (${shape.vector})r; })`;
}

function saturated(value: string, bits: number): string {
  return `clamp(${value}, -(1 << ${bits - 1}), (1 << ${bits - 1}) - 1)`;
}

function narrowing(limit: (value: string, bits: number) => string): Form {
  return (shape) => {
    const half = shape.with(shape.lane === 'i32' ? 'i16' : 'i8');
    const inSegment = SEGMENT_BYTES / laneBytes[shape.lane];
    const place = `i + i / ${inSegment} * ${inSegment}`;
    return (
      `({ ${shape.signed} x = (${shape.signed})(a), y = (${shape.signed})(b); ${half.signed} r; ` +
      `for (int i = 0; i < ${shape.count}; i++) { r[${place}] = ${limit('x[i]', half.bits)}; ` +
      `r[${place} + ${inSegment}] = ${limit('y[i]', half.bits)}; } (${shape.vector})r; })`
    );
  };
}

/** One multiplication carries the sign bits of a 64-bit word to its top, side by side. */
function gatheredSigns({ vector, vectorBytes, bits }: Shape): string {
  const inWord = 64 / bits;
  const bitsAt = (places: number[]): bigint =>
    places.reduce((word, place) => word | (1n << BigInt(place)), 0n);
  const signs = bitsAt(range(1, inWord + 1).map((lane) => lane * bits - 1));
  const factor = bitsAt(range(0, inWord).map((lane) => lane * (bits - 1)));
  const words = range(0, vectorBytes / 8).map(
    (word) => `((u64)x[${word}] & ${signs}ull) * ${factor}ull >> ${64 - inWord} << ${word * inWord}`,
  );
  return `({ ${vector} x = (a); ${words.join(' | ')}; })`;
}

const portable: Record<VectorOperation, Form> = {
  add: infix('+'),
  sub: infix('-'),
  mul: infix('*'),
  div: infix('/'),
  sqrt: ({ vector, signed, count }) =>
    `({ ${signed} x = (${signed})(a); for (int i = 0; i < ${count}; i++) x[i] = __builtin_sqrtf(x[i]); (${vector})x; })`,
  abs: ({ vector, signed, unsigned }) =>
    `({ ${unsigned} x = (${unsigned})(a), k = (${unsigned})((${signed})x < 0); (${vector})((x ^ k) - k); })`,
  addSaturated: byLane(({ bits }) => saturated('x[i] + y[i]', bits)),
  subSaturated: byLane(({ bits }) => saturated('x[i] - y[i]', bits)),
  subSaturatedUnsigned: byLane(() => 'x[i] > y[i] ? x[i] - y[i] : 0', 'unsigned'),
  min: choice('<', 'signed'),
  max: choice('>', 'signed'),
  minUnsigned: choice('<', 'unsigned'),
  maxUnsigned: choice('>', 'unsigned'),
  eq: infix('==', 'signed'),
  gt: infix('>', 'signed'),
  shl: shift('<<', 'unsigned'),
  shr: shift('>>', 'signed'),
  shrUnsigned: shift('>>', 'unsigned'),
  and: () => '(a) & (b)',
  or: () => '(a) | (b)',
  xor: () => '(a) ^ (b)',
  andNot: () => '(a) & ~(b)',
  select: ({ vector }) => `({ ${vector} k = (a), x = (b), y = (c); (k & x) | (~k & y); })`,
  negateWhere: ({ vector, signed, unsigned }) =>
    `({ ${unsigned} k = (${unsigned})((${signed})(b) < 0); (${vector})(((${unsigned})(a) ^ k) - k); })`,
  addWhereEqual: addingWhere('=='),
  addWhereGreater: addingWhere('>'),
  mulRounded: byLane(() => '(x[i] * y[i] + 0x4000) >> 15'),
  toFloat: (shape) =>
    `(${shape.vector})__builtin_convertvector((${shape.with('i32').signed})(a), ${shape.with('f32').signed})`,
  toInteger: (shape) =>
    `(${shape.vector})__builtin_convertvector((${shape.with('f32').signed})(a), ${shape.with('i32').signed})`,
  narrow: narrowing(saturated),
  narrowUnsigned: narrowing((value, bits) => `clamp(${value}, 0, (1 << ${bits}) - 1)`),
  swizzle: byLane(() => 'y[i] < 16 ? x[(i & ~15) + y[i]] : 0', 'unsigned'),
  permute: ({ vector, unsigned, count }) =>
    `({ ${unsigned} x = (${unsigned})(a), y = (${unsigned})(b), r = (${unsigned})(c); ` +
    `for (int i = 0; i < ${count}; i++) r[i] = (r[i] & ${count} ? y : x)[r[i] % ${count}]; (${vector})r; })`,
  permuteOne: byLane(({ count }) => `x[y[i] % ${count}]`, 'unsigned'),
  splat: ({ vector, unsigned, isFloat, bits, count }) =>
    `({ ${isFloat ? 'f32' : `u${bits}`} x = (a); (${vector})(${unsigned}){ ${new Array(count).fill('x').join()} }; })`,
  signBits: gatheredSigns,
  firstLane: ({ unsigned }) => `((${unsigned})(a))[0]`,
};

/** A processor's own form of an operation, or undefined where the portable one serves. */
type OwnForms = Partial<Record<VectorOperation, (shape: Shape) => string | undefined>>;

/** @param inputs Constraints with their operands. `r` is the result. */
function assembly({ vector }: Shape, text: string, output: string, ...inputs: string[]): string {
  return `({ ${vector} r; __asm__("${text}" : "${output}"(r) : ${inputs.join(', ')}); r; })`;
}

// AVX2 and AVX-512.

const x86Suffixes: Record<LaneType, string> = { i8: 'b', i16: 'w', i32: 'd', i64: 'q', f32: 'ps' };

function x86Binary(shape: Shape, name: string, first: string = 'a', second: string = 'b'): string {
  return assembly(shape, `${name} %2, %1, %0`, '=v', `"v"(${first})`, `IN_MEMORY_TOO(${second})`);
}

function x86OnIntegers(name: string): Form {
  return (shape) => x86Binary(shape, name + x86Suffixes[shape.lane]);
}

/** For floats the instruction gives its second operand on a tie, so the two change places. */
function x86Extreme(name: 'min' | 'max'): Form {
  return (shape) =>
    shape.isFloat ? x86Binary(shape, `v${name}ps`, 'b', 'a') : x86OnIntegers(`vp${name}s`)(shape);
}

function x86SignMask(shape: Shape, operand: string): string {
  return `u64 k; __asm__("vpmov${x86Suffixes[shape.lane]}2m %1, %0" : "=Yk"(k) : "v"(${operand}));`;
}

function avx512AddingWhere(relation: 'eq' | 'gt'): Form {
  return ({ vector, lane }) =>
    `({ ${vector} x = (a), y = (b), p = (c), q = (d); u64 k; ` +
    `__asm__("vpcmp${relation}${x86Suffixes[lane]} %2, %1, %0" : "=Yk"(k) : "v"(p), IN_MEMORY_TOO(q)); ` +
    `__asm__("vpadd${x86Suffixes[lane]} %1, %0, %0%{%2%}" : "+v"(x) : IN_MEMORY_TOO(y), "Yk"(k)); x; })`;
}

const x86: OwnForms = {
  sqrt: (shape) => assembly(shape, 'vsqrtps %1, %0', '=v', '"v"(a)'),
  abs: (shape) => assembly(shape, `vpabs${x86Suffixes[shape.lane]} %1, %0`, '=v', '"v"(a)'),
  addSaturated: x86OnIntegers('vpadds'),
  subSaturated: x86OnIntegers('vpsubs'),
  subSaturatedUnsigned: x86OnIntegers('vpsubus'),
  min: x86Extreme('min'),
  max: x86Extreme('max'),
  minUnsigned: x86OnIntegers('vpminu'),
  maxUnsigned: x86OnIntegers('vpmaxu'),
  mulRounded: x86OnIntegers('vpmulhrs'),
  narrow: (shape) => x86Binary(shape, shape.lane === 'i32' ? 'vpackssdw' : 'vpacksswb'),
  narrowUnsigned: (shape) => x86Binary(shape, shape.lane === 'i32' ? 'vpackusdw' : 'vpackuswb'),
  // The instruction gives 0 only for a negative index. Adding 0x70 with saturation makes 16 and above negative.
  swizzle(shape) {
    const moved = x86Binary(shape, 'vpaddusb', 'b', `(${shape.vector})((${shape.unsigned}){} + 0x70)`);
    return x86Binary(shape, 'vpshufb', 'a', moved);
  },
};

const avx2: OwnForms = {
  ...x86,
  // The instruction also clears the lanes whose sign is 0, so no sign may be 0. It knows only the first 16 registers.
  negateWhere(shape) {
    const signs = `"x"((${shape.unsigned})(b) | 1)`;
    return assembly(shape, `vpsign${x86Suffixes[shape.lane]} %2, %1, %0`, '=x', '"x"(a)', signs);
  },
  signBits({ lane }) {
    if (lane === 'i16') return undefined;
    return `({ u32 r; __asm__("${lane === 'i8' ? 'vpmovmskb' : 'vmovmskps'} %1, %0" : "=r"(r) : "x"(a)); (u64)r; })`;
  },
};

const avx512: OwnForms = {
  ...x86,
  negateWhere: (shape) =>
    `({ ${shape.vector} x = (a), y = (b); ${x86SignMask(shape, 'y')} ` +
    `__asm__("vpsub${x86Suffixes[shape.lane]} %0, %1, %0%{%2%}" : "+v"(x) : "v"((${shape.vector}){}), "Yk"(k)); x; })`,
  addWhereEqual: avx512AddingWhere('eq'),
  addWhereGreater: avx512AddingWhere('gt'),
  select: ({ vector }) =>
    `({ ${vector} k = (a), x = (b), y = (c); __asm__("vpternlogd $0xb8, %1, %2, %0" : "+v"(y) : "v"(x), "v"(k)); y; })`,
  permute: (shape) =>
    `({ ${shape.vector} x = (a), y = (b), r = (c); ` +
    `__asm__("vpermi2${x86Suffixes[shape.lane]} %2, %1, %0" : "+v"(r) : "v"(x), "v"(y)); r; })`,
  permuteOne: (shape) => x86Binary(shape, `vperm${x86Suffixes[shape.lane]}`, 'b', 'a'),
  signBits: (shape) => `({ ${shape.vector} x = (a); ${x86SignMask(shape, 'x')} k; })`,
};

// NEON.

function neon(name: string, operands: string[] = ['a', 'b']): Form {
  return (shape) => {
    const lanes = `${shape.count}${{ 8: 'b', 16: 'h', 32: 's' }[shape.bits]}`;
    const registers = range(0, operands.length + 1).map((register) => `%${register}.${lanes}`);
    return assembly(
      shape,
      `${name} ${registers.join(', ')}`,
      '=w',
      ...operands.map((each) => `"w"(${each})`),
    );
  };
}

function neonNarrowing(name: string): Form {
  return (shape) => {
    const [low, all, wide] = shape.lane === 'i32' ? ['4h', '8h', '4s'] : ['8b', '16b', '8h'];
    const text = `${name} %0.${low}, %1.${wide}\\n${name}2 %0.${all}, %2.${wide}`;
    return assembly(shape, text, '=&w', '"w"(a)', '"w"(b)');
  };
}

const arm: OwnForms = {
  sqrt: neon('fsqrt', ['a']),
  abs: neon('abs', ['a']),
  addSaturated: neon('sqadd'),
  subSaturated: neon('sqsub'),
  subSaturatedUnsigned: neon('uqsub'),
  // Those for floats tell -0 from 0, which ours do not.
  min: (shape) => (shape.isFloat ? undefined : neon('smin')(shape)),
  max: (shape) => (shape.isFloat ? undefined : neon('smax')(shape)),
  minUnsigned: neon('umin'),
  maxUnsigned: neon('umax'),
  mulRounded: neon('sqrdmulh'),
  narrow: neonNarrowing('sqxtn'),
  narrowUnsigned: neonNarrowing('sqxtun'),
  swizzle: (shape) => assembly(shape, 'tbl %0.16b, {%1.16b}, %2.16b', '=w', '"w"(a)', '"w"(b)'),
};

const ownForms: Record<InstructionSet, OwnForms> = { avx512, avx2, neon: arm, portable: {} };

export function operationBody(
  operation: VectorOperation,
  shape: Shape,
  instructionSet: InstructionSet,
): string {
  return ownForms[instructionSet][operation]?.(shape) ?? portable[operation](shape);
}
