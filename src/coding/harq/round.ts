/**
 * A round of hybrid ARQ: a link whose code is all that has been sent so far.
 *
 * No round keeps a soft buffer. A frame's message and noise depend on its number alone, and the noise is drawn in the
 * order of sending. So a round draws the earlier transmissions again, to the bit, and goes on to its own. It then costs
 * what a simulation of its code does.
 *
 * The first rounds draw quantized LLRs from a table, where a simulation would. Once a bit is repeated its LLRs must be
 * added before they are quantized, and `kernels/refined-noise.ts` finds the exact noise behind the table's values.
 */
import type { DecoderInput, NoiseDescription, OrderedTable } from '../../kernels/index.js';
import { range } from '../../support/lists.js';
import { type EncodingProgram, ProgramBuilder } from '../algebra/program.js';
import { type Channel, kindOf } from '../channels/channel.js';
import { orderMatters, sendingOrder } from '../channels/interleaver.js';
import { constellationOf } from '../channels/modulations/index.js';
import { decoderGraph } from '../codes/decoder-graph.js';
import type { DecoderDesign } from '../decoders/design.js';
import type { DecoderOptions } from '../decoders/options.js';
import { describeLink, type LinkSettings, type LinkVariant } from '../simulation/link.js';
import { describeReceiver } from '../simulation/llr-source.js';
import { type Code, columnCount, createCode } from '../structure/code.js';
import { positionsOf, type Span, spansWithout, unionOfSpans } from '../structure/spans.js';

export interface HarqSettings {
  /** Its information bits are set. */
  mother: Code;
  /** For each transmission, the columns of its bits before interleaving, as runs in their order. */
  selections: Span[][];
  channel: Channel;
  decoder: DecoderOptions;
  seed: number;
  /** Set if the first rounds draw from a table, with how many of them do. */
  table?: OrderedTable & { rounds: number };
}

export interface Round {
  settings: LinkSettings;
  variant: LinkVariant;
  /** For each column of the round's graph, the column of the mother code. */
  originalColumns: number[];
}

/** The mother code, with every bit punctured that these selections leave out, and with their repeats. */
function codeSentBy(mother: Code, selections: Span[][]): Code {
  let sent: Span[] = [];
  const repeated: Span[] = [];
  for (const run of selections.flat()) {
    repeated.push(...spansWithout([run], spansWithout([run], sent)));
    sent = unionOfSpans(sent, [run]);
  }
  const punctured = spansWithout([[0, columnCount(mother)]], unionOfSpans(sent, mother.shortened));
  return { ...mother, punctured, repeated };
}

/** One transmission's bits in their order on the air. Each is interleaved on its own, as a code of its length would be. */
export function interleaved(bits: readonly number[], k: number, channel: Channel): number[] {
  const places: Code = { ...createCode(1, bits.length, []), information: [[0, k]] };
  return Array.from(sendingOrder(places, channel), (place) => bits[place]);
}

/** Fills up each transmission's last symbol with random bits: message bits that it does not hold yet, where there are any. */
function inWholeSymbols(
  transmissions: number[][],
  perSymbol: number,
  message: number[],
): { order: Int32Array; padding: number[] } {
  const padding: number[] = [];
  let order: number[] = [];
  for (const bits of transmissions) {
    const inLastSymbol = bits.slice(bits.length - (bits.length % perSymbol));
    const spare = [...message.slice(0, perSymbol).filter((bit) => !inLastSymbol.includes(bit)), ...message];
    const missing = range(0, (perSymbol - inLastSymbol.length) % perSymbol);
    padding.push(...missing.map((place) => order.length + bits.length + place));
    order = order.concat(
      bits,
      missing.map((place) => spare[place % spare.length]),
    );
  }
  return { order: Int32Array.from(order), padding };
}

/** Without fading, QPSK is BPSK on each axis, and the order of the bits plays no part. */
function bitByBit(channel: Channel): Channel {
  return orderMatters(channel) ? channel : { ...channel, modulation: undefined, interleaver: undefined };
}

/** @param selections Those so far, in the columns of the round's graph. */
function describeNoise(
  { code, channel }: LinkSettings,
  selections: number[][],
  table: HarqSettings['table'],
  input: DecoderInput,
): NoiseDescription {
  if (table && selections.length <= table.rounds)
    return { method: 'ordered table', table, order: Int32Array.from(selections.flat()) };
  const message = positionsOf(code.information ?? []);
  const onAir = selections.map((bits) => interleaved(bits, message.length, channel));
  const sending = { input, ...inWholeSymbols(onAir, constellationOf(channel).bitsPerSymbol, message) };
  const receiver = describeReceiver(channel, input);
  if (!table) return { method: 'symbols', ...sending, receiver };
  const tableBits = selections.slice(0, table.rounds).flat().length;
  const mirrored = kindOf(channel).outcomes ? receiver : { ...receiver, isNoiseMirrored: true };
  return { method: 'refined', ...sending, receiver: mirrored, table, tableBits };
}

/**
 * A kernel fills every column with random bits and encodes. The message has other columns in each round's graph, so it
 * is taken from the first k, which are the same in all. Its last bit moves first, and so none is overwritten.
 */
function withMessageFromFront({ cells, steps }: EncodingProgram, information: Span[]): EncodingProgram {
  const moves = new ProgramBuilder(cells);
  for (const [bit, column] of [...positionsOf(information).entries()].reverse()) {
    if (column !== bit) moves.sum(column, [bit]);
  }
  const before = moves.finish().steps;
  const joined = new Int32Array(before.length + steps.length);
  joined.set(before);
  joined.set(steps, before.length);
  return { cells, steps: joined };
}

/** A point is Es/N0, which is Eb/N0 at one information bit a symbol. */
export function rateOfPoints(channel: Channel): number {
  return 1 / constellationOf(channel).bitsPerSymbol;
}

/** @param round Counts from 0. */
export function roundOf(harq: HarqSettings, round: number): Round {
  const { mother, channel, decoder, seed, table } = harq;
  const sofar = harq.selections.slice(0, round + 1);
  const { code, originalColumns } = decoderGraph(codeSentBy(mother, sofar));
  const settings: LinkSettings = { code, channel: bitByBit(channel), decoder, codeword: 'random', seed };
  const describe: LinkVariant['describe'] = (design: DecoderDesign) => {
    const inGraph = new Int32Array(columnCount(mother));
    originalColumns.forEach((column, index) => (inGraph[column] = index));
    const selections = sofar.map((runs) => positionsOf(runs).map((column) => inGraph[column]));
    const { encoder, ...link } = describeLink(settings, design);
    return {
      ...link,
      noise: describeNoise(settings, selections, table, design.input),
      encoder: encoder && withMessageFromFront(encoder, code.information ?? []),
    };
  };
  return { settings, variant: { describe, rate: rateOfPoints(channel) }, originalColumns };
}
