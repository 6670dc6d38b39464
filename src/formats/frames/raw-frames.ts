/** Frames of binary numbers with nothing between them, as `fwrite`, NumPy's `tofile` and GNU Radio write them. */
import { FileError } from '../../support/errors.js';
import { plural } from '../../support/numbers.js';
import { numbersOf } from '../containers/binary-numbers.js';
import { type ByteSource, type FrameBlocks, type FrameShape, joined } from './frame-source.js';

export interface NumberType {
  /** As NumPy names it: the kind, and then the bytes. */
  type: string;
  isLittleEndian: boolean;
}

export function widthOf({ type }: NumberType): number {
  return Number(type.slice(1));
}

export function requireWholeFrames(values: number, shape: FrameShape): void {
  const rest = values % shape.length;
  if (rest === 0) return;
  const frames = Math.floor(values / shape.length);
  const parts = frames > 0 ? `, which are ${plural(frames, 'frame')} and ${rest} more` : '';
  throw new FileError(`found ${plural(values, shape.noun)}${parts}; ${shape.wanted(values)}`);
}

function requireWholeBytes(bytes: number, width: number, shape: FrameShape): void {
  if (bytes % width !== 0)
    throw new FileError(`found ${bytes} bytes, which are no whole number of values of ${width} bytes`);
  requireWholeFrames(bytes / width, shape);
}

export async function* rawFrames(source: ByteSource, shape: FrameShape, numbers: NumberType): FrameBlocks {
  const width = widthOf(numbers);
  const frameBytes = width * shape.length;
  // A long file should not fail only after all its frames were decoded.
  if (source.size !== undefined) requireWholeBytes(source.size, width, shape);
  let pieces: Uint8Array[] = [];
  let [pending, total] = [0, 0];
  for await (const chunk of source.chunks) {
    pieces.push(chunk);
    pending += chunk.length;
    total += chunk.length;
    if (pending < frameBytes) continue;
    const bytes = joined(pieces);
    pending %= frameBytes;
    const end = bytes.length - pending;
    pieces = pending > 0 ? [bytes.subarray(end)] : [];
    yield numbersOf(bytes.subarray(0, end), numbers.type, numbers.isLittleEndian) as Float64Array;
  }
  requireWholeBytes(total, width, shape);
}
