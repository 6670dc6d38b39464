/** Checks of a construction's parameters, whose errors name the values that would work. */
import { InputError } from '../../support/errors.js';
import { isPrimePower, LARGEST_FIELD } from '../algebra/field.js';

const FURTHEST = 20_000;

/** Refuses a value that does not work, and names the nearest on each side that do. */
export function requireWorking(
  option: string,
  value: number,
  condition: string,
  works: (value: number) => boolean,
): void {
  if (works(value)) return;
  const nearest = [-1, 1].flatMap((direction) => {
    for (let other = value + direction; other > 1 && Math.abs(other - value) <= FURTHEST; other += direction)
      if (works(other)) return [other];
    return [];
  });
  const advice =
    nearest.length > 0
      ? `; the nearest that work${nearest.length > 1 ? ' are' : 's is'} ${nearest.join(' and ')}`
      : '';
  throw new InputError(`found ${value}; it must be ${condition}${advice}`, option);
}

export function requirePrimePower(q: number): void {
  requireWorking('q', q, 'a prime power', (value) => value <= LARGEST_FIELD && isPrimePower(value));
}

export function requireWithin(option: string, value: number, lowest: number, highest: number): void {
  if (value < lowest || value > highest)
    throw new InputError(
      `found ${value}; with the other options it runs from ${lowest} to ${highest}`,
      option,
    );
}
