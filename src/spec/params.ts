import { valueText } from '../support/label.js';
import { largest, sum } from '../support/lists.js';
import { grouped } from '../support/numbers.js';
import type { Problems } from './diagnostics.js';
import { excessOf, type Extent, specLimits } from './limits.js';
import { placeOf, plain, type Tree } from './tree.js';

/** What is needed to put parameters into values. */
export interface ParamScope {
  params: Map<string, Tree>;
  problems: Problems;
}

const WHOLE = /^\$([A-Za-z_]\w*)$|^\$\{([A-Za-z_]\w*)\}$/;
const EMBEDDED = /\$\$|\$\{([A-Za-z_]\w*)\}/g;

/**
 * Replaces `$name` by the parameter, whatever its type, and `${name}` within text by its text. `$$` is a
 * dollar sign. Everything else is marked as written in this scope.
 */
export function substitute(tree: Tree, scope: ParamScope): Tree {
  const result = replaced(tree, scope);
  // Parameters that use each other can multiply as aliases can.
  const excess = excessOf(extentOf(result));
  if (!excess) return result;
  scope.problems.add(placeOf(tree), 'limit', `written out, the parameters ${excess}`);
  return { ...tree, scope, value: null };
}

function replaced(tree: Tree, scope: ParamScope): Tree {
  const { value } = tree;
  if (Array.isArray(value)) return { ...tree, scope, value: value.map((item) => replaced(item, scope)) };
  if (value instanceof Map) {
    return { ...tree, scope, value: new Map([...value].map(([key, item]) => [key, replaced(item, scope)])) };
  }
  if (typeof value !== 'string' || !value.includes('$')) return { ...tree, scope };
  const find = (name: string): Tree | undefined =>
    scope.params.get(name) ?? scope.problems.addUnknown(tree.place, 'parameter', name, scope.params.keys());
  const whole = WHOLE.exec(value);
  if (whole) return { ...(find(whole[1] ?? whole[2]) ?? tree), keyPlace: tree.keyPlace };
  let length = 0;
  const text = value.replace(EMBEDDED, (_, name?: string) => {
    const part = !name || length > specLimits.specBytes ? '$' : valueText(plain(find(name) ?? tree));
    length += part.length;
    return part;
  });
  if (length <= specLimits.specBytes) return { ...tree, scope, value: text };
  scope.problems.add(
    tree.place,
    'limit',
    `written out, the text has more than ${grouped(specLimits.specBytes)} characters`,
  );
  return { ...tree, scope, value: null };
}

const extents = new WeakMap<object, Extent>();

function extentOf({ value }: Tree): Extent {
  if (typeof value !== 'object' || value === null) return { values: 1, height: 0 };
  let extent = extents.get(value);
  if (!extent) {
    const parts = [...value.values()].map(extentOf);
    extent = {
      values: 1 + sum(parts.map(({ values }) => values)),
      height: 1 + largest(parts.map(({ height }) => height)),
    };
    extents.set(value, extent);
  }
  return extent;
}
