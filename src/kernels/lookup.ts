/** Small tables that are read in every lane at once. */
import { range } from '../support/lists.js';
import type { FunctionBuilder } from './function-builder.js';
import { bytes, type Lanes } from './lanes.js';
import { or, SEGMENT_BYTES, type Value } from './tree.js';

export function canPermute(code: FunctionBuilder, lanes: Lanes): boolean {
  return code.module.canPermute && lanes.bytes > 1;
}

function entriesFrom(table: number[], start: number, count: number): number[] {
  return range(start, start + count).map((entry) => table[entry] ?? 0);
}

/** The entry that each lane names, of a table that two vectors hold. */
export function permuted(code: FunctionBuilder, lanes: Lanes, table: number[], index: Value): Value {
  const count = lanes.countIn(code);
  const vectorFrom = (start: number): Value => code.constant(lanes.array(entriesFrom(table, start, count)));
  if (table.length <= count) return lanes.op('permuteOne', vectorFrom(0), index);
  return lanes.op('permute', vectorFrom(0), vectorFrom(count), index);
}

/** A swizzle reads 16 entries and gives 0 outside them. So the upper bytes of a lane's index are put outside. */
function swizzled(code: FunctionBuilder, lanes: Lanes, table: number[], index: Value): Value {
  const slices = range(0, Math.ceil(table.length / SEGMENT_BYTES)).map((slice) => {
    const start = slice * SEGMENT_BYTES;
    const starts = Int8Array.from(range(0, lanes.bytes), (byte) => (byte === 0 ? start : -SEGMENT_BYTES));
    const entries = code.constant(Int8Array.from(entriesFrom(table, start, SEGMENT_BYTES)));
    return bytes.op('swizzle', entries, bytes.op('sub', index, code.constant(starts)));
  });
  return slices.reduce(or);
}

/** The entry that each lane names, of at most 129 that fit a byte. Beyond the table it is the last. */
export function lookUp(code: FunctionBuilder, lanes: Lanes, table: number[], position: Value): Value {
  const last = table.findLastIndex((entry) => entry !== table.at(-1)) + 1;
  const needed = table.slice(0, last + 1);
  const index = code.hold(lanes.smaller(position, lanes.splat(code, last)));
  const fitsPermute = canPermute(code, lanes) && needed.length <= 2 * lanes.countIn(code);
  return (fitsPermute ? permuted : swizzled)(code, lanes, needed, index);
}
