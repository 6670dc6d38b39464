/** Writes the statements of one function of a kernel. */
import type { ModuleBuilder, NumberArray } from './module-builder.js';
import {
  add,
  and,
  int,
  load,
  lowestBit,
  lt,
  ne,
  type Operand,
  type Statement,
  type StoredType,
  sub,
  type Value,
  type ValueType,
  type Variable,
} from './tree.js';

export class FunctionBuilder {
  readonly variables: ValueType[] = [];
  private readonly prologue: Statement[] = [];
  /** The function's body, and then that of each open branch or loop. */
  private readonly blocks: Statement[][] = [[]];
  private readonly constants = new Map<number, Value>();

  constructor(
    readonly module: ModuleBuilder,
    readonly vectorBytes: number,
  ) {}

  get body(): Statement[] {
    return [...this.prologue, ...this.blocks[0]];
  }

  private emit(statement: Statement): void {
    this.blocks[this.blocks.length - 1].push(statement);
  }

  declare(type: ValueType): Variable {
    this.variables.push(type);
    return { kind: 'variable', type, number: this.variables.length - 1 };
  }

  /** Evaluates `value` here, once, and gives a variable that holds it. */
  hold(value: Operand): Variable {
    const variable = this.declare(int(value).type);
    this.assign(variable, value);
    return variable;
  }

  assign(variable: Variable, operand: Operand): void {
    const value = int(operand);
    if (value.type !== variable.type) throw new TypeError(`${value.type} assigned to ${variable.type}`);
    this.emit({ kind: 'assign', variable, value });
  }

  increase(variable: Variable, by: Operand): void {
    this.assign(variable, add(variable, by));
  }

  store(offset: number, index: Operand, operand: Operand, stored?: StoredType): void {
    const value = int(operand);
    this.emit({ kind: 'store', stored: stored ?? value.type, offset, index: int(index), value });
  }

  storePart(offset: number, index: Operand, value: Value, first: number, bytes: number): void {
    if (bytes === this.vectorBytes) this.store(offset, index, value);
    else this.emit({ kind: 'storePart', offset, index: int(index), value, first, bytes });
  }

  call(name: string, ...operands: Operand[]): void {
    this.emit({ kind: 'call', name, operands: operands.map(int) });
  }

  return(value?: Value): void {
    this.emit({ kind: 'return', value });
  }

  /**
   * A vector of these values, repeated as often as they fit. It is loaded once on entry: V8 would rebuild a literal
   * inside the loop that uses it, and kernels that differ only in such numbers share their C source.
   */
  constant(values: NumberArray): Value {
    const address = this.module.constantAddress(values);
    const known = this.constants.get(address);
    if (known) return known;
    const variable = this.declare('vector');
    this.prologue.push({ kind: 'assign', variable, value: load(address) });
    this.constants.set(address, variable);
    return variable;
  }

  when(condition: Value, body: () => void): void {
    this.blocks.push([]);
    body();
    const statements = this.blocks.pop() ?? [];
    this.emit({ kind: 'if', condition, body: statements });
  }

  /** For a loop whose beginning and end are written apart. */
  beginLoop(): void {
    this.blocks.push([]);
  }

  endLoop(condition: Value): void {
    const body = this.blocks.pop() ?? [];
    this.emit({ kind: 'loop', body, condition });
  }

  /** Runs `body` at least once, and again while the condition that it returns holds. */
  doWhile(body: () => Value): void {
    this.beginLoop();
    this.endLoop(body());
  }

  repeatWhile(condition: Value, body: () => void): void {
    this.when(condition, () =>
      this.doWhile(() => {
        body();
        return condition;
      }),
    );
  }

  /** Runs `body` for 0, `step`, 2 `step` and so on below `end`, at least once. */
  countUp(end: Operand, step: number, body: (index: Value) => void): void {
    const index = this.hold(0);
    this.doWhile(() => {
      body(index);
      this.increase(index, step);
      return lt(index, end);
    });
  }

  /** The same, a vector at a time. */
  eachVector(bytes: Operand, body: (index: Value) => void): void {
    this.countUp(bytes, this.vectorBytes, body);
  }

  /** Runs `body` for the place of each set bit of an i64, lowest first. */
  eachBit(bits: Value, body: (place: Value) => void): void {
    const rest = this.hold(bits);
    this.repeatWhile(ne(rest, 0), () => {
      body(this.hold(lowestBit(rest)));
      this.assign(rest, and(rest, sub(rest, 1)));
    });
  }
}
