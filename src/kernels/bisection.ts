/**
 * Finds by bisection, in every lane, between which two thresholds a value lies, and looks that interval up in tables.
 *
 * Round r compares the value with one threshold, and notes the answer in bit r of the lane's **path**. The path so far
 * says which threshold the next round takes, and the whole path which interval was found. One `permute` or `swizzle`
 * reads a table by the first few bits of a path. Each further bit doubles their number.
 */
import { chunks, range } from '../support/lists.js';
import type { FunctionBuilder } from './function-builder.js';
import { bytes, type Lanes } from './lanes.js';
import { canPermute, permuted } from './lookup.js';
import { and, type Value, xor } from './tree.js';

/** Takes a table with an entry for each interval, lowest first, and gives that of each lane's interval. */
export type IntervalLookup = (table: number[]) => Value;

/** A round waits for the one before, so this many searches take their rounds in turn. */
const SEARCHES_AT_ONCE = 8;

/** The entries of a table in integer lanes, by a path of answers. */
class Path {
  private readonly permutes: boolean;
  /** How many entries one instruction chooses from. */
  private readonly reach: number;
  /** For `permute` the number of an entry, and for `swizzle` those of its bytes. */
  private index: Value;
  /** As masks, those that are beyond the reach of `index`. */
  private readonly laterAnswers: Value[] = [];
  /** How many different ones the answers so far allow. */
  private paths = 1;

  constructor(
    private readonly code: FunctionBuilder,
    private readonly lanes: Lanes,
  ) {
    this.permutes = canPermute(code, lanes);
    this.reach = this.permutes ? 2 * lanes.countIn(code) : lanes.inSegment;
    this.index = code.constant(Int8Array.from(this.permutes ? [0] : range(0, lanes.bytes)));
  }

  /** Adds the answer to whether the value exceeds the bound. */
  extend(value: Value, bound: Value): void {
    const { code, lanes } = this;
    const bit = this.paths;
    this.paths *= 2;
    if (bit >= this.reach) {
      this.laterAnswers.push(code.hold(lanes.op('gt', value, bound)));
      return;
    }
    const step = this.permutes ? lanes.splat(code, bit) : bytes.splat(code, bit * lanes.bytes);
    this.index = code.hold(lanes.op('addWhereGreater', this.index, step, value, bound));
  }

  /** @param entries One for each path. */
  read(entries: number[]): Value {
    const { code, lanes } = this;
    if (entries.every((entry) => entry === entries[0])) return lanes.splat(code, entries[0]);
    if (entries.length <= this.reach) return this.readAtOnce(entries);
    const [ifNo, ifYes] = chunks(entries, entries.length / 2);
    const differences = ifNo.map((entry, path) => entry ^ ifYes[path]);
    const lastAnswer = this.laterAnswers[Math.log2(ifNo.length / this.reach)];
    return xor(this.read(ifNo), and(lastAnswer, this.read(differences)));
  }

  private readAtOnce(entries: number[]): Value {
    const { code, lanes, index } = this;
    if (!this.permutes) return bytes.op('swizzle', code.constant(lanes.array(entries)), index);
    return permuted(code, lanes, entries, index);
  }
}

/** How many comparisons tell so many intervals apart. */
export function bisectionRounds(intervals: number): number {
  return 32 - Math.clz32(intervals - 1);
}

/**
 * @param values Held vectors of signed integers.
 * @param thresholds Rising. Each is the least value of an interval; the first interval has none.
 */
export function bisect(
  code: FunctionBuilder,
  lanes: Lanes,
  values: Value[],
  thresholds: number[],
): IntervalLookup[] {
  const rounds = bisectionRounds(thresholds.length + 1);
  /** For each path of so many answers, the lowest interval that it may lead to. */
  const lowestIntervals = (answers: number): number[] =>
    range(0, 1 << answers).map((path) =>
      range(0, rounds).reduce((interval, round) => 2 * interval + ((path >> round) & 1), 0),
    );
  const lastValueOf = (interval: number): number => (thresholds[interval] ?? lanes.top + 1) - 1;

  return chunks(values, SEARCHES_AT_ONCE).flatMap((searched) => {
    const paths = searched.map(() => new Path(code, lanes));
    for (const round of range(0, rounds)) {
      const half = 1 << (rounds - 1 - round);
      const middles = lowestIntervals(round).map((lowest) => lastValueOf(lowest + half - 1));
      paths.forEach((path, place) => path.extend(searched[place], path.read(middles)));
    }
    return paths.map(
      (path) => (table) => path.read(lowestIntervals(rounds).map((interval) => table[interval] ?? 0)),
    );
  });
}
