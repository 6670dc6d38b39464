/** Normal numbers, for noise that is not drawn from a table. */
import type { FunctionBuilder } from './function-builder.js';
import { floats, integers } from './lanes.js';
import type { Instance, ModuleBuilder } from './module-builder.js';
import { type FrameArrays, type RandomKernel, reserveFrameArrays, storeSegments } from './random-kernel.js';
import { load, SEGMENT_BYTES, type Value, xor } from './tree.js';
import { logOfRatio, plus, sineAndCosine, times } from './vector-math.js';

/**
 * Two vectors of standard normal numbers from three random ones, by the Box-Muller transform. The radius takes 62
 * bits, so the tail is right out to 9.2 sigma; one word alone would cut it off at 6.6.
 *
 *   r = sqrt(2 ln(1/u)),   u = (coarse + (fine + 1/2) / 2^31) / 2^31 with the top 31 bits of each,   pair = (r sin t, r cos t)
 */
export function normalPair(
  code: FunctionBuilder,
  coarse: Value,
  fine: Value,
  direction: Value,
): [Value, Value] {
  const twoTo31 = 0x8000_0000;
  const toFloat = (word: Value): Value => floats.op('toFloat', word);
  const positive = (word: Value): Value => toFloat(integers.op('shrUnsigned', word, 1));
  const fraction = times(plus(positive(fine), floats.splat(code, 0.5)), floats.splat(code, 1 / twoTo31));
  const halfSquare = logOfRatio(code, floats.splat(code, twoTo31), plus(positive(coarse), fraction));
  // The angle covers half a turn, and the spare low bit of `coarse` chooses the half.
  const half = integers.op('shl', coarse, 31);
  const length = floats.op(
    'sqrt',
    times(floats.larger(halfSquare, floats.splat(code, 0)), floats.splat(code, 2)),
  );
  const radius = code.hold(xor(length, half));
  const angle = code.hold(times(toFloat(direction), floats.splat(code, Math.PI / 2 / twoTo31)));
  const [sine, cosine] = sineAndCosine(code, angle);
  return [times(radius, sine), times(radius, cosine)];
}

export interface NormalNoise extends FrameArrays {
  /** Fills the array of each frame that is seeded. */
  draw(code: FunctionBuilder): void;
  tune(instance: Instance, mean: number, deviation: number): void;
}

/** @param count How many numbers a frame takes. */
export function addNormalNoise(module: ModuleBuilder, random: RandomKernel, count: number): NormalNoise {
  const bytes = count * floats.bytes;
  const arrays = reserveFrameArrays(module, random, bytes);
  const moments = module.allocate(2 * floats.bytes);
  module.define('drawNormal', [], (code) => {
    const [mean, deviation] = [0, floats.bytes].map((offset) =>
      code.hold(floats.op('splat', load(moments + offset, 0, 'f32'))),
    );
    random.withVectors(code, (next) =>
      code.countUp(bytes, 2 * SEGMENT_BYTES, (index) =>
        normalPair(code, next(), next(), next()).forEach((normal, half) =>
          storeSegments(code, arrays, half * SEGMENT_BYTES, index, plus(times(normal, deviation), mean)),
        ),
      ),
    );
  });
  return {
    ...arrays,
    draw: (code) => code.call('drawNormal'),
    tune: (instance, mean, deviation) => floats.view(instance, moments, 2).set([mean, deviation]),
  };
}
