/**
 * The Fourier decoder in the frame loop, with the noise before it and the count of errors after it. Likelihoods are
 * worked out in double precision, which kernels lack, so the caller writes those of a whole batch first.
 */
import { range, sum } from '../support/lists.js';
import { clamp } from '../support/numbers.js';
import { FourierDecoder, type FourierDescription } from './fourier-kernel.js';
import { addFrameLoop, type RunBatch } from './frame-loop.js';
import { floats } from './lanes.js';
import { type Instance, ModuleBuilder } from './module-builder.js';
import { addNormalNoise } from './normal-noise.js';
import { RandomKernel } from './random-kernel.js';
import type { Target } from './target.js';
import { add, and, call, convert, load, mul, SEGMENT_BYTES, xor } from './tree.js';

/** Wider vectors would only wait for memory beyond this size, and every thread has its own. */
const MOST_BYTES = 64 << 20;
/** Slots stand idle at the end of a batch, so it has many frames for each, if their likelihoods fit. */
const BATCH = { framesPerSlot: 64, mostBytes: 32 << 20 };

export interface NonbinaryDescription extends FourierDescription {
  /** Left out where frames come one at a time. */
  simulation?: {
    /** How many normal numbers a frame takes. */
    normals: number;
    /** For each symbol, the mask of its bits that carry information. */
    informationBits: Uint8Array;
  };
}

export interface NonbinaryKernel {
  /** The most that a batch holds. */
  frames: number;
  /** Chooses the random streams of all frames from here on. */
  select(seed: number, point: number): void;
  /** The standard normal numbers of a frame. The next call may overwrite them. */
  drawNormals(frame: number): Float32Array;
  /**
   * @param frame Its place in the batch.
   * @param likelihoods For each symbol in turn, q numbers in any one scale.
   * @param word The symbols that were sent.
   */
  setFrame(frame: number, likelihoods: Float64Array, word?: Uint8Array): void;
  /** A frame's `errors` are its wrong information bits. */
  run: RunBatch;
  /** These two are for a batch of one frame. */
  decision(symbol: number): number;
  posterior(symbol: number): number[];
}

function widthFor({ q, symbols, rows, schedule, simulation }: NonbinaryDescription, target: Target): number {
  const edges = sum(rows.map(({ length }) => length));
  const vectors = q * (symbols + (schedule === 'layered' ? 1 : 2) * edges);
  let vectorBytes = simulation ? target.vectorBytes : SEGMENT_BYTES;
  while (vectorBytes > SEGMENT_BYTES && vectors * vectorBytes > MOST_BYTES) vectorBytes /= 2;
  return vectorBytes;
}

export async function compileNonbinaryDecoder(
  description: NonbinaryDescription,
  target: Target,
): Promise<NonbinaryKernel> {
  const { q, symbols, simulation } = description;
  const module = new ModuleBuilder(target, widthFor(description, target));
  const bindNoise = addNoise(module, simulation?.normals ?? 0);
  const decoder = new FourierDecoder(module, description);
  const { slots } = decoder;
  const frameBytes = symbols * q * floats.bytes;
  const fitting = Math.floor(BATCH.mostBytes / frameBytes);
  const frames = simulation ? clamp(fitting, slots, slots * BATCH.framesPerSlot) : 1;
  const likelihoodsAt = module.allocate(frames * frameBytes);
  const wordsAt = module.allocate(frames * symbols);
  defineErrorCount(module, decoder, description);
  const bindLoop = addFrameLoop(module, {
    slots,
    start: (code, frame, slot) => code.call('insert', slot, add(mul(frame, frameBytes), likelihoodsAt)),
    finish: (_code, frame, slot) => call('i32', 'countErrors', slot, add(mul(frame, symbols), wordsAt)),
  });

  const instance = await module.instantiate();
  const { view, functions } = instance;
  decoder.reset(instance);
  const run = bindLoop(instance);
  const batch = view(Float32Array, likelihoodsAt, frames * symbols * q);
  const words = view(Uint8Array, wordsAt, frames * symbols);
  const decisions = view(Int32Array, decoder.decisions, symbols * slots);
  const posterior = view(Float32Array, decoder.posterior, q * slots);
  return {
    frames,
    ...bindNoise(instance),
    setFrame(frame, likelihoods, word = new Uint8Array(0)) {
      normalise(likelihoods, q, batch.subarray(frame * symbols * q, (frame + 1) * symbols * q));
      words.set(word, frame * symbols);
    },
    run(count, limits) {
      if (count > frames) throw new RangeError(`a batch holds ${frames} frames, not ${count}`);
      return run(count, limits);
    },
    decision: (symbol) => decisions[symbol * slots],
    posterior(symbol) {
      if (!(symbol >= 0 && symbol < symbols)) throw new RangeError(`there is no symbol ${symbol}`);
      functions.posterior(symbol);
      return range(0, q).map((value) => posterior[value * slots]);
    },
  };
}

function normalise(likelihoods: Float64Array, q: number, target: Float32Array): void {
  for (let first = 0; first < target.length; first += q) {
    let total = 0;
    for (let at = first; at < first + q; at++) total += likelihoods[at];
    const scale = 1 / total;
    for (let at = first; at < first + q; at++) target[at] = likelihoods[at] * scale;
  }
}

/** `countErrors(slot, word)` takes the address of the symbols that were sent. */
function defineErrorCount(
  module: ModuleBuilder,
  { decisions }: FourierDecoder,
  { symbols, simulation }: NonbinaryDescription,
): void {
  const masks = module.data(simulation?.informationBits ?? new Uint8Array(symbols));
  const weightOf = (value: number): number => (value === 0 ? 0 : (value & 1) + weightOf(value >> 1));
  const weights = module.data(Uint8Array.from(range(0, 256), weightOf));
  module.define('countErrors', ['i32', 'i32'], (code, slot, word) => {
    const errors = code.hold(0);
    code.countUp(symbols, 1, (symbol) => {
      const decided = load(decisions, add(mul(symbol, code.vectorBytes), mul(slot, floats.bytes)), 'i32');
      const wrongBits = and(xor(decided, load(0, add(word, symbol), 'u8')), load(masks, symbol, 'u8'));
      code.increase(errors, load(weights, wrongBits, 'u8'));
    });
    return errors;
  });
}

/** One pass draws the numbers of a frame, and those of the next frames in the further segments. */
function addNoise(
  module: ModuleBuilder,
  count: number,
): (instance: Instance) => Pick<NonbinaryKernel, 'select' | 'drawNormals'> {
  const random = new RandomKernel(module);
  const noise = addNormalNoise(module, random, count);
  module.export('drawNormals', ['f64'], (code, first) => {
    code.countUp(random.segments, 1, (later) => random.seed(code, add(first, convert('f64', later)), later));
    noise.draw(code);
  });
  return (instance) => {
    noise.tune(instance, 0, 1);
    const stream = random.streamIn(instance);
    const arrays = range(0, random.segments).map((segment) =>
      instance.view(Float32Array, noise.address + segment * noise.stride, count),
    );
    let first = NaN;
    return {
      select(seed, point) {
        stream.set([seed, point]);
        first = NaN;
      },
      drawNormals(frame) {
        if (frame >= first && frame < first + arrays.length) return arrays[frame - first];
        first = frame;
        instance.functions.drawNormals(frame);
        return arrays[0];
      },
    };
  };
}
