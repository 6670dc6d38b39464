/**
 * Builds a WebAssembly module as text and assembles it with wabt. Modules are generated for one code and one
 * decoder, so that degrees are unrolled and addresses are constants.
 */
import { messageOf, TargetError } from '../support/errors.js';

/** An expression or statement in WebAssembly's folded text form. */
export type Wat = string;
type ValueType = 'i32' | 'i64' | 'f32' | 'f64' | 'v128';
type NumberArray = Int8Array | Int16Array | Int32Array | Float32Array | Float64Array;

export const VECTOR_BYTES = 16;

export function op(name: string, ...operands: Wat[]): Wat {
  return `(${name} ${operands.join(' ')})`;
}

export function int(value: number): Wat {
  return `(i32.const ${value})`;
}

export function load(offset: number, index: Wat = int(0), instruction: string = 'v128.load'): Wat {
  return op(`${instruction} offset=${offset}`, index);
}

export function store(offset: number, index: Wat, value: Wat, instruction: string = 'v128.store'): Wat {
  return op(`${instruction} offset=${offset}`, index, value);
}

export const and = (left: Wat, right: Wat): Wat => op('v128.and', left, right);
export const or = (left: Wat, right: Wat): Wat => op('v128.or', left, right);
export const xor = (left: Wat, right: Wat): Wat => op('v128.xor', left, right);

export class FunctionBuilder {
  private readonly locals: string[] = [];
  private readonly prologue: Wat[] = [];
  private readonly body: Wat[] = [];
  private readonly constants = new Map<number, Wat>();

  constructor(readonly module: ModuleBuilder) {}

  emit(...statements: Wat[]): void {
    for (const statement of statements) this.body.push(statement);
  }

  private declare(type: ValueType): string {
    const name = `$${this.locals.length}`;
    this.locals.push(`(local ${name} ${type})`);
    return name;
  }

  /** Evaluates `value` here, once, and gives a variable that holds it. */
  hold(value: Wat, type: ValueType = 'v128'): Wat {
    const name = this.declare(type);
    this.emit(op(`local.set ${name}`, value));
    return `(local.get ${name})`;
  }

  assign(variable: Wat, value: Wat): void {
    this.emit(op(variable.slice(1, -1).replace('local.get', 'local.set'), value));
  }

  increase(variable: Wat, by: Wat): void {
    this.assign(variable, op('i32.add', variable, by));
  }

  /** Loaded once on entry: V8 would rebuild a `v128.const` inside the loop that uses it. */
  constant(lanes: NumberArray): Wat {
    const address = this.module.constantAddress(lanes);
    let variable = this.constants.get(address);
    if (!variable) {
      const name = this.declare('v128');
      this.prologue.push(op(`local.set ${name}`, load(address)));
      variable = `(local.get ${name})`;
      this.constants.set(address, variable);
    }
    return variable;
  }

  when(condition: Wat, body: () => void): void {
    this.emit(`(if ${condition} (then`);
    body();
    this.emit('))');
  }

  /** Runs `body` at least once, and again while the condition that it returns holds. */
  doWhile(body: () => Wat): void {
    this.emit('(loop');
    this.emit(op('br_if 0', body()), ')');
  }

  /** Runs `body` for 0, `step`, 2 `step` and so on below `end`, at least once. */
  countUp(end: Wat, step: number, body: (index: Wat) => void): void {
    const index = this.hold(int(0), 'i32');
    this.doWhile(() => {
      body(index);
      this.increase(index, int(step));
      return op('i32.lt_u', index, end);
    });
  }

  toString(): string {
    return [...this.locals, ...this.prologue, ...this.body].join('\n');
  }
}

export interface Instance {
  memory: ArrayBuffer;
  functions: Record<string, (...parameters: number[]) => number>;
  regions: Record<string, number>;
}

/** The part of the WebAssembly interface that we use. Node's type declarations leave it out. */
declare const WebAssembly: {
  instantiate(bytes: Uint8Array): Promise<{ instance: { exports: Record<string, unknown> } }>;
};

const CACHE_LINE = 64;
const PAGE = 65_536;

let assembler: ReturnType<typeof import('wabt')> | undefined;

/** The last pattern is V8's complaint about a memory above the cap that it was started with. */
function explainLackOfMemory(error: unknown): never {
  if (!/out of memory|memory size .* larger than/i.test(messageOf(error))) throw error;
  throw new TargetError(
    'there is no room for the memory of a WebAssembly kernel. Under ulimit -v, raise the limit or use fewer ' +
      'threads; a program of your own also needs node --disable-wasm-trap-handler',
  );
}

export class ModuleBuilder {
  private readonly functions: Wat[] = [];
  private readonly contents: [address: number, values: NumberArray][] = [];
  private readonly constants = new Map<string, number>();
  private readonly regions: Record<string, number> = {};
  private size = 0;

  /** Reserves zeroed memory. A vector may be read or written past the end. */
  allocate(bytes: number): number {
    const address = this.size;
    this.size += Math.ceil((bytes + VECTOR_BYTES) / CACHE_LINE) * CACHE_LINE;
    return address;
  }

  /** Memory that an instance finds by its name. */
  region(name: string, bytes: number): number {
    this.regions[name] ??= this.allocate(bytes);
    return this.regions[name];
  }

  data(values: NumberArray): number {
    const address = this.allocate(values.byteLength);
    this.contents.push([address, values]);
    return address;
  }

  constantAddress(lanes: NumberArray): number {
    const key = new Int32Array(lanes.buffer).join();
    const address = this.constants.get(key) ?? this.data(lanes);
    this.constants.set(key, address);
    return address;
  }

  /** Every function is exported. If `build` returns an expression, that is the function's i32 result. */
  define(
    name: string,
    types: ValueType[],
    build: (code: FunctionBuilder, ...parameters: Wat[]) => Wat | void,
  ): void {
    const code = new FunctionBuilder(this);
    const result = build(code, ...types.map((_, index) => `(local.get $p${index})`));
    const parameters = types.map((type, index) => `(param $p${index} ${type})`).join(' ');
    const signature = `(export "${name}") ${parameters} ${result ? '(result i32)' : ''}`;
    this.functions.push(`(func $${name} ${signature}\n${code}\n${result ?? ''})`);
  }

  async instantiate(): Promise<Instance> {
    assembler ??= import('wabt').then((wabt) => wabt.default()).catch(explainLackOfMemory);
    const pages = Math.ceil(this.size / PAGE) + 1;
    const text = `(module (memory (export "memory") ${pages} ${pages})\n${this.functions.join('\n')})`;
    const parsed = (await assembler).parseWat('kernel.wat', text, { simd: true, bulk_memory: true });
    const bytes = parsed.toBinary({}).buffer;
    parsed.destroy();
    const { exports } = (await WebAssembly.instantiate(bytes).catch(explainLackOfMemory)).instance;
    const memory = (exports.memory as { buffer: ArrayBuffer }).buffer;
    for (const [address, values] of this.contents) {
      new Uint8Array(memory).set(
        new Uint8Array(values.buffer, values.byteOffset, values.byteLength),
        address,
      );
    }
    return { memory, functions: exports as Instance['functions'], regions: this.regions };
  }
}
