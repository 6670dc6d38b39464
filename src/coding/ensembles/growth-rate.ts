/**
 * The asymptotic weight enumerator of Abu-Surra, Ryan and Divsalar, "Ensemble Weight Enumerators for
 * Protograph-Based Generalized LDPC Codes" (2007), in nats for each bit sent.
 *
 * The paper maximises over the probabilities of all codewords. We use the convex dual, which has one field for
 * each edge, and climb by Yuille's concave-convex procedure with one sweep a step. That is damped belief
 * propagation in which a common field on the sent columns holds the weight. The problem is not concave, so the
 * result is the best of many starts: an estimate, from below.
 *
 * With a share d_v of ones in each column v, of degree q_v, and n_t columns that are sent, the growth rate is
 *
 *     r(delta) = (1 / n_t) max [ sum over nodes of a(d) - sum over v of (q_v - 1) H(d_v) ],
 *     a(d) = min over theta of [ ln sum over the node's codewords x of e^(theta . x) - theta . d ],
 *
 * where H is the binary entropy, the sent d_v have the mean delta, and theta holds the fields on the node's edges.
 * A sweep costs one forward-backward pass over each node's trellis.
 */
import { range, sum } from '../../support/lists.js';
import { clamp } from '../../support/numbers.js';
import type { Ensemble } from '../codes/nodes.js';
import { Trellis } from '../codes/trellis.js';
import { Random } from '../random.js';
import { softplus } from '../statistics.js';

/** Log-odds beyond this stand for a column that is all 0 or all 1. */
const LARGEST_FIELD = 60;
const MOST_SWEEPS = 3000;
/** How far, relative to the weight, the edges may disagree with their columns: to stop, and to count at all. */
const [SETTLED, TOLERATED] = [1e-7, 1e-3];
const DAMPING = 0.5;

const share = (odds: number): number => 1 / (1 + Math.exp(-odds));

/** H(p) in nats, from the log-odds of p, so that it stays accurate near 0 and 1. */
function entropy(odds: number): number {
  return share(odds) * softplus(-odds) + share(-odds) * softplus(odds);
}

/** All fields are log-odds of a 1. */
export class GrowthRate {
  private readonly trellises: Trellis[];
  private readonly columnOfEdge: Int32Array;
  private readonly sentCount: number;
  /** By edge: into the node, and out of it. */
  private readonly fields: Float64Array;
  private readonly replies: Float64Array;
  /** By column. */
  private readonly odds: Float64Array;
  private readonly shares: Float64Array;
  private commonField = 0;

  constructor(private readonly ensemble: Ensemble) {
    this.trellises = ensemble.nodes.map(({ checks }) => new Trellis(checks));
    this.columnOfEdge = Int32Array.from(ensemble.nodes.flatMap(({ columns }) => columns));
    this.sentCount = sum(ensemble.isSent.map(Number));
    this.fields = new Float64Array(this.columnOfEdge.length);
    this.replies = new Float64Array(this.columnOfEdge.length);
    this.odds = new Float64Array(ensemble.degrees.length);
    this.shares = new Float64Array(ensemble.degrees.length);
  }

  /**
   * Minus infinity where no word has this weight.
   *
   * @param weight The share of the sent bits that are 1.
   * @param enough Ends the search as soon as a value reaches this.
   */
  at(weight: number, attempts: number, enough: number = Infinity): number {
    let best = -Infinity;
    for (let start = 0; start < attempts && best < enough; start++)
      best = Math.max(best, this.climb(weight, this.startingOdds(weight, start)));
    return best / this.sentCount;
  }

  /** The first spreads the weight evenly. The others favour columns of low degree, or a few at random. */
  private startingOdds(weight: number, start: number): number[] {
    const { degrees, isSent } = this.ensemble;
    const random = new Random(start);
    const even = Math.log(weight / (1 - weight));
    const [tilt, scatter] = start < 3 ? [[0, 3, 1][start], 0] : [random.below(3), 1 + random.below(6)];
    const favoured = random.fraction();
    return degrees.map((degree, column) => {
      const odds = even - tilt * (degree - 2) - scatter * (random.fraction() < favoured ? 0 : 3);
      const jitter = start === 0 ? 0 : random.normal() / 2;
      // Punctured columns cost nothing, so words in which they are half or all 1 count too.
      return !isSent[column] && start % 4 === 3 ? [0, -even, odds][random.below(3)] + jitter : odds + jitter;
    });
  }

  /** The local maximum that a start leads to, or minus infinity if the sweeps do not settle. */
  private climb(weight: number, start: number[]): number {
    const { odds, fields, columnOfEdge } = this;
    odds.set(start);
    this.commonField = 0;
    this.holdWeight(weight);
    for (let edge = 0; edge < fields.length; edge++) fields[edge] = odds[columnOfEdge[edge]] / 2;
    const scale = Math.min(weight, 1 - weight) * this.sentCount;
    for (let sweep = 0; ; sweep++) {
      const { logSum, mismatch } = this.updateNodes();
      if (mismatch < SETTLED * scale || sweep === MOST_SWEEPS)
        return mismatch < TOLERATED * scale ? this.value(logSum) : -Infinity;
      this.updateColumns(weight);
    }
  }

  /**
   * Gives each edge its node's extrinsic log-odds. `logSum` adds ln sum e^(theta . x) over the nodes. `mismatch`
   * adds how far each edge's chance of a 1 is from its column's share, and is 0 at a stationary point.
   */
  private updateNodes(): { logSum: number; mismatch: number } {
    const { fields, replies, shares, columnOfEdge } = this;
    let [first, logSum, mismatch] = [0, 0, 0];
    for (const trellis of this.trellises) {
      for (let at = 0; at < trellis.length; at++) trellis.setLlr(at, -fields[first + at]);
      const total = trellis.run();
      logSum += Math.log(total);
      for (let at = 0; at < trellis.length; at++, first++) {
        logSum += Math.max(0, fields[first]);
        replies[first] = -trellis.extrinsicLlr(at, LARGEST_FIELD);
        mismatch += Math.abs((trellis.ones[at] * trellis.withOne[at]) / total - shares[columnOfEdge[first]]);
      }
    }
    return { logSum, mismatch };
  }

  /**
   * At a stationary point, (q - 1) x odds = the sum of a column's fields, apart from the common one, and each field
   * is the odds less its edge's reply. A step moves towards that: odds <- ((q - 1) odds + sum of the replies) / q.
   */
  private updateColumns(weight: number): void {
    const { odds, fields, replies, columnOfEdge } = this;
    const { degrees } = this.ensemble;
    for (let column = 0; column < odds.length; column++) odds[column] *= 1 - 1 / degrees[column];
    for (let edge = 0; edge < fields.length; edge++)
      odds[columnOfEdge[edge]] += replies[edge] / degrees[columnOfEdge[edge]];
    this.holdWeight(weight);
    for (let edge = 0; edge < fields.length; edge++) {
      const wanted = clamp(odds[columnOfEdge[edge]] - replies[edge], -LARGEST_FIELD, LARGEST_FIELD);
      fields[edge] += DAMPING * (wanted - fields[edge]);
    }
  }

  /** Adds the common field that gives the sent columns the wanted mean, found by Newton's method within a bracket. */
  private holdWeight(weight: number): void {
    const { odds, shares } = this;
    const { degrees, isSent } = this.ensemble;
    const wanted = weight * this.sentCount;
    let [low, high, field] = [-1e4, 1e4, this.commonField];
    for (let step = 0; step < 100; step++) {
      let [total, slope] = [0, 0];
      for (let column = 0; column < odds.length; column++) {
        if (!isSent[column]) continue;
        const ones = share(odds[column] + field / degrees[column]);
        shares[column] = ones;
        total += ones;
        slope += (ones * (1 - ones)) / degrees[column];
      }
      const excess = Math.log(total / wanted);
      if (Math.abs(excess) < 1e-11) break;
      if (excess > 0) high = field;
      else low = field;
      const next = field - (excess * total) / slope;
      field = next > low && next < high ? next : (low + high) / 2;
    }
    this.commonField = field;
    for (let column = 0; column < odds.length; column++) {
      const added = isSent[column] ? field / degrees[column] : 0;
      odds[column] = clamp(odds[column] + added, -2 * LARGEST_FIELD, 2 * LARGEST_FIELD);
      if (!isSent[column]) shares[column] = share(odds[column]);
    }
  }

  /** The bracket in r(delta). It is stationary in the fields and in the shares, so its error is the square of theirs. */
  private value(logSum: number): number {
    const { fields, shares, odds, columnOfEdge } = this;
    const { degrees } = this.ensemble;
    const tilts = range(0, fields.length).map((edge) => fields[edge] * shares[columnOfEdge[edge]]);
    return logSum - sum(tilts) - sum(degrees.map((degree, column) => (degree - 1) * entropy(odds[column])));
  }
}
