/** Arrays of numbers in binary files. */
import { FileError } from '../../support/errors.js';

type NumberReader = (view: DataView, at: number, isLittleEndian: boolean) => number;

/** By NumPy's names: the kind, and then the bytes. */
const readers: Record<string, NumberReader | undefined> = {
  b1: (view, at) => view.getUint8(at),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, isLittleEndian) => view.getInt16(at, isLittleEndian),
  u2: (view, at, isLittleEndian) => view.getUint16(at, isLittleEndian),
  i4: (view, at, isLittleEndian) => view.getInt32(at, isLittleEndian),
  u4: (view, at, isLittleEndian) => view.getUint32(at, isLittleEndian),
  i8: (view, at, isLittleEndian) => Number(view.getBigInt64(at, isLittleEndian)),
  u8: (view, at, isLittleEndian) => Number(view.getBigUint64(at, isLittleEndian)),
  f4: (view, at, isLittleEndian) => view.getFloat32(at, isLittleEndian),
  f8: (view, at, isLittleEndian) => view.getFloat64(at, isLittleEndian),
};

/** A dense matrix beyond this would not fit in memory as a table. */
const MOST_NUMBERS = 1e8;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function asciiOf(bytes: Uint8Array): string {
  return new TextDecoder('latin1').decode(bytes);
}

export function damaged(what: string): FileError {
  return new FileError(`this ${what} file is damaged or cut short`);
}

/** Undefined for a type that is not a real number. */
export function numbersOf(
  bytes: Uint8Array,
  type: string,
  isLittleEndian: boolean,
): Float64Array | undefined {
  const read = readers[type];
  if (!read) return undefined;
  const width = Number(type.slice(1));
  const count = Math.floor(bytes.length / width);
  if (count > MOST_NUMBERS) throw new FileError(`an array has ${count} entries; save it as a sparse matrix`);
  const view = viewOf(bytes);
  const numbers = new Float64Array(count);
  for (let index = 0; index < count; index++) numbers[index] = read(view, index * width, isLittleEndian);
  return numbers;
}

export function productOf(sizes: Iterable<number>): number {
  return [...sizes].reduce((product, size) => product * size, 1);
}
