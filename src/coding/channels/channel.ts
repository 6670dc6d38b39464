/** A channel as a user states it, and what follows from its entries in `kinds/` and `modulations/`. */
import { namesOf } from '../../support/entries.js';
import { InputError } from '../../support/errors.js';
import { fromDecibels, roundTo, significant, toDecibels } from '../../support/numbers.js';
import { optionMap } from '../../support/schema.js';
import { checkOptions } from '../../support/validation.js';
import { ruleOf } from '../decoders/rules/index.js';
import { channelKinds, type ChannelName, channelNamed } from './kinds/index.js';
import type { ChannelKind } from './kinds/kind.js';
import { constellationOf, type Modulation, modulations } from './modulations/index.js';

export const interleavers = ['none', 'nr', 'random'] as const;
export type Interleaver = (typeof interleavers)[number];

/** A point of a sweep is Eb/N0 in dB, or a probability, as the kind's axis says. */
export interface Channel {
  kind: ChannelName;
  /** Default BPSK. */
  modulation?: Modulation;
  /** Default `nr` for a 5G NR code, and `none` for any other. */
  interleaver?: Interleaver;
}

export const channelSchema = optionMap({
  kind: {
    enum: namesOf(channelKinds),
    default: 'awgn',
    description: 'Rayleigh fading is independent for each symbol and known to the receiver.',
  },
  modulation: { enum: namesOf(modulations), description: 'On awgn and rayleigh; Gray-mapped. Default bpsk.' },
  interleaver: {
    enum: interleavers,
    description:
      'The order of the bits on the air: by column, as in 3GPP TS 38.212, or one fixed random permutation. Default: nr for a 5G NR code, else none.',
  },
});

export function kindOf({ kind }: Pick<Channel, 'kind'>): ChannelKind {
  return channelNamed(kind);
}

/** Whether its points are values of Eb/N0. */
export function isGaussian(channel: Channel): boolean {
  return kindOf(channel).axis.isSnr;
}

/** Whether every sent bit sees the same channel, and one that treats 0 and 1 alike. Not so beyond QPSK. */
export function isSymmetricChannel(channel: Channel): boolean {
  const { bitsPerSymbol, axes } = constellationOf(channel);
  return bitsPerSymbol === axes;
}

/** Whether the LLR of every sent bit is normal, with the moments that `llrMoments` gives. */
export function hasNormalLlrs(channel: Channel): boolean {
  const { outcomes, fading } = kindOf(channel);
  return !outcomes && !fading && isSymmetricChannel(channel);
}

export interface NoiseLevel {
  esn0Db: number;
  /** Of the noise in each real dimension, for symbols of mean energy 1. */
  sigma: number;
}

export function noiseLevel(channel: Channel, ebn0Db: number, rate: number): NoiseLevel {
  const esn0 = fromDecibels(ebn0Db) * rate * constellationOf(channel).bitsPerSymbol;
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

export function esn0ToEbn0Db(channel: Channel, esn0Db: number, rate: number): number {
  return esn0Db - toDecibels(rate * constellationOf(channel).bitsPerSymbol);
}

/** On AWGN with BPSK or Gray QPSK, the LLR of a sent 0 is normal, with a variance of twice its mean. */
export function llrMoments(ebn0Db: number, rate: number): { mean: number; deviation: number } {
  const mean = 4 * rate * fromDecibels(ebn0Db);
  return { mean, deviation: Math.sqrt(2 * mean) };
}

function checkRuleOnChannel(channel: Channel, rule: string): void {
  const { takes } = ruleOf({ rule });
  const { erases } = kindOf(channel);
  if (takes === 'erasures' && !erases) {
    const erasing = namesOf(channelKinds.filter((kind) => kind.erases));
    throw new InputError(
      `${rule} corrects only erasures, so it needs the channel ${erasing.join(' or ')}, not ${channel.kind}`,
      'decoder.rule',
    );
  }
  if (takes === 'hard decisions' && erases)
    throw new InputError(
      `${rule} works on hard decisions and cannot take erasures; use peeling`,
      'decoder.rule',
    );
}

/** @param rule The decoder's, if there is one. */
export function checkChannel(channel: Channel, rule?: string): void {
  const { kind, modulation, interleaver } = channel;
  checkOptions(channelSchema, { kind, modulation, interleaver }, 'channel');
  for (const option of ['modulation', 'interleaver'] as const) {
    if (channel[option] === undefined || !kindOf(channel).outcomes) continue;
    const modulated = namesOf(channelKinds.filter(({ outcomes }) => !outcomes));
    throw new InputError(
      `${kind} has no ${option}; that belongs to ${modulated.join(' and ')}`,
      `channel.${option}`,
    );
  }
  if (rule !== undefined) checkRuleOnChannel(channel, rule);
}
