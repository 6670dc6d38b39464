/**
 * A matrix as the circulant layout sees it. The Z checks of a **regular** block row are rotations of each other and
 * share no bit, so they can be updated in any order. In any other block row they must be taken in turn: with several
 * shifts in a block, two checks share a bit; and in an embedded matrix some checks may lack a one, or be absent.
 */
import type { BlockMatrix, Embedding } from '../support/block-matrix.js';
import { ascending, distinctBy, largest, range } from '../support/lists.js';
import { modulo } from '../support/numbers.js';

export interface BlockRow {
  /** Each block that the row meets, once, with one of its shifts. */
  blocks: (readonly [column: number, shift: number])[];
  /** For each of those blocks, the most messages that the row sends to one bit. */
  weights: number[];
  /**
   * Unless the row is regular: for each check in turn, for each of its ones, a position. Position b Z + i stands for
   * bit (i + shift) mod Z of the row's block number b.
   */
  checks?: number[][];
}

export interface Blocks {
  size: number;
  columns: number;
  rows: BlockRow[];
  /** Where each of the matrix's columns lies, if not at its own number. */
  columnPlaces?: number[];
}

/** A check of a block row: its number there, and the places of its ones in the order of the matrix's columns. */
interface Check {
  offset: number;
  places: number[];
}

function blockRowOf(checks: Check[], size: number): BlockRow {
  const circulantsOf = ({ offset, places }: Check): [number, number][] =>
    places.map((place) => [Math.floor(place / size), modulo(place - offset, size)]);
  const first = circulantsOf(checks[0]);
  const isRotation = ({ offset, places }: Check): boolean =>
    places.length === first.length &&
    first.every(([column, shift], edge) => places[edge] === column * size + ((offset + shift) % size));
  const isDistinct = new Set(first.map(([column]) => column)).size === first.length;
  if (checks.length === size && isDistinct && checks.every(isRotation))
    return { blocks: first, weights: first.map(() => 1) };

  const blocks = distinctBy(checks.flatMap(circulantsOf), ([column]) => column);
  const numberOf = new Map(blocks.map(([column], number) => [column, number]));
  const positionOf = (place: number): number => {
    const number = numberOf.get(Math.floor(place / size)) as number;
    return number * size + modulo(place - blocks[number][1], size);
  };
  const positions = checks.map(({ places }) => places.map(positionOf));
  return { blocks, weights: mostInEachBlock(positions, blocks.length, size), checks: positions };
}

/** The most checks that meet one bit, for each block. */
function mostInEachBlock(checks: number[][], blocks: number, size: number): number[] {
  const meetings = new Int32Array(blocks * size);
  for (const positions of checks) for (const position of positions) meetings[position]++;
  return range(0, blocks).map((block) => largest(meetings.subarray(block * size, (block + 1) * size)));
}

function ofCirculants({ circulantSize: size, blockColumns, blockRows }: BlockMatrix): Blocks {
  const rows = blockRows
    .filter(({ length }) => length > 0)
    .map((row): BlockRow => {
      if (new Set(row.map(([column]) => column)).size === row.length)
        return { blocks: row, weights: row.map(() => 1) };
      const placesAt = (offset: number): number[] =>
        ascending(row.map(([column, shift]) => column * size + ((offset + shift) % size)));
      return blockRowOf(
        range(0, size).map((offset) => ({ offset, places: placesAt(offset) })),
        size,
      );
    });
  return { size, columns: blockColumns, rows };
}

/** Rows keep their order, so a block row is as many consecutive rows as lie in one block of the embedding. */
function ofEmbedded({ blockRows }: BlockMatrix, embedding: Embedding): Blocks | undefined {
  const { circulantSize: size, rowPlaces, columnPlaces } = embedding;
  const groups: Check[][] = [];
  let last = -Infinity;
  for (const [index, row] of blockRows.entries()) {
    if (row.length === 0) continue;
    const place = rowPlaces[index];
    if (place < last || Math.floor(place / size) !== Math.floor(last / size)) groups.push([]);
    groups[groups.length - 1].push({
      offset: place % size,
      places: row.map(([column]) => columnPlaces[column]),
    });
    last = place;
  }
  const isScattered = groups.length > new Set(rowPlaces.map((place) => Math.floor(place / size))).size;
  if (isScattered) return undefined;
  const columns = Math.floor(largest(columnPlaces) / size) + 1;
  return { size, columns, columnPlaces, rows: groups.map((checks) => blockRowOf(checks, size)) };
}

/** Undefined if the matrix has no circulants, or takes its rows in an order that hides them. */
export function blocksOf(matrix: BlockMatrix): Blocks | undefined {
  if (matrix.circulantSize > 1) return ofCirculants(matrix);
  return matrix.embedding && ofEmbedded(matrix, matrix.embedding);
}

/** So many consecutive checks, from the one with these positions on. */
export interface CheckRun {
  positions: number[];
  count: number;
}

/**
 * Cuts the checks into runs that one vector can update: each check has the positions of the one before plus 1, within
 * the same blocks, and no two share a bit.
 */
export function runsOfChecks(checks: number[][], size: number, longest: number): CheckRun[] {
  const runs: CheckRun[] = [];
  let room = 0;
  checks.forEach((positions, index) => {
    const before = checks[index - 1];
    const follows = (position: number, edge: number): boolean =>
      position === before[edge] + 1 && position % size > 0;
    if (room > 0 && positions.length === before.length && positions.every(follows)) {
      runs[runs.length - 1].count++;
    } else {
      runs.push({ positions, count: 1 });
      room = Math.min(longest, leastGap(positions, size));
    }
    room--;
  });
  return runs;
}

/** Between two positions in the same block. A check that many rows later would meet a bit of this one. */
function leastGap(positions: number[], size: number): number {
  const sorted = ascending(positions);
  let least = Infinity;
  for (let at = 1; at < sorted.length; at++) {
    const isSameBlock = Math.floor(sorted[at] / size) === Math.floor(sorted[at - 1] / size);
    if (isSameBlock) least = Math.min(least, sorted[at] - sorted[at - 1]);
  }
  return least;
}
