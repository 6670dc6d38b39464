/**
 * Polynomials over GF(2), held as the bits of a bigint: bit i is the coefficient of x^i, and `^` adds.
 *
 * Products are Karatsuba's, at a cost of n^1.59 for n bits. Division halves the quotient, and the greatest common
 * divisor halves the degree (Thull and Yap, "A Unified Approach to HGCD Algorithms for Polynomials and Integers",
 * 1990), so that each costs a bounded number of such products.
 */
import { modulo } from '../../support/numbers.js';
import { lowestBit } from './bit-matrix.js';

export type Polynomial = bigint;

/** A bigint shows its bits fastest as text, in the largest base that is a power of two. */
const DIGIT_BITS = 5;
const BASE = 1 << DIGIT_BITS;
/** Up to these degrees the schoolbook methods are the faster. */
const SHORT_FACTOR = 4096;
const SHORT_QUOTIENT = 64;
const SHORT_REMAINDERS = 512;

function digitAt(digits: string, place: number): number {
  const character = digits.charCodeAt(place);
  return character <= 57 ? character - 48 : character - 87;
}

/** That of 0 is -1. */
export function degreeOf(polynomial: Polynomial): number {
  const digits = polynomial.toString(BASE);
  return (digits.length - 1) * DIGIT_BITS + 31 - Math.clz32(digitAt(digits, 0));
}

/** The exponents of the terms, rising. The list ends early once it has more than `most`. */
export function exponentsOf(polynomial: Polynomial, most: number = Infinity): number[] {
  const digits = polynomial.toString(BASE);
  const exponents: number[] = [];
  for (let place = 0; place < digits.length && exponents.length <= most; place++) {
    for (let rest = digitAt(digits, digits.length - 1 - place); rest !== 0; rest &= rest - 1)
      exponents.push(place * DIGIT_BITS + lowestBit(rest));
  }
  return exponents;
}

export function weightOf(polynomial: Polynomial): number {
  return exponentsOf(polynomial).length;
}

/** The quotient and the remainder by x^`at`. */
export function split(polynomial: Polynomial, at: number): [high: Polynomial, low: Polynomial] {
  return [polynomial >> BigInt(at), BigInt.asUintN(at, polynomial)];
}

export function multiply(left: Polynomial, right: Polynomial): Polynomial {
  const [short, long] = left < right ? [left, right] : [right, left];
  if (short <= 1n) return short * long;
  const shortDegree = degreeOf(short);
  const fewTerms = 16 + (shortDegree >> 6);
  for (const [sparse, other] of [
    [short, long],
    [long, short],
  ]) {
    const exponents = exponentsOf(sparse, fewTerms);
    if (exponents.length <= fewTerms)
      return exponents.reduce((total, exponent) => total ^ (other << BigInt(exponent)), 0n);
  }
  return shortDegree <= SHORT_FACTOR ? multiplyByDigits(long, short) : multiplyByHalves(long, short);
}

function multiplyByDigits(long: Polynomial, short: Polynomial): Polynomial {
  const multiples = [0n];
  for (let digit = 1; digit < BASE; digit++)
    multiples.push(digit % 2 === 1 ? multiples[digit - 1] ^ long : multiples[digit / 2] << 1n);
  const digits = short.toString(BASE);
  const step = BigInt(DIGIT_BITS);
  let product = 0n;
  for (let place = 0; place < digits.length; place++)
    product = (product << step) ^ multiples[digitAt(digits, place)];
  return product;
}

function multiplyByHalves(long: Polynomial, short: Polynomial): Polynomial {
  const half = (degreeOf(long) >> 1) + 1;
  const [longHigh, longLow] = split(long, half);
  const [shortHigh, shortLow] = split(short, half);
  const low = multiply(longLow, shortLow);
  const high = multiply(longHigh, shortHigh);
  const middle = multiply(longLow ^ longHigh, shortLow ^ shortHigh) ^ low ^ high;
  return (high << BigInt(2 * half)) ^ (middle << BigInt(half)) ^ low;
}

export interface Division {
  quotient: Polynomial;
  remainder: Polynomial;
}

/** @param divisor Not 0. */
export function divide(dividend: Polynomial, divisor: Polynomial): Division {
  if (divisor === 1n) return { quotient: dividend, remainder: 0n };
  const divisorDegree = degreeOf(divisor);
  const quotientDegree = degreeOf(dividend) - divisorDegree;
  if (quotientDegree < 0) return { quotient: 0n, remainder: dividend };
  if (divisorDegree > quotientDegree + SHORT_REMAINDERS) {
    // A quotient depends on only as many leading coefficients as it has itself.
    const unused = BigInt(divisorDegree - quotientDegree);
    const { quotient } = divide(dividend >> unused, divisor >> unused);
    return { quotient, remainder: dividend ^ multiply(quotient, divisor) };
  }
  if (quotientDegree <= SHORT_QUOTIENT)
    return divideByTerms(dividend, divisor, divisorDegree, quotientDegree);
  const half = quotientDegree >> 1;
  const [high, low] = split(dividend, half);
  const upper = divide(high, divisor);
  const lower = divide((upper.remainder << BigInt(half)) ^ low, divisor);
  return { quotient: (upper.quotient << BigInt(half)) ^ lower.quotient, remainder: lower.remainder };
}

function divideByTerms(
  dividend: Polynomial,
  divisor: Polynomial,
  divisorDegree: number,
  quotientDegree: number,
): Division {
  let [quotient, remainder] = [0n, dividend];
  for (let exponent = quotientDegree; exponent >= 0; exponent--) {
    if (remainder >> BigInt(divisorDegree + exponent) === 0n) continue;
    quotient ^= 1n << BigInt(exponent);
    remainder ^= divisor << BigInt(exponent);
  }
  return { quotient, remainder };
}

export type Pair = [Polynomial, Polynomial];
/** Some steps of Euclid's algorithm, as the rows of a matrix of determinant 1. */
type Steps = [Pair, Pair];

const NO_STEPS: Steps = [
  [1n, 0n],
  [0n, 1n],
];

function dot(left: Pair, right: Pair): Polynomial {
  return multiply(left[0], right[0]) ^ multiply(left[1], right[1]);
}

function inTurn([upper, lower]: Steps, later: Steps): Steps {
  const joined = (row: Pair): Pair => [dot(row, [upper[0], lower[0]]), dot(row, [upper[1], lower[1]])];
  return [joined(later[0]), joined(later[1])];
}

/** Two consecutive remainders, and the steps that gave them. */
interface Euclid {
  pair: Pair;
  steps: Steps;
}

function afterDivision({ pair, steps: [upper, lower] }: Euclid): Euclid {
  const { quotient, remainder } = divide(pair[0], pair[1]);
  const next: Pair = [upper[0] ^ multiply(quotient, lower[0]), upper[1] ^ multiply(quotient, lower[1])];
  return { pair: [pair[1], remainder], steps: [lower, next] };
}

/** Takes all the steps that the coefficients from x^`lowest` up decide. */
function afterLeadingSteps({ pair, steps }: Euclid, lowest: number): Euclid {
  const [[firstHigh, firstLow], [secondHigh, secondLow]] = pair.map((each) => split(each, lowest));
  const leading = halfEuclid([firstHigh, secondHigh]);
  const remainder = (row: number): Polynomial =>
    (leading.pair[row] << BigInt(lowest)) ^ dot(leading.steps[row], [firstLow, secondLow]);
  return { pair: [remainder(0), remainder(1)], steps: inTurn(steps, leading.steps) };
}

/** Runs until the second remainder has less than half the degree that the first has now. */
function halfEuclid(pair: Pair): Euclid {
  const degree = degreeOf(pair[0]);
  const half = Math.ceil(degree / 2);
  const bound = 1n << BigInt(half);
  let state: Euclid = { pair, steps: NO_STEPS };
  if (degree > SHORT_REMAINDERS && state.pair[1] >= bound) {
    state = afterLeadingSteps(state, half);
    if (state.pair[1] >= bound) state = afterDivision(state);
    if (state.pair[1] >= bound) state = afterLeadingSteps(state, 2 * half - degreeOf(state.pair[0]));
  }
  while (state.pair[1] >= bound) state = afterDivision(state);
  return state;
}

/** Runs until the second remainder is 0. The later steps are joined first, which keeps the products short. */
function wholeEuclid(pair: Pair): Euclid {
  let state: Euclid = { pair, steps: NO_STEPS };
  if (degreeOf(pair[1]) <= SHORT_REMAINDERS) {
    while (state.pair[1] !== 0n) state = afterDivision(state);
    return state;
  }
  if (degreeOf(pair[0]) > degreeOf(pair[1])) state = halfEuclid(pair);
  if (state.pair[1] !== 0n) state = afterDivision(state);
  const rest = wholeEuclid(state.pair);
  return { pair: rest.pair, steps: inTurn(state.steps, rest.steps) };
}

export interface CommonDivisor {
  divisor: Polynomial;
  /** The divisor is the sum of the two polynomials, each times its factor. */
  factors: Pair;
  /** With these factors the sum is 0. Together with `factors` they form a matrix of determinant 1. */
  cancelling: Pair;
}

/** The greatest common divisor of two polynomials, of which the first is not 0. */
export function extendedGcd(first: Polynomial, second: Polynomial): CommonDivisor {
  const { pair, steps } = wholeEuclid([first, second]);
  return { divisor: pair[0], factors: steps[0], cancelling: steps[1] };
}

/** Circulants of one size Z, as polynomials modulo x^Z + 1. The term x^s is the circulant with shift s. */
export class CirculantRing {
  readonly modulus: Polynomial;

  constructor(readonly size: number) {
    this.modulus = (1n << BigInt(size)) | 1n;
  }

  ofShifts(shifts: readonly number[]): Polynomial {
    return shifts.reduce((total, shift) => total ^ this.shifted(1n, shift), 0n);
  }

  shifted(circulant: Polynomial, by: number): Polynomial {
    return this.wrapped(circulant << BigInt(modulo(by, this.size)));
  }

  multiply(left: Polynomial, right: Polynomial): Polynomial {
    return left === 0n || right === 0n ? 0n : this.wrapped(multiply(left, right));
  }

  /** Undefined if the circulant is singular. */
  inverse(circulant: Polynomial): Polynomial | undefined {
    const { divisor, factors } = extendedGcd(this.modulus, circulant);
    return divisor === 1n ? factors[1] : undefined;
  }

  /** Of a polynomial of a degree below 2 Z. */
  private wrapped(polynomial: Polynomial): Polynomial {
    const [high, low] = split(polynomial, this.size);
    return high ^ low;
  }
}
