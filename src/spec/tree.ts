/** Values that remember where they were written, through aliases, parameters and pipelines. */
import type { Place } from './diagnostics.js';

export type Scalar = string | number | boolean | null;

export interface Tree {
  place: Place;
  /** Of its key, if it is a value in a map. */
  keyPlace?: Place;
  /** The pipeline in which it was written. Step names in it mean that pipeline's steps. */
  scope?: unknown;
  value: Scalar | Tree[] | Map<string, Tree>;
}

export function entriesOf(tree: Tree | undefined): Map<string, Tree> {
  return tree?.value instanceof Map ? tree.value : new Map();
}

/** A list's items; a single value counts as a list of one. */
export function itemsOf(tree: Tree | undefined): Tree[] {
  if (tree === undefined || tree.value === null) return [];
  return Array.isArray(tree.value) ? tree.value : [tree];
}

/** A map's empty values are left out, so that a parameter without a value leaves its option unset. */
export function plain({ value }: Tree): unknown {
  if (Array.isArray(value)) return value.map(plain);
  if (!(value instanceof Map)) return value;
  return Object.fromEntries(
    [...value].flatMap(([key, item]) => (item.value === null ? [] : [[key, plain(item)]])),
  );
}

/** The deepest part of the tree on the way to the path. */
export function nearest(tree: Tree, [key, ...rest]: readonly string[]): Tree {
  const child = Array.isArray(tree.value) ? tree.value[Number(key)] : entriesOf(tree).get(key);
  return child ? nearest(child, rest) : tree;
}

/** Where to point for the name of an entry. */
export function keyPlaceOf(tree: Tree): Place {
  return tree.keyPlace ?? tree.place;
}

/** Where to point for a value. A map or a list may span many lines, so its key stands in for it. */
export function placeOf(tree: Tree): Place {
  return tree.value instanceof Map || Array.isArray(tree.value) ? keyPlaceOf(tree) : tree.place;
}

/** A copy with the value at the path replaced. Maps on the way are made as needed. */
export function withValue(tree: Tree, [key, ...rest]: readonly string[], value: Tree): Tree {
  const entries = new Map(entriesOf(tree));
  const child = entries.get(key) ?? { ...value, value: new Map() };
  entries.set(key, rest.length === 0 ? value : withValue(child, rest, value));
  return { ...tree, value: entries };
}
