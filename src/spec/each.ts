/** `each` makes a step into one variant for every combination of its values, and `where` picks among instances. */
import { type Label, valueText } from '../support/label.js';
import { grouped, type Sweep, sweepLength, sweepValues } from '../support/numbers.js';
import { numericValue } from '../support/result-path.js';
import { describeValue } from '../support/wording.js';
import type { Problems } from './diagnostics.js';
import { specLimits } from './limits.js';
import { sweepSchema } from './schemas.js';
import { entriesOf, placeOf, plain, type Tree, withValue } from './tree.js';
import { validate } from './validation.js';

export interface Variant {
  label: Label;
  /** The step with this combination's values put in. */
  step: Tree;
}

export function tooManyInstances(count: number): string {
  return `that makes ${grouped(count)} instances; the limit is ${grouped(specLimits.instances)}`;
}

function valuesOf(name: string, tree: Tree, problems: Problems): Tree[] | undefined {
  if (Array.isArray(tree.value)) {
    if (tree.value.length === 0) return problems.add(tree.place, 'bad-value', `each.${name} has no values`);
    const seen = new Set<string>();
    for (const item of tree.value) {
      const text = valueText(plain(item));
      if (seen.has(text)) return problems.add(item.place, 'bad-value', `each.${name} lists ${text} twice`);
      seen.add(text);
    }
    return tree.value;
  }
  if (!(tree.value instanceof Map)) {
    return problems.add(
      tree.place,
      'bad-value',
      `each.${name}: found ${describeValue(tree.value)}; expected a list or { from, to, step }`,
    );
  }
  const sweep = validate(tree, sweepSchema, problems) as Sweep | undefined;
  if (!sweep) return undefined;
  const count = sweepLength(sweep);
  if (count === 0) return problems.add(placeOf(tree), 'bad-value', `each.${name}: "to" is below "from"`);
  if (count > specLimits.instances) return problems.add(placeOf(tree), 'limit', tooManyInstances(count));
  return sweepValues(sweep).map((value) => ({ ...tree, value }));
}

/** One variant for each combination, the last option changing fastest. */
export function variantsOf(step: Tree, axes: Map<string, Tree>, problems: Problems): Variant[] | undefined {
  const lists = [...axes].map(([name, tree]) => ({
    name,
    tree,
    values: valuesOf(name, tree, problems) ?? [],
  }));
  const count = lists.reduce((product, { values }) => product * values.length, 1);
  if (count === 0) return undefined;
  if (count > specLimits.instances)
    return problems.add(placeOf(lists[0].tree), 'limit', tooManyInstances(count));
  let variants: Variant[] = [{ label: [], step }];
  for (const { name, tree, values } of lists) {
    variants = variants.flatMap((variant) =>
      values.map((value) => ({
        label: [...variant.label, [name, plain(value)]],
        step: withValue(variant.step, name.split('.'), { ...value, keyPlace: tree.keyPlace }),
      })),
    );
  }
  return variants;
}

export function matchesWhere(label: Label, where: Tree | undefined): boolean {
  return [...entriesOf(where)].every(([name, tree]) => {
    const found = label.find(([axis]) => axis === name)?.[1];
    const wanted = Array.isArray(tree.value) ? tree.value.map(plain) : [plain(tree)];
    return (
      found !== undefined &&
      wanted.some(
        (value) => valueText(value) === valueText(found) || numericValue(value) === numericValue(found),
      )
    );
  });
}
