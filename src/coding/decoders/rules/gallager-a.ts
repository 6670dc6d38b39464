/** Gallager's algorithm A: a bit sends the opposite of what it received only if all its other checks disagree. */
import { designGallager } from './gallager-b.js';
import type { Rule } from './rule.js';

export const gallagerA: Rule<'gallager-a'> = {
  name: 'gallager-a',
  takes: 'hard decisions',
  options: {},
  votesOf: () => Infinity,
  design: (_, degrees) => designGallager(Infinity, degrees),
};
