/** Files that may be larger than memory, read a piece at a time. */
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { sha256 } from './digest.js';
import { errorCode } from './files.js';

export const CHUNK_BYTES = 1 << 18;

/** The bytes of a file that is too large to hold. Each piece is valid only until the next is asked for. */
export interface LargeContent {
  digest: string;
  chunks(): Iterable<Uint8Array>;
}

export type Content = Buffer | LargeContent;

export function digestOfContent(content: Content): string {
  return content instanceof Uint8Array ? sha256(content) : content.digest;
}

export function chunksOfContent(content: Content): Iterable<Uint8Array> {
  return content instanceof Uint8Array ? [content] : content.chunks();
}

/** A build hashes thousands of small files, so the buffer is used again. */
let spareBuffer: Buffer | undefined;

/** Each piece is valid only until the next is asked for. */
export function* chunksOfFile(path: string, start: number = 0): Iterable<Uint8Array> {
  const descriptor = openSync(path, 'r');
  const buffer = spareBuffer ?? Buffer.allocUnsafe(CHUNK_BYTES);
  spareBuffer = undefined;
  try {
    for (let position = start; ;) {
      const length = readSync(descriptor, buffer, 0, buffer.length, position);
      if (length === 0) return;
      position += length;
      yield buffer.subarray(0, length);
    }
  } finally {
    spareBuffer = buffer;
    closeSync(descriptor);
  }
}

export function digestOfFile(path: string, start: number = 0): string {
  const hash = createHash('sha256');
  for (const chunk of chunksOfFile(path, start)) hash.update(chunk);
  return hash.digest('hex');
}

export function digestIfPresent(path: string, start: number = 0): string | undefined {
  try {
    return digestOfFile(path, start);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'EISDIR'].includes(errorCode(error) ?? '')) return undefined;
    throw error;
  }
}
