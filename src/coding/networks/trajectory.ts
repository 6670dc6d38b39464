/**
 * The outputs of Gallager's decoder for one error pattern, for ever. The messages have finitely many states, so
 * they come round; the outputs then repeat with a period that divides theirs. Words are integers, with column 0 lowest.
 */
import { TargetError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { grouped } from '../../support/numbers.js';
import { bitCount } from '../codes/component.js';
import { votesToFlip } from '../decoders/rules/gallager-b.js';
import { ruleOf } from '../decoders/rules/index.js';

export interface NetworkDecoder {
  /** Default `gallager-a`. */
  rule?: 'gallager-a' | 'gallager-b';
  /** As in `DecoderOptions`. */
  votes?: number;
  /** When an output differs from the received bit. Default: if all its checks say so. `majority` is the rule of simulations. */
  decision?: 'unanimous' | 'majority';
  /** The most iterations for one word to come round. Default 10,000. */
  maxIterations?: number;
}

export interface Trajectory {
  /** From iteration 1 to the end of the first period. */
  outputs: number[];
  /** The first iteration from which the outputs are periodic. */
  periodicFrom: number;
  period: number;
}

export function outputAt({ outputs, periodicFrom, period }: Trajectory, iteration: number): number {
  return outputs[
    iteration < periodicFrom ? iteration - 1 : periodicFrom - 1 + ((iteration - periodicFrom) % period)
  ];
}

export function cycleOf({ outputs, periodicFrom }: Trajectory): number[] {
  return outputs.slice(periodicFrom - 1);
}

/**
 * Reduces the outputs to their least period, and then moves the start of the period back as far as it holds.
 *
 * @param outputs Those from index `start` on repeat for ever.
 */
function withLeastPeriod(outputs: number[], start: number): Trajectory {
  const length = outputs.length - start;
  const period = range(1, length + 1).find(
    (each) =>
      length % each === 0 &&
      outputs.every((output, at) => at < start + each || output === outputs[at - each]),
  ) as number;
  while (start > 0 && outputs[start - 1] === outputs[start - 1 + period]) start--;
  return { outputs: outputs.slice(0, start + period), periodicFrom: start + 1, period };
}

/** The messages into or out of one check are one word, so an iteration costs a few operations for each edge. */
export class WordDecoder {
  private readonly toFlipMessage: number[];
  private readonly toFlipOutput: number[];

  /** @param rows The checks, as words. */
  constructor(
    readonly rows: readonly number[],
    readonly columns: number,
    private readonly options: NetworkDecoder,
  ) {
    const { rule = 'gallager-a', votes, decision } = options;
    const degrees = range(0, columns).map((column) => rows.filter((row) => (row >> column) & 1).length);
    const wanted = ruleOf({ rule }).votesOf?.({ votes }) ?? 0;
    this.toFlipMessage = degrees.map((degree) => votesToFlip(wanted, degree));
    this.toFlipOutput = degrees.map((degree) =>
      decision === 'majority' ? (degree >> 1) + 1 : Math.max(1, degree),
    );
  }

  isCodeword(word: number): boolean {
    return this.rows.every((row) => bitCount(row & word) % 2 === 0);
  }

  /** @param flips For each check, the bits that send it the opposite of what they received. Updated in place. */
  iterate(received: number, flips: number[]): number {
    const { rows, columns, toFlipMessage, toFlipOutput } = this;
    // For each check, the bits to which it sends the opposite of what they received. A satisfied check sends each
    // bit that bit's own message back, and an unsatisfied one its complement.
    const opposed = rows.map((row, at) =>
      bitCount((received ^ flips[at]) & row) % 2 ? flips[at] ^ row : flips[at],
    );
    let [output, flipAnyway, flipIfOthers] = [received, 0, 0];
    for (let column = 0; column < columns; column++) {
      let against = 0;
      for (const word of opposed) against += (word >> column) & 1;
      if (against >= toFlipOutput[column]) output ^= 1 << column;
      if (against > toFlipMessage[column]) flipAnyway |= 1 << column;
      if (against === toFlipMessage[column]) flipIfOthers |= 1 << column;
    }
    // A message leaves out its own check's vote, so with just enough votes it flips only towards the other checks.
    for (let at = 0; at < rows.length; at++)
      flips[at] = rows[at] & (flipAnyway | (flipIfOthers & ~opposed[at]));
    return output;
  }

  firstOutput(received: number): number {
    const flips = this.rows.map(() => 0);
    return this.iterate(received, flips);
  }

  trajectory(received: number): Trajectory {
    const { maxIterations = 10_000 } = this.options;
    const flips = this.rows.map(() => 0);
    const seen = new Map<string, number>();
    const outputs: number[] = [];
    for (let key = flips.join(); !seen.has(key); key = flips.join()) {
      if (outputs.length === maxIterations)
        throw new TargetError(
          `a word does not come round within ${grouped(maxIterations)} iterations; raise maxIterations`,
        );
      seen.set(key, outputs.length);
      outputs.push(this.iterate(received, flips));
    }
    return withLeastPeriod(outputs, seen.get(flips.join()) as number);
  }
}
