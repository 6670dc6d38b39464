/**
 * Loops over a distribution on GF(q), which is q vectors of float32 in a row. They take as many values at a time as the
 * registers hold, so the code is as short for q = 256 as for 16. Sums and butterflies always pair neighbours first, so
 * their rounding does not depend on that number.
 *
 * A value is named by its byte in the distribution, as a constant `offset` plus a variable `index`.
 */
import { range } from '../support/lists.js';
import type { FunctionBuilder } from './function-builder.js';
import { floats, integers } from './lanes.js';
import type { ModuleBuilder } from './module-builder.js';
import { add, int, load, select, shr, type Value } from './tree.js';
import { minus, plus } from './vector-math.js';

type Reader = (offset: number, index: Value) => Value;
type Writer = (offset: number, index: Value, value: Value) => void;

/** The Walsh-Hadamard transform: W(low, high) = (W(low) + W(high), W(low) - W(high)). */
function butterflies(code: FunctionBuilder, values: Value[]): Value[] {
  if (values.length === 1) return [code.hold(values[0])];
  const half = values.length / 2;
  const [low, high] = [values.slice(0, half), values.slice(half)].map((part) => butterflies(code, part));
  const pairs = low.map((value, at) => [plus, minus].map((combine) => code.hold(combine(value, high[at]))));
  return [...pairs.map(([sum]) => sum), ...pairs.map(([, difference]) => difference)];
}

/** Joins neighbours, then neighbouring pairs, and so on. Each item is emitted only when it is needed. */
function pairwise<Item>(
  count: number,
  itemAt: (place: number) => Item,
  join: (low: Item, high: Item) => Item,
): Item {
  const within = (first: number, size: number): Item =>
    size === 1 ? itemAt(first) : join(within(first, size / 2), within(first + size / 2, size / 2));
  return within(0, count);
}

/** So many values are summed or compared in one turn of a loop. */
const STRETCH = 16;

export class Distributions {
  readonly bytes: number;
  private readonly stretch: number;
  /** A vector for each stretch, at the place of its first value. */
  private readonly partialSums: number;

  constructor(
    private readonly module: ModuleBuilder,
    private readonly q: number,
  ) {
    this.bytes = q * module.vectorBytes;
    this.stretch = Math.min(q, STRETCH);
    this.partialSums = this.reserve(1);
  }

  reserve(count: number): number {
    return this.module.allocate(count * this.bytes);
  }

  /** The entry for a value, in a table of q 16-bit numbers. */
  lookUp(table: Value, offset: number, index: Value): Value {
    const ratio = this.module.vectorBytes / 2;
    return load(offset / ratio, add(table, shr(index, Math.log2(ratio))), 'u16');
  }

  /** For 0, `step`, 2 `step` and so on below `end`, all in values. */
  private countUp(code: FunctionBuilder, end: number, step: number, body: (index: Value) => void): void {
    if (step === end) body(int(0));
    else code.countUp(end * code.vectorBytes, step * code.vectorBytes, body);
  }

  each(code: FunctionBuilder, body: (offset: number, index: Value) => void): void {
    this.countUp(code, this.q, this.stretch, (index) => {
      for (const value of range(0, this.stretch)) body(value * code.vectorBytes, index);
    });
  }

  total(code: FunctionBuilder, read: Reader): Value {
    const { q, stretch, partialSums } = this;
    const join = (low: Value, high: Value): Value => code.hold(plus(low, high));
    const sumAt = (index: Value): Value =>
      pairwise(stretch, (value) => read(value * code.vectorBytes, index), join);
    if (q === stretch) return sumAt(int(0));
    this.countUp(code, q, stretch, (index) => code.store(partialSums, index, sumAt(index)));
    return pairwise(q / stretch, (place) => load(partialSums + place * stretch * code.vectorBytes), join);
  }

  /** The lowest of the likeliest values, as integers. */
  likeliest(code: FunctionBuilder, read: Reader): Value {
    type Candidate = { value: Value; probability: Value };
    const better = (low: Candidate, high: Candidate): Candidate => ({
      value: code.hold(select(floats.op('gt', high.probability, low.probability), high.value, low.value)),
      probability: code.hold(floats.larger(low.probability, high.probability)),
    });
    const best = { value: code.hold(integers.splat(code, 0)), probability: code.hold(floats.splat(code, 0)) };
    this.countUp(code, this.q, this.stretch, (index) => {
      const candidateAt = (value: number): Candidate => ({
        value: integers.splat(code, value),
        probability: code.hold(read(value * code.vectorBytes, index)),
      });
      const { value, probability } = pairwise(this.stretch, candidateAt, better);
      const first = integers.op('splat', shr(index, Math.log2(code.vectorBytes)));
      const winner = better(best, { value: integers.op('add', first, value), probability });
      code.assign(best.value, winner.value);
      code.assign(best.probability, winner.probability);
    });
    return best.value;
  }

  /**
   * The transform, in passes that each take a few bits of the values' numbers, lowest first. The first pass has read
   * everything before the last one writes.
   *
   * @param ends `between` is the address of a distribution for what one pass leaves to the next.
   */
  transform(code: FunctionBuilder, ends: { read: Reader; between: Value; write: Writer }): void {
    const bits = Math.log2(this.q);
    const passes = Math.ceil(bits / Math.log2(this.module.target.registers / 2));
    const readBetween: Reader = (offset, index) => load(offset, add(ends.between, index));
    const writeBetween: Writer = (offset, index, value) =>
      code.store(offset, add(ends.between, index), value);
    for (const pass of range(0, passes)) {
      const [step, span] = [pass, pass + 1].map((done) => 1 << Math.ceil((done * bits) / passes));
      const read = pass === 0 ? ends.read : readBetween;
      const write = pass === passes - 1 ? ends.write : writeBetween;
      const offsets = range(0, span / step).map((place) => place * step * code.vectorBytes);
      this.countUp(code, this.q, span, (outer) =>
        this.countUp(code, step, 1, (inner) => {
          const index = code.hold(add(outer, inner));
          const values = offsets.map((offset) => read(offset, index));
          butterflies(code, values).forEach((value, place) => write(offsets[place], index, value));
        }),
      );
    }
  }
}
