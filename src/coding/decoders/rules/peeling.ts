/** The erasure decoder: a check with one unknown bit gives its value. That is min-sum on the values -1, 0 and 1. */
import { alphabetOf } from '../quantizer.js';
import { minSumCheck, uncorrected } from './min-sum.js';
import type { Rule } from './rule.js';
import { narrowestLane } from './soft.js';

export const peeling: Rule<'peeling'> = {
  name: 'peeling',
  takes: 'erasures',
  options: {},
  design(_, { largestColumn }) {
    const alphabet = alphabetOf({ kind: 'uniform', bits: 2, step: 1 });
    const rule = minSumCheck({ ...uncorrected, alphabet, exponentialOutputs: [] });
    return { arithmetic: { lane: narrowestLane(largestColumn + 1), rule, alphabet }, input: 'erasure' };
  },
};
