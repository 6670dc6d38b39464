/**
 * The exhaustive search for elementary trapping sets, by branching on odd checks.
 *
 * A connected elementary set grows only by a variable that joins an odd check. So pick an odd check: either
 * one of its other variables joins, or it is frozen and stays odd for good. The cases do not overlap, so each
 * set is met once and nothing is stored. Degree-1 columns and 4-cycles need no special case. Two bounds cut
 * the tree: at most b checks may freeze, and the open checks must be closable by the variables still allowed.
 * The classes follow Hashemi and Banihashemi, "Characterization and Efficient Exhaustive Search Algorithm for
 * Elementary Trapping Sets of Irregular LDPC Codes" (2018).
 *
 * The counts are exact. Time follows the nodes of the tree, which grow exponentially with the size of the sets; a
 * node costs about its open checks times their degree. `partial-set.ts` has the bounds.
 */
import { type Orbit, orbitNamedBy } from './orbits.js';
import { PartialSet } from './partial-set.js';
import type { SetGraph } from './set-graph.js';
import { countOrbit, factsOf, type SetTally, listOrbit, emptyTally } from './tally.js';
import { type Branch, type Exploration, type ExplorationRequest } from './tree-search.js';

export interface SetRange {
  minSize: number;
  maxSize: number;
  maxUnsatisfied: number;
  /** Which sets are listed and grouped by shape. `harmful` ones are leafless or absorbing. */
  list: 'harmful' | 'all' | 'none';
}

/**
 * Counts an orbit under each kind that it belongs to, in the order of `SetClass`: ETS, LETS, EAS, FEAS, relaxed.
 */
export function recordElementary(tally: SetTally, graph: SetGraph, orbit: Orbit, { list }: SetRange): void {
  const facts = factsOf(graph, orbit.variables);
  const { a, b, isLeafless, isAbsorbing, isFullyAbsorbing, isNearlyFullyAbsorbing } = facts;
  const kinds = [true, isLeafless, isAbsorbing, isFullyAbsorbing, isNearlyFullyAbsorbing];
  countOrbit(tally, `${a},${b}`, orbit, kinds);
  if (list === 'all' || (list === 'harmful' && (isLeafless || isAbsorbing))) listOrbit(tally, orbit, facts);
}

/** Describing a set takes as long as visiting this many. */
export const WORK_PER_RECORD = 30;

// The states of a check. The last two bar its variables: a frozen check keeps its one member, and an even one has
// the two that an elementary set allows.
const UNTOUCHED = 0;
const OPEN = 1;
const FROZEN = 2;
const EVEN = 3;

/** In a branch, a decision is a variable that joins, or ~check for one that freezes. */
export class ElementarySearch {
  private readonly stateOfCheck: Uint8Array;
  private readonly set: PartialSet;
  /** Every check that the set meets, in order of first contact. */
  private readonly touched: number[] = [];
  private decisions: Branch = [];
  private quota = 0;
  private found: Exploration = { tally: emptyTally(), work: 0, unexplored: [] };

  constructor(
    private readonly graph: SetGraph,
    private readonly range: SetRange,
  ) {
    this.stateOfCheck = new Uint8Array(graph.checks);
    const limits = { weight: range.maxSize, punctured: 0, unsatisfied: range.maxUnsatisfied };
    this.set = new PartialSet(graph, new Int32Array(graph.variables).fill(1), false, limits);
  }

  /** Replays each branch's decisions and searches the subtree below. Work counts the nodes of the tree. */
  explore({ branches, quota }: ExplorationRequest): Exploration {
    this.found = { tally: emptyTally(), work: 0, unexplored: [] };
    this.quota = quota;
    for (const branch of branches) {
      const steps = [this.graph.roots[branch[0]], ...branch.slice(1)];
      this.decisions = [...branch];
      this.set.rootRank = branch[0];
      for (const step of steps) this.apply(step);
      this.visit();
      for (const step of steps.reverse()) this.undo(step);
    }
    return this.found;
  }

  private visit(): void {
    if (this.found.work >= this.quota) {
      this.found.unexplored.push([...this.decisions]);
      return;
    }
    this.found.work++;
    const { set, decisions } = this;
    if (set.openCount <= set.slack) this.record();
    if (set.weightLeft === 0) return;
    const depth = decisions.length;
    // Freezing a check leaves the same set, so it continues this node and is not counted as a new one.
    for (let check = this.nextCheck(); check >= 0; check = this.nextCheck()) {
      this.branchOn(check);
      if (set.slack === 0) break;
      decisions.push(~check);
      this.apply(~check);
    }
    while (decisions.length > depth) {
      const frozen = decisions.pop() as number;
      this.undo(frozen);
    }
  }

  /** One child for each candidate. The check is then even and bars the others, so the children share no set. */
  private branchOn(check: number): void {
    const { starts, items } = this.graph.variablesOfCheck;
    for (let at = starts[check]; at < starts[check + 1]; at++) {
      const variable = items[at];
      if (!this.set.mayJoin(variable)) continue;
      this.decisions.push(variable);
      this.apply(variable);
      this.visit();
      this.undo(variable);
      this.decisions.pop();
    }
  }

  /** The check to branch on, or -1. Of equally hard ones it is the last that the set met. */
  private nextCheck(): number {
    const { stateOfCheck, touched, set } = this;
    let listed = 0;
    for (let index = touched.length - 1; index >= 0; index--) {
      if (stateOfCheck[touched[index]] !== OPEN) continue;
      set.open[listed] = touched[index];
      listed++;
    }
    return set.hardestOpenCheck('first');
  }

  /** A variable that joins is not barred, so each of its checks is untouched or open. */
  private apply(decision: number): void {
    if (decision < 0) return this.setState(~decision, FROZEN);
    const { starts, items } = this.graph.checksOfVariable;
    this.set.toggle(decision, 1);
    for (let at = starts[decision]; at < starts[decision + 1]; at++) {
      const isNew = this.stateOfCheck[items[at]] === UNTOUCHED;
      if (isNew) this.touched.push(items[at]);
      this.setState(items[at], isNew ? OPEN : EVEN);
    }
  }

  private undo(decision: number): void {
    if (decision < 0) return this.setState(~decision, OPEN);
    const { starts, items } = this.graph.checksOfVariable;
    this.set.toggle(decision, -1);
    for (let at = starts[decision]; at < starts[decision + 1]; at++) {
      const wasNew = this.stateOfCheck[items[at]] === OPEN;
      if (wasNew) this.touched.pop();
      this.setState(items[at], wasNew ? UNTOUCHED : OPEN);
    }
  }

  private setState(check: number, state: number): void {
    const { openChecks, bars } = this.set;
    const { starts, items } = this.graph.variablesOfCheck;
    const old = this.stateOfCheck[check];
    const opened = Number(state === OPEN) - Number(old === OPEN);
    const barred = Number(state > OPEN) - Number(old > OPEN);
    this.stateOfCheck[check] = state;
    this.set.openCount += opened;
    this.set.slack -= Number(state === FROZEN) - Number(old === FROZEN);
    for (let at = starts[check]; at < starts[check + 1]; at++) {
      openChecks[items[at]] += opened;
      bars[items[at]] += barred;
    }
  }

  /** The tree meets every rotation of a set that holds the root. Only the orbit's representative is counted. */
  private record(): void {
    const { graph, range } = this;
    const { members } = this.set;
    if (members.length < range.minSize) return;
    const orbit = orbitNamedBy(members, graph.circulantSize, members[0] / graph.circulantSize);
    if (!orbit) return;
    recordElementary(this.found.tally, graph, orbit, range);
    this.found.work += WORK_PER_RECORD;
  }
}
