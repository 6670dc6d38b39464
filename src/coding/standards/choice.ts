import { InputError } from '../../support/errors.js';
import { matchesRate, parseRate } from '../codes/rate.js';
import type { Code } from '../structure/code.js';
import type { Rate } from '../structure/protograph.js';

export interface SizeChoice {
  k?: number;
  /** The bits sent. */
  n?: number;
  rate?: string | number;
}

/** One code of a standard. Choosing it is quick and finds every mistake in the options; building it may take longer. */
export interface Chosen {
  build(): Code;
  /** How many rows are sums of others. Default 0. */
  dependentRows?: number;
  /** What the standard calls this code. */
  names?: { baseGraph?: 1 | 2; nominalRate?: string };
  /** Whether a result says which bits carry the message. Otherwise they are the first k. */
  listsInformation?: boolean;
  warnings?: string[];
}

export interface Listed extends Rate {
  rate: string;
}

export function numbersIn(text: string): number[] {
  return (text.match(/\d+/g) ?? []).map(Number);
}

export function hasRate(code: Listed, rate: string | number): boolean {
  return matchesRate(code, parseRate(rate));
}

/** An option, and how to hold a listed code against it. */
export interface Condition<Entry> {
  option: keyof SizeChoice;
  valueIn(code: Entry): string | number;
  fits(code: Entry): boolean;
  /** Ends the message that no code fits. */
  hint?: string;
}

export function sizeConditions({ k, n }: SizeChoice): Record<'k' | 'n', Condition<Listed>> {
  return {
    n: { option: 'n', valueIn: (code) => code.sent, fits: (code) => code.sent === n },
    k: { option: 'k', valueIn: (code) => code.k, fits: (code) => code.k === k },
  };
}

/** The codes that fit each option that is given. The first option that leaves none is the one to blame. */
export function fittingCodes<Entry>(
  standard: string,
  codes: Entry[],
  choice: SizeChoice,
  conditions: Condition<Entry>[],
): Entry[] {
  let left = codes;
  for (const { option, valueIn, fits, hint } of conditions) {
    if (choice[option] === undefined) continue;
    if (!left.some(fits)) {
      const allowed = [...new Set(left.map(valueIn))].join(', ');
      const scope = left.length < codes.length ? 'with the other options, ' : '';
      throw new InputError(
        `found ${choice[option]}; ${scope}${standard} has ${allowed}${hint ? `. ${hint}` : ''}`,
        option,
      );
    }
    left = left.filter(fits);
  }
  return left;
}

/** The one code of a standard's list that fits two of k, n and rate. */
export function chooseListed<Entry extends Listed>(
  standard: string,
  codes: Entry[],
  choice: SizeChoice,
): Entry {
  if ([choice.k, choice.n, choice.rate].filter((given) => given !== undefined).length < 2)
    throw new InputError(`${standard} needs two of k, n and rate`);
  const { k, n } = sizeConditions(choice);
  const rate: Condition<Listed> = {
    option: 'rate',
    valueIn: (code) => code.rate,
    fits: (code) => hasRate(code, choice.rate ?? 1),
  };
  return fittingCodes<Entry>(standard, codes, choice, [rate, n, k])[0];
}
