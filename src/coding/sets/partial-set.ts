/**
 * The set that a branch-and-bound search is growing, and the bounds that prune it. The searches for elementary sets
 * and for supports differ in their branching rules, and share these.
 *
 * A check is open if the search has yet to decide it: a further variable must join it, or it is frozen and stays
 * odd. Both bounds only count, and cut no set that is in range, so a search that uses them stays exhaustive.
 */
import type { SetGraph } from './set-graph.js';

/** Keeps rounding in a sum of fractions from pruning a set that just fits. */
const ROUNDING = 1e-9;

export class PartialSet {
  readonly members: number[] = [];
  /** The first `openCount` entries are the open checks. */
  readonly open: Int32Array;
  openCount = 0;
  /** For each variable: how many of its checks are open, and how many reasons bar it from joining. */
  readonly openChecks: Int32Array;
  readonly bars: Int32Array;
  /** Sets that meet a block column of lower rank belong to the tree of that column's root. */
  rootRank = 0;
  /** How much more weight, how many more punctured members and how many more frozen checks are allowed. */
  weightLeft = 0;
  puncturedLeft = 0;
  slack = 0;
  private readonly highestCosts: Float64Array;

  /**
   * @param weights What each variable takes from `weightLeft`. One of weight 0 takes from `puncturedLeft`.
   * @param isStopping Whether the set is to be a stopping set, which may have any number of odd checks.
   */
  constructor(
    private readonly graph: SetGraph,
    private readonly weights: Int32Array,
    private readonly isStopping: boolean,
    limits: { weight: number; punctured: number; unsatisfied: number },
  ) {
    this.open = new Int32Array(graph.checks);
    this.openChecks = new Int32Array(graph.variables);
    this.bars = new Int32Array(graph.variables);
    this.weightLeft = limits.weight;
    this.puncturedLeft = limits.punctured;
    this.slack = limits.unsatisfied;
    this.highestCosts = new Float64Array(limits.unsatisfied);
  }

  /** Adds a variable, or with -1 removes the last that was added. Its checks are left to the search. */
  toggle(variable: number, by: 1 | -1): void {
    if (by > 0) this.members.push(variable);
    else this.members.pop();
    this.bars[variable] += by;
    this.weightLeft -= by * this.weights[variable];
    if (this.weights[variable] === 0) this.puncturedLeft -= by;
  }

  /**
   * The first bound. Each check that a variable opens must freeze or be closed by a later variable, and a later
   * one shares at most `overlap` checks with it. After the last variable, every open check must freeze.
   */
  mayJoin(variable: number): boolean {
    const { graph } = this;
    if (this.bars[variable] > 0 || graph.rankOfVariable[variable] < this.rootRank) return false;
    const later = this.weightLeft + this.puncturedLeft - 1;
    const closes = this.openChecks[variable];
    const opens = graph.degrees[variable] - closes;
    const isClosable =
      later > 0 ? opens <= this.slack + later * graph.overlap : this.openCount - closes + opens <= this.slack;
    if (!isClosable && !this.isStopping) return false;
    const weight = this.weights[variable];
    return weight === 0 ? this.puncturedLeft > 0 : weight <= this.weightLeft;
  }

  /**
   * The open check with the fewest candidates, which branches least; or -1 if the second bound prunes the set.
   *
   * Let t(c) be the most open checks that a candidate on check c meets. Share each variable that joins among the
   * open checks that it meets: c then costs at least 1 / t(c) variables, and infinitely many without a candidate.
   * The `slack` costliest checks may freeze instead, so a completion needs
   *
   *     sum of 1 / t(c) over the other open checks  <=  weightLeft + puncturedLeft.
   *
   * The sum over the checks without a punctured candidate must fit `weightLeft` alone, which bounds the search
   * however many punctured bits are allowed. (Searches that allow those have no slack.)
   *
   * This is the hot loop of both searches.
   *
   * @param tie Which of equally hard checks is taken: the first in `open`, or the one with the lowest number.
   */
  hardestOpenCheck(tie: 'first' | 'lowest'): number {
    const { open, openCount, openChecks, weights, weightLeft, slack } = this;
    const { starts, items } = this.graph.variablesOfCheck;
    const hasPuncturedLeft = this.puncturedLeft > 0;
    const allowance = weightLeft + this.puncturedLeft + ROUNDING;
    let hardest = -1;
    let fewest = 0x7fff_ffff;
    let variablesNeeded = 0;
    let weightNeeded = 0;
    for (let place = 0; place < slack; place++) this.highestCosts[place] = 0;
    for (let place = 0; place < openCount; place++) {
      const check = open[place];
      let candidates = 0;
      let mostClosed = 0;
      let needsWeight = hasPuncturedLeft;
      for (let at = starts[check], end = starts[check + 1]; at < end; at++) {
        const variable = items[at];
        if (!this.mayJoin(variable)) continue;
        candidates++;
        if (needsWeight && weights[variable] === 0) needsWeight = false;
        if (openChecks[variable] > mostClosed) mostClosed = openChecks[variable];
      }
      variablesNeeded += costToPay(this.highestCosts, slack, 1 / mostClosed);
      if (needsWeight) weightNeeded += 1 / mostClosed;
      if (variablesNeeded > allowance || weightNeeded > weightLeft + ROUNDING) return -1;
      if (candidates < fewest || (candidates === fewest && tie === 'lowest' && check < hardest)) {
        hardest = check;
        fewest = candidates;
      }
    }
    return hardest;
  }
}

/** Keeps the `slack` highest costs in `highest`, and gives the one that falls out and so has to be paid. */
function costToPay(highest: Float64Array, slack: number, cost: number): number {
  for (let place = 0; place < slack; place++) {
    const kept = highest[place];
    if (cost <= kept) continue;
    highest[place] = cost;
    cost = kept;
  }
  return cost;
}
