import { type Code, columnCount, edgeCount, rowCount } from './code.js';

/** Lists packed end to end: list i is `items[starts[i]]` up to `items[starts[i + 1]]`. */
export interface PackedLists {
  starts: Int32Array;
  items: Int32Array;
}

export interface TannerGraph {
  variables: number;
  checks: number;
  variablesOfCheck: PackedLists;
  checksOfVariable: PackedLists;
}

export function packLists(lists: readonly (readonly number[])[]): PackedLists {
  const starts = new Int32Array(lists.length + 1);
  lists.forEach((list, index) => (starts[index + 1] = starts[index] + list.length));
  const items = new Int32Array(starts[lists.length]);
  lists.forEach((list, index) => items.set(list, starts[index]));
  return { starts, items };
}

export function listAt({ starts, items }: PackedLists, index: number): Int32Array {
  return items.subarray(starts[index], starts[index + 1]);
}

export function lengthAt({ starts }: PackedLists, index: number): number {
  return starts[index + 1] - starts[index];
}

export function transpose(rows: readonly (readonly number[])[], columns: number): number[][] {
  const lists = Array.from({ length: columns }, (): number[] => []);
  rows.forEach((row, index) => row.forEach((column) => lists[column].push(index)));
  return lists;
}

function transposePacked({ starts, items }: PackedLists, columns: number): PackedLists {
  const columnStarts = new Int32Array(columns + 1);
  for (let edge = 0; edge < items.length; edge++) columnStarts[items[edge] + 1]++;
  for (let column = 0; column < columns; column++) columnStarts[column + 1] += columnStarts[column];
  const nextPlace = columnStarts.slice(0, columns);
  const rows = new Int32Array(items.length);
  for (let row = 0; row < starts.length - 1; row++) {
    for (let edge = starts[row]; edge < starts[row + 1]; edge++) {
      rows[nextPlace[items[edge]]] = row;
      nextPlace[items[edge]]++;
    }
  }
  return { starts: columnStarts, items: rows };
}

function graphOfPacked(columns: number, rows: PackedLists): TannerGraph {
  return {
    variables: columns,
    checks: rows.starts.length - 1,
    variablesOfCheck: rows,
    checksOfVariable: transposePacked(rows, columns),
  };
}

export function graphOfRows(columns: number, rows: readonly (readonly number[])[]): TannerGraph {
  return graphOfPacked(columns, packLists(rows));
}

/** The columns of each row's ones, in rising order. */
export function packedRows(code: Code): PackedLists {
  const size = code.circulantSize;
  const starts = new Int32Array(rowCount(code) + 1);
  const items = new Int32Array(edgeCount(code));
  code.blockRows.forEach((circulants, blockRow) => {
    const isInOrder = circulants.every(([block], at) => at === 0 || circulants[at - 1][0] < block);
    for (let offset = 0; offset < size; offset++) {
      const row = blockRow * size + offset;
      starts[row + 1] = starts[row] + circulants.length;
      for (let at = 0; at < circulants.length; at++)
        items[starts[row] + at] = circulants[at][0] * size + ((offset + circulants[at][1]) % size);
      if (!isInOrder) listAt({ starts, items }, row).sort();
    }
  });
  return { starts, items };
}

export function tannerGraph(code: Code): TannerGraph {
  return graphOfPacked(columnCount(code), packedRows(code));
}

/** Whether each check has an even number of negative values. */
export function satisfiesChecks({ starts, items }: PackedLists, values: ArrayLike<number>): boolean {
  for (let check = 0; check < starts.length - 1; check++) {
    let parity = 0;
    for (let edge = starts[check]; edge < starts[check + 1]; edge++)
      parity ^= Number(values[items[edge]] < 0);
    if (parity) return false;
  }
  return true;
}
