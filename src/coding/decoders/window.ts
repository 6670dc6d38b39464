/**
 * The windowed decoder of a terminated chain. Window t has the checks of the positions from t on, and their
 * variables. It is decoded afresh, with earlier positions fixed at their decisions, and decides position t.
 * Windows with the same matrix share one decoder, so a chain that repeats itself needs few, however long it is.
 * A window of W positions costs about W times the iterations' work on one position, for each position of the chain.
 */
import { range } from '../../support/lists.js';
import {
  type Circulant,
  type Code,
  columnCount,
  createCode,
  expandRows,
  positionStarts,
} from '../structure/code.js';
import { packLists, type PackedLists, satisfiesChecks } from '../structure/tanner.js';
import { type DecoderDesign, decoderInput } from './design.js';
import type { Pass } from './plain-decoder.js';

export interface WindowPlan {
  /** The distinct matrices, each with the checks that meet its target. */
  matrices: { code: Code; targetChecks: PackedLists }[];
  /** For each position: its matrix, and in bits of the whole code where the window starts and its target lies. */
  windows: { matrix: number; start: number; target: number; targetEnd: number }[];
}

export function planWindows(code: Code, window: number): WindowPlan {
  const size = code.circulantSize;
  const { rows, columns } = positionStarts(code);
  const [length, memory] = [columns.length - 1, rows.length - columns.length];
  const known = new Map<string, number>();
  const matrices: WindowPlan['matrices'] = [];
  const windows = range(0, length).map((position) => {
    const [first, end] = [
      columns[Math.max(0, position - memory)],
      columns[Math.min(length, position + window)],
    ];
    const blockRows = code.blockRows
      .slice(rows[position], rows[Math.min(length + memory, position + window)])
      .map((row) => row.map(([column, shift]): Circulant => [column - first, shift]));
    const [target, targetEnd] = [columns[position] * size, columns[position + 1] * size];
    const name = JSON.stringify([end - first, target - first * size, targetEnd - target, blockRows]);
    if (!known.has(name)) {
      const matrix = createCode(size, end - first, blockRows);
      const meetsTarget = (row: number[]): boolean =>
        row.some((bit) => first * size + bit >= target && first * size + bit < targetEnd);
      known.set(name, matrices.length);
      matrices.push({ code: matrix, targetChecks: packLists(expandRows(matrix).filter(meetsTarget)) });
    }
    return { matrix: known.get(name) as number, start: first * size, target, targetEnd };
  });
  return { matrices, windows };
}

/** @param passes One for each of the plan's matrices. `afterIteration` is called once for each window. */
export function windowedPass(
  code: Code,
  { matrices, windows }: WindowPlan,
  passes: Pass[],
  design: DecoderDesign,
): Pass {
  const checks = packLists(expandRows(code));
  const [zero, one] = [Infinity, -Infinity].map((llr) => decoderInput(llr, design.input));
  const decided = (posterior: number): number =>
    posterior < 0 ? one : posterior === 0 && design.input === 'erasure' ? 0 : zero;
  return (input, { limit, afterIteration }) => {
    const [known, posteriors] = [input.slice(), input.slice()];
    let iterations = 0;
    for (const { matrix, start, target, targetEnd } of windows) {
      const { code: part, targetChecks } = matrices[matrix];
      const isSettled = (values: Float64Array): boolean =>
        satisfiesChecks(targetChecks, values) &&
        !values.subarray(target - start, targetEnd - start).includes(0);
      const decoding = passes[matrix](known.subarray(start, start + columnCount(part)), {
        limit,
        stopsWhen: design.earlyStop ? isSettled : undefined,
      });
      const result = decoding.posteriors.subarray(target - start, targetEnd - start);
      posteriors.set(result, target);
      known.set(result.map(decided), target);
      iterations += decoding.iterations;
      afterIteration?.(posteriors.slice());
    }
    return { posteriors, iterations, isCodeword: satisfiesChecks(checks, posteriors) };
  };
}
