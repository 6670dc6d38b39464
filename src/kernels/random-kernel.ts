/**
 * Random numbers for simulation. A frame has four streams of Doty-Humphrey's SFC64, two to a segment, and each segment
 * of a vector serves another frame. So a frame's numbers are the same at any width. Seeding derives their state from an
 * address by SplitMix64, so any frame can be drawn alone, on any thread, in any order.
 *
 * A step gives output = a + b + counter, and then sets, in 64-bit words,
 *
 *   counter = counter + 1,   a = b ^ (b >> 11),   b = c + (c << 3),   c = (c rotated left by 24) + output.
 */
import { range } from '../support/lists.js';
import type { FunctionBuilder } from './function-builder.js';
import type { Instance, ModuleBuilder } from './module-builder.js';
import {
  add,
  bitsOf,
  constant,
  convert,
  int,
  load,
  mul,
  onLanes,
  type Operand,
  or,
  SEGMENT_BYTES,
  shr,
  type Value,
  xor,
} from './tree.js';

const STATE_WORDS = 4;
/** Two vector generators, and then one scalar word for the rare draws that need a number on their own. */
const STATE_VECTORS = 2 * STATE_WORDS;
const GOLDEN_GAMMA = constant('i64', 0x9e3779b97f4a7c15n);

/** SplitMix64's output function. */
function mix(code: FunctionBuilder, value: Value): Value {
  const fold = (word: Value, bits: number): Value => {
    const held = code.hold(word);
    return xor(held, shr(held, bits));
  };
  const first = mul(fold(value, 30), constant('i64', 0xbf58476d1ce4e5b9n));
  return fold(mul(fold(first, 27), constant('i64', 0x94d049bb133111ebn)), 31);
}

export class RandomKernel {
  /** How many frames are drawn at once. */
  readonly segments: number;
  private readonly state: number;
  /** Two f64, the first parts of every address. */
  private readonly stream: number;

  constructor(private readonly module: ModuleBuilder) {
    this.segments = module.vectorBytes / SEGMENT_BYTES;
    this.state = module.allocate((STATE_VECTORS + 1) * module.vectorBytes);
    this.stream = module.allocate(16);
    module.define('seed', ['f64', 'i32', 'i32'], (code, index, segment, substream) => {
      const counter = code.hold(mul(GOLDEN_GAMMA, convert('i64', add(substream, 1))));
      for (const part of [load(this.stream, 0, 'f64'), load(this.stream + 8, 0, 'f64'), index])
        code.assign(counter, mix(code, add(counter, bitsOf(part))));
      const inVector = code.hold(mul(segment, SEGMENT_BYTES));
      for (const word of range(0, 2 * STATE_VECTORS + 1)) {
        code.increase(counter, GOLDEN_GAMMA);
        code.store(this.addressOf(word >> 1) + 8 * (word & 1), inVector, mix(code, counter));
      }
    });
  }

  private addressOf(vector: number): number {
    return this.state + vector * this.module.vectorBytes;
  }

  /** The caller puts the seed and the point here. They are any numbers; their bits are what counts. */
  streamIn({ view }: Instance): Float64Array {
    return view(Float64Array, this.stream, 2);
  }

  /**
   * Gives one segment the numbers of the address (seed, point, index), where the index is an f64.
   *
   * @param substream Chooses among independent streams of that address.
   */
  seed(code: FunctionBuilder, index: Value, segment: Operand, substream: number = 0): void {
    code.call('seed', index, segment, substream);
  }

  /** Holds the state in registers while `body` runs. Each call of `next` emits 128 random bits for each segment. */
  withVectors(code: FunctionBuilder, body: (next: () => Value) => void): void {
    const words = range(0, STATE_VECTORS).map((word) => code.hold(load(this.addressOf(word))));
    const plus = (left: Value, right: Value): Value => onLanes('i64', 'add', left, right);
    const left = (word: Value, bits: number): Value => onLanes('i64', 'shl', word, int(bits));
    const right = (word: Value, bits: number): Value => onLanes('i64', 'shrUnsigned', word, int(bits));
    let calls = 0;
    body(() => {
      // The generators take turns, which hides the latency of each.
      const [a, b, c, counter] = words.slice(STATE_WORDS * (calls % 2));
      calls++;
      const output = code.hold(plus(plus(a, b), counter));
      code.assign(counter, plus(counter, code.constant(Int32Array.of(1, 0))));
      code.assign(a, xor(b, right(b, 11)));
      code.assign(b, plus(c, left(c, 3)));
      code.assign(c, plus(or(left(c, 24), right(c, 40)), output));
      return output;
    });
    words.forEach((word, index) => code.store(this.addressOf(index), 0, word));
  }

  /** An f64 in [0, 1], from 63 bits. */
  fraction(code: FunctionBuilder, segment: Value): Value {
    const address = this.addressOf(STATE_VECTORS);
    const inVector = code.hold(mul(segment, SEGMENT_BYTES));
    const counter = code.hold(add(load(address, inVector, 'i64'), GOLDEN_GAMMA));
    code.store(address, inVector, counter);
    return code.hold(mul(convert('f64', shr(mix(code, counter), 1)), 1 / Number(1n << 63n)));
  }
}

/** One array for each of the frames that are drawn at once. */
export interface FrameArrays {
  address: number;
  stride: number;
}

/** Leaves room for a drawing loop to run two segments too far. */
export function reserveFrameArrays(
  module: ModuleBuilder,
  { segments }: RandomKernel,
  bytes: number,
): FrameArrays {
  const stride = module.padded(bytes + 2 * SEGMENT_BYTES);
  return { address: module.allocate(segments * stride), stride };
}

/** Hands each segment of a vector to its frame. */
export function storeSegments(
  code: FunctionBuilder,
  arrays: FrameArrays,
  offset: number,
  index: Value,
  value: Value,
): void {
  const held = code.hold(value);
  for (const segment of range(0, code.vectorBytes / SEGMENT_BYTES))
    code.storePart(
      arrays.address + segment * arrays.stride + offset,
      index,
      held,
      segment * SEGMENT_BYTES,
      SEGMENT_BYTES,
    );
}
