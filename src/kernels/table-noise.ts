/**
 * Quantized LLRs, drawn straight from their distribution.
 *
 * 14 random bits pick a cell of a table. A value of probability p owns floor(p x 2^14) cells. The few cells left over
 * hold a marker, and a marked draw is repeated with 63 bits among the remainders. So every value has its exact
 * probability, however far out in the tail, at about one clock cycle a draw.
 *
 * A value's cells are consecutive. So a processor that can permute whole vectors finds the owner of each lane's cell by
 * bisection, which gives the same values in a third of the time.
 */
import { chunks, range } from '../support/lists.js';
import type { FunctionBuilder } from './function-builder.js';
import { type Lanes, words } from './lanes.js';
import type { Instance, ModuleBuilder } from './module-builder.js';
import { type FrameArrays, type RandomKernel, reserveFrameArrays, storeSegments } from './random-kernel.js';
import { add, and, le, load, mul, ne, or, SEGMENT_BYTES, type Value } from './tree.js';

const CELLS = 1 << 14;
/** Of each frame: a segment of 16-bit picks from each of the two generators. */
const DRAWS_PER_PASS = 16;
/** Cells are picked this many passes early, so the vector units pick while the scalar ones look up. */
const LEAD = 4;
/** Each round of a bisection waits for the last, so several take turns. */
const PASSES_AT_ONCE = 3;

/** A discrete distribution. List the rarest values first: that end of the running total is the most precise. */
export interface Distribution {
  values: number[];
  probabilities: number[];
}

/** Turns picks into values, for all cells but the marked ones. */
interface CellLookup {
  emitDraws(code: FunctionBuilder): void;
  /** @param ends For each value, where its cells end. The marker comes last. */
  load(instance: Instance, values: number[], ends: number[]): void;
}

interface Drawing {
  module: ModuleBuilder;
  random: RandomKernel;
  lanes: Lanes;
  arrays: FrameArrays;
  count: number;
}

/** A pick is the byte offset of its cell. */
function pick(code: FunctionBuilder, lanes: Lanes, bits: Value): Value {
  return and(bits, words.splat(code, (CELLS - 1) * lanes.bytes));
}

function lookupInMemory({ module, random, lanes, arrays, count }: Drawing): CellLookup {
  const passBytes = 2 * module.vectorBytes;
  const cells = module.allocate(CELLS * lanes.bytes);
  const picks = module.allocate((Math.ceil(count / DRAWS_PER_PASS) + LEAD) * passBytes);
  const lookUpPass = (code: FunctionBuilder, pass: Value, index: Value): void => {
    for (const segment of range(0, random.segments)) {
      for (const draw of range(0, DRAWS_PER_PASS)) {
        const inPass = (draw >> 3) * module.vectorBytes + segment * SEGMENT_BYTES + (draw & 7) * words.bytes;
        const value = load(cells, load(picks + inPass, pass, 'u16'), lanes.stored);
        code.store(arrays.address + segment * arrays.stride + draw * lanes.bytes, index, value, lanes.stored);
      }
    }
  };
  return {
    emitDraws(code) {
      const pass = code.hold(0);
      random.withVectors(code, (next) => {
        const drawPicks = (ahead: number): void => {
          for (const half of [0, module.vectorBytes])
            code.store(picks + ahead * passBytes + half, pass, pick(code, lanes, next()));
        };
        range(0, LEAD).forEach(drawPicks);
        code.countUp(count * lanes.bytes, DRAWS_PER_PASS * lanes.bytes, (index) => {
          drawPicks(LEAD);
          lookUpPass(code, pass, index);
          code.increase(pass, passBytes);
        });
      });
    },
    load(instance, values, ends) {
      const table = lanes.view(instance, cells, CELLS);
      values.forEach((value, index) => table.fill(value, ends[index - 1] ?? 0, ends[index]));
    },
  };
}

/**
 * Round r of the bisection compares each pick with the end of some value's cells, and notes the answer in bit r of
 * the lane's path. The path so far says which end the next round takes, and the whole path which value was drawn.
 */
function lookupByBisection({ module, random, lanes, arrays, count }: Drawing, rounds: number): CellLookup {
  const { vectorBytes } = module;
  const lastPicks = module.allocate(rounds * vectorBytes);
  const outcomes = module.allocate(2 * vectorBytes);
  /** How many values lie below the one that a path leads to, as far as it goes. */
  const rankOf = (path: number): number =>
    range(0, rounds).reduce((rank, round) => 2 * rank + ((path >> round) & 1), 0);
  return {
    emitDraws(code) {
      const tables = range(0, rounds).map((round) => code.hold(load(lastPicks + round * vectorBytes)));
      const valueTables = [0, vectorBytes].map((half) => code.hold(load(outcomes + half)));
      const valuesOf = (picks: Value[]): Value[] => {
        const paths = picks.map(() => code.hold(words.splat(code, 0)));
        tables.forEach((table, round) =>
          paths.forEach((path, vector) => {
            const lastPick = round === 0 ? table : words.op('permute', table, table, path);
            const isBeyond = words.op('shr', words.op('sub', lastPick, picks[vector]), 15);
            code.assign(path, or(path, and(isBeyond, words.splat(code, 1 << round))));
          }),
        );
        return paths.map((path) => code.hold(words.op('permute', ...valueTables, path)));
      };
      random.withVectors(code, (next) =>
        code.countUp(count * lanes.bytes, PASSES_AT_ONCE * DRAWS_PER_PASS * lanes.bytes, (index) => {
          const values = valuesOf(
            range(0, 2 * PASSES_AT_ONCE).map(() => code.hold(pick(code, lanes, next()))),
          );
          const vectors =
            lanes.bytes === 1 ? chunks(values, 2).map((pair) => words.op('narrow', ...pair)) : values;
          vectors.forEach((vector, place) =>
            storeSegments(code, arrays, place * SEGMENT_BYTES, index, vector),
          );
        }),
      );
    },
    load(instance, values, ends) {
      for (const round of range(0, rounds)) {
        const table = words.view(instance, lastPicks + round * vectorBytes, words.countIn(module));
        const endAfter = (path: number): number =>
          ends[rankOf(path % (1 << round)) + (1 << (rounds - 1 - round)) - 1] ?? CELLS;
        table.set(table.map((_, path) => endAfter(path) * lanes.bytes - 1));
      }
      words
        .view(instance, outcomes, 1 << rounds)
        .set(range(0, 1 << rounds).map((path) => values[rankOf(path)] ?? 0));
    },
  };
}

export class TableNoise {
  readonly address: number;
  readonly stride: number;
  private readonly lookup: CellLookup;
  private readonly remainderTotals: number;
  private readonly remainderValues: number;
  private readonly capacity: number;

  /** @param name Tells the functions of two tables apart. */
  constructor(
    module: ModuleBuilder,
    private readonly random: RandomKernel,
    private readonly lanes: Lanes,
    { count, mostValues }: { count: number; mostValues: number },
    private readonly name: string = 'drawFromTable',
  ) {
    const arrays = reserveFrameArrays(
      module,
      random,
      (count + PASSES_AT_ONCE * DRAWS_PER_PASS) * lanes.bytes,
    );
    this.address = arrays.address;
    this.stride = arrays.stride;
    this.capacity = 1 << (32 - Math.clz32(mostValues - 1));
    this.remainderTotals = module.allocate(this.capacity * 8);
    this.remainderValues = module.allocate(this.capacity * lanes.bytes);
    const drawing = { module, random, lanes, arrays, count };
    // The marker is one more value, and two vectors must hold them all.
    const rounds = 32 - Math.clz32(mostValues);
    const suitsBisection = module.canPermute && lanes.bytes <= 2 && 1 << rounds <= 2 * words.countIn(module);
    this.lookup = suitsBisection ? lookupByBisection(drawing, rounds) : lookupInMemory(drawing);
    const marked = module.allocate(4 * Math.ceil(count / lanes.countIn(module)));
    module.define(name, [], (code) => {
      this.lookup.emitDraws(code);
      code.countUp(random.segments, 1, (segment) => this.emitRedraws(code, segment, count, marked));
    });
  }

  /** Fills the array of each frame that is seeded. */
  draw(code: FunctionBuilder): void {
    code.call(this.name);
  }

  /** Lists the vectors with a marker first, without a branch: which they are cannot be predicted. */
  private emitRedraws(code: FunctionBuilder, segment: Value, count: number, list: number): void {
    const { lanes, address } = this;
    const bits = lanes.asIntegers;
    const markersAt = (index: Value): Value =>
      lanes.signBits(bits.op('eq', load(address, index), bits.splat(code, ~bits.top)));
    const start = code.hold(mul(segment, this.stride));
    const end = code.hold(0);
    code.eachVector(count * lanes.bytes, (offset) => {
      const index = code.hold(add(start, offset));
      code.store(list, end, index);
      code.increase(end, mul(ne(markersAt(index), 0), 4));
    });
    code.when(end, () =>
      code.countUp(end, 4, (entry) => {
        const index = code.hold(load(list, entry, 'i32'));
        code.eachBit(markersAt(index), (lane) => {
          const value = load(
            this.remainderValues,
            mul(this.emitSearch(code, segment), lanes.bytes),
            lanes.stored,
          );
          code.store(address, add(index, mul(lane, lanes.bytes)), value, lanes.stored);
        });
      }),
    );
  }

  /** The first remainder whose running total exceeds a random fraction, by bisection without branches. */
  private emitSearch(code: FunctionBuilder, segment: Value): Value {
    const fraction = this.random.fraction(code, segment);
    const found = code.hold(0);
    for (let step = this.capacity / 2; step >= 1; step /= 2) {
      const total = load(this.remainderTotals + 8 * (step - 1), mul(found, 8), 'f64');
      code.increase(found, mul(le(total, fraction), step));
    }
    return found;
  }

  load(instance: Instance, { values, probabilities }: Distribution): void {
    const { lanes } = this;
    // The marker is the lowest integer, or -0 as a float. Adding 0 keeps a value of -0 from looking like it.
    const marker = lanes.isFloat ? -0 : ~lanes.top;
    const entries = values.map((value) => value + 0);
    const ends: number[] = [];
    const remainders = probabilities.map((probability) => {
      const owned = Math.floor(probability * CELLS);
      ends.push((ends.at(-1) ?? 0) + owned);
      return probability * CELLS - owned;
    });
    this.lookup.load(instance, [...entries, marker], [...ends, CELLS]);
    const totals = instance.view(Float64Array, this.remainderTotals, this.capacity).fill(Infinity);
    let total = 0;
    // The last total stays infinite, so that rounding cannot carry a search past the end.
    for (const [index, remainder] of remainders.slice(0, -1).entries()) {
      total += remainder;
      totals[index] = total / (CELLS - ends[ends.length - 1]);
    }
    lanes.view(instance, this.remainderValues, this.capacity).set(entries);
  }
}
