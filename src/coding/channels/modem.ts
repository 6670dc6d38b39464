/**
 * Sends bits as symbols through Gaussian noise, with the channel's fading if it has any, and gives exact LLRs. The
 * receiver knows each symbol's gain and phase, so the axes of a constellation are independent.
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
    const { bitsPerSymbol: perSymbol, axes, amplitudes } = constellationOf(channel);
    this.axes = axes;
    this.bitsPerAxis = perSymbol / axes;
    this.amplitudes = Float64Array.from(amplitudes);
    this.metrics = new Float64Array(this.amplitudes.length);
    this.likelihoods = new Float64Array(this.amplitudes.length);
    this.fading = kindOf(channel).fading;
    this.symbols = Math.ceil(sentBits / perSymbol);
    this.normalsNeeded = this.symbols * (this.axes + (this.fading?.normals ?? 0));
    this.bits = new Uint8Array(this.symbols * perSymbol);
    this.llrs = new Float64Array(this.bits.length);
  }

  /** Turns `bits` into `llrs`. */
  transmit(normals: Float32Array, sigma: number): void {
    const { axes, bitsPerAxis, amplitudes, bits, fading } = this;
    let used = 0;
    for (let symbol = 0; symbol < this.symbols; symbol++) {
      const gain = fading ? fading.gain(normals, used) : 1;
      used += fading?.normals ?? 0;
      for (let axis = 0; axis < axes; axis++) {
        const first = symbol * axes * bitsPerAxis + axis;
        let label = 0;
        for (let bit = 0; bit < bitsPerAxis; bit++) label = 2 * label + bits[first + bit * axes];
        const received = gain * amplitudes[label] + sigma * normals[used + axis];
        this.receive(received, gain, sigma, first);
      }
      used += axes;
    }
  }

  /** @param first The place of the axis's first bit. */
  protected receive(received: number, gain: number, sigma: number, first: number): void {
    if (this.bitsPerAxis === 1)
      this.llrs[first] = (2 * gain * this.amplitudes[0] * received) / (sigma * sigma);
    else this.demap(received / sigma, gain / sigma, first);
  }

  /** Fills `likelihoods`, with 1 for the likeliest label. Both arguments are in units of the noise. */
  protected weighLabels(received: number, gain: number): void {
    const { amplitudes, metrics, likelihoods } = this;
    let best = -Infinity;
    for (let label = 0; label < metrics.length; label++) {
      const distance = received - gain * amplitudes[label];
      metrics[label] = -0.5 * distance * distance;
      best = Math.max(best, metrics[label]);
    }
    for (let label = 0; label < metrics.length; label++) likelihoods[label] = Math.exp(metrics[label] - best);
  }

  private demap(received: number, gain: number, first: number): void {
    const { metrics, likelihoods, bitsPerAxis } = this;
    this.weighLabels(received, gain);
    for (let bit = 0; bit < bitsPerAxis; bit++) {
      const mask = 1 << (bitsPerAxis - 1 - bit);
      let [zero, one] = [0, 0];
      for (let label = 0; label < metrics.length; label++) {
        if (label & mask) one += likelihoods[label];
        else zero += likelihoods[label];
      }
      this.llrs[first + bit * this.axes] =
        Math.min(zero, one) > TINY
          ? Math.log(zero / one)
          : this.bestMetric(mask, 0) - this.bestMetric(mask, mask);
    }
  }

  private bestMetric(mask: number, value: number): number {
    return this.metrics.reduce(
      (best, metric, label) => ((label & mask) === value ? Math.max(best, metric) : best),
      -Infinity,
    );
  }
}
