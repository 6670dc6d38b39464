/** Cuts a text that comes in pieces into lines, as bytes, since making strings would take longer than reading them. */
import { FileError } from '../../support/errors.js';
import { grouped } from '../../support/numbers.js';
import { type Chunks, joined } from './frame-source.js';

const [LF, CR] = [10, 13];

/** Undefined for UTF-8 and Windows-1252. Without a byte-order mark, every second byte of the start must be 0. */
export function wideEncodingOf(head: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  const start = head.subarray(0, 16);
  const encoding = start[0] === 0xfe || start[0] === 0 ? 'utf-16be' : 'utf-16le';
  const hasMark = start[0] + start[1] === 0xff + 0xfe;
  const zeroAt = encoding === 'utf-16le' ? 1 : 0;
  const isAscii = start.length > 1 && start.every((byte, index) => (byte === 0) === (index % 2 === zeroAt));
  return hasMark || isAscii ? encoding : undefined;
}

export async function* asUtf8(chunks: Chunks, encoding: string): Chunks {
  const [decoder, encoder] = [new TextDecoder(encoding), new TextEncoder()];
  for await (const chunk of chunks) yield encoder.encode(decoder.decode(chunk, { stream: true }));
  yield encoder.encode(decoder.decode());
}

/** The chunk's length if the byte does not come again. */
function placeOf(byte: number, chunk: Uint8Array, from: number): number {
  const place = chunk.indexOf(byte, from);
  return place < 0 ? chunk.length : place;
}

/** Lines may end in LF, CR or both. */
export class LineSplitter {
  /** Of the line that is open. Lines count from 1. */
  private number = 1;
  private pieces: Uint8Array[] = [];
  private openBytes = 0;
  private followsCr = false;

  /** @param wanted What a line should hold, for the message about one that is too long. */
  constructor(
    private readonly onLine: (line: Uint8Array, number: number) => void,
    private readonly mostBytes: number,
    private readonly wanted: string,
  ) {}

  push(chunk: Uint8Array): void {
    if (chunk.length === 0) return;
    let start = this.followsCr && chunk[0] === LF ? 1 : 0;
    let [nextLf, nextCr] = [placeOf(LF, chunk, start), placeOf(CR, chunk, start)];
    for (let end = Math.min(nextLf, nextCr); end < chunk.length; end = Math.min(nextLf, nextCr)) {
      this.endLine(chunk.subarray(start, end));
      start = chunk[end] === CR && chunk[end + 1] === LF ? end + 2 : end + 1;
      if (nextLf < start) nextLf = placeOf(LF, chunk, start);
      if (nextCr < start) nextCr = placeOf(CR, chunk, start);
    }
    this.followsCr = chunk[chunk.length - 1] === CR;
    this.keep(chunk.subarray(start));
  }

  /** The last line needs no line end. */
  finish(): void {
    if (this.openBytes > 0) this.endLine(new Uint8Array());
  }

  private keep(piece: Uint8Array): void {
    if (piece.length > 0) this.pieces.push(piece);
    this.openBytes += piece.length;
    if (this.openBytes > this.mostBytes)
      throw new FileError(
        `the line has more than ${grouped(this.mostBytes)} bytes; ${this.wanted}`,
        this.number,
      );
  }

  private endLine(last: Uint8Array): void {
    this.onLine(this.openBytes > 0 ? joined([...this.pieces, last]) : last, this.number);
    this.number++;
    if (this.openBytes > 0) this.pieces = [];
    this.openBytes = 0;
  }
}
