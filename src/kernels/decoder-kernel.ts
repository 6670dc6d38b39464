import type { Arithmetic } from './arithmetic.js';
import { circulantLayout } from './circulant-layout.js';
import { interleavedLayout } from './interleaved-layout.js';
import { Lanes } from './lanes.js';
import { blockDegrees, type BlockMatrix, type Planes } from './layout.js';
import { and, int, load, type ModuleBuilder, op, or, store, VECTOR_BYTES } from './module-builder.js';

export interface DecoderKernel {
  planes: Planes;
  /** How many frames are decoded side by side. */
  slots: number;
}

export const MOST_SLOTS = 16;
/** The most iterations that one call of `advance` can report. */
export const LONGEST_ADVANCE = 0x7fff;

/** The circulant layout's code grows with the number of blocks. Beyond this it overflows the processor's caches. */
const MOST_UNROLLED_BLOCKS = 1500;
const LEAST_LANE_USE = 0.7;

function suitsCirculantLayout({ circulantSize, blockRows }: BlockMatrix, lanes: Lanes): boolean {
  const laneUse = circulantSize / (Math.ceil(circulantSize / lanes.count) * lanes.count);
  if (laneUse < LEAST_LANE_USE) return false;
  // With two shifts in a block, rows of a block row share bits, and a layered decoder must take them in turn.
  const hasSharedBits = blockRows.some((row) => new Set(row.map(([column]) => column)).size < row.length);
  return !hasSharedBits && blockRows.flat().length <= MOST_UNROLLED_BLOCKS;
}

/**
 * Adds a decoder to the module: the functions of a layout, `start(slot)`, which callers use in place of
 * `insert`, and `advance`. Both layouts give the same numbers.
 *
 * @param breaksTies Whether the caller fills the bias plane.
 */
export function addDecoder(
  module: ModuleBuilder,
  matrix: BlockMatrix,
  arithmetic: Arithmetic,
  breaksTies: boolean,
): DecoderKernel {
  const lanes = new Lanes(arithmetic.lane);
  const { rule } = arithmetic;
  const planeBytes = matrix.blockColumns * matrix.circulantSize * lanes.bytes;
  // The frame kernel fills the channel plane 16 lanes at a time.
  const reserve = (): number => module.allocate(planeBytes + VECTOR_BYTES * lanes.bytes);
  const planes = {
    channel: reserve(),
    output: reserve(),
    bias: breaksTies || rule.kind === 'gallager' ? reserve() : undefined,
  };
  const layout = suitsCirculantLayout(matrix, lanes) ? circulantLayout : interleavedLayout;
  const inner = 'channelWeights' in rule ? { ...planes, channel: reserve() } : planes;
  const slots = layout(module, matrix, arithmetic, inner);

  module.define('start', ['i32'], (code, slot) => {
    if ('channelWeights' in rule) {
      const weights = module.data(
        lanes.array(
          blockDegrees(matrix).flatMap((degree) =>
            new Array<number>(matrix.circulantSize).fill(rule.channelWeights[degree]),
          ),
        ),
      );
      code.countUp(int(planeBytes), VECTOR_BYTES, (index) => {
        const received = code.hold(load(planes.channel, index));
        const weighted = code.hold(lanes.flip(code, load(weights, index), received));
        code.emit(store(inner.channel, index, weighted));
        // In Gallager's decision the received bit only breaks a tied vote, so the bias takes its weight out again.
        if (inner.bias !== undefined) code.emit(store(inner.bias, index, lanes.subtract(received, weighted)));
      });
    }
    code.emit(op('call $insert', slot));
  });
  defineAdvance(module);
  return { planes, slots };
}

/**
 * `advance(most, watched)` runs `most` iterations, or stops sooner when a slot whose bit is in `watched`
 * satisfies every check. It gives the iterations run, shifted above a bit for each slot that fails a check.
 */
function defineAdvance(module: ModuleBuilder): void {
  module.define('advance', ['i32', 'i32'], (code, most, watched) => {
    const [count, failing] = [code.hold(int(0), 'i32'), code.hold(int(-1), 'i32')];
    code.doWhile(() => {
      code.emit('(call $iterate)');
      code.increase(count, int(1));
      const isLast = code.hold(op('i32.eq', count, most), 'i32');
      code.when(op('i32.or', isLast, watched), () => code.assign(failing, '(call $unsatisfied)'));
      return op('i32.and', op('i32.eqz', isLast), op('i32.eq', op('i32.and', failing, watched), watched));
    });
    return op('i32.or', op('i32.shl', count, int(MOST_SLOTS)), failing);
  });
}

/** Defines `hasNegative(slot)`: whether the slot decides any bit as 1. */
export function addZeroTest(module: ModuleBuilder, lanes: Lanes, { output }: Planes, columns: number): void {
  const isColumn = module.data(lanes.mask(new Uint8Array(columns).fill(1)));
  module.define('hasNegative', ['i32'], (code, slot) => {
    const found = code.hold(lanes.splat(code, 0));
    code.emit(op('call $extract', slot));
    code.countUp(int(columns * lanes.bytes), VECTOR_BYTES, (index) =>
      code.assign(found, or(found, and(lanes.isNegative(code, load(output, index)), load(isColumn, index)))),
    );
    return lanes.signBits(found);
  });
}
