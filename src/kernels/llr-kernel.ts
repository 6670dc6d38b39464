/** The ways in which a link draws its LLRs, behind one interface. `coding/simulation/llr-source.ts` chooses among them. */
import type { DecoderInput } from './alphabet.js';
import type { PlacedDecoder } from './decoder-kernel.js';
import type { FunctionBuilder } from './function-builder.js';
import type { Instance } from './module-builder.js';
import { addNormalNoise } from './normal-noise.js';
import { emitQuantizing } from './quantizer-kernel.js';
import type { FrameArrays, RandomKernel } from './random-kernel.js';
import { normalsNeeded, type OutcomeLists, type SymbolDescription, SymbolKernel } from './symbol-kernel.js';
import { type Distribution, TableNoise } from './table-noise.js';
import { add, load, mul, select, type Value } from './tree.js';
import type { WordPlace } from './word-kernel.js';

export type NoiseDescription =
  /** An asymmetric channel has a second table, for the bits that are 1. */
  | { method: 'table'; mostValues: number; isAsymmetric?: boolean }
  | { method: 'normal' }
  | ({ method: 'symbols'; input: DecoderInput } & SymbolDescription);

/** What a point of the sweep sets. */
export type NoiseControl =
  | { method: 'table'; load(distributionOf: (sentBit: number) => Distribution): void }
  | { method: 'normal'; setMoments(mean: number, deviation: number): void }
  | { method: 'symbols'; setNoise(noise: number | OutcomeLists): void };

/** A segment's number says which of the frames that were drawn together is meant. */
export interface LlrKernel {
  /** Where `read` finds a frame's values. On a symmetric channel without symbols they are those of the all-zero word. */
  drawn: FrameArrays;
  /** For all frames that are seeded. */
  draw(code: FunctionBuilder): void;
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
    draw: (code) => tables.forEach((table) => table.draw(code)),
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

function fromSymbols(
  decoder: PlacedDecoder,
  random: RandomKernel,
  description: SymbolDescription,
  input: DecoderInput,
  sendsWords: boolean,
): LlrKernel {
  const { module, lanes, columns } = decoder;
  const noise = addNormalNoise(module, random, normalsNeeded(description));
  const symbols = new SymbolKernel(module, description, columns);
  const address = module.allocate(columns * lanes.bytes);
  module.define('quantize', [], (code) =>
    emitQuantizing(code, { input, lanes, count: columns }, symbols.sums, address),
  );
  return {
    drawn: { address, stride: 0 },
    draw: noise.draw,
    // The planes of the all-zero word stay as memory starts.
    onNewRow: sendsWords ? (code, row) => symbols.interleave(code, row) : undefined,
    prepare(code, segment, { bitMask }) {
      code.call('demap', add(mul(segment, noise.stride), noise.address), bitMask);
      code.call('quantize');
    },
    read: (_code, index) => load(address, index),
    bind(instance) {
      noise.tune(instance, 0, 1);
      return { method: 'symbols', setNoise: (level) => symbols.tune(instance, level) };
    },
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
      return fromSymbols(decoder, random, noise, noise.input, sendsWords);
  }
}
