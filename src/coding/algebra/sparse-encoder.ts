/**
 * The encoder of Richardson and Urbanke, "Efficient Encoding of Low-Density Parity-Check Codes" (2001). It solves
 * the triangular rows with the dense columns at 0, gets those columns from the parities of the gap's g rows, and
 * solves the triangular rows again. The cost is 2 edges + g^2 / 8 additions.
 */
import { range, sum } from '../../support/lists.js';
import type { TannerGraph } from '../structure/tanner.js';
import { countOnes, onesOf } from './bit-matrix.js';
import { type Elimination, invertGap } from './elimination.js';
import type { GapSum } from './gap-expander.js';
import { type EncodingProgram, ProgramBuilder } from './program.js';
import type { Triangulation } from './triangulation.js';

/** Sets the pivots of the elimination from all other columns. */
export function sparseProgram(graph: TannerGraph, elimination: Elimination): EncodingProgram {
  const { triangulation, denseColumns } = elimination;
  const program = new ProgramBuilder(graph.variables);
  if (denseColumns.length > 0) {
    for (const column of denseColumns) program.sum(column, []);
    solveTriangle(program, graph, neededByGap(graph, triangulation));
    solveGap(program, graph, elimination);
  }
  solveTriangle(program, graph, triangulation);
  return program.finish();
}

function columnsOf(graph: TannerGraph, row: number, except?: number): number[] {
  const { starts, items } = graph.variablesOfCheck;
  const columns: number[] = [];
  for (let edge = starts[row]; edge < starts[row + 1]; edge++) {
    if (items[edge] !== except) columns.push(items[edge]);
  }
  return columns;
}

function solveTriangle(program: ProgramBuilder, graph: TannerGraph, { rows, columns }: Triangulation): void {
  columns.forEach((column, step) => program.sum(column, columnsOf(graph, rows[step], column)));
}

/** Leaves out the steps on which no row of the gap depends, such as those of a raptor-like extension. */
function neededByGap(graph: TannerGraph, { rows, columns, gapRows }: Triangulation): Triangulation {
  const isNeeded = new Uint8Array(graph.variables);
  const need = (row: number): void => columnsOf(graph, row).forEach((column) => (isNeeded[column] = 1));
  gapRows.forEach(need);
  for (let step = rows.length - 1; step >= 0; step--) if (isNeeded[columns[step]]) need(rows[step]);
  return {
    rows: rows.filter((_, step) => isNeeded[columns[step]]),
    columns: columns.filter((column) => isNeeded[column]),
    gapRows,
  };
}

function solveGap(program: ProgramBuilder, graph: TannerGraph, elimination: Elimination): void {
  const { gapRows } = elimination.triangulation;
  const parities = program.scratch(gapRows.length);
  gapRows.forEach((row, index) => program.sum(parities + index, columnsOf(graph, row)));
  const inverse = invertGap(graph, elimination);
  const plainTerms = sum(inverse.map((row) => countOnes(row.sum)));
  const tabulatedTerms = (gapRows.length / 8) * (inverse.length + TERMS_PER_TABLE);
  const termsOf =
    plainTerms <= tabulatedTerms
      ? (gapSum: GapSum): number[] => onesOf(gapSum).map((index) => parities + index)
      : tabulate(program, parities, gapRows.length);
  for (const row of inverse) program.sum(row.column, termsOf(row.sum));
}

/** A table has 256 sums of two terms, and starting a sum costs about as much as three terms. */
const TERMS_PER_TABLE = 256 * 5;

/** The Method of Four Russians: makes all sums within each eight cells, and says which of them make up any sum. */
function tabulate(program: ProgramBuilder, first: number, count: number): (gapSum: GapSum) => number[] {
  const tables = range(0, Math.ceil(count / 8)).map((byte) => {
    const bits = Math.min(8, count - 8 * byte);
    const table = program.scratch(1 << bits);
    program.sum(table, []);
    for (let bit = 0; bit < bits; bit++) {
      for (let lower = 0; lower < 1 << bit; lower++)
        program.sum(table + (1 << bit) + lower, [table + lower, first + 8 * byte + bit]);
    }
    return table;
  });
  return (gapSum) => tables.map((table, byte) => table + ((gapSum[byte >>> 2] >>> (8 * (byte & 3))) & 0xff));
}
