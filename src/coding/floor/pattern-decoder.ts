/** Decodes given error patterns of the binary symmetric channel, on the all-zero word. A tie counts as wrong. */
import { InputError } from '../../support/errors.js';
import { crossoverLlr } from '../channels/kinds/bsc.js';
import { type DecoderKernel, decoderKernel } from '../decoders/decoder.js';
import { type DecoderDesign, decoderInput, designDecoder } from '../decoders/design.js';
import type { DecoderOptions } from '../decoders/options.js';
import { lowestSlot, SlotScheduler } from '../decoders/slots.js';
import { type Code, hasParallelCirculants } from '../structure/code.js';

export interface PatternSetup {
  /** A decoder's graph. */
  code: Code;
  decoder: DecoderOptions;
  /** The crossover probability that a soft decoder's LLRs are made for. */
  probability: number;
}

export interface WrongPattern {
  pattern: number[];
  /** Decoding ended in another codeword, so no later decoder would be asked. */
  isUndetected: boolean;
}

export function designPatternDecoder({ code, decoder }: PatternSetup): DecoderDesign {
  const design = designDecoder(code, decoder);
  if (design.window || design.postProcessing)
    throw new InputError('patterns are tried without post-processing or a window', 'decoder');
  if (design.input === 'erasure' || !design.isSymmetric)
    throw new InputError('it must correct errors, and treat 0 and 1 alike', 'decoder');
  if (code.repeated.length > 0 || (design.input === 'hard' && code.punctured.length > 0))
    throw new InputError(`${decoder.rule} cannot be tried on a code that repeats or punctures bits`, 'from');
  return design;
}

/**
 * Whether rotating the input within every block rotates each message likewise. With one shift in each block it
 * does: the checks of a block row share no bit, and all take their inputs in one order. With several, a rotation
 * changes which of two checks meets a bit first, and the order of a check's inputs. The first matters to a layered
 * schedule and to sums in floating point, and the second to a box-plus that rounds after each pair.
 */
export function commutesWithRotation(code: Code, { arithmetic }: DecoderDesign): boolean {
  if (!hasParallelCirculants(code)) return true;
  const { schedule, lane, rule } = arithmetic;
  return schedule === 'flooding' && lane !== 'f32' && !rule.dependsOnOrder;
}

export class PatternDecoder {
  /** By slot. */
  private readonly patterns: number[][];
  private readonly scheduler: SlotScheduler;
  private wrong: WrongPattern[] = [];

  private constructor(
    readonly design: DecoderDesign,
    private readonly kernel: DecoderKernel,
  ) {
    this.patterns = Array.from({ length: kernel.slots }, () => []);
    this.scheduler = new SlotScheduler(kernel, design);
  }

  static async create(setup: PatternSetup): Promise<PatternDecoder> {
    const { code, probability } = setup;
    const design = designPatternDecoder(setup);
    // Decoders that take hard decisions have no ties.
    const kernel = await decoderKernel(code, design, design.input !== 'hard');
    kernel.channel.fill(decoderInput(crossoverLlr(probability), design.input));
    for (const [start, end] of code.punctured) kernel.channel.fill(0, start, end);
    return new PatternDecoder(design, kernel);
  }

  /** Gives the patterns that end wrong. `produce` may reuse the array that it hands over. */
  decodeAll(
    lookup: Int8Array | undefined,
    produce: (decode: (pattern: readonly number[]) => void) => void,
  ): WrongPattern[] {
    this.kernel.loadLookup(lookup);
    this.wrong = [];
    produce((pattern) => this.start(pattern));
    while (!this.scheduler.isIdle) this.advance();
    return this.wrong;
  }

  /** The channel holds the word without errors. The pattern is flipped into it only while the kernel reads it. */
  private start(pattern: readonly number[]): void {
    const { kernel, scheduler } = this;
    const { channel } = kernel;
    while (scheduler.free === 0) this.advance();
    const slot = lowestSlot(scheduler.free);
    const kept = this.patterns[slot];
    if (kept.length !== pattern.length) kept.length = pattern.length;
    for (let at = 0; at < pattern.length; at++) {
      kept[at] = pattern[at];
      channel[pattern[at]] *= -1;
    }
    kernel.start(slot);
    for (let at = 0; at < pattern.length; at++) channel[pattern[at]] *= -1;
    scheduler.occupy(slot);
  }

  private advance(): void {
    for (let ended = this.scheduler.advance(); ended !== 0; ended &= ended - 1) {
      const slot = lowestSlot(ended);
      const isCodeword = this.scheduler.isCodeword(slot);
      if (!isCodeword || this.kernel.anyOnes(slot))
        this.wrong.push({ pattern: [...this.patterns[slot]], isUndetected: isCodeword });
    }
  }

  /** Runs each of a FAID's tables on what the earlier ones left. Gives what is wrong after each. */
  decodeInTurn(
    lookups: (Int8Array | undefined)[],
    produce: Parameters<PatternDecoder['decodeAll']>[1],
  ): WrongPattern[][] {
    const stages = [this.decodeAll(lookups[0], produce)];
    for (const lookup of lookups.slice(1)) {
      const left = stages[stages.length - 1];
      const again = this.decodeAll(lookup, (decode) =>
        left.forEach(({ pattern, isUndetected }) => isUndetected || decode(pattern)),
      );
      stages.push([...left.filter(({ isUndetected }) => isUndetected), ...again]);
    }
    return stages;
  }
}
