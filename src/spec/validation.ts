import { mistakesIn } from '../support/validation.js';
import type { Problems } from './diagnostics.js';
import { keyPlaceOf, nearest, placeOf, plain, type Tree } from './tree.js';

/** The tree as plain data with the schema's defaults, or undefined after noting every mistake in it. */
export function validate(
  tree: Tree,
  schema: object,
  problems: Problems,
  alsoAllowed: string[] = [],
): unknown {
  const data = plain(tree);
  const mistakes = mistakesIn(data, schema, [], alsoAllowed);
  for (const { code, message, keys } of mistakes) {
    const culprit = nearest(tree, keys);
    const place = code === 'unknown-name' ? keyPlaceOf(culprit) : placeOf(culprit);
    problems.add(place, code, message);
  }
  return mistakes.length === 0 ? data : undefined;
}
