/**
 * The scale factors that keep the small stopping or absorbing sets out of a transversal design: strategies 2 to 7
 * of Gruner's thesis, with its tables 4.1, 4.6 and 4.10. No polynomial may vanish, in any order of the factors.
 */
import { InputError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { modulo } from '../../support/numbers.js';
import type { Field } from '../algebra/field.js';
import { channelNamed } from '../channels/kinds/index.js';

export type ScaleChannel = 'bec' | 'awgn';

/** Polynomials in the scale factors x, y and z. A power is a repeated letter: `2xxy` is 2 x^2 y. */
const erasurePairs = ['x+y', '2x-y', 'xx+xy-yy', 'xx-3xy+yy', 'xx-xy+yy'];
const awgnPairs = [
  ...erasurePairs,
  ...['3x-2y', 'x+2y', 'x-3y', 'xx+xy+yy', '3xx-3xy+yy', '3x-4y', 'x-4y', 'x+3y', 'xx+yy', '2xx-2xy+yy'],
  ...['xxx+xxy+yyy', 'xx-2yy', 'xx-4xy+2yy', 'xx+2xy-yy'],
];
const awgnTriples = [
  ...[
    'x-y+z',
    'xy-xz+yz',
    'xy-2yz+zz',
    'xx-yz',
    'x+y',
    '2x-y',
    '2x-y-z',
    'xy+xz-2yz',
    'xy-xz-yy',
    'xy+xz-yy',
  ],
  ...['xy-yz-zz', 'xx+xy-xz-yy', 'xx-xy-xz+zz', 'xy-2yz-xz+zz', 'xyy-yyz+xzz-xyz', 'xyy-yyz+xxz-xyz'],
  ...['xyy+xxz+yzz-3xyz', 'xxy+xxz+yyz-3xyz', 'xz-2xy+yz+xx-zz', 'xx+yz-3xy+yy', '2xxy-xyy-xxz+yyz-xyz'],
  ...[
    '2xxy-xyy-xxz+yzz-xyz',
    'xx+xy-yy',
    'xx-3xy+yy',
    'xz-3xy+yz+xx+yy-zz',
    'xxyy-xxzz-yyzz+3xyzz-xyyz-xxyz',
  ],
];

/** The characteristics that are ruled out, and the polynomials in `arity` factors that may not vanish. */
function conditionsFor(
  weight: number,
  channel: ScaleChannel,
): { barred: number[]; polynomials: string[]; arity: number } {
  if (weight === 3) return { barred: [2, 3], polynomials: [], arity: 2 };
  if (channelNamed(channel).erases)
    return { barred: [2, 3, 5, 7, 13, 17], polynomials: erasurePairs, arity: 2 };
  if (weight === 4) return { barred: [2, 3], polynomials: awgnPairs, arity: 2 };
  if (weight === 5) return { barred: [], polynomials: awgnTriples, arity: 3 };
  throw new InputError(`found ${weight}; the conditions for awgn cover the weights 3 to 5`, 'weight');
}

function compiled(field: Field, polynomial: string): (values: number[]) => number {
  const terms = [...polynomial.matchAll(/(-?)(\d*)([xyz]+)/g)].map(([, sign, count, letters]) => ({
    coefficient: modulo(Number(sign + (count || 1)), field.characteristic),
    factors: [...letters].map((letter) => 'xyz'.indexOf(letter)),
  }));
  return (values) => {
    let total = 0;
    for (const { coefficient, factors } of terms) {
      const term = factors.reduce((product, at) => field.multiply(product, values[at]), coefficient);
      total = field.add(total, term);
    }
    return total;
  };
}

function arrangements(items: number[], length: number): number[][] {
  if (length === 0) return [[]];
  return items.flatMap((item, at) =>
    arrangements(items.toSpliced(at, 1), length - 1).map((rest) => [item, ...rest]),
  );
}

const MOST_TRIES = 200_000;

/** Rising lists that begin with 1, in lexical order: all, or the first `most`. */
export function admissibleScales(
  field: Field,
  weight: number,
  channel: ScaleChannel,
  most: number,
): number[][] {
  const { barred, polynomials, arity } = conditionsFor(weight, channel);
  const tests = polynomials.map((polynomial) => compiled(field, polynomial));
  const found: number[][] = [];
  let tries = 0;
  const extend = (scales: number[]): void => {
    if (scales.length === weight - 2) {
      found.push(scales);
      return;
    }
    for (const next of range(scales[scales.length - 1] + 1, field.size)) {
      if (found.length >= most || tries > MOST_TRIES) return;
      tries++;
      const withNext = arrangements([...scales, next], arity).filter((values) => values.includes(next));
      if (withNext.every((values) => tests.every((test) => test(values) !== 0))) extend([...scales, next]);
    }
  };
  if (!barred.includes(field.characteristic) && weight <= field.size) extend([1]);
  return found;
}
