/** The ways in which a link draws its LLRs, behind one interface. `coding/simulation/llr-source.ts` chooses among them. */
import type { DecoderInput } from './alphabet.js';
import type { PlacedDecoder } from './decoder-kernel.js';
import type { FunctionBuilder } from './function-builder.js';
import { type LaneName, Lanes } from './lanes.js';
import type { Instance } from './module-builder.js';
import { Moves } from './moves.js';
import { addNormalNoise } from './normal-noise.js';
import { emitQuantizing } from './quantizer-kernel.js';
import type { FrameArrays, RandomKernel } from './random-kernel.js';
import { RefinedNoise } from './refined-noise.js';
import { normalsNeeded, type OutcomeLists, type SymbolDescription, SymbolKernel } from './symbol-kernel.js';
import { type Distribution, TableNoise } from './table-noise.js';
import { add, load, mul, select, shr, type Value } from './tree.js';
import type { WordPlace } from './word-kernel.js';

export type NoiseDescription =
  /** An asymmetric channel has a second table, for the bits that are 1. */
  | { method: 'table'; mostValues: number; isAsymmetric?: boolean }
  | { method: 'normal' }
  | SymbolNoise
  /** The draws of a symmetric table, in the order of sending. `order` has the column of each, and none twice. */
  | { method: 'ordered table'; table: OrderedTable; order: Int32Array }
  /** Symbols of one bit, of which the first have the noise that an ordered table gave them, before it was quantized. */
  | (Omit<SymbolNoise, 'method'> & { method: 'refined'; table: OrderedTable; tableBits: number });

type SymbolNoise = { method: 'symbols'; input: DecoderInput } & SymbolDescription;

/** Kernels that agree in this draw the same values, as far as the shorter goes. Its lanes are no wider than the decoder's. */
export interface OrderedTable {
  mostValues: number;
  lane: LaneName;
}

/** What a point of the sweep sets. */
export type NoiseControl =
  | { method: 'table'; load(distributionOf: (sentBit: number) => Distribution): void }
  | { method: 'normal'; setMoments(mean: number, deviation: number): void }
  | { method: 'symbols'; setNoise(noise: number | OutcomeLists): void }
  /** `probabilities` are those of the table's values. */
  | { method: 'refined'; setNoise(noise: number | OutcomeLists, probabilities: number[]): void };

/** A segment's number says which of the frames that were drawn together is meant. */
export interface LlrKernel {
  /** Where `read` finds a frame's values. On a symmetric channel without symbols they are those of the all-zero word. */
  drawn: FrameArrays;
  /** For all frames that are seeded. `reseed` moves them to another of their streams. */
  draw(code: FunctionBuilder, reseed: (substream: number) => void): void;
  /** For what is done once for the eight frames of a row of words. */
  onNewRow?(code: FunctionBuilder, row: Value): void;
  /** For what is done once for each frame, before reading. */
  prepare?(code: FunctionBuilder, segment: Value, word: WordPlace): void;
  /** @param index The byte in `drawn`, counted from its first array. */
  read(code: FunctionBuilder, index: Value, isOne?: Value): Value;
  bind(instance: Instance): NoiseControl;
}

function signedReader({ lanes }: PlacedDecoder, address: number): LlrKernel['read'] {
  return (code, index, isOne) =>
    isOne ? lanes.flip(code, load(address, index), isOne) : load(address, index);
}

function fromTables(
  decoder: PlacedDecoder,
  random: RandomKernel,
  mostValues: number,
  isAsymmetric?: boolean,
): LlrKernel {
  const { module, lanes, columns: count } = decoder;
  const sentBits = isAsymmetric ? [0, 1] : [0];
  const tables = sentBits.map(
    (bit) => new TableNoise(module, random, lanes, { count, mostValues }, `drawFromTable${bit}`),
  );
  const [ofZero, ofOne] = tables;
  const readEither: LlrKernel['read'] = (_code, index, isOne) =>
    isOne
      ? select(isOne, load(ofOne.address, index), load(ofZero.address, index))
      : load(ofZero.address, index);
  return {
    drawn: ofZero,
    draw(code, reseed) {
      ofZero.draw(code);
      if (!isAsymmetric) return;
      // A table draws beyond the frame's end, further on some targets than on others, so the next needs its own stream.
      reseed(1);
      ofOne.draw(code);
    },
    read: isAsymmetric ? readEither : signedReader(decoder, ofZero.address),
    bind: (instance) => ({
      method: 'table',
      load: (distributionOf) => tables.forEach((table, bit) => table.load(instance, distributionOf(bit))),
    }),
  };
}

function fromNormals(decoder: PlacedDecoder, random: RandomKernel): LlrKernel {
  const noise = addNormalNoise(decoder.module, random, decoder.columns);
  return {
    drawn: noise,
    draw: noise.draw,
    read: signedReader(decoder, noise.address),
    bind: (instance) => ({
      method: 'normal',
      setMoments: (mean, deviation) => noise.tune(instance, mean, deviation),
    }),
  };
}

function fromOrderedTable(
  decoder: PlacedDecoder,
  random: RandomKernel,
  { mostValues, lane }: OrderedTable,
  order: Int32Array,
): LlrKernel {
  const { module, lanes, columns } = decoder;
  const narrow = new Lanes(lane);
  const table = new TableNoise(module, random, narrow, { count: order.length, mostValues });
  const byColumn = module.allocate(columns * narrow.bytes);
  const moves = new Moves(module, narrow, [...order.keys()], order);
  const widened = (code: FunctionBuilder, index: Value): Value => {
    const ratio = lanes.bytes / narrow.bytes;
    if (ratio === 1) return load(byColumn, index);
    const copies = narrow.repeatEach(code, load(byColumn, shr(index, Math.log2(ratio))), ratio);
    return lanes.op('shr', copies, 8 * (lanes.bytes - narrow.bytes));
  };
  return {
    drawn: { address: byColumn, stride: 0 },
    draw: (code) => table.draw(code),
    prepare: (code, segment) =>
      moves.emit(code, table.address, byColumn, code.hold(mul(segment, table.stride))),
    read: (code, index, isOne) =>
      isOne ? lanes.flip(code, code.hold(widened(code, index)), isOne) : widened(code, index),
    bind: (instance) => ({
      method: 'table',
      load: (distributionOf) => table.load(instance, distributionOf(0)),
    }),
  };
}

/** All that lies between a frame's normal numbers and the decoder. `normalsOf` gives their address. */
function addReceiver(
  { module, lanes, columns }: PlacedDecoder,
  description: Omit<SymbolNoise, 'method'>,
  sendsWords: boolean,
  normalsOf: (code: FunctionBuilder, segment: Value) => Value,
): Omit<LlrKernel, 'draw' | 'bind'> & { symbols: SymbolKernel } {
  const symbols = new SymbolKernel(module, description, columns);
  const address = module.allocate(columns * lanes.bytes);
  module.define('quantize', [], (code) =>
    emitQuantizing(code, { input: description.input, lanes, count: columns }, symbols.sums, address),
  );
  return {
    symbols,
    drawn: { address, stride: 0 },
    // The planes of the all-zero word stay as memory starts.
    onNewRow: sendsWords ? (code, row) => symbols.interleave(code, row) : undefined,
    prepare(code, segment, { bitMask }) {
      code.call('demap', normalsOf(code, segment), bitMask);
      code.call('quantize');
    },
    read: (_code, index) => load(address, index),
  };
}

function fromSymbols(
  decoder: PlacedDecoder,
  random: RandomKernel,
  description: SymbolNoise,
  sendsWords: boolean,
): LlrKernel {
  const noise = addNormalNoise(decoder.module, random, normalsNeeded(description));
  const { symbols, ...receiver } = addReceiver(decoder, description, sendsWords, (_code, segment) =>
    add(mul(segment, noise.stride), noise.address),
  );
  return {
    ...receiver,
    draw: noise.draw,
    bind(instance) {
      noise.tune(instance, 0, 1);
      return { method: 'symbols', setNoise: (level) => symbols.tune(instance, level) };
    },
  };
}

function fromRefinedTable(
  decoder: PlacedDecoder,
  random: RandomKernel,
  description: Extract<NoiseDescription, { method: 'refined' }>,
  sendsWords: boolean,
): LlrKernel {
  const { table, tableBits, order } = description;
  const noise = new RefinedNoise(decoder.module, random, { ...table, tableBits, count: order.length });
  const { symbols, ...receiver } = addReceiver(decoder, description, sendsWords, (code, segment) =>
    noise.gather(code, segment),
  );
  return {
    ...receiver,
    draw: (code, reseed) => noise.draw(code, reseed),
    bind: (instance) => ({
      method: 'refined',
      setNoise(level, probabilities) {
        noise.load(instance, probabilities);
        symbols.tune(instance, level);
      },
    }),
  };
}

/** @param sendsWords False for the all-zero word. */
export function addLlrKernel(
  decoder: PlacedDecoder,
  random: RandomKernel,
  noise: NoiseDescription,
  sendsWords: boolean,
): LlrKernel {
  switch (noise.method) {
    case 'table':
      return fromTables(decoder, random, noise.mostValues, noise.isAsymmetric);
    case 'normal':
      return fromNormals(decoder, random);
    case 'symbols':
      return fromSymbols(decoder, random, noise, sendsWords);
    case 'ordered table':
      return fromOrderedTable(decoder, random, noise.table, noise.order);
    case 'refined':
      return fromRefinedTable(decoder, random, noise, sendsWords);
  }
}
