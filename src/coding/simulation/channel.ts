import type { Distribution } from '../../kernels/noise-kernel.js';
import { InputError } from '../../support/errors.js';
import { fromDecibels, roundTo, significant, toDecibels } from '../../support/numbers.js';
import { type DecoderDesign, decoderInput } from './decoder-design.js';
import { takesHardDecisions } from './decoder-options.js';
import { magnitudeCells } from './quantizer.js';
import { normalMass, normalTail } from './statistics.js';

export const bitsPerSymbol = { bpsk: 1, qpsk: 2, '16-qam': 4, '64-qam': 6, '256-qam': 8 } as const;
export type Modulation = keyof typeof bitsPerSymbol;

export const interleavers = ['none', 'nr', 'random'] as const;
export type Interleaver = (typeof interleavers)[number];

/**
 * A point of a sweep is Eb/N0 in dB on `awgn` and `rayleigh`, the crossover probability on `bsc`, and the
 * erasure probability on `bec`.
 */
export interface Channel {
  kind: 'awgn' | 'rayleigh' | 'bsc' | 'bec';
  /** Default BPSK. */
  modulation?: Modulation;
  /** Default `nr` for a 5G NR code, and `none` for any other. */
  interleaver?: Interleaver;
}

export function isGaussian({ kind }: Channel): boolean {
  return kind === 'awgn' || kind === 'rayleigh';
}

/** Whether every sent bit sees the same channel, and one that treats 0 and 1 alike. Not so beyond QPSK. */
export function isSymmetricChannel({ modulation = 'bpsk' }: Channel): boolean {
  return bitsPerSymbol[modulation] <= 2;
}

export interface NoiseLevel {
  esn0Db: number;
  /** Of the noise in each real dimension, for symbols of mean energy 1. */
  sigma: number;
}

export function noiseLevel({ modulation = 'bpsk' }: Channel, ebn0Db: number, rate: number): NoiseLevel {
  const esn0 = fromDecibels(ebn0Db) * rate * bitsPerSymbol[modulation];
  return { esn0Db: toDecibels(esn0), sigma: Math.sqrt(1 / (2 * esn0)) };
}

/** What a point of a sweep is called in results. */
export interface Place {
  /** On AWGN and Rayleigh channels. */
  ebn0Db?: number;
  esn0Db?: number;
  sigma?: number;
  /** On the BSC and BEC. */
  probability?: number;
}

export function placeOf(channel: Channel, point: number, rate: number): Place {
  if (!isGaussian(channel)) return { probability: point };
  const { esn0Db, sigma } = noiseLevel(channel, point, rate);
  return { ebn0Db: point, esn0Db: roundTo(esn0Db, 6), sigma: significant(sigma, 8) };
}

export function esn0ToEbn0Db({ modulation = 'bpsk' }: Channel, esn0Db: number, rate: number): number {
  return esn0Db - toDecibels(rate * bitsPerSymbol[modulation]);
}

/** On AWGN with BPSK or Gray QPSK, the LLR of a sent 0 is normal, with a variance of twice its mean. */
export function llrMoments(ebn0Db: number, rate: number): { mean: number; deviation: number } {
  const mean = 4 * rate * fromDecibels(ebn0Db);
  return { mean, deviation: Math.sqrt(2 * mean) };
}

/** The LLR of a bit received over a binary symmetric channel. */
export function crossoverLlr(probability: number): number {
  return Math.log((1 - probability) / probability);
}

/** The most values that `inputDistribution` lists; infinite if the decoder's input has no such list. */
export function inputValueCount(channel: Channel, input: DecoderDesign['input']): number {
  if (!isGaussian(channel)) return 2;
  if (channel.kind !== 'awgn' || !isSymmetricChannel(channel) || input === 'float') return Infinity;
  return typeof input === 'string' ? 2 : 2 * magnitudeCells(input).length - 1;
}

/**
 * The exact distribution of the decoder's input when 0 is sent, wrong signs first. Its range is symmetric
 * even for two's complement, since a sent 1 negates it; the top is clipped after that.
 */
export function inputDistribution(
  channel: Channel,
  point: number,
  rate: number,
  input: DecoderDesign['input'],
): Distribution {
  const magnitude = (llr: number): number => -decoderInput(-llr, input);
  if (channel.kind === 'bec') return { values: [0, magnitude(Infinity)], probabilities: [point, 1 - point] };
  const twoSigns = (size: number, wrong: number): Distribution => ({
    values: [-size, size],
    probabilities: [wrong, 1 - wrong],
  });
  if (channel.kind === 'bsc') return twoSigns(input === 'hard' ? 1 : magnitude(crossoverLlr(point)), point);
  const { mean, deviation } = llrMoments(point, rate);
  if (typeof input === 'string') return twoSigns(1, normalTail(mean / deviation));
  const cells = magnitudeCells(input).slice(1);
  const negative = cells.toReversed();
  const edges = [-Infinity, ...negative.map(({ from }) => -from), ...cells.map(({ from }) => from), Infinity];
  const standard = edges.map((edge) => (edge * input.unit - mean) / deviation);
  return {
    values: [...negative.map(({ level }) => -level), 0, ...cells.map(({ level }) => level)],
    probabilities: standard.slice(1).map((to, index) => normalMass(standard[index], to)),
  };
}

export function checkChannel(channel: Channel, rule: string): void {
  for (const option of ['modulation', 'interleaver'] as const) {
    if (channel[option] === undefined || isGaussian(channel)) continue;
    throw new InputError(
      `${channel.kind} has no ${option}; that belongs to awgn and rayleigh`,
      `channel.${option}`,
    );
  }
  if (channel.interleaver !== undefined && !interleavers.includes(channel.interleaver)) {
    throw new InputError(
      `found ${channel.interleaver}; the interleavers are ${interleavers.join(', ')}`,
      'channel.interleaver',
    );
  }
  if (rule === 'peeling' && channel.kind !== 'bec') {
    throw new InputError(
      `peeling corrects only erasures, so it needs the channel bec, not ${channel.kind}`,
      'decoder.rule',
    );
  }
  if (takesHardDecisions(rule) && channel.kind === 'bec') {
    throw new InputError(
      `${rule} works on hard decisions and cannot take erasures; use peeling`,
      'decoder.rule',
    );
  }
}
