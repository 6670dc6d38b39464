/**
 * Sends bits as symbols through Gaussian noise, with the channel's fading if it has any, and gives exact or max-log
 * LLRs. The receiver knows each symbol's gain and phase, so the axes of a constellation are independent.
 */
import { type Channel, kindOf } from './channel.js';
import type { Fading } from './kinds/kind.js';
import { constellationOf } from './modulations/index.js';

/** Below this, a sum of likelihoods has lost its digits, and its largest term stands in for it. */
const TINY = 1e-280;

export class Modem {
  protected readonly axes: number;
  protected readonly bitsPerAxis: number;
  private readonly amplitudes: Float64Array;
  private readonly quadratures?: Float64Array;
  protected readonly isMaxLog: boolean;
  private readonly metrics: Float64Array;
  protected readonly likelihoods: Float64Array;
  private readonly fading?: Fading;
  readonly symbols: number;
  /** How many standard normal numbers a frame takes. */
  readonly normalsNeeded: number;
  /** The bits to send, filled up to whole symbols by the caller. */
  readonly bits: Uint8Array;
  readonly llrs: Float64Array;

  constructor(channel: Channel, sentBits: number) {
    const { bitsPerSymbol: perSymbol, axes, amplitudes, quadratures } = constellationOf(channel);
    this.axes = axes;
    this.bitsPerAxis = perSymbol / axes;
    this.amplitudes = Float64Array.from(amplitudes);
    this.quadratures = quadratures && Float64Array.from(quadratures);
    this.isMaxLog = channel.demapper === 'max-log';
    this.metrics = new Float64Array(this.amplitudes.length);
    this.likelihoods = new Float64Array(this.amplitudes.length);
    this.fading = kindOf(channel).fading;
    this.symbols = Math.ceil(sentBits / perSymbol);
    this.normalsNeeded = this.symbols * ((quadratures ? 2 : axes) + (this.fading?.normals ?? 0));
    this.bits = new Uint8Array(this.symbols * perSymbol);
    this.llrs = new Float64Array(this.bits.length);
  }

  /** Turns `bits` into `llrs`. */
  transmit(normals: Float32Array, sigma: number): void {
    const { axes, bitsPerAxis, amplitudes, quadratures, bits, fading } = this;
    let used = 0;
    for (let symbol = 0; symbol < this.symbols; symbol++) {
      const gain = fading ? fading.gain(normals, used) : 1;
      used += fading?.normals ?? 0;
      for (let axis = 0; axis < axes; axis++) {
        const first = symbol * axes * bitsPerAxis + axis;
        let label = 0;
        for (let bit = 0; bit < bitsPerAxis; bit++) label = 2 * label + bits[first + bit * axes];
        const received = gain * amplitudes[label] + sigma * normals[used + axis];
        const quadrature = quadratures ? gain * quadratures[label] + sigma * normals[used + 1] : 0;
        this.receive(received, quadrature, gain, sigma, first);
      }
      used += quadratures ? 2 : axes;
    }
  }

  /**
   * @param quadrature 0 for a constellation that splits into axes.
   * @param first The place of the axis's first bit.
   */
  protected receive(received: number, quadrature: number, gain: number, sigma: number, first: number): void {
    if (this.bitsPerAxis === 1) {
      this.llrs[first] = (2 * gain * this.amplitudes[0] * received) / (sigma * sigma);
      return;
    }
    this.weighLabels(received / sigma, quadrature / sigma, gain / sigma);
    for (let bit = 0; bit < this.bitsPerAxis; bit++)
      this.llrs[first + bit * this.axes] = this.llrOf(1 << (this.bitsPerAxis - 1 - bit));
  }

  /** Fills `likelihoods`, with 1 for the likeliest label. The arguments are in units of the noise. */
  protected weighLabels(received: number, quadrature: number, gain: number): void {
    const { amplitudes, quadratures, metrics, likelihoods } = this;
    let best = -Infinity;
    for (let label = 0; label < metrics.length; label++) {
      const distance = received - gain * amplitudes[label];
      const across = quadratures ? quadrature - gain * quadratures[label] : 0;
      metrics[label] = -0.5 * distance * distance - 0.5 * across * across;
      best = Math.max(best, metrics[label]);
    }
    for (let label = 0; label < metrics.length; label++) likelihoods[label] = Math.exp(metrics[label] - best);
  }

  /** @param mask The bit, as it stands in a label. */
  private llrOf(mask: number): number {
    const { likelihoods } = this;
    let [zero, one] = [0, 0];
    for (let label = 0; label < likelihoods.length; label++) {
      if (label & mask) one += likelihoods[label];
      else zero += likelihoods[label];
    }
    if (!this.isMaxLog && Math.min(zero, one) > TINY) return Math.log(zero / one);
    return this.bestMetric(mask, 0) - this.bestMetric(mask, mask);
  }

  private bestMetric(mask: number, value: number): number {
    const { metrics } = this;
    let best = -Infinity;
    for (let label = 0; label < metrics.length; label++) {
      if ((label & mask) === value) best = Math.max(best, metrics[label]);
    }
    return best;
  }
}
