/**
 * Gaussian elimination over GF(2) that keeps a sparse matrix sparse, after Richardson and Urbanke,
 * "Efficient Encoding of Low-Density Parity-Check Codes" (2001).
 *
 * A row with one unknown column solves that column. When no row has just one, a column is set aside as if
 * known, and peeling goes on. The g rows that solved nothing form a small dense system. The cost is about
 * (edges + g^2) g / 32 word operations; g is 0 for a triangular parity part and Z for a dual-diagonal one.
 */
import { lengthAt, listAt, type TannerGraph } from '../structure/tanner.js';

export interface Elimination {
  rank: number;
  /** In solving order: each row gives its column from columns that are known by then. */
  sparse: { row: number; column: number }[];
  /** The rows that solved no column. */
  leftoverRows: number[];
  /** Each of these columns is the sum of some leftover rows' parities, taken while all of them are 0. */
  dense: { column: number; leftovers: Uint32Array }[];
}

/** @param preference The columns that may be pivots, most wanted first. Their rank is what is found. */
export function eliminate(graph: TannerGraph, preference: readonly number[]): Elimination {
  const { sparse, leftoverRows } = peel(graph, preference.slice(0, graph.checks));
  const solved = new Set(sparse.map(({ column }) => column));
  const candidates = preference.filter((column) => !solved.has(column));
  const dense = solveDense(
    influenceOnLeftovers(graph, sparse, leftoverRows),
    candidates,
    leftoverRows.length,
  );
  return { rank: sparse.length + dense.length, sparse, leftoverRows, dense };
}

export function hasBit(words: Uint32Array, bit: number): boolean {
  return ((words[bit >>> 5] >>> (bit & 31)) & 1) === 1;
}

function addInto(target: Uint32Array, source: Uint32Array): void {
  for (let word = 0; word < target.length; word++) target[word] ^= source[word];
}

function peel(graph: TannerGraph, unknownColumns: number[]): Pick<Elimination, 'sparse' | 'leftoverRows'> {
  const isUnknown = new Uint8Array(graph.variables);
  const unknownsOfRow = new Int32Array(graph.checks);
  for (const column of unknownColumns) {
    isUnknown[column] = 1;
    for (const row of listAt(graph.checksOfVariable, column)) unknownsOfRow[row]++;
  }
  // Rows by their number of unknowns. An entry goes stale when the number falls, and is skipped.
  const queues: number[][] = [];
  const enqueue = (row: number): void => void (queues[unknownsOfRow[row]] ??= []).push(row);
  const nextRow = (): number | undefined => {
    for (let count = 1; count < queues.length; count++) {
      for (let row = queues[count]?.pop(); row !== undefined; row = queues[count].pop()) {
        if (unknownsOfRow[row] === count) return row;
      }
    }
    return undefined;
  };
  const settle = (column: number): void => {
    isUnknown[column] = 0;
    for (const row of listAt(graph.checksOfVariable, column)) if (--unknownsOfRow[row] > 0) enqueue(row);
  };
  for (let row = graph.checks - 1; row >= 0; row--) enqueue(row);

  const sparse: Elimination['sparse'] = [];
  const isUsed = new Uint8Array(graph.checks);
  const degree = (column: number): number => lengthAt(graph.checksOfVariable, column);
  for (let row = nextRow(); row !== undefined; row = nextRow()) {
    // Setting aside the columns of high degree helps the most other rows.
    const unknowns = listAt(graph.variablesOfCheck, row)
      .filter((column) => isUnknown[column])
      .sort((left, right) => degree(left) - degree(right));
    sparse.push({ row, column: unknowns[0] });
    isUsed[row] = 1;
    unknowns.forEach(settle);
  }
  return { sparse, leftoverRows: [...isUsed.keys()].filter((row) => !isUsed[row]) };
}

/** For a column, the leftover rows whose parity flips when it does and the sparse columns are solved again. */
function influenceOnLeftovers(
  graph: TannerGraph,
  sparse: Elimination['sparse'],
  leftoverRows: number[],
): (column: number) => Uint32Array {
  const width = Math.ceil(leftoverRows.length / 32);
  const words = new Uint32Array(graph.variables * width);
  const influence = (column: number): Uint32Array => words.subarray(column * width, (column + 1) * width);
  if (width === 0) return influence;
  leftoverRows.forEach((row, index) => {
    for (const column of listAt(graph.variablesOfCheck, row))
      influence(column)[index >>> 5] ^= 1 << (index & 31);
  });
  for (const { row, column: solved } of sparse.toReversed()) {
    const source = influence(solved);
    for (const column of listAt(graph.variablesOfCheck, row)) {
      if (column !== solved) addInto(influence(column), source);
    }
  }
  return influence;
}

interface BasisVector {
  column: number;
  leadingBit: number;
  /** The reduced influence, followed by which basis columns were added to reach it. */
  words: Uint32Array;
}

function solveDense(
  influence: (column: number) => Uint32Array,
  candidates: number[],
  leftovers: number,
): Elimination['dense'] {
  const width = Math.ceil(leftovers / 32);
  const basis: BasisVector[] = [];
  for (const column of candidates) {
    if (basis.length === leftovers) break;
    const original = influence(column);
    const words = new Uint32Array(2 * width);
    words.set(original);
    // The basis is fully reduced, so the original bits say which vectors to add.
    for (const vector of basis) if (hasBit(original, vector.leadingBit)) addInto(words, vector.words);
    const leadingWord = words.subarray(0, width).findIndex((word) => word !== 0);
    if (leadingWord < 0) continue;
    const leadingBit = leadingWord * 32 + 31 - Math.clz32(words[leadingWord]);
    words[width + (basis.length >>> 5)] ^= 1 << (basis.length & 31);
    for (const vector of basis) if (hasBit(vector.words, leadingBit)) addInto(vector.words, words);
    basis.push({ column, leadingBit, words });
  }
  return basis.map(({ column }, index) => {
    const terms = new Uint32Array(width);
    for (const { leadingBit, words } of basis) {
      if (hasBit(words, width * 32 + index)) terms[leadingBit >>> 5] |= 1 << (leadingBit & 31);
    }
    return { column, leftovers: terms };
  });
}
