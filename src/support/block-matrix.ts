/** A matrix of circulants, as the mathematics and the kernels both see it. */
export interface BlockMatrix {
  circulantSize: number;
  blockColumns: number;
  blockRows: (readonly [column: number, shift: number])[][];
}

export function blockDegrees({ blockColumns, blockRows }: BlockMatrix): number[] {
  const degrees = new Array<number>(blockColumns).fill(0);
  for (const row of blockRows) for (const circulant of row) degrees[circulant[0]]++;
  return degrees;
}
