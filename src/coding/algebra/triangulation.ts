/**
 * Approximate triangulation by peeling, after Richardson and Urbanke, "Efficient Encoding of Low-Density
 * Parity-Check Codes" (2001).
 *
 * A row with one unknown column solves that column. When no row has just one, columns are set aside as if
 * known, and peeling goes on. The number of rows that solved nothing is the gap: 0 for a triangular parity part,
 * and Z for a dual-diagonal one. The cost is linear in the edges.
 */
import { lengthAt, type TannerGraph } from '../structure/tanner.js';

export interface Triangulation {
  /** In solving order: each row gives the column at the same place, from columns that are known by then. */
  rows: number[];
  columns: number[];
  /** The rows that solved no column, rising. */
  gapRows: number[];
}

/** The graph may have parallel edges, as that of a matrix of circulants does. Those solve no column. */
export function triangulate(graph: TannerGraph, unknownColumns: Iterable<number>): Triangulation {
  const { rows, columns } = peel(new Peeling(graph, unknownColumns, indices(graph.checks)));
  return withGap(graph, rows, columns);
}

function indices(count: number): Iterable<number> {
  return new Uint8Array(count).keys();
}

function peel(peeling: Peeling): Pick<Triangulation, 'rows' | 'columns'> {
  const rows: number[] = [];
  const columns: number[] = [];
  for (let row = peeling.nextRow(); row !== undefined; row = peeling.nextRow()) {
    const unknowns = peeling.unknownsOf(row);
    const solved = unknowns.find((column, at) => column !== unknowns[at - 1] && column !== unknowns[at + 1]);
    if (solved === undefined) continue;
    rows.push(row);
    columns.push(solved);
    for (const column of unknowns) peeling.settle(column);
  }
  return { rows, columns };
}

/**
 * Peels the transposed matrix, so that any of the columns may be solved. This leaves a smaller gap, and serves
 * where it does not matter which columns are the pivots.
 */
export function triangulateFreely(graph: TannerGraph, columns: Iterable<number>): Triangulation {
  const transposed: TannerGraph = {
    variables: graph.checks,
    checks: graph.variables,
    variablesOfCheck: graph.checksOfVariable,
    checksOfVariable: graph.variablesOfCheck,
  };
  const peeled = peel(new Peeling(transposed, indices(graph.checks), columns));
  return withGap(graph, peeled.columns.reverse(), peeled.rows.reverse());
}

function withGap({ checks }: TannerGraph, rows: number[], columns: number[]): Triangulation {
  const isUsed = new Uint8Array(checks);
  for (const row of rows) isUsed[row] = 1;
  const gapRows: number[] = [];
  for (let row = 0; row < checks; row++) if (!isUsed[row]) gapRows.push(row);
  return { rows, columns, gapRows };
}

class Peeling {
  private readonly isUnknown: Uint8Array;
  private readonly isUsable: Uint8Array;
  private readonly unknownsInRow: Int32Array;
  /** Rows by their number of unknowns. An entry goes stale when the number falls, and is skipped. */
  private readonly stacks: number[][] = [];

  constructor(
    private readonly graph: TannerGraph,
    unknownColumns: Iterable<number>,
    usableRows: Iterable<number>,
  ) {
    const { starts, items } = graph.checksOfVariable;
    this.isUnknown = new Uint8Array(graph.variables);
    this.isUsable = new Uint8Array(graph.checks);
    this.unknownsInRow = new Int32Array(graph.checks);
    for (const column of unknownColumns) {
      this.isUnknown[column] = 1;
      for (let edge = starts[column]; edge < starts[column + 1]; edge++) this.unknownsInRow[items[edge]]++;
    }
    for (const row of usableRows) this.isUsable[row] = 1;
    for (let row = graph.checks - 1; row >= 0; row--) this.file(row);
  }

  private file(row: number): void {
    const count = this.unknownsInRow[row];
    if (count === 0 || !this.isUsable[row]) return;
    this.stacks[count] ??= [];
    this.stacks[count].push(row);
  }

  /** A row with the fewest unknowns. */
  nextRow(): number | undefined {
    for (let count = 1; count < this.stacks.length; count++) {
      const stack = this.stacks[count];
      for (let row = stack?.pop(); row !== undefined; row = stack.pop()) {
        if (this.unknownsInRow[row] === count) return row;
      }
    }
    return undefined;
  }

  /** By rising degree, since setting aside the columns of high degree helps the most other rows. */
  unknownsOf(row: number): number[] {
    const { variablesOfCheck, checksOfVariable } = this.graph;
    const { starts, items } = variablesOfCheck;
    const unknowns: number[] = [];
    for (let edge = starts[row]; edge < starts[row + 1]; edge++) {
      if (this.isUnknown[items[edge]]) unknowns.push(items[edge]);
    }
    return unknowns.sort(
      (left, right) => lengthAt(checksOfVariable, left) - lengthAt(checksOfVariable, right),
    );
  }

  settle(column: number): void {
    if (!this.isUnknown[column]) return;
    this.isUnknown[column] = 0;
    const { starts, items } = this.graph.checksOfVariable;
    for (let edge = starts[column]; edge < starts[column + 1]; edge++) {
      this.unknownsInRow[items[edge]]--;
      this.file(items[edge]);
    }
  }
}
