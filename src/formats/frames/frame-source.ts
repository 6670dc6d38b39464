/** What the readers of frames share. They take a file in pieces and give frames in blocks, so no file is held whole. */
import { sum } from '../../support/lists.js';
import type { Account } from '../account.js';

export type Chunks = AsyncIterable<Uint8Array>;

export interface ByteSource {
  chunks: Chunks;
  /** In bytes, where it is known beforehand. */
  size?: number;
}

/** Each block has one or more whole frames, one after the other. */
export type FrameBlocks = AsyncGenerator<Float64Array, void>;

/** What the code asks of a frame. */
export interface FrameShape {
  length: number;
  noun: 'LLR' | 'bit';
  /** Ends a message about a frame with so many values. It names the right length. */
  wanted(found?: number): string;
}

export type FrameReader = (source: ByteSource, shape: FrameShape, account: Account) => FrameBlocks;

export function joined(pieces: Uint8Array[]): Uint8Array {
  if (pieces.length === 1) return pieces[0];
  const whole = new Uint8Array(sum(pieces.map(({ length }) => length)));
  let end = 0;
  for (const piece of pieces) {
    whole.set(piece, end);
    end += piece.length;
  }
  return whole;
}

export interface Peeked {
  /** At least the bytes that were asked for, unless the file is shorter. */
  head: Uint8Array;
  /** The file from a place in the head on. Call it once. */
  from(start: number): ByteSource;
}

/** Looks at the start of a file, which may be a pipe and so cannot be read twice. */
export async function peek({ chunks, size }: ByteSource, bytes: number): Promise<Peeked> {
  const iterator = chunks[Symbol.asyncIterator]();
  const pieces: Uint8Array[] = [];
  for (let length = 0; length < bytes;) {
    const next = await iterator.next();
    if (next.done) break;
    pieces.push(next.value);
    length += next.value.length;
  }
  const head = joined(pieces);
  async function* chunksFrom(start: number): Chunks {
    try {
      yield head.subarray(start);
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return {
    head,
    from: (start) => ({ chunks: chunksFrom(start), size: size === undefined ? undefined : size - start }),
  };
}
