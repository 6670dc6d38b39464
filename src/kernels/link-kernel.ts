/**
 * All of a binary simulation in one module: codewords, noise, the decoder and the count of errors. The random numbers
 * of a frame depend on the seed, the point and the frame's number alone, so frames can be drawn in any order.
 */
import type { BlockMatrix } from '../support/block-matrix.js';
import type { Arithmetic } from './check-node.js';
import { addDecoder, type DecoderKernel } from './decoder-kernel.js';
import { FrameKernel, FRAMES_PER_GROUP, type FrameSetup } from './frame-kernel.js';
import { type LaneArray, Lanes } from './lanes.js';
import { type Instance, ModuleBuilder, op } from './module-builder.js';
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

/** A frame takes these steps: `frames.begin`, `noise.draw`, `frames.start`, `advance` and `countErrors`. */
export interface LinkKernel extends DecoderKernel {
  noise: Noise;
  /** The word that each slot sends: -1 for a 1, else 0. */
  sent: LaneArray[];
  /** How many sent LLRs were saturated, and how many were 0, in the frame last started. */
  statistics: Int32Array;
  frames: FrameStream;
  /** Fills `posteriors`, and gives the number of wrong information bits. */
  countErrors(slot: number): number;
}

export async function compileLink(description: LinkDescription): Promise<LinkKernel> {
  const { matrix, arithmetic, ties, isSent } = description;
  const lanes = new Lanes(arithmetic.lane);
  const isDrawnForZero = description.noise.method !== 'symbols';
  const module = new ModuleBuilder();
  const random = new RandomKernel(module);
  const decoder = addDecoder(module, matrix, arithmetic, ties !== 'zero');
  const frames = new FrameKernel(module, lanes, decoder, description, isDrawnForZero, random);
  const bindNoise = addNoise(module, random, decoder.ports.channel, description);
  // The shortest frames take 200 ns, so each call into the module counts.
  module.define('startFrame', ['i32', 'i32'], (code, slot, bit) =>
    code.emit(op('call $finishChannel', slot, bit), op('call $start', slot)),
  );
  const instance = await module.instantiate();
  const { memory, functions } = instance;
  return {
    ...decoder.bind(instance),
    frames: new FrameStream(functions, isDrawnForZero),
    noise: bindNoise(instance),
    sent: Array.from({ length: decoder.slots }, (_, slot) =>
      lanes.asIntegers.view(memory, frames.sent + slot * frames.sentStride, isSent.length),
    ),
    statistics: new Int32Array(memory, frames.statistics, 2),
    countErrors: functions.countErrors,
  };
}

/** Words are encoded 128 at a time and unpacked 8 at a time, so most frames find theirs ready. */
class FrameStream {
  private seed = NaN;
  private point = NaN;
  /** The first frame of the group that is encoded, and which eight of it are unpacked. */
  private group = NaN;
  private byte = -1;
  /** Which of those eight was begun last. */
  private bit = 0;

  constructor(
    private readonly functions: Instance['functions'],
    private readonly isDrawnForZero: boolean,
  ) {}

  /** Chooses the random streams of all frames from here on. */
  select(seed: number, point: number): void {
    this.seed = seed;
    this.point = point;
    this.group = NaN;
  }

  /** Encodes the frame's word, and seeds its noise. */
  begin(frame: number, slot: number): void {
    const { functions, seed, point } = this;
    const inGroup = frame & (FRAMES_PER_GROUP - 1);
    if (frame - inGroup !== this.group) {
      this.group = frame - inGroup;
      this.byte = -1;
      // Negative indices keep the streams of words apart from those of noise.
      functions.seed(seed, point, -1 - this.group);
      functions.drawWords();
    }
    if (inGroup >> 3 !== this.byte) {
      this.byte = inGroup >> 3;
      functions.chooseByte(this.byte);
    }
    this.bit = inGroup & 7;
    if (!this.isDrawnForZero) functions.noteWord(slot, this.bit);
    functions.seed(seed, point, frame);
  }

  /** Gives `channel` the signs of that word, clears punctured bits, saturates, and starts the slot from it. */
  start(slot: number): void {
    this.functions.startFrame(slot, this.bit);
  }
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
