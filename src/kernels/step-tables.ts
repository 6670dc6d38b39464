/**
 * A rising step function of unsigned lanes, read from tables by `permute`. Where few tables serve, a result waits for
 * half as long as it does in a bisection.
 *
 * A table cuts the lower part of the range into **cells** of 2^shift values, and gives the function at the start of
 * each. It serves a run of steps that lie at such starts. It also serves steps inside cells, one in each, if a second
 * table first **carries** the values beyond the step into the next cell. The function is the greatest of all tables.
 */
import { range, sum } from '../support/lists.js';
import { bisectionRounds } from './bisection.js';
import type { FunctionBuilder } from './function-builder.js';
import type { Lanes } from './lanes.js';
import { canPermute, permuted } from './lookup.js';
import type { Value } from './tree.js';

/** The function is 0 at first, and has each output from its threshold on. */
export interface Steps {
  thresholds: number[];
  outputs: number[];
}

/** It serves the steps from `first` up to `end`. */
interface Table {
  shift: number;
  carries: boolean;
  first: number;
  end: number;
}

/** More would not fit a few tables. */
const MOST_STEPS = 128;
/** In instructions. That of a round of bisection also allows for its waiting. */
const COSTS = { table: 4, carrying: 3, round: 5 };

const costOf = (tables: Table[]): number =>
  sum(tables.map(({ carries }) => COSTS.table + (carries ? COSTS.carrying : 0)));

function longestTable(thresholds: number[], cells: number, start: Omit<Table, 'end'>): Table {
  const { shift, carries, first } = start;
  const cellFrom = (step: number): number => Math.ceil(thresholds[step] / 2 ** shift);
  const isServed = (step: number): boolean =>
    carries ? step === first || cellFrom(step) > cellFrom(step - 1) : thresholds[step] % 2 ** shift === 0;
  let end = first;
  while (end < thresholds.length && cellFrom(end) < cells && isServed(end)) end++;
  return { ...start, end };
}

/** The cheapest tables for all steps, by dynamic programming from the last step back. */
function cheapestTables(thresholds: number[], cells: number, laneBits: number): Table[] {
  const shifts = range(0, laneBits - Math.log2(cells) + 1);
  const cheapestFrom: Table[][] = [];
  cheapestFrom[thresholds.length] = [];
  for (const first of range(0, thresholds.length).reverse()) {
    const plans = shifts
      .flatMap((shift) =>
        [false, true].map((carries) => longestTable(thresholds, cells, { shift, carries, first })),
      )
      .filter(({ end }) => end > first)
      .map((table) => [table, ...cheapestFrom[table.end]]);
    cheapestFrom[first] = plans.reduce((best, plan) => (costOf(plan) < costOf(best) ? plan : best));
  }
  return cheapestFrom[0];
}

function emitTable(code: FunctionBuilder, lanes: Lanes, value: Value, steps: Steps, table: Table): Value {
  const { shift, carries, first, end } = table;
  const cells = 2 * lanes.countIn(code);
  const starts = range(0, cells).map((cell) => cell * 2 ** shift);
  const thresholds = steps.thresholds.slice(first, end);
  const outputs = steps.outputs.slice(first, end);
  const read = (entryOf: (start: number) => number, at: Value): Value =>
    permuted(code, lanes, starts.map(entryOf), shift > 0 ? lanes.op('shrUnsigned', at, shift) : at);
  const outputAt = (start: number): number => outputs.findLast((_, step) => thresholds[step] <= start) ?? 0;
  const carryOf = (start: number): number => {
    const next = start + 2 ** shift;
    return next - (thresholds.find((threshold) => threshold > start && threshold < next) ?? next);
  };
  const limited = code.hold(lanes.smaller(value, lanes.splat(code, starts[cells - 1])));
  return read(outputAt, carries ? lanes.op('add', limited, read(carryOf, limited)) : limited);
}

/** Undefined without `permute`, and where a bisection is faster. */
export function stepTables(
  code: FunctionBuilder,
  lanes: Lanes,
  steps: Steps,
): ((held: Value) => Value) | undefined {
  const { thresholds } = steps;
  const cells = 2 * lanes.countIn(code);
  const laneBits = 8 * lanes.bytes;
  const isInLastCell = thresholds[thresholds.length - 1] > 2 ** laneBits * (1 - 1 / cells);
  if (!canPermute(code, lanes) || isInLastCell || thresholds.length > MOST_STEPS) return undefined;
  const tables = cheapestTables(thresholds, cells, laneBits);
  if (costOf(tables) > COSTS.round * bisectionRounds(thresholds.length + 1)) return undefined;
  return (value) =>
    tables
      .map((table) => emitTable(code, lanes, value, steps, table))
      .reduce((left, right) => lanes.larger(left, right));
}
