/**
 * A message-passing decoder for one binary matrix. It decodes several frames side by side where that fills the vectors
 * best. The place of one such frame is a **slot**, and a set of slots is a mask with bit s for slot s. Frames enter
 * and leave through **ports**: arrays with one entry for each column, which all slots share.
 */
import { blockDegrees, type BlockMatrix } from '../support/block-matrix.js';
import { type Arithmetic, LOOKUP_REGION } from './check-node.js';
import { circulantLayout } from './circulant-layout.js';
import { interleavedLayout } from './interleaved-layout.js';
import { type LaneArray, Lanes } from './lanes.js';
import type { Ports } from './layout.js';
import {
  and,
  type Instance,
  int,
  load,
  ModuleBuilder,
  op,
  or,
  store,
  VECTOR_BYTES,
} from './module-builder.js';

export interface DecoderDescription {
  matrix: BlockMatrix;
  arithmetic: Arithmetic;
  /** Set if a posterior of 0 decides 1 rather than 0. */
  tiesAreOnes?: boolean;
}

export interface DecoderKernel {
  slots: number;
  /** The ports, in the decoder's own units. */
  channel: LaneArray;
  posteriors: LaneArray;
  /** Changes the table of a rule that has one. */
  loadLookup(table: Int8Array | undefined): void;
  /** Starts a frame from `channel`. */
  start(slot: number): void;
  /** Runs up to `most` iterations, fewer once a slot in `watched` satisfies every check, and gives their number. */
  advance(most: number, watched: number): number;
  /** The slots that failed a check when `advance` last ended. */
  unsatisfied(): number;
  /** Fills `posteriors`. */
  extract(slot: number): void;
  /** Does that too, and gives 0 if every bit is decided as 0. */
  anyOnes(slot: number): number;
}

/** A decoder in a module that is still being built. */
export interface PlacedDecoder {
  ports: Ports;
  slots: number;
  bind(instance: Instance): DecoderKernel;
}

/** Added to a floating-point posterior, it changes the sign of 0 alone. For integers, -1 does. */
export const FLOAT_TIE_BIAS = -1e-30;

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

export async function compileDecoder(description: DecoderDescription): Promise<DecoderKernel> {
  const { matrix, arithmetic, tiesAreOnes = false } = description;
  const module = new ModuleBuilder();
  const { ports, bind } = addDecoder(module, matrix, arithmetic, tiesAreOnes);
  const instance = await module.instantiate();
  const kernel = bind(instance);
  if (tiesAreOnes && ports.bias !== undefined) {
    const lanes = new Lanes(arithmetic.lane);
    lanes.view(instance.memory, ports.bias, kernel.channel.length).fill(lanes.isFloat ? FLOAT_TIE_BIAS : -1);
  }
  return kernel;
}

/**
 * Adds a decoder to the module. Both layouts give the same numbers.
 *
 * @param breaksTies Whether the caller fills the bias port.
 */
export function addDecoder(
  module: ModuleBuilder,
  matrix: BlockMatrix,
  arithmetic: Arithmetic,
  breaksTies: boolean,
): PlacedDecoder {
  const lanes = new Lanes(arithmetic.lane);
  const { channelWeights, decidesByMajority } = arithmetic.rule;
  const columns = matrix.blockColumns * matrix.circulantSize;
  // Noise fills the channel port 16 lanes at a time.
  const reserve = (): number => module.allocate((columns + VECTOR_BYTES) * lanes.bytes);
  const ports = {
    channel: reserve(),
    output: reserve(),
    bias: breaksTies || decidesByMajority ? reserve() : undefined,
  };
  const layout = suitsCirculantLayout(matrix, lanes) ? circulantLayout : interleavedLayout;
  const weighted = channelWeights ? { ...ports, channel: reserve() } : ports;
  const slots = layout(module, matrix, arithmetic, weighted);
  defineStart(module, matrix, arithmetic, ports.channel, weighted);
  defineAnyOnes(module, lanes, ports.output, columns);
  const unsatisfied = module.allocate(4);
  defineAdvance(module, unsatisfied);

  const bind = ({ memory, functions, regions }: Instance): DecoderKernel => {
    const { start, advance, extract, anyOnes } = functions;
    const mask = new Int32Array(memory, unsatisfied, 1);
    return {
      slots,
      channel: lanes.view(memory, ports.channel, columns),
      posteriors: lanes.view(memory, ports.output, columns),
      loadLookup: (table) => table && new Int8Array(memory).set(table, regions[LOOKUP_REGION]),
      start,
      advance,
      unsatisfied: () => mask[0],
      extract,
      anyOnes,
    };
  };
  return { ports, slots, bind };
}

/** A rule that takes hard decisions first gives each received sign the weight of its column's degree. */
function defineStart(
  module: ModuleBuilder,
  matrix: BlockMatrix,
  { lane, rule: { channelWeights } }: Arithmetic,
  received: number,
  { channel, bias }: Ports,
): void {
  const lanes = new Lanes(lane);
  module.define('start', ['i32'], (code, slot) => {
    if (channelWeights) {
      const weightsOfBlock = (degree: number): number[] =>
        new Array<number>(matrix.circulantSize).fill(channelWeights[degree]);
      const weights = lanes.array(blockDegrees(matrix).flatMap(weightsOfBlock));
      const address = module.data(weights);
      code.countUp(int(weights.byteLength), VECTOR_BYTES, (index) => {
        const sign = code.hold(load(received, index));
        const weighted = code.hold(lanes.flip(code, load(address, index), sign));
        code.emit(store(channel, index, weighted));
        // In Gallager's decision the received bit only breaks a tied vote, so the bias takes its weight out again.
        if (bias !== undefined) code.emit(store(bias, index, lanes.subtract(sign, weighted)));
      });
    }
    code.emit(op('call $insert', slot));
  });
}

/** The syndrome is computed only where it is needed: after the last iteration, or while a slot is watched. */
function defineAdvance(module: ModuleBuilder, unsatisfied: number): void {
  module.define('advance', ['i32', 'i32'], (code, most, watched) => {
    const count = code.hold(int(0), 'i32');
    const failing = code.hold(int(-1), 'i32');
    code.doWhile(() => {
      code.emit('(call $iterate)');
      code.increase(count, int(1));
      const isLast = code.hold(op('i32.eq', count, most), 'i32');
      code.when(op('i32.or', isLast, watched), () => code.assign(failing, '(call $unsatisfied)'));
      const allWatchedFail = op('i32.eq', op('i32.and', failing, watched), watched);
      return op('i32.and', op('i32.eqz', isLast), allWatchedFail);
    });
    code.emit(store(unsatisfied, int(0), failing, 'i32.store'));
    return count;
  });
}

function defineAnyOnes(module: ModuleBuilder, lanes: Lanes, output: number, columns: number): void {
  const isColumn = module.data(lanes.mask(new Uint8Array(columns).fill(1)));
  module.define('anyOnes', ['i32'], (code, slot) => {
    const found = code.hold(lanes.splat(code, 0));
    code.emit(op('call $extract', slot));
    code.countUp(int(columns * lanes.bytes), VECTOR_BYTES, (index) =>
      code.assign(found, or(found, and(lanes.isNegative(code, load(output, index)), load(isColumn, index)))),
    );
    return lanes.signBits(found);
  });
}
