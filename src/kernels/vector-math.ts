/**
 * Elementary functions on float32 lanes, good to a few parts in 1e7. They use only operations that
 * IEEE 754 defines exactly, so every machine gets the same bits.
 */
import type { FunctionBuilder } from './function-builder.js';
import { floats, integers } from './lanes.js';
import { and, type Value } from './tree.js';

/** e^-80 is still a normal float32. Subnormal numbers would slow the processor down many times. */
export const LARGEST_EXPONENT = 80;
const FRACTION_BITS = 23;
const EXPONENTIAL_FIT = { a: 25.038987382, b: 8.677797805 };
/** A minimax fit of 2 atanh(s) / s in s^2. */
const ATANH_FIT = [2.000002171, 0.666238724, 0.420966181];

export const plus = (left: Value, right: Value): Value => floats.op('add', left, right);
export const minus = (left: Value, right: Value): Value => floats.op('sub', left, right);
export const times = (left: Value, right: Value): Value => floats.op('mul', left, right);
export const over = (left: Value, right: Value): Value => floats.op('div', left, right);

/** @param coefficients Lowest power first. */
export function polynomial(code: FunctionBuilder, x: Value, coefficients: number[]): Value {
  return coefficients
    .map((coefficient) => floats.splat(code, coefficient))
    .reduceRight((higher, coefficient) => plus(times(higher, x), coefficient));
}

/**
 * e^-x for x >= 0, as a fraction, so that the caller can fold the division into one of its own.
 * With x = (n + r) ln 2, it is 2^-n (r^2 - b r + a) / (r^2 + b r + a), a minimax fit for |r| up to 1/2.
 */
export function negativeExponential(code: FunctionBuilder, x: Value): [numerator: Value, denominator: Value] {
  const limited = floats.smaller(x, floats.splat(code, LARGEST_EXPONENT));
  const octaves = code.hold(times(limited, floats.splat(code, Math.LOG2E)));
  // Adding 1.5 x 2^23 rounds to an integer and leaves that integer in the low bits.
  const rounder = floats.splat(code, 3 << (FRACTION_BITS - 1));
  const rounded = code.hold(plus(octaves, rounder));
  const rest = code.hold(minus(octaves, minus(rounded, rounder)));
  const even = code.hold(plus(times(rest, rest), floats.splat(code, EXPONENTIAL_FIT.a)));
  const odd = code.hold(times(rest, floats.splat(code, EXPONENTIAL_FIT.b)));
  const numerator = integers.op('sub', minus(even, odd), integers.op('shl', rounded, FRACTION_BITS));
  return [code.hold(numerator), code.hold(plus(even, odd))];
}

/**
 * The first half of ln(top / bottom), for positive numbers, with one division. The difference of the bit
 * patterns gives the nearest power of two; the rest is 2 atanh(s) with |s| up to 0.2.
 */
export function splitRatio(
  code: FunctionBuilder,
  topValue: Value,
  bottomValue: Value,
): [whole: Value, s: Value] {
  const [top, bottom] = [code.hold(topValue), code.hold(bottomValue)];
  const centred = integers.op(
    'add',
    integers.op('sub', top, bottom),
    integers.splat(code, 1 << (FRACTION_BITS - 1)),
  );
  const octaves = code.hold(and(centred, integers.splat(code, -1 << FRACTION_BITS)));
  const scaled = code.hold(integers.op('add', bottom, octaves));
  const whole = times(floats.op('toFloat', octaves), floats.splat(code, Math.LN2 / (1 << FRACTION_BITS)));
  return [whole, over(minus(top, scaled), plus(top, scaled))];
}

export function logOfSplit(code: FunctionBuilder, [whole, sValue]: Value[]): Value {
  const s = code.hold(sValue);
  return plus(whole, times(s, polynomial(code, code.hold(times(s, s)), ATANH_FIT)));
}

export function logOfRatio(code: FunctionBuilder, top: Value, bottom: Value): Value {
  return logOfSplit(code, splitRatio(code, top, bottom));
}

/** By Taylor series, for angles within a quarter turn of 0. */
export function sineAndCosine(code: FunctionBuilder, angle: Value): [sine: Value, cosine: Value] {
  const square = code.hold(times(angle, angle));
  const series = (firstPower: number, terms: number): number[] => {
    const coefficients = [1];
    for (let power = firstPower + 2; coefficients.length < terms; power += 2) {
      coefficients.push(-coefficients[coefficients.length - 1] / (power * (power - 1)));
    }
    return coefficients;
  };
  return [times(angle, polynomial(code, square, series(1, 6))), polynomial(code, square, series(0, 7))];
}
