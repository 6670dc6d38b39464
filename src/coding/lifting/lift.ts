/** Lifting to targets: attempts at one size, the smallest size that works, and the best ACE spectrum. */
import { InputError, TargetError } from '../../support/errors.js';
import { type AnyJob, inPlace, plainJob, type Runner } from '../../support/job.js';
import { ascending, groupBy, largest, range, sum } from '../../support/lists.js';
import { rankOf } from '../algebra/encoder.js';
import { protectMessage, requireInformation } from '../codes/information.js';
import { hasNodes, nodeProtograph } from '../codes/nodes.js';
import { requireAtMost, sizeLimits } from '../limits.js';
import { checkCodeSize, type Code, codeFromRows } from '../structure/code.js';
import { designRate, type Protograph } from '../structure/protograph.js';
import { blockSpans, type Span } from '../structure/spans.js';
import { type Attempt, attemptJobs, graphOf, liftedCode, type LiftPlan, runAttempt } from './attempt.js';
import { baseEdges } from './lift-graph.js';
import { distanceObstacle, findObstacles, type Obstacles } from './obstacles.js';
import { findParity } from './parity.js';
import { type Demand, demandsOf, demandText, FORBIDDEN, type LiftTargets, setDemandsOf } from './targets.js';

export interface LiftOptions extends LiftTargets {
  /** The circulant size. Of a list, the smallest is taken at which the targets are met. */
  size: number | readonly number[];
  /** A first, small lift that takes parallel edges apart. Default 1: they share a block. */
  prelift?: number;
  /** Default `peg`. */
  method?: LiftPlan['method'];
  /** Raises the least ACE of each cycle length in turn, up to this one. */
  maximizeAce?: number;
  /** Gives a dual-diagonal or staircase parity part the shifts with which it is encoded. */
  encodable?: boolean;
  /** Of a generalized protograph: whether each node is lifted whole, which is the default, or each parity row alone. */
  components?: 'nodes' | 'rows';
  /** The columns that carry the message. Default: the first, unless some have degree 1 or 2 and others have more. */
  information?: readonly number[];
  /** Default 32. */
  attempts?: number;
  seed?: number;
}

export interface Lift extends Pick<Attempt, 'foundBy' | 'girth' | 'rank' | 'checkedPunctured'> {
  code: Code;
  /** Counts from 0. */
  attempt: number;
  /** Rows that are dependent in every lift, because they are in the protograph taken modulo 2. */
  forcedDependentRows: number;
  /** No smaller size can meet the targets. */
  sizeLowerBound: number;
  /** With `maximizeAce`: the least ACE of the cycles up to each length. */
  ace?: Record<number, number>;
}

/** Attempts run side by side in waves of this many, and the first in order that succeeds is kept. */
const WAVE = 4;
/** Below the first size that one attempt meets, this many in a row get all their attempts before we give up. */
const STUBBORN_SIZES = 3;

const obstaclesJob = plainJob(
  'lift-obstacles',
  ({ base, prelift, demands, setDemands }: LiftPlan) =>
    (prelift === 1 && distanceObstacle(base, setDemands)) || findObstacles(base.matrix, prelift, demands),
  import.meta.url,
);
const spectrumJob = plainJob(
  'lift-spectrum',
  ({ lift, longest }: { lift: Attempt; longest: number }) => graphOf(lift).spectrum(longest),
  import.meta.url,
);
const reachedJob = plainJob('lift-reached', (lift: Attempt) => graphOf(lift).reached(), import.meta.url);
const messageJob = plainJob(
  'place-message',
  ({ code, named }: { code: Code; named?: Span[] }) =>
    named ? requireInformation(code, named, 'information') : protectMessage(code),
  import.meta.url,
);
export const liftJobs: AnyJob[] = [...attemptJobs, obstaclesJob, spectrumJob, reachedJob, messageJob];

function hasSucceeded({ offending, remainingSets, carriesMessage }: Attempt): boolean {
  return offending.length + remainingSets.length === 0 && carriesMessage;
}

function compareAttempts(left: Attempt, right: Attempt): number {
  const bothMissed = left.offending.length > 0 && right.offending.length > 0;
  return (
    (bothMissed ? right.girth - left.girth : 0) ||
    left.offending.length - right.offending.length ||
    left.remainingSets.length - right.remainingSets.length ||
    Number(right.carriesMessage) - Number(left.carriesMessage) ||
    right.rank - left.rank
  );
}

class LiftSearch {
  readonly forcedDependentRows: number;

  /** @param matrix The parity rows of the protograph. */
  constructor(
    private readonly matrix: number[][],
    private readonly plan: LiftPlan,
    private readonly attempts: number,
    private readonly runner: Runner,
  ) {
    const oddColumns = matrix.map((row) => [...row.keys()].filter((column) => row[column] % 2 === 1));
    this.forcedDependentRows = matrix.length - rankOf(codeFromRows(matrix[0].length, oddColumns));
  }

  obstacles(demands: Demand[]): Promise<Obstacles> {
    return this.runner.open(obstaclesJob, null)({ ...this.plan, demands });
  }

  /** Of the attempts that meet the demands, the first of the highest rank; else the nearest miss. */
  private async bestAttempt(plan: LiftPlan, start?: Attempt): Promise<Attempt> {
    const { attempts, runner } = this;
    const wantedRank =
      start?.rank ?? this.matrix.length * plan.prelift * plan.size - this.forcedDependentRows;
    let ranked: Attempt[] = [];
    for (let first = 0, width = 1; first < attempts; first += width, width = WAVE) {
      runner.progress(
        `size ${plan.size}, ${demandText(plan.demands[0])}: attempt ${first + 1} of ${attempts}`,
      );
      const wave = range(first, Math.min(attempts, first + width)).map((attempt) =>
        runAttempt(plan, attempt, runner, attempt === 0 ? start : undefined),
      );
      ranked = [...ranked.slice(0, 1), ...(await Promise.all(wave))].sort(compareAttempts);
      if (hasSucceeded(ranked[0]) && ranked[0].rank >= wantedRank) break;
    }
    return ranked[0];
  }

  /** Success does not rise steadily with the size, so we go up quickly and then come down thoroughly. */
  async smallest(sizes: number[]): Promise<Attempt> {
    let index = sizes.length > 1 ? await this.firstEasySize(sizes) : 0;
    let best = await this.bestAttempt({ ...this.plan, size: sizes[index] });
    for (let misses = 0; misses < STUBBORN_SIZES && index > 0; misses++) {
      const lift = await this.bestAttempt({ ...this.plan, size: sizes[--index] });
      if (hasSucceeded(lift)) [best, misses] = [lift, -1];
    }
    return best;
  }

  private async firstEasySize(sizes: number[]): Promise<number> {
    for (let first = 0; first < sizes.length; first += WAVE) {
      this.runner.progress(`size ${sizes[first]}`);
      const wave = sizes
        .slice(first, first + WAVE)
        .map((size) => runAttempt({ ...this.plan, size }, 0, this.runner));
      const found = (await Promise.all(wave)).findIndex(hasSucceeded);
      if (found >= 0) return first + found;
    }
    return sizes.length - 1;
  }

  /** Asvadi et al.'s outer loop: ask for one more than the lift has, until that fails, then turn to the next length. */
  async maximize(first: Attempt, longest: number): Promise<{ lift: Attempt; spectrum: number[] }> {
    const measure = this.runner.open(spectrumJob, null);
    const { size } = first.problem;
    const [whole, ...others] = this.plan.demands;
    let best = { lift: first, spectrum: await measure({ lift: first, longest }) };
    for (let half = 2; half <= longest / 2; half++) {
      // A target holds for shorter cycles too, so it cannot pass what they have.
      while (best.spectrum[half] < best.spectrum[half - 1]) {
        const raised = best.spectrum.slice(0, half + 1).with(half, best.spectrum[half] + 1);
        const leastAce = range(0, Math.max(raised.length, whole.leastAce.length)).map((index) =>
          Math.max(raised[index] ?? 0, whole.leastAce[index] ?? 0),
        );
        const demands = [{ ...whole, leastAce }, ...others];
        if ((await this.obstacles(demands)).leastCopies > size * this.plan.prelift) break;
        const lift = await this.bestAttempt({ ...this.plan, size, demands }, best.lift);
        if (!hasSucceeded(lift) || lift.rank < first.rank) break;
        best = { lift, spectrum: await measure({ lift, longest }) };
      }
    }
    return best;
  }

  async describeMiss(best: Attempt): Promise<string> {
    const { prelift, demands } = this.plan;
    const advice = 'Try a larger size or prelift, more attempts, or a lower target';
    if (best.offending.length + best.remainingSets.length === 0)
      return `in none of ${this.attempts} attempts at size ${best.problem.size} could the other columns hold the parity. Name other information columns, or try more attempts`;
    if (best.offending.length === 0)
      return `none of ${this.attempts} attempts at size ${best.problem.size} got rid of the sets to avoid. The best meets the other targets, but has ${best.remainingSets.join(' and ')}. ${advice}`;
    const reached = await this.runner.open(reachedJob, null)(best);
    const edges = baseEdges(best.problem);
    const byColumn = groupBy(best.offending, (edge) => Math.floor(edges[edge].column / prelift));
    const columns = [...byColumn]
      .sort((left, right) => right[1].length - left[1].length)
      .map(([column]) => column);
    return (
      `none of ${this.attempts} attempts at size ${best.problem.size} reached ${demands.map(demandText).join('; ')}. ` +
      `The best has ${reached.map(demandText).join('; ')}. Its offending cycles use ${best.offending.length} of ` +
      `${edges.length} circulants, most of them in the protograph's columns ${ascending(columns.slice(0, 6)).join(', ')}. ` +
      advice
    );
  }
}

function checkLift(
  { matrix }: Protograph,
  sizes: number[],
  { prelift = 1, attempts = 1, maximizeAce = 4 }: LiftOptions,
): void {
  if (sizes.length === 0) throw new InputError('at least one size is needed', 'size');
  if (attempts < 1) throw new InputError('at least one attempt is needed', 'attempts');
  if (maximizeAce % 2 !== 0)
    throw new InputError(`found ${maximizeAce}; cycle lengths are even`, 'maximizeAce');
  const copies = largest(sizes) * prelift;
  checkCodeSize(matrix[0].length * copies, sum(matrix.map(sum)) * copies, 'size');
  const entries = matrix.length * matrix[0].length * prelift * prelift;
  requireAtMost(entries, sizeLimits.protographEntries, 'entries in the pre-lifted matrix', 'prelift');
  const mostEdges = largest(matrix.flat());
  if (mostEdges > copies) {
    throw new InputError(
      `${mostEdges} parallel edges need prelift x size of at least ${mostEdges}, not ${copies}`,
      'size',
    );
  }
}

function checkInformation(protograph: Protograph, { information, encodable }: LiftOptions): void {
  if (!information) return;
  if (encodable) throw new InputError('an encodable parity part follows the first k columns', 'information');
  const { columns } = protograph.members[0];
  const stray = information.find((column) => column >= columns || protograph.shortened.includes(column));
  if (stray !== undefined) {
    throw new InputError(
      `found ${stray}; allowed are the columns from 0 to ${columns - 1} that are not shortened`,
      'information',
    );
  }
  const { k } = designRate(protograph);
  const count = new Set(information).size;
  if (count !== k) throw new InputError(`found ${count} columns, but the message takes ${k}`, 'information');
}

function encodableParity({ matrix }: Protograph, prelift: number): LiftPlan['parity'] {
  if (prelift > 1)
    throw new InputError(
      'an encodable parity part is lifted in one stage, so prelift must be 1',
      'encodable',
    );
  const blocks = findParity(matrix);
  if (blocks) return blocks;
  throw new InputError(
    'the parity part must be a column of one or three edges followed by a staircase of two edges a column',
    'encodable',
  );
}

/** These options take each row for a single parity check. */
export function refuseForNodes({ avoid, minDistance, encodable, rates }: Partial<LiftOptions>): void {
  const [stray] = Object.entries({ avoid, minDistance, encodable, rates }).find(([, value]) => value) ?? [];
  if (stray) throw new InputError('it cannot serve whole nodes; it needs components: rows', stray);
}

export async function liftProtograph(
  protograph: Protograph,
  options: LiftOptions,
  runner: Runner = inPlace,
): Promise<Lift> {
  const { prelift = 1, attempts = 32, method = 'peg', seed = 1, maximizeAce, information } = options;
  const whole = hasNodes(protograph) && options.components !== 'rows' ? protograph : undefined;
  if (whole) refuseForNodes(options);
  const base = whole ? nodeProtograph(whole) : protograph;
  const sizes = ascending([options.size].flat());
  checkLift(base, sizes, options);
  checkInformation(protograph, options);
  const demands = demandsOf(base, options);
  const setDemands = setDemandsOf(base, options);
  const parity = options.encodable ? encodableParity(base, prelift) : [];
  const search = new LiftSearch(
    protograph.matrix,
    {
      base,
      nodes: whole?.nodes,
      prelift,
      size: sizes[0],
      demands,
      setDemands,
      parity,
      information,
      method,
      seed,
    },
    attempts,
    runner,
  );

  const { leastCopies, reason } = await search.obstacles(demands);
  const sizeLowerBound = Math.ceil(leastCopies / prelift);
  if (sizeLowerBound > largest(sizes))
    throw new TargetError(
      Number.isFinite(leastCopies) ? `${reason}, which takes a size of at least ${sizeLowerBound}` : reason,
    );
  const first = await search.smallest(sizes.filter((size) => size >= sizeLowerBound));
  if (!hasSucceeded(first)) throw new TargetError(await search.describeMiss(first));
  const { lift, spectrum } = maximizeAce
    ? await search.maximize(first, maximizeAce)
    : { lift: first, spectrum: undefined };

  const { attempt, foundBy, girth, rank } = lift;
  const bits = prelift * lift.problem.size;
  const lifted = {
    ...liftedCode(lift),
    prelift,
    punctured: blockSpans(base.punctured, bits),
    shortened: blockSpans(base.shortened, bits),
    pruningOrder: base.pruningOrder,
    coupling: base.coupling,
  };
  const named = information && blockSpans(information, bits);
  const code = options.encodable ? lifted : await runner.open(messageJob, null)({ code: lifted, named });
  const ace =
    spectrum &&
    Object.fromEntries(
      spectrum.map((least, half) => [2 * half, least < FORBIDDEN ? least : Infinity]).slice(2),
    );
  return {
    code,
    attempt,
    foundBy,
    girth,
    rank,
    forcedDependentRows: search.forcedDependentRows,
    sizeLowerBound,
    ace,
    ...(lift.checkedPunctured !== undefined && { checkedPunctured: lift.checkedPunctured }),
  };
}
