/** A matrix of circulants, as the mathematics and the kernels both see it. */
export interface BlockMatrix {
  circulantSize: number;
  blockColumns: number;
  blockRows: (readonly [column: number, shift: number])[][];
  /** Only with a circulant size of 1. */
  embedding?: Embedding;
}

/**
 * For a matrix that is quasi-cyclic but for a permutation and for some rows, columns or ones that it lacks: where its
 * rows and columns lie among the circulants. Place p is entry p mod Z of block p div Z, and no place is taken twice.
 */
export interface Embedding {
  circulantSize: number;
  rowPlaces: number[];
  columnPlaces: number[];
  /** Set if a layered decoder takes the rows by place, a block row at a time. Otherwise it takes them as they stand. */
  setsLayerOrder?: boolean;
}

export function blockDegrees({ blockColumns, blockRows }: BlockMatrix): number[] {
  const degrees = new Array<number>(blockColumns).fill(0);
  for (const row of blockRows) for (const circulant of row) degrees[circulant[0]]++;
  return degrees;
}
