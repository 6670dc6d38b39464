/** gzip, zip and zlib, with a bound on what a small file may unpack to. */
import { Gunzip, unzipSync, Unzlib } from 'fflate';
import { FileError } from '../../support/errors.js';
import { sum } from '../../support/lists.js';
import { damaged, viewOf } from './binary-numbers.js';

/** About the longest text that Node can hold. */
const MOST_BYTES = 500_000_000;
const SLICE_BYTES = 65_536;

function requireRoom(bytes: number): void {
  if (bytes > MOST_BYTES) throw new FileError(`the file unpacks to more than ${MOST_BYTES / 1e6} MB`);
}

/** Turns the library's errors into one that names the file's kind. */
function unpacking<Value>(what: string, unpack: () => Value): Value {
  try {
    return unpack();
  } catch (error) {
    throw error instanceof FileError ? error : damaged(what);
  }
}

/** In slices, so that the bound is met before memory runs out. */
function inflate(stream: Gunzip | Unzlib, bytes: Uint8Array): Uint8Array {
  const pieces: Uint8Array[] = [];
  let length = 0;
  stream.ondata = (piece): void => {
    length += piece.length;
    requireRoom(length);
    pieces.push(piece);
  };
  for (let at = 0; at < bytes.length; at += SLICE_BYTES)
    stream.push(bytes.subarray(at, at + SLICE_BYTES), at + SLICE_BYTES >= bytes.length);
  const whole = new Uint8Array(length);
  let end = 0;
  for (const piece of pieces) {
    whole.set(piece, end);
    end += piece.length;
  }
  return whole;
}

/** A gzip file ends with its length, which is all that tells a cut file from a whole one in every case. */
export function gunzipped(bytes: Uint8Array): Uint8Array {
  return unpacking('gzip', () => {
    const whole = inflate(new Gunzip(), bytes);
    if (viewOf(bytes).getUint32(bytes.length - 4, true) !== whole.length) throw damaged('gzip');
    return whole;
  });
}

export function unzlibbed(bytes: Uint8Array, what: string): Uint8Array {
  return unpacking(what, () => inflate(new Unzlib(), bytes));
}

export function unzipped(bytes: Uint8Array): Record<string, Uint8Array> {
  const sizes: number[] = [];
  const filter = ({ originalSize }: { originalSize: number }): boolean => {
    sizes.push(originalSize);
    requireRoom(sum(sizes));
    return true;
  };
  return unpacking('zip', () => unzipSync(bytes, { filter }));
}
