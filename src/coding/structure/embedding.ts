/** The circulants of a plain matrix that has an `embedding`. */
import type { Embedding } from '../../support/block-matrix.js';
import { InputError } from '../../support/errors.js';
import { largest, range } from '../../support/lists.js';
import { modulo } from '../../support/numbers.js';
import { bitsPerColumn, type Circulant, type Code, createCode, edgeCount } from './code.js';
import { blockSpans, positionsOf, type Span, spanFlags, spansOf } from './spans.js';

/** A code that a user made from another, by adding or removing rows or columns, still carries the other's embedding. */
export function validEmbedding({
  embedding,
  circulantSize,
  blockRows,
  blockColumns,
}: Code): Embedding | undefined {
  const fits =
    embedding?.rowPlaces.length === blockRows.length && embedding.columnPlaces.length === blockColumns;
  return fits && circulantSize === 1 ? embedding : undefined;
}

/**
 * The quasi-cyclic code that has the rows and columns at their places, and the whole of each circulant that holds one
 * of the matrix's ones. Bits keep their roles.
 */
export function completeCirculants(code: Code, embedding: Embedding): Code {
  const { circulantSize: size, rowPlaces, columnPlaces } = embedding;
  const blockCount = (places: number[]): number => Math.floor(largest(places) / size) + 1;
  // A circulant is kept as its block column times Z plus its shift, so that a set tells equal ones.
  const circulants = range(0, blockCount(rowPlaces)).map(() => new Set<number>());
  code.blockRows.forEach((ones, row) => {
    const rowPlace = rowPlaces[row];
    for (const [column] of ones) {
      const place = columnPlaces[column];
      circulants[Math.floor(rowPlace / size)].add(place - (place % size) + modulo(place - rowPlace, size));
    }
  });
  const blockRows = circulants.map((row) =>
    [...row].map((packed): Circulant => [Math.floor(packed / size), packed % size]),
  );
  const placed = (spans: Span[]): Span[] => spansOf(positionsOf(spans).map((bit) => columnPlaces[bit]));
  return {
    ...createCode(size, blockCount(columnPlaces), blockRows),
    punctured: placed(code.punctured),
    shortened: placed(code.shortened),
    repeated: code.repeated.flatMap((span) => placed([span])),
  };
}

/**
 * The embedding of a code that was asked for with its circulants: from a standard, an address table or a lift, or
 * with `size`. Such a code has their protograph. Where a reader only came upon them, each bit stays a column of its own.
 */
export function statedEmbedding(code: Code): Embedding | undefined {
  const embedding = validEmbedding(code);
  return embedding?.setsLayerOrder ? embedding : undefined;
}

/** The code whose blocks are the rows and columns of this code's protograph. */
export function inBlocks(code: Code): Code {
  const embedding = statedEmbedding(code);
  if (!embedding) return code;
  const completed = completeCirculants(code, embedding);
  const missing = edgeCount(completed) - edgeCount(code);
  if (missing <= 1) return { ...completed, pruningOrder: code.pruningOrder };
  throw new InputError(`this code has no protograph: its circulants lack ${missing} ones`, 'from');
}

/** How many bits a column of that protograph stands for. */
export function columnSize(code: Code): number {
  return statedEmbedding(code)?.circulantSize ?? bitsPerColumn(code);
}

/** The bits that these columns of that protograph stand for. */
export function bitsOfColumns(code: Code, columns: readonly number[]): Span[] {
  const spans = blockSpans(columns, columnSize(code));
  const places = statedEmbedding(code)?.columnPlaces;
  if (!places) return spans;
  const isChosen = spanFlags(spans, largest(places) + 1);
  return spansOf([...places.keys()].filter((bit) => isChosen[places[bit]]));
}

export interface CirculantFacts {
  circulantSize: number;
  /** Set if the circulants show only after a permutation of the rows and columns. */
  isPermuted?: true;
}

/** What a result says of a code's circulants. */
export function circulantFacts(code: Code): CirculantFacts {
  const embedding = validEmbedding(code);
  const { circulantSize } = embedding ?? code;
  return embedding ? { circulantSize, isPermuted: true } : { circulantSize };
}
