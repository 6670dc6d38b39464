import { blockDegrees } from '../../support/block-matrix.js';
import { InputError, TargetError } from '../../support/errors.js';
import { inPlace, plainJob, type Runner } from '../../support/job.js';
import { range, sum } from '../../support/lists.js';
import { grouped } from '../../support/numbers.js';
import { Pace } from '../../support/time-left.js';
import { codeRate, rankGivenK } from '../algebra/encoder.js';
import { requireAtMost, sizeLimits } from '../limits.js';
import { type Code, codeMembers, columnCount, edgeCount, rowCount } from '../structure/code.js';
import { type CirculantFacts, circulantFacts } from '../structure/embedding.js';
import type { Rate } from '../structure/protograph.js';
import { spanLength } from '../structure/spans.js';
import { cycleWorkJob } from './cycle-work.js';
import { countCycles, WORK_PER_ROUND } from './cycles.js';
import { codeGirth } from './girth.js';

export interface CodeFacts extends Rate, CirculantFacts {
  columns: number;
  rows: number;
  rank: number;
  punctured: number;
  shortened: number;
  edges: number;
  /** How many columns, and rows, have each degree. */
  columnDegrees: Record<number, number>;
  rowDegrees: Record<number, number>;
  girth: number;
  /** Each rate of a family, highest first. */
  rates: (Rate & { girth: number })[];
}

export interface Inspection extends CodeFacts {
  /** By cycle length, from 4 up. */
  cycles: Record<number, number>;
  ace: Record<number, number>;
}

function histogram(degrees: number[], copies: number): Record<number, number> {
  const counts: Record<number, number> = {};
  for (const degree of degrees) counts[degree] = (counts[degree] ?? 0) + copies;
  return counts;
}

export function codeFacts(code: Code): CodeFacts {
  const { circulantSize } = code;
  const rates = codeMembers(code).map((member) => ({
    ...codeRate(member),
    girth: codeGirth(member),
  }));
  const { k, sent, girth } = rates[rates.length - 1];
  return {
    columns: columnCount(code),
    rows: rowCount(code),
    rank: rankGivenK(code, k),
    k,
    sent,
    punctured: spanLength(code.punctured),
    shortened: spanLength(code.shortened),
    ...circulantFacts(code),
    edges: edgeCount(code),
    columnDegrees: histogram(blockDegrees(code), circulantSize),
    rowDegrees: histogram(
      code.blockRows.map((row) => row.length),
      circulantSize,
    ),
    girth,
    rates,
  };
}

export const factsJob = plainJob('code-facts', codeFacts, import.meta.url);

export interface InspectionOptions {
  /** Default: the girth plus 2, or 4 if no cycle is short enough to be counted. */
  maxCycleLength?: number;
  /** The most work for one cycle length; see `countCycles`. Default 2e10, a minute or two. */
  budget?: number;
}

function tooManyCycles(length: number, budget: number): TargetError {
  return new TargetError(
    `there are too many cycles of length ${length} to count (budget: ${grouped(budget)}); ` +
      `set maxCycleLength to ${length - 2} or raise the budget`,
  );
}

/** By half the length. Refuses at once what is sure to overrun, before the shorter cycles have taken their minutes. */
async function estimateWithinBudget(
  code: Code,
  girth: number,
  longest: number,
  budget: number,
  runner: Runner,
): Promise<number[]> {
  if (longest < girth) return [];
  const estimated = await runner.open(cycleWorkJob, null)({ code, longest });
  const estimates = estimated.map((work, half) => (2 * half < girth ? 0 : (work ?? Infinity)));
  // A count may end in the round in which it passes its budget, and the estimate is rough.
  const isHopeless = estimates.some((work) => work > 4 * (budget + WORK_PER_ROUND));
  if (isHopeless) throw tooManyCycles(2 * estimates.findIndex((work) => work > budget), budget);
  return estimates;
}

/** Takes each row for a binary parity check. */
export async function inspectGraph(
  code: Code,
  { maxCycleLength, budget = 2e10 }: InspectionOptions = {},
  runner: Runner = inPlace,
): Promise<Inspection> {
  if (maxCycleLength !== undefined && (maxCycleLength < 4 || maxCycleLength % 2 !== 0)) {
    throw new InputError(`found ${maxCycleLength}; cycle lengths are even and at least 4`, 'maxCycleLength');
  }
  requireAtMost(maxCycleLength ?? 4, sizeLimits.cycleLength, 'edges in a cycle to count', 'maxCycleLength');
  const facts = await runner.open(factsJob, null)(code);
  const longest = maxCycleLength ?? (facts.girth + 2 <= sizeLimits.cycleLength ? facts.girth + 2 : 4);
  const inspection: Inspection = { ...facts, cycles: {}, ace: {} };
  const estimates = await estimateWithinBudget(code, facts.girth, longest, budget, runner);
  const pace = new Pace();
  for (const length of range(2, longest / 2 + 1).map((half) => 2 * half)) {
    const before = sum(estimates.slice(0, length / 2));
    const showProgress = (work: number): void => {
      const rest = Math.max(0, estimates[length / 2] - work) + sum(estimates.slice(length / 2 + 1));
      runner.progress(`cycles of length ${length}, ${pace.timeLeft(before + work, rest)}`);
    };
    runner.progress(`cycles of length ${length}`);
    const counted =
      length < facts.girth
        ? { count: 0, leastAce: Infinity }
        : await countCycles(code, length, budget, runner, showProgress);
    if (!counted) throw tooManyCycles(length, budget);
    inspection.cycles[length] = counted.count;
    inspection.ace[length] = counted.leastAce;
  }
  return inspection;
}
