/**
 * The coefficients of one check, judged by its binary image: the greater its distance and the fewer its lightest
 * words the better. This is the criterion of Poulliat, Fossorier and Declercq, "Design of Regular (2, dc)-LDPC
 * Codes over GF(q) Using Their Binary Images" (2008). The image has only q dual words, so one set costs about q steps.
 */
import { ascending, distinctBy, range, sum } from '../../support/lists.js';
import { modulo } from '../../support/numbers.js';
import { Field } from '../algebra/field.js';
import { type LightestWords, lightestWordFinder } from '../codes/component.js';
import { symbolBits } from '../codes/nonbinary.js';
import type { Random } from '../random.js';

export interface RowImage extends LightestWords {
  /** Of the primitive element, rising. */
  exponents: number[];
}

const RESTARTS = 48;

function compareImages(left: LightestWords, right: LightestWords): number {
  return left.distance === right.distance
    ? left.multiplicity - right.multiplicity
    : right.distance - left.distance;
}

/** A dual word is the lowest bit of a multiple of the check. The last is the multiple 0. */
class DualWords {
  /** At index s, how many of the p columns of the coefficient alpha^s have their lowest bit set. Twice round. */
  private readonly ones: number[];
  readonly lightest: (weights: ArrayLike<number>) => LightestWords;

  constructor(
    private readonly q: number,
    degree: number,
  ) {
    const [field, bits] = [new Field(q), symbolBits(q)];
    this.ones = range(0, 2 * q).map((start) =>
      sum(range(0, bits).map((bit) => field.power(start + bit) & 1)),
    );
    this.lightest = lightestWordFinder(degree * bits);
  }

  add(weights: Int32Array, exponent: number, times: number): Int32Array {
    for (let word = 0; word < this.q - 1; word++) weights[word] += times * this.ones[word + exponent];
    return weights;
  }

  weightsOf(exponents: readonly number[]): Int32Array {
    return exponents.reduce<Int32Array>(
      (weights, each) => this.add(weights, each, 1),
      new Int32Array(this.q),
    );
  }
}

export function rowImage(q: number, exponents: readonly number[]): RowImage {
  const reduced = ascending(exponents.map((exponent) => modulo(exponent, q - 1)));
  const dual = new DualWords(q, reduced.length);
  return { exponents: reduced, ...dual.lightest(dual.weightsOf(reduced)) };
}

/** Changes one exponent at a time to its best value, until none helps. */
function descend(q: number, dual: DualWords, exponents: number[]): RowImage {
  const weights = dual.weightsOf(exponents);
  let best = dual.lightest(weights);
  for (let place = 0, unchanged = 0; unchanged < exponents.length; place = (place + 1) % exponents.length) {
    unchanged++;
    dual.add(weights, exponents[place], -1);
    for (let exponent = 0; exponent < q - 1; exponent++) {
      const image = dual.lightest(dual.add(weights, exponent, 1));
      dual.add(weights, exponent, -1);
      if (compareImages(image, best) < 0) [best, exponents[place], unchanged] = [image, exponent, 1];
    }
    dual.add(weights, exponents[place], 1);
  }
  // Multiples of a check are the same check, so the turn that comes first in order stands for all.
  const turns = exponents.map((first) => ascending(exponents.map((each) => modulo(each - first, q - 1))));
  const byOrder = (left: number[], right: number[]): number =>
    left.map((each, at) => each - right[at]).find(Boolean) ?? 0;
  return { exponents: turns.sort(byOrder)[0] ?? [], ...best };
}

/** The best sets that a local search finds, all equally good. */
export function bestRowImages(q: number, degree: number, random: Random): RowImage[] {
  const dual = new DualWords(q, degree);
  const found = range(0, RESTARTS)
    .map(() =>
      descend(
        q,
        dual,
        range(0, degree).map(() => random.below(q - 1)),
      ),
    )
    .sort(compareImages);
  return distinctBy(
    found.filter((image) => compareImages(image, found[0]) === 0),
    ({ exponents }) => exponents.join(),
  );
}
