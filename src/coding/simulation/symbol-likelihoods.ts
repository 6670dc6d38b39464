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

/** An axis and a symbol that share bits. */
interface Step {
  /** Where the axis's labels and the symbol's values start. */
  labels: number;
  start: number;
  extension: Extension;
}

/** @param bitValues For each bit of a label, highest first: its value in the symbol, or 0 if it lies in another. */
function extensionOf(q: number, knownMask: number, bitValues: number[]): Extension {
  const within = (mask: number): number[] => range(0, q).filter((value) => (value & ~mask) === 0);
  const patterns = within(sum(bitValues));
  const patternOf = (label: number): number =>
    sum(bitValues.filter((_, bit) => (label >> (bitValues.length - 1 - bit)) & 1));
  return {
    known: Uint8Array.from(within(knownMask)),
    patterns: Uint8Array.from(patterns),
    patternOfLabel: Uint8Array.from(range(0, 1 << bitValues.length), (label) =>
      patterns.indexOf(patternOf(label)),
    ),
  };
}

/** For Gaussian noise. It overwrites the likelihoods of the sent symbols. */
class GrowingModem extends Modem {
  private readonly steps: Step[];
  private readonly levels: Float64Array;
  private readonly levelsAcross: Float64Array;
  /** For each label of each axis of the frame: its log-likelihood, and after `exponentiate` its likelihood. */
  private readonly weights: Float64Array;
  /** For each axis, the place of its likeliest label there. */
  private readonly likeliest: Int32Array;
  private axesReceived = 0;
  /** By pattern. */
  private readonly factors: Float64Array;

  constructor(
    channel: Channel,
    q: number,
    sentSymbols: readonly number[],
    private readonly target: Float64Array,
  ) {
    super(channel, sentSymbols.length * symbolBits(q));
    const { amplitudes, quadratures } = constellationOf(channel);
    this.levels = Float64Array.from(amplitudes);
    this.levelsAcross = Float64Array.from(quadratures ?? amplitudes.map(() => 0));
    this.likeliest = new Int32Array(this.symbols * this.axes);
    this.weights = new Float64Array(this.likeliest.length * amplitudes.length);
    this.factors = new Float64Array(q);
    this.steps = this.listSteps(q, sentSymbols);
  }

  private listSteps(q: number, sentSymbols: readonly number[]): Step[] {
    const { axes, bitsPerAxis } = this;
    const width = symbolBits(q);
    const knownMasks = sentSymbols.map(() => 0);
    const extensions = new Map<string, Extension>();
    const symbolAt = (place: number): number => Math.floor(place / width);
    const stepOf = (axis: number, symbol: number, places: number[]): Step => {
      const bitValues = places.map((place) => (symbolAt(place) === symbol ? 1 << (place % width) : 0));
      const name = [knownMasks[symbol], ...bitValues].join();
      const extension = extensions.get(name) ?? extensionOf(q, knownMasks[symbol], bitValues);
      extensions.set(name, extension);
      knownMasks[symbol] |= sum(bitValues);
      return { labels: axis << bitsPerAxis, start: sentSymbols[symbol] * q, extension };
    };
    return range(0, this.symbols * axes).flatMap((axis) => {
      const first = Math.floor(axis / axes) * axes * bitsPerAxis + (axis % axes);
      const places = range(0, bitsPerAxis).map((bit) => first + bit * axes);
      const symbols = [...new Set(places.map(symbolAt))].filter((symbol) => symbol < sentSymbols.length);
      return symbols.map((symbol) => stepOf(axis, symbol, places));
    });
  }

  /** Only notes what arrived. Short loops over the whole frame run much faster than one long chain for each axis. */
  protected override receive(received: number, quadrature: number, gain: number, sigma: number): void {
    const { weights, levels, levelsAcross } = this;
    const first = this.axesReceived * levels.length;
    const along = received / sigma;
    const across = quadrature / sigma;
    const scale = gain / sigma;
    let best = 0;
    for (let label = 0; label < levels.length; label++) {
      const distance = along - scale * levels[label];
      const distanceAcross = across - scale * levelsAcross[label];
      const metric = -0.5 * distance * distance - 0.5 * distanceAcross * distanceAcross;
      weights[first + label] = metric;
      // Without a branch, which noise would make unpredictable.
      best += (label - best) & -Number(metric > weights[first + best]);
    }
    this.likeliest[this.axesReceived] = first + best;
    this.axesReceived++;
  }

  override transmit(normals: Float32Array, sigma: number): void {
    this.axesReceived = 0;
    super.transmit(normals, sigma);
    this.exponentiate();
    if (this.bitsPerAxis === 1) this.doubleAll();
    else this.extendAll();
  }

  /** The likeliest label of an axis has 1, which takes no exponential. */
  private exponentiate(): void {
    const { weights, likeliest } = this;
    const labels = this.levels.length;
    for (let axis = 0; axis < likeliest.length; axis++) {
      const best = likeliest[axis];
      const highest = weights[best];
      for (let other = 1; other < labels; other++)
        weights[best ^ other] = Math.exp(weights[best ^ other] - highest);
      weights[best] = 1;
    }
  }

  /** With one bit on each axis a symbol's bits come lowest first, so the known values are the first ones. */
  private doubleAll(): void {
    const { target, steps, weights } = this;
    for (let step = 0; step < steps.length; step++) {
      const { labels, start, extension } = steps[step];
      const known = extension.known.length;
      const ofZero = weights[labels];
      const ofOne = weights[labels + 1];
      if (known === 1) target[start] = 1;
      for (let at = start; at < start + known; at++) {
        const product = target[at];
        target[at] = product * ofZero;
        target[at + known] = product * ofOne;
      }
    }
  }

  private extendAll(): void {
    for (let step = 0; step < this.steps.length; step++) {
      this.sumLabels(this.steps[step]);
      this.extend(this.steps[step]);
    }
  }

  private sumLabels({ labels, extension: { patterns, patternOfLabel } }: Step): void {
    const { factors, weights } = this;
    if (patterns.length === patternOfLabel.length) {
      for (let label = 0; label < patterns.length; label++)
        factors[patternOfLabel[label]] = weights[labels + label];
      return;
    }
    for (let pattern = 0; pattern < patterns.length; pattern++) factors[pattern] = 0;
    for (let label = 0; label < patternOfLabel.length; label++) {
      const pattern = patternOfLabel[label];
      const likelihood = weights[labels + label];
      factors[pattern] = this.isMaxLog
        ? Math.max(factors[pattern], likelihood)
        : factors[pattern] + likelihood;
    }
  }

  private extend({ start, extension: { known, patterns } }: Step): void {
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
