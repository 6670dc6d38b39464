/** What sets one instance of a step apart from the others: the values that `each` gave it, outermost first. */
export type Label = [name: string, value: unknown][];

/** For `JSON.stringify`, which would write all three as null. */
export function nameNonFinite(_key: string, value: unknown): unknown {
  if (typeof value !== 'number' || Number.isFinite(value)) return value;
  return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
}

export function valueText(value: unknown): string {
  return typeof value === 'string' ? value : String(JSON.stringify(value, nameNonFinite)).replaceAll('"', '');
}

export function labelText(label: Label): string {
  return label.map(([name, value]) => `${name}=${valueText(value)}`).join(', ');
}

/** "a code or an audit". */
export function kindsText(kinds: readonly string[]): string {
  return alternatives(kinds.map((kind) => `${/^[aeiou]/.test(kind) ? 'an' : 'a'} ${kind}`));
}

export function alternatives(names: readonly string[]): string {
  return [names.slice(0, -1).join(', '), names.at(-1)].filter(Boolean).join(' or ');
}
