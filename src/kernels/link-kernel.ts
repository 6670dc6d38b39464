/**
 * All of a binary simulation in one module: codewords, noise, the decoder and the count of errors. The random numbers
 * of a frame depend on the seed, the point and the frame's number alone, so frames can be drawn in any order.
 */
import type { BlockMatrix } from '../support/block-matrix.js';
import type { Arithmetic } from './check-node.js';
import { addDecoder, type DecoderKernel } from './decoder-kernel.js';
import { FrameKernel, FRAMES_PER_GROUP, type FrameSetup } from './frame-kernel.js';
import { type LaneArray, Lanes } from './lanes.js';
import { type Instance, ModuleBuilder } from './module-builder.js';
import { addNormalNoise, addNormals, type Distribution, type Normals, TableNoise } from './noise-kernel.js';
import { RandomKernel } from './random-kernel.js';

export interface LinkDescription extends FrameSetup {
  matrix: BlockMatrix;
  arithmetic: Arithmetic;
  noise:
    { method: 'table'; mostValues: number } | { method: 'normal' } | { method: 'symbols'; normals: number };
}

/** The first two fill `channel` as if every bit were 0. With the third, the caller fills it for the word sent. */
type Noise =
  | { method: 'table'; load(distribution: Distribution): void; draw(): void }
  | { method: 'normal'; draw(mean: number, deviation: number): void }
  | ({ method: 'symbols' } & Normals);

/** A frame takes these steps: `beginFrame`, `noise.draw`, `finishChannel`, `start`, `advance` and `countErrors`. */
export interface LinkKernel extends DecoderKernel {
  noise: Noise;
  /** The word that each slot sends: -1 for a 1, else 0. */
  sent: LaneArray[];
  /** How many sent LLRs were saturated, and how many were 0, at the last `finishChannel`. */
  statistics: Int32Array;
  /** Chooses the random streams of all frames from here on. */
  address(seed: number, point: number): void;
  /** Encodes the frame's word, and seeds its noise. */
  beginFrame(frame: number, slot: number): void;
  /** Gives `channel` the signs of the word, clears punctured bits and saturates. */
  finishChannel(frame: number, slot: number): void;
  /** Fills `posteriors`, and gives the number of wrong information bits. */
  countErrors(slot: number): number;
}

const FRAMES_PER_BYTE = 8;

export async function compileLink(description: LinkDescription): Promise<LinkKernel> {
  const { matrix, arithmetic, ties, isSent } = description;
  const lanes = new Lanes(arithmetic.lane);
  const isDrawnForZero = description.noise.method !== 'symbols';
  const module = new ModuleBuilder();
  const random = new RandomKernel(module);
  const decoder = addDecoder(module, matrix, arithmetic, ties !== 'zero');
  const frames = new FrameKernel(module, lanes, decoder, description, isDrawnForZero, random);
  const bindNoise = addNoise(module, random, decoder.ports.channel, description);
  const instance = await module.instantiate();
  const { memory, functions } = instance;
  return {
    ...decoder.bind(instance),
    ...frameAddressing(instance, isDrawnForZero),
    noise: bindNoise(instance),
    sent: Array.from({ length: decoder.slots }, (_, slot) =>
      lanes.asIntegers.view(memory, frames.sent + slot * frames.sentStride, isSent.length),
    ),
    statistics: new Int32Array(memory, frames.statistics, 2),
    finishChannel: (frame, slot) => functions.finishChannel(slot, frame % FRAMES_PER_BYTE),
    countErrors: functions.countErrors,
  };
}

/** Words are encoded 128 at a time and unpacked 8 at a time, so most frames find theirs ready. */
function frameAddressing(
  { functions }: Instance,
  isDrawnForZero: boolean,
): Pick<LinkKernel, 'address' | 'beginFrame'> {
  const stream = { seed: NaN, point: NaN };
  /** The first frame of those that are encoded, and of those that are unpacked. */
  const ready = { group: NaN, byte: NaN };
  return {
    address(seed, point) {
      Object.assign(stream, { seed, point });
      Object.assign(ready, { group: NaN, byte: NaN });
    },
    beginFrame(frame, slot) {
      const inGroup = frame % FRAMES_PER_GROUP;
      const inByte = inGroup % FRAMES_PER_BYTE;
      if (frame - inGroup !== ready.group) {
        ready.group = frame - inGroup;
        // Negative indices keep the streams of words apart from those of noise.
        functions.seed(stream.seed, stream.point, -1 - ready.group);
        functions.drawWords();
      }
      if (frame - inByte !== ready.byte) {
        ready.byte = frame - inByte;
        functions.chooseByte(Math.floor(inGroup / FRAMES_PER_BYTE));
      }
      if (!isDrawnForZero) functions.noteWord(slot, inByte);
      functions.seed(stream.seed, stream.point, frame);
    },
  };
}

function addNoise(
  module: ModuleBuilder,
  random: RandomKernel,
  target: number,
  { noise, arithmetic, isSent: { length: count } }: LinkDescription,
): (instance: Instance) => Noise {
  const lanes = new Lanes(arithmetic.lane);
  switch (noise.method) {
    case 'table': {
      const table = new TableNoise(module, random, lanes, { target, count, mostValues: noise.mostValues });
      return (instance) => ({
        method: 'table',
        load: (distribution) => table.load(instance, distribution),
        draw: instance.functions.drawFromTable,
      });
    }
    case 'normal':
      addNormalNoise(module, random);
      return ({ functions }) => ({
        method: 'normal',
        draw: (mean, deviation) => functions.drawNormal(target, count * lanes.bytes, mean, deviation),
      });
    case 'symbols': {
      const bind = addNormals(module, random, noise.normals);
      return (instance) => ({ method: 'symbols', ...bind(instance) });
    }
  }
}
