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
 *
 * The counts are exact within the range. Time follows the nodes of the tree, which grow exponentially with the
 * weight; a node without an open check also passes over every variable. `partial-set.ts` has the bounds.
 */
import { WORK_PER_RECORD } from './elementary-search.js';
import { orbitNamedBy } from './orbits.js';
import { PartialSet } from './partial-set.js';
import type { SetGraph } from './set-graph.js';
import { countOrbit, factsOf, listOrbit, emptyTally, oddCheckLimit } from './tally.js';
import { type Branch, type Exploration, type ExplorationRequest } from './tree-search.js';

export type SupportRange =
  | { kind: 'fully-absorbing'; maxSize: number; maxUnsatisfied: number; relaxed: boolean }
  /** The weight counts the bits sent. Punctured ones weigh nothing, so they need a limit of their own. */
  | { kind: 'codeword' | 'stopping'; maxWeight: number; maxPunctured: number };

/** In a branch, a decision is a variable that joins, or ~check for one that freezes. The bars follow from them. */
export class SupportSearch {
  private readonly membersOfCheck: Int32Array;
  private readonly set: PartialSet;
  /** Where each open check stands in `set.open`. */
  private readonly placeOfCheck: Int32Array;
  /** For each variable of the code, how many more of its checks may freeze if the set is to be fully absorbing. */
  private readonly mayFreeze: Int32Array;
  private readonly isStopping: boolean;
  private path: Branch = [];
  /** The rest of the branch that is being retraced, last decision first. */
  private guide: number[] = [];
  private quota = 0;
  private found: Exploration = { tally: emptyTally(), work: 0, unexplored: [] };

  constructor(
    private readonly graph: SetGraph,
    private readonly range: SupportRange,
  ) {
    const isAbsorbing = range.kind === 'fully-absorbing';
    this.isStopping = range.kind === 'stopping';
    this.membersOfCheck = new Int32Array(graph.checks);
    this.placeOfCheck = new Int32Array(graph.checks);
    this.mayFreeze = graph.degrees.map((degree) => oddCheckLimit(degree, isAbsorbing && range.relaxed));
    // An absorbing set is limited by its size, so every member weighs 1, punctured or not.
    const weights = isAbsorbing ? graph.copies.map(() => 1) : graph.copies;
    const limits = isAbsorbing
      ? { weight: range.maxSize, punctured: 0, unsatisfied: range.maxUnsatisfied }
      : { weight: range.maxWeight, punctured: weights.includes(0) ? range.maxPunctured : 0, unsatisfied: 0 };
    this.set = new PartialSet(graph, weights, this.isStopping, limits);
  }

  /** A branch does not list its bars, so it is retraced from the root by the rules that first made it. */
  explore({ branches, quota }: ExplorationRequest): Exploration {
    this.found = { tally: emptyTally(), work: 0, unexplored: [] };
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
      this.set.rootRank = rank;
      if (!this.set.mayJoin(root)) continue;
      this.toggle(root, 1);
      this.visit();
      this.toggle(root, -1);
    }
    return this.found;
  }

  /** The nodes on the way down a retraced branch have been counted and recorded before. */
  private visit(): void {
    const { set, found } = this;
    if (this.guide.length === 0) {
      if (found.work >= this.quota) {
        found.unexplored.push([...this.path]);
        return;
      }
      found.work++;
      if (set.openCount <= set.slack) this.record();
    }
    if (set.weightLeft + set.puncturedLeft > 0) this.branch();
  }

  /** Each variable of the check in turn is the first of them to join; in the last case, none does. */
  private branch(): void {
    const { set } = this;
    const { starts, items } = this.graph.variablesOfCheck;
    if (set.openCount === 0) return this.startFurtherPart();
    // The order of `set.open` depends on the way here, so only a tie by number lets a branch be retraced.
    const check = set.hardestOpenCheck('lowest');
    if (check < 0) return;
    const isRetracing = this.guide.length > 0;
    let isDone = false;
    for (let at = starts[check]; at < starts[check + 1]; at++) {
      if (!isDone) isDone = this.tryJoining(items[at]) && isRetracing;
      set.bars[items[at]]++;
    }
    if (!isDone && set.slack > 0) this.tryFreezing(check);
    for (let at = starts[check]; at < starts[check + 1]; at++) set.bars[items[at]]--;
  }

  /** With no check open, each variable of the code in turn is the lowest that joins. */
  private startFurtherPart(): void {
    const { bars } = this.set;
    const isRetracing = this.guide.length > 0;
    let isDone = false;
    for (let variable = 0; variable < bars.length; variable++) {
      if (!isDone) isDone = this.tryJoining(variable) && isRetracing;
      bars[variable]++;
    }
    for (let variable = 0; variable < bars.length; variable++) bars[variable]--;
  }

  /** Puts a decision on the path, unless a branch is being retraced that took another. */
  private follows(decision: number): boolean {
    const { guide } = this;
    if (guide.length > 0 && guide[guide.length - 1] !== decision) return false;
    guide.pop();
    this.path.push(decision);
    return true;
  }

  /** Searches the subtree in which the variable joins, and says whether there is one. */
  private tryJoining(variable: number): boolean {
    if (!this.set.mayJoin(variable)) return false;
    if (!this.follows(variable)) return false;
    this.toggle(variable, 1);
    this.visit();
    this.toggle(variable, -1);
    this.path.pop();
    return true;
  }

  /** A frozen check is odd for all its variables, members or not, so each of them must have room for one more. */
  private tryFreezing(check: number): void {
    const { starts, items } = this.graph.variablesOfCheck;
    let isAllowed = true;
    for (let at = starts[check]; at < starts[check + 1]; at++) {
      this.mayFreeze[items[at]]--;
      if (this.mayFreeze[items[at]] < 0) isAllowed = false;
    }
    if (isAllowed && this.follows(~check)) {
      this.set.slack--;
      this.setOpen(check, -1);
      this.branch();
      this.setOpen(check, 1);
      this.set.slack++;
      this.path.pop();
    }
    for (let at = starts[check]; at < starts[check + 1]; at++) this.mayFreeze[items[at]]++;
  }

  private toggle(variable: number, by: 1 | -1): void {
    const { membersOfCheck, isStopping } = this;
    const { starts, items } = this.graph.checksOfVariable;
    this.set.toggle(variable, by);
    for (let at = starts[variable]; at < starts[variable + 1]; at++) {
      const before = membersOfCheck[items[at]];
      const after = before + by;
      membersOfCheck[items[at]] = after;
      // A check is open with exactly one member in a stopping set, and with an odd number in the other kinds.
      const opened = isStopping ? Number(after === 1) - Number(before === 1) : (after & 1) - (before & 1);
      if (opened !== 0) this.setOpen(items[at], opened);
    }
  }

  /** Opens a check, or with -1 closes it. The last open check then fills its place. */
  private setOpen(check: number, change: number): void {
    const { set, placeOfCheck } = this;
    const { open, openChecks } = set;
    const { starts, items } = this.graph.variablesOfCheck;
    const moved = change > 0 ? check : open[set.openCount - 1];
    const place = change > 0 ? set.openCount : placeOfCheck[check];
    open[place] = moved;
    placeOfCheck[moved] = place;
    set.openCount += change;
    for (let at = starts[check]; at < starts[check + 1]; at++) openChecks[items[at]] += change;
  }

  private record(): void {
    const { graph, range, found, mayFreeze } = this;
    const { members, openChecks } = this.set;
    // The checks that are still open stay odd. Testing the members first saves describing most sets that fail.
    if (members.some((member) => openChecks[member] > mayFreeze[member])) return;
    const orbit = orbitNamedBy(members, graph.circulantSize, members[0] / graph.circulantSize);
    if (!orbit) return;
    const facts = factsOf(graph, orbit.variables);
    found.work += WORK_PER_RECORD;
    if (range.kind === 'fully-absorbing') {
      if (!(range.relaxed ? facts.isNearlyFullyAbsorbing : facts.isFullyAbsorbing)) return;
      const kinds = [true, facts.isConnected && facts.isElementary];
      countOrbit(found.tally, `${facts.a},${facts.b}`, orbit, kinds);
    } else countOrbit(found.tally, String(facts.weight), orbit, [true, facts.b === 0]);
    listOrbit(found.tally, orbit, facts);
  }
}
