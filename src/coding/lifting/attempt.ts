/**
 * One attempt at a lift. Its stages:
 *
 * 1. A pre-lift, if one is asked for, which takes parallel edges apart.
 * 2. Circulant PEG gives every edge a shift. If cycles that miss a target are left, the local search of `repair.ts`
 * opens them; if that fails on an all-ones base, `product-form.ts` is tried. The method `edge-swap` replaces all
 * three.
 * 3. The lift is measured on the lifted graph.
 * 4. If its cycles are in order, `avoidance.ts` removes the sets and light codewords that are to be avoided.
 *
 * The searches are heuristics, so a failure proves nothing. The girth and rank that are reported are exact. Each
 * stage has a random stream of its own, addressed by (seed, attempt, stage).
 */
import { type AnyJob, plainJob, type Runner } from '../../support/job.js';
import { groupBy, range } from '../../support/lists.js';
import { rankOf } from '../algebra/encoder.js';
import { nameInformation } from '../codes/information.js';
import { withNodes } from '../codes/lifted-nodes.js';
import type { ConstraintNode } from '../codes/nodes.js';
import { girthOf } from '../graph/girth.js';
import { rootedGraph } from '../graph/rooted.js';
import { type Circulant, type Code, createCode } from '../structure/code.js';
import { columnDegrees, type Protograph } from '../structure/protograph.js';
import { blockSpans, positionsOf } from '../structure/spans.js';
import { avoidanceJobs, avoidSets } from './avoidance.js';
import { type Candidate, circulantPegJob, growShifts } from './circulant-peg.js';
import { ringBlocks } from './dvb-shape.js';
import { edgeSwapJob } from './edge-swap.js';
import { baseEdges, LiftGraph } from './lift-graph.js';
import { productFormJob, suitsProductForm } from './product-form.js';
import { repairJob } from './repair.js';
import { type CycleConstraint, leastAces, type LiftProblem, type SetConstraint } from './targets.js';

export interface LiftPlan {
  /** With `nodes`, it has one row for each of them. */
  base: Protograph;
  nodes?: ConstraintNode[];
  prelift: number;
  size: number;
  /** In the protograph's rows. */
  constraints: CycleConstraint[];
  setConstraints: SetConstraint[];
  parity: LiftProblem['fixed'];
  /** Set if the parity columns are a ring, which each stage must lift to a single ring. */
  keepsRing?: boolean;
  /** The protograph's columns that must be able to carry the message. */
  information?: readonly number[];
  method: 'peg' | 'edge-swap';
  seed: number;
}

export interface Attempt {
  attempt: number;
  problem: LiftProblem;
  shifts: number[];
  foundBy: 'peg' | 'local search' | 'product form' | 'edge-swap';
  /** The edges that lie on a cycle that misses a target. */
  offending: number[];
  /** What is left of the sets to avoid. They are looked at only once the cycles are in order. */
  remainingSets: string[];
  /** Set if the search for light codewords ended early: it covered those with up to this many punctured bits. */
  checkedPunctured?: number;
  /** False if the information columns that were named depend on each other. */
  carriesMessage: boolean;
  girth: number;
  rank: number;
}

const PEG_PASSES = 12;
/** The local search goes on for another slice as long as the last one helped. */
const MOST_REPAIR_SLICES = 16;

/** The shift of a degree-1 column changes no cycle, and encoders in hardware expect an identity there. */
function leafBlocks(matrix: number[][]): LiftProblem['fixed'] {
  return columnDegrees(matrix).flatMap((degree, column) =>
    degree === 1 ? [{ row: matrix.findIndex((entries) => entries[column] > 0), column, shift: 0 }] : [],
  );
}

/**
 * Pre-lifts by circulants too. An entry e becomes a block with floor(e / prelift) edges at every place, and one
 * circulant for each of the e mod prelift edges that are left. PEG chooses the shifts of those.
 */
async function prelifted(
  { base, prelift, keepsRing, seed }: LiftPlan,
  attempt: number,
  runner: Runner,
): Promise<number[][]> {
  if (prelift === 1) return base.matrix;
  const first: LiftProblem = {
    matrix: base.matrix.map((row) => row.map((entry) => entry % prelift)),
    members: base.members,
    size: prelift,
    constraints: [{ rows: base.matrix.length, leastAce: leastAces({}) }],
    setConstraints: [],
    fixed: [...leafBlocks(base.matrix), ...(keepsRing ? ringBlocks(base.matrix, prelift) : [])],
  };
  const { shifts } = await growShifts(first, { address: [seed, attempt, 0], passes: 1 }, runner);
  const matrix = base.matrix.flatMap((row) =>
    range(0, prelift).map(() =>
      row.flatMap((entry) => new Array<number>(prelift).fill(Math.floor(entry / prelift))),
    ),
  );
  baseEdges(first).forEach(({ row, column }, edge) => {
    for (const copy of range(0, prelift))
      // Copy i of the row meets copy i + shift of the column.
      matrix[row * prelift + copy][column * prelift + ((copy + shifts[edge]) % prelift)]++;
  });
  return matrix;
}

/** The second stage of lifting: the plan's rows and columns, restated for the pre-lifted matrix. */
function mainProblem(
  { base, nodes, prelift, size, constraints, setConstraints, parity, keepsRing }: LiftPlan,
  matrix: number[][],
): LiftProblem {
  const copiesOf = (columns: number[]): number[] => positionsOf(blockSpans(columns, prelift));
  return {
    matrix,
    members: base.members.map(({ rows, columns }) => ({ rows: rows * prelift, columns: columns * prelift })),
    size,
    constraints: constraints.map((constraint) => ({ ...constraint, rows: constraint.rows * prelift })),
    setConstraints: setConstraints.map((constraint) => ({
      ...constraint,
      rows: constraint.rows * prelift,
      punctured: copiesOf(constraint.punctured),
      shortened: copiesOf(constraint.shortened),
    })),
    fixed: [
      ...leafBlocks(matrix),
      ...parity.map((block) => ({ ...block, shift: block.shift % size })),
      ...(keepsRing ? ringBlocks(matrix, size) : []),
    ],
    nodes,
  };
}

type Found = Candidate & Pick<Attempt, 'foundBy'>;

/** Runs the local search. Where the harmful walks are too many to list, further passes of PEG stand in for it. */
async function repaired(
  problem: LiftProblem,
  start: number[],
  address: number[],
  runner: Runner,
): Promise<Found> {
  const repair = runner.open(repairJob, null);
  let best = { shifts: start, cost: Infinity };
  for (let slice = 0; slice < MOST_REPAIR_SLICES && best.cost > 0; slice++) {
    const next = await repair({ problem, shifts: best.shifts, address: [...address, slice] });
    if (!next) {
      const grown = await growShifts(problem, { address, passes: PEG_PASSES, start }, runner);
      return { ...grown, foundBy: 'peg' };
    }
    if (next.cost >= best.cost) break;
    best = next;
  }
  return { shifts: best.shifts, isClean: false, foundBy: best.cost === 0 ? 'local search' : 'peg' };
}

/**
 * Shifts for the cycle constraints, from the first method that meets them, or else the nearest miss.
 *
 * @param start Shifts to go on from, in place of a first pass of PEG. Edge swapping always starts from 0.
 */
async function search(
  plan: LiftPlan,
  problem: LiftProblem,
  attempt: number,
  runner: Runner,
  start?: number[],
): Promise<Found> {
  const address = [plan.seed, attempt, 1];
  if (plan.method === 'edge-swap') {
    const shifts = await runner.open(edgeSwapJob, null)({ problem, address });
    return { shifts, isClean: false, foundBy: 'edge-swap' };
  }
  const grown = start
    ? { shifts: start, isClean: false }
    : await growShifts(problem, { address, passes: 1 }, runner);
  if (grown.isClean) return { ...grown, foundBy: 'peg' };
  const found = await repaired(problem, grown.shifts, [plan.seed, attempt, 2], runner);
  if (found.isClean || found.foundBy === 'local search' || !suitsProductForm(problem)) return found;
  const shifts = await runner.open(productFormJob, null)({ problem, attempt });
  return shifts ? { shifts, isClean: false, foundBy: 'product form' } : found;
}

function liftedMatrix({ problem, shifts }: Pick<Attempt, 'problem' | 'shifts'>): Code {
  const blockRows = problem.matrix.map((): Circulant[] => []);
  baseEdges(problem).forEach(({ row, column }, edge) => blockRows[row].push([column, shifts[edge]]));
  return { ...createCode(problem.size, problem.matrix[0].length, blockRows), members: problem.members };
}

/** The parity-check matrix: `liftedMatrix`, or the parity rows of the nodes that its rows stand for. */
export function liftedCode(lift: Pick<Attempt, 'problem' | 'shifts'>): Code {
  const { nodes } = lift.problem;
  return nodes ? withNodes(liftedMatrix(lift), nodes) : liftedMatrix(lift);
}

export function graphOf({ problem, shifts }: Pick<Attempt, 'problem' | 'shifts'>): LiftGraph {
  const graph = new LiftGraph(problem);
  graph.setShifts(shifts);
  return graph;
}

/** Parallel edges with equal shifts add up to 0 over GF(2), so the lift would lose both. */
function cancellingEdges({ problem, shifts }: Pick<Attempt, 'problem' | 'shifts'>): number[] {
  const edges = baseEdges(problem);
  const alike = groupBy(edges.keys(), (edge) => `${edges[edge].row} ${edges[edge].column} ${shifts[edge]}`);
  return [...alike.values()].filter(({ length }) => length > 1).flat();
}

/**
 * Unless PEG has already tested every edge exactly, the lift is tested on the lifted graph. A miss gets no rank.
 */
function measureLift(
  lift: Candidate & { problem: LiftProblem },
): Pick<Attempt, 'offending' | 'girth' | 'rank'> {
  const code = liftedMatrix(lift);
  const graph = lift.isClean ? undefined : graphOf(lift);
  const cancelling = cancellingEdges(lift);
  const offending = [...lift.shifts.keys()].filter(
    (edge) => cancelling.includes(edge) || (graph && graph.shortfallOf(edge) > 0),
  );
  return {
    offending,
    girth: girthOf(rootedGraph(code)),
    rank: offending.length > 0 ? 0 : rankOf(liftedCode(lift)),
  };
}

/** Whether the named columns are an information set of the lifted code. */
function carriesMessage({ plan, lift }: { plan: LiftPlan; lift: Attempt }): boolean {
  const bits = plan.prelift * lift.problem.size;
  const code = { ...liftedCode(lift), shortened: blockSpans(plan.base.shortened, bits) };
  return nameInformation(code, blockSpans(plan.information ?? [], bits)) !== undefined;
}

const measureJob = plainJob('measure-lift', measureLift, import.meta.url);
const carriesJob = plainJob('carries-message', carriesMessage, import.meta.url);

export const attemptJobs: AnyJob[] = [
  circulantPegJob,
  repairJob,
  edgeSwapJob,
  productFormJob,
  measureJob,
  carriesJob,
  ...avoidanceJobs,
];

/** @param start An earlier lift of the same size, to go on from. */
export async function runAttempt(
  plan: LiftPlan,
  attempt: number,
  runner: Runner,
  start?: Attempt,
): Promise<Attempt> {
  const problem = mainProblem(plan, start?.problem.matrix ?? (await prelifted(plan, attempt, runner)));
  const { shifts, isClean, foundBy } = await search(plan, problem, attempt, runner, start?.shifts);
  const measure = runner.open(measureJob, null);
  const measured = await measure({ problem, shifts, isClean });
  let lift: Attempt = {
    attempt,
    problem,
    shifts,
    foundBy,
    remainingSets: [],
    carriesMessage: true,
    ...measured,
  };
  if (lift.offending.length > 0) return lift;
  if (problem.setConstraints.length > 0) {
    const { remaining, ...avoided } = await avoidSets(problem, shifts, [plan.seed, attempt, 3], runner);
    const remeasured = await measure({ problem, shifts: avoided.shifts, isClean: false });
    lift = { ...lift, ...avoided, ...remeasured, remainingSets: remaining };
  }
  if (!plan.information || lift.offending.length > 0) return lift;
  return { ...lift, carriesMessage: await runner.open(carriesJob, null)({ plan, lift }) };
}
