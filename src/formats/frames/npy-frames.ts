/** Frames in NumPy's npy format. The last axis of the array is a frame; an array with one axis has them end to end. */
import { FileError } from '../../support/errors.js';
import { plural } from '../../support/numbers.js';
import type { Account } from '../account.js';
import { asciiOf, damaged, numbersOf, productOf } from '../containers/binary-numbers.js';
import { type NpyHeader, npyHeader } from '../containers/numpy.js';
import {
  type ByteSource,
  type Chunks,
  type FrameBlocks,
  type FrameShape,
  joined,
  peek,
} from './frame-source.js';
import { rawFrames, requireWholeFrames, widthOf } from './raw-frames.js';

/** NumPy itself refuses a longer header. */
const MOST_HEADER_BYTES = 10_000;
/** An array in Fortran order has every frame spread over the whole file, so it must be held in memory. */
const MOST_FORTRAN_VALUES = 2e7;

export function isNpy(head: Uint8Array): boolean {
  return asciiOf(head.subarray(1, 6)) === 'NUMPY';
}

function checkHeader({ type, shape: sizes }: NpyHeader, shape: FrameShape): void {
  if (!numbersOf(new Uint8Array(), type, true))
    throw new FileError(`the array's type is ${type}; save float32, float64 or integers`);
  const length = sizes.at(-1);
  if (sizes.filter((size) => size !== 1).length <= 1 && (sizes.length <= 1 || length === 1))
    return requireWholeFrames(productOf(sizes), shape);
  if (length === shape.length) return;
  const remedy = sizes[0] === shape.length ? '; save the transpose' : '';
  throw new FileError(
    `the array's shape is (${sizes.join(', ')}), so a frame has ${plural(length ?? 1, shape.noun)}; ${shape.wanted(length)}${remedy}`,
  );
}

/** Only the header tells a file that was cut between two frames from a whole one. */
async function* withSize(chunks: Chunks, size: number): Chunks {
  let total = 0;
  for await (const chunk of chunks) {
    total += chunk.length;
    if (total > size) throw new FileError('more data follows the array; save all frames as one array');
    yield chunk;
  }
  if (total < size) throw damaged('NumPy');
}

async function* fortranFrames(
  chunks: Chunks,
  { type, isLittleEndian, shape: sizes }: NpyHeader,
): FrameBlocks {
  if (sizes.length > 2 || productOf(sizes) > MOST_FORTRAN_VALUES)
    throw new FileError('the array is in Fortran order; save numpy.ascontiguousarray of it');
  const pieces: Uint8Array[] = [];
  for await (const chunk of chunks) pieces.push(chunk);
  const values = numbersOf(joined(pieces), type, isLittleEndian) as Float64Array;
  const [frames, length] = sizes;
  const byFrame = new Float64Array(values.length);
  for (let frame = 0; frame < frames; frame++) {
    for (let place = 0; place < length; place++)
      byFrame[frame * length + place] = values[place * frames + frame];
  }
  yield byFrame;
}

export async function* npyFrames(source: ByteSource, shape: FrameShape, account: Account): FrameBlocks {
  const { head, from } = await peek(source, MOST_HEADER_BYTES);
  if (!isNpy(head)) throw new FileError('this is no npy file; leave out `format`, or name the right one');
  const header = npyHeader(head);
  checkHeader(header, shape);
  account.inContainer('npy');
  const size = productOf(header.shape) * widthOf(header);
  const data = from(header.dataStart);
  if (data.size !== undefined && data.size < size) throw damaged('NumPy');
  const chunks = withSize(data.chunks, size);
  const isSpread = header.order === 'columns' && header.shape.filter((axis) => axis > 1).length > 1;
  yield* isSpread ? fortranFrames(chunks, header) : rawFrames({ chunks }, shape, header);
}
