/** The formats of messages and of LLRs, how they are told apart, and the checks that hold for all. */
import { FileError } from '../../support/errors.js';
import type { LlrFormat, MessageFormat } from '../../support/read-choices.js';
import type { Account } from '../account.js';
import { asciiOf } from '../containers/binary-numbers.js';
import {
  type ByteSource,
  type FrameBlocks,
  type FrameReader,
  type FrameShape,
  peek,
} from './frame-source.js';
import { wideEncodingOf } from './lines.js';
import { llrText } from './llr-text.js';
import { messageText } from './message-text.js';
import { isNpy, npyFrames } from './npy-frames.js';
import { rawFrames } from './raw-frames.js';

const HEAD_BYTES = 256;

function raw(name: string, type: string): FrameReader {
  return async function* (source, shape, account) {
    const { head, from } = await peek(source, HEAD_BYTES);
    const start = asciiOf(head.subarray(0, HEAD_BYTES));
    if (isNpy(head)) throw new FileError(`this is an npy file, not raw ${name}; leave out \`format\``);
    if (/^[-+.,;\de\s]+$/i.test(start) && /\d[,;\s]+[-\d]/.test(start))
      account.warn(`the file looks like text, but was read as raw ${name}`);
    account.inContainer(`raw ${name}`);
    yield* rawFrames(from(0), shape, { type, isLittleEndian: true });
  };
}

const llrsByContent = byContent(llrText, 'for raw numbers give `format: float32`, or float64, int8 or int16');

const llrReaders: Record<LlrFormat, FrameReader> = {
  text: llrsByContent,
  csv: llrsByContent,
  npy: npyFrames,
  float32: raw('float32', 'f4'),
  float64: raw('float64', 'f8'),
  int8: raw('int8', 'i1'),
  int16: raw('int16', 'i2'),
};

const messageReaders: Record<MessageFormat, FrameReader> = {
  bits: messageText('bits'),
  hex: messageText('hex'),
  npy: npyFrames,
};

/** npy or text, as the first bytes say. @param remedy For a file that is neither. */
function byContent(text: FrameReader, remedy: string): FrameReader {
  return async function* (source, shape, account) {
    const { head, from } = await peek(source, HEAD_BYTES);
    if (isNpy(head)) return yield* npyFrames(from(0), shape, account);
    const start = new TextDecoder(wideEncodingOf(head) ?? 'latin1').decode(head.subarray(0, HEAD_BYTES));
    if (start.startsWith('PK\x03\x04') || start.startsWith('MATLAB 5') || start.startsWith('MATLAB 7'))
      throw new FileError(
        'this is a zip, npz or MAT file, or a workbook; save the frames as npy, CSV or text',
      );
    // eslint-disable-next-line no-control-regex
    if (/[\x00-\x08\x0e-\x19]/.test(start)) throw new FileError(`this is neither text nor npy; ${remedy}`);
    yield* text(from(0), shape, account);
  };
}

/** @param firstWrong The place of the first value in a block that is not allowed, or -1. */
async function* checked(
  blocks: FrameBlocks,
  { length, noun, wanted }: FrameShape,
  firstWrong: (block: Float64Array) => number,
  allowed: string,
): FrameBlocks {
  let before = 0;
  for await (const block of blocks) {
    const wrong = firstWrong(block);
    const frame = Math.floor((before + wrong) / length) + 1;
    if (wrong >= 0)
      throw new FileError(
        `found ${block[wrong]} as ${noun} ${(wrong % length) + 1} of frame ${frame}; ${allowed}`,
      );
    before += block.length;
    yield block;
  }
  if (before === 0) throw new FileError(`the file holds no ${noun}s; ${wanted()}`);
}

function firstNaN(block: Float64Array): number {
  for (let index = 0; index < block.length; index++) if (Number.isNaN(block[index])) return index;
  return -1;
}

function firstNonBit(block: Float64Array): number {
  for (let index = 0; index < block.length; index++)
    if (block[index] * (block[index] - 1) !== 0) return index;
  return -1;
}

export function readLlrs(
  source: ByteSource,
  shape: FrameShape,
  account: Account,
  format?: LlrFormat,
): FrameBlocks {
  const read = format ? llrReaders[format] : llrsByContent;
  account.means('LLRs');
  return checked(
    read(source, shape, account),
    shape,
    firstNaN,
    'an LLR is a number, and 0 if nothing is known',
  );
}

export function readMessages(
  source: ByteSource,
  shape: FrameShape,
  account: Account,
  format?: MessageFormat,
): FrameBlocks {
  const remedy = 'write each message as a line of zeros and ones, or of hexadecimal digits';
  const read = format ? messageReaders[format] : byContent(messageText(), remedy);
  account.means('messages');
  return checked(read(source, shape, account), shape, firstNonBit, 'a bit is 0 or 1');
}
