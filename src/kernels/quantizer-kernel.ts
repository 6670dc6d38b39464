/** Channel LLRs as a decoder takes them, on vectors. `decoderInput` in `coding/decoders` is the twin. */
import { type Alphabet, CERTAIN_LLR, type DecoderInput } from './alphabet.js';
import type { FunctionBuilder } from './function-builder.js';
import { floats, integers, type Lanes } from './lanes.js';
import { load, or, select, shr, type Value } from './tree.js';
import { over, plus } from './vector-math.js';

/** The top of two's complement is left one step too high, for the frame kernel to clip. */
function emitLevel(code: FunctionBuilder, llr: Value, alphabet: Alphabet): Value {
  const { unit, stepBits, uniformTop, exponential, isAsymmetric } = alphabet;
  const step = 1 << stepBits;
  const steps = code.hold(over(floats.abs(code, llr), floats.splat(code, unit * step)));
  const topStep = uniformTop / step + Number(isAsymmetric);
  const rounded = floats.smaller(plus(steps, floats.splat(code, 0.5)), floats.splat(code, topStep));
  let level = integers.op('toInteger', rounded);
  if (stepBits > 0) level = integers.op('shl', level, stepBits);
  for (const higher of exponential) {
    const isBelow = floats.op('gt', floats.splat(code, higher / step), steps);
    level = code.hold(select(isBelow, level, integers.splat(code, higher)));
  }
  return integers.flip(code, level, llr);
}

/** Gives floats, or i32 lanes. */
function emitInput(code: FunctionBuilder, llr: Value, input: DecoderInput): Value {
  if (typeof input !== 'string') return emitLevel(code, llr, input);
  if (input === 'float')
    return floats.larger(
      floats.smaller(llr, floats.splat(code, CERTAIN_LLR)),
      floats.splat(code, -CERTAIN_LLR),
    );
  const isNegative = floats.isNegative(code, llr);
  if (input === 'hard') return or(isNegative, integers.splat(code, 1));
  return integers.op('sub', isNegative, floats.op('gt', llr, floats.splat(code, 0)));
}

/** Turns `count` floats at `source` into the decoder's lanes at `target`. */
export function emitQuantizing(
  code: FunctionBuilder,
  { input, lanes, count }: { input: DecoderInput; lanes: Lanes; count: number },
  source: number,
  target: number,
): void {
  const ratio = floats.bytes / lanes.bytes;
  code.eachVector(count * floats.bytes, (index) => {
    const wide = code.hold(emitInput(code, code.hold(load(source, index)), input));
    const bytes = code.vectorBytes / ratio;
    code.storePart(target, shr(index, Math.log2(ratio)), lanes.everyNth(code, wide, ratio), 0, bytes);
  });
}
