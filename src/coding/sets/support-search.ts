/**
 * The exhaustive search for fully absorbing sets, codewords and stopping sets, elementary and connected or not.
 *
 * A check is open if it is odd, or for stopping sets if it has a single member. Pick one: either one of its
 * other variables joins, and those before it are barred; or none does and the check is frozen. With no check
 * open, any variable may join and start a further part. The cases do not overlap, so each set is met once.
 *
 * This gives the lists of Kyung and Wang, "Finding the Exhaustive List of Small Fully Absorbing Sets and
 * Designing the Corresponding Low Error-Floor Decoder" (2012), with a counting bound in place of their integer
 * program. It also covers Khatami, Danjean, Nguyen and Vasic, "An Efficient Exhaustive Low-Weight Codeword
 * Search for Structured LDPC Codes" (2013), and finds the words without an 8-cycle that their method misses.
 */
import { WORK_PER_RECORD } from './elementary-search.js';
import { countOrbit, factsOf, listOrbit, noFindings, oddCheckLimit } from './findings.js';
import { orbitNamedBy } from './orbits.js';
import type { SetGraph } from './set-graph.js';
import { type Branch, costToPay, type Exploration, type ExplorationRequest } from './tree-search.js';

export type SupportRange =
  | { kind: 'fully-absorbing'; maxSize: number; maxUnsatisfied: number; relaxed: boolean }
  /** The weight counts the bits sent. Punctured ones weigh nothing, so they need a limit of their own. */
  | { kind: 'codeword' | 'stopping'; maxWeight: number; maxPunctured: number };

/** In a branch, a decision is a variable that joins, or ~check for one that freezes. The bars follow from them. */
export class SupportSearch {
  private readonly membersOfCheck: Int32Array;
  /** The open checks that are not frozen, and each one's place among them. */
  private readonly open: Int32Array;
  private readonly placeOfCheck: Int32Array;
  private openCount = 0;
  /** For each variable: its open checks, the reasons that bar it, and how many more of its checks may freeze. */
  private readonly openChecks: Int32Array;
  private readonly bars: Int32Array;
  private readonly mayFreeze: Int32Array;
  private readonly weights: Int32Array;
  private readonly costs: Float64Array;
  private readonly members: number[] = [];
  private readonly isStopping: boolean;
  /** What is left of the weight, of the punctured members and of the odd checks. */
  private weightLeft: number;
  private puncturedLeft: number;
  private slack: number;
  private path: Branch = [];
  /** The rest of the branch that is being retraced, last decision first. */
  private guide: number[] = [];
  private quota = 0;
  private found: Exploration = { findings: noFindings(), work: 0, unexplored: [] };

  constructor(
    private readonly graph: SetGraph,
    private readonly range: SupportRange,
  ) {
    const isAbsorbing = range.kind === 'fully-absorbing';
    [this.membersOfCheck, this.open, this.placeOfCheck] = [0, 1, 2].map(() => new Int32Array(graph.checks));
    [this.openChecks, this.bars] = [0, 1].map(() => new Int32Array(graph.variables));
    this.mayFreeze = graph.degrees.map((degree) => oddCheckLimit(degree, isAbsorbing && range.relaxed));
    this.weights = isAbsorbing ? graph.copies.map(() => 1) : graph.copies;
    this.weightLeft = isAbsorbing ? range.maxSize : range.maxWeight;
    this.puncturedLeft = isAbsorbing || !graph.copies.includes(0) ? 0 : range.maxPunctured;
    this.slack = isAbsorbing ? range.maxUnsatisfied : 0;
    this.costs = new Float64Array(this.slack + 1);
    this.isStopping = range.kind === 'stopping';
  }

  explore({ branches, quota }: ExplorationRequest): Exploration {
    this.found = { findings: noFindings(), work: 0, unexplored: [] };
    this.quota = quota;
    for (const branch of branches) {
      const [rank, ...decisions] = branch;
      if (this.found.work >= quota) {
        this.found.unexplored.push(branch);
        continue;
      }
      this.path = [rank];
      this.guide = decisions.reverse();
      const root = this.graph.roots[rank];
      if (!this.mayJoin(root)) continue;
      this.toggle(root, 1);
      this.visit();
      this.toggle(root, -1);
    }
    return this.found;
  }

  private visit(): void {
    if (this.guide.length === 0) {
      if (this.found.work >= this.quota) return void this.found.unexplored.push([...this.path]);
      this.found.work++;
      if (this.openCount <= this.slack) this.record();
    }
    if (this.weightLeft + this.puncturedLeft > 0) this.branch();
  }

  private branch(): void {
    const { starts, items } = this.graph.variablesOfCheck;
    if (this.openCount === 0) return this.startFurtherPart();
    const check = this.hardestOpenCheck();
    if (check < 0) return;
    const isRetracing = this.guide.length > 0;
    let isDone = false;
    for (let at = starts[check]; at < starts[check + 1]; at++) {
      if (!isDone && this.tryJoining(items[at])) isDone = isRetracing;
      this.bars[items[at]]++;
    }
    if (!isDone && this.slack > 0) this.tryFreezing(check);
    for (let at = starts[check]; at < starts[check + 1]; at++) this.bars[items[at]]--;
  }

  private startFurtherPart(): void {
    const { bars } = this;
    const isRetracing = this.guide.length > 0;
    let isDone = false;
    for (let variable = 0; variable < bars.length; variable++) {
      if (!isDone && this.tryJoining(variable)) isDone = isRetracing;
      bars[variable]++;
    }
    for (let variable = 0; variable < bars.length; variable++) bars[variable]--;
  }

  /** While a branch is retraced, only its own decision is taken. */
  private follows(decision: number): boolean {
    const { guide } = this;
    if (guide.length > 0 && guide[guide.length - 1] !== decision) return false;
    guide.pop();
    this.path.push(decision);
    return true;
  }

  private tryJoining(variable: number): boolean {
    if (!this.mayJoin(variable) || !this.follows(variable)) return false;
    this.toggle(variable, 1);
    this.visit();
    this.toggle(variable, -1);
    this.path.pop();
    return true;
  }

  private tryFreezing(check: number): void {
    const { starts, items } = this.graph.variablesOfCheck;
    let isAllowed = true;
    for (let at = starts[check]; at < starts[check + 1]; at++)
      if (--this.mayFreeze[items[at]] < 0) isAllowed = false;
    if (isAllowed && this.follows(~check)) {
      this.slack--;
      this.setOpen(check, -1);
      this.branch();
      this.setOpen(check, 1);
      this.slack++;
      this.path.pop();
    }
    for (let at = starts[check]; at < starts[check + 1]; at++) this.mayFreeze[items[at]]++;
  }

  private mayJoin(variable: number): boolean {
    const { graph } = this;
    if (this.bars[variable] > 0 || graph.rankOfVariable[variable] < this.path[0]) return false;
    const weight = this.weights[variable];
    if (weight === 0 ? this.puncturedLeft === 0 : weight > this.weightLeft) return false;
    if (this.isStopping) return true;
    const later = this.weightLeft + this.puncturedLeft - 1;
    const opens = graph.degrees[variable] - this.openChecks[variable];
    // Each check that it opens must freeze or be closed by a later variable.
    return later > 0
      ? opens <= this.slack + later * graph.overlap
      : this.openCount - this.openChecks[variable] + opens <= this.slack;
  }

  /**
   * The open check with the fewest candidates, or -1 if the set cannot grow into range. A candidate on t open
   * checks closes each at the cost of 1/t variables. A check without a punctured candidate must be paid for with
   * weight, which bounds the search however many punctured bits are allowed. A tie goes by number, so that a
   * branch can be retraced.
   */
  private hardestOpenCheck(): number {
    const { open, openChecks, costs, slack, weights } = this;
    const hasPuncturedLeft = this.puncturedLeft > 0;
    const { starts, items } = this.graph.variablesOfCheck;
    const allowance = this.weightLeft + this.puncturedLeft + 1e-9;
    let [hardest, fewest, total] = [-1, 0x7fff_ffff, 0];
    let weightNeeded = 0;
    costs.fill(0);
    for (let place = 0; place < this.openCount; place++) {
      const check = open[place];
      let [candidates, mostClosed] = [0, 0];
      let needsWeight = hasPuncturedLeft;
      for (let at = starts[check]; at < starts[check + 1]; at++) {
        if (!this.mayJoin(items[at])) continue;
        candidates++;
        if (weights[items[at]] === 0) needsWeight = false;
        if (openChecks[items[at]] > mostClosed) mostClosed = openChecks[items[at]];
      }
      total += costToPay(costs, slack, 1 / mostClosed);
      if (needsWeight) weightNeeded += 1 / mostClosed;
      if (total > allowance || weightNeeded > this.weightLeft + 1e-9) return -1;
      if (candidates > fewest || (candidates === fewest && check > hardest)) continue;
      hardest = check;
      fewest = candidates;
    }
    return hardest;
  }

  private toggle(variable: number, by: 1 | -1): void {
    const { membersOfCheck, isStopping } = this;
    const { starts, items } = this.graph.checksOfVariable;
    if (by > 0) this.members.push(variable);
    else this.members.pop();
    this.bars[variable] += by;
    this.weightLeft -= by * this.weights[variable];
    if (this.weights[variable] === 0) this.puncturedLeft -= by;
    for (let at = starts[variable]; at < starts[variable + 1]; at++) {
      const count = (membersOfCheck[items[at]] += by);
      const change = isStopping ? Number(count === 1) - Number(count - by === 1) : 2 * (count & 1) - 1;
      if (change !== 0) this.setOpen(items[at], change);
    }
  }

  private setOpen(check: number, change: number): void {
    const { open, placeOfCheck, openChecks } = this;
    const { starts, items } = this.graph.variablesOfCheck;
    if (change > 0) open[(placeOfCheck[check] = this.openCount++)] = check;
    else placeOfCheck[(open[placeOfCheck[check]] = open[--this.openCount])] = placeOfCheck[check];
    for (let at = starts[check]; at < starts[check + 1]; at++) openChecks[items[at]] += change;
  }

  private record(): void {
    const { graph, members, range, found, openChecks, mayFreeze } = this;
    if (members.some((member) => openChecks[member] > mayFreeze[member])) return;
    const orbit = orbitNamedBy(members, graph.circulantSize, members[0] / graph.circulantSize);
    if (!orbit) return;
    const facts = factsOf(graph, orbit.variables);
    found.work += WORK_PER_RECORD;
    if (range.kind !== 'fully-absorbing')
      countOrbit(found.findings, String(facts.weight), orbit, [true, facts.b === 0]);
    else if (!(range.relaxed ? facts.isNearlyFullyAbsorbing : facts.isFullyAbsorbing)) return;
    else
      countOrbit(found.findings, `${facts.a},${facts.b}`, orbit, [
        true,
        facts.isConnected && facts.isElementary,
      ]);
    listOrbit(found.findings, orbit, facts);
  }
}
