/**
 * The likelihoods of a nonbinary frame's symbols. `SymbolModem` defines them and is the twin: it multiplies all q values
 * of a symbol for each axis of the constellation that carries some of its bits. Here the list grows instead. It starts
 * with the one value 0, and each axis extends every value so far by each pattern of its own bits. That takes at most 2 q
 * products for the whole symbol. The factors come in the same order, so the numbers are the same to the last digit.
 */
import { range, sum } from '../../support/lists.js';
import { type Channel, kindOf } from '../channels/channel.js';
import { Modem } from '../channels/modem.js';
import { constellationOf } from '../channels/modulations/index.js';
import { SymbolModem } from '../channels/symbol-modem.js';
import { symbolBits } from '../codes/nonbinary.js';

export interface SymbolLikelihoods {
  /** The caller fills its `bits`. */
  modem: Pick<Modem, 'bits' | 'normalsNeeded'>;
  /** Sends those bits, and gives q likelihoods for each symbol of the code. The next call overwrites them. */
  transmit(normals: Float32Array, sigma: number): Float64Array;
}

/** @param priors What is known of each symbol before the channel. All ones for a symbol that is sent. */
export function symbolLikelihoods(
  channel: Channel,
  q: number,
  sentSymbols: readonly number[],
  priors: Float64Array,
): SymbolLikelihoods {
  const likelihoods = priors.slice();
  const isRead = kindOf(channel).outcomes !== undefined;
  const modem = new (isRead ? SymbolModem : GrowingModem)(channel, q, sentSymbols, likelihoods);
  const transmit: SymbolLikelihoods['transmit'] = (normals, sigma) => {
    if (isRead) likelihoods.set(priors);
    modem.transmit(normals, sigma);
    return likelihoods;
  };
  return { modem, transmit };
}

/** How one axis extends the values of one symbol. */
interface Extension {
  /** The values whose bits all came from earlier axes. */
  known: Uint8Array;
  /** The values whose bits all come from this axis, with 0 first. */
  patterns: Uint8Array;
  /** For each label of the axis, its place among the patterns. */
  patternOfLabel: Uint8Array;
}

/** For each axis, by its first bit: the symbols that it extends, and where their likelihoods start. */
type Steps = { start: number; extension: Extension }[][];

/** @param weights For each bit of a label, highest first: its weight in the symbol, or 0 if it lies in another. */
function extensionOf(q: number, knownMask: number, weights: number[]): Extension {
  const within = (mask: number): number[] => range(0, q).filter((value) => (value & ~mask) === 0);
  const patterns = within(sum(weights));
  const patternOf = (label: number): number =>
    sum(weights.filter((_, bit) => (label >> (weights.length - 1 - bit)) & 1));
  return {
    known: Uint8Array.from(within(knownMask)),
    patterns: Uint8Array.from(patterns),
    patternOfLabel: Uint8Array.from(range(0, 1 << weights.length), (label) =>
      patterns.indexOf(patternOf(label)),
    ),
  };
}

/** For Gaussian noise. It overwrites the likelihoods of the sent symbols. */
class GrowingModem extends Modem {
  private readonly steps: Steps;
  private readonly levels: Float64Array;
  /** By pattern. */
  private readonly factors: Float64Array;

  constructor(
    channel: Channel,
    q: number,
    sentSymbols: readonly number[],
    private readonly target: Float64Array,
  ) {
    super(channel, sentSymbols.length * symbolBits(q));
    this.levels = Float64Array.from(constellationOf(channel).amplitudes);
    this.factors = new Float64Array(q);
    this.steps = this.listSteps(q, sentSymbols);
  }

  private listSteps(q: number, sentSymbols: readonly number[]): Steps {
    const { axes, bitsPerAxis } = this;
    const width = symbolBits(q);
    const knownMasks = sentSymbols.map(() => 0);
    const extensions = new Map<string, Extension>();
    const symbolAt = (place: number): number => Math.floor(place / width);
    const stepOf = (symbol: number, places: number[]): Steps[number][number] => {
      const weights = places.map((place) => (symbolAt(place) === symbol ? 1 << (place % width) : 0));
      const name = [knownMasks[symbol], ...weights].join();
      const extension = extensions.get(name) ?? extensionOf(q, knownMasks[symbol], weights);
      extensions.set(name, extension);
      knownMasks[symbol] |= sum(weights);
      return { start: sentSymbols[symbol] * q, extension };
    };
    return range(0, this.bits.length).map((first) => {
      if (first % (axes * bitsPerAxis) >= axes) return [];
      const places = range(0, bitsPerAxis).map((bit) => first + bit * axes);
      const symbols = [...new Set(places.map(symbolAt))].filter((symbol) => symbol < sentSymbols.length);
      return symbols.map((symbol) => stepOf(symbol, places));
    });
  }

  protected override receive(
    received: number,
    quadrature: number,
    gain: number,
    sigma: number,
    first: number,
  ): void {
    const steps = this.steps[first];
    if (this.bitsPerAxis === 1) {
      this.weighBit(received / sigma, gain / sigma);
      if (steps.length > 0) this.double(steps[0].start, steps[0].extension.known.length);
      return;
    }
    this.weighLabels(received / sigma, quadrature / sigma, gain / sigma);
    for (let step = 0; step < steps.length; step++) {
      this.sumLabels(steps[step].extension);
      this.extend(steps[step].start, steps[step].extension);
    }
  }

  /** The likelier value has 1, so a bit takes one exponential. */
  private weighBit(received: number, gain: number): void {
    const fromZero = received - gain * this.levels[0];
    const fromOne = received - gain * this.levels[1];
    const llr = 0.5 * fromOne * fromOne - 0.5 * fromZero * fromZero;
    const unlikely = Number(llr > 0);
    this.factors[unlikely] = Math.exp(-Math.abs(llr));
    this.factors[1 - unlikely] = 1;
  }

  /** With one bit on each axis a symbol's bits come lowest first, so the known values are the first ones. */
  private double(start: number, known: number): void {
    const { target } = this;
    const ofZero = this.factors[0];
    const ofOne = this.factors[1];
    if (known === 1) target[start] = 1;
    for (let at = start; at < start + known; at++) {
      const product = target[at];
      target[at] = product * ofZero;
      target[at + known] = product * ofOne;
    }
  }

  private sumLabels({ patterns, patternOfLabel }: Extension): void {
    const { factors, likelihoods } = this;
    for (let pattern = 0; pattern < patterns.length; pattern++) factors[pattern] = 0;
    for (let label = 0; label < patternOfLabel.length; label++) {
      const pattern = patternOfLabel[label];
      factors[pattern] = this.isMaxLog
        ? Math.max(factors[pattern], likelihoods[label])
        : factors[pattern] + likelihoods[label];
    }
  }

  private extend(start: number, { known, patterns }: Extension): void {
    const { target, factors } = this;
    if (known.length === 1) target[start] = 1;
    for (let value = 0; value < known.length; value++) {
      const at = start + known[value];
      const product = target[at];
      for (let pattern = 0; pattern < patterns.length; pattern++)
        target[at + patterns[pattern]] = product * factors[pattern];
    }
  }
}
