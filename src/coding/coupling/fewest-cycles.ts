/**
 * Offsets that leave few short cycles in a coupled code.
 *
 * A cycle of the base survives if its offsets add up to 0 with alternating signs; in a tail-biting chain, to a
 * multiple of the length. If its variables then span s + 1 positions, a terminated chain has length - s copies of
 * it. The cost is the sum of those copies, the shorter cycles weighted far more. Beemer's thesis counts cycles so,
 * but gives no search.
 *
 * Ours is simulated annealing, followed by a local search with penalties. It is a heuristic with a fixed amount of
 * work. A move costs one visit of each walk through its edge.
 */
import { TargetError } from '../../support/errors.js';
import type { Job, Runner } from '../../support/job.js';
import { chunks, range, sum } from '../../support/lists.js';
import { closingWalks } from '../graph/closed-walks.js';
import { Random } from '../random.js';
import { type BaseGraph, type Chain, randomOffsets } from './spreading.js';

export interface CycleSearch extends Chain {
  memory: number;
  maxCycleLength: number;
}

interface Cycles extends CycleSearch {
  graph: BaseGraph;
  walks: number[][];
  /** For each edge, pairs of a walk and how often it takes the edge to a check, less how often back. */
  termsOfEdge: Int32Array[];
}

/** How much more a cycle counts than one that is two edges longer. */
const SHORTER_WEIGHT = 1000;
/** For each of the two searches, in visits of a walk: under a second. */
const WORK = 7e7;
const PENALTY = { decay: 0.95, every: 20 };
const BATCH = 4;
const MOST_MOVES_PER_EDGE = 100_000;
/** In cycles of the base, for an edge on 32 of them. Offsets freeze between these two. */
const TEMPERATURES = { first: 1.5, last: 0.3 };

/** The copies of a walk whose offsets add up to 0. */
function copiesOf(walk: number[], offsets: number[], { length, tailBiting }: Chain): number {
  let [position, lowest, highest] = [0, 0, 0];
  for (let at = 0; at < walk.length && !tailBiting; at += 2) {
    position += offsets[walk[at]] - offsets[walk[at + 1]];
    lowest = Math.min(lowest, position);
    highest = Math.max(highest, position);
  }
  return Math.max(0, length - highest + lowest);
}

interface Found {
  offsets: number[];
  cost: number;
}

/** The offsets, with each walk's alternating sum and cost kept up to date, and the best offsets met so far. */
class Offsets {
  best: Found;
  /** By walk. A penalty multiplies the cost in `changeBy`, but not in `best`. */
  readonly costs: Float64Array;
  readonly penalties: Float64Array;
  private cost: number;
  private readonly sums: Int32Array;
  private readonly weights: number[];

  constructor(
    private readonly cycles: Cycles,
    readonly values: number[],
  ) {
    const { walks, maxCycleLength } = cycles;
    this.weights = walks.map((walk) =>
      range(walk.length / 2, maxCycleLength / 2).reduce((weight) => weight * SHORTER_WEIGHT, 1),
    );
    this.sums = Int32Array.from(walks, (walk) =>
      sum(walk.map((edge, at) => (at % 2 === 0 ? values[edge] : -values[edge]))),
    );
    this.costs = Float64Array.from(this.sums, (total, walk) => this.costOf(walk, total));
    this.penalties = this.costs.map(() => 1);
    this.cost = sum(this.costs);
    this.best = { offsets: [...values], cost: this.cost };
  }

  private costOf(walk: number, total: number): number {
    const { cycles } = this;
    const survives = total === 0 || (cycles.tailBiting && total % cycles.length === 0);
    return survives ? this.weights[walk] * copiesOf(cycles.walks[walk], this.values, cycles) : 0;
  }

  /** How much the penalized cost would rise if the edge had this offset. */
  changeBy(edge: number, offset: number): number {
    const { sums, costs, penalties, values } = this;
    const [terms, step] = [this.cycles.termsOfEdge[edge], offset - values[edge]];
    let change = 0;
    values[edge] = offset;
    for (let at = 0; at < terms.length; at += 2) {
      const walk = terms[at];
      change += penalties[walk] * (this.costOf(walk, sums[walk] + step * terms[at + 1]) - costs[walk]);
    }
    values[edge] -= step;
    return change;
  }

  move(edge: number, offset: number): void {
    const { sums, costs, values } = this;
    const [terms, step] = [this.cycles.termsOfEdge[edge], offset - values[edge]];
    values[edge] = offset;
    for (let at = 0; at < terms.length; at += 2) {
      const walk = terms[at];
      this.cost -= costs[walk];
      sums[walk] += step * terms[at + 1];
      costs[walk] = this.costOf(walk, sums[walk]);
      this.cost += costs[walk];
    }
    if (this.cost < this.best.cost) this.best = { offsets: [...values], cost: this.cost };
  }
}

function anneal(state: Offsets, { memory, length }: Cycles, walksPerEdge: number, random: Random): void {
  const edges = state.values.length;
  const moves = Math.min(MOST_MOVES_PER_EDGE * edges, WORK / walksPerEdge);
  const scale = length * Math.sqrt(Math.max(1, walksPerEdge / 32));
  const cooling = Math.log(TEMPERATURES.last / TEMPERATURES.first) / moves;
  for (let move = 0; move < moves && state.best.cost > 0; move++) {
    const edge = random.below(edges);
    const offset = (state.values[edge] + 1 + random.below(memory)) % (memory + 1);
    // Metropolis's rule, as a rise of at most -T ln u. The temperature T falls geometrically.
    const allowance = -scale * TEMPERATURES.first * Math.exp(cooling * move) * Math.log(random.fraction());
    if (state.changeBy(edge, offset) <= allowance) state.move(edge, offset);
  }
}

/**
 * Offsets without any cycle are too rare for annealing to find. So this takes a surviving cycle and makes the best
 * change on it; where none pays, that cycle counts more for a while.
 */
function breakOut(
  state: Offsets,
  { walks, memory, maxCycleLength }: Cycles,
  walksPerEdge: number,
  random: Random,
): void {
  const { costs, penalties, values } = state;
  const workPerStep = maxCycleLength * memory * walksPerEdge + walks.length / PENALTY.every;
  for (let step = 1; step * workPerStep < WORK && state.best.cost > 0; step++) {
    let walk = random.below(walks.length);
    while (costs[walk] === 0) walk = random.below(walks.length);
    let best = { edge: 0, offset: 0, change: Infinity };
    for (const edge of walks[walk]) {
      for (let offset = 0; offset <= memory; offset++) {
        // A little noise breaks ties.
        const change =
          offset === values[edge] ? Infinity : state.changeBy(edge, offset) - random.fraction() / 100;
        if (change < best.change) best = { edge, offset, change };
      }
    }
    if (best.change <= 0) state.move(best.edge, best.offset);
    if (best.change > -0.5) penalties[walk]++;
    if (step % PENALTY.every === 0)
      for (let at = 0; at < penalties.length; at++) penalties[at] = 1 + (penalties[at] - 1) * PENALTY.decay;
  }
}

function searchOnce(cycles: Cycles, random: Random): Found {
  const state = new Offsets(cycles, randomOffsets(cycles.graph, cycles.memory, random));
  const walksPerEdge = sum(cycles.termsOfEdge.map((terms) => terms.length / 2)) / state.values.length;
  anneal(state, cycles, walksPerEdge, random);
  breakOut(state, cycles, walksPerEdge, random);
  return state.best;
}

export const offsetSearchJob: Job<CycleSearch & { graph: BaseGraph }, Cycles, number[], Found> = {
  name: 'search-offsets',
  module: import.meta.url,
  prepare(search) {
    const { edges, size } = search.graph;
    const shifts = edges.map(({ shift }) => shift);
    const walks = closingWalks(edges, shifts, size, search.maxCycleLength);
    if (!walks)
      throw new TargetError(
        `the base has too many cycles up to length ${search.maxCycleLength} to list; lower maxCycleLength`,
      );
    const terms = edges.map((): number[] => []);
    walks.forEach((walk, index) => {
      // An edge whose passes cancel is listed too, since its offset changes the span of the cycle.
      for (const edge of new Set(walk)) {
        const signs = walk.map((other, at) => Number(other === edge) * (at % 2 === 0 ? 1 : -1));
        terms[edge].push(index, sum(signs));
      }
    });
    return { ...search, walks, termsOfEdge: terms.map((list) => Int32Array.from(list)) };
  },
  run: (cycles, address) => searchOnce(cycles, new Random(...address)),
};

export async function fewestCycleOffsets(
  graph: BaseGraph,
  search: CycleSearch,
  { attempts, seed }: { attempts: number; seed: number },
  runner: Runner,
): Promise<number[]> {
  const run = runner.open(offsetSearchJob, { ...search, graph });
  let found: Found[] = [];
  for (const batch of chunks(range(0, attempts), BATCH)) {
    runner.progress(`attempt ${batch[0] + 1} of ${attempts}`);
    const finished = await Promise.all(batch.map((attempt) => run([seed, attempt])));
    found = [...found, ...finished].sort((left, right) => left.cost - right.cost);
    if (found[0].cost === 0) break;
  }
  return found[0].offsets;
}
