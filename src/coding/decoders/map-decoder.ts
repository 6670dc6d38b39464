/**
 * Belief propagation in which each node is decoded as a whole, bit by bit and exactly, in double precision. A node takes
 * posterior minus old message at each position, runs the forward-backward recursion on its code's trellis, and sends the
 * extrinsic LLRs. For n positions and r checks that costs about n 2^r steps.
 */
import { range } from '../../support/lists.js';
import { clamp } from '../../support/numbers.js';
import type { GeneralizedCode } from '../codes/nodes.js';
import { Trellis } from '../codes/trellis.js';
import { satisfiesChecks, tannerGraph } from '../structure/tanner.js';
import type { DecoderDesign } from './design.js';
import type { Pass } from './plain-decoder.js';
import { LARGEST_LLR } from './rules/sum-product.js';

interface Layer {
  trellis: Trellis;
  /** For each node of the block in turn, the bit at each of its positions. */
  bits: Int32Array;
  messages: Float64Array;
}

function layersOf({ nodes, circulantSize: size }: GeneralizedCode): Layer[] {
  return nodes.map(({ checks, edges }) => ({
    trellis: new Trellis(checks),
    bits: Int32Array.from(
      range(0, size).flatMap((copy) => edges.map(([block, shift]) => block * size + ((copy + shift) % size))),
    ),
    messages: new Float64Array(size * edges.length),
  }));
}

/** Reads posteriors from `source`, and adds the change of each message to `target`. Layered decoding passes one array twice. */
function update({ trellis, bits, messages }: Layer, source: Float64Array, target: Float64Array): void {
  const { length } = trellis;
  for (let first = 0; first < bits.length; first += length) {
    for (let position = 0; position < length; position++) {
      const llr = source[bits[first + position]] - messages[first + position];
      trellis.setLlr(position, clamp(llr, -LARGEST_LLR, LARGEST_LLR));
    }
    trellis.run();
    for (let position = 0; position < length; position++) {
      const message = trellis.extrinsicLlr(position, LARGEST_LLR);
      target[bits[first + position]] += message - messages[first + position];
      messages[first + position] = message;
    }
  }
}

export function mapPass(code: GeneralizedCode, { arithmetic, earlyStop }: DecoderDesign): Pass {
  const layers = layersOf(code);
  const parityRows = tannerGraph(code).variablesOfCheck;
  return (input, { limit, afterIteration }) => {
    const posteriors = input.slice();
    for (const { messages } of layers) messages.fill(0);
    for (let iterations = 1; ; iterations++) {
      const source = arithmetic.schedule === 'layered' ? posteriors : posteriors.slice();
      for (const layer of layers) update(layer, source, posteriors);
      afterIteration?.(posteriors.slice());
      const isCodeword = satisfiesChecks(parityRows, posteriors);
      if (iterations === limit || (earlyStop && isCodeword)) return { posteriors, iterations, isCodeword };
    }
  };
}
