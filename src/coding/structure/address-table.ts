/**
 * The irregular repeat-accumulate codes of DVB (ETSI EN 302 307-1, clause 5.3.2), which a table of addresses defines.
 *
 * With m parity bits and q = m / Z, line g of the table serves the information bits from g Z on: for each address x
 * on it, bit g Z + j enters check (x + j q) mod m. The parity bits are an accumulator: bit i enters checks i and i + 1.
 *
 * In that order the matrix has no circulants. Moving check i to place Z (i mod q) + floor(i / q), and the parity bits
 * likewise, shows them. One of them lacks a single one, since the last parity bit does not return to check 0.
 */
import type { Embedding } from '../../support/block-matrix.js';
import { ascending, range, sum } from '../../support/lists.js';
import { greatestCommonDivisor } from '../../support/numbers.js';
import { checkCodeSize, type Code, codeFromRows } from './code.js';
import { listAt, type TannerGraph, transpose } from './tanner.js';

/** The circulant size of every DVB code. */
export const DVB_SIZE = 360;
const DVB_LENGTHS = [16_200, 32_400, 64_800];

export interface AddressTable {
  n: number;
  circulantSize: number;
  /** A line for each Z information bits, with distinct addresses below m. Z divides m. */
  addresses: number[][];
}

/** In the order of accumulation: column i meets rows i and i + 1, and the last column only the last row. */
export interface Accumulator {
  rows: number[];
  columns: number[];
}

/**
 * The accumulator that a square matrix is, in whatever order its rows and columns stand. It is followed back from the
 * column of weight 1.
 *
 * @param rowsOfColumn For each column, the rows of its ones.
 */
export function followAccumulator(rowsOfColumn: readonly (readonly number[])[]): Accumulator | undefined {
  const length = rowsOfColumn.length;
  const last = rowsOfColumn.findIndex((rows) => rows.length === 1);
  const hasWeights = rowsOfColumn.every((rows, column) => column === last || rows.length === 2);
  if (last < 0 || !hasWeights) return undefined;
  const columnsOfRow = transpose(rowsOfColumn, length);
  const columns = [last];
  const rows = [rowsOfColumn[last][0]];
  for (let step = 0; step < length - 1; step++) {
    const others = columnsOfRow[rows[step]].filter((column) => column !== columns[step]);
    const before =
      others.length === 1 ? rowsOfColumn[others[0]].find((row) => row !== rows[step]) : undefined;
    if (before === undefined) return undefined;
    columns.push(others[0]);
    rows.push(before);
  }
  return { rows: rows.reverse(), columns: columns.reverse() };
}

/** @param accumulator Its columns count from the first parity bit. */
function embeddingOf(k: number, circulantSize: number, accumulator: Accumulator): Embedding {
  const checks = accumulator.rows.length;
  const q = checks / circulantSize;
  const rowPlaces = range(0, checks);
  const columnPlaces = range(0, k + checks);
  for (let step = 0; step < checks; step++) {
    const place = circulantSize * (step % q) + Math.floor(step / q);
    rowPlaces[accumulator.rows[step]] = place;
    columnPlaces[k + accumulator.columns[step]] = k + place;
  }
  return { circulantSize, rowPlaces, columnPlaces };
}

/** The exact matrix, in the standard's order of rows and columns. A layered decoder takes it by block rows. */
export function codeFromAddresses({ n, circulantSize, addresses }: AddressTable): Code {
  const k = addresses.length * circulantSize;
  const checks = n - k;
  const q = checks / circulantSize;
  checkCodeSize(n, circulantSize * sum(addresses.map((line) => line.length)) + 2 * checks - 1);
  const inOrder = range(0, checks);
  const rows = inOrder.map((row) => (row === 0 ? [k] : [k + row - 1, k + row]));
  for (let bit = 0; bit < k; bit++) {
    const advance = (bit % circulantSize) * q;
    for (const address of addresses[Math.floor(bit / circulantSize)])
      rows[(address + advance) % checks].push(bit);
  }
  const embedding = embeddingOf(k, circulantSize, { rows: inOrder, columns: inOrder });
  return { ...codeFromRows(n, rows), embedding: { ...embedding, setsLayerOrder: true } };
}

export interface FoundTable extends AddressTable {
  embedding: Embedding;
  /** Whether the parity bits stand in the order of accumulation. If not, the table's codewords have them in another. */
  keepsBitOrder: boolean;
}

/**
 * The address table of a matrix, if it has one. The last m columns must be an accumulator, though they and the rows
 * may stand in any order. Every one of the matrix is checked, in linear time.
 *
 * @param only The one circulant size to try. Default: all above 1, from the largest down.
 */
export function findAddressTable(graph: TannerGraph, only?: number): FoundTable | undefined {
  const { variables: n, checks, checksOfVariable } = graph;
  const k = n - checks;
  if (k <= 0) return undefined;
  const rowsOf = (column: number): number[] => [...listAt(checksOfVariable, column)];
  const accumulator = followAccumulator(range(k, n).map(rowsOf));
  if (!accumulator) return undefined;
  const addressOfRow = new Int32Array(checks);
  accumulator.rows.forEach((row, address) => (addressOfRow[row] = address));
  const addressesOfBit = range(0, k).map((bit) => ascending(rowsOf(bit).map((row) => addressOfRow[row])));
  const common = greatestCommonDivisor(k, checks);
  const circulantSize = (only === undefined ? range(2, common + 1).reverse() : [only]).find(
    (size) => common % size === 0 && advancesInGroups(addressesOfBit, size, checks),
  );
  if (circulantSize === undefined) return undefined;
  return {
    n,
    circulantSize,
    addresses: addressesOfBit.filter((_, bit) => bit % circulantSize === 0),
    embedding: embeddingOf(k, circulantSize, accumulator),
    keepsBitOrder: accumulator.columns.every((column, step) => column === step),
  };
}

/** Whether, within each group of Z bits, a bit's addresses are those of the bit before plus q. */
function advancesInGroups(addressesOfBit: number[][], circulantSize: number, checks: number): boolean {
  const q = checks / circulantSize;
  return addressesOfBit.every((addresses, bit) => {
    if (bit % circulantSize === 0) return true;
    const advanced = ascending(addressesOfBit[bit - 1].map((address) => (address + q) % checks));
    return advanced.length === addresses.length && advanced.every((address, at) => address === addresses[at]);
  });
}

/** What keeps a code of this shape from running on a decoder that was built for DVB. */
export function dvbSizeWarnings(n: number, circulantSize: number): string[] {
  if (circulantSize !== DVB_SIZE)
    return [
      `the circulant size is ${circulantSize}, but DVB decoders and readers of address tables assume ${DVB_SIZE}`,
    ];
  if (DVB_LENGTHS.includes(n)) return [];
  return [`the length is ${n}, but DVB decoders are built for ${DVB_LENGTHS.join(', ')}`];
}
