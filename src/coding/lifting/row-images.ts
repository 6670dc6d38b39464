/**
 * The coefficients of one check, judged by its binary image: the greater its distance and the fewer its lightest
 * words the better. This is the criterion of Poulliat, Fossorier and Declercq, "Design of Regular (2, dc)-LDPC
 * Codes over GF(q) Using Their Binary Images" (2008). The image has only q dual words, so one set costs about q steps.
 *
 * The distance and multiplicity of a set are exact. The search for the best sets is a heuristic.
 */
import { ascending, distinctBy, range, sum } from '../../support/lists.js';
import { modulo } from '../../support/numbers.js';
import { Field } from '../algebra/field.js';
import { type LightestWords, lightestWordFinder } from '../codes/component.js';
import { symbolBits } from '../codes/nonbinary.js';
import type { Random } from '../random.js';
import { compareLists } from '../sets/orbits.js';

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

/**
 * The dual code of a check's binary image, for q = 2^p. Its words are the lowest bits of the multiples of the
 * check: word w, of the multiple alpha^w, has the weight
 *
 *     sum over the check's exponents e of ones[w + e].
 *
 * The last word is that of the multiple 0. The MacWilliams identities turn these q weights into the image's own.
 */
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

  /** Adds a coefficient's part to the weight of every dual word, or with -1 takes it away. */
  add(weights: Int32Array, exponent: number, times: 1 | -1): void {
    for (let word = 0; word < this.q - 1; word++) weights[word] += times * this.ones[word + exponent];
  }

  weightsOf(exponents: readonly number[]): Int32Array {
    const weights = new Int32Array(this.q);
    for (const exponent of exponents) this.add(weights, exponent, 1);
    return weights;
  }
}

export function randomExponents(q: number, degree: number, random: Random): number[] {
  return range(0, degree).map(() => random.below(q - 1));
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
      dual.add(weights, exponent, 1);
      const image = dual.lightest(weights);
      dual.add(weights, exponent, -1);
      if (compareImages(image, best) >= 0) continue;
      best = image;
      exponents[place] = exponent;
      unchanged = 1;
    }
    dual.add(weights, exponents[place], 1);
  }
  // Multiples of a check are the same check, so the one that comes first in order stands for all.
  const multiples = exponents.map((first) => ascending(exponents.map((each) => modulo(each - first, q - 1))));
  return { exponents: multiples.sort(compareLists)[0] ?? [], ...best };
}

/** The best sets that a local search finds, all equally good. */
export function bestRowImages(q: number, degree: number, random: Random): RowImage[] {
  const dual = new DualWords(q, degree);
  const found = range(0, RESTARTS).map(() => descend(q, dual, randomExponents(q, degree, random)));
  found.sort(compareImages);
  const best = found.filter((image) => compareImages(image, found[0]) === 0);
  return distinctBy(best, ({ exponents }) => exponents.join());
}
