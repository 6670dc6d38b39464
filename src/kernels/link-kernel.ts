/**
 * All of a binary simulation in one module: codewords, noise, the decoder and the count of errors. The random numbers
 * of a frame depend on the seed, the point and the frame's number alone, so frames can be drawn in any order.
 */
import { type ChangeList, ChangeListKernel } from './change-list.js';
import { type DecoderDescription, type DecoderPorts, placeDecoder } from './decoder-kernel.js';
import { FrameKernel, type FrameSetup } from './frame-kernel.js';
import { addFrameLoop, type FrameHooks, MOST_FRAMES, type RunBatch } from './frame-loop.js';
import type { LaneArray } from './lanes.js';
import { addLlrKernel, type NoiseControl, type NoiseDescription } from './llr-kernel.js';
import { RandomKernel } from './random-kernel.js';
import type { Target } from './target.js';
import { add, and, call, eq, load, mul, type Operand, type Value } from './tree.js';
import { type ChainDescription, WindowDecoder } from './window-kernel.js';
import { WordKernel } from './word-kernel.js';

export interface LinkDescription extends DecoderDescription, FrameSetup {
  noise: NoiseDescription;
  /** Without this, `posteriors` are filled only as far as the information bits go. */
  keepsPosteriors?: boolean;
  /** If set, the frames are decoded window by window, and `matrix` is not read. */
  chain?: ChainDescription;
}

/** `channel` is that of the frame last started, and `posteriors` are those of the one last finished. */
export interface LinkKernel extends DecoderPorts {
  noise: NoiseControl;
  /** Chooses the random streams of all frames from here on. */
  select(seed: number, point: number): void;
  /** The caller puts the number of each frame of a batch here. Rising numbers share the work of encoding. */
  frames: Float64Array;
  /** Replace values that were drawn, before the word's signs are put on them. */
  changes: ChangeList;
  /** A frame's `errors` are its wrong information bits. */
  run: RunBatch;
  /** For each frame of the batch: how many of its sent LLRs were saturated, and how many were 0. */
  saturatedLlrs: Int32Array;
  zeroLlrs: Int32Array;
  /** Takes the first frame of the batch as far as `channel`. */
  drawFirst(): void;
  /** Of that frame: what was drawn, with the changes; and its word, with -1 for a 1. */
  firstDrawn: LaneArray;
  firstWord: LaneArray;
}

export async function compileLink(description: LinkDescription, target: Target): Promise<LinkKernel> {
  const { ties, encoder, chain, arithmetic } = description;
  const outputColumns = description.keepsPosteriors
    ? undefined
    : description.isInformation.lastIndexOf(1) + 1;
  const placing = { target, breaksTies: ties !== 'zero', outputColumns };
  const windows = chain && new WindowDecoder(chain, arithmetic, placing);
  const decoder = windows ?? placeDecoder(description, placing);
  const { module, lanes, columns } = decoder;
  const random = new RandomKernel(module);
  const words = new WordKernel(module, random, columns, encoder);
  const llrs = addLlrKernel(decoder, random, description.noise, encoder !== undefined);
  const frameKernel = new FrameKernel(decoder, description);
  const changes = new ChangeListKernel(module, lanes, columns);
  const numbers = module.allocate(8 * (MOST_FRAMES + random.segments));

  module.export('drawFrame', ['i32', 'i32'], (code, frame, slot) => {
    const numberAt = (later: Operand): Value => load(numbers, mul(add(frame, later), 8), 'f64');
    const segment = code.hold(and(frame, random.segments - 1));
    const seedFrames = (substream: number): void =>
      code.countUp(random.segments, 1, (later) => random.seed(code, numberAt(later), later, substream));
    code.when(eq(segment, 0), () => {
      seedFrames(0);
      llrs.draw(code, seedFrames);
    });
    const word = words.find(code, code.hold(numberAt(0)), (row) => llrs.onNewRow?.(code, row));
    llrs.prepare?.(code, segment, word);
    const inDrawn = code.hold(mul(segment, llrs.drawn.stride));
    changes.exchange(code, frame, llrs.drawn.address, inDrawn);
    frameKernel.emitChannel(code, frame, slot, word, (_, index, isOne) =>
      llrs.read(code, add(inDrawn, index), isOne),
    );
  });
  const hooks: FrameHooks = {
    slots: decoder.slots,
    start(code, frame, slot) {
      code.call('drawFrame', frame, slot);
      code.call('start', slot);
    },
    finish: (_code, _frame, slot) => call('i32', 'countErrors', slot),
  };
  const bindLoop = windows ? windows.addLoop(hooks) : addFrameLoop(module, hooks);

  const instance = await module.instantiate();
  const stream = random.streamIn(instance);
  return {
    ...decoder.bind(instance),
    noise: llrs.bind(instance),
    select(seed, point) {
      stream.set([seed, point]);
      words.forget(instance);
    },
    frames: instance.view(Float64Array, numbers, MOST_FRAMES),
    changes: changes.bind(instance),
    run: bindLoop(instance),
    saturatedLlrs: instance.view(Int32Array, frameKernel.saturatedLlrs, MOST_FRAMES),
    zeroLlrs: instance.view(Int32Array, frameKernel.zeroLlrs, MOST_FRAMES),
    drawFirst: () => instance.functions.drawFrame(0, 0),
    firstDrawn: lanes.view(instance, llrs.drawn.address, columns),
    firstWord: lanes.asIntegers.view(instance, frameKernel.sent, columns),
  };
}
