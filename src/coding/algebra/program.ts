/** Encoding as a list of sums, so that one pass can serve as many frames as a cell has bits. */
import { requireAtMost, sizeLimits } from '../limits.js';

export interface EncodingProgram {
  /** The code's columns come first, then scratch cells. Shortened columns are never written and stay 0. */
  cells: number;
  /**
   * Records of a target, a length, a count, and that many sources. The target and each source stand for `length`
   * consecutive cells, and the target becomes the sum of the sources. A source is the target or lies clear of it.
   */
  steps: Int32Array;
}

const HEADER = 3;

export class ProgramBuilder {
  private steps = new Int32Array(1024);
  private size = 0;

  constructor(private cells: number) {}

  /** The first of so many new cells. They may hold anything when the program starts. */
  scratch(count: number): number {
    this.cells += count;
    return this.cells - count;
  }

  sum(target: number, sources: readonly number[], length: number = 1): void {
    if (length === 0) return;
    const start = this.size;
    this.size += HEADER + sources.length;
    if (this.size > this.steps.length) this.grow();
    const { steps } = this;
    steps[start] = target;
    steps[start + 1] = length;
    steps[start + 2] = sources.length;
    for (let index = 0; index < sources.length; index++) steps[start + HEADER + index] = sources[index];
  }

  private grow(): void {
    requireAtMost(this.size, sizeLimits.encoderTerms, "or more terms in this code's encoder");
    const larger = new Int32Array(Math.min(2 * this.size, sizeLimits.encoderTerms));
    larger.set(this.steps);
    this.steps = larger;
  }

  finish(): EncodingProgram {
    return { cells: this.cells, steps: this.steps.subarray(0, this.size) };
  }
}

/** Fills in the parity cells. Each bit of a cell belongs to a word of its own. */
export function runProgram({ steps }: EncodingProgram, cells: Uint8Array | Int32Array): void {
  for (let at = 0; at < steps.length; at += HEADER + steps[at + 2]) {
    const end = at + HEADER + steps[at + 2];
    for (let offset = 0; offset < steps[at + 1]; offset++) {
      let parity = 0;
      for (let source = at + HEADER; source < end; source++) parity ^= cells[steps[source] + offset];
      cells[steps[at] + offset] = parity;
    }
  }
}
