import { InputError } from '../../support/errors.js';
import { matchesRate, parseRate } from '../codes/rate.js';
import type { Rate } from '../structure/protograph.js';

export interface SizeChoice {
  k?: number;
  /** The bits sent. */
  n?: number;
  rate?: string | number;
}

export interface Listed extends Rate {
  rate: string;
}

export function numbersIn(text: string): number[] {
  return (text.match(/\d+/g) ?? []).map(Number);
}

/** The one code of a standard's list that fits what is given. */
export function chooseListed<Code extends Listed>(
  standard: string,
  codes: Code[],
  { k, n, rate }: SizeChoice,
): Code {
  if ([k, n, rate].filter((given) => given !== undefined).length < 2)
    throw new InputError(`${standard} needs two of k, n and rate`);
  const conditions = [
    {
      option: 'rate',
      given: rate,
      of: (code: Code) => code.rate,
      fits: (code: Code) => matchesRate(code, parseRate(rate ?? 1)),
    },
    { option: 'n', given: n, of: (code: Code) => code.sent, fits: (code: Code) => code.sent === n },
    { option: 'k', given: k, of: (code: Code) => code.k, fits: (code: Code) => code.k === k },
  ];
  let left = codes;
  for (const { option, given, of, fits } of conditions.filter((each) => each.given !== undefined)) {
    if (!left.some(fits)) {
      const allowed = [...new Set(left.map((code) => of(code)))].join(', ');
      throw new InputError(
        `found ${given}; ${left.length < codes.length ? 'with the other options, ' : ''}${standard} has ${allowed}`,
        option,
      );
    }
    left = left.filter(fits);
  }
  return left[0];
}
