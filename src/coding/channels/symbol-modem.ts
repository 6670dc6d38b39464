import { groupBy, range, sum } from '../../support/lists.js';
import { toDecibels } from '../../support/numbers.js';
import { symbolBits } from '../codes/nonbinary.js';
import { inverseNormalTail } from '../statistics.js';
import { type Channel, kindOf } from './channel.js';
import { inputDistribution } from './input-distribution.js';
import { Modem } from './modem.js';

/** The bits that one axis of the constellation and one code symbol have in common. */
interface Overlap {
  /** Where the symbol's likelihoods start. */
  start: number;
  mask: number;
  /** For each label of the axis, those bits as they stand in the symbol. */
  bitsOfLabel: number[];
}

/** The outputs of a flash cell at one noise level, for each stored bit. */
interface Reads {
  sigma: number;
  /** An output occurs if a standard normal number lies above its cut-off, and above no earlier one. */
  byBit: { llr: number; cutOff: number }[][];
}

function readsAt(channel: Channel, sigma: number): Reads {
  const esn0Db = toDecibels(1 / (2 * sigma * sigma));
  const byBit = [0, 1].map((bit) => {
    const { values, probabilities } = inputDistribution(channel, esn0Db, 1, 'float', bit);
    return values.map((llr, index) => {
      const isLast = index === values.length - 1;
      return { llr, cutOff: isLast ? -Infinity : inverseNormalTail(sum(probabilities.slice(0, index + 1))) };
    });
  });
  return { sigma, byBit };
}

/**
 * Gives the exact likelihood of each value of each code symbol. The symbols' bits are sent in order, lowest first,
 * and need not line up with the constellation. The other bits of an axis are summed out as if equally likely, or
 * with the max-log demapper are taken at their likeliest.
 */
export class SymbolModem extends Modem {
  /** By the first bit of each axis. */
  private readonly overlaps: Overlap[][];
  private readonly sums: Float64Array;
  /** Set if the channel is a flash cell. */
  private readonly cell?: Channel;
  private reads?: Reads;

  /** @param target Has q entries for each symbol of the code, and those of the sent symbols are multiplied. */
  constructor(
    channel: Channel,
    private readonly q: number,
    sentSymbols: readonly number[],
    private readonly target: Float64Array,
  ) {
    const width = symbolBits(q);
    super(channel, sentSymbols.length * width);
    const { axes, bitsPerAxis } = this;
    this.sums = new Float64Array(q);
    this.cell = kindOf(channel).outcomes && channel;
    this.overlaps = range(0, this.bits.length).map((first) => {
      if (first % (axes * bitsPerAxis) >= axes) return [];
      const places = range(0, bitsPerAxis)
        .map((bit) => ({ inLabel: 1 << (bitsPerAxis - 1 - bit), place: first + bit * axes }))
        .filter(({ place }) => place < sentSymbols.length * width);
      return [...groupBy(places, ({ place }) => Math.floor(place / width))].map(([symbol, shared]) => {
        const bitsOfLabel = range(0, 1 << bitsPerAxis).map((label) =>
          sum(shared.map(({ inLabel, place }) => (label & inLabel ? 1 << (place % width) : 0))),
        );
        return { start: sentSymbols[symbol] * q, mask: bitsOfLabel[bitsOfLabel.length - 1], bitsOfLabel };
      });
    });
  }

  /** Fills `likelihoods` from a read of a flash cell, whose noise chooses the output. */
  private weighRead(cell: Channel, received: number, sigma: number, bit: number): void {
    if (this.reads?.sigma !== sigma) this.reads = readsAt(cell, sigma);
    const outputs = this.reads.byBit[bit];
    const noise = (received - (1 - 2 * bit)) / sigma;
    let output = 0;
    while (noise <= outputs[output].cutOff) output++;
    this.likelihoods[0] = Math.exp(Math.min(0, outputs[output].llr));
    this.likelihoods[1] = Math.exp(Math.min(0, -outputs[output].llr));
  }

  protected override receive(
    received: number,
    quadrature: number,
    gain: number,
    sigma: number,
    first: number,
  ): void {
    const { sums, target, q, likelihoods } = this;
    if (this.cell) this.weighRead(this.cell, received, sigma, this.bits[first]);
    else this.weighLabels(received / sigma, quadrature / sigma, gain / sigma);
    for (const { start, mask, bitsOfLabel } of this.overlaps[first]) {
      for (const bits of bitsOfLabel) sums[bits] = 0;
      for (let label = 0; label < bitsOfLabel.length; label++) {
        const bits = bitsOfLabel[label];
        sums[bits] = this.isMaxLog
          ? Math.max(sums[bits], likelihoods[label])
          : sums[bits] + likelihoods[label];
      }
      for (let value = 0; value < q; value++) target[start + value] *= sums[value & mask];
    }
  }
}
