/** The Fourier kernel with the few steps around it that work on one frame. */
import { addFourierDecoder, type FourierPlanes, LEAST_LIKELIHOOD } from '../../kernels/fourier-kernel.js';
import { floats } from '../../kernels/lanes.js';
import { type Instance, ModuleBuilder } from '../../kernels/module-builder.js';
import { InputError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { Field } from '../algebra/field.js';
import { type Entry, expandEntries, type NonbinaryCode } from '../codes/nonbinary.js';
import { requireAtMost, sizeLimits } from '../limits.js';
import { columnCount, edgeCount } from '../structure/code.js';
import { completeDecoder, type DecoderOptions, departureFromExact } from './options.js';

const SLOTS = floats.count;

export function checkNonbinaryDecoder(options: DecoderOptions): void {
  const stray = departureFromExact(options) ?? (options.components && 'components');
  if (stray)
    throw new InputError(
      'a nonbinary code is decoded by plain sum-product in floating point only',
      `decoder.${stray}`,
    );
}

/** Several frames at once, each in a slot of its own. */
export class SlotDecoder {
  readonly slots: number = SLOTS;
  private readonly channel: Float32Array;
  private readonly messages: Float32Array;
  private readonly belief: Float32Array;
  private readonly decisions: Int32Array;

  private constructor(
    readonly instance: Instance,
    planes: FourierPlanes,
    private readonly code: NonbinaryCode,
    private readonly rows: Entry[][],
    private readonly products: Uint8Array,
  ) {
    const { memory } = instance;
    const [symbols, width] = [columnCount(code.pattern), code.q * SLOTS];
    this.channel = new Float32Array(memory, planes.channel, symbols * width).fill(1 / code.q);
    this.messages = new Float32Array(memory, planes.messages, edgeCount(code.pattern) * width).fill(1);
    this.belief = new Float32Array(memory, planes.belief, width);
    this.decisions = new Int32Array(memory, planes.decisions, symbols * SLOTS);
  }

  /** @param module May hold other kernels already. */
  static async create(
    code: NonbinaryCode,
    options: DecoderOptions,
    module: ModuleBuilder = new ModuleBuilder(),
  ): Promise<SlotDecoder> {
    const { q, pattern } = code;
    checkNonbinaryDecoder(options);
    requireAtMost(edgeCount(pattern) * q, sizeLimits.nonbinaryMessages, 'edges times q to decode', 'from');
    const field = new Field(q);
    const products = Uint8Array.from(range(0, q * q), (at) => field.multiply(Math.floor(at / q), at % q));
    const rows = expandEntries(code);
    const graph = { q, symbols: columnCount(pattern), rows, products };
    const planes = addFourierDecoder(module, graph, completeDecoder(options).schedule);
    return new SlotDecoder(await module.instantiate(), planes, code, rows, products);
  }

  /** @param likelihoods For each symbol in turn, q numbers in any one scale. */
  start(slot: number, likelihoods: ArrayLike<number>): void {
    const { channel, messages } = this;
    const { q } = this.code;
    for (let first = 0; first < likelihoods.length; first += q) {
      let total = 0;
      for (let at = first; at < first + q; at++) total += likelihoods[at];
      const scale = 1 / total;
      for (let at = first; at < first + q; at++)
        channel[at * SLOTS + slot] = Math.max(likelihoods[at] * scale, LEAST_LIKELIHOOD);
    }
    for (let at = slot; at < messages.length; at += SLOTS) messages[at] = 1;
  }

  iterate(): void {
    this.instance.functions.iterate();
  }

  decision(slot: number, symbol: number): number {
    return this.decisions[symbol * SLOTS + slot];
  }

  isCodeword(slot: number): boolean {
    const { q } = this.code;
    return this.rows.every(
      (row) =>
        row.reduce(
          (total, [symbol, factor]) => total ^ this.products[factor * q + this.decision(slot, symbol)],
          0,
        ) === 0,
    );
  }

  posterior(slot: number, symbol: number): number[] {
    this.instance.functions.believeIn(symbol);
    return range(0, this.code.q).map((value) => this.belief[value * SLOTS + slot]);
  }
}

export interface NonbinaryDecoding {
  symbols: number[];
  /** For each symbol, the probability of each value. */
  posteriors: number[][];
  iterations: number;
  isCodeword: boolean;
}

export interface NonbinaryDecoder {
  /** @param likelihoods For each symbol of the matrix, one number for each of its q values, not all 0. */
  decode(likelihoods: readonly (readonly number[])[]): NonbinaryDecoding;
}

export async function createNonbinaryDecoder(
  code: NonbinaryCode,
  options: DecoderOptions = { rule: 'sum-product' },
): Promise<NonbinaryDecoder> {
  const decoder = await SlotDecoder.create(code, options);
  const { iterations: limit, earlyStop } = completeDecoder(options);
  const all = range(0, columnCount(code.pattern));
  const isDistribution = (values: readonly number[]): boolean =>
    values.length === code.q &&
    values.every((value) => value >= 0 && value < Infinity) &&
    values.some(Boolean);
  const decode: NonbinaryDecoder['decode'] = (likelihoods) => {
    if (likelihoods.length !== all.length || !likelihoods.every(isDistribution))
      throw new InputError(
        `expected ${all.length} lists of ${code.q} likelihoods, none negative and not all 0`,
      );
    decoder.start(0, likelihoods.flat());
    let iterations = 0;
    do decoder.iterate();
    while (++iterations < limit && !(earlyStop && decoder.isCodeword(0)));
    return {
      symbols: all.map((symbol) => decoder.decision(0, symbol)),
      posteriors: all.map((symbol) => decoder.posterior(0, symbol)),
      iterations,
      isCodeword: decoder.isCodeword(0),
    };
  };
  return { decode };
}
