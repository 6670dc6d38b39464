/**
 * How many sets of a transversal design have a pattern, without searching the code. Once its shared points have
 * groups, the pattern is a linear system in the blocks' coordinates. We count the solutions in which no other two
 * points fall together, over all ways to give the groups, and divide by the pattern's symmetries.
 *
 * The count is exact. Each way to give the groups costs an elimination, and a recursion over the inequalities that
 * grows exponentially with the dimension that is left.
 */
import type { Job } from '../../support/job.js';
import { distinctBy, range } from '../../support/lists.js';
import { subsets } from '../../support/subsets.js';
import { Field } from '../algebra/field.js';
import { blocksIn, colourings, isomorphisms, type Pattern } from './patterns.js';
import { groupForms } from './transversal.js';

/** The coefficients of a linear form. */
type Form = number[];

const leadOf = (form: Form): number => form.findIndex((entry) => entry !== 0);

/** The forms on the hyperplane where `zero` vanishes, which has one coordinate fewer. */
function restricted(field: Field, forms: Form[], zero: Form): Form[] {
  const at = leadOf(zero);
  return forms.map((form) => field.cleared(form, zero, at).toSpliced(at, 1));
}

/** The vectors on which no form vanishes: all, less those on each form that lie on no earlier one. */
function countAvoiding(field: Field, dimension: number, forms: Form[]): bigint {
  if (forms.some((form) => leadOf(form) < 0)) return 0n;
  const distinct = distinctBy(forms, (form) =>
    form.map((entry) => field.divide(entry, form[leadOf(form)])).join(),
  );
  const q = BigInt(field.size);
  // The plane has q + 1 lines through 0, each with q - 1 other points, and each form vanishes on one.
  if (dimension === 2 && distinct.length > 0) return (q - 1n) * (q + 1n - BigInt(distinct.length));
  return distinct.reduce(
    (count, form, index) =>
      count - countAvoiding(field, dimension - 1, restricted(field, distinct.slice(0, index), form)),
    q ** BigInt(dimension),
  );
}

/**
 * The ways to give the pattern's blocks coordinates such that each two meet in the group of their shared point, and
 * in no other. `equal` holds the differences that must vanish, and `apart` those that must not.
 */
function countPlacings(
  field: Field,
  groups: [number, number][],
  { size, shared }: Pattern,
  colours: number[],
): bigint {
  const difference = ([first, second]: number[], group: number): Form =>
    range(0, size).flatMap((block) =>
      groups[group].map((factor) =>
        block === first ? factor : block === second ? field.subtract(0, factor) : 0,
      ),
    );
  let [equal, apart]: Form[][] = [[], []];
  for (const pair of subsets(range(0, size), 2)) {
    const point = shared.findIndex((mask) => pair.every((block) => blocksIn(mask).includes(block)));
    for (const group of groups.keys()) {
      const forms = colours[point] === group ? equal : apart;
      forms.push(difference(pair, group));
    }
  }
  // Every solution can be moved anywhere, so the first block is held at the origin.
  [equal, apart] = [equal, apart].map((forms) => forms.map((form) => form.slice(2)));
  let dimension = 2 * size - 2;
  for (let zero = equal.pop(); zero; zero = equal.pop()) {
    if (leadOf(zero) < 0) continue;
    [equal, apart] = [restricted(field, equal, zero), restricted(field, apart, zero)];
    dimension--;
  }
  return BigInt(field.size * field.size) * countAvoiding(field, dimension, apart);
}

/** @param groups Each group's point as a linear form of a block's coordinates. */
export function countPattern(field: Field, groups: [number, number][], pattern: Pattern): number {
  let placings = 0n;
  for (const colours of colourings(pattern, groups.length))
    placings += countPlacings(field, groups, pattern, colours);
  return Number(placings / BigInt(isomorphisms(pattern, pattern)));
}

export const countJob: Job<{ q: number; scales: number[] }, (pattern: Pattern) => number, Pattern, number> = {
  name: 'count-pattern',
  module: import.meta.url,
  prepare({ q, scales }) {
    const field = new Field(q);
    return (pattern) => countPattern(field, groupForms(q, scales), pattern);
  },
  run: (count, pattern) => count(pattern),
};
