/**
 * Checks a result against a step's `expect`. A path selects values of the result, and every one must meet the
 * condition.
 */
import { isDeepStrictEqual } from 'node:util';
import { numericValue, selectPath } from '../support/result-path.js';

export interface Bounds {
  min?: number;
  max?: number;
  near?: number;
  within?: number;
}

export type Condition = { equals: unknown } | Bounds;

export interface Expectation {
  path: string;
  condition: Condition;
  /** The keys that lead to it in the spec. */
  keys: string[];
}

export function wantedText(condition: Condition): string {
  if ('equals' in condition) return JSON.stringify(condition.equals);
  const { min, max, near, within } = condition;
  const parts = [
    min !== undefined && `at least ${min}`,
    max !== undefined && `at most ${max}`,
    near !== undefined && `${near} ± ${within}`,
  ];
  return parts.filter(Boolean).join(' and ');
}

/** Null stands for infinity, so a graph without cycles meets any least girth. */
function holds(value: unknown, condition: Condition): boolean {
  const found = numericValue(value);
  if ('equals' in condition)
    return isDeepStrictEqual(value, condition.equals) || found === numericValue(condition.equals);
  const { min = -Infinity, max = Infinity, near, within = 0 } = condition;
  // The allowance keeps 1.1 ± 0.1 from missing 1.2 by a rounding error.
  return (
    found >= min && found <= max && (near === undefined || Math.abs(found - near) <= within * (1 + 1e-9))
  );
}

const MOST_SHOWN = 5;

export interface Verdict {
  path: string;
  wanted: string;
  /** If it is not met, only the values that break it. */
  found: string;
  isMet: boolean;
}

/** A path that leads nowhere fails: a misspelt field must not let a build pass. */
export function verdictOn(expectation: Expectation, result: object, speltOut: () => object): Verdict {
  const { path, condition } = expectation;
  let selection = selectPath(result, path);
  if (selection.missing) selection = selectPath(speltOut(), path);
  const wanted = wantedText(condition);
  if (selection.missing) return { path, wanted, found: `nothing: ${selection.missing}`, isMet: false };
  const wrong = selection.matches.filter(({ value }) => !holds(value, condition));
  const listed = wrong.length > 0 ? wrong : selection.matches;
  const shown = listed
    .slice(0, MOST_SHOWN)
    .map(
      (match) =>
        (match.value === null ? 'infinity' : JSON.stringify(match.value)) +
        (match.path === path || wrong.length === 0 ? '' : ` at ${match.path}`),
    );
  const rest = listed.length > MOST_SHOWN ? ` and ${listed.length - MOST_SHOWN} more` : '';
  return { path, wanted, found: shown.join(', ') + rest, isMet: wrong.length === 0 };
}
