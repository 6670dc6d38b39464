import type { Bounds, Expectation } from '../engine/expect.js';
import { InputError } from '../support/errors.js';
import { parsePath } from '../support/result-path.js';
import type { Problems } from './diagnostics.js';
import { boundsSchema } from './schemas.js';
import { entriesOf, keyPlaceOf, placeOf, plain, type Tree } from './tree.js';
import { validate } from './validation.js';

/** A map with `min`, `max` or `near` is a condition. Any other map leads further into the result. */
export function readExpectations(
  tree: Tree | undefined,
  problems: Problems,
  outer: string[] = [],
): Expectation[] {
  return [...entriesOf(tree)].flatMap(([key, item]): Expectation[] => {
    const keys = [...outer, key];
    const path = keys.join('.');
    try {
      parsePath(path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.add(keyPlaceOf(item), 'bad-value', error.message);
      return [];
    }
    const located = { path, keys: ['expect', ...keys] };
    if (!(item.value instanceof Map)) return [{ ...located, condition: { equals: plain(item) } }];
    if (item.value.size === 0) problems.add(placeOf(item), 'bad-value', `${path} has no condition`);
    if (![...item.value.keys()].some((name) => name in boundsSchema.properties))
      return readExpectations(item, problems, keys);
    const bounds = validate(item, boundsSchema, problems) as Bounds | undefined;
    // A bound whose parameter has no value asks for nothing.
    return bounds && Object.keys(bounds).length > 0 ? [{ ...located, condition: bounds }] : [];
  });
}
