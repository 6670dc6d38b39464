/**
 * The exact noise behind values that were drawn from a table. A table gives a quantized LLR in a fraction of the time
 * that a normal number takes, but quantized LLRs cannot be added. So a kernel that must add to them draws the same values
 * again, and then for each a normal number from those that lead to this value. That is exact in distribution.
 *
 * The values are listed from the most wrong on, and large normal numbers stand for wrong values. One of probability p,
 * after others of total probability s, so has the normal number whose upper tail is s + u p, for a uniform u. That has 31
 * bits, which resolve the wrong end of a value's range to 2^-32 of its probability.
 */
import { range, sum } from '../support/lists.js';
import type { FunctionBuilder } from './function-builder.js';
import { floats, integers, type LaneName, Lanes } from './lanes.js';
import type { Instance, ModuleBuilder } from './module-builder.js';
import { addNormalNoise, type NormalNoise } from './normal-noise.js';
import { type FrameArrays, type RandomKernel, reserveFrameArrays, storeSegments } from './random-kernel.js';
import { TableNoise } from './table-noise.js';
import { add, int, load, mul, SEGMENT_BYTES, type Value } from './tree.js';
import { logOfRatio, minus, over, plus, polynomial, times } from './vector-math.js';

/** A minimax fit of z / (1 - 2 q) in sqrt(-ln(4 q (1 - q))), for the normal number z of upper tail q. Good to 5e-7. */
const QUANTILE_FIT = {
  numerator: [
    1.25331351, -0.684964585, 0.611684281, -0.19537063, 0.0923119494, -0.00837553763, 0.000746848798,
    0.00200643453,
  ],
  denominator: [1, -0.54655668, 0.22664497, -0.0145237097, 0.00503550633, -6.78793225e-5, 0.00143685146],
};
/** The fit ends at the first. The second is half the gap between 1 and the float32 below it. */
const LEAST_TAILS = { upper: 1e-25, lower: 3e-8 };
/** A value's range is two floats, s and p. */
const RANGE_BYTES = 2 * floats.bytes;
/** How many ranges one pass of the loop looks up. */
const UNROLLING = 8;
/** Bytes with this pattern are the table's marker, so no value has it for its label. */
const MARKER_BYTE = 0x80;

/** A probability and its complement. */
function bothTails(code: FunctionBuilder, tail: Value): [upper: Value, lower: Value] {
  const upper = code.hold(floats.larger(tail, floats.splat(code, LEAST_TAILS.upper)));
  const lower = minus(floats.splat(code, 1), upper);
  return [upper, code.hold(floats.larger(lower, floats.splat(code, LEAST_TAILS.lower)))];
}

/** The variable of `QUANTILE_FIT`, from q (1 - q). */
function fitVariable(code: FunctionBuilder, product: Value): Value {
  const logarithm = logOfRatio(code, floats.splat(code, 0.25), product);
  return floats.op('sqrt', floats.larger(logarithm, floats.splat(code, 0)));
}

function uniformOf(code: FunctionBuilder, bits: Value): Value {
  const whole = floats.op('toFloat', integers.op('shrUnsigned', bits, 1));
  return times(plus(whole, floats.splat(code, 0.5)), floats.splat(code, 1 / 0x8000_0000));
}

function labelOf(value: number): number {
  return value < MARKER_BYTE ? value : value + 1;
}

interface Refining {
  /** Of the table. On lanes of one byte it has at most 255 values. */
  mostValues: number;
  lane: LaneName;
  /** How many normal numbers a frame takes, and how many of the first the table stands for. */
  count: number;
  tableBits: number;
}

export class RefinedNoise {
  /** The table draws each value's label in its place. */
  private readonly labelLanes: Lanes;
  private readonly labels: TableNoise;
  private readonly uniformBits: FrameArrays;
  private readonly fresh: NormalNoise;
  /** By label, and by place in the frame. */
  private readonly ranges: number;
  private readonly drawnRanges: number;
  private readonly normals: number;
  private readonly scratch: number;

  constructor(
    module: ModuleBuilder,
    random: RandomKernel,
    private readonly refining: Refining,
  ) {
    const { mostValues, lane, count, tableBits } = refining;
    this.labelLanes = new Lanes(lane).asIntegers;
    this.labels = new TableNoise(module, random, this.labelLanes, { count: tableBits, mostValues });
    this.uniformBits = reserveFrameArrays(module, random, tableBits * floats.bytes);
    this.fresh = addNormalNoise(module, random, count - tableBits);
    this.ranges = module.allocate((mostValues + 1) * RANGE_BYTES);
    this.drawnRanges = module.allocate(module.padded(tableBits) * RANGE_BYTES);
    this.normals = module.allocate(count * floats.bytes);
    this.scratch = module.allocate(tableBits * floats.bytes);
    module.define('drawUniformBits', [], (code) => this.emitUniformBits(code, random));
    module.define('refine', ['i32'], (code, segment) => {
      this.emitLookup(code, segment);
      this.emitTails(code, segment);
      this.emitQuantiles(code);
      this.emitFreshNormals(code, segment);
    });
  }

  /** The other numbers come from a second stream, so that they do not depend on how the table draws. */
  draw(code: FunctionBuilder, reseed: (substream: number) => void): void {
    this.labels.draw(code);
    reseed(1);
    code.call('drawUniformBits');
    this.fresh.draw(code);
  }

  /** Gives the address of all normal numbers of one of the frames that were drawn. */
  gather(code: FunctionBuilder, segment: Value): Value {
    code.call('refine', segment);
    return int(this.normals);
  }

  private emitUniformBits(code: FunctionBuilder, random: RandomKernel): void {
    random.withVectors(code, (next) =>
      code.countUp(this.refining.tableBits * floats.bytes, 2 * SEGMENT_BYTES, (index) => {
        for (const half of [0, SEGMENT_BYTES]) storeSegments(code, this.uniformBits, half, index, next());
      }),
    );
  }

  /** Only the labels of the frame are read, since a stray one beyond them would lead outside `ranges`. */
  private emitLookup(code: FunctionBuilder, segment: Value): void {
    const { labels, labelLanes } = this;
    const { tableBits } = this.refining;
    const start = code.hold(mul(segment, labels.stride));
    const lookUp = (first: Value, count: number): void => {
      const inLabels = code.hold(add(start, mul(first, labelLanes.bytes)));
      const inRanges = code.hold(mul(first, RANGE_BYTES));
      for (const next of range(0, count)) {
        const label = load(labels.address + next * labelLanes.bytes, inLabels, labelLanes.stored);
        const pair = load(this.ranges, mul(label, RANGE_BYTES), 'i64');
        code.store(this.drawnRanges + next * RANGE_BYTES, inRanges, pair);
      }
    };
    const rest = tableBits % UNROLLING;
    if (tableBits > rest) code.countUp(tableBits - rest, UNROLLING, (first) => lookUp(first, UNROLLING));
    if (rest > 0) lookUp(int(tableBits - rest), rest);
  }

  /** Leaves 1 - 2 q in `normals`, and q (1 - q) in `scratch`. */
  private emitTails(code: FunctionBuilder, segment: Value): void {
    const { uniformBits } = this;
    const start = code.hold(mul(segment, uniformBits.stride));
    code.eachVector(this.refining.tableBits * floats.bytes, (index) => {
      const [first, second] = [0, code.vectorBytes].map((half) =>
        code.hold(load(this.drawnRanges + half, mul(index, 2))),
      );
      const [before, probability] = [0, 1].map((field) =>
        floats.shuffle(code, first, second, (lane) => 2 * lane + field),
      );
      const uniform = uniformOf(code, load(uniformBits.address, add(start, index)));
      const [upper, lower] = bothTails(code, plus(before, times(uniform, probability)));
      code.store(this.normals, index, minus(lower, upper));
      code.store(this.scratch, index, times(upper, lower));
    });
  }

  /** In one loop the chain of operations would be too long for the processor to overlap one pass with the next. */
  private emitQuantiles(code: FunctionBuilder): void {
    const { normals, scratch } = this;
    const bytes = this.refining.tableBits * floats.bytes;
    code.eachVector(bytes, (index) => code.store(scratch, index, fitVariable(code, load(scratch, index))));
    code.eachVector(bytes, (index) => {
      const variable = code.hold(load(scratch, index));
      const numerator = times(load(normals, index), polynomial(code, variable, QUANTILE_FIT.numerator));
      code.store(normals, index, over(numerator, polynomial(code, variable, QUANTILE_FIT.denominator)));
    });
  }

  private emitFreshNormals(code: FunctionBuilder, segment: Value): void {
    const { count, tableBits } = this.refining;
    const start = code.hold(mul(segment, this.fresh.stride));
    code.eachVector((count - tableBits) * floats.bytes, (index) =>
      code.store(this.normals + tableBits * floats.bytes, index, load(this.fresh.address, add(start, index))),
    );
  }

  /** @param probabilities Those of the table's values, the most wrong first. */
  load(instance: Instance, probabilities: number[]): void {
    const labels = [...probabilities.keys()].map(labelOf);
    this.labels.load(instance, { values: [...this.labelLanes.array(labels)], probabilities });
    this.fresh.tune(instance, 0, 1);
    const ranges = floats.view(instance, this.ranges, 2 * (this.refining.mostValues + 1));
    // Subnormal numbers would slow the processor down.
    const normal = (probability: number): number => (probability < LEAST_TAILS.upper ? 0 : probability);
    for (const [value, label] of labels.entries())
      ranges.set([sum(probabilities.slice(0, value)), probabilities[value]].map(normal), 2 * label);
  }
}
