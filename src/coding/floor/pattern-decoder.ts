/** Decodes given error patterns of the binary symmetric channel, on the all-zero word. A tie counts as wrong. */
import { addDecoder, addZeroTest, LONGEST_ADVANCE, MOST_SLOTS } from '../../kernels/decoder-kernel.js';
import { type LaneArray, Lanes } from '../../kernels/lanes.js';
import { type Instance, ModuleBuilder } from '../../kernels/module-builder.js';
import { InputError } from '../../support/errors.js';
import { crossoverLlr } from '../channels/kinds/bsc.js';
import { loadLookup } from '../decoders/decoder.js';
import { type DecoderDesign, decoderInput, designDecoder } from '../decoders/design.js';
import type { DecoderOptions } from '../decoders/options.js';
import { type Code, columnCount, hasParallelCirculants } from '../structure/code.js';
import { spanFlags } from '../structure/spans.js';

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
  private readonly patterns: number[][];
  private readonly ages: Int32Array;
  private busy = 0;
  private wrong: WrongPattern[] = [];

  private constructor(
    readonly design: DecoderDesign,
    private readonly instance: Instance,
    private readonly slots: number,
    private readonly channel: LaneArray,
  ) {
    this.patterns = Array.from({ length: slots }, () => []);
    this.ages = new Int32Array(slots);
  }

  static async create(setup: PatternSetup): Promise<PatternDecoder> {
    const { code, probability } = setup;
    const design = designPatternDecoder(setup);
    const lanes = new Lanes(design.arithmetic.lane);
    const module = new ModuleBuilder();
    const hasTies = design.input !== 'hard';
    const { planes, slots } = addDecoder(module, code, design.arithmetic, hasTies);
    addZeroTest(module, lanes, planes, columnCount(code));
    const instance = await module.instantiate();
    const plane = (address: number = 0): LaneArray => lanes.view(instance.memory, address, columnCount(code));
    if (hasTies) plane(planes.bias).fill(lanes.isFloat ? -1e-30 : -1);
    const reliability = decoderInput(crossoverLlr(probability), design.input);
    plane(planes.channel).set(
      Array.from(spanFlags(code.punctured, columnCount(code)), (isPunctured) =>
        isPunctured ? 0 : reliability,
      ),
    );
    return new PatternDecoder(design, instance, slots, plane(planes.channel));
  }

  /** Gives the patterns that end wrong. `produce` may reuse the array that it hands over. */
  decodeAll(
    lookup: Int8Array | undefined,
    produce: (decode: (pattern: readonly number[]) => void) => void,
  ): WrongPattern[] {
    loadLookup(this.instance, lookup);
    this.wrong = [];
    produce((pattern) => this.start(pattern));
    while (this.busy !== 0) this.advance();
    return this.wrong;
  }

  private start(pattern: readonly number[]): void {
    const { channel } = this;
    while (this.busy === (1 << this.slots) - 1) this.advance();
    const slot = 31 - Math.clz32(~this.busy & (this.busy + 1));
    const kept = this.patterns[slot];
    if (kept.length !== pattern.length) kept.length = pattern.length;
    for (let at = 0; at < pattern.length; at++) channel[(kept[at] = pattern[at])] *= -1;
    this.instance.functions.start(slot);
    for (let at = 0; at < pattern.length; at++) channel[pattern[at]] *= -1;
    this.ages[slot] = 0;
    this.busy |= 1 << slot;
  }

  private advance(): void {
    const { ages, slots, busy } = this;
    const { iterations: limit, earlyStop } = this.design;
    const { advance, hasNegative } = this.instance.functions;
    let most = LONGEST_ADVANCE;
    for (let slot = 0; slot < slots; slot++)
      if ((busy >> slot) & 1) most = Math.min(most, limit - ages[slot]);
    const outcome = advance(most, earlyStop ? busy : 0);
    for (let slot = 0; slot < slots; slot++) {
      const isCodeword = ((outcome >> slot) & 1) === 0;
      if (
        !((busy >> slot) & 1) ||
        ((ages[slot] += outcome >> MOST_SLOTS) < limit && !(earlyStop && isCodeword))
      )
        continue;
      this.busy &= ~(1 << slot);
      if (!isCodeword || hasNegative(slot))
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
