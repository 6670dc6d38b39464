/** What a threshold figure stands for: convergence to no errors at all, or a waterfall that ends in a floor. */
import { plainJob } from '../../support/job.js';
import { significant } from '../../support/numbers.js';
import { channelNamed } from '../channels/kinds/index.js';
import type { DecoderOptions } from '../decoders/options.js';
import type { Protograph } from '../structure/protograph.js';
import { hasTrueThreshold } from './bounded-columns.js';
import type { Transmission } from './column-channels.js';
import { decoderResidualBer, decoderWaterfallEbn0Db } from './decoder-threshold.js';
import { residualErrorRate, type ThresholdSettings, waterfallPoint } from './threshold.js';

export interface RealDecoder {
  decoder: DecoderOptions;
  /** As for `decoderThresholdEbn0Db`. */
  targetBer?: number;
  transmission?: Transmission;
}

export interface ThresholdFigure {
  member: Protograph;
  channel: 'awgn' | 'bec';
  settings: ThresholdSettings | RealDecoder;
  /** The threshold that was found: Eb/N0 in dB, or an erasure probability. */
  point: number;
}

export interface Assessment {
  /** Whether the error rate of an ideal decoder can go to zero in an infinitely large lift. */
  isTrueThreshold: boolean;
  /** Without a true threshold: the error rate of the information bits that remains at the figure. */
  residualBer?: number;
  /** Only where the waterfall comes well before the figure, which then marks a point on a slow tail. */
  waterfallEbn0Db?: number;
  waterfallProbability?: number;
}

/** A figure further than this from its waterfall does not predict it. */
const MARGIN_DB = 0.5;
const MARGIN_PROBABILITY = 0.05;
/** With fewer iterations every waterfall is wide, and the figure is meant to show that. */
const MANY_ITERATIONS = 100;

function assessIdeal({ member, channel, point }: ThresholdFigure, settings: ThresholdSettings): Assessment {
  if (point === (channelNamed(channel).axis.isSnr ? Infinity : 0)) return { isTrueThreshold: false };
  if (!hasTrueThreshold(member, settings.components)) {
    const residualBer = significant(residualErrorRate(member, point, channel, settings), 2);
    return { isTrueThreshold: false, residualBer };
  }
  if (settings.iterations < MANY_ITERATIONS) return { isTrueThreshold: true };
  if (channelNamed(channel).axis.isSnr) {
    const waterfallEbn0Db = waterfallPoint(member, channel, settings, point - MARGIN_DB);
    return { isTrueThreshold: true, ...(waterfallEbn0Db < Infinity && { waterfallEbn0Db }) };
  }
  const waterfallProbability = waterfallPoint(member, channel, settings, point + MARGIN_PROBABILITY);
  return { isTrueThreshold: true, ...(waterfallProbability > 0 && { waterfallProbability }) };
}

/** A quantizer brings a floor of its own, so the target can lie on a floor also where there is a true threshold. */
function assessReal(
  { member, point }: ThresholdFigure,
  { decoder, targetBer, transmission }: RealDecoder,
): Assessment {
  const isTrueThreshold = hasTrueThreshold(member);
  const assessment: Assessment = { isTrueThreshold: isTrueThreshold && point < Infinity };
  if (!isTrueThreshold && point < Infinity)
    assessment.residualBer = significant(decoderResidualBer(member, decoder, point, transmission), 2);
  if (!isTrueThreshold && targetBer === undefined) return assessment;
  const waterfallEbn0Db = decoderWaterfallEbn0Db(member, decoder, targetBer, point - MARGIN_DB, transmission);
  return { ...assessment, ...(waterfallEbn0Db < Infinity && { waterfallEbn0Db }) };
}

export function assessThreshold(figure: ThresholdFigure): Assessment {
  const { settings } = figure;
  return 'decoder' in settings ? assessReal(figure, settings) : assessIdeal(figure, settings);
}

export const assessmentJob = plainJob('assess-threshold', assessThreshold, import.meta.url);
