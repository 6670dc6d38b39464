import { InputError } from './errors.js';
import { describeValue, suggestion } from './wording.js';

/** The entry of a list of rules, channels or the like. @param option Where the name was given. */
export function entryNamed<Entry extends { name: string }>(
  entries: readonly Entry[],
  name: string,
  option: string,
): Entry {
  const entry = entries.find((each) => each.name === name);
  if (entry) return entry;
  throw new InputError(
    `${option}: found ${describeValue(name)}; ${suggestion(String(name), namesOf(entries))}`,
    option,
  );
}

export function namesOf<Name extends string>(entries: readonly { name: Name }[]): Name[] {
  return entries.map(({ name }) => name);
}
