/**
 * Sums over the codewords of a component, on Wolf's trellis, whose states are partial syndromes: "Efficient
 * Maximum Likelihood Decoding of Linear Block Codes Using a Trellis" (1978). All terms are positive, so no
 * digits cancel. A pass costs about 8 n 2^(n - k) operations.
 */
import { type Checks, syndromesOf } from './component.js';

export class Trellis {
  readonly length: number;
  /** The caller's weight of a 0, and of a 1, at each position. */
  readonly zeros: Float64Array;
  readonly ones: Float64Array;
  /** Over the codewords with a 0, and with a 1, at each position: the sum of the other positions' products. */
  readonly withZero: Float64Array;
  readonly withOne: Float64Array;
  private readonly syndromes: Int32Array;
  private readonly states: number;
  private readonly forward: Float64Array;
  private readonly backward: Float64Array;

  constructor(checks: Checks) {
    this.syndromes = Int32Array.from(syndromesOf(checks));
    this.length = this.syndromes.length;
    this.states = 1 << checks.length;
    this.zeros = new Float64Array(this.length);
    this.ones = new Float64Array(this.length);
    this.withZero = new Float64Array(this.length);
    this.withOne = new Float64Array(this.length);
    this.forward = new Float64Array((this.length + 1) * this.states);
    this.backward = new Float64Array((this.length + 1) * this.states);
    this.forward[0] = this.backward[this.length * this.states] = 1;
  }

  /** Gives the likelier value the weight 1, so that no product overflows. */
  setLlr(position: number, llr: number): void {
    const unlikely = Math.exp(-Math.abs(llr));
    this.zeros[position] = llr < 0 ? unlikely : 1;
    this.ones[position] = llr < 0 ? 1 : unlikely;
  }

  /** Fills `withZero` and `withOne`, and returns the sum over all codewords. */
  run(): number {
    const { length, states, syndromes, zeros, ones, forward, backward } = this;
    for (let position = 0, at = 0; position < length - 1; position++, at += states) {
      const zero = zeros[position];
      const one = ones[position];
      const syndrome = syndromes[position];
      for (let state = 0; state < states; state++)
        forward[at + states + state] = forward[at + state] * zero + forward[at + (state ^ syndrome)] * one;
    }
    for (let position = length - 1, at = position * states; position >= 0; position--, at -= states) {
      const zero = zeros[position];
      const one = ones[position];
      const syndrome = syndromes[position];
      let withZero = 0;
      let withOne = 0;
      for (let state = 0; state < states; state++) {
        const stay = backward[at + states + state];
        const cross = backward[at + states + (state ^ syndrome)];
        backward[at + state] = stay * zero + cross * one;
        withZero += forward[at + state] * stay;
        withOne += forward[at + state] * cross;
      }
      this.withZero[position] = withZero;
      this.withOne[position] = withOne;
    }
    return backward[0];
  }

  /** What the other positions say of this one, within the limit. 0 if they contradict each other beyond the range of a double. */
  extrinsicLlr(position: number, limit: number): number {
    const llr = Math.log(this.withZero[position] / this.withOne[position]);
    return llr > limit ? limit : llr < -limit ? -limit : llr || 0;
  }
}
