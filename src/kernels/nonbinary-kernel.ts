/** The Fourier decoder, with the steps around it that work on one frame. Each of the four float32 lanes is a slot. */
import { range } from '../support/lists.js';
import {
  addFourierDecoder,
  type FourierArrays,
  type FourierGraph,
  LEAST_LIKELIHOOD,
} from './fourier-kernel.js';
import { floats } from './lanes.js';
import { type Instance, ModuleBuilder } from './module-builder.js';
import { addNormalNoise } from './normal-noise.js';
import { RandomKernel } from './random-kernel.js';

const SLOTS = floats.inSegment;

export interface NonbinaryDescription extends FourierGraph {
  schedule: 'layered' | 'flooding';
  /** For a simulation: how many normal numbers a frame takes. */
  normals: number;
}

export async function compileNonbinaryDecoder(description: NonbinaryDescription): Promise<NonbinaryKernel> {
  const module = new ModuleBuilder();
  const random = new RandomKernel(module);
  const noise = addNormalNoise(module, random, description.normals);
  module.export('drawNormals', ['f64'], (code, frame) => {
    random.seed(code, frame, 0);
    noise.draw(code);
  });
  const arrays = addFourierDecoder(module, description, description.schedule);
  const instance = await module.instantiate();
  noise.tune(instance, 0, 1);
  const normals = {
    values: instance.view(Float32Array, noise.address, description.normals),
    stream: random.streamIn(instance),
  };
  return new NonbinaryKernel(description, instance, arrays, normals);
}

export class NonbinaryKernel {
  readonly slots: number = SLOTS;
  private readonly functions: Instance['functions'];
  private readonly channel: Float32Array;
  private readonly messages: Float32Array;
  private readonly belief: Float32Array;
  private readonly decisions: Int32Array;

  constructor(
    private readonly graph: FourierGraph,
    { view, functions }: Instance,
    arrays: FourierArrays,
    private readonly normals: { values: Float32Array; stream: Float64Array },
  ) {
    const { q, symbols, rows } = graph;
    const width = q * SLOTS;
    this.functions = functions;
    // Idle slots are computed too, so they start from uniform distributions.
    this.channel = view(Float32Array, arrays.channel, symbols * width).fill(1 / q);
    this.messages = view(Float32Array, arrays.messages, rows.flat().length * width).fill(1);
    this.belief = view(Float32Array, arrays.belief, width);
    this.decisions = view(Int32Array, arrays.decisions, symbols * SLOTS);
  }

  /** The standard normal numbers of one frame. The next call overwrites them. */
  drawNormals(seed: number, point: number, frame: number): Float32Array {
    this.normals.stream.set([seed, point]);
    this.functions.drawNormals(frame);
    return this.normals.values;
  }

  /** @param likelihoods For each symbol in turn, q numbers in any one scale. */
  start(slot: number, likelihoods: ArrayLike<number>): void {
    const { channel, messages } = this;
    const { q } = this.graph;
    for (let first = 0; first < likelihoods.length; first += q) {
      let total = 0;
      for (let at = first; at < first + q; at++) total += likelihoods[at];
      const scale = 1 / total;
      for (let at = first; at < first + q; at++)
        channel[at * SLOTS + slot] = Math.max(likelihoods[at] * scale, LEAST_LIKELIHOOD);
    }
    for (let at = slot; at < messages.length; at += SLOTS) messages[at] = 1;
  }

  /** Runs one iteration, and gives that number, as a binary decoder does. */
  advance(): number {
    this.functions.iterate();
    return 1;
  }

  /** The mask of the slots whose decisions are no codeword. */
  unsatisfied(): number {
    let mask = 0;
    for (let slot = 0; slot < SLOTS; slot++) if (!this.isCodeword(slot)) mask |= 1 << slot;
    return mask;
  }

  decision(slot: number, symbol: number): number {
    return this.decisions[symbol * SLOTS + slot];
  }

  /** Whether the sum of h x over every row is 0. Addition in GF(2^p) is XOR. */
  isCodeword(slot: number): boolean {
    const { q, rows, products } = this.graph;
    const addTerm = (total: number, [symbol, coefficient]: [number, number]): number =>
      total ^ products[coefficient * q + this.decision(slot, symbol)];
    return rows.every((row) => row.reduce(addTerm, 0) === 0);
  }

  posterior(slot: number, symbol: number): number[] {
    this.functions.posterior(symbol);
    return range(0, this.graph.q).map((value) => this.belief[value * SLOTS + slot]);
  }
}
