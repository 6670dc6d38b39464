/** Twins of the encoder, by plain dense elimination. A matrix is the list of each row's columns. */

/** Gauss-Jordan elimination that tries the `columns` in turn. Gives the row of each pivot, as the bits of a number. */
function slowPivotRows(rows: number[][], columns: number[]) {
  let open = rows.map((row) => row.reduce((bits, column) => bits ^ (1n << BigInt(column)), 0n));
  const pivots = new Map<number, bigint>();
  for (const column of columns) {
    const bit = 1n << BigInt(column);
    const pivot = open.find((row) => row & bit);
    if (pivot === undefined) continue;
    const cleared = (row: bigint) => (row & bit ? row ^ pivot : row);
    open = open.map(cleared);
    for (const [other, row] of pivots) pivots.set(other, cleared(row));
    pivots.set(column, pivot);
  }
  return pivots;
}

/** @param preference The columns that are not shortened, in the order in which they are offered for parity. */
export function slowEncoder(rows: number[][], columns: number, preference: number[]) {
  const pivots = slowPivotRows(rows, preference);
  const information = preference.filter((column) => !pivots.has(column)).sort((left, right) => left - right);
  const encode = (message: number[]) => {
    const word = new Uint8Array(columns);
    information.forEach((column, index) => (word[column] = message[index]));
    const ones = BigInt(`0b${word.toReversed().join('')}`);
    for (const [column, row] of pivots)
      word[column] = (row & ones).toString(2).replaceAll('0', '').length % 2;
    return word;
  };
  return { information, encode };
}
