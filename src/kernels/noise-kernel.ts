/**
 * Channel noise: normal numbers, and quantized LLRs drawn straight from their distribution.
 *
 * For the second, 14 random bits pick a cell of a table. A value of probability p owns floor(p x 2^14) cells.
 * The few cells left over hold a marker, and a marked draw is repeated with 63 bits among the remainders.
 * So every value has its exact probability, however far out in the tail, at about one clock cycle a draw.
 */
import { range } from '../support/lists.js';
import { floats, integers, Lanes } from './lanes.js';
import {
  and,
  type FunctionBuilder,
  type Instance,
  int,
  load,
  type ModuleBuilder,
  op,
  store,
  VECTOR_BYTES,
  type Wat,
  xor,
} from './module-builder.js';
import type { RandomKernel } from './random-kernel.js';
import { logOfRatio, plus, sineAndCosine, times } from './vector-math.js';

const CELLS = 1 << 14;
const DRAWS_PER_PASS = 16;
/** Cells are picked this many draws early, so the vector units pick while the scalar ones look up. */
const LEAD = 4 * DRAWS_PER_PASS;

/** A discrete distribution. List the rarest values first: that end of the running total is the most precise. */
export interface Distribution {
  values: number[];
  probabilities: number[];
}

/**
 * Eight standard normal numbers from three random vectors, by the Box-Muller transform. The radius takes 62
 * bits, so the tail is right out to 9.2 sigma; one word alone would cut it off at 6.6.
 *
 *   r = sqrt(2 ln(1/u)),   u = (coarse + (fine + 1/2) / 2^31) / 2^31 with the top 31 bits of each,   pair = (r sin t, r cos t)
 */
export function normalPair(code: FunctionBuilder, coarse: Wat, fine: Wat, direction: Wat): [Wat, Wat] {
  const twoTo31 = 0x8000_0000;
  const toFloat = (word: Wat): Wat => floats.op('convert_i32x4_s', word);
  const positive = (word: Wat): Wat => toFloat(integers.op('shr_u', word, int(1)));
  const fraction = times(plus(positive(fine), floats.splat(code, 0.5)), floats.splat(code, 1 / twoTo31));
  const halfSquare = logOfRatio(code, floats.splat(code, twoTo31), plus(positive(coarse), fraction));
  // The angle covers half a turn, and the spare low bit of `coarse` chooses the half.
  const half = integers.op('shl', coarse, int(31));
  const length = floats.op(
    'sqrt',
    times(floats.larger(halfSquare, floats.splat(code, 0)), floats.splat(code, 2)),
  );
  const radius = code.hold(xor(length, half));
  const angle = code.hold(times(toFloat(direction), floats.splat(code, Math.PI / 2 / twoTo31)));
  const [sine, cosine] = sineAndCosine(code, angle);
  return [times(radius, sine), times(radius, cosine)];
}

/** Defines `drawNormal(address, bytes, mean, deviation)`, which may write up to two vectors too far. */
export function addNormalNoise(module: ModuleBuilder, random: RandomKernel): void {
  module.define('drawNormal', ['i32', 'i32', 'f32', 'f32'], (code, address, bytes, mean, deviation) => {
    const [shift, scale] = [mean, deviation].map((value) => code.hold(floats.op('splat', value)));
    random.withVectors(code, (next) =>
      code.countUp(bytes, 2 * VECTOR_BYTES, (index) =>
        normalPair(code, next(), next(), next()).forEach((normal, half) =>
          code.emit(
            store(half * VECTOR_BYTES, op('i32.add', address, index), plus(times(normal, scale), shift)),
          ),
        ),
      ),
    );
  });
}

/** Standard normal numbers, for a modem outside the kernel. */
export interface Normals {
  values: Float32Array;
  draw(): void;
}

export function addNormals(
  module: ModuleBuilder,
  random: RandomKernel,
  count: number,
): (instance: Instance) => Normals {
  const bytes = count * floats.bytes;
  const address = module.allocate(bytes + 2 * VECTOR_BYTES);
  addNormalNoise(module, random);
  return ({ memory, functions }) => ({
    values: new Float32Array(memory, address, count),
    draw: () => functions.drawNormal(address, bytes, 0, 1),
  });
}

export class TableNoise {
  private readonly cells: number;
  private readonly remainderTotals: number;
  private readonly remainderValues: number;
  private readonly capacity: number;

  /** Defines `drawFromTable()`, which fills `count` lanes at `target` and up to 15 more. */
  constructor(
    module: ModuleBuilder,
    private readonly random: RandomKernel,
    private readonly lanes: Lanes,
    { target, count, mostValues }: { target: number; count: number; mostValues: number },
  ) {
    this.capacity = 1 << (32 - Math.clz32(mostValues - 1));
    this.cells = module.allocate(CELLS * lanes.bytes);
    this.remainderTotals = module.allocate(this.capacity * 8);
    this.remainderValues = module.allocate(this.capacity * lanes.bytes);
    const padded = Math.ceil(count / DRAWS_PER_PASS) * DRAWS_PER_PASS;
    const picks = module.allocate(2 * (padded + LEAD));
    module.define('drawFromTable', [], (code) => {
      const cellOffsets = new Lanes('i16').splat(code, (CELLS - 1) * lanes.bytes);
      const pick = code.hold(int(0), 'i32');
      random.withVectors(code, (next) => {
        const drawPicks = (ahead: number): void => {
          for (const half of [0, VECTOR_BYTES])
            code.emit(store(picks + 2 * ahead + half, pick, and(next(), cellOffsets)));
        };
        for (let ahead = 0; ahead < LEAD; ahead += DRAWS_PER_PASS) drawPicks(ahead);
        code.countUp(int(padded * lanes.bytes), DRAWS_PER_PASS * lanes.bytes, (index) => {
          drawPicks(LEAD);
          for (const draw of range(0, DRAWS_PER_PASS)) {
            const value = load(this.cells, load(picks + 2 * draw, pick, 'i32.load16_u'), lanes.loadOne);
            code.emit(store(target + draw * lanes.bytes, index, value, lanes.storeOne));
          }
          code.increase(pick, int(2 * DRAWS_PER_PASS));
        });
      });
      // The picks are used up by now, so their memory can hold the list.
      this.emitRedraws(code, target, count, picks);
    });
  }

  /** Lists the vectors with a marker first, without a branch: which they are cannot be predicted. */
  private emitRedraws(code: FunctionBuilder, target: number, count: number, list: number): void {
    const { lanes } = this;
    const bits = lanes.asIntegers;
    const markersAt = (index: Wat): Wat =>
      lanes.signBits(bits.op('eq', load(target, index), bits.splat(code, ~bits.top)));
    const end = code.hold(int(0), 'i32');
    code.countUp(int(count * lanes.bytes), VECTOR_BYTES, (index) => {
      code.emit(store(list, end, index, 'i32.store'));
      code.increase(end, op('i32.mul', op('i32.ne', markersAt(index), int(0)), int(4)));
    });
    code.when(end, () =>
      code.countUp(end, 4, (entry) => {
        const index = code.hold(load(list, entry, 'i32.load'), 'i32');
        const marked = code.hold(markersAt(index), 'i32');
        code.doWhile(() => {
          const value = load(
            this.remainderValues,
            op('i32.mul', this.emitSearch(code), int(lanes.bytes)),
            lanes.loadOne,
          );
          const place = op('i32.add', index, op('i32.mul', op('i32.ctz', marked), int(lanes.bytes)));
          code.emit(store(target, place, value, lanes.storeOne));
          code.assign(marked, op('i32.and', marked, op('i32.sub', marked, int(1))));
          return marked;
        });
      }),
    );
  }

  /** The first remainder whose running total exceeds a random fraction, by bisection without branches. */
  private emitSearch(code: FunctionBuilder): Wat {
    const fraction = this.random.fraction(code);
    const found = code.hold(int(0), 'i32');
    for (let step = this.capacity / 2; step >= 1; step /= 2) {
      const total = load(this.remainderTotals + 8 * (step - 1), op('i32.mul', found, int(8)), 'f64.load');
      code.increase(found, op('i32.mul', op('f64.le', total, fraction), int(step)));
    }
    return found;
  }

  load({ memory }: Instance, { values, probabilities }: Distribution): void {
    const { lanes } = this;
    const cells = lanes.view(memory, this.cells, CELLS);
    // The marker is the lowest integer, or -0 as a float. Adding 0 keeps a value of -0 from looking like it.
    const entries = values.map((value) => value + 0);
    cells.fill(lanes.isFloat ? -0 : ~lanes.top);
    let used = 0;
    const remainders = probabilities.map((probability, index) => {
      const owned = Math.floor(probability * CELLS);
      cells.fill(entries[index], used, used + owned);
      used += owned;
      return probability * CELLS - owned;
    });
    const totals = new Float64Array(memory, this.remainderTotals, this.capacity).fill(Infinity);
    let total = 0;
    // The last total stays infinite, so that rounding cannot carry a search past the end.
    for (const [index, remainder] of remainders.slice(0, -1).entries()) {
      total += remainder;
      totals[index] = total / (CELLS - used);
    }
    lanes.view(memory, this.remainderValues, this.capacity).set(entries);
  }
}
