/**
 * Searches a base protograph for the best threshold, by simulated annealing from several random starts.
 *
 * A move adds, removes or moves an edge or two. The worst threshold that would still be accepted is drawn
 * first, so most moves are rejected by a single run of the recursion. It is a heuristic; `annealing.ts`
 * has the driver.
 */
import { InputError, TargetError } from '../../support/errors.js';
import { type AnyJob, inPlace, plainJob, type Runner } from '../../support/job.js';
import { range, sum } from '../../support/lists.js';
import { clamp, roundTo } from '../../support/numbers.js';
import { channelNamed } from '../channels/kinds/index.js';
import { distanceRatio, distanceShortfall, growthJob } from '../ensembles/distance-ratio.js';
import { Random } from '../random.js';
import { columnDegrees, createProtograph, type Protograph } from '../structure/protograph.js';
import { floorPenaltyDb } from '../threshold/ranking.js';
import {
  defaultThresholdSettings,
  erasureThreshold,
  thresholdEbn0Db,
  type ThresholdSettings,
} from '../threshold/threshold.js';
import { annealFromStarts, type Annealing, annealSlice } from './annealing.js';
import { type BaseRules, violations, requireSatisfiable } from './base-rules.js';

export interface BaseSearchOptions extends Partial<ThresholdSettings> {
  rows: number;
  columns: number;
  punctured?: readonly number[];
  /** Entries that are given; null where the search is free. */
  fixed?: readonly (readonly (number | null)[])[];
  /** Default 3. */
  maxEntry?: number;
  /** For all columns, or for each. Default 2, and no upper limit. */
  minColumnDegree?: number | readonly number[];
  maxColumnDegree?: number | readonly number[];
  maxRowDegree?: number;
  maxEdges?: number;
  /** Default false. */
  allowDegreeTwoCycles?: boolean;
  /** Asks for a distance that grows in proportion to the length: at all, or with more than this ratio. */
  linearDistance?: boolean | number;
  /** Default `awgn`. */
  channel?: 'awgn' | 'bec';
  /** Defaults 8 and 4,000. */
  attempts?: number;
  moves?: number;
  seed?: number;
}

export interface FoundBase {
  protograph: Protograph;
  /** Eb/N0 in dB, or an erasure probability. */
  threshold: number;
  /** That of each attempt that found an admissible matrix, best first. Those without a true threshold come last. */
  thresholds: number[];
  /** With `linearDistance`. */
  distanceRatio?: number;
}

interface Setup {
  rules: BaseRules;
  punctured: number[];
  channel: 'awgn' | 'bec';
  settings: ThresholdSettings;
  moves: number;
  /** The distance ratio to exceed. */
  leastRatio?: number;
}

/** A matrix that breaks the rules costs more than any threshold, and the more the further it is off. */
interface Scored {
  matrix: number[][];
  cost: number;
}

/** The cost of an admissible matrix that never decodes. Inadmissible ones cost more. */
const NO_THRESHOLD = 1000;
/** In dB, at the start and at the end. */
const TEMPERATURES = { hot: 0.04, cold: 0.001 };
/** Near rate 1/2, an erasure probability of 0.1 is worth about 1 dB. */
const COST_PER_PROBABILITY = -10;

/** Infinite if it is above the ceiling. */
function thresholdCost(protograph: Protograph, { channel, settings }: Setup, ceiling: number): number {
  if (channelNamed(channel).axis.isSnr) return thresholdEbn0Db(protograph, settings, ceiling);
  const probability = erasureThreshold(protograph, settings.iterations, ceiling / COST_PER_PROBABILITY);
  return probability > 0 ? COST_PER_PROBABILITY * probability : Infinity;
}

/** The threshold that a cost stands for. */
function thresholdOf({ matrix, cost }: Scored, { punctured, channel, settings }: Setup): number {
  const plain = cost - floorPenaltyDb(createProtograph(matrix, { punctured }), settings);
  return channelNamed(channel).axis.isSnr ? roundTo(plain, 4) : roundTo(plain / COST_PER_PROBABILITY, 5);
}

/**
 * The threshold in dB plus the penalty for an error floor; or, for a matrix that is not admissible, NO_THRESHOLD
 * plus how far it is off, which leads a run towards admissible ones. Above the ceiling it need not be exact.
 */
function costOf(matrix: number[][], setup: Setup, ceiling: number): number {
  const { rules, punctured, settings, leastRatio } = setup;
  const violation = sum(Object.values(violations(matrix, rules)));
  if (violation > 0) return NO_THRESHOLD + violation;
  const protograph = { matrix, punctured, shortened: [], members: [] };
  const penalty = floorPenaltyDb(protograph, settings);
  const cost = penalty + thresholdCost(protograph, setup, ceiling - penalty);
  if (leastRatio === undefined) return Math.min(cost, NO_THRESHOLD);
  // The growth rate is the costlier test, so it is made only where it can decide.
  const shortfall = cost <= ceiling ? distanceShortfall(protograph, leastRatio) : 1;
  if (shortfall === 0) return Math.min(cost, NO_THRESHOLD);
  return cost > ceiling && ceiling < NO_THRESHOLD ? NO_THRESHOLD : NO_THRESHOLD + shortfall;
}

/**
 * A neighbour of the matrix, or undefined if the move changes nothing or takes an entry out of its range. The five
 * moves: add an edge; remove one; move one within its column; move one within its row; or exchange the ends of two,
 * which keeps all degrees.
 */
function moved(matrix: number[][], { lowest, highest }: BaseRules, random: Random): number[][] | undefined {
  const [row, otherRow] = [0, 1].map(() => random.below(matrix.length));
  const [column, otherColumn] = [0, 1].map(() => random.below(matrix[0].length));
  const add = [row, column, 1];
  const fromColumn = [otherRow, column, -1];
  const fromRow = [row, otherColumn, -1];
  const kinds = [
    [add],
    [[row, column, -1]],
    [add, fromColumn],
    [add, fromRow],
    [add, fromColumn, fromRow, [otherRow, otherColumn, 1]],
  ];
  const next = matrix.map((entries) => [...entries]);
  const changes = kinds[random.below(kinds.length)];
  for (const [i, j, by] of changes) next[i][j] += by;
  const isNew = changes.some(([i, j]) => next[i][j] !== matrix[i][j]);
  const isInRange = changes.every(([i, j]) => next[i][j] >= lowest[i][j] && next[i][j] <= highest[i][j]);
  return isNew && isInRange ? next : undefined;
}

/** Columns get their least degrees, and punctured ones a little more, as good protographs have it. */
function randomStart({ rules, punctured }: Setup, random: Random): number[][] {
  const matrix = rules.lowest.map((row) => [...row]);
  columnDegrees(matrix).forEach((degree, column) => {
    const wanted = clamp(
      punctured.includes(column) ? 5 : 3,
      rules.minDegrees[column],
      rules.maxDegrees[column],
    );
    const slots = matrix.flatMap((entries, row) =>
      range(entries[column], rules.highest[row][column]).map(() => row),
    );
    for (const row of random.shuffled(slots).slice(0, Math.max(0, wanted - degree))) matrix[row][column]++;
  });
  return matrix;
}

/** Proposals that break a rule cost next to nothing, so up to 50 of them count as one move. */
function nextState(current: Scored, setup: Setup, ceiling: number, random: Random): Scored {
  for (let tries = 0; tries < 50; tries++) {
    const matrix = moved(current.matrix, setup.rules, random);
    const cost = matrix ? costOf(matrix, setup, ceiling) : Infinity;
    if (matrix && cost <= ceiling) current = { matrix, cost };
    if (cost <= NO_THRESHOLD && current.cost < NO_THRESHOLD) break;
  }
  return current;
}

/** The start is not scored, so that the first move is always taken. */
function begin(setup: Setup, address: number[]): Annealing<Scored> {
  const start = { matrix: randomStart(setup, new Random(...address)), cost: Number.MAX_SAFE_INTEGER };
  return { address, done: 0, current: start, best: start };
}

function anneal({ setup, run }: { setup: Setup; run: Annealing<Scored> | number[] }): Annealing<Scored> {
  const state = Array.isArray(run) ? begin(setup, run) : run;
  const { matrix } = state.current;
  const workPerMove = matrix.length * matrix[0].length * setup.settings.iterations;
  return annealSlice(
    state,
    { ...TEMPERATURES, moves: setup.moves },
    workPerMove,
    (current, ceiling, random) => nextState(current, setup, ceiling, random),
  );
}

const annealingJob = plainJob('anneal-base', anneal, import.meta.url);

export const baseSearchJobs: AnyJob[] = [annealingJob, growthJob];

function rulesOf(options: BaseSearchOptions): BaseRules {
  const { rows, columns, fixed, maxEntry = 3 } = options;
  if (fixed && (fixed.length !== rows || fixed.some(({ length }) => length !== columns)))
    throw new InputError(`it must have ${rows} rows of ${columns} entries`, 'fixed');
  const entries = (free: number): number[][] =>
    range(0, rows).map((row) => range(0, columns).map((column) => fixed?.[row][column] ?? free));
  const byColumn = (given: number | readonly number[], option: string): number[] => {
    if (typeof given === 'number') return new Array<number>(columns).fill(given);
    if (given.length === columns) return [...given];
    throw new InputError(`found ${given.length} degrees for ${columns} columns`, option);
  };
  return {
    lowest: entries(0),
    highest: entries(maxEntry),
    minDegrees: byColumn(options.minColumnDegree ?? 2, 'minColumnDegree'),
    maxDegrees: byColumn(options.maxColumnDegree ?? Number.MAX_SAFE_INTEGER, 'maxColumnDegree'),
    maxRowDegree: options.maxRowDegree ?? Number.MAX_SAFE_INTEGER,
    maxEdges: options.maxEdges ?? Number.MAX_SAFE_INTEGER,
    allowDegreeTwoCycles: options.allowDegreeTwoCycles ?? false,
  };
}

function leastRatioOf({ linearDistance = false }: BaseSearchOptions): number | undefined {
  return linearDistance === false ? undefined : linearDistance === true ? 0 : linearDistance;
}

/** The search's own test is a quick one, so the finds are tested in full, and those that fail are dropped. */
async function withLinearDistance(
  found: Scored[],
  { punctured, leastRatio }: Setup,
  runner: Runner,
): Promise<(Scored & { ratio?: number })[]> {
  if (leastRatio === undefined) return found;
  const ratios = await Promise.all(
    found.map(({ matrix }) => distanceRatio(createProtograph(matrix, { punctured }), {}, runner)),
  );
  return found
    .map((each, at) => ({ ...each, ratio: ratios[at] ?? 0 }))
    .filter(({ ratio }) => ratio > leastRatio);
}

export async function searchProtograph(
  options: BaseSearchOptions,
  runner: Runner = inPlace,
): Promise<FoundBase> {
  const { rows, columns, channel = 'awgn', attempts = 8, moves = 4000, seed = 1 } = options;
  if (columns <= rows)
    throw new InputError(`${columns} columns and ${rows} rows leave no information`, 'columns');
  const { punctured } = createProtograph(
    range(0, rows).map(() => new Array<number>(columns).fill(1)),
    options,
  );
  const { method = defaultThresholdSettings.method, iterations = defaultThresholdSettings.iterations } =
    options;
  const setup = {
    rules: rulesOf(options),
    punctured,
    channel,
    settings: { method, iterations },
    moves,
    leastRatio: leastRatioOf(options),
  };
  requireSatisfiable(setup.rules);
  const advance = runner.open(annealingJob, null);
  const ranked = await annealFromStarts<Scored>(
    { attempts, moves, seed },
    (run) => advance({ setup, run }),
    runner,
  );
  const admissible = ranked.filter(({ cost }) => cost < NO_THRESHOLD);
  const found = await withLinearDistance(admissible, setup, runner);
  if (found.length === 0) throw new TargetError(describeMiss(ranked[0], setup.rules));
  const thresholds = found.map((each) => thresholdOf(each, setup));
  return {
    protograph: createProtograph(found[0].matrix, { punctured }),
    threshold: thresholds[0],
    thresholds,
    distanceRatio: found[0].ratio,
  };
}

function describeMiss({ matrix, cost }: Scored, rules: BaseRules): string {
  const broken = Object.entries(violations(matrix, rules)).filter(([, amount]) => amount > 0);
  const fault =
    broken.length > 0
      ? `breaks ${broken.map(([rule]) => rule).join(' and ')}`
      : cost === NO_THRESHOLD
        ? 'never recovers its punctured columns'
        : 'lacks the linear distance asked for';
  return `found no admissible protograph. The nearest, ${JSON.stringify(matrix)}, ${fault}`;
}
