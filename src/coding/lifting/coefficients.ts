/**
 * Turns a quasi-cyclic pattern into a code over GF(q), after Sulek, "The Design of Structured LDPC Codes with
 * Algorithmic Graph Construction" (2022): each block row takes a good set of coefficients in a random order. The
 * draw is repeated while the rank falls short or the message cannot come first.
 *
 * A draw costs up to two eliminations of the binary image. The rank is exact.
 */
import { InputError } from '../../support/errors.js';
import { plainJob } from '../../support/job.js';
import { distinctBy, groupBy, range } from '../../support/lists.js';
import { eliminate, pivotsOf } from '../algebra/elimination.js';
import { rankOf } from '../algebra/encoder.js';
import { Field } from '../algebra/field.js';
import { binaryImage, type NonbinaryCode, symbolBits } from '../codes/nonbinary.js';
import { Random } from '../random.js';
import type { Code } from '../structure/code.js';
import { tannerGraph } from '../structure/tanner.js';
import { bestRowImages, randomExponents, type RowImage, rowImage } from './row-images.js';

export interface CoefficientOptions {
  q: number;
  /** Or sets of exponents to draw from, with at least one for each row degree. Default `binary-image`. */
  coefficients?: 'binary-image' | 'random' | readonly (readonly number[])[];
  seed?: number;
}

export interface Coefficients {
  code: NonbinaryCode;
  /** Over GF(q). */
  rank: number;
  /** Each set that is used. */
  rowImages: RowImage[];
}

const DRAWS = 8;

/** Gives a function that draws the coefficients of a row with so many blocks. */
function setDrawer(
  { q, coefficients = 'binary-image' }: CoefficientOptions,
  degrees: number[],
  random: Random,
): (degree: number) => RowImage {
  if (coefficients === 'random') return (degree) => rowImage(q, randomExponents(q, degree, random));
  const sets =
    coefficients === 'binary-image'
      ? degrees.flatMap((degree) => bestRowImages(q, degree, random))
      : coefficients.map((exponents) => rowImage(q, exponents));
  const setsOfDegree = groupBy(sets, ({ exponents }) => exponents.length);
  return (degree) => {
    const choice = setsOfDegree.get(degree);
    if (choice) return choice[random.below(choice.length)];
    throw new InputError(
      `there is no set of ${degree} exponents; the rows have the degrees ${degrees.join(', ')}`,
      'coefficients',
    );
  };
}

/** Whether the last columns, as many as there are rows, are independent. The rank is then full too. */
function endsInParity(image: Code): boolean {
  const graph = tannerGraph(image);
  const last = range(Math.max(0, graph.variables - graph.checks), graph.variables).reverse();
  return pivotsOf(eliminate(graph, last)).length === graph.checks;
}

export function chooseCoefficients(pattern: Code, options: CoefficientOptions): Coefficients {
  const { q, seed = 1 } = options;
  if (pattern.repeated.length > 0) throw new InputError('a nonbinary code cannot have repeated bits', 'from');
  const [bits, field, random] = [symbolBits(q), new Field(q), new Random(seed, q)];
  const degrees = pattern.blockRows.map((row) => row.length);
  const drawSet = setDrawer(options, [...new Set(degrees)], random);
  let best: Coefficients | undefined;
  for (let draw = 0; draw < DRAWS; draw++) {
    const sets = degrees.map(drawSet);
    const coefficients = sets.map(({ exponents }) =>
      random.shuffled(exponents).map((each) => field.power(each)),
    );
    const code = { q, pattern, coefficients };
    const image = binaryImage(code);
    const rowImages = distinctBy(sets, ({ exponents }) => exponents.join());
    if (endsInParity(image)) return { code, rank: image.blockRows.length / bits, rowImages };
    const rank = rankOf(image) / bits;
    if (!best || rank > best.rank) best = { code, rank, rowImages };
  }
  return best as Coefficients;
}

export const coefficientsJob = plainJob(
  'choose-coefficients',
  ({ pattern, ...options }: CoefficientOptions & { pattern: Code }) => chooseCoefficients(pattern, options),
  import.meta.url,
);
