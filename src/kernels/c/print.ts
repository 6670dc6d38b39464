/**
 * Prints the functions of the tree as C for gcc and clang. Every function takes the kernel's memory as `m`. The text
 * holds nothing but numbers and names of our own, so no text of a user's can reach the compiler.
 */
import type { InstructionSet } from '../../support/native-code.js';
import type {
  Call,
  KernelFunction,
  LaneType,
  ScalarOperation,
  ScalarType,
  Statement,
  StoredType,
  Value,
  VectorOperation,
} from '../tree.js';
import { operationBody, Shape } from './operations.js';

const PRELUDE = `
#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__ || __FLT_EVAL_METHOD__ == 2 || __FAST_MATH__
#error the kernels need a little-endian processor, and floats that round as in IEEE 754
#endif
typedef signed char i8; typedef short i16; typedef int i32; typedef long long i64;
typedef unsigned char u8; typedef unsigned short u16; typedef unsigned u32; typedef unsigned long long u64;
typedef float f32; typedef double f64;
#define AT(type, offset, index) ((struct __attribute__((packed, may_alias)) { type it; } *)(m + (index) + offset))->it
#ifdef __clang__
#define SHUFFLE(lanes, a, b, ...) __builtin_shufflevector((lanes)(a), (lanes)(b), __VA_ARGS__)
#define IN_MEMORY_TOO "v"
#else
#define SHUFFLE(lanes, a, b, ...) __builtin_shuffle((lanes)(a), (lanes)(b), (lanes){ __VA_ARGS__ })
#define IN_MEMORY_TOO "vm"
#endif
static inline i32 clamp(i32 x, i32 low, i32 high) { return x < low ? low : x > high ? high : x; }`;

const LANES = ['i8', 'u8', 'i16', 'u16', 'i32', 'u32', 'i64', 'u64', 'f32'];

const operators: Record<Exclude<ScalarOperation, 'lowestBit'>, string> = {
  add: '+',
  sub: '-',
  mul: '*',
  and: '&',
  or: '|',
  xor: '^',
  shl: '<<',
  shr: '>>',
  eq: '==',
  ne: '!=',
  lt: '<',
  le: '<=',
};

export function scalarName(type: ScalarType | 'u8' | 'u16'): string {
  return type.replace(/^i/, 'u');
}

function vectorTypes(bytes: number): string[] {
  const define = (lane: string, name: string): string =>
    `typedef ${lane} ${name} __attribute__((vector_size(${bytes})));`;
  const withLanes = LANES.map((lane) => define(lane, `${lane}x${(8 * bytes) / Number(lane.slice(1))}`));
  return [define('i64', `v${bytes}`), ...withLanes];
}

/** The types promise a number. This keeps the promise at run time, where descriptions may come from another machine. */
function whole(value: number): string {
  if (!Number.isSafeInteger(value)) throw new TypeError('a kernel has an address that is no whole number');
  return String(value);
}

function printConstant(type: ScalarType, value: number | bigint): string {
  if (type === 'i32') return `${Number(value) >>> 0}u`;
  if (type === 'i64') return `${BigInt.asUintN(64, BigInt(value))}ull`;
  return `(${type})${Number(value).toExponential()}`;
}

class FunctionPrinter {
  /** @param macros The definitions of those that the functions so far have used, by name. */
  constructor(
    private readonly printed: KernelFunction,
    private readonly instructionSet: InstructionSet,
    private readonly macros: Map<string, string>,
  ) {}

  private typeName(type: StoredType): string {
    return type === 'vector' ? `v${this.printed.vectorBytes}` : scalarName(type);
  }

  private declarations(): string[] {
    return this.printed.variables.map((type, number) => `${this.typeName(type)} _${number}`);
  }

  /** A compiler would merge the functions that are called once, and then take far longer. */
  head(): string {
    const { name, result, parameters } = this.printed;
    const list = ['u8 *m', ...this.declarations().slice(0, parameters)].join(', ');
    return `static __attribute__((noinline)) ${result ? scalarName(result) : 'void'} k_${name}(${list})`;
  }

  definition(): string {
    const variables = this.declarations().slice(this.printed.parameters);
    return `${this.head()} {\n${variables.map((each) => `${each};`).join(' ')}\n${this.block(this.printed.body)}\n}`;
  }

  private macro(operation: VectorOperation, lane: LaneType, operands: Value[]): string {
    const shape = new Shape(lane, this.printed.vectorBytes);
    const name = `${operation}_${shape.signed}`;
    if (!this.macros.has(name)) {
      const parameters = ['a', 'b', 'c', 'd'].slice(0, operands.length).join(', ');
      const body = operationBody(operation, shape, this.instructionSet);
      this.macros.set(name, `#define ${name}(${parameters}) (${body})`);
    }
    return `${name}(${this.list(operands)})`;
  }

  private list(values: Value[]): string {
    return values.map((value) => this.value(value)).join(', ');
  }

  private call({ name, operands }: Call): string {
    return `k_${name}(${['m', ...operands.map((operand) => this.value(operand))].join(', ')})`;
  }

  private access(stored: StoredType, offset: number, index: Value): string {
    return `AT(${this.typeName(stored)}, ${whole(offset)}, ${this.value(index)})`;
  }

  private value(value: Value): string {
    switch (value.kind) {
      case 'variable':
        return `_${value.number}`;
      case 'constant':
        return printConstant(value.type, value.value);
      case 'load':
        return `(${this.typeName(value.type)})${this.access(value.stored, value.offset, value.index)}`;
      case 'scalar': {
        const [left, right] = value.operands.map((operand) => this.value(operand));
        if (value.operation === 'lowestBit') return `(u64)__builtin_ctzll(${left})`;
        return `(${scalarName(value.type)})(${left} ${operators[value.operation]} ${right})`;
      }
      case 'convert': {
        const operand = this.value(value.operand);
        if (value.keepsBits) return `((union { f64 from; u64 to; }){ ${operand} }).to`;
        // Between integers and floats the sign counts, as it does in WebAssembly.
        const isSigned = value.type === 'f64' || value.operand.type === 'f64';
        return `(${scalarName(value.type)})${isSigned ? '(i64)' : ''}${operand}`;
      }
      case 'vector':
        return this.macro(value.operation, value.lane, value.operands);
      case 'shuffle': {
        const { vector, unsigned } = new Shape(value.lane, this.printed.vectorBytes);
        return `(${vector})SHUFFLE(${unsigned}, ${this.list(value.operands)}, ${value.picks.map(whole).join()})`;
      }
      case 'call':
        return this.call(value);
    }
  }

  private block(statements: Statement[]): string {
    return statements.map((statement) => this.statement(statement)).join('\n');
  }

  private statement(statement: Statement): string {
    switch (statement.kind) {
      case 'assign':
        return `${this.value(statement.variable)} = ${this.value(statement.value)};`;
      case 'store':
        return `${this.access(statement.stored, statement.offset, statement.index)} = ${this.value(statement.value)};`;
      case 'storePart': {
        const { offset, index, value, first, bytes } = statement;
        const copy = `__builtin_memcpy(m + ${this.value(index)} + ${whole(offset)}, (u8 *)&all + ${whole(first)}, ${whole(bytes)});`;
        return `{ ${this.typeName('vector')} all = ${this.value(value)}; ${copy} }`;
      }
      case 'call':
        return `${this.call(statement)};`;
      case 'if':
        return `if (${this.value(statement.condition)}) {\n${this.block(statement.body)}\n}`;
      case 'loop':
        return `do {\n${this.block(statement.body)}\n} while (${this.value(statement.condition)});`;
      case 'return':
        return `return ${statement.value ? this.value(statement.value) : ''};`;
    }
  }
}

/** Function `name` becomes `k_name`. */
export function printFunctions(functions: KernelFunction[], instructionSet: InstructionSet): string {
  const macros = new Map<string, string>();
  const printers = functions.map((each) => new FunctionPrinter(each, instructionSet, macros));
  const definitions = printers.map((printer) => printer.definition());
  const widths = new Set(functions.map(({ vectorBytes }) => vectorBytes));
  return [
    PRELUDE,
    ...[...widths].flatMap(vectorTypes),
    ...macros.values(),
    ...printers.map((printer) => `${printer.head()};`),
    ...definitions,
  ].join('\n');
}
