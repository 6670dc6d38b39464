/**
 * Algorithm 2 of Kyung and Wang, "Finding the Exhaustive List of Small Fully Absorbing Sets and Designing the
 * Corresponding Low Error-Floor Decoder" (2012). After a failure, the listed sets are ranked by the soft parity
 * of their odd checks, lowest first. For a window of them, messages from unsatisfied odd checks are strengthened and those
 * from satisfied even checks weakened, and decoding starts again. That is tried from the channel's LLRs, and
 * then from the final ones.
 *
 * The check messages are rebuilt from the posteriors by the tanh rule. For flooding sum-product they are the
 * decoder's own; for other decoders they stand in for them.
 *
 * A failure costs one such update for each of its iterations, one pass over the list from each starting point, and up to
 * 2 `maxRestarts` further decodings.
 */
import { range, sum } from '../../support/lists.js';
import { clamp } from '../../support/numbers.js';
import { membersOfChecks } from '../graph/shapes.js';
import { listAt, type TannerGraph } from '../structure/tanner.js';
import type { Decoding } from './plain-decoder.js';

export interface PostProcessing {
  /** Sets are tried while their score is below this: the paper's beta. */
  threshold: number;
  /** How many sets are taken together: d. */
  window: number;
  /** The factor for the window's first set, and how much less each later one gets: alpha and its delta. */
  gain: number;
  gainStep: number;
  /** For each restart. */
  iterations: number;
  /** The most restarts from each of the two starting points. */
  maxRestarts: number;
}

export const defaultPostProcessing: PostProcessing = {
  threshold: 3,
  window: 4,
  gain: 1.5,
  gainStep: 0.1,
  iterations: 20,
  maxRestarts: 1000,
};

/** What the checks say at some point of decoding. */
interface Beliefs {
  llrs: ArrayLike<number>;
  /** By edge, in the order of `variablesOfCheck`. */
  messages: Float64Array;
  /** By check: the tanh rule over all its inputs. */
  softParities: Float64Array;
  isUnsatisfied: Uint8Array;
}

interface ListedSet {
  variables: readonly number[];
  odd: number[];
  even: number[];
}

const NEARLY_ONE = 1 - 1e-15;

function llrOfTanh(value: number): number {
  return 2 * Math.atanh(clamp(value, -NEARLY_ONE, NEARLY_ONE));
}

export class PostProcessor {
  private readonly sets: ListedSet[];

  constructor(
    private readonly graph: TannerGraph,
    sets: readonly (readonly number[])[],
    private readonly settings: PostProcessing,
    private readonly restart: (llrs: Float64Array) => Decoding,
  ) {
    this.sets = sets.map((variables) => {
      const checks = [...membersOfChecks(graph, variables)];
      const having = (parity: number): number[] =>
        checks.filter(([, { length }]) => length % 2 === parity).map(([check]) => check);
      return { variables, odd: having(1), even: having(0) };
    });
  }

  /** @param history The posteriors, as LLRs, after each iteration of the decoding that failed. */
  recover(channel: ArrayLike<number>, history: readonly Float64Array[], failed: Decoding): Decoding {
    const noMessages = new Float64Array(this.graph.variablesOfCheck.items.length);
    const first = this.updateChecks(channel, noMessages, channel);
    // A check that fails both before and after decoding counts double in a score.
    const inBoth = this.unsatisfied(failed.posteriors).map(
      (flag, check) => flag & first.isUnsatisfied[check],
    );
    const last = (): Beliefs => {
      let beliefs = this.updateChecks(channel, noMessages, history[0]);
      for (const next of history.slice(1)) beliefs = this.updateChecks(beliefs.llrs, beliefs.messages, next);
      return beliefs;
    };
    let { iterations } = failed;
    for (const beliefsAt of [(): Beliefs => first, last]) {
      const beliefs = beliefsAt();
      for (const window of this.windows(beliefs, inBoth)) {
        const decoding = this.restart(this.restartLlrs(channel, beliefs, window));
        iterations += decoding.iterations;
        if (decoding.isCodeword) return { ...decoding, iterations };
      }
    }
    return { ...failed, iterations };
  }

  private unsatisfied(llrs: ArrayLike<number>): Uint8Array {
    return Uint8Array.from(range(0, this.graph.checks), (check) =>
      listAt(this.graph.variablesOfCheck, check).reduce(
        (parity, variable) => parity ^ Number(llrs[variable] < 0),
        0,
      ),
    );
  }

  /**
   * One update of the checks, from the posteriors `before` and their messages, which led to `llrs`. With
   * t(v) = tanh((before(v) - old(v)) / 2), the soft parity is 2 atanh of the product of all t, and the message to v
   * leaves out t(v). A t of 0 becomes 1e-30, so that it can be divided out.
   */
  private updateChecks(before: ArrayLike<number>, old: Float64Array, llrs: ArrayLike<number>): Beliefs {
    const { starts, items } = this.graph.variablesOfCheck;
    const tanhs = old.map((message, edge) => Math.tanh((before[items[edge]] - message) / 2) || 1e-30);
    const messages = new Float64Array(old.length);
    const softParities = new Float64Array(this.graph.checks).map((_, check) => {
      let product = 1;
      for (let edge = starts[check]; edge < starts[check + 1]; edge++) product *= tanhs[edge];
      for (let edge = starts[check]; edge < starts[check + 1]; edge++)
        messages[edge] = llrOfTanh(product / tanhs[edge]);
      return llrOfTanh(product);
    });
    return { llrs, messages, softParities, isUnsatisfied: this.unsatisfied(llrs) };
  }

  /** A set's score is the sum of its odd checks' soft parities. Window j holds the d sets from rank j on. */
  private windows({ softParities }: Beliefs, countsDouble: Uint8Array): ListedSet[][] {
    const { threshold, window, maxRestarts } = this.settings;
    const scores = this.sets.map(({ odd }) =>
      sum(odd.map((check) => (1 + countsDouble[check]) * softParities[check])),
    );
    const ranked = [...scores.keys()].sort((left, right) => scores[left] - scores[right]);
    const trials = Math.min(maxRestarts, scores.filter((score) => score < threshold).length);
    return range(0, trials).map((start) => ranked.slice(start, start + window).map((set) => this.sets[set]));
  }

  /**
   * For a variable v of the window's set number i, with g = alpha - i delta:  L(v) = channel(v) + sum of f(c) m(c to v),
   * where f is g for an unsatisfied odd check, 1/g for a satisfied even one, and else 1. Other variables keep their LLRs.
   */
  private restartLlrs(
    channel: ArrayLike<number>,
    { llrs, messages, isUnsatisfied }: Beliefs,
    window: ListedSet[],
  ): Float64Array {
    const { graph, settings } = this;
    const { starts, items } = graph.variablesOfCheck;
    const [odd, even] = (['odd', 'even'] as const).map(
      (parity) => new Set(window.flatMap((set) => set[parity])),
    );
    const factorOf = (check: number, gain: number): number => {
      if (isUnsatisfied[check]) return odd.has(check) ? gain : 1;
      return even.has(check) ? 1 / gain : 1;
    };
    const biased = new Float64Array(llrs);
    // From the last set to the first, so that a variable in several gets the gain of the first.
    for (const [place, { variables }] of [...window.entries()].reverse()) {
      const gain = settings.gain - place * settings.gainStep;
      for (const variable of variables) {
        biased[variable] = channel[variable];
        for (const check of listAt(graph.checksOfVariable, variable)) {
          biased[variable] += factorOf(check, gain) * messages[items.indexOf(variable, starts[check])];
        }
      }
    }
    return biased;
  }
}
