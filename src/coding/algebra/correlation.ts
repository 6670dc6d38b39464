/**
 * Writes the product of a fixed polynomial and a row of cells into a program: output i is the sum of the inputs
 * i + s, over the polynomial's exponents s.
 *
 * A dense polynomial is halved by Karatsuba's rule for middle products (Hanrot, Quercia and Zimmermann, "The Middle
 * Product Algorithm I", 2004): three products of half the length replace four. After L halvings, n outputs cost
 * (3/4)^L n^2 / 2 additions.
 */
import { exponentsOf, type Polynomial, split } from './polynomial.js';
import type { ProgramBuilder } from './program.js';

const LONGEST_PIECE = 192;
/** The program grows by half with each halving. */
const MOST_HALVINGS = 9;
/** The vector kernel sums this many cells at once. */
const PIECE_STEP = 8;

export class Correlator {
  /** The caller puts the inputs in the cells from here on, up to twice `longest` of them. */
  readonly input: number;
  private readonly output: number;
  private readonly paddedLength: number;
  private readonly pieceLength: number;
  /** For each halving, cells for the sums of the inputs and for the shared product. */
  private readonly levels: { differences: number; shared: number }[] = [];
  private readonly halvedAdditions: number;

  /** @param longest The most outputs, and more than any exponent. */
  constructor(
    private readonly program: ProgramBuilder,
    longest: number,
  ) {
    let halvings = 0;
    while (halvings < MOST_HALVINGS && longest > LONGEST_PIECE << halvings) halvings++;
    this.pieceLength = PIECE_STEP * Math.ceil(longest / (PIECE_STEP << halvings));
    this.paddedLength = this.pieceLength << halvings;
    this.halvedAdditions = (this.pieceLength * this.pieceLength) / 2;
    for (let half = this.paddedLength / 2; half >= this.pieceLength; half /= 2) {
      this.levels.push({ differences: program.scratch(3 * half), shared: program.scratch(half) });
      this.halvedAdditions *= 3;
    }
    this.input = program.scratch(2 * this.paddedLength);
    this.output = program.scratch(this.paddedLength);
  }

  additions(weight: number, outputs: number): number {
    return Math.min(weight * outputs, this.halvedAdditions);
  }

  /** Adds the first outputs to the cells from `target` on. What lies beyond the inputs that they need cancels. */
  addProduct(target: number, outputs: number, polynomial: Polynomial): void {
    const exponents = exponentsOf(polynomial);
    if (exponents.length * outputs <= this.halvedAdditions) {
      this.program.sum(target, [target, ...exponents.map((exponent) => this.input + exponent)], outputs);
      return;
    }
    this.product(this.output, this.input, polynomial, 0);
    this.program.sum(target, [target, this.output], outputs);
  }

  private product(target: number, input: number, polynomial: Polynomial, level: number): void {
    const { program } = this;
    const length = this.paddedLength >> level;
    if (level === this.levels.length || polynomial === 0n) {
      const sources = exponentsOf(polynomial).map((exponent) => input + exponent);
      program.sum(target, sources, length);
      return;
    }
    const half = length / 2;
    const { differences, shared } = this.levels[level];
    const [high, low] = split(polynomial, half);
    program.sum(differences, [input, input + half], 3 * half);
    this.product(target, differences, low, level + 1);
    this.product(target + half, differences + half, high, level + 1);
    this.product(shared, input + half, low ^ high, level + 1);
    for (const part of [target, target + half]) program.sum(part, [part, shared], half);
  }
}
