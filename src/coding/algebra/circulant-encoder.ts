/**
 * The encoder of a quasi-cyclic code, from the elimination of its circulants.
 *
 * The dense pivots are solved from the last to the first. With a block's parity bits at 0, its pivot's sum of rows
 * has some syndrome, and dividing that by the pivot gives those bits. The triangular blocks follow. A gap of g block
 * rows takes at most g^2 products with a dense circulant; see `Correlator` for their cost.
 */
import { ascending, sum } from '../../support/lists.js';
import { modulo } from '../../support/numbers.js';
import { type Circulant, type Code, columnCount, edgeCount } from '../structure/code.js';
import {
  type CirculantElimination,
  type DensePivot,
  entryOf,
  solvingTerms,
} from './circulant-elimination.js';
import { Correlator } from './correlation.js';
import { degreeOf, divide, exponentsOf, type Polynomial, weightOf } from './polynomial.js';
import { type EncodingProgram, ProgramBuilder } from './program.js';

/** A circulant, and the first of the Z cells that it multiplies. */
type Term = [factor: Polynomial, cells: number];

/** A pivot of up to so many terms divides as a shift register does. */
const MOST_FEEDBACK_TERMS = 16;
/** A sum of more rows than this may be shorter when written out, as in a coupled chain. */
const FEW_ROWS = 8;

/** With smaller circulants, the stretches of rows are too short to be summed as vectors. */
const LEAST_FAST_CIRCULANT = 64;

/** Whether encoding takes only a few additions for each edge, in long stretches. */
export function encodesQuickly(code: Code, { densePivots }: CirculantElimination): boolean {
  const edges = edgeCount(code);
  const additions = densePivots.map((pivot) => {
    const terms = sum([pivot.divisor, ...pivot.sum].map(weightOf));
    return edges + terms * code.circulantSize;
  });
  return code.circulantSize >= LEAST_FAST_CIRCULANT && sum(additions) <= 3 * edges;
}

export function circulantProgram(code: Code, elimination: CirculantElimination): EncodingProgram {
  return new CirculantEncoder(code, elimination).write();
}

class CirculantEncoder {
  private readonly size: number;
  private readonly program: ProgramBuilder;
  private readonly correlator: Correlator;
  /** The first cell of the syndromes, Z for each row of the gap. */
  private readonly syndromes: number;

  constructor(
    private readonly code: Code,
    private readonly elimination: CirculantElimination,
  ) {
    this.size = code.circulantSize;
    this.program = new ProgramBuilder(columnCount(code));
    this.correlator = new Correlator(this.program, elimination.densePivots.length > 0 ? this.size : 1);
    this.syndromes = this.program.scratch(elimination.triangulation.gapRows.length * this.size);
  }

  write(): EncodingProgram {
    for (const pivot of this.elimination.densePivots.toReversed()) this.solveDense(pivot);
    this.solveTriangle();
    return this.program.finish();
  }

  /** Each stretch of rows in which no circulant wraps round is one sum. */
  private sumOfCirculants(target: number, circulants: Circulant[]): void {
    const { size } = this;
    const wraps = ascending(new Set([0, size, ...circulants.map(([, shift]) => modulo(-shift, size))]));
    for (let stretch = 0; stretch < wraps.length - 1; stretch++) {
      const row = wraps[stretch];
      const sources = circulants.map(([block, shift]) => block * size + modulo(row + shift, size));
      this.program.sum(target + row, sources, wraps[stretch + 1] - row);
    }
  }

  private solveTriangle(): void {
    const { rows, columns } = this.elimination.triangulation;
    columns.forEach((block, step) =>
      this.sumOfCirculants(block * this.size, solvingTerms(this.code.blockRows[rows[step]], block)),
    );
  }

  private solveDense(pivot: DensePivot): void {
    const { program, correlator, size } = this;
    const [start, end] = pivot.bits;
    const syndrome = program.scratch(end - start);
    program.sum(start, [], end - start);
    program.sum(syndrome, [], end - start);
    // The row whose last term is the first parity bit.
    const firstRow = start - degreeOf(pivot.divisor);
    for (const [factor, cells] of this.syndromeTerms(pivot)) {
      for (const copy of [0, size]) program.sum(correlator.input + copy, [cells], size);
      correlator.addProduct(syndrome, end - start, this.elimination.ring.shifted(factor, firstRow));
    }
    this.divideByPivot(pivot, syndrome);
  }

  /** The syndrome of a pivot's sum: from the syndromes of its rows, or if that is cheaper from the code's bits. */
  private syndromeTerms(pivot: DensePivot): Term[] {
    const { ring, gapColumns, triangulation } = this.elimination;
    const termsOf = (factors: Polynomial[], first: number): Term[] =>
      factors.map((factor, at): Term => [factor, first + at * this.size]).filter(([factor]) => factor !== 0n);
    const cost = (terms: Term[]): number =>
      sum(terms.map(([factor]) => this.correlator.additions(weightOf(factor), this.size)));
    const byRows = termsOf(pivot.sum, this.syndromes);
    if (byRows.length > FEW_ROWS) {
      const writtenOut = gapColumns.map((column) => entryOf(ring, pivot.sum, column));
      const byColumns = termsOf(writtenOut, 0);
      if (cost(byColumns) < cost(byRows)) return byColumns;
    }
    this.solveTriangle();
    triangulation.gapRows.forEach((row, at) => {
      if (pivot.sum[at] !== 0n)
        this.sumOfCirculants(this.syndromes + at * this.size, this.code.blockRows[row]);
    });
    return byRows;
  }

  private divideByPivot({ divisor, bits: [start, end] }: DensePivot, syndrome: number): void {
    const { program, correlator } = this;
    const length = end - start;
    const exponents = exponentsOf(divisor);
    if (exponents.length > MOST_FEEDBACK_TERMS) {
      // As a power series, 1 / divisor is (x^Z + 1) / divisor. Its constant term meets only zeros.
      const { quotient } = divide(this.elimination.ring.modulus, divisor);
      program.sum(correlator.input, [], length - 1);
      program.sum(correlator.input + length - 1, [syndrome], length);
      correlator.addProduct(start, length, quotient >> 1n);
      return;
    }
    const delays = exponents.slice(0, -1).map((exponent) => this.size - length - exponent);
    for (let done = 0; done < length;) {
      // A stretch ends before it would feed on itself, or where another delay comes into play.
      const reached = delays.filter((delay) => delay <= done);
      const stretch = Math.min(
        length - done,
        ...delays.map((delay) => (delay <= done ? delay : delay - done)),
      );
      program.sum(start + done, [syndrome + done, ...reached.map((delay) => start + done - delay)], stretch);
      done += stretch;
    }
  }
}
