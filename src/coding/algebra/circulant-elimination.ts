/**
 * Elimination on the matrix of circulants, as polynomials modulo x^Z + 1, for any Z.
 *
 * Blocks that are single circulants are triangulated as the bits of a sparse matrix are. The g block rows of the
 * gap are then brought to triangular form, one block column after another, as in Lally and Fitzpatrick, "Algebraic
 * Structure of Quasicyclic Codes" (2001). A column's pivot is the greatest common divisor of its entries and of
 * x^Z + 1, and the column adds Z less the pivot's degree to the rank. The earlier columns span a space that shifts
 * leave alone, so any that many consecutive bits of the block are independent of them and span the rest of it.
 * The result is therefore exactly that of elimination bit by bit. The cost is about g^3 + 20 g products.
 */
import { range } from '../../support/lists.js';
import { type Circulant, type Code, edgeCount } from '../structure/code.js';
import { type Span, unionOfSpans } from '../structure/spans.js';
import { graphOfRows } from '../structure/tanner.js';
import {
  CirculantRing,
  degreeOf,
  divide,
  extendedGcd,
  type Pair,
  type Polynomial,
  weightOf,
} from './polynomial.js';
import { triangulate, type Triangulation } from './triangulation.js';
import { clearingWork, gapWork } from './work.js';

/** Consecutive bits of one block column, offered for parity from the last one down. */
export interface Offer {
  block: number;
  bits: Span;
}

/** A sum of the gap's block rows, with a factor for each. */
export type RowSum = Polynomial[];

export interface DensePivot {
  block: number;
  /** The block's parity bits. */
  bits: Span;
  /** It divides x^Z + 1. */
  divisor: Polynomial;
  /** Has the divisor in this block, and 0 in those of the triangulation and of the earlier offers. */
  sum: RowSum;
}

export interface CirculantElimination {
  ring: CirculantRing;
  triangulation: Triangulation;
  /** The gap's rows with the triangulation's columns cleared, by block column. Zeros are left out. */
  gapColumns: GapEntry[][];
  densePivots: DensePivot[];
}

type GapEntry = [gapRow: number, entry: Polynomial];

export interface EliminationTerms {
  /** Whether the pivots must be the greedy basis. Otherwise blocks may be taken out of turn. */
  isGreedy: boolean;
  /** Asked with its rough cost in nanoseconds before any costly part begins. */
  acceptsWork(work: number): boolean;
}

/** The first bits that each block column offers, from spans that are each taken from their end. */
function firstOffers(preference: readonly Span[], size: number): Offer[] {
  const offers = new Map<number, Offer>();
  for (const [start, end] of preference) {
    for (let block = Math.ceil(end / size) - 1; (block + 1) * size > start; block--) {
      const bits: Span = [Math.max(start, block * size), Math.min(end, (block + 1) * size)];
      if (!offers.has(block)) offers.set(block, { block, bits });
    }
  }
  return [...offers.values()];
}

/**
 * Undefined if the work is not accepted, or if a block could hold more parity than it first offers.
 *
 * @param preference The columns that may be pivots: the spans in their order, and each from its end.
 */
export function eliminateCirculants(
  code: Code,
  preference: readonly Span[],
  { isGreedy, acceptsWork }: EliminationTerms,
): CirculantElimination | undefined {
  const ring = new CirculantRing(code.circulantSize);
  const offers = firstOffers(preference, ring.size);
  const circulants = edgeCount(code) / ring.size;
  let peeled = code.blockRows.length;
  for (let retreat = Math.ceil(peeled / 16); ; retreat *= 2) {
    const triangulation = triangulateBlocks(code, offers.slice(0, peeled));
    if (!acceptsWork(clearingWork(ring.size, circulants, triangulation.gapRows.length))) return undefined;
    const gap = new Gap(ring, triangulation.gapRows.length, clearedGap(code, ring, triangulation));
    const solved = new Set(triangulation.columns);
    const others = offers.filter(({ block }) => !solved.has(block));
    const reach = others.map(({ block }) => gap.columns[block].map(([row]) => row));
    if (!acceptsWork(gapWork(ring.size, reach))) return undefined;
    const outcome = isGreedy ? takeInOrder(gap, offers, solved) : takeInAnyOrder(gap, others);
    if (outcome === 'unfit') return undefined;
    if (outcome === 'done') return { ring, triangulation, gapColumns: gap.columns, densePivots: gap.pivots };
    peeled = Math.max(outcome.independent, peeled - retreat);
  }
}

/**
 * Where a block falls short of Z parity bits, a later one of the triangulation may have taken what was its own.
 * Then fewer offers must be triangulated, and those before that block are known to be safe.
 */
function takeInOrder(
  gap: Gap,
  offers: Offer[],
  solved: Set<number>,
): 'done' | 'unfit' | { independent: number } {
  const lastSolved = offers.findLastIndex(({ block }) => solved.has(block));
  for (const [place, offer] of offers.entries()) {
    if (solved.has(offer.block)) continue;
    const rank = gap.take(offer);
    if (rank === undefined) return 'unfit';
    if (rank < gap.ring.size && place < lastSolved) return { independent: place };
  }
  return 'done';
}

function takeInAnyOrder(gap: Gap, offers: Offer[]): 'done' | 'unfit' {
  let postponed: Offer[] = [];
  for (const offer of offers) {
    const rank = gap.take(offer);
    if (rank === undefined) postponed.push(offer);
    else if (rank > 0) postponed = takeAllThatFit(gap, postponed);
  }
  return postponed.length === 0 ? 'done' : 'unfit';
}

/** Each block that is taken may leave the others less to hold. Gives those that still do not fit. */
function takeAllThatFit(gap: Gap, offers: Offer[]): Offer[] {
  const unfit = offers.filter((offer) => gap.take(offer) === undefined);
  return unfit.length < offers.length ? takeAllThatFit(gap, unfit) : unfit;
}

/** Of a row's unknown blocks of one degree, the one that is offered first is solved. */
function triangulateBlocks({ blockRows, circulantSize }: Code, offers: Offer[]): Triangulation {
  const blocks = offers.filter(({ bits }) => bits[1] - bits[0] === circulantSize).map(({ block }) => block);
  const placeOf = new Map(blocks.map((block, place) => [block, place]));
  const rows = blockRows.map((row) =>
    row.flatMap(([block]) => placeOf.get(block) ?? []).sort((a, b) => a - b),
  );
  const triangulation = triangulate(graphOfRows(blocks.length, rows), blocks.keys());
  return { ...triangulation, columns: triangulation.columns.map((place) => blocks[place]) };
}

/** The other circulants of a row that solves a block, shifted so that the block is their sum. */
export function solvingTerms(row: Circulant[], solved: number): Circulant[] {
  const [[, ownShift]] = row.filter(([block]) => block === solved);
  return row.filter(([block]) => block !== solved).map(([block, shift]) => [block, shift - ownShift]);
}

function clearedGap(
  code: Code,
  ring: CirculantRing,
  { rows, columns, gapRows }: Triangulation,
): GapEntry[][] {
  const gapColumns = range(0, code.blockColumns).map((): GapEntry[] => []);
  const terms = columns.map((column, step) => solvingTerms(code.blockRows[rows[step]], column));
  gapRows.forEach((row, index) => {
    const entries = new Map<number, Polynomial>();
    const add = (circulants: Circulant[], factor: Polynomial): void => {
      for (const [block, shift] of circulants)
        entries.set(block, (entries.get(block) ?? 0n) ^ ring.shifted(factor, shift));
    };
    add(code.blockRows[row], 1n);
    for (let step = columns.length - 1; step >= 0; step--) {
      const factor = entries.get(columns[step]);
      entries.delete(columns[step]);
      if (factor) add(terms[step], factor);
    }
    for (const [block, entry] of entries) if (entry !== 0n) gapColumns[block].push([index, entry]);
  });
  return gapColumns;
}

/** What a sum of the gap's rows has in one block column. */
export function entryOf(ring: CirculantRing, sum: RowSum, column: GapEntry[]): Polynomial {
  return column.reduce((total, [row, entry]) => total ^ ring.multiply(sum[row], entry), 0n);
}

/** The gap's rows on their way to triangular form. */
class Gap {
  readonly pivots: DensePivot[] = [];
  /** Every sum of the rows that is 0 in the columns taken so far is a combination of these. */
  private sums: RowSum[];

  constructor(
    readonly ring: CirculantRing,
    private readonly rows: number,
    readonly columns: GapEntry[][],
  ) {
    this.sums = range(0, rows).map((row) => this.zero().with(row, 1n));
  }

  private zero(): RowSum {
    return new Array<Polynomial>(this.rows).fill(0n);
  }

  private combined([leftFactor, rightFactor]: Pair, left: RowSum, right: RowSum): RowSum {
    const { ring } = this;
    return left.map(
      (_, row) => ring.multiply(leftFactor, left[row]) ^ ring.multiply(rightFactor, right[row]),
    );
  }

  /** Gives how many of the offered bits become parity. If more would be needed, nothing is taken. */
  take({ block, bits: [start, end] }: Offer): number | undefined {
    const { divisor, sum, cleared } = this.clear(this.columns[block]);
    const rank = this.ring.size - degreeOf(divisor);
    if (rank > end - start) return undefined;
    this.sums = cleared;
    if (rank > 0) this.pivots.push({ block, bits: [end - rank, end], divisor, sum });
    return rank;
  }

  /** The empty sum counts as holding x^Z + 1, so that the multiples of the pivot's sum that vanish here are kept. */
  private clear(column: GapEntry[]): { divisor: Polynomial; sum: RowSum; cleared: RowSum[] } {
    const entries = this.sums.map((sum) => ({ sum, entry: entryOf(this.ring, sum, column) }));
    const cleared = entries.filter(({ entry }) => entry === 0n).map(({ sum }) => sum);
    let pivot = { divisor: this.ring.modulus, sum: this.zero() };
    for (const { sum, entry } of sparsestFirst(entries.filter(({ entry }) => entry !== 0n))) {
      const { quotient, remainder } = divide(entry, pivot.divisor);
      let rest: RowSum;
      if (remainder === 0n) {
        rest = this.combined([quotient, 1n], pivot.sum, sum);
      } else {
        const { divisor, factors, cancelling } = extendedGcd(pivot.divisor, entry);
        rest = this.combined(cancelling, pivot.sum, sum);
        pivot = { divisor, sum: this.combined(factors, pivot.sum, sum) };
      }
      if (rest.some((factor) => factor !== 0n)) cleared.push(rest);
    }
    return { ...pivot, cleared };
  }
}

/** A single circulant as the pivot keeps the other rows sparse. */
function sparsestFirst<Row extends { sum: RowSum; entry: Polynomial }>(rows: Row[]): Row[] {
  return rows
    .map((row) => ({
      row,
      weight: weightOf(row.entry),
      reach: row.sum.filter((factor) => factor !== 0n).length,
    }))
    .sort((left, right) => left.weight - right.weight || left.reach - right.reach)
    .map(({ row }) => row);
}

export function parityOf({ ring, triangulation, densePivots }: CirculantElimination): Span[] {
  const solved = triangulation.columns.map((block): Span => [block * ring.size, (block + 1) * ring.size]);
  return unionOfSpans(
    solved,
    densePivots.map(({ bits }) => bits),
  );
}
