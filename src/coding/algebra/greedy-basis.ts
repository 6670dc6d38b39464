/**
 * The greedy basis of a list of columns: each is taken unless it is a sum of earlier ones.
 *
 * Triangulation chooses its pivots for sparsity, so where the first columns depend on each other it may take a
 * later one in place of an earlier. The greedy rule passes over just those columns in which some codeword ends.
 * So we encode a word for each of the d first columns that elimination left out, and bring these words to
 * echelon form from the far end. Beyond the elimination, that costs d^2 x rows / 512 word operations.
 */
import type { TannerGraph } from '../structure/tanner.js';
import { BitMatrix, toEchelonForm, WORD_BITS } from './bit-matrix.js';
import { eliminate, type Elimination, pivotsOf, without } from './elimination.js';
import { runProgram } from './program.js';
import { sparseProgram } from './sparse-encoder.js';
import type { Triangulation } from './triangulation.js';

/** @param triangulation Of as many of the first columns as there are rows. */
export function greedyBasis(
  graph: TannerGraph,
  preference: readonly number[],
  triangulation: Triangulation,
): number[] {
  const elimination = eliminate(graph, preference, triangulation);
  const pivots = pivotsOf(elimination);
  // Only these were offered to the triangulation, and the dense system takes the later ones greedily.
  const first = preference.slice(0, graph.checks);
  const leftOut = without(graph, first, pivots);
  if (leftOut.length === 0) return pivots;
  const laterPivots = without(graph, pivots, first);
  const withinFirst = { ...elimination, denseColumns: without(graph, elimination.denseColumns, laterPivots) };
  const lastFirst = first.toReversed();
  const words = unitCodewords(graph, withinFirst, leftOut, lastFirst);
  const passedOver = toEchelonForm(words, words.stride, 'plain').map((place) => lastFirst[place]);
  return without(graph, first, passedOver).concat(laterPivots);
}

/** A row for each of the `free` columns: the `shown` bits of the codeword in which it is the only free 1. */
function unitCodewords(
  graph: TannerGraph,
  elimination: Elimination,
  free: number[],
  shown: number[],
): BitMatrix {
  const program = sparseProgram(graph, elimination);
  const words = new BitMatrix(free.length, shown.length);
  const cells = new Int32Array(program.cells);
  for (let first = 0; first < free.length; first += WORD_BITS) {
    cells.fill(0);
    free.slice(first, first + WORD_BITS).forEach((column, bit) => (cells[column] = 1 << bit));
    runProgram(program, cells);
    words.setRows(first, cells, shown);
  }
  return words;
}
