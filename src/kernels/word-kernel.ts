/**
 * Random codewords. A **group** of 128 frames is drawn and encoded at once, with one frame in each bit of a segment, and
 * then transposed into 16 **rows**. A row has a byte for each column, which holds that bit of eight frames.
 */
import { range } from '../support/lists.js';
import { addEncoder } from './encoder-kernel.js';
import type { FunctionBuilder } from './function-builder.js';
import { bytes } from './lanes.js';
import type { Instance, ModuleBuilder } from './module-builder.js';
import type { RandomKernel } from './random-kernel.js';
import {
  add,
  and,
  constant,
  convert,
  int,
  load,
  mul,
  ne,
  SEGMENT_BYTES,
  shl,
  shr,
  sub,
  type Value,
} from './tree.js';

const FRAMES_PER_GROUP = 8 * SEGMENT_BYTES;

/** Where a frame's word is: the address of its row, and its bit in each byte there. */
export interface WordPlace {
  row: Value;
  bitMask: Value;
}

export class WordKernel {
  private readonly rows: number;
  private readonly rowBytes: number;
  /** Two f64: the first frame of the group that is encoded, and that of the row last asked for. */
  private readonly ready: number;

  /** @param encoder See `addEncoder`. Without one the words are only random bits. */
  constructor(
    module: ModuleBuilder,
    private readonly random: RandomKernel,
    columns: number,
    encoder?: { cells: number; steps: Int32Array },
  ) {
    const cells = module.allocate(((encoder?.cells ?? columns) + SEGMENT_BYTES) * SEGMENT_BYTES);
    this.rowBytes = module.padded(columns);
    this.rows = module.allocate(SEGMENT_BYTES * this.rowBytes);
    this.ready = module.allocate(16);
    if (encoder) addEncoder(module, cells, encoder.steps);
    const drawWords = (code: FunctionBuilder): void => {
      random.withVectors(code, (next) =>
        code.countUp(columns * SEGMENT_BYTES, 2 * SEGMENT_BYTES, (index) => {
          for (const half of [0, SEGMENT_BYTES]) code.store(cells + half, index, next());
        }),
      );
      if (encoder) code.call('encode');
      code.countUp(columns, SEGMENT_BYTES, (column) => {
        const index = code.hold(mul(column, SEGMENT_BYTES));
        const square = range(0, SEGMENT_BYTES).map((cell) => load(cells + cell * SEGMENT_BYTES, index));
        bytes
          .transpose(code, square)
          .forEach((value, row) => code.store(this.rows + row * this.rowBytes, column, value));
      });
    };
    module.define('drawWords', [], drawWords, SEGMENT_BYTES);
  }

  /**
   * Encodes the frame's group unless that is ready.
   *
   * @param frame An f64.
   * @param onNewRow Runs if the last frame had another row.
   */
  find(code: FunctionBuilder, frame: Value, onNewRow: (row: Value) => void): WordPlace {
    const inGroup = code.hold(and(convert('i32', convert('i64', frame)), FRAMES_PER_GROUP - 1));
    const whenNew = (address: number, framesBefore: Value, body: (first: Value) => void): void => {
      const first = code.hold(sub(frame, convert('f64', framesBefore)));
      code.when(ne(first, load(address, 0, 'f64')), () => {
        code.store(address, 0, first);
        body(first);
      });
    };
    whenNew(this.ready, inGroup, (group) => {
      // Negative indices keep the streams of words apart from those of noise.
      this.random.seed(code, sub(constant('f64', -1), group), 0);
      code.call('drawWords');
    });
    const row = code.hold(add(mul(shr(inGroup, 3), this.rowBytes), this.rows));
    whenNew(this.ready + 8, and(inGroup, 7), () => onNewRow(row));
    return { row, bitMask: code.hold(shl(int(1), and(inGroup, 7))) };
  }

  /** For when the seed or the point changes. */
  forget({ view }: Instance): void {
    view(Float64Array, this.ready, 2).fill(NaN);
  }
}
