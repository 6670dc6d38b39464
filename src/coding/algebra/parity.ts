/**
 * Finds the rank and the parity bits of a code, by elimination on its circulants or on its bits. Both give the same
 * bits and the same codewords, so the one is taken that promises less work.
 */
import { InputError } from '../../support/errors.js';
import { type Code, columnCount, edgeCount, rowCount } from '../structure/code.js';
import { positionsOf, type Span, spanLength, spansOf, spansWithout } from '../structure/spans.js';
import { type TannerGraph, tannerGraph } from '../structure/tanner.js';
import { type CirculantElimination, eliminateCirculants, parityOf } from './circulant-elimination.js';
import { circulantProgram, encodesQuickly } from './circulant-encoder.js';
import { eliminate, ofBasis, pivotsOf } from './elimination.js';
import { greedyBasis } from './greedy-basis.js';
import type { EncodingProgram } from './program.js';
import { sparseProgram } from './sparse-encoder.js';
import { triangulate, triangulateFreely, type Triangulation } from './triangulation.js';
import { bitWork, MOST_WORK, SETUP_WORK_PER_EDGE } from './work.js';

export interface Parity {
  bits: Span[];
  /** Builds the encoder. */
  program(): EncodingProgram;
}

/** With smaller circulants, polynomials save nothing. */
const LEAST_CIRCULANT = 8;
/** Up to this gap, the encoder on bits is quick to build, and runs faster than dense circulants do. */
const SMALL_GAP = 4096;
/** The gap of a regular code is about a tenth of its rows, so a much longer code is not tried. */
const MOST_ROWS_FOR_SMALL_GAP = 32 * SMALL_GAP;

interface Triangulated {
  graph: TannerGraph;
  triangulation: Triangulation;
}

/** The spans in their order, each from its end. */
function columnsOf(preference: readonly Span[]): number[] {
  return positionsOf(preference.toReversed()).reverse();
}

/** Triangulates the bits when that is first asked for. */
function onDemand(code: Code, method: (graph: TannerGraph) => Triangulation): () => Triangulated {
  let made: Triangulated | undefined;
  return () => {
    if (made) return made;
    const graph = tannerGraph(code);
    made = { graph, triangulation: method(graph) };
    return made;
  };
}

/** Undefined where elimination on the bits is the better way, or the only one. */
function tryCirculants(
  code: Code,
  preference: Span[],
  isGreedy: boolean,
  bits: () => Triangulated,
): CirculantElimination | undefined {
  if (code.circulantSize < LEAST_CIRCULANT) return undefined;
  const edges = edgeCount(code);
  const acceptsWork = (work: number): boolean => {
    if (work <= SETUP_WORK_PER_EDGE * edges) return true;
    return work <= MOST_WORK && work < bitWork(edges, bits().triangulation.gapRows.length);
  };
  return eliminateCirculants(code, preference, { isGreedy, acceptsWork });
}

export function rankAmong(code: Code, columns: Span[]): number {
  const preference = columns.toReversed();
  const bits = onDemand(code, (graph) => triangulateFreely(graph, positionsOf(columns)));
  const circulants = tryCirculants(code, preference, false, bits);
  if (circulants) return spanLength(parityOf(circulants));
  const { graph, triangulation } = bits();
  return pivotsOf(eliminate(graph, columnsOf(preference), triangulation)).length;
}

export function unshortenedBits(code: Code): Span[] {
  return spansWithout([[0, columnCount(code)]], code.shortened);
}

/** The bits that a code's stated information leaves, or else the rightmost that can hold the parity. */
export function findParityBits(code: Code): Parity {
  return code.information ? statedParity(code, code.information) : rightmostParity(code);
}

function rightmostParity(code: Code): Parity {
  const preference = unshortenedBits(code).toReversed();
  const bits = onDemand(code, (graph) => triangulate(graph, columnsOf(preference).slice(0, graph.checks)));
  const circulants = tryCirculants(code, preference, true, bits);
  if (circulants) return ofCirculants(code, circulants);
  const { graph, triangulation } = bits();
  const basis = greedyBasis(graph, columnsOf(preference), triangulation);
  return { bits: spansOf(basis), program: () => sparseProgram(graph, ofBasis(graph, basis)) };
}

/** The stated parity bits are offered first, and the others after them. Just the first must be taken. */
function statedParity(code: Code, information: Span[]): Parity {
  const free = unshortenedBits(code);
  const stated = spansWithout(free, information);
  const preference = [
    ...wholeBlocksFirst(stated, code.circulantSize),
    ...spansWithout(free, stated).reverse(),
  ];
  const bits = onDemand(code, (graph) => triangulate(graph, positionsOf(stated)));
  const isStated = ({ bits }: Parity): boolean => String(bits) === String(stated);
  // Parts of blocks may fit in only one order. That this search misses them proves nothing.
  const inAnyOrder = tryCirculants(code, preference, false, bits);
  if (inAnyOrder && isStated(ofCirculants(code, inAnyOrder))) return ofCirculants(code, inAnyOrder);
  const inOrder = tryCirculants(code, preference, true, bits);
  const found = inOrder ? ofCirculants(code, inOrder) : ofBits(bits(), preference);
  if (isStated(found)) return found;
  throw new InputError('the stated information bits do not determine the other bits one to one');
}

/** Whole blocks can be triangulated, and what they span leaves a part of a block no room for more. */
function wholeBlocksFirst(spans: Span[], size: number): Span[] {
  const whole = spans
    .map(([start, end]): Span => [Math.ceil(start / size) * size, Math.floor(end / size) * size])
    .filter(([start, end]) => start < end);
  return [...whole.toReversed(), ...spansWithout(spans, whole).reverse()];
}

function ofBits({ graph, triangulation }: Triangulated, preference: Span[]): Parity {
  const elimination = eliminate(graph, columnsOf(preference), triangulation);
  return { bits: spansOf(pivotsOf(elimination)), program: () => sparseProgram(graph, elimination) };
}

function ofCirculants(code: Code, circulants: CirculantElimination): Parity {
  const bits = parityOf(circulants);
  const program = (): EncodingProgram => {
    if (!encodesQuickly(code, circulants) && rowCount(code) <= MOST_ROWS_FOR_SMALL_GAP) {
      const graph = tannerGraph(code);
      const columns = positionsOf(bits);
      const triangulation = triangulate(graph, columns);
      if (triangulation.gapRows.length <= SMALL_GAP)
        return sparseProgram(graph, ofBasis(graph, columns, triangulation));
    }
    return circulantProgram(code, circulants);
  };
  return { bits, program };
}
