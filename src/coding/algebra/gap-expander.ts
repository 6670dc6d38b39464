/** Writes out sums of the gap's rows, with the triangulation's rows added so that its columns are 0. */
import { lengthAt, listAt, type PackedLists, type TannerGraph } from '../structure/tanner.js';
import { onesOf } from './bit-matrix.js';
import type { Triangulation } from './triangulation.js';

/** A sum of rows of the gap, with a bit for each of them. */
export type GapSum = Int32Array;

export class GapExpander {
  /** By column. Each bit belongs to one sum, and they hold until the next call. */
  private readonly entries: Int32Array;
  /** The triangulation's rows in their order, so that each of the many passes reads them straight through. */
  private readonly triangle: PackedLists;
  private readonly solved: Int32Array;

  constructor(
    private readonly graph: TannerGraph,
    { rows, columns }: Triangulation,
  ) {
    this.entries = new Int32Array(graph.variables);
    this.triangle = pickedLists(graph.variablesOfCheck, rows);
    this.solved = new Int32Array(columns);
  }

  /** @param sums Up to 32, of the `gapRows`. */
  ofSums(gapRows: number[], sums: GapSum[]): Int32Array {
    const bitsOfRow = new Int32Array(gapRows.length);
    sums.forEach((sum, bit) => {
      for (const index of onesOf(sum)) bitsOfRow[index] |= 1 << bit;
    });
    return this.expand(gapRows, bitsOfRow);
  }

  /** @param gapRows Up to 32, each a sum of its own. */
  ofRows(gapRows: number[]): Int32Array {
    const bitsOfRow = Int32Array.from(gapRows, (_, bit) => 1 << bit);
    return this.expand(gapRows, bitsOfRow);
  }

  private expand(gapRows: number[], bitsOfRow: Int32Array): Int32Array {
    const { entries } = this;
    entries.fill(0);
    gapRows.forEach((row, index) => addRow(entries, this.graph.variablesOfCheck, row, bitsOfRow[index]));
    clearSolved(entries, this.triangle, this.solved);
    return entries;
  }
}

function clearSolved(entries: Int32Array, triangle: PackedLists, solved: Int32Array): void {
  for (let step = solved.length - 1; step >= 0; step--)
    addRow(entries, triangle, step, entries[solved[step]]);
}

function addRow(entries: Int32Array, { starts, items }: PackedLists, row: number, bits: number): void {
  if (bits === 0) return;
  for (let edge = starts[row]; edge < starts[row + 1]; edge++) entries[items[edge]] ^= bits;
}

function pickedLists(lists: PackedLists, picked: number[]): PackedLists {
  const starts = new Int32Array(picked.length + 1);
  picked.forEach((list, index) => (starts[index + 1] = starts[index] + lengthAt(lists, list)));
  const items = new Int32Array(starts[picked.length]);
  picked.forEach((list, index) => items.set(listAt(lists, list), starts[index]));
  return { starts, items };
}
