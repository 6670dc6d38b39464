/**
 * What a MAP node gives for what it gets, in the units of the threshold recursion.
 *
 * On the erasure channel this is exact. A position stays unknown if its column of the parity-check matrix lies
 * in the span of the other erased columns, so a trellis whose states are those spans serves all positions in
 * two passes. On AWGN it is an estimate: the mixture of erasure curves of Sharon, Ashikhmin and Litsyn, "EXIT
 * Functions for Binary Input Memoryless Symmetric Channels" (2006), which is exact for a single parity check.
 *
 * The mixture rests on 1 - C = sum over i of (1 - E[tanh^2i(L / 2)]) / (2i (2i - 1) ln 2). Each term is taken for
 * an erasure probability and passed through the node, and the outputs are added with the same weights. A pass costs
 * the positions times the spans.
 */
import { ascending, range } from '../../support/lists.js';
import { clamp } from '../../support/numbers.js';
import { channelNamed } from '../channels/kinds/index.js';
import { type Checks, syndromesOf } from '../codes/component.js';
import { requireAtMost } from '../limits.js';
import { meanOverLlr } from './capacity.js';

/** Turns the values into a node into the values out of it, in place. */
export type Transfer = (values: Float64Array) => void;

/** All subspaces of 7 checks are 29,212. */
const MOST_SPANS = 30_000;
/** Stands for certainty, as in the recursion. */
const CERTAIN = 256;
/** Below this, a probability has lost its digits to the subtraction of two ranks. */
const RESOLUTION = 1e-11;

/** For each position: each state before it, the state after it if it is erased, and whether that adds to the rank. */
interface Stage {
  erased: Int32Array;
  gains: Float64Array;
}

/** A state keeps its number from one stage to the next, so a known position changes nothing. */
function spanStages(checks: Checks): { stages: Stage[]; states: number } {
  const spans = [[0]];
  const numbers = new Map([['0', 0]]);
  const stages = syndromesOf(checks).map((syndrome) => {
    const erased = Int32Array.from(spans.slice(), (span, state) => {
      if (span.includes(syndrome)) return state;
      const wider = ascending([...span, ...span.map((element) => element ^ syndrome)]);
      const key = wider.join();
      if (!numbers.has(key)) {
        numbers.set(key, spans.length);
        spans.push(wider);
      }
      requireAtMost(spans.length, MOST_SPANS, 'states to analyse a MAP node this large', 'components');
      return numbers.get(key) as number;
    });
    return { erased, gains: Float64Array.from(erased, (next, state) => Number(next !== state)) };
  });
  return { stages, states: spans.length };
}

/** From the erasure probability of each position to that of its extrinsic value. */
export function erasureTransfer(checks: Checks): Transfer {
  const { stages, states } = spanStages(checks);
  const forward = [...stages.map(({ erased }) => new Float64Array(erased.length)), new Float64Array(states)];
  // The rank that the later positions are expected to add to each state.
  const toCome = new Float64Array(states);
  forward[0][0] = 1;
  return (probabilities) => {
    for (let position = 0; position < stages.length - 1; position++) {
      const { erased } = stages[position];
      const before = forward[position];
      const after = forward[position + 1].fill(0);
      for (let state = 0; state < erased.length; state++) {
        after[state] += before[state] * (1 - probabilities[position]);
        after[erased[state]] += before[state] * probabilities[position];
      }
    }
    toCome.fill(0);
    for (let position = stages.length - 1; position >= 0; position--) {
      const { erased, gains } = stages[position];
      const before = forward[position];
      let unknown = 0;
      // A state that this position widens to is left as it is, so the order of the updates plays no part.
      for (let state = 0; state < erased.length; state++) {
        // The rank that erasing this position is expected to add in the end: the chance that it can be recovered.
        const gain = gains[state] + toCome[erased[state]] - toCome[state];
        unknown += before[state] * (1 - gain);
        toCome[state] += probabilities[position] * gain;
      }
      probabilities[position] = unknown;
    }
  };
}

const [LOWEST_LOG_SNR, GRID_STEP, GRID_POINTS] = [-14, 1 / 32, 566];
/** The first terms of the series are taken singly. The others are an integral over ln(order), up to e^40. */
const [SINGLE_ORDERS, ORDER_STEP, ORDER_POINTS] = [6, 1, 39];

interface Mixture {
  weights: number[];
  /** For each order i and each SNR of the grid: the log-odds of 1 - E[tanh^2i(LLR / 2)]. */
  erasures: number[][];
  /** The same for their weighted sum, which is one minus the capacity. */
  equivocations: number[];
}

const logOdds = (probability: number): number => Math.log(probability / Math.max(1e-300, 1 - probability));
const fromLogOdds = (odds: number): number => 1 / (1 + Math.exp(-odds));

function buildMixture(): Mixture {
  // The terms from x + 1/2 on add up to about this.
  const tail = (x: number): number => 0.5 * Math.log1p(1 / (2 * x - 1));
  const edges = range(0, ORDER_POINTS + 1).map((cell) => (SINGLE_ORDERS + 0.5) * Math.exp(cell * ORDER_STEP));
  const terms = [
    ...range(1, SINGLE_ORDERS + 1).map((order) => [order, 1 / (2 * order * (2 * order - 1))]),
    ...range(0, ORDER_POINTS).map((cell) => [
      // Near the cell's centre of mass, since the weights fall with the square of the order.
      edges[cell] * Math.exp(0.46 * ORDER_STEP),
      tail(edges[cell]) - tail(edges[cell + 1]),
    ]),
  ];
  const total = terms.reduce((sum, [, weight]) => sum + weight, 0);
  const weights = terms.map(([, weight]) => weight / total);
  const snrs = range(0, GRID_POINTS).map((point) => Math.exp(LOWEST_LOG_SNR + point * GRID_STEP));
  const logTanh = (llr: number): number => Math.log1p(-2 / (1 + Math.exp(Math.abs(llr))));
  const lossOf = (order: number, snr: number): number =>
    meanOverLlr(snr, (llr) => -Math.expm1(2 * order * logTanh(llr)));
  const losses = terms.map(([order]) => snrs.map((snr) => Math.min(1, lossOf(order, snr))));
  return {
    weights,
    erasures: losses.map((row) => row.map(logOdds)),
    equivocations: snrs.map((_, point) =>
      logOdds(weights.reduce((sum, weight, order) => sum + weight * losses[order][point], 0)),
    ),
  };
}

let mixture: Mixture | undefined;

/** @param table Falls along the grid. */
function snrAt(table: number[], odds: number): number {
  if (!(odds > table[GRID_POINTS - 1])) return CERTAIN;
  if (odds >= table[0]) return 0;
  let [below, above] = [0, GRID_POINTS - 1];
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (table[middle] >= odds) below = middle;
    else above = middle;
  }
  const place = below + (table[below] - odds) / (table[below] - table[above]);
  return Math.exp(LOWEST_LOG_SNR + place * GRID_STEP);
}

function lossAt(table: number[], place: number): number {
  if (place < 0 || place >= GRID_POINTS - 1) return Number(place < 0);
  const cell = Math.floor(place);
  return fromLogOdds(table[cell] + (place - cell) * (table[cell + 1] - table[cell]));
}

function gaussianTransfer(checks: Checks): Transfer {
  mixture ??= buildMixture();
  const { weights, erasures, equivocations } = mixture;
  const onErasures = erasureTransfer(checks);
  const [places, probabilities, totals] = range(0, 3).map(() => new Float64Array(checks[0].length));
  return (snrs) => {
    for (let at = 0; at < snrs.length; at++)
      places[at] = (Math.log(Math.max(0, snrs[at])) - LOWEST_LOG_SNR) / GRID_STEP;
    totals.fill(0);
    weights.forEach((weight, order) => {
      for (let at = 0; at < places.length; at++) probabilities[at] = lossAt(erasures[order], places[at]);
      onErasures(probabilities);
      for (let at = 0; at < places.length; at++) totals[at] += weight * probabilities[at];
    });
    for (let at = 0; at < totals.length; at++)
      snrs[at] = snrAt(equivocations, logOdds(clamp(totals[at], 0, 1)));
  };
}

export function componentTransfer(checks: Checks, channel: 'awgn' | 'bec'): Transfer {
  if (channelNamed(channel).axis.isSnr) return gaussianTransfer(checks);
  const onErasures = erasureTransfer(checks);
  return (values) => {
    for (let at = 0; at < values.length; at++) values[at] = Math.exp(-values[at]);
    onErasures(values);
    for (let at = 0; at < values.length; at++)
      values[at] = values[at] < RESOLUTION ? CERTAIN : -Math.log(Math.min(1, values[at]));
  };
}
