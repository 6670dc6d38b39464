/**
 * The three kinds of code. A code is plain data without a tag, since users build and store it. `classify` gives it one,
 * with the traits in which the kinds differ. A difference that needs a higher floor, such as the link to simulate, is a
 * `switch` on `kind` there, so the type checker names every place that a new kind must reach.
 */
import { sum } from '../../support/lists.js';
import { clamp } from '../../support/numbers.js';
import { type Code, edgeCount } from '../structure/code.js';
import { type GeneralizedCode, hasNodes, nodeGraph, withoutNodes } from './nodes.js';
import type { NonbinaryCode } from './nonbinary.js';

/** A generalized code is also the `Code` of its parity rows. */
export type AnyCode = Code | NonbinaryCode;

interface Traits {
  /** Where the parity-check matrix is not 0, with the roles of its columns. */
  pattern: Code;
  /** What a column is. */
  unit: 'bit' | 'symbol';
  /** The size of the field, for a nonbinary code. */
  q?: number;
  /** The Tanner graph whose degrees and cycles its own decoder meets. */
  graph(): Code;
  /** The time for an iteration, in the unit of `edgeCost`, which is that for a binary edge. It only sizes tasks. */
  iterationCost(edgeCost: number): number;
  /** With fewer frames in a task, the decoder's slots would stand idle for much of it. */
  leastFrames: number;
}

export type ClassifiedCode = Traits &
  (
    | { kind: 'binary'; code: Code }
    | { kind: 'generalized'; code: GeneralizedCode }
    | { kind: 'nonbinary'; code: NonbinaryCode }
  );

/** Refuses a generalized code whose rows are no longer those of its nodes. */
export function classify(code: AnyCode): ClassifiedCode {
  if ('q' in code) return nonbinary(code);
  return hasNodes(code) ? generalized(code) : binary(code);
}

/** For work that needs the parity rows alone. A generalized code is then a binary one, whatever its nodes say. */
export function classifyByRows(code: AnyCode): ClassifiedCode {
  return 'q' in code ? nonbinary(code) : binary(withoutNodes(code));
}

/** Each slot wants many frames, but a task of a large code must not take minutes. */
function framesWithin(workOfTask: number, workOfFrame: number, [least, most]: [number, number]): number {
  return clamp(Math.round(workOfTask / workOfFrame), least, most);
}

function binary(code: Code): ClassifiedCode {
  const iterationCost = (edgeCost: number): number => edgeCount(code) * edgeCost;
  return {
    kind: 'binary',
    code,
    pattern: code,
    unit: 'bit',
    graph: () => code,
    iterationCost,
    // A window decoder waits for its slowest frame at every position, with up to 64 slots.
    leastFrames: code.coupling ? framesWithin(1 << 26, edgeCount(code), [64, 4096]) : 64,
  };
}

function generalized(code: GeneralizedCode): ClassifiedCode {
  // The trellis of a node with r checks has up to 2^r states at each position.
  const iterationCost = (): number =>
    code.circulantSize *
    sum(code.nodes.map(({ checks, edges }) => edges.length * (300 + (40 << checks.length))));
  const graph = (): Code => nodeGraph(code);
  return { kind: 'generalized', code, pattern: code, unit: 'bit', graph, iterationCost, leastFrames: 16 };
}

function nonbinary(code: NonbinaryCode): ClassifiedCode {
  const { q, pattern } = code;
  const messageValues = edgeCount(pattern) * q;
  const iterationCost = (): number => 8 * messageValues;
  return {
    kind: 'nonbinary',
    code,
    pattern,
    unit: 'symbol',
    q,
    graph: () => pattern,
    iterationCost,
    // The Fourier decoder has up to 16 slots.
    leastFrames: framesWithin(1 << 25, messageValues, [16, 256]),
  };
}
