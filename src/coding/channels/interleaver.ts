/**
 * The order in which a code's bits go on the air. With QAM the bits of a symbol are unequally reliable, and with
 * fading they share a gain, so the order changes the error rate.
 */
import { chunks, range } from '../../support/lists.js';
import type { DecoderGraph } from '../codes/decoder-graph.js';
import { Random } from '../random.js';
import { type Code, columnCount, createCode, rowCount, sentCount } from '../structure/code.js';
import { designRate, type Protograph } from '../structure/protograph.js';
import { positionsOf, type Span, spanFlags, spanLength } from '../structure/spans.js';
import { type Channel, hasBitLevels, type Interleaver, kindOf } from './channel.js';
import { constellationOf, withRingRatios } from './modulations/index.js';

/** The sent columns from the left, then the repeats. */
function columnOrder(code: Code): number[] {
  const isPunctured = spanFlags(code.punctured, columnCount(code));
  const sent = range(0, isPunctured.length).filter((column) => !isPunctured[column]);
  return [...sent, ...positionsOf(code.repeated)];
}

/** Reads the columns as a circle from `firstSent` on, and goes round again for each further copy of a bit. */
function circularOrder(code: Code): number[] {
  const columns = columnCount(code);
  const start = code.firstSent ?? 0;
  const copiesSoFar = new Int32Array(columns);
  const places = columnOrder(code).map((column) => {
    const round = copiesSoFar[column]++;
    return round * columns + ((column - start + columns) % columns);
  });
  return places.sort((left, right) => left - right).map((place) => (place + start) % columns);
}

/**
 * 3GPP TS 38.212, clause 5.4.2.2: the bits fill one row for each bit of a symbol, and each column is a symbol. So
 * the first bits, which are systematic, take the most reliable places. The standard always sends whole symbols;
 * here the bits that are left over go last.
 */
function rowsToSymbols(bits: number[], perSymbol: number): number[] {
  const symbols = Math.floor(bits.length / perSymbol);
  const interleaved = range(0, symbols).flatMap((symbol) =>
    range(0, perSymbol).map((row) => bits[row * symbols + symbol]),
  );
  return [...interleaved, ...bits.slice(interleaved.length)];
}

function informationCount(code: Code): number {
  return code.information ? spanLength(code.information) : columnCount(code) - rowCount(code);
}

/**
 * DVB-S2, ETSI EN 302 307-1, clause 5.3.3: the same block as NR's, but QPSK is not interleaved, and 8-PSK at rate 3/5
 * reads each symbol's bits in reverse.
 */
function dvbOrder(code: Code, perSymbol: number): number[] {
  const bits = columnOrder(code);
  if (perSymbol <= 2) return bits;
  const interleaved = rowsToSymbols(bits, perSymbol);
  const isReversed = perSymbol === 3 && 5 * informationCount(code) === 3 * bits.length;
  if (!isReversed) return interleaved;
  return chunks(interleaved, perSymbol).flatMap((symbol) => symbol.toReversed());
}

/** The permutation is part of the link, so it depends on the length alone and not on the seed of the noise. */
function randomOrder(code: Code): number[] {
  const bits = columnOrder(code);
  return new Random(bits.length).shuffled(bits);
}

const orders: Record<Interleaver, (code: Code, perSymbol: number) => number[]> = {
  none: columnOrder,
  nr: (code, perSymbol) => rowsToSymbols(circularOrder(code), perSymbol),
  dvb: dvbOrder,
  random: randomOrder,
};

/** The column of each bit on the air. */
export function sendingOrder(code: Code, channel: Channel): Int32Array {
  return Int32Array.from(orders[channel.interleaver ?? 'none'](code, constellationOf(channel).bitsPerSymbol));
}

/**
 * For each column of a protograph, the share of its bits on each level in a long lift. A lift by the bits of one symbol
 * already has those shares. A long random permutation spreads every column evenly, just as no interleaver does.
 *
 * @param firstSent The column at which the interleaver `nr` starts.
 */
export function levelShares(protograph: Protograph, channel: Channel, firstSent: number = 0): number[][] {
  const { matrix, punctured, shortened } = protograph;
  const { bitsPerSymbol: size, axes } = constellationOf(channel);
  const lift: Code = {
    ...createCode(size, matrix[0].length, []),
    punctured: [...punctured, ...shortened].map((column): Span => [column * size, (column + 1) * size]),
    information: [[0, designRate(protograph).k * size]],
    firstSent: firstSent * size,
  };
  const order = orders[channel.interleaver ?? 'none'];
  const bits = (order === randomOrder ? columnOrder : order)(lift, size);
  const counts = matrix[0].map(() => range(0, size / axes).map(() => 0));
  for (const [place, bit] of bits.entries())
    counts[Math.floor(bit / size)][Math.floor((place % size) / axes)]++;
  return counts.map((row) => row.map((count) => count / size));
}

export function orderMatters(channel: Channel): boolean {
  const sharesFading = kindOf(channel).fading !== undefined && constellationOf(channel).bitsPerSymbol > 1;
  return sharesFading || hasBitLevels(channel);
}

/** The channel with the interleaver of the code's standard, unless it names one or the order plays no part. */
export function withOwnInterleaver({ interleaver }: Code, channel: Channel): Channel {
  return interleaver && !channel.interleaver && orderMatters(channel) ? { ...channel, interleaver } : channel;
}

/** What a link needs to send a code: the decoder's graph, where in it sending starts, and the final channel. */
export function linkParts(
  code: Code,
  { code: graph, originalColumns }: DecoderGraph,
  given: Channel,
): { code: Code; channel: Channel } {
  const rate = informationCount(graph) / sentCount(graph);
  const channel = withRingRatios(withOwnInterleaver(code, given), rate);
  if (!channel.interleaver) return { code: graph, channel };
  const firstSent = originalColumns.filter((column) => column < (code.firstSent ?? 0)).length;
  return { code: { ...graph, firstSent }, channel };
}
