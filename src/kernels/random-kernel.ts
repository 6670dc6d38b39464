/**
 * Random numbers for simulation: four streams of Doty-Humphrey's SFC64, two to a vector. `seed` derives their
 * state from an address by SplitMix64, so any frame can be drawn alone, on any thread, in any order.
 *
 * A step gives output = a + b + counter, and then sets, in 64-bit words,
 *
 *   counter = counter + 1,   a = b ^ (b >> 11),   b = c + (c << 3),   c = (c rotated left by 24) + output.
 */
import { range } from '../support/lists.js';
import {
  type FunctionBuilder,
  int,
  load,
  type ModuleBuilder,
  op,
  or,
  store,
  VECTOR_BYTES,
  type Wat,
  xor,
} from './module-builder.js';

const STATE_WORDS = 4;
/** Two vector generators, and one scalar word for the rare draws that need a number on their own. */
const STATE_BYTES = 2 * STATE_WORDS * VECTOR_BYTES;
const GOLDEN_GAMMA = '(i64.const 0x9e3779b97f4a7c15)';

/** SplitMix64's output function. */
function mix(code: FunctionBuilder, value: Wat): Wat {
  const fold = (word: Wat, bits: number): Wat => {
    const held = code.hold(word, 'i64');
    return op('i64.xor', held, op('i64.shr_u', held, `(i64.const ${bits})`));
  };
  const first = op('i64.mul', fold(value, 30), '(i64.const 0xbf58476d1ce4e5b9)');
  return fold(op('i64.mul', fold(first, 27), '(i64.const 0x94d049bb133111eb)'), 31);
}

export class RandomKernel {
  private readonly state: number;

  /** Defines `seed(seed, point, index)`. The three are any numbers; their bits are what counts. */
  constructor(module: ModuleBuilder) {
    this.state = module.allocate(STATE_BYTES + 8);
    module.define('seed', ['f64', 'f64', 'f64'], (code, ...address) => {
      const counter = code.hold(GOLDEN_GAMMA, 'i64');
      for (const part of address)
        code.assign(counter, mix(code, op('i64.add', counter, op('i64.reinterpret_f64', part))));
      for (const word of range(0, STATE_BYTES / 8 + 1)) {
        code.assign(counter, op('i64.add', counter, GOLDEN_GAMMA));
        code.emit(store(this.state + 8 * word, int(0), mix(code, counter), 'i64.store'));
      }
    });
  }

  /** Holds the state in registers while `body` runs. Each call of `next` emits 128 random bits. */
  withVectors(code: FunctionBuilder, body: (next: () => Wat) => void): void {
    const words = range(0, 2 * STATE_WORDS).map((word) => code.hold(load(this.state + word * VECTOR_BYTES)));
    const add = (left: Wat, right: Wat): Wat => op('i64x2.add', left, right);
    const left = (word: Wat, bits: number): Wat => op('i64x2.shl', word, int(bits));
    const right = (word: Wat, bits: number): Wat => op('i64x2.shr_u', word, int(bits));
    let calls = 0;
    body(() => {
      // The generators take turns, which hides the latency of each.
      const [a, b, c, counter] = words.slice(STATE_WORDS * (calls % 2));
      calls++;
      const output = code.hold(add(add(a, b), counter));
      code.assign(counter, add(counter, code.constant(Int32Array.of(1, 0, 1, 0))));
      code.assign(a, xor(b, right(b, 11)));
      code.assign(b, add(c, left(c, 3)));
      code.assign(c, add(or(left(c, 24), right(c, 40)), output));
      return output;
    });
    words.forEach((word, index) => code.emit(store(this.state + index * VECTOR_BYTES, int(0), word)));
  }

  /** An f64 in [0, 1], from 63 bits. */
  fraction(code: FunctionBuilder): Wat {
    const address = this.state + STATE_BYTES;
    const counter = code.hold(op('i64.add', load(address, int(0), 'i64.load'), GOLDEN_GAMMA), 'i64');
    code.emit(store(address, int(0), counter, 'i64.store'));
    const whole = op('f64.convert_i64_s', op('i64.shr_u', mix(code, counter), '(i64.const 1)'));
    return code.hold(op('f64.mul', whole, '(f64.const 0x1p-63)'), 'f64');
  }
}
