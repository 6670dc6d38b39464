/**
 * The windowed decoder of a terminated chain. Window t has the checks of the positions from t on, and their
 * variables. It is decoded afresh, with earlier positions fixed at their decisions, and decides position t.
 * Windows with the same matrix share one decoder, so a chain that repeats itself needs few, however long it is.
 * A window of W positions costs about W times the iterations' work on one position, for each position of the chain.
 * This file decodes one frame. Simulations run the same steps on many at once, in `kernels/window-kernel.ts`.
 */
import type { ChainDescription } from '../../kernels/index.js';
import { chunks, range } from '../../support/lists.js';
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

const FRAMES_PER_WORD = 32;

export interface WindowPlan {
  /** The distinct matrices, each with the block columns of its target. */
  matrices: { code: Code; target: [first: number, end: number] }[];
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
      known.set(name, matrices.length);
      matrices.push({
        code: createCode(size, end - first, blockRows),
        target: [columns[position] - first, columns[position + 1] - first],
      });
    }
    return { matrix: known.get(name) as number, start: first * size, target, targetEnd };
  });
  return { matrices, windows };
}

/** A decided bit enters later windows at the largest channel value. What peeling left erased stays so. */
function decidedValues({ input }: DecoderDesign): ChainDescription['decided'] {
  const [positive, negative] = [Infinity, -Infinity].map((llr) => decoderInput(llr, input));
  return { positive, negative, tie: input === 'erasure' ? 0 : positive };
}

/** What a link's kernel needs to decode the chain's windows itself. Undefined if the design has no window. */
export function describeChain(code: Code, design: DecoderDesign): ChainDescription | undefined {
  if (!design.window) return undefined;
  const { matrices, windows } = planWindows(code, design.window);
  const checks = packLists(expandRows(code));
  const signs = new Int32Array(columnCount(code));
  return {
    matrices: matrices.map(({ code: matrix, target }) => ({ matrix, target })),
    windows,
    columns: columnCount(code),
    decided: decidedValues(design),
    areCodewords: (frames) =>
      chunks(frames, FRAMES_PER_WORD).flatMap((some) => areCodewords(checks, some, signs)),
  };
}

/**
 * Tests the frames together, each in one bit of an integer. One by one that would take as long as decoding them.
 *
 * @param signs Room for an integer for each column.
 */
function areCodewords(
  { starts, items }: PackedLists,
  frames: ArrayLike<number>[],
  signs: Int32Array,
): boolean[] {
  signs.fill(0);
  frames.forEach((values, frame) => {
    for (let column = 0; column < signs.length; column++) signs[column] |= (values[column] >>> 31) << frame;
  });
  const all = -1 >>> (FRAMES_PER_WORD - frames.length);
  let failing = 0;
  for (let check = 0; check < starts.length - 1 && failing >>> 0 !== all; check++) {
    let parities = 0;
    for (let edge = starts[check]; edge < starts[check + 1]; edge++) parities ^= signs[items[edge]];
    failing |= parities;
  }
  return frames.map((_, frame) => ((failing >> frame) & 1) === 0);
}

function checksOfTarget({ code, target: [first, end] }: WindowPlan['matrices'][number]): PackedLists {
  const blockRows = code.blockRows.filter((row) => row.some(([column]) => column >= first && column < end));
  return packLists(expandRows({ ...code, blockRows }));
}

/** @param passes One for each of the plan's matrices. `afterIteration` is called once for each window. */
export function windowedPass(
  code: Code,
  { matrices, windows }: WindowPlan,
  passes: Pass[],
  design: DecoderDesign,
): Pass {
  const checks = packLists(expandRows(code));
  const targetChecks = matrices.map(checksOfTarget);
  const { positive, negative, tie } = decidedValues(design);
  const decided = (posterior: number): number =>
    posterior < 0 ? negative : posterior === 0 ? tie : positive;
  return (input, { limit, afterIteration }) => {
    const [known, posteriors] = [input.slice(), input.slice()];
    let iterations = 0;
    for (const { matrix, start, target, targetEnd } of windows) {
      const part = matrices[matrix].code;
      const isSettled = (values: Float64Array): boolean =>
        satisfiesChecks(targetChecks[matrix], values) &&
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
