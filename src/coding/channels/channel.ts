/** A channel as a user states it, and what follows from its entries in `kinds/` and `modulations/`. */
import { namesOf } from '../../support/entries.js';
import { InputError } from '../../support/errors.js';
import { fromDecibels, roundTo, significant, toDecibels } from '../../support/numbers.js';
import { optionMap } from '../../support/schema.js';
import { checkOptions } from '../../support/validation.js';
import { ruleOf } from '../decoders/rules/index.js';
import { checkFlash, flashOptions } from './kinds/flash.js';
import { channelKinds, type ChannelName, channelNamed } from './kinds/index.js';
import type { ChannelKind, FlashOptions, ReadDetails } from './kinds/kind.js';
import { constellationOf, type Modulation, modulations } from './modulations/index.js';

export const interleavers = ['none', 'nr', 'dvb', 'random'] as const;
export type Interleaver = (typeof interleavers)[number];

/** A point of a sweep is Eb/N0 in dB, or a probability, as the kind's axis says. */
export interface Channel extends FlashOptions {
  kind: ChannelName;
  /** Default BPSK. */
  modulation?: Modulation;
  /** For APSK: the radius of each further ring over that of the innermost. Default: DVB-S2's for the code's rate. */
  ringRatios?: number[];
  /** Default: that of the code's standard, or else `none`. */
  interleaver?: Interleaver;
  /** Default `exact`. */
  demapper?: 'exact' | 'max-log';
}

export const channelSchema = optionMap({
  kind: {
    enum: namesOf(channelKinds),
    default: 'awgn',
    description: 'Rayleigh fading is independent for each symbol and known to the receiver.',
  },
  modulation: {
    enum: namesOf(modulations),
    description:
      'On awgn and rayleigh. QAM has the labels of 5G NR, and 8-PSK and APSK those of DVB-S2. Default bpsk.',
  },
  ringRatios: {
    type: 'array',
    items: { type: 'number', exclusiveMinimum: 1, maximum: 100 },
    description:
      "For APSK: the radius of each further ring over that of the innermost. Default: DVB-S2's for the nearest code rate.",
  },
  interleaver: {
    enum: interleavers,
    description:
      "The order of the bits on the air: by column, as in 3GPP TS 38.212, as in DVB-S2, or one fixed random permutation. Default: that of the code's standard, else none.",
  },
  demapper: {
    enum: ['exact', 'max-log'],
    description:
      "Whether a bit's LLR sums over all points, or takes the nearest with a 0 and with a 1. Default exact.",
  },
  ...flashOptions,
});

const MODULATION_OPTIONS = ['modulation', 'ringRatios', 'interleaver', 'demapper'] as const;
const FLASH_OPTIONS = Object.keys(flashOptions) as (keyof FlashOptions)[];

/** The channel's own options, without whatever else the object holds. */
export function channelOptionsOf(given: Channel): Channel {
  const names = Object.keys(channelSchema.properties) as (keyof Channel)[];
  const stated = names.filter((name) => given[name] !== undefined);
  return { kind: given.kind, ...Object.fromEntries(stated.map((name) => [name, given[name]])) };
}

export function kindOf(channel: Pick<Channel, 'kind' | keyof FlashOptions>): ChannelKind {
  const entry = channelNamed(channel.kind);
  return entry.withReads?.(channel) ?? entry;
}

/** Whether its points are values of Eb/N0. */
export function isGaussian(channel: Channel): boolean {
  return kindOf(channel).axis.isSnr;
}

/** Whether the bits of a symbol are unequally reliable, and depend on each other. So it is beyond QPSK. */
export function hasBitLevels(channel: Channel): boolean {
  const { bitsPerSymbol, axes } = constellationOf(channel);
  return bitsPerSymbol > axes;
}

/** Whether every sent bit sees the same channel, and one that treats 0 and 1 alike. */
export function isSymmetricChannel(channel: Channel): boolean {
  return !hasBitLevels(channel) && !kindOf(channel).isAsymmetric;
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
export interface Place extends ReadDetails {
  /** On AWGN and Rayleigh channels. */
  ebn0Db?: number;
  esn0Db?: number;
  sigma?: number;
  /** On the BSC and BEC. For a measured flash cell it is the raw bit error rate. */
  probability?: number;
}

export function placeOf(channel: Channel, point: number, rate: number): Place {
  if (!isGaussian(channel)) return { probability: point };
  const { esn0Db, sigma } = noiseLevel(channel, point, rate);
  const details = kindOf(channel).details?.(point, rate);
  return { ebn0Db: point, esn0Db: roundTo(esn0Db, 6), sigma: significant(sigma, 8), ...details };
}

export function esn0ToEbn0Db(channel: Channel, esn0Db: number, rate: number): number {
  return esn0Db - toDecibels(rate * constellationOf(channel).bitsPerSymbol);
}

/** On AWGN with BPSK or Gray QPSK, the LLR of a sent 0 is normal, with a variance of twice its mean. */
export function llrMoments(ebn0Db: number, rate: number): { mean: number; deviation: number } {
  const mean = 4 * rate * fromDecibels(ebn0Db);
  return { mean, deviation: Math.sqrt(2 * mean) };
}

/** Whether some output has the LLR 0, and so gives no hard decision. */
function hasUndecidedOutput(channel: Channel): boolean {
  const { outcomes, points = [0], erases } = kindOf(channel);
  return erases ?? points.some((point) => outcomes?.(point, 1).some(({ sign }) => sign === 0));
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
  if (takes === 'hard decisions' && hasUndecidedOutput(channel))
    throw new InputError(
      `${rule} works on hard decisions, but one level of these reads favours neither bit; use one read`,
      'decoder.rule',
    );
}

/** Refuses the options that the channel's kind has no use for. */
function checkOptionsOfKind(channel: Channel): void {
  const refuse = (option: keyof Channel, hasOption: (kind: ChannelKind) => boolean): void => {
    if (channel[option] === undefined || hasOption(channelNamed(channel.kind))) return;
    const owners = namesOf(channelKinds.filter(hasOption)).join(' and ');
    throw new InputError(`${channel.kind} has no ${option}; that belongs to ${owners}`, `channel.${option}`);
  };
  for (const option of MODULATION_OPTIONS) refuse(option, ({ outcomes }) => !outcomes);
  for (const option of FLASH_OPTIONS) refuse(option, ({ withReads }) => withReads !== undefined);
}

function checkRingRatios({ modulation, ringRatios }: Channel): void {
  if (!ringRatios) return;
  const { name, rings } = constellationOf({ modulation });
  const refusal = (message: string): InputError => new InputError(message, 'channel.ringRatios');
  if (!rings) {
    const owners = namesOf(modulations.filter((entry) => entry.rings)).join(' and ');
    throw refusal(`${name} has no ring ratios; they belong to ${owners}`);
  }
  const example = rings.ratiosAt(1);
  const isRising = ringRatios.every((ratio, ring) => ring === 0 || ratio > ringRatios[ring - 1]);
  if (ringRatios.length === example.length && isRising) return;
  throw refusal(
    `found [${ringRatios.join(', ')}]; ${name} takes a ratio for each outer ring, rising, such as [${example.join(', ')}]`,
  );
}

/** @param rule The decoder's, if there is one. */
export function checkChannel(channel: Channel, rule?: string): void {
  checkOptions(channelSchema, channelOptionsOf(channel), 'channel');
  checkOptionsOfKind(channel);
  checkRingRatios(channel);
  checkFlash(channel);
  if (kindOf(channel).outcomes && constellationOf(channel).bitsPerSymbol > 1)
    throw new InputError(
      `a flash cell holds one bit, so reads do not go with ${channel.modulation}`,
      'channel.modulation',
    );
  if (rule !== undefined) checkRuleOnChannel(channel, rule);
}
