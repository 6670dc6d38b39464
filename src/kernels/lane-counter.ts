/** Counts the set lanes of masks over a whole frame, at one operation a vector. */
import type { FunctionBuilder } from './function-builder.js';
import { integers, type Lanes, words } from './lanes.js';
import { add, and, int, lt, type Value, type Variable } from './tree.js';

/** The sum of all lanes, which are unsigned. Neighbours are added into lanes twice as wide until those have 32 bits. */
function totalOf(code: FunctionBuilder, lanes: Lanes, counts: Value): Value {
  let sums = counts;
  for (const wider of [words, integers].filter(({ bytes }) => bytes > lanes.bytes)) {
    const bits = 4 * wider.bytes;
    sums = code.hold(
      wider.op('add', and(sums, wider.splat(code, (1 << bits) - 1)), wider.op('shrUnsigned', sums, bits)),
    );
  }
  for (let half = integers.countIn(code) / 2; half >= 1; half /= 2) {
    const others = integers.shuffle(code, sums, sums, (lane) => lane ^ half);
    sums = code.hold(integers.op('add', sums, others));
  }
  return integers.op('firstLane', sums);
}

/**
 * Runs over so many bytes, and gives for each of the masks that `masksAt` returns how many of its lanes were set. The
 * lanes count for themselves, in stretches short enough that none overflows.
 */
export function countLanes(
  code: FunctionBuilder,
  lanes: Lanes,
  bytes: number,
  kinds: number,
  masksAt: (index: Value) => Value[],
): Value[] {
  const bits = lanes.asIntegers;
  const stretch = Math.min(bytes, (2 * bits.top + 1) * code.vectorBytes);
  const zero = bits.splat(code, 0);
  const each = (start: Value | number): Variable[] => Array.from({ length: kinds }, () => code.hold(start));
  const totals = each(0);
  const index = code.hold(0);
  code.doWhile(() => {
    const counts = each(zero);
    const end = code.hold(add(index, stretch));
    code.when(lt(int(bytes), end), () => code.assign(end, bytes));
    code.doWhile(() => {
      masksAt(index).forEach((mask, kind) => code.assign(counts[kind], bits.op('sub', counts[kind], mask)));
      code.increase(index, code.vectorBytes);
      return lt(index, end);
    });
    totals.forEach((total, kind) => code.increase(total, totalOf(code, bits, counts[kind])));
    return lt(index, bytes);
  });
  return totals;
}
