/** What `encode` and `decode` share: their options for the order of the bits, and the way of a file through the threads. */
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { channelSchema } from '../../coding/channels/channel.js';
import { withoutNodes } from '../../coding/codes/nodes.js';
import { framingOf, type FramingOptions } from '../../coding/frames/framing.js';
import type { Code } from '../../coding/structure/code.js';
import type { Account } from '../../formats/account.js';
import { damaged } from '../../formats/containers/binary-numbers.js';
import { type ByteSource, type Chunks, type FrameBlocks, peek } from '../../formats/frames/frame-source.js';
import { InputError } from '../../support/errors.js';
import { plainJob } from '../../support/job.js';
import { NONBINARY_CODE } from './artifacts.js';

export const framingOptions = {
  modulation: {
    ...channelSchema.properties.modulation,
    description:
      'Its bits a symbol set the depth of the interleaver. No bits are mapped to symbols. Default bpsk.',
  },
  interleaver: channelSchema.properties.interleaver,
} as const;

export const framingFields =
  '`k`, `sent`, `informationBits` as a list of [start, end), `modulation`, `interleaver`, `frameCount`, `readAs`, `skippedLines`, `warnings`';

/** Only MAP decoding needs a generalized code's nodes. All else goes by its parity rows. */
export const framingJob = plainJob(
  'framing',
  ({ code, keepsNodes, ...options }: FramingOptions & { code: Code; keepsNodes?: boolean }) =>
    framingOf(keepsNodes ? code : withoutNodes(code), options),
);

export function refuseNonbinary(kind: string | undefined): void {
  if (kind !== NONBINARY_CODE) return;
  throw new InputError(
    "a nonbinary code's frames are symbols, and its decoder takes their probabilities; these files hold bits and the LLRs of bits",
    'from',
  );
}

const GZIP_START = [0x1f, 0x8b, 0x08];

async function* gunzipped(chunks: Chunks): Chunks {
  const unpacked = createGunzip({ chunkSize: 1 << 18 });
  // An error reaches the loop below, since the pipeline destroys its last stream with it.
  pipeline(Readable.from(chunks, { highWaterMark: 1 }), unpacked, () => undefined);
  try {
    yield* unpacked;
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code?.startsWith('Z_') ? damaged('gzip') : error;
  }
}

/** Unpacks gzip on the way. */
export async function unpacked(source: ByteSource, account: Account): Promise<ByteSource> {
  const { head, from } = await peek(source, GZIP_START.length);
  if (!GZIP_START.every((byte, index) => head[index] === byte)) return from(0);
  account.inContainer('gzip');
  return { chunks: gunzipped(from(0).chunks) };
}

/** The most bits that the frames of one task send, unless one frame is longer. */
const BITS_PER_TASK = 1 << 18;

/** @param length The values of a frame in the blocks. */
export async function* inTasks(blocks: FrameBlocks, length: number, sent: number): FrameBlocks {
  const most = length * Math.ceil(BITS_PER_TASK / sent);
  for await (const block of blocks) {
    // A copy, since a view would take its whole buffer to the thread.
    if (block.length <= most) yield block;
    else for (let start = 0; start < block.length; start += most) yield block.slice(start, start + most);
  }
}

/** Keeps up to `width` tasks under way, and hands on their outputs in order, each as soon as it is its turn. */
export async function runInOrder<Input, Output>(
  inputs: AsyncIterable<Input>,
  width: () => number,
  run: (input: Input) => Promise<Output>,
  take: (output: Output) => Promise<void>,
): Promise<void> {
  const underWay: Promise<void>[] = [];
  try {
    for await (const input of inputs) {
      const taken = Promise.all([run(input), underWay.at(-1)]).then(([output]) => take(output));
      // A failure is thrown below, when its turn comes.
      taken.catch(() => undefined);
      underWay.push(taken);
      while (underWay.length > width()) await underWay.shift();
    }
    await underWay.at(-1);
  } finally {
    await Promise.allSettled(underWay);
  }
}
